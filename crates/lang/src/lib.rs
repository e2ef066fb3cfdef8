//! The anyflo language: compiler, virtual machine, diagnostics and the phrase table.
//!
//! The crate knows no subject. A host declares its commands in a [`Table`], keeps a [`Machine`],
//! and implements [`Interpreter`] to run source text and call functions.

mod compile;
mod error;
pub mod limits;
mod machine;
mod report;
mod source;
mod suggest;
mod syntax;
mod table;
mod value;
mod vm;

pub use error::{Error, Result};
pub use machine::{Checked, Interpreter, Machine, Recovery, SavedCommand, SavedVariable};
pub use source::Source;
pub use suggest::nearest;
pub use table::{Arg, Declaration, Example, Form, FormId, Grammar, StoredCommand, Table};
pub use value::{Part, Printer, SavedValue, Value, widen};
pub use vm::{Actor, FunctionId, Worker};

//! Everything Pappus does with files that needs no knowledge of the language: text decoding,
//! atomic writes, stored-file headers, the trust gate, and the tools behind `read ... write`.

mod atomic;
mod batch;
pub mod binary;
pub mod catalogue;
pub mod cipher;
mod error;
pub mod folder;
mod gate;
pub mod html;
mod input;
mod naming;
pub mod pack;
pub mod process;
pub mod split;
pub mod stored;
pub mod table;
mod temporary;
pub mod text;
pub mod vocabulary;

pub use atomic::{AtomicFile, append, write_atomic};
pub use batch::Batch;
pub use error::{Error, Result};
pub use gate::{Earlier, Fingerprint, Gate, Note, Permissions, Salvage};
pub use input::read_bytes;
pub use naming::{Genre, extension, free_name, with_extension};
pub use temporary::temporary_folder;

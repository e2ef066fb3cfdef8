//! Commands for reading, writing and converting files, and for messages.

mod capture;
mod data;
mod demo;
mod directory;
mod inspector;
mod kinds;
mod objects;
mod program;
mod records;
mod system;
mod tables;
mod tools;
mod variables;
mod words;

use pappus_files::extension;
use pappus_world::prelude::*;

pub use program::encrypted_source;

/// Declares this subject's forms and hooks.
pub fn install(registry: &mut Registry) {
    data::install(registry);
    tables::install(registry);
    directory::install(registry);
    kinds::install(registry);
    program::install(registry);
    words::install(registry);
    demo::install(registry);
    tools::install(registry);
    capture::install(registry);
    system::install(registry);
    registry.section::<objects::SavedProgram>();
}

/// Text as a value, within the limit of a list.
fn text_value(text: &str) -> Result<Value> {
    Value::check_length(text.chars().count())?;
    Ok(text.into())
}

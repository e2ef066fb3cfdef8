//! Commands for reading, writing and converting files, and for messages.

mod capture;
mod data;
mod demo;
mod directory;
mod inspector;
mod kinds;
mod message;
mod objects;
mod program;
mod records;
mod system;
mod tables;
mod tools;
mod variables;
mod words;

use std::path::PathBuf;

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
    message::install(registry);
    registry.section::<objects::SavedProgram>();
}

/// The existing file that an argument names.
fn source(world: &World, name: Arg) -> Result<PathBuf> {
    world.settings.gate.find(&name.text()?).map_err(|error| name.error(error))
}

/// Text as a value, within the limit of a list.
fn text_value(text: &str) -> Result<Value> {
    Value::check_length(text.chars().count())?;
    Ok(text.into())
}

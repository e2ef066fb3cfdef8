//! The name that a render's file takes.

use std::path::PathBuf;

use pappus_files::{AtomicFile, free_name};
use pappus_lang::Result;

/// How a render has ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Whole,
    /// By a signal. What there is must neither pass for the work, nor replace anything.
    Cut,
}

impl Ending {
    /// Completes `file`, and gives its name.
    pub fn commit(self, file: AtomicFile) -> Result<PathBuf> {
        let asked = file.target().to_owned();
        let extension = asked.extension().unwrap_or_default().display();
        let path = match self {
            Self::Whole => asked.clone(),
            Self::Cut => {
                free_name(|number| asked.with_extension(format!("partial{number}.{extension}")))
            }
        };
        file.commit_as(path.file_name().unwrap_or_default())?;
        Ok(path)
    }
}

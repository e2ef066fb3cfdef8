//! What is to be run.

use std::path::{Path, PathBuf};

use pappus_engine::internal::{encrypted_source, open_movie};
use pappus_files::{Gate, cipher};
use pappus_lang::{Error, Result, Source, nearest};
use pappus_world::World;

use crate::demos::DEMOS;
use crate::setup::Content;

#[derive(Debug, Clone)]
pub enum Program {
    File(PathBuf),
    /// The copy of the file at `path` that has been encrypted.
    Encrypted {
        path: PathBuf,
        passphrase: String,
    },
    Demo {
        name: &'static str,
        text: &'static str,
    },
    Code(String),
}

impl Program {
    pub fn demo(name: &str) -> Result<Self> {
        let found = DEMOS.iter().find(|(own, _)| *own == name);
        found.map(|&(name, text)| Self::Demo { name, text }).ok_or_else(|| {
            let error = Error::new(format!("there is no example called `{name}`"));
            match nearest(name, DEMOS.iter().map(|&(name, _)| name)) {
                Some(meant) => error.hint(format!("did you mean `{meant}`?")),
                None => error.hint("`pappus demo` lists them"),
            }
        })
    }

    /// The file at `path`, or failing that the example of that name.
    pub fn file_or_demo(path: PathBuf) -> Self {
        let demo = path.to_str().filter(|_| !path.is_file()).and_then(|name| Self::demo(name).ok());
        demo.unwrap_or(Self::File(path))
    }

    /// The file that holds it.
    pub fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }

    /// Where the program's own files are.
    pub fn folder(&self) -> &Path {
        match self {
            Self::File(path) | Self::Encrypted { path, .. } => {
                path.parent().unwrap_or(Path::new(""))
            }
            _ => Path::new(""),
        }
    }

    /// The window's title.
    pub fn title(&self) -> String {
        match self {
            Self::File(path) | Self::Encrypted { path, .. } => {
                path.file_stem().unwrap_or_default().display().to_string()
            }
            Self::Demo { name, .. } => (*name).into(),
            Self::Code(_) => "Pappus".into(),
        }
    }

    pub fn content(&self) -> Result<Content> {
        match self {
            Self::File(path)
                if path
                    .extension()
                    .is_some_and(|extension| extension.eq_ignore_ascii_case("swf")) =>
            {
                open_movie(path).map(Content::Movie)
            }
            _ => self.source().map(Content::Script),
        }
    }

    fn source(&self) -> Result<Source> {
        match self {
            Self::File(path) if path.is_file() && cipher::is_encrypted(path)? => {
                let error = Error::new(format!("{} is encrypted", path.display()));
                Err(error.hint("give its passphrase with `cod=...`"))
            }
            Self::File(path) => World::read_source(path),
            Self::Encrypted { path, passphrase } => {
                encrypted_source(&Gate::default(), &path.to_string_lossy(), passphrase)
            }
            Self::Demo { name, text } => Ok(Source::new(format!("{name}.func"), *text)),
            Self::Code(code) => Ok(Source::new("<eval>", code)),
        }
    }
}

//! Working out what a save has changed.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use pappus_lang::{Error, Interpreter, Result};
use pappus_world::{Host, Settings, World};

use super::Change;
use super::saves::Saves;

pub(super) struct Inspector {
    path: PathBuf,
    settings: Settings,
    saves: Saves,
    /// The text of the program and of all that it includes, by name, as last seen.
    texts: BTreeMap<String, String>,
    /// Included files that do not exist, each with the name of the file that includes it.
    missing: Vec<(String, String)>,
    /// The top-level statements of the last version that compiled.
    outline: Option<String>,
}

/// The host of a world that only compiles.
struct Silent;

impl Host for Silent {
    fn print(&mut self, _: &str) -> Result<()> {
        Ok(())
    }
}

impl Inspector {
    pub fn new(path: &Path, settings: &Settings) -> Result<Self> {
        let cannot_watch = |error| Error::new(format!("cannot watch {}: {error}", path.display()));
        let mut saves = Saves::new().map_err(cannot_watch)?;
        saves.watch(path).map_err(cannot_watch)?;
        let settings = Settings { gate: settings.gate.clone(), ..Settings::default() };
        let mut inspector = Self {
            path: path.into(),
            settings,
            saves,
            texts: BTreeMap::new(),
            missing: Vec::new(),
            outline: None,
        };
        // The run itself reports what is wrong with the first version.
        let _ = inspector.inspect();
        Ok(inspector)
    }

    /// What the latest save calls for, once it is over.
    pub fn change(&mut self) -> Option<Change> {
        // Nothing can be watched in a folder that does not exist yet.
        self.missing.retain(|(name, from)| {
            let found = World::find_include(&self.settings.gate, name, from);
            found.inspect(|path| self.saves.expect(path)).is_err()
        });
        if !self.saves.take() {
            return None;
        }
        self.inspect().unwrap_or_else(|error| Some(Change::Broken(error.to_string())))
    }

    fn inspect(&mut self) -> Result<Option<Change>> {
        let before = std::mem::take(&mut self.texts);
        self.missing.clear();
        let source = World::read_source(&self.path)?;
        let mut world = pappus_engine::internal::world(self.settings.clone(), Box::new(Silent));
        let mut unread = vec![source.clone()];
        while let Some(file) = unread.pop() {
            if self.texts.insert(file.name().into(), file.text().into()).is_none() {
                // Compiling reports an included file that is missing or cannot be read.
                for name in file.text().lines().filter_map(included_name) {
                    match World::find_include(&self.settings.gate, name, file.name()) {
                        Ok(path) => {
                            let _ = self.saves.watch(&path);
                            unread.extend(World::read_source(&path));
                        }
                        Err(_) => self.missing.push((name.into(), file.name().into())),
                    }
                }
            }
        }
        // Many editors empty a file before they write it.
        if self.texts == before || source.text().trim().is_empty() {
            return Ok(None);
        }
        let outline = Some(world.check_source(source.clone())?.outline);
        let is_same = std::mem::replace(&mut self.outline, outline) == self.outline;
        Ok(Some(if is_same { Change::Functions(source) } else { Change::Restart }))
    }
}

fn included_name(line: &str) -> Option<&str> {
    let rest = line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("include")?;
    rest.trim_start().strip_prefix(['"', '<'])?.split(['"', '>']).next()
}

//! Where a program's file names lead, and what it is trusted to do.

mod ledger;
mod note;
mod replay;
mod salvage;

use std::fs;
use std::net::IpAddr;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex};

use ledger::{Access, Ledger};
pub use note::{Earlier, Fingerprint, Note};
pub use salvage::Salvage;

use crate::error::excerpt;
use crate::{Error, Result, with_extension};

/// Searched, in this order, under the current folder and the program's.
const DATA_FOLDERS: [&str; 3] = ["ima", "env", "uti"];
/// The longest file name, in bytes, as on Linux.
const MAX_NAME_BYTES: usize = 4096;
/// The most links followed in one name, as on Linux.
const MAX_LINKS: usize = 40;

/// What the command line allows beyond the defaults.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Permissions {
    /// `--allow-system`: run other programs.
    pub allow_system: bool,
    /// `--allow-write DIR`: write under these folders too.
    pub allow_write: Vec<PathBuf>,
    /// `--allow-net`: use addresses other than loopback.
    pub allow_net: bool,
}

/// The one check on every command that reads, writes, runs or listens.
#[derive(Debug, Clone)]
pub struct Gate {
    current_folder: PathBuf,
    program_folder: PathBuf,
    permissions: Permissions,
    ledger: Arc<Mutex<Ledger>>,
}

impl Default for Gate {
    /// The process's current folder, with nothing more allowed.
    fn default() -> Self {
        Self::new(".", ".", Permissions::default())
    }
}

impl Gate {
    /// A gate for a program in `program_folder`. Relative folders start at `current_folder`.
    pub fn new(
        current_folder: impl AsRef<Path>,
        program_folder: impl AsRef<Path>,
        mut permissions: Permissions,
    ) -> Self {
        let real = |path: PathBuf| follow_links(&path).unwrap_or(path);
        let current_folder = real(std::env::current_dir().unwrap_or_default().join(current_folder));
        let program_folder = real(current_folder.join(program_folder));
        for folder in &mut permissions.allow_write {
            *folder = real(current_folder.join(&folder));
        }
        Self { current_folder, program_folder, permissions, ledger: Arc::default() }
    }

    /// The folder that relative names are written to.
    pub fn current_folder(&self) -> &Path {
        &self.current_folder
    }

    /// The folder of the running program.
    pub fn program_folder(&self) -> &Path {
        &self.program_folder
    }

    /// The existing file that `name` means.
    pub fn find(&self, name: &str) -> Result<PathBuf> {
        self.find_with_extensions(name, &[])
    }

    /// The existing file `name.extension`, for the first extension that has one, or else `name`.
    pub fn find_with_extensions(&self, name: &str, extensions: &[&str]) -> Result<PathBuf> {
        self.input(self.locate(name, extensions)?)
    }

    /// As [`find_with_extensions`](Self::find_with_extensions), for a file that is not read, or
    /// that then goes through [`input`](Self::input).
    pub fn locate(&self, name: &str, extensions: &[&str]) -> Result<PathBuf> {
        portable(name)?;
        let mut names: Vec<_> = extensions.iter().map(|e| with_extension(name, e)).collect();
        names.push(name.to_owned());
        for candidate in &names {
            if let Some(path) = self.search(candidate, Path::is_file)? {
                return Ok(path);
            }
        }
        if self.search(name, Path::is_dir)?.is_some() {
            return Err(Error::new("this is a folder, not a file").in_file(name));
        }
        Err(self.missing("file", &names[0]))
    }

    /// The existing folder that `name` means.
    pub fn find_folder(&self, name: &str) -> Result<PathBuf> {
        let path = self.search(name, Path::is_dir)?.ok_or_else(|| self.missing("folder", name))?;
        Ok(self.stand_in(&path).filter(|_| !path.is_dir()).unwrap_or(path))
    }

    /// Where to write `name`, if the program may write there.
    pub fn writable(&self, name: &str) -> Result<PathBuf> {
        self.writable_path(&portable(name)?)
    }

    /// As [`writable`](Self::writable), for a file that is to be added to.
    pub fn extendable(&self, name: &str) -> Result<PathBuf> {
        self.output(self.permitted(&portable(name)?)?, Access::Extend)
    }

    /// As [`writable`](Self::writable), for a path that did not come from a program's text.
    pub fn writable_path(&self, path: &Path) -> Result<PathBuf> {
        if self.stand_in(path).is_some_and(|stand_in| stand_in == path) {
            return Ok(path.into());
        }
        self.output(self.permitted(path)?, Access::Replace)
    }

    /// The real place of `path`, if the program may write there.
    fn permitted(&self, path: &Path) -> Result<PathBuf> {
        let real = self.real_path(path)?;
        let own = [&self.current_folder, &self.program_folder];
        if own.into_iter().chain(&self.permissions.allow_write).any(|root| real.starts_with(root)) {
            return Ok(real);
        }
        let folder = if real.is_dir() { &real } else { real.parent().unwrap_or(&real) };
        Err(Error::new(format!(
            "writing outside the current folder and the program's needs `--allow-write {}`",
            folder.display()
        ))
        .in_file(path))
    }

    /// Whether the program may run other programs.
    pub fn system(&self) -> Result<()> {
        if self.permissions.allow_system {
            return Ok(());
        }
        Err(Error::new("running a system command needs `--allow-system`"))
    }

    /// Whether the program may listen on, or send to, `address`.
    pub fn network(&self, address: IpAddr) -> Result<()> {
        if self.permissions.allow_net || address.to_canonical().is_loopback() {
            return Ok(());
        }
        Err(Error::new(format!("the address {address} is not loopback, so it needs `--allow-net`")))
    }

    /// Whether `--allow-net` was given. Ask before resolving a host name, which uses the network.
    pub fn allows_network(&self) -> bool {
        self.permissions.allow_net
    }

    fn search_folders(&self) -> Vec<PathBuf> {
        let mut roots = vec![self.current_folder.clone(), self.program_folder.clone()];
        roots.dedup();
        let data = roots.iter().flat_map(|root| DATA_FOLDERS.map(|folder| root.join(folder)));
        roots.iter().cloned().chain(data).collect()
    }

    /// An exact match anywhere wins over one in another letter case.
    fn search(&self, name: &str, is_wanted: fn(&Path) -> bool) -> Result<Option<PathBuf>> {
        let name = portable(name)?;
        let folders = self.search_folders();
        let is_wanted = |path: &Path| {
            is_wanted(path) || self.stand_in(path).is_some_and(|stand_in| is_wanted(&stand_in))
        };
        if let Some(exact) = folders.iter().map(|f| f.join(&name)).find(|path| is_wanted(path)) {
            return Ok(Some(exact));
        }
        for folder in folders {
            let found = match_any_case(folder, &name).map_err(|error| error.in_file(&name))?;
            if let Some(path) = found.filter(|path| is_wanted(path)) {
                return Ok(Some(path));
            }
        }
        Ok(None)
    }

    fn missing(&self, kind: &str, name: &str) -> Error {
        if Path::new(name).is_absolute() {
            return Error::new(format!("no such {kind}")).in_file(name);
        }
        let mut places = self.current_folder.display().to_string();
        if self.program_folder != self.current_folder {
            places = format!("{places}, {}", self.program_folder.display());
        }
        Error::new(format!("no such {kind} in {places} or the folders ima, env and uti there"))
            .in_file(name)
    }
}

fn portable(name: &str) -> Result<PathBuf> {
    if name.is_empty() {
        return Err(Error::new("the file name is empty"));
    }
    if name.len() > MAX_NAME_BYTES {
        let cause = format!("the file name is longer than the limit of {MAX_NAME_BYTES} bytes");
        return Err(Error::new(cause).in_file(excerpt(name)));
    }
    if name.contains(char::is_control) {
        return Err(Error::new(format!(
            "the file name {:?} holds a control character: write / between folders",
            excerpt(name)
        )));
    }
    Ok(name.replace('\\', "/").into())
}

fn match_any_case(mut path: PathBuf, name: &Path) -> Result<Option<PathBuf>> {
    for part in name.components() {
        if path.join(part).exists() {
            path.push(part);
            continue;
        }
        let wanted = part.as_os_str().to_string_lossy().to_lowercase();
        let Ok(entries) = fs::read_dir(&path) else { return Ok(None) };
        let mut matches: Vec<_> = entries
            .flatten()
            .map(|entry| entry.file_name())
            .filter(|entry| entry.to_string_lossy().to_lowercase() == wanted)
            .collect();
        matches.sort();
        match &matches[..] {
            [] => return Ok(None),
            [only] => path.push(only),
            [first, second, ..] => {
                return Err(Error::new(format!(
                    "the name matches both {} and {}: write it in the right letter case",
                    first.display(),
                    second.display()
                )));
            }
        }
    }
    Ok(Some(path))
}

/// The place an absolute path really names. Unlike `canonicalize`, it need not exist yet.
fn follow_links(path: &Path) -> Result<PathBuf> {
    fn walk(real: &mut PathBuf, path: &Path, links: &mut usize) -> Result<()> {
        for part in path.components() {
            match part {
                Component::CurDir => {}
                Component::ParentDir => _ = real.pop(),
                Component::Prefix(_) | Component::RootDir => real.push(part),
                Component::Normal(name) => match fs::read_link(real.join(name)) {
                    Err(_) => real.push(name),
                    Ok(_) if *links == MAX_LINKS => {
                        let cause = format!("the name passes the limit of {MAX_LINKS} links");
                        return Err(Error::new(cause));
                    }
                    Ok(target) => {
                        *links += 1;
                        walk(real, &target, links)?;
                    }
                },
            }
        }
        Ok(())
    }
    let mut real = PathBuf::new();
    walk(&mut real, path, &mut 0)?;
    Ok(real)
}

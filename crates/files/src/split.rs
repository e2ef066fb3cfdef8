//! Cutting a large file into numbered parts, and joining them again. Both stream.

use std::collections::BTreeMap;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::batch::pour;
use crate::{Batch, Error, Gate, Result, folder, input};

/// Cuts `path` into `path_1`, `path_2`... of `part_bytes` each, and returns their paths.
pub fn split(gate: &Gate, path: &Path, part_bytes: u64) -> Result<Vec<PathBuf>> {
    if part_bytes == 0 {
        return Err(Error::new("a part needs at least one byte"));
    }
    let size = fs::metadata(path).map_err(|error| Error::io("read", path, &error))?.len();
    let count = usize::try_from(size.div_ceil(part_bytes).max(1)).unwrap_or(usize::MAX);
    folder::check_count(count).map_err(|error| error.in_file(path))?;
    let mut reader = input::open(path)?;
    let mut batch = Batch::new(gate);
    let parts: Vec<_> = (1..=count).map(|number| part(path, number)).collect();
    for part in &parts {
        let mut content = reader.by_ref().take(part_bytes);
        batch.stream(part, |file| pour(&mut content, path, file, part).map(drop))?;
    }
    batch.commit()?;
    // The further parts of an earlier split would be gathered with these.
    for stale in (count + 1..).map(|number| part(path, number)).take_while(|part| part.is_file()) {
        if !gate.is_replay() {
            fs::remove_file(&stale).map_err(|error| Error::io("remove", &stale, &error))?;
        }
    }
    Ok(parts)
}

/// Joins `path_1`, `path_2`... into `path`, and returns the parts' paths.
pub fn gather(gate: &Gate, path: &Path) -> Result<Vec<PathBuf>> {
    let prefix = format!("{}_", path.file_name().unwrap_or_default().display());
    let number = |name: &str| name.strip_prefix(&prefix)?.parse::<usize>().ok();
    let found = folder::entries(path.parent().unwrap_or(path), |name| number(name).is_some())?;
    let found: BTreeMap<_, _> =
        found.into_iter().filter_map(|entry| Some((number(&entry.name)?, entry.path))).collect();
    let parts: Vec<_> = (1..).map_while(|number| found.get(&number).cloned()).collect();
    if parts.is_empty() || found.range(parts.len() + 1..).next().is_some() {
        return Err(Error::new("this part is missing").in_file(part(path, parts.len() + 1)));
    }
    let mut batch = Batch::new(gate);
    batch.stream(path, |file| {
        parts.iter().try_for_each(|part| pour(&mut input::open(part)?, part, file, path).map(drop))
    })?;
    batch.commit()?;
    Ok(parts)
}

fn part(path: &Path, number: usize) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(format!("_{number}"));
    name.into()
}

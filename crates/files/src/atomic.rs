//! Writes that either happen whole or leave the old file as it was.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::temporary::temporary_file;
use crate::{Error, Result};

/// Replaces the file at `path` with `bytes`, or leaves it untouched.
pub fn write_atomic(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<()> {
    let path = path.as_ref();
    let mut file = AtomicFile::create(path)?;
    file.write_all(bytes.as_ref()).map_err(|error| Error::io("write", path, &error))?;
    file.commit()
}

/// Adds `bytes` to the end of a file. A failure cuts the file back to what it was.
pub fn append(path: &Path, bytes: &[u8]) -> Result<()> {
    if !path.is_file() {
        return write_atomic(path, bytes);
    }
    // Copying the file first, as a replacement does, would make a growing log ever slower.
    let failed = |error| Error::io("write", path, &error);
    let mut file = File::options().write(true).open(path).map_err(failed)?;
    let length = file.seek(SeekFrom::End(0)).map_err(failed)?;
    file.write_all(bytes).inspect_err(|_| _ = file.set_len(length)).map_err(failed)
}

/// A buffered file that takes its name on [`commit`](Self::commit). Dropping it leaves no trace.
#[derive(Debug)]
pub struct AtomicFile {
    writer: BufWriter<File>,
    temporary: TempPath,
    target: PathBuf,
}

impl AtomicFile {
    /// Starts a file beside `path`, whose folder must exist.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let failed = |error| Error::io("write", path, &error);
        // Renaming over a link would replace the link instead of the file it names.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let existing = fs::metadata(&target).ok();
        match &existing {
            Some(old) if old.is_dir() => {
                return Err(Error::new("cannot write: this is a folder").in_file(path));
            }
            Some(old) if !old.is_file() => {
                return Err(Error::new("cannot write: this is not an ordinary file").in_file(path));
            }
            Some(old) if old.permissions().readonly() => {
                return Err(Error::new("cannot write: the file is read-only").in_file(path));
            }
            _ => {}
        }
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(Error::new("cannot write: its folder does not exist").in_file(path));
        }
        // The extension is kept for programs that choose a format by it.
        let suffix = target.extension().map(|extension| format!(".{}", extension.display()));
        let (file, temporary) =
            temporary_file(folder, &suffix.unwrap_or_default()).map_err(failed)?.into_parts();
        if let Some(old) = existing {
            // Some file systems (FAT) have no permissions to set.
            file.set_permissions(old.permissions()).ok();
        }
        Ok(Self { writer: BufWriter::new(file), temporary, target })
    }

    /// Where the file will be, once links are followed.
    pub fn target(&self) -> &Path {
        &self.target
    }

    /// Where the content lives until it is committed, for another program to write into.
    pub fn temporary_path(&self) -> &Path {
        &self.temporary
    }

    /// Flushes the content to the disk and gives it its name.
    pub fn commit(self) -> Result<()> {
        self.finish()?.publish()
    }

    /// As [`commit`](Self::commit), under another name in the same folder.
    pub fn commit_as(self, name: &OsStr) -> Result<()> {
        Self { target: self.target.with_file_name(name), ..self }.commit()
    }

    /// Flushes and closes the file, so that many can wait to be published together.
    pub(crate) fn finish(self) -> Result<FinishedFile> {
        let Self { writer, temporary, target } = self;
        let failed = |error| Error::io("write", &target, &error);
        let file = writer.into_inner().map_err(|error| failed(error.into_error()))?;
        file.sync_data().or_else(|error| sync_plainly(&file, error)).map_err(failed)?;
        Ok(FinishedFile { temporary, target })
    }
}

/// Some network shares have no way to flush, or only the plain one, whereas macOS is asked for a
/// stronger. Any other failure means that the content may not be on the disk.
fn sync_plainly(file: &File, error: io::Error) -> io::Result<()> {
    if !is_unsupported(&error) {
        return Err(error);
    }
    #[cfg(unix)]
    let result = rustix::fs::fsync(file).map_err(io::Error::from);
    #[cfg(not(unix))]
    let result = file.sync_all();
    result.or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

fn is_unsupported(error: &io::Error) -> bool {
    #[cfg(unix)]
    let codes = {
        use rustix::io::Errno;
        [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOTTY].map(Errno::raw_os_error)
    };
    // ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED.
    #[cfg(not(unix))]
    let codes = [1, 50];
    matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput)
        || error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

impl Seek for AtomicFile {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.writer.seek(position)
    }
}

/// Complete content that does not have its name yet.
pub(crate) struct FinishedFile {
    temporary: TempPath,
    target: PathBuf,
}

impl FinishedFile {
    pub(crate) fn publish(self) -> Result<()> {
        let Self { temporary, target } = self;
        temporary.persist(&target).map_err(|failure| Error::io("write", &target, &failure.error))
    }
}

#[cfg(all(test, unix))]
mod tests {
    use rustix::io::Errno;

    use super::*;

    #[test]
    fn a_disk_that_cannot_flush_is_no_failure_but_one_that_fails_to_is() {
        // Like some shares, this device refuses every kind of flush.
        let file = File::options().write(true).open("/dev/null").unwrap();
        for refusal in [Errno::INVAL, Errno::NOTSUP, Errno::NOTTY, Errno::NOSYS] {
            assert!(sync_plainly(&file, refusal.into()).is_ok(), "{refusal}");
        }
        for failure in [Errno::IO, Errno::NOSPC, Errno::DQUOT] {
            assert!(sync_plainly(&file, failure.into()).is_err(), "{failure}");
        }
    }
}

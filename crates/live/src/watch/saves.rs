//! Noticing that a file has been saved.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use notify::event::{AccessKind, AccessMode, ModifyKind};
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};

/// How long a file must be left alone after it was closed or renamed. Editors save in several
/// steps.
const QUIET_AFTER_CLOSE: Duration = Duration::from_millis(150);
/// The same after a bare write, when the rest of the file may still be coming.
const QUIET_AFTER_WRITE: Duration = Duration::from_millis(600);

/// Watches files. It listens to their folders, because many editors replace a file by another.
pub(crate) struct Saves {
    watcher: RecommendedWatcher,
    activity: Arc<Mutex<Activity>>,
}

#[derive(Default)]
struct Activity {
    files: BTreeSet<PathBuf>,
    settles_at: Option<Instant>,
}

impl Saves {
    pub(crate) fn new() -> notify::Result<Self> {
        let activity = Arc::<Mutex<Activity>>::default();
        let shared = Arc::clone(&activity);
        let watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
            if let Ok(event) = event {
                shared.lock().unwrap_or_else(PoisonError::into_inner).note(&event, Instant::now());
            }
        })?;
        Ok(Self { watcher, activity })
    }

    /// Adds a file, and the file it points to if it is a link.
    pub(crate) fn watch(&mut self, file: &Path) -> notify::Result<()> {
        let file = std::path::absolute(file)?;
        for path in file.canonicalize().into_iter().chain([file.clone()]) {
            let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { continue };
            let folder = folder.canonicalize()?;
            self.activity().files.insert(folder.join(name));
            // Even if it is known: a folder that was removed and made again is another.
            self.watcher.watch(&folder, RecursiveMode::NonRecursive)?;
        }
        Ok(())
    }

    /// Adds a file that has just appeared, which counts as a save that may still be under way.
    pub(crate) fn expect(&mut self, file: &Path) {
        let _ = self.watch(file);
        self.activity().settles_at = Some(Instant::now() + QUIET_AFTER_CLOSE);
    }

    /// True once for each save, when it is over.
    pub(crate) fn take(&self) -> bool {
        self.activity().take(Instant::now())
    }

    fn activity(&self) -> std::sync::MutexGuard<'_, Activity> {
        self.activity.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Activity {
    fn note(&mut self, event: &Event, now: Instant) {
        let quiet = match event.kind {
            EventKind::Access(AccessKind::Close(AccessMode::Write)) => QUIET_AFTER_CLOSE,
            EventKind::Access(_) => return,
            EventKind::Modify(ModifyKind::Data(_)) | EventKind::Remove(_) => QUIET_AFTER_WRITE,
            _ => QUIET_AFTER_CLOSE,
        };
        if event.need_rescan() || event.paths.iter().any(|path| self.files.contains(path)) {
            self.settles_at = Some(now + quiet);
        }
    }

    fn take(&mut self, now: Instant) -> bool {
        self.settles_at.take_if(|settled| *settled <= now).is_some()
    }
}

#[cfg(test)]
mod tests {
    use notify::event::DataChange;

    use super::*;

    const WRITE: EventKind = EventKind::Modify(ModifyKind::Data(DataChange::Any));
    const CLOSE: EventKind = EventKind::Access(AccessKind::Close(AccessMode::Write));

    #[test]
    fn a_save_in_two_writes_counts_once_and_reading_not_at_all() {
        let start = Instant::now();
        let at = |milliseconds| start + Duration::from_millis(milliseconds);
        let event = |kind, path: &str| Event::new(kind).add_path(path.into());
        let mut activity = Activity { files: ["piece.func".into()].into(), settles_at: None };

        activity.note(&event(WRITE, "piece.func"), at(0));
        assert!(!activity.take(at(400)));
        activity.note(&event(WRITE, "piece.func"), at(400));
        activity.note(&event(CLOSE, "piece.func"), at(400));
        assert!(activity.take(at(600)));

        activity.note(&event(EventKind::Access(AccessKind::Read), "piece.func"), at(700));
        activity.note(&event(CLOSE, "other.func"), at(700));
        assert!(!activity.take(at(9000)));
    }
}

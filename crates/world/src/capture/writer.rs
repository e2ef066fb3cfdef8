//! Encoding and writing pictures away from the frame loop.

use std::path::PathBuf;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::JoinHandle;

use pappus_picture::{Error, Image, Result};

use super::Framing;

/// When this many pictures are waiting, the loop waits too: none is dropped and memory is bounded.
const WAITING_PICTURES: usize = 8;

struct Job {
    screen: Image,
    framing: Framing,
    path: PathBuf,
}

/// Writes pictures in order on a thread of its own. Dropping it finishes them.
#[derive(Default)]
pub struct Writer {
    thread: Option<(SyncSender<Job>, JoinHandle<Result<()>>)>,
}

impl Writer {
    /// Queues a picture. Fails if an earlier one could not be written.
    pub fn write(&mut self, screen: Image, framing: Framing, path: PathBuf) -> Result<()> {
        let (jobs, _) = match &mut self.thread {
            Some(running) => running,
            stopped => {
                let (jobs, queue) = sync_channel::<Job>(WAITING_PICTURES);
                let save = |job: Job| job.framing.apply(job.screen)?.save(&job.path);
                let work = move || queue.into_iter().try_for_each(save);
                let thread = std::thread::Builder::new().name("capture".into()).spawn(work);
                stopped.insert((jobs, thread.map_err(Error::from)?))
            }
        };
        match jobs.send(Job { screen, framing, path }) {
            Ok(()) => Ok(()),
            Err(_) => self.finish(),
        }
    }

    /// Waits until every queued picture is in its file.
    pub fn finish(&mut self) -> Result<()> {
        let Some((jobs, thread)) = self.thread.take() else { return Ok(()) };
        drop(jobs);
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        if let Err(error) = self.finish() {
            crate::log(format_args!("error: {error}"));
        }
    }
}

//! The default sound input and output, through miniaudio.

mod backend;
mod watcher;

use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use maudio::audio::sample_rate::SampleRate;
use maudio::device::device_builder::{DeviceBuilder, DeviceBuilderOps};
use watcher::Watcher;

use crate::Presence;
use crate::presence::lock;
use crate::queue::Queue;

const RATE: SampleRate = SampleRate::Sr44100;
/// Unread input that is kept: two seconds.
const MAX_CAPTURED: usize = 88_200;
/// How long to wait for a card that takes no samples.
const PATIENCE: Duration = Duration::from_secs(5);

/// The default microphone, as one channel at 44,100 Hz.
#[derive(Debug)]
pub struct Microphone {
    captured: Queue<f32, MAX_CAPTURED>,
    watcher: Watcher,
}

impl Microphone {
    /// Starts listening as soon as there is a microphone.
    pub fn open() -> Self {
        let captured = Queue::default();
        let shared = captured.clone();
        let watcher = Watcher::start(move |context, pulse| {
            let captured = shared.clone();
            let mut builder = DeviceBuilder::capture().f32();
            builder.context(context).sample_rate(RATE).capture_channels(1);
            builder.with_callback(move |_, samples| {
                pulse.store(true, Ordering::Relaxed);
                captured.add(samples.iter().copied());
            })
        });
        Self { captured, watcher }
    }

    /// The samples that arrived since the last call.
    pub fn take(&mut self) -> Vec<f32> {
        self.captured.take()
    }

    /// Whether there is a microphone.
    pub fn presence(&self) -> &Presence {
        &self.watcher.presence
    }
}

/// The default speakers, as two channels at 44,100 Hz. They draw their samples from a source, at
/// their own pace and on their own thread.
#[derive(Debug)]
pub struct Speaker<T> {
    source: Arc<Mutex<T>>,
    watcher: Watcher,
}

impl<T: Send + 'static> Speaker<T> {
    /// Starts playing as soon as there are speakers. `fill` gives samples, left then right.
    pub fn open(source: T, fill: fn(&mut T, &mut [f32])) -> Self {
        let source = Arc::new(Mutex::new(source));
        // The card outlives this by up to a second, which must be silent.
        let shared = Arc::downgrade(&source);
        let watcher = Watcher::start(move |context, pulse| {
            let source = shared.clone();
            let mut builder = DeviceBuilder::playback().f32();
            builder.context(context).sample_rate(RATE).playback_channels(2);
            builder.with_callback(move |_, samples| {
                pulse.store(true, Ordering::Relaxed);
                match source.upgrade() {
                    Some(source) => fill(&mut lock(&source), samples),
                    None => samples.fill(0.0),
                }
            })
        });
        Self { source, watcher }
    }

    /// The source. The card waits while it is held.
    pub fn source(&self) -> MutexGuard<'_, T> {
        lock(&self.source)
    }

    /// Waits until the card has brought the source to some state, or is found missing.
    pub fn wait_until(&self, done: fn(&T) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        while !done(&self.source()) && !self.presence().is_lost() {
            if Instant::now() > deadline {
                self.presence().lost("the sound card does not answer");
            }
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    /// Whether there are speakers.
    pub fn presence(&self) -> &Presence {
        &self.watcher.presence
    }
}

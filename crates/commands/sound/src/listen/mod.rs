//! Listening to the microphone.

mod feed;
mod measures;
mod settings;
mod signal;

use pappus_sound::Listener;
use pappus_world::prelude::*;

use crate::arguments::Blame;

pub(crate) use signal::{Choice, Units, width};

/// Samples kept for a later `audio` while `no audio` holds: the largest window.
const MAX_UNHEARD: usize = 1 << Listener::MAX_EXPONENT;
/// The window that `audio ini` and the sound devices start with, as a power of two.
const USUAL_EXPONENT: usize = 10;

/// The microphone and how programs see it.
pub(crate) struct Hearing {
    pub listener: Listener,
    pub units: Units,
    is_open: bool,
    unheard: Vec<f64>,
    /// Envelope widths for the signal and for its spectrum.
    precision: [usize; 2],
}

impl Default for Hearing {
    fn default() -> Self {
        let (listener, units) = (Listener::default(), Units::Byte);
        Self { listener, units, is_open: false, unheard: Vec::new(), precision: [6; 2] }
    }
}

/// The state of a microphone that must be open.
pub(crate) fn hearing(world: &mut World) -> Result<&mut Hearing> {
    match world.part::<Hearing>() {
        hearing if hearing.is_open => Ok(hearing),
        _ => Err(Error::new("the microphone is not open").hint("call `audio ini(10);` first")),
    }
}

/// Opens the microphone, unless it is open.
pub(crate) fn ensure_open(world: &mut World) -> Result<()> {
    if !world.part::<Hearing>().is_open {
        feed::open(world)?;
        let hearing = world.part::<Hearing>();
        hearing.listener.restart(USUAL_EXPONENT)?;
        hearing.is_open = true;
    }
    Ok(())
}

/// Takes in what has been heard and not yet measured. Outside the loop it reads the microphone.
pub(crate) fn refresh(world: &mut World) -> Result<()> {
    hearing(world)?;
    if !world.clock.is_running() {
        let reading = world.poll_feed(feed::NAME)?;
        world.part::<Hearing>().unheard.extend(feed::samples(&reading));
    }
    if !world.part::<Hearing>().unheard.is_empty() {
        measure(world);
    }
    Ok(())
}

fn measure(world: &mut World) {
    let hearing = world.parts.get::<Hearing>();
    hearing.listener.hear(&hearing.unheard);
    hearing.unheard.clear();
    world.loudness = Some(hearing.units.sample(hearing.listener.extrema(false).1));
}

fn receive(world: &mut World) -> Result<()> {
    if !world.parts.peek::<Hearing>().is_some_and(|hearing| hearing.is_open) {
        return Ok(());
    }
    let samples: Vec<f64> = world.reading(feed::NAME).into_iter().flat_map(feed::samples).collect();
    let unheard = &mut world.part::<Hearing>().unheard;
    unheard.drain(..unheard.len().saturating_sub(MAX_UNHEARD));
    unheard.extend(samples);
    if !world.flags.is_refused(Flag::Audio) {
        measure(world);
    }
    Ok(())
}

fn close(world: &mut World) {
    world.close_feed(feed::NAME);
    world.loudness = None;
    let hearing = world.part::<Hearing>();
    hearing.is_open = false;
    hearing.unheard.clear();
}

pub(crate) fn install(registry: &mut Registry) {
    registry.hook(Phase::Start, feed::check_file);
    registry.hook(Phase::Input, receive);
    registry
        .form("audio ini(n=10?)")
        .also("ini(n=10?) audio")
        .summary(
            "Opens the microphone. Each frame then sees its latest 2^n samples, at 44,100 a \
             second, unless `no audio` holds them still.",
        )
        .example("audio ini(8); $audio dim;", "256")
        .run(|world, [n]| {
            let exponent = n.count("doublings of the window", Listener::MAX_EXPONENT)?;
            ensure_open(world)?;
            world.part::<Hearing>().listener.restart(exponent).blame(n)
        });
    registry
        .form("audio")
        .summary("Takes in what the microphone has heard. The frame loop does this by itself.")
        .example("audio ini(2); audio; $audio var;", "0 0 0 0")
        .run(|world, []| refresh(world));
    registry
        .form("audio end")
        .summary("Closes the microphone.")
        .example("audio ini; audio end; $audio status;", "0")
        .run(|world, []| {
            close(world);
            Ok(())
        });
    registry
        .form("audio status")
        .summary("1 between `audio ini` and `audio end`, otherwise 0.")
        .example("audio ini; $audio status;", "1")
        .run(|world, []| Ok(world.part::<Hearing>().is_open));
    registry
        .form("audio dim")
        .summary("The number of samples that a frame sees; 0 while the microphone is closed.")
        .example("ini(11)audio; $audio dim;", "2048")
        .run(|world, []| Ok(hearing(world).map_or(0, |hearing| hearing.listener.window().len())));
    registry
        .form("clean audio")
        .summary(
            "Forgets what the microphone has heard, so that every measure starts from silence.",
        )
        .example("audio ini(2); audio; clean audio; $audio var;", "0 0 0 0")
        .run(|world, []| {
            let Hearing { listener, unheard, .. } = hearing(world)?;
            unheard.clear();
            Ok(listener.restart(listener.window().len().ilog2() as usize)?)
        });
    settings::install(registry);
    signal::install(registry);
    measures::install(registry);
}

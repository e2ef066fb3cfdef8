//! Devices: one kind of object for mice, microphones, files, sockets and serial lines.

mod addresses;
mod calibration;
mod feed;
mod forms;
mod open;
mod send;

use addresses::Addresses;
use pappus_devices::Message;
use pappus_sound::{Memory, SpectrumPart};
use pappus_world::Button;
use pappus_world::prelude::*;

use crate::listen::{self, Hearing};

pub(crate) use forms::curve;

/// What comes from a link or a file is a feed; the rest is already in the world.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Mouse,
    Samples(usize),
    Spectrum(usize),
    Camera,
    Feed,
}

struct Device {
    kind: Kind,
    /// The code that the program gave.
    code: &'static str,
    output: Option<feed::Output>,
    is_write_only: bool,
    sends_osc: bool,
    /// Sensors, and numbers from each, when the program has fixed them.
    shape: Option<[usize; 2]>,
    gains: Vec<f64>,
    offsets: Vec<f64>,
    /// Turns of silence after which the device counts as gone; 0 for never.
    timeout: usize,
    silent_turns: usize,
    is_connected: bool,
    latest: Vec<f64>,
    by_address: Addresses,
    /// What arrived in this turn.
    messages: Vec<Message>,
    /// Outside the loop: whether `messages` has yet to be read.
    is_fresh: bool,
    history: Option<Memory>,
}

impl Device {
    fn new(kind: Kind, code: &'static str) -> Self {
        Self {
            kind,
            code,
            output: None,
            is_write_only: false,
            sends_osc: false,
            shape: None,
            gains: vec![1.0],
            offsets: vec![0.0],
            timeout: 0,
            silent_turns: 0,
            is_connected: false,
            latest: Vec::new(),
            by_address: Addresses::default(),
            messages: Vec::new(),
            is_fresh: false,
            history: None,
        }
    }

    fn has_timed_out(&self) -> bool {
        self.timeout > 0 && self.silent_turns > self.timeout
    }

    fn is_present(&self) -> bool {
        self.is_connected && !self.has_timed_out()
    }

    /// Raw numbers as the program sees them.
    fn calibrated(&self, raw: &[f64]) -> Vec<f64> {
        if raw.is_empty() || self.has_timed_out() {
            return Vec::new();
        }
        let count = self.shape.map_or(raw.len(), |[sensors, size]| sensors * size);
        let padded = raw.iter().copied().chain(std::iter::repeat(0.0)).take(count);
        let scaled = padded.zip(self.gains.iter().cycle()).zip(self.offsets.iter().cycle());
        scaled.map(|((value, gain), offset)| value * gain + offset).collect()
    }

    fn values(&self) -> Vec<f64> {
        self.calibrated(&self.latest)
    }

    fn module(&self) -> f64 {
        self.values().iter().fold(0.0, |sum, value| sum + value * value).sqrt()
    }

    fn absorb(&mut self, is_connected: bool, mut messages: Vec<Message>) {
        if self.is_write_only {
            messages.clear();
        }
        for Message { address, values } in &messages {
            self.latest.clone_from(values);
            if !address.is_empty() {
                self.by_address.set(address, values.clone());
            }
        }
        self.silent_turns = if messages.is_empty() { self.silent_turns + 1 } else { 0 };
        (self.is_connected, self.is_fresh, self.messages) =
            (is_connected, !messages.is_empty(), messages);
        if let Some(mut history) = self.history.take() {
            let mut values = self.values();
            if history.filled() == 0 {
                history = Memory::new(history.length(), values.len()).unwrap_or(history);
            }
            if !values.is_empty() {
                values.resize(history.width(), 0.0);
                history.push(&values);
            }
            self.history = Some(history);
        }
    }
}

#[derive(Default)]
struct Devices(Store<Device>);

impl Object for Device {
    const NOUN: &'static str = "device";
    const PLURAL: &'static str = "devices";
    /// Each may hold a thread and a socket.
    const LIMIT: usize = 256;
}

fn feed_name(id: Id) -> String {
    format!("device {id}")
}

fn close(world: &mut World, id: Id) {
    world.part::<Devices>().0.remove(&id);
    world.close_feed(&feed_name(id));
    world.close_camera(id);
}

fn all_ids(world: &mut World) -> Vec<Id> {
    world.part::<Devices>().0.keys().copied().collect()
}

/// Takes in this turn's reading of a device, or with `now` asks the outside for a new one.
fn update(world: &mut World, id: Id, now: bool) -> Result<()> {
    let Some(kind) = world.part::<Devices>().0.get(&id).map(|device| device.kind) else {
        return Ok(());
    };
    let always = |values: Vec<f64>| (true, vec![Message::plain(values)]);
    let (is_connected, messages) = match kind {
        Kind::Feed if now => feed::decode(&world.poll_feed(&feed_name(id))?),
        Kind::Feed => world.reading(&feed_name(id)).map(feed::decode).unwrap_or_default(),
        Kind::Mouse => always(mouse(world)),
        Kind::Samples(_) | Kind::Spectrum(_) if listen::hearing(world).is_err() => {
            Default::default()
        }
        Kind::Samples(count) | Kind::Spectrum(count) => {
            if now {
                listen::refresh(world)?;
            }
            let Hearing { listener, units, .. } = listen::hearing(world)?;
            let samples = listener.latest(count)?;
            always(if kind == Kind::Samples(count) {
                samples.into_iter().map(|sample| units.sample(sample)).collect()
            } else {
                let spectrum = listener.spectrum(&samples, SpectrumPart::Magnitude);
                spectrum.into_iter().map(|cell| units.amount(cell)).collect()
            })
        }
        Kind::Camera => {
            if now {
                world.poll_camera(id)?;
            }
            always(Vec::from_iter(world.camera_image(id).map(|image| image as f64)))
        }
    };
    if let Some(device) = world.part::<Devices>().0.get_mut(&id) {
        device.absorb(is_connected, messages);
    }
    Ok(())
}

fn mouse(world: &World) -> Vec<f64> {
    let at = world.input.pointer.map(|(x, y)| world.screen.to_centre(x.into(), y.into()));
    let buttons = [Button::Left, Button::Middle, Button::Right];
    let down = buttons.iter().position(|button| world.input.buttons.contains(button));
    let (x, y) = at.unwrap_or_default();
    vec![x, y, down.map_or(0.0, |index| index as f64 + 1.0)]
}

pub(crate) fn install(registry: &mut Registry) {
    registry.hook(Phase::Input, |world| {
        all_ids(world).into_iter().try_for_each(|id| update(world, id, false))
    });
    // Closing sends what is still queued.
    for phase in [Phase::Reset, Phase::Finish] {
        registry.hook(phase, |world| {
            all_ids(world).into_iter().for_each(|id| close(world, id));
            Ok(())
        });
    }
    open::install(registry);
    forms::install(registry);
    send::install(registry);
    calibration::install(registry);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_1025th_address_can_be_asked_for_and_so_can_the_first() {
        let mut device = Device::new(Kind::Feed, "OSC");
        let message = |n: u32| Message { address: format!("/{n}"), values: vec![n.into()] };
        device.absorb(true, (1..=1025).map(message).collect());
        assert_eq!(["/1", "/1025"].map(|at| device.by_address.ask(at).unwrap()), [[1.0], [1025.0]]);
    }

    #[test]
    fn a_history_too_large_for_a_memory_keeps_first_numbers() {
        for (size, kept) in [(256, 256), (257, 1)] {
            let history = Memory::new(16_384, 1).ok();
            let mut device = Device { history, ..Device::new(Kind::Feed, "UDP") };
            device.absorb(true, vec![Message::plain(vec![7.0; size])]);
            assert_eq!(device.history.unwrap().latest(1), vec![7.0; kept]);
        }
    }
}

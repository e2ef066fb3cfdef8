//! Links and files as recorded feeds.
//!
//! A reading's numbers are 1 or 0 for whether the device is there, then for each message the
//! length of its address, the count of its values, and those values. Its bytes are the addresses.

use std::cell::RefCell;
use std::rc::Rc;

use pappus_devices::{Link, Message, NumberFile, NumberLog, Order, Presence};
use pappus_world::{Feed, Reading};

/// The source that a device's feed reads, for sending. A replay has none.
pub(super) type Output = Rc<RefCell<Source>>;

pub(super) enum Source {
    Link(Link),
    File(NumberFile),
    Log(NumberLog),
}

impl Source {
    pub fn send(&mut self, order: Order) {
        match (self, order) {
            (Self::Link(link), order) => link.send(order),
            (Self::Log(log), Order::Numbers(message)) => log.add(&message.values),
            _ => {}
        }
    }

    fn receive(&mut self) -> (Vec<Message>, &Presence) {
        match self {
            Self::Link(link) => (link.receive(), link.presence()),
            Self::File(file) => {
                (Vec::from_iter(file.next_line().map(Message::plain)), file.presence())
            }
            Self::Log(log) => {
                log.retry();
                (Vec::new(), log.presence())
            }
        }
    }
}

pub(super) struct DeviceFeed {
    pub source: Output,
    /// How warnings call it.
    pub label: String,
}

impl Feed for DeviceFeed {
    fn poll(&mut self, _: f64, warn: &mut dyn FnMut(&str)) -> Reading {
        let mut source = self.source.borrow_mut();
        let (messages, presence) = source.receive();
        if let Some(cause) = presence.take_trouble() {
            warn(&format!("{} is absent, and will be tried again: {cause}", self.label));
        }
        let mut reading =
            Reading { numbers: vec![f64::from(presence.is_connected())], bytes: Vec::new() };
        for Message { address, values } in messages {
            reading.numbers.extend([address.len() as f64, values.len() as f64]);
            reading.numbers.extend(values);
            reading.bytes.extend(address.into_bytes());
        }
        reading
    }
}

/// Whether the device is there, and its messages.
pub(super) fn decode(reading: &Reading) -> (bool, Vec<Message>) {
    let Some((&present, mut numbers)) = reading.numbers.split_first() else {
        return Default::default();
    };
    let mut bytes = reading.bytes.as_slice();
    let next = || {
        let [length, count] = numbers.split_off(..2)?.first_chunk()?.map(|n| n as usize);
        let address = String::from_utf8_lossy(bytes.split_off(..length)?).into();
        Some(Message { address, values: numbers.split_off(..count)?.to_vec() })
    };
    (present != 0.0, std::iter::from_fn(next).collect())
}

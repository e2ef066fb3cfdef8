//! Microphones, speakers, sockets and serial lines that never stall a frame.
//!
//! Whatever can wait (opening, resolving a name, writing) happens on the device's own thread,
//! which also reopens a device that was lost. The frame only takes from and adds to bounded queues.

mod card;
mod link;
mod number_file;
mod number_log;
mod presence;
mod queue;
mod wire;

pub use card::{Microphone, Speaker};
pub use link::{Address, Endpoint, Link};
pub use number_file::NumberFile;
pub use number_log::NumberLog;
pub use presence::Presence;
pub use wire::{Encoding, MAX_VALUES, Message, Order, OscArgument};

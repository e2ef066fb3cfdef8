//! The world that commands change, its frame loop, and recorded input.
//!
//! Each subject installs itself through a [`Registry`]: it declares forms, hooks into the
//! [`Phase`]s of a frame, and keeps its state among the world's [`Parts`].

pub mod arguments;
mod callable;
mod cameras;
pub mod capture;
mod clock;
mod display;
mod feed;
mod fields;
mod flags;
mod frame;
mod host;
pub mod images;
mod input;
mod networks;
mod parts;
mod point;
mod recording;
mod registry;
mod screen;
mod scripted;
mod section;
mod settings;
mod stats;
mod stop;
mod unattended;
mod world;
mod writing;

pub use callable::{Callable, NativeFunction, NativeTexture, Natives, SavedCallable};
pub use clock::{Callback, Clock, Elapsed, Length};
pub use display::DisplaySettings;
pub use feed::{Bulk, Feed, Reading};
pub use fields::{FieldSet, Refresh};
pub use flags::{Flag, Flags};
pub use host::{Compositor, Frame, Host, WindowRequest, log};
pub use input::{Button, Event, Input, Key};
pub use networks::{Binding, LinkedNetwork, Networks};
pub use pappus_objects::Generator;
pub use parts::Parts;
pub use point::{PointForms, PointWorker};
pub use recording::{Header, Journal};
pub use registry::{Phase, Registry};
pub use screen::Screen;
pub use scripted::ScriptedInput;
pub use section::{Renumbering, SavedSections, Section, VolumeSection};
pub use settings::{Microphone, Settings};
pub use stats::Stats;
pub use stop::Stop;
pub use world::{MAX_HISTORY, World};

/// What nearly every file of commands needs.
pub mod prelude {
    pub use pappus_lang::{Arg, Error, Interpreter, Part, Result, Value, bail};
    pub use pappus_objects::{Id, Ids, Object, Store, check_limit, check_room, joined};

    pub use crate::{Callable, Flag, Phase, Registry, World};
}

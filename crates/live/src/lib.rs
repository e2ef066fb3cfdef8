//! The window, the prompt and reloading on save.
//!
//! The main thread belongs to the window system, and the world runs on a thread of its own. So the
//! window stays responsive whatever a program does.

mod ending;
mod prompt;
mod watch;
mod window;

pub use ending::end_run;
pub use prompt::prompt;
pub use watch::{WrapHost, watch};
pub use window::{RendererChoice, Window, WindowOptions, linger, with_window};

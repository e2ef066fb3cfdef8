//! Whole runs with a visitor: the window, the prompt, `--watch` and captures.

mod capture;
#[cfg(target_os = "linux")]
mod display;
#[cfg(target_os = "linux")]
mod kiosk;
#[cfg(target_os = "linux")]
mod lasting;
#[cfg(target_os = "linux")]
mod prompt;
#[cfg(target_os = "linux")]
mod watch;
mod widgets;
#[cfg(target_os = "linux")]
mod window;

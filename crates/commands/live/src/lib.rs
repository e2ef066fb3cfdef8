//! Commands for keys, mouse, menus, sliders and capture.
//!
//! Everything here is driven by the world's input events and counts time in turns, so a window,
//! `--events` and `--replay` all give the same result.

mod capture;
mod catalogues;
mod displayed;
mod drawing;
mod keys;
mod log;
mod menus;
mod messages;
mod pause;
mod placing;
mod pointer;
mod saved;
mod tools;
mod trails;
mod turn;
mod widgets;
mod window;

use pappus_world::Registry;

/// Declares this subject's forms and hooks.
pub fn install(registry: &mut Registry) {
    keys::install(registry);
    pointer::install(registry);
    tools::install(registry);
    menus::install(registry);
    widgets::install(registry);
    pause::install(registry);
    drawing::install(registry);
    messages::install(registry);
    displayed::install(registry);
    trails::install(registry);
    capture::install(registry);
    window::install(registry);
    log::install(registry);
    turn::install(registry);
    catalogues::install(registry);
}

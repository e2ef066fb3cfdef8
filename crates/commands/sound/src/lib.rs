//! Commands for sound and devices.

mod arguments;
mod device;
mod display;
mod listen;
mod memory;
mod objects;
mod play;
mod sonify;
mod sound_files;
mod takes;

use pappus_world::Registry;

/// Declares the forms of this subject and hooks it into the frame.
pub fn install(registry: &mut Registry) {
    registry.subject("sound");
    listen::install(registry);
    play::install(registry);
    objects::install(registry);
    // After the sound objects, which its voices play.
    registry.section::<play::SavedPlayback>();
    sound_files::install(registry);
    memory::install(registry);
    display::install(registry);
    sonify::install(registry);
    registry.subject("devices");
    device::install(registry);
    display::install_device(registry);
    takes::install(registry);
}

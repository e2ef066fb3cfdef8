//! Commands that write a file on each frame, or on each press of a key.

mod images;
mod playback;

pub(crate) use images::{begin_turn, declare_note};
use pappus_world::capture::Verbosity;
use pappus_world::prelude::*;

pub(crate) fn install(registry: &mut Registry) {
    images::install(registry);
    playback::install(registry);
    registry
        .form("interaction write [image|vol] end")
        .summary(
            "Stops writing images and volumes on each frame, or only the one kind, and finishes \
             the files that are begun.",
        )
        .example(
            "interaction write(\"a.png\"); interaction write end; $dim(interaction write image);",
            "0",
        )
        .run(|world, [word]| {
            let meant = word.pick(&["image", "vol"]);
            let jobs = world.capture.jobs.iter_mut();
            for (_, job) in jobs.filter(|(kind, _)| meant.is_none_or(|meant| meant == **kind)) {
                job.names = job.names.clone().limited_to(job.names.done());
            }
            world.capture.finish()
        });
    registry
        .form("validate interaction write name(file)")
        .summary("1 while files of this name are still to be written, and 0 once they all are.")
        .example("interaction write(\"a.png\"); $validate interaction write name(\"a\");", "1")
        .run(|world, [file]| {
            let file = file.text()?;
            let mut jobs = world.capture.jobs.values();
            Ok(jobs.any(|job| job.names.is_named(&file) && !job.names.is_over()))
        });
    registry
        .form("interaction write|stock edit(on)")
        .summary(
            "With 1, `interaction write` or `interaction stock` prints a line for each thing it \
             saves.",
        )
        .example(
            "interaction write edit(1); interaction write(\"a.png\"); interaction time(2);",
            "a0001.png a0002.png",
        )
        .run(|world, [word, on]| {
            let Verbosity { write, stock } = &mut world.capture.verbosity;
            *if word.choice() == Some(0) { write } else { stock } = on.number()? != 0.0;
            Ok(())
        });
    registry.section::<Verbosity>();
    registry.hook(Phase::Widgets, World::write_asked_files);
    registry.hook(Phase::Presented, World::write_frame_files);
    registry.hook(Phase::End, |world| {
        world.capture.keys.clear();
        world.capture.finish()
    });
    registry.hook(Phase::Finish, |world| world.capture.finish());
}

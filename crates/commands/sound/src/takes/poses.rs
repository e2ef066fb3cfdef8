//! Recording the matrices of volumes, and playing them back.

use std::path::PathBuf;

use pappus_archive::{PoseAt, read_poses, write_poses};
use pappus_scene::Pose;
use pappus_world::prelude::*;

use super::{announce, destination, length, stem};
use crate::arguments::Blame;

/// Poses in one take, which then fills 260 MB. It ends there.
const MAX_POSES: usize = 2_000_000;

struct Take {
    path: PathBuf,
    length: usize,
    volumes: Option<Vec<Id>>,
    frame: u32,
    records: Vec<PoseAt>,
}

#[derive(Default)]
struct Recorder(Option<Take>);

#[derive(Default)]
struct Playback {
    records: std::collections::VecDeque<PoseAt>,
    frame: u32,
    is_verbose: bool,
}

pub(super) fn begin(
    world: &mut World,
    stock: Arg,
    volumes: Option<Vec<Id>>,
    name: Arg,
) -> Result<()> {
    let take = Take {
        path: destination(world, name, "sto")?,
        length: length(stock)?,
        volumes,
        frame: 0,
        records: Vec::new(),
    };
    finish(world)?;
    world.part::<Recorder>().0 = Some(take);
    Ok(())
}

pub(super) fn finish(world: &mut World) -> Result<()> {
    let Some(take) = world.part::<Recorder>().0.take() else { return Ok(()) };
    write_poses(&take.path, &take.records)?;
    announce(world, take.frame as usize, &take.path)
}

fn fits(poses: usize) -> bool {
    poses <= MAX_POSES
}

fn record(world: &mut World) -> Result<()> {
    let Some(take) = &mut world.parts.get::<Recorder>().0 else { return Ok(()) };
    let (frame, before) = (take.frame + 1, take.records.len());
    for (&volume, own) in &world.scene.volumes {
        if take.volumes.as_ref().is_none_or(|chosen| chosen.binary_search(&volume).is_ok()) {
            let Pose { translation, angles, scale, angle, axis, pivot, .. } = own.pose;
            let record = PoseAt { frame, volume, translation, angles, scale, angle, axis, pivot };
            // One pose that has overflowed must not make the whole take unreadable.
            take.records.extend(Some(record).filter(PoseAt::is_finite));
        }
    }
    if !fits(take.records.len()) {
        take.records.truncate(before);
        world.warn(format!("the take ends here, at its limit of {MAX_POSES} poses"));
        return finish(world);
    }
    take.frame = frame;
    if frame as usize >= take.length { finish(world) } else { Ok(()) }
}

fn play(world: &mut World) -> Result<()> {
    let playback = world.parts.get::<Playback>();
    playback.frame = playback.frame.saturating_add(1);
    let mut lines = Vec::new();
    while let Some(record) = playback.records.pop_front_if(|record| record.frame <= playback.frame)
    {
        let PoseAt { volume, translation, angles, scale, angle, axis, pivot, .. } = record;
        let Some(own) = world.scene.volumes.get_mut(&volume) else { continue };
        own.pose = Pose { translation, angles, scale, angle, axis, pivot, ..own.pose };
        if playback.is_verbose {
            let [tran, rot, dila, axis] =
                [translation, angles, scale, axis].map(|v| Value::from(v).to_source());
            lines.push(format!(
                "vol({volume}) tran({tran}) rot({rot}) dila({dila}) rota({}) axis({axis})",
                Value::from(angle)
            ));
        }
    }
    lines.into_iter().try_for_each(|line| world.say_line(line))
}

pub(super) fn install(registry: &mut Registry) {
    registry.hook(Phase::LocalFunctions, play);
    registry.hook(Phase::AfterVolumes, record);
    let empty = "cube(1); interaction stock vol name(\"a\"); interaction stock end;";
    registry
        .form("interaction stock(frames?) vol(ids?) name(name)")
        .summary(
            "Begins a take of the matrices of volumes, as each frame draws them, to be written to \
             `name.sto`.",
        )
        .example(empty, "")
        .run(|world, [stock, ids, name]| {
            let mut volumes = ids.optional(Arg::integers)?;
            volumes.iter_mut().for_each(|volumes| volumes.sort_unstable());
            begin(world, stock, volumes, name)
        });
    registry
        .form("interaction play(name) vol [edit]")
        .summary(
            "Gives the volumes of the take `name` their matrices again, one frame at a time. \
             `edit` prints them.",
        )
        .example(format!("{empty} interaction play(\"a\")vol;"), "")
        .run(|world, [name, edit]| {
            let path =
                world.settings.gate.find(&format!("{}.sto", stem(&name.text()?))).blame(name)?;
            let records = read_poses(&path)?;
            *world.part() =
                Playback { records: records.into(), frame: 0, is_verbose: edit.is_present() };
            Ok(())
        });
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_take_holds_two_million_poses() {
        assert!(super::fits(2_000_000) && !super::fits(2_000_001));
    }
}

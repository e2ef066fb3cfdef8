//! Trajectories on brushes and images.

use glam::Vec2;
use pappus_world::arguments::track;
use pappus_world::images::{Channel, Trajectories, Trajectory};
use pappus_world::prelude::*;

use crate::store::change_each;

const TIMING: &str = "[period(mode)] [law(pace)] [ext(e,c,f)]";

const OF_BRUSHES: [Channel; 6] = {
    use Channel::*;
    [Shift, Position, Radius, Colour, Transparency, Spacing]
};

const OF_IMAGES: [Channel; 4] =
    [Channel::Shift, Channel::Position, Channel::Bitmap, Channel::Validation];

fn step(world: &mut World) -> Result<()> {
    if world.flags.has(Flag::Trajectory) { world.drive_images() } else { Ok(()) }
}

fn start_on_brushes(world: &mut World, arguments: [Arg; 7]) -> Result<()> {
    let [frames, keys, period, law, ext, vertices, ids] = arguments;
    let channel = keys.pick(&OF_BRUSHES).unwrap_or(Channel::Shift);
    let moves = matches!(channel, Channel::Shift | Channel::Position);
    if vertices.is_present() && !moves {
        return Err(vertices.error("`vertex` goes only with a trajectory of `tran` or `poi`"));
    }
    for id in world.brushes.selected(ids)? {
        let track = track(world, channel.spelling().1, keys, [frames, period, law, ext])?;
        let (brushes, mut trajectory) =
            (&mut world.brushes, Trajectory { track, start: Vec2::ZERO });
        let count = if moves { brushes.get_mut(id)?.positions.len().max(1) } else { 1 };
        for number in
            vertices.optional(Arg::integers)?.unwrap_or_else(|| (1..=count as i64).collect())
        {
            brushes.reserve(trajectory.bytes())?;
            let object = brushes.get_mut(id)?;
            let next = object.positions.len() + 1;
            let index = usize::try_from(number - 1).ok().filter(|&index| index < next);
            let index =
                index.ok_or_else(|| vertices.expected(format!("positions from 1 to {next}")))?;
            if moves && index == object.positions.len() {
                object.positions.push(Vec2::ZERO);
            }
            if channel == Channel::Shift {
                trajectory.start = object.positions[index];
            }
            object.trajectories.0.insert((channel, index), trajectory.clone());
        }
    }
    Ok(())
}

fn start_on_images(
    world: &mut World,
    [frames, keys, period, law, ext, ids]: [Arg; 6],
) -> Result<()> {
    let channel = keys.pick(&OF_IMAGES).unwrap_or(Channel::Shift);
    for id in world.images.selected(ids)? {
        let track = track(world, channel.spelling().1, keys, [frames, period, law, ext])?;
        let images = &mut world.images;
        let position = images.object(id)?.position;
        let trajectory = Trajectory {
            track,
            start: if channel == Channel::Shift { position } else { Vec2::ZERO },
        };
        images.reserve(trajectory.bytes())?;
        images.object_mut(id)?.trajectories.0.insert((channel, 0), trajectory);
    }
    Ok(())
}

fn words(channels: &[Channel], suffix: &str) -> String {
    let words = channels.iter().map(|channel| format!("{}{suffix}", channel.spelling().0));
    words.collect::<Vec<_>>().join("|")
}

pub(crate) fn install(registry: &mut Registry) {
    registry.hook(Phase::Trajectories, step);
    registry
        .form(format!(
            "traj(frames,most) {} {TIMING} [vertex(s)] brush(id?)",
            words(&OF_BRUSHES, "(keys)")
        ))
        .summary(
            "Under `yes traj`, runs a property of a brush through `keys` in the frame loop, with \
             the timing of a volume's trajectory. `tran` takes x,y,z and shifts the brush's \
             positions, or those of `vertex`, from where they are now; `poi` and `radius` take \
             pairs. Only a freed brush paints at its positions.",
        )
        .example(
            "brush(1); traj(3)radius(2,2, 6,10)brush(1); yes traj; interaction time(2); $radius \
             brush(1);",
            "4 6",
        )
        .run(start_on_brushes);
    registry
        .form(format!("traj(frames,most) {} {TIMING} image(id?)", words(&OF_IMAGES, "(keys)")))
        .summary(
            "The same for where an image is shown, for its current bitmap, and for its `validate`.",
        )
        .example(
            "image(1)dim(2); traj(3)poi(0,0, 8,2)image(1); yes traj; interaction time(2); $poi \
             image(1);",
            "4 1",
        )
        .run(start_on_images);
    registry
        .form(format!("traj {} brush(id?)", words(&OF_BRUSHES, "")))
        .summary(
            "A row for each frame of a brush's trajectory: its time from 0 to 1, then its value.",
        )
        .example("brush(1); traj(3)dist(2,8)brush(1); $traj dist brush(1);", "0 2 0.5 5 1 8")
        .run(|world, [channel, ids]| {
            let (brushes, mut all) = (&mut world.brushes, Vec::new());
            for object in brushes.selected(ids)?.into_iter().filter_map(|id| brushes.get(id)) {
                object.trajectories.sample(
                    channel.pick(&OF_BRUSHES).unwrap_or(Channel::Shift),
                    true,
                    &mut all,
                )?;
            }
            Ok(all)
        });
    registry
        .form(format!("traj {} image(id?)", words(&OF_IMAGES, "")))
        .summary("The value of an image's trajectory at each of its frames.")
        .example("image(1)dim(1,1,5); traj(3)bitmap(0,4)image(1); $traj bitmap image(1);", "0 2 4")
        .run(|world, [channel, ids]| {
            let (images, mut all) = (&mut world.images, Vec::new());
            for object in images.selected(ids)?.iter().filter_map(|id| images.objects.get(id)) {
                object.trajectories.sample(
                    channel.pick(&OF_IMAGES).unwrap_or(Channel::Shift),
                    false,
                    &mut all,
                )?;
            }
            Ok(all)
        });
    registry
        .form("rem|ini traj brush(id?)|image(id?)")
        .summary("Removes (`rem`) or rewinds (`ini`) the trajectories of brushes or of images.")
        .example(
            "brush(1); traj(3)dist(2,8)brush(1); rem traj brush(1); $dim(traj dist brush(1));",
            "0",
        )
        .run(|world, [action, ids]| {
            let change = |own: &mut Trajectories| match action.choice() {
                Some(0) => own.0.clear(),
                _ => own.0.values_mut().for_each(|trajectory| trajectory.track.played = 0),
            };
            if ids.choice() == Some(0) {
                let brushes = &mut world.brushes;
                return brushes.selected(ids)?.into_iter().try_for_each(|id| {
                    brushes.get_mut(id).map(|own| change(&mut own.trajectories))
                });
            }
            change_each(world, ids, |images, id| {
                images.object_mut(id).map(|own| change(&mut own.trajectories))
            })
        });
}

//! Trajectories on brushes and images.

use std::collections::BTreeMap;

use glam::{Vec2, Vec3};
use pappus_scene::Track;
use pappus_world::arguments::track;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use crate::saved::ensure;
use crate::store::{ImageObject, Validation, change_each};
use crate::{BrushObject, Brushes, Images};

const TIMING: &str = "[period(mode)] [law(pace)] [ext(e,c,f)]";

/// What a trajectory drives.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Channel {
    Shift,
    Position,
    Radius,
    Colour,
    Transparency,
    Spacing,
    Bitmap,
    Validation,
}

const OF_BRUSHES: [Channel; 6] = {
    use Channel::*;
    [Shift, Position, Radius, Colour, Transparency, Spacing]
};

const OF_IMAGES: [Channel; 4] =
    [Channel::Shift, Channel::Position, Channel::Bitmap, Channel::Validation];

impl Channel {
    /// Its word, and the numbers in one of its keys.
    fn spelling(self) -> (&'static str, usize) {
        match self {
            Self::Shift => ("tran", 3),
            Self::Position => ("poi", 2),
            Self::Radius => ("radius", 2),
            Self::Colour => ("col", 3),
            Self::Transparency => ("transp", 1),
            Self::Spacing => ("dist", 1),
            Self::Bitmap => ("bitmap", 1),
            Self::Validation => ("validate", 1),
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
struct Trajectory {
    track: Track,
    /// What a shift is added to.
    start: Vec2,
}

/// A channel, and which of a brush's positions it moves.
type Key = (Channel, usize);

/// The trajectories of one brush or image, which end with it.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Trajectories(BTreeMap<Key, Trajectory>);

impl Trajectory {
    fn bytes(&self) -> u64 {
        (size_of::<Self>() + size_of_val(&self.track.keys[..]) + size_of_val(&self.track.pace[..]))
            as u64
    }
}

impl Trajectories {
    pub fn bytes(&self) -> u64 {
        self.0.values().map(Trajectory::bytes).sum()
    }

    /// Checks ones that were read from a file.
    pub fn check(&self) -> Result<()> {
        self.0.iter().try_for_each(|((channel, _), Trajectory { track, .. })| {
            track.check()?;
            ensure(track.width == channel.spelling().1, "a trajectory")
        })
    }

    /// The values of this frame, for each trajectory that has not ended.
    fn advance(&mut self) -> Vec<(Key, Vec3)> {
        let playing = self.0.iter_mut().filter_map(|(&key, Trajectory { track, start })| {
            let mut value = [0.0; 3];
            value
                .iter_mut()
                .zip(track.sample(track.next_frame()?))
                .for_each(|(cell, own)| *cell = own as f32);
            track.played += 1;
            Some((key, (Vec3::from(value) + start.extend(0.0)).clamp(Vec3::MIN, Vec3::MAX)))
        });
        playing.collect()
    }

    /// Every frame's value on one channel, after its time from 0 to 1 if `is_timed`.
    fn sample(&self, channel: Channel, is_timed: bool, all: &mut Vec<f64>) -> Result<()> {
        for (_, Trajectory { track, .. }) in self.0.range((channel, 0)..=(channel, usize::MAX)) {
            let cells = (track.frames as usize).saturating_mul(track.width + 1);
            Value::check_length(cells.saturating_add(all.len()))?;
            for frame in 0..track.frames {
                all.extend(is_timed.then(|| frame as f64 / (track.frames - 1).max(1) as f64));
                all.extend(track.sample(frame));
            }
        }
        Ok(())
    }
}

fn drive_brush(object: &mut BrushObject) {
    for ((channel, index), value) in object.trajectories.advance() {
        match channel {
            Channel::Shift | Channel::Position => {
                if let Some(position) = object.positions.get_mut(index) {
                    *position = value.truncate();
                }
            }
            Channel::Radius => object.brush.radius = value.truncate().max(Vec2::ZERO),
            Channel::Colour => object.brush.colours = [value; 2],
            Channel::Transparency => object.brush.transparency = [value.x; 2],
            Channel::Spacing => object.spacing = value.x,
            Channel::Bitmap | Channel::Validation => {}
        }
    }
}

fn drive_image(images: &mut Images, id: Id) -> Result<()> {
    for ((channel, _), value) in images.object_mut(id)?.trajectories.advance() {
        match channel {
            Channel::Shift | Channel::Position => {
                images.object_mut(id)?.position = value.truncate()
            }
            Channel::Bitmap => {
                let count = images.bitmaps(id)?.len() as i64;
                images.object_mut(id)?.current =
                    (value.x.round() as i64).rem_euclid(count) as usize;
            }
            Channel::Validation => {
                images.object_mut(id)?.validation = Validation::from_code(value.x.round() as i64);
            }
            Channel::Radius | Channel::Colour | Channel::Transparency | Channel::Spacing => {}
        }
    }
    Ok(())
}

fn step(world: &mut World) -> Result<()> {
    if !world.flags.has(Flag::Trajectory) {
        return Ok(());
    }
    if let Some(brushes) = world.parts.existing::<Brushes>() {
        brushes.objects.values_mut().for_each(drive_brush);
    }
    let Some(images) = world.parts.existing::<Images>() else { return Ok(()) };
    let moves = |(&id, own): (&Id, &ImageObject)| (!own.trajectories.0.is_empty()).then_some(id);
    let moving: Vec<_> = images.objects.iter().filter_map(moves).collect();
    moving.into_iter().try_for_each(|id| drive_image(images, id))
}

fn start_on_brushes(world: &mut World, arguments: [Arg; 7]) -> Result<()> {
    let [frames, keys, period, law, ext, vertices, ids] = arguments;
    let channel = keys.pick(&OF_BRUSHES).unwrap_or(Channel::Shift);
    let moves = matches!(channel, Channel::Shift | Channel::Position);
    if vertices.is_present() && !moves {
        return Err(vertices.error("`vertex` goes only with a trajectory of `tran` or `poi`"));
    }
    for id in world.part::<Brushes>().selected(ids)? {
        let track = track(world, channel.spelling().1, keys, [frames, period, law, ext])?;
        let (brushes, mut trajectory) =
            (world.part::<Brushes>(), Trajectory { track, start: Vec2::ZERO });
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
    for id in world.part::<Images>().selected(ids)? {
        let track = track(world, channel.spelling().1, keys, [frames, period, law, ext])?;
        let images = world.part::<Images>();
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
            let (brushes, mut all) = (world.part::<Brushes>(), Vec::new());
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
            let (images, mut all) = (world.part::<Images>(), Vec::new());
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
                let brushes = world.part::<Brushes>();
                return brushes.selected(ids)?.into_iter().try_for_each(|id| {
                    brushes.get_mut(id).map(|own| change(&mut own.trajectories))
                });
            }
            change_each(world, ids, |images, id| {
                images.object_mut(id).map(|own| change(&mut own.trajectories))
            })
        });
}

//! Trajectories: properties that follow keys from frame to frame.

mod channels;
mod follow;
mod laws;
mod section;
mod store;

use channels::{Channel, Kind};
use glam::{DVec3, Vec3};
use pappus_scene::{Level, MAX_TRACK_NUMBERS};
use pappus_world::arguments::track;
use pappus_world::prelude::*;
use store::{Global, Trajectories, Trajectory, step};

use crate::select::{self, Selection};

const TIMING: &str = "[period(mode)] [law(pace)] [ext(e,c,f)]";

pub(crate) fn install(registry: &mut Registry) {
    registry.hook(Phase::Trajectories, |world| step(world, world.flags.has(Flag::Trajectory)));
    registry.hook(Phase::Reset, |world| {
        world.parts.reset::<Trajectories>();
        Ok(())
    });
    for kind in Kind::ALL {
        declare(registry, kind);
    }
    registry
        .form(format!("traj(frames,most) var(name) poi(keys) [dim(width=1)] {TIMING}"))
        .summary("The same for a global variable, whose keys have `width` numbers each.")
        .example("x=0; traj(5)var(\"x\")poi(0,8); exec traj; exec traj; $x;", "2")
        .run(|world, [frames, name, keys, width, period, law, ext]| {
            let width = width.count("numbers in a key", MAX_TRACK_NUMBERS)?.max(1);
            let (name, track) =
                (name.text()?, track(world, width, keys, [frames, period, law, ext])?);
            world.machine.variable(&name)?;
            world.parts.get::<Trajectories>().set_global(
                &world.scene,
                Global::Variable(name),
                track,
            )
        });
    registry
        .form(format!("traj(frames,most) back(keys) {TIMING}"))
        .summary("The same for the colour of the background.")
        .example("traj(3)back(0,0,0, 1,0,1); exec traj; exec traj; $back;", ".5 0 .5")
        .run(|world, [frames, keys, period, law, ext]| {
            let track = track(world, 3, keys, [frames, period, law, ext])?;
            world.parts.get::<Trajectories>().set_global(&world.scene, Global::Background, track)
        });
    registry
        .form("exec traj")
        .summary("Plays one frame of every trajectory, as the loop does under `yes traj`.")
        .example("cube(1); traj(3)hom(1,2)vol(1); exec traj; exec traj; $hom matrix vol(1);", "1.5")
        .run(|world, []| step(world, true));
    registry
        .form("rem|ini traj [vol(id?)|light(id?)|view(id?)|fog(id?)]")
        .summary("Removes (`rem`) or rewinds (`ini`) all trajectories, or those of some objects.")
        .example("cube(1); traj(3)hom(1,2)vol(1); rem traj vol(1); $dim(traj hom vol(1));", "0")
        .run(|world, [action, id]| {
            let (kind, ids) = (id.pick(&Kind::ALL), id.optional(select::listed)?);
            let rewinds = action.choice() == Some(1);
            world.part::<Trajectories>().retain(kind, ids.as_deref(), |track| {
                track.played = 0;
                rewinds
            });
            Ok(())
        });
    registry.section::<section::OfWorld>();
    registry.volume_section::<section::OfVolume>();
    laws::install(registry);
    follow::install(registry);
}

fn declare(registry: &mut Registry, kind: Kind) {
    let channels = kind.channels();
    let words = |suffix: &str| {
        channels.iter().map(|c| format!("{}{suffix}", c.word)).collect::<Vec<_>>().join("|")
    };
    let (word, is_volume) = (kind.word(), kind == Kind::Volume);
    let (make, first) = if is_volume { ("cube", "tran") } else { (word, channels[0].word) };
    let setup = format!("{make}(1); traj(3){first}(0,0,0, 2,4,6){word}(1);");
    let options =
        if is_volume { "[vertex(s?)] [axis(x,y,z)] [poi(pivot)] [abs] [matrix] " } else { "" };
    let summary = match is_volume {
        true => "Under `yes traj`, runs a property through `keys` in `frames` frames (or a random \
             number up to `most`), both ends included. Transformations set the matrix, with or \
             without that word, and take its `axis` and pivot; with `abs`, `tran` places the \
             centre of gravity. With `vertex`, it is those vertices that move or change. `period` \
             is 0 to stop at the end, 1 to loop, -1 to go back and forth. `law` sets the pace: a \
             name, the id of a stored law, or points x,y,0. `ext` smooths the keys."
            .into(),
        false => format!("The same for a {word}."),
    };
    registry
        .form(format!("traj(frames,most) {} {TIMING} {options}{word}(id?)", words("(keys)")))
        .summary(summary)
        .example(
            format!(
                "{setup} exec traj; exec traj; ${first} {}{word}(1);",
                if is_volume { "matrix " } else { "" }
            ),
            "1 2 3",
        )
        .run_list(move |world, args| start(world, kind, args));
    registry
        .form(format!("traj {} {word}(id?)", words("")))
        .summary("The value of a trajectory at each of its frames.")
        .example(format!("{setup} $traj {first} {word}(1);"), "0 0 0 1 2 3 2 4 6")
        .run(move |world, [channel, id]| {
            let mut samples = Vec::new();
            visit(world, kind, channel, id, |Trajectory { track, .. }| {
                Value::check_length(
                    (track.frames as usize)
                        .saturating_mul(track.width)
                        .saturating_add(samples.len()),
                )?;
                samples.extend((0..track.frames).flat_map(|frame| track.sample(frame)));
                Ok(())
            })?;
            Ok(samples)
        });
    registry
        .form(format!("audio(gain?) traj {} {word}(id?)", words("")))
        .summary(
            "Reads or sets a gain. While the microphone is open, the trajectory's values are \
             multiplied by it and by `audio max`.",
        )
        .example(
            format!("{setup} audio(.5)traj {first} {word}(1); $audio traj {first} {word}(1);"),
            ".5",
        )
        .run(move |world, [gain, channel, id]| {
            let (gain, mut gains, mut found) = (gain.optional(Arg::number)?, Vec::new(), false);
            visit(world, kind, channel, id, |trajectory| {
                found = true;
                gains.extend(trajectory.gain.filter(|_| gain.is_none()));
                trajectory.gain = gain.or(trajectory.gain);
                Ok(())
            })?;
            if gain.is_some() && !found {
                Err(channel.error("there is no such trajectory"))
            } else {
                Ok(gains)
            }
        });
}

/// Runs `visit` on one channel's trajectories.
fn visit(
    world: &mut World,
    kind: Kind,
    channel: Arg,
    id: Arg,
    mut visit: impl FnMut(&mut Trajectory) -> Result<()>,
) -> Result<()> {
    for id in kind.ids(&world.scene, id)? {
        let serial = kind.serial(&world.scene, id);
        let own = world.part::<Trajectories>().of(kind, id);
        own.filter(|(key, trajectory)| {
            Some(key.2) == channel.choice() && Some(trajectory.serial) == serial
        })
        .try_for_each(|(_, trajectory)| visit(trajectory))?;
    }
    Ok(())
}

fn start(world: &mut World, kind: Kind, args: &[Arg]) -> Result<()> {
    let &[frames, keys, period, law, ext, ref options @ .., ids] = args else {
        unreachable!("the pattern has these positions");
    };
    let index = keys.choice().unwrap_or(0);
    let channel = kind.channels()[index];
    for id in kind.ids(&world.scene, ids)? {
        let serial = kind
            .serial(&world.scene, id)
            .ok_or_else(|| ids.error(format!("there is no {} {id}", kind.noun())))?;
        let track = track(world, channel.width, keys, [frames, period, law, ext])?;
        let mut trajectory =
            Trajectory { serial, track, vertices: None, origin: DVec3::ZERO, gain: None };
        if let Ok(options) = options.try_into() {
            apply_options(world.scene.volume_mut(id)?, channel, &mut trajectory, options)?;
        }
        world.parts.get::<Trajectories>().set(&world.scene, (kind, id, index), trajectory)?;
    }
    Ok(())
}

fn apply_options(
    volume: &mut pappus_scene::Volume,
    channel: Channel,
    trajectory: &mut Trajectory,
    options: [Arg; 5],
) -> Result<()> {
    let [vertices, axis, pivot, absolute, _] = options;
    let (shifts, by_vertex) = (channel.word == "tran", vertices.is_present());
    let moves = channel.is_motion() && !by_vertex;
    let fits = [
        channel.has_vertices(),
        moves && channel.word == "rota",
        moves && !shifts,
        shifts,
        moves || channel.word == "quat",
    ];
    if let Some((option, _)) =
        options.iter().zip(fits).find(|(option, fits)| option.is_present() && !fits)
    {
        return Err(option
            .error(format!("this option does not go with a trajectory of `{}`", channel.word)));
    }
    if by_vertex {
        let chosen = Selection::of(vertices, volume, Level::Vertex)?;
        let start = |vertex: usize| {
            if absolute.is_present() { Vec3::ZERO } else { volume.points()[vertex] }
        };
        trajectory.vertices = Some(chosen.iter().map(|vertex| (vertex, start(vertex))).collect());
    } else if absolute.is_present() {
        trajectory.origin = volume.centre();
    }
    volume.pose.axis = axis.optional(select::direction)?.unwrap_or(volume.pose.axis);
    volume.pose.pivot = pivot.optional(select::vector)?.unwrap_or(volume.pose.pivot);
    Ok(())
}

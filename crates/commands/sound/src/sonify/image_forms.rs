//! The forms of `audio win` and `audio image`.

use pappus_sound::sonify::Line;
use pappus_world::prelude::*;

use super::images::{Kind, MAX_WINDOWS, Motion, Panes, Scores, record, score};
use super::light::Window;
use super::track::{Follower, Order, Track};
use crate::arguments::{Blame, positive, some_numbers};

/// Semitones of the pentatonic scale on which windows take their pitches, so that any chord is
/// sweet.
const SCALE: [f64; 5] = [0.0, 2.0, 4.0, 7.0, 9.0];
/// That scale starts an octave under 440 Hz, and starts again after this many.
const OCTAVES: usize = 4;

fn scored(world: &mut World, ids: Arg) -> Result<Vec<Id>> {
    let scores = &world.part::<Scores>().0;
    let chosen = ids.optional(Arg::integers)?.unwrap_or_else(|| scores.keys().copied().collect());
    match chosen.iter().find(|id| !scores.contains_key(id)) {
        None => Ok(chosen),
        Some(id) => Err(ids
            .error(format!("image {id} has no audio property"))
            .hint("`audio win(2)image(id)dim(frames)` gives it one")),
    }
}

fn kind(network: Arg, order: Arg) -> Result<Kind> {
    Ok(network.optional(Arg::integer)?.map_or(Kind::Light(Order::of(order)), Kind::Network))
}

fn windows(world: &mut World, win: Arg, network: Arg) -> Result<Vec<Window>> {
    let side = match (win.given().map(some_numbers).transpose()?, network.optional(Arg::integer)?) {
        (Some(&[side]), _) => side,
        (Some(corners), _) => {
            let (windows, []) = corners.as_chunks() else {
                return Err(win.expected("four numbers for each window"));
            };
            win.bounded(windows.len() as f64, "windows", MAX_WINDOWS)?;
            return Ok(windows.to_vec());
        }
        (None, Some(id)) => match world.networks.inputs(id)? {
            inputs if inputs.isqrt().pow(2) == inputs => inputs.isqrt() as f64,
            inputs => {
                return Err(network.error(format!(
                    "its {inputs} inputs do not make a square: give `win` their windows"
                )));
            }
        },
        (None, None) => 1.0,
    };
    if side < 1.0 {
        return Err(win.expected("one window or more a side"));
    }
    let side = win.bounded(side.floor() * side.floor(), "windows", MAX_WINDOWS)?.isqrt();
    let corners =
        |i: usize| [i % side, i / side, i % side + 1, i / side + 1].map(|n| n as f64 / side as f64);
    Ok((0..side * side).map(corners).collect())
}

fn track<'w>(
    world: &'w mut World,
    [win, id, order, network]: [Arg; 4],
) -> Result<Option<&'w mut Track>> {
    let (id, place, kind) = (id.integer()?, win.integer()?, kind(network, order)?);
    record(world, id, false)?;
    let panes = world.part::<Scores>().0.get_mut(&id).and_then(|score| score.panes.get_mut(&kind));
    Ok(panes
        .and_then(|panes| panes.tracks.get_mut(usize::try_from(place - 1).ok()?))
        .map(|(track, _)| track))
}

const GREY: &str = "image(1)dim(4,4); audio win(2)image(1)dim(25);";

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("audio win(windows?) image(id) [dim(frames=250)] [speed|acc] [network(n)]")
        .summary(
            "Gives an image one track for each window: x1,y1,x2,y2 from 0 to 1, or a single \
             number for a grid of that many a side, from the lower left. Each frame in which the \
             image changes adds the windows' mean luminance, or its `speed` or `acc`. With \
             `network`, the luminances are its inputs and the tracks are its outputs. Each track \
             is heard as the loudness of one note of a pentatonic scale from 220 Hz.",
        )
        .example(format!("{GREY} $audio(1)win(4)image(1);"), "0")
        .run(|world, [win, id, dim, order, network]| {
            let windows = windows(world, win, network)?;
            let blank = Track::new(Order::of(order), dim)?;
            let tracks = vec![(blank.clone(), Follower::default()); windows.len()];
            score(world, id)?
                .panes
                .insert(kind(network, order)?, Panes { windows, tracks, blank, frame: 0 });
            Ok(())
        });
    registry
        .form("audio(frames) win(window) image(id) [speed|acc] [network(n)]")
        .summary("Entries of one window's track, both from 1, as for `audio vol`.")
        .example(format!("{GREY} audio(3)win(2)image(1)=1; $audio(2,3)win(2)image(1);"), "0 1")
        .run(|world, [frames, win, id, order, network]| {
            track(world, [win, id, order, network])?.map(|track| track.read(frames)).transpose()
        })
        .set(|world, [frames, win, id, order, network], values| {
            let found = track(world, [win, id, order, network])?;
            found
                .ok_or_else(|| win.error("the image has no such audio window"))?
                .write(frames, values)
        });
    registry
        .form("NP audio win image(id) [speed|acc] [network(n)]")
        .summary("How many windows of an image have a track.")
        .example(format!("{GREY} $NP audio win image(1);"), "4")
        .run(|world, [id, order, network]| {
            let (score, kind) =
                (world.part::<Scores>().0.get(&id.integer()?), kind(network, order)?);
            Ok(score.and_then(|score| score.panes.get(&kind)).map(|panes| panes.windows.len()))
        });
    install_motions(registry);
    registry
        .form("coe audio image(id)")
        .summary("What multiplies the frequencies of an image's sound; 1 at start.")
        .example(format!("{GREY} coe audio image(1)=2; $coe audio image(1);"), "2")
        .run(|world, [id]| {
            Ok(world
                .part::<Scores>()
                .0
                .get(&id.integer()?)
                .map(|score| score.transpose.unwrap_or(1.0)))
        })
        .set(|world, [id], coe| {
            score(world, id)?.transpose = Some(positive(coe)?);
            Ok(())
        });
    registry
        .form("exec audio image(ids?)")
        .summary("Records the next entry of each track of some images, changed or not.")
        .example(format!("{GREY} exec audio image(1); $audio(1)win(1)image(1);"), "0")
        .run(|world, [ids]| {
            scored(world, ids)?.into_iter().try_for_each(|id| record(world, id, true))
        });
    registry
        .form("write audio image(ids?) [name(name)] [speed]")
        .summary(
            "Writes the tracks of images as one WAV file, `tmp.wav` by default. With `speed`, a \
             window sounds only while it changes.",
        )
        .example(
            format!("{GREY} write audio image(1)name(\"a\"); audio(1)read(\"a\"); $time audio(1);"),
            "1",
        )
        .run(write);
}

/// What `rota`, `tran` and `transf` stand for.
const MOTIONS: [&[Motion]; 3] =
    [&[Motion::Rotation], &[Motion::Translation], &[Motion::Rotation, Motion::Translation]];

fn motion_track<'w>(world: &'w mut World, id: Arg, motion: Arg) -> Result<Option<&'w mut Track>> {
    let found = world.part::<Scores>().0.get_mut(&id.integer()?).zip(motion.pick(&MOTIONS));
    Ok(found.and_then(|(score, motion)| score.motions.get_mut(&motion[0])).map(|(track, _)| track))
}

fn install_motions(registry: &mut Registry) {
    registry
        .form("audio image(id) rota|tran|transf... dim(frames,size=1)")
        .summary(
            "Gives an image tracks as `audio vol` does, which `exec audio image` fills. `tran` \
             follows the centre of its light, in pixels from its middle; `rota` follows the angle \
             of the light's long axis; `transf` is both.",
        )
        .example("image(1)dim(4,4); audio image(1)tran dim(2); $audio image(1)tran;", "0 0")
        .run(|world, [id, motions, dim]| {
            let (blank, score) = (Track::new(Order::Value, dim)?, score(world, id)?);
            for &motion in motions.each().filter_map(|word| word.pick(&MOTIONS)).flatten() {
                score.motions.insert(motion, (blank.clone(), Follower::default()));
            }
            score.frame = 0;
            Ok(())
        });
    registry
        .form("audio(frames?) image(id) rota|tran")
        .summary("Entries of such a track, from 1; all of them by default.")
        .example("image(1)dim(4,4); audio image(1)rota dim(2); $audio(1)image(1)rota;", "0")
        .run(|world, [frames, id, motion]| {
            motion_track(world, id, motion)?.map(|track| track.read(frames)).transpose()
        });
    registry
        .form("coe rota|tran image(id)")
        .summary(
            "What multiplies the frequencies of such a track, on top of `coe audio image`; 1 at \
             start.",
        )
        .example(
            "image(1)dim(4,4); audio image(1)rota dim(2); coe rota image(1)=2; $coe rota image(1);",
            "2",
        )
        .run(
            |world, [motion, id]| Ok(motion_track(world, id, motion)?.map(|track| track.transpose)),
        )
        .set(|world, [motion, id], coe| {
            let missing = || id.error("this image has no such audio property");
            motion_track(world, id, motion)?.ok_or_else(missing)?.transpose = positive(coe)?;
            Ok(())
        });
}

fn write(world: &mut World, [ids, name, speed]: [Arg; 3]) -> Result<()> {
    let order = if speed.is_present() { Order::Speed } else { Order::Value };
    let mut parts = Vec::new();
    let rate = world.clock.rate;
    for id in scored(world, ids)? {
        record(world, id, false)?;
        let Some(score) = world.part::<Scores>().0.get(&id) else { continue };
        let line = |part, own: f64| Line {
            part,
            transpose: own * score.transpose.unwrap_or(1.0),
            gain: 1.0,
        };
        parts.extend(
            score.motions.values().map(|(track, _)| line(track.as_motion(), track.transpose)),
        );
        for panes in score.panes.values() {
            let seconds = panes.blank.length() as f64 / rate;
            pappus_sound::synth::check_work(seconds, parts.len() + panes.tracks.len())
                .blame(ids)?;
            for (i, (track, _)) in panes.tracks.iter().enumerate() {
                let octaves = (i / SCALE.len() % OCTAVES) as f64 + SCALE[i % SCALE.len()] / 12.0;
                parts.push(line(track.as_loudness(order), libm::exp2(octaves - 1.0)));
            }
        }
    }
    if parts.is_empty() {
        return Err(Error::new("no image has an audio track"));
    }
    super::write(world, &parts, name)
}

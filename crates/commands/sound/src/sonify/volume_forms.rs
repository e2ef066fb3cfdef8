//! The forms of `audio vol`.

use pappus_world::prelude::*;

use super::track::{Follower, MAX_FRAMES, Order, Track};
use super::volumes::{MAX_NOTE_SIZE, Notes, Performer, Score, Source, advance, scored};
use crate::arguments::{Blame, positive, some_numbers};

fn find<'w>(world: &'w World, id: Arg) -> Result<Option<&'w Score>> {
    Ok(world.scene.volumes.get(&id.integer()?).and_then(|volume| volume.attached()))
}

fn find_track<'w>(world: &'w World, id: Arg, source: Arg, order: Arg) -> Result<Option<&'w Track>> {
    let key = (Source::of(source), Order::of(order));
    Ok(find(world, id)?.and_then(|score| score.tracks.get(&key)).map(|(track, _)| track))
}

/// Changes the score of each volume, making it if need be.
fn edit(
    world: &mut World,
    ids: Arg,
    mut change: impl FnMut(&mut Score) -> Result<()>,
) -> Result<()> {
    ids.integers()?
        .into_iter()
        .try_for_each(|id| change(world.scene.volume_mut(id).blame(ids)?.attach()))
}

fn edit_track(
    world: &mut World,
    [ids, source, order]: [Arg; 3],
    change: impl Fn(&mut Track) -> Result<()>,
) -> Result<()> {
    scored(world, ids)?;
    edit(world, ids, |score| match score.tracks.get_mut(&(Source::of(source), Order::of(order))) {
        Some((track, _)) => change(track),
        None => Err(ids
            .error("this volume has no such audio property")
            .hint("make it first, with `dim(frames)`")),
    })
}

pub(super) fn install(registry: &mut Registry) {
    let measured = Source::MEASURED;
    registry
        .form(format!(
            "audio vol(ids) dim(frames,size=1) [{measured}]... [speed|acc]... [time] [func(f)] \
             [coe(c)] [smooth(n)]"
        ))
        .summary(
            "Gives volumes tracks of `frames` entries, which `exec audio vol` fills and `write \
             audio vol` turns into sound. `rota` or `rot` follows the angle of the matrix, `tran` \
             the distance of the centre from the origin, and `speed` and `acc` their changes. The \
             pitch spans 220 to 880 Hz times `coe`, and stillness is silent. With a `size` of 3, \
             an entry is value, speed and acceleration, heard as pitch, loudness and phase. With \
             `time` or no motion word, the program writes the track, as the loudness of 440 Hz \
             times `coe`; with `func`, that function does, at each `exec audio vol`.",
        )
        .example("cube(1); audio rota vol(1)dim(3); $audio rota vol(1);", "0 0 0")
        .run(create);
    let read = |world: &mut World, [frames, id, source, order]: [Arg; 4]| {
        find_track(world, id, source, order)?.map(|track| track.read(frames)).transpose()
    };
    registry
        .form(format!("audio(frames?) vol(id) [{measured}|func] [speed|acc]"))
        .also(format!("audio time(frames) vol(id) [{measured}|func] [speed|acc]"))
        .summary(
            "Entries of a track, from 1; all of them by default. Assigning to several frames also \
             fills those in between, along straight lines. What is assigned is never recorded \
             over.",
        )
        .example(
            "cube(1); audio vol(1)dim(4); audio time(1,3)vol(1)=2,4; $audio vol(1);",
            "2 3 4 0",
        )
        .run(read)
        .set(|world, [frames, id, source, order], values| {
            edit_track(world, [id, source, order], |track| track.write(frames, values))
        });
    registry
        .form(format!("audio smooth vol(id) [{measured}|func] [speed|acc]"))
        .summary("The number of frames over which a track is averaged when it becomes sound.")
        .example(
            "cube(1); audio rota vol(1)dim(9); audio smooth rota vol(1)=4; $audio smooth rota \
             vol(1);",
            "4",
        )
        .run(|world, [id, source, order]| {
            Ok(find_track(world, id, source, order)?.map(|track| track.smoothing))
        })
        .set(|world, track, frames| {
            let frames = frames.count("frames", MAX_FRAMES)?;
            edit_track(world, track, |track| {
                track.smoothing = frames;
                Ok(())
            })
        });
    registry
        .form("coe audio vol(id)")
        .summary("What multiplies the frequencies of a volume's sound; 1 at start.")
        .example("cube(1); coe audio vol(1)=2; $coe audio vol(1);", "2")
        .run(|world, [id]| Ok(find(world, id)?.map(|score| score.transpose)))
        .set(|world, [ids], coe| {
            edit(world, ids, |score| positive(coe).map(|transpose| score.transpose = transpose))
        });
    registry
        .form(format!("coe {measured} [speed|acc] vol(id)"))
        .summary(
            "What multiplies the frequencies of one track, on top of `coe audio vol`; 1 at start.",
        )
        .example("cube(1); audio tran vol(1)dim(9); coe tran vol(1)=2; $coe tran vol(1);", "2")
        .run(|world, [source, order, id]| {
            Ok(find_track(world, id, source, order)?.map(|track| track.transpose))
        })
        .set(|world, [source, order, ids], coe| {
            edit_track(world, [ids, source, order], |track| {
                positive(coe).map(|transpose| track.transpose = transpose)
            })
        });
    registry
        .form("coe module vol(id)")
        .summary(
            "What multiplies the amplitude of a volume's sound, to balance it against others; 1 \
             at start.",
        )
        .example("cube(1); coe module vol(1)=.5; $coe module vol(1);", "0.500000")
        .run(|world, [id]| Ok(find(world, id)?.map(|score| score.gain)))
        .set(|world, [ids], coe| {
            edit(world, ids, |score| coe.number().map(|gain| score.gain = gain))
        });
    install_notes(registry);
    install_running(registry);
}

fn create(
    world: &mut World,
    [ids, dim, sources, orders, time, func, coe, smooth]: [Arg; 8],
) -> Result<()> {
    let mut sources: Vec<_> = sources.each().map(Source::of).collect();
    let mut orders: Vec<_> = orders.each().map(Order::of).collect();
    if sources.is_empty() && !orders.is_empty() {
        sources = vec![Source::Rotation, Source::Translation];
    }
    if orders.is_empty() {
        orders.push(Order::Value);
    }
    let mut keys: Vec<_> =
        sources.iter().flat_map(|&s| orders.iter().map(move |&o| (s, o))).collect();
    let function = func.optional(|name| world.callable(name))?;
    keys.extend(function.map(|_| (Source::Function, Order::Value)));
    if time.is_present() || keys.is_empty() {
        keys.push((Source::Plain, Order::Value));
    }
    let (transpose, smoothing) =
        (coe.optional(positive)?, smooth.optional(|n| n.count("frames", MAX_FRAMES))?);
    edit(world, ids, |score| {
        for &(source, order) in &keys {
            let mut track = Track::new(order, dim)?;
            track.smoothing = smoothing.unwrap_or(1);
            score.tracks.insert((source, order), (track, Follower::default()));
        }
        score.function = function.or(score.function);
        (score.transpose, score.frame) = (transpose.unwrap_or(score.transpose), 0);
        Ok(())
    })
}

fn install_notes(registry: &mut Registry) {
    registry
        .form("audio audio vol(ids) dim(frames,size=2)")
        .summary("Gives volumes room for one note of `size` numbers on each of `frames` frames.")
        .example("cube(1); audio audio vol(1)dim(25,3); $audio(1)audio vol(1);", "0 0 0")
        .run(|world, [ids, dim]| {
            let [frames, size] = dim.numbers()?;
            let frames = dim.bounded(frames, "frames", MAX_FRAMES)?;
            let size = dim.bounded(size, "numbers in a note", MAX_NOTE_SIZE)?;
            edit(world, ids, |score| {
                score.notes = Some(Notes { frames, size, given: Default::default() });
                Ok(())
            })
        });
    registry
        .form("audio(frame) audio vol(id)")
        .summary(
            "The note that starts on a frame: its frequency in Hz, then the amplitudes that it \
             goes through in one second.",
        )
        .example(
            "cube(1); audio audio vol(1)dim(25,3); audio(2)audio vol(1)=440,1; $audio(2)audio \
             vol(1);",
            "440 1 0",
        )
        .run(|world, [frame, id]| {
            let frame = frame.integer()? as usize;
            let notes = find(world, id)?.and_then(|score| score.notes.as_ref());
            let notes = notes.filter(|notes| (1..=notes.frames).contains(&frame));
            Ok(notes.map(|notes| {
                notes.given.get(&frame).cloned().unwrap_or_else(|| vec![0.0; notes.size])
            }))
        })
        .set(|world, [frame, ids], values| {
            let (place, mut note) = (frame.integer()? as usize, some_numbers(values)?.to_vec());
            edit(world, ids, |score| {
                let missing = || {
                    ids.error("this volume has no notes")
                        .hint("`audio audio vol(id)dim(frames,size)` makes room")
                };
                let notes = score.notes.as_mut().ok_or_else(missing)?;
                if !(1..=notes.frames).contains(&place) {
                    return Err(frame.expected(format!("a frame from 1 to {}", notes.frames)));
                }
                if note.len() > notes.size {
                    return Err(values.expected(format!("at most {} numbers", notes.size)));
                }
                note.resize(notes.size, 0.0);
                notes.given.insert(place, note.clone());
                Ok(())
            })
        });
}

fn install_running(registry: &mut Registry) {
    registry
        .form("exec audio [vol(ids?)]")
        .summary(
            "Records the next entry of each track, and calls the volume's sound function. It does \
             nothing once the tracks are full.",
        )
        .example("cube(1); audio rota vol(1)dim(9); exec audio vol; $time audio vol;", "1")
        .run(|world, [ids]| scored(world, ids)?.into_iter().try_for_each(|id| advance(world, id)));
    registry
        .form("time audio [vol(id?)]")
        .summary(
            "How many entries `exec audio vol` has recorded: for one volume, for the one whose \
             function is running, or else for the furthest. Assigning winds it to another frame.",
        )
        .example(
            "cube(1); audio rota vol(1)dim(9); time audio vol=4; exec audio vol; $time audio \
             vol(1);",
            "5",
        )
        .run(|world, [id]| {
            let chosen = id.optional(Arg::integer)?.or(world.part::<Performer>().0);
            let frame =
                |volume: &pappus_scene::Volume| volume.attached::<Score>().map(|score| score.frame);
            Ok(match chosen {
                Some(id) => world.scene.volumes.get(&id).and_then(frame),
                None => world.scene.volumes.values().filter_map(frame).max(),
            })
        })
        .set(|world, [ids], frame| {
            let frame = frame.count("frames", MAX_FRAMES)?;
            for id in scored(world, ids)? {
                world.scene.volume_mut(id)?.attach::<Score>().frame = frame;
            }
            Ok(())
        });
    registry
        .form("number vol displ")
        .summary("Inside a sound function, the id of its volume; `NIL` elsewhere.")
        .example(
            "f(){$number vol displ;} cube(7); audio func(\"f\")vol(7)dim(9); exec audio vol;",
            "7",
        )
        .run(|world, []| Ok(world.part::<Performer>().0));
    registry
        .form("write audio vol(ids?) [name(name)]")
        .summary(
            "Writes the tracks and notes of volumes as one WAV file, `tmp.wav` by default, in \
             step with the frames that they recorded.",
        )
        .example(
            "cube(1); audio rota vol(1)dim(50); write audio vol name(\"a\"); audio(1)read(\"a\"); \
             $time audio(1);",
            "2",
        )
        .run(|world, [ids, name]| {
            let volumes =
                scored(world, ids)?.into_iter().filter_map(|id| world.scene.volumes.get(&id));
            let scores: Vec<&Score> = volumes.filter_map(|volume| volume.attached()).collect();
            let frames = scores.iter().map(|score| score.length()).max().unwrap_or(0);
            if frames == 0 {
                return Err(Error::new("no volume has an audio property"));
            }
            let voices = scores.iter().map(|score| score.tracks.len() + 1).sum();
            pappus_sound::synth::check_work(frames as f64 / world.clock.rate, voices)?;
            super::write(
                world,
                &scores.into_iter().flat_map(Score::lines).collect::<Vec<_>>(),
                name,
            )
        });
}

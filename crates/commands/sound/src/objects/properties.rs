//! What can be asked of a sound.

use pappus_sound::Sound;
use pappus_world::prelude::*;

use super::{Objects, SoundObject, change, depth, find, numbered, store};

/// One answer for each of the sounds that exist.
fn each<T: Into<Value>>(world: &mut World, ids: Arg, ask: fn(&Sound) -> T) -> Result<Value> {
    let all = &world.part::<Objects>().all;
    Ok(ids
        .integers()?
        .iter()
        .filter_map(|id| all.get(id))
        .map(|object| ask(&object.sound).into())
        .collect::<Value>())
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("time audio(ids)")
        .summary("The length of a sound, in seconds.")
        .example("audio(1)time(2); $time audio(1);", "2")
        .run(|world, [ids]| each(world, ids, Sound::seconds));
    registry
        .form("var audio(id)")
        .summary(
            "The samples of a sound, from -1 to 1, with the channels of each instant side by \
             side. Assigning makes the sound if need be.",
        )
        .example("var audio(1)=0,1,-1; $var audio(1);", "0 1 -1")
        .run(|world, [id]| {
            let Some(SoundObject { sound, .. }) = find(world, id)? else { return Ok(None) };
            Value::check_length(sound.sample_count())?;
            Ok(Some(sound.interleaved().map(pappus_lang::widen).collect::<Vec<_>>()))
        })
        .set(|world, [id], samples| {
            let values = samples.list()?;
            match find(world, id)? {
                Some(_) => change(world, id, samples, |sound| sound.set_interleaved(values)),
                None => store(world, id, Sound::from_samples(values.iter().copied())),
            }
        });
    registry
        .form("dim audio(ids)")
        .summary("The number of samples in a sound, over all its channels.")
        .example("audio(1)time(1,2); $dim audio(1);", "88200")
        .run(|world, [ids]| each(world, ids, Sound::sample_count));
    registry
        .form("NP audio(ids)")
        .summary("The number of samples in one channel of a sound.")
        .example("audio(1)time(1,2); $NP audio(1);", "44100")
        .run(|world, [ids]| each(world, ids, Sound::len));
    registry
        .form("format audio(ids)")
        .summary(
            "A sound's samples a second and its number of channels. Assigning converts it, with \
             pitch and length unchanged.",
        )
        .example(
            "audio(1)time(1); format audio(1)=8000,2; $format audio(1), time audio(1);",
            "8000 2 1",
        )
        .run(|world, [ids]| {
            each(world, ids, |sound| [f64::from(sound.rate()), sound.channel_count() as f64])
        })
        .set(|world, [ids], format| {
            let [rate, channels] = format.numbers()?;
            let has_channels = format.list()?.len() > 1;
            change(world, ids, format, |sound| {
                let channels = if has_channels { channels as usize } else { sound.channel_count() };
                *sound = sound.converted(rate as u32, channels)?.into_owned();
                Ok(())
            })
        });
    registry
        .form("depth audio(ids)")
        .summary("The bits a sample with which a sound is written: 8, 16 or 24.")
        .example("audio(1)time(1); depth audio(1)=24; $depth audio(1);", "24")
        .run(|world, [ids]| each(world, ids, |sound| sound.depth as u8))
        .set(|world, [id], bits| {
            let depth = depth(bits, bits.number()?)?;
            change(world, id, bits, |sound| {
                sound.depth = depth;
                Ok(())
            })
        });
    registry
        .form("limit audio(ids)")
        .summary("The least and greatest samples of a sound.")
        .example("var audio(1)=0,1,-1; $limit audio(1);", "-1 1")
        .run(|world, [ids]| {
            each(world, ids, |sound| {
                let widen = |[low, high]: [f32; 2], [sample, _]: [f32; 2]| {
                    [low.min(sample), high.max(sample)]
                };
                sound.interleaved().map(|sample| [sample; 2]).reduce(widen)
            })
        });
    registry
        .form("edit audio(ids?)")
        .summary("Prints a line about each sound object.")
        .example("audio(1)time(2); edit audio;", "audio(1): 2 s, 44100 Hz, 1 channel, 16 bits")
        .run(|world, [ids]| {
            let chosen = ids.optional(Arg::integers)?;
            for id in
                chosen.unwrap_or_else(|| world.part::<Objects>().all.keys().copied().collect())
            {
                let sound = numbered(world, ids, id)?.sound.clone();
                let (seconds, rate, bits) =
                    (Value::from(sound.seconds()), sound.rate(), sound.depth as u8);
                let (count, plural) =
                    (sound.channel_count(), if sound.channel_count() > 1 { "s" } else { "" });
                world.say_line(format!(
                    "audio({id}): {seconds} s, {rate} Hz, {count} channel{plural}, {bits} bits"
                ))?;
            }
            Ok(())
        });
}

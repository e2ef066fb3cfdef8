//! Images that play sounds as they move.

use std::collections::BTreeMap;

use pappus_picture::{Image, Pixel};
use pappus_sound::{Cue, VoiceId};
use pappus_world::Section;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::light::brightness;
use crate::arguments::{at_least_one, ensure_valid};
use crate::play::{self, Player};

/// A mean change of luminance under this is a camera's noise.
const LEAST_SPEED: f64 = 0.02;
const MAX_TONE_FRAMES: usize = 250;

#[derive(Clone, Serialize, Deserialize)]
struct Chime {
    /// Buffer numbers, or one negated frequency.
    sounds: Vec<f64>,
    tone_frames: usize,
    #[serde(skip)]
    previous: Option<Image>,
    /// Frames until the tone that is ringing ends.
    busy: usize,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Chimes(BTreeMap<Id, Chime>);

fn are_sounds(numbers: &[f64]) -> bool {
    let is_buffer = |&number: &f64| f64::from(number as u32) == number;
    matches!(numbers, [f64::MIN..0.0]) || numbers.iter().all(is_buffer)
}

impl Section for Chimes {
    const NAME: &'static str = "chimes of images";

    fn capture(world: &mut World) -> Result<Self> {
        Ok(world.part::<Self>().clone())
    }

    fn restore(mut self, world: &mut World, keeps_others: bool) -> Result<()> {
        for (&id, chime) in &mut self.0 {
            let is_short =
                (1..=MAX_TONE_FRAMES).contains(&chime.tone_frames) && chime.busy <= MAX_TONE_FRAMES;
            ensure_valid(is_short && are_sounds(&chime.sounds), "the sound of an image")?;
            chime.previous = world.images.find(id)?;
        }
        let all = &mut world.part::<Self>().0;
        all.retain(|_, _| keeps_others);
        all.append(&mut self.0);
        Ok(())
    }
}

fn chime<'w>(world: &'w mut World, id: Arg) -> Result<&'w mut Chime> {
    let previous = Some(world.images.picture(id.integer()?)?);
    let blank = Chime { sounds: Vec::new(), tone_frames: 1, previous, busy: 0 };
    Ok(world.part::<Chimes>().0.entry(id.integer()?).or_insert(blank))
}

/// The mean change of luminance in each of `bands` upright bands, from the left.
fn speeds(before: &Image, after: &Image, bands: usize) -> Vec<f64> {
    let width = after.size().0;
    let mut sums = vec![(0.0, 0.0); bands];
    let change = |(a, b): (&Pixel, &Pixel)| (brightness(a) - brightness(b)).abs();
    for (i, change) in before.pixels().iter().zip(after.pixels()).map(change).enumerate() {
        let (sum, count) = &mut sums[i % width * bands / width];
        (*sum, *count) = (*sum + change, *count + 1.0);
    }
    sums.into_iter().map(|(sum, count): (f64, f64)| sum / count.max(1.0)).collect()
}

fn ring(world: &mut World, id: Id) -> Result<()> {
    let Some(picture) = world.images.find(id)? else {
        world.part::<Chimes>().0.remove(&id);
        return Ok(());
    };
    let (rate, is_on) = (world.clock.rate, world.flags.has(Flag::Dynamic));
    let Some(chime) = world.part::<Chimes>().0.get_mut(&id) else { return Ok(()) };
    let Some(before) = chime.previous.replace(picture.clone()) else { return Ok(()) };
    chime.busy = chime.busy.saturating_sub(1);
    let has_moved = before.revision() != picture.revision() && before.size() == picture.size();
    if !is_on || !has_moved || chime.sounds.is_empty() || chime.busy > 0 {
        return Ok(());
    }
    let speeds = speeds(&before, &picture, chime.sounds.len());
    let moving: Vec<_> =
        chime.sounds.iter().copied().zip(speeds).filter(|pair| pair.1 > LEAST_SPEED).collect();
    if let [(frequency @ ..0.0, speed)] = moving[..] {
        chime.busy = chime.tone_frames;
        let seconds = chime.tone_frames as f64 / rate;
        return play::ring_tone(world, -frequency * speed, seconds);
    }
    for (number, speed) in moving {
        let voice = VoiceId::Buffer(number as u32);
        if world.part::<Player>().mixer.playing(voice).is_none()
            && let Some(sound) = play::buffer_sound(world, number as u32)?
        {
            play::start(world, Cue { gain: speed.sqrt() as f32, ..Cue::new(voice, sound) })?;
        }
    }
    Ok(())
}

pub(super) fn install(registry: &mut Registry) {
    registry.hook(Phase::Reset, |world| {
        world.parts.reset::<Chimes>();
        Ok(())
    });
    registry.section::<Chimes>();
    registry.hook(Phase::AfterVolumes, |world| {
        let ids: Vec<Id> = world.part::<Chimes>().0.keys().copied().collect();
        ids.into_iter().try_for_each(|id| {
            let result = ring(world, id);
            world.attempt(result)
        })
    });
    registry
        .form("audio image(id)")
        .summary(
            "What an image plays when it moves, under `yes dynamic`. Buffer numbers share the \
             image out in upright bands, from the left, and each plays when its band changes, \
             louder for a larger change. One negative number -f rings f Hz times the mean change \
             of luminance.",
        )
        .example("image(1)dim(4,4); audio image(1)=-440; $audio image(1);", "-440")
        .run(|world, [id]| {
            Ok(world.part::<Chimes>().0.get(&id.integer()?).map(|chime| chime.sounds.clone()))
        })
        .set(|world, [id], sounds| {
            let numbers = sounds.list()?;
            if !are_sounds(numbers) {
                return Err(sounds.expected("buffer numbers, or one negative frequency"));
            }
            chime(world, id)?.sounds = numbers.to_vec();
            Ok(())
        });
    registry
        .form("period image(id)")
        .summary("For how many frames the tone of `audio image` rings; 1 at start.")
        .example("image(1)dim(4,4); period image(1)=5; $period image(1);", "5")
        .run(|world, [id]| {
            Ok(world.part::<Chimes>().0.get(&id.integer()?).map(|chime| chime.tone_frames))
        })
        .set(|world, [id], frames| {
            chime(world, id)?.tone_frames = at_least_one(frames, "frames", MAX_TONE_FRAMES)?;
            Ok(())
        });
}

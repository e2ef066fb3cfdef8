//! Cross-fades that the frame loop runs.

use std::collections::BTreeMap;

use pappus_world::images::{Images, MAX_IMAGES};
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

/// A cross-fade that the frame loop runs.
#[derive(Clone, Serialize, Deserialize)]
struct Fade {
    ends: [Id; 2],
    target: Id,
    frames: usize,
    done: usize,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Fades(BTreeMap<Id, Fade>);

impl Fades {
    pub fn add(&mut self, others: Self) -> Result<()> {
        others.0.into_iter().try_for_each(|(id, fade)| self.insert(id, fade))
    }

    fn insert(&mut self, id: Id, fade: Fade) -> Result<()> {
        check_room(&self.0, &id, MAX_IMAGES, "fades")?;
        self.0.insert(id, fade);
        Ok(())
    }
}

impl Fade {
    fn paint(&self, images: &mut Images) -> Result<()> {
        let share = if self.frames > 1 { self.done as f32 / (self.frames - 1) as f32 } else { 1.0 };
        let picture = images.picture(self.ends[0])?.mixed(&images.picture(self.ends[1])?, share)?;
        images.set_picture(self.target, picture)
    }
}

pub(super) fn install(registry: &mut Registry) {
    const FADE: &str =
        "image(1)dim(1); image(2)dim(1)col(.8,0,0); interaction interpol(3)image(1,2)image(3);";
    registry
        .form("interaction(id?) interpol(frames) image(from,to) image(result) [interaction(id)]")
        .summary(
            "Fades an image from one picture to another over the next frames. An id lets several \
             fades run.",
        )
        .example(
            format!(
                "{FADE}\nf(){{$pixel image(3)format(\"R\");}} interaction func(5,\"f\")time(4);"
            ),
            "0 0.4 0.8 0.8",
        )
        .run(|world, [leading, frames, ends, target, trailing]| {
            if leading.given().is_some() && trailing.is_present() {
                return Err(trailing.error("the fade already has an id"));
            }
            let id = if trailing.is_present() { trailing } else { leading };
            let [from, to] = *ends.integers()? else { return Err(ends.expected("two ids")) };
            let frames = frames.count("frames", u32::MAX as usize)?;
            let fade = Fade { ends: [from, to], target: target.integer()?, frames, done: 0 };
            fade.paint(&mut world.images)?;
            world.part::<Fades>().insert(id.integer()?, fade)
        });
    registry
        .form("validate interaction(id?) interpol image")
        .summary("1 while that fade, or any, is running, and 0 once it has ended.")
        .example(
            format!(
                "{FADE}\nf(){{$validate interaction interpol image;}} interaction \
                 func(5,\"f\")time(4);"
            ),
            "1 1 0 0",
        )
        .run(|world, [id]| {
            let fades = &world.part::<Fades>().0;
            Ok(id.optional(Arg::integer)?.map_or(!fades.is_empty(), |id| fades.contains_key(&id)))
        });
    registry.hook(Phase::Images, |world| {
        if world.parts.peek::<Fades>().is_none() {
            return Ok(());
        }
        let (images, fades) = (&mut world.images, world.parts.get::<Fades>());
        let mut outcome = Ok(());
        // A fade that fails ends, and the others go on.
        fades.0.retain(|_, fade| {
            let painted = fade.paint(images);
            fade.done += 1;
            let goes_on = painted.is_ok() && fade.done < fade.frames;
            if outcome.is_ok() {
                outcome = painted;
            }
            goes_on
        });
        outcome
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::assert_past_limit;

    #[test]
    fn as_many_fades_may_run_as_there_may_be_images() {
        let fade = || Fade { ends: [1, 2], target: 3, frames: 2, done: 0 };
        let mut fades = Fades((1..250_000).map(|id| (id, fade())).collect());
        assert!(fades.insert(0, fade()).is_ok() && fades.insert(0, fade()).is_ok());
        assert_past_limit(fades.insert(-1, fade()), 250_000);
    }
}

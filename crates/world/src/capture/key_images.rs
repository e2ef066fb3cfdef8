//! Pairs of files that are faded into image objects while a capture runs.

use pappus_picture::Image;

use super::Sequence;
use crate::prelude::*;

/// The first image's number when none is given.
const DEFAULT_FIRST_IMAGE: f64 = 1e9;
/// The most images in one fade: 40 seconds' worth.
const MAX_FADE: usize = 1000;
/// The most pixels in all of them: 1 GiB.
const MAX_FADE_PIXELS: usize = 1 << 28;

/// The option `name("A1.bmp B1.bmp",n,n,first)`: every n frames, the next two files are faded into
/// n image objects numbered from `first`.
#[derive(Clone, Debug)]
pub struct KeyImages {
    files: [Sequence; 2],
    period: usize,
    count: usize,
    first_image: Id,
    frames: usize,
}

impl KeyImages {
    /// `None` when `name` is only text, and so names the output.
    pub fn read(name: Arg) -> Result<Option<Self>> {
        let parts: Vec<_> = name.value().parts().take(3).collect();
        let [Part::Text(files), Part::Numbers(cells @ [period, count, ..])] = &parts[..] else {
            return Ok(None);
        };
        let files: Option<Vec<_>> =
            files.split_whitespace().take(3).map(Sequence::starting_at).collect();
        let Some(Ok(files)) = files.filter(|_| cells.len() <= 3).map(<[Sequence; 2]>::try_from)
        else {
            return Err(name.expected("two numbered files, two counts and an image's number"));
        };
        Ok(Some(Self {
            files,
            period: name.bounded(*period, "frames in a fade", MAX_FADE)?.max(1),
            count: name.bounded(*count, "images in a fade", MAX_FADE)?.max(1),
            first_image: name.whole(cells.get(2).copied().unwrap_or(DEFAULT_FIRST_IMAGE))?,
            frames: 0,
        }))
    }

    /// Counts one captured frame, and makes the images when their time has come.
    pub fn advance(&mut self, world: &mut World) -> Result<()> {
        self.frames += 1;
        if !(self.frames - 1).is_multiple_of(self.period) {
            return Ok(());
        }
        let [from, to] = self.files.each_mut().map(|files| -> Result<Image> {
            let name = files.next_name().unwrap_or_default();
            Ok(Image::load(&world.settings.gate.find(&name)?)?)
        });
        let (from, to) = (from?, to?);
        check_fade(from.pixels().len(), self.count)?;
        let to = to.resized(from.width(), from.height())?;
        for index in 0..self.count {
            let share = index as f32 / (self.count - 1).max(1) as f32;
            let mut image = from.clone();
            for (level, &end) in image.pixels_mut().as_flattened_mut().iter_mut().zip(to.bytes()) {
                *level = (f32::from(*level) * (1.0 - share) + f32::from(end) * share).round() as u8;
            }
            world.images.set_picture(self.first_image + index as Id, image)?;
        }
        Ok(())
    }
}

fn check_fade(pixels: usize, images: usize) -> Result<()> {
    Ok(check_limit(pixels.saturating_mul(images), MAX_FADE_PIXELS, "pixels in a fade")?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fade_may_hold_the_limit_of_pixels_and_no_more() {
        assert!(check_fade(1024 * 1024, 256).is_ok());
        // 17 times this is 2^28 + 1.
        assert!(check_fade(15_790_321, 17).unwrap_err().message().contains("limit is 268435456"));
    }
}

//! Cross-fades between sequences of numbered files.

use glam::Vec2;
use pappus_picture::{Image, to_pixel};
use pappus_world::images::MAX_IMAGES;
use pappus_world::prelude::*;

use crate::{arguments, files};

/// Numbers `first`, `first+step`...
#[derive(Clone, Copy)]
struct Counter {
    first: i64,
    step: i64,
}

impl Counter {
    fn read(argument: Arg) -> Result<Self> {
        let [first, step] = argument.numbers_or([1.0, 1.0])?;
        Ok(Self { first: argument.whole(first)?, step: argument.whole(step)? })
    }

    fn at(self, index: usize) -> i64 {
        self.first.saturating_add(self.step.saturating_mul(index as i64))
    }
}

/// One end of a fade.
enum End {
    Files(String, Counter),
    Colour([u8; 4]),
}

/// The two ends in the order written, and the numbers of the results.
fn ends(reads: Arg, colour: Arg, numbers: Arg) -> Result<([End; 2], Counter)> {
    let counters = numbers.each().map(Counter::read).collect::<Result<Vec<_>>>()?;
    let (&results, sources) = counters.split_last().ok_or_else(|| numbers.expected("a number"))?;
    let mut ends = Vec::new();
    for (index, read) in reads.each().enumerate() {
        let counter = sources.get(index).ok_or_else(|| {
            read.error(
                "each `read` needs a `number` for its first file, and a last `number` is for the \
                 results",
            )
        })?;
        ends.push(End::Files(read.text()?, *counter));
    }
    if colour.is_present() {
        let place = if colour.written_at() < reads.written_at() { 0 } else { ends.len() };
        ends.insert(place, End::Colour(to_pixel(arguments::colour(colour)?)));
    }
    let ends = ends
        .try_into()
        .map_err(|_| reads.error("a fade needs two `read`s, or a `read` and a `col`"))?;
    Ok((ends, results))
}

fn load_ends(world: &World, ends: &[End; 2], index: usize) -> Result<[Image; 2]> {
    let load = |name: &str, counter: &Counter| -> Result<Image> {
        Ok(Image::load(&files::find_numbered(world, name, counter.at(index))?)?)
    };
    let flat = |like: &Image, pixel| Image::filled(like.width(), like.height(), pixel);
    match ends {
        [End::Files(a, at), End::Files(b, bt)] => Ok([load(a, at)?, load(b, bt)?]),
        [End::Files(name, at), End::Colour(pixel)] => {
            load(name, at).and_then(|a| Ok([a.clone(), flat(&a, *pixel)?]))
        }
        [End::Colour(pixel), End::Files(name, at)] => {
            load(name, at).and_then(|b| Ok([flat(&b, *pixel)?, b]))
        }
        [End::Colour(_), End::Colour(_)] => bail!("a fade needs a `read`"),
    }
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form(
            "generate image read(file)... number(n,step)... interpol(count) [col(r,g,b)] \
             [write(file)] [center(x,y?)] [radius(rx,ry)] [transp(t)] [normal]",
        )
        .summary(
            "Cross-fades two sequences of numbered files over `count` images, and gives `count`. \
             Each `read` has a `number` for its first file, and the last `number` is the first \
             result. `col` in place of a `read` fades out to a colour, or when written first, in \
             from it. `write` sends the results to numbered files instead of images.\n\nWith \
             `center` or `radius` the second sequence opens as an ellipse, from that point \
             (pixels from the middle) to that radius (by default, the whole picture); with \
             `normal` both count from 0 to 1. `transp` is how much of the first sequence still \
             shows at the end.",
        )
        .example(
            "image(1)dim(1)col(.8,0,0); for(i=1,3) write image(1)name(\"A\",i,\".png\");\n\
             generate image read(\"A.png\")number(1)col(0,0,0)number(1)interpol(3)number(10);\n\
             $pixel image(10,11,12)format(\"R\");",
            "0.8 0.4 0",
        )
        .run(|world, [reads, numbers, count, colour, write, center, radius, transp, normal]| {
            let (ends, results) = ends(reads, colour, numbers)?;
            let (count, depth) = (
                count.count("interpolated images", MAX_IMAGES)?,
                1.0 - transp.float()?.clamp(0.0, 1.0),
            );
            for index in 0..count {
                world.check_stop()?;
                let [from, to] = load_ends(world, &ends, index)?;
                let progress = if count > 1 { index as f32 / (count - 1) as f32 } else { 0.5 };
                let picture = if center.is_present() || radius.is_present() {
                    let (middle, reach) = iris(&from, center, radius, normal.is_present())?;
                    from.mixed_by(&to, |offset| {
                        f32::from(((offset - middle) / reach).length() < progress) * depth
                    })?
                } else {
                    from.mixed(&to, progress * depth)?
                };
                match write.optional(Arg::text)? {
                    Some(name) => picture.save(&files::writable(
                        world,
                        &files::numbered(&name, results.at(index), 0),
                    )?)?,
                    None => world.images.set_picture(results.at(index), picture)?,
                }
            }
            Ok(count)
        });
}

/// The centre, from the picture's, and the final radii of an opening ellipse.
fn iris(picture: &Image, center: Arg, radius: Arg, is_normal: bool) -> Result<(Vec2, Vec2)> {
    let size = Vec2::new(picture.width() as f32, picture.height() as f32);
    let middle = match center.optional(arguments::position)? {
        Some(point) if is_normal => (point - 0.5) * size * Vec2::new(1.0, -1.0),
        point => point.unwrap_or_default(),
    };
    let reach = match *radius.singles()? {
        [] => return Ok((middle, Vec2::splat((middle.abs() + size / 2.0).length()))),
        [both] => Vec2::splat(both),
        [across, down] => Vec2::new(across, down),
        _ => return Err(radius.expected("one or two numbers")),
    };
    Ok((middle, if is_normal { reach * size } else { reach }))
}

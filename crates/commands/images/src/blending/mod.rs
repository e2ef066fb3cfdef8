//! Pictures between pictures.

mod fades;
mod files;

pub(crate) use fades::Fades;
use pappus_picture::Image;
use pappus_world::images::{Images, MAX_IMAGES};
use pappus_world::prelude::*;

/// The most images in a weighted sum, each of which is held at the result's size.
const MAX_TERMS: usize = 256;

pub(crate) fn install(registry: &mut Registry) {
    in_memory(registry);
    files::install(registry);
    fades::install(registry);
}

fn pictures(images: &Images, ids: Arg) -> Result<Vec<Image>> {
    let pictures: Vec<_> =
        ids.integers()?.into_iter().map(|id| images.picture(id)).collect::<Result<_>>()?;
    if pictures.is_empty() { Err(ids.expected("the ids of images")) } else { Ok(pictures) }
}

fn weighted_sum(world: &mut World, weights: Arg, sources: Arg, target: Arg) -> Result<()> {
    let images = &mut world.images;
    let (pictures, weights) = (pictures(images, sources)?, weights.singles()?);
    check_limit(pictures.len(), MAX_TERMS, "images in a sum")?;
    if pictures.len() != weights.len() {
        return Err(
            sources.expected(format!("one image for each of the {} weights", weights.len()))
        );
    }
    let terms: Vec<_> = pictures.iter().zip(weights).collect();
    images.set_picture(target.integer()?, Image::weighted_sum(&terms)?)
}

/// Makes images from `first` on: the keys, with `between` more in each gap. Gives their number.
fn sequence(
    world: &mut World,
    keys: Arg,
    between: Arg,
    first: Id,
    with_keys: bool,
) -> Result<usize> {
    let (images, between) = (&mut world.images, between.count("interpolated images", MAX_IMAGES)?);
    let keys = pictures(images, keys)?;
    let (width, height) = keys[0].size();
    images.check_room((keys.len() - 1) * between, (width, height))?;
    let mut count = 0;
    for (index, key) in keys.iter().enumerate() {
        let key = key.resized(width, height)?;
        let next = keys.get(index + 1).map(|next| next.resized(width, height)).transpose()?;
        for step in usize::from(!with_keys)..=next.as_ref().map_or(0, |_| between) {
            let picture = match &next {
                Some(next) if step > 0 => key.mixed(next, step as f32 / (between + 1) as f32)?,
                _ => key.clone(),
            };
            world.check_stop()?;
            world.images.set_picture(first + count as Id, picture)?;
            count += 1;
        }
    }
    Ok(count)
}

fn in_memory(registry: &mut Registry) {
    const KEYS: &str = "image(1)dim(1); image(2)dim(1)col(.8,0,0);";
    registry
        .form("interpol coe(weights) image(sources) image(id)")
        .summary("Makes the sum of images times their weights, at the size of the first.")
        .example(
            format!("{KEYS} interpol coe(.5,.5)image(1,2)image(3); $pixel image(3);"),
            "0.4 0 0 1",
        )
        .run(|world, [weights, sources, target]| weighted_sum(world, weights, sources, target));
    registry
        .form("interpol(n) image(sources) image(id)")
        .summary(
            "Makes `n` images, numbered from `id`, between each source and the next, and gives the \
             last id. With a number for each source, makes their weighted sum instead.",
        )
        .example(
            format!("{KEYS} $interpol(3)image(1,2)image(10); $pixel image(10);"),
            "12 0.2 0 0 1",
        )
        .run(|world, [count, sources, target]| {
            if count.list()?.len() > 1 {
                return weighted_sum(world, count, sources, target).map(|()| None);
            }
            let first = target.integer()?;
            Ok(Some(first + sequence(world, sources, count, first, false)? as Id - 1))
        });
    registry
        .form("interpol(k) image(a,b,id)")
        .summary("Makes image `id` from `1-k` of image `a` and `k` of image `b`.")
        .example(format!("{KEYS} interpol(.25)image(1,2,3); $pixel image(3);"), "0.2 0 0 1")
        .run(|world, [share, ids]| {
            let [from, to, id] = *ids.integers()? else { return Err(ids.expected("three ids")) };
            let images = &mut world.images;
            images
                .set_picture(id, images.picture(from)?.mixed(&images.picture(to)?, share.float()?)?)
        });
    registry
        .form("generate image(keys) interpol(n) number(first)")
        .summary(
            "Makes images numbered from `first`: the keys, with `n` in-betweens in each gap. Gives \
             how many, which is `keys+(keys-1)*n`.",
        )
        .example(
            format!("{KEYS} $generate image(1,2,1)interpol(3)number(10); $pixel image(15);"),
            "9 0.6 0 0 1",
        )
        .run(|world, [keys, between, first]| {
            sequence(world, keys, between, first.integer()?, true)
        });
}

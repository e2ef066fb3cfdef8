//! An image that shows how another is changing.

use pappus_world::images::Watch;
use pappus_world::prelude::*;

use crate::arguments;

const USUAL_NOISE: f32 = 0.01;

pub(super) fn step(world: &mut World, id: Id) -> Result<()> {
    let images = &mut world.images;
    let watch = images.objects.get_mut(&id).and_then(|object| object.dynamics().watch.take());
    let Some(mut watch) = watch.filter(|watch| images.contains(watch.source)) else {
        return Ok(());
    };
    if !std::mem::take(&mut watch.is_fresh) {
        images.set_picture(id, watch.look(images)?)?;
    }
    images.object_mut(id)?.dynamics().watch = Some(watch);
    Ok(())
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form(
            "generate image(source,id) dynamic [dim(w,h)] [luminance|col] [speed(v=.01)] \
             [alea(a?)|rand(a?)]",
        )
        .summary(
            "Makes an image show where another is changing, now and at each step under `yes \
             image`. Each pixel is `v` times the change of its luminance, or with `col` of its \
             colour, counted in levels from 0 to 255. `alea` and `rand` add noise of amplitude \
             `a`, 0.01 by default.",
        )
        .example(
            "image(1)dim(2,1); generate image(1,2)dynamic speed(2/255); \
             pixel(0,0)image(1)=.2,.2,.2;\ngenerate image(1,2)dynamic speed(2/255); $pixel \
             image(2)format(\"L\");",
            "0.4 0",
        )
        .run(|world, [ids, dim, measure, speed, random]| {
            let [source, id] = *ids.integers()? else {
                return Err(ids.expected("a source and a destination"));
            };
            let amplitude = random.optional(Arg::float)?.unwrap_or(USUAL_NOISE);
            let noise = arguments::chance(world, random)
                .map(|mut chance| (amplitude, Watch::next_seed(&mut chance)));
            let images = &mut world.images;
            let now = images.picture(source)?;
            let (width, height) = dim.optional(arguments::size)?.unwrap_or(now.size());
            let watched =
                images.objects.get_mut(&id).and_then(|object| object.dynamics().watch.take());
            let at_rest = images
                .object(source)?
                .dynamics
                .as_ref()
                .and_then(|own| Some(own.motion.as_ref()?.rest().clone()));
            let earlier = watched
                .filter(|watch| watch.source == source)
                .map(|watch| watch.earlier)
                .or(at_rest);
            let mut watch = Watch {
                source,
                earlier: earlier.unwrap_or(now).resized(width, height)?,
                gain: (speed.float()? * 255.0).clamp(f32::MIN, f32::MAX),
                in_colour: measure.choice() == Some(1),
                noise,
                is_fresh: world.clock.is_running(),
            };
            let images = &mut world.images;
            images.set_picture(id, watch.look(images)?)?;
            images.object_mut(id)?.dynamics().watch = Some(watch);
            Ok(())
        });
}

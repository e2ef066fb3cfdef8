//! Pixels that move like particles, and pixels that attract them.

use glam::Vec2;
use pappus_picture::{Attraction, Oscillator};
use pappus_world::images::{Dynamics, Images, Particles};
use pappus_world::prelude::*;

use super::{fill_from_the_bottom, from_the_bottom, read};
use crate::arguments::{self, Channel};
use crate::pixels::read_window;
use crate::store::{change_each, read_each};

/// The most pixels times steps in one call: some ten seconds of one core.
const MAX_PIXEL_STEPS: usize = 1 << 30;

pub(super) fn step(world: &mut World, id: Id) -> Result<()> {
    let images = &mut world.images;
    let Some(object) = images.objects.get(&id) else { return Ok(()) };
    let is_free =
        |own: &&Dynamics| own.particles.as_ref().is_some_and(|particles| !particles.is_driven);
    let Some(dynamics) = object.dynamics.as_deref().filter(is_free) else { return Ok(()) };
    let (body, only, centre) = (dynamics.body(), dynamics.field, object.position);
    let mut own = Particles::take(images, id)?;
    if world.flags.has(Flag::Field) {
        let points: Vec<_> =
            own.drift.positions.iter().map(|&position| (position + centre).extend(0.0)).collect();
        let pushes = world.field_forces(only, &points)?;
        own.drift.forces.iter_mut().zip(pushes).for_each(|(force, push)| *force += push.truncate());
    }
    let picture = own.drift.picture();
    let pull = (own.centres > 0)
        .then(|| Attraction::new(picture, own.centres, |level| level > 0.5, picture.size()));
    own.drift.step(body, |position| pull.as_ref().map_or(Vec2::ZERO, |pull| pull.at(position)));
    own.draw(&mut world.images, id)?;
    own.put_back(&mut world.images, id)
}

fn change(
    world: &mut World,
    ids: Arg,
    edit: impl Fn(&mut Images, Id, &mut Particles) -> Result<()>,
) -> Result<()> {
    change_each(world, ids, |images, id| {
        let mut own = Particles::take(images, id)?;
        let result = edit(images, id, &mut own);
        own.put_back(images, id).and(result)
    })
}

pub(super) fn install(registry: &mut Registry) {
    const DOT: &str = "image(1)dim(3,1); pixel(0,0)image(1)=1; generate pixel image(1);\n";
    registry
        .form("generate pixel image(id?) [CG(n)]")
        .summary(
            "Sets the pixels of an image free, each at rest in its place. Under `yes dynamic \
             image`, or at `exec dynamic`, forces, fields and `spring image` then move them. With \
             `CG`, the bright centres of `n` by `n` parts of the picture attract them.",
        )
        .example(
            format!("{DOT}force pixel image(1)=2,0; exec dynamic; $pixel image(1)format(\"R\");"),
            "0 0 1",
        )
        .run(|world, [ids, centres]| {
            let centres = centres.count("parts a side", Attraction::MAX_CELLS)?;
            change(world, ids, |images, id, own| {
                own.drift.return_home();
                (own.centres, own.is_driven) = (centres, false);
                if images.picture(id)? != *own.drift.picture() {
                    own.draw(images, id)?;
                }
                Ok(())
            })
        });
    registry
        .form("generate speed|force pixel image(id?)")
        .summary("Sets the speeds of an image's pixels, or the forces on them, to zero.")
        .example(
            format!(
                "{DOT}speed pixel image(1)=1,2; generate speed pixel image(1); $speed \
                          pixel image(1);"
            ),
            "0 0 0 0 0 0",
        )
        .run(|world, [what, ids]| {
            change(world, ids, |_, _, Particles { drift, .. }| {
                if what.choice() == Some(0) { &mut drift.speeds } else { &mut drift.forces }
                    .fill(Vec2::ZERO);
                Ok(())
            })
        });
    registry
        .form("poi|speed|force pixel image(id?)")
        .summary(
            "The position from the image's centre, the speed, or the force for the next step, of \
             each freed pixel: pairs x,y with y down, listed from the lower left. One pair serves \
             all.",
        )
        .example(format!("{DOT}$poi pixel image(1);"), "-1 0 0 0 1 0")
        .run(|world, [what, ids]| {
            read(world, ids, |dynamics| {
                let Some(Particles { drift, .. }) = &dynamics.particles else {
                    return Ok(Vec::new());
                };
                let cells = what
                    .pick(&[&drift.positions, &drift.speeds, &drift.forces])
                    .unwrap_or(&drift.positions);
                Ok(from_the_bottom(cells, drift.picture().width())
                    .flat_map(Vec2::to_array)
                    .collect::<Vec<f32>>())
            })
        })
        .set(|world, [what, ids], values| {
            change(world, ids, |images, id, own| {
                let width = own.drift.picture().width();
                match what.choice() {
                    Some(1) => fill_from_the_bottom::<_, 2>(&mut own.drift.speeds, width, values),
                    Some(2) => fill_from_the_bottom::<_, 2>(&mut own.drift.forces, width, values),
                    _ => fill_from_the_bottom::<_, 2>(&mut own.drift.positions, width, values)
                        .and_then(|()| own.draw(images, id)),
                }
            })
        });
    registry
        .form("luminance pixel image(id?)")
        .summary("The luminance of each pixel, from the lower left.")
        .example(format!("{DOT}$luminance pixel image(1);"), "0.299 0 0")
        .run(|world, [ids]| {
            read_each(world, ids, |images, id| {
                let picture = images.picture(id)?;
                read_window(&picture, picture.bounds(), &[Channel::Luminance])
            })
        });
    registry
        .form(
            "generate image(source,id) time(steps?) [dim(w,h)] [luminance(low=0,high=1)] \
             [coe(c=1)] [spring(stiffness,viscosity)]",
        )
        .summary(
            "Moves the pixels of an image for some steps, 1 by default, towards those pixels of \
             `source` whose luminance is between `low` and `high`. The force is `c` times the \
             mean of unit pulls, and the mass is the source's. `spring` ties each pixel to its \
             place. A new image starts as a copy of the source, and each call goes on from the \
             last.",
        )
        .example(
            "image(1)dim(3,1); pixel(2,0)image(1)=1,1,1; generate image(1,2)time luminance(.5,1);\n\
             $poi pixel image(2);",
            "0 0 1 0 1 0",
        )
        .run(attract);
}

fn check_work(steps: usize, pixels: usize) -> Result<()> {
    // Even a tiny image costs something each step.
    Ok(check_limit(steps.saturating_mul(pixels.max(64)), MAX_PIXEL_STEPS, "pixels times steps")?)
}

fn attract(world: &mut World, [ids, steps, dim, luminance, coe, spring]: [Arg; 6]) -> Result<()> {
    let [source, id] = *ids.integers()? else {
        return Err(ids.expected("a source and a destination"));
    };
    let images = &mut world.images;
    let (centres, mass) =
        (images.picture(source)?, images.object_mut(source)?.dynamics().body().mass);
    let size = dim.optional(arguments::size)?.unwrap_or(centres.size());
    let steps = steps.optional(|steps| steps.count("steps", MAX_PIXEL_STEPS))?.unwrap_or(1);
    check_work(steps, size.0 * size.1)?;
    let ([low, high], gain, [stiffness, viscosity]) =
        (luminance.floats()?, coe.float()?, spring.floats()?);
    let start = images.find(id)?.unwrap_or(centres.clone());
    images.set_picture(id, start.resized(size.0, size.1)?)?;
    let mut own = Particles::take(images, id)?;
    let pull = Attraction::new(
        &centres,
        Attraction::MAX_CELLS,
        |level| (low..=high).contains(&level),
        size,
    );
    for _ in 0..steps {
        world.check_stop()?;
        own.drift
            .step(Oscillator { mass, stiffness, viscosity }, |position| pull.at(position) * gain);
    }
    own.is_driven = true;
    own.draw(&mut world.images, id)?;
    own.put_back(&mut world.images, id)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::assert_past_limit;

    #[test]
    fn attraction_is_accepted_up_to_its_limit() {
        assert!(check_work(1 << 10, 1 << 20).is_ok());
        assert_past_limit(check_work((1 << 10) + 1, 1 << 20), 1 << 30);
    }
}

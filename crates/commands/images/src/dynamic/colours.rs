//! Colours that have a speed.

use std::f64::consts::TAU;

use glam::Vec4;
use pappus_picture::{Motion, luminance};
use pappus_world::images::{BYTES_PER_COLOUR, Channels, Dynamics, Images};
use pappus_world::prelude::*;

use super::{change, fill_from_the_bottom, from_the_bottom, read};
use crate::store::{change_each, read_each};

/// The motion of an image, begun afresh if it has none of its size.
fn motion(images: &mut Images, id: Id) -> Result<&mut Motion> {
    let picture = images.picture(id)?;
    let own = images.object_mut(id)?.dynamics().motion.take();
    let own = match own.filter(|motion| motion.rest().size() == picture.size()) {
        Some(own) => own,
        None => {
            images.reserve(picture.pixels().len() as u64 * BYTES_PER_COLOUR)?;
            Motion::new(&picture)?
        }
    };
    Ok(images.object_mut(id)?.dynamics().motion.insert(own))
}

pub(super) fn step(images: &mut Images, id: Id) -> Result<()> {
    let Some(dynamics) = images.objects.get(&id).and_then(|object| object.dynamics.as_deref())
    else {
        return Ok(());
    };
    let (body, channels, limits) = (dynamics.body(), dynamics.channels, dynamics.limits);
    if channels != Channels::None {
        motion(images, id)?;
        let mut own = images.object_mut(id)?.dynamics().motion.take();
        let picture = images.picture_mut(id)?;
        own.iter_mut().for_each(|own| own.step(picture, body, channels.mask(), limits));
        images.object_mut(id)?.dynamics().motion = own;
    }
    Ok(())
}

fn set_channels(world: &mut World, ids: Arg, code: Arg) -> Result<()> {
    let number = code.optional(Arg::integer)?.unwrap_or(1);
    let channels = usize::try_from(number).ok().and_then(|index| Channels::BY_CODE.get(index));
    let &channels = channels.ok_or_else(|| code.expected("0, 1, 2 or 3"))?;
    change_each(world, ids, |images, id| {
        let dynamics = images.object_mut(id)?.dynamics();
        if std::mem::replace(&mut dynamics.channels, channels) == Channels::None
            || channels == Channels::None
        {
            dynamics.motion = None;
        }
        if channels != Channels::None {
            motion(images, id)?.speeds_mut().fill(Vec4::ZERO);
        }
        Ok(())
    })
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("dynamic image(id?)")
        .summary(
            "What has inertia in an image: 0 nothing, 1 its colours, 2 its alpha, 3 both. It \
             moves a step each frame under `yes dynamic image`, or at `exec dynamic`. Its springs \
             rest at the picture that it had when it became dynamic.",
        )
        .example(
            "image(1)dim(1); dynamic image(1)=1; spring image(1)=.25; pixel image(1)=.8;\n\
             exec dynamic; $pixel image(1);",
            "0.6 0 0 1",
        )
        .run(|world, [ids]| {
            read_each(world, ids, |images, id| {
                Ok(images.object(id)?.dynamics.as_ref().map_or(0, |own| own.channels as i32))
            })
        })
        .set(|world, [ids], code| set_channels(world, ids, code));
    registry
        .form("generate dynamic(code?) image(id?)")
        .summary(
            "The same as `dynamic image(id)=code`, with 1 by default. It stops an image that was \
             moving.",
        )
        .example("image(1)dim(2); generate dynamic image(1); $dynamic image(1);", "1")
        .run(|world, [code, ids]| set_channels(world, ids, code));
    limits(registry);
    speeds(registry);
    readers(registry);
}

fn limits(registry: &mut Registry) {
    registry
        .form("limit col image(id?)")
        .summary("The least r,g,b,a of a dynamic image, then the greatest.")
        .example(
            "image(1)dim(1); dynamic image(1)=1; limit col image(1)=.2; exec dynamic; $pixel \
             image(1);",
            "0.2 0 0 1",
        )
        .run(|world, [ids]| {
            read(world, ids, |dynamics| Ok(Value::from_iter(dynamics.limits.colour)))
        })
        .set(|world, [ids], value| {
            crate::arguments::storable(value)?;
            let cells =
                value.numbers_or([0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0])?.map(|cell| cell as f32);
            change(world, ids, |dynamics| {
                dynamics.limits.colour = [Vec4::from_slice(&cells), Vec4::from_slice(&cells[4..])]
            })
        });
    registry
        .form("limit speed|acc image(id?)")
        .summary(
            "The most that a channel of a dynamic image, or its speed, may change in one step.",
        )
        .example(
            "image(1)dim(1); dynamic image(1)=1; speed image(1)=1; limit speed image(1)=.2;\n\
             exec dynamic; $pixel image(1);",
            "0.2 0 0 1",
        )
        .run(|world, [what, ids]| {
            read(world, ids, |Dynamics { limits, .. }| {
                Ok(what.pick(&[limits.speed, limits.acceleration]))
            })
        })
        .set(|world, [what, ids], value| {
            let most = value.float()?.abs();
            change(world, ids, |Dynamics { limits, .. }| {
                *if what.choice() == Some(0) {
                    &mut limits.speed
                } else {
                    &mut limits.acceleration
                } = most;
            })
        });
}

/// Takes the speed from the change since the last call, unless it is simulated.
fn measure(images: &mut Images, id: Id) -> Result<()> {
    let (picture, is_simulated) =
        (images.picture(id)?, images.object_mut(id)?.dynamics().channels != Channels::None);
    let motion = motion(images, id)?;
    if !is_simulated {
        motion.measure(&picture);
    }
    Ok(())
}

/// Whether this picture is a short run of dark ones, such as a camera's dropped frames.
fn is_ignored(images: &mut Images, id: Id, precision: Arg) -> Result<bool> {
    let ([threshold, longest], picture) = (precision.floats()?, images.picture(id)?);
    let is_dark =
        precision.is_present() && luminance(picture.mean_colour(picture.bounds())) < threshold;
    let count = &mut images.object_mut(id)?.dynamics().readings.dark_pictures;
    *count = if is_dark { *count + 1 } else { 0 };
    Ok(is_dark && *count as f32 <= longest)
}

fn pulse(arguments: Arg) -> Result<f32> {
    let [x, low, high, period, phase, exponent] = arguments.numbers()?;
    let sine = libm::sin(TAU * x / period + phase);
    let raised = Some(libm::pow(sine, exponent)).filter(|raised| !raised.is_nan());
    let value =
        low + (high - low) * (1.0 + raised.unwrap_or_else(|| -libm::pow(-sine, exponent))) / 2.0;
    Some(value as f32)
        .filter(|value| value.is_finite())
        .ok_or_else(|| arguments.expected("a pulse with a finite value"))
}

fn speeds(registry: &mut Registry) {
    registry
        .form(
            "generate(speed?) speed image(id?) [alea(low,high)|rand(low,high)] \
             [puls(x,y1,y2=1,period=1,phase,exponent=1)] [precision(luminance,count=1)]",
        )
        .summary(
            "Measures the speed of each pixel of a still or filmed image: its change since the \
             last call. With `precision`, up to `count` pictures in a row that are darker than \
             `luminance` are ignored. `generate(speed)`, `alea`, `rand` and `puls` set the speeds \
             instead, to the sum of that number, a draw for each channel and the value of `puls`.",
        )
        .example(
            "image(1)dim(1); generate speed image(1); pixel image(1)=.2,.4; generate speed \
             image(1);\n$speed image(1);",
            "0.2 0.4 0 0",
        )
        .run(|world, [speed, ids, random, puls, precision]| {
            let base = speed.float()? + puls.optional(pulse)?.unwrap_or(0.0);
            let ([low, high], mut chance) =
                (random.numbers()?, crate::arguments::chance(world, random));
            let mut draw =
                || base + chance.as_mut().map_or(0.0, |chance| chance.between(low, high) as f32);
            change_each(world, ids, |images, id| {
                images.object_mut(id)?.dynamics().readings.is_fresh = true;
                if is_ignored(images, id, precision)? {
                    motion(images, id)?.speeds_mut().fill(Vec4::ZERO);
                } else if speed.given().is_some() || random.is_present() || puls.is_present() {
                    motion(images, id)?
                        .speeds_mut()
                        .fill_with(|| Vec4::new(draw(), draw(), draw(), draw()));
                } else {
                    measure(images, id)?;
                }
                Ok(())
            })
        });
    registry
        .form("generate acc(k?) image(id?)")
        .summary(
            "Measures the acceleration of each pixel, times `k`: the change of its speed. The \
             speed is measured too, unless `generate speed image` has just done so.",
        )
        .example(
            "image(1)dim(1); generate acc image(1); pixel image(1)=.2; generate acc(2)image(1);\n\
             $acc image(1);",
            "0.4 0 0 0",
        )
        .run(|world, [gain, ids]| {
            change_each(world, ids, |images, id| {
                let readings = &mut images.object_mut(id)?.dynamics().readings;
                readings.acceleration_gain = gain.optional(Arg::float)?;
                if std::mem::take(&mut readings.is_fresh) { Ok(()) } else { measure(images, id) }
            })
        });
    registry
        .form("generate speed image(source) image(ids) [coe(c=1)]")
        .summary(
            "Takes the colours of an image, times `c`, as the speeds of dynamic images of the \
             same size.",
        )
        .example(
            "image(1)dim(1)col(.4,0,0); image(2)dim(1); dynamic image(2)=1;\n\
             generate speed image(1)image(2)coe(.5); exec dynamic; $pixel image(2);",
            "0.2 0 0 1",
        )
        .run(|world, [source, ids, coe]| {
            let (picture, gain) = (world.images.picture(source.integer()?)?, coe.float()?);
            let speeds: Vec<_> = picture
                .pixels()
                .iter()
                .map(|&pixel| pappus_picture::to_colour(pixel) * gain)
                .collect();
            give_speeds(world, ids, picture.size(), &speeds)
        });
    registry
        .form("generate speed image(source) speed image(ids)")
        .summary("Gives the speeds of one image to others of the same size.")
        .example(
            "image(1)dim(1); image(2)dim(1); speed image(1)=.5; generate speed image(1)speed \
             image(2); $speed image(2);",
            "0.5 0 0 0",
        )
        .run(|world, [source, ids]| {
            let source = motion(&mut world.images, source.integer()?)?;
            let (size, speeds) = (source.rest().size(), source.speeds().to_vec());
            give_speeds(world, ids, size, &speeds)
        });
}

fn give_speeds(world: &mut World, ids: Arg, size: (usize, usize), speeds: &[Vec4]) -> Result<()> {
    change_each(world, ids, |images, id| {
        let target = motion(images, id)?;
        if target.rest().size() != size {
            return Err(
                ids.error(format!("image {id} must be {}x{}, as its source is", size.0, size.1))
            );
        }
        target.speeds_mut().copy_from_slice(speeds);
        Ok(())
    })
}

/// Every pixel's four numbers, their mean, or the mean length of their colour part.
fn summed_up(cells: &[Vec4], width: usize, summary: Arg) -> Result<Value> {
    let count = cells.len() as f64;
    Ok(match summary.choice() {
        None => {
            Value::check_length(4 * cells.len())?;
            from_the_bottom(cells, width).flat_map(Vec4::to_array).collect::<Vec<f32>>().into()
        }
        Some(0) => {
            (cells.iter().map(|cell| cell.as_dvec4()).sum::<glam::DVec4>() / count).as_vec4().into()
        }
        Some(_) => ((cells.iter().map(|cell| f64::from(cell.truncate().length())).sum::<f64>()
            / count) as f32)
            .into(),
    })
}

fn readers(registry: &mut Registry) {
    registry
        .form("speed image(id?) [average|module]")
        .summary(
            "The change a frame of each pixel's r,g,b,a, from the lower left; or their `average`; \
             or with `module` the mean length of r,g,b, which tells how much moves.",
        )
        .example(
            "image(1)dim(2,1); speed image(1)=.3,.4,0,0, -.3,-.4,0,0; $speed \
             image(1)average,speed image(1)module;",
            "0 0 0 0 0.5",
        )
        .run(|world, [ids, summary]| {
            read(world, ids, |dynamics| {
                dynamics
                    .motion
                    .as_ref()
                    .map(|own| summed_up(own.speeds(), own.rest().width(), summary))
                    .transpose()
            })
        })
        .set(|world, [ids, summary], values| {
            if summary.is_present() {
                return Err(summary.error("this can only be read"));
            }
            change_each(world, ids, |images, id| {
                let own = motion(images, id)?;
                let width = own.rest().width();
                fill_from_the_bottom::<_, 4>(own.speeds_mut(), width, values)
            })
        });
    registry
        .form("acc image(id?) [average|module]")
        .summary("The same for the change of those speeds.")
        .example(
            "image(1)dim(1); dynamic image(1)=1; spring image(1)=.25; pixel image(1)=.8; exec \
             dynamic; $acc image(1);",
            "-0.2 0 0 0",
        )
        .run(|world, [ids, summary]| {
            read(world, ids, |dynamics| {
                let Some(own) = &dynamics.motion else { return Ok(Value::NIL) };
                let gain = dynamics.readings.acceleration_gain.unwrap_or(1.0);
                summed_up(
                    &own.accelerations().map(|change| change * gain).collect::<Vec<_>>(),
                    own.rest().width(),
                    summary,
                )
            })
        });
}

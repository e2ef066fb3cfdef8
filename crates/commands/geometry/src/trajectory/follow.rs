//! Things that follow others: a view's aim, and a transformation driven by another volume's.

use std::collections::BTreeMap;

use glam::DVec3;
use pappus_scene::Pose;
use pappus_world::prelude::*;

use crate::select;
use crate::transform::Motion;

const SCALARS: &str = "rotx(from,to)|roty(from,to)|rotz(from,to)|dilx(from,to)|\
                       dily(from,to)|dilz(from,to)|hom(from,to)|rota(from,to)";

/// How fast the aim of each view is moving.
#[derive(Default)]
pub(super) struct AimSpeeds(pub BTreeMap<Id, DVec3>);

fn scalar(word: Arg) -> Motion {
    word.pick(&Motion::PLAIN).unwrap_or(Motion::Turn)
}

pub(super) fn install(registry: &mut Registry) {
    registry.hook(Phase::Reset, |world| {
        world.parts.reset::<AimSpeeds>();
        Ok(())
    });
    registry
        .form("aim poi(x,y,z)|vol(id) view(id?) [spring(stiffness=.1,viscosity=-.5)] [dist(lag)]")
        .summary(
            "Aims views at a point, or at a volume's centre of gravity. With `spring`, the aim \
             takes one elastic step towards it, so repeat this in each frame; `dist` bounds how \
             far it may lag.",
        )
        .example("cube(1)poi(80,0,0); aim vol(1)view(1)spring(.25,-1); $aim view(1);", "20 0 0")
        .run(|world, [target, id, spring, lag]| {
            let goal = match target.choice() {
                Some(0) => select::vector(target)?,
                _ => select::volume_id(world, target)
                    .and_then(|id| Ok(world.scene.volume(id)?.world_centre()))?,
            };
            let ([stiffness, viscosity], lag) = (spring.numbers()?, lag.optional(Arg::number)?);
            let (views, speeds) = (&mut world.scene.views, &mut world.parts.get::<AimSpeeds>().0);
            speeds.retain(|id, _| views.contains_key(id));
            for id in select::existing(views, id)? {
                let (aim, speed) =
                    (&mut views.entry(id).or_default().aim, speeds.entry(id).or_default());
                *speed = *speed * (1.0 + viscosity.clamp(-1.0, 0.0))
                    + (goal - *aim) * stiffness.clamp(0.0, 1.0);
                let behind = *aim + *speed - goal;
                *aim = match (spring.is_present(), lag) {
                    (true, lag) => {
                        goal + behind.clamp_length_max(lag.map_or(f64::MAX.sqrt(), f64::abs))
                    }
                    (false, Some(lag)) => goal + (*aim - goal).clamp_length_max(lag.abs()),
                    (false, None) => goal,
                };
                if !spring.is_present() {
                    *speed = DVec3::ZERO;
                }
            }
            Ok(())
        });
    registry
        .form(format!("{SCALARS} vol(driven) {SCALARS} vol(driver)"))
        .summary(
            "Sets a part of one volume's matrix from another's: as the driver's value runs over \
             its interval, the driven one's runs over its own. Repeat it in each frame, or \
             `attach` it.",
        )
        .example(
            "cube(1,2); rotx(.5)matrix vol(2); hom(1,3)vol(1)rotx(0,1)vol(2); $hom matrix vol(1);",
            "2",
        )
        .run(|world, [effect, driven, cause, driver]| {
            let ([low, high], [start, end]) = (effect.floats()?.map(f64::from), cause.numbers()?);
            let driver = select::volume_id(world, driver)?;
            let pose: Pose = world.scene.volume(driver)?.pose;
            let share = (scalar(cause).get(&pose).cells()[0] - start) / (end - start);
            if start == end {
                return Err(cause.expected("two different numbers"));
            }
            let value = low + (high - low) * share.clamp(0.0, 1.0);
            select::change(world, driven, |volume| scalar(effect).set(&mut volume.pose, &[value]))
        });
}

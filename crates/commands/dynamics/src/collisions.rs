//! Collisions between volumes, their reports and their callbacks.

use pappus_dynamics::{
    self as dynamics, Attraction, Encounter, Outcome, Precision, Response, Ties,
};
use pappus_world::prelude::*;
use pappus_world::{Renumbering, VolumeSection};
use serde::{Deserialize, Serialize};

use crate::frame::switches;
use crate::saved::SavedFunction;
use crate::targets::*;

const PRECISIONS: [Precision; 4] =
    [Precision::Ball, Precision::Box, Precision::Segments, Precision::Facets];
const OPTIONS: &str =
    "[ball|box|segment|fac] [ball|box|segment|fac] [dist(d)] [coe(f,v_f,r,v_r,c=1)]";
const PAIR: &str = "cube(1)dim(10); cube(2)dim(10)poi(50,0,0); mass vol(1,2)=1; speed \
                    vol(1)=32,0,0; yes dynamic collision; exec dynamic;";

/// The function that is called when a volume's figure hits something.
#[derive(Clone, Default)]
struct OnShock(Option<Callable>);

#[derive(Serialize, Deserialize)]
struct SavedOnShock(SavedFunction);

impl VolumeSection for SavedOnShock {
    const NAME: &'static str = "collision functions";

    fn capture(world: &mut World, id: Id) -> Result<Option<Self>> {
        let function =
            world.scene.volume(id)?.attached::<OnShock>().and_then(|on_shock| on_shock.0);
        Ok(function.map(|function| Self(SavedFunction::capture(world, function))))
    }

    fn restore(self, world: &mut World, id: Id, _: &Renumbering) -> Result<()> {
        let function = self.0.restore(world)?;
        world.scene.volume_mut(id)?.attach::<OnShock>().0 = Some(function);
        Ok(())
    }
}

/// Calls the collision function of each of these volumes that has one.
pub(crate) fn call_back(world: &mut World, shocked: &[Id]) -> Result<()> {
    for &id in shocked {
        if let Some(function) =
            world.scene.volumes.get(&id).and_then(|volume| volume.attached::<OnShock>()?.0)
        {
            let result = world.invoke(function, &[id.into()]);
            world.attempt(result)?;
        }
    }
    Ok(())
}

fn encounter(world: &World, [first, second, margin, coe]: [Arg; 4]) -> Result<Encounter> {
    let first = first.pick(&PRECISIONS).unwrap_or_default();
    let [stiffness, viscosity, torque, torque_viscosity, swell] = numbers(coe)?;
    let [distance] = numbers(margin)?;
    if distance < 0.0 {
        return Err(margin.expected("a distance that is not negative"));
    }
    if swell < 0.0 {
        return Err(coe.expected("a radius factor that is not negative"));
    }
    Ok(Encounter {
        precisions: [first, second.pick(&PRECISIONS).unwrap_or(first)],
        margin: distance,
        response: Response { stiffness, viscosity, torque, torque_viscosity, swell },
        switches: switches(world),
    })
}

fn treat(
    world: &mut World,
    test: impl FnOnce(&mut pappus_scene::Scene) -> dynamics::Result<Outcome>,
) -> Result<usize> {
    if !world.flags.has(Flag::Collision) {
        return Ok(0);
    }
    let outcome = test(&mut world.scene)?;
    if world.replays_version_1() && outcome.contacts > 0 {
        // Over 500 triangles, edges or points need at least this many corners and vertices.
        let volumes = world.scene.volumes.values();
        if volumes.filter(|own| own.facets().indices().len() + own.points().len() > 500).count() > 1
        {
            world.warn_of_correction("fine meshes that tie at several points may meet at another");
        }
    }
    call_back(world, &outcome.shocked)?;
    Ok(outcome.contacts)
}

pub(crate) fn install(registry: &mut Registry) {
    registry.volume_section::<SavedOnShock>();
    between_volumes(registry);
    reports(registry);
    attractions(registry);
}

fn between_volumes(registry: &mut Registry) {
    registry
        .form(format!("collision vol(id) vol(id2) {OPTIONS}"))
        .summary(
            "Under `yes collision`, treats the collisions of volumes `id` with volumes `id2` over \
             their last move, and gives the number of pairs that touch. Call it each frame. \
             Volumes with a mass are parted and trade momentum; the others never move. Cloth and \
             particles are tested vertex by vertex. With the same one id on both sides, its \
             vertices meet one another: `d` apart, or else at their `radius vertex` or the \
             thickness of the cloth.\n\n- `ball`, `box`, `segment`, `fac` (the default): what \
             stands for each side, from fastest to most exact. One word serves for both.\n- \
             `dist`: they meet `d` apart.\n- `coe`: the contact is a spring `f,v_f`. `.1,-.01` \
             gives back 95% of the speed, and `1,0` all of it. With `f` at 0 the rebound is that \
             of `collision coe`, or none. `r,v_r` give and damp spin. `c` multiplies the radii \
             under `ball`.",
        )
        .example(
            format!("{PAIR} $collision vol(1)vol(2)box coe(1,0), speed vol(1,2);"),
            "1 0 0 0 32 0 0",
        )
        .run(|world, [vol, obstacles, first, second, margin, coe]| {
            let how = encounter(world, [first, second, margin, coe])?;
            let (ids, obstacles) =
                (world.scene.volumes.existing(vol)?, world.scene.volumes.existing(obstacles)?);
            treat(world, |scene| dynamics::collide(scene, &ids, &obstacles, &how))
        });
    registry
        .form(format!("collision vol(id?) near {OPTIONS}"))
        .summary(
            "As `collision vol vol`, for a group of volumes with one another, in time \
             proportional to their number. Of two words, the more exact is used. A follower does \
             not collide with its own leader.",
        )
        .example(format!("{PAIR} $collision vol(1,2)near ball, speed vol(1,2);"), "1 16 0 0 16 0 0")
        .run(|world, [vol, first, second, margin, coe]| {
            let mut how = encounter(world, [first, second, margin, coe])?;
            how.precisions = [how.precisions[0].max(how.precisions[1]); 2];
            let ids = if world.flags.has(Flag::Collision) {
                world.scene.volumes.selected(vol)?
            } else {
                world.scene.volumes.existing(vol)?
            };
            treat(world, |scene| dynamics::collide_group(scene, &ids, &how))
        });
}

fn reports(registry: &mut Registry) {
    registry
        .form("collision vol(id?)")
        .summary(
            "`flag,v,s,x0,y0,z0,x,y,z`, or `NIL` for a volume that has no obstacle and was never \
             tested. `flag` is 1 for a new contact, 2 for one that goes on, and 0 for none. \
             Vertex `s` of volume `v` is the nearest to it: `v` is the limb that touches a plane \
             or ball, or else the other volume. Then come the places of the previous contact and \
             of this one.",
        )
        .example(format!("{PAIR} collision vol(1)vol(2)ball; $(collision vol(1))[0,1];"), "1 2")
        .run(|world, [vol]| {
            let mut joined = Value::NIL;
            for report in world
                .scene
                .volumes
                .selected(vol)?
                .into_iter()
                .filter_map(|id| dynamics::report(&world.scene, id))
            {
                let contact = |(is_new, id, vertex): (bool, Id, usize)| {
                    [if is_new { 1.0 } else { 2.0 }, id as f64, (vertex + 1) as f64]
                };
                let head = report.contact.map_or([0.0; 3], contact);
                joined.append(
                    &[head, report.previous.to_array(), report.latest.to_array()].concat().into(),
                )?;
            }
            Ok(joined)
        });
    registry
        .form("collision func vol(id?)")
        .summary(
            "The function that is called with `id` whenever that volume, or the figure whose root \
             it is, begins to touch something. `NIL` removes it.",
        )
        .example(
            format!(
                "hit(id) {{ $\"hit\",id; }} {PAIR} collision func vol(2)=\"hit\"; collision \
                 vol(1)vol(2);"
            ),
            "hit2",
        )
        .run(|world, [vol]| {
            let function = |id| world.scene.volumes.get(&id)?.attached::<OnShock>()?.0;
            Ok(world
                .scene
                .volumes
                .selected(vol)?
                .into_iter()
                .filter_map(function)
                .map(|function| world.callable_name(function))
                .collect::<Value>())
        })
        .set(|world, [vol], value| {
            let function =
                (!value.value().is_empty()).then(|| world.callable(value)).transpose()?;
            change(world, vol, |volume| {
                volume.attach::<OnShock>().0 = function;
                Ok(())
            })
        });
}

fn attraction(world: &World, own: Id, value: Arg) -> Result<Option<Attraction>> {
    let numbers = value.integers()?;
    if numbers.len() > 3 {
        return Err(value.expected("id2 or id2,v1,v2"));
    }
    let Some(&volume) = numbers.first().filter(|&&id| id != 0) else { return Ok(None) };
    let vertex = |cell: usize, id: Id| {
        let count = world.scene.volume(id).map_err(|error| value.error(error))?.points().len();
        numbers
            .get(cell)
            .filter(|&&number| number != 0)
            .map(|&number| vertex_index(value, number, count))
            .transpose()
    };
    Ok(Some(Attraction { volume, own_vertex: vertex(1, own)?, other_vertex: vertex(2, volume)? }))
}

fn attractions(registry: &mut Registry) {
    const APART: &str =
        "cube(1); cube(2)poi(40,0,0); mass vol(2)=1; yes dynamic; collision anc vol(1)=2;";
    registry
        .form("collision anc vol(id?)")
        .summary(
            "`id2` or `id2,v1,v2`: draws the root of `id2` by a force of half the distance, until \
             vertex `v2` of `id2` meets vertex `v1` of this volume, or their centres meet. Give \
             the root a viscosity, or it trembles. `NIL` lets go.",
        )
        .example(format!("{APART} exec dynamic; $speed vol(2);"), "-20 0 0")
        .run(|world, [vol]| {
            read(world, vol, |volume| {
                let Attraction { volume, own_vertex, other_vertex } =
                    volume.attached::<Ties>()?.attraction?;
                let vertices = [own_vertex, other_vertex]
                    .map(|vertex| vertex.map_or(0.0, |index| (index + 1) as f64));
                Some(
                    [&[volume as f64][..], if vertices == [0.0; 2] { &[] } else { &vertices }]
                        .concat(),
                )
            })
        })
        .set(|world, [vol], value| {
            world.part::<dynamics::Features>().ties = true;
            for id in world.scene.volumes.existing(vol)? {
                world.scene.volume_mut(id)?.attach::<Ties>().attraction =
                    attraction(world, id, value)?;
            }
            Ok(())
        });
    registry
        .form("collision anc coe vol(id?)")
        .summary("Multiplies the force of `collision anc`. It is 1 by default.")
        .example(
            format!("{APART} collision anc coe vol(1)=.5; exec dynamic; $speed vol(2);"),
            "-10 0 0",
        )
        .run(|world, [vol]| {
            read(world, vol, |volume| {
                volume.attached::<Ties>().and_then(|ties| ties.attraction_gain).unwrap_or(1.0)
            })
        })
        .set(|world, [vol], value| {
            write(world, vol, value, &[1], |volume, row| {
                volume.attach::<Ties>().attraction_gain = Some(row[0])
            })
        });
}

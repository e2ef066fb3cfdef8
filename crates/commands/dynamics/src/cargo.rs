//! Parts that ride on a carrier and can be blown off it.

use glam::DVec3;
use pappus_dynamics::{Alignment, Cargo, Carrier, Features, blow, place_cargo, set_held};
use pappus_scene::{MAX_OBJECTS, Volume};
use pappus_world::prelude::*;

use crate::frame::note_force;
use crate::targets::*;

const LOADED: &str = "vol(1)poi(-50,0,0, 50,0,0); cube(10)dim(5); cube(11)dim(5); interaction move \
     vol(10)vol(1)vertex(1)NP(2);";

fn flags(volume: &Volume) -> Vec<f64> {
    let cargoes = volume.attached::<Carrier>().into_iter().flat_map(|carrier| &carrier.cargoes);
    cargoes.flat_map(|cargo| &cargo.held).map(|&held| f64::from(held)).collect()
}

/// The carriers that an argument names, each with its number of parts.
fn carriers(world: &World, vol: Arg) -> Result<Vec<(Id, usize)>> {
    let count = |id| match world.scene.volume(id)?.attached().map_or(0, Carrier::count) {
        0 => Err(vol
            .error(format!("volume {id} carries no parts"))
            .hint("load it with `interaction move`")),
        count => Ok((id, count)),
    };
    world.scene.volumes.existing(vol)?.into_iter().map(count).collect()
}

fn load(world: &mut World, [parts, vol, vertex, count, anchored, force]: [Arg; 6]) -> Result<()> {
    let (first_part, id) = (parts.integer()?, vol.integer()?);
    let points = world.scene.volume(id).map_err(|error| vol.error(error))?.points().len();
    let first_vertex = vertex_index(vertex, vertex.integer()?, points)?;
    let wanted =
        count.optional(|count| count.count("parts", MAX_OBJECTS))?.unwrap_or(points - first_vertex);
    vertex_index(count, (first_vertex + wanted.max(1)) as i64, points)?;
    for part in first_part..first_part + wanted as Id {
        world.scene.volume(part).map_err(|error| parts.error(error))?;
        if part == id {
            return Err(parts.error(format!("volume {id} cannot carry itself")));
        }
    }
    let (anchored, force) = (anchored.is_present(), DVec3::from(numbers(force)?));
    // Loading the same parts again seats them as they first sat.
    let cargo = Cargo { first_part, first_vertex, held: vec![false; wanted], anchored, force };
    let before = world.scene.volume_mut(id)?.attach::<Carrier>().load(cargo)?;
    (before..before + wanted).for_each(|index| set_held(&mut world.scene, id, index, true));
    world.part::<Features>().cargo = true;
    place_cargo(&mut world.scene, Some(id));
    Ok(())
}

pub(crate) fn install(registry: &mut Registry) {
    registry
        .form("interaction move vol(first) vol(id) [vertex(v=1)] [NP(n)] [anc] [force(x,y,z)]")
        .summary(
            "Puts the origins of the `n` volumes from `first` on the vertices of `id` from `v`, \
             and holds them there. With `anc` they also turn and grow with it. `force` acts on \
             each at every step once it is free.",
        )
        .example(format!("{LOADED} $CG matrix vol(11);"), "50 0 0")
        .run(load);
    registry
        .form("interaction move vol(id)")
        .summary(
            "Setting it frees the parts of a carrier that have these indices, from 0. Reading it \
             gives `meta move`.",
        )
        .example(format!("{LOADED} interaction move vol(1)=0; $meta move vol(1);"), "0 1")
        .run(|world, [vol]| read(world, vol, |volume| flags(volume)))
        .set(|world, [vol], value| {
            for (id, count) in carriers(world, vol)? {
                for index in value.integers()? {
                    if !(0..count as i64).contains(&index) {
                        return Err(value.expected(format!("indices from 0 to {}", count - 1)));
                    }
                    set_held(&mut world.scene, id, index as usize, false);
                }
            }
            Ok(())
        });
    registry
        .form("meta move vol(id)")
        .summary(
            "A flag for each part of a carrier: 1 held, 0 free. Writing 1 seats a free part again \
             as it was, at rest.",
        )
        .example(
            format!("{LOADED} meta move vol(1)=0; meta move vol(1)=1,0; $meta move vol(1);"),
            "1 0",
        )
        .run(|world, [vol]| read(world, vol, |volume| flags(volume)))
        .set(|world, [vol], value| {
            for (id, count) in carriers(world, vol)? {
                let rows = Rows::new(value, &[1], count)?;
                (0..count).for_each(|index| {
                    set_held(&mut world.scene, id, index, rows.get(index)[0] != 0.0)
                });
                place_cargo(&mut world.scene, Some(id));
            }
            Ok(())
        });
    registry
        .form("force(f,v) move vol(id) [vol(first)] [alea(chance=1)|rand(chance=1)] [force(x,y,z)]")
        .summary(
            "Blows on a carrier. Each held part is freed with this chance, and gets a mass of 1 \
             if it has none. Each free part is pushed away from the carrier's centre by `f`, and \
             by the second `force`, with the viscosity `v`. `vol(first)` picks the parts that \
             were loaded under that id.",
        )
        .example(
            format!(
                "{LOADED} force(2,0)move vol(1)vol(10)rand(1); yes dynamic; exec \
                          dynamic; $CG matrix vol(11);"
            ),
            "52 0 0",
        )
        .run(|world, [strength, vol, first, chance, wind]| {
            let (strength, wind, [odds]) =
                (numbers(strength)?, DVec3::from(numbers(wind)?), numbers(chance)?);
            let first_part = first.optional(Arg::integer)?;
            note_force(world);
            for (id, _) in carriers(world, vol)? {
                let carrier = world.scene.volume(id)?.attached::<Carrier>();
                if let Some(part) = first_part
                    && !carrier.is_some_and(|carrier| {
                        carrier.cargoes.iter().any(|cargo| cargo.first_part == part)
                    })
                {
                    return Err(first.error(format!(
                        "volume {id} carries no parts that begin with volume {part}"
                    )));
                }
                let stream =
                    if chance.choice() == Some(0) { &mut world.alea } else { &mut world.rand };
                blow(&mut world.scene, id, first_part, strength, wind, || stream.unit() < odds);
            }
            Ok(())
        });
    registry
        .form("interaction rota(f,v) vol(id) axis(x,y,z,v1=1,v2=2)")
        .summary(
            "From now on, turns each free part of a carrier until the line from its vertex `v1` \
             to `v2` lies along `x,y,z`, by a torque of `f` per radian. `v` damps the turning, \
             whatever its sign.",
        )
        .example(
            "vol(1)poi(0,0,0); vol(2)poi(0,0,0, 10,0,0); interaction move vol(2)vol(1); \
             interaction rota(.1,.5)vol(1)axis(0,1,0,1,2); force(0,0)move vol(1); yes dynamic; \
             exec(200) dynamic; $(poi(2)matrix vol(2)-poi(1)matrix vol(2))[1]>9.999;",
            "1",
        )
        .run(|world, [torque, vol, axis]| {
            let ([stiffness, viscosity], [x, y, z, from, to]) = (numbers(torque)?, numbers(axis)?);
            let index = |number| {
                usize::try_from(axis.whole(number)? - 1)
                    .map_err(|_| axis.expected("vertex numbers from 1"))
            };
            let (direction, vertices) = (DVec3::new(x, y, z), [index(from)?, index(to)?]);
            change(world, vol, |volume| {
                volume.attach::<Carrier>().alignment =
                    Some(Alignment { stiffness, viscosity: -viscosity.abs(), direction, vertices });
                Ok(())
            })
        });
}

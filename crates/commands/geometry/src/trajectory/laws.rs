//! Stored laws, and their values.

use pappus_scene::curve::{Smoothing, Spline};
use pappus_world::arguments::{named_law, written_law};
use pappus_world::prelude::*;

use crate::select;

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("law(x,law) [ext(e,c=1)]")
        .summary(
            "The value of a law at `x`, along straight lines between its points, or a curve with \
             `ext`. The law is points x,y,0, the id of a stored one, or a name: \"acc\" speeds \
             up, \"dec\" slows down and \"pend\" does both. Given only an id or a name, it \
             returns the points.",
        )
        .example("$law(.25, 0,0,0, .5,1,0, 1,0,0),law(.5,\"pend\");", ".5 .5")
        .maths()
        .run(|world, [all, ext]| {
            let parts: Vec<Part> = all.value().parts().take(3).collect();
            let (x, law) = match parts[..] {
                [Part::Text(ref name)] => (None, named_law(name, all)?.points()),
                [Part::Numbers(&[x]), Part::Text(ref name)]
                    if x.is_finite() && !ext.is_present() =>
                {
                    return Ok(named_law(name, all)?.at(x.clamp(0.0, 1.0)).into());
                }
                [Part::Numbers(&[x]), Part::Text(ref name)] if x.is_finite() => {
                    (Some(x), named_law(name, all)?.points())
                }
                _ => match select::storable(all)? {
                    &[id] if !world.scene.laws.contains_key(&all.whole(id)?) => {
                        return Ok(Value::NIL);
                    }
                    id @ [_] => (None, written_law(&world.scene, id, all)?),
                    [x, law @ ..] => (Some(*x), written_law(&world.scene, law, all)?),
                    [] => return Err(all.expected("a number and a law")),
                },
            };
            let law = if ext.is_present() { smoothed(&law, ext)? } else { law };
            match x {
                Some(x) => Ok(pappus_scene::follow_law(&law, x).into()),
                None => select::join(law.into_iter().map(|[x, y]| [x, y, 0.0])),
            }
        });
    registry
        .form("law(id) poi(points)")
        .summary("Stores a law: points x,y,0 with x rising, usually both from 0 to 1.")
        .example("law(1)poi(0,0,0, 1,.5,0); $poi law(1);", "0 0 0 1 .5 0")
        .run(|world, [id, points]| store(world, id, points));
    registry
        .form("poi law(id)")
        .summary("The points of a stored law.")
        .example("poi law(4)=0,1,0, 1,0,0; $poi law(4);", "0 1 0 1 0 0")
        .run(|world, [id]| {
            Ok(world.scene.laws.get(&id.integer()?).map(|law| Value::from(&law[..])))
        })
        .set(|world, [id], points| store(world, id, points));
    registry
        .form("rem law(id?)")
        .summary("Removes stored laws.")
        .example("law(1)poi(0,0,0, 1,1,0); rem law(1); $dim(poi law(1));", "0")
        .run(|world, [id]| {
            (id.optional(select::listed)?
                .unwrap_or_else(|| world.scene.laws.keys().copied().collect()))
            .iter()
            .for_each(|id| drop(world.scene.laws.remove(id)));
            Ok(())
        });
}

fn store(world: &mut World, id: Arg, points: Arg) -> Result<()> {
    world.scene.set_law(id.integer()?, points.list()?.to_vec()).map_err(|error| points.error(error))
}

fn smoothed(law: &[[f64; 2]], ext: Arg) -> Result<Vec<[f64; 2]>> {
    let controls: Vec<_> = law.iter().map(|point| select::padded(point)).collect();
    let points = Spline::new(&controls, false).points(Smoothing::from_row(&ext.numbers::<3>()?))?;
    // A tight curve may double back, and a law cannot.
    let mut reached = f64::NEG_INFINITY;
    let forwards = points.into_iter().map(|point| {
        reached = reached.max(point.x);
        [reached, point.y]
    });
    Ok(forwards.collect())
}

//! New volumes from old: refined, baked, thickened, thinned or cut up.

use pappus_scene::{Detail, Level, MAX_VERTICES, Volume};
use pappus_world::prelude::*;

use crate::select::{self, Selection, switch};
use crate::volume::{Extended, store};

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("generate(force?) ext|frac vol(id?)")
        .summary(
            "Refines a volume now; read the result with the option `generate`. It then follows \
             the volume by itself. `ext` needs `yes ext`, or `generate(1)`.",
        )
        .example(
            "grid(1)secx(2)secy(2); frac vol(1)=2,.1; generate frac vol(1); $NF generate vol(1);",
            "16",
        )
        .run(|world, [force, kind, id]| {
            let forced = force.optional(Arg::number)?.is_some_and(|force| force != 0.0);
            refine(world, kind, id, forced)
        });
    registry
        .form("generate vol(id?) ext|frac")
        .summary("The same, whatever the flags.")
        .example(
            "grid(1)secx(2)secy(2); ext vol(1)=2; generate vol(1)ext; $NP generate vol(1);",
            "16",
        )
        .run(|world, [id, kind]| refine(world, kind, id, true));
    registry
        .form("generate vol(id) number(copy)")
        .summary(
            "Makes volume `copy`, which may be the same one, with the extension or fractal, \
             motifs and lattice turned into plain points and facets.",
        )
        .example("cube(1); ext vol(1)=1; generate vol(1)number(2); $NP vol(2),NF vol(2);", "26 24")
        .run(|world, [id, copy]| {
            let id = select::volume_id(world, id)?;
            let source = world.scene.volume(id)?;
            let is_plain = source.refinement(Detail::ALL).is_none() && !source.has_ornaments();
            let baked =
                if is_plain { source.with_shape(source.clone()) } else { world.scene.baked(id)? };
            replace_or_store(world, id, copy, baked)
        });
    registry
        .form("generate precision(p) vol(id) [number(copy)] [simple]")
        .summary(
            "Simplifies a grid-like volume, or makes a simplified `copy`, with one facet for \
             every `p` by `p`. `simple` keeps only points and facets.",
        )
        .example("grid(1)secx(9)secy(9); generate precision(2)vol(1)number(2); $NF vol(2);", "16")
        .run(|world, [step, id, copy, simple]| {
            let count = step.count("vertices in a volume", MAX_VERTICES)?;
            if count == 0 {
                return Err(step.expected("a number from 1"));
            }
            let number = select::volume_id(world, id)?;
            let source = world.scene.volume(number)?;
            let mut thinned = source.with_shape(source.simplified(count)?);
            if simple.is_present() {
                let held: Vec<_> =
                    thinned.properties().map(|(level, property, _)| (level, property)).collect();
                held.into_iter().for_each(|(level, property)| drop(thinned.take(level, property)));
            }
            replace_or_store(world, number, copy.given().unwrap_or(id), thinned)
        });
    registry
        .form("generate depth(d=100?) vol(id,copy) [depth(d)] [close(on?)]")
        .summary(
            "Makes `copy` from a grid-like volume's points, then the same points moved by `d` \
             along their normals. `d` may follow either `depth`. `close` walls in the edges.",
        )
        .example(
            "grid(1)secx(2)secy(2); generate depth(30)vol(1,2)close(1); $NF vol(2),poi(5)vol(2);",
            "6 -50 50 -30",
        )
        .run(|world, [depth, ids, option, close]| {
            let depth = select::either(depth, option)?;
            let &[id, copy] = &select::listed(ids)?[..] else {
                return Err(ids.expected("two ids"));
            };
            world.scene.fit_skin(id, false)?;
            let source = world.scene.volume(id)?;
            let thick =
                source.with_shape(source.thickened(depth.float()?, switch(close)? == Some(true))?);
            Ok(world.scene.insert(copy, thick)?)
        });
    registry
        .form("generate fac(f?) vol(id) [number(first)]")
        .summary(
            "Makes a volume of each of facets `f`, or of all, numbered from `first` or else after \
             the highest id in use.",
        )
        .example("cube(1); generate fac(2,3)vol(1)number(10); $number vol,NP vol(11);", "1 10 11 4")
        .run(|world, [facets, id, first]| {
            let id = select::volume_id(world, id)?;
            let source = world.scene.volume(id)?.clone();
            let first = first.optional(Arg::integer)?.unwrap_or(world.scene.next_volume_id());
            for (facet, id) in
                Selection::of(facets, &source, Level::Facet)?.iter().zip(first..=Id::MAX)
            {
                world.scene.insert(id, source.with_shape(source.facets_alone([facet])?))?;
            }
            Ok(())
        });
    registry
        .form("triangulate vol(id?)")
        .summary("Replaces the facets with triangles that cover them, concave ones included.")
        .example("cube(1); triangulate vol(1); $NF vol(1);", "12")
        .run(|world, [id]| {
            select::warn_of_new_triangles(world, id)?;
            select::edit(world, id, |volume| {
                volume.reshape(volume.triangulated()?);
                Ok(())
            })
        });
}

fn refine(world: &mut World, kind: Arg, id: Arg, forced: bool) -> Result<()> {
    let smooth = kind.choice() == Some(0) && (forced || world.flags.has(Flag::Extension));
    select::edit(world, id, |volume| {
        if smooth {
            volume.attach::<Extended>();
        }
        Ok(volume.mesh(Detail { smooth, fractal: true }).map(drop)?)
    })
}

/// A volume that is remade in place keeps its joints, functions and trajectories.
fn replace_or_store(world: &mut World, source: Id, copy: Arg, made: Volume) -> Result<()> {
    let copies = select::listed(copy)?;
    if copies[..] != [source] {
        store(world, copy, made)?;
        return copies
            .iter()
            .filter(|&&id| id != source)
            .try_for_each(|&id| world.copied(source, id));
    }
    let volume = world.scene.volume_mut(source)?;
    let overall = |volume: &Volume| -> Vec<_> {
        volume
            .properties()
            .filter(|held| held.0 == Level::Volume)
            .map(|(_, property, values)| (property, values.clone()))
            .collect()
    };
    overall(volume)
        .into_iter()
        .for_each(|(property, _)| drop(volume.take(Level::Volume, property)));
    overall(&made)
        .into_iter()
        .for_each(|(property, values)| volume.put(Level::Volume, property, values));
    volume.skin = None;
    volume.reshape(made);
    Ok(())
}

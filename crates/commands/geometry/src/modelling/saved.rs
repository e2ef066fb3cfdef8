//! Saving and restoring points and colours, and hiding facets.

use std::sync::Arc;

use glam::Vec3;
use pappus_scene::{Column, Level, Property, Saved, Values, Volume};
use pappus_world::prelude::*;

use crate::select::{self, Rows, Selection, join};
use crate::volume::Mesh;

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("validate(way) poi(s?) [generate|ext|frac] vol(id?) [poi(s)]")
        .summary(
            "With 1, puts points `s` aside, or all; with -1, restores them, or saves them if none \
             were saved. `s` may follow either `poi`.",
        )
        .example(
            "cube(1); validate(1)poi vol(1); hom(3)vol(1); validate(-1)poi(1)vol(1); \
             $poi(1,2)vol(1);",
            "-100 100 -100 300 300 -300",
        )
        .run(|world, [way, chosen, option, id, again]| {
            let chosen = select::either(chosen, again)?;
            let (saves, mesh) = (saves(way)?, Mesh::new(world, option));
            select::edit(world, id, |volume| {
                let is_refined = volume.refinement(mesh.detail(volume)).is_some();
                let slot = if is_refined { Saved::RefinedPoints } else { Saved::Points };
                let current = mesh.of(volume)?.shared_points().clone();
                let chosen = Selection::strict(chosen, "vertex", current.len())?;
                match volume.saved(slot).cloned() {
                    Some(saved)
                        if saves
                            && saved.len() == current.len()
                            && matches!(chosen, Selection::Some(_)) =>
                    {
                        drop(saved);
                        copy(&chosen, &current, volume.saved_mut(slot).unwrap_or_default());
                    }
                    Some(saved) if !saves => {
                        drop(current);
                        copy(&chosen, &saved, mesh.of_mut(volume)?.points_mut());
                    }
                    _ => volume.save(slot, current),
                }
                Ok(())
            })
        });
    registry
        .form("validate(way) col vertex vol(id?)")
        .summary("With 1, puts the colours of the vertices aside; with -1, restores them.")
        .example(
            "cube(1); validate(1)col vertex vol(1); col vertex vol(1)=1,0,0; validate(-1)col \
             vertex vol(1); $col vertex(1)vol(1);",
            "1 1 1",
        )
        .run(|world, [way, id]| {
            let saves = saves(way)?;
            select::change(world, id, |volume| match volume.saved(Saved::Colours).cloned() {
                Some(saved) if !saves => volume.put(
                    Level::Vertex,
                    Property::Colour,
                    Values::Each(Column::Vectors(saved)),
                ),
                _ => volume.save(Saved::Colours, Arc::new(colours(volume))),
            })
        });
    registry
        .form("poi(s?) dup|validate vol(id?)")
        .summary("The points that were put aside.")
        .example(
            "cube(1); validate(1)poi vol(1); hom(3)vol(1); $poi(1)dup vol(1);",
            "-100 100 -100",
        )
        .run(|world, [chosen, _, id]| {
            select::read(world, id, |volume| saved(volume, Saved::Points, chosen))
        });
    registry
        .form("col dup vertex(s?) vol(id?)")
        .summary("The colours that were put aside.")
        .example(
            "cube(1)col(0,1,0); validate(1)col vertex vol(1); $col dup vertex(8)vol(1);",
            "0 1 0",
        )
        .run(|world, [chosen, id]| {
            select::read(world, id, |volume| saved(volume, Saved::Colours, chosen))
        });
    registry
        .form("validate fac(f?) [generate|ext|frac] vol(id?)")
        .summary("1 for a facet that is drawn, -1 for one that is hidden.")
        .example("cube(1); validate fac(2)vol(1)=-1; $validate fac(1,2)vol(1);", "1 -1")
        .run(|world, [chosen, mesh, id]| {
            let mesh = Mesh::new(world, mesh);
            select::read(world, id, |volume| {
                let volume = mesh.of(volume)?;
                let chosen = Selection::lenient(chosen, volume.count(Level::Facet))?;
                join(chosen.iter().map(|facet| volume.row(Level::Facet, Property::Shown, facet)[0]))
            })
        })
        .set(|world, [chosen, mesh, id], value| {
            let mesh = Mesh::new(world, mesh);
            select::edit(world, id, |volume| {
                let chosen = Selection::of(chosen, mesh.of(volume)?, Level::Facet)?;
                let (rows, detail) = (Rows::new(value, 1, chosen.len())?, mesh.detail(volume));
                Ok(chosen.iter().enumerate().try_for_each(|(n, facet)| {
                    volume.show_mesh_facet(detail, facet, rows.get(n)[0])
                })?)
            })
        });
}

fn saves(way: Arg) -> Result<bool> {
    Some(way.number()?)
        .filter(|&way| way != 0.0)
        .map(|way| way > 0.0)
        .ok_or_else(|| way.expected("1 or -1"))
}

/// Vertices that were added after the saving stay as they are.
fn copy(chosen: &Selection, from: &[Vec3], to: &mut [Vec3]) {
    chosen
        .iter()
        .filter(|&vertex| vertex < from.len())
        .for_each(|vertex| to[vertex] = from[vertex]);
}

fn colours(volume: &Volume) -> Vec<Vec3> {
    let colour =
        |vertex| select::padded(&volume.row(Level::Vertex, Property::Colour, vertex)).as_vec3();
    (0..volume.points().len()).map(colour).collect()
}

fn saved(volume: &Volume, what: Saved, chosen: Arg) -> Result<Value> {
    let all = volume.saved(what).map_or(&[][..], |all| all);
    join(Selection::lenient(chosen, all.len())?.iter().map(|vertex| all[vertex]))
}

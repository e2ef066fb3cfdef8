//! Reading, assigning and removing each property of the table, at every level that it has.

use pappus_scene::{Level, Property, Volume};
use pappus_world::prelude::*;

use super::Mesh;
use super::table::{Entry, TABLE, part_word, sequel};
use crate::select::{self, Rows, Selection, join};

use Level::{Facet, Vertex, Volume as Whole};

pub(super) fn install(registry: &mut Registry) {
    for entry in TABLE {
        let Entry { words, property, summary, sample, .. } = *entry;
        let printed = sample.replace(',', " ");
        if entry.levels[0] == Whole {
            registry
                .form(format!("{words} vol(id?)"))
                .summary(summary)
                .example(
                    format!("cube(1); {words} vol(1)={sample}; ${words} vol(1);"),
                    printed.clone(),
                )
                .run(move |world, [id]| {
                    select::read(world, id, |volume| Ok(whole_row(volume, Whole, property, 0)))
                })
                .set(move |world, [id], value| assign(world, id, property, value));
        }
        let Some(parts) = entry.parts("(n?)") else { continue };
        let (levels, part) = (entry.part_levels(), part_word(entry.part_levels()[0]));
        let shared = format!("As `{words} vol`, for some vertices or facets, or for all of them.");
        registry
            .form(format!("{words} {parts} [generate] vol(id?)"))
            .summary(if entry.levels[0] == Whole { shared } else { summary.into() })
            .example(
                format!("cube(1); {words} {part}(2)vol(1)={sample}; ${words} {part}(2)vol(1);"),
                printed,
            )
            .run(move |world, [chosen, mesh, id]| {
                let (level, mesh) = (chosen.pick(levels).unwrap_or(Vertex), Mesh::new(world, mesh));
                select::read(world, id, |volume| {
                    read(volume, mesh.of(volume)?, level, property, chosen)
                })
            })
            .set(move |world, [chosen, mesh, id], value| {
                let (level, mesh) = (chosen.pick(levels).unwrap_or(Vertex), Mesh::new(world, mesh));
                select::edit(world, id, |volume| {
                    write(mesh.of_mut(volume)?, level, property, chosen, value)
                })
            });
    }
    removal(registry);
    registry
        .form("motif dila|adjust [vertex(s?)|fac(f?)] vol(id?)")
        .summary(
            "As `motif`, with the motif's base scaled to the facet's radius (`dila`) or its box \
             warped to a four-sided facet's shape (`adjust`).",
        )
        .example("cube(1,2); motif dila vol(1)=2; $motif vol(1);", "2")
        .run(|world, [_, chosen, id]| {
            select::read(world, id, |volume| match chosen.pick(super::LEVELS) {
                Some(level) => read(volume, volume, level, Property::Motif, chosen),
                None => Ok(volume.get(Property::Motif).into()),
            })
        })
        .set(|world, [fit, chosen, id], value| {
            let (fit, level) =
                (fit.pick(&[1.0, 2.0]).unwrap_or(0.0), chosen.pick(super::LEVELS).unwrap_or(Whole));
            select::edit(world, id, |volume| {
                write(volume, level, Property::Motif, chosen, value)?;
                let chosen = Selection::of(chosen, volume, level)?;
                chosen.iter().for_each(|n| volume.set_row(level, Property::MotifFit, n, &[fit]));
                Ok(())
            })
        });
    registry
        .form("transp vol(id?)")
        .summary("The transparency alone: the last number of `illum`.")
        .example("cube(1); transp vol(1)=.25; $illum vol(1);", "1 1 0 0 .25")
        .run(|world, [id]| {
            select::read(world, id, |volume| Ok(volume.get(Property::Illumination)[4]))
        })
        .set(|world, [id], value| {
            select::assign(world, id, (value, 1), |volume, row| {
                set_transparency(volume, row[0]);
                Ok(())
            })
        });
}

pub(crate) fn set_transparency(volume: &mut Volume, transparency: f64) {
    let mut row = volume.row(Whole, Property::Illumination, 0);
    row[4] = transparency;
    volume.set(Property::Illumination, &row);
}

fn removal(registry: &mut Registry) {
    use Property::*;
    const REMOVED: [&[Property]; 10] = [
        &[Colour],
        &[Illumination],
        &[Coefficient],
        &[Extension],
        &[Fractal],
        &[Motif, MotifFit],
        &[Lattice, LatticeCurve, FacetLatticeCurve, ContourLattice],
        &[Outline],
        &[ShadowPlane, ShadowReceiver],
        &[Density, EdgeDots, ContourDots],
    ];
    registry
        .form("rem col|illum|coe|ext|frac|motif|lattice|line|shadow|particle [vertex|fac] vol(id?)")
        .summary(
            "Takes a property from the vertices or the facets, or else from the volume and all \
             its parts.",
        )
        .example("cube(1); col fac(1)vol(1)=1,0,0; rem col fac vol(1); $col fac(2)vol(1);", "1 1 1")
        .run(|world, [what, part, id]| {
            select::edit(world, id, |volume| {
                for &property in what.pick(&REMOVED).unwrap_or_default() {
                    let levels = [Whole, Vertex, Facet].into_iter();
                    let levels = levels
                        .filter(|&level| part.pick(super::LEVELS).is_none_or(|only| only == level));
                    levels.for_each(|level| drop(volume.take(level, property)));
                }
                Ok(())
            })
        });
}

/// The rows of a value. One that cannot be shared out in rows is a single row with its sequel.
fn rows<'a>(value: Arg<'a>, level: Level, property: Property, targets: usize) -> Result<Rows<'a>> {
    let width = property.width();
    Rows::new(value, width, targets).or_else(|error| match sequel(level, property) {
        Some(sequel) => Rows::new(value, width + sequel.width(), 1),
        None => Err(error),
    })
}

/// One element's row, and its sequel if it has one.
fn whole_row(volume: &Volume, level: Level, property: Property, index: usize) -> Value {
    let mut row = volume.row(level, property, index);
    if let Some(sequel) = sequel(level, property).filter(|&sequel| volume.has(level, sequel)) {
        let is_used = |cell: &f64| sequel != Property::MoreShadowLights || *cell != 0.0;
        row.extend(volume.row(level, sequel, index).into_iter().take_while(is_used));
    }
    match volume.own_rows(level, property) {
        Some(_) => row.iter().map(|&cell| cell as f32).collect::<Vec<_>>().into(),
        None => row[..].into(),
    }
}

/// Gives every element of a level one row.
fn set_all(volume: &mut Volume, level: Level, property: Property, row: &[f64]) {
    volume.set_uniform(level, property, row);
    match (sequel(level, property), row.get(property.width()..)) {
        (Some(sequel), Some(more @ [_, ..])) => volume.set_uniform(level, sequel, more),
        (Some(sequel), _) => drop(volume.take(level, sequel)),
        (None, _) => {}
    }
}

fn assign(world: &mut World, id: Arg, property: Property, value: Arg) -> Result<()> {
    let ids = select::volume_ids(world, id)?;
    let rows = rows(value, Whole, property, ids.len())?;
    for (n, id) in ids.into_iter().enumerate() {
        let row = checked(property, rows.get(n), value)?;
        set_all(world.scene.volume_mut(id)?, Whole, property, &row);
    }
    Ok(())
}

/// A row as it is stored: a colour that is cut short ends in zeros, and an id must be whole.
fn checked(property: Property, row: &[f64], value: Arg) -> Result<pappus_scene::Row> {
    use Property::*;
    match property {
        Colour => return Ok(select::padded(row).to_array().into_iter().collect()),
        Motif | Lattice | Outline | ContourLattice | ShadowReceiver => _ = value.whole(row[0])?,
        ShadowLight => row.iter().try_for_each(|&id| value.whole(id).map(drop))?,
        Density | EdgeDots | ContourDots if !(0.0..=1.0).contains(&row[0]) => {
            return Err(value.expected("a density from 0 to 1"));
        }
        Extension | Fractal if row[0] < 0.0 => {
            return Err(value.expected("a count that is not negative"));
        }
        _ => {}
    }
    Ok(row.into())
}

fn read(
    volume: &Volume,
    mesh: &Volume,
    level: Level,
    property: Property,
    chosen: Arg,
) -> Result<Value> {
    let chosen = Selection::lenient(chosen, mesh.count(level))?;
    Value::check_length(chosen.len().saturating_mul(property.width()))?;
    if sequel(level, property).is_some_and(|sequel| mesh.has(level, sequel)) {
        return join(chosen.iter().map(|index| whole_row(mesh, level, property, index)));
    }
    if let Some(row) = mesh.own_rows(level, property) {
        return Ok(chosen.iter().flat_map(row).copied().collect::<Vec<f32>>().into());
    }
    let holder = if mesh.has(level, property) { mesh } else { volume };
    let row = Value::from(&holder.row(level, property, 0)[..]);
    join(chosen.iter().map(|_| &row))
}

fn write(
    volume: &mut Volume,
    level: Level,
    property: Property,
    chosen: Arg,
    value: Arg,
) -> Result<()> {
    let chosen = Selection::of(chosen, volume, level)?;
    let rows = rows(value, level, property, chosen.len())?;
    if rows.is_single() && matches!(chosen, Selection::All(_)) {
        set_all(volume, level, property, &checked(property, rows.get(0), value)?);
        return Ok(());
    }
    match (level, property) {
        _ if volume.has(level, property) => {}
        (Facet, Property::Colour) => volume.set_uniform(level, property, &[0.0; 3]),
        // The volume's own motif is for its facets.
        (Vertex, Property::Motif) => volume.set_uniform(level, property, &[]),
        _ => {}
    }
    for (n, index) in chosen.iter().enumerate() {
        let row = checked(property, rows.get(n), value)?;
        let (own, more) = row.split_at(row.len().min(property.width()));
        volume.set_row(level, property, index, own);
        if let Some(sequel) = sequel(level, property)
            && (!more.is_empty() || volume.has(level, sequel))
        {
            if !volume.has(level, sequel) {
                // The other facets go on following the volume's curve.
                let curve = volume.row(Whole, Property::LatticeCurve, 0);
                volume.set_uniform(level, sequel, &[curve[0], curve[1], 0.0, curve[2]]);
            }
            volume.set_row(level, sequel, index, more);
        }
    }
    Ok(())
}

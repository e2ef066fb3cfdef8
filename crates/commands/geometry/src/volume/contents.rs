//! A volume's points, facets and sections.

use pappus_scene::{IndexLists, Level, Volume};
use pappus_world::prelude::*;

use super::build::corners;
use super::shapes::OpenLoft;
use super::{Mesh, Space};
use crate::select::{self, Rows, Selection, join, numbered, padded};

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("NP|NF [generate|ext|frac] vol(id?)")
        .summary(
            "The number of points or facets. Here and below, `generate` means the refined mesh, \
             and `ext` or `frac` one kind of it.",
        )
        .example("cube(1); $NP vol(1),NF vol(1);", "8 6")
        .run(|world, [what, mesh, id]| {
            let (mesh, level) =
                (Mesh::new(world, mesh), what.pick(super::LEVELS).unwrap_or(Level::Vertex));
            select::read(world, id, |volume| Ok(mesh.of(volume)?.count(level)))
        });
    registry
        .form("NP fac(f?) vol(id?)")
        .summary("The number of vertices of each facet.")
        .example("cube(1); $NP fac(2)vol(1);", "4")
        .run(|world, [facets, id]| {
            select::read(world, id, |volume| {
                let facets = Selection::lenient(facets, volume.count(Level::Facet))?;
                join(facets.iter().map(|facet| volume.facet(facet).len()))
            })
        });
    registry
        .form("secx(n?)|secy(n?) [generate|ext|frac] vol(id?)")
        .summary(
            "For a grid-like volume, the vertices in a ring (`secx`) or the number of rings \
             (`secy`). With `n`, the vertices of that column or ring. `NIL` for other volumes.",
        )
        .example("ball(1); $secx vol(1),secy vol(1),secx(2)vol(1);", "6 3 2 8 14")
        .run(|world, [section, mesh, id]| {
            let mesh = Mesh::new(world, mesh);
            select::read(world, id, |volume| {
                let (volume, rings) = (mesh.of(volume)?, section.choice() == Some(1));
                Ok(match (volume.grid(), section.given()) {
                    (None, _) => Value::NIL,
                    (Some(grid), None) => if rings { grid.rows } else { grid.columns }.into(),
                    (Some(_), Some(_)) => numbered(&sections(volume, section, rings)?.concat()),
                })
            })
        });
    registry
        .form("poi(s?) [matrix] [generate|ext|frac] vol(id?)")
        .summary(
            "Points `s`, or all. With `matrix` they are in world space. Assigning to point 0 \
             appends, and assigning to all may change their number.",
        )
        .example("cube(1); poi(0)vol(1)=1,2,3; $poi(9)vol(1);", "1 2 3")
        .run(read_points)
        .set(write_points);
    registry
        .form("poi vertex(s?) [matrix] [generate|ext|frac] vol(id?)")
        .summary("The same as `poi(s) vol(id)`.")
        .example("cube(1); $poi vertex(1)vol(1);", "-100 100 -100")
        .run(read_points)
        .set(write_points);
    registry
        .form("poi fac(f?)|secx(n?)|secy(n?) [matrix|anc] vol(id?)")
        .summary("The points of facets, columns or rings.")
        .example("grid(1)secx(2)secy(2); $poi secy(2)vol(1);", "-50 -50 0 50 -50 0")
        .run(|world, [part, space, id]| {
            select::read(world, id, |volume| {
                let (space, vertices) = (Space::new(volume, space), part_vertices(volume, part)?);
                join(vertices.iter().map(|vertex| space.point(volume.points()[vertex])))
            })
        })
        .set(|world, [part, space, id], value| {
            select::edit(world, id, |volume| {
                let (back, vertices) =
                    (Space::new(volume, space).inverse()?, part_vertices(volume, part)?);
                place(volume, &vertices, value, back)
            })
        });
    registry
        .form("fac(f?) [generate|ext|frac] vol(id?)")
        .summary("The vertices of facets `f`, or of all. Assigning to facet 0 appends one.")
        .example("vol(1)NP(4); fac(0)vol(1)=1,2,4; $fac(1)vol(1);", "1 2 4")
        .run(|world, [facets, mesh, id]| {
            let mesh = Mesh::new(world, mesh);
            select::read(world, id, |volume| {
                let volume = mesh.of(volume)?;
                let facets = Selection::lenient(facets, volume.count(Level::Facet))?;
                join(facets.iter().map(|facet| numbered(volume.facet(facet))))
            })
        })
        .set(|world, [facets, mesh, id], value| {
            let mesh = Mesh::new(world, mesh);
            select::edit(world, id, |volume| {
                let volume = mesh.of_mut(volume)?;
                let (corners, count) =
                    (corners(value, volume.points().len())?, volume.count(Level::Facet));
                if facets.value().as_number() == Some(0.0) {
                    return Ok(volume.set_facet(count, &corners)?);
                } else if facets.given().is_none() {
                    return Ok(volume.set_facets([corners].into_iter().collect())?);
                }
                let facets = Selection::of(facets, volume, Level::Facet)?;
                if !corners.len().is_multiple_of(facets.len()) {
                    return Err(value.expected("as many vertices for each facet"));
                }
                let each = corners.chunks(corners.len() / facets.len());
                Ok(facets
                    .iter()
                    .zip(each)
                    .try_for_each(|(f, corners)| volume.set_facet(f, corners))?)
            })
        });
    registry
        .form("rem fac(f?) vol(id?)")
        .summary("Removes facets `f`, or all. Later facets move down, and the points stay.")
        .example("cube(1); rem fac(1,2)vol(1); $NF vol(1),NP vol(1);", "4 8")
        .run(|world, [facets, id]| {
            select::edit(world, id, |volume| {
                volume.remove_facets(Selection::of(facets, volume, Level::Facet)?.iter());
                Ok(())
            })
        });
}

fn read_points(world: &mut World, [vertices, space, mesh, id]: [Arg; 4]) -> Result<Value> {
    let mesh = Mesh::new(world, mesh);
    select::read(world, id, |volume| {
        let (space, points) = (Space::new(volume, space), mesh.of(volume)?.points());
        join(Selection::lenient(vertices, points.len())?.iter().map(|n| space.point(points[n])))
    })
}

fn write_points(
    world: &mut World,
    [vertices, space, mesh, id]: [Arg; 4],
    value: Arg,
) -> Result<()> {
    let mesh = Mesh::new(world, mesh);
    select::edit(world, id, |volume| {
        let back = Space::new(volume, space).inverse()?;
        let volume = mesh.of_mut(volume)?;
        let given =
            || Ok::<Vec<_>, Error>(value.points()?.into_iter().map(|p| back.point(p)).collect());
        if vertices.value().as_number() == Some(0.0) {
            let points = given()?;
            if let Some(loft) = volume.attached_mut::<OpenLoft>() {
                loft.added.push(points.len());
                if loft.added.len() == 1 {
                    volume.reshape(Volume::new(Vec::new(), IndexLists::default())?);
                }
            }
            return Ok(volume.push_points(&points)?);
        }
        let replaces = value.value().len() > 3 || volume.points().is_empty();
        if vertices.given().is_none() && replaces {
            return volume.set_points(given()?).map_err(|error| value.error(error));
        }
        let vertices = Selection::of(vertices, volume, Level::Vertex)?;
        place(volume, &vertices, value, back)
    })
}

fn place(volume: &mut Volume, vertices: &Selection, value: Arg, back: Space) -> Result<()> {
    let rows = Rows::new(value, 3, vertices.len())?;
    volume.move_points(vertices.iter(), |n, _| back.exact(padded(rows.get(n))).as_vec3());
    Ok(())
}

/// The vertices of each chosen ring, or of each chosen column.
pub(crate) fn sections(volume: &Volume, chosen: Arg, rings: bool) -> Result<Vec<Vec<u32>>> {
    let grid = volume.grid().ok_or(pappus_scene::Error::NotGridLike)?;
    let (count, length) = if rings { (grid.rows, grid.columns) } else { (grid.columns, grid.rows) };
    let chosen = Selection::lenient(chosen, count)?;
    Value::check_length(chosen.len().saturating_mul(length))?;
    let vertex = |n, along| if rings { grid.vertex(along, n) } else { grid.vertex(n, along) };
    Ok(chosen.iter().map(|n| (0..length).map(|along| vertex(n, along)).collect()).collect())
}

/// The vertices of what `fac(f)|secx(n)|secy(n)|vertex(s)` names, or all without it.
pub(crate) fn part_vertices(volume: &Volume, part: Arg) -> Result<Selection> {
    let vertices = match part.choice() {
        Some(0) => {
            let facets = Selection::lenient(part, volume.count(Level::Facet))?;
            Value::check_length(facets.iter().map(|facet| volume.facet(facet).len()).sum())?;
            facets.iter().flat_map(|facet| volume.facet(facet)).copied().collect()
        }
        Some(choice @ (1 | 2)) => sections(volume, part, choice == 2)?.concat(),
        _ => return Selection::of(part, volume, Level::Vertex),
    };
    Ok(Selection::Some(vertices.into_iter().map(|vertex| vertex as usize).collect()))
}

//! What is worked out from a volume's points: centres, bounds, normals and neighbours.

use glam::Vec3;
use pappus_scene::{Ball, Bounds, Column, Level, Property, Values, Volume};
use pappus_world::prelude::*;

use super::contents::sections;
use super::{LEVELS, Mesh, Space};
use crate::select::{self, Rows, Selection, join, numbered};

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("CG|box|ball [fac(f?)|secx(n?)|secy(n?)] [matrix|anc] [generate|ext|frac] vol(id?)")
        .summary(
            "For a volume, or each of some facets, columns or rings: the mean of the points \
             (`CG`); the box x1,y1,z1,x2,y2,z2; or the ball x,y,z,r,r*r centred on that mean. \
             `matrix` and `anc` measure in world space.",
        )
        .example(
            "cube(1)poi(5,0,0); $CG vol(1),box fac(1)vol(1);",
            "5 0 0 -95 -100 -100 105 100 -100",
        )
        .example("ball(1)dim(3); $ball vol(1);", "0 0 0 3 9")
        .run(|world, [what, part, space, mesh, id]| {
            let what = what.pick(&[Measure::Centre, Measure::Box, Measure::Ball]);
            measure(world, what.unwrap_or(Measure::Centre), [part, space, mesh, id])
        });
    registry
        .form("limit vol(id?)")
        .summary("The same as `box vol(id)`.")
        .example("cube(1)dim(2); $limit vol(1);", "-2 -2 -2 2 2 2")
        .run(|world, [id]| select::read(world, id, |volume| Ok(volume.bounds().map(box_value))));
    registry
        .form("radius [fac(f?)|secx(n?)|secy(n?)] [matrix|anc] [generate|ext|frac] vol(id?)")
        .summary(
            "The distance from the centre of gravity to the farthest point. Assigning pulls the \
             points that are farther in to that distance.",
        )
        .example("ball(1); radius vol(1)=40; $radius vol(1);", "40")
        .run(|world, args| measure(world, Measure::Radius, args))
        .set(|world, [part, space, mesh, id], radius| {
            let (radius, mesh) = (radius.float()?.max(0.0), Mesh::new(world, mesh));
            select::edit(world, id, |volume| {
                let space = Space::new(volume, space);
                let (volume, back) = (mesh.of_mut(volume)?, space.inverse()?);
                let all = || Ok(vec![(0..volume.points().len() as u32).collect()]);
                for group in groups(volume, part)?.map_or_else(all, Ok::<_, Error>)? {
                    let vertices = group.iter().map(|&vertex| vertex as usize);
                    let points = vertices.clone().map(|n| space.point(volume.points()[n]));
                    let centre = Ball::around(points).centre.as_vec3();
                    volume.move_points(vertices, |_, point| {
                        back.point(centre + (space.point(point) - centre).clamp_length_max(radius))
                    });
                }
                Ok(())
            })
        });
    registry
        .form("normal vertex(s?)|fac(f?) [matrix|anc] [generate|ext|frac] vol(id?)")
        .summary(
            "Unit normals, which follow the points. Once one is assigned, all stay as they are \
             until `generate normal`.",
        )
        .example("cube(1); $normal fac(1)vol(1);", "0 0 -1")
        .run(|world, [part, space, mesh, id]| {
            let (mesh, level) =
                (Mesh::new(world, mesh), part.pick(LEVELS).unwrap_or(Level::Vertex));
            select::read(world, id, |volume| {
                let (space, volume) = (Space::new(volume, space), mesh.of(volume)?);
                let chosen = Selection::lenient(part, volume.count(level))?;
                let normals = volume.normals_at(level, chosen.iter());
                // Adding zero turns a negative zero into a plain one.
                join(normals.into_iter().map(|normal| space.normal(normal) + 0.0))
            })
        })
        .set(|world, [part, space, mesh, id], value| {
            let (mesh, level) =
                (Mesh::new(world, mesh), part.pick(LEVELS).unwrap_or(Level::Vertex));
            select::edit(world, id, |volume| {
                let back = Space::new(volume, space).inverse()?;
                let volume = mesh.of_mut(volume)?;
                let chosen = Selection::of(part, volume, level)?;
                let rows = Rows::new(value, 3, chosen.len())?;
                let computed = Column::Vectors(normals(volume, level).clone());
                volume.put(level, Property::Normal, Values::Each(computed));
                let all = volume.column_mut(level, Property::Normal).as_chunks_mut().0;
                for (n, index) in chosen.iter().enumerate() {
                    all[index] = back.normal(select::padded(rows.get(n)).as_vec3()).to_array();
                }
                Ok(())
            })
        });
    registry
        .form("segment(n?) [generate|ext|frac] vol(id?)")
        .summary("The edges, as pairs of vertices: each once, lower vertex first, in rising order.")
        .example("cube(1); $segment(1,2)vol(1);", "1 2 1 4")
        .run(|world, [chosen, mesh, id]| {
            let mesh = Mesh::new(world, mesh);
            select::read(world, id, |volume| {
                let volume = mesh.of(volume)?;
                let (edges, strokes) = (&volume.edges().ends, volume.strokes());
                let chosen = Selection::lenient(chosen, edges.len() + strokes.len())?;
                Ok(numbered(
                    chosen
                        .iter()
                        .flat_map(|n| edges.get(n).unwrap_or_else(|| &strokes[n - edges.len()])),
                ))
            })
        });
    registry
        .form("NP segment vol(id?)")
        .summary("The number of edges.")
        .example("cube(1); $NP segment vol(1);", "12")
        .run(|world, [id]| {
            select::read(world, id, |v| Ok(v.edges().ends.len() + v.strokes().len()))
        });
    registry
        .form("triangulate(n) vol(id?)")
        .also("fac(n?) triangulate vol(id?)")
        .summary("The vertices of the triangles that cover the facets, which stay as they are.")
        .example("grid(1)secx(2)secy(2); $fac triangulate vol(1);", "1 2 4 1 4 3")
        .run(|world, [chosen, id]| {
            select::warn_of_new_triangles(world, id)?;
            select::read(world, id, |volume| {
                let all = &volume.triangles().corners;
                Ok(numbered(Selection::lenient(chosen, all.len())?.iter().flat_map(|n| &all[n])))
            })
        });
    registry
        .form("NP|NF triangulate vol(id?)")
        .summary("The number of those triangles.")
        .example("cube(1); $NF triangulate vol(1);", "12")
        .run(|world, [_, id]| {
            select::read(world, id, |volume| Ok(volume.triangles().corners.len()))
        });
    neighbours(registry);
}

fn neighbours(registry: &mut Registry) {
    type Near = fn(&Volume, usize) -> Value;
    let kinds: [(&str, &str, Level, Near, &str, &str); 3] = [
        (
            "vertex",
            "vertex",
            Level::Vertex,
            |v, n| numbered(&v.vertex_neighbours()[n]),
            "The vertices that an edge joins to each vertex",
            "2 4 5",
        ),
        (
            "fac",
            "vertex",
            Level::Vertex,
            |v, n| numbered(&v.vertex_facets()[n]),
            "The facets that hold each vertex",
            "1 4 6",
        ),
        (
            "fac",
            "fac",
            Level::Facet,
            |v, n| numbered(&v.facet_neighbours(n)),
            "The facets that share an edge with each facet",
            "2 4 5 6",
        ),
    ];
    for (found, of, level, near, summary, result) in kinds {
        registry
            .form(format!("near {found} {of}(n?) vol(id?)"))
            .also(format!("near {found}(n) {of} vol(id?)"))
            .summary(format!("{summary}, in rising order. The number may follow either word."))
            .example(format!("cube(1); $near {found} {of}(1)vol(1);"), result)
            .run(move |world, [chosen, id]| {
                select::read(world, id, |volume| {
                    join(
                        Selection::lenient(chosen, volume.count(level))?
                            .iter()
                            .map(|n| near(volume, n)),
                    )
                })
            });
    }
    registry
        .form("radius near vertex(s?) vol(id?)")
        .also("radius(s) near vertex vol(id?)")
        .summary("The distance from each vertex to its farthest neighbour.")
        .example("cube(1); $radius near vertex(1)vol(1);", "200")
        .run(|world, [chosen, id]| {
            select::read(world, id, |volume| {
                let points = volume.points();
                join(Selection::lenient(chosen, points.len())?.iter().map(|vertex| {
                    let around = volume.vertex_neighbours()[vertex].iter();
                    around
                        .map(|&other| points[other as usize].distance(points[vertex]))
                        .fold(0.0, f32::max)
                }))
            })
        });
}

fn normals(volume: &Volume, level: Level) -> &pappus_render::Shared<Vec3> {
    if level == Level::Facet { volume.facet_normals() } else { volume.vertex_normals() }
}

#[derive(Clone, Copy)]
enum Measure {
    Centre,
    Box,
    Ball,
    Radius,
}

/// Points are held in single precision, so a mean of them is given to no more than that.
fn tidy_centre(Ball { centre, radius }: Ball) -> Vec3 {
    let noise = glam::DVec3::splat(radius * 1e-7);
    Vec3::select(centre.abs().cmplt(noise), Vec3::ZERO, centre.as_vec3())
}

/// The tidy centre of a whole volume, which seldom needs its exact radius.
fn centre_of(volume: &Volume) -> Vec3 {
    let centre = volume.quick_centre();
    let [least, most] = volume.radius_range().map(|radius| tidy_centre(Ball { centre, radius }));
    if least == most { least } else { tidy_centre(volume.quick_ball()) }
}

impl Measure {
    fn of(self, ball: impl Fn() -> Ball, bounds: impl Fn() -> Option<Bounds>) -> Value {
        match self {
            Self::Centre => tidy_centre(ball()).into(),
            Self::Box => bounds().map(box_value).into(),
            Self::Radius => (ball().radius as f32).into(),
            Self::Ball => {
                let ball = ball();
                let (centre, radius) = (tidy_centre(ball), pappus_lang::widen(ball.radius as f32));
                [Value::from(centre), [radius, radius * radius].into()].into_iter().collect()
            }
        }
    }
}

pub(crate) fn box_value(bounds: Bounds) -> Value {
    [bounds.min, bounds.max].into_iter().collect()
}

/// The vertices of each part that `fac|secx|secy` names, if it is written.
fn groups(volume: &Volume, part: Arg) -> Result<Option<Vec<Vec<u32>>>> {
    Ok(match part.choice() {
        None => None,
        Some(0) => {
            let facets = Selection::lenient(part, volume.count(Level::Facet))?;
            Value::check_length(facets.iter().map(|facet| volume.facet(facet).len() + 8).sum())?;
            Some(facets.iter().map(|facet| volume.facet(facet).to_vec()).collect())
        }
        Some(choice) => Some(sections(volume, part, choice == 2)?),
    })
}

fn measure(world: &mut World, what: Measure, [part, space, mesh, id]: [Arg; 4]) -> Result<Value> {
    let mesh = Mesh::new(world, mesh);
    select::read(world, id, |volume| {
        let (space, volume) = (Space::new(volume, space), mesh.of(volume)?);
        let Some(groups) = groups(volume, part)? else {
            let points = || volume.points().iter().map(|&point| space.point(point));
            return Ok(match what {
                _ if volume.points().is_empty() => Value::NIL,
                Measure::Centre => {
                    let own = Value::from(centre_of(volume));
                    space.exact(select::padded(own.cells())).into()
                }
                _ if space.is_own() => what.of(|| volume.quick_ball(), || volume.bounds()),
                _ => what.of(|| Ball::around(points()), || Bounds::of(points())),
            });
        };
        join(groups.iter().map(|group| {
            let points =
                || group.iter().map(|&vertex| space.point(volume.points()[vertex as usize]));
            what.of(|| Ball::around(points()), || Bounds::of(points()))
        }))
    })
}

//! Lines and discs that show what is otherwise unseen: boxes, normals, lights, and the sphere.

use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3};
use pappus_render::{Attribute, Item, Lines, PointSize, Points, Shape};
use pappus_scene::draw::MAX_COPIES;
use pappus_scene::{Ball, Bounds, Level, Perspective, Property, Saved, Volume, envelope, shapes};
use pappus_world::DisplaySettings;
use pappus_world::prelude::*;

use crate::select::{self, Selection};
use crate::volume::LEVELS;

/// The sides of the circles that show a ball.
const CIRCLE: usize = 32;
/// The diameter in pixels of the disc that marks a point or a light.
const DOT: f32 = 8.0;

/// Counts the pixels that are not black, for the examples.
const SHOWN: &str = "$sum(pixel(0,0,63,35))>64*36;";

/// Lines and discs of one colour, in world space.
#[derive(Default)]
struct Marks {
    /// The two ends of each line.
    ends: Vec<Vec3>,
    dots: Vec<Vec3>,
}

impl Marks {
    fn line(&mut self, matrix: DAffine3, ends: [DVec3; 2]) {
        if self.ends.len() <= 2 * MAX_COPIES {
            self.ends.extend(ends.map(|end| matrix.transform_point3(end).as_vec3()));
        }
    }

    fn edges(
        &mut self,
        matrix: DAffine3,
        points: &[Vec3],
        edges: impl IntoIterator<Item = [u32; 2]>,
    ) {
        edges
            .into_iter()
            .for_each(|ends| self.line(matrix, ends.map(|end| points[end as usize].as_dvec3())));
    }

    fn frame(&mut self, matrix: DAffine3, bounds: Bounds) {
        let corner = |n: u32| {
            Vec3::select(glam::BVec3::new(n & 1 > 0, n & 2 > 0, n & 4 > 0), bounds.max, bounds.min)
        };
        for (from, axis) in
            (0..8).flat_map(|n| [(n, 1), (n, 2), (n, 4)]).filter(|(n, axis)| n & axis == 0)
        {
            self.line(matrix, [from, from | axis].map(|n| corner(n).as_dvec3()));
        }
    }

    fn ball(&mut self, matrix: DAffine3, Ball { centre, radius }: Ball) -> Result<()> {
        let ring = shapes::circle(radius, CIRCLE)?;
        for (n, turn) in (0..CIRCLE).flat_map(|n| [(n, 0), (n, 1), (n, 2)]) {
            let turned = |point: DVec3| {
                centre + DVec3::from_array([0, 1, 2].map(|axis| point[(axis + turn) % 3]))
            };
            self.line(matrix, [ring[n], ring[(n + 1) % CIRCLE]].map(turned));
        }
        Ok(())
    }

    fn add_to(self, world: &mut World, colour: Vec3, size: PointSize) -> Result<()> {
        if self.ends.len() > 2 * MAX_COPIES {
            return Err(Error::limit("lines in one `displ`", MAX_COPIES));
        }
        let (style, colours) = (world.style(), Attribute::Uniform(colour));
        let segments =
            Arc::new((0..self.ends.len() as u32 / 2).map(|n| [2 * n, 2 * n + 1]).collect());
        let lines = Lines {
            colours: colours.clone(),
            width: style.line_width,
            ..Lines::new(self.ends.into(), segments)
        };
        let dots = Points { colours, size, ..Points::new(self.dots.into()) };
        let view = world.scene.view();
        let pass = world.scene.begin_pass(&mut world.screen.list, &view, &style);
        pass.items.extend([Shape::from(lines), dots.into()].map(Item::new));
        if world.scene.perspective == Perspective::Curved && !style.parallel {
            let lens = world.scene.lens(&view, &style);
            pappus_scene::draw::warp(&mut pass.items, |point| {
                lens.bend(point.as_dvec3()).as_vec3()
            });
        }
        Ok(())
    }

    /// Draws in the colour of the option `col`, or else the current one.
    fn show(self, world: &mut World, col: Arg, size: PointSize) -> Result<()> {
        self.add_to(world, col.optional(Arg::vector)?.unwrap_or(world.screen.colour), size)?;
        world.drew()
    }
}

fn mark(
    world: &mut World,
    [id, col]: [Arg; 2],
    size: PointSize,
    mut add: impl FnMut(&mut Marks, &Volume, DAffine3) -> Result<()>,
) -> Result<()> {
    let mut marks = Marks::default();
    for id in select::volume_ids(world, id)? {
        let volume = world.scene.volume(id)?;
        add(&mut marks, volume, volume.world_matrix())?;
    }
    marks.show(world, col, size)
}

const PIXELS: PointSize = PointSize::Pixels(DOT);

pub(super) fn sphere(world: &mut World) -> Result<()> {
    let (display, mut marks) = (&mut world.display, Marks::default());
    marks.ball(DAffine3::IDENTITY, Ball { centre: display.sphere, radius: display.radius })?;
    marks.add_to(world, world.screen.colour, PIXELS)
}

pub(super) fn install(registry: &mut Registry) {
    of_volumes(registry);
    registry
        .form("displ line(points)|poi(points) [col(r,g,b)]")
        .summary("Draws a line through points, or a disc at each.")
        .example(format!("displ line(-200,0,0, 200,0,0); {SHOWN}"), "1")
        .run(|world, [points, col]| {
            let (mut marks, all) = (Marks::default(), points.points()?);
            match points.choice() {
                Some(0) => {
                    marks.edges(DAffine3::IDENTITY, &all, (1..all.len() as u32).map(|n| [n - 1, n]))
                }
                _ => marks.dots = all,
            }
            marks.show(world, col, PIXELS)
        });
    registry
        .form("displ light(id?)")
        .summary("Draws a disc of each light's colour where it is, and the direction of a spot.")
        .example(format!("eye light(1)=0,0,0; displ light; {SHOWN}"), "1")
        .run(|world, [id]| {
            for id in select::existing(&world.scene.lights, id)? {
                let (light, mut marks) = (&world.scene.lights[&id], Marks::default());
                let place = light.position(&world.scene.view());
                marks.dots.push(place.as_vec3());
                if let Some(direction) = light.direction() {
                    marks.line(
                        DAffine3::IDENTITY,
                        [place, place + direction.normalize_or_zero() * 100.0],
                    );
                }
                marks.add_to(world, light.colour.as_vec3(), PIXELS)?;
            }
            world.drew()
        });
    the_sphere(registry);
}

fn of_volumes(registry: &mut Registry) {
    registry
        .form("displ box|ball|CG [fac(f?)] vol(id?) [col(r,g,b)]")
        .summary(
            "Draws the box, ball or centre of gravity of volumes or of their facets, under their \
             matrices. Like the forms below, it uses `col` or else the current colour, and \
             `attach` repeats it in each frame.",
        )
        .example(format!("cube(1); displ ball vol(1); {SHOWN}"), "1")
        .run(|world, [what, facets, id, col]| {
            mark(world, [id, col], PIXELS, |marks, volume, matrix| {
                let mut add = |ball: Ball, bounds: Option<Bounds>| {
                    match (what.choice(), bounds) {
                        (_, None) => {}
                        (Some(0), Some(bounds)) => marks.frame(matrix, bounds),
                        (Some(1), _) => marks.ball(matrix, ball)?,
                        _ => marks.dots.push(matrix.transform_point3(ball.centre).as_vec3()),
                    }
                    Ok(())
                };
                if !facets.is_present() {
                    return add(volume.ball(), volume.bounds());
                }
                let facets = Selection::of(facets, volume, Level::Facet)?;
                facets
                    .iter()
                    .map(|facet| volume.facet_points(facet))
                    .try_for_each(|all| add(Ball::around(all.clone()), Bounds::of(all)))
            })
        });
    registry
        .form("displ normal [vertex(s?)|fac(f?)] vol(id?) [dim(length=25)] [col(r,g,b)]")
        .summary("Draws the normals of vertices, or by default of facets.")
        .example(format!("cube(1); displ normal vol(1)dim(200); {SHOWN}"), "1")
        .run(|world, [chosen, id, length, col]| {
            let (level, length) =
                (chosen.pick(LEVELS).unwrap_or(Level::Facet), f64::from(length.float()?));
            mark(world, [id, col], PIXELS, |marks, volume, matrix| {
                for n in Selection::of(chosen, volume, level)?.iter() {
                    let (foot, normal) = match level {
                        Level::Facet => (volume.facet_centre(n), volume.facet_normals()[n]),
                        _ => (volume.points()[n].as_dvec3(), volume.vertex_normals()[n]),
                    };
                    let (foot, normal) = (
                        matrix.transform_point3(foot),
                        Volume::turn_normal(matrix.matrix3, normal.as_dvec3()),
                    );
                    marks.line(DAffine3::IDENTITY, [foot, foot + normal * length]);
                }
                Ok(())
            })
        });
    registry
        .form("displ vertex(s?)|poi(s?) vol(id?) [col(r,g,b)]")
        .summary(
            "Draws vertices: as discs of the size that `radius` sets (`vertex`), or as dots \
             (`poi`).",
        )
        .example(format!("cube(1); radius(40); displ vertex vol(1); {SHOWN}"), "1")
        .run(|world, [chosen, id, col]| {
            let discs = PointSize::Radius(world.display.radius as f32);
            let size = if chosen.choice() == Some(0) { discs } else { PointSize::Pixels(1.0) };
            mark(world, [id, col], size, |marks, volume, matrix| {
                let place =
                    |n: usize| matrix.transform_point3(volume.points()[n].as_dvec3()).as_vec3();
                marks.dots.extend(Selection::of(chosen, volume, Level::Vertex)?.iter().map(place));
                Ok(())
            })
        });
    registry
        .form("displ fac(f?)|secx(n?)|secy(n?) vol(id?) [col(r,g,b)]")
        .summary("Draws the outlines of facets, or columns or rings.")
        .example(format!("ball(1)dim(300); displ secx vol(1); {SHOWN}"), "1")
        .run(|world, [part, id, col]| {
            mark(world, [id, col], PIXELS, |marks, volume, matrix| {
                let rings = part.choice() == Some(2);
                let (lines, closed) = match (part.choice(), volume.grid()) {
                    (Some(0), _) => (
                        Selection::of(part, volume, Level::Facet)?
                            .iter()
                            .map(|f| volume.facets()[f].to_vec())
                            .collect(),
                        true,
                    ),
                    (_, grid) => (
                        crate::volume::section_vertices(volume, part, rings)?,
                        grid.is_some_and(|grid| rings && grid.closed),
                    ),
                };
                for line in lines {
                    let next = line.iter().skip(1).chain(line.first().filter(|_| closed));
                    marks.edges(
                        matrix,
                        volume.points(),
                        line.iter().zip(next).map(|(&a, &b)| [a, b]),
                    );
                }
                Ok(())
            })
        });
    registry
        .form("displ segment|envelope|axis|dup vol(id?) [col(r,g,b)]")
        .summary(
            "Draws the edges, the apparent contour, the local frame, or the wire of the points \
             that were put aside.",
        )
        .example(format!("cube(1); displ envelope vol(1); {SHOWN}"), "1")
        .run(|world, [what, id, col]| {
            let sight = world.scene.lens(&world.scene.view(), &world.style()).sight();
            mark(world, [id, col], PIXELS, |marks, volume, matrix| {
                let edges = || volume.edges().ends.iter().chain(volume.strokes().iter()).copied();
                match what.choice() {
                    Some(0) => marks.edges(matrix, volume.points(), edges()),
                    Some(1) => marks.edges(
                        matrix,
                        volume.points(),
                        envelope::contour(volume, matrix, sight),
                    ),
                    Some(2) => {
                        let Ball { centre, radius } = volume.ball();
                        let axes = volume.get(Property::Axes).chunks(3).map(DVec3::from_slice);
                        axes.for_each(|axis| {
                            marks.line(matrix, [centre, centre + axis * radius * 1.5])
                        });
                    }
                    _ => {
                        if let Some(saved) = volume
                            .saved(Saved::Points)
                            .filter(|all| all.len() == volume.points().len())
                        {
                            marks.edges(matrix, saved, edges());
                        }
                    }
                }
                Ok(())
            })
        });
}

fn the_sphere(registry: &mut Registry) {
    registry
        .form("radius(r?)")
        .summary(
            "Reads or sets the radius of the sphere and of `displ vertex`, 10 at first. Given \
             points, it returns the distance from their mean to the farthest.",
        )
        .example("radius(30); $radius,radius(0,0,0, 8,0,0);", "30 4")
        .run(|world, [value]| {
            let display = &mut world.display;
            Ok(match value.value().len() {
                _ if value.given().is_none() => Some(display.radius),
                0 | 1 => value
                    .float()
                    .map(|radius| display.radius = pappus_lang::widen(radius))
                    .map(|()| None)?,
                _ => Some(Ball::around(value.points()?.into_iter()).radius),
            })
        });
    registry
        .form("sphere(x,y,z?)")
        .also("poi(x,y,z?) sphere")
        .summary("Reads or sets the centre of the sphere, a probe that picks vertices.")
        .example("sphere(1,2,3); $sphere;", "1 2 3")
        .run(|world, [centre]| {
            let (centre, display) = (centre.optional(select::vector)?, &mut world.display);
            display.sphere = centre.unwrap_or(display.sphere);
            Ok(centre.is_none().then_some(display.sphere))
        });
    registry
        .form("sphere vol(id?)")
        .summary("The vertices of a volume that are in the sphere.")
        .example("cube(1); sphere(100,100,-95); $sphere vol(1);", "2")
        .run(|world, [id]| {
            let DisplaySettings { sphere, radius, .. } = world.display;
            select::read(world, id, |volume| {
                let inside = volume
                    .world_points()
                    .zip(1..)
                    .filter(|(point, _)| point.as_dvec3().distance(sphere) <= radius);
                Ok(inside.map(|(_, number): (_, u32)| number).collect::<Value>())
            })
        });
    registry
        .form("validate sphere")
        .summary("1 if the sphere is drawn in each frame; 0, as at first, if it is not.")
        .example("validate sphere=1; $validate sphere;", "1")
        .run(|world, []| Ok(world.display.shows_sphere))
        .set(|world, [], shown| {
            shown.number().map(|shown| world.display.shows_sphere = shown > 0.0)
        });
    registry
        .form("displ sphere")
        .summary("Draws the sphere now.")
        .example(format!("radius(300); displ sphere; {SHOWN}"), "1")
        .run(|world, []| sphere(world).and_then(|()| world.drew()));
}

//! Hulls, contours and the laser wrap.

use glam::DAffine3;
use pappus_scene::curve::{Smoothing, Spline};
use pappus_scene::envelope::{self, Beams, Cylinder, Hull, Laser, MAX_PRECISION, Target};
use pappus_scene::{Saved, Scene, Volume};
use pappus_world::prelude::*;

use crate::select::{self, numbered, points};
use crate::volume::{sections, store};

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("envelope line(points) [precision(n)]")
        .summary(
            "The corners of the convex hull of points; in order round it if they lie in a plane. \
             `precision` adds the points in hollows wider than 1/`n` of the cloud.",
        )
        .example("$envelope line(0,0,0, 9,0,0, 1,1,1, 0,9,0, 0,0,9);", "0 0 0 9 0 0 0 9 0 0 0 9")
        .pure(|[cloud, precision]| {
            let cloud = points(cloud)?;
            let outside = envelope::concave_hull(
                &cloud,
                precision.count("steps of precision", MAX_PRECISION)?,
            )?;
            select::join(outside.into_iter().map(|index| cloud[index as usize]))
        });
    registry
        .form("generate envelope(points) [abs] number(id)")
        .summary(
            "Makes the convex hull of points as a volume; with `abs`, a triangle on every three \
             of them.",
        )
        .example(
            "generate envelope(0,0,0, 9,0,0, 0,9,0, 0,0,9, 1,1,1)abs number(2); $NF vol(2);",
            "10",
        )
        .run(|world, [cloud, every, id]| {
            let volume = if every.is_present() {
                envelope::all_triangles(cloud.points()?)?
            } else {
                hull(cloud)?
            };
            store(world, id, volume)
        });
    registry
        .form("generate envelope(points) secx(n) line(axis) number(id)")
        .summary(
            "Makes a grid-like volume on the convex hull of points, with a ring of `n` vertices \
             round each point of `axis`.",
        )
        .example(
            "cube(1); generate envelope(poi vol(1))secx(4)line(0,50,0, 0,-50,0)number(2); \
             $poi(1)vol(2);",
            "100 50 0",
        )
        .run(|world, [cloud, secx, line, id]| {
            let (hull, line) = (hull(cloud)?, points(line)?);
            if hull.facets().len() < 4 {
                return Err(
                    cloud.error("the points lie in a plane or a line, so their hull has no inside")
                );
            }
            let columns = sections(secx)?.unwrap_or_default();
            let cylinder = Cylinder {
                columns,
                rows: line.len().max(2),
                line: Some(line),
                ..Cylinder::default()
            };
            let targets = [Target::new(&hull, DAffine3::IDENTITY)];
            store(
                world,
                id,
                Laser::default().wrap(&Beams::from_cylinder(&cylinder, &targets)?, &targets),
            )
        });
    registry
        .form(
            "generate envelope(source) vol(ids) number(id) [line(aims)] [ext(e,c=1,f)] \
             [secy(from,to)] [dist(d)] [precision(p=.0001)]",
        )
        .summary(
            "Makes volume `id` where beams from the vertices of the grid-like volume `source` \
             first meet volumes `ids`. A ring aims at its own centre, or at its place along \
             `aims`, which `ext` smooths. `secy` gives, for each volume, the part of its rings \
             that counts, from 0 to 1. Only hits nearer than `d` to the aim count. A beam may \
             miss a facet by the share `p` of its size. One that hits nothing ends at its aim.",
        )
        .example(
            "pipe(1)dim(300,50)secx(4); cube(2); generate envelope(1)vol(2)number(3); \
             $poi(1)vol(3);",
            "100 50 0",
        )
        .run(|world, [source, ids, id, line, ext, rings, reach, slack]| {
            let (source, ids) =
                (select::volume_id(world, source)?, select::volume_ids(world, ids)?);
            let mut beams = Beams::from_volume(world.scene.volume(source)?)?;
            let smoothing = ext.optional(|ext| Ok(Smoothing::from_row(&ext.numbers::<3>()?)))?;
            match (line.optional(points)?, smoothing) {
                (Some(line), Some(smoothing)) => {
                    beams.aim_along(&Spline::new(&line, false).points(smoothing)?)?
                }
                (Some(line), None) => beams.aim_along(&line)?,
                (None, Some(_)) => {
                    return Err(ext.error("`ext` smooths the aims of `line`, which is missing"));
                }
                (None, None) => {}
            }
            let mut targets = targets(world, &ids)?;
            if rings.is_present() {
                let rows = select::Rows::new(rings, 2, targets.len())?;
                for (n, target) in targets.iter_mut().enumerate() {
                    target.rings = [rows.get(n)[0], rows.get(n).get(1).copied().unwrap_or(1.0)];
                }
            }
            let reach = reach.optional(Arg::number)?.unwrap_or(f64::INFINITY);
            let laser = Laser { slack: slack.number()?.clamp(0.0, 1.0), reach, ..Laser::default() };
            let wrap = laser.wrap(&beams, &targets);
            store(world, id, world.scene.volume(source).map(|source| in_world(source, wrap))?)
        });
    registry
        .form(
            "envelope(id) vol(ids) [secx(n=24)] [secy(n=12)] [ang(sweep=2*PI,start=0)] \
             [axis(x=0,y=1,z=0)] [poi(origin)] [radius(r)] [line(points)] [coe(c=1)] [ball] [dup]",
        )
        .summary(
            "Wraps volume `id` round volumes `ids`, with beams that aim at the centre of their \
             ring. If it is grid-like and no option describes the beams, they start from its \
             points, or from those kept by `dup`. Otherwise they start from a tube round `axis` \
             or `line`, fitted to the volumes unless `poi` and `radius` say otherwise. `coe` \
             multiplies the distance from the aim. `ball` wraps bounding balls instead. `dup` \
             keeps the sources, for `displ vol dup` and for the next wrap.",
        )
        .example(
            "cube(1)dim(30,60,30); envelope(2)vol(1); $NP vol(2),box vol(2);",
            "288 -30 -60 -30 30 60 30",
        )
        .run(wrap);
    registry
        .form("envelope vol(id?)")
        .summary(
            "The apparent contour from the current view, as pairs of vertices: the edges between \
             a facet that faces the eye and one that does not, and the free edges.",
        )
        .example("cube(1); $envelope vol(1);", "1 2 1 5 2 6 5 6")
        .run(|world, [id]| {
            let sight = world.scene.lens(&world.scene.view(), &world.style()).sight();
            select::read(world, id, |volume| {
                Ok(numbered(envelope::contour(volume, volume.world_matrix(), sight).as_flattened()))
            })
        });
}

fn hull(cloud: Arg) -> Result<Volume> {
    let corners = Some(points(cloud)?)
        .filter(|all| !all.is_empty())
        .ok_or_else(|| cloud.expected("points"))?;
    Ok(Hull::of(&corners)?.volume(&corners)?)
}

fn targets<'a>(world: &'a World, ids: &[Id]) -> Result<Vec<Target<'a>>> {
    let (scene, detail): (&Scene, _) = (&world.scene, world.style().detail);
    let target = |&id| {
        scene
            .volume(id)
            .and_then(|volume| Ok(Target::new(volume.mesh(detail)?, volume.world_matrix())))
    };
    Ok(ids.iter().map(target).collect::<pappus_scene::Result<_>>()?)
}

/// A shape in world space, with the looks of `model`.
fn in_world(model: &Volume, shape: Volume) -> Volume {
    let mut volume = model.with_shape(shape);
    volume.reset_matrix();
    volume
}

fn wrap(
    world: &mut World,
    [id, ids, secx, secy, ang, axis, origin, radius, line, lift, on_balls, dup]: [Arg; 12],
) -> Result<()> {
    let (id, mut ids) = (id.integer()?, select::volume_ids(world, ids)?);
    ids.retain(|other| *other != id);
    let targets = targets(world, &ids)?;
    let describes_tube =
        [secx, secy, ang, axis, origin, radius, line].iter().any(|option| option.is_present());
    let own =
        world.scene.volumes.get(&id).filter(|volume| volume.grid().is_some() && !describes_tube);
    let beams = match own {
        Some(volume) => {
            let mut sources = volume.clone();
            if let Some(saved) =
                volume.saved(Saved::Points).filter(|saved| saved.len() == volume.points().len())
            {
                sources.set_points(saved.to_vec())?;
            }
            Beams::from_volume(&sources)?
        }
        None if line.is_present() && (axis.is_present() || origin.is_present()) => {
            return Err(line.error("`line` takes the place of `axis` and `poi`"));
        }
        None => {
            let ([sweep, start], usual) = (ang.numbers()?, Cylinder::default());
            let cylinder = Cylinder {
                columns: sections(secx)?.unwrap_or(usual.columns),
                rows: sections(secy)?.unwrap_or(usual.rows),
                start,
                sweep,
                axis: select::direction(axis)?,
                origin: origin.optional(select::vector)?,
                radius: radius.optional(Arg::float)?.map(f64::from),
                line: line.optional(points)?,
            };
            Beams::from_cylinder(&cylinder, &targets)?
        }
    };
    let laser =
        Laser { lift: lift.float()?.into(), on_balls: on_balls.is_present(), ..Laser::default() };
    let (mut wrap, mut sources) = (laser.wrap(&beams, &targets), beams.sources);
    if !world.scene.volumes.contains_key(&id) {
        world.scene.insert(id, wrap.clone())?;
    }
    let volume = world.scene.volume_mut(id)?;
    let back = Some(volume.world_matrix().inverse())
        .filter(DAffine3::is_finite)
        .unwrap_or(DAffine3::IDENTITY);
    wrap.transform(back);
    if wrap.grid() == volume.grid() {
        volume.set_points(wrap.points().to_vec())?
    } else {
        volume.reshape(wrap)
    }
    if dup.is_present() {
        sources.transform(back);
        volume.save(Saved::Points, sources.shared_points().clone());
    }
    Ok(())
}

//! Showing joints, forces and speeds.

use std::sync::Arc;

use glam::{DVec3, Vec3};
use pappus_dynamics::{Link, moves_by_vertex};
use pappus_render::{Attribute, Item, Lines, PointSize, Points, Shape};
use pappus_scene::{Level, Property, Volume};
use pappus_world::prelude::*;

use crate::targets::numbers;

/// Whether anything has been drawn, for the examples.
const SHOWN: &str = "$sum(pixel(0,0,63,35))>64*36;";

fn show(world: &mut World, shape: Shape) -> Result<()> {
    let style = world.style();
    let pass = world.scene.begin_pass(&mut world.screen.list, &world.scene.view(), &style);
    pass.items.push(Item::new(shape));
    world.drew()
}

/// The two ends of a line for a body, or for each vertex that moves on its own.
fn arrows(volume: &Volume, property: Property, length: f64) -> Vec<Vec3> {
    let matrix = volume.world_matrix();
    let arrow =
        |from: DVec3, vector: DVec3| [from, from + vector * length].map(|end| end.as_vec3());
    if !moves_by_vertex(volume) && !volume.has(Level::Vertex, property) {
        return arrow(volume.world_centre(), DVec3::from_slice(volume.get(property))).into();
    }
    let arrows = volume.world_points().enumerate().flat_map(|(index, point)| {
        let vector = DVec3::from_slice(&volume.row(Level::Vertex, property, index));
        let is_local = property == Property::Speed;
        arrow(point.as_dvec3(), if is_local { matrix.transform_vector3(vector) } else { vector })
    });
    arrows.collect()
}

pub(crate) fn install(registry: &mut Registry) {
    registry
        .form("displ force|speed vol(id?) [coe(length=1)] [col(r,g,b)]")
        .summary(
            "Draws the force or the speed of a body, or of each vertex, as a line `length` times \
             as long.",
        )
        .example(format!("cube(1); speed vol(1)=30,0,0; displ speed vol(1)coe(10); {SHOWN}"), "1")
        .run(|world, [which, vol, length, colour]| {
            let property =
                which.pick(&[Property::Force, Property::Speed]).unwrap_or(Property::Force);
            let ([length], colour) = (numbers(length)?, colour.optional(Arg::vector)?);
            let mut ids = world.scene.volumes.existing(vol)?;
            ids.sort_unstable();
            ids.dedup();
            let ends: Vec<Vec3> = ids
                .iter()
                .flat_map(|id| arrows(&world.scene.volumes[id], property, length))
                .collect();
            let segments =
                Arc::new((0..ends.len() as u32 / 2).map(|n| [2 * n, 2 * n + 1]).collect());
            let colours = Attribute::Uniform(colour.unwrap_or(world.screen.colour));
            show(world, Lines { colours, ..Lines::new(ends.into(), segments) }.into())
        });
    registry
        .form("displ anc vol(id?) [dim(lead=12,follow=6)]")
        .summary(
            "Marks the anchor points of followers: red on the leader and green on the follower, \
             with these sizes in pixels.",
        )
        .example(
            format!(
                "cube(1); cube(2); lead(1)poi(9,0,0)follow(2)poi(0,0,0); displ anc vol; {SHOWN}"
            ),
            "1",
        )
        .run(|world, [vol, sizes]| {
            let (sizes, mut dots) = (sizes.floats::<2>()?, [Vec::new(), Vec::new()]);
            for id in world.scene.volumes.existing(vol)? {
                let follower = world.scene.volume(id)?;
                let Some(link) = follower.attached::<Link>() else { continue };
                let Some(leader) = world.scene.volumes.get(&link.leader) else { continue };
                for (dots, (volume, points)) in
                    dots.iter_mut().zip([(leader, &link.lead), (follower, &link.follow)])
                {
                    dots.extend(
                        points
                            .iter()
                            .map(|&point| volume.world_matrix().transform_point3(point).as_vec3()),
                    );
                }
            }
            // The green dots are drawn a little nearer, or the red ones would hide them.
            dots.into_iter().zip(sizes).zip([Vec3::X, Vec3::Y]).try_for_each(
                |((dots, size), colour)| {
                    let (colours, size) =
                        (Attribute::Uniform(colour), PointSize::Pixels(size.clamp(1.0, 1024.0)));
                    let eye = world.scene.view().eye.as_vec3();
                    let nearer = dots
                        .into_iter()
                        .map(|dot| dot.lerp(eye, 0.001 * colour.y))
                        .collect::<Vec<_>>();
                    show(world, Points { colours, size, ..Points::new(nearer.into()) }.into())
                },
            )
        });
}

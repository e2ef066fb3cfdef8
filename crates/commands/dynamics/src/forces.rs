//! Forces and torques. Each acts on exactly one step, and its viscosity stays until rewritten.

use glam::DVec3;
use pappus_dynamics::{MAX_MAGNITUDE, add_force};
use pappus_scene::{Level, Property, Volume};
use pappus_world::prelude::*;

use crate::frame::note_force;
use crate::targets::*;

const BODY: &str = "cube(1); mass vol(1)=2; yes dynamic;";

/// A force and its viscosity after `row` is written over it, or added to it.
fn merged<const N: usize>(old: [f64; N], row: &[f64], adds: bool) -> [f64; N] {
    let mut new: [f64; N] = padded(row);
    if adds {
        (0..N - 1).for_each(|cell| {
            new[cell] = (new[cell] + old[cell]).clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE)
        });
    }
    if row.len() < N {
        new[N - 1] = old[N - 1];
    }
    new
}

pub(crate) fn install(registry: &mut Registry) {
    on_volumes(registry);
    on_vertices(registry);
    pulls(registry);
}

fn on_volumes(registry: &mut Registry) {
    let force = |add: Arg| if add.is_present() { Property::AddedForce } else { Property::Force };
    registry
        .form("force [add] vol(id?)")
        .summary(
            "`x,y,z,viscosity`: the force on a volume during the next step. The viscosity, from 0 \
             to -1, stays until a fourth number rewrites it. With `add`, a second force that each \
             writing adds to.",
        )
        .example(
            format!("{BODY} force vol(1)=4,0,0,-1; exec(2) dynamic; $speed vol(1), force vol(1);"),
            "1 0 0 0 0 0 -1",
        )
        .run(move |world, [add, vol]| {
            read(world, vol, |volume| Value::from(volume.get(force(add))))
        })
        .set(move |world, [add, vol], value| {
            note_force(world);
            write(world, vol, value, &[4, 3], |volume, row| {
                let new = merged::<4>(padded(volume.get(force(add))), row, add.is_present());
                volume.set(force(add), &new);
            })
        });
    let torque = |add: Arg| if add.is_present() { Property::AddedTorque } else { Property::Torque };
    registry
        .form("force rota [add] vol(id?)")
        .summary(
            "`torque,viscosity` about `axis matrix vol`, which change `speed rota vol` as a force \
             changes a speed. With `add`, a second torque that each writing adds to.",
        )
        .example(format!("{BODY} force rota vol(1)=.5; exec(4) dynamic; $rota matrix vol(1);"), "1")
        .run(move |world, [add, vol]| {
            read(world, vol, |volume| Value::from(volume.get(torque(add))))
        })
        .set(move |world, [add, vol], value| {
            note_force(world);
            write(world, vol, value, &[2], |volume, row| {
                let new = merged::<2>(padded(volume.get(torque(add))), row, add.is_present());
                volume.set(torque(add), &new);
            })
        });
}

fn on_vertices(registry: &mut Registry) {
    registry
        .form("force vertex(s?) vol(id?)")
        .also("force vertex(s?) add vol(id?)")
        .summary(
            "`x,y,z,viscosity`: forces on vertices, in world space. Writing **adds** to the force. \
             On a rigid body their mean pushes and turns it.",
        )
        .example(
            "cube(1); force vertex(2)vol(1)=1,0,0; force vertex vol(1)=2,0,0; $force \
             vertex(2)vol(1);",
            "3 0 0 0",
        )
        .run(|world, [vertex, vol]| {
            try_read(world, vol, |volume| {
                read_vertices(volume, Property::Force, vertex, Some(&[0.0; 4]))
            })
        })
        .set(|world, [vertex, vol], value| {
            note_force(world);
            change(world, vol, |volume| {
                let vertices = Vertices::existing(vertex, volume)?;
                let rows = Rows::new(value, &[4, 3], vertices.len())?;
                let start = ([0.0; 4], rows.is_shared());
                edit_vertices(volume, Property::Force, &vertices, start, |rank, old| {
                    merged(old, rows.get(rank), true)
                });
                Ok(())
            })
        });
    registry
        .form("force vertex(s?) CG|normal vol(id?) [alea(least,most)|rand(least,most)]")
        .summary(
            "Adds to each vertex a force of this strength, away from the centre or along its \
             normal. `alea` or `rand` multiplies each by a number drawn between two.",
        )
        .example(
            "vol(1)poi(-5,0,0, 5,0,0); force vertex CG vol(1)=2; $force vertex vol(1);",
            "-2 0 0 0 2 0 0 0",
        )
        .set(|world, [vertex, way, vol, random], value| {
            push_vertices(world, [vol, random, value], |volume| {
                let vertices = Vertices::existing(vertex, volume)?;
                let matrix = volume.world_matrix();
                let normals = match way.choice() {
                    Some(0) => Vec::new(),
                    _ => volume.normals_at(Level::Vertex, vertices.iter()),
                };
                let direction = |rank: usize, index: usize| match way.choice() {
                    Some(0) => matrix
                        .transform_vector3(volume.points()[index].as_dvec3() - volume.centre()),
                    _ => Volume::turn_normal(matrix.matrix3, normals[rank].as_dvec3()),
                };
                Ok(vertices.iter().enumerate().map(|(rank, n)| (n, direction(rank, n))).collect())
            })
        });
    registry
        .form("force secy(s?) CG vol(id?) [alea(least,most)|rand(least,most)]")
        .summary(
            "As `force vertex CG`, for the vertices of rings of a grid-like volume, away from \
             each ring's centre.",
        )
        .example(
            "grid(1)secx(2)secy(2); force secy(1)CG vol(1)=3; $module((force \
             vertex(1)vol(1))[0,2]), force vertex(3)vol(1);",
            "3 0 0 0 0",
        )
        .set(|world, [ring, vol, random], value| {
            push_vertices(world, [vol, random, value], |volume| ring_directions(volume, ring))
        });
}

fn ring_directions(volume: &Volume, ring: Arg) -> Result<Vec<(usize, DVec3)>> {
    let grid = volume.grid().ok_or_else(|| ring.error(pappus_scene::Error::NotGridLike))?;
    let (width, count) = (grid.columns, grid.rows);
    let numbers = ring.optional(Arg::integers)?.unwrap_or_else(|| (1..=count as i64).collect());
    Value::check_length(numbers.len().saturating_mul(width))?;
    let (mut directions, matrix) = (Vec::new(), volume.world_matrix());
    for number in numbers {
        if !(1..=count as i64).contains(&number) {
            return Err(ring.error(pappus_scene::Error::OutOfRange {
                kind: "ring",
                number,
                count,
            }));
        }
        let start = (number as usize - 1) * width;
        let points = volume.points()[start..][..width].iter().map(|point| point.as_dvec3());
        let centre = points.clone().sum::<DVec3>() / width as f64;
        directions
            .extend((start..).zip(points.map(|point| matrix.transform_vector3(point - centre))));
    }
    Ok(directions)
}

/// Adds forces along the directions that `directions` gives for some vertices of each volume.
fn push_vertices(
    world: &mut World,
    [vol, random, value]: [Arg; 3],
    directions: impl Fn(&Volume) -> Result<Vec<(usize, DVec3)>>,
) -> Result<()> {
    let range = random.optional(numbers::<2>)?;
    note_force(world);
    with_stream(world, random, |world, stream| {
        change(world, vol, |volume| {
            let (indices, directions): (Vec<_>, Vec<_>) = directions(volume)?.into_iter().unzip();
            let rows = Rows::new(value, &[1], indices.len())?;
            edit_vertices(
                volume,
                Property::Force,
                &Vertices::Some(indices),
                ([0.0; 4], false),
                |rank, old| {
                    let strength = rows.get(rank)[0]
                        * range.map_or(1.0, |[least, most]| stream.between(least, most));
                    merged(old, &(directions[rank].normalize_or_zero() * strength).to_array(), true)
                },
            );
            Ok(())
        })
    })
}

fn pulls(registry: &mut Registry) {
    registry
        .form("tran(x,y,z) force(gain=1?) vol(id?)")
        .summary(
            "Pulls a body by a force of `gain` times `x,y,z`. Unlike a plain `tran`, this moves a \
             follower, and its leaders give way.",
        )
        .example(format!("{BODY} tran(4,0,0)force(3)vol(1); exec dynamic; $speed vol(1);"), "6 0 0")
        .run(|world, [by, gain, vol]| {
            let force = DVec3::from(numbers(by)?) * numbers::<1>(gain)?[0];
            note_force(world);
            change(world, vol, |volume| {
                add_force(volume, force);
                Ok(())
            })
        });
    registry
        .form("tran inv vol(id?) poi(x,y,z) [force(gain=.01)]")
        .summary(
            "Pulls a body towards a point by a force of `gain` times the distance. Call it each \
             frame to make a limb reach.",
        )
        .example(
            format!("{BODY} tran inv vol(1)poi(200,0,0); exec dynamic; $speed vol(1);"),
            "1 0 0",
        )
        .run(|world, [vol, point, gain]| {
            let (point, [gain]) = (DVec3::from(numbers(point)?), numbers(gain)?);
            note_force(world);
            change(world, vol, |volume| {
                add_force(volume, (point - volume.world_centre()) * gain);
                Ok(())
            })
        });
}

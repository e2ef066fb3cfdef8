//! Dropping, pushing and dragging.

use glam::DVec3;
use pappus_scene::contact::{self, Obstacle};
use pappus_scene::{Ball, Level, MAX_VERTICES, Volume};
use pappus_world::prelude::*;

use crate::select::{self, Selection};

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("put(x=0,y=1,z=0?) vol(a,b) [abs] [matrix]")
        .summary(
            "Slides volume `a` down, or along x,y,z, until it touches `b`, and returns the vertex \
             that touches; `NIL` if it never would. With `abs` it may also come up, to lie on \
             `b`. With `matrix` it is the matrix that moves.",
        )
        .example("cube(1)dim(10)poi(0,-500,0); cube(2); put vol(1,2); $CG vol(1);", "0 -110 0")
        .run(|world, [direction, ids, either_way, by_matrix]| {
            let direction = direction.optional(|arg| {
                let along = DVec3::from_array(arg.numbers_or([0.0; 3])?).try_normalize();
                along.ok_or_else(|| arg.expected("a direction that has a length"))
            })?;
            let &[body, ground] = &select::volume_ids(world, ids)?[..] else {
                return Err(ids.expected("two ids"));
            };
            let (moving, ground) = (standing(world, body)?, standing(world, ground)?);
            let landing = contact::land(
                &moving,
                &ground,
                direction.unwrap_or(DVec3::Y),
                either_way.is_present(),
            );
            let Some(landing) = landing else { return Ok(None) };
            let volume = world.scene.volume_mut(body)?;
            let own = volume.world_matrix().inverse().transform_vector3(landing.shift);
            if !own.is_finite() {
                bail!("the volume's matrix flattens it, so it cannot be moved");
            } else if by_matrix.is_present() {
                volume.pose.translation += volume.local_matrix().transform_vector3(own);
            } else {
                volume.transform(glam::DAffine3::from_translation(own));
            }
            Ok(Some(landing.vertex + 1))
        });
    registry
        .form("adhere(margin=0?) vol(id) vol(obstacles)|ball(x,y,z,r)")
        .summary(
            "Pushes a volume's vertices out of a ball, out of closed volumes, or from behind open \
             ones, to at least `margin` from them.",
        )
        .example("vol(1)poi(0,-90,0); cube(2); adhere(5)vol(1)vol(2); $poi vol(1);", "0 -105 0")
        .run(|world, [margin, id, obstacle]| {
            let margin = f64::from(margin.float()?);
            if obstacle.choice() == Some(1) {
                let [x, y, z, radius] = obstacle.floats()?.map(f64::from);
                let ball = Obstacle::Ball(Ball { centre: DVec3::new(x, y, z), radius });
                return select::change(world, id, |volume| contact::adhere(volume, ball, margin));
            }
            select::volume_ids(world, obstacle)?.into_iter().try_for_each(|other| {
                let other = standing(world, other)?;
                select::change(world, id, |volume| {
                    contact::adhere(volume, Obstacle::Volume(&other), margin)
                })
            })
        });
    registry
        .form("pull(x,y,z) vertex(s) vol(id?) [near(rings=2)]")
        .summary(
            "Moves vertices by x,y,z. Those up to `rings` edges away follow, each ring less than \
             the last. Vertices marked with `put vertex` stay.",
        )
        .example(
            "vol(1)line(0,0,0, 1,0,0, 2,0,0); fac(0)vol(1)=1,2; \
             pull(0,8,0)vertex(1)vol(1)near(1); $poi vol(1);",
            "0 8 0 1 4 0 2 0 0",
        )
        .run(|world, [shift, chosen, id, rings]| {
            let (shift, rings) =
                (select::vector(shift)?, rings.count("rings of neighbours", MAX_VERTICES)?);
            select::edit(world, id, |volume| {
                let chosen: Vec<usize> =
                    Selection::of(chosen, volume, Level::Vertex)?.iter().collect();
                contact::pull(volume, &chosen, shift, rings);
                Ok(())
            })
        });
    registry
        .form("pull vertex(s) vol(id?) [near(rings=2)]")
        .summary(
            "Assigning a point drags a vertex to it in the same way; reading gives where the \
             vertex is.",
        )
        .example(
            "cube(1); pull vertex(1)vol(1)near(1)=-100,140,-100; $pull vertex(2)vol(1);",
            "100 120 -100",
        )
        .run(|world, [chosen, id, _]| {
            select::read(world, id, |volume| {
                select::join(
                    Selection::lenient(chosen, volume.points().len())?
                        .iter()
                        .map(|n| volume.points()[n]),
                )
            })
        })
        .set(|world, [chosen, id, rings], goal| {
            let (goal, rings) =
                (select::vector(goal)?, rings.count("rings of neighbours", MAX_VERTICES)?);
            select::edit(world, id, |volume| {
                let vertex =
                    select::index(chosen, chosen.number()?, "vertex", volume.points().len())?;
                contact::pull(volume, &[vertex], goal - volume.points()[vertex].as_dvec3(), rings);
                Ok(())
            })
        });
    registry
        .form("normal(offset=0?) poi(points) vol(id)")
        .summary(
            "For each point, the nearest point of a volume's facets, moved by `offset` along the \
             normal there.",
        )
        .example("cube(1); $normal(5)poi(10,20,-400)vol(1);", "10 20 -105")
        .run(|world, [offset, points, id]| {
            let Some(volume) = world.scene.volumes.get(&id.integer()?) else {
                return Ok(Value::NIL);
            };
            let (matrix, offset) = (volume.world_matrix(), f64::from(offset.float()?));
            let (mesh, back) = (volume.mesh(world.style().detail)?, matrix.inverse());
            select::join(select::points(points)?.into_iter().map(|point| {
                let (foot, facet) = mesh.nearest(back.transform_point3(point))?;
                let normal =
                    Volume::turn_normal(matrix.matrix3, mesh.facet_normals()[facet].as_dvec3());
                Some((matrix.transform_point3(foot) + normal * offset).as_vec3())
            }))
        });
}

/// A volume as it is drawn, which shares the original's search tree.
fn standing(world: &World, id: Id) -> Result<Volume> {
    let volume = world.scene.volume(id)?;
    let mesh = volume.mesh(world.style().detail)?;
    mesh.prepare_hits();
    let mut standing = mesh.clone();
    standing.frame = pappus_scene::Frame::World(volume.world_matrix());
    Ok(standing)
}

//! Where points land on the screen.

use glam::DMat4;
use pappus_scene::draw::Lens;
use pappus_scene::{Level, View};
use pappus_world::prelude::*;

use crate::select::{self, Selection, join};
use crate::transform::{matrix_value, read_matrix};

fn lens(world: &World) -> Lens {
    world.scene.lens(&world.scene.view(), &world.style())
}

/// `pers` with more than one number.
pub(super) fn project(world: &World, points: Arg) -> Result<Value> {
    let lens = lens(world);
    join(select::points(points)?.into_iter().map(|point| lens.project(point)))
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("pers vertex(s?) vol(id?)")
        .also("poi(s?) screen vol(id?)")
        .summary(
            "Where vertices are on the screen, in pixels from its centre, each followed by its \
             depth in front of the eye.",
        )
        .example("cube(1); no pers; $pers vertex(1)vol(1);", "-100 100 796")
        .run(|world, [chosen, id]| {
            let lens = lens(world);
            select::read(world, id, |volume| {
                let (chosen, matrix) =
                    (Selection::lenient(chosen, volume.points().len())?, volume.world_matrix());
                join(
                    chosen.iter().map(|n| {
                        lens.project(matrix.transform_point3(volume.points()[n].as_dvec3()))
                    }),
                )
            })
        });
    registry
        .form("generate pers vertex vol(id?)")
        .also("generate poi screen vol(id?)")
        .summary("Has no effect, since those places always follow the view and the points.")
        .example(
            "cube(1); no pers; generate poi screen vol(1); $poi(2)screen vol(1);",
            "100 100 796",
        )
        .run(|world, [id]| select::volume_ids(world, id).map(drop));
    registry
        .form("validate pers [vertex(s?)] vol(id?)")
        .also("pers validate [vertex(s?)] vol(id?)")
        .summary(
            "Deforms a volume, or some of its vertices, so that without perspective it looks as \
             it now does with it.",
        )
        .example(
            "vol(1)poi(90,0,896); foc(2*atan(18/896)); validate pers vol(1); $poi vol(1);",
            "45 0 896",
        )
        .run(|world, [chosen, id]| {
            let lens = lens(world);
            select::edit(world, id, |volume| {
                let (chosen, matrix) =
                    (Selection::of(chosen, volume, Level::Vertex)?, volume.world_matrix());
                let (back, old) = (matrix.inverse(), volume.shared_points().clone());
                if !back.is_finite() {
                    bail!("the volume's matrix flattens it, so it cannot be deformed");
                }
                let points = volume.points_mut();
                for vertex in chosen.iter() {
                    let flat = lens.flatten(matrix.transform_point3(old[vertex].as_dvec3()));
                    points[vertex] = back.transform_point3(flat).as_vec3();
                }
                Ok(())
            })
        });
    registry
        .form("validate pers(x,y,z)")
        .summary(
            "In the function of a procedural perspective, makes this the place where the current \
             point is drawn. Anywhere, it returns where that place is on the screen, as `pers` \
             does.",
        )
        .example("no pers; $validate pers(10,20,30);", "10 20 926")
        .run(|world, [place]| {
            let place = select::vector(place)?;
            if let Some(point) = &mut world.point {
                point.position = place.as_vec3();
            }
            Ok(lens(world).project(place))
        });
    registry
        .form("generate pers(matrix) view(id?)")
        .summary(
            "Replaces the projection of views with a 4x4 matrix, row after row, from eye space to \
             pixels: the first two results divided by the fourth.",
        )
        .example("generate pers(matrix hom(2))view(1); $pers(10,20,0);", "20 40 896")
        .run(|world, [matrix, id]| set_projection(world, id, Some(read_matrix(matrix)?)));
    registry
        .form("generate view(id?)")
        .summary(
            "Makes views project by their own settings again, after `generate pers`. Other \
             changes to a view take effect by themselves.",
        )
        .example(
            "generate pers(matrix hom(2))view(1); generate view(1); no pers; $pers(10,20,0);",
            "10 20 896",
        )
        .run(|world, [id]| set_projection(world, id, None));
    registry
        .form("pers|matrix [abs] view(id?)")
        .summary(
            "A view's 4x4 matrix from eye space to pixels (`pers`), or from the world to eye \
             space (`matrix`). With `abs`, the matrix from those results back to the world.",
        )
        .example("$matrix view(1);", "1 0 0 0 0 1 0 0 0 0 1 896 0 0 0 1")
        .run(|world, [which, back, id]| {
            let (scene, style) = (&world.scene, world.style());
            join(select::ids(&scene.views, id)?.iter().filter_map(|id| scene.views.get(id)).map(
                |view| {
                    let (to_eye, projection) =
                        (DMat4::from(view.matrix()), scene.lens(view, &style).projection());
                    let matrix = match (which.choice() == Some(0), back.is_present()) {
                        (true, false) => projection,
                        (true, true) => (projection * to_eye).inverse(),
                        (false, false) => to_eye,
                        (false, true) => to_eye.inverse(),
                    };
                    matrix.is_finite().then(|| matrix_value(matrix))
                },
            ))
        });
    registry
        .form("pers normal(values?)")
        .summary("Reads or sets the current view's eye, aim and upward direction at once.")
        .example("$pers normal;", "0 0 -896 0 0 0 0 -1 0")
        .run(|world, [values]| {
            let View { eye, aim, axis, .. } = world.scene.view_mut();
            let Some(values) = values.given() else {
                return Ok([*eye, *aim, 0.0 - *axis].into_iter().collect());
            };
            let [new_eye, new_aim, up] =
                select::points(values)?.try_into().map_err(|_| values.expected("9 numbers"))?;
            (*eye, *aim, *axis) = (new_eye, new_aim, 0.0 - up);
            Ok(Value::NIL)
        });
}

fn set_projection(world: &mut World, id: Arg, matrix: Option<DMat4>) -> Result<()> {
    for id in select::existing(&world.scene.views, id)? {
        world.scene.views.entry(id).and_modify(|view| view.projection = matrix);
    }
    Ok(())
}

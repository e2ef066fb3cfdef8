//! Bare `poi`, `col` and `normal`: the point that a function is running for.

use pappus_world::PointForms;
use pappus_world::prelude::*;

fn outside(word: &str) -> Error {
    Error::new(format!("`{word}` alone has a meaning only in a texture's or a view's function"))
        .hint(format!("for a volume, write `{word} vertex(1) vol(1)`"))
}

pub(crate) fn install(registry: &mut Registry) {
    let position = registry
        .form("poi(x,y,z?)")
        .summary(
            "In a texture's or a view's function, the point that it is running for. Elsewhere it \
             reads as `NIL`.",
        )
        .example("$dim(poi);", "0")
        .run(|world, [new]| match &mut world.point {
            Some(point) => PointForms::access(&mut point.position, new),
            None => new.given().map_or(Ok(Value::NIL), |_| Err(outside("poi"))),
        })
        .id();
    let colour = registry
        .form("col(r,g,b?)")
        .summary(
            "Reads or sets the current colour. In a texture's function, that of the point being \
             drawn.",
        )
        .example("col(1,.5,0); $col;", "1 0.5 0")
        .run(|world, [new]| match &mut world.point {
            Some(point) => PointForms::access(&mut point.colour, new),
            None => PointForms::access(&mut world.screen.colour, new),
        })
        .id();
    let normal = registry
        .form("normal(x,y,z?)")
        .summary(
            "In a texture's function, reads or sets the normal of the point being drawn. \
             Elsewhere it reads as `NIL`.",
        )
        .example("$dim(normal);", "0")
        .run(|world, [new]| match &mut world.point {
            Some(point) => PointForms::access(&mut point.normal, new),
            None => new.given().map_or(Ok(Value::NIL), |_| Err(outside("normal"))),
        })
        .id();
    let time = registry
        .form("time")
        .summary(
            "The number of the current frame, from 1. It is 0 before the loop, and keeps its last \
             value after it.",
        )
        .example(r#"f() { $time; } interaction func(1,"f") time(3);"#, "1 2 3")
        .run(|world, []| {
            if world.clock.time() != world.clock.frame {
                world.warn_of_correction("what a key or a click calls now sees its frame's `time`");
            }
            Ok(world.clock.time())
        })
        .id();
    registry.point_forms(PointForms { position, colour, normal, time });
}

//! Mass, speed and acceleration.

use pappus_dynamics as dynamics;
use pappus_scene::{Level, Property, Volume};
use pappus_world::prelude::*;

use crate::frame::switches;
use crate::targets::*;

/// Refuses a negative mass.
pub(crate) fn check_masses(value: Arg) -> Result<()> {
    match quantities(value)?.iter().any(|&mass| mass < 0.0) {
        true => Err(value.expected("masses that are not negative")),
        false => Ok(()),
    }
}

/// The mass of a vertex that was given none.
pub(crate) fn common_mass(volume: &Volume) -> [f64; 1] {
    padded(volume.get(Property::Mass))
}

pub(crate) fn install(registry: &mut Registry) {
    masses(registry);
    speeds(registry);
    accelerations(registry);
}

fn masses(registry: &mut Registry) {
    registry
        .form("mass vol(id?)")
        .summary(
            "The mass of a volume, or `NIL`. Under `yes dynamic` a volume with a mass is a rigid \
             body that moves its matrix. If its vertices move on their own, each has this mass.",
        )
        .example("cube(1); mass vol(1)=2; $mass vol(1);", "2")
        .run(|world, [vol]| read(world, vol, |volume| Value::from(volume.given(Property::Mass))))
        .set(|world, [vol], value| {
            check_masses(value)?;
            write(world, vol, value, &[1], |volume, row| {
                volume.set(Property::Mass, row);
                if volume.has(Level::Vertex, Property::Mass) {
                    volume.set_uniform(Level::Vertex, Property::Mass, row);
                }
            })
        });
    registry
        .form("mass vertex(s?) vol(id?)")
        .summary(
            "The masses of vertices, which then move on their own. A mass of 0 pins a vertex. \
             The others keep the volume's mass, or 1 if it has none.",
        )
        .example(
            "cube(1); mass vol(1)=3; mass vertex(2)vol(1)=0; $mass vertex[1,3]vol(1);",
            "3 0 3",
        )
        .run(|world, [vertex, vol]| {
            try_read(world, vol, |volume| {
                read_vertices(volume, Property::Mass, vertex, volume.given(Property::Mass))
            })
        })
        .set(|world, [vertex, vol], value| {
            check_masses(value)?;
            write_vertices(world, [vertex, vol, value], Property::Mass, common_mass, padded)
        });
    registry
        .form("rem mass|spring [vertex] vol(id?)")
        .summary("Takes away the masses or the springs of a volume, or only those of its vertices.")
        .example("cube(1); mass vol(1)=2; rem mass vol(1); $dim(mass vol(1));", "0")
        .run(|world, [which, vertex, vol]| {
            let property =
                which.pick(&[Property::Mass, Property::Spring]).unwrap_or(Property::Mass);
            change(world, vol, |volume| {
                volume.take(Level::Vertex, property);
                if !vertex.is_present() {
                    volume.take(Level::Volume, property);
                }
                if !dynamics::moves_by_vertex(volume) {
                    volume.take(Level::Vertex, Property::Rest);
                }
                Ok(())
            })
        });
}

fn speeds(registry: &mut Registry) {
    registry
        .form("speed vol(id?)")
        .summary(
            "The speed of a volume in units a frame: that of its body, or the mean of its \
             vertices'. Setting it throws its vertices and its followers too.",
        )
        .example(
            "cube(1); mass vol(1)=1; speed vol(1)=2,0,0; yes dynamic; exec(5) dynamic; $tran \
             matrix vol(1);",
            "10 0 0",
        )
        .run(|world, [vol]| read(world, vol, |volume| dynamics::speed(volume).to_array()))
        .set(|world, [vol], value| {
            let ids = world.scene.volumes.existing(vol)?;
            let rows = Rows::new(value, &[3], ids.len())?;
            ids.into_iter()
                .enumerate()
                .try_for_each(|(index, id)| throw(world, id, vector(rows.get(index))))
        });
    registry
        .form("speed vertex(s?) vol(id?)")
        .summary(
            "The speeds of vertices that move on their own, before the volume's matrix. A rigid \
             body takes their mean as its speed.",
        )
        .example("cube(1); speed vertex(2)vol(1)=0,5; $speed vertex(1,2)vol(1);", "0 0 0 0 5 0")
        .run(|world, [vertex, vol]| {
            try_read(world, vol, |volume| {
                read_vertices(volume, Property::Speed, vertex, Some(volume.get(Property::Speed)))
            })
        })
        .set(|world, [vertex, vol], value| {
            let common = |volume: &Volume| padded::<3>(volume.get(Property::Speed));
            write_vertices(world, [vertex, vol, value], Property::Speed, common, padded)
        });
    registry
        .form("speed rota vol(id?)")
        .summary("How fast a body turns about `axis matrix vol`, in radians a frame.")
        .example(
            "cube(1); mass vol(1)=1; speed rota vol(1)=.25; yes dynamic; exec(4) dynamic; $rota \
             matrix vol(1);",
            "1",
        )
        .run(|world, [vol]| read(world, vol, |volume| volume.get(Property::Spin)[0]))
        .set(|world, [vol], value| {
            write(world, vol, value, &[1], |volume, row| dynamics::set_spin(volume, row[0]))
        });
    registry
        .form("validate(gain=1?) speed [rota] vol(id?)")
        .summary(
            "For a volume that dynamics do not move, sets `speed vol` or `speed rota vol` to \
             `gain` times its move since the last such call. Call it once a frame.",
        )
        .example(
            "cube(1); validate speed vol(1); tran(3,0,0)matrix vol(1); validate(2)speed vol(1); \
             $speed vol(1);",
            "6 0 0",
        )
        .run(|world, [gain, rota, vol]| {
            let ([gain], simulates) = (numbers(gain)?, world.flags.has(Flag::Dynamic));
            change(world, vol, |volume| {
                if !(simulates && (dynamics::is_rigid(volume) || dynamics::is_loose(volume))) {
                    let measure = if rota.is_present() {
                        dynamics::measure_spin
                    } else {
                        dynamics::measure_speed
                    };
                    measure(volume, gain);
                }
                Ok(())
            })
        });
}

/// Gives a speed to a volume and to the followers that would otherwise hold it back.
pub(crate) fn throw(world: &mut World, id: Id, speed: glam::DVec3) -> Result<()> {
    let family = if switches(world).links { dynamics::family(&world.scene, id) } else { vec![id] };
    for member in family {
        let volume = world.scene.volume_mut(member)?;
        if member == id || !dynamics::moves_by_vertex(volume) {
            dynamics::set_speed(volume, speed);
        }
    }
    Ok(())
}

fn accelerations(registry: &mut Registry) {
    const PUSHED: &str = "cube(1); mass vol(1)=2; yes dynamic;";
    registry
        .form("acc vol(id?)")
        .summary("The last change of `speed vol`.")
        .example(format!("{PUSHED} force vol(1)=4,0,0; exec dynamic; $acc vol(1);"), "2 0 0")
        .run(|world, [vol]| read(world, vol, |volume| dynamics::acceleration(volume).to_array()));
    registry
        .form("acc rota vol(id?)")
        .summary("The last change of `speed rota vol`.")
        .example(
            format!("{PUSHED} force rota vol(1)=1; exec dynamic; $acc rota vol(1);"),
            "0.500000",
        )
        .run(|world, [vol]| read(world, vol, |volume| dynamics::spin_change(volume)));
    registry
        .form("acc vertex(s?)|som(s?) vol(id?)")
        .summary(
            "The last change of speed of vertices. Above 20,000 vertices it is kept only from the \
             first reading on.",
        )
        .example(
            format!(
                "{PUSHED} generate mass vertex vol(1); force vertex(2)vol(1)=3; exec dynamic; \
                 $acc vertex(2)vol(1);"
            ),
            "3 0 0",
        )
        .run(|world, [vertex, vol]| {
            try_read(world, vol, |volume| {
                let vertices = Vertices::found(vertex, volume)?;
                Value::check_length(3 * vertices.len())?;
                if !dynamics::is_loose(volume) {
                    return Ok(dynamics::acceleration(volume)
                        .to_array()
                        .repeat(vertices.len())
                        .into());
                }
                let all = dynamics::vertex_accelerations(volume);
                Ok(vertices.iter().map(|index| all[index]).collect())
            })
        });
}

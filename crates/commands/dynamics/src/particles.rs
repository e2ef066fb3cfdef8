//! Particle systems: making them from volumes, and their lives.

use pappus_dynamics::{MAX_MAGNITUDE, ParticleOptions, generate_particles, set_speed};
use pappus_scene::{Kind, Level, Property, Volume};
use pappus_world::prelude::*;

use crate::generate::{draw, range, spring_range};
use crate::motion::check_masses;
use crate::targets::*;

/// The age at which an immortal particle would die.
const NEVER: f64 = MAX_MAGNITUDE;
pub(crate) fn install(registry: &mut Registry) {
    generation(registry);
    lives(registry);
    reference(
        registry,
        ("vol vol(id?)", Property::Instance),
        "The volume that is drawn at each particle, or 0 for dots. `axis vertex` turns each copy.",
        ["vol(1)particle NP(3); cube(2); vol vol(1)=2; $vol vol(1);", "2"],
    );
    reference(
        registry,
        ("vol vertex vol(id?)", Property::Source),
        "The volume whose vertices the `spring vertex` of this one are tied to, or 0 for their \
         rest points.",
        ["cube(1); generate particle vol(1)vol(2); $vol vertex vol(2);", "1"],
    );
    registry
        .form("meta normal vol(id?)")
        .summary(
            "The volume whose vertex normals light the particles. Setting it lights them by light \
             1, unless they have another.",
        )
        .example("cube(1); generate particle vol(1)vol(2); $meta normal vol(2);", "1")
        .run(|world, [vol]| {
            read(world, vol, |volume| {
                volume.given(Property::LitLike).or(volume.given(Property::Source)).map(|row| row[0])
            })
        })
        .set(|world, [vol], value| {
            value.integers()?;
            write(world, vol, value, &[1], |volume, row| {
                let light = volume.get(Property::LitLike)[1];
                volume.set(Property::LitLike, &[row[0].round(), light]);
            })
        });
}

/// Declares a property that holds the id of another volume.
fn reference(
    registry: &mut Registry,
    (pattern, property): (&'static str, Property),
    summary: &'static str,
    [example, output]: [&'static str; 2],
) {
    registry
        .form(pattern)
        .summary(summary)
        .example(example, output)
        .run(move |world, [vol]| read(world, vol, |volume| volume.get(property)[0]))
        .set(move |world, [vol], value| {
            value.integers()?;
            write(world, vol, value, &[1], |volume, row| match row[0].round() {
                0.0 => drop(volume.take(Level::Volume, property)),
                id => volume.set(property, &[id]),
            })
        });
}

fn generation(registry: &mut Registry) {
    registry
        .form("generate particle vol(id)")
        .summary("Makes the points of a volume particles, at rest and under no force.")
        .example("cube(1); generate particle vol(1); $NP vol(1), speed vertex(8)vol(1);", "8 0 0 0")
        .run(|world, [vol]| {
            change(world, vol, |volume| {
                volume.kind = Kind::Particles;
                volume.set_uniform(Level::Vertex, Property::Force, &[]);
                set_speed(volume, glam::DVec3::ZERO);
                Ok(())
            })
        });
    registry
        .form(
            "generate particle vol(id) vol(id2) [disk(d1,d2,r1,r2)] [ext(on=1?)] \
             [illum(mode=1,reflection=1,specular,brightness,transparency)] [light(id3)] [mass(m)] \
             [rand(s1,v1,s2,v2)] [spring(s,v)]",
        )
        .summary(
            "Makes `id2` a particle for each vertex of `id`, with its colour, a mass of 1, and a \
             spring to that vertex drawn from `rand(.01,.015,-.0015)`.\n\n- `disk`: discs whose \
             radius goes from `r1` pixels at depth `d1` to `r2` at `d2`.\n- `ext`: under `yes \
             ext`, takes the vertices of the smoothed surface.\n- `light`: each is lit by that \
             light as its vertex is.\n- `rand`: another range for the `spring vertex` of each.\n- \
             `spring`: their `spring vol`, which serves all of them unless `rand` is given too.",
        )
        .example(
            "cube(1); generate particle vol(1)vol(2)spring(.5,0); tran(10,0,0)vol(1); yes \
             dynamic; exec dynamic; $CG vol(2);",
            "5 0 0",
        )
        .run(
            |world, [source, target, disc, smoothed, illumination, light, mass, drawn, spring]| {
                check_masses(mass)?;
                let options = ParticleOptions {
                    disc: disc.optional(numbers)?,
                    smoothed: smoothed.is_present()
                        && world.flags.has(Flag::Extension)
                        && smoothed.number()? != 0.0,
                    illumination: illumination.optional(numbers)?,
                    light: light.optional(Arg::integer)?,
                    mass: mass.optional(Arg::number)?,
                    spring_range: spring_range(drawn)?,
                    spring: spring.optional(numbers)?,
                };
                let (source, target) = (source.integer()?, target.integer()?);
                Ok(generate_particles(&mut world.scene, source, target, &options, &mut world.rand)?)
            },
        );
}

/// Birth, death and age from what a program has written. A lone 0 is never alive.
fn life(row: &[f64]) -> [f64; 3] {
    match *row {
        [0.0] => [0.0, -1.0, 0.0],
        [birth] => [birth, NEVER, 0.0],
        _ => padded(row),
    }
}

fn lives(registry: &mut Registry) {
    let common =
        |volume: &Volume| padded::<3>(volume.get(Property::Time)).map(|cell| cell.min(NEVER));
    registry
        .form("time vertex(s?) vol(id?)")
        .summary(
            "`birth,death,age` of particles, in frames. Each step adds 1 to the age, and a \
             particle moves and is drawn while its age is from `birth` to `death`. `=0` switches \
             it off, and `=1,death` revives it.",
        )
        .example(
            "vol(1)particle NP(2); mass vol(1)=1; time vertex(2)vol(1)=1,50; yes dynamic; exec(3) \
             dynamic; $time vertex(2)vol(1);",
            "1 50 3",
        )
        .run(move |world, [vertex, vol]| {
            try_read(world, vol, |volume| {
                read_vertices(volume, Property::Time, vertex, Some(&common(volume)))
            })
        })
        .set(move |world, [vertex, vol], value| {
            write_vertices(world, [vertex, vol, value], Property::Time, common, life)
        });
    registry
        .form("time vol(id?)")
        .summary("`birth,death,age` of the particles of a volume that has no `time vertex`.")
        .example("vol(1)particle NP(2); time vol(1)=5,20; $time vertex(1)vol(1);", "5 20 0")
        .run(move |world, [vol]| read(world, vol, |volume| common(volume)))
        .set(|world, [vol], value| {
            write(world, vol, value, &[3], |volume, row| volume.set(Property::Time, &life(row)))
        });
    registry
        .form(
            "generate time(birth,life?) [vertex(s?)] vol(id?) \
             [alea(b1,l1,b2,l2)|rand(b1,l1,b2,l2)]",
        )
        .summary(
            "Starts the lives of particles again: born at age `birth`, they die `life` frames \
             later. By default they are born at once and never die. `alea` or `rand` adds a draw \
             to both. Other volumes are left alone.",
        )
        .example(
            "vol(1)particle NP(2); generate time(10,100)vol(1); $time vertex(2)vol(1);",
            "10 110 0",
        )
        .run(move |world, [time, vertex, vol, random]| {
            quantities(time)?;
            let range = range::<2>(random)?;
            let base = time.numbers_or([
                0.0,
                if range.is_some() && time.given().is_none() { 0.0 } else { NEVER },
            ])?;
            with_stream(world, random, |world, stream| {
                change(world, vol, |volume| {
                    if volume.kind == Kind::Particles {
                        let (vertices, start) = (
                            Vertices::existing(vertex, volume)?,
                            (common(volume), range.is_none()),
                        );
                        edit_vertices(volume, Property::Time, &vertices, start, |_, _| {
                            let [birth, life] = draw(base, range, stream);
                            [birth, (birth + life).min(NEVER), 0.0]
                        });
                    }
                    Ok(())
                })
            })
        });
}

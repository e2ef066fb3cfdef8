//! `generate`: giving a mass, a force, a speed or a spring to many vertices at once.

use glam::DVec3;
use pappus_dynamics::{self as dynamics, Ties};
use pappus_scene::{Level, MAX_VERTICES, Property, Volume};
use pappus_world::Generator;
use pappus_world::prelude::*;

use crate::frame::note_force;
use crate::motion::{check_masses, common_mass, throw};
use crate::springs::{DEFAULT_SPRING, common_spring, ensure_rest, set_spring, set_torsion};
use crate::targets::*;

/// Two rows between which each number is drawn.
pub(crate) type Range<const N: usize> = [[f64; N]; 2];

/// The range that an `alea|rand` option gives as its least row, then its greatest.
pub(crate) fn range<const N: usize>(random: Arg) -> Result<Option<Range<N>>> {
    let Some(cells) = random.optional(quantities)? else { return Ok(None) };
    if cells.is_empty() || cells.len() > 2 * N {
        return Err(random.expected(format!("{} numbers", 2 * N)));
    }
    Ok(Some([padded(cells), padded(cells.get(N..).unwrap_or_default())]))
}

/// The range of springs: `s1,v1,s2,v2`, or `s1,s2,v`.
pub(crate) fn spring_range(random: Arg) -> Result<Option<Range<2>>> {
    match random.optional(quantities)? {
        Some(&[least, most, viscosity]) => Ok(Some([[least, viscosity], [most, viscosity]])),
        Some(&[_, _, _, _]) | None => range(random),
        Some(_) => Err(random.expected("s1,v1,s2,v2 or s1,s2,v")),
    }
}

/// `base`, plus a draw from the range if there is one.
pub(crate) fn draw<const N: usize>(
    base: [f64; N],
    range: Option<Range<N>>,
    stream: &mut Generator,
) -> [f64; N] {
    let Some([least, most]) = range else { return base };
    std::array::from_fn(|cell| base[cell] + stream.between(least[cell], most[cell]))
}

/// Gives each chosen vertex of each volume a new row, which is the same for all unless it is drawn.
pub(crate) fn fill<const N: usize>(
    world: &mut World,
    [vertex, vol, random]: [Arg; 3],
    property: Property,
    absent: impl Fn(&Volume) -> [f64; N],
    row: impl Fn(&mut Generator) -> [f64; N],
) -> Result<()> {
    with_stream(world, random, |world, stream| {
        change(world, vol, |volume| {
            let (vertices, start) =
                (Vertices::existing(vertex, volume)?, (absent(volume), !random.is_present()));
            if vertices.is_all() {
                volume.take(Level::Vertex, property);
            }
            edit_vertices(volume, property, &vertices, start, |_, _| row(stream));
            Ok(())
        })
    })
}

/// The word that has the argument, of two that mean the same: one in the phrase, and an option
/// after it.
fn either<'a>(word: Arg<'a>, option: Arg<'a>) -> Result<Arg<'a>> {
    match (word.given(), option.given()) {
        (Some(_), Some(_)) => Err(option.error("this is given twice")),
        (_, given) => Ok(given.unwrap_or(word)),
    }
}

pub(crate) fn install(registry: &mut Registry) {
    masses_and_forces(registry);
    speeds(registry);
    springs(registry);
    registry
        .form("generate(n) mass|force|speed|spring|time vertex vol(id?)")
        .summary(
            "Makes room for a property at every vertex, and keeps any values that it has. \
             Room is always made for all vertices, whatever `n`.",
        )
        .example(
            "cube(1); generate(2)spring vertex vol(1); $spring vertex(8)vol(1);",
            "0.020000 -0.000100",
        )
        .run(|world, [count, which, vol]| {
            count.count("numbers", 4 * MAX_VERTICES)?;
            let properties = [
                Property::Mass,
                Property::Force,
                Property::Speed,
                Property::Spring,
                Property::Time,
            ];
            let property = which.pick(&properties).unwrap_or(Property::Mass);
            change(world, vol, |volume| {
                if property == Property::Force && !volume.has(Level::Vertex, property) {
                    volume.set_uniform(Level::Vertex, property, &[]);
                }
                volume.column_mut(Level::Vertex, property);
                if property == Property::Spring {
                    ensure_rest(volume);
                }
                Ok(())
            })
        });
    registry
        .form("generate axis vol(id?)")
        .summary(
            "Gives a volume the local frame of the three axes, which `axis vol` reads and \
             transformations then turn.",
        )
        .example("cube(1); rotz(1)vol(1); generate axis vol(1); $axis vol(1);", "1 0 0 0 1 0 0 0 1")
        .run(|world, [vol]| {
            change(world, vol, |volume| {
                volume.set(Property::Axes, &[]);
                Ok(())
            })
        });
}

fn masses_and_forces(registry: &mut Registry) {
    registry
        .form(
            "generate mass(m=1?) vertex(s?) vol(id?) [vertex(s)] \
             [alea(least,most)|rand(least,most)]",
        )
        .summary(
            "Gives vertices the mass `m`, plus a number drawn between two. A negative result is 0.",
        )
        .example("cube(1); generate mass(2)vertex vol(1); $mass vertex(1,8)vol(1);", "2 2")
        .run(|world, [mass, vertex, vol, chosen, random]| {
            let vertex = either(vertex, chosen)?;
            check_masses(mass)?;
            let (mass, range) = (numbers::<1>(mass)?, range(random)?);
            let row = |stream: &mut Generator| draw(mass, range, stream).map(|mass| mass.max(0.0));
            fill(world, [vertex, vol, random], Property::Mass, common_mass, row)
        });
    registry
        .form(
            "generate force(x,y,z,v?) [vertex(s?)] vol(id?) \
             [alea(x1,y1,z1,v1,x2,y2,z2,v2)|rand(x1,y1,z1,v1,x2,y2,z2,v2)]",
        )
        .summary(
            "Sets the force and viscosity of a volume or of its vertices, zero by default, plus a \
             draw between two such rows.",
        )
        .example(
            "cube(1); generate force(0,1,0,-.5)vertex vol(1); $force vertex(3)vol(1);",
            "0 1 0 -0.500000",
        )
        .run(|world, [force, vertex, vol, random]| {
            let (force, range) = (numbers::<4>(force)?, range(random)?);
            let row = |stream: &mut Generator| draw(force, range, stream);
            note_force(world);
            if vertex.is_present() {
                return fill(world, [vertex, vol, random], Property::Force, |_| [0.0; 4], row);
            }
            with_stream(world, random, |world, stream| {
                change(world, vol, |volume| {
                    volume.set(Property::Force, &row(stream));
                    Ok(())
                })
            })
        });
}

fn speeds(registry: &mut Registry) {
    registry
        .form(
            "generate speed(x,y,z?) [vertex(s?)] vol(id?) [speed(x,y,z)] [vertex(s)] [inv(x,y,z)] \
             [alea(x,y,z)|rand(x,y,z)]",
        )
        .summary(
            "Sets the speed of a volume or of its vertices, zero by default. `inv` adds the old \
             speed times three factors, and `alea` or `rand` a draw between `-x,-y,-z` and \
             `x,y,z`.",
        )
        .example(
            "cube(1); speed vertex vol(1)=1,2,3; generate speed vertex vol(1)inv(-1,0,2); $speed \
             vertex(4)vol(1);",
            "-1 0 6",
        )
        .run(|world, [speed, vertex, vol, new_speed, chosen, factors, random]| {
            let (speed, vertex) = (either(speed, new_speed)?, either(vertex, chosen)?);
            let (speed, factors) = (DVec3::from(numbers(speed)?), DVec3::from(numbers(factors)?));
            let range = random.optional(numbers::<3>)?.map(|most| [most.map(|part| -part), most]);
            let most = DVec3::splat(dynamics::MAX_MAGNITUDE);
            let next = |old: DVec3, stream: &mut Generator| {
                draw((speed + old * factors).clamp(-most, most).to_array(), range, stream)
            };
            with_stream(world, random, |world, stream| {
                if !vertex.is_present() {
                    return world.scene.volumes.existing(vol)?.into_iter().try_for_each(|id| {
                        let old = dynamics::speed(world.scene.volume(id)?);
                        throw(world, id, next(old, stream).into())
                    });
                }
                change(world, vol, |volume| {
                    let vertices = Vertices::existing(vertex, volume)?;
                    let start = (padded(volume.get(Property::Speed)), range.is_none());
                    edit_vertices(volume, Property::Speed, &vertices, start, |_, old| {
                        next(old.into(), stream)
                    });
                    Ok(())
                })
            })
        });
}

/// Makes the present shape the one at rest.
fn renew_rest(volume: &mut Volume) {
    volume.take(Level::Vertex, Property::Rest);
    ensure_rest(volume);
}

fn springs(registry: &mut Registry) {
    registry
        .form("generate spring vol(id?)")
        .summary("Sets `spring vol` to `.02,-.0001`, at rest in the present shape.")
        .example("cube(1); generate spring vol(1); $spring vol(1);", "0.020000 -0.000100")
        .run(|world, [vol]| {
            change(world, vol, |volume| {
                set_spring(volume, &DEFAULT_SPRING);
                renew_rest(volume);
                Ok(())
            })
        });
    registry
        .form("generate spring vertex(s?) vol(id?) [alea(s1,v1,s2,v2)|rand(s1,v1,s2,v2)]")
        .summary(
            "Ties vertices to where they now are, with `.02,-.0001` or with a stiffness and a \
             viscosity drawn between two pairs. Three numbers are `s1,s2,v`.",
        )
        .example(
            "cube(1); generate spring vertex rand(.1,.1,-.5)vol(1); $spring vertex(2)vol(1);",
            "0.100000 -0.500000",
        )
        .run(|world, [vertex, vol, random]| {
            let range = spring_range(random)?;
            let base = if range.is_some() { [0.0; 2] } else { DEFAULT_SPRING };
            let absent = |volume: &Volume| padded(common_spring(volume).unwrap_or_default());
            fill(world, [vertex, vol, random], Property::Spring, absent, |stream| {
                draw(base, range, stream)
            })?;
            change(world, vol, |volume| {
                if vertex.given().is_some() {
                    ensure_rest(volume)
                } else {
                    renew_rest(volume)
                }
                Ok(())
            })
        });
    registry
        .form("generate spring rota [vertex] vol(id?)")
        .summary(
            "Sets `spring rota vol` or `spring rota vertex vol` to a stiffness of 1 over the \
             number of points, and a viscosity of minus a tenth of that, at rest as the volume \
             now is.",
        )
        .example("cube(1); generate spring rota vol(1); $spring rota vol(1);", "0.125000 -0.012500")
        .run(|world, [vertex, vol]| {
            change(world, vol, |volume| {
                let stiffness = 1.0 / volume.points().len().max(1) as f64;
                let spring = [stiffness, -stiffness / 10.0];
                if vertex.is_present() {
                    volume.set_uniform(Level::Vertex, Property::TorsionSpring, &spring);
                    renew_rest(volume);
                } else {
                    volume.attach::<Ties>().rest_rotation = None;
                    set_torsion(volume, &spring);
                }
                Ok(())
            })
        });
}

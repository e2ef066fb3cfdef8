//! Transformations that rewrite points: of volumes, lights, views and variables.

use glam::{DAffine3, DQuat, DVec3};
use pappus_scene::{Ball, Frame, Level, Property, Volume};
use pappus_world::prelude::*;

use super::{Motion, about};
use crate::select::{self, Selection, direction, vector};
use crate::volume::{part_vertices, with_generator};

const PARTS: &str = "[fac(f?)|secx(n?)|secy(n?)|vertex(s?)]";

/// Transformations that take the same options.
struct Family {
    /// The first word and its options.
    pattern: &'static str,
    motions: &'static [Motion],
    summary: &'static str,
    /// A phrase, and what it makes of the point 1,2,3.
    sample: (&'static str, &'static str),
}

const FAMILIES: [Family; 4] = [
    Family {
        pattern: "tran(x,y,z)",
        motions: &[Motion::Shift],
        summary: "Moves",
        sample: ("tran(10,0,0)", "11 2 3"),
    },
    Family {
        pattern: "rota(angle)|dila(x,y,z) [poi(pivot)] [axis(x,y,z)]",
        motions: &[Motion::Turn, Motion::Stretch],
        summary: "Turns about `axis` (0,1,0), or scales (only across `axis`, if there is one),",
        sample: ("rota(PI/2)axis(0,0,1)poi(0,0,0)", "-2 1 3"),
    },
    Family {
        pattern: "rotx(angle)|roty(angle)|rotz(angle)|dilx(c)|dily(c)|dilz(c)|hom(c) [poi(pivot)]",
        motions: &Motion::PLAIN,
        summary: "Turns about x, y or z, or scales along one of them or (`hom`) all three,",
        sample: ("hom(2)poi(0,0,0)", "2 4 6"),
    },
    Family {
        pattern: "symx|symy|symz|syma [poi(pivot)]",
        motions: &Motion::MIRRORS,
        summary: "Mirrors x, y, z or (`syma`) all three, of",
        sample: ("symy poi(0,0,0)", "1 -2 3"),
    },
];

/// A transformation as a phrase wrote it.
#[derive(Clone, Copy)]
struct Move {
    matrix: DAffine3,
    pivot: Option<DVec3>,
}

impl Move {
    fn read(motions: &[Motion], words: &[Arg]) -> Result<Self> {
        let option = |n: usize, read: fn(Arg) -> Result<DVec3>| {
            words.get(n).map_or(Ok(None), |arg| arg.optional(read))
        };
        let motion = words[0].pick(motions).unwrap_or(Motion::Shift);
        Ok(Self {
            matrix: motion.matrix(words[0], option(2, direction)?)?,
            pivot: option(1, vector)?,
        })
    }

    fn about(self, centre: impl FnOnce() -> DVec3) -> DAffine3 {
        if self.is_shift() {
            self.matrix
        } else {
            about(self.pivot.unwrap_or_else(centre), self.matrix)
        }
    }

    fn is_shift(self) -> bool {
        self.matrix.matrix3 == glam::DMat3::IDENTITY
    }

    fn volume(self, volume: &mut Volume, part: Arg) -> Result<()> {
        if !part.is_present() {
            // A joint holds its follower in place.
            if !self.is_shift() || volume.frame == Frame::Free {
                volume.transform(self.about(|| volume.centre()));
            }
            return Ok(());
        }
        let vertices = distinct(part_vertices(volume, part)?);
        let matrix = self.about(|| match part.choice() {
            Some(3) => volume.quick_centre(),
            _ => Ball::around(vertices.iter().map(|&vertex| volume.points()[vertex])).centre,
        });
        volume.move_points(vertices.into_iter(), |_, point| {
            matrix.transform_point3(point.as_dvec3()).as_vec3()
        });
        Ok(())
    }

    /// Moves an eye and its aim together about the origin, or one of them about the other.
    fn viewpoint(self, [eye, aim, axis]: [&mut DVec3; 3], only: Arg) {
        let turns = self.matrix.matrix3.determinant() > 0.0
            && self.matrix.matrix3.x_axis.is_normalized()
            && self.matrix.matrix3.y_axis.is_normalized()
            && self.matrix.matrix3.z_axis.is_normalized();
        let (old_eye, old_aim) = (*eye, *aim);
        let pivot = |other| if turns && only.is_present() { other } else { DVec3::ZERO };
        if only.choice() != Some(1) {
            *eye = self.about(|| pivot(old_aim)).transform_point3(old_eye);
        }
        if only.choice() != Some(0) {
            *aim = self.about(|| pivot(old_eye)).transform_point3(old_aim);
        }
        if !only.is_present() {
            *axis = self.matrix.transform_vector3(*axis);
        }
    }
}

fn distinct(chosen: Selection) -> Vec<usize> {
    let mut vertices: Vec<usize> = chosen.iter().collect();
    vertices.sort_unstable();
    vertices.dedup();
    vertices
}

pub(super) fn install(registry: &mut Registry) {
    for Family { pattern, motions, summary, sample: (phrase, result) } in FAMILIES {
        let pivot = if motions == [Motion::Shift] {
            ""
        } else {
            " The pivot is by default their centre of gravity."
        };
        registry
            .form(format!("{pattern} {PARTS} vol(id?)"))
            .summary(format!("{summary} the points of volumes, or of some of their parts.{pivot}"))
            .example(format!("vol(1)poi(1,2,3); {phrase}vol(1); $poi vol(1);"), result)
            .run_list(move |world, args| {
                let (words, [part, id]) =
                    args.split_last_chunk().expect("the pattern ends in two words");
                let step = Move::read(motions, words)?;
                select::edit(world, *id, |volume| step.volume(volume, *part))
            });
        registry
            .form(format!("{pattern} [eye|aim] light(id?)|view(id?)"))
            .summary(format!(
                "{summary} lights or views, about the origin; or only their `eye` or `aim`, which \
                 turns about the other."
            ))
            .example(format!("eye view(1)=1,2,3; {phrase}eye view(1); $eye view(1);"), result)
            .run_list(move |world, args| {
                let (words, [only, id]) =
                    args.split_last_chunk().expect("the pattern ends in two words");
                let (step, scene) = (Move::read(motions, words)?, &mut world.scene);
                if id.choice() == Some(0) {
                    let ids = select::existing(&scene.lights, *id)?;
                    let lights = scene.lights.iter_mut().filter(|(id, _)| ids.contains(id));
                    lights.for_each(|(_, l)| {
                        step.viewpoint([&mut l.eye, &mut l.aim, &mut l.axis], *only)
                    });
                } else {
                    let ids = select::existing(&scene.views, *id)?;
                    let views = scene.views.iter_mut().filter(|(id, _)| ids.contains(id));
                    views.for_each(|(_, v)| {
                        step.viewpoint([&mut v.eye, &mut v.aim, &mut v.axis], *only)
                    });
                }
                Ok(())
            });
        registry
            .form(format!("{pattern} var(name)|line(points)"))
            .summary(format!(
                "{summary} the points in a variable; or returns `points` so changed.{pivot}"
            ))
            .example(format!("p=1,2,3; {phrase}var(\"p\"); $p;"), result)
            .run_list(move |world, args| {
                let (&target, words) = args.split_last().expect("the pattern ends in a word");
                let step = Move::read(motions, words)?;
                let name = if target.choice() == Some(0) { Some(target.text()?) } else { None };
                let points = match &name {
                    Some(name) => world
                        .machine
                        .variable(name)?
                        .cells()
                        .chunks(3)
                        .map(select::padded)
                        .collect(),
                    None => select::points(target)?,
                };
                let matrix = step.about(|| points.iter().sum::<DVec3>() / points.len() as f64);
                let moved: Value =
                    points.iter().map(|&point| matrix.transform_point3(point)).collect();
                let Some(name) = name else { return Ok(moved) };
                world.machine.set_variable(&name, moved);
                Ok(Value::NIL)
            });
    }
    others(registry);
}

fn others(registry: &mut Registry) {
    registry
        .form(format!("tran poi(x,y,z) {PARTS} vol(id?)"))
        .summary("The same as `tran(x,y,z) vol(id)`.")
        .example("cube(1); tran poi(1,2,3)vol(1); $CG vol(1);", "1 2 3")
        .run(|world, [shift, part, id]| {
            let step = Move { matrix: DAffine3::from_translation(vector(shift)?), pivot: None };
            select::edit(world, id, |volume| step.volume(volume, part))
        });
    registry
        .form(format!("tran(distance) normal {PARTS} vol(id?)"))
        .summary("Moves vertices along their normals. Only the first number counts.")
        .example("ball(1)secy(9); tran(20)normal vol(1); $radius vol(1);", "120")
        .run(|world, [distance, part, id]| {
            let distance = distance.vector()?.x;
            select::edit(world, id, |volume| {
                let vertices = distinct(part_vertices(volume, part)?);
                let normals = volume.normals_at(Level::Vertex, vertices.iter().copied());
                volume.move_points(vertices.into_iter(), |n, point| {
                    point + normals[n].normalize_or_zero() * distance
                });
                Ok(())
            })
        });
    registry
        .form("rota axis(x,y,z) [poi(pivot)] vol(id?)")
        .summary("Turns a volume until the y axis of its local frame lies along `axis`.")
        .example("cube(1)dim(1,5,1); rota axis(1,0,0)vol(1); $box vol(1);", "-5 -1 -1 5 1 1")
        .run(|world, [axis, pivot, id]| {
            let (axis, pivot) = (direction(axis)?, pivot.optional(vector)?);
            select::edit(world, id, |volume| align(volume, axis, pivot))
        });
    registry
        .form("axis vol(id?) poi(x,y,z)")
        .summary(
            "Turns a volume about its centre of gravity until its top, the local -y, faces a \
             point.",
        )
        .example("cube(1)dim(1,5,1); axis vol(1)poi(0,0,90); $box vol(1);", "-1 -1 -5 1 1 5")
        .run(|world, [id, point]| {
            let point = vector(point)?;
            select::edit(world, id, |volume| {
                let towards =
                    volume.world_matrix().inverse().transform_point3(point) - volume.centre();
                towards.try_normalize().map_or(Ok(()), |towards| align(volume, -towards, None))
            })
        });
    registry
        .form("alea(x,y,z)|rand(x,y,z)|alex(x)|aley(y)|alez(z) [vertex(s?)] vol(id?)")
        .summary(
            "Shakes each point by up to these distances either way. All but `rand` are the same \
             on every run.",
        )
        .example(
            "vol(1)NP(9); aley(5)vol(1); b=box vol(1); $b[0],b[1]>=-5,b[4]<=5,b[1]<b[4];",
            "0 1 1 1",
        )
        .run(|world, [amount, chosen, id]| {
            let reach = match amount.choice() {
                Some(choice @ 2..) => DVec3::AXES[choice - 2] * f64::from(amount.float()?),
                _ => vector(amount)?,
            };
            with_generator(world, amount, id, |volume, generator| {
                let chosen = Selection::of(chosen, volume, Level::Vertex)?;
                volume.move_points(chosen.iter(), |_, point| {
                    let share = DVec3::from_array([(); 3].map(|()| generator.between(-1.0, 1.0)));
                    point + (reach * share).as_vec3()
                });
                Ok(())
            })
        });
}

fn align(volume: &mut Volume, axis: DVec3, pivot: Option<DVec3>) -> Result<()> {
    let own = DVec3::from_slice(&volume.get(Property::Axes)[3..]).normalize_or(DVec3::Y);
    let turn = DAffine3::from_quat(DQuat::from_rotation_arc(own, axis));
    volume.transform(about(pivot.unwrap_or(volume.centre()), turn));
    Ok(())
}

//! The planes, balls and spheres that a volume collides with at every step.

use glam::DVec3;
use pappus_dynamics::{MAX_OBSTACLES, Obstacles, Sphere, Surface};
use pappus_scene::Volume;
use pappus_world::prelude::*;

use crate::targets::*;

/// The most rows in the lists of all volumes together: one command can give its list to every
/// volume.
const MAX_TOTAL_ROWS: usize = 10_000_000;

/// At least as many rows as commands have given to the volumes that now exist.
#[derive(Default)]
struct RowEstimate(usize);

const THROWN: &str = "cube(1)dim(10); mass vol(1)=1; speed vol(1)=0,40,0; yes dynamic collision;";

/// A form that reads and sets part of the [`Obstacles`].
struct Setting {
    word: &'static str,
    summary: &'static str,
    /// What follows [`THROWN`], and what that prints.
    example: [&'static str; 2],
    get: fn(&Obstacles) -> Vec<f64>,
    set: fn(&mut Obstacles, Arg) -> Result<()>,
}

fn rows<'a>(value: Arg<'a>, width: usize) -> Result<std::slice::Chunks<'a, f64>> {
    let rows = quantities(value)?.chunks(width);
    if rows.len() > MAX_OBSTACLES {
        return Err(value.error(Error::limit("obstacles", MAX_OBSTACLES).message()));
    }
    Ok(rows)
}

fn vectors(value: Arg) -> Result<Vec<DVec3>> {
    Ok(rows(value, 3)?.map(vector).collect())
}

fn surfaces(value: Arg) -> Result<Vec<Surface>> {
    let count = value.value().len();
    let surface = |row: &[f64]| {
        let ([rebound, _, reaction], friction) = (padded(row), row.get(1).copied());
        match friction.unwrap_or(Surface::default().friction) {
            friction if rebound < 0.0 || friction < 0.0 => {
                Err(value.expected("a rebound and a friction that are not negative"))
            }
            friction => Ok(Surface { rebound, friction, reaction }),
        }
    };
    rows(value, if count.is_multiple_of(2) && !count.is_multiple_of(3) { 2 } else { 3 })?
        .map(surface)
        .collect()
}

fn sphere(row: &[f64]) -> Sphere {
    let radius = row.get(3).copied().unwrap_or(0.0);
    let (reach, rebound) = (*row.get(4).unwrap_or(&radius), *row.get(5).unwrap_or(&1.0));
    Sphere { centre: vector(row), radius, reach, rebound }
}

const SETTINGS: [Setting; 8] = [
    Setting {
        word: "poi",
        summary: "A point of each plane that stops a volume under `yes collision`. Given to a \
                  root, the planes stop its whole figure. A volume with no mass is only lifted \
                  out of them. `NIL` removes them.",
        example: [
            "collision poi vol(1)=0,100,0; exec(3) dynamic; $CG matrix vol(1), speed vol(1);",
            "0 90 0 0 -20 0",
        ],
        get: |all| flatten(&all.points),
        set: |all, value| vectors(value).map(|points| all.points = points),
    },
    Setting {
        word: "normal",
        summary: "The normal of each plane, towards the side that is free. It is `0,-1,0`, \
                  upwards, by default.",
        example: [
            "speed vol(1)=40,0,0; collision poi vol(1)=100,0,0; collision normal vol(1)=-1,0,0; \
             exec(3) dynamic; $speed vol(1);",
            "-20 0 0",
        ],
        get: |all| {
            let count = all.normals.len().max(all.points.len()).max(1);
            (0..count)
                .flat_map(|index| all.normals.get(index).unwrap_or(&DVec3::NEG_Y).to_array())
                .collect()
        },
        set: |all, value| {
            let normals = vectors(value)?;
            if normals.contains(&DVec3::ZERO) {
                return Err(value.expected("directions that are not 0,0,0"));
            }
            all.normals = normals;
            Ok(())
        },
    },
    Setting {
        word: "ball",
        summary: "The centre of each ball that stops a volume or its figure. For one ball, a \
                  fourth number is its radius.",
        example: ["collision ball vol(1)=0,200,0; exec(3) dynamic; $speed vol(1);", "0 -20 0"],
        get: |all| flatten(&all.centres),
        set: |all, value| {
            match *quantities(value)? {
                [x, y, z, radius] => {
                    (all.centres, all.radii) = (vec![DVec3::new(x, y, z)], vec![radius])
                }
                _ => all.centres = vectors(value)?,
            }
            Ok(())
        },
    },
    Setting {
        word: "radius",
        summary: "The radius of each ball, 100 by default. The last serves for any further balls.",
        example: [
            "collision ball vol(1)=0,200,0; collision radius vol(1)=150; exec(2) dynamic; $speed \
             vol(1);",
            "0 -20 0",
        ],
        get: |all| {
            (0..all.radii.len().max(all.centres.len())).map(|ball| all.radius(ball)).collect()
        },
        set: |all, value| rows(value, 1).map(|radii| all.radii = radii.map(|row| row[0]).collect()),
    },
    Setting {
        word: "coe",
        summary: "`rebound,friction`, `.5,25` by default. A shock gives back `rebound` times the \
                  speed into the obstacle, if the speed is above `friction`; below it the body \
                  grips and comes to rest. A friction of 0 always bounces and never grips. A \
                  third number is the share of a shock that turns a lone body. Triples give each \
                  plane, then each ball, its own; the last serves for the rest.",
        example: [
            "collision poi vol(1)=0,100,0; collision coe vol(1)=.75,0; exec(3) dynamic; $speed \
             vol(1);",
            "0 -30 0",
        ],
        get: |all| match all.surfaces[..] {
            [] => vec![Surface::default().rebound, Surface::default().friction],
            [Surface { rebound, friction, reaction: 0.0 }] => vec![rebound, friction],
            _ => all.surfaces.iter().flat_map(|s| [s.rebound, s.friction, s.reaction]).collect(),
        },
        set: |all, value| surfaces(value).map(|surfaces| all.surfaces = surfaces),
    },
    Setting {
        word: "force",
        summary: "`reaction,transmission`, `0,0` by default; `-1,.75` suits a figure. The size of \
             `reaction` is the share of a shock that turns a lone body, and any but 0 also lets \
             followers without a mass swing. `transmission` is the share of its turning that a \
             limb passes to its leader when it hits.",
        example: [
            "rotz(.3)matrix vol(1); collision poi vol(1)=0,100,0; collision force vol(1)=-1,.75; \
             exec(4) dynamic; $rotz matrix vol(1)<.3;",
            "1",
        ],
        get: |all| vec![all.reaction, all.transmission],
        set: |all, value| numbers(value).map(|row| [all.reaction, all.transmission] = row),
    },
    Setting {
        word: "collision",
        summary: "The volumes of a figure that its root's obstacles stop. `NIL`, the default, \
                  means all.",
        example: [
            "collision poi vol(1)=0,100,0; collision collision vol(1)=2,3; exec(3) dynamic; $CG \
             matrix vol(1);",
            "0 120 0",
        ],
        get: |all| all.reacting.iter().map(|&id| id as f64).collect(),
        set: |all, value| {
            rows(value, 1).and_then(|_| value.integers()).map(|ids| all.reacting = ids)
        },
    },
    Setting {
        word: "sphere",
        summary: "`x,y,z,r1,r2,c`: a sphere of radius `r1` that particles bounce off with a \
                  rebound of `c`, 1 by default, under `yes dynamic collision particle`. From \
                  `r2` to `r1` they turn more and more, as a fluid does. Negative radii keep \
                  them inside. More rows make more spheres.",
        example: [
            "vol(2)particle poi(0,0,0); mass vol(2)=1; speed vol(2)=30,0,0; collision sphere \
             vol(2)=100,0,0,50,50; yes particle; exec(2) dynamic; $poi vol(2), speed vol(2);",
            "50 0 0 -30 0 0",
        ],
        get: |all| {
            all.spheres
                .iter()
                .flat_map(|s| [s.centre.x, s.centre.y, s.centre.z, s.radius, s.reach, s.rebound])
                .collect()
        },
        set: |all, value| rows(value, 6).map(|rows| all.spheres = rows.map(sphere).collect()),
    },
];

pub(crate) fn install(registry: &mut Registry) {
    for Setting { word, summary, example: [example, output], get, set } in SETTINGS {
        registry
            .form(format!("collision {word} vol(id?)"))
            .summary(summary)
            .example(format!("{THROWN} {example}"), output)
            .run(move |world, [vol]| {
                read(world, vol, |volume| get(volume.attached().unwrap_or(&Obstacles::default())))
            })
            .set(move |world, [vol], value| {
                world.scene.volumes.existing(vol)?.into_iter().try_for_each(|id| {
                    let old = world.scene.volume(id)?.attached::<Obstacles>();
                    let mut new = old.cloned().unwrap_or_default();
                    set(&mut new, value)?;
                    let growth = size(&new).saturating_sub(old.map_or(0, size));
                    let all = || {
                        world.scene.volumes.values().filter_map(Volume::attached).map(size).sum()
                    };
                    world.parts.get::<RowEstimate>().grow(growth, all)?;
                    *world.scene.volume_mut(id)?.attach() = new;
                    Ok(())
                })
            });
    }
}

fn size(obstacles: &Obstacles) -> usize {
    obstacles.counts().iter().sum()
}

impl RowEstimate {
    /// Makes room for more rows. `count` gives the true total, and is asked only near the limit.
    fn grow(&mut self, rows: usize, count: impl FnOnce() -> usize) -> Result<()> {
        if self.0 + rows > MAX_TOTAL_ROWS {
            self.0 = count().min(MAX_TOTAL_ROWS);
        }
        if self.0 + rows > MAX_TOTAL_ROWS {
            return Err(Error::limit("obstacles in all volumes", MAX_TOTAL_ROWS));
        }
        self.0 += rows;
        Ok(())
    }
}

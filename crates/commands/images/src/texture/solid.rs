//! 3D textures: what a program writes, and the colours and normals that they give.

use std::sync::{Arc, Mutex, PoisonError};

use glam::{Vec2, Vec3};
use pappus_lang::FunctionId;
use pappus_picture::solid::{Wave, bumps, grain, pole_colour, turbulence};
use pappus_picture::{Image, Streamer};
use pappus_render::Fragment;
use pappus_world::prelude::*;
use pappus_world::{NativeTexture, PointWorker};
use serde::{Deserialize, Serialize};

use super::slices::Slices;
use crate::arguments::storable;
use crate::saved::ensure;

/// The most colour poles; each costs three square roots and sines at every pixel.
const MAX_POLES: usize = 256;

#[derive(Clone)]
enum Pattern {
    Poles(Arc<[[Wave; 3]]>),
    /// A frequency for each channel.
    Turbulence(Vec3),
    /// Two images, each with its distance from the eye.
    Depth([(Id, f32); 2]),
    Bumps(Vec3),
    Grain(Vec3),
    Slices(Slices),
    Function(FunctionId),
    Native(NativeTexture, Arc<[f64]>),
    /// Read from a file: its function, native texture or files are looked for when it is drawn.
    Unlinked,
}

/// A 3D texture.
#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "Value", try_from = "Value")]
pub(super) struct Solid {
    /// The value that the program gave.
    pub written: Value,
    pattern: Pattern,
}

/// Whether these are one of the built-in codes, followed by as many numbers as it takes.
fn fits_a_code(cells: &[f64]) -> bool {
    match (cells.first(), cells.len()) {
        (Some(1.0), count) => count > 1 && (count - 1) % 15 == 0,
        (Some(2.0 | 4.0 | 5.0), 4) | (Some(3.0), 5) | (Some(20.0), 9) => true,
        _ => false,
    }
}

fn unregistered(code: f64) -> Error {
    Error::new(format!("no native texture is registered as {code}")).hint(
        "a Rust program that embeds Pappus registers these; in a script, give a function's name",
    )
}

impl Pattern {
    /// The pattern of a built-in code and its numbers.
    fn built_in(cells: &[f64]) -> Result<Self> {
        ensure(fits_a_code(cells), "a 3D texture")?;
        let data: Vec<f32> = cells[1..].iter().map(|&cell| cell as f32).collect();
        Ok(match cells[0] as i64 {
            1 => {
                check_limit(data.len() / 15, MAX_POLES, "colour poles")?;
                let wave = |row: &[f32]| Wave {
                    amplitude: row[0],
                    frequency: row[1],
                    centre: Vec3::from_slice(&row[2..]),
                };
                Self::Poles(
                    data.chunks(15).map(|pole| [0, 5, 10].map(|at| wave(&pole[at..]))).collect(),
                )
            }
            2 => Self::Turbulence(Vec3::from_slice(&data)),
            3 => {
                Self::Depth([(cells[1].round() as Id, data[1]), (cells[3].round() as Id, data[3])])
            }
            4 => Self::Bumps(Vec3::from_slice(&data)),
            5 => Self::Grain(Vec3::from_slice(&data)),
            _ => Self::Slices(Slices::new(&data)),
        })
    }

    /// The pattern of any 3D texture, as a program writes it.
    fn of(world: &World, written: &Value) -> Result<Self> {
        match &written.parts().collect::<Vec<_>>()[..] {
            [Part::Text(name)] => Ok(Self::Function(world.machine.function(name.trim())?)),
            [Part::Numbers([code @ ..0.0, data @ ..])] => {
                let native = world.natives.textures.get(&(*code as i64));
                Ok(Self::Native(native.ok_or_else(|| unregistered(*code))?.clone(), (*data).into()))
            }
            [Part::Numbers(cells)] => Self::built_in(cells),
            [Part::Numbers(cells), Part::Text(prefix)] => match Self::built_in(cells)? {
                Self::Slices(slices) => Ok(Self::Slices(slices.with_files(world, prefix)?)),
                _ => bail!("only a 3D texture of code 20 takes a name"),
            },
            _ => bail!("a 3D texture is a function's name, or a code and its numbers"),
        }
    }
}

impl From<Solid> for Value {
    fn from(solid: Solid) -> Self {
        solid.written
    }
}

impl TryFrom<Value> for Solid {
    type Error = String;

    fn try_from(written: Value) -> Result<Self, String> {
        let pattern = match written.has_text() || matches!(written.cells(), [..0.0, ..]) {
            true => Pattern::Unlinked,
            false => {
                Pattern::built_in(written.cells()).map_err(|error| error.message().to_owned())?
            }
        };
        Ok(Self { written, pattern })
    }
}

impl Solid {
    /// Whether a value is a 3D texture: a name, or a code followed by as many numbers as it takes.
    pub fn is_meant(world: &World, value: &Value) -> bool {
        let is_native =
            |&code: &f64| code < 0.0 && world.natives.textures.contains_key(&(code as i64));
        value.has_text()
            || fits_a_code(value.cells())
            || value.cells().first().is_some_and(is_native)
    }

    /// The texture that a value describes, unless it is a list of images.
    pub fn parse(world: &World, value: Arg) -> Result<Option<Self>> {
        let written = value.value();
        if !Self::is_meant(world, written) {
            return match written.cells() {
                [code @ ..0.0, rest @ ..] if rest.iter().any(|cell| cell.fract() != 0.0) => {
                    Err(unregistered(*code))
                }
                _ => Ok(None),
            };
        }
        let written =
            if written.has_text() { value.text()?.into() } else { Value::from(storable(value)?) };
        if let (false, &[3.0, first, _, second, _]) = (written.has_text(), written.cells()) {
            value.whole(first).and(value.whole(second))?;
        }
        Ok(Some(Self { pattern: Pattern::of(world, &written)?, written }))
    }

    /// Finds what a texture that was read from a file names.
    pub fn link(&mut self, world: &World) -> Result<()> {
        if matches!(self.pattern, Pattern::Unlinked) {
            self.pattern = Pattern::of(world, &self.written)?;
        }
        Ok(())
    }

    /// This texture completed by `value`, if it is a box of files that still lacks their prefix.
    pub fn with_prefix(&self, world: &World, value: Arg) -> Result<Option<Self>> {
        match &self.pattern {
            Pattern::Slices(slices) if slices.files.is_none() && value.value().has_text() => {
                let slices = slices
                    .with_files(world, &value.text()?)
                    .map_err(|error| value.error(error.message()))?;
                let written = [self.written.clone(), value.text()?.into()].into_iter().collect();
                Ok(Some(Self { written, pattern: Pattern::Slices(slices) }))
            }
            _ => Ok(None),
        }
    }

    /// The function that it runs, if it is one.
    pub fn function(&self) -> Option<FunctionId> {
        if let Pattern::Function(function) = self.pattern { Some(function) } else { None }
    }

    /// The texture as it is now, for any thread; none if its function has side effects.
    pub fn stage(&self, world: &mut World) -> Result<Option<Stage>> {
        fn each(shade: impl Fn(&mut Fragment) + Send + Sync + 'static) -> Stage {
            Box::new(move |fragments| {
                fragments.iter_mut().for_each(&shade);
                Ok(())
            })
        }
        Ok(Some(match self.pattern.clone() {
            Pattern::Poles(poles) => each(move |point| {
                point.colour = pole_colour(&poles, point.position).clamp(Vec3::ZERO, Vec3::ONE)
            }),
            Pattern::Turbulence(frequencies) => each(move |point| {
                point.colour = frequencies.map(|frequency| turbulence(point.position, frequency))
            }),
            Pattern::Bumps(height) => {
                each(move |point| point.normal += bumps(point.position) * height)
            }
            Pattern::Grain(height) => {
                each(move |point| point.normal += grain(point.position) * height)
            }
            Pattern::Unlinked => each(|_| {}),
            Pattern::Native(native, data) => each(move |point| native(point, &data)),
            Pattern::Depth([(first, near), (second, far)]) => {
                let screen = glam::UVec2::from(world.screen.size()).as_vec2();
                let images = &mut world.images;
                let pictures: [Image; 2] = [images.picture(first)?, images.picture(second)?];
                each(move |point| {
                    let place = (Vec2::from(point.pixel.map(|at| at as f32)) + 0.5) / screen;
                    let share =
                        if near == far { 0.0 } else { (point.distance - near) / (far - near) };
                    point.colour = pictures[0]
                        .sample(place)
                        .lerp(pictures[1].sample(place), share.clamp(0.0, 1.0))
                        .truncate();
                })
            }
            Pattern::Slices(slices) => {
                let streamer: Streamer = world.images.streamer.clone();
                Box::new(move |fragments| slices.shade(&streamer, fragments))
            }
            Pattern::Function(function) => {
                return Ok(world.point_worker(function).map(on_all_cores));
            }
        }))
    }
}

/// One 3D texture, ready to run on any thread.
pub(super) type Stage = Box<dyn Fn(&mut [Fragment]) -> Result<()> + Send + Sync>;

/// A function may give its colour as its result, as well as through `col`.
pub(super) fn take_result(fragment: &mut Fragment, result: &Value) {
    if let [red, green, blue] = *result.cells() {
        fragment.colour = glam::DVec3::new(red, green, blue).as_vec3();
    }
}

fn on_all_cores(worker: PointWorker) -> Stage {
    // The first is never run: it is copied whenever a thread finds no idle one.
    let idle = Mutex::new(vec![worker]);
    Box::new(move |fragments| {
        let workers = || idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut worker = match &mut *workers() {
            workers if workers.len() > 1 => workers.swap_remove(1),
            workers => workers[0].clone(),
        };
        for fragment in fragments {
            let result = worker.run(fragment)?;
            take_result(fragment, &result);
        }
        workers().push(worker);
        Ok(())
    })
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("texture(x,y,z,frequency=.01) rota")
        .summary(
            "The turbulence at a point, from 0 to 1: Perlin's, over four octaves. Its largest \
             swirls are `1/frequency` wide. A texture function may use it and still run on all \
             cores.",
        )
        .example("t=texture(10,20,30,.01)rota; $t>=0 && t<=1;", "1")
        .pure(|[point]| {
            let [x, y, z, frequency] = point.floats()?;
            Ok(turbulence(Vec3::new(x, y, z), frequency))
        });
}

//! Drawing the scene, in the frame loop and on demand.

mod marks;
mod projection;
mod screen;
mod section;

use glam::DVec3;
use pappus_render::{Cull, Shape};
use pappus_scene::draw::Style;
use pappus_scene::{Detail, Perspective};
use pappus_world::prelude::*;

use crate::select;

/// Wider lines are drawn at this many pixels.
const MAX_LINE_WIDTH: f32 = 1024.0;

/// The settings of drawing that belong to no object.
pub(crate) struct Display {
    /// 0 stops volumes being drawn.
    mode: i64,
    line_width: f32,
    /// The radius of the sphere, and of the discs of `displ vertex`.
    pub radius: f64,
    pub sphere: DVec3,
    pub shows_sphere: bool,
    /// The volumes of the `displ` whose local functions and attached commands are running.
    preparing: Option<Vec<Id>>,
}

impl Default for Display {
    fn default() -> Self {
        Self {
            mode: 1,
            line_width: 1.0,
            radius: 10.0,
            sphere: DVec3::ZERO,
            shows_sphere: false,
            preparing: None,
        }
    }
}

/// The volumes that each frame of the loop draws, if not all.
#[derive(Default)]
pub struct Displayed(pub Option<Vec<Id>>);

/// How the scene is to be drawn, by the flags and the screen as they are now.
pub fn style(world: &World) -> Style {
    let on = |flag| world.flags.has(flag);
    Style {
        size: world.screen.size().into(),
        lit: on(Flag::Illumination),
        transparent: on(Flag::Transparency),
        detail: Detail { smooth: on(Flag::Extension), fractal: on(Flag::Fractal) },
        particles: on(Flag::Particle),
        motifs: on(Flag::Motif),
        lattices: on(Flag::Lattice),
        outlines: on(Flag::Line),
        shadows: on(Flag::Shadow),
        fog: on(Flag::Fog),
        all_views: on(Flag::View),
        parallel: !on(Flag::Perspective),
        line_width: world.parts.peek::<Display>().map_or(1.0, |display| display.line_width),
        frame: world.clock.frame,
    }
}

/// The volumes that a `displ vol` is about to draw, while it runs [`Phase::BeforeVolumes`].
pub fn displayed(world: &World) -> Option<Vec<Id>> {
    world.parts.peek::<Display>()?.preparing.clone()
}

fn draw(world: &mut World, only: Option<&[Id]>) -> Result<()> {
    if world.scene.volumes.is_empty() || world.part::<Display>().mode == 0 {
        return Ok(());
    }
    let style = style(world);
    let drawn = world.scene.draw(&mut world.screen.list, &style, only);
    if let (Err(_), Some(pass)) = (&drawn, world.screen.list.passes_mut().last()) {
        // What came before the limit was reached may itself take long to draw.
        pass.items.clear();
    }
    if world.flags.is_refused(Flag::Behind) {
        for item in world.screen.list.items_mut() {
            if let Shape::Mesh(mesh) = &mut item.shape {
                mesh.cull = Cull::Back;
            }
        }
    }
    Ok(drawn.and_then(|()| world.scene.check_size())?)
}

pub(crate) fn install(registry: &mut Registry) {
    registry.hook(Phase::Volumes, |world| {
        world.scene.fit_skins(true)?;
        let only = world.parts.peek::<Displayed>().and_then(|chosen| chosen.0.clone());
        draw(world, only.as_deref())?;
        if world.part::<Display>().shows_sphere { marks::sphere(world) } else { Ok(()) }
    });
    registry.hook(Phase::Reset, |world| {
        world.parts.reset::<Display>();
        world.parts.reset::<Displayed>();
        Ok(())
    });
    registry
        .form("displ vol(id?)")
        .summary(
            "Draws volumes over what is on the screen. Without ids, as in each frame of the loop, \
             those of negative id are left out.",
        )
        .example(
            "cube(1); col vol(1)=1,0,0; yes illum; displ vol; p=pixel(32,18); $p[0]>0,p[1];",
            "1 0",
        )
        .run(|world, [id]| {
            let only = id.optional(|id| select::existing(&world.scene.volumes, id))?;
            // What runs first may itself be a `displ`. In the loop, the frame runs it anyway.
            if !world.clock.is_running() && world.part::<Display>().preparing.is_none() {
                world.part::<Display>().preparing =
                    Some(select::ids(&world.scene.volumes, id)?.to_vec());
                let prepared = world.run_phase(Phase::BeforeVolumes);
                world.part::<Display>().preparing = None;
                prepared?;
            }
            world.scene.fit_skins(false)?;
            draw(world, only.as_deref())?;
            world.drew()
        });
    registry
        .form("displ(mode?)")
        .summary(
            "Reads or sets whether volumes are drawn: 0 for no. 1, as at first, 2 and 3 all use \
             the renderer that the command line chose.",
        )
        .example("displ(0); $displ;", "0")
        .run(|world, [mode]| match mode.optional(Arg::integer)? {
            None => Ok(Some(world.part::<Display>().mode)),
            Some(number @ 0..=3) => {
                world.part::<Display>().mode = number;
                Ok(None)
            }
            Some(_) => Err(mode.expected("a number from 0 to 3")),
        });
    registry
        .form("line dim(width?)")
        .summary("Reads or sets the width of lines and wire, in pixels: 1 at first.")
        .example("line dim(3); $line dim;", "3")
        .run(|world, [width]| {
            let (width, display) = (width.optional(Arg::float)?, world.part::<Display>());
            display.line_width =
                width.map_or(display.line_width, |width| width.clamp(1.0, MAX_LINE_WIDTH));
            Ok(width.is_none().then_some(display.line_width))
        });
    registry
        .form("pers(mode?)")
        .summary(
            "Reads or sets the projection: 0 parallel, a unit to a pixel; 1 conic, as at first; 2 \
             curved, like a fisheye lens; negative for conic after a view's local function has \
             moved each point. Given points instead, it returns each one's place in pixels from \
             the centre of the screen, and its depth.",
        )
        .example("no pers; $pers; pers(2); $pers;", "0 2")
        .example("no pers; $pers(10,20,4);", "10 20 900")
        .run(|world, [mode]| match mode.value().len() {
            _ if mode.given().is_none() => Ok(perspective_number(world).into()),
            0 | 1 => set_perspective(world, mode).map(Value::from),
            _ => projection::project(world, mode),
        });
    screen::install(registry);
    marks::install(registry);
    projection::install(registry);
    registry.section::<section::SavedDisplay>();
}

fn perspective_number(world: &World) -> i32 {
    match world.scene.perspective {
        _ if !world.flags.has(Flag::Perspective) => 0,
        Perspective::Parallel => 0,
        Perspective::Conic => 1,
        Perspective::Curved => 2,
        Perspective::Procedural(number) => number,
    }
}

fn set_perspective(world: &mut World, mode: Arg) -> Result<()> {
    let number = i32::try_from(mode.integer()?).ok().filter(|&number| number < 3);
    let number = number.ok_or_else(|| mode.expected("0, 1, 2 or a negative number"))?;
    world.flags.set(Flag::Perspective, number != 0);
    world.scene.perspective = match number {
        0 | 1 => Perspective::Conic,
        2 => Perspective::Curved,
        _ => Perspective::Procedural(number),
    };
    Ok(())
}

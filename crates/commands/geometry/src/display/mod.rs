//! Drawing the scene, in the frame loop and on demand.

mod marks;
mod projection;
mod screen;
mod section;

use pappus_render::{Cull, Shape};
use pappus_scene::Perspective;
use pappus_world::DisplaySettings;
use pappus_world::prelude::*;

use crate::select;

/// Wider lines are drawn at this many pixels.
const MAX_LINE_WIDTH: f32 = 1024.0;

fn draw(world: &mut World, only: Option<&[Id]>) -> Result<()> {
    if world.scene.volumes.is_empty() || world.display.mode == 0 {
        return Ok(());
    }
    let style = world.style();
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
        let only = world.display.chosen.clone();
        draw(world, only.as_deref())?;
        if world.display.shows_sphere { marks::sphere(world) } else { Ok(()) }
    });
    registry.hook(Phase::Reset, |world| {
        world.display = DisplaySettings::default();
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
            if !world.clock.is_running() && world.display.preparing.is_none() {
                world.display.preparing = Some(select::ids(&world.scene.volumes, id)?.to_vec());
                let prepared = world.run_phase(Phase::BeforeVolumes);
                world.display.preparing = None;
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
            None => Ok(Some(world.display.mode)),
            Some(number @ 0..=3) => {
                world.display.mode = number;
                Ok(None)
            }
            Some(_) => Err(mode.expected("a number from 0 to 3")),
        });
    registry
        .form("line dim(width?)")
        .summary("Reads or sets the width of lines and wire, in pixels: 1 at first.")
        .example("line dim(3); $line dim;", "3")
        .run(|world, [width]| {
            let (width, display) = (width.optional(Arg::float)?, &mut world.display);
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

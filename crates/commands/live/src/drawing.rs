//! `displ` of text, lines and rectangles. They go onto the screen itself, as volumes do.

use pappus_render::Rgba;
use pappus_widgets::{Canvas, Label, TextStyle, colour};
use pappus_world::prelude::*;

use crate::placing::{self, LABEL_OPTIONS};

const TEXT_SIZE: f64 = 16.0;
/// The most points in one `displ line`. Scattered over a screen, they take seconds and 350 MB.
const MAX_LINE_POINTS: usize = 100_000;

pub(crate) fn install(registry: &mut Registry) {
    registry
        .form(format!("displ(text) poi(x,y) [center] {LABEL_OPTIONS}"))
        .summary(
            "Writes text or numbers on the screen, with the top left at x,y, or with `center` the \
             middle. `col` is the current colour by default, and `dim` 16 pixels. `rectangle` and \
             `frame` put a box behind and around it. A `font` such as `\"courier\"` has a fixed \
             width.",
        )
        .example("displ(\"Hi\") poi(0,0) center rectangle(0,0,1);", "")
        .run(|world, [text, poi, center, look @ ..]: [Arg; 8]| {
            let style = TextStyle::new(TEXT_SIZE, current_colour(world));
            let label =
                placing::read_label(world, Label { text: style, fill: None, frame: None }, look)?;
            let (text, [x, y, _]) = (placing::read_shown(text)?, poi.numbers()?);
            let mut corner = placing::point(&world.screen, [x, y]);
            if center.is_present() {
                corner -= label.size(&text).to_vec2() / 2.0;
            }
            paint(world, |canvas| label.draw(canvas, &text, corner))
        });
    registry
        .form("displ line(points) screen [col(r,g,b)] [dim(width=1)] [format(numbers?)] [close]")
        .summary(
            "Joins points of the screen with a line `width` pixels wide; `close` joins the last \
             to the first. Points are x,y,z, whose z is not used, when the count of numbers \
             divides by 3, and otherwise x,y. `format(2)` or `format(3)` says which. Without \
             `screen`, the line is in space.",
        )
        .example("displ line(-20,-10,0, 20,10,0) screen col(1,1,0) dim(2);", "")
        .run(|world, [points, col, width, format, close]| {
            let cells = points.list()?;
            let stride = match format.optional(Arg::integer)? {
                Some(stride @ (2 | 3)) => stride as usize,
                Some(_) => return Err(format.expected("2 or 3")),
                None if cells.len().is_multiple_of(3) => 3,
                None => 2,
            };
            if !cells.len().is_multiple_of(stride) {
                return Err(points.expected("whole points"));
            }
            points.bounded((cells.len() / stride) as f64, "points in a line", MAX_LINE_POINTS)?;
            let again = cells.chunks(stride).take(usize::from(close.is_present()));
            line(world, cells.chunks(stride).chain(again).map(|at| [at[0], at[1]]), col, width)
        });
    registry
        .form("displ rectangle(x1,y1,x2,y2) [col(r,g,b)] [radius(pixels)]")
        .summary("Fills a rectangle of the screen. `radius` rounds its corners.")
        .example("displ rectangle(-10,-10,10,10) col(1,0,0) radius(3);", "")
        .run(|world, [corners, col, radius]| {
            let rect = placing::rect(&world.screen, placing::read_corners(corners)?);
            let (ink, radius) = (ink(world, col)?, radius.number()?);
            paint(world, |canvas| canvas.rounded_rect(rect, radius, ink))
        });
    registry
        .form("displ frame(x1,y1,x2,y2) [col(r,g,b)] [radius(pixels)] [dim(width=1)]")
        .summary("Outlines a rectangle of the screen, just inside it. `radius` rounds its corners.")
        .example("displ frame(-10,-10,10,10) col(0,1,0) dim(2);", "")
        .run(|world, [corners, col, radius, width]| {
            let rect = placing::rect(&world.screen, placing::read_corners(corners)?);
            let (ink, radius, width) = (ink(world, col)?, radius.number()?, width.number()?);
            paint(world, |canvas| canvas.rounded_frame(rect, radius, width, ink))
        });
}

/// Joins points in screen coordinates, as the options `col` and `dim` say.
pub(crate) fn line(
    world: &mut World,
    points: impl IntoIterator<Item = [f64; 2]>,
    col: Arg,
    width: Arg,
) -> Result<()> {
    let (ink, width) = (ink(world, col)?, width.number()?);
    // A line of odd width is sharp when it runs along the middle of its pixels.
    let nudge = if width % 2.0 == 1.0 { 0.5 } else { 0.0 };
    let pixel = |[x, y]: [f64; 2]| placing::point(&world.screen, [x + nudge, y + nudge]);
    let pixels: Vec<_> = points.into_iter().map(pixel).collect();
    paint(world, |canvas| canvas.polyline(pixels, width, ink))
}

fn current_colour(world: &World) -> Rgba {
    let [red, green, blue] = world.screen.colour.to_array().map(f64::from);
    colour(red, green, blue)
}

fn ink(world: &World, col: Arg) -> Result<Rgba> {
    Ok(placing::read_colour(col)?.unwrap_or_else(|| current_colour(world)))
}

fn paint(world: &mut World, draw: impl FnOnce(&mut Canvas)) -> Result<()> {
    let mut canvas = Canvas::new();
    draw(&mut canvas);
    let size = world.screen.size();
    canvas.draw(&mut world.screen.list, size);
    world.drew()
}

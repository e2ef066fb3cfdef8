//! The options that place and colour things on the screen.

use pappus_render::Rgba;
use pappus_widgets::{Canvas, Font, Label, Point, Rect, Size, colour};
use pappus_world::Screen;
pub(crate) use pappus_world::arguments::{
    MAX_TEXT, check_text, read_corners, read_name, read_shown,
};
use pappus_world::prelude::*;

/// The space between the edge of the screen and a widget that was given no place, in points.
pub(crate) const MARGIN: f64 = 12.0;

/// The options that [`read_label`] reads, in its order.
pub(crate) const LABEL_OPTIONS: &str =
    "[col(r,g,b)] [rectangle(r,g,b)] [frame(r,g,b)] [font(name)] [dim(pixels)]";

/// The extensions of font files.
const FONT_FILES: [&str; 12] =
    ["bdf", "dfont", "fnt", "fon", "met", "otc", "otf", "pfb", "ttc", "ttf", "woff", "woff2"];

/// Words in a font's name that ask for letters of one width.
const FIXED_FONTS: [&str; 4] = ["courier", "mono", "fixed", "consol"];

/// The whole screen, in pixels from its top left.
pub(crate) fn bounds(screen: &Screen) -> Rect {
    let (width, height) = screen.size();
    Size::new(width.into(), height.into()).to_rect()
}

/// The pixel at screen coordinates, which count from the centre.
pub(crate) fn point(screen: &Screen, [x, y]: [f64; 2]) -> Point {
    screen.from_centre(x, y).into()
}

/// The pixels between two corners in screen coordinates.
pub(crate) fn rect(screen: &Screen, [x1, y1, x2, y2]: [f64; 4]) -> Rect {
    Rect::from_points(point(screen, [x1, y1]), point(screen, [x2, y2]))
}

/// The screen coordinates of a pixel.
pub(crate) fn coordinates(screen: &Screen, pixel: Point) -> [f64; 2] {
    screen.to_centre(pixel.x, pixel.y).into()
}

/// The reverse of [`rect`].
pub(crate) fn corners(screen: &Screen, Rect { x0, y0, x1, y1 }: Rect) -> [f64; 4] {
    let ((left, top), (right, bottom)) = (screen.to_centre(x0, y0), screen.to_centre(x1, y1));
    [left, top, right, bottom]
}

/// Pixels for each point. Widgets that place themselves grow with it.
pub(crate) fn display_scale(world: &World) -> f64 {
    world.input.scale.into()
}

/// Puts a canvas over this turn's picture.
pub(crate) fn overlay(world: &mut World, canvas: &Canvas) {
    let size = world.screen.size();
    canvas.draw(&mut world.screen.overlay, size);
}

/// A colour, when the option is given.
pub(crate) fn read_colour(argument: Arg) -> Result<Option<Rgba>> {
    Ok(argument.optional(Arg::numbers)?.map(|[red, green, blue]| colour(red, green, blue)))
}

/// `label`, changed by the [`LABEL_OPTIONS`].
pub(crate) fn read_label(
    world: &mut World,
    mut label: Label,
    [col, fill, frame, font, dim]: [Arg; 5],
) -> Result<Label> {
    label.text.colour = read_colour(col)?.unwrap_or(label.text.colour);
    label.fill = read_colour(fill)?.or(label.fill);
    label.frame = read_colour(frame)?.or(label.frame);
    if let Some(name) = font.optional(Arg::text)? {
        warn_of_font_file(world, &name);
        let is_fixed = FIXED_FONTS.iter().any(|word| name.to_lowercase().contains(word));
        label.text.font = if is_fixed { Font::Mono } else { Font::Sans };
    }
    if let Some(size) = dim.optional(Arg::number)? {
        if size <= 0.0 {
            return Err(dim.expected("a size in pixels above 0"));
        }
        label.text.size = size;
    }
    Ok(label)
}

/// A file's name would otherwise pass for the name of a typeface.
fn warn_of_font_file(world: &mut World, name: &str) {
    if name.contains(['/', '\\']) || FONT_FILES.contains(&pappus_files::extension(name).as_str()) {
        let cause = match world.settings.gate.locate(name, &[]) {
            Ok(_) => format!("{name}: font files cannot be read"),
            Err(missing) => missing.to_string(),
        };
        world.warn(format!("{cause}, so a built-in font is used"));
    }
}

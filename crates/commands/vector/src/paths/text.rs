//! Letters as outlines.

use kurbo::Size;
use pappus_widgets::TextStyle;
use pappus_world::prelude::*;
use rt2d::{Affine, PathEl, Point, Rect};

use super::add_elements;
use super::builders::edit;

/// About as many letters as one path has segments for.
const MAX_LETTERS: usize = 20_000;
/// Text is set at this size and scaled, so that its rounding to pixels does not show.
const SETTING_SIZE: f64 = 1000.0;

pub fn install(registry: &mut Registry) {
    registry
        .form(
            "text(string) [poi(x=0,y=0)] [dim(size=24)] [box(w,h)] [align(side=0)] [center] [inv] \
             path(id)",
        )
        .summary(
            "Adds the outlines of a text in the built-in font, with its top left corner at x,y, \
             or with `center` its middle. `box` wraps it at spaces to a width, and with a height \
             drops the lines that do not fit. `align` sets its lines to the left (0), the middle \
             (1) or the right (2). `inv` turns it over, for an image, where y points up.",
        )
        .example("path(1); text(\"O\")dim(100)center path(1); $inside(0,0, -30,0)path(1);", "0 1")
        .run(|world, [text, place, size, frame, side, centred, inverted, ids]| {
            let letters = text.text()?;
            check_limit(letters.chars().count(), MAX_LETTERS, "letters in a text")?;
            let ([x, y], scale) = (place.numbers()?, size.number()? / SETTING_SIZE);
            let frame =
                frame.optional(|frame| match frame.numbers_or([0.0, f64::INFINITY])? {
                    [width, height] if width > 0.0 && height > 0.0 => {
                        Ok(Size::new(width, height) / scale.abs())
                    }
                    _ => Err(frame.expected("a width, and perhaps a height, above 0")),
                })?;
            let share_before = match side.integer()? {
                side @ 0..=2 => side as f64 / 2.0,
                _ => return Err(side.expected("0, 1 or 2")),
            };
            let (outline, room) = set(&letters, frame, share_before);
            let origin = if centred.is_present() { room.to_vec2() / 2.0 } else { rt2d::Vec2::ZERO };
            let down = if inverted.is_present() { -scale } else { scale };
            let placing = Affine::new([scale, 0.0, 0.0, down, x, y]) * Affine::translate(-origin);
            edit(world, ids, outline.len(), |path| {
                add_elements(outline.iter().map(|&element| placing * element), path)
            })
        });
}

/// The outlines of a text at [`SETTING_SIZE`], and the room that it takes. `share_before` is the
/// part of each line's spare width that goes on its left.
fn set(text: &str, frame: Option<Size>, share_before: f64) -> (Vec<PathEl>, Size) {
    let style = TextStyle::new(SETTING_SIZE, [0; 4]);
    let (width_of, pitch) = (|text: &str| style.measure(text).width, style.measure("").height);
    let bounds = frame.unwrap_or(Size::INFINITY);
    let lines = text.split('\n').flat_map(|paragraph| wrapped(paragraph, bounds.width, width_of));
    let lines: Vec<_> = lines.take((bounds.height / pitch + 1e-9) as usize).collect();
    let width = frame.map_or_else(|| width_of(text), |frame| frame.width);
    let mut outline = Vec::new();
    for (row, line) in lines.iter().enumerate() {
        let corner =
            Point::new((width - width_of(line.trim_end())) * share_before, row as f64 * pitch);
        let visible = Rect::from_origin_size(corner, style.measure(line));
        outline.extend(style.outline(line, corner, visible));
    }
    (outline, Size::new(width, lines.len() as f64 * pitch))
}

/// A word that is wider than `room` gets a line of its own.
fn wrapped(paragraph: &str, room: f64, width_of: impl Fn(&str) -> f64) -> Vec<&str> {
    let (mut lines, mut rest, mut taken, mut used) = (Vec::new(), paragraph, 0, 0.0);
    for word in paragraph.split_inclusive([' ', '\t']) {
        let letters = word.trim_end();
        if taken > 0 && !letters.is_empty() && used + width_of(letters) > room {
            lines.push(&rest[..taken]);
            (rest, taken, used) = (&rest[taken..], 0, 0.0);
        }
        (taken, used) = (taken + word.len(), used + width_of(word));
    }
    lines.push(rest);
    lines
}

//! Which part of the screen a capture keeps, and at what size.

use pappus_picture::{Image, MAX_SIDE, Rect, nearest_power_of_two};
use pappus_render::check_size;

use crate::arguments::read_corners;
use crate::prelude::*;

/// The options `dim`, `abs`, `win` and `normal` of a capture.
#[derive(Clone, Debug, Default)]
pub struct Framing {
    window: Option<Window>,
    /// The sizes that the picture is brought to, one after the other.
    pub sizes: Vec<(usize, usize)>,
    pub swaps_red_and_blue: bool,
}

#[derive(Clone, Copy, Debug)]
enum Window {
    /// Two corners in screen coordinates.
    Pixels([f64; 4]),
    /// Two corners from 0 to 1, from the lower left.
    Shares([f64; 4]),
}

impl Framing {
    /// Reads the four options, any of which may be absent.
    pub fn read(dim: Arg, abs: Arg, win: Arg, normal: Arg) -> Result<Self> {
        let window = win.optional(read_corners)?.map(|corners| match corners {
            _ if !normal.is_present() => Window::Pixels(corners),
            // The manual's own example gives a corner, with y down from the top, and a size.
            [x, y, width, height] if y < 0.0 => {
                Window::Shares([x, 1.0 + y - height, x + width, 1.0 + y])
            }
            _ => Window::Shares(corners),
        });
        let side = |&cell: &f64| dim.bounded(cell, "pixels on a side", MAX_SIDE);
        let mut sizes = match dim.list()?.iter().take(5).map(side).collect::<Result<Vec<_>>>()?[..]
        {
            [] if dim.given().is_none() => Vec::new(),
            [side] => vec![(side, side)],
            [width, height] => vec![(width, height)],
            [width, height, last_width, last_height] => {
                vec![(width, height), (last_width, last_height)]
            }
            _ => return Err(dim.expected("a width and a height")),
        };
        for &(width, height) in &sizes {
            check_size(width as u32, height as u32).map_err(|error| dim.error(error))?;
        }
        if let Some((width, height)) = sizes.last_mut().filter(|_| !abs.is_present()) {
            (*width, *height) = (nearest_power_of_two(*width), nearest_power_of_two(*height));
        }
        Ok(Self { window, sizes, swaps_red_and_blue: false })
    }

    /// The screen as it is now, framed.
    pub fn capture(&self, world: &mut World) -> Result<Image> {
        Ok(self.apply(world.screen_picture()?)?)
    }

    pub fn apply(&self, mut picture: Image) -> pappus_picture::Result<Image> {
        if let Some(window) = self.window {
            picture = picture.cropped(window.pixels(picture.size()))?;
        }
        for &(width, height) in &self.sizes {
            picture = picture.resized(width, height)?;
        }
        if self.swaps_red_and_blue {
            picture.pixels_mut().iter_mut().for_each(|pixel| pixel.swap(0, 2));
        }
        Ok(picture)
    }
}

impl Window {
    /// What it covers of a screen of this size, and at least one pixel.
    fn pixels(self, (width, height): (usize, usize)) -> Rect {
        let (across, down) = (width as f64, height as f64);
        let (columns, rows) = match self {
            Self::Pixels([x1, y1, x2, y2]) => (
                [x1, x2].map(|x| x + (width / 2) as f64),
                [y1, y2].map(|y| y + (height / 2) as f64),
            ),
            Self::Shares([x1, y1, x2, y2]) => {
                ([x1, x2].map(|x| x * across), [y1, y2].map(|y| (1.0 - y) * down))
            }
        };
        let span = |[a, b]: [f64; 2], length: f64| {
            let first = a.min(b).round().clamp(0.0, length - 1.0);
            (first as i32, (a.max(b).round() - 1.0).clamp(first, length - 1.0) as i32)
        };
        let ((left, right), (top, bottom)) = (span(columns, across), span(rows, down));
        Rect::spanning((left, top), (right, bottom))
    }
}

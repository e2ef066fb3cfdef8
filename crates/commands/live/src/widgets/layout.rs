//! Where widgets lie: in rows at the top left, or sharing a rectangle.

use pappus_widgets::{Point, Rect, Size, Vec2};
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::board::Board;
use super::{MAX_WIDGETS, Name};
use crate::placing::{self, MARGIN};
use crate::saved;

// A slider or button that is given no place takes a row at the top left. These are its points.
pub(super) const ROW_WIDTH: f64 = 220.0;
pub(super) const ROW_HEIGHT: f64 = 26.0;
pub(super) const ROW_GAP: f64 = 6.0;
/// A pad is as high as this many rows.
pub(super) const PAD_ROWS: usize = 5;

fn height_of(rows: usize) -> f64 {
    rows as f64 * (ROW_HEIGHT + ROW_GAP) - ROW_GAP
}

/// The widget's own row at the top left of the screen.
pub(super) fn row(world: &mut World, name: &Name) -> Rect {
    let span =
        |name: &Name| if matches!(name, Name::Scale { is_pad: true, .. }) { PAD_ROWS } else { 1 };
    let rows = &mut world.part::<Board>().rows;
    let index = rows.iter().position(|row| row == name).unwrap_or_else(|| {
        rows.push(name.clone());
        rows.len() - 1
    });
    let top = MARGIN + height_of(rows[..index].iter().map(span).sum()) + ROW_GAP;
    let rect = Rect::from_origin_size((MARGIN, top), (ROW_WIDTH, height_of(span(name))));
    rect.scale_from_origin(placing::display_scale(world))
}

/// The pixel at `place`, or without one the corner of the widget's row.
pub(crate) fn corner_or_row(world: &mut World, place: Option<[f64; 2]>, name: &Name) -> Point {
    match place {
        Some(place) => placing::point(&world.screen, place),
        None => row(world, name).origin(),
    }
}

/// The option `poi`: two corners, or the top left one of so many `columns` and `rows`.
pub(super) fn read_place(poi: Arg, columns: usize, rows: usize) -> Result<Option<[f64; 4]>> {
    poi.optional(|poi| match *poi.list()? {
        [x, y] => Ok([x, y, x + columns as f64 * ROW_WIDTH, y + height_of(rows)]),
        _ => placing::read_corners(poi),
    })
}

/// Widgets of one size, in rows.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Grid {
    /// In screen coordinates.
    place: Option<[f64; 4]>,
    columns: usize,
}

impl Grid {
    /// The options that [`Grid::read`] reads, in its order.
    pub const OPTIONS: &str = "[line(columns=1)] [poi(x1,y1,x2,y2)]";

    pub fn read([line, poi]: [Arg; 2], count: usize) -> Result<Self> {
        let columns = line.count("widgets in a row", MAX_WIDGETS)?.min(count).max(1);
        Ok(Self { place: read_place(poi, columns, count.div_ceil(columns))?, columns })
    }

    pub fn check(&self) -> Result<()> {
        saved::finite(self.place.iter().flatten())?;
        check_limit(self.columns, MAX_WIDGETS, "widgets in a row")?;
        saved::require(self.columns > 0, "widgets are in rows of none")
    }

    /// Pixels for each point of its widgets. Only those that place themselves grow.
    pub fn unit(&self, world: &World) -> f64 {
        if self.place.is_some() { 1.0 } else { placing::display_scale(world) }
    }

    /// Where widget `index` of `count` lies.
    pub fn cell(
        &self,
        world: &mut World,
        (index, count): (usize, usize),
        name_of: impl Fn(usize) -> Name,
    ) -> Rect {
        let column = index % self.columns;
        let Some(place) = self.place else {
            let first = row(world, &name_of(index - column));
            return first + Vec2::new(column as f64 * (first.width() + ROW_GAP), 0.0);
        };
        let whole = placing::rect(&world.screen, place);
        let pitch = Size::new(
            (whole.width() + ROW_GAP) / self.columns as f64,
            (whole.height() + ROW_GAP) / count.div_ceil(self.columns) as f64,
        );
        let offset =
            Vec2::new(column as f64 * pitch.width, (index / self.columns) as f64 * pitch.height);
        Rect::from_origin_size(whole.origin() + offset, pitch - Size::new(ROW_GAP, ROW_GAP))
    }
}

//! The drawing device: a pixmap, its metric and a stack of matrices.

mod area;
pub(crate) mod gradient;
pub(crate) mod outline;
pub(crate) mod paint;
pub(crate) mod pixel;
mod raster;
mod ribbon;
mod shader;
mod surface;

use kurbo::{Affine, Rect};
use outline::Pen;
use paint::{Paint, Painter, Placing};

use crate::error::{Error, Result, require, within};
use crate::limits::MAX_SAVED_MATRICES;
use crate::{Brush, Colour, ColourTransform, Path, Pixmap};

/// Anti-aliasing shows errors well under a pixel, so drawing keeps to this share of the flatness.
const DRAWN_SHARE_OF_FLATNESS: f64 = 0.2;

/// Draws anti-aliased paths on a [`Pixmap`].
///
/// A path's points go through the current matrix, then the metric. Each change to the matrix
/// acts on them before the earlier ones do.
#[derive(Debug)]
pub struct Canvas {
    pub(crate) painter: Painter,
    metric: Rect,
    flatness: f64,
    matrix: Affine,
    saved: Vec<Affine>,
}

impl Canvas {
    /// Draws on `pixmap`, in pixels from its lower left corner.
    pub fn new(pixmap: Pixmap) -> Self {
        Self {
            metric: Rect::new(0.0, 0.0, pixmap.width as f64, pixmap.height as f64),
            painter: Painter::new(pixmap),
            flatness: 0.5,
            matrix: Affine::IDENTITY,
            saved: Vec::new(),
        }
    }

    /// The picture so far.
    pub fn pixmap(&self) -> &Pixmap {
        &self.painter.surface.pixmap
    }

    /// Gives up the picture.
    pub fn into_pixmap(self) -> Pixmap {
        self.painter.surface.pixmap
    }

    /// Sets every pixel to `colour`.
    pub fn clear(&mut self, colour: Colour) {
        let surface = &mut self.painter.surface;
        surface.pixmap.fill(colour);
        surface.note(surface.whole());
    }

    /// Cuts out the rectangle painted since the last call, leaving it transparent, and gives it
    /// with its left column and top row. This makes the canvas an overlay for another picture.
    pub fn take_painted(&mut self) -> Option<(usize, usize, Pixmap)> {
        let (area, pixels) = self.painter.surface.take_painted();
        let pixmap = Pixmap { width: area.width(), height: area.height(), pixels };
        (!area.is_empty()).then_some((area.left, area.top, pixmap))
    }

    /// The coordinates of the pixmap's lower left (`x0`, `y0`) and upper right (`x1`, `y1`).
    pub fn metric(&self) -> Rect {
        self.metric
    }

    /// Chooses the coordinates that span the pixmap. With `y1` below `y0`, y points down.
    pub fn set_metric(&mut self, metric: Rect) -> Result<()> {
        require(
            metric.area().is_normal(),
            "a metric needs a finite width and height other than 0",
        )?;
        self.metric = metric;
        Ok(())
    }

    /// The largest error allowed on a curve, in pixels. It starts at 0.5.
    pub fn flatness(&self) -> f64 {
        self.flatness
    }

    /// Sets the flatness, which must be above 0.
    pub fn set_flatness(&mut self, pixels: f64) -> Result<()> {
        require(pixels > 0.0 && pixels.is_finite(), "the flatness must be finite and above 0")?;
        self.flatness = pixels;
        Ok(())
    }

    /// The flatness in a path's own units, for [`Path::flattened`] and [`Path::inset`].
    pub fn tolerance(&self) -> f64 {
        self.flatness / magnification(self.to_pixels())
    }

    /// From a path's coordinates to pixels from the top left corner.
    pub fn to_pixels(&self) -> Affine {
        let across = self.pixmap().width as f64 / self.metric.width();
        let down = -(self.pixmap().height as f64) / self.metric.height();
        let origin = (-self.metric.x0 * across, -self.metric.y1 * down);
        Affine::new([across, 0.0, 0.0, down, origin.0, origin.1]) * self.matrix
    }

    /// The current matrix.
    pub fn matrix(&self) -> Affine {
        self.matrix
    }

    /// Replaces the current matrix.
    pub fn set_matrix(&mut self, matrix: Affine) {
        self.matrix = matrix;
    }

    /// Saves the current matrix.
    pub fn push(&mut self) -> Result<()> {
        within(self.saved.len() + 1, MAX_SAVED_MATRICES, "saved matrices")?;
        self.saved.push(self.matrix);
        Ok(())
    }

    /// Returns to the matrix that was saved last.
    pub fn pop(&mut self) -> Result<()> {
        let unmatched = || Error::Invalid("no matrix was saved: a pop has no push".to_owned());
        self.matrix = self.saved.pop().ok_or_else(unmatched)?;
        Ok(())
    }

    /// Moves what is drawn next.
    pub fn translate(&mut self, x: f64, y: f64) {
        self.matrix *= Affine::translate((x, y));
    }

    /// Scales what is drawn next about the origin.
    pub fn scale(&mut self, x: f64, y: f64) {
        self.matrix *= Affine::scale_non_uniform(x, y);
    }

    /// Turns what is drawn next about the origin, from the x axis towards the y axis.
    pub fn rotate(&mut self, degrees: f64) {
        let (sine, cosine) = libm::sincos(degrees.to_radians());
        self.matrix *= Affine::new([cosine, sine, -sine, cosine, 0.0, 0.0]);
    }

    /// Paints the inside of `path`, closing any open outline.
    pub fn fill(&mut self, path: &Path, brush: &Brush) -> Result<()> {
        let placing = self.begin();
        self.painter.draw(path, None, &Paint::Brush(brush.clone()), &placing)
    }

    /// Paints along each outline of `path`. Ends are cut square; corners are pointed up to a turn
    /// of 120 degrees and round beyond.
    pub fn stroke(&mut self, path: &Path, brush: &Brush) -> Result<()> {
        let (placing, pen) = (self.begin(), Pen::of_brush(brush.width));
        self.painter.draw(path, Some(pen), &Paint::Brush(brush.clone()), &placing)
    }

    /// Starts a drawing, with a fresh allowance of steps.
    pub(crate) fn begin(&mut self) -> Placing {
        self.painter.raster.steps = 0;
        Placing {
            to_pixels: self.to_pixels(),
            tint: ColourTransform::IDENTITY,
            y_down: self.metric.height() < 0.0,
            tolerance: self.flatness * DRAWN_SHARE_OF_FLATNESS,
        }
    }
}

/// The most that `transform` lengthens anything: its larger singular value.
pub(crate) fn magnification(transform: Affine) -> f64 {
    let [a, b, c, d, ..] = transform.as_coeffs();
    let length = |x: f64, y: f64| (x * x + y * y).sqrt();
    0.5 * (length(a + d, b - c) + length(a - d, b + c))
}

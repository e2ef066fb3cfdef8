//! The `path(id)` object.

mod builders;
mod morph;
mod properties;
mod saving;
mod text;

use std::borrow::Cow;

use morph::Series;
pub use morph::locate;
use pappus_world::prelude::*;
use rt2d::{FillRule, Path, PathEditor};

use crate::budget::{Budget, Share, bytes_of};

/// A path, with what the language keeps beside it.
pub struct Figure {
    path: Path,
    /// Applied when the path is used, so that a new value replaces the old one.
    inset: f64,
    /// The inset as it was last drawn, with its tolerance.
    drawn: Option<(f64, Path, Share)>,
    /// What the path is an in-between of, until it is edited.
    series: Option<Series>,
    share: Share,
}

impl Object for Figure {
    const NOUN: &'static str = "path";
    const PLURAL: &'static str = "paths";
    const LIMIT: usize = 250_000;

    fn hint(id: Id) -> Option<String> {
        Some(format!("make it with `path({id})`"))
    }
}

impl Figure {
    pub fn new(path: Path, budget: &Budget) -> Result<Self> {
        Ok(Self {
            share: budget.take(bytes_of(&path))?,
            path,
            inset: 0.0,
            drawn: None,
            series: None,
        })
    }

    /// The path with its inset, whose curves are then within `tolerance`.
    pub fn shown(&mut self, tolerance: f64) -> Result<&Path> {
        if self.inset == 0.0 {
            return Ok(&self.path);
        }
        // Rounded down to a power of two, it stays the same while a matrix turns or drifts.
        let tolerance = libm::scalbn(1.0, libm::ilogb(tolerance.min(f64::MAX)));
        let drawn = match self.drawn.take().filter(|drawn| drawn.0 == tolerance) {
            Some(drawn) => drawn,
            None => {
                let path = self.path.inset(self.inset, tolerance)?;
                let share = self.share.another(bytes_of(&path))?;
                (tolerance, path, share)
            }
        };
        Ok(&self.drawn.insert(drawn).1)
    }

    /// The path with its inset, where the scale that it will be drawn at is not known.
    pub fn outline(&self) -> Result<Cow<'_, Path>> {
        self.with_inset(&self.path)
    }

    /// The outlines that a morph passes through, or else the path's own.
    pub fn keys(&self) -> Result<Vec<Path>> {
        let Some(series) = &self.series else { return Ok(vec![self.outline()?.into_owned()]) };
        let outline = |key: &Path| Ok(self.with_inset(&series.ruled(key.clone()))?.into_owned());
        series.keys.iter().map(outline).collect()
    }

    fn with_inset<'a>(&self, path: &'a Path) -> Result<Cow<'a, Path>> {
        const SHARE_OF_SIZE: f64 = 1e-4;
        if self.inset == 0.0 {
            return Ok(Cow::Borrowed(path));
        }
        let size = path.bounding_box().map_or(1.0, |bounds| bounds.size().max_side());
        Ok(Cow::Owned(path.inset(self.inset, (size * SHARE_OF_SIZE).max(1e-12))?))
    }

    fn replace(&mut self, path: Path) -> Result<()> {
        self.reshape(path).map(|()| self.series = None)
    }

    /// As [`Figure::replace`], but a morph stays one.
    fn reshape(&mut self, path: Path) -> Result<()> {
        self.share.resize(bytes_of(&path))?;
        (self.path, self.drawn) = (path, None);
        Ok(())
    }

    fn set_inset(&mut self, distance: f64) -> Result<()> {
        // An empty path is enough to have the number checked.
        Path::new().inset(distance, 1.0)?;
        if std::mem::replace(&mut self.inset, distance) != distance {
            self.drawn = None;
        }
        Ok(())
    }

    /// A morph keeps the rule, whatever those of its keys.
    fn set_fill_rule(&mut self, rule: FillRule) {
        self.path.set_fill_rule(rule);
        self.series.iter_mut().for_each(|series| series.rule = Some(rule));
        self.drawn = None;
    }

    /// Adds up to `segments` segments.
    fn edit(
        &mut self,
        segments: usize,
        edit: impl Fn(&mut PathEditor) -> rt2d::Result<()>,
    ) -> Result<()> {
        self.share.resize(bytes_of(&self.path) + segments * size_of::<rt2d::PathEl>())?;
        (self.series, self.drawn) = (None, None);
        Ok(edit(&mut self.path.lock())?)
    }
}

/// The rule that `winding path` stands for.
fn fill_rule(winds: bool) -> FillRule {
    if winds { FillRule::NonZero } else { FillRule::EvenOdd }
}

/// Adds `elements` through the builders, which check them.
fn add_elements(
    elements: impl IntoIterator<Item = rt2d::PathEl>,
    editor: &mut PathEditor,
) -> rt2d::Result<()> {
    use rt2d::PathEl::{ClosePath, CurveTo, LineTo, MoveTo, QuadTo};
    let mut from = rt2d::Point::ZERO;
    for element in elements {
        match element {
            MoveTo(to) => editor.move_to(to)?,
            LineTo(to) => editor.line_to(to)?,
            QuadTo(pull, to) => {
                editor.curve_to(from.lerp(pull, 2.0 / 3.0), to.lerp(pull, 2.0 / 3.0), to)?
            }
            CurveTo(first, second, to) => editor.curve_to(first, second, to)?,
            ClosePath => editor.close()?,
        };
        from = element.end_point().unwrap_or(from);
    }
    Ok(())
}

pub fn install(registry: &mut Registry) {
    builders::install(registry);
    text::install(registry);
    properties::install(registry);
    morph::install(registry);
    registry.section::<saving::SavedPaths>();
}

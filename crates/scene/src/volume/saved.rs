//! Copies of points and colours that a program puts aside and later restores.

use glam::Vec3;
use pappus_render::Shared;

use super::{Volume, note_growth};

/// What a volume can put aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Saved {
    /// Its points.
    Points,
    /// The points of its refined mesh.
    RefinedPoints,
    /// The colours of its vertices.
    Colours,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Shelf(pub [Option<Shared<Vec3>>; 3]);

impl Shelf {
    pub fn bytes(&self) -> usize {
        self.0.iter().flatten().map(|values| size_of_val(&values[..])).sum()
    }
}

impl Volume {
    /// What was put aside, if anything was. The volume may have gained or lost vertices since.
    pub fn saved(&self, what: Saved) -> Option<&Shared<Vec3>> {
        self.shelf.as_ref()?.0[what as usize].as_ref()
    }

    /// The same, to change.
    pub fn saved_mut(&mut self, what: Saved) -> Option<&mut [Vec3]> {
        Some(Shared::make_mut(self.shelf.as_mut()?.0[what as usize].as_mut()?).as_mut_slice())
    }

    /// Puts values aside.
    pub fn save(&mut self, what: Saved, values: Shared<Vec3>) {
        note_growth(size_of_val(&values[..]));
        self.shelf.get_or_insert_default().0[what as usize] = Some(values);
    }
}

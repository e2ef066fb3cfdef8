//! Brushes, and where they paint.

use std::collections::BTreeMap;
use std::rc::Rc;

use glam::Vec2;
use pappus_objects::{Budget, Measure};
use pappus_picture::{Brush, Image};
use serde::{Deserialize, Serialize};

use super::Trajectories;
use crate::Parts;
use crate::prelude::*;

/// Every brush, by id. Like the images, it has no `Default`.
pub struct Brushes {
    pub objects: Store<BrushObject>,
    budget: Budget<BrushObject>,
}

/// Turns the pixels under a brush into those that it paints.
pub type BrushFilter = Rc<dyn Fn(&mut World, &Image) -> Result<Image>>;

/// A brush and where it paints.
#[derive(Default, Serialize, Deserialize)]
pub struct BrushObject {
    /// Its shape and colours.
    pub brush: Brush,
    /// The image that it paints on, if not the screen.
    pub canvas: Option<Id>,
    /// The image that a texture brush copies from.
    pub texture: Option<Id>,
    /// Makes its paint from the part of the canvas that is under it.
    #[serde(skip)]
    pub filter: Option<BrushFilter>,
    /// What other subjects keep with it. `brush(id)` starts them afresh.
    #[serde(skip)]
    pub parts: Parts,
    /// Whether it paints at `positions` rather than under the mouse.
    pub is_free: bool,
    pub is_off: bool,
    pub positions: Vec<Vec2>,
    /// The least distance between two dabs of a stroke.
    pub spacing: f32,
    pub last_dabs: Vec<Option<Vec2>>,
    pub spray: Option<Spray>,
    pub trajectories: Trajectories,
}

/// Paint that reaches only some pixels.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Spray {
    pub density: f64,
    pub is_repeatable: bool,
}

impl BrushObject {
    /// The memory of its kernel, positions and trajectories.
    pub fn list_bytes(&self) -> u64 {
        let lists = size_of_val(self.brush.kernel.weights()) + size_of_val(&self.positions[..]);
        lists as u64 + self.trajectories.bytes()
    }
}

impl Object for BrushObject {
    const NOUN: &'static str = "brush";
    const PLURAL: &'static str = "brushes";
    const LIMIT: usize = 100_000;

    fn hint(id: Id) -> Option<String> {
        Some(format!("`brush({id});` makes it"))
    }

    fn missing(id: Id) -> String {
        format!("brush {id} does not exist")
    }
}

impl Measure for BrushObject {
    const THINGS: &'static str = "bytes in all brushes";
    const MOST: u64 = 1 << 30;
}

impl Brushes {
    pub(crate) fn new() -> Self {
        Self { objects: Store::default(), budget: Budget::default() }
    }

    /// Removes them all.
    pub fn clear(&mut self) {
        *self = Self::new();
    }

    /// A brush, if it exists.
    pub fn get(&self, id: Id) -> Option<&BrushObject> {
        self.objects.get(&id)
    }

    /// Every brush, in the order of their ids.
    pub fn iter(&self) -> impl Iterator<Item = (Id, &BrushObject)> {
        self.objects.iter().map(|(&id, object)| (id, object))
    }

    /// A brush that must exist, to change.
    pub fn get_mut(&mut self, id: Id) -> Result<&mut BrushObject> {
        self.objects.need_mut(id)
    }

    /// Makes a white disk of radius 12, in place of any brush with this id.
    pub fn create(&mut self, id: Id) -> Result<&mut BrushObject> {
        Ok(self.objects.put(id, BrushObject::default())?)
    }

    /// Counts memory that a brush is about to take, or refuses it.
    pub fn reserve(&mut self, bytes: u64) -> Result<()> {
        Ok(self.budget.reserve(bytes, || {
            // Brushes that were given one picture share it.
            let pictures = self.objects.values().filter_map(|own| own.brush.picture.as_ref());
            let pictures: BTreeMap<_, _> =
                pictures.map(|own| (own.revision(), own.bytes().len() as u64)).collect();
            pictures.into_values().chain(self.objects.values().map(BrushObject::list_bytes)).sum()
        })?)
    }

    /// The ids that an argument names, or all of them when it is left out.
    pub fn selected(&self, ids: Arg) -> Result<Ids> {
        self.objects.selected(ids)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::images::assert_past_limit;

    #[test]
    fn brushes_may_fill_their_memory_and_a_shared_picture_counts_once() {
        let (mut brushes, picture) = (Brushes::new(), Image::new(10, 10).unwrap());
        for id in 1..=2 {
            brushes.reserve(400).unwrap();
            brushes.create(id).unwrap().brush.picture = Some(picture.clone());
        }
        let room = (1 << 30) - 400 - 2 * 9 * 4;
        assert!(brushes.reserve(room).is_ok());
        assert_past_limit(brushes.reserve(room + 1), 1 << 30);
    }
}

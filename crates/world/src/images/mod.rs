//! The program's images and brushes.

mod brushes;
mod dynamics;
mod object;
mod pixmaps;
mod trajectories;

use std::collections::BTreeMap;
use std::sync::{Arc, Weak};

use crate::prelude::*;
pub use brushes::{BrushFilter, BrushObject, Brushes, Spray};
pub use dynamics::{BYTES_PER_COLOUR, Channels, Dynamics, Particles, Readings, Watch};
pub use object::{Content, ImageObject, Validation};
use pappus_picture::{Image, MAX_BITMAPS, Source, Streamer};
pub use pixmaps::{Converted, Pixmaps, to_pixmap};
pub use trajectories::{Channel, Trajectories, Trajectory};

use pappus_objects::{Budget, Measure};

/// The most images at once: over two hours of frames.
pub const MAX_IMAGES: usize = 250_000;

/// The most memory in all images together, streamed ones aside: 500 frames of full HD.
pub const MAX_IMAGE_BYTES: u64 = 4 << 30;

/// Every image, by id. Without `Default`, no second one can be made among the world's parts.
pub struct Images {
    pub objects: Store<ImageObject>,
    pub streamer: Streamer,
    pub pixmaps: Pixmaps,
    /// The image of each texture number that is not an image's own id.
    texture_numbers: BTreeMap<Id, Id>,
    /// Bitmaps that count against the budget although no image holds them.
    adopted: Vec<Weak<[Image]>>,
    budget: Budget<ImageObject>,
}

impl Object for ImageObject {
    const NOUN: &'static str = "image";
    const PLURAL: &'static str = "images";
    const LIMIT: usize = MAX_IMAGES;

    fn hint(id: Id) -> Option<String> {
        Some(format!("make it with `image({id})dim(w,h)` or `read image({id})name(\"file\")`"))
    }

    fn missing(id: Id) -> String {
        format!("image {id} does not exist")
    }
}

impl Measure for ImageObject {
    const THINGS: &'static str = "bytes in all images";
    const MOST: u64 = MAX_IMAGE_BYTES;
}

fn bytes_in_use(objects: &Store<ImageObject>, adopted: &[Weak<[Image]>]) -> u64 {
    let alive = adopted.iter().filter_map(Weak::upgrade).map(|own| Content::Held(own).bytes());
    objects.values().map(ImageObject::bytes).chain(alive).sum()
}

impl Images {
    pub(crate) fn new() -> Self {
        let (objects, streamer, pixmaps, texture_numbers, adopted, budget) = Default::default();
        Self { objects, streamer, pixmaps, texture_numbers, adopted, budget }
    }

    /// Removes them all.
    pub fn clear(&mut self) {
        *self = Self::new();
    }

    /// Whether there is an image with this id.
    pub fn contains(&self, id: Id) -> bool {
        self.objects.contains_key(&id)
    }

    /// The ids in use, in rising order.
    pub fn ids(&self) -> impl Iterator<Item = Id> {
        self.objects.keys().copied()
    }

    /// The picture of an image that must exist; of a 3D image, its current bitmap. No pixel is
    /// copied, and [`Image::revision`] tells when it has changed.
    pub fn picture(&self, id: Id) -> Result<Image> {
        let object = self.object(id)?;
        if let Some(animated) = &object.animated {
            return Ok(animated.clone());
        }
        let bitmaps = object.content.bitmaps(&self.streamer)?;
        Ok(bitmaps[object.current % bitmaps.len()].clone())
    }

    /// The picture, when the image exists.
    pub fn find(&self, id: Id) -> Result<Option<Image>> {
        self.contains(id).then(|| self.picture(id)).transpose()
    }

    /// The picture of an image that must exist, to paint on. Keep its size.
    pub fn picture_mut(&mut self, id: Id) -> Result<&mut Image> {
        self.hold(id)?;
        let object = self.object_mut(id)?;
        match (&mut object.animated, &mut object.content) {
            (Some(animated), _) => Ok(animated),
            (None, Content::Held(bitmaps)) => {
                let current = object.current % bitmaps.len();
                Ok(&mut Arc::make_mut(bitmaps)[current])
            }
            _ => Err(Error::new(ImageObject::missing(id))),
        }
    }

    /// Gives an image this picture, of any size. An image that exists keeps its properties.
    pub fn set_picture(&mut self, id: Id, picture: Image) -> Result<()> {
        self.set_content(id, picture.into())
    }

    /// Every bitmap of an image that must exist.
    pub fn bitmaps(&self, id: Id) -> Result<Arc<[Image]>> {
        self.object(id)?.content.bitmaps(&self.streamer)
    }

    /// Gives an image these bitmaps, brought to the size of the first.
    pub fn set_bitmaps(&mut self, id: Id, bitmaps: &[Image]) -> Result<()> {
        let first = bitmaps.first().ok_or_else(|| Error::new("an image needs a bitmap"))?;
        check_limit(bitmaps.len(), MAX_BITMAPS, "bitmaps in an image")?;
        self.check_room(bitmaps.len() - 1, first.size())?;
        let fitted = bitmaps.iter().map(|bitmap| bitmap.resized(first.width(), first.height()));
        self.set_content(id, Content::Held(fitted.collect::<Result<_, _>>()?))
    }

    pub fn set_content(&mut self, id: Id, content: Content) -> Result<()> {
        let before = self.objects.get(&id).map(ImageObject::own_bytes);
        self.objects.check_room(id)?;
        let is_counted =
            self.objects.get(&id).is_some_and(|own| own.copies().any(|c| c.is(&content)));
        if !is_counted {
            self.reserve(content.bytes().saturating_sub(before.unwrap_or(0)))?;
        }
        match self.objects.get_mut(&id) {
            Some(object) => (object.content, object.current, object.animated) = (content, 0, None),
            None => drop(self.objects.insert(id, ImageObject::new(content))),
        }
        Ok(())
    }

    pub fn remove(&mut self, id: Id) {
        if let Some(number) = self.objects.remove(&id).and_then(|object| object.texture_number) {
            self.texture_numbers.remove(&number);
        }
    }

    /// The image that a texture number names, whether or not it exists.
    pub fn of_texture(&self, number: Id) -> Id {
        self.texture_numbers.get(&number).copied().unwrap_or(number)
    }

    /// Gives an image a texture number, which any other image then loses; or its id again.
    pub fn set_texture_number(&mut self, id: Id, number: Option<Id>) -> Result<()> {
        if let Some(old) = self.object_mut(id)?.texture_number.take() {
            self.texture_numbers.remove(&old);
        }
        if let Some(other) = number.and_then(|number| self.texture_numbers.insert(number, id)) {
            self.object_mut(other)?.texture_number = None;
        }
        self.object_mut(id)?.texture_number = number;
        Ok(())
    }

    /// Makes an image stand for a file that is read only when it is needed.
    pub fn stream(&mut self, id: Id, source: Source) -> Result<()> {
        self.streamer.forget(&source);
        let name = source.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        self.set_content(id, Content::Streamed(source))?;
        let object = self.object_mut(id)?;
        (object.name, object.original) = (name, Some(object.content.clone()));
        Ok(())
    }

    /// Brings an image's bitmaps into memory for good.
    pub fn hold(&mut self, id: Id) -> Result<()> {
        if !matches!(self.object(id)?.content, Content::Held(_)) {
            let held = Content::Held(self.bitmaps(id)?);
            self.reserve(held.bytes())?;
            let object = self.object_mut(id)?;
            if object.original.as_ref().is_some_and(|original| original.is(&object.content)) {
                object.original = Some(held.clone());
            }
            object.content = held;
        }
        Ok(())
    }

    /// Says that an image will be wanted soon.
    pub fn read_ahead(&self, id: Id) {
        if let Some(object) = self.objects.get(&id) {
            object.content.read_ahead(&self.streamer);
        }
    }

    pub fn object(&self, id: Id) -> Result<&ImageObject> {
        self.objects.need(id)
    }

    pub fn object_mut(&mut self, id: Id) -> Result<&mut ImageObject> {
        self.objects.need_mut(id)
    }

    /// The ids that an argument names, or all of them when it is left out.
    pub fn selected(&self, ids: Arg) -> Result<Ids> {
        self.objects.selected(ids)
    }

    /// Counts memory that is about to be taken, or refuses it.
    pub fn reserve(&mut self, bytes: u64) -> Result<()> {
        Ok(self.budget.reserve(bytes, || bytes_in_use(&self.objects, &self.adopted))?)
    }

    /// Counts bitmaps that something other than an image holds, for as long as it does.
    pub fn adopt(&mut self, content: &Content) -> Result<()> {
        let Content::Held(bitmaps) = content else { return Ok(()) };
        self.reserve(content.bytes())?;
        if self.adopted.len() == self.adopted.capacity() {
            self.adopted.retain(|own| own.strong_count() > 0);
        }
        self.adopted.push(Arc::downgrade(bitmaps));
        Ok(())
    }

    /// Refuses, before the first is made, `count` more pictures that would not fit in memory.
    pub fn check_room(&mut self, count: usize, size: (usize, usize)) -> Result<()> {
        let bytes = (count as u64).saturating_mul(4 * Image::check_size(size.0, size.1)? as u64);
        Ok(self.budget.check(bytes, || bytes_in_use(&self.objects, &self.adopted))?)
    }

    /// Replaces each bitmap of the selected images by a function of it.
    pub fn transform(
        &mut self,
        ids: Arg,
        mut change: impl FnMut(Image) -> Result<Image>,
    ) -> Result<()> {
        for id in self.selected(ids)? {
            let current = self.object(id)?.current;
            let changed = self.bitmaps(id)?.iter().cloned().map(&mut change).collect::<Result<_>>();
            self.set_content(id, Content::Held(changed?))?;
            self.object_mut(id)?.current = current;
        }
        Ok(())
    }
}

/// Refuses what a file holds, unless it is as a program could have made it.
pub fn ensure(is_sound: bool, what: &str) -> Result<()> {
    if is_sound { Ok(()) } else { Err(Error::new(format!("{what} is damaged"))) }
}

#[cfg(test)]
pub(crate) fn assert_past_limit<T>(result: Result<T>, limit: u64) {
    let message = result.err().map(|error| error.message().to_owned()).unwrap_or_default();
    assert!(message.ends_with(&format!("limit is {limit}")), "{message}");
}

#[cfg(test)]
mod tests {
    use super::*;

    const GIB: u64 = 1 << 30;

    /// A gibibyte by the count, though its bitmaps share one mebibyte.
    fn large() -> Content {
        Content::Held(vec![Image::new(512, 512).unwrap(); 1024].into())
    }

    #[test]
    fn images_may_fill_the_memory_limit_and_no_more() {
        let mut images = Images::new();
        (1..=4).for_each(|id| images.set_content(id, large()).unwrap());
        assert_past_limit(images.set_picture(5, Image::new(1, 1).unwrap()), 4 * GIB);
        images.remove(1);
        assert!(images.set_content(5, large()).is_ok());
    }

    #[test]
    fn adopted_bitmaps_count_until_they_are_dropped() {
        let (mut images, mut held) = (Images::new(), Vec::from([(); 4].map(|()| large())));
        held.iter().for_each(|content| images.adopt(content).unwrap());
        assert_past_limit(images.reserve(1), 4 * GIB);
        held.pop();
        assert!(images.reserve(GIB).is_ok());
    }

    #[test]
    fn a_saved_picture_counts_once_it_is_no_longer_the_image_s_own() {
        let mut images = Images::new();
        (1..=4).for_each(|id| images.set_content(id, large()).unwrap());
        let object = images.object_mut(1).unwrap();
        object.saved[0] = Some(object.content.clone());
        assert!(images.reserve(0).is_ok());
        assert_past_limit(images.set_picture(1, Image::new(1, 1).unwrap()), 4 * GIB);
    }
}

//! Images in the form that renderers take.

use std::collections::BTreeMap;
use std::sync::Arc;

use pappus_picture::Image;
use pappus_render::Pixmap;

/// Copies that are no longer drawn are kept up to this size, for animations that come round again.
const IDLE_BYTES: usize = 64 << 20;

/// An image as renderers take it.
#[derive(Clone)]
pub struct Converted {
    pub pixmap: Arc<Pixmap>,
    pub is_opaque: bool,
}

/// Gives an unchanged image the same `Arc` each time, so that renderers keep its mipmaps.
#[derive(Default)]
pub struct Pixmaps {
    /// By revision, with whether each was used since the last sweep.
    kept: BTreeMap<u64, (Converted, bool)>,
    bytes_since_sweep: usize,
}

impl Pixmaps {
    pub fn convert(&mut self, image: &Image) -> Converted {
        if let Some((converted, is_used)) = self.kept.get_mut(&image.revision()) {
            *is_used = true;
            return converted.clone();
        }
        // The constant stands for the bookkeeping, which is all that a tiny image costs.
        self.bytes_since_sweep += image.bytes().len() + 1024;
        if self.bytes_since_sweep > IDLE_BYTES / 2 {
            self.bytes_since_sweep = 0;
            self.kept.retain(|_, (converted, is_used)| {
                std::mem::take(is_used) || Arc::strong_count(&converted.pixmap) > 1
            });
        }
        let converted = Converted { pixmap: to_pixmap(image), is_opaque: image.is_opaque() };
        self.kept.insert(image.revision(), (converted.clone(), true));
        converted
    }
}

/// A copy of an image for a draw list.
pub fn to_pixmap(image: &Image) -> Arc<Pixmap> {
    let (width, height) = (image.width() as u32, image.height() as u32);
    Arc::new(Pixmap::from_pixels(width, height, image.pixels().to_vec()).unwrap_or_default())
}

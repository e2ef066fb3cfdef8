//! The widths, corners and stored textures of brushes, in a saved world.

use pappus_world::Section;
use pappus_world::prelude::*;
use rt2d::Colour;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::Nib;
use crate::Studio;
use crate::stored::{SavedBrush, TextureReader, TextureWriter};

#[derive(Serialize, Deserialize)]
pub struct SavedNibs {
    nibs: Vec<SavedNib>,
    textures: Vec<ByteBuf>,
}

#[derive(Serialize, Deserialize)]
struct SavedNib {
    id: Id,
    brush: SavedBrush,
    /// If not, they follow `col brush`.
    has_corners: bool,
}

impl Section for SavedNibs {
    const NAME: &str = "path brushes";

    fn capture(world: &mut World) -> Result<Self> {
        let (mut nibs, mut textures) = (Vec::new(), TextureWriter::default());
        for (id, object) in world.brushes.iter() {
            let Some(nib) = object.parts.peek::<Nib>() else { continue };
            let brush = textures.save(&nib.brush(nib.corners.unwrap_or([Colour::WHITE; 4]))?)?;
            nibs.push(SavedNib { id, brush, has_corners: nib.corners.is_some() });
        }
        Ok(Self { nibs, textures: textures.chunks })
    }

    /// The brushes themselves have just been made afresh, by the section that holds them.
    fn restore(self, world: &mut World, _keeps_others: bool) -> Result<()> {
        let (studio, brushes) = (world.parts.get::<Studio>(), &mut world.brushes);
        let textures = TextureReader::new(self.textures)?;
        for SavedNib { id, brush, has_corners } in self.nibs {
            let nib = Nib::of(&textures.restore(&brush)?, &studio.budget)?;
            *brushes.get_mut(id)?.parts.get() =
                Nib { corners: nib.corners.filter(|_| has_corners), ..nib };
        }
        Ok(())
    }
}

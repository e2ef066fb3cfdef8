//! Textures on volumes.

mod assign;
mod coordinates;
mod dress;
mod reaction;
mod sampler;
mod saved;
mod slices;
mod solid;
mod trace;

use std::sync::Arc;

use pappus_picture::Image;
use pappus_render::Sampler;
use pappus_scene::{Level, Property, Volume};
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};
use solid::Solid;

use crate::animation::{Crossfade, LayerAnimation, Player};
use crate::saved::Checked;

/// The most layers, or 3D textures, on one volume.
const MAX_LAYERS: usize = 64;

/// How every texture is read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Parameters {
    sampler: Sampler,
    /// Only kept, to be read back.
    priority: Option<f32>,
}

/// One picture laid over a volume.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Layer {
    /// The number of its texture, which is its image's id unless `texture image` says otherwise.
    pub number: Id,
    /// From 0, opaque, to 1.
    pub transparency: f32,
    /// The bitmap of a 3D image that it shows, if not the image's current one.
    pub bitmap: Option<usize>,
    /// What an animation shows in place of that image.
    #[serde(skip)]
    pub picture: Option<Image>,
    pub animation: Option<LayerAnimation>,
}

/// The textures of a volume, which keeps them as an attachment.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Skin {
    pub layers: Vec<Layer>,
    /// The texture number of each facet, in place of layers.
    facets: Option<Arc<Vec<Option<Id>>>>,
    solids: Vec<Solid>,
    pub crossfade: Option<Crossfade>,
    pub player: Option<Player>,
    #[serde(skip)]
    coordinates: coordinates::Cache,
}

impl Skin {
    /// The skin of a volume that is about to get layers.
    pub fn for_layers(volume: &mut Volume, id: Id) -> Result<&mut Self> {
        if volume.grid().is_none() && !volume.has(Level::Vertex, Property::Coordinates) {
            let hint = "use `texture fac`, or give each vertex a place with `coord vertex vol`";
            return Err(Error::new(format!(
                "volume {id} is not grid-like, so it cannot take a whole texture"
            ))
            .hint(hint));
        }
        let skin = volume.attach::<Self>();
        skin.facets = None;
        Ok(skin)
    }

    /// Layer `index`, which may be the next new one.
    pub fn layer(&mut self, index: usize) -> Result<&mut Layer> {
        check_limit(index + 1, MAX_LAYERS, "textures on a volume")?;
        if index >= self.layers.len() {
            self.layers.resize_with(index + 1, Layer::default);
        }
        Ok(&mut self.layers[index])
    }

    /// Makes the volume show one picture, which stands for the image `number`.
    pub fn show(&mut self, number: Id, picture: Option<Image>) {
        self.layers.resize_with(1, Layer::default);
        (self.layers[0].number, self.layers[0].picture) = (number, picture);
    }

    pub fn is_animated(&self) -> bool {
        self.crossfade.is_some()
            || self.player.is_some()
            || self.layers.iter().any(|layer| layer.animation.is_some())
    }

    fn remove_layers(&mut self) {
        (self.layers, self.crossfade, self.player) = (Vec::new(), None, None);
    }
}

/// The same, except that "all" leaves out volumes that cannot take layers.
pub(crate) fn grid_volumes(world: &World, ids: Arg) -> Result<Ids> {
    let mut all = world.scene.volumes.selected(ids)?;
    all.retain(|id| ids.given().is_some() || world.scene.volumes[id].grid().is_some());
    Ok(all)
}

/// Joins what `read` says of the skin of each selected volume that has one.
pub(crate) fn read_skins<T: Into<Value>>(
    world: &World,
    ids: Arg,
    read: impl Fn(&Skin) -> Result<T>,
) -> Result<Value> {
    let mut all = Value::NIL;
    for id in world.scene.volumes.selected(ids)? {
        if let Some(skin) = world.scene.volumes.get(&id).and_then(Volume::attached) {
            all.append(&read(skin)?.into())?;
        }
    }
    Ok(all)
}

/// The index that `texture(n)` means among `count` textures: 0 appends.
pub(crate) fn texture_index(number: Arg, count: usize) -> Result<usize> {
    match number.bounded(number.number()?, "textures on a volume", MAX_LAYERS)? {
        0 if count < MAX_LAYERS => Ok(count),
        0 => Err(Error::limit("textures on a volume", MAX_LAYERS)),
        number => Ok(number - 1),
    }
}

pub(crate) fn install(registry: &mut Registry) {
    assign::install(registry);
    sampler::install(registry);
    coordinates::install(registry);
    solid::install(registry);
    reaction::install(registry);
    dress::install(registry);
    registry.volume_section::<Checked<Skin>>();
    registry.on_copy(saved::pass_on);
}

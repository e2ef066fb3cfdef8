//! Attaching textures to the meshes that are about to be drawn.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use pappus_render::{
    Cull, Fragment, Layers, Mesh, Shader, Shape, Texture, TextureCoordinates, Texturing,
};
use pappus_scene::{Detail, Level, Volume};
use pappus_world::prelude::*;

use super::solid::{Solid, Stage, take_result};
use super::{Layer, Parameters, Skin};

/// The fault, if any, of the first pixel at which a texture failed on another thread.
type Fault = Arc<Mutex<Option<([u32; 2], Error)>>>;

/// What lasts from the dressing of a list to its drawing.
#[derive(Default)]
struct Dresser {
    fault: Fault,
    /// Whether a texture that can fail may be waiting to be drawn.
    may_fail: bool,
}

pub(super) fn install(registry: &mut Registry) {
    registry.hook(Phase::Dress, dress);
    registry.shader(shade_in_order);
    registry.hook(Phase::Presented, report_fault);
    registry.hook(Phase::Finish, |world| {
        if world.parts.peek::<Dresser>().is_some_and(|dresser| dresser.may_fail) {
            world.renderer()?;
        }
        report_fault(world)
    });
}

fn report_fault(world: &mut World) -> Result<()> {
    let Some(dresser) = world.parts.existing::<Dresser>() else { return Ok(()) };
    let fault = dresser.fault.lock().unwrap_or_else(PoisonError::into_inner).take();
    dresser.may_fail &= fault.is_none();
    fault.map_or(Ok(()), |(_, error)| Err(error))
}

fn dress(world: &mut World) -> Result<()> {
    report_fault(world)?;
    if !world.flags.has(Flag::Texture) {
        return Ok(());
    }
    let mut list = std::mem::take(&mut world.screen.list);
    let result = list.items_mut().try_for_each(|item| match (item.volume, &mut item.shape) {
        (Some(id), Shape::Mesh(mesh)) if mesh.texturing.is_none() => dress_mesh(world, id, mesh),
        _ => Ok(()),
    });
    world.screen.list = list;
    result
}

fn dress_mesh(world: &mut World, key: i32, mesh: &mut Mesh) -> Result<()> {
    let id = Id::from(key);
    // Taken out for the while, so that the world can be used beside it.
    let skin = world.scene.volumes.get_mut(&id).and_then(Volume::attached_mut::<Skin>);
    let Some(mut skin) = skin.map(std::mem::take) else { return Ok(()) };
    let dressed = texturing(world, id, &mut skin, mesh)
        .and_then(|texturing| Ok((texturing, shader(world, key, &mut skin.solids)?)));
    *world.scene.volume_mut(id)?.attach() = skin;
    (mesh.texturing, mesh.shader) = dressed?;
    if mesh.texturing.as_ref().is_some_and(|texturing| texturing.see_through) {
        mesh.cull = Cull::None;
    }
    Ok(())
}

/// Turns pictures into textures, and notes whether all are opaque.
struct Wardrobe<'a> {
    world: &'a mut World,
    volume: Id,
}

impl Wardrobe<'_> {
    /// The texture of a layer, and whether it is opaque.
    fn texture(&mut self, layer: &Layer) -> Result<Option<(Texture, bool)>> {
        let (images, parameters) = (&mut self.world.images, self.world.parts.get::<Parameters>());
        let Some(picture) = layer.shown(images)? else {
            let (volume, number) = (self.volume, layer.number);
            self.world.warn(format!(
                "volume {volume} has image {number} as a texture, and there is no such image"
            ));
            return Ok(None);
        };
        let converted = images.pixmaps.convert(&picture);
        Ok(Some((
            Texture { image: converted.pixmap, sampler: parameters.sampler },
            converted.is_opaque,
        )))
    }

    /// The layers, and whether they hide what is behind the volume.
    fn stack(&mut self, skin: &Skin) -> Result<Option<(Layers, bool)>> {
        let (mut stack, mut covers) = (Vec::new(), false);
        for layer in &skin.layers {
            let Some((texture, is_opaque)) = self.texture(layer)? else {
                continue;
            };
            if is_opaque && layer.transparency == 0.0 {
                stack.clear();
                covers = true;
            }
            stack.push(pappus_render::Layer { texture, opacity: 1.0 - layer.transparency });
        }
        Ok((!stack.is_empty()).then_some((Layers::Stack(stack), covers)))
    }

    fn per_facet(&mut self, numbers: &[Option<Id>]) -> Result<(Layers, bool)> {
        let (mut indices, mut textures, mut covers) = (BTreeMap::new(), Vec::new(), true);
        for &number in numbers.iter().flatten() {
            if let std::collections::btree_map::Entry::Vacant(entry) = indices.entry(number) {
                let found = self.texture(&Layer { number, ..Layer::default() })?;
                entry.insert(found.as_ref().map(|_| textures.len() as u32));
                covers &= found.as_ref().is_none_or(|found| found.1);
                textures.extend(found.map(|found| found.0));
            }
        }
        let facets = Arc::new(numbers.iter().map(|number| indices[number.as_ref()?]).collect());
        Ok((Layers::PerFacet { textures, facets }, covers))
    }
}

fn texturing(world: &mut World, id: Id, skin: &mut Skin, mesh: &Mesh) -> Result<Option<Texturing>> {
    if skin.facets.is_none() && skin.layers.is_empty() {
        return Ok(None);
    }
    let detail = Detail {
        smooth: world.flags.has(Flag::Extension),
        fractal: world.flags.has(Flag::Fractal),
    };
    let volume = world.scene.volume(id)?;
    let shown = volume.mesh(detail)?;
    // The volume may have been rebuilt since this mesh was listed.
    if mesh.positions.len() != shown.count(Level::Vertex)
        || mesh.facet_of(mesh.triangles.len().saturating_sub(1)) >= shown.count(Level::Facet)
    {
        return Ok(None);
    }
    let mapping = skin.coordinates.mapping(volume, detail, mesh, skin.facets.is_some())?;
    let mut wardrobe = Wardrobe { world, volume: id };
    let found = match (&skin.facets, &mapping.parents) {
        (Some(numbers), Some(parents)) => {
            let inherited = parents.iter().map(|&parent| *numbers.get(parent as usize)?);
            Some(wardrobe.per_facet(&inherited.collect::<Vec<_>>())?)
        }
        (Some(numbers), None) => Some(wardrobe.per_facet(numbers)?),
        (None, _) => wardrobe.stack(skin)?,
    };
    Ok(found.map(|(layers, covers)| Texturing {
        coordinates: TextureCoordinates::PerCorner(mapping.corners),
        layers,
        see_through: !covers && world.flags.has(Flag::Transparency),
    }))
}

fn shader(world: &mut World, key: i32, solids: &mut [Solid]) -> Result<Option<Shader>> {
    if solids.is_empty() {
        return Ok(None);
    }
    solids.iter_mut().try_for_each(|solid| solid.link(world))?;
    let stages: Option<Vec<Stage>> =
        solids.iter().map(|solid| solid.stage(world)).collect::<Result<_>>()?;
    let Some(stages) = stages else { return Ok(Some(Shader::Caller(key.cast_unsigned()))) };
    let dresser = world.part::<Dresser>();
    dresser.may_fail = true;
    let fault = dresser.fault.clone();
    Ok(Some(Shader::Parallel(Arc::new(move |fragments: &mut [Fragment]| {
        let Err(error) = stages.iter().try_for_each(|stage| stage(fragments)) else { return };
        let place = fragments.first().map_or([0; 2], |first| first.pixel);
        let mut fault = fault.lock().unwrap_or_else(PoisonError::into_inner);
        if fault.as_ref().is_none_or(|(earlier, _)| place < *earlier) {
            *fault = Some((place, error));
        }
    }))))
}

/// Runs a volume's 3D textures on this thread, since one of them has side effects.
fn shade_in_order(world: &mut World, key: u32, fragments: &mut [Fragment]) -> Result<()> {
    let skin =
        world.scene.volumes.get(&key.cast_signed().into()).and_then(Volume::attached::<Skin>);
    for solid in skin.map(|skin| skin.solids.clone()).unwrap_or_default() {
        if let Some(function) = solid.function() {
            for fragment in &mut *fragments {
                let result = world.call_at_point(function, fragment)?;
                take_result(fragment, &result);
            }
        } else if let Some(stage) = solid.stage(world)? {
            stage(fragments)?;
        }
    }
    Ok(())
}

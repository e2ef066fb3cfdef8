//! Volumes, lights, views, fogs, networks and whole worlds in files.

mod saved_program;
mod surroundings;

use std::collections::BTreeMap;
use std::path::Path;

use pappus_archive::{RiggedVolume, SceneFile, encode_networks, read_networks};
use pappus_dynamics::{Features, Rigging};
use pappus_files::Batch;
use pappus_scene::{MAX_LIGHTS_OR_VIEWS, Scene, Volume, exchange};
use pappus_world::LinkedNetwork;
use pappus_world::prelude::*;
use pappus_world::{Renumbering, SavedSections};

use crate::extension;
pub use saved_program::SavedProgram;

/// The largest whole number that a program can write.
const LARGEST_ID: u64 = 1 << 53;

/// The objects that a file is written for, or read for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Objects {
    Volumes,
    Lights,
    Views,
    Fogs,
    Networks,
    World,
}

/// How a file's objects join those of the world.
#[derive(Clone, Copy)]
pub struct Loading<'a> {
    pub keeps_others: bool,
    /// The ids that they are to take.
    pub ids: Option<&'a [Id]>,
}

impl Loading<'_> {
    fn replaces_all(self) -> bool {
        !self.keeps_others && self.ids.is_none()
    }

    /// The ids for objects that were saved under `saved`.
    fn ids_for(self, saved: Vec<Id>) -> Result<Vec<Id>> {
        if let Some(id) = saved.iter().find(|id| id.unsigned_abs() > LARGEST_ID) {
            bail!("the file is damaged: no object can have the id {id}");
        }
        match self.ids {
            None => Ok(saved),
            Some(ids) if ids.len() == saved.len() => Ok(ids.to_vec()),
            Some(&[first]) => Ok((first..).take(saved.len()).collect()),
            Some(ids) => {
                bail!("the file holds {} objects, but {} ids are given", saved.len(), ids.len())
            }
        }
    }
}

/// Adds a file of these objects to `batch`. A model is written at once.
pub fn save(
    world: &mut World,
    batch: &mut Batch,
    objects: Objects,
    ids: Option<&[Id]>,
    path: &Path,
) -> Result<()> {
    let export = match (objects, extension(path).as_str()) {
        (Objects::Volumes, "obj") => |volumes: &[&Volume], path| exchange::write_obj(volumes, path),
        (Objects::Volumes, "stl") => |volumes: &[&Volume], path| exchange::write_stl(volumes, path),
        _ => return Ok(batch.write(path, &encode(world, objects, ids)?)?),
    };
    // An OBJ file's materials go beside it.
    world.settings.gate.writable_path(&path.with_extension("mtl"))?;
    let volumes = chosen(&world.scene.volumes, ids, "volume")?;
    Ok(export(&volumes.iter().map(|(_, volume)| volume).collect::<Vec<_>>(), path)?)
}

fn encode(world: &mut World, objects: Objects, ids: Option<&[Id]>) -> Result<Vec<u8>> {
    let is_wanted = |kind| objects == kind || objects == Objects::World;
    if objects == Objects::Networks {
        return Ok(encode_networks(&world.networks.capture(ids)?)?);
    }
    let scene = &world.scene;
    let volumes =
        is_wanted(Objects::Volumes).then(|| chosen(&scene.volumes, ids, "volume")).transpose()?;
    let volume_ids: Vec<_> = volumes.iter().flatten().map(|(id, _)| *id).collect();
    let rigged = |(id, volume)| (id, RiggedVolume { rigging: Rigging::of(&volume), volume });
    let file = SceneFile {
        volumes: volumes.map(|all| all.into_iter().map(rigged).collect()),
        lights: is_wanted(Objects::Lights)
            .then(|| chosen(&scene.lights, ids, "light"))
            .transpose()?,
        views: is_wanted(Objects::Views).then(|| chosen(&scene.views, ids, "view")).transpose()?,
        fogs: is_wanted(Objects::Fogs).then(|| chosen(&scene.fogs, ids, "fog")).transpose()?,
        surroundings: (objects == Objects::World)
            .then(|| surroundings::capture(world))
            .transpose()?,
        sections: SavedSections::capture(world, &volume_ids, objects == Objects::World)?,
    };
    Ok(file.encode()?)
}

fn chosen<T: Clone>(all: &BTreeMap<Id, T>, ids: Option<&[Id]>, noun: &str) -> Result<Vec<(Id, T)>> {
    let mut ids = ids.map_or_else(|| all.keys().copied().collect(), <[Id]>::to_vec);
    ids.sort_unstable();
    ids.dedup();
    let copy = |id| match all.get(&id) {
        Some(object) => Ok((id, object.clone())),
        None => bail!("there is no {noun} {id}"),
    };
    ids.into_iter().map(copy).collect()
}

/// Loads objects, and gives their ids.
pub fn load(world: &mut World, objects: Objects, path: &Path, loading: Loading) -> Result<Vec<Id>> {
    if objects == Objects::Networks {
        return load_networks(world, read_networks(path)?, loading);
    }
    let model = match (objects, extension(path).as_str()) {
        (Objects::Volumes, "obj") => {
            let obj = exchange::read_obj(path, &world.settings.gate)?;
            if let Some(sign) = obj.sign_of_a_cut {
                world.warn(format!("{} may be cut short: {sign}", path.display()));
            }
            Some(obj.volume)
        }
        (Objects::Volumes, "stl") => Some(exchange::read_stl(path)?),
        _ => None,
    };
    if let Some(model) = model {
        let ids = loading.ids_for(vec![world.scene.next_volume_id()])?;
        world.scene.insert(ids[0], model)?;
        return Ok(ids);
    }
    let SceneFile { volumes, lights, views, fogs, surroundings, sections } = SceneFile::read(path)?;
    let lacks = |what| Error::new(format!("{} holds no {what}", path.display()));
    let scene = &mut world.scene;
    match objects {
        Objects::Lights => put(&mut scene.lights, lights.ok_or_else(|| lacks("lights"))?, loading),
        Objects::Views => put(&mut scene.views, views.ok_or_else(|| lacks("views"))?, loading),
        Objects::Fogs => put(&mut scene.fogs, fogs.ok_or_else(|| lacks("fogs"))?, loading),
        Objects::World => {
            let surroundings = surroundings.ok_or_else(|| lacks("whole world"))?;
            let (ids, renumbering) = load_volumes(world, volumes.unwrap_or_default(), loading)?;
            put(&mut world.scene.lights, lights.unwrap_or_default(), loading)?;
            put(&mut world.scene.views, views.unwrap_or_default(), loading)?;
            put(&mut world.scene.fogs, fogs.unwrap_or_default(), loading)?;
            surroundings::restore(world, surroundings, loading)?;
            sections.restore_world(world, loading.keeps_others)?;
            sections.restore_volumes(world, &renumbering).map(|()| ids)
        }
        _ => {
            let (ids, renumbering) =
                load_volumes(world, volumes.ok_or_else(|| lacks("volumes"))?, loading)?;
            sections.restore_volumes(world, &renumbering).map(|()| ids)
        }
    }
}

fn put<T>(all: &mut BTreeMap<Id, T>, saved: Vec<(Id, T)>, loading: Loading) -> Result<Vec<Id>> {
    let (saved_ids, objects): (_, Vec<_>) = saved.into_iter().unzip();
    let ids = loading.ids_for(saved_ids)?;
    let added = ids.iter().filter(|id| !all.contains_key(id)).count();
    let count = if loading.replaces_all() { ids.len() } else { all.len() + added };
    check_limit(count, MAX_LIGHTS_OR_VIEWS, "lights, views or fogs")?;
    if loading.replaces_all() {
        all.clear();
    }
    all.extend(ids.iter().copied().zip(objects));
    Ok(ids)
}

fn load_networks(
    world: &mut World,
    saved: Vec<(Id, LinkedNetwork)>,
    loading: Loading,
) -> Result<Vec<Id>> {
    let ids = loading.ids_for(saved.iter().map(|(id, _)| *id).collect())?;
    world.networks.restore(saved, &ids, loading.replaces_all()).map(|()| ids)
}

fn load_volumes(
    world: &mut World,
    saved: Vec<(Id, RiggedVolume)>,
    loading: Loading,
) -> Result<(Vec<Id>, Renumbering)> {
    let (saved_ids, volumes): (Vec<_>, Vec<_>) = saved.into_iter().unzip();
    let ids = loading.ids_for(saved_ids.clone())?;
    let renumbering = saved_ids.into_iter().zip(ids.iter().copied()).collect();
    // Kept aside, so that a file that cannot be loaded loses nothing.
    let mut displaced = match loading.replaces_all() {
        true => std::mem::take(&mut world.scene.volumes),
        false => ids.iter().filter_map(|id| world.scene.volumes.remove_entry(id)).collect(),
    };
    let result = insert_all(&mut world.scene, ids.iter().copied().zip(volumes), &renumbering);
    if result.is_err() {
        ids.iter().for_each(|id| _ = world.scene.volumes.remove(id));
        world.scene.volumes.append(&mut displaced);
    }
    let features = world.parts.get::<Features>();
    ids.iter()
        .filter_map(|id| world.scene.volumes.get(id))
        .for_each(|volume| features.notice(volume));
    result.map(|()| (ids, renumbering))
}

/// Adds volumes to a scene. Their riggings come last, since they name one another.
fn insert_all(
    scene: &mut Scene,
    saved: impl Iterator<Item = (Id, RiggedVolume)>,
    renumbering: &Renumbering,
) -> Result<()> {
    let mut riggings = Vec::new();
    for (id, RiggedVolume { mut volume, mut rigging }) in saved {
        volume.renumber(|old| renumbering.id(old));
        scene.insert(id, volume)?;
        rigging.renumber(|old| renumbering.id(old));
        riggings.push((id, rigging));
    }
    Ok(riggings.into_iter().try_for_each(|(id, rigging)| rigging.apply(scene, id))?)
}

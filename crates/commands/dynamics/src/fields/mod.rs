//! The fields of the world.

mod forms;
mod saved;

use std::collections::BTreeMap;
use std::rc::Rc;

use glam::{DVec3, Vec3};
use pappus_dynamics::{self as dynamics, Field, Fields, MAX_MAGNITUDE};
use pappus_scene::Property;
use pappus_world::prelude::*;

use crate::targets::{Vertices, edit_vertices, vector};

/// Brings a field up to date with what it was made from. `generate field` calls it with the id.
pub type Refresh = Rc<dyn Fn(&mut World, Id) -> Result<()>>;

#[derive(Default)]
pub(crate) struct FieldSet {
    pub fields: Fields,
    /// The fields whose force a function gives.
    functions: BTreeMap<Id, Callable>,
    refreshes: BTreeMap<Id, Refresh>,
}

impl FieldSet {
    fn remove(&mut self, id: Id) -> Option<Field> {
        self.functions.remove(&id);
        self.refreshes.remove(&id);
        self.fields.remove(&id)
    }
}

pub(crate) fn install(registry: &mut Registry) {
    registry.hook(Phase::Reset, |world| {
        world.parts.reset::<FieldSet>();
        Ok(())
    });
    registry.section::<saved::SavedFields>();
    forms::install(registry);
}

/// Makes a field, in place of any other with this id.
pub fn insert_field(
    world: &mut World,
    id: Id,
    field: Field,
    refresh: Option<Refresh>,
) -> Result<()> {
    let set = world.part::<FieldSet>();
    set.remove(id);
    set.fields.put(id, field)?;
    set.refreshes.extend(refresh.map(|refresh| (id, refresh)));
    Ok(())
}

/// A field, to read or change.
pub fn field(world: &mut World, id: Id) -> Option<&mut Field> {
    world.part::<FieldSet>().fields.get_mut(&id)
}

/// The force of one field at each point, or the sum of all. Fields that are switched off give none.
pub fn field_forces(world: &mut World, only: Option<Id>, points: &[Vec3]) -> Result<Vec<Vec3>> {
    let set = world.parts.get::<FieldSet>();
    let chosen = set
        .fields
        .iter()
        .filter(|&(&id, field)| field.active && only.is_none_or(|only| only == id));
    let chosen =
        chosen.map(|(id, field)| (field.resolved(&world.scene), set.functions.get(id).copied()));
    let mut forces = vec![Vec3::ZERO; points.len()];
    for (field, function) in chosen.collect::<Vec<_>>() {
        for (force, point) in forces.iter_mut().zip(points) {
            *force += force_at(world, &field, function, point.as_dvec3())?.as_vec3();
        }
    }
    Ok(forces)
}

fn force_at(
    world: &mut World,
    field: &Field,
    function: Option<Callable>,
    point: DVec3,
) -> Result<DVec3> {
    let Some(function) = function.filter(|_| field.covers(point)) else {
        return Ok(field.force_at(point));
    };
    let result = world.invoke(function, &[point.to_array().into()])?;
    if result.has_text() || result.len() > 3 {
        bail!("the field function `{}` must return a force: x,y,z", world.callable_name(function));
    }
    let most = DVec3::splat(MAX_MAGNITUDE);
    let force = (vector(result.cells()) * field.gain).max(-most).min(most);
    Ok(if field.flat { force.with_z(0.0) } else { force })
}

/// Adds the forces of the fields that functions give, which only the interpreter can work out.
pub(crate) fn apply_functions(world: &mut World) -> Result<()> {
    let set = world.part::<FieldSet>();
    let scripted = set
        .functions
        .iter()
        .filter_map(|(id, &function)| Some((set.fields.get(id)?.clone(), function)));
    for (field, function) in scripted.filter(|(field, _)| field.active).collect::<Vec<_>>() {
        for id in world.scene.volumes.keys().copied().collect::<Vec<_>>() {
            let result = apply_function(world, id, &field, function);
            world.attempt(result)?;
        }
    }
    Ok(())
}

fn apply_function(world: &mut World, id: Id, field: &Field, function: Callable) -> Result<()> {
    let Some(volume) = world.scene.volumes.get(&id) else { return Ok(()) };
    let is_rigid = dynamics::is_rigid(volume);
    let mut vectors: Vec<DVec3> = match is_rigid {
        true => vec![volume.world_centre()],
        false if dynamics::is_loose(volume) => {
            volume.world_points().map(|point| point.as_dvec3()).collect()
        }
        false => return Ok(()),
    };
    for vector in &mut vectors {
        *vector = force_at(world, field, Some(function), *vector)?;
    }
    // The function may have removed or rebuilt the volume.
    let Some(volume) = world.scene.volumes.get_mut(&id) else { return Ok(()) };
    if is_rigid {
        dynamics::add_force(volume, vectors[0]);
    } else if volume.points().len() == vectors.len() {
        edit_vertices(
            volume,
            Property::Force,
            &Vertices::All(vectors.len()),
            ([0.0; 4], false),
            |rank, old| (vector(&old) + vectors[rank]).extend(old[3]).to_array(),
        );
    }
    Ok(())
}

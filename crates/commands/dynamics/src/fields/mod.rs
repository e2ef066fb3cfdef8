//! The fields of the world.

mod forms;
mod saved;

use glam::DVec3;
use pappus_dynamics::{self as dynamics, Field};
use pappus_scene::Property;
use pappus_world::prelude::*;

use crate::targets::{Vertices, edit_vertices, vector};

pub(crate) fn install(registry: &mut Registry) {
    registry.hook(Phase::Reset, |world| {
        world.fields = Default::default();
        Ok(())
    });
    registry.section::<saved::SavedFields>();
    forms::install(registry);
}

/// Adds the forces of the fields that functions give, which only the interpreter can work out.
pub(crate) fn apply_functions(world: &mut World) -> Result<()> {
    let set = &world.fields;
    let scripted = set
        .functions
        .iter()
        .filter_map(|(id, &function)| Some((set.all.get(id)?.clone(), function)));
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
        *vector = world.field_force(field, Some(function), *vector)?;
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

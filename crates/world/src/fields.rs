//! The world's fields of force, some of which a program's functions give.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::rc::Rc;

use glam::{DVec3, Vec3};
use pappus_dynamics::{Field, Fields, MAX_MAGNITUDE};

use crate::prelude::*;

/// Brings a field up to date with what it was made from. `generate field` calls it with the id.
pub type Refresh = Rc<dyn Fn(&mut World, Id) -> Result<()>>;

/// Every field, by id.
#[derive(Default)]
pub struct FieldSet {
    pub all: Fields,
    /// The fields whose force a function gives.
    pub functions: BTreeMap<Id, Callable>,
    pub refreshes: BTreeMap<Id, Refresh>,
}

impl FieldSet {
    /// Makes a field, in place of any other with this id.
    pub fn insert(&mut self, id: Id, field: Field, refresh: Option<Refresh>) -> Result<()> {
        self.remove(id);
        self.all.put(id, field)?;
        self.refreshes.extend(refresh.map(|refresh| (id, refresh)));
        Ok(())
    }

    /// Removes a field, with its function.
    pub fn remove(&mut self, id: Id) -> Option<Field> {
        self.functions.remove(&id);
        self.refreshes.remove(&id);
        self.all.remove(&id)
    }
}

impl World {
    /// The force of one field at each point, or the sum of all. Fields that are switched off give
    /// none.
    pub fn field_forces(&mut self, only: Option<Id>, points: &[Vec3]) -> Result<Vec<Vec3>> {
        let set = &self.fields;
        let chosen = set
            .all
            .iter()
            .filter(|&(&id, field)| field.active && only.is_none_or(|only| only == id));
        let chosen =
            chosen.map(|(id, field)| (field.resolved(&self.scene), set.functions.get(id).copied()));
        let mut forces = vec![Vec3::ZERO; points.len()];
        for (field, function) in chosen.collect::<Vec<_>>() {
            for (force, point) in forces.iter_mut().zip(points) {
                *force += self.field_force(&field, function, point.as_dvec3())?.as_vec3();
            }
        }
        Ok(forces)
    }

    /// The force of `field` at a point, by its function if it has one.
    pub fn field_force(
        &mut self,
        field: &Field,
        function: Option<Callable>,
        point: DVec3,
    ) -> Result<DVec3> {
        let Some(function) = function.filter(|_| field.covers(point)) else {
            return Ok(field.force_at(point));
        };
        let result = self.invoke(function, &[point.to_array().into()])?;
        if result.has_text() || result.len() > 3 {
            bail!(
                "the field function `{}` must return a force: x,y,z",
                self.callable_name(function)
            );
        }
        let most = DVec3::splat(MAX_MAGNITUDE);
        let force = (DVec3::from_array(from_fn(|axis| *result.cells().get(axis).unwrap_or(&0.0)))
            * field.gain)
            .max(-most)
            .min(most);
        Ok(if field.flat { force.with_z(0.0) } else { force })
    }
}

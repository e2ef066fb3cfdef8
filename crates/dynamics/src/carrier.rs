//! Parts that ride on the vertices of a carrier until they are blown off.

use glam::DVec3;
use pappus_scene::{Frame, Id, Level, MAX_OBJECTS, MAX_VERTICES, Pose, Property, Scene, Volume};
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::error::sound;
use crate::law::{are_quantities, are_vectors};
use crate::state::{add_force, set_speed, set_spin};

/// Volumes with consecutive ids that ride on consecutive vertices.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cargo {
    /// The id of the first part.
    pub first_part: Id,
    /// The vertex that it rides on.
    pub first_vertex: usize,
    /// Whether each part is still held.
    pub held: Vec<bool>,
    /// Whether held parts also turn and grow with the carrier.
    pub anchored: bool,
    /// A force on free parts, at every step.
    pub force: DVec3,
}

impl Cargo {
    fn parts(&self) -> impl Iterator<Item = (Id, usize, bool)> + '_ {
        let places = (self.first_part..).zip(self.first_vertex..);
        places.zip(&self.held).map(|((id, vertex), &held)| (id, vertex, held))
    }
}

/// A torque that turns free parts towards a direction.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Alignment {
    /// The torque per radian.
    pub stiffness: f64,
    /// Negative for damping.
    pub viscosity: f64,
    /// Where they should point.
    pub direction: DVec3,
    /// The vertices of a part that it points from and to.
    pub vertices: [usize; 2],
}

/// What a volume carries.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Carrier {
    /// The groups of parts.
    pub cargoes: Vec<Cargo>,
    /// How parts turn once free.
    pub alignment: Option<Alignment>,
}

impl Carrier {
    /// How many parts it has, held or free.
    pub fn count(&self) -> usize {
        self.cargoes.iter().map(|cargo| cargo.held.len()).sum()
    }

    /// Adds a cargo, in place of any that begins with the same volume. Returns the index of its
    /// first part among all of them.
    pub fn load(&mut self, cargo: Cargo) -> Result<usize> {
        let place = self.cargoes.iter().position(|old| old.first_part == cargo.first_part);
        let replaced = place.map_or(0, |place| self.cargoes[place].held.len());
        check_parts(self.count() - replaced + cargo.held.len())?;
        let place = place.unwrap_or(self.cargoes.len());
        self.cargoes.splice(place..(place + 1).min(self.cargoes.len()), [cargo]);
        Ok(self.cargoes[..place].iter().map(|cargo| cargo.held.len()).sum())
    }

    pub(crate) fn check(&self) -> Result<()> {
        check_parts(self.count())?;
        // Counting through the parts must not overflow.
        let is_cargo = |cargo: &Cargo| {
            cargo.first_part.checked_add(MAX_OBJECTS as Id + 1).is_some()
                && cargo.first_vertex <= MAX_VERTICES
                && are_vectors([&cargo.force])
        };
        let is_torque = |turn: Alignment| {
            are_vectors([&turn.direction]) && are_quantities([turn.stiffness, turn.viscosity])
        };
        sound(
            self.cargoes.iter().all(is_cargo) && self.alignment.is_none_or(is_torque),
            "carried parts",
        )
    }
}

fn check_parts(count: usize) -> Result<()> {
    Ok(pappus_objects::check_limit(count, MAX_OBJECTS, "parts on one carrier")?)
}

/// What a part knows of its carrier.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Part {
    /// Dynamics leave it alone during the coming step.
    pub held: bool,
    /// The torque on it during the coming step.
    #[serde(skip)]
    pub alignment: Option<Alignment>,
    /// How it sat when it was freed, so that it can grow back.
    pub seat: Option<Pose>,
}

fn carriers(scene: &Scene) -> Vec<(Id, Carrier)> {
    let found = scene.volumes.iter().filter(|(_, volume)| volume.validation.is_active());
    found.filter_map(|(&id, volume)| Some((id, volume.attached::<Carrier>()?.clone()))).collect()
}

/// Puts the origin of every held part on its vertex, for one carrier or for all.
pub fn place_cargo(scene: &mut Scene, only: Option<Id>) {
    let one = |id| Some((id, scene.volumes.get(&id)?.attached::<Carrier>()?.clone()));
    for (id, carrier) in only.map_or_else(|| carriers(scene), |id| Vec::from_iter(one(id))) {
        let matrix = scene.volumes[&id].world_matrix();
        let points = scene.volumes[&id].shared_points().clone();
        for cargo in &carrier.cargoes {
            for (part, vertex, _) in cargo.parts().filter(|&(part, _, held)| held && part != id) {
                let Some((part, point)) = scene.volumes.get_mut(&part).zip(points.get(vertex))
                else {
                    continue;
                };
                let (frame, seat) = match cargo.anchored {
                    true => (Frame::Parent(matrix), point.as_dvec3()),
                    false => (Frame::Free, matrix.transform_point3(point.as_dvec3())),
                };
                part.frame = frame;
                part.pose.translation = DVec3::ZERO;
                part.pose.translation = seat - part.local_matrix().translation;
            }
        }
    }
}

/// Tells each part what its carrier asks of it during the coming step.
pub(crate) fn brief_parts(scene: &mut Scene) {
    for part in scene.volumes.values_mut().filter_map(Volume::attached_mut::<Part>) {
        (part.held, part.alignment) = (false, None);
    }
    for (_, carrier) in carriers(scene) {
        for cargo in &carrier.cargoes {
            for (id, _, held) in cargo.parts() {
                let Some(volume) = scene.volumes.get_mut(&id) else { continue };
                let part = volume.attach::<Part>();
                (part.held, part.alignment) = (held, carrier.alignment);
                if !held && cargo.force != DVec3::ZERO {
                    add_force(volume, cargo.force);
                }
            }
        }
    }
}

/// Frees a part where it is, or seats it again as it was.
///
/// `index` counts through all of the carrier's cargoes. An index past them does nothing.
pub fn set_held(scene: &mut Scene, carrier: Id, index: usize, held: bool) {
    let Some(carrier) = scene.volumes.get_mut(&carrier).and_then(Volume::attached_mut::<Carrier>)
    else {
        return;
    };
    let mut index = index;
    for cargo in &mut carrier.cargoes {
        let Some(flag) = cargo.held.get_mut(index) else {
            index -= cargo.held.len();
            continue;
        };
        let id = cargo.first_part + index as Id;
        if std::mem::replace(flag, held) != held
            && let Some(part) = scene.volumes.get_mut(&id)
        {
            if held { seat(part) } else { release(part) }
        }
        return;
    }
}

fn seat(part: &mut Volume) {
    part.pose = part.attach::<Part>().seat.take().unwrap_or(part.pose);
    set_speed(part, DVec3::ZERO);
    set_spin(part, 0.0);
}

fn release(part: &mut Volume) {
    part.attach::<Part>().seat = Some(part.pose);
    part.attach::<Part>().held = false;
    if let Frame::Parent(parent) = std::mem::take(&mut part.frame) {
        part.pose = Pose::from_matrix(parent * part.pose.matrix());
    }
}

/// Frees each held part for which `frees` says so, then pushes every free part away from the
/// carrier's centre with `strength`, and along `wind`. A part with no mass is given 1.
///
/// With `first_part`, only the cargo that begins with that volume is blown.
pub fn blow(
    scene: &mut Scene,
    carrier: Id,
    first_part: Option<Id>,
    [strength, viscosity]: [f64; 2],
    wind: DVec3,
    mut frees: impl FnMut() -> bool,
) {
    let Some(volume) = scene.volumes.get(&carrier) else { return };
    let centre = volume.world_centre();
    let cargoes = volume.attached::<Carrier>().map(|c| c.cargoes.clone()).unwrap_or_default();
    let parts = cargoes.iter().flat_map(|cargo| cargo.parts().map(|part| (cargo.first_part, part)));
    for (index, (first, (id, _, held))) in parts.enumerate() {
        if first_part.is_some_and(|wanted| wanted != first) || held && !frees() {
            continue;
        }
        set_held(scene, carrier, index, false);
        if let Some(part) = scene.volumes.get_mut(&id) {
            if !part.has(Level::Volume, Property::Mass) {
                part.set(Property::Mass, &[1.0]);
            }
            let away = (part.world_centre() - centre).normalize_or(DVec3::NEG_Y);
            let before = DVec3::from_slice(part.get(Property::AddedForce));
            let force = before + away * strength + wind;
            part.set(Property::AddedForce, &force.extend(viscosity).to_array());
        }
    }
}

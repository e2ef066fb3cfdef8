//! The settings attached to a volume, gathered so that they can be saved.

#[cfg(test)]
mod tests;

use glam::DQuat;
use pappus_scene::{Id, Scene, Volume};

use crate::{Carrier, Limits, Link, Obstacles, Result, Target, Ties, link};

/// What a program has set on a volume, each part if it has set any of it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rigging {
    /// Its joint.
    pub link: Option<Link>,
    /// The bounds on its motion.
    pub limits: Option<Limits>,
    /// The planes and balls that it bounces on.
    pub obstacles: Option<Obstacles>,
    /// Its springs and attractions.
    pub ties: Option<Ties>,
    /// The parts that it carries.
    pub carrier: Option<Carrier>,
}

impl Rigging {
    /// What a program has set on a volume.
    pub fn of(volume: &Volume) -> Self {
        Self {
            link: volume.attached().cloned(),
            limits: volume.attached().cloned(),
            obstacles: volume.attached().cloned(),
            ties: volume.attached().cloned(),
            carrier: volume.attached().cloned(),
        }
    }

    /// Changes the ids of the volumes that it names.
    pub fn renumber(&mut self, new_id: impl Fn(Id) -> Id) {
        let mut ids: Vec<&mut Id> = self.link.iter_mut().map(|link| &mut link.leader).collect();
        ids.extend(self.obstacles.iter_mut().flat_map(|obstacles| &mut obstacles.reacting));
        let cargoes = self.carrier.iter_mut().flat_map(|carrier| &mut carrier.cargoes);
        ids.extend(cargoes.map(|cargo| &mut cargo.first_part));
        if let Some(Ties { to_volume, attraction, .. }) = &mut self.ties {
            ids.extend(attraction.as_mut().map(|attraction| &mut attraction.volume));
            if let Some(Target::Volume(id)) = to_volume.as_mut().map(|tether| &mut tether.target) {
                ids.push(id);
            }
        }
        ids.into_iter().for_each(|id| *id = new_id(*id));
    }

    /// Checks it and gives it to a volume, once the others are in the scene. A link to a missing
    /// leader is dropped.
    pub fn apply(mut self, scene: &mut Scene, id: Id) -> Result<()> {
        self.limits.iter().try_for_each(Limits::check)?;
        self.obstacles.iter().try_for_each(Obstacles::check)?;
        self.ties.iter().try_for_each(Ties::check)?;
        self.carrier.iter().try_for_each(Carrier::check)?;
        // These two were measured on the volume, whose matrix may have overflowed.
        if let Some(limits) = &mut self.limits {
            limits.distance.take_if(|(_, point)| !point.is_finite());
        }
        if let Some(ties) = &mut self.ties {
            ties.rest_rotation = ties.rest_rotation.filter(|rest| DQuat::is_normalized(*rest));
        }
        let volume = scene.volume_mut(id)?;
        give(volume, self.limits);
        give(volume, self.obstacles);
        give(volume, self.ties);
        give(volume, self.carrier);
        let joint = self.link.filter(|joint| scene.volumes.contains_key(&joint.leader));
        joint.map_or(Ok(()), |joint| link(scene, id, joint))
    }
}

/// Attaches a part to a volume, if there is one.
pub(crate) fn give<T: Clone + Default + Send + Sync + 'static>(
    volume: &mut Volume,
    part: Option<T>,
) {
    if let Some(part) = part {
        *volume.attach() = part;
    }
}

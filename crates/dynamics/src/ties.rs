//! Springs that tie a whole volume to a point, another volume or an orientation.

use std::collections::BTreeMap;

use glam::{DQuat, DVec3};
use pappus_scene::{Id, Scene, Volume};

use crate::Result;
use crate::error::sound;
use crate::law::{Load, are_quantities, are_vectors};
use crate::link::root_of;

/// The stiffness of an [`Attraction`] of gain 1.
const ATTRACTION: f64 = 0.5;

/// What a [`Tether`] is tied to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    /// A point of the world.
    Point(DVec3),
    /// The centre of a volume.
    Volume(Id),
}

/// A spring of no length on the centre of a volume.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tether {
    /// Its other end.
    pub target: Target,
    /// The force per unit of distance.
    pub stiffness: f64,
    /// Negative for damping.
    pub viscosity: f64,
}

/// Draws the root of another volume's figure until the two volumes meet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Attraction {
    /// The volume that is drawn.
    pub volume: Id,
    /// The vertex that draws it, or else the centre.
    pub own_vertex: Option<usize>,
    /// The vertex that is drawn, or else the centre.
    pub other_vertex: Option<usize>,
}

/// The springs of one volume.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ties {
    /// A spring to a point.
    pub to_point: Option<Tether>,
    /// A spring to a volume.
    pub to_volume: Option<Tether>,
    /// What it draws towards itself.
    pub attraction: Option<Attraction>,
    /// Multiplies the attraction, if present.
    pub attraction_gain: Option<f64>,
    /// The rotation at which its torsion spring rests. None means no rotation.
    pub rest_rotation: Option<DQuat>,
}

impl Ties {
    pub(crate) fn check(&self) -> Result<()> {
        let is_tether = |Tether { target, stiffness, viscosity }| {
            are_quantities([stiffness, viscosity])
                && !matches!(target, Target::Point(point) if !are_vectors([&point]))
        };
        let tethers = [self.to_point, self.to_volume];
        sound(
            tethers.into_iter().flatten().all(is_tether) && are_quantities(self.attraction_gain),
            "springs",
        )
    }
}

fn place(volume: &Volume, vertex: Option<usize>) -> DVec3 {
    let point = vertex.and_then(|vertex| volume.points().get(vertex));
    volume.world_matrix().transform_point3(point.map_or_else(|| volume.centre(), |p| p.as_dvec3()))
}

/// What the ties of the scene add to each volume's load.
pub(crate) fn pulls(scene: &Scene, linked: bool) -> BTreeMap<Id, Load> {
    let mut pulls = BTreeMap::<Id, Load>::new();
    for (&id, volume) in &scene.volumes {
        let Some(ties) = volume.attached::<Ties>() else { continue };
        for tether in [ties.to_point, ties.to_volume].into_iter().flatten() {
            let end = match tether.target {
                Target::Point(point) => Some(point),
                Target::Volume(other) => scene.volumes.get(&other).map(Volume::world_centre),
            };
            if let Some(end) = end {
                *pulls.entry(id).or_default() +=
                    Load::spring(end - volume.world_centre(), tether.stiffness, tether.viscosity);
            }
        }
        if let Some(attraction) = ties.attraction
            && let Some(other) = scene.volumes.get(&attraction.volume)
        {
            let offset =
                place(volume, attraction.own_vertex) - place(other, attraction.other_vertex);
            let root = if linked { root_of(scene, attraction.volume) } else { attraction.volume };
            let stiffness = ATTRACTION * ties.attraction_gain.unwrap_or(1.0);
            *pulls.entry(root).or_default() += Load::spring(offset, stiffness, 0.0);
        }
    }
    pulls
}

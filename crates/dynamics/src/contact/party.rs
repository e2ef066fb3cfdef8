//! A volume as one side of a collision.

use glam::DVec3;
use pappus_scene::{Id, Level, Property, Scene, Volume};

use super::broad::Corners;
use super::shapes::{self, Form, Placement, Proxy};
use super::{Encounter, Precision, solid};
use crate::Obstacles;
use crate::carrier::Part;
use crate::link::lineage;
use crate::state::{self, Motion};

/// What a contact needs to know of a volume, and what it has done to it so far.
#[derive(Clone, Copy, Debug)]
pub(super) struct Party {
    pub id: Id,
    pub precision: Precision,
    pub centre: DVec3,
    pub radius: f64,
    /// Its last move, and any push since.
    pub travel: DVec3,
    pub speed: DVec3,
    pub gained: DVec3,
    /// Zero if shocks do not move it.
    pub inverse_mass: f64,
    /// How readily it is pushed aside: a limb drags its whole figure along.
    pub lightness: f64,
    pub rebound: Option<f64>,
    /// Whether its vertices move on their own.
    pub is_loose: bool,
    /// Whether it has been tested before, and touched no volume.
    pub was_clear: bool,
    /// How far its vertices have just moved on their own, at most.
    stir: f64,
    /// The volume that takes its shocks: itself or a leader.
    pub mover: Id,
    pub root: Id,
    pub leader: Option<Id>,
    /// The sum of its pushes, and the spin and the share of damping that shocks have given it.
    pub shift: DVec3,
    pub spin: DVec3,
    pub spin_viscosity: f64,
    pub kick: DVec3,
}

fn fastest_vertex(volume: &Volume, place: &Placement) -> f64 {
    let speed = |index| DVec3::from_slice(&volume.row(Level::Vertex, Property::Speed, index));
    let speeds =
        (0..volume.points().len()).map(|index| place.matrix.transform_vector3(speed(index)));
    speeds.map(DVec3::length_squared).fold(0.0, f64::max).sqrt()
}

impl Party {
    pub fn new(
        scene: &Scene,
        id: Id,
        volume: &Volume,
        precision: Precision,
        how: &Encounter,
    ) -> Self {
        let place = Placement::of(volume);
        let swell = if precision == Precision::Ball { how.response.swell } else { 1.0 };
        let mass_of = |volume: &Volume| {
            let held = volume.attached::<Part>().is_some_and(|part| part.held);
            state::rigid_mass(volume).filter(|_| how.switches.dynamics && !held)
        };
        let (mut mover, mut root, mut leader) =
            (mass_of(volume).map(|mass| (id, volume, mass)), (id, volume), None);
        let mut burden = mover.map_or(0.0, |(_, _, mass)| mass);
        if how.switches.links && volume.attached::<crate::Link>().is_some() {
            for above in lineage(scene, id).skip(1) {
                root = (above, &scene.volumes[&above]);
                leader = leader.or(Some(above));
                mover = mover.or(mass_of(root.1).map(|mass| (above, root.1, mass)));
                burden += mass_of(root.1).unwrap_or(0.0);
            }
        }
        let moving = mover.map_or(volume, |(_, volume, _)| volume);
        let motion = moving.attached::<Motion>().filter(|_| mover.is_some());
        // A body that the program has put elsewhere since the step did not travel there.
        let path = motion
            .and_then(|motion| motion.path)
            .filter(|[_, end]| root.0 != id || end.distance_squared(place.centre) < 1e-12);
        let surface = root.1.attached::<Obstacles>().and_then(|all| all.surfaces.first());
        let is_loose = how.switches.dynamics && state::is_loose(volume);
        Self {
            stir: if is_loose { fastest_vertex(volume, &place) } else { 0.0 },
            id,
            precision,
            centre: place.centre,
            radius: place.radius * swell,
            travel: path.map_or(DVec3::ZERO, |[start, end]| end - start),
            speed: DVec3::from_slice(moving.get(Property::Speed)),
            gained: motion.map_or(DVec3::ZERO, |motion| motion.gained),
            inverse_mass: mover.map_or(0.0, |(_, _, mass)| mass.recip()),
            lightness: if root.0 == id && mover.is_some() || mass_of(root.1).is_some() {
                burden.recip()
            } else {
                0.0
            },
            rebound: surface.map(|surface| surface.rebound),
            is_loose,
            was_clear: super::report::is_clear(volume),
            mover: mover.map_or(id, |(id, _, _)| id),
            root: root.0,
            leader,
            shift: DVec3::ZERO,
            spin: DVec3::ZERO,
            spin_viscosity: 0.0,
            kick: DVec3::ZERO,
        }
    }

    /// The box that it has swept, with room for the margin and for being jostled.
    pub fn swept(&self, margin: f64) -> Corners {
        // The corners of a turned box reach further than the points within it.
        let room = if self.precision == Precision::Box { 1.75 } else { 1.1 };
        let (start, reach) = (
            self.centre - self.travel,
            self.radius * room + self.stir + margin.max(0.0) / 2.0 + 0.05,
        );
        [self.centre.min(start) - reach, self.centre.max(start) + reach]
    }

    /// Its shape. With `hollow`, facets enclose nothing.
    pub fn shape(&self, scene: &mut Scene, hollow: bool) -> Option<(Proxy, Placement)> {
        let volume = scene.volumes.get_mut(&self.id)?;
        let place = Placement::of(volume);
        let form = match self.precision {
            Precision::Ball => {
                return Some((Proxy::ball(self.radius.min(1e8) as f32), place));
            }
            Precision::Box => Form::Box,
            Precision::Segments => Form::Wire,
            Precision::Facets if hollow || self.is_loose => Form::Surface,
            Precision::Facets => Form::Solid,
        };
        Some((shapes::cached(volume, &place, form), place))
    }

    /// Whether it is a room that holds `other`, which then bounces within it.
    pub fn holds(&self, scene: &mut Scene, other: &Self) -> bool {
        let start = (other.centre - other.travel) - (self.centre - self.travel);
        self.precision == Precision::Facets
            && self.radius > 1.5 * other.radius
            && start.length() < self.radius
            && self.shape(scene, false).is_some_and(|(Proxy { shape, .. }, place)| {
                solid::is_solid(&shape)
                    && shape.contains_point(&place.pose(DVec3::ZERO), start.as_vec3())
            })
    }

    pub fn displace(&mut self, by: DVec3) {
        self.centre += by;
        self.travel += by;
        self.shift += by;
    }

    pub fn push(&mut self, impulse: DVec3) {
        self.speed += impulse * self.inverse_mass;
        self.kick += impulse * self.inverse_mass;
    }

    /// Gives the scene what the contacts have done.
    pub fn settle(&self, scene: &mut Scene) {
        if self.inverse_mass == 0.0 {
            return;
        }
        if self.root != self.mover
            && let Some(root) = scene.volumes.get_mut(&self.root)
        {
            root.pose.translation += self.shift;
        }
        let Some(volume) = scene.volumes.get_mut(&self.mover) else { return };
        if self.root == self.mover {
            volume.pose.translation += self.shift;
        }
        if self.kick != DVec3::ZERO {
            let speed = DVec3::from_slice(volume.get(Property::Speed)) + self.kick;
            volume.set(Property::Speed, &crate::law::bounded(speed).to_array());
        }
        let axis = volume.pose.axis.normalize_or(DVec3::Y);
        if self.spin != DVec3::ZERO || self.spin_viscosity != 0.0 {
            let kept = (1.0 + self.spin_viscosity * self.inverse_mass).clamp(0.0, 1.0);
            let spin = state::spin(volume, axis) * kept + self.spin;
            state::store_spin(volume, axis, crate::law::bounded(spin));
        }
        if let Some([_, end]) =
            volume.attached_mut::<Motion>().and_then(|motion| motion.path.as_mut())
        {
            *end += self.shift;
        }
    }
}

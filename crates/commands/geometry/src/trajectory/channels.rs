//! What a trajectory can drive, for each kind of object.

use glam::Vec3;
use pappus_scene::{Fog, Level, Light, Property, Scene, Validation, View, Volume};
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use crate::objects::{Field, Fields};
use crate::select;
use crate::transform::{Motion, unit_quaternion};
use crate::volume::set_transparency;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Kind {
    Volume,
    Light,
    View,
    Fog,
}

#[derive(Clone, Copy, PartialEq)]
enum Effect {
    Motion(Motion),
    Property(Property),
    Quaternion,
    Axis,
    Transparency,
    Validation,
    /// The field of the same position in its object's table.
    Field,
}

/// Numbers of an object that a trajectory can drive.
#[derive(Clone, Copy)]
pub(super) struct Channel {
    pub word: &'static str,
    pub width: usize,
    effect: Effect,
}

impl Channel {
    pub fn is_motion(self) -> bool {
        matches!(self.effect, Effect::Motion(_))
    }

    pub fn has_vertices(self) -> bool {
        matches!(self.effect, Effect::Motion(Motion::Shift) | Effect::Property(_))
    }
}

const VOLUME: [(&str, Effect); 19] = [
    ("tran", Effect::Motion(Motion::Shift)),
    ("rota", Effect::Motion(Motion::Turn)),
    ("rotx", Effect::Motion(Motion::TurnAbout(0))),
    ("roty", Effect::Motion(Motion::TurnAbout(1))),
    ("rotz", Effect::Motion(Motion::TurnAbout(2))),
    ("dila", Effect::Motion(Motion::Stretch)),
    ("dilx", Effect::Motion(Motion::StretchAlong(0))),
    ("dily", Effect::Motion(Motion::StretchAlong(1))),
    ("dilz", Effect::Motion(Motion::StretchAlong(2))),
    ("hom", Effect::Motion(Motion::Scale)),
    ("quat", Effect::Quaternion),
    ("axis", Effect::Axis),
    ("col", Effect::Property(Property::Colour)),
    ("illum", Effect::Property(Property::Illumination)),
    ("transp", Effect::Transparency),
    ("validate", Effect::Validation),
    ("mass", Effect::Property(Property::Mass)),
    ("force", Effect::Property(Property::Force)),
    ("spring", Effect::Property(Property::Spring)),
];

impl Kind {
    pub const ALL: [Self; 4] = [Self::Volume, Self::Light, Self::View, Self::Fog];

    pub fn word(self) -> &'static str {
        ["vol", "light", "view", "fog"][self as usize]
    }

    pub fn noun(self) -> &'static str {
        if self == Self::Volume { "volume" } else { self.word() }
    }

    pub fn channels(self) -> Vec<Channel> {
        fn of<T>(fields: &[Field<T>]) -> Vec<Channel> {
            fields
                .iter()
                .map(|field| Channel {
                    word: field.word,
                    width: field.width(),
                    effect: Effect::Field,
                })
                .collect()
        }
        let of_volume = |(word, effect)| {
            let width = match effect {
                Effect::Motion(motion) => motion.width(),
                Effect::Property(property) => property.width(),
                Effect::Quaternion => 4,
                Effect::Axis => 3,
                Effect::Transparency | Effect::Validation | Effect::Field => 1,
            };
            Channel { word, width, effect }
        };
        match self {
            Self::Volume => VOLUME.map(of_volume).to_vec(),
            Self::Light => of(Light::FIELDS),
            Self::View => of(View::FIELDS),
            Self::Fog => of(Fog::FIELDS),
        }
    }

    pub fn ids(self, scene: &Scene, id: Arg) -> Result<Ids> {
        match self {
            Self::Volume => select::ids(&scene.volumes, id),
            Self::Light => select::ids(&scene.lights, id),
            Self::View => select::ids(&scene.views, id),
            Self::Fog => select::ids(&scene.fogs, id),
        }
    }

    /// What tells an object from others that have had its id, if it exists.
    pub fn serial(self, scene: &Scene, id: Id) -> Option<u64> {
        match self {
            Self::Volume => scene.volumes.get(&id).map(|volume| volume.serial.get()),
            Self::Light => scene.lights.get(&id).map(|light| light.serial.get()),
            Self::View => scene.views.get(&id).map(|view| view.serial.get()),
            Self::Fog => scene.fogs.get(&id).map(|_| 0),
        }
    }

    /// A volume that is off with its followers waits, except for the trajectory that may switch it
    /// on.
    pub fn is_running(self, scene: &Scene, id: Id, channel: usize) -> bool {
        self != Self::Volume
            || VOLUME[channel].1 == Effect::Validation
            || scene
                .volumes
                .get(&id)
                .is_some_and(|volume| !matches!(volume.validation, Validation::OffWithFollowers))
    }

    pub fn apply(
        self,
        scene: &mut Scene,
        id: Id,
        channel: usize,
        row: &[f64],
        vertices: Option<&[(usize, Vec3)]>,
    ) -> Result<()> {
        fn set<T: Fields>(scene: &mut Scene, id: Id, field: usize, row: &[f64]) -> Result<()> {
            T::all(scene).get_mut(&id).map_or(Ok(()), |object| T::FIELDS[field].assign(object, row))
        }
        match self {
            Self::Volume => {
                drive(scene.volume_mut(id)?, VOLUME[channel].1, row, vertices);
                Ok(())
            }
            Self::Light => set::<Light>(scene, id, channel, row),
            Self::View => set::<View>(scene, id, channel, row),
            Self::Fog => set::<Fog>(scene, id, channel, row),
        }
    }
}

fn drive(volume: &mut Volume, effect: Effect, row: &[f64], vertices: Option<&[(usize, Vec3)]>) {
    let count = volume.points().len();
    let vertices = vertices.map(|all| all.iter().filter(move |(vertex, _)| *vertex < count));
    match (effect, vertices) {
        (Effect::Property(property), Some(vertices)) => {
            vertices.for_each(|&(vertex, _)| volume.set_row(Level::Vertex, property, vertex, row));
        }
        (_, Some(vertices)) => {
            let (points, shift) = (volume.points_mut(), select::padded(row).as_vec3());
            vertices.for_each(|&(vertex, start)| points[vertex] = start + shift);
        }
        (Effect::Motion(motion), None) => motion.set(&mut volume.pose, row),
        (Effect::Property(property), None) => volume.set(property, row),
        (Effect::Quaternion, None) => {
            volume.pose.set_rotation(unit_quaternion(row).unwrap_or_default())
        }
        (Effect::Axis, None) => volume.pose.axis = select::padded(row),
        (Effect::Transparency, None) => set_transparency(volume, row[0]),
        (Effect::Validation, None) => {
            volume.validation = Validation::from_code(row[0].round() as i64).unwrap_or_default();
        }
        (Effect::Field, None) => unreachable!("volumes have no table of fields"),
    }
}

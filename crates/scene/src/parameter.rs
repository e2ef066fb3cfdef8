//! The parts of a volume's pose and colour, each as a list of numbers.

use glam::DVec3;

use crate::{Property, Volume};

/// Something about a volume that a network can read or bound.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Parameter {
    /// The axis that it turns about, as a unit vector.
    Axis,
    /// Its angle about that axis.
    Angle,
    /// Its angle about x.
    AngleX,
    /// Its angle about y.
    AngleY,
    /// Its angle about z.
    AngleZ,
    /// Its translation.
    Translation,
    /// Its scale.
    Scale,
    /// Its colour.
    Colour,
}

impl Parameter {
    /// How many numbers it has.
    pub fn width(self) -> usize {
        if matches!(self, Self::Angle | Self::AngleX | Self::AngleY | Self::AngleZ) { 1 } else { 3 }
    }

    /// Its numbers.
    pub fn get(self, volume: &Volume) -> Vec<f64> {
        let pose = &volume.pose;
        match self {
            Self::Axis => pose.axis.normalize_or_zero().to_array().into(),
            Self::Angle => vec![pose.angle],
            Self::AngleX => vec![pose.angles.x],
            Self::AngleY => vec![pose.angles.y],
            Self::AngleZ => vec![pose.angles.z],
            Self::Translation => pose.translation.to_array().into(),
            Self::Scale => pose.scale.to_array().into(),
            Self::Colour => volume.get(Property::Colour).into(),
        }
    }

    /// Sets it to [`Parameter::width`] numbers.
    pub fn set(self, volume: &mut Volume, values: &[f64]) {
        let pose = &mut volume.pose;
        match self {
            Self::Axis => pose.axis = DVec3::from_slice(values),
            Self::Angle => pose.angle = values[0],
            Self::AngleX => pose.angles.x = values[0],
            Self::AngleY => pose.angles.y = values[0],
            Self::AngleZ => pose.angles.z = values[0],
            Self::Translation => pose.translation = DVec3::from_slice(values),
            Self::Scale => pose.scale = DVec3::from_slice(values),
            Self::Colour => volume.set(Property::Colour, values),
        }
    }
}

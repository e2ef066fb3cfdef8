//! Lights and fog.

use glam::DVec3;

/// What decides the way a light or a view faces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Aiming {
    /// Nothing: a light shines all round.
    #[default]
    None,
    /// It faces the point `aim`.
    Point,
    /// It faces along `axis`.
    Direction,
    /// A light rides on the camera.
    Camera,
}

/// A point or spot light.
#[derive(Clone, Debug, PartialEq)]
pub struct Light {
    /// Where it is.
    pub eye: DVec3,
    /// The point that a spot faces.
    pub aim: DVec3,
    /// The direction that a spot faces.
    pub axis: DVec3,
    /// Whether it is a spot, and of which sort.
    pub aiming: Aiming,
    /// The light that it casts.
    pub colour: DVec3,
    /// Light that reaches every surface.
    pub ambient: DVec3,
    /// At distance d, the light is divided by `1 + falloff * d`.
    pub falloff: f64,
    /// The full angle of a spot's cone.
    pub opening: f64,
    /// A spot is scaled by the cosine of the angle from its axis, to this power.
    pub exponent: f64,
    /// The share of the cone over which its edge fades.
    pub softness: f64,
    /// The radius of a ball of sources that stand in for the light.
    pub spread: f64,
    /// The number of those sources. Below 2, the light is a single point.
    pub sources: u32,
    /// Whether it shines.
    pub active: bool,
    /// Tells it from another that later takes its id.
    pub serial: crate::Serial,
}

impl Default for Light {
    /// A white point above the viewer's left shoulder.
    fn default() -> Self {
        Self {
            eye: DVec3::new(-750.0, -500.0, -1000.0),
            aim: DVec3::ZERO,
            axis: DVec3::Y,
            aiming: Aiming::None,
            colour: DVec3::ONE,
            ambient: DVec3::ZERO,
            falloff: 0.0,
            opening: 1.0,
            exponent: 0.0,
            softness: 0.0,
            spread: 0.0,
            sources: 0,
            active: true,
            serial: crate::Serial::default(),
        }
    }
}

/// Fog that thickens evenly with the distance in front of the eye.
#[derive(Clone, Debug, PartialEq)]
pub struct Fog {
    /// What things fade to.
    pub colour: DVec3,
    /// The distance at which it begins.
    pub near: f64,
    /// The distance at which it reaches its full density.
    pub far: f64,
    /// Its share of the colour from `far` on.
    pub density: f64,
    /// Whether it is used.
    pub active: bool,
}

impl Default for Fog {
    fn default() -> Self {
        Self { colour: DVec3::ONE, near: 0.0, far: 2000.0, density: 1.0, active: true }
    }
}

//! The table of properties that volumes, vertices and facets carry, and how their values are held.

use std::sync::Arc;

use glam::Vec3;
use pappus_render::Shared;

/// What a property is attached to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// The whole volume.
    Volume,
    /// Each vertex.
    Vertex,
    /// Each facet.
    Facet,
}

impl Level {
    /// The name of one element, for messages.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Volume => "volume",
            Self::Vertex => "vertex",
            Self::Facet => "facet",
        }
    }
}

macro_rules! properties {
    ($($(#[$doc:meta])* $name:ident = $default:expr, $role:ident;)*) => {
        /// A row of numbers that a volume, a vertex or a facet may carry.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Property {
            $($(#[$doc])* $name,)*
        }

        impl Property {
            /// The value where none was given.
            pub(crate) const fn default_value(self) -> &'static [f64] {
                match self {
                    $(Self::$name => &$default,)*
                }
            }

            pub(crate) const fn role(self) -> Role {
                match self {
                    $(Self::$name => Role::$role,)*
                }
            }
        }
    };
}

/// What depends on a property, and so what a change to it outdates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// The refined mesh and the drawing, at any level.
    Shape,
    /// The drawing, and the refined mesh when it is given per vertex or facet.
    Look,
    /// Nothing that is cached.
    Plain,
}

properties! {
    /// Red, green and blue.
    Colour = [1.0, 1.0, 1.0], Look;
    /// Mode, reflection, specular, brightness and transparency.
    Illumination = [1.0, 1.0, 0.0, 0.0, 0.0], Look;
    /// Multiplies the curvature of [`Property::Extension`].
    Coefficient = [1.0], Shape;
    /// A normal that replaces the computed one.
    Normal = [0.0, 0.0, 0.0], Look;
    /// The radius of a particle's disc, in world units.
    Radius = [0.0], Plain;
    /// Three vectors: a volume's local frame.
    Axes = [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0], Plain;
    /// Where the y axis of the volume drawn at a particle points.
    Direction = [0.0, 1.0, 0.0], Plain;
    /// Texture coordinates, from the lower left of the picture.
    Coordinates = [0.0, 0.0], Look;
    /// A facet is hidden when this is not positive.
    Shown = [1.0], Look;
    /// Whether see-through facets are sorted by depth.
    Sorted = [1.0], Plain;
    /// Smoothing: points added per side, curvature, even spacing.
    Extension = [0.0, 1.0, 0.0], Shape;
    /// Fractal: levels, then amplitudes along the normal, x, y and z.
    Fractal = [0.0, 0.0, 0.0, 0.0, 0.0], Shape;
    /// The id of the volume drawn on a facet or vertex, or 0.
    Motif = [0.0], Look;
    /// How a motif meets its facet: 0 as it is, 1 scaled, 2 warped.
    MotifFit = [0.0], Look;
    /// Multiplies the size of a motif.
    MotifScale = [1.0], Look;
    /// The id of the volume drawn along each edge, its thickness and the share of the edge covered.
    Lattice = [0.0, 5.0, 1.0], Look;
    /// As [`Property::Lattice`], along the apparent contour only.
    Outline = [0.0, 5.0, 1.0], Plain;
    /// A vertex stays put under `pull` when this is not 0.
    Pinned = [0.0], Plain;
    /// The id of the volume drawn at each particle, or 0.
    Instance = [0.0], Plain;
    /// Two depths, and the radius in pixels of a particle's disc at each.
    Disc = [0.0, 0.0, 0.0, 0.0], Plain;
    /// Mass.
    Mass = [1.0], Plain;
    /// A force and a viscosity.
    Force = [0.0, 0.0, 0.0, 0.0], Plain;
    /// A force and a viscosity added to [`Property::Force`].
    AddedForce = [0.0, 0.0, 0.0, 0.0], Plain;
    /// The move per frame.
    Speed = [0.0, 0.0, 0.0], Plain;
    /// The last change of speed.
    Acceleration = [0.0, 0.0, 0.0], Plain;
    /// Stiffness and viscosity.
    Spring = [0.02, -0.0001], Plain;
    /// Where a vertex's spring is at rest.
    Rest = [0.0, 0.0, 0.0], Plain;
    /// Birth, death and age, in frames.
    Time = [0.0, f64::INFINITY, 0.0], Plain;
    /// A torque and its viscosity.
    Torque = [0.0, 0.0], Plain;
    /// A torque and a viscosity added to [`Property::Torque`].
    AddedTorque = [0.0, 0.0], Plain;
    /// The turn per frame.
    Spin = [0.0], Plain;
    /// Stiffness and viscosity against turning.
    TorsionSpring = [0.02, -0.0001], Plain;
    /// Stiffness and viscosity against turning away from the leader.
    JointSpring = [0.02, -0.0001], Plain;
    /// The id of the volume that this one was generated from, or 0.
    Source = [0.0], Plain;
    /// A volume and a light: each particle is lit by it as its twin vertex in that volume is.
    LitLike = [0.0, 1.0], Plain;
    /// A plane that takes the volume's shadow: a point, a normal and the shadow's height above it.
    ShadowPlane = [0.0, 0.0, 0.0, 0.0, -1.0, 0.0, 0.1], Plain;
    /// The id of a volume that takes the volume's shadow, or 0.
    ShadowReceiver = [0.0], Plain;
    /// The height of the shadow above that volume.
    ShadowLift = [0.1], Plain;
    /// The colour of the shadow.
    ShadowColour = [0.0, 0.0, 0.0], Plain;
    /// The illumination of the shadow.
    ShadowIllumination = [1.0, 1.0, 0.0, 0.0, 0.0], Plain;
    /// The id of the light that casts the shadow.
    ShadowLight = [1.0], Plain;
    /// The ids of further lights that cast one, up to the first 0.
    MoreShadowLights = [0.0; 7], Plain;
    /// The id that the shadow takes when it is made a volume.
    ShadowNumber = [0.0], Plain;
    /// For [`Property::Lattice`]: points added per side, curvature, and the taper per side.
    LatticeCurve = [0.0, 1.0, 1.0], Look;
    /// The same for a facet, with even spacing before the taper.
    FacetLatticeCurve = [0.0, 1.0, 0.0, 1.0], Look;
    /// As [`Property::Outline`], but drawn with the lattices.
    ContourLattice = [0.0, 5.0, 1.0], Plain;
    /// Below 1, a facet is drawn as this many dots to a square unit.
    Density = [1.0], Shape;
    /// Dots along the edges: density, their reach as a share of the edge, whether they stay put,
    /// and then smoothing as [`Property::Extension`].
    EdgeDots = [0.0, 0.0, 1.0, 0.0, 1.0, 0.0], Plain;
    /// Dots along the apparent contour: density, and the thickness of their band.
    ContourDots = [0.0, 5.0], Plain;
}

impl Property {
    /// How many numbers one element holds.
    pub const fn width(self) -> usize {
        self.default_value().len()
    }

    /// The default value, overwritten by as many of `values` as fit.
    pub fn padded(self, values: &[f64]) -> Box<[f64]> {
        let defaults = self.default_value().iter().skip(values.len());
        values.iter().take(self.width()).chain(defaults).copied().collect()
    }
}

/// The values of one property at one level.
#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    /// One row for every element, which costs no memory per element.
    Uniform(Box<[f64]>),
    /// A row for each element.
    Each(Column),
}

/// Rows of numbers, end to end, in a form that a draw list takes without a copy.
#[derive(Clone, Debug, PartialEq)]
pub enum Column {
    /// Rows of three.
    Vectors(Shared<Vec3>),
    /// Rows of any other width.
    Floats(Shared<f32>),
}

impl Column {
    /// Takes rows of `width` numbers.
    pub fn new(numbers: Vec<f32>, width: usize) -> Self {
        if width != 3 {
            return Self::Floats(Arc::new(numbers));
        }
        let vectors = bytemuck::try_cast_vec(numbers).unwrap_or_else(|(_, numbers)| {
            numbers.as_chunks::<3>().0.iter().map(|&row| Vec3::from(row)).collect()
        });
        Self::Vectors(Arc::new(vectors))
    }

    /// `count` copies of a row.
    pub fn repeated(row: &[f64], count: usize) -> Self {
        let single: Vec<f32> = row.iter().map(|&number| number as f32).collect();
        Self::new(single.repeat(count), row.len())
    }

    /// All the numbers.
    pub fn numbers(&self) -> &[f32] {
        match self {
            Self::Vectors(vectors) => bytemuck::cast_slice(vectors),
            Self::Floats(floats) => floats,
        }
    }

    /// All the numbers, to change.
    pub fn numbers_mut(&mut self) -> &mut [f32] {
        match self {
            Self::Vectors(vectors) => {
                bytemuck::cast_slice_mut(Arc::make_mut(vectors).as_mut_slice())
            }
            Self::Floats(floats) => Arc::make_mut(floats).as_mut_slice(),
        }
    }

    /// Cuts to `count` rows, or grows with copies of `row`.
    pub(crate) fn resize(&mut self, count: usize, row: &[f64]) {
        let old = self.numbers().len();
        match self {
            Self::Vectors(vectors) => Arc::make_mut(vectors).resize(count, Vec3::ZERO),
            Self::Floats(floats) => Arc::make_mut(floats).resize(count * row.len(), 0.0),
        }
        for (number, &value) in self.numbers_mut().iter_mut().skip(old).zip(row.iter().cycle()) {
            *number = value as f32;
        }
    }
}

//! Making particles from the vertices of a volume.

use pappus_objects::Generator;
use pappus_scene::{Detail, Id, Level, Pose, Property, Scene, Volume};

use crate::{Error, Result};

/// The least and the greatest stiffness and viscosity.
type SpringRange = [[f64; 2]; 2];

/// The springs of generated particles differ a little, so that they do not move as one.
const SPRINGS: SpringRange = [[0.01, -0.0015], [0.015, -0.0015]];

/// The options of `generate particle vol vol`.
#[derive(Clone, Debug, Default)]
pub struct ParticleOptions {
    /// Two depths, and the radius in pixels at each.
    pub disc: Option<[f64; 4]>,
    /// Whether the points of the smoothed surface are taken.
    pub smoothed: bool,
    /// Mode, reflection, specular, brightness and transparency.
    pub illumination: Option<[f64; 5]>,
    /// The light by which each particle is lit as its twin is.
    pub light: Option<Id>,
    /// The mass of each, if not 1.
    pub mass: Option<f64>,
    /// The least and greatest stiffness and viscosity, drawn for each.
    pub spring_range: Option<SpringRange>,
    /// One stiffness and viscosity for all, used where none is drawn.
    pub spring: Option<[f64; 2]>,
}

/// Makes `target` a particle for each vertex of `source`, coloured like it and tied to it by a
/// spring.
pub fn generate_particles(
    scene: &mut Scene,
    source: Id,
    target: Id,
    options: &ParticleOptions,
    chance: &mut Generator,
) -> Result<()> {
    if source == target {
        return Err(Error::OwnSource(source));
    }
    let model = scene.volume(source)?;
    let smoothed = options.smoothed && model.has(Level::Volume, Property::Extension);
    let mesh = if smoothed { model.mesh(Detail::ALL)? } else { model };
    let mut volume = Volume::particles(mesh.points().to_vec())?;
    volume.pose = if model.world_matrix() == model.pose.matrix() {
        model.pose
    } else {
        Pose::from_matrix(model.world_matrix())
    };
    volume.set(Property::Colour, model.get(Property::Colour));
    if let Some(colours) = mesh.values(Level::Vertex, Property::Colour) {
        volume.put(Level::Vertex, Property::Colour, colours.clone());
    }
    volume.set(Property::Mass, &[options.mass.unwrap_or(1.0)]);
    volume.set(Property::Source, &[source as f64]);
    volume.set_uniform(Level::Vertex, Property::Force, &[]);
    if let Some(disc) = options.disc {
        volume.set(Property::Disc, &disc);
    }
    if let Some(illumination) = options.illumination {
        volume.set(Property::Illumination, &illumination);
    }
    if let Some(light) = options.light {
        volume.set(Property::LitLike, &[source as f64, light as f64]);
    }
    if let Some(spring) = options.spring {
        volume.set(Property::Spring, &spring);
    }
    if options.spring.is_none() || options.spring_range.is_some() {
        let [least, most] = options.spring_range.unwrap_or(SPRINGS);
        volume.set_uniform(Level::Vertex, Property::Spring, &[0.0; 2]);
        for row in volume.column_mut(Level::Vertex, Property::Spring).as_chunks_mut().0 {
            *row = [0, 1].map(|cell| chance.between(least[cell], most[cell]) as f32);
        }
    }
    Ok(scene.insert(target, volume)?)
}

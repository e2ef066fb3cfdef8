//! What an image holds whose colours or pixels move.

use glam::Vec4;
use pappus_picture::{
    Attraction, ColourLimits, Drift, Image, Motion, Oscillator, to_colour, to_pixel,
};
use serde::{Deserialize, Serialize};

use super::{Images, ensure};
use crate::Generator;
use crate::prelude::*;

/// The memory that a moving colour takes, and a moving pixel.
pub const BYTES_PER_COLOUR: u64 = 52;
const BYTES_PER_PARTICLE: u64 = 28;

/// The channels that a dynamic image moves.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Channels {
    #[default]
    None,
    Colour,
    Alpha,
    All,
}

impl Channels {
    pub const BY_CODE: [Self; 4] = [Self::None, Self::Colour, Self::Alpha, Self::All];

    pub fn mask(self) -> Vec4 {
        [Vec4::ZERO, Vec4::ONE - Vec4::W, Vec4::W, Vec4::ONE][self as usize]
    }
}

/// How an image moves.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Dynamics {
    pub mass: Option<f32>,
    pub spring: Option<[f32; 2]>,
    pub channels: Channels,
    pub limits: ColourLimits,
    pub motion: Option<Motion>,
    pub readings: Readings,
    pub particles: Option<Particles>,
    /// The only field that moves its pixels.
    pub field: Option<Id>,
    /// The image whose changes it shows.
    pub watch: Option<Watch>,
}

impl Dynamics {
    pub fn bytes(&self) -> u64 {
        let colours = self.motion.as_ref().map_or(0, |motion| motion.speeds().len());
        let particles =
            self.particles.as_ref().map_or(0, |particles| particles.drift.positions.len());
        colours as u64 * BYTES_PER_COLOUR + particles as u64 * BYTES_PER_PARTICLE
    }

    /// A copy for a file, of the dynamics of image `id`.
    pub fn to_save(&self, images: &Images, id: Id) -> Result<Box<Self>> {
        let (mut copy, picture) = (Box::new(self.clone()), images.picture(id)?);
        copy.particles.iter_mut().for_each(|particles| particles.notice(&picture));
        Ok(copy)
    }

    /// Checks what was read from a file, and takes it up where the image shows `picture`.
    pub fn resume(&mut self, picture: &Image) -> Result<()> {
        ensure(self.mass.is_none_or(|mass| mass > 0.0), "the mass of an image")?;
        self.motion.iter().try_for_each(Motion::check)?;
        self.particles.iter_mut().try_for_each(|particles| particles.resume(picture))
    }

    /// Puts moved pixels back in their places, at rest.
    pub fn return_pixels(&mut self) {
        self.particles.iter_mut().for_each(|particles| particles.drift.return_home());
    }

    pub fn body(&self) -> Oscillator {
        let [stiffness, viscosity] = self.spring.unwrap_or_default();
        Oscillator { mass: self.mass.unwrap_or(1.0), stiffness, viscosity }
    }
}

/// What measuring an image's speed must remember.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Readings {
    pub acceleration_gain: Option<f32>,
    /// Whether the speed was measured since the acceleration was last asked for.
    pub is_fresh: bool,
    pub dark_pictures: usize,
}

/// The pixels of an image, set free.
#[derive(Clone, Serialize, Deserialize)]
pub struct Particles {
    pub drift: Drift,
    /// The revision of the picture that was last drawn from them.
    #[serde(skip)]
    drawn: u64,
    /// With n, the bright centres of n by n parts of the picture attract its pixels.
    pub centres: usize,
    /// Whether `generate image time` moves them, rather than the frame loop.
    pub is_driven: bool,
}

impl Particles {
    fn new(images: &mut Images, picture: &Image) -> Result<Self> {
        images.reserve(picture.pixels().len() as u64 * BYTES_PER_PARTICLE)?;
        Ok(Self {
            drift: Drift::new(picture)?,
            drawn: picture.revision(),
            centres: 0,
            is_driven: false,
        })
    }

    /// Takes them out of an image. A picture that has been changed gives them their new colours.
    pub fn take(images: &mut Images, id: Id) -> Result<Self> {
        let picture = images.picture(id)?;
        let own = images.object_mut(id)?.dynamics().particles.take();
        let Some(mut own) = own.filter(|own| own.drift.picture().size() == picture.size()) else {
            return Self::new(images, &picture);
        };
        own.notice(&picture);
        Ok(own)
    }

    /// Takes the colours of the image's picture, unless that is the one drawn from them.
    pub fn notice(&mut self, picture: &Image) {
        if std::mem::replace(&mut self.drawn, picture.revision()) != picture.revision() {
            self.drift.recolour(picture);
        }
    }

    /// Checks ones that were read from a file, whose picture was drawn from them.
    pub fn resume(&mut self, picture: &Image) -> Result<()> {
        check_limit(self.centres, Attraction::MAX_CELLS, "parts a side")?;
        self.drawn = picture.revision();
        Ok(self.drift.check()?)
    }

    pub fn put_back(self, images: &mut Images, id: Id) -> Result<()> {
        images.object_mut(id)?.dynamics().particles = Some(self);
        Ok(())
    }

    pub fn draw(&mut self, images: &mut Images, id: Id) -> Result<()> {
        let picture = self.drift.drawn();
        self.drawn = picture.revision();
        images.set_picture(id, picture)
    }
}

/// An image that shows how another is changing.
#[derive(Clone, Serialize, Deserialize)]
pub struct Watch {
    pub source: Id,
    /// The source when it was last looked at, at the size of the result.
    pub earlier: Image,
    pub gain: f32,
    pub in_colour: bool,
    /// Its amplitude, and the seed of the next picture's.
    pub noise: Option<(f32, u64)>,
    /// Whether a command has already done this step's work.
    pub is_fresh: bool,
}

impl Watch {
    /// A seed small enough for a saved world, whose whole numbers are those that a program can hold.
    pub fn next_seed(chance: &mut Generator) -> u64 {
        chance.bits() >> 11
    }

    pub fn look(&mut self, images: &Images) -> Result<Image> {
        let now =
            images.picture(self.source)?.resized(self.earlier.width(), self.earlier.height())?;
        let mut change = now.change_since(&self.earlier, self.gain, self.in_colour);
        self.earlier = now;
        if let Some((amplitude, seed)) = &mut self.noise {
            let mut chance = Generator::new(*seed);
            for pixel in change.pixels_mut() {
                let noise = *amplitude * chance.between(-1.0, 1.0) as f32;
                *pixel = to_pixel((to_colour(*pixel) + noise).with_w(1.0));
            }
            *seed = Self::next_seed(&mut chance);
        }
        Ok(change)
    }
}

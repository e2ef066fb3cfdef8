//! The settings of drawing that belong to no object.

use glam::DVec3;
use pappus_scene::draw::Style;
use pappus_scene::{Detail, Id};

use crate::{Flag, World};

/// Which volumes are drawn, and how.
pub struct DisplaySettings {
    /// 0 stops volumes being drawn.
    pub mode: i64,
    /// The width of lines and wire, in pixels.
    pub line_width: f32,
    /// The radius of the sphere, and of the discs of `displ vertex`.
    pub radius: f64,
    /// The centre of the sphere.
    pub sphere: DVec3,
    /// Whether each frame draws the sphere.
    pub shows_sphere: bool,
    /// The volumes that each frame of the loop draws, if not all.
    pub chosen: Option<Vec<Id>>,
    /// The volumes that a `displ vol` is about to draw, while it runs
    /// [`Phase::BeforeVolumes`](crate::Phase::BeforeVolumes).
    pub preparing: Option<Vec<Id>>,
}

impl Default for DisplaySettings {
    fn default() -> Self {
        Self {
            mode: 1,
            line_width: 1.0,
            radius: 10.0,
            sphere: DVec3::ZERO,
            shows_sphere: false,
            chosen: None,
            preparing: None,
        }
    }
}

impl World {
    /// How the scene is to be drawn, by the flags and the screen as they are now.
    pub fn style(&self) -> Style {
        let on = |flag| self.flags.has(flag);
        Style {
            size: self.screen.size().into(),
            lit: on(Flag::Illumination),
            transparent: on(Flag::Transparency),
            detail: Detail { smooth: on(Flag::Extension), fractal: on(Flag::Fractal) },
            particles: on(Flag::Particle),
            motifs: on(Flag::Motif),
            lattices: on(Flag::Lattice),
            outlines: on(Flag::Line),
            shadows: on(Flag::Shadow),
            fog: on(Flag::Fog),
            all_views: on(Flag::View),
            parallel: !on(Flag::Perspective),
            line_width: self.display.line_width,
            frame: self.clock.frame,
        }
    }
}

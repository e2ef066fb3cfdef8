//! The settings of drawing in a saved world.

use glam::DVec3;
use pappus_scene::Perspective;
use pappus_world::prelude::*;
use pappus_world::{DisplaySettings, Section};
use serde::{Deserialize, Serialize};

use super::MAX_LINE_WIDTH;

#[derive(Serialize, Deserialize)]
pub(super) struct SavedDisplay {
    mode: i64,
    line_width: f32,
    radius: f64,
    sphere: DVec3,
    shows_sphere: bool,
    perspective: Perspective,
    default_field: f64,
}

impl Section for SavedDisplay {
    const NAME: &'static str = "display";

    fn capture(world: &mut World) -> Result<Self> {
        let DisplaySettings { mode, line_width, radius, sphere, shows_sphere, .. } = world.display;
        let (perspective, default_field) = (world.scene.perspective, world.scene.default_field);
        Ok(Self { mode, line_width, radius, sphere, shows_sphere, perspective, default_field })
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        let Self { mode, line_width, radius, sphere, shows_sphere, perspective, default_field } =
            self;
        let is_sound = (0..=3).contains(&mode)
            && (1.0..=MAX_LINE_WIDTH).contains(&line_width)
            && sphere.extend(radius).is_finite()
            && default_field.is_finite()
            && !matches!(perspective, Perspective::Procedural(0..));
        if !is_sound {
            bail!("a setting is out of its range");
        } else if keeps_others {
            return Ok(());
        }
        let unsaved = std::mem::take(&mut world.display);
        world.display =
            DisplaySettings { mode, line_width, radius, sphere, shows_sphere, ..unsaved };
        world.scene.perspective = perspective;
        // A running loop has its own field of view.
        if !world.clock.is_running() {
            world.scene.default_field = default_field;
        }
        Ok(())
    }
}

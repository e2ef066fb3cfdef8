//! Points of view.

use glam::{DAffine3, DMat3, DMat4, DVec3};
use pappus_render::{Camera, Projection, Rect};
use serde::{Deserialize, Serialize};

use crate::{Aiming, Id};

/// Fields of view outside this range show nothing, so they are brought into it.
const FIELD_RANGE: std::ops::RangeInclusive<f64> = 1e-4..=3.1;

/// How space is flattened onto the screen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Perspective {
    /// Along parallel rays, one unit to a pixel.
    Parallel,
    /// Along rays that meet at the eye.
    #[default]
    Conic,
    /// As a fisheye lens does: the distance from the centre is the angle from the axis.
    Curved,
    /// Conic, after a function has moved each point. It keeps the program's negative number.
    Procedural(i32),
}

/// A camera.
#[derive(Clone, Debug, PartialEq)]
pub struct View {
    /// Where it is.
    pub eye: DVec3,
    /// The point that it faces.
    pub aim: DVec3,
    /// The direction that it faces under [`Aiming::Direction`]; otherwise the screen's down.
    pub axis: DVec3,
    /// Which of `aim` and `axis` turns it.
    pub aiming: Aiming,
    /// The vertical field of view, if the program has set it.
    pub field: Option<f64>,
    /// The turn about the line of sight.
    pub roll: f64,
    /// The volumes that it shows. Empty means all.
    pub volumes: Vec<Id>,
    /// Its part of the screen: left, bottom, right and top, from 0 to 1.
    pub window: Option<[f64; 4]>,
    /// A matrix from eye space to clip space that replaces its projection.
    pub projection: Option<DMat4>,
    /// Whether it is drawn when several views are.
    pub active: bool,
    /// Tells it from another that later takes its id.
    pub serial: crate::Serial,
}

impl Default for View {
    fn default() -> Self {
        Self {
            eye: DVec3::new(0.0, 0.0, -896.0),
            aim: DVec3::ZERO,
            axis: DVec3::Y,
            aiming: Aiming::Point,
            field: None,
            roll: 0.0,
            volumes: Vec::new(),
            window: None,
            projection: None,
            active: true,
            serial: crate::Serial::default(),
        }
    }
}

impl View {
    /// The rigid move from the world to eye space, where the eye looks along +z with y down.
    pub fn matrix(&self) -> DAffine3 {
        let (ahead, down) = match self.aiming {
            Aiming::Direction => (self.axis, DVec3::Y),
            _ => (self.aim - self.eye, self.axis),
        };
        let ahead = ahead.normalize_or(DVec3::Z);
        // Looking straight down or up, the picture is what tilting the default view would give.
        let right = (down.cross(ahead).try_normalize())
            .or_else(|| DVec3::Y.cross(ahead).try_normalize())
            .unwrap_or(DVec3::X);
        let frame = DMat3::from_cols(right, ahead.cross(right), ahead);
        let rotation = (frame * DMat3::from_rotation_z(self.roll)).transpose();
        DAffine3 { matrix3: rotation, translation: rotation * -self.eye }
    }

    /// The pixels that it draws on, if it does not fill the screen.
    fn viewport(&self, [width, height]: [u32; 2]) -> Option<Rect> {
        let [x1, y1, x2, y2] = self.window?.map(|share| share.clamp(0.0, 1.0));
        let [left, right] = [x1.min(x2), x1.max(x2)].map(|x| (x * f64::from(width)).round() as u32);
        let [top, bottom] =
            [y1.max(y2), y1.min(y2)].map(|y| ((1.0 - y) * f64::from(height)).round() as u32);
        Some(Rect { x: left as i32, y: top as i32, width: right - left, height: bottom - top })
    }

    pub(crate) fn half_field(&self, default_field: f64) -> f64 {
        self.field.unwrap_or(default_field).clamp(*FIELD_RANGE.start(), *FIELD_RANGE.end()) / 2.0
    }

    /// The camera for a screen of this size. `default_field` serves if the view has none.
    pub fn camera(&self, perspective: Perspective, default_field: f64, size: [u32; 2]) -> Camera {
        let viewport = self.viewport(size);
        let height = f64::from(viewport.map_or(size[1], |rect| rect.height));
        let half_field = self.half_field(default_field);
        let projection = match (self.projection, perspective) {
            (Some(matrix), _) => Projection::Matrix(with_depth(matrix).as_mat4()),
            (None, Perspective::Parallel) => Projection::Parallel { scale: 1.0 },
            (None, _) => {
                Projection::Perspective { focal: (height / 2.0 / libm::tan(half_field)) as f32 }
            }
        };
        Camera { view: DMat4::from(self.matrix()).as_mat4(), projection, viewport }
    }
}

/// Keeps a matrix's x, y and w, and gives it the depth that the renderer expects.
fn with_depth(matrix: DMat4) -> DMat4 {
    let mut rows = matrix.transpose();
    let model = if rows.w_axis.truncate() == DVec3::ZERO {
        Projection::Parallel { scale: 1.0 }.matrix().row(2) * rows.w_axis.w as f32
    } else {
        Projection::Perspective { focal: 1.0 }.matrix().row(2) * rows.w_axis.z.abs().min(1.0) as f32
    };
    rows.z_axis = model.as_dvec4();
    rows.transpose()
}

#[test]
fn a_field_of_view_is_brought_into_range() {
    let drawn = |field| 2.0 * View { field: Some(field), ..View::default() }.half_field(1.0);
    assert_eq!([9e-5, 1e-4, 3.1, 3.11].map(drawn), [1e-4, 1e-4, 3.1, 3.1]);
}

//! `.sto` files: the matrices of volumes, frame by frame.

use std::path::Path;

use glam::DVec3;
use pappus_files::Result;
use pappus_files::stored::Format;
use pappus_scene::Id;

use crate::Record;
use crate::record::damaged;
use crate::v1::PoseAtRecord;

const FORMAT: Format = Format { magic: *b"PAPPUSTO", version: 1, name: "take of volumes" };

/// One volume's pose in one frame. The other fields are those of [`pappus_scene::Pose`].
pub struct PoseAt {
    /// From 1, in rising order.
    pub frame: u32,
    /// Whose it is.
    pub volume: Id,
    pub translation: DVec3,
    pub angles: DVec3,
    pub scale: DVec3,
    pub angle: f64,
    pub axis: DVec3,
    pub pivot: DVec3,
}

impl PoseAt {
    /// Whether a file may hold it.
    pub fn is_finite(&self) -> bool {
        let vectors = [self.translation, self.angles, self.scale, self.axis, self.pivot];
        self.angle.is_finite() && vectors.iter().all(|vector| vector.is_finite())
    }
}

/// Writes a file, atomically.
pub fn write_poses(path: &Path, poses: &[PoseAt]) -> Result<()> {
    FORMAT.write(path, &poses.iter().map(PoseAtRecord::of).collect::<Vec<_>>())
}

/// Reads a file. Errors name it.
pub fn read_poses(path: &Path) -> Result<Vec<PoseAt>> {
    let poses = FORMAT.read::<Vec<PoseAtRecord>>(path)?.revive()?;
    match poses.iter().all(PoseAt::is_finite) {
        true => Ok(poses),
        false => Err(damaged("a pose is not finite").in_file(path)),
    }
}

//! Cameras: devices that fill an image each frame.

use std::collections::BTreeMap;
use std::path::PathBuf;

use pappus_picture::{Camera, Image, Lens};

use crate::prelude::*;
use crate::{Bulk, Feed, Reading};

/// A width and a height.
type Size = (usize, usize);

const DEFAULT_SIZE: Size = (320, 240);

/// Each camera is an ffmpeg process.
const MAX_CAMERAS: usize = 16;

/// The image and size of each camera, by device id.
#[derive(Default)]
pub(crate) struct Cameras(BTreeMap<Id, (Id, Size)>);

impl Cameras {
    fn develop(&self, device: Id, reading: &Reading) -> Result<Option<(Id, Image)>> {
        let camera = self.0.get(&device).filter(|_| !reading.bytes.is_empty());
        let Some(&(image, (width, height))) = camera else { return Ok(None) };
        Ok(Some((image, Image::from_rgb(width, height, &reading.bytes)?)))
    }

    fn check_room(&self) -> Result<()> {
        Ok(check_limit(self.0.len() + 1, MAX_CAMERAS, "cameras")?)
    }
}

struct CameraFeed {
    camera: Camera,
    /// How warnings call it.
    label: String,
}

impl Feed for CameraFeed {
    fn poll(&mut self, seconds: f64, warn: &mut dyn FnMut(&str)) -> Reading {
        let Self { camera, label } = self;
        let frame = camera.next_frame(seconds).unwrap_or_else(|error| {
            warn(&format!("{label} is not working, and will be tried again: {error}"));
            None
        });
        if let Some(damage) = camera.damage() {
            warn(&format!("{label} is damaged, so pictures are missing or wrong: {damage}"));
        }
        Reading { bytes: frame.unwrap_or_default(), ..Reading::default() }
    }

    fn bulk(&self) -> Bulk {
        Bulk::Pixels
    }
}

fn feed_name(device: Id) -> String {
    format!("camera {device}")
}

/// A name is a video file when there is one; otherwise it must look like the system's name for a
/// camera, so that a mistyped file is an error and not a silent wait.
fn lens(world: &World, name: Option<&str>) -> Result<Lens> {
    let Some(name) = name else { return Ok(Lens::Device(None)) };
    match world.settings.gate.find(name) {
        Ok(path) if path.is_file() => Ok(Lens::File(path)),
        _ if name.starts_with("/dev/") => Ok(Lens::Device(Some(name.into()))),
        Err(error) if cfg!(target_os = "linux") || PathBuf::from(name).extension().is_some() => {
            Err(error.into())
        }
        _ => Ok(Lens::Device(Some(name.into()))),
    }
}

impl World {
    /// Makes `device` a camera that fills `image` each frame, at 320 by 240 unless a size is given.
    /// `name` is a video file, or the system's name for a camera; the first camera by default.
    pub fn open_camera(
        &mut self,
        device: Id,
        name: Option<&str>,
        size: Option<(usize, usize)>,
        image: Id,
    ) -> Result<()> {
        self.close_camera(device);
        self.cameras.check_room()?;
        let size = size.unwrap_or(DEFAULT_SIZE);
        let black = Image::new(size.0, size.1)?;
        self.open_feed(&feed_name(device), |world| {
            let lens = lens(world, name)?;
            let label = match &lens {
                Lens::File(path) => format!("the video {}", path.display()),
                Lens::Device(Some(name)) => format!("the camera {name}"),
                Lens::Device(None) => "the camera".into(),
            };
            Ok(Box::new(CameraFeed { camera: Camera::open(lens, size)?, label }))
        })?;
        self.cameras.0.insert(device, (image, size));
        self.images.set_picture(image, black)
    }

    /// The image that a device fills, if it is a camera.
    pub fn camera_image(&self, device: Id) -> Option<Id> {
        Some(self.cameras.0.get(&device)?.0)
    }

    /// Stops a camera. Its image keeps the last picture.
    pub fn close_camera(&mut self, device: Id) {
        if self.cameras.0.remove(&device).is_some() {
            self.close_feed(&feed_name(device));
        }
    }

    /// Takes a camera's next picture now, for a program that reads it outside the frame loop.
    pub fn poll_camera(&mut self, device: Id) -> Result<()> {
        let reading = self.poll_feed(&feed_name(device))?;
        let picture = self.cameras.develop(device, &reading)?;
        picture.map_or(Ok(()), |(image, picture)| self.images.set_picture(image, picture))
    }

    /// Gives each camera's image this turn's picture.
    pub fn receive_cameras(&mut self) -> Result<()> {
        for &device in self.cameras.0.keys() {
            let Some(reading) = self.reading(&feed_name(device)) else { continue };
            if let Some((image, picture)) = self.cameras.develop(device, reading)? {
                self.images.set_picture(image, picture)?;
            }
        }
        Ok(())
    }

    /// Stops every camera.
    pub fn close_cameras(&mut self) {
        for device in std::mem::take(&mut self.cameras.0).into_keys() {
            self.close_feed(&feed_name(device));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::images::assert_past_limit;

    #[test]
    fn the_sixteenth_camera_is_the_last() {
        let open = |count| Cameras((0..count).map(|id| (id, (id, DEFAULT_SIZE))).collect());
        assert!(open(15).check_room().is_ok());
        assert_past_limit(open(16).check_room(), 16);
    }
}

//! The body of a `PAPPUSSC` file before its sections, and a pose of a `PAPPUSTO` file.

use std::collections::BTreeMap;

use glam::{DMat4, DVec3, Vec3};
use pappus_lang::SavedValue;
use pappus_scene::{Aiming, Fog, Light, View};

use super::network::LinkedNetworkRecord;
use super::rigging::RiggingRecord;
use super::volume::VolumeRecord;
use crate::record::records;
use crate::{PoseAt, RiggedVolume, SceneFile, Surroundings};

records! {
    pub(crate) struct SceneRecord = SceneFile::default() {
        volumes: Option<Vec<(i64, RiggedVolumeRecord)>>, lights: Option<Vec<(i64, LightRecord)>>,
        views: Option<Vec<(i64, ViewRecord)>>, fogs: Option<Vec<(i64, FogRecord)>>,
        surroundings: Option<SurroundingsRecord>,
    }

    struct RiggedVolumeRecord = RiggedVolume { volume: VolumeRecord, rigging: RiggingRecord }

    enum AimingRecord = Aiming { None, Point, Direction, Camera }

    struct LightRecord = Light::default() {
        eye: DVec3, aim: DVec3, axis: DVec3, aiming: AimingRecord, colour: DVec3, ambient: DVec3,
        falloff: f64, opening: f64, exponent: f64, softness: f64, spread: f64, sources: u32,
        active: bool,
    }

    struct ViewRecord = View::default() {
        eye: DVec3, aim: DVec3, axis: DVec3, aiming: AimingRecord, field: Option<f64>, roll: f64,
        volumes: Vec<i64>, window: Option<[f64; 4]>, projection: Option<DMat4>, active: bool,
    }

    struct FogRecord = Fog::default() {
        colour: DVec3, near: f64, far: f64, density: f64, active: bool,
    }

    struct SurroundingsRecord = Surroundings {
        current_view: i64, background: Vec3, laws: BTreeMap<i64, Vec<f64>>, flags: Vec<String>,
        networks: Vec<(i64, LinkedNetworkRecord)>, variables: Vec<(String, SavedValue)>,
        images: Vec<(i64, Vec<Vec<u8>>)>,
    }

    pub(crate) struct PoseAtRecord = PoseAt {
        frame: u32, volume: i64, translation: DVec3, angles: DVec3, scale: DVec3, angle: f64,
        axis: DVec3, pivot: DVec3,
    }
}

//! What dynamics has set on a volume.

use glam::{DQuat, DVec3};
use pappus_dynamics::{
    Alignment, Attraction, Cargo, Carrier, Limits, Link, Obstacles, Range, Rigging, Sphere,
    Surface, Target, Tether, Ties,
};

use crate::record::records;

records! {
    pub(super) struct RiggingRecord = Rigging::default() {
        link: Option<LinkRecord>, limits: Option<LimitsRecord>, obstacles: Option<ObstaclesRecord>,
        ties: Option<TiesRecord>, carrier: Option<CarrierRecord>,
    }

    struct LinkRecord = Link::default() { leader: i64, lead: Vec<DVec3>, follow: Vec<DVec3> }

    struct LimitsRecord = Limits::default() {
        force: Option<f64>, speed: Option<f64>, spin: Option<f64>, distance: Option<(f64, DVec3)>,
        angle: Option<[f64; 2]>, angles: [Option<[f64; 2]>; 3], axis: Option<[DVec3; 2]>,
        translation: Option<[DVec3; 2]>, points: Option<[DVec3; 2]>, centre: Option<RangeRecord>,
    }

    struct RangeRecord = Range { point: DVec3, distance: f64, normal: Option<DVec3> }

    struct ObstaclesRecord = Obstacles::default() {
        points: Vec<DVec3>, normals: Vec<DVec3>, centres: Vec<DVec3>, radii: Vec<f64>,
        surfaces: Vec<SurfaceRecord>, spheres: Vec<SphereRecord>, reacting: Vec<i64>,
        reaction: f64, transmission: f64,
    }

    struct SurfaceRecord = Surface::default() { rebound: f64, friction: f64, reaction: f64 }

    struct SphereRecord = Sphere { centre: DVec3, radius: f64, reach: f64, rebound: f64 }

    struct TiesRecord = Ties::default() {
        to_point: Option<TetherRecord>, to_volume: Option<TetherRecord>,
        attraction: Option<AttractionRecord>, attraction_gain: Option<f64>,
        rest_rotation: Option<DQuat>,
    }

    struct TetherRecord = Tether { target: TargetRecord, stiffness: f64, viscosity: f64 }

    enum TargetRecord = Target { Point(point: DVec3), Volume(id: i64) }

    struct AttractionRecord = Attraction {
        volume: i64, own_vertex: Option<usize>, other_vertex: Option<usize>,
    }

    struct CarrierRecord = Carrier::default() {
        cargoes: Vec<CargoRecord>, alignment: Option<AlignmentRecord>,
    }

    struct CargoRecord = Cargo::default() {
        first_part: i64, first_vertex: usize, held: Vec<bool>, anchored: bool, force: DVec3,
    }

    struct AlignmentRecord = Alignment::default() {
        stiffness: f64, viscosity: f64, direction: DVec3, vertices: [usize; 2],
    }
}

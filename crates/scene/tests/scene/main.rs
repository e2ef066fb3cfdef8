//! Properties that the mesh algorithms keep, checked against mathematics.

mod edits;
mod exchange;
mod hulls;
mod limits;
mod meshes;
mod rays;
mod stl;

use glam::DVec3;
use pappus_scene::Volume;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..Default::default()
    }
}

/// A point that single precision holds exactly.
fn point() -> impl Strategy<Value = DVec3> {
    prop::array::uniform3(-100.0_f32..100.0).prop_map(|cells| glam::Vec3::from(cells).as_dvec3())
}

fn triangles(volume: &Volume) -> impl Iterator<Item = [DVec3; 3]> {
    let corners = volume.triangles().corners.iter();
    corners.map(|triangle| triangle.map(|vertex| volume.points()[vertex as usize].as_dvec3()))
}

fn area(volume: &Volume) -> f64 {
    triangles(volume).map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum()
}

/// Positive for a closed surface that faces outwards.
fn enclosed(volume: &Volume) -> f64 {
    triangles(volume).map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
}

/// Whether, by the places of its points alone, every side of a triangle is also run the other way.
fn is_watertight(volume: &Volume) -> bool {
    let key = |point: DVec3| (point * 1e3).round().as_i64vec3().to_array();
    let sides = triangles(volume).flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]);
    let mut forwards: Vec<_> = sides.map(|side| side.map(key)).collect();
    let mut backwards: Vec<_> = forwards.iter().map(|&[a, b]| [b, a]).collect();
    forwards.sort_unstable();
    backwards.sort_unstable();
    forwards == backwards
}

//! Each side of the limits. Copies share their arrays, which keeps these tests small.

use std::fmt::{Debug, Display};

use glam::Vec3;
use pappus_scene::exchange::parse_obj;
use pappus_scene::{Detail, Grid, Level, Property, RefinedTally, Saved, Scene, Volume, shapes};

#[track_caller]
fn assert_refused<T, E: Display + Debug>(result: Result<T, E>, limit: usize) {
    let message = result.err().expect("it is refused").to_string();
    assert!(message.ends_with(&format!("the limit is {limit}")), "{message}");
}

fn cloud(count: usize) -> Volume {
    Volume::particles(vec![Vec3::ZERO; count]).unwrap()
}

fn scene_of(volume: &Volume, copies: i64) -> Scene {
    let mut scene = Scene::default();
    (1..=copies).for_each(|id| scene.insert(id, volume.clone()).unwrap());
    scene
}

#[test]
fn vertices_and_facets_of_a_volume() {
    assert_eq!(Grid::open(1, 10_000_000).check(), Ok(10_000_000));
    assert_refused(Grid::open(1, 10_000_001).check(), 10_000_000);
    assert!(Grid::open(2501, 2001).check().is_ok());
    assert_refused(Grid::open(4, 1_666_668).check(), 5_000_000);
}

#[test]
fn corners_of_a_volume_count_without_those_replaced() {
    let mut volume = cloud(2);
    volume.set_facet(0, &vec![0; 19_999_998]).unwrap();
    volume.set_facet(1, &[0, 1]).unwrap();
    volume.set_facet(1, &[1, 0]).unwrap();
    assert_refused(volume.set_facet(1, &[1, 0, 1]), 20_000_000);
}

#[test]
fn a_volume_that_overfills_the_scene_is_held_until_it_shrinks_while_the_others_go_on() {
    let mut scene = scene_of(&cloud(1_000_000), 30);
    assert_refused(scene.insert(31, cloud(1)), 30_000_000);
    scene.volume_mut(1).unwrap().push_points(&[Vec3::ONE]).unwrap();
    assert_refused(scene.check_size(), 30_000_000);
    scene.volume_mut(2).unwrap().set(Property::Colour, &[1.0, 0.0, 0.0]);
    assert!(scene.check_size().is_ok());
    assert_refused(scene.volume_mut(1), 30_000_000);
    assert_refused(scene.insert(31, cloud(1)), 30_000_000);
    scene.volumes.remove(&2);
    assert!(scene.volume_mut(1).is_ok());
}

#[test]
fn volumes_that_all_keep_growing_stop_at_half_as_much_again() {
    let mut scene = scene_of(&cloud(1_000_000), 30);
    let grown = cloud(2_000_000);
    for id in 1..=16 {
        *scene.volume_mut(id).unwrap() = grown.clone();
        scene.volumes.get_mut(&id).unwrap().set_strokes(vec![[0, 1]]).unwrap();
        assert_refused(scene.check_size(), 30_000_000);
    }
    assert_refused(scene.volume_mut(17), 30_000_000);
}

#[test]
fn every_kind_of_growth_counts_towards_the_bytes_of_a_scene() {
    // 12 + 36 + 16 bytes for each of 2^20 vertices, 16 times, are 2^30.
    let mut heavy = cloud(1 << 20);
    heavy.column_mut(Level::Vertex, Property::Axes);
    heavy.column_mut(Level::Vertex, Property::Force);
    let edits: [fn(&mut Volume); 6] = [
        |volume| volume.push_points(&[Vec3::ONE]).unwrap(),
        |volume| volume.set_facet(0, &[0]).unwrap(),
        |volume| volume.set_strokes(vec![[0, 1]]).unwrap(),
        |volume| _ = volume.column_mut(Level::Vertex, Property::Mass),
        |volume| volume.save(Saved::Points, vec![Vec3::ONE].into()),
        |volume| {
            volume.set(Property::Fractal, &[1.0]);
            volume.mesh(Detail::ALL).unwrap();
        },
    ];
    for edit in edits {
        let mut scene = scene_of(&heavy, 16);
        edit(scene.volume_mut(1).unwrap());
        assert_refused(scene.check_size(), 1 << 30);
    }
}

#[test]
fn vertices_of_refined_meshes() {
    let mut sheet = shapes::sheet(1.0, 1.0, 2, 2).unwrap();
    sheet.set(Property::Extension, &[98.0]);
    assert_eq!(sheet.mesh(Detail::ALL).unwrap().points().len(), 10_000);
    let mut tally = RefinedTally::default();
    (0..1000).for_each(|_| tally.add(&sheet).unwrap());
    let mut dot = cloud(1);
    dot.set(Property::Extension, &[1.0]);
    dot.mesh(Detail::ALL).unwrap();
    assert_refused(tally.add(&dot), 10_000_000);
}

#[test]
fn numbers_of_laws() {
    let mut scene = Scene::default();
    scene.set_law(1, vec![0.0; 9_999_998]).unwrap();
    scene.set_law(2, vec![0.0; 2]).unwrap();
    assert_refused(scene.set_law(2, vec![0.0; 3]), 10_000_000);
}

#[test]
fn material_libraries() {
    let model = |count| {
        let names: String = (0..count).map(|n| format!("mtllib {n}.mtl\n")).collect();
        parse_obj(&format!("{names}v 0 0 0"), |_| None)
    };
    assert!(model(256).is_ok());
    assert_refused(model(257), 256);
}

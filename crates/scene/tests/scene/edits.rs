//! Editing one vertex or facet at a time leaves what making the volume afresh would.

use glam::Vec3;
use pappus_scene::{Ball, Bounds, Level, Property, Volume, shapes};
use proptest::prelude::*;

use crate::{config, point};

/// Grids with poles, with seams, with both and with neither, and a mesh that is no grid.
fn shape() -> impl Strategy<Value = Volume> {
    let seamed = |tube: f32, inverted| {
        let mut ring = shapes::sheet(1.0, 1.0, 30, 21).unwrap();
        for (point, n) in ring.points_mut().iter_mut().zip(0_u16..) {
            let [u, v] = [f32::from(n % 30) / 29.0, f32::from(n / 30) / 20.0]
                .map(|share| glam::Vec2::from_angle(share * std::f32::consts::TAU));
            *point = (u * (60.0 + tube * v.x)).extend(tube * v.y);
        }
        ring.set_inverted(inverted);
        ring
    };
    prop_oneof![
        Just(shapes::ball(80.0, 30, 21).unwrap()),
        Just(shapes::sheet(90.0, 60.0, 30, 21).unwrap()),
        Just(seamed(20.0, true)),
        Just(seamed(-60.0, false)),
        Just(shapes::ball(80.0, 30, 21).unwrap().triangulated().unwrap()),
    ]
}

#[derive(Clone, Debug)]
enum Edit {
    Remove(Vec<usize>),
    Append(Vec<u32>),
    Replace(usize, Vec<u32>),
    Paint(usize, u8),
    ReadAll,
    SaveAndLoad,
}

fn edit() -> impl Strategy<Value = Edit> {
    let corners = || prop::collection::vec(0..100_u32, 2..6);
    prop_oneof![
        8 => prop::collection::vec(0..1000_usize, 1..4).prop_map(Edit::Remove),
        4 => corners().prop_map(Edit::Append),
        2 => (0..1000_usize, corners()).prop_map(|(facet, corners)| Edit::Replace(facet, corners)),
        4 => (0..1000_usize, any::<u8>()).prop_map(|(facet, red)| Edit::Paint(facet, red)),
        1 => Just(Edit::ReadAll),
        1 => Just(Edit::SaveAndLoad),
    ]
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn measures_follow_single_points(
        mut volume in shape(),
        moves in prop::collection::vec((0..640_usize, point(), any::<bool>()), 1..6),
    ) {
        for (vertex, shift, is_small) in moves {
            let shift = shift.as_vec3() * if is_small { 1e-5 } else { 1.0 };
            match vertex < volume.points().len() {
                true => volume.move_points([vertex].into_iter(), |_, point| point + shift),
                false => volume.push_points(&[shift; 7]).unwrap(),
            }
            let points = volume.points().iter().copied();
            let (ball, expected) = (volume.quick_ball(), Ball::around(points.clone()));
            prop_assert!(ball.centre.distance(expected.centre) < 1e-10);
            prop_assert!((ball.radius - expected.radius).abs() < 1e-10);
            let [least, most] = volume.radius_range();
            prop_assert!(least <= ball.radius && ball.radius <= most);
            prop_assert_eq!(volume.bounds(), Bounds::of(points));
            let whole = volume.clone();
            for (level, all) in
                [(Level::Vertex, whole.vertex_normals()), (Level::Facet, whole.facet_normals())]
            {
                // Each copy starts with no normal known.
                let alone = |n| volume.clone().normals_at(level, [n].into_iter())[0];
                prop_assert_eq!(&(0..all.len()).map(alone).collect::<Vec<Vec3>>(), &**all);
            }
        }
    }

    #[test]
    fn facets_and_their_colours_move_down_past_removed_ones(
        edits in prop::collection::vec(edit(), 0..150),
    ) {
        let mut volume = shapes::sheet(90.0, 60.0, 12, 12).unwrap();
        volume.points_mut().iter_mut().for_each(|point| point.z = point.x * point.y / 40.0);
        let mut model = Vec::from_iter(volume.facets().iter().map(|facet| (facet.to_vec(), 1.0)));
        for edit in edits {
            let count = model.len();
            match edit {
                Edit::Remove(facets) if count > 3 => {
                    let facets = Vec::from_iter(facets.iter().map(|facet| facet % count));
                    volume.remove_facets(facets.iter().copied());
                    let mut numbers = 0..;
                    model.retain(|_| numbers.next().is_some_and(|n| !facets.contains(&n)));
                }
                Edit::Append(corners) => {
                    volume.set_facet(count, &corners).unwrap();
                    model.push((corners, 1.0));
                }
                Edit::Replace(facet, corners) => {
                    volume.set_facet(facet % count, &corners).unwrap();
                    model[facet % count].0 = corners;
                }
                Edit::Paint(facet, red) => {
                    volume.set_row(Level::Facet, Property::Colour, facet % count, &[red.into()]);
                    model[facet % count].1 = red.into();
                }
                Edit::SaveAndLoad => {
                    volume = Volume::from_parts(volume.parts()).unwrap();
                }
                _ => prop_assert!(volume.facets().iter().eq(model.iter().map(|f| &f.0[..]))),
            }
            let facet =
                |n| (volume.facet(n).to_vec(), volume.row(Level::Facet, Property::Colour, n)[0]);
            let facets = model.iter().map(|facet| facet.0.iter().copied()).collect();
            let afresh = Volume::new(volume.points().to_vec(), facets).unwrap();
            for vertex in (count % 9..100).step_by(9) {
                let normal = volume.normals_at(Level::Vertex, [vertex].into_iter());
                prop_assert_eq!(normal, [afresh.vertex_normals()[vertex]]);
            }
            prop_assert_eq!(&Vec::from_iter((0..volume.count(Level::Facet)).map(facet)), &model);
        }
    }
}

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DMat3, DQuat, DVec3, Vec3};
use pappus_scene::curve::{Smoothing, Spline};
use pappus_scene::{Detail, Level, Pose, Property, Volume, shapes};
use proptest::prelude::*;

use crate::{area, config, enclosed, is_watertight, point};

/// Closed shapes of each kind that refinement treats in its own way.
fn solid() -> impl Strategy<Value = Volume> {
    let cube = || shapes::cube(DVec3::new(50.0, 70.0, 90.0));
    let capped = |sides: u32| {
        let profile = [DVec3::new(50.0, 50.0, 0.0), DVec3::new(50.0, -50.0, 0.0)];
        let mut prism = shapes::revolve(&profile, sides as usize, 0.0, TAU).unwrap();
        for cap in [(0..sides).rev().collect::<Vec<_>>(), (sides..2 * sides).collect()] {
            prism.set_facet(prism.facets().len(), &cap).unwrap();
        }
        prism
    };
    prop_oneof![
        Just(cube()),
        Just(cube().triangulated().unwrap()),
        (3..9_usize, 3..7_usize)
            .prop_map(|(columns, rows)| shapes::ball(80.0, columns, rows).unwrap()),
        (3..8_u32).prop_map(capped),
        Just(shapes::sheet(90.0, 60.0, 4, 3).unwrap().thickened(20.0, true).unwrap()),
    ]
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn a_spline_passes_through_its_controls(
        controls in prop::collection::vec(point(), 1..8),
        added in 0..6_usize,
        curvature in 0.0..2.0,
        even: bool,
    ) {
        let line =
            Spline::new(&controls, false).points(Smoothing { added, curvature, even }).unwrap();
        prop_assert_eq!(line.len(), (controls.len() - 1) * (added + 1) + 1);
        prop_assert!(line.iter().step_by(added + 1).eq(&controls));
    }

    #[test]
    fn a_smooth_solid_keeps_its_points_and_stays_closed(
        mut shape in solid(),
        added in 1..4_i32,
        curvature in 0.0..1.2,
        even in 0..2_i32,
    ) {
        prop_assert!(is_watertight(&shape) && enclosed(&shape) > 0.0);
        shape.set(Property::Extension, &[added.into(), curvature, even.into()]);
        let smooth = shape.mesh(Detail::ALL).unwrap();
        prop_assert!(smooth.facets().len() >= shape.facets().len() * 4);
        prop_assert!(shape.points().iter().all(|point| smooth.points().contains(point)));
        prop_assert!(is_watertight(smooth) && enclosed(smooth) > 0.0);
    }

    #[test]
    fn without_curvature_or_roughness_the_area_is_kept(
        mut shape in solid(),
        fractal: bool,
        count in 1..4_i32,
    ) {
        shape.set(
            if fractal { Property::Fractal } else { Property::Extension },
            &[count.into(), 0.0],
        );
        prop_assert!((area(shape.mesh(Detail::ALL).unwrap()) / area(&shape) - 1.0).abs() < 1e-4);
    }

    #[test]
    fn a_fractal_solid_stays_closed(
        mut shape in solid(),
        levels in 1..4_i32,
        rough in point(),
        uneven: bool,
    ) {
        let rough = rough / 300.0;
        shape.set(Property::Fractal, &[levels.into(), rough.x, rough.y, rough.z, 0.1]);
        if uneven {
            shape.set_row(Level::Facet, Property::Fractal, 1, &[0.0]);
        }
        let fractal = shape.mesh(Detail::ALL).unwrap();
        prop_assert!(shape.points().iter().all(|point| fractal.points().contains(point)));
        prop_assert!(is_watertight(fractal));
    }

    #[test]
    fn triangles_keep_the_area_of_a_concave_facet(
        radii in prop::collection::vec(10.0..100.0_f64, 3..24),
        axis in point(),
    ) {
        let (step, turn) = (TAU / radii.len() as f64, DQuat::from_scaled_axis(axis));
        let corners = radii.iter().zip(0..).map(|(&radius, n)| {
            turn * DQuat::from_rotation_z(step * f64::from(n)) * (DVec3::X * radius)
        });
        let star = Volume::new(
            corners.map(|p| p.as_vec3()).collect(),
            std::iter::once(0..radii.len() as u32).collect(),
        )
        .unwrap();
        let wedges = radii
            .iter()
            .zip(radii.iter().cycle().skip(1))
            .map(|(a, b): (&f64, _)| a * b * step.sin() / 2.0);
        prop_assert!(
            (area(&star.triangulated().unwrap()) / wedges.sum::<f64>() - 1.0).abs() < 1e-4
        );
    }

    #[test]
    fn a_transformed_solid_faces_outwards(
        mut shape in solid(),
        x in point(),
        y in point(),
        z in point(),
    ) {
        let linear = DMat3::from_cols(x, y, z) / 50.0;
        prop_assume!(linear.determinant().abs() > 0.1);
        let before = enclosed(&shape);
        shape.transform(DAffine3::from_mat3(linear));
        prop_assert!((enclosed(&shape) / before / linear.determinant().abs() - 1.0).abs() < 1e-3);
    }

    #[test]
    fn a_pose_rebuilds_any_matrix(
        x in point(),
        y in point(),
        z in point(),
        shift in point(),
        flat: bool,
    ) {
        let matrix = DAffine3::from_cols(x, if flat { DVec3::ZERO } else { y }, z, shift);
        prop_assert!(Pose::from_matrix(matrix).matrix().abs_diff_eq(matrix, 1e-7));
    }
}

#[test]
fn a_ball_has_radial_normals_and_nearly_the_volume_of_a_sphere() {
    let ball = shapes::ball(10.0, 64, 33).unwrap();
    let mut pairs = ball.points().iter().zip(ball.vertex_normals().iter());
    assert!(pairs.all(|(point, normal)| normal.abs_diff_eq(point / 10.0, 1e-3)));
    assert!((enclosed(&ball) / (4000.0 * PI / 3.0) - 1.0).abs() < 0.01);
}

#[test]
fn even_spacing_gives_equal_steps() {
    let controls = [DVec3::ZERO, DVec3::X * 10.0, DVec3::new(12.0, 90.0, 0.0)];
    let line = Spline::new(&controls, false)
        .points(Smoothing { added: 19, curvature: 1.0, even: true })
        .unwrap();
    let steps: Vec<f64> = line[20..].windows(2).map(|pair| pair[0].distance(pair[1])).collect();
    assert!(steps.iter().all(|step| (step / steps[0] - 1.0).abs() < 0.01));
}

#[test]
fn derived_data_is_kept_until_its_own_source_changes() {
    let mut ball = shapes::ball(10.0, 8, 5).unwrap();
    ball.set(Property::Extension, &[2.0]);
    let held = |ball: &Volume| {
        let refined = ball.mesh(Detail::ALL).unwrap().shared_points().clone();
        (ball.edges().ends.clone(), ball.vertex_normals().clone(), refined)
    };
    let kept = |a: &Volume, (edges, normals, refined): &(_, _, _)| {
        let now = held(a);
        use std::sync::Arc;
        [Arc::ptr_eq(&now.0, edges), Arc::ptr_eq(&now.1, normals), Arc::ptr_eq(&now.2, refined)]
    };
    let first = held(&ball);
    ball.pose.angle = 1.0;
    ball.set(Property::Colour, &[1.0, 0.0, 0.0]);
    ball.set_uniform(Level::Vertex, Property::Mass, &[2.0]);
    assert_eq!(kept(&ball, &first), [true; 3]);
    ball.points_mut()[9] += Vec3::X;
    assert_eq!(kept(&ball, &first), [true, false, false]);
}

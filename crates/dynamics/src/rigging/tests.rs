use glam::{DVec3, Vec3};
use pappus_scene::{Level, Property};
use proptest::prelude::*;

use super::*;
use crate::*;

/// Ordinary numbers, the extremes that a program may give, and those that only a damaged file
/// holds.
const NUMBERS: [f64; 14] = [
    0.0,
    1.0,
    -1.0,
    0.3,
    -0.05,
    40.0,
    -70.0,
    1e12,
    -1e12,
    1e-300,
    1e300,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::NAN,
];

fn number() -> impl Strategy<Value = f64> + Clone {
    prop_oneof![
        40 => prop::sample::select(&NUMBERS[..7]),
        8 => prop::sample::select(&NUMBERS[7..10]),
        1 => prop::sample::select(&NUMBERS[10..]),
    ]
}

/// A rigging with the parts that the bits of `parts` pick, made of `numbers` in turn.
fn rigging(parts: u8, numbers: &[f64]) -> Rigging {
    let next = std::cell::Cell::new(0);
    let n = || numbers[next.replace(next.get() + 1) % numbers.len()];
    let (v, has) = (|| DVec3::new(n(), n(), n()), |bit: u8| parts >> bit & 1 == 1);
    let anchors = || (0..=parts % 3).map(|_| v()).collect();
    let tether = |target| Some(Tether { target, stiffness: n(), viscosity: n() });
    Rigging {
        link: has(0).then(|| Link { leader: 1, lead: anchors(), follow: anchors() }),
        limits: has(1).then(|| Limits {
            force: Some(n()),
            speed: Some(n()),
            spin: Some(n()),
            distance: Some((n(), v())),
            angle: Some([n(), n()]),
            angles: [None, Some([n(), n()]), None],
            axis: Some([v(), v()]),
            translation: Some([v(), v()]),
            points: Some([v(), v()]),
            centre: Some(Range { point: v(), distance: n(), normal: Some(v()) }),
        }),
        obstacles: has(2).then(|| Obstacles {
            points: vec![v()],
            normals: vec![v(), v()],
            centres: vec![v()],
            radii: vec![n()],
            surfaces: vec![Surface { rebound: n().abs(), friction: n().abs(), reaction: n() }],
            spheres: vec![Sphere { centre: v(), radius: n(), reach: n(), rebound: n() }],
            reacting: Vec::new(),
            reaction: n(),
            transmission: n(),
        }),
        ties: has(3).then(|| Ties {
            to_point: tether(Target::Point(v())),
            to_volume: tether(Target::Volume(n() as Id)),
            attraction: Some(Attraction {
                volume: 1,
                own_vertex: Some(n() as usize),
                other_vertex: None,
            }),
            attraction_gain: Some(n()),
            rest_rotation: Some(DQuat::from_xyzw(n(), n(), n(), n())),
        }),
        carrier: has(4).then(|| Carrier {
            cargoes: vec![Cargo {
                first_part: n() as Id,
                first_vertex: n() as usize,
                held: vec![has(5), true],
                anchored: has(6),
                force: v(),
            }],
            alignment: Some(Alignment {
                stiffness: n(),
                viscosity: n(),
                direction: v(),
                vertices: [0, n() as usize],
            }),
        }),
    }
}

fn tetrahedron() -> Volume {
    let points = [Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z].map(|corner| corner * 30.0);
    let facets = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];
    Volume::new(points.into(), facets.into_iter().collect()).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_rigging_is_refused_or_can_be_stepped(
        volumes in prop::array::uniform3((any::<u8>(), prop::collection::vec(number(), 7..24), 0..3)),
        wild in prop::array::uniform4(prop_oneof![number(), prop::sample::select(&NUMBERS[..])]),
    ) {
        let (mut scene, mut features) = (Scene::default(), Features::default());
        for (id, (parts, numbers, softness)) in (1..).zip(volumes) {
            let mut volume = tetrahedron();
            volume.set(Property::Mass, &[if id == 2 { wild[0] } else { 1.0 }]);
            volume.set(Property::Speed, &numbers[..3]);
            volume.set(Property::Spin, &numbers[3..4]);
            if id == 3 {
                (volume.pose.translation.x, volume.pose.scale.y, volume.pose.angle) =
                    (wild[1], wild[2], wild[3]);
            }
            match softness {
                1 => volume.set(Property::Spring, &numbers[4..6]),
                2 if parts > 127 => {
                    volume.set_uniform(Level::Vertex, Property::Spring, &numbers[4..6])
                }
                _ => {}
            }
            scene.insert(id, volume).unwrap();
            _ = rigging(parts, &numbers).apply(&mut scene, id);
            features.notice(&scene.volumes[&id]);
        }
        let switches =
            Switches { dynamics: true, fields: true, collisions: true, spheres: true, links: true };
        for _ in 0..4 {
            step(&mut scene, &Fields::default(), switches, &mut features);
            apply_limits(&mut scene);
            let how = Encounter { switches, ..Encounter::default() };
            collide_group(&mut scene, &[1, 2, 3], &how).unwrap();
            collide(&mut scene, &[3], &[3], &how).unwrap();
        }
    }
}

fn refusal(rigging: Rigging) -> Option<String> {
    let mut scene = Scene::default();
    scene.insert(1, tetrahedron()).unwrap();
    rigging.apply(&mut scene, 1).err().map(|error| error.to_string())
}

#[test]
fn numbers_that_no_command_takes_are_refused() {
    for part in 1..=4 {
        assert_eq!(refusal(rigging(1 << part, &[1.0])), None);
        for number in [f64::NAN, f64::INFINITY, 2e12] {
            assert!(refusal(rigging(1 << part, &[number])).unwrap().contains("damaged"));
        }
    }
}

#[test]
fn each_side_of_the_limits() {
    let planes = |count| {
        let obstacles = Obstacles { points: vec![DVec3::ZERO; count], ..Obstacles::default() };
        refusal(Rigging { obstacles: Some(obstacles), ..Rigging::default() })
    };
    assert_eq!(planes(10_000), None);
    assert!(planes(10_001).unwrap().ends_with("the limit is 10000"));

    let cargo =
        |first_part, count| Cargo { first_part, held: vec![true; count], ..Cargo::default() };
    let mut carrier = Carrier::default();
    assert_eq!(carrier.load(cargo(1, 249_999)), Ok(0));
    assert_eq!(carrier.load(cargo(2, 1)), Ok(249_999));
    assert!(carrier.load(cargo(2, 2)).unwrap_err().to_string().ends_with("the limit is 250000"));
    assert_eq!(carrier.count(), 250_000);
}

//! Objects come back from a file as they were. Those of a damaged one are refused, or else
//! do no harm when they are drawn.

use glam::{DMat4, DVec3};
use pappus_archive::{RiggedVolume, SceneFile};
use pappus_render::{CpuRenderer, DrawList, Renderer, Samples};
use pappus_scene::draw::Style;
use pappus_scene::envelope::{Interpolation, Section, Skin};
use pappus_scene::{Detail, Fog, Level, Light, Perspective, Property, Scene, View, Volume, shapes};
use proptest::prelude::*;

use crate::{config, resealed};

type Objects = (Vec<Volume>, Light, View, Fog);

fn skinned(vertex: u32) -> Volume {
    let mut skin = Skin::default();
    skin.sections.push(Section { volume: 1, vertices: None });
    skin.sections.push(Section { volume: 2, vertices: Some(vec![0, 1, 2]) });
    skin.interpolations.push(Interpolation { ends: [(1, 0), (2, 1)], vertex: 1, weight: 0.5 });
    skin.ties.insert(0, (2, vertex));
    let mut volume = Volume::default();
    volume.skin = Some(skin.into());
    volume
}

fn objects() -> Objects {
    let with = |mut volume: Volume, rows: &[(Property, &[f64])]| {
        rows.iter().for_each(|(property, row)| volume.set(*property, row));
        volume
    };
    let cube = || shapes::cube(DVec3::splat(20.0));
    let mut ball = shapes::ball(90.0, 3, 3).unwrap();
    ball.column_mut(Level::Vertex, Property::Colour);
    ball.column_mut(Level::Facet, Property::Illumination);
    let cloud = Volume::particles(cube().points().to_vec()).unwrap();
    let volumes = vec![
        with(ball, &[(Property::Extension, &[1.0]), (Property::ShadowPlane, &[0.0, 99.0])]),
        with(cube(), &[(Property::ShadowReceiver, &[1.0]), (Property::Outline, &[9.0])]),
        with(cube(), &[(Property::Motif, &[2.0]), (Property::MotifFit, &[2.0])]),
        with(cube(), &[(Property::Lattice, &[9.0]), (Property::LatticeCurve, &[1.0])]),
        with(cube(), &[(Property::Fractal, &[1.0, 0.5]), (Property::Density, &[0.01])]),
        with(cube(), &[(Property::EdgeDots, &[0.1]), (Property::ContourDots, &[0.1])]),
        with(cloud, &[(Property::Disc, &[1.0, 2.0, 3.0, 4.0]), (Property::LitLike, &[1.0])]),
        skinned(3),
    ];
    let light = Light { aiming: pappus_scene::Aiming::Point, sources: 2, ..Light::default() };
    let view = View { window: Some([0.0, 0.0, 1.0, 1.0]), field: Some(1.0), ..View::default() };
    (volumes, light, view, Fog::default())
}

fn draw(
    (volumes, light, view, fog): Objects,
    perspective: Perspective,
) -> pappus_scene::Result<()> {
    let mut scene = Scene::default();
    volumes.into_iter().zip(1..).try_for_each(|(volume, id)| scene.insert(id, volume))?;
    scene.lights.insert(1, light);
    let projected = View { projection: Some(DMat4::from_scale(view.eye)), ..view.clone() };
    scene.views.extend([(1, view), (2, projected)]);
    scene.fogs.insert(1, fog);
    scene.perspective = perspective;
    let style = Style {
        size: [16, 12],
        lit: true,
        transparent: true,
        detail: Detail::ALL,
        particles: true,
        motifs: true,
        lattices: true,
        outlines: true,
        shadows: true,
        fog: true,
        all_views: true,
        ..Style::default()
    };
    let mut list = DrawList::new();
    scene.fit_skins(true)?;
    scene.draw(&mut list, &style, None)?;
    CpuRenderer::new(16, 12, Samples::One).unwrap().draw(&list);
    Ok(())
}

fn encode((volumes, light, view, fog): Objects) -> Vec<u8> {
    let rigged = |volume| RiggedVolume { volume, rigging: Default::default() };
    let file = SceneFile {
        volumes: Some((1..).zip(volumes.into_iter().map(rigged)).collect()),
        lights: Some(vec![(1, light)]),
        views: Some(vec![(1, view)]),
        fogs: Some(vec![(1, fog)]),
        ..SceneFile::default()
    };
    file.encode().unwrap()
}

fn decode(bytes: &[u8]) -> Option<Objects> {
    let file = SceneFile::decode(bytes).ok()?;
    let volumes = file.volumes?.into_iter().map(|(_, rigged)| rigged.volume).collect();
    Some((volumes, file.lights?.pop()?.1, file.views?.pop()?.1, file.fogs?.pop()?.1))
}

#[test]
fn whole_objects_come_back_and_are_drawn() {
    let (before, after) = (objects(), decode(&encode(objects())).unwrap());
    assert_eq!((&before.1, &before.2, &before.3), (&after.1, &after.2, &after.3));
    let parts =
        |volumes: &[Volume]| format!("{:?}", Vec::from_iter(volumes.iter().map(Volume::parts)));
    assert_eq!(parts(&before.0), parts(&after.0));
    draw(after, Perspective::Conic).unwrap();
}

#[test]
fn a_tie_to_an_impossible_vertex_is_refused() {
    let (_, light, view, fog) = objects();
    assert!(decode(&encode((vec![skinned(u32::MAX)], light, view, fog))).is_none());
}

fn patch() -> impl Strategy<Value = Vec<u8>> {
    let wild = || prop::sample::select(vec![f64::NAN, f64::INFINITY, -f64::INFINITY, 1e38, -1.0]);
    prop_oneof![
        (0_u8..9).prop_map(|byte| vec![byte]),
        wild().prop_map(|number| number.to_le_bytes().to_vec()),
        wild().prop_map(|number| (number as f32).to_le_bytes().to_vec()),
    ]
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn any_ball_comes_back(
        (columns, rows) in (3..9_usize, 3..9_usize),
        colour in prop::array::uniform3(0.0..1.0),
        removed in 0..6_usize,
    ) {
        let mut ball = shapes::ball(90.0, columns, rows).unwrap();
        ball.set_row(Level::Facet, Property::Colour, 2, &colour);
        ball.remove_facets([removed]);
        ball.pose.angles = colour.into();
        let (_, light, view, fog) = objects();
        let back = decode(&encode((vec![ball.clone()], light, view, fog))).unwrap().0.remove(0);
        prop_assert!(back.points() == ball.points() && back.facets() == ball.facets());
        prop_assert!(back.properties().eq(ball.properties()) && back.pose == ball.pose);
    }

    #[test]
    fn damaged_objects_never_panic(
        patches in prop::collection::vec((any::<usize>(), patch()), 1..4),
        curved: bool,
    ) {
        let mut bytes = encode(objects());
        for (place, patch) in patches {
            let place = place % (bytes.len() - patch.len());
            bytes[place..][..patch.len()].copy_from_slice(&patch);
        }
        if let Some(objects) = decode(&resealed(bytes)) {
            _ = draw(objects, if curved { Perspective::Curved } else { Perspective::Conic });
        }
    }
}

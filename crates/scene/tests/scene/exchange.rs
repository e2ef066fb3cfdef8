use std::fs;

use glam::{DVec3, Vec3};
use pappus_scene::exchange::{parse_obj, read_obj, write_obj, write_stl};
use pappus_scene::{Level, Property, Volume, shapes};
use proptest::prelude::*;

use crate::{config, point};

const PYRAMID: &str = "mtllib façade.mtl\nv 0 0 0\nv 1.5 0 0\nv 1.5 1 0\nv 0 1 0 # a comment\n\
                       usemtl red\nf -4/1 -3/1 \\\n -2/1 -1/1\nusemtl none\nf 1//1 2//1 5//1\nv \
                       .5 .5 1e0\n";

fn parse(text: &str) -> Result<Volume, String> {
    parse_obj(text, |_| None).map(|obj| obj.volume).map_err(|error| error.to_string())
}

#[test]
fn a_model_reads_the_same_however_it_was_saved() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("Façade.MTL"), "newmtl red\r\nKd 1 0 0\r\nd .25\r\n").unwrap();
    let utf16 = format!("\u{feff}{PYRAMID}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let variants: [Vec<u8>; 7] = [
        PYRAMID.into(),
        PYRAMID.replace('\n', "\r\n").into(),
        PYRAMID.replace('\n', "\r").into(),
        format!("\u{feff}{}", PYRAMID.replace(' ', "\t ")).into(),
        PYRAMID.replace("1.5", "1,5").replace("\nv", "\nV").into(),
        PYRAMID.chars().map(|letter| letter as u8).collect(),
        utf16,
    ];
    for bytes in variants {
        fs::write(folder.path().join("model.obj"), bytes).unwrap();
        let model = read_obj(folder.path().join("model.obj"), &Default::default()).unwrap().volume;
        assert_eq!(model.facets().iter().collect::<Vec<_>>(), [&[0, 1, 2, 3][..], &[0, 1, 4]]);
        assert_eq!(model.points()[2], Vec3::new(1.5, 1.0, 0.0));
        assert_eq!(model.row(Level::Facet, Property::Colour, 0)[..], [1.0, 0.0, 0.0]);
        assert_eq!(model.row(Level::Facet, Property::Colour, 1)[..], [1.0; 3]);
        assert_eq!(model.row(Level::Facet, Property::Illumination, 0)[4], 0.75);
    }
}

#[test]
fn a_missing_material_file_leaves_the_model_white() {
    assert_eq!(parse(PYRAMID).unwrap().get(Property::Colour), [1.0; 3]);
}

#[test]
fn faults_name_their_line() {
    for (text, message) in [
        ("v 0 0 0\nv 1 x 0", "line 2: `x` is not a number"),
        ("v 0 0 nan", "line 1: `nan` is not a number"),
        ("v 0 0", "line 1: a vertex needs three coordinates"),
        ("v 0 0 0\n\nf 1 1 9", "line 3: there is no vertex 9"),
        ("v 0 0 0\nf 1 -2 1", "line 2: `-2` names no vertex"),
        ("v 0 0 0\nf 0 1 1", "line 2: `0` names no vertex"),
        ("solid part", "not an OBJ model"),
    ] {
        assert!(parse(text).unwrap_err().contains(message), "{text}");
    }
}

#[test]
fn stl_holds_the_solid_where_it_stands() {
    let folder = tempfile::tempdir().unwrap();
    let mut cube = shapes::cube(DVec3::new(1.0, 2.0, 3.0));
    cube.pose.scale.x = -2.0;
    write_stl(&[&cube], folder.path().join("box.stl")).unwrap();
    let bytes = fs::read(folder.path().join("box.stl")).unwrap();
    assert_eq!((bytes.len(), &bytes[80..84]), (84 + 12 * 50, &12_u32.to_le_bytes()[..]));
    let tetrahedra = bytes[84..].chunks(50).map(|record| {
        let cells: Vec<f32> =
            record.as_chunks().0.iter().map(|&cell| f32::from_le_bytes(cell)).collect();
        let [normal, a, b, c] = [0, 3, 6, 9].map(|at| Vec3::from_slice(&cells[at..]));
        assert!(normal.dot(a) > 0.0);
        a.dot(b.cross(c)) / 6.0
    });
    assert_eq!(tetrahedra.sum::<f32>(), 4.0 * 4.0 * 6.0);
}

#[test]
#[ignore = "needs the public samples, named by PAPPUS_SAMPLES"]
fn the_public_sample_models_have_their_expected_counts() {
    let samples = std::path::PathBuf::from(
        std::env::var_os("PAPPUS_SAMPLES").expect("PAPPUS_SAMPLES is set"),
    );
    let table = fs::read_to_string(samples.join("EXPECTED.tsv")).unwrap();
    let rows: Vec<&str> = table.lines().filter(|row| row.starts_with("obj/")).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let model = read_obj(samples.join(row.split('\t').next().unwrap()), &Default::default())
            .unwrap()
            .volume;
        let largest = model.facets().iter().map(<[u32]>::len).max().unwrap_or(0);
        let (points, faces, triangles) =
            (model.points().len(), model.facets().len(), model.triangles().corners.len());
        let found =
            format!("v={points} faces={faces} triangles={triangles} largest_face={largest} ");
        assert!(row.contains(&found), "{row} has {found}");
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn what_is_written_reads_back(
        points in prop::collection::vec(point(), 8),
        colours in prop::collection::vec(point(), 6),
    ) {
        let folder = tempfile::tempdir().unwrap();
        let mut shape = shapes::cube(DVec3::ONE);
        shape.set_points(points.iter().map(|point| point.as_vec3()).collect()).unwrap();
        for (facet, colour) in colours.iter().enumerate() {
            shape.set_row(
                Level::Facet,
                Property::Colour,
                facet,
                &(colour.abs() / 100.0).to_array(),
            );
        }
        write_obj(&[&shape], folder.path().join("two words.obj")).unwrap();
        let back = read_obj(folder.path().join("two words.obj"), &Default::default()).unwrap().volume;
        prop_assert!(back.points() == shape.points() && back.facets() == shape.facets());
        prop_assert_eq!(
            back.values(Level::Facet, Property::Colour),
            shape.values(Level::Facet, Property::Colour)
        );
    }

    #[test]
    fn no_text_upsets_the_reader(
        text in r"((v|vn|f|l|p|s|usemtl|mtllib)( (-?[0-9]{1,2}|1e99|4294967296|[/\\#é.]{1,3}|1/2/-3)){0,5}\n){0,30}",
    ) {
        if let Ok(model) = parse(&text) {
            prop_assert_eq!(model.vertex_normals().len(), model.points().len());
        }
    }
}

#[test]
fn a_cut_model_is_refused_or_doubted_and_a_whole_one_never() {
    let points: String = (0..100).map(|n| format!("v {} {} 0.125\n", n % 10, n / 10)).collect();
    let quads = (1..90).filter(|n| n % 10 != 0);
    let faces: String =
        quads.map(|n| format!("f {n}//1 {}//1 {}//1 {}//1\n", n + 1, n + 11, n + 10)).collect();
    let whole = format!("{points}vn 0 0 1\n{faces}");
    let passes =
        |text: &str| parse_obj(text, |_| None).is_ok_and(|obj| obj.sign_of_a_cut.is_none());
    assert!(passes(&whole) && passes(whole.trim_end()) && passes(&points));
    // At the end of a line, a cut among the vertices leaves a cloud of points, and one in the last
    // row of faces a model with a few loose vertices.
    let (first_face, last_rows) = (whole.find('f').unwrap(), whole.find("f 74/").unwrap());
    for keep in points.find("v 0 2").unwrap()..whole.len() - 12 {
        let is_hidden =
            whole[..keep].ends_with('\n') && !(first_face + 1..last_rows).contains(&keep);
        assert!(is_hidden || !passes(&whole[..keep]), "{:?}", &whole[keep - 20..keep]);
    }
    assert!(!passes(&whole[..whole.len() - 3]));
}

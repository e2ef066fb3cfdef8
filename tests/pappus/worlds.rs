//! A saved world is whole: in another program, it goes on as it would have in its own.

use std::fs;
use std::path::Path;

use pappus_engine::Piece;

use crate::support::Folder;

/// A piece that may write in `folder`, once it has run `code`.
fn piece(folder: &Folder, code: &str) -> Piece {
    let mut piece = Piece::new(96, 54).unwrap();
    piece.seed(1);
    piece.load(folder.write("a.func", code).path("a.func")).unwrap();
    piece
}

/// The pixels and the output of the first frames of a new loop.
fn sequel(piece: &mut Piece) -> (Vec<u8>, String) {
    piece.seed(2);
    piece.take_output();
    piece.run("ini alea; screen; interaction;").unwrap();
    (0..4).for_each(|_| assert!(piece.step().unwrap()));
    (piece.pixels().unwrap().to_vec(), piece.take_output())
}

#[test]
fn every_example_goes_on_from_its_saved_world() {
    let examples = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")).unwrap();
    let paths = examples.map(|entry| entry.unwrap().path());
    let differs = |path: &std::path::PathBuf| {
        let folder = Folder::new();
        let mut original = piece(&folder, &fs::read_to_string(path).unwrap());
        (0..6).for_each(|_| assert!(original.step().unwrap()));
        original.run("interaction STOP;").unwrap();
        while original.step().unwrap() {}
        original.run(&format!("write world({:?});", folder.path("saved"))).unwrap();
        sequel(&mut piece(&folder, "read world(\"saved\");")) != sequel(&mut original)
    };
    let programs = paths.filter(|path| path.extension().is_some_and(|end| end == "func"));
    let different: Vec<_> = programs.filter(differs).collect();
    assert!(different.is_empty(), "{different:?}");
}

/// Each fixture is the world that the program beside it left, when version 2 was the latest. With
/// it go questions, and the answers that follow from that program.
const VERSION_2: [(&str, &[(&str, &str)]); 7] = [
    (
        "dynamics",
        &[
            ("mass vol(31), lead vol(32), spring vol(32)", "1, 31, .1,-.01"),
            ("collision poi vol(31), collision func vol(31)", r#"0,9,0, "hit""#),
            ("poi field(31), spring aim view(1), law rotx roty vol(33)", "0,50,0, .1,-.1, -1,1"),
            ("local(1) light(1)", r#""tick() { static n = 0; local m; m = ++n; }""#),
            ("motif(1) network(31), law(1) network(31), network brush(31)", "1, .5, 31"),
            (r#"func genetic("g")"#, r#""score""#),
        ],
    ),
    (
        "geometry",
        &[
            ("NP vol(1), NF vol(1), secx vol(2), envelope vertex(1) vol(4)", "8, 6, 3, 1,1"),
            ("NP vol(5), poi(2) generate vol(6), NP box grid vol(1)", "6, 4,4,0, 8"),
            ("lattice vol(2), particle vol(3), shadow light vol(1)", "-1,4,1,1,1,.9, .01, 1,2"),
            ("poi law(1), line dim, pers", "0,0,0, .5,.9,0, 1,1,0, 3, 2"),
            // The trajectories of three frames had played one.
            (
                r#"exec("exec traj;"), var("swell"), col vertex(2) vol(1), back"#,
                "3, .5,.5,.5, 0,0,.5",
            ),
        ],
    ),
    (
        "images",
        &[
            (
                "name image(1), dim image(1), secz image(2), texture image(2)",
                r#""ember", 2,1, 2, 30"#,
            ),
            ("spring image(1), dynamic image(1), (radius brush(1))[0]", ".2,-.01, 1, 1"),
            ("texture vol(71)", r#"1,30, 4,.1,.1,.1, "tinge""#),
            ("interaction image var, (pixel(0,0) image(2))[0,2]", "2,1,2,0,0, 0,0,1"),
        ],
    ),
    (
        "language",
        &[
            (r#"var("name"), type("reed"), alea anc"#, r#""reed", 4, 4, 1"#),
            (r#"exec("boule(1) secx(3) secy(4);"), NP vol(1)"#, "12"),
        ],
    ),
    (
        "live",
        &[
            (r#"interaction ascii format, validate interaction ascii("c") func"#, r#""k", 1"#),
            (r#"var("pace"), interaction debug(0), name message(1)"#, r#"0,5,2, 3, "Blow""#),
            ("interaction cut, interaction mouse validate", "1, 1"),
            ("interaction screen, interaction displ", "3, 2,1"),
            (
                "poi stock(1), speed stock(1), limit stock mouse",
                "0,0,0, 3,4,0, 3,4,0, 3,4,0, -9,-9,9,9",
            ),
        ],
    ),
    (
        "sound",
        &[
            ("var audio(1), audio play, dim memory(1)", "0,.5,-.5,.25, 0, 3,2"),
            ("audio normal, audio NP, audio limit, audio(2) audio vol(51)", "1, 3, .1,.9, 440,1"),
        ],
    ),
    (
        "vector",
        &[
            (
                "poi path(1), inset path(1), win path, matrix path",
                "0,0, 9,0, 9,9, 1, -32,-18,64,36, 1,0,0,1,2,3",
            ),
            ("width brush(31), col vertex(2) brush(31)", "2, 1,0,0,.5"),
            (r#"dim maestro(1), label("end") maestro(1), time maestro(1)"#, "8, 7, 3"),
            ("func maestro(1)", r#""hear_maestro""#),
        ],
    ),
];

#[test]
fn worlds_of_version_2_open_whole() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/version-2");
    for (subject, questions) in VERSION_2 {
        let (folder, old) =
            (Folder::new(), fs::read(fixtures.join(format!("{subject}.world"))).unwrap());
        let said = |code: &str| folder.said(&["eval", code]);
        folder.write("old.world", &old);
        for (question, answer) in questions {
            let asked = said(&format!(r#"read world("old"); write world("again"); ${question};"#));
            assert_eq!(asked, said(&format!("${answer};")), "{subject}: {question}");
        }
        // Nothing that it holds is dropped. The section of stocked images has since gained a field.
        assert!(
            subject == "images" || fs::read(folder.path("again.world")).unwrap() == old,
            "{subject}"
        );
    }
}

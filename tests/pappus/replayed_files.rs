//! What a replay does with the files that its program reads and writes.

use std::fs;

use crate::support::Folder;

/// Counts its runs in a saved variable, keeps two logs, and reads one of them back.
const KEEPER: &str = r#"runs = 0;
    if (read directory name("state.var") != NIL) read var("state");
    runs++; write(runs) ascii name("runs.txt") add; interaction error;
    interaction time(2);
    write var("state"); runs = -1; read var("state"); $runs, read ascii("runs.txt");"#;

fn play(folder: &Folder, flags: &[&str]) -> (String, String) {
    folder.said(&[&["run", "a.func", "--headless", "--size", "4x4"], flags].concat())
}

fn contents(folder: &Folder) -> Vec<(String, Vec<u8>)> {
    let content = |name: String| (name.clone(), fs::read(folder.path(name)).unwrap());
    folder.names().into_iter().map(content).collect()
}

#[test]
fn a_replay_starts_from_the_state_of_its_day_and_changes_nothing() {
    let folder = Folder::new();
    folder.write("a.func", KEEPER);
    let days = [("one", "1 1\n"), ("two", "2 1 2\n"), ("three", "3 1 2 3\n")];
    for (day, printed) in days {
        assert_eq!(play(&folder, &["--record", day]).0, printed);
    }
    let before = contents(&folder);
    for (day, printed) in days {
        let (replayed, log) = play(&folder, &["--replay", day]);
        assert!(replayed == printed && !log.contains("warning"), "{replayed} {log}");
    }
    assert_eq!(contents(&folder), before);

    // A state that the operator has removed is not brought back.
    fs::remove_file(folder.path("state.var")).unwrap();
    assert_eq!(play(&folder, &["--replay", "two"]).0, "2 1 2\n");
    assert!(!folder.path("state.var").exists());
}

#[test]
fn a_replay_writes_pictures_and_exports_under_new_names_only() {
    let folder = Folder::new();
    let capture = r#"back(1,0,0); interaction write("f.png"); interaction time(2);"#;
    play(folder.write("a.func", capture), &["--record", "visit"]);
    fs::remove_file(folder.path("f0002.png")).unwrap();
    let export = r#"for (i = 1, 2) write(i) ascii name("b.csv") add;"#;
    folder.write("a.func", capture.replace("1,0,0", "0,1,0") + export);
    assert!(play(&folder, &["--replay", "visit"]).1.contains("leaves f0001.png"));
    let colours = ["f0001.png", "f0002.png"].map(|name| folder.picture(name).get_pixel(0, 0).0);
    assert_eq!(colours, [[255, 0, 0, 255], [0, 255, 0, 255]]);
    assert_eq!(folder.text("b.csv"), "1\n2\n");
}

#[test]
fn a_replay_warns_of_each_kind_of_file_that_has_changed() {
    let files = [
        ("parts/a.func", "#include \"b.func\"", "#include \"b.func\"\n"),
        ("parts/b.func", "x = 1;", "x = 2;"),
        ("late.func", "y = 1;", "y = 2;"),
        ("ima/tides.csv", "1\n2\n", "1\n3\n"),
        ("m.obj", "mtllib m.mtl\nv 0 0 0\n", "mtllib m.mtl\nv 1 0 0\n"),
        ("m.mtl", "newmtl a\n", "newmtl b\n"),
        ("shots/1.ppm", "P6 1 1 255 abc", "P6 2 1 255 abcdef"),
    ];
    let program = r#"#include "parts/a.func"
        read vol("m.obj"); texture directory("shots");
        f() { if (time == 2) { read func("late"); read ascii("tides.csv"); } }
        interaction func(2,"f") time(3);"#;
    let fill = |folder: &Folder| {
        folder.write("a.func", program);
        files.iter().for_each(|(name, text, _)| _ = folder.write(name, text));
    };
    let (recorded, moved) = (Folder::new(), Folder::new());
    fill(&recorded);
    play(&recorded, &["--record", "visit"]);
    fill(moved.write("visit", fs::read(recorded.path("visit")).unwrap()));
    assert_eq!(play(&moved, &["--replay", "visit"]).1, "");
    for (name, text, changed) in files {
        let log = play(moved.write(name, changed), &["--replay", "visit"]).1;
        let named = name.strip_suffix("/1.ppm").unwrap_or(name);
        assert!(
            log.lines().count() == 1 && log.contains(&format!("warning: {named} has")),
            "{log}"
        );
        moved.write(name, text);
    }
}

#[test]
fn sound_is_recorded_exactly_in_under_half_its_size() {
    let folder = Folder::new();
    folder.run(&["eval", r#"audio(1) time(4) sin(217.3,0,.3); write audio(1) name("in.wav");"#]);
    folder.write(
        "a.func",
        r#"audio ini(10); f() { $sum(audio var); } interaction func(2,"f") time(100);"#,
    );
    let live = play(&folder, &["--audio-in", "in.wav", "--record", "visit"]).0;
    assert_eq!(play(&folder, &["--replay", "visit"]).0, live);
    let bytes = folder.path("visit").metadata().unwrap().len();
    assert!(bytes < 4 * 44_100, "{bytes}");
}

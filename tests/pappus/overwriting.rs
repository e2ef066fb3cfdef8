//! No output takes the place of a run's input, or of an earlier recording.

use std::fs;

use crate::support::Folder;

const PROGRAM: &str = "interaction; $time;";

fn record(folder: &Folder, frames: &str, flags: &[&str]) -> (String, String) {
    let arguments = ["run", "a.func", "--headless", "--size", "2x2", "--record", "visit.rec"];
    folder.said(&[&arguments[..], &["--frames", frames], flags].concat())
}

fn replayed(folder: &Folder, name: &str) -> u32 {
    folder.run(&["run", "a.func", "--headless", "--replay", name]).trim().parse().unwrap()
}

fn recordings(folder: &Folder) -> Vec<u32> {
    let names = folder.names().into_iter().filter(|name| name.starts_with("visit.rec"));
    let mut lengths: Vec<_> = names.map(|name| replayed(folder, &name)).collect();
    lengths.sort();
    lengths
}

#[test]
fn a_recording_replaces_no_other_kind_of_file() {
    let folder = Folder::new();
    folder.write("a.func", PROGRAM).write("notes.txt", "mine").write("events", "");
    for name in ["a.func", "./a.func", "notes.txt", "events"] {
        for mode in ["--stats", "--kiosk"] {
            let arguments = ["run", "a.func", "--headless", "--events", "events", "--record", name];
            assert!(
                folder
                    .fail(&[&arguments[..], &[mode]].concat())
                    .contains(name.trim_start_matches("./"))
            );
        }
    }
    assert_eq!([folder.text("a.func"), folder.text("notes.txt")], [PROGRAM, "mine"]);
    assert_eq!(folder.names(), ["a.func", "events", "notes.txt"]);
}

#[test]
fn earlier_recordings_are_moved_aside() {
    let folder = Folder::new();
    folder.write("a.func", PROGRAM).write("visit.rec", "");
    assert_eq!(record(&folder, "5", &[]).1, "");
    assert!(record(&folder, "6", &[]).1.contains("visit.rec.2"));
    record(&folder, "7", &["--kiosk"]);
    assert_eq!((recordings(&folder), replayed(&folder, "visit.rec")), (vec![5, 6, 7], 7));
}

/// A frame with no input takes 11 bytes.
#[test]
fn the_oldest_recordings_make_room_and_then_the_piece_goes_on_unrecorded() {
    let folder = Folder::new();
    folder.write("a.func", PROGRAM).write("visit.rec.9", "not a recording");
    let limit = ["--record-limit", "30K"];
    record(&folder, "1000", &limit);
    fs::copy(folder.path("visit.rec"), folder.path("opening night.rec")).unwrap();
    record(&folder, "1001", &limit);
    assert!(record(&folder, "1002", &limit).1.contains("was deleted"));
    assert_eq!(folder.text("visit.rec.9"), "not a recording");
    fs::remove_file(folder.path("visit.rec.9")).unwrap();
    assert_eq!(recordings(&folder), [1001, 1002]);

    let (printed, log) = record(&folder, "4000", &limit);
    assert!(printed == "4000\n" && log.contains("limit of 30000 bytes"), "{log}");
    assert!(matches!(recordings(&folder)[..], [2700..=2727]));
    assert_eq!(replayed(&folder, "opening night.rec"), 1000);
}

#[test]
fn a_render_replaces_nothing_that_it_is_given_or_reads() {
    let folder = Folder::new();
    folder.run(&["eval", r#"audio(1) time(1); write audio(1) name("in.wav"); image(1) dim(2,2);
        write image(1) name("t.png"); write image(1) name("f2.png"); read("t.png") write("shots/s1.png");"#]);
    let before = ["in.wav", "t.png", "f2.png", "shots/s1.png"]
        .map(|name| (name, fs::read(folder.path(name)).unwrap()));
    let cases: [(&str, &[&str]); 7] = [
        ("", &["-o", "in.wav", "--audio-in", "./in.wav"]),
        ("", &["-o", "b.gif", "--record", "b.gif"]),
        (r#"audio(1) read("in");"#, &["-o", "in.wav"]),
        (r#"read image(1) name("t.png");"#, &["-o", "t.png"]),
        (r#"read image(1) name("T");"#, &["-o", "shots/../t.png"]),
        (r#"read image(1) name("f2.png");"#, &["-o", "f%d.png"]),
        (r#"texture directory("shots");"#, &["-o", "shots/s%d.png"]),
    ];
    for (program, flags) in cases {
        folder.write("a.func", format!("{program} interaction time(3);"));
        let message = folder.fail(&[&["render", "a.func", "--size", "4x4"], flags].concat());
        assert!(message.contains("write over") || message.contains("written over"), "{message}");
    }
    for (name, bytes) in before {
        assert_eq!(fs::read(folder.path(name)).unwrap(), bytes, "{name}");
    }
    folder.write("a.func", r#"read image(1) name("f2.png"); interaction time(3);"#);
    folder.run(&["render", "a.func", "--size", "4x4", "-o", "f%02d.png"]);
}

#[test]
fn a_program_cannot_write_over_itself_or_its_recording() {
    let folder = Folder::new();
    for program in [r#"f() {} write func("a");"#, r#"write("x") name("visit.rec") add;"#] {
        folder.write("a.func", program);
        let message = folder.fail(&["run", "a.func", "--headless", "--record", "visit.rec"]);
        assert!(message.contains("not written over"), "{message}");
        assert_eq!(folder.text("a.func"), program);
    }
}

//! Recordings, and renders of part of a run.

use std::fs;
use std::process::Command;

use crate::support::{Folder, PAPPUS};

/// Uses keys, the pointer, `rand` and the screen's own pixels, and leaves trails.
const VISIT: &str = r#"
    cube(1) dim(90); yes illum;
    f() {
        key = interaction ascii;
        if (key == "a") col vol(1) = rand, rand, 1;
        tran((mouse)[0] + 20*time, 99*rand, 0) matrix vol(1);
        $dim screen, dim(key), rand, pixel(0,0); NL;
    }
    interaction screen(5);
    interaction func(2,"f");"#;

const EVENTS: &str = "2 move 10 20\n3 key a\n6 move 50 5\n8 key a\n";

fn recorded() -> (Folder, String) {
    let folder = Folder::new();
    folder.write("a.func", VISIT).write("events", EVENTS);
    let flags = ["--size", "96x54", "--frames", "12", "--events", "events", "--record", "visit"];
    let printed = folder.run(&[&["render", "a.func", "-o", "live%d.png"][..], &flags].concat());
    (folder, printed)
}

fn assert_same(folder: &Folder, prefix: &str, frames: std::ops::RangeInclusive<u32>) {
    for frame in 1..=13 {
        let name = format!("{prefix}{frame}.png");
        assert_eq!(folder.path(&name).exists(), frames.contains(&frame), "{name}");
        assert!(
            !frames.contains(&frame)
                || folder.picture(&name) == folder.picture(&format!("live{frame}.png")),
            "{name}"
        );
    }
}

#[test]
fn a_replay_gives_the_same_output_and_frames_and_so_does_any_part_of_it() {
    let (folder, printed) = recorded();
    assert_eq!(
        folder.run(&["render", "a.func", "--replay", "visit", "-o", "again%d.png"]),
        printed
    );
    assert_same(&folder, "again", 1..=12);
    folder.run(&["render", "a.func", "--replay", "visit", "--frames", "8..9", "-o", "part%d.png"]);
    assert_same(&folder, "part", 8..=9);
}

#[test]
fn a_replay_at_another_size_is_the_same_visit() {
    let (folder, printed) = recorded();
    assert_eq!(
        folder.run(&[
            "render",
            "a.func",
            "--replay",
            "visit",
            "--size",
            "192x108",
            "-o",
            "large.png"
        ]),
        printed
    );
    let (small, large) = (folder.picture("live12.png"), folder.picture("large.png"));
    assert_eq!(large.dimensions(), (192, 108));
    let light =
        |picture: &image::RgbaImage| picture.pixels().map(|pixel| f64::from(pixel[2])).sum::<f64>();
    assert!((light(&large) / light(&small) - 4.0).abs() < 0.2);
}

#[test]
fn a_cut_recording_replays_up_to_the_cut_and_a_changed_program_is_warned_of() {
    let (folder, printed) = recorded();
    let whole = fs::read(folder.path("visit")).unwrap();
    folder.write("cut", &whole[..whole.len() - 3]).write("a.func", format!("{VISIT} // changed"));
    let output = folder
        .command(&["run", "a.func", "--headless", "--replay", "cut"])
        .assert()
        .success()
        .get_output()
        .clone();
    assert_eq!(
        String::from_utf8_lossy(&output.stdout).lines().collect::<Vec<_>>(),
        printed.lines().take(11).collect::<Vec<_>>()
    );
    assert!(String::from_utf8_lossy(&output.stderr).contains("program has changed"));
}

#[test]
fn typed_input_is_replayed() {
    let folder = Folder::new();
    folder
        .command(&["eval", "$input*2", "--record", "visit"])
        .write_stdin("21\n")
        .assert()
        .stdout("42\n");
    assert_eq!(folder.run(&["eval", "$input*2", "--replay", "visit"]), "42\n");
}

#[test]
fn another_kind_of_file_is_refused_and_a_failed_start_keeps_the_old_recording() {
    let folder = Folder::new();
    folder.write("visit", "not a recording at all");
    assert!(folder.fail(&["eval", "1", "--replay", "visit"]).contains("not a Pappus recording"));
    folder.fail(&["run", "missing.func", "--headless", "--record", "visit"]);
    assert_eq!(fs::read(folder.path("visit")).unwrap(), b"not a recording at all");
}

/// The fixture holds three frames: the pointer moves to 42,8 in the first, and `k` is typed in the
/// third.
#[test]
fn a_version_1_recording_opens() {
    let folder = Folder::new();
    folder.write("visit", include_bytes!("../fixtures/recording-1.pappus"));
    let program = r#"f() { $(mouse)[0,1], interaction ascii=="k"; } interaction func(2,"f");"#;
    assert_eq!(folder.run(&["eval", program, "--replay", "visit"]), "10 -10 0 10 -10 0 10 -10 1\n");
}

#[test]
fn part_of_a_run_with_feedback_is_that_part_of_the_whole() {
    let folder = Folder::new();
    folder.write("a.func", r#"
        grid(1) dim(1200,700); cube(2) dim(60); col vol(2)=1,.5,0; yes illum texture;
        f() { generate image(1); texture vol(1)=1; rotz(.2) matrix vol(1); tran(30*time,0,-99) matrix vol(2); }
        interaction func(3,"f");"#);
    folder.run(&["render", "a.func", "--size", "96x54", "--frames", "12", "-o", "live%d.png"]);
    folder.run(&["render", "a.func", "--size", "96x54", "--frames", "10..12", "-o", "part%d.png"]);
    assert_same(&folder, "part", 10..=12);
}

/// The recipe of `docs/exhibitions.md`.
#[test]
#[ignore = "needs GNU parallel"]
fn a_render_split_with_gnu_parallel_is_the_whole_render() {
    let (folder, _) = recorded();
    let job = "render a.func --replay visit --frames {1}..{2} -o split%d.png ::: 1 5 9 :::+ 4 8 12";
    let mut parallel = Command::new("parallel");
    parallel
        .current_dir(folder.path(""))
        .env("PARALLEL_HOME", folder.path(""))
        .arg(PAPPUS)
        .args(job.split(' '));
    assert!(parallel.output().unwrap().status.success());
    assert_same(&folder, "split", 1..=12);
}

#[test]
fn a_version_1_recording_is_warned_of_only_where_a_correction_changes_its_result() {
    let folder = Folder::new();
    folder.write("visit", include_bytes!("../fixtures/recording-1.pappus"));
    for (code, printed, is_warned) in [("time", "3\n", true), ("7", "7\n", false)] {
        let program =
            format!(r#"f() {{ ${code}; }} interaction ascii("k") func("f"); interaction;"#);
        let said = folder.said(&["eval", &program, "--replay", "visit"]);
        assert_eq!((&*said.0, said.1.contains("earlier Pappus")), (printed, is_warned));
    }
}

/// The fixture was recorded with `n.txt` holding 41, a constant sound of a quarter of full scale,
/// the line `5` typed, and a key `k` in the second of three frames.
#[test]
fn a_version_2_recording_opens() {
    let folder = Folder::new();
    folder.write("visit", include_bytes!("../fixtures/recording-2.pappus")).write("n.txt", "42");
    folder.write("a.func", include_bytes!("../fixtures/recording-2.func"));
    let (printed, log) = folder.said(&["run", "a.func", "--headless", "--replay", "visit"]);
    assert_eq!(printed, "n.txt 41 5 0 32 1 32 0 32\n");
    assert!(!log.contains("warning"), "{log}");
}

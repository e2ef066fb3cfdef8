//! A kiosk with a full disk, a damaged file, a limit that it has grown into, or no memory left.

use std::fs;

use crate::running::{Running, through_shell};
use crate::support::Folder;

const KIOSK: [&str; 6] = ["run", "a.func", "--kiosk", "--headless", "--size", "16x16"];

/// Counts its runs in the file `name`.
fn counter(name: &str, load: &str, save: &str) -> String {
    format!(
        r#"runs = 0; if (read directory name("{name}") != NIL) {{ {load}; }}
        runs = runs + 1; interaction time(2); {save}; $runs;"#
    )
}

fn counters() -> [(&'static str, String); 5] {
    let image = r#"image(1) dim(runs,1); write image(1) name("s.png")"#;
    [
        ("s.var", r#"read var("s")"#, r#"write var("s")"#),
        ("s.world", r#"read world("s")"#, r#"write world("s")"#),
        ("s.anyflo", r#"runs = read("s.anyflo")"#, r#"write(runs) name("s.anyflo")"#),
        ("s.png", r#"read image(1) name("s.png"); runs = (dim image(1))[0]"#, image),
        ("s.txt", r#"runs = read ascii("s.txt")"#, r#"write(runs) ascii name("s.txt")"#),
    ]
    .map(|(name, load, save)| (name, counter(name, load, save)))
}

#[test]
fn a_damaged_state_gives_way_to_the_save_before_it() {
    type Damage = fn(&[u8]) -> Vec<u8>;
    let damages: [Damage; 3] =
        [|_| Vec::new(), |whole| vec![0; whole.len()], |whole| whole[..whole.len() / 2].into()];
    for (name, program) in counters() {
        // Half of a short text is still a text.
        for damage in &damages[..if name == "s.txt" { 2 } else { 3 }] {
            let folder = Folder::new();
            folder.write("a.func", &program);
            assert_eq!([(); 3].map(|()| folder.run(&KIOSK)), ["1\n", "2\n", "3\n"]);
            let damaged = damage(&fs::read(folder.path(name)).unwrap());
            let (printed, log) = folder.write(name, &damaged).said(&KIOSK);
            assert!(printed == "3\n" && log.contains(name), "{name}: {printed} {log}");
            assert_eq!(fs::read(folder.path(format!("{name}.damaged"))).unwrap(), damaged);
        }
    }
}

#[test]
fn with_no_save_before_it_the_piece_starts_afresh_but_only_in_a_kiosk() {
    for (name, program) in &counters()[..3] {
        let folder = Folder::new();
        folder.write("a.func", program).write(name, "PAPP");
        assert!(folder.fail(&["run", "a.func", "--headless"]).contains(name));
        let (printed, log) = folder.said(&KIOSK);
        assert!(printed == "1\n" && log.contains(name), "{name}: {printed} {log}");
    }
}

#[test]
fn a_missing_file_is_still_a_mistake() {
    let folder = Folder::new();
    let log = folder.write("a.func", r#"read var("s"); interaction;"#).fail(&KIOSK);
    assert!(log.contains("not started again"), "{log}");
}

#[test]
fn a_full_disk_stops_the_recording_and_the_saves_but_not_the_piece() {
    let program = r#"x = [1,9000]; write var("s"); $"start\n"; interaction time(3000); $"end\n";"#;
    for blocks in [0, 4] {
        let folder = Folder::new();
        folder.write("a.func", program).write("s.var", "old");
        let arguments = [&KIOSK[..], &["--record", "visit"]].concat();
        let mut command = through_shell(&folder, &format!("ulimit -f {blocks}"), &arguments);
        let output = command.output().unwrap();
        let log = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && output.stdout == b"start\nend\n", "{log}");
        assert!(
            log.contains("s.var: cannot write") && log.contains("visit: cannot write"),
            "{log}"
        );
        assert_eq!(folder.text("s.var"), "old");
    }
}

#[test]
fn other_volumes_still_change_once_one_has_overfilled_the_scene() {
    let program = r#"vol(-1) NP(1000000); for (n = 2, 29) generate vol(-1) number(-n); cube(1);
        grow() { poi(0) vol(-2) = dup(1,2,3) NP(400000); }
        paint() { col vol(1) = time/10, 0, 0; $(col vol(1))[0]*10, NP vol(-2)/100000; }
        interaction func(1,"grow") func(2,"paint") time(5);"#;
    let (printed, log) = Folder::new().write("a.func", program).said(&KIOSK);
    let numbers: Vec<_> =
        printed.split_whitespace().map(|n| n.parse::<f64>().unwrap().round()).collect();
    assert_eq!(numbers, [1, 14, 2, 18, 3, 22, 4, 22, 5, 22].map(f64::from));
    assert!(log.contains("limit is 30000000"), "{log}");
}

#[test]
fn a_piece_that_has_grown_into_a_limit_saves_and_starts_again() {
    let program = r#"f() { light(time); } leave() { $"saved\n"; } $"start\n";
        interaction func(1,"f") func(6,"leave");"#;
    let folder = Folder::new();
    let arguments = [&KIOSK[..], &["--watchdog", "3"]].concat();
    let running =
        Running::start(&mut through_shell(folder.write("a.func", program), ":", &arguments));
    running.expect("keeps meeting a limit");
    running.expect("saved\n");
    running.expect("start\n");
}

/// Takes 2 MB more at each frame, slowly.
const GLUTTON: &str = r#"f() { image(time) dim(700,700); pixel(0,0) image(time) = 1,1,1; system("sleep .01"); }
    leave() { $"saved\n"; } interaction func(1,"f") func(6,"leave");"#;

#[test]
fn memory_that_runs_out_is_named_and_a_kiosk_saves_and_starts_again() {
    let folder = Folder::new();
    let start = |flags: &[&str]| {
        let arguments = [&["run", "a.func", "--headless", "--allow-system"], flags].concat();
        let mut command =
            through_shell(folder.write("a.func", GLUTTON), "ulimit -v 1000000", &arguments);
        Running::start(command.env("MALLOC_ARENA_MAX", "1").env("RAYON_NUM_THREADS", "1"))
    };
    start(&["--size", "8x8"]).expect("warning: the piece is running out of memory");
    let kiosk = start(&["--size", "8x8", "--kiosk"]);
    kiosk.expect("running out of memory");
    kiosk.expect("saved\n");
    kiosk.expect("restart 1");
}

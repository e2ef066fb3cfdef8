//! Signals: what they end, and what they must not lose.

use std::fs;
use std::process::{Command, Stdio};

use rustix::process::{Pid, Signal, kill_process};

use crate::running::{Running, eventually, pappus, through_shell};
use crate::support::Folder;

const SIGNALS: [(Signal, i32); 3] = [(Signal::INT, 130), (Signal::TERM, 143), (Signal::HUP, 129)];

/// A tone under a turning cube.
const FILM: &str = r#"cube(1);
    f() { roty(time/9) matrix vol(1); if (time == 2) audio ring(440, 900); if (time == 30) $"on\n"; }
    interaction func(2,"f");"#;

/// Its state is whole only between two frames, and saving it takes a while.
const SAVER: &str = r#"a = 0; b = 0;
    f() { extern a, b; a++; for (i = 1, 20000) {} b++; if (time == 3) $"on\n"; }
    leave() { $"leaving\n"; system("sleep .5"); write(string(a == b && a > 2)) name("state.txt"); }
    interaction func(2,"f") func(6,"leave");"#;

fn run(folder: &Folder, program: &str, flags: &[&str]) -> Running {
    let arguments = ["run", "a.func", "--headless", "--allow-system", "--size", "8x8"];
    Running::start(&mut pappus(folder.write("a.func", program), &[&arguments, flags].concat()))
}

fn render(folder: &Folder, name: &str) -> Running {
    let arguments = ["render", "a.func", "--size", "32x32", "--frames", "99999999", "-o", name];
    let running = Running::start(&mut pappus(folder.write("a.func", FILM), &arguments));
    running.expect("on\n");
    running
}

fn children(running: &Running) -> Vec<Pid> {
    let threads = fs::read_dir(format!("/proc/{}/task", running.child.id())).unwrap().flatten();
    let lists: String =
        threads.flat_map(|thread| fs::read_to_string(thread.path().join("children"))).collect();
    lists.split_whitespace().flat_map(|id| Pid::from_raw(id.parse().unwrap())).collect()
}

#[test]
fn an_interrupted_render_says_so_and_leaves_the_earlier_file_whole() {
    for (extension, (signal, status)) in ["gif", "png", "wav"].into_iter().zip(SIGNALS) {
        let (folder, name) = (Folder::new(), format!("a.{extension}"));
        for partial in [format!("a.partial.{extension}"), format!("a.partial-2.{extension}")] {
            let mut running = render(folder.write(&name, "finished"), &name);
            running.signal(signal);
            running.expect(&partial);
            assert_eq!(running.end().code(), Some(status));
            assert_eq!(folder.text(&name), "finished");
            match extension {
                // 30 frames of 1,764 samples, in two channels of two bytes.
                "wav" => assert!(folder.path(partial).metadata().unwrap().len() > 30 * 1764 * 4),
                _ => assert!(folder.picture(&partial).pixels().any(|pixel| pixel[0] > 0)),
            }
        }
        assert_eq!(folder.names().len(), 4, "{:?}", folder.names());
    }
}

#[test]
fn an_interrupted_sequence_names_its_last_picture() {
    let folder = Folder::new();
    let mut running = render(&folder, "f%08d.png");
    running.interrupt();
    assert_eq!(running.end().code(), Some(130));
    running.expect(folder.names().last().unwrap());
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_signal_to_every_process_leaves_a_playable_video_with_its_sound() {
    for (name, (signal, status)) in ["a.mp4", "a.webm", "a.mp4"].into_iter().zip(SIGNALS) {
        let folder = Folder::new();
        let mut running = render(folder.write(name, "finished"), name);
        let encoders = children(&running);
        assert_eq!(encoders.len(), 1);
        kill_process(encoders[0], signal).unwrap();
        running.signal(signal);
        assert_eq!(running.end().code(), Some(status));
        assert_eq!(folder.text(name), "finished");
        let counts = folder.probe(&name.replace('.', ".partial."), "stream=nb_read_frames");
        let counts: Vec<u32> = counts.split(' ').map(|count| count.parse().unwrap()).collect();
        assert!(counts.len() == 2 && counts[0] >= 30, "{counts:?}");
    }
}

#[test]
fn a_render_goes_on_when_nobody_reads_what_it_prints() {
    let folder = Folder::new();
    folder.write("a.func", r#"f() { $[1,9000]; screen(time/255,0,0); } interaction func(4,"f");"#);
    let arguments = ["render", "a.func", "--size", "2x2", "--frames", "40", "-o", "a.png"];
    let mut child = pappus(&folder, &arguments).spawn().unwrap();
    drop(child.stdout.take());
    assert!(child.wait().unwrap().success());
    assert_eq!(folder.picture("a.png").get_pixel(0, 0)[0], 40);
}

#[test]
fn an_ignored_hang_up_stays_ignored() {
    let folder = Folder::new();
    folder.write("a.func", r#"n = input("ready"); interaction time(n); $"frame ", time;"#);
    let arguments = ["render", "a.func", "--size", "8x8", "-o", "a.gif"];
    let mut running = Running::start(&mut through_shell(&folder, "trap '' HUP", &arguments));
    running.expect("ready");
    running.signal(Signal::HUP);
    running.send("300");
    running.expect("frame 300");
    assert!(running.end().success());
}

#[test]
fn callback_6_saves_a_whole_state_on_any_signal_even_if_it_comes_twice() {
    for flags in [&[][..], &["--kiosk"], &["--watch"]] {
        for (signal, _) in SIGNALS {
            let folder = Folder::new();
            let mut running = run(&folder, SAVER, flags);
            running.expect("on\n");
            let others = children(&running);
            running.signal(signal);
            running.signal(signal);
            others.into_iter().for_each(|other| kill_process(other, signal).unwrap());
            assert!(running.end().success());
            assert_eq!(folder.text("state.txt"), "1", "{flags:?} {signal:?}");
        }
    }
}

#[test]
fn callback_6_runs_after_an_endless_frame_and_its_error_is_shown() {
    let folder = Folder::new();
    let program = r#"f() { write("") name("stuck"); while (1) {} } leave() { $1/0; }
        interaction func(2,"f") func(6,"leave");"#;
    let mut running = run(&folder, program, &[]);
    eventually(|| folder.path("stuck").exists().then_some(())).unwrap();
    running.signal(Signal::TERM);
    running.expect("division by zero");
    assert_eq!(running.end().code(), Some(1));
}

#[test]
fn a_second_ctrl_c_ends_an_endless_callback_6() {
    let folder = Folder::new();
    let program = r#"f() { if (time == 2) $"on\n"; } leave() { while (1) {} }
        interaction func(2,"f") func(6,"leave");"#;
    let mut running = run(&folder, program, &[]);
    running.expect("on\n");
    let status = eventually(|| {
        running.interrupt();
        running.child.try_wait().unwrap()
    });
    assert_eq!(status.unwrap().code(), Some(130));
}

#[test]
fn one_ctrl_c_ends_a_wait_for_a_line_or_a_command_in_a_frame_or_outside() {
    let waits =
        ["input", r#"system("sleep 999")"#, r#"read system("sleep 999")"#, r#"read("?a.func")"#];
    for wait in waits {
        let code = format!(r#"write("") name("waiting"); {wait}; write("") name("went on");"#);
        for program in [code.clone(), format!(r#"f() {{ {code} }} interaction func(2,"f");"#)] {
            let folder = Folder::new();
            let mut running = run(&folder, &program, &[]);
            eventually(|| folder.path("waiting").exists().then_some(())).unwrap();
            running.interrupt();
            assert!(running.end().success() && !folder.path("went on").exists(), "{program}");
        }
    }
}

#[test]
fn a_replay_of_an_interrupted_run_ends_where_it_did() {
    let folder = Folder::new();
    let program = r#"f() { if (time == 9) $"on\n"; } leave() { $"left at ", time, "."; }
        interaction func(2,"f") func(6,"leave"); $"after";"#;
    let mut running = run(&folder, program, &["--record", "visit"]);
    running.expect("on\n");
    running.interrupt();
    let live = running.expect(".");
    assert!(running.end().success());
    let replayed = folder.run(&["run", "a.func", "--headless", "--replay", "visit"]);
    assert_eq!(replayed, format!("on\n{live}.\n"));
}

#[test]
fn what_a_killed_render_leaves_is_cleared_by_the_next_write_but_not_a_live_ones_files() {
    let folder = Folder::new();
    let hidden = || folder.names().iter().filter(|name| name.starts_with(".pappus-")).count();
    let (mut killed, living) = (render(&folder, "a.gif"), render(&folder, "b.gif"));
    killed.signal(Signal::KILL);
    killed.end();
    assert_eq!(hidden(), 2);
    folder.run(&["eval", r#"write("x") name("x");"#]);
    assert_eq!(hidden(), 1);
    living.interrupt();
    living.expect("b.partial.gif");
}

#[test]
fn a_log_that_cannot_be_written_is_no_crash() {
    let folder = Folder::new();
    folder.write(
        "a.func",
        r#"f() { $[1,9000], 1/0; } g() { $[1,9000]; } $[1,9000];
        interaction func(1,"f") func(2,"g") time(3); write("") name("done");"#,
    );
    let full = || Stdio::from(fs::File::options().write(true).open("/dev/full").unwrap());
    let mut command: Command = pappus(&folder, &["run", "a.func", "--kiosk", "--headless"]);
    assert!(command.stdout(full()).stderr(full()).status().unwrap().success());
    assert!(folder.path("done").exists());
}

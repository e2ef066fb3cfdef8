//! Videos and cameras as devices: their pace, and files that are damaged.

use std::process::Command;

use super::{numbers, warnings};
use crate::support::Folder;

const GREY: &str = "ent(255*pixel(0,0)image(1)format(\"R\"))";

fn ffmpeg(folder: &Folder, arguments: &str) {
    let mut command = Command::new("ffmpeg");
    command.current_dir(folder.path("")).args(["-v", "error"]).args(arguments.split(' '));
    assert!(command.status().unwrap().success());
}

/// A folder with `clip.mov`: two seconds at 50 pictures a second, each as grey as its number.
fn with_clip() -> Folder {
    let folder = Folder::new();
    folder.write("raw", (0..100).flat_map(|grey| [grey; 12]).collect::<Vec<u8>>());
    ffmpeg(&folder, "-f rawvideo -pix_fmt rgb24 -s 2x2 -r 50 -i raw -c:v png clip.mov");
    folder
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_video_keeps_its_speed_whenever_the_period_is_set() {
    let folder = with_clip();
    let greys = |step: &str, launch: &str| {
        let program = format!(
            "device(1)type(\"IMA\")name(\"clip.mov\")dim(2,2); f() {{ ${GREY}; {step} }}
             interaction func(5,\"f\") {launch};"
        );
        numbers(&folder.run(&["eval", &program, "--size", "16x16"]))
    };
    // Each frame has the last picture that is due before its middle.
    assert_eq!(greys("", "period(100)time(5)"), [0.0, 0.0, 1.0, 1.0, 2.0]);
    assert_eq!(greys("", "period(60)time(61)")[60], 50.0);
    assert_eq!(greys("", "period(2)time(6)"), [12.0, 37.0, 62.0, 87.0, 12.0, 37.0]);
    let changing = greys("if (time == 2) interaction period(50);", "period(10)time(5)");
    assert_eq!(changing, [2.0, 7.0, 10.0, 11.0, 12.0]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_video_that_is_cut_short_or_damaged_is_named() {
    let folder = Folder::new();
    let play = |name: &str, frames| {
        let program =
            format!("device(1)type(\"IMA\")name(\"{name}\")dim(4,4); interaction time({frames});");
        warnings(&folder, &["eval", &program, "--size", "16x16"])
    };
    for name in ["a.mp4", "a.mkv", "a.avi", "a.gif", "a.ogv"] {
        let index = if name == "a.mp4" { "-movflags faststart " } else { "" };
        ffmpeg(&folder, &format!("-f lavfi -i testsrc=s=64x48:d=4 {index}{name}"));
        assert_eq!(play(name, 220), "", "{name}");
        let whole = std::fs::read(folder.path(name)).unwrap();
        folder.write(name, &whole[..whole.len() * 9 / 10]);
        let said = play(name, 1);
        assert!(said.contains(name) && said.contains("cut short"), "{name}: {said}");
        if name == "a.mp4" {
            let mut holed = whole.clone();
            holed[whole.len() * 3 / 4..][..300].fill(0xFF);
            folder.write(name, holed);
            let said = play(name, 320);
            assert!(said.contains("a.mp4 is damaged") && said.lines().count() == 1, "{said}");
        }
    }
}

/// Runs a program whose ffmpeg is a script, in which `$FFMPEG` is the real one.
#[cfg(target_os = "linux")]
fn with_stand_in(folder: &Folder, script: &str, program: &str) -> std::process::Output {
    use std::os::unix::fs::PermissionsExt;
    let path = std::env::var("PATH").unwrap();
    let real = std::env::split_paths(&path).map(|at| at.join("ffmpeg")).find(|file| file.exists());
    // Written by another process, since a file that any thread has open to write cannot be run.
    folder.write("script", format!("#!/bin/sh\n{script}\n"));
    std::fs::set_permissions(folder.path("script"), PermissionsExt::from_mode(0o755)).unwrap();
    Command::new("cp").args(["script", "ffmpeg"]).current_dir(folder.path("")).status().unwrap();
    let mut command = folder.command(&["eval", program, "--size", "16x16", "--allow-system"]);
    command
        .env("FFMPEG", real.unwrap())
        .env("PATH", format!("{}:{path}", folder.path("").display()));
    command.assert().success().get_output().clone()
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs ffmpeg"]
fn after_a_long_frame_a_camera_shows_its_newest_picture() {
    // The whole clip is filmed during the first frame, and fills many pipes.
    let script = "while [ \"$1\" != -i ]; do shift; done; shift 2
        \"$FFMPEG\" -v error -i clip.mov \"$@\"; touch filmed";
    let program = format!(
        "device(1)type(\"IMA\"); f() {{ if (time == 1) system(\"until [ -e filmed ]; do sleep .1; \
         done; sleep 1\"); else ${GREY}; }} interaction func(5,\"f\")time(2);"
    );
    let output = with_stand_in(&with_clip(), script, &program);
    assert_eq!(numbers(&String::from_utf8_lossy(&output.stdout)), [99.0]);
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs ffmpeg"]
fn a_camera_that_stays_unplugged_gives_one_warning() {
    let script = "echo \"[v4l2 @ 0x$$] [error] Cannot open video device\" >&2; echo >>tries";
    let program = "device(1)type(\"IMA\"); f() { system(\"sleep .1\"); } \
                   interaction func(5,\"f\")period(1)time(20);";
    let folder = Folder::new();
    let said = String::from_utf8(with_stand_in(&folder, script, program).stderr).unwrap();
    assert!(std::fs::read(folder.path("tries")).unwrap().len() > 1);
    assert!(said.contains("Cannot open") && said.lines().count() == 1, "{said}");
}

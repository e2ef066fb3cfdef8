//! What `render` writes.

use std::fs::{self, File};
use std::process::Command;

use image::AnimationDecoder;
use image::codecs::gif::GifDecoder;

use crate::support::Folder;

/// The background's red is the frame number.
const COUNTER: &str = r#"f() { screen(time%256/255, 0, 0); } interaction func(4,"f");"#;

const SPINNER: &str = r#"cube(1) dim(150); col vol(1)=1,.5,0; yes illum;
    f() { roty(time/5) matrix vol(1); } interaction func(2,"f");"#;

fn names(folder: &Folder, extension: &str) -> Vec<String> {
    folder.names().into_iter().filter(|name| name.ends_with(extension)).collect()
}

#[test]
fn one_picture_is_the_last_frame_and_250_are_run_by_default() {
    let folder = Folder::new();
    assert_eq!(
        folder.render(COUNTER, &["--size", "4x3", "--frames", "7"]).get_pixel(1, 1).0,
        [7, 0, 0, 255]
    );
    assert_eq!(folder.render(COUNTER, &["--size", "4x3"]).get_pixel(1, 1).0, [250, 0, 0, 255]);
    let longer = COUNTER.replace("interaction", "interaction time(253)");
    assert_eq!(folder.render(&longer, &["--size", "4x3"]).get_pixel(1, 1).0, [253, 0, 0, 255]);
}

#[test]
fn a_program_with_no_loop_gives_its_screen() {
    let picture = Folder::new().render("screen(0,1,0);", &[]);
    assert_eq!((picture.dimensions(), picture.get_pixel(0, 0).0), ((1280, 720), [0, 255, 0, 255]));
}

#[test]
fn frame_10000_under_four_digits_overwrites_nothing() {
    let folder = Folder::new();
    folder.write("a.func", COUNTER).run(&[
        "render",
        "a.func",
        "--size",
        "2x2",
        "--frames",
        "9999..10001",
        "-o",
        "f%04d.png",
    ]);
    assert_eq!(names(&folder, ".png"), ["f10000.png", "f10001.png", "f9999.png"]);
    assert_eq!(folder.picture("f10000.png").get_pixel(0, 0)[0], (10_000 % 256) as u8);
}

#[test]
fn a_gif_has_exactly_the_frames_asked_for_at_their_rate() {
    let folder = Folder::new();
    folder
        .write("a.func", COUNTER)
        .run(&["render", "a.func", "--size", "8x8", "--frames", "30", "-o", "a.gif"]);
    let decoder =
        GifDecoder::new(std::io::BufReader::new(File::open(folder.path("a.gif")).unwrap()))
            .unwrap();
    let frames = decoder.into_frames().collect_frames().unwrap();
    let reds: Vec<u8> = frames.iter().map(|frame| frame.buffer().get_pixel(3, 3)[0]).collect();
    assert_eq!(reds, (1..=30).collect::<Vec<u8>>());
    assert!(frames.iter().all(|frame| frame.delay().numer_denom_ms() == (40, 1)));
}

#[test]
fn a_gif_of_many_colours_is_close_to_the_picture() {
    let folder = Folder::new();
    let program = "ball(1) dim(300) secy(12); generate alea col vertex vol(1); illum vol(1)=2; \
                   yes illum; displ vol;";
    let exact = folder.render(program, &["--size", "160x120"]);
    folder.run(&["render", "rendered.func", "--size", "160x120", "-o", "a.gif"]);
    let error: u32 = exact
        .iter()
        .zip(folder.picture("a.gif").iter())
        .map(|(a, b)| u32::from(a.abs_diff(*b)))
        .sum();
    assert!(
        error < 2 * exact.len() as u32,
        "the mean error is {}",
        f64::from(error) / exact.len() as f64
    );
}

#[test]
fn waits_outside_the_loop_become_frames() {
    let folder = Folder::new();
    folder.write("a.func", "for (i=1,2) { screen(i/255,0,0); wait(2/25); }");
    folder.run(&["render", "a.func", "--size", "2x2", "-o", "%d.png"]);
    let reds: Vec<u8> =
        names(&folder, ".png").iter().map(|name| folder.picture(name).get_pixel(0, 0)[0]).collect();
    assert_eq!(reds, [1, 1, 2, 2]);
}

#[test]
fn pixels_do_not_depend_on_the_number_of_threads() {
    let folder = Folder::new();
    folder.write("a.func", SPINNER);
    let pictures = ["1", "3"].map(|threads| {
        let arguments = ["render", "a.func", "--size", "300x200", "--frames", "3", "-o", "a.png"];
        folder.command(&arguments).env("RAYON_NUM_THREADS", threads).assert().success();
        folder.picture("a.png")
    });
    assert!(pictures[0] == pictures[1] && pictures[0].get_pixel(150, 100)[0] > 0);
}

#[test]
fn a_translucent_shape_leaves_the_file_opaque() {
    let program = "grid(1) dim(400,400); illum vol(1)=1,1,0,0,.5; yes illum transp; \
                   screen(0,0,1); displ vol;";
    let picture = Folder::new().render(program, &["--size", "40x30"]);
    assert!(picture.pixels().all(|pixel| pixel[3] == 255));
    assert!(picture.get_pixel(20, 15)[0] > 0 && picture.get_pixel(20, 15)[2] > 127);
}

#[test]
fn a_failed_render_leaves_the_old_file_and_nothing_else() {
    let folder = Folder::new();
    folder
        .write("a.gif", "old")
        .write("a.func", r#"f() { if (time==3) $1/0; } interaction func(2,"f");"#);
    assert!(
        folder
            .fail(&["render", "a.func", "--size", "8x8", "-o", "a.gif"])
            .contains("division by zero")
    );
    assert_eq!(fs::read(folder.path("a.gif")).unwrap(), b"old");
    assert_eq!(names(&folder, ""), ["a.func", "a.gif"]);
}

#[test]
fn a_missing_folder_is_named_before_anything_runs() {
    let folder = Folder::new();
    let mut command =
        folder.write("a.func", "$1;").command(&["render", "a.func", "-o", "nowhere/a.png"]);
    let output = command.assert().code(1).stdout("").get_output().clone();
    assert!(String::from_utf8_lossy(&output.stderr).contains("nowhere"));
}

#[test]
fn a_missing_ffmpeg_is_named() {
    let folder = Folder::new();
    let mut command = folder.write("a.func", COUNTER).command(&["render", "a.func", "-o", "a.mp4"]);
    let output = command.env("PATH", folder.path("")).assert().code(1).get_output().clone();
    assert!(String::from_utf8_lossy(&output.stderr).contains("needs ffmpeg"));
}

#[cfg(unix)]
#[test]
fn the_encoders_error_is_relayed() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new();
    folder
        .write("a.func", COUNTER)
        .write("bin/ffmpeg", "#!/bin/sh\necho 'Unknown encoder' >&2\nexit 1\n");
    fs::set_permissions(folder.path("bin/ffmpeg"), fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = folder.command(&["render", "a.func", "--size", "64x64", "-o", "a.mp4"]);
    let output = command.env("PATH", folder.path("bin")).assert().code(1).get_output().clone();
    assert!(String::from_utf8_lossy(&output.stderr).contains("Unknown encoder"));
    assert_eq!(names(&folder, ""), ["a.func", "bin"]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_video_of_odd_size_is_padded_with_a_note() {
    let folder = Folder::new();
    folder.write("a.func", SPINNER);
    for name in ["-odd; name:.mp4", "a.webm"] {
        let mut command = folder.command(&[
            "render",
            "a.func",
            "--size",
            "842x595",
            "--frames",
            "6",
            &format!("--output={name}"),
        ]);
        assert!(
            String::from_utf8_lossy(&command.assert().success().get_output().stderr)
                .contains("842x596")
        );
        assert_eq!(folder.probe(name, "stream=width,height,nb_read_frames"), "842,596,6");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_video_carries_the_sound_for_as_long_as_its_frames() {
    let folder = Folder::new();
    folder
        .write("a.func", r#"f() { if (time==10) audio ring(440,200); } interaction func(2,"f");"#);
    folder.run(&["render", "a.func", "--size", "64x36", "--frames", "25", "-o", "a.mp4"]);
    assert_eq!(
        folder.probe("a.mp4", "stream=codec_type,duration"),
        "video,1.000000 audio,1.000000"
    );
}

/// A video's pictures or sound, as ffmpeg gives them with these options.
fn decoded(folder: &Folder, name: &str, options: &str) -> Vec<u8> {
    let mut ffmpeg = Command::new("ffmpeg");
    ffmpeg.args(["-v", "error", "-i"]).arg(folder.path(name)).args(options.split(' ')).arg("-");
    ffmpeg.output().unwrap().stdout
}

#[test]
#[ignore = "needs ffmpeg"]
fn sound_and_picture_stay_in_step_whatever_comes_before_them() {
    let cases = [
        ("", "if (time == 26) interaction period(50);", 1.0 + 34.0 / 50.0),
        ("", "if (time == 26) interaction period(10);", 1.0 + 34.0 / 10.0),
        ("", "interaction period(time % 2 ? 20 : 100);", 30.0 / 20.0 + 29.0 / 100.0),
        ("wait(1);", "", 1.0 + 59.0 / 25.0),
    ];
    for (before, each, seconds) in cases {
        let folder = Folder::new();
        folder.write(
            "a.func",
            format!(
                r#"{before}
            f() {{ {each} if (time == 60) audio ring(880,300); screen(time >= 60, 0, 0); }}
            interaction func(4,"f") time(80);"#
            ),
        );
        folder.run(&["render", "a.func", "--size", "16x16", "-o", "a.mp4"]);
        let greys = decoded(&folder, "a.mp4", "-vf fps=100,scale=1:1 -pix_fmt gray -f rawvideo");
        let sound = decoded(&folder, "a.mp4", "-ac 1 -ar 8000 -f u8");
        let seen = greys.iter().position(|&grey| grey > 30).unwrap() as f64 / 100.0;
        let heard =
            sound.iter().position(|&level| level.abs_diff(128) > 3).unwrap() as f64 / 8000.0;
        let is_on_time = |moment: f64| (moment - seconds).abs() < 0.05;
        assert!(is_on_time(seen) && is_on_time(heard), "{before}{each}: {seen} and {heard}");
    }
}

/// Both `render` and the command in `docs/exhibitions.md`.
#[cfg(unix)]
#[test]
#[ignore = "needs ffmpeg"]
fn a_video_has_the_colours_of_hd_and_says_so() {
    let folder = Folder::new();
    folder.write("a.func", "back(0,1,0); interaction time(3);").write("frames/keep", "");
    for name in ["a.mp4", "a.webm", "frames/%05d.png", "sound.wav"] {
        folder.run(&["render", "a.func", "--size", "15x16", "-o", name]);
    }
    let page = include_str!("../../docs/exhibitions.md");
    let join = page[page.find("ffmpeg -framerate").unwrap()..].split("```").next().unwrap();
    let joined = Command::new("sh").args(["-c", join]).current_dir(folder.path("")).output();
    assert!(joined.unwrap().status.success());
    for name in ["a.mp4", "a.webm", "piece.mp4"] {
        let tags =
            folder.probe(name, "stream=color_range,color_space,color_transfer,color_primaries");
        assert!(tags.starts_with("tv,bt709,bt709,bt709"), "{name}: {tags}");
        // Green's luma is 16 + 219 * 0.7152 by BT.709. By BT.601 it would be 145.
        let luma = decoded(&folder, name, "-pix_fmt yuv420p -f rawvideo")[0];
        assert!(luma.abs_diff(173) <= 2, "{name}: {luma}");
    }
}

//! Listening and playing, in whole runs.

use std::f64::consts::{PI, TAU};

use pappus_sound::{RATE, Sound, analysis};

use crate::support::Folder;

mod buffers;
mod cameras;
mod devices;
#[cfg(target_os = "linux")]
mod pulseaudio;
mod takes;

/// On cell 16 of a window of 1024, so that every window holds whole periods of 64 samples.
const ON_A_CELL: f64 = 16.0 * 44100.0 / 1024.0;

fn wav(seconds: f64, signal: impl Fn(f64) -> f64) -> Vec<u8> {
    let rate = f64::from(RATE);
    Sound::from_samples((0..(seconds * rate) as u32).map(|i| signal(f64::from(i) / rate)))
        .to_wav()
        .unwrap()
}

fn tone(seconds: f64, frequency: f64) -> Vec<u8> {
    wav(seconds, |t| 0.5 * (TAU * frequency * t).sin())
}

fn numbers(text: &str) -> Vec<f64> {
    text.split_whitespace().map(|word| word.parse().expect(text)).collect()
}

/// What a run that succeeds says on standard error.
fn warnings(folder: &Folder, arguments: &[&str]) -> String {
    String::from_utf8_lossy(&folder.command(arguments).assert().success().get_output().stderr)
        .into()
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], what: &str) {
    let near = |(a, b): (&f64, &f64)| (a - b).abs() <= 0.005 * b.abs().max(1.0);
    let agree = found.len() == expected.len() && found.iter().zip(expected).all(near);
    assert!(agree, "{what}: {found:?} is not {expected:?}");
}

/// What `code` prints in the last of `frames` frames, with `input` as the microphone.
fn hear(input: &[u8], setup: &str, frames: u32, code: &str) -> Vec<f64> {
    let program = format!(
        "f() {{ if (time == {frames}) {{ {code} }} }} audio ini(10); yes audio sort envelope; {setup}
         interaction func(5,\"f\")time({frames});"
    );
    numbers(&Folder::new().write("in.wav", input).run(&["eval", &program, "--audio-in", "in.wav"]))
}

#[test]
fn a_sine_of_half_scale_measures_as_mathematics_says() {
    let mean = 64.0 * 2.0 / PI;
    let slope = 2.0 * (PI / 64.0).sin();
    // A frame of 1764 samples moves the wave by 36 of its 64.
    let shift = 2.0 * (PI * 36.0 / 64.0).sin();
    let cases: &[(&str, &[f64])] = &[
        ("$audio module, audio average, audio min, audio max;", &[mean, mean, -64.0, 64.0]),
        (
            "audio normal(1); $audio module, audio min, audio max;",
            &[1.0 / PI, 63.0 / 255.0, 191.0 / 255.0],
        ),
        ("x = audio var sort; $dim(x), x[15], x[16], x[1008];", &[1024.0, 0.0, 64.0, 0.0]),
        ("a = audio var sort(1); b = audio var sort(2); $module(a[16], b[16]);", &[64.0]),
        ("$sum(audio var max sort), audio average sort;", &[64.0, 64.0 / 1024.0]),
        ("x = audio(1) sort generate; $x[16];", &[64.0 * slope]),
        ("x = audio var speed sort; $x[16];", &[64.0 * shift]),
        ("x = audio dynamic; $x[1,3];", &[0.0, ON_A_CELL, 64.0]),
        ("x = audio dynamic(1) normal; $x[6,7];", &[0.5, 16.0 / 512.0]),
        ("x = audio dynamic var; $x[1], x[3];", &[-64.0, 64.0]),
        ("$audio period, 1000 * audio period(1024), audio pitch;", &[0.5, 62.5, ON_A_CELL]),
        (
            "$audio time(50), audio time(70), audio time(50,5,2), audio time(50,200);",
            &[16.0, 0.0, 32.0, 0.0],
        ),
        (
            "$sum(audio var above(0)) / 1024, sum(abs(audio var exp(2))) / 1024;",
            &[mean / 2.0, 2048.0],
        ),
        ("$sum(abs(audio var adjust(.5))) / 1024;", &[mean * (1.0 + 1.0 / PI)]),
        ("x = envelope(64)audio; $x[500], audio var envelope(1) == audio var;", &[64.0, 1.0]),
        (
            "audio sort precision = 3; x = audio sort envelope; $x[15,17];",
            &[128.0 / 3.0, 64.0, 128.0 / 3.0],
        ),
        ("audio sort limit(.1,1); $sum(audio var sort) < .1;", &[1.0]),
        (
            "$audio module speed, audio max speed, audio min speed normal;",
            &[mean * shift, 64.0 * shift, -0.5 * shift],
        ),
        ("$audio envelope(9) == audio var envelope(9);", &[1.0]),
        ("clean audio; $audio max, audio pitch, audio dim;", &[0.0, 0.0, 1024.0]),
        ("no sort; $dim(audio var sort);", &[0.0]),
    ];
    let input = tone(1.0, ON_A_CELL);
    for (code, expected) in cases {
        assert_near(&hear(&input, "", 3, code), expected, code);
    }
    let with = |setup, code| hear(&input, setup, 4, code);
    assert_near(&with("audio limit(0,.25);", "$audio max;"), &[32.0], "ceiling");
    assert_near(&with("audio limit(.6,1);", "$audio module;"), &[0.0], "floor");
    assert_near(&with("no audio;", "$audio max; audio; $audio max;"), &[0.0, 64.0], "by hand");
    let two_frames = 2.0 * (PI * 8.0 / 64.0).sin() * 64.0;
    assert_near(
        &with("audio speed time(2);", "$(audio var speed sort)[16];"),
        &[two_frames],
        "speed",
    );
    assert_near(&with("device(1)type(\"SOR\")dim(256);", "$(device(1)var)[4];"), &[64.0], "device");
}

#[test]
fn the_input_file_keeps_in_step_with_the_frames() {
    // Only the third frame is loud.
    let input = wav(0.2, |t| if (0.08..0.12).contains(&t) { 0.5 } else { 0.0 });
    let levels: Vec<_> =
        (2..=4).flat_map(|frame| hear(&input, "", frame, "$audio module;")).collect();
    assert_near(&levels, &[0.0, 64.0, 0.0], "levels");
    assert_near(&hear(&input, "audio NP(4);", 6, "$audio module, audio max;"), &[16.0, 64.0], "NP");
    assert_near(&hear(&input, "audio NP(4);", 7, "$audio max;"), &[0.0], "forgotten");
}

#[test]
fn the_input_file_has_played_at_each_frames_own_period_before_it_is_heard() {
    // Five frames of 100 ms and ten of 20 ms pass before the one that is heard.
    let program = "f() { if (time == 5) interaction period(50); if (time == 15) audio ini(8);
        if (time == 16) $audio module; } interaction func(5,\"f\")period(10)time(16);";
    let folder = Folder::new();
    folder.write("in.wav", wav(2.0, |t| if (0.7..0.72).contains(&t) { 0.5 } else { 0.0 }));
    let heard = numbers(&folder.run(&["eval", program, "--audio-in", "in.wav"]));
    assert_near(&heard, &[64.0], "level");
}

#[test]
fn a_sound_file_that_is_cut_short_is_named_by_whatever_reads_it() {
    let folder = Folder::new();
    let whole = tone(0.1, 440.0);
    for (bytes, is_cut) in [(&whole[..], false), (&whole[..5000], true)] {
        folder.write("bell.wav", bytes).write("other.flac", bytes);
        for (program, name) in [
            ("read audio(\"bell\");", "bell.wav"),
            ("audio(1)read(\"bell\");", "bell.wav"),
            ("audio ring(\"bell\");", "bell.wav"),
            ("audio ini;", "bell.wav"),
            ("read(\"other.flac\")write(\"other.wav\");", "other.flac"),
        ] {
            let said = warnings(&folder, &["eval", program, "--audio-in", "bell.wav"]);
            let is_named = said.contains(&format!("{name}: the file is cut short"));
            assert_eq!((is_named, said.is_empty()), (is_cut, !is_cut), "{program} {said}");
        }
    }
}

#[test]
fn loudness_scales_a_trajectory() {
    let setup = "cube(1); traj(5)tran(0,0,0, 4,0,0)vol(1); audio(.5)traj tran vol(1); yes traj;";
    let found =
        hear(&tone(1.0, ON_A_CELL), setup, 3, "$tran matrix vol(1), audio traj tran vol(1);");
    assert_near(&found, &[2.0 * 0.5 * 64.0, 0.0, 0.0, 0.5], "trajectory");
}

fn rendered(program: &str, flags: &[&str]) -> Sound {
    let folder = Folder::new();
    folder.write("a.wav", tone(0.2, 1000.0)).write("piece.func", program);
    folder.run(&[&["render", "piece.func", "-o", "out.wav"], flags].concat());
    Sound::decode(std::fs::read(folder.path("out.wav")).unwrap()).unwrap()
}

/// The frequency heard in some 25ths of a second, from 0; 0 for near silence.
fn pitches(sound: &Sound, slices: &[usize]) -> Vec<f64> {
    let stock = analysis::stock(sound);
    slices.iter().map(|&i| if stock[i][1] < 0.05 { 0.0 } else { stock[i][0] }).collect()
}

#[test]
fn what_plays_is_rendered_from_its_own_frame() {
    for (rate, frames) in [(25, "50"), (24, "48")] {
        let program = format!(
            "f() {{ if (time == {rate} + 1) audio play(0); }} read audio(\"a\"); interaction \
             func(1,\"f\")period({rate});"
        );
        let sound = rendered(&program, &["--frames", frames]);
        let source = Sound::decode(tone(0.2, 1000.0)).unwrap();
        assert_eq!(sound.len(), 88_200);
        assert!(sound.mono()[..44_100].iter().all(|&sample| sample == 0.0));
        assert_eq!(sound.mono()[44_100..][..8820], source.mono()[..]);
    }
}

#[test]
fn tones_follow_one_another_even_with_no_loop() {
    let sound = rendered("audio ring(500,400); audio ring(750,200);", &[]);
    assert_near(&[sound.seconds()], &[0.6], "length");
    assert_near(&pitches(&sound, &[5, 12]), &[500.0, 750.0], "pitches");
}

#[test]
fn sweeps_loops_and_images_sound_as_asked() {
    let frames = ["--frames", "40"];
    let sweep = rendered("audio ring(1000)law(0,.5,0, 1,1.5,0); interaction;", &frames);
    assert_near(&pitches(&sweep, &[2, 12, 30]), &[600.0, 1000.0, 0.0], "sweep");
    let program =
        "f() { if (time == 30) audio STOP; } audio ring(\"a\")period; interaction func(1,\"f\");";
    assert_near(
        &pitches(&rendered(program, &frames), &[2, 27, 31]),
        &[1000.0, 1000.0, 0.0],
        "loop",
    );
    let program = "f() { if (time == 11) pixel(0,0)image(1) = 1,1,1,1; } image(1)dim(2,1); audio image(1) = -1000;
        period image(1) = 5; yes dynamic; interaction func(1,\"f\");";
    assert_near(&pitches(&rendered(program, &frames), &[8, 12, 17]), &[0.0, 500.0, 0.0], "image");
}

#[test]
fn a_sweep_lasts_its_frames_whenever_the_period_is_set() {
    let (sweep, frames) = ("audio ring(1000)law(0,.5,0, 1,1.5,0)period(50);", ["--frames", "80"]);
    let faster = rendered(&format!("{sweep} interaction period(50);"), &frames);
    assert_near(&pitches(&faster, &[2, 22, 26]), &[600.0, 1400.0, 0.0], "before the loop");
    // Half of it takes a second, and the other half takes half a second.
    let change = "f() { if (time == 25) interaction period(50); } interaction func(5,\"f\");";
    let changing = rendered(&format!("{sweep} {change}"), &frames);
    assert_near(&pitches(&changing, &[12, 35, 39]), &[750.0, 1420.0, 0.0], "while it plays");
}

#[test]
fn a_saved_world_plays_on_from_the_same_sample() {
    let start =
        "read audio(\"a\"); audio play(0)period coe(.2); audio ring(300,200); audio ring(600,300);
        audio(1)time(.3)sin(250,0,.1); audio(2)time(.2)sin(150,0,.1); play audio(1,2)period; audio(1)dila(0);";
    let folder = Folder::new();
    let render = |program: String, frames| {
        folder.write("a.wav", tone(0.2, 1000.0)).write("piece.func", program);
        folder.run(&["render", "piece.func", "-o", "out.wav", "--frames", frames]);
        Sound::decode(std::fs::read(folder.path("out.wav")).unwrap()).unwrap().mono().into_owned()
    };
    let whole = render(
        format!("f() {{ if (time == 3) write world(\"w\"); }} {start} interaction func(5,\"f\");"),
        "20",
    );
    let rest = render("read world(\"w\"); interaction;".into(), "17");
    assert!(rest.iter().any(|&sample| sample > 0.5));
    assert!(whole[3 * 1764..] == rest);
}

#[test]
fn a_sound_file_past_the_limit_is_refused_unread() {
    let folder = Folder::new();
    std::fs::File::create(folder.path("a.wav")).unwrap().set_len((1 << 30) + 1).unwrap();
    assert!(folder.fail(&["eval", "audio(1)read(\"a\");"]).contains("limit"));
}

#[test]
fn the_readings_of_a_device_are_drawn() {
    let program = "device(1)type(\"MOU\"); device(1)tran = 0,5,0; displ \
         device(1)poi(-40,-20,40,20)col(1,0,0);";
    let picture = Folder::new().render(program, &["--size", "100x60"]);
    let is_red = |x, y| picture.get_pixel(x, y)[0] > 100 && picture.get_pixel(x, y)[1] == 0;
    assert!((9..13).any(|y| is_red(50, y)) && (28..32).any(|y| is_red(30, y)) && !is_red(50, 30));
}

#[test]
fn the_curve_of_a_sound_is_drawn_where_it_is_asked() {
    let program = "audio(1)time(1)var(.5); displ audio(1)poi(-40,-20,40,20)col(1,0,0);";
    let picture = Folder::new().render(program, &["--size", "100x60"]);
    let is_red = |x, y| picture.get_pixel(x, y)[0] > 100 && picture.get_pixel(x, y)[1] == 0;
    assert!(is_red(50, 19) || is_red(50, 20));
    assert!(!is_red(50, 40) && !is_red(5, 20));
}

#[test]
fn a_breath_takes_more_seeds_than_the_first_gust() {
    let piece = include_str!("../../examples/dandelions.func");
    let folder = Folder::new();
    folder
        .write("piece.func", format!("{piece} $sum(meta move vol(1));"))
        .write("breath.wav", tone(1.0, 200.0));
    let held = |flags: &[&str]| {
        let run =
            ["run", "--headless", "piece.func", "--size", "32x18", "--seed", "1", "--frames", "25"];
        numbers(&folder.run(&[&run, flags].concat()))[0]
    };
    assert!(held(&["--audio-in", "breath.wav"]) + 30.0 < held(&[]));
}

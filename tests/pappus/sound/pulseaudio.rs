//! The real microphone and speakers, through a private PulseAudio server whose only card is a null
//! sink.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use pappus_sound::{Sound, analysis};

use super::{numbers, tone};
use crate::support::{Folder, PAPPUS};

const PATIENCE: Duration = Duration::from_secs(120);

/// Ends with the test.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// A display and a place for a sound server, both private.
struct Stage {
    folder: Folder,
    display: String,
    _screen: Process,
}

impl Stage {
    fn new() -> Self {
        let mut command = Command::new("Xvfb");
        command
            .args(["-displayfd", "1", "-nolisten", "tcp", "-noreset"])
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut screen = Process(command.spawn().unwrap());
        let number =
            BufReader::new(screen.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { folder: Folder::new(), display: format!(":{number}"), _screen: screen }
    }

    fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let (mut command, home) = (Command::new(program), self.folder.path(""));
        command.args(arguments).current_dir(&home).env("HOME", &home).env("XDG_RUNTIME_DIR", &home);
        command.env("PULSE_SERVER", format!("unix:{}", self.folder.path("socket").display()));
        command.env("DISPLAY", &self.display).env_remove("WAYLAND_DISPLAY");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
        command
    }

    fn start_server(&self) -> Process {
        let socket = format!(
            "module-native-protocol-unix auth-anonymous=1 socket={}",
            self.folder.path("socket").display()
        );
        let arguments = [
            "-n",
            "--exit-idle-time=-1",
            "--use-pid-file=no",
            "--disable-shm",
            "-L",
            &socket,
            "-L",
            "module-null-sink",
        ];
        let server = Process(self.command("pulseaudio", &arguments).spawn().unwrap());
        let deadline = Instant::now() + PATIENCE;
        while !self.command("pactl", &["info"]).output().unwrap().status.success() {
            assert!(Instant::now() < deadline, "PulseAudio did not start");
            std::thread::sleep(Duration::from_millis(50));
        }
        server
    }

    /// A program in a window, and the lines that it prints.
    fn run(&self, program: &str) -> (Process, Receiver<String>) {
        self.folder.write("piece.func", program);
        let mut command =
            self.command(PAPPUS, &["run", "piece.func", "--size", "64x36", "--renderer", "cpu"]);
        let mut process = Process(
            command
                .stderr(std::fs::File::create(self.folder.path("errors")).unwrap())
                .spawn()
                .unwrap(),
        );
        let (output, (sender, lines)) = (process.0.stdout.take().unwrap(), channel());
        std::thread::spawn(move || {
            BufReader::new(output)
                .lines()
                .map_while(Result::ok)
                .try_for_each(|line| sender.send(line))
        });
        (process, lines)
    }

    fn warnings(&self, about: &str) -> usize {
        std::fs::read_to_string(self.folder.path("errors")).unwrap().matches(about).count()
    }
}

/// Waits until only the thread that looks for a card is left. A card's own thread takes its name.
fn await_one_card_thread(program: &Process) {
    let deadline = Instant::now() + PATIENCE;
    let threads = || {
        let tasks = std::fs::read_dir(format!("/proc/{}/task", program.0.id())).unwrap().flatten();
        let names = tasks.filter_map(|task| std::fs::read(task.path().join("comm")).ok());
        names.filter(|name| name == b"sound card\n").count()
    };
    while threads() != 1 {
        assert!(Instant::now() < deadline, "{} threads are left", threads());
        std::thread::sleep(Duration::from_millis(100));
    }
}

/// Waits for a frame that hears this level and pitch.
fn await_hearing(lines: &Receiver<String>, level: f64, pitch: f64) {
    let deadline = Instant::now() + PATIENCE;
    loop {
        let heard = numbers(
            &lines.recv_timeout(deadline.saturating_duration_since(Instant::now())).unwrap(),
        );
        assert!(Instant::now() < deadline, "still hearing {heard:?}");
        if (heard[0] - level).abs() < 1.0 && (heard[1] - pitch).abs() < 1.0 {
            return;
        }
    }
}

#[test]
#[ignore = "needs PulseAudio and Xvfb"]
fn a_program_hears_a_tone_and_outlives_its_sound_server() {
    let stage = Stage::new();
    let (program, lines) = stage.run(
        "f() { $audio module, audio pitch; NL; } cube(1); audio ini(12); interaction \
         func(5,\"f\");",
    );
    while stage.warnings("no sound device") == 0 {
        assert_eq!(numbers(&lines.recv_timeout(PATIENCE).unwrap()), [0.0, 0.0]);
    }
    for pitch in [440.0, 1000.0] {
        let server = stage.start_server();
        stage.folder.write("tone.wav", tone(60.0, pitch));
        let _player = Process(stage.command("paplay", &["tone.wav"]).spawn().unwrap());
        await_hearing(&lines, 128.0 / std::f64::consts::PI, pitch);
        drop(server);
        await_hearing(&lines, 0.0, 0.0);
    }
    assert_eq!((stage.warnings("no sound device"), stage.warnings("unplugged")), (1, 1));
    await_one_card_thread(&program);
}

#[test]
#[ignore = "needs PulseAudio and Xvfb"]
fn what_a_program_plays_reaches_the_sound_card_again_after_a_crash() {
    let stage = Stage::new();
    let _program =
        stage.run("cube(1); audio(1)time(1)sin(660,0,.5); play audio(1)period; interaction;");
    for _ in 0..2 {
        let _server = stage.start_server();
        await_unbroken(&stage, 660.0, 1.0 / std::f64::consts::PI, 1);
    }
}

#[test]
#[ignore = "needs PulseAudio and Xvfb"]
fn a_tone_has_no_gaps_when_frames_are_late() {
    let stage = Stage::new();
    let _server = stage.start_server();
    // 19.5 and 10 frames a second, and a frame of one second in every two.
    for delay in ["wait(.0113)", "wait(.06)", "if (time % 25 == 0) wait(1)"] {
        let _program = stage.run(&format!(
            "cube(1); audio(1)time(1)sin(660,0,.5); play audio(1)period;
             f() {{ {delay}; }} interaction func(5,\"f\");"
        ));
        // A busy machine can itself starve the server, so one clean stretch is enough.
        await_unbroken(&stage, 660.0, 1.0 / std::f64::consts::PI, 75);
    }
}

/// Waits for so many 25ths of a second in a row with this pitch and level.
fn await_unbroken(stage: &Stage, pitch: f64, level: f64, slices: usize) {
    let arguments =
        ["--raw", "--format=float32le", "--channels=1", "--rate=44100", "--latency-msec=50"];
    let mut recorder = Process(stage.command("parec", &arguments).spawn().unwrap());
    let (mut captured, deadline) = (recorder.0.stdout.take().unwrap(), Instant::now() + PATIENCE);
    let mut in_a_row = 0;
    while in_a_row < slices {
        let mut slice = [[0; 4]; 1764];
        captured.read_exact(slice.as_flattened_mut()).unwrap();
        let sound = Sound::from_samples(slice.map(|bytes| f64::from(f32::from_le_bytes(bytes))));
        let heard = analysis::stock(&sound)[0];
        let is_right = (heard[0] - pitch).abs() < 1.0 && (heard[1] - level).abs() < 0.01;
        in_a_row = if is_right { in_a_row + 1 } else { 0 };
        assert!(Instant::now() < deadline, "still hearing {heard:?}");
    }
}

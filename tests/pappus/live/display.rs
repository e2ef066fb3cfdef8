//! An X server of the test's own, with a real pointer and keyboard.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use image::{Rgb, RgbImage};
use rustix::process::{Pid, Signal, kill_process};

use crate::running::{Running, eventually, pappus};
use crate::support::Folder;

pub const SIZE: (u32, u32) = (800, 600);

pub const RED: [u8; 3] = [255, 0, 0];
pub const GREEN: [u8; 3] = [0, 255, 0];
pub const BLUE: [u8; 3] = [0, 0, 255];
pub const BLACK: [u8; 3] = [0, 0, 0];

pub struct Display {
    pub folder: Folder,
    server: Child,
    name: String,
}

impl Display {
    pub fn new() -> Self {
        let folder = Folder::new();
        let mut server = Command::new("Xvfb")
            .args(["-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0"])
            .arg(format!("{}x{}x24", SIZE.0, SIZE.1))
            .arg("-fbdir")
            .arg(folder.path(""))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("Xvfb is installed");
        let mut number = String::new();
        BufReader::new(server.stdout.take().unwrap()).read_line(&mut number).unwrap();
        Self { folder, server, name: format!(":{}", number.trim()) }
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = pappus(&self.folder, arguments);
        command.env("DISPLAY", &self.name).env("WINIT_X11_SCALE_FACTOR", "1");
        // No test is to hear or disturb the machine's own sound server.
        command.env("XDG_RUNTIME_DIR", self.folder.path(""));
        command
    }

    /// Runs `program` in a window of 400 by 300 at the top left, which has the keyboard.
    pub fn open(&self, program: &str, flags: &[&str]) -> Running {
        self.folder.write("piece.func", program);
        let arguments = [&["run", "piece.func", "--size", "400x300"], flags].concat();
        let running = Running::start(&mut self.command(&arguments));
        self.focus();
        running
    }

    pub fn focus(&self) {
        self.on_window("windowfocus %1");
    }

    /// Runs xdotool commands, in which `%1` is the window, once there is one.
    pub fn on_window(&self, commands: &str) {
        let line = format!("xdotool search --onlyvisible --name . {commands}");
        eventually(|| self.tool(&line).then_some(())).expect("no window opens");
    }

    pub fn act(&self, commands: &str) {
        assert!(self.tool(&format!("xdotool {commands}")), "{commands}");
    }

    pub fn tool(&self, line: &str) -> bool {
        let mut words = line.split(' ');
        let mut command = Command::new(words.next().unwrap());
        command.args(words).env("DISPLAY", &self.name).output().unwrap().status.success()
    }

    /// Xvfb keeps its screen in an XWD file: a header, a colour table, then BGRX pixels.
    pub fn screenshot(&self) -> RgbImage {
        let file = std::fs::read(self.folder.path("Xvfb_screen0")).unwrap();
        let pixels = &file[file.len() - (4 * SIZE.0 * SIZE.1) as usize..];
        RgbImage::from_fn(SIZE.0, SIZE.1, |x, y| {
            let pixel = &pixels[4 * (y * SIZE.0 + x) as usize..];
            Rgb([pixel[2], pixel[1], pixel[0]])
        })
    }

    /// The screen with the cursor, which the server keeps out of its file.
    pub fn screenshot_with_cursor(&self) -> RgbImage {
        let mut command = Command::new("ffmpeg");
        command.args(["-v", "error", "-y", "-f", "x11grab", "-draw_mouse", "1", "-i", &self.name]);
        command.args(["-frames:v", "1"]).arg(self.folder.path("grab.png")).stdin(Stdio::null());
        assert!(command.status().expect("ffmpeg is installed").success());
        image::open(self.folder.path("grab.png")).unwrap().into_rgb8()
    }

    /// Waits until a pixel has about this colour.
    #[track_caller]
    pub fn expect(&self, (x, y): (u32, u32), colour: [u8; 3]) {
        let seen = || self.screenshot().get_pixel(x, y).0;
        let is_near =
            || seen().iter().zip(colour).all(|(level, wanted)| level.abs_diff(wanted) <= 24);
        let found = eventually(|| is_near().then_some(()));
        assert!(found.is_some(), "{x},{y} is {:?} and not {colour:?}", seen());
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        // Asked rather than killed, so that it removes its socket.
        let _ = kill_process(Pid::from_child(&self.server), Signal::TERM);
        let _ = self.server.wait();
    }
}

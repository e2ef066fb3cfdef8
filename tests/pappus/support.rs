//! A folder to run `pappus` in.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use assert_cmd::Command;
use image::RgbaImage;
use tempfile::TempDir;

pub const PAPPUS: &str = env!("CARGO_BIN_EXE_pappus");

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// What it holds, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap().map(|entry| entry.unwrap().file_name());
        let mut names: Vec<_> = entries.map(|name| name.into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// What ffprobe says of a file, with a space between its streams.
    pub fn probe(&self, name: &str, entries: &str) -> String {
        let mut ffprobe = std::process::Command::new("ffprobe");
        ffprobe.args(["-v", "error", "-count_frames", "-of", "csv=p=0", "-show_entries", entries]);
        let printed = String::from_utf8(ffprobe.arg(self.path(name)).output().unwrap().stdout);
        printed.unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// `pappus` with these arguments, in this folder, with no display.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(PAPPUS);
        command.current_dir(&self.0).timeout(PATIENCE).args(arguments);
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    /// Runs `pappus`, which must succeed, and gives what it printed.
    pub fn run(&self, arguments: &[&str]) -> String {
        String::from_utf8_lossy(&self.command(arguments).assert().success().get_output().stdout)
            .into()
    }

    /// As [`Folder::run`], and gives its standard error too.
    pub fn said(&self, arguments: &[&str]) -> (String, String) {
        let output = self.command(arguments).assert().success().get_output().clone();
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into()).into()
    }

    /// Runs `pappus`, which must end with status 1, and gives its message.
    pub fn fail(&self, arguments: &[&str]) -> String {
        String::from_utf8_lossy(&self.command(arguments).assert().code(1).get_output().stderr)
            .into()
    }

    pub fn picture(&self, name: &str) -> RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    /// The last frame of `program`.
    pub fn render(&self, program: &str, flags: &[&str]) -> RgbaImage {
        self.write("rendered.func", program)
            .run(&[&["render", "rendered.func", "-o", "rendered.png"], flags].concat());
        self.picture("rendered.png")
    }
}

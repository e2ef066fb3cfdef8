//! MP4 and WebM, through the user's ffmpeg.
//!
//! Frames are piped to one ffmpeg as they come. A second joins the sound to that video. Both work
//! on files that are named here, so nothing that the user typed reaches their command lines.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};

use pappus_files::{AtomicFile, temporary_folder};
use pappus_lang::{Error, Result};
use pappus_render::Pixmap;
use pappus_world::log;
use tempfile::TempDir;

use super::destination::Container;
use super::{Encoder, Ending, Picture, Soundtrack, check_same_size};
use crate::signals::shielded;

const LOG: &str = "log";
const SILENT_VIDEO: &str = "silent";
const SOUND: &str = "sound.wav";
const WHOLE_VIDEO: &str = "whole";

/// Converts to the colours of HD video, and says so. From version 7.1, ffmpeg takes the tags from
/// the frames and no longer from its options.
const COLOURS: &str = "scale=out_color_matrix=bt709:out_range=tv,format=yuv420p,\
                       setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709:range=tv";

/// Lines from the end of ffmpeg's log that an error shows.
const LOG_LINES: usize = 12;

pub(super) struct Video {
    container: Container,
    encoder: Option<Stream>,
    folder: TempDir,
    file: Option<AtomicFile>,
}

/// The ffmpeg that takes frames.
struct Stream {
    process: Child,
    /// Frames a second: those of the first picture.
    rate: f64,
    written: u64,
    /// What is on the screen until the next picture starts.
    shown: Pixmap,
    has_dropped: bool,
}

impl Stream {
    /// Writes a picture once for each frame that it lasts. The sound is the clock, so the two stay
    /// in step when the piece changes its period, or plays sound with no frame.
    fn add(&mut self, picture: Picture) -> io::Result<()> {
        let end = picture.ends_at.map_or(self.written + 1, |end| (end * self.rate).round() as u64);
        let end = end.max(1);
        if end <= self.written && !std::mem::replace(&mut self.has_dropped, true) {
            log(format_args!(
                "warning: the video has the {} frames a second of its first frame, so some are \
                 left out from frame {} on, where the period is higher",
                self.rate, picture.number
            ));
        }
        self.show_until(end.saturating_sub((self.rate / picture.rate).ceil() as u64))?;
        self.shown = picture.pixels;
        self.show_until(end)
    }

    fn show_until(&mut self, end: u64) -> io::Result<()> {
        let input = self.process.stdin.as_mut().ok_or(ErrorKind::BrokenPipe)?;
        while self.written < end {
            input.write_all(self.shown.bytes())?;
            self.written += 1;
        }
        Ok(())
    }
}

impl Container {
    fn format(self) -> &'static [&'static str] {
        match self {
            Self::Mp4 => &["-movflags", "+faststart", "-f", "mp4"],
            Self::WebM => &["-f", "webm"],
        }
    }

    fn video_codec(self) -> &'static [&'static str] {
        match self {
            Self::Mp4 => &["-c:v", "libx264", "-crf", "18"],
            Self::WebM => {
                &["-c:v", "libvpx-vp9", "-crf", "28", "-b:v", "0", "-cpu-used", "4", "-row-mt", "1"]
            }
        }
    }

    fn sound_codec(self) -> &'static [&'static str] {
        match self {
            Self::Mp4 => &["-c:a", "aac", "-b:a", "192k"],
            Self::WebM => &["-c:a", "libopus", "-b:a", "160k"],
        }
    }
}

impl Video {
    pub fn new(path: &Path, container: Container) -> Result<Self> {
        let file = AtomicFile::create(path)?;
        // Beside the result, since a long video may not fit where temporary files usually go.
        let beside = file.temporary_path().parent().unwrap_or(Path::new("."));
        let folder = temporary_folder(beside)?;
        let video = Self { container, encoder: None, folder, file: Some(file) };
        start(video.ffmpeg()?.arg("-version"))?.wait()?;
        Ok(video)
    }

    pub fn sound_path(&self) -> PathBuf {
        self.folder.path().join(SOUND)
    }

    fn ffmpeg(&self) -> Result<Command> {
        let mut command = Command::new("ffmpeg");
        command.current_dir(&self.folder).args(["-hide_banner", "-loglevel", "error", "-y"]);
        command
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(File::create(self.folder.path().join(LOG))?);
        Ok(command)
    }

    fn start(&self, picture: &Picture) -> Result<Stream> {
        let (width, height) = (picture.pixels.width(), picture.pixels.height());
        let (even_width, even_height) = (width.next_multiple_of(2), height.next_multiple_of(2));
        if (even_width, even_height) != (width, height) {
            log(format_args!(
                "note: a video needs even sides, so {width}x{height} is padded to \
                 {even_width}x{even_height}"
            ));
        }
        let mut command = self.ffmpeg()?;
        command
            .args([
                "-f",
                "rawvideo",
                "-pixel_format",
                "rgba",
                "-video_size",
                &format!("{width}x{height}"),
            ])
            .args(["-framerate", &picture.rate.to_string(), "-i", "pipe:0"])
            .args(["-vf", &format!("pad={even_width}:{even_height},{COLOURS}")])
            .args(["-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "bt709"])
            .args(self.container.video_codec())
            .args(self.container.format())
            .arg(SILENT_VIDEO)
            .stdin(Stdio::piped());
        Ok(Stream {
            process: start(&mut command)?,
            rate: picture.rate,
            written: 0,
            shown: Pixmap::filled(width, height, [0, 0, 0, u8::MAX]),
            has_dropped: false,
        })
    }

    fn failure(&self, status: Option<ExitStatus>) -> Error {
        let log = fs::read(self.folder.path().join(LOG)).unwrap_or_default();
        let log = String::from_utf8_lossy(&log);
        let lines: Vec<&str> = log.lines().collect();
        let status = status.map_or(String::new(), |status| format!(" ({status})"));
        let last = lines[lines.len().saturating_sub(LOG_LINES)..].iter();
        Error::new(last.fold(format!("ffmpeg failed{status}"), |text, line| text + "\n" + line))
    }

    fn check(&self, status: Option<ExitStatus>) -> Result<()> {
        if status.is_some_and(|status| status.success()) {
            Ok(())
        } else {
            Err(self.failure(status))
        }
    }

    /// Closes the encoder's input, and waits for its end.
    fn close(&mut self) -> Option<ExitStatus> {
        self.encoder.take()?.process.wait().ok()
    }
}

impl Encoder for Video {
    fn add(&mut self, picture: Picture) -> Result<()> {
        let stream = match self.encoder.take() {
            Some(running) => self.encoder.insert(running),
            None => self.encoder.insert(self.start(&picture)?),
        };
        check_same_size((stream.shown.width(), stream.shown.height()), &picture)?;
        stream.add(picture).map_err(|_| {
            let status = self.close();
            self.failure(status)
        })
    }

    fn finish(mut self: Box<Self>, sound: Option<Soundtrack>, ending: Ending) -> Result<PathBuf> {
        let status = self.close();
        self.check(status)?;
        let mut finished = SILENT_VIDEO;
        if let Some(sound) = sound.filter(|sound| sound.is_audible) {
            sound.finish(Ending::Whole)?;
            let mut join = self.ffmpeg()?;
            join.args(["-i", SILENT_VIDEO, "-i", SOUND, "-c:v", "copy"])
                .args(self.container.sound_codec())
                .args(self.container.format())
                .arg(WHOLE_VIDEO);
            self.check(start(&mut join)?.wait().ok())?;
            finished = WHOLE_VIDEO;
        }
        let mut video =
            File::open(self.folder.path().join(finished)).map_err(|_| self.failure(None))?;
        let mut file = self.file.take().ok_or_else(|| self.failure(None))?;
        io::copy(&mut video, &mut file)
            .map_err(|error| pappus_files::Error::io("write", file.target(), &error))?;
        ending.commit(file)
    }
}

impl Drop for Video {
    fn drop(&mut self) {
        self.close();
    }
}

/// A signal must reach Pappus alone, which then lets ffmpeg finish the file.
fn start(command: &mut Command) -> Result<Child> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    shielded(|| command.spawn()).map_err(start_error)
}

fn start_error(error: io::Error) -> Error {
    match error.kind() {
        ErrorKind::NotFound => Error::new("writing a video needs ffmpeg, which is not on the PATH")
            .hint(
                "install ffmpeg, or render to a .gif or to numbered .png files, which need nothing",
            ),
        _ => Error::new(format!("cannot start ffmpeg: {error}")),
    }
}

//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use pappus_render::{Samples, check_size};

use crate::output::Destination;

/// A small C-like language for living, interactive 3D art.
#[derive(Debug, Parser)]
#[command(version, disable_help_subcommand = true)]
#[command(
    after_help = "`pappus` alone opens the prompt, and `pappus FILE` is `pappus run FILE`. The \
                  options lan=NAME, cod=PASSPHRASE, x=W and y=H are accepted too."
)]
pub struct CommandLine {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Run a .func program or play a .swf movie; a window opens when something is drawn
    Run {
        /// Without one, the prompt
        file: Option<PathBuf>,
        #[command(flatten)]
        options: Options,
        #[command(flatten)]
        live: LiveOptions,
    },
    /// Run with no display, and write pictures, video or sound
    Render {
        /// A program, a movie or the name of an example
        file: PathBuf,
        /// x.png (the last frame), x%04d.png (every frame), x.gif, x.wav, x.mp4 or x.webm
        #[arg(short, long, value_name = "OUT", value_parser = Destination::parse)]
        output: Destination,
        #[command(flatten)]
        options: Options,
    },
    /// Run code with no window
    Eval {
        #[arg(allow_hyphen_values = true)]
        code: String,
        #[command(flatten)]
        options: Options,
    },
    /// Report every error that can be found without running
    Check {
        #[arg(required = true)]
        files: Vec<PathBuf>,
    },
    /// Show the reference for some words, such as `pappus help col vol`
    Help { words: Vec<String> },
    /// List the built-in examples, or run one
    Demo {
        name: Option<String>,
        #[command(flatten)]
        options: Options,
        #[command(flatten)]
        live: LiveOptions,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum RendererKind {
    Cpu,
    Gpu,
}

/// The frames to write, from 1. Those before `first` are simulated.
#[derive(Debug, Clone, Copy)]
pub struct Frames {
    pub first: u64,
    pub last: u64,
}

#[derive(Debug, Clone, Default, Args)]
pub struct Options {
    /// End after N frames; with A..B, write only frames A to B
    #[arg(long, value_name = "N|A..B", value_parser = frames)]
    pub frames: Option<Frames>,
    /// The screen [default: 1280x720, or a movie's stage]
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<(u32, u32)>,
    /// No window and no pacing
    #[arg(long)]
    pub headless: bool,
    /// [default: gpu for a window on a real GPU, otherwise cpu]
    #[arg(long)]
    pub renderer: Option<RendererKind>,
    /// Samples per pixel for 3D [default: 1 with --headless, otherwise 4]
    #[arg(long, value_name = "1|4", value_parser = samples)]
    pub antialias: Option<Samples>,
    /// Fix `rand`
    #[arg(long, value_name = "N", conflicts_with = "replay")]
    pub seed: Option<u64>,
    /// Play a sound file in the microphone's place
    #[arg(long, value_name = "FILE", conflicts_with = "replay")]
    pub audio_in: Option<PathBuf>,
    /// Scripted input, one event a line, such as `12 move 40 80`
    #[arg(long, value_name = "FILE", conflicts_with = "replay")]
    pub events: Option<PathBuf>,
    /// Save the seed and every live input
    #[arg(long, value_name = "FILE", conflicts_with = "replay")]
    pub record: Option<PathBuf>,
    /// The most space for this recording and the earlier ones of its name, such as 500M or 20G;
    /// the oldest are deleted [default: 20G with --kiosk, otherwise no limit]
    #[arg(long, value_name = "SIZE", value_parser = bytes, requires = "record")]
    pub record_limit: Option<u64>,
    /// Feed a recording back
    #[arg(long, value_name = "FILE")]
    pub replay: Option<PathBuf>,
    /// Print the median and worst time of each part of the frame, and show them in a window
    #[arg(long)]
    pub stats: bool,
    /// Let the program run other programs
    #[arg(long)]
    pub allow_system: bool,
    /// Let the program write under DIR too
    #[arg(long, value_name = "DIR")]
    pub allow_write: Vec<PathBuf>,
    /// Let devices use addresses other than loopback
    #[arg(long)]
    pub allow_net: bool,
    #[arg(skip)]
    pub live: LiveOptions,
}

/// The options that only `run` and `demo` take.
#[derive(Debug, Clone, Default, Args)]
pub struct LiveOptions {
    /// Take in the program's functions each time that it is saved
    #[arg(long, conflicts_with_all = ["kiosk", "record", "replay"])]
    pub watch: bool,
    /// Run unattended: full screen, no cursor, menus or Esc, and restarted after a crash
    #[arg(long)]
    pub kiosk: bool,
    /// With --kiosk, restart a piece that has made no frame for this long
    #[arg(long, value_name = "SECONDS", default_value_t = 30, requires = "kiosk")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=86_400))]
    pub watchdog: u64,
    /// In a kiosk's child process, how many runs came before it
    #[arg(skip)]
    pub supervised: Option<u64>,
    /// What `lan=NAME()` asks to be called once the file is loaded
    #[arg(long, hide = true)]
    pub launch: Option<String>,
    /// What `cod=` gives to open a program that `read ... write ... inclu` has encrypted
    #[arg(long, hide = true, conflicts_with = "watch")]
    pub passphrase: Option<String>,
}

impl Options {
    pub fn with(self, live: LiveOptions) -> Self {
        let restarts =
            std::env::var(crate::kiosk::SUPERVISED).ok().and_then(|count| count.parse().ok());
        Self { live: LiveOptions { supervised: restarts.filter(|_| live.kiosk), ..live }, ..self }
    }
}

impl CommandLine {
    /// Reads the process's arguments. A wrong command line ends the process with status 2.
    pub fn read() -> Self {
        Self::parse_from(modernise(std::env::args_os().collect()))
    }
}

/// Supplies a missing `run`, and rewrites the original's `lan=`, `cod=`, `x=` and `y=` as flags.
fn modernise(arguments: Vec<OsString>) -> Vec<OsString> {
    let is_eval = arguments.get(1).is_some_and(|command| command == "eval");
    let (mut kept, mut added, mut sides) = (Vec::<OsString>::new(), Vec::new(), [None, None]);
    let mut launched = None;
    for argument in arguments {
        let is_number =
            |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        // The code of `pappus eval x=1` is not an option.
        match argument
            .to_str()
            .and_then(|text| text.split_once('='))
            .filter(|_| !is_eval || kept.len() > 2)
        {
            Some(("x", width)) if !is_eval || is_number(width) => sides[0] = Some(width.to_owned()),
            Some(("y", height)) if !is_eval || is_number(height) => {
                sides[1] = Some(height.to_owned())
            }
            Some(("lan", name)) if !is_eval => launched = Some(name.to_owned()),
            Some(("cod", key)) if !is_eval => added.push(format!("--passphrase={key}")),
            _ => kept.push(argument),
        }
    }
    if let Some(launched) = launched {
        let name = launched.split('(').next().unwrap_or_default();
        added.push(pappus_files::with_extension(name, "func"));
        added.extend(launched.contains('(').then(|| format!("--launch={launched}")));
    }
    if sides.iter().any(Option::is_some) {
        let [width, height] = sides;
        added.push(format!(
            "--size={}x{}",
            width.as_deref().unwrap_or("1280"),
            height.as_deref().unwrap_or("720")
        ));
    }
    kept.extend(added.into_iter().map(OsString::from));
    let is_known = |first: &OsString| {
        ["-h", "--help", "-V", "--version"].iter().any(|flag| first == flag)
            || CommandLine::command().find_subcommand(first).is_some()
    };
    if !kept.is_empty() && !kept.get(1).is_some_and(is_known) {
        kept.insert(1, "run".into());
    }
    kept
}

fn frames(text: &str) -> Result<Frames, String> {
    let number = |text: &str| {
        text.parse::<u64>().map_err(|_| "write a number, or a range such as 10..20".to_owned())
    };
    match text.split_once("..") {
        None => Ok(Frames { first: 1, last: number(text)? }),
        Some((first, last)) => match (number(first)?, number(last)?) {
            (first, last) if (1..=last).contains(&first) => Ok(Frames { first, last }),
            _ => Err("frames count from 1, and the first cannot come after the last".into()),
        },
    }
}

fn size(text: &str) -> Result<(u32, u32), String> {
    let side =
        |text: &str| text.parse::<u64>().ok().map(|side| u32::try_from(side).unwrap_or(u32::MAX));
    let sides =
        text.split_once(['x', 'X']).and_then(|(width, height)| side(width).zip(side(height)));
    let (width, height) = sides.ok_or("write a width and a height, such as 1280x720")?;
    check_size(width, height).map_err(|error| error.to_string())?;
    Ok((width, height))
}

fn bytes(text: &str) -> Result<u64, String> {
    let text = text.to_ascii_uppercase();
    let text = text.strip_suffix('B').unwrap_or(&text);
    let units = [('K', 1e3), ('M', 1e6), ('G', 1e9), ('T', 1e12)];
    let amount = units.iter().find_map(|&(letter, unit)| {
        Some(text.strip_suffix(letter)?.trim().parse::<f64>().ok()? * unit)
    });
    match amount {
        Some(bytes) if bytes >= 1e3 => Ok(bytes as u64),
        _ => Err("write a size with its unit, such as 500M or 20G".into()),
    }
}

fn samples(text: &str) -> Result<Samples, String> {
    match text {
        "1" => Ok(Samples::One),
        "4" => Ok(Samples::Four),
        _ => Err("the choices are 1 and 4".into()),
    }
}

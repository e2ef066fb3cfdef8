//! The `pappus` command.

mod arguments;
mod console;
mod demos;
mod headless;
mod help;
mod input;
mod kiosk;
mod memory;
mod modes;
mod output;
mod program;
mod recordings;
mod setup;
mod signals;
mod stats;

use std::process::ExitCode;
use std::time::Duration;

use arguments::{Command, CommandLine, Options};
use clap::CommandFactory;
use pappus_lang::{Result, bail};
use pappus_world::log;
use program::Program;
use signals::Signal;

fn main() -> ExitCode {
    let command = CommandLine::read().command;
    let is_render = matches!(command, Command::Render { .. });
    let failure = execute(command).err().filter(|error| !error.is_stop());
    failure.iter().for_each(log);
    match (failure, Signal::received()) {
        _ if kiosk::child::wants_restart() => kiosk::RESTART.into(),
        (None, _) => ExitCode::SUCCESS,
        (Some(_), Some(signal)) if is_render => signal.status().into(),
        (Some(_), _) => ExitCode::FAILURE,
    }
}

fn execute(command: Command) -> Result<()> {
    match command {
        Command::Run { file, options, live } => {
            let program = file.map(|file| match live.passphrase.clone() {
                Some(passphrase) => Program::Encrypted { path: file, passphrase },
                None => Program::file_or_demo(file),
            });
            run(program, options.with(live))
        }
        Command::Demo { name: Some(name), options, live } => {
            run(Some(Program::demo(&name)?), options.with(live))
        }
        Command::Demo { name: None, .. } => console::print_all(&demos::list()),
        Command::Eval { code, options } => {
            modes::run(Some(Program::Code(code)), Options { headless: true, ..options })
        }
        Command::Render { file, output, options } => {
            modes::render(&Program::file_or_demo(file), &output, &options)
        }
        Command::Check { files } => modes::check(&files),
        Command::Help { words } => console::print_all(&help::about(&words)?),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut CommandLine::command(), "pappus", &mut script);
            console::print_all(&String::from_utf8(script)?)
        }
    }
}

fn run(program: Option<Program>, options: Options) -> Result<()> {
    if options.live.passphrase.is_some() && !matches!(program, Some(Program::Encrypted { .. })) {
        bail!("`cod=` needs the name of an encrypted program");
    }
    match options.live.kiosk && options.live.supervised.is_none() {
        true => kiosk::supervise(Duration::from_secs(options.live.watchdog)),
        false => modes::run(program, options),
    }
}

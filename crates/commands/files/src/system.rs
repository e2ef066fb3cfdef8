//! Running other programs.

use std::process::{Command, Stdio};

use pappus_files::process::{self, Outcome, Until};
use pappus_files::text;
use pappus_world::prelude::*;

use crate::text_value;

/// The most output taken from a command, in bytes.
const MAX_OUTPUT_BYTES: u64 = 32 << 20;

pub fn install(registry: &mut Registry) {
    registry
        .form("system(command)")
        .summary(
            "Runs a command in the system's shell, prints its output and gives its exit status. It \
             needs `--allow-system`. A replay gives the recorded status and runs nothing.",
        )
        .example(r#"$system("exit 3");"#, "3")
        .run(|world, [line]| {
            let command = shell(world, line)?;
            let (status, printed) = world.recorded(|world| {
                let Outcome { status, output } = run(world, command, Until::Exit)?;
                Ok((status.code().unwrap_or(-1), String::from_utf8_lossy(&output).into_owned()))
            })?;
            world.say(&printed).map(|()| status)
        });
    registry
        .form("read system(command)")
        .summary(
            "Runs a command as `system` does, and gives the text that it prints, without the \
             last line end.",
        )
        .example(r#"$read system("echo hello");"#, "hello")
        .run(|world, [line]| {
            let command = shell(world, line)?;
            text_value(world.recorded(|world| output(world, command))?.trim_end_matches('\n'))
        });
}

fn shell(world: &World, line: Arg) -> Result<Command> {
    world.settings.gate.system().map_err(|error| line.error(error))?;
    let (program, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
    let text = line.text()?;
    let mut command = Command::new(program);
    // The original turned slashes round unless the command began with one of these signs.
    command.arg(flag).arg(text.strip_prefix(['!', '|']).unwrap_or(&text));
    command.current_dir(world.settings.gate.current_folder()).stdin(Stdio::null());
    Ok(command)
}

fn run(world: &World, command: Command, until: Until) -> Result<Outcome> {
    let outcome = process::run(command, until, MAX_OUTPUT_BYTES, || world.settings.stop.is_set())
        .map_err(|error| Error::new(format!("cannot run the shell: {error}")))?
        .ok_or_else(Error::stop)?;
    if outcome.output.len() as u64 > MAX_OUTPUT_BYTES {
        return Err(Error::limit("bytes of output from a command", MAX_OUTPUT_BYTES));
    }
    Ok(outcome)
}

fn output(world: &mut World, command: Command) -> Result<String> {
    let Outcome { status, output } = run(world, command, Until::Silence)?;
    if !status.success() {
        world.warn(format!("a command of `read system` failed ({status})"));
    }
    Ok(text::decode(&output).map_err(|error| error.in_file("the command's output"))?)
}

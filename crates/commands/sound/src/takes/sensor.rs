//! Recording a sensor. A `.cap` file is one line of numbers for each frame.

use std::path::PathBuf;

use pappus_files::table::MAX_TABLE_NUMBERS;
use pappus_world::prelude::*;

use super::{announce, commands, destination, length, poses};
use crate::arguments::some_numbers;

/// Bytes in one `.cap` file. The take ends there, or at the numbers that can be read back.
const MAX_BYTES: usize = 100 << 20;

struct Take {
    path: PathBuf,
    length: usize,
    /// Values that are let pass before the take starts.
    delay: usize,
    /// What the length of a value must pass for the take to start.
    threshold: Option<f64>,
    values: String,
    commands: String,
    /// The frame that this turn's commands belong to; none in the turn that began the take.
    turn_frame: Option<usize>,
}

#[derive(Default)]
struct Recorder {
    take: Option<Take>,
    /// Of the current take, or else the last.
    frames: usize,
    width: usize,
}

pub(super) fn finish(world: &mut World) -> Result<()> {
    keep_typed(world);
    let recorder = world.part::<Recorder>();
    let (Some(take), frames) = (recorder.take.take(), recorder.frames) else { return Ok(()) };
    let mut batch = pappus_files::Batch::new(&world.settings.gate);
    batch.write(&take.path, take.values.as_bytes())?;
    batch.write(&take.path.with_extension("eff"), take.commands.as_bytes())?;
    batch.commit()?;
    announce(world, frames, &take.path)
}

fn keep_typed(world: &mut World) {
    let Some(take) = &mut world.parts.get::<Recorder>().take else { return };
    let Some(frame) = take.turn_frame.take() else { return };
    for line in &world.input.typed {
        take.commands += &commands::entry(frame, line);
    }
}

/// The line for `numbers`, if it fits in a file that has so many bytes and numbers already.
fn line_that_fits(numbers: &[f64], bytes: usize, count: usize) -> Option<String> {
    if count + numbers.len() > MAX_TABLE_NUMBERS {
        return None;
    }
    let mut line = String::new();
    for (i, number) in numbers.iter().enumerate() {
        line += &number.to_string();
        line.push(if i + 1 < numbers.len() { ' ' } else { '\n' });
        if bytes + line.len() > MAX_BYTES {
            return None;
        }
    }
    Some(line)
}

fn stock(world: &mut World, values: Arg) -> Result<()> {
    let numbers = some_numbers(values)?;
    let Recorder { take: Some(take), frames, width } = world.part() else { return Ok(()) };
    if take.delay > 0 {
        take.delay -= 1;
        return Ok(());
    }
    let module = numbers.iter().map(|number| number * number).sum::<f64>().sqrt();
    take.threshold.take_if(|threshold| module > *threshold);
    if take.threshold.is_some() {
        return Ok(());
    }
    if *frames > 0 && numbers.len() != *width {
        return Err(values.expected(format!("{width} numbers, as in the first frame of this take")));
    }
    let Some(line) = line_that_fits(numbers, take.values.len(), *frames * *width) else {
        world.warn(format!(
            "the take ends here, at its limit of {MAX_BYTES} bytes or {MAX_TABLE_NUMBERS} numbers"
        ));
        return finish(world);
    };
    take.values += &line;
    (*frames, *width) = (*frames + 1, numbers.len());
    if *frames >= take.length { finish(world) } else { Ok(()) }
}

pub(super) fn install(registry: &mut Registry) {
    registry.hook(Phase::Input, |world| {
        if let Recorder { take: Some(take), frames, .. } = world.part() {
            take.turn_frame = Some(*frames + 1);
        }
        Ok(())
    });
    registry.hook(Phase::Widgets, |world| {
        keep_typed(world);
        Ok(())
    });
    let start = "interaction stock(2)device name(\"a\"); interaction stock device(1,2,3);";
    registry
        .form(
            "interaction stock(frames?) device(what?) name(name) [module(m=.1?)] \
             [wait(frames=100?)]",
        )
        .summary(
            "Begins a take of `frames` sensor values, to be written as text to `name.cap`, with \
             the commands typed meanwhile in `name.eff`. It starts after `wait` values have been \
             let pass, and with the first whose length is over `module`. `device(\"vol\")` takes \
             the volumes instead.",
        )
        .example(
            format!("{start} interaction stock device(4,5,6); $read(\"a.cap\");"),
            "1 2 3\n4 5 6",
        )
        .run(|world, [stock, what, name, module, wait]| {
            match what.optional(Arg::text)?.as_deref() {
                None => {}
                Some("vol") if module.is_present() || wait.is_present() => {
                    return Err(what.error("`module` and `wait` are for a sensor, not for volumes"));
                }
                Some("vol") => return poses::begin(world, stock, None, name),
                Some(_) => return Err(what.expected("\"vol\", or nothing")),
            }
            let take = Take {
                path: destination(world, name, "cap")?,
                length: length(stock)?,
                delay: if wait.is_present() { wait.count("frames", super::MAX_FRAMES)? } else { 0 },
                threshold: module.is_present().then(|| module.number()).transpose()?,
                values: String::new(),
                commands: String::new(),
                turn_frame: None,
            };
            finish(world)?;
            *world.part() = Recorder { take: Some(take), frames: 0, width: 0 };
            Ok(())
        });
    registry
        .form("interaction stock device(values)")
        .summary("Adds this frame's sensor values to the take. It does nothing when there is none.")
        .example(format!("{start} $interaction stock device NP;"), "1")
        .run(|world, [values]| stock(world, values));
    registry
        .form("interaction stock device NP|dim")
        .summary("The number of frames in the take (`NP`), or of numbers in each (`dim`).")
        .example(format!("{start} $interaction stock device dim;"), "3")
        .run(|world, [which]| {
            let recorder = world.part::<Recorder>();
            Ok(which.pick(&[recorder.frames, recorder.width]))
        });
}

#[cfg(test)]
mod tests {
    use super::line_that_fits;

    #[test]
    fn a_take_fills_its_limits_and_never_passes_them() {
        let (bytes, count) = (104_857_600 - 6, 16_777_216 - 2);
        assert_eq!(line_that_fits(&[1.0, 0.5], bytes, count).unwrap(), "1 0.5\n");
        assert_eq!(line_that_fits(&[1.0, 0.5], bytes + 1, count), None);
        assert_eq!(line_that_fits(&[1.0, 0.5], bytes, count + 1), None);
    }
}

//! `interaction error`: a log of when the loop ran.

use std::path::PathBuf;

use jiff::ZonedDateTime;
use pappus_world::prelude::*;

const FILE: &str = "DATE.log";
/// A line a run makes this last for centuries.
const MAX_LOG_BYTES: u64 = 64 << 20;

/// The wall clock goes only into the file, so the program cannot see it.
#[derive(Default)]
struct Log {
    started: Option<ZonedDateTime>,
    file: Option<PathBuf>,
    replaces: bool,
}

pub(crate) fn install(registry: &mut Registry) {
    registry
        .form("interaction error(mode?)")
        .summary(
            "When the loop ends, adds a line with its start and stop times to the file `DATE.log`. \
             With a `mode` of -1 the line replaces the file.",
        )
        .example("interaction error; interaction time(2); $time;", "2")
        .run(|world, [mode]| {
            let replaces = mode.optional(Arg::number)?.is_some_and(|mode| mode < 0.0);
            let file = world.settings.gate.extendable(FILE)?;
            let log = world.part::<Log>();
            (log.file, log.replaces) = (Some(file), replaces);
            Ok(())
        });
    registry.hook(Phase::Start, |world| {
        world.part::<Log>().started = Some(ZonedDateTime::now());
        Ok(())
    });
    registry.hook(Phase::End, |world| {
        let log = world.part::<Log>();
        let (Some(started), Some(file)) = (log.started.take(), &log.file) else { return Ok(()) };
        let mut lines = match !log.replaces && file.exists() {
            true => pappus_files::read_bytes(file, MAX_LOG_BYTES)?,
            false => Vec::new(),
        };
        let [start, stop] =
            [started, ZonedDateTime::now()].map(|at| at.strftime("%F %T").to_string());
        lines.extend(format!("start {start} stop {stop}\n").bytes());
        Ok(pappus_files::write_atomic(file, lines)?)
    });
}

//! Playing a sensor's take back.

use std::collections::VecDeque;
use std::path::Path;

use pappus_files::table::Table;
use pappus_world::capture::Sequence;
use pappus_world::prelude::*;

use super::{MAX_FRAMES, commands, stem};
use crate::arguments::Blame;

/// Digits in the number of a picture.
const MAX_DIGITS: usize = 12;

#[derive(Default)]
struct Playback {
    values: Vec<f64>,
    width: usize,
    /// With the frame of the take that each belongs to.
    commands: VecDeque<(i64, String)>,
    /// The frame of the take being played, from 1; less while it waits.
    frame: i64,
    pictures: Option<Pictures>,
}

/// The pictures to write once the take starts.
struct Pictures {
    stem: String,
    extension: String,
    digits: usize,
    size: Option<(usize, usize)>,
}

impl Playback {
    fn length(&self) -> usize {
        self.values.len() / self.width.max(1)
    }
}

fn advance(world: &mut World) -> Result<()> {
    let playback = world.part::<Playback>();
    if playback.width == 0 {
        return Ok(());
    }
    playback.frame += 1;
    let (frame, length) = (playback.frame, playback.length() as u64);
    if let Some(Pictures { stem, extension, digits, size }) =
        playback.pictures.take_if(|_| frame >= 1)
    {
        let mut names = Sequence::named(&format!("{stem}.{extension}"), &extension);
        names.digits = digits;
        world.start_writing_pictures(names.limited_to(length as i64), size)?;
    }
    // A command may start another take, whose commands are not for this frame.
    let commands = &mut world.part::<Playback>().commands;
    let due = commands.iter().take_while(|(at, _)| *at <= frame).count();
    let lines: Vec<_> = commands.drain(..due).collect();
    lines.iter().try_for_each(|(_, line)| world.run_typed(line))
}

fn read_commands(path: &Path) -> Result<VecDeque<(i64, String)>> {
    Ok(commands::parse(&pappus_files::text::read(path)?)
        .map_err(|error| error.in_file(path))?
        .into())
}

fn load(world: &World, name: Arg) -> Result<Playback> {
    let (text, width) = match &name.value().parts().collect::<Vec<_>>()[..] {
        [Part::Text(text)] => (text.clone(), None),
        [Part::Text(text), Part::Numbers([width])] if *width >= 1.0 => {
            (text.clone(), Some(*width as usize))
        }
        _ => return Err(name.expected("the name of a take, and perhaps the size of its records")),
    };
    let path = world.settings.gate.find(&format!("{}.cap", stem(&text))).blame(name)?;
    let contents = pappus_files::text::read(&path)?;
    let (values, width) = if contents.trim().is_empty() {
        (Vec::new(), 1)
    } else {
        let table = Table::parse(&contents).map_err(|error| error.in_file(&path))?;
        let width =
            width.map_or_else(|| table.width(), Ok).map_err(|error| error.in_file(&path))?;
        (table.numbers().to_vec(), width)
    };
    if !values.len().is_multiple_of(width) {
        return Err(
            name.error(format!("its {} numbers do not make records of {width}", values.len()))
        );
    }
    let effects = ["eff", "EFF"]
        .map(|extension| path.with_extension(extension))
        .into_iter()
        .find(|path| path.exists());
    let commands = effects.map(|path| read_commands(&path)).transpose()?.unwrap_or_default();
    Ok(Playback { values, width, commands, ..Playback::default() })
}

fn pictures([write, ext, format, dim]: [Arg; 4]) -> Result<Option<Pictures>> {
    let Some(stem) = write.optional(Arg::text)? else {
        return match [ext, format, dim].into_iter().find(|option| option.is_present()) {
            Some(option) => Err(option.error("this option is for the pictures of `write`")),
            None => Ok(None),
        };
    };
    let digits = format
        .optional(Arg::text)?
        .map_or(Some(4), |text| text.trim_end_matches(['D', 'd']).parse().ok());
    let digits: usize =
        digits.ok_or_else(|| format.expected("a number of digits, such as \"4D\""))?;
    Ok(Some(Pictures {
        stem,
        extension: ext.optional(Arg::text)?.unwrap_or_else(|| "bmp".into()),
        digits: format.bounded(digits as f64, "digits", MAX_DIGITS)?,
        size: dim.optional(Arg::numbers)?.map(|[width, height]| (width as usize, height as usize)),
    }))
}

pub(super) fn install(registry: &mut Registry) {
    registry.hook(Phase::Input, |world| if world.clock.holds { Ok(()) } else { advance(world) });
    let record = "interaction stock(2)device name(\"a\"); for(i=7,8) interaction stock device(i);";
    registry
        .form(
            "interaction play device name(name,size) [wait(frames=0)] [write(stem)] \
             [ext(extension)] [format(digits)] [dim(w,h)]",
        )
        .also(
            "play device name(name,size) [wait(frames=0)] [write(stem)] [ext(extension)] \
             [format(digits)] [dim(w,h)]",
        )
        .summary(
            "Plays the take `name` from the next frame, or after `wait` more, and runs its \
             commands again. `size` regroups its numbers. `write` saves each of its frames as \
             `stem0001.bmp`, with another extension (`ext`), number of digits (`format(\"6D\")`) \
             or size (`dim`).",
        )
        .example(
            format!("{record} interaction play device name(\"a\",2); $interaction play device;"),
            "7 8",
        )
        .run(|world, [name, wait, write, ext, format, dim]| {
            let (frame, pictures) =
                (-(wait.count("frames", MAX_FRAMES)? as i64), pictures([write, ext, format, dim])?);
            *world.part() = Playback { frame, pictures, ..load(world, name)? };
            Ok(())
        });
    registry
        .form("interaction play device")
        .summary(
            "This frame's sensor values; `NIL` before the take starts and after it ends. Outside \
             the loop, each call is a frame.",
        )
        .example(
            format!(
                "{record} interaction play device name(\"a\"); for(i=1,3) $interaction play device;"
            ),
            "7 8",
        )
        .run(|world, []| {
            if !world.clock.is_running() {
                advance(world)?;
            }
            let Playback { values, width, frame, .. } = world.part();
            let index = usize::try_from(*frame - 1).ok();
            Ok(index.and_then(|index| values.chunks((*width).max(1)).nth(index)).map(Value::from))
        });
}

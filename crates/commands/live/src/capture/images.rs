//! `interaction write image` and the keys that save the screen.

use pappus_picture::Format;
use pappus_widgets::{Label, Point};
use pappus_world::capture::{Framing, IMAGE, KeyImages, Sequence, digits, picture_saver};
use pappus_world::prelude::*;

use crate::placing::{self, MARGIN};
use crate::widgets::{self, Declaration, Name};

const DEFAULT_EXTENSION: &str = "bmp";
/// The name of the output when the only `name` is that of key images.
const FADED_STEM: &str = "frame";
/// How many files a key writes when it is given no count.
const DEFAULT_KEY_COUNT: i64 = 25;

/// The options that [`read_job`] reads after `name`, in its order.
const OPTIONS: &str = "[number(first,count,step)] [ext(type)] [format(code)] \
                       [dim(width,height)] [abs] [win(x1,y1,x2,y2)] [normal]";

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("interaction write image")
        .summary(
            "The numbers of the next and of the last image to be written; `NIL` when none is left.",
        )
        .example(
            "interaction write image name(\"a.png\") number(5,3); $interaction write image;",
            "5 7",
        )
        .run(|world, []| Ok(world.capture.progress(IMAGE)));
    registry
        .form(format!("interaction write(file) {OPTIONS}"))
        .summary(
            "Saves every frame from now on: for `a.png`, as `a0001.png`, `a0002.png` and so on. \
             The options are those of `interaction write image`.",
        )
        .example(
            "interaction write(\"a.png\"); interaction time(2); $interaction write image;",
            "3 0",
        )
        .run(|world, [file, options @ ..]: [Arg; 8]| {
            let mut names = padded(file)?;
            let framing = read_options(world, &mut names, file, options)?;
            start(world, names, framing, None, Some(None))
        });
    registry.launch_setting(
        "[write(file)]",
        "`write` saves every frame, as `interaction write(file)` does. With it, the loop is not \
         launched.",
        ("interaction write(\"a.png\") time(2); interaction; $interaction write image;", "3 0"),
        |world, file| {
            let names = padded(file)?;
            world.check_picture_names(&names).map_err(|error| file.error(error.message()))?;
            start(world, names, Framing::default(), None, Some(None))
        },
    );
    registry
        .form(format!("interaction write image [name(file)]... {OPTIONS} [no] [edit] [poi(x,y)]"))
        .summary(
            "Saves `count` frames, or all, without their widgets. For `a.png` they are `a1.png`, \
             `a2.png` and so on, and with no name `A1.bmp`; `number(\"4D\",...)` or \
             `format(\"4D\")` pads the numbers to four digits. `ext` sets the type, and \
             `format(\"RGB\")` swaps red and blue. `win` keeps a part of the screen, given with \
             `normal` from 0 to 1 from the lower left. `dim` resizes to the nearest powers of \
             two, or with `abs` exactly. A window shows each name at the lower left or at `poi`, \
             unless `no edit`. A second `name(\"A1.bmp B1.bmp\",n,n,first)` fades a pair of files \
             into n images every n frames.",
        )
        .example(
            "interaction write edit(1); interaction write image name(\"a.png\") \
             number(\"2D\",9,2); interaction time(5);",
            "a09.png a10.png",
        )
        .run(|world, [name, options @ .., no, edit, poi]: [Arg; 11]| {
            if no.is_present() && !edit.is_present() {
                return Err(no.error("`no` goes with `edit` here"));
            }
            let (names, framing, fade) = read_job(world, name, options, None)?;
            let note = (!no.is_present()).then_some(poi.optional(Arg::numbers)?);
            start(world, names, framing, fade, note)
        });
    registry
        .form(format!("interaction ascii(key) write [name(file)] image {OPTIONS}"))
        .summary(
            "Makes `key` save the screen, under the next name each time, `count` times (25 by \
             default) or until the loop ends. The options are those of `interaction write image`.",
        )
        .example(
            "interaction ascii(\"g\") write name(\"a.png\") image; \
             $interaction ascii(\"g\") write name image;",
            "a.png",
        )
        .run(|world, [key, name, options @ ..]: [Arg; 9]| {
            let (names, framing, fade) = read_job(world, name, options, Some(DEFAULT_KEY_COUNT))?;
            world.capture.bind_key(key, IMAGE, names, picture_saver(framing, fade))
        });
    registry
        .form("interaction ascii(key) write name image")
        .summary("The name under which `key` saves the screen.")
        .example(
            "interaction ascii(\"g\") write image; $interaction ascii(\"g\") write name image;",
            "A",
        )
        .run(|world, [key]| world.capture.name_of_key(key, IMAGE));
    registry
        .form("interaction ascii write name(file) image")
        .summary("The key that saves the screen under this name.")
        .example(
            "interaction ascii(\"g\") write image; $interaction ascii write name(\"A\") image;",
            "g",
        )
        .run(|world, [file]| world.capture.key_of_name(file, IMAGE));
}

/// The names of `interaction write(file)`.
fn padded(file: Arg) -> Result<Sequence> {
    let mut names = Sequence::named(&placing::read_name(file)?, DEFAULT_EXTENSION);
    names.digits = 4;
    Ok(names)
}

fn read_job(
    world: &mut World,
    name: Arg,
    options @ [number, ..]: [Arg; 7],
    default_count: Option<i64>,
) -> Result<(Sequence, Framing, Option<KeyImages>)> {
    let (mut file, mut fade) = (None, None);
    for name in name.each() {
        let is_repeated = match KeyImages::read(name)? {
            Some(images) => fade.replace(images).is_some(),
            None => file.replace(name).is_some(),
        };
        if is_repeated {
            return Err(name.error("this name is given twice"));
        }
    }
    let mut names = match (file, &fade) {
        (None, Some(_)) => Sequence::named(FADED_STEM, DEFAULT_EXTENSION),
        _ => Sequence::read(file.unwrap_or(name), number, default_count, DEFAULT_EXTENSION)?,
    };
    let framing = read_options(world, &mut names, file.unwrap_or(name), options)?;
    Ok((names, framing, fade))
}

/// Applies the [`OPTIONS`] to the `names` that `file` gave.
fn read_options(
    world: &World,
    names: &mut Sequence,
    file: Arg,
    [number, ext, format, dim, abs, win, normal]: [Arg; 7],
) -> Result<Framing> {
    names.renumber(number)?;
    if let Some(extension) = ext.optional(placing::read_name)? {
        names.extension = extension.trim_start_matches('.').into();
    }
    let mut framing = Framing::read(dim, abs, win, normal)?;
    if let Some(code) = format.optional(Arg::text)? {
        match (code.to_uppercase().as_str(), digits(format, &code)?) {
            (_, Some(digits)) => names.digits = digits,
            ("RGB" | "RGBA", _) => framing.swaps_red_and_blue = true,
            ("BGR" | "BGRA", _) => framing.swaps_red_and_blue = false,
            _ if Format::from_extension(&code).is_some() => names.extension = code,
            _ => {
                return Err(
                    format.expected("\"RGB\", \"BGR\", digits such as \"4D\", or a file type")
                );
            }
        }
    }
    world.check_picture_names(names).map_err(|error| file.error(error.message()))?;
    Ok(framing)
}

/// `note` says whether each file's name is shown, and if so where.
fn start(
    world: &mut World,
    names: Sequence,
    framing: Framing,
    fade: Option<KeyImages>,
    note: Option<Option<[f64; 2]>>,
) -> Result<()> {
    world.capture.start(IMAGE, names, picture_saver(framing, fade));
    show_note(world, note)
}

/// Shows the names of a job that another subject has begun.
pub(crate) fn begin_turn(world: &mut World) -> Result<()> {
    if world.capture.wants_note { show_note(world, Some(None)) } else { Ok(()) }
}

fn show_note(world: &mut World, note: Option<Option<[f64; 2]>>) -> Result<()> {
    world.capture.wants_note = false;
    widgets::dismiss(world, |name| *name == Name::CaptureNote);
    note.map_or(Ok(()), |place| widgets::keep(world, Declaration::CaptureNote(place)))
}

pub(crate) fn declare_note(world: &mut World, place: Option<[f64; 2]>) -> Result<()> {
    if world.flags.is_refused(Flag::Edit) {
        return Ok(());
    }
    let job = world.capture.jobs.get(IMAGE).filter(|job| !job.names.is_over());
    let Some(name) = job.map(|job| job.names.name_at(job.names.done())) else { return Ok(()) };
    let unit = placing::display_scale(world);
    let label = Label::panel(unit);
    let bottom = placing::bounds(&world.screen).y1 - MARGIN * unit;
    let usual = Point::new(MARGIN * unit, bottom - label.size(&name).height);
    let corner = place.map_or(usual, |place| placing::point(&world.screen, place));
    widgets::label(world, Name::CaptureNote, label, &name, corner, None)
}

//! Keeping the frames of a piece as images, and playing them back.

use pappus_world::Elapsed;
use pappus_world::capture::{Framing, Keeping, KeyImages};
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use crate::arguments::{Coordinates, storable};
use crate::display::Place;
use crate::files;
use crate::saved::ensure;

/// The frames that are kept when no count is given.
const USUAL_COUNT: i64 = 25;

/// More than the digits of any number that a program can count to.
const MAX_DIGITS: usize = 20;

#[derive(Clone, Serialize, Deserialize)]
struct Playback {
    images: [Id; 2],
    place: Place,
    /// Images a second.
    rate: f64,
    #[serde(default)]
    shown: Elapsed,
    /// What a world saved by version 0.1 holds in place of `shown`.
    #[serde(default, skip_serializing)]
    frames_shown: u64,
}

#[derive(Default)]
pub(crate) struct Playing(Option<Playback>);

/// Frames that are still being kept are left out, as an open file is.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct SavedStock {
    kept: Option<[Id; 2]>,
    playback: Option<Playback>,
}

impl SavedStock {
    pub fn of(world: &mut World) -> Self {
        Self { kept: world.capture.stock.kept, playback: world.part::<Playing>().0.clone() }
    }

    pub fn resume(self, world: &mut World) -> Result<()> {
        let is_sound = self.playback.as_ref().is_none_or(|own| own.rate > 0.0);
        ensure(is_sound, "the rate of `interaction play`")?;
        (world.capture.stock.kept, *world.part()) = (self.kept, Playing(self.playback));
        Ok(())
    }
}

/// The digits, first number, count and interval of `["4D",]first,count,interval`.
fn numbering(number: Arg) -> Result<(usize, [i64; 3])> {
    let wrong = || number.expected("a first number, a count and an interval, perhaps after \"4D\"");
    let (mut digits, mut numbers) = (0, [1, USUAL_COUNT, 1]);
    for (place, part) in number.value().parts().enumerate() {
        match part {
            Part::Text(format) if place == 0 => {
                let count = format.strip_suffix(['D', 'd']).and_then(|count| count.parse().ok());
                digits = count.ok_or_else(wrong)?;
                check_limit(digits, MAX_DIGITS, "digits")?;
            }
            Part::Numbers(cells) if cells.len() <= 3 => {
                for (slot, &cell) in numbers.iter_mut().zip(cells) {
                    *slot = number.whole(cell)?;
                }
            }
            _ => return Err(wrong()),
        }
    }
    if numbers[1] < 1 || numbers[2] < 1 { Err(wrong()) } else { Ok((digits, numbers)) }
}

fn record(
    world: &mut World,
    [range, number, names, dim, abs, win, normal]: [Arg; 7],
) -> Result<Value> {
    if [range, number, names, dim, win].iter().all(|option| option.given().is_none()) {
        let recording = world.capture.stock.keeping.as_ref();
        return Ok(recording
            .into_iter()
            .flat_map(|own| [own.next, own.left, own.interval])
            .collect());
    }
    let (digits, [mut first, mut count, interval]) = numbering(number)?;
    match *range.integers()? {
        [] => {}
        [from, to] if from <= to && !number.is_present() => (first, count) = (from, to - from + 1),
        _ => return Err(range.expected("a first and a last image, and then no `number`")),
    }
    let framing = Framing::read(dim, abs, win, normal)?;
    let mut recording = Keeping {
        next: first,
        left: count,
        interval,
        frames_seen: 0,
        framing,
        files: None,
        keys: None,
    };
    for name in names.each() {
        match KeyImages::read(name)? {
            Some(keys) => recording.keys = Some(keys),
            None => {
                files::writable(world, &files::numbered(&name.text()?, first, digits))?;
                recording.files = Some((name.text()?, digits));
            }
        }
    }
    let stock = &mut world.capture.stock;
    if recording.files.is_none() {
        stock.kept = Some([first, first + count - 1]);
    }
    stock.keeping = Some(recording);
    Ok(Value::NIL)
}

fn keep_frame(world: &mut World) -> Result<()> {
    let is_recording = world.capture.stock.keeping.is_some();
    if is_recording && !world.flags.has(Flag::Stock) && !world.flags.is_refused(Flag::Stock) {
        world.warn("`interaction stock image` keeps nothing until `yes stock`");
    }
    if !(is_recording && world.flags.has(Flag::Stock) && world.picture_is_complete()) {
        return Ok(());
    }
    let Some(mut own) = world.capture.stock.keeping.take() else { return Ok(()) };
    if own.frames_seen % own.interval == 0 {
        let picture = own.framing.capture(world)?;
        let name =
            own.files.as_ref().map(|(name, digits)| files::numbered(name, own.next, *digits));
        match &name {
            Some(name) => picture.save(&files::writable(world, name)?)?,
            None => world.images.set_picture(own.next, picture)?,
        }
        if world.capture.verbosity.stock {
            world.say_line(name.unwrap_or_else(|| format!("image {}", own.next)))?;
        }
        own.keys.iter_mut().try_for_each(|keys| keys.advance(world))?;
        (own.next, own.left) = (own.next + 1, own.left - 1);
    }
    own.frames_seen += 1;
    world.capture.stock.keeping = (own.left > 0).then_some(own);
    Ok(())
}

fn play_frame(world: &mut World) -> Result<()> {
    let Some(Playing(Some(own))) = world.parts.existing() else { return Ok(()) };
    own.shown.add_turns(std::mem::take(&mut own.frames_shown), world.clock.rate);
    let steps = (own.shown.seconds() * own.rate + 1e-6).max(0.0) as i64;
    own.shown.add_turns(1, world.clock.rate);
    let ([first, last], place) = (own.images, own.place);
    if own.shown.has_changed_rate() {
        world.warn_of_correction("stocked images now keep their pace through a change of period");
    }
    let id = first + (last - first).signum() * (steps % ((last - first).abs() + 1));
    // An image that is still to be recorded shows nothing.
    if let Some(picture) = world.images.find(id)? {
        place.show(world, &picture);
    }
    Ok(())
}

pub(crate) fn install(registry: &mut Registry) {
    const RECORD: &str = "yes stock; interaction stock image number(10,3,2)dim(8,4);";
    registry
        .form(
            "interaction stock image(first,last?) [number(first=1,count=25,interval=1)] \
             [name(file)]... [dim(w,h)] [abs] [win(x1,y1,x2,y2)] [normal]",
        )
        .summary(
            "Under `yes stock`, keeps one frame in `interval` as images from `first` on; or with \
             `name`, as numbered files, whose numbers `number(\"4D\",...)` pads. `dim`, `abs`, \
             `win`, `normal` and a second `name` are as for `interaction write image`. With no \
             option it gives the next number, how many are left and the interval; `NIL` once all \
             are kept.",
        )
        .example(
            format!(
                "{RECORD} interaction time(3);\n$number image,dim image(10),interaction \
                          stock image;"
            ),
            "10 11 8 4 12 1 2",
        )
        .run(record);
    registry
        .form("interaction stock image end")
        .also("interaction end")
        .summary("Stops keeping frames.")
        .example(
            format!(
                "{RECORD} interaction stock image end; interaction time(3); $dim(number image);"
            ),
            "0",
        )
        .run(|world, []| {
            world.capture.stock.stop();
            Ok(())
        });
    registry
        .form("interaction play [number(first,last)] [period(rate=25)] [poi(x,y)|normal(x,y?)]")
        .summary(
            "Shows the kept frames, or the images of `number`, over the volumes, round and round \
             at `rate` images a second. `poi` places their centre in screen coordinates; `normal` \
             places their lower left corner, from 0 to 1.",
        )
        .example(
            "image(1)dim(4)col(1,0,0); image(2)dim(4); interaction play number(1,2)period(12.5);\n\
             f(){$(pixel(32,17))[0];} interaction func(5,\"f\")time(5);",
            "1 1 0 0 1",
        )
        .run(|world, [number, period, place]| {
            let given = number.optional(|n| {
                n.integers()?.try_into().map_err(|_| n.expected("a first and a last image"))
            })?;
            let images = given.or(world.capture.stock.kept).ok_or_else(|| {
                Error::new("no frames have been kept")
                    .hint("keep some with `interaction stock image`, or give `number(first,last)`")
            })?;
            storable(period).and(storable(place))?;
            let rate = period.number()?;
            if rate <= 0.0 {
                return Err(period.expected("a rate above 0"));
            }
            let ([x, y, _], units) =
                (place.numbers()?, place.pick(&[Coordinates::Screen, Coordinates::Normal]));
            let place = Place { units: units.unwrap_or(Coordinates::Screen), point: [x, y] };
            let Playing(playback) = world.part();
            let shown = playback
                .take()
                .filter(|own| own.images == images)
                .map_or(Elapsed::default(), |own| own.shown);
            *playback = Some(Playback { images, place, rate, shown, frames_shown: 0 });
            Ok(())
        });
    registry
        .form("interaction play end")
        .summary("Stops showing the kept frames.")
        .example(
            "image(1)dim(4)col(1,0,0); interaction play number(1,1); interaction play end; \
             interaction time(1); $pixel(32,17);",
            "0 0 0 1",
        )
        .run(|world, []| {
            world.parts.reset::<Playing>();
            Ok(())
        });
    registry.hook(Phase::AfterVolumes, play_frame);
    registry.hook(Phase::Presented, keep_frame);
}

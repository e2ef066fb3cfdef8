//! `texture validate`: each layer of a volume runs through a list of images.

use std::sync::Arc;

use pappus_files::Gate;
use pappus_picture::{Image, Source};
use pappus_world::images::Images;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::library::Library;
use super::{Law, Period, READ_AHEAD, check_pace, whole_steps};
use crate::saved::{Relocate, ensure};
use crate::texture::Layer;

/// One entry of a layer's list.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) enum Take {
    Image(Id),
    File(Source),
}

impl Take {
    fn bitmaps(&self, images: &Images) -> Result<Arc<[Image]>> {
        match self {
            Self::Image(id) => images.bitmaps(*id),
            Self::File(file) => Ok(images.streamer.fetch(file)?),
        }
    }

    pub(super) fn is_file(&self, images: &Images, path: &std::path::Path) -> bool {
        match self {
            Self::File(file) => file.path == path,
            Self::Image(id) => images
                .object(*id)
                .is_ok_and(|object| path.ends_with(&object.name) && !object.name.is_empty()),
        }
    }
}

pub(super) fn takes<'a>(files: impl Iterator<Item = &'a Source>, first: Option<Id>) -> Arc<[Take]> {
    let take = |(index, file): (Id, &Source)| {
        first.map_or_else(|| Take::File(file.clone()), |first| Take::Image(first + index))
    };
    (0..).zip(files).map(take).collect()
}

/// The in-betweens of layers that are animated later.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Defaults {
    pub(super) in_betweens: usize,
}

/// How a layer moves through its list.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct LayerAnimation {
    pub(super) list: Arc<[Take]>,
    /// The image that receives each picture.
    pub(super) output: Option<Id>,
    pub(super) is_active: bool,
    pub(super) period: Option<Period>,
    pub(super) is_random: bool,
    pub(super) speed: f64,
    pub(super) in_betweens: usize,
    pub(super) law: Law,
    /// How many entries it has come along, fractions included.
    travel: f64,
    /// How many bitmaps it has come along.
    bitmap_travel: f64,
    /// In random order: the step at which entries were last drawn, that entry and the next.
    drawn: Option<(i64, [usize; 2])>,
    /// The entry being shown and its number of bitmaps.
    shown: (usize, usize),
    has_started: bool,
}

impl LayerAnimation {
    pub(super) fn new(in_betweens: usize) -> Self {
        Self {
            list: Arc::new([]),
            output: None,
            is_active: true,
            period: None,
            is_random: false,
            speed: 1.0,
            in_betweens,
            law: Law::default(),
            travel: 0.0,
            bitmap_travel: 0.0,
            drawn: None,
            shown: (0, 1),
            has_started: false,
        }
    }

    /// What a layer that was never animated reports.
    pub(super) fn inactive() -> Self {
        Self { is_active: false, ..Self::new(0) }
    }

    /// Checks one that was read from a file.
    pub fn check(&self) -> Result<()> {
        let is_listed =
            |(_, entries): (i64, [usize; 2])| entries.iter().all(|&own| own < self.list.len());
        ensure(self.drawn.is_none_or(is_listed), "the list of a layer")?;
        check_pace(self.in_betweens, self.speed, &self.law)
    }

    pub fn relocate(&mut self, gate: &Gate, relocate: Relocate) {
        for take in Arc::make_mut(&mut self.list) {
            if let Take::File(file) = take {
                relocate(gate, file);
            }
        }
    }

    fn period(&self) -> Period {
        self.period.unwrap_or(Period::Still)
    }

    pub(super) fn start_at(&mut self, index: usize) {
        (self.travel, self.bitmap_travel, self.drawn, self.has_started) =
            (index as f64, 0.0, None, false);
    }

    /// Starts from an image: in the list if it is there, else in the run of ids that it begins.
    pub(super) fn start_from(&mut self, world: &mut World, id: Id) {
        let (images, library) = (&mut world.images, world.parts.get::<Library>());
        if !self.list.contains(&Take::Image(id)) {
            self.list = match library.folder_of(id) {
                Some(_) => takes(library.files(), library.first),
                None => (id..).take_while(|&id| images.contains(id)).map(Take::Image).collect(),
            };
        }
        self.start_at(self.list.iter().position(|take| *take == Take::Image(id)).unwrap_or(0));
    }

    /// A layer with no list of its own takes that of its image, or else the library's.
    pub(super) fn find_list(&mut self, world: &mut World, number: Id) {
        if self.list.is_empty()
            && self.output.is_none()
            && number != 0
            && world.images.contains(number)
        {
            self.start_from(world, number);
        } else if self.list.is_empty() {
            let library = world.part::<Library>();
            self.list = takes(library.files(), library.first);
        }
    }

    /// The entry being left and the one being approached.
    fn entries(&mut self, world: &mut World) -> [usize; 2] {
        let (step, count) = (whole_steps(self.travel), self.list.len());
        if !self.is_random {
            return [step, step + 1].map(|step| self.period().index(step, count));
        }
        let entries = match self.drawn {
            Some((drawn_at, entries)) if drawn_at == step => entries,
            Some((_, [_, next])) => [next, world.rand.below(count)],
            None => [Period::Round.index(step, count), world.rand.below(count)],
        };
        self.drawn.insert((step, entries)).1
    }

    fn advance(&mut self) {
        // A 3D image plays its own bitmaps, and gives way only to a cross-fade.
        if self.shown.1 == 1 || self.in_betweens > 0 {
            self.travel += self.speed / (self.in_betweens + 1) as f64;
        }
        self.bitmap_travel += self.speed;
    }

    /// How far through its list, or its 3D image, the layer is, from 0 to 1.
    fn progress(&self) -> f64 {
        let (travel, count) = match self.shown {
            (_, bitmaps) if bitmaps > 1 && self.in_betweens == 0 => (self.bitmap_travel, bitmaps),
            _ => (self.travel, self.list.len()),
        };
        let last = (count as f64 - 1.0).max(1.0);
        match self.period() {
            Period::ToAndFro => 1.0 - (travel.rem_euclid(2.0 * last) / last - 1.0).abs(),
            _ => ((travel + 1e-6).rem_euclid(count as f64) / last).min(1.0),
        }
    }

    pub(super) fn numbers(&self, number: usize) -> [f64; 9] {
        let period = [Period::ToAndFro, Period::Still, Period::Round]
            .iter()
            .position(|&own| own == self.period());
        let (entry, bitmaps) = self.shown;
        [
            f64::from(u8::from(self.is_active)),
            number as f64,
            self.output.unwrap_or(0) as f64,
            period.unwrap_or(1) as f64 - 1.0,
            self.in_betweens as f64,
            entry as f64,
            self.period().index(whole_steps(self.bitmap_travel), bitmaps) as f64,
            self.speed,
            bitmaps as f64,
        ]
    }
}

/// Gives a layer the picture and transparency of where its animation now is.
pub(super) fn refresh(world: &mut World, layer: &mut Layer) -> Result<()> {
    let Some(animation) = &mut layer.animation else { return Ok(()) };
    animation.find_list(world, layer.number);
    if animation.list.is_empty() {
        return Ok(());
    }
    let ([entry, next], step) = (animation.entries(world), whole_steps(animation.travel));
    let (images, list, period) = (&mut world.images, &animation.list, animation.period());
    let direction = animation.speed.abs().ceil().copysign(animation.speed) as i64;
    let coming =
        (1..=READ_AHEAD as i64).map(|ahead| period.index(step + ahead * direction, list.len()));
    for index in
        coming.filter(|_| !animation.is_random).chain([next]).filter(|_| period != Period::Still)
    {
        match &list[index] {
            Take::Image(id) => images.read_ahead(*id),
            Take::File(file) => images.streamer.read_ahead(file),
        }
    }
    let bitmap = |bitmaps: &[Image]| {
        bitmaps[period.index(whole_steps(animation.bitmap_travel), bitmaps.len())].clone()
    };
    let bitmaps = list[entry].bitmaps(images)?;
    let share =
        if animation.in_betweens > 0 { (animation.travel - step as f64) as f32 } else { 0.0 };
    let picture = match share > 1e-5 {
        true => bitmap(&bitmaps).mixed(&bitmap(&list[next].bitmaps(images)?), share)?,
        false => bitmap(&bitmaps),
    };
    (layer.number, layer.picture) = match (animation.output, &list[entry]) {
        (Some(output), _) => images.set_picture(output, picture).map(|()| (output, None))?,
        (None, &Take::Image(id)) => (id, (share > 1e-5 || bitmaps.len() > 1).then_some(picture)),
        (None, Take::File(_)) => (layer.number, Some(picture)),
    };
    animation.shown = (entry, bitmaps.len());
    if let Some(transparency) = animation.law.at(animation.progress()) {
        layer.transparency = transparency.clamp(0.0, 1.0) as f32;
    }
    Ok(())
}

/// One frame. The first shows where the layer starts.
pub(super) fn step(world: &mut World, layer: &mut Layer) -> Result<()> {
    let Some(animation) = layer.animation.as_mut().filter(|animation| animation.is_active) else {
        return Ok(());
    };
    if std::mem::replace(&mut animation.has_started, true) {
        if animation.period() == Period::Still {
            return Ok(());
        }
        animation.advance();
    }
    refresh(world, layer)
}

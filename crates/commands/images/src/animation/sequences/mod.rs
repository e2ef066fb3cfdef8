//! `interaction image`: runs of interpolated images, and volumes that play them as textures.

mod forms;

use std::ops::RangeInclusive;
use std::sync::Arc;

pub(super) use forms::install;
use pappus_picture::Image;
use pappus_world::images::{Content, Images, MAX_IMAGES};
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::READ_AHEAD;
use crate::saved::ensure;
use crate::texture::Skin;

/// A run of images, and the two key images at its ends.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Row {
    count: Id,
    /// Its first and last images; zeros until they are generated.
    images: [Id; 2],
    keys: [Id; 2],
}

impl Row {
    fn run(&self) -> RangeInclusive<Id> {
        let [first, last] = if self.images == [0, 0] { self.keys } else { self.images };
        first..=last
    }
}

/// A row for each folder, then one for the way from each folder to each.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Sequences {
    rows: Vec<Row>,
    folders: usize,
    first_generated: Id,
    in_betweens: usize,
}

/// Which sequence follows one that has ended.
#[derive(Clone, Copy, Serialize, Deserialize)]
enum Choice {
    Next,
    Random,
    Always(usize),
}

/// Where a volume is in the sequences.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Player {
    /// The sequences to choose among.
    range: RangeInclusive<usize>,
    choice: Choice,
    sequence: usize,
    /// What is left to show of the way into the sequence, and then of the sequence.
    runs: [RangeInclusive<Id>; 2],
    /// A fade into the sequence: the picture being left, the frames done and the frames in all.
    lead_in: Option<(Image, usize, usize)>,
}

const NO_RUN: RangeInclusive<Id> = RangeInclusive::new(1, 0);

impl Player {
    /// Checks one that was read from a file.
    pub fn check(&self) -> Result<()> {
        ensure(!self.range.is_empty(), "a choice of sequences")
    }

    /// During a fade into a sequence: its first image, and the picture on the way to that.
    pub(super) fn fading_in(&self, images: &Images) -> Result<Option<(Id, Image)>> {
        let Some((from, done, frames)) = &self.lead_in else { return Ok(None) };
        let (first, share) = (*self.runs[1].start(), *done as f32 / (frames + 1) as f32);
        Ok(Some((first, from.mixed(&images.picture(first)?, share)?)))
    }

    /// Takes the next image off its runs.
    fn next_image(&mut self) -> Option<Id> {
        // Not `Iterator::next`, which marks the end in a flag that files do not keep.
        let run = self.runs.iter_mut().find(|run| !run.is_empty())?;
        let (first, last) = run.clone().into_inner();
        *run = first + 1..=last;
        Some(first)
    }
}

impl Sequences {
    /// Checks ones that were read from a file.
    pub fn check(&self) -> Result<()> {
        ensure(
            self.folders <= self.rows.len() && self.in_betweens <= MAX_IMAGES,
            "the table of sequences",
        )
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    fn run(&self, sequence: usize) -> RangeInclusive<Id> {
        self.rows.get(sequence).map_or(NO_RUN, Row::run)
    }

    /// The row that leads from the end of one sequence to the start of another.
    fn passage(&self, from: usize, to: usize) -> Option<RangeInclusive<Id>> {
        let keys = [self.rows.get(from)?.keys[1], self.rows.get(to)?.keys[0]];
        self.rows.get(self.folders..)?.iter().find(|row| row.keys == keys).map(Row::run)
    }

    fn index(&self, argument: Arg, number: i64) -> Result<usize> {
        let index = usize::try_from(number - 1).ok().filter(|&index| index < self.rows.len());
        index.ok_or_else(|| {
            let hint = "`interaction image read` makes them";
            argument
                .error(format!("there is no sequence {number} among {}", self.rows.len()))
                .hint(hint)
        })
    }

    fn player(&self, range: RangeInclusive<usize>, choice: Choice, sequence: usize) -> Player {
        Player { range, choice, sequence, runs: [NO_RUN, self.run(sequence)], lead_in: None }
    }

    fn every(&self) -> RangeInclusive<usize> {
        0..=self.folders.max(1) - 1
    }

    /// Makes the in-betweens. Each is only a recipe, so their number costs no memory.
    fn generate(&mut self, images: &mut Images, in_betweens: usize) -> Result<()> {
        self.rows.truncate(self.folders);
        let keys: usize = self
            .rows
            .iter()
            .map(|row| (row.keys[0]..=row.keys[1]).size_hint().0)
            .fold(0, usize::saturating_add);
        if keys.saturating_add(self.folders.pow(2)).saturating_mul(in_betweens + 1) > MAX_IMAGES {
            return Err(Error::limit("images", MAX_IMAGES));
        }
        // A recipe made of recipes would cost twice as much at each level.
        for key in self.rows.iter().flat_map(|row| (row.keys[0]..=row.keys[1]).chain(row.keys)) {
            if matches!(images.object(key)?.content, Content::Between(..)) {
                images.hold(key)?;
            }
        }
        let content = |id: Id| images.object(id).map(|object| object.content.clone());
        let between = |from: Id, to: Id| -> Result<Vec<Content>> {
            let ends = Arc::new([content(from)?, content(to)?]);
            Ok((1..=in_betweens)
                .map(|step| Content::Between(ends.clone(), step as f32 / (in_betweens + 1) as f32))
                .collect())
        };
        let (mut made, mut rows) = (Vec::new(), Vec::new());
        let mut add_row = |keys: [Id; 2], run: Vec<Content>| {
            let (first, count) = (self.first_generated + made.len() as Id, run.len() as Id);
            rows.push(Row { count, images: [first, first + count - 1], keys });
            made.extend(run);
        };
        for &Row { keys: [first, last], .. } in &self.rows {
            let mut run = vec![content(first)?];
            for key in first..last {
                run.extend(between(key, key + 1)?.into_iter().chain([content(key + 1)?]));
            }
            add_row([first, last], run);
        }
        for (from, to) in self
            .rows
            .iter()
            .flat_map(|from| self.rows.iter().map(move |to| (from.keys[1], to.keys[0])))
        {
            add_row([from, to], between(from, to)?);
        }
        self.rows = rows;
        (self.first_generated..)
            .zip(made)
            .try_for_each(|(id, content)| images.set_content(id, content))
    }
}

/// Shows a volume's next image, if it plays the sequences.
pub(super) fn step(world: &mut World, skin: &mut Skin) -> Result<()> {
    let Some(player) = &mut skin.player else { return Ok(()) };
    let (images, sequences) = (&mut world.images, world.parts.get::<Sequences>());
    player.lead_in.take_if(|(_, done, frames)| done >= frames);
    player.lead_in.iter_mut().for_each(|(_, done, _)| *done += 1);
    if let Some((first, picture)) = player.fading_in(images)? {
        skin.show(first, Some(picture));
        return Ok(());
    }
    if player.runs.iter().all(RangeInclusive::is_empty) {
        let (first, last) = (*player.range.start(), *player.range.end());
        let next = match player.choice {
            Choice::Next if (first..last).contains(&player.sequence) => player.sequence + 1,
            Choice::Next => first,
            Choice::Random => first + world.alea.below(last - first + 1),
            Choice::Always(sequence) => sequence,
        };
        player.runs =
            [sequences.passage(player.sequence, next).unwrap_or(NO_RUN), sequences.run(next)];
        player.sequence = next;
    }
    if let Some(id) = player.next_image() {
        let stride = sequences.in_betweens as Id + 1;
        (1..=READ_AHEAD as Id).for_each(|ahead| images.read_ahead(id + ahead * stride));
        skin.show(id, None);
    }
    Ok(())
}

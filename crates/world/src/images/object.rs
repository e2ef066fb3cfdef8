//! One image: its content and its properties.

use std::sync::Arc;

use glam::Vec2;
use pappus_picture::{Image, MAX_BITMAPS, Source, Streamer};
use serde::{Deserialize, Serialize};

use super::{Dynamics, Trajectories, ensure};
use crate::prelude::*;

/// The bitmaps of an image, or how to get them.
#[derive(Clone, Serialize, Deserialize)]
pub enum Content {
    /// At least one bitmap, all of one size.
    Held(Arc<[Image]>),
    /// A file that is read when needed.
    Streamed(Source),
    /// This share of the way from one picture to another, worked out when needed.
    #[serde(skip)]
    Between(Arc<[Content; 2]>, f32),
}

impl Content {
    pub fn bitmaps(&self, streamer: &Streamer) -> Result<Arc<[Image]>> {
        Ok(match self {
            Self::Held(bitmaps) => bitmaps.clone(),
            Self::Streamed(source) => streamer.fetch(source)?,
            Self::Between(ends, share) => {
                let (from, to) = (ends[0].bitmaps(streamer)?, ends[1].bitmaps(streamer)?);
                [from[0].mixed(&to[0], *share)?].into()
            }
        })
    }

    pub fn read_ahead(&self, streamer: &Streamer) {
        match self {
            Self::Held(_) => {}
            Self::Streamed(source) => streamer.read_ahead(source),
            Self::Between(ends, _) => ends.iter().for_each(|end| end.read_ahead(streamer)),
        }
    }

    /// Whether both are the same bitmaps in memory, or the same file.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Held(a), Self::Held(b)) => Arc::ptr_eq(a, b),
            (Self::Streamed(a), Self::Streamed(b)) => a == b,
            _ => false,
        }
    }

    /// Checks one that was read from a file.
    pub fn check(&self) -> Result<()> {
        let Self::Held(bitmaps) = self else { return Ok(()) };
        let is_even = bitmaps.iter().all(|bitmap| bitmap.size() == bitmaps[0].size());
        ensure((1..=MAX_BITMAPS).contains(&bitmaps.len()) && is_even, "a stack of bitmaps")
    }

    pub fn bytes(&self) -> u64 {
        match self {
            Self::Held(bitmaps) => (bitmaps.len() * bitmaps[0].bytes().len()) as u64,
            _ => 0,
        }
    }
}

impl From<Image> for Content {
    fn from(image: Image) -> Self {
        Self::Held([image].into())
    }
}

/// What the frame loop does with an image.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Validation {
    /// Not shown. It moves if it was made dynamic.
    #[default]
    Unset,
    /// Neither shown nor moved.
    Off,
    Shown,
    /// Moved, unseen.
    Hidden,
}

impl Validation {
    /// The meaning of the number that `validate image` is given.
    pub fn from_code(code: i64) -> Self {
        match code {
            0 => Self::Off,
            1.. => Self::Shown,
            _ => Self::Hidden,
        }
    }
}

/// An image and its properties.
pub struct ImageObject {
    pub content: Content,
    /// The bitmap that stands for a 3D image.
    pub current: usize,
    /// What an animation shows in place of that bitmap.
    pub animated: Option<Image>,
    /// Bitmap -1.
    pub original: Option<Content>,
    /// What the three forms of `validate` have saved.
    pub saved: [Option<Content>; 3],
    pub name: String,
    pub validation: Validation,
    /// Where its centre is shown, in screen coordinates.
    pub position: Vec2,
    pub dynamics: Option<Box<Dynamics>>,
    /// The number by which volumes name it, when that is not its id.
    pub texture_number: Option<Id>,
    pub trajectories: Trajectories,
}

impl ImageObject {
    pub(super) fn new(content: Content) -> Self {
        Self {
            content,
            current: 0,
            animated: None,
            original: None,
            saved: [None, None, None],
            name: String::new(),
            validation: Validation::Unset,
            position: Vec2::ZERO,
            dynamics: None,
            texture_number: None,
            trajectories: Trajectories::default(),
        }
    }

    pub fn dynamics(&mut self) -> &mut Dynamics {
        self.dynamics.get_or_insert_default()
    }

    /// The original and the saved pictures.
    pub(super) fn copies(&self) -> impl Iterator<Item = &Content> {
        self.original.iter().chain(self.saved.iter().flatten())
    }

    /// The memory that a new content would free: none while a copy shares the bitmaps.
    pub(super) fn own_bytes(&self) -> u64 {
        if self.copies().any(|copy| copy.is(&self.content)) { 0 } else { self.content.bytes() }
    }

    pub fn bytes(&self) -> u64 {
        let copies = self.copies().filter(|copy| !copy.is(&self.content)).map(Content::bytes);
        let dynamics = self.dynamics.as_ref().map_or(0, |dynamics| dynamics.bytes());
        self.content.bytes() + copies.sum::<u64>() + dynamics + self.trajectories.bytes()
    }
}

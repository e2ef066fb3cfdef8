//! `texture interpol`: an endless chain of cross-fades between images, which may be 3D.

use std::collections::BTreeMap;

use pappus_picture::Image;
use pappus_world::images::Images;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::library::Library;
use super::{Law, Period, check_pace, whole_steps};

/// What follows a finished fade.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Order {
    /// The same two images, the other way.
    InTurn,
    /// The folder's next image, then the next folder.
    Forward,
    /// Any image of the folder.
    RandomImages,
    /// The folder's next image, then any folder.
    RandomFolders,
}

impl Order {
    const ALL: [Self; 4] = [Self::InTurn, Self::Forward, Self::RandomImages, Self::RandomFolders];

    pub fn read(code: Arg) -> Result<Self> {
        let found =
            usize::try_from(code.integer()? + 2).ok().and_then(|index| Self::ALL.get(index));
        found.copied().ok_or_else(|| code.expected("-2, -1, 0 or 1"))
    }

    pub fn code(self) -> i64 {
        self as i64 - 2
    }
}

/// The state of one chain.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Crossfade {
    pub(super) in_betweens: usize,
    /// Frames since this fade began.
    pub(super) count: usize,
    /// The image being left and the one being approached.
    pub(super) numbers: Option<[Id; 2]>,
    /// How many bitmaps each has played.
    pub(super) travels: [f64; 2],
    pub(super) speed: f64,
    pub(super) law: Law,
    pub(super) order: Option<Order>,
    /// The orders of single folders.
    pub(super) folder_orders: BTreeMap<usize, Order>,
    /// Whether the program chose the pair, which is then kept unless an order says otherwise.
    pub(super) is_paired: bool,
    pub(super) folder: usize,
    pub(super) keeps_folder: bool,
    /// The folders that may be used; all of them when empty.
    pub(super) allowed: Vec<usize>,
    pub(super) reports: bool,
    taken_from_folder: usize,
    has_started: bool,
}

/// The chains that play in images rather than on volumes.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct OnImages(pub BTreeMap<Id, Crossfade>);

impl Crossfade {
    /// A chain that starts from these images, or from the library when there are none.
    pub(super) fn new(world: &mut World, own: &[Id]) -> Self {
        let mut fade = Self {
            in_betweens: 25,
            count: 0,
            numbers: None,
            travels: [0.0; 2],
            speed: 1.0,
            law: Law::default(),
            order: None,
            folder_orders: BTreeMap::new(),
            is_paired: false,
            folder: 0,
            keeps_folder: false,
            allowed: Vec::new(),
            reports: false,
            taken_from_folder: 0,
            has_started: false,
        };
        fade.begin(world, own);
        fade
    }

    /// Checks one that was read from a file.
    pub fn check(&self) -> Result<()> {
        check_pace(self.in_betweens, self.speed, &self.law)
    }

    /// Makes the next frame start again from the volume's layers.
    pub fn forget_images(&mut self) {
        self.numbers = None;
    }

    fn begin(&mut self, world: &mut World, own: &[Id]) {
        match *own {
            [] => self.enter_folder(world, self.folder),
            [only] => self.start_from(world, only),
            [first, second, ..] => self.restart([first, second]),
        }
    }

    pub(super) fn order(&self) -> Order {
        let usual = if self.is_paired { Order::InTurn } else { Order::Forward };
        self.folder_orders.get(&self.folder).copied().or(self.order).unwrap_or(usual)
    }

    pub(super) fn restart(&mut self, numbers: [Id; 2]) {
        (self.numbers, self.count, self.has_started) = (Some(numbers), 0, false);
    }

    pub(super) fn start_from(&mut self, world: &mut World, first: Id) {
        (self.taken_from_folder, self.travels) = (1, [0.0; 2]);
        let second = self.successor(world, first).unwrap_or(first);
        self.restart([first, second]);
    }

    /// Starts again from the first image of a folder.
    pub(super) fn enter_folder(&mut self, world: &mut World, folder: usize) {
        self.folder = folder;
        if let Some(ids) = world.part::<Library>().ids(folder) {
            self.start_from(world, ids.start);
        }
    }

    /// The image that follows one of the library's.
    fn successor(&mut self, world: &mut World, image: Id) -> Option<Id> {
        let library = world.parts.get::<Library>();
        self.folder = library.folder_of(image)?;
        let (ids, order) = (library.ids(self.folder)?, self.order());
        let size = (ids.end - ids.start) as usize;
        let is_done = if order == Order::RandomImages {
            self.taken_from_folder >= size
        } else {
            image + 1 == ids.end
        };
        self.taken_from_folder += 1;
        match order {
            Order::InTurn => return None,
            Order::RandomImages if !is_done || self.keeps_folder => {
                return Some(ids.start + world.rand.below(size) as Id);
            }
            _ if !is_done => return Some(image + 1),
            _ if self.keeps_folder => return Some(ids.start),
            _ => self.taken_from_folder = 1,
        }
        let all = 0..library.folders.len();
        let allowed: Vec<_> =
            all.filter(|folder| self.allowed.is_empty() || self.allowed.contains(folder)).collect();
        let next = match order {
            Order::RandomFolders => allowed.get(world.rand.below(allowed.len())),
            _ => allowed.iter().find(|&&folder| folder > self.folder).or(allowed.first()),
        };
        Some(library.ids(*next?)?.start)
    }

    /// The bitmap that each image is at, and how many it has.
    pub(super) fn bitmaps(&self, images: &Images) -> Result<[(usize, usize); 2]> {
        let mut places = [(0, 1); 2];
        for (side, id) in
            self.numbers.into_iter().flatten().enumerate().filter(|&(_, id)| images.contains(id))
        {
            let count = images.bitmaps(id)?.len();
            places[side] = (Period::Round.index(whole_steps(self.travels[side]), count), count);
        }
        Ok(places)
    }

    /// The id of the image being left, and the picture to show, if there are images yet.
    pub(super) fn picture(&self, images: &Images) -> Result<(Id, Option<Image>)> {
        let Some([from, to]) = self.numbers.filter(|ids| ids.iter().all(|&id| images.contains(id)))
        else {
            return Ok((self.numbers.map_or(0, |ids| ids[0]), None));
        };
        images.read_ahead(to);
        images.read_ahead(to + 1);
        let [(leaving, _), (coming, _)] = self.bitmaps(images)?;
        let progress = self.count as f64 / (self.in_betweens + 1) as f64;
        let share = self.law.at(progress).unwrap_or(progress).clamp(0.0, 1.0) as f32;
        let first = &images.bitmaps(from)?[leaving];
        let picture = if share == 0.0 || from == to && leaving == coming {
            first.clone()
        } else {
            first.mixed(&images.bitmaps(to)?[coming], share)?
        };
        Ok((from, Some(picture)))
    }

    /// One frame. The first shows where the chain starts.
    pub(super) fn step(&mut self, world: &mut World, own: &[Id]) -> Result<(Id, Option<Image>)> {
        if self.numbers.is_none() {
            self.begin(world, own);
        }
        if let (true, Some([from, to])) =
            (std::mem::replace(&mut self.has_started, true), self.numbers)
        {
            self.travels = self.travels.map(|travel| travel + self.speed);
            self.count += 1;
            if self.count > self.in_betweens {
                let next = self.successor(world, to);
                self.travels =
                    [self.travels[1], if next.is_some() { 0.0 } else { self.travels[0] }];
                (self.numbers, self.count) = (Some([to, next.unwrap_or(from)]), 0);
            }
        }
        if self.reports {
            world.say_line(self.description())?;
        }
        self.picture(&world.images)
    }

    pub(super) fn description(&self) -> String {
        let [from, to] = self.numbers.unwrap_or_default();
        let Self { count, in_betweens, speed, .. } = self;
        let (order, folder) = (self.order().code(), self.folder + 1);
        format!(
            "images {from} to {to}, step {count} of {in_betweens}, speed {speed}, type {order}, \
             directory {folder}"
        )
    }
}

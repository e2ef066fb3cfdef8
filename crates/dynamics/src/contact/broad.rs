//! Finding the boxes that overlap, in time proportional to their number.
//!
//! Each box goes into one cell of a hashed grid whose cells are at least as large as it is. There
//! is one grid for each side and size class. A box looks only at the sides that it meets, in its
//! own class and the coarser ones.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use glam::{DVec3, I64Vec3, Vec3};

use crate::tasks::map_tasks;

/// The most overlapping pairs that are all given: a heap of 250,000 balls has about 3 million.
const MAX_PAIRS: usize = 4_000_000;

/// Past that, a box looks at this many others in each cell.
const CROWD: usize = 8;

/// No coordinate beyond this has a cell.
const FURTHEST: f64 = 1e13;

/// The least and greatest corners of a box.
pub(crate) type Corners = [DVec3; 2];

/// The side of a test that a box is on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Side {
    /// It meets every other box.
    #[default]
    Both,
    Volumes,
    Obstacles,
}

impl Side {
    const ALL: [Self; 3] = [Self::Both, Self::Volumes, Self::Obstacles];

    pub fn meets(self, other: Self) -> bool {
        self == Self::Both || self != other
    }
}

/// The size class of a box: its cells are `unit * 2^class` wide.
fn class_of([least, most]: &Corners, unit: f64) -> u8 {
    let ratio = ((*most - *least).max_element() / unit).ceil().max(1.0);
    (ratio.min(1e18) as u64).next_power_of_two().trailing_zeros() as u8
}

fn cell_of(point: DVec3, width: f64) -> I64Vec3 {
    // As good as `floor` here, and much faster.
    let scaled = point / width;
    scaled.as_i64vec3() - I64Vec3::from(scaled.cmplt(DVec3::ZERO))
}

/// Cells next to each other along x get slots next to each other, which keeps a look-up in cache.
fn slot_of(cell: I64Vec3, (side, class): (Side, u8), mask: usize) -> usize {
    let grid = (side as u64) << 8 | u64::from(class);
    let row = (cell.y as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        ^ (cell.z as u64).wrapping_add(grid << 40).wrapping_mul(0xC2B2_AE3D_27D4_EB4F);
    let row = (row ^ (row >> 31)).wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 32;
    row.wrapping_add(cell.x as u64) as usize & mask
}

/// A box in the grid. Its corners are rounded, which never parts two boxes that overlap.
#[derive(Clone, Copy, Default)]
struct Entry {
    least: Vec3,
    most: Vec3,
    index: u32,
    side: Side,
    class: u8,
}

/// At most [`CROWD`] entries of a slot: those next after `index`, as far as there are any.
fn following(slot: &[Entry], index: u32) -> &[Entry] {
    let start = slot.partition_point(|entry| entry.index > index).saturating_sub(CROWD);
    &slot[start..slot.len().min(start + CROWD)]
}

struct Grid<'a> {
    boxes: &'a [Corners],
    /// The width of the finest cells.
    unit: f64,
    /// For each side, a bit for each size class in use.
    classes: [u64; Side::ALL.len()],
    mask: usize,
    /// Where each slot begins among the entries.
    starts: Vec<u32>,
    /// Within a slot, by falling index.
    entries: Vec<Entry>,
}

impl<'a> Grid<'a> {
    /// Leaves out boxes that are not finite, or too far away to have a cell.
    fn new(boxes: &'a [Corners], side_of: impl Fn(usize) -> Side) -> Option<Self> {
        let is_sound = |corner: &DVec3| corner.abs().cmplt(DVec3::splat(FURTHEST)).all();
        let sound = boxes.iter().zip(0..).filter(|(corners, _)| corners.iter().all(is_sound));
        let mut sizes: Vec<f64> =
            sound.clone().map(|([least, most], _)| (*most - *least).max_element()).collect();
        let middle = sizes.len().checked_sub(1)? / 2;
        // A little over the median puts boxes of about one size in one class.
        let unit = (*sizes.select_nth_unstable_by(middle, f64::total_cmp).1 * 1.3).max(1e-2);
        let mask = (4 * sizes.len()).next_power_of_two() - 1;
        let (starts, entries) = (vec![0; mask + 2], vec![Entry::default(); sizes.len()]);
        let mut grid = Self { boxes, unit, classes: [0; _], mask, starts, entries };
        let place = |(corners, index): (&Corners, u32)| {
            let (side, class) = (side_of(index as usize), class_of(corners, unit));
            let entry = Entry {
                least: corners[0].as_vec3(),
                most: corners[1].as_vec3(),
                index,
                side,
                class,
            };
            (slot_of(grid.home(&entry), (side, class), mask), entry)
        };
        let placed: Vec<(usize, Entry)> = sound.map(place).collect();
        for (slot, entry) in &placed {
            grid.classes[entry.side as usize] |= 1 << entry.class;
            grid.starts[*slot] += 1;
        }
        (1..grid.starts.len()).for_each(|slot| grid.starts[slot] += grid.starts[slot - 1]);
        for (slot, entry) in placed {
            grid.starts[slot] -= 1;
            grid.entries[grid.starts[slot] as usize] = entry;
        }
        Some(grid)
    }

    fn width(&self, class: u8) -> f64 {
        self.unit * (1_u64 << class) as f64
    }

    fn home(&self, entry: &Entry) -> I64Vec3 {
        cell_of(self.boxes[entry.index as usize][0], self.width(entry.class))
    }

    /// Every pair, in runs, unless there are too many.
    fn all_pairs(&self) -> Option<Vec<Vec<[u32; 2]>>> {
        let count = AtomicUsize::new(0);
        let runs = map_tasks(&self.entries, |entries| {
            let mut pairs = Vec::new();
            for entry in entries {
                let before = pairs.len();
                for side in self.sides_met(entry) {
                    self.search(entry, side, |slot| slot, &mut pairs);
                }
                let found = pairs.len() - before;
                if found > 0 && count.fetch_add(found, Relaxed) > MAX_PAIRS {
                    break;
                }
            }
            pairs
        });
        (count.into_inner() <= MAX_PAIRS).then_some(runs)
    }

    /// A bounded number of pairs for each box. In a crowd it takes those that follow it in number,
    /// so that none is the partner of all.
    fn some_pairs(&self) -> Vec<Vec<[u32; 2]>> {
        let share = (MAX_PAIRS / self.entries.len()).max(CROWD);
        map_tasks(&self.entries, |entries| {
            let mut pairs = Vec::new();
            for entry in entries {
                for side in self.sides_met(entry) {
                    let most = pairs.len() + share;
                    self.search(entry, side, |slot| following(slot, entry.index), &mut pairs);
                    pairs.truncate(most);
                }
            }
            pairs
        })
    }

    fn sides_met(&self, own: &Entry) -> impl Iterator<Item = Side> {
        let is_met = |&side: &Side| self.classes[side as usize] != 0 && own.side.meets(side);
        Side::ALL.into_iter().filter(is_met)
    }

    /// Adds the pairs of an entry with those of one side: all larger ones, the largest first, and
    /// later ones of its class. `among` says which entries of a slot to look at.
    fn search(
        &self,
        own: &Entry,
        side: Side,
        among: impl Fn(&[Entry]) -> &[Entry],
        pairs: &mut Vec<[u32; 2]>,
    ) {
        let [least, most] = self.boxes[own.index as usize];
        let used = self.classes[side as usize];
        let classes = own.class..(u64::BITS - used.leading_zeros()) as u8;
        for class in classes.rev().filter(|class| used >> class & 1 == 1) {
            let (low, high) =
                (cell_of(least, self.width(class)) - 1, cell_of(most, self.width(class)));
            for (y, z) in (low.z..high.z + 1).flat_map(|z| (low.y..high.y + 1).map(move |y| (y, z)))
            {
                let first = slot_of(I64Vec3::new(low.x, y, z), (side, class), self.mask);
                for x in low.x..high.x + 1 {
                    let slot = (first + (x - low.x) as usize) & self.mask;
                    let slot = self.starts[slot] as usize..self.starts[slot + 1] as usize;
                    for other in among(&self.entries[slot]) {
                        // Another cell may share the slot, and must not give its pairs twice.
                        if own.least.cmple(other.most).all() & other.least.cmple(own.most).all()
                            && (other.side, other.class) == (side, class)
                            && (class > own.class || other.index > own.index)
                            && self.home(other) == I64Vec3::new(x, y, z)
                        {
                            pairs.push([own.index.min(other.index), own.index.max(other.index)]);
                        }
                    }
                }
            }
        }
    }
}

/// The pairs of boxes that overlap and whose sides meet, lower index first, in rising order.
///
/// Things that start at one place overlap in more pairs than could ever be treated. Past
/// [`MAX_PAIRS`], a box in a crowd therefore gets only some of its pairs, which is enough to
/// scatter the crowd.
pub(crate) fn overlapping(boxes: &[Corners], side_of: impl Fn(usize) -> Side) -> Vec<[u32; 2]> {
    let Some(grid) = Grid::new(boxes, side_of) else { return Vec::new() };
    let mut pairs = grid.all_pairs().unwrap_or_else(|| grid.some_pairs()).concat();
    pairs.sort_unstable();
    pairs
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 40,
            rng_seed: proptest::test_runner::RngSeed::Fixed(3),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn finds_what_testing_every_pair_finds(
            balls in prop::collection::vec((prop::array::uniform3(-200.0..200.0), -2.0..6.0_f64), 0..150),
            sides in 1..=3_usize,
        ) {
            let boxes: Vec<Corners> = balls
                .iter()
                .map(|&(centre, size)| {
                    [-1.0, 1.0].map(|side| DVec3::from(centre) + side * libm::exp(size))
                })
                .collect();
            let side_of = |index: usize| Side::ALL[index % sides];
            let all = (0..boxes.len()).flat_map(|a| (a + 1..boxes.len()).map(move |b| [a, b]));
            let expected: Vec<[u32; 2]> = all
                .filter(|&[a, b]| side_of(a).meets(side_of(b)))
                .filter(|&[a, b]| {
                    boxes[a][0].cmple(boxes[b][1]).all() && boxes[b][0].cmple(boxes[a][1]).all()
                })
                .map(|pair| pair.map(|index| index as u32))
                .collect();
            prop_assert_eq!(overlapping(&boxes, side_of), expected);
        }
    }

    /// Heaps of these many boxes, each heap at a point of its own.
    fn heaps(sizes: &[usize]) -> Vec<Corners> {
        let heap = |(place, &size): (usize, &usize)| {
            let corner = DVec3::X * 10.0 * place as f64;
            vec![[corner, corner + 1.0]; size]
        };
        sizes.iter().enumerate().flat_map(heap).collect()
    }

    #[test]
    fn each_side_of_the_limit() {
        // A heap of n makes n(n-1)/2 pairs: 3,997,378 + 2,556 + 66.
        let pairs = |sizes| overlapping(&heaps(sizes), |_| Side::Both).len();
        assert_eq!(pairs(&[2828, 72, 12]), MAX_PAIRS);
        assert!(pairs(&[2828, 72, 12, 2]) <= 2914 * CROWD);
    }

    #[test]
    fn past_the_limit_a_crowd_stays_joined_and_the_rest_loses_nothing() {
        let mut boxes = heaps(&[50_000, 3]);
        boxes.push([DVec3::splat(-5.0), DVec3::splat(5.0)]);
        let pairs = overlapping(&boxes, |_| Side::Both);
        let has = |a, b| pairs.binary_search(&[a, b]).is_ok();
        assert!(pairs.len() <= 50_004 * (CROWD + 1));
        assert!((1..50_000).all(|own| has(own - 1, own) && has(own, 50_003)));
        assert!(has(50_000, 50_001) && has(50_000, 50_002) && has(50_001, 50_002));
    }

    #[test]
    fn a_crowd_on_one_side_does_not_count() {
        let side_of = |index| if index == 0 { Side::Obstacles } else { Side::Volumes };
        assert_eq!(overlapping(&heaps(&[5000]), side_of).len(), 4999);
    }
}

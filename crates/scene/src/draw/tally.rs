//! The limits of one picture, over all its views.

use pappus_objects::check_limit;

use crate::Result;

/// The most copies of motifs, bars and volumes at particles.
pub const MAX_COPIES: usize = 4_000_000;
/// The most facets and particles in all those copies together, which take seconds to draw.
const MAX_COPIED_SIZE: usize = 50_000_000;
/// The most volumes, each counted once for every view that shows it.
pub const MAX_VIEWED: usize = 1_000_000;
/// The most dots that stand for facets and edges.
const MAX_DOTS: usize = 10_000_000;

/// What a picture holds so far.
#[derive(Default)]
pub(super) struct Tally {
    volumes: usize,
    copies: usize,
    copied_size: usize,
    dots: usize,
}

pub(crate) fn check_copies(count: usize) -> Result<()> {
    Ok(check_limit(count, MAX_COPIES, "copies of volumes in a picture")?)
}

impl Tally {
    pub fn add_volumes(&mut self, count: usize) -> Result<()> {
        self.volumes += count;
        Ok(check_limit(self.volumes, MAX_VIEWED, "volumes in all the views of a picture")?)
    }

    /// Counts copies of a volume that has `size` facets or particles.
    pub fn add_copies(&mut self, count: usize, size: usize) -> Result<()> {
        self.copies = self.copies.saturating_add(count);
        self.copied_size = self.copied_size.saturating_add(count.saturating_mul(size));
        check_copies(self.copies)?;
        Ok(check_limit(self.copied_size, MAX_COPIED_SIZE, "facets in copies of volumes")?)
    }

    pub fn add_dots(&mut self, count: usize) -> Result<()> {
        self.dots = self.dots.saturating_add(count);
        Ok(check_limit(self.dots, MAX_DOTS, "dots of `particle` densities in a picture")?)
    }
}

#[test]
fn a_picture_has_limits() {
    use crate::error::assert_limit;
    let in_two = |add: fn(&mut Tally, usize) -> Result<()>| {
        move |count: usize| {
            let mut tally = Tally::default();
            add(&mut tally, 7).and_then(|()| add(&mut tally, count - 7))
        }
    };
    assert_limit(1_000_000, in_two(Tally::add_volumes));
    assert_limit(4_000_000, in_two(|tally, count| tally.add_copies(count, 1)));
    assert_limit(50_000_000, in_two(|tally, size| tally.add_copies(1, size)));
    assert_limit(10_000_000, in_two(Tally::add_dots));
}

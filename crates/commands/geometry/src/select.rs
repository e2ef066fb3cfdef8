//! Reading which objects, vertices and facets a phrase means, and sharing a value among them.

use glam::DVec3;
use pappus_scene::{Level, MAX_OBJECTS, RefinedTally, Volume};
pub(crate) use pappus_world::arguments::storable;
use pappus_world::prelude::*;
use smallvec::SmallVec;

/// Refuses a list of ids that is longer than any that can exist.
fn check_listed(arg: Arg) -> Result<Arg> {
    Ok(check_limit(arg.value().len(), MAX_OBJECTS, "ids in one command").map(|()| arg)?)
}

/// The ids that an argument lists.
pub(crate) fn listed(arg: Arg) -> Result<Ids> {
    check_listed(arg)?.list()?.iter().map(|&cell| arg.whole(cell)).collect()
}

/// The same, for a command that makes objects and so needs at least one.
pub(crate) fn new_ids(arg: Arg) -> Result<Ids> {
    Some(listed(arg)?).filter(|ids| !ids.is_empty()).ok_or_else(|| arg.expected("an id"))
}

/// [`Store::selected`], for a list of a bounded length.
pub(crate) fn ids<T: Object>(objects: &Store<T>, arg: Arg) -> Result<Ids> {
    objects.selected(check_listed(arg)?)
}

/// [`Store::existing`], for a list of a bounded length.
pub(crate) fn existing<T: Object>(objects: &Store<T>, arg: Arg) -> Result<Ids> {
    objects.existing(check_listed(arg)?)
}

/// The ids of volumes that must exist. Skins among them are brought up to date.
pub(crate) fn volume_ids(world: &mut World, arg: Arg) -> Result<Ids> {
    let ids = existing(&world.scene.volumes, arg)?;
    ids.iter().try_for_each(|&id| world.scene.fit_skin(id, false))?;
    Ok(ids)
}

/// The id of one volume that must exist.
pub(crate) fn volume_id(world: &mut World, arg: Arg) -> Result<Id> {
    arg.integer()?;
    Ok(volume_ids(world, arg)?[0])
}

/// Joins what `read` gives for each volume. One that does not exist gives nothing.
pub(crate) fn read<R: Into<Value>>(
    world: &mut World,
    arg: Arg,
    mut read: impl FnMut(&Volume) -> Result<R>,
) -> Result<Value> {
    let (mut joined, mut refined) = (Value::NIL, RefinedTally::default());
    for id in ids(&world.scene.volumes, arg)? {
        world.check_stop()?;
        world.scene.fit_skin(id, false)?;
        if let Some(volume) = world.scene.volumes.get(&id) {
            let value = read(volume)?.into();
            refined.add(volume)?;
            world.scene.check_size()?;
            if joined.is_empty() { joined = value } else { joined.append(&value)? }
        }
    }
    Ok(joined)
}

/// Changes each volume.
pub(crate) fn edit(
    world: &mut World,
    arg: Arg,
    mut edit: impl FnMut(&mut Volume) -> Result<()>,
) -> Result<()> {
    let mut refined = RefinedTally::default();
    for id in volume_ids(world, arg)? {
        world.check_stop()?;
        let volume = world.scene.volume_mut(id)?;
        edit(volume)?;
        refined.add(volume)?;
    }
    Ok(world.scene.check_size()?)
}

/// Tells whoever replays an old recording that a large outline now gets other triangles.
pub(crate) fn warn_of_new_triangles(world: &mut World, arg: Arg) -> Result<()> {
    let is_large = |volume: &Volume| volume.facets().iter().any(|facet| facet.len() > 1000);
    if world.replays_version_1() {
        let ids = ids(&world.scene.volumes, arg)?;
        if ids.iter().filter_map(|id| world.scene.volumes.get(id)).any(is_large) {
            world.warn_of_correction("a facet of over 1,000 corners is cut into other triangles");
        }
    }
    Ok(())
}

/// As [`edit`], for a change that cannot fail.
pub(crate) fn change(
    world: &mut World,
    arg: Arg,
    mut change: impl FnMut(&mut Volume),
) -> Result<()> {
    edit(world, arg, |volume| {
        change(volume);
        Ok(())
    })
}

/// Gives each volume its row of a value.
pub(crate) fn assign(
    world: &mut World,
    arg: Arg,
    (value, width): (Arg, usize),
    mut assign: impl FnMut(&mut Volume, &[f64]) -> Result<()>,
) -> Result<()> {
    let ids = volume_ids(world, arg)?;
    let rows = Rows::new(value, width, ids.len())?;
    let mut each = ids.iter().enumerate();
    each.try_for_each(|(n, &id)| assign(world.scene.volume_mut(id)?, rows.get(n)))
}

/// Joins the items of a long result, unless there would be too many cells.
pub(crate) fn join<R: Into<Value>>(items: impl IntoIterator<Item = R>) -> Result<Value> {
    joined(items.into_iter().map(Ok))
}

/// Indices as a program counts them.
pub(crate) fn numbered<'a>(indices: impl IntoIterator<Item = &'a u32>) -> Value {
    indices.into_iter().map(|&index| f64::from(index) + 1.0).collect::<Vec<_>>().into()
}

/// Some vertices, facets or sections, from 0.
#[derive(Clone, Debug)]
pub(crate) enum Selection {
    All(usize),
    Some(SmallVec<[usize; 4]>),
}

impl Selection {
    /// For reading: numbers out of range are left out.
    pub fn lenient(arg: Arg, count: usize) -> Result<Self> {
        let Some(arg) = arg.given() else { return Ok(Self::All(count)) };
        let mut indices = SmallVec::new();
        for &cell in arg.list()? {
            indices.extend(usize::try_from(arg.whole(cell)? - 1).ok().filter(|&n| n < count));
        }
        Ok(Self::Some(indices))
    }

    /// For changing: every number must be in range.
    pub fn strict(arg: Arg, noun: &str, count: usize) -> Result<Self> {
        let Some(arg) = arg.given() else { return Ok(Self::All(count)) };
        let indices = arg.list()?.iter().map(|&cell| index(arg, cell, noun, count));
        indices.collect::<Result<_>>().map(Self::Some)
    }

    /// The vertices or facets of a volume that are to be changed.
    pub fn of(arg: Arg, volume: &Volume, level: Level) -> Result<Self> {
        Self::strict(arg, level.noun(), volume.count(level))
    }

    pub fn len(&self) -> usize {
        self.iter().len()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        let (count, listed) = match self {
            Self::All(count) => (*count, None),
            Self::Some(indices) => (indices.len(), Some(indices)),
        };
        (0..count).map(move |n| listed.map_or(n, |indices| indices[n]))
    }
}

/// One cell of an argument as an index from 0, below `count`.
pub(crate) fn index(arg: Arg, cell: f64, noun: &str, count: usize) -> Result<usize> {
    let number = arg.whole(cell)?;
    usize::try_from(number - 1).ok().filter(|&index| index < count).ok_or_else(|| {
        arg.error(format!("there is no {noun} {number}: they are numbered from 1 to {count}"))
    })
}

/// A value shared among targets: one row for all, or rows that repeat evenly.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    cells: &'a [f64],
    width: usize,
}

impl<'a> Rows<'a> {
    pub fn new(value: Arg<'a>, width: usize, targets: usize) -> Result<Self> {
        let cells = storable(value)?;
        let repeats =
            cells.len().is_multiple_of(width) && targets.is_multiple_of(cells.len() / width);
        if cells.is_empty() || !(cells.len() <= width || repeats) {
            let one =
                if width == 1 { "one number".into() } else { format!("up to {width} numbers") };
            let many = format!("{one}, or {} for all {targets}", width * targets);
            return Err(value.expected(if targets > 1 { many } else { one }));
        }
        Ok(Self { cells, width })
    }

    pub fn is_single(self) -> bool {
        self.cells.len() <= self.width
    }

    /// A target's row, which may be short.
    pub fn get(self, target: usize) -> &'a [f64] {
        if self.is_single() {
            return self.cells;
        }
        &self.cells[target * self.width % self.cells.len()..][..self.width]
    }
}

/// The first three cells, padded with zeros.
pub(crate) fn padded(cells: &[f64]) -> DVec3 {
    DVec3::from_array(std::array::from_fn(|axis| cells.get(axis).copied().unwrap_or(0.0)))
}

/// One point or direction.
pub(crate) fn vector(arg: Arg) -> Result<DVec3> {
    storable(arg)?;
    arg.numbers().map(DVec3::from_array)
}

/// One direction, as a unit vector.
pub(crate) fn direction(arg: Arg) -> Result<DVec3> {
    vector(arg)?.try_normalize().ok_or_else(|| arg.expected("a direction that has a length"))
}

/// Any number of points.
pub(crate) fn points(arg: Arg) -> Result<Vec<DVec3>> {
    Ok(storable(arg)?.chunks(3).map(padded).collect())
}

/// Whether an option such as `close` or `close(1)` is on, if it is written.
pub(crate) fn switch(arg: Arg) -> Result<Option<bool>> {
    let number = arg.optional(Arg::number)?;
    Ok(arg.is_present().then_some(number != Some(0.0)))
}

/// The argument of a word that the manual lets stand in its place, or again as an option.
pub(crate) fn either<'a>(word: Arg<'a>, option: Arg<'a>) -> Result<Arg<'a>> {
    match (word.given(), option.given()) {
        (Some(_), Some(_)) => Err(option.error("this has already been given")),
        (_, option) => Ok(option.unwrap_or(word)),
    }
}

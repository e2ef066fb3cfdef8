//! Choosing volumes and vertices, and sharing a value among them.

use glam::DVec3;
use pappus_dynamics::MAX_MAGNITUDE;
use pappus_scene::{Level, Property, Values, Volume};
use pappus_world::Generator;
use pappus_world::prelude::*;

/// Joins what `read` gives for each volume. A missing one gives nothing.
pub(crate) fn read<R: Into<Value>>(
    world: &mut World,
    vol: Arg,
    mut read: impl FnMut(&mut Volume) -> R,
) -> Result<Value> {
    try_read(world, vol, |volume| Ok(read(volume).into()))
}

/// As [`read`], for a reader that can fail.
pub(crate) fn try_read(
    world: &mut World,
    vol: Arg,
    mut read: impl FnMut(&mut Volume) -> Result<Value>,
) -> Result<Value> {
    if let Some(id) = vol.value().as_number() {
        return world.scene.volumes.get_mut(&vol.whole(id)?).map_or(Ok(Value::NIL), read);
    }
    let mut joined = Value::NIL;
    for id in world.scene.volumes.selected(vol)? {
        if let Some(volume) = world.scene.volumes.get_mut(&id) {
            joined.append(&read(volume)?)?;
        }
    }
    Ok(joined)
}

/// Changes each volume, once it is known that all exist.
pub(crate) fn change(
    world: &mut World,
    vol: Arg,
    mut change: impl FnMut(&mut Volume) -> Result<()>,
) -> Result<()> {
    world
        .scene
        .volumes
        .existing(vol)?
        .into_iter()
        .try_for_each(|id| change(world.scene.volume_mut(id)?))
}

/// Gives each volume its row of a value. A short row is passed as it is.
pub(crate) fn write(
    world: &mut World,
    vol: Arg,
    value: Arg,
    widths: &[usize],
    mut write: impl FnMut(&mut Volume, &[f64]),
) -> Result<()> {
    let ids = world.scene.volumes.existing(vol)?;
    let rows = Rows::new(value, widths, ids.len())?;
    for (index, id) in ids.into_iter().enumerate() {
        write(world.scene.volume_mut(id)?, rows.get(index));
    }
    Ok(())
}

/// Numbers that are small enough to compute with.
pub(crate) fn quantities<'a>(argument: Arg<'a>) -> Result<&'a [f64]> {
    let cells = argument.list()?;
    if cells.iter().any(|cell| cell.abs() > MAX_MAGNITUDE) {
        return Err(
            argument.error(format!("this number is too large: the limit is {MAX_MAGNITUDE:e}"))
        );
    }
    Ok(cells)
}

/// At most `N` [`quantities`], padded with the declared defaults.
pub(crate) fn numbers<const N: usize>(argument: Arg) -> Result<[f64; N]> {
    quantities(argument)?;
    argument.numbers()
}

/// Points, of which the last is padded with zeros.
pub(crate) fn points(argument: Arg) -> Result<Vec<DVec3>> {
    Ok(quantities(argument)?.chunks(3).map(vector).collect())
}

/// A short row padded with zeros.
pub(crate) fn padded<const N: usize>(row: &[f64]) -> [f64; N] {
    std::array::from_fn(|index| row.get(index).copied().unwrap_or(0.0))
}

pub(crate) fn vector(row: &[f64]) -> DVec3 {
    DVec3::from(padded(row))
}

pub(crate) fn flatten(points: &[DVec3]) -> Vec<f64> {
    points.iter().flat_map(DVec3::to_array).collect()
}

/// A value shared among targets: one row for all, or one for each.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    cells: &'a [f64],
    /// Absent when one row serves all.
    width: Option<usize>,
}

impl<'a> Rows<'a> {
    /// `widths` are the lengths that a row may have, the longest first.
    pub fn new(value: Arg<'a>, widths: &[usize], targets: usize) -> Result<Self> {
        let cells = quantities(value)?;
        if (1..=widths[0]).contains(&cells.len()) {
            return Ok(Self { cells, width: None });
        }
        match widths.iter().find(|&&width| width * targets == cells.len()) {
            Some(&width) => Ok(Self { cells, width: Some(width) }),
            None if targets > 1 => Err(value
                .expected(format!("up to {0} numbers, or {0} for each of {targets}", widths[0]))),
            None if widths[0] == 1 => Err(value.expected("one number")),
            None => Err(value.expected(format!("1 to {} numbers", widths[0]))),
        }
    }

    pub fn get(&self, index: usize) -> &'a [f64] {
        self.width.map_or(self.cells, |width| &self.cells[index * width..][..width])
    }

    pub fn is_shared(&self) -> bool {
        self.width.is_none()
    }
}

/// Some vertices of a volume, counted from 0.
pub(crate) enum Vertices {
    All(usize),
    Some(Vec<usize>),
}

impl Vertices {
    /// Vertices to change, which must exist.
    pub fn existing(vertex: Arg, volume: &Volume) -> Result<Self> {
        let count = volume.points().len();
        let Some(numbers) = vertex.optional(Arg::integers)? else { return Ok(Self::All(count)) };
        let index = |number| vertex_index(vertex, number, count);
        Ok(Self::Some(numbers.into_iter().map(index).collect::<Result<_>>()?))
    }

    /// Vertices to read, without those that do not exist.
    pub fn found(vertex: Arg, volume: &Volume) -> Result<Self> {
        let count = volume.points().len();
        let Some(numbers) = vertex.optional(Arg::integers)? else { return Ok(Self::All(count)) };
        let numbers = numbers.into_iter().filter(|number| (1..=count as i64).contains(number));
        Ok(Self::Some(numbers.map(|number| number as usize - 1).collect()))
    }

    pub fn len(&self) -> usize {
        match self {
            Self::All(count) => *count,
            Self::Some(indices) => indices.len(),
        }
    }

    pub fn is_all(&self) -> bool {
        matches!(self, Self::All(_))
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        (0..self.len()).map(move |rank| match self {
            Self::All(_) => rank,
            Self::Some(indices) => indices[rank],
        })
    }
}

/// The index of a vertex that a program has numbered from 1.
pub(crate) fn vertex_index(argument: Arg, number: i64, count: usize) -> Result<usize> {
    if (1..=count as i64).contains(&number) {
        return Ok(number as usize - 1);
    }
    Err(argument.error(pappus_scene::Error::OutOfRange { kind: "vertex", number, count }))
}

/// The rows of some vertices. `absent` serves where the property was not given by vertex.
pub(crate) fn read_vertices(
    volume: &Volume,
    property: Property,
    vertex: Arg,
    absent: Option<&[f64]>,
) -> Result<Value> {
    let (vertices, width) = (Vertices::found(vertex, volume)?, property.width());
    Value::check_length(vertices.len() * width)?;
    let cells: Vec<f64> = match volume.values(Level::Vertex, property) {
        Some(Values::Each(column)) => {
            let rows =
                vertices.iter().flat_map(|index| &column.numbers()[index * width..][..width]);
            rows.map(|&number| pappus_lang::widen(number)).collect()
        }
        Some(Values::Uniform(row)) => row.repeat(vertices.len()),
        None => absent.unwrap_or_default().repeat(vertices.len()),
    };
    // An endless life is stored as infinity, which is not a value.
    Ok(cells.into_iter().map(|cell| cell.min(MAX_MAGNITUDE)).collect::<Vec<_>>().into())
}

/// Rewrites the rows of some vertices. `edit` is given the rank of each and its present row, and
/// `absent` is that row where the property was not yet given by vertex.
///
/// With `alike`, `edit` ignores the rank, so a property that all vertices share stays shared.
pub(crate) fn edit_vertices<const N: usize>(
    volume: &mut Volume,
    property: Property,
    vertices: &Vertices,
    (absent, alike): ([f64; N], bool),
    mut edit: impl FnMut(usize, [f64; N]) -> [f64; N],
) {
    if !volume.has(Level::Vertex, property) {
        volume.set_uniform(Level::Vertex, property, &absent);
    }
    if alike
        && vertices.is_all()
        && let Some(Values::Uniform(row)) = volume.values(Level::Vertex, property)
    {
        let row = edit(0, padded(row));
        return volume.set_uniform(Level::Vertex, property, &row);
    }
    let rows = volume.column_mut(Level::Vertex, property).as_chunks_mut::<N>().0;
    for (rank, index) in vertices.iter().enumerate() {
        rows[index] = edit(rank, rows[index].map(f64::from)).map(|number| number as f32);
    }
}

/// Gives the rows of a value to some vertices of each volume.
pub(crate) fn write_vertices<const N: usize>(
    world: &mut World,
    [vertex, vol, value]: [Arg; 3],
    property: Property,
    absent: impl Fn(&Volume) -> [f64; N],
    row: impl Fn(&[f64]) -> [f64; N],
) -> Result<()> {
    change(world, vol, |volume| {
        let vertices = Vertices::existing(vertex, volume)?;
        let rows = Rows::new(value, &[N], vertices.len())?;
        let start = (absent(volume), rows.is_shared());
        if vertices.is_all() && rows.is_shared() {
            volume.take(Level::Vertex, property);
        }
        edit_vertices(volume, property, &vertices, start, |rank, _| row(rows.get(rank)));
        Ok(())
    })
}

/// Lends out the stream that an `alea|rand` option has chosen, along with the world.
pub(crate) fn with_stream<T>(
    world: &mut World,
    random: Arg,
    work: impl FnOnce(&mut World, &mut Generator) -> T,
) -> T {
    let repeatable = random.choice() == Some(0);
    let mut stream = if repeatable { world.alea.clone() } else { world.rand.clone() };
    let result = work(world, &mut stream);
    *(if repeatable { &mut world.alea } else { &mut world.rand }) = stream;
    result
}

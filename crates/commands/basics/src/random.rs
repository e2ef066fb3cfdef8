//! `alea`, which is the same on every run, and `rand`, which is not.

use pappus_world::prelude::*;
use pappus_world::{Generator, Section};
use serde::{Deserialize, Serialize};

const FIRST_TABLE_SIZE: usize = 1 << 16;
const MAX_TABLE_SIZE: usize = 1 << 24;

/// The fixed table that `alea(n)` reads.
struct Table {
    entries: Vec<f64>,
    offset: i64,
    /// How many tables there have been, which seeds the next.
    generation: u64,
}

impl Table {
    fn new(size: usize, generation: u64) -> Self {
        let mut generator = Generator::new(!generation);
        Self { entries: (0..size).map(|_| generator.unit()).collect(), offset: 0, generation }
    }

    fn entry(&mut self, index: f64) -> &mut f64 {
        let position =
            (index.floor() as i64).wrapping_add(self.offset).rem_euclid(self.entries.len() as i64);
        &mut self.entries[position as usize]
    }
}

impl Default for Table {
    fn default() -> Self {
        Self::new(FIRST_TABLE_SIZE, 0)
    }
}

/// The table, as what tells it from a fresh one.
#[derive(Serialize, Deserialize)]
struct SavedTable {
    size: usize,
    offset: i64,
    generation: u64,
    /// The entries that the program has set, with their positions.
    changes: Vec<(usize, f64)>,
}

impl Section for SavedTable {
    const NAME: &'static str = "alea table";

    fn capture(world: &mut World) -> Result<Self> {
        let Table { ref entries, offset, generation } = *world.part();
        let fresh = Table::new(entries.len(), generation).entries;
        let changes = entries.iter().copied().enumerate().filter(|&(at, entry)| entry != fresh[at]);
        Ok(Self { size: entries.len(), offset, generation, changes: changes.collect() })
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        if keeps_others {
            return Ok(());
        }
        check_limit(self.size, MAX_TABLE_SIZE, "entries")?;
        let mut table =
            Table { offset: self.offset, ..Table::new(self.size.max(1), self.generation) };
        for (position, number) in self.changes {
            match table.entries.get_mut(position) {
                Some(entry) if !number.is_nan() => *entry = number,
                _ => bail!("entry {position} cannot be {number}"),
            }
        }
        *world.part() = table;
        Ok(())
    }
}

/// One number between a and b for `a,b`; for longer lists, a point in the box with those corners.
fn between(generator: &mut Generator, bounds: Arg) -> Result<Value> {
    let cells = bounds.list()?;
    if cells.is_empty() || cells.len() % 2 != 0 {
        return Err(bounds.expected("low bounds, then as many high bounds"));
    }
    let (low, high) = cells.split_at(cells.len() / 2);
    Ok(low.iter().zip(high).map(|(&low, &high)| generator.between(low, high)).collect())
}

pub(crate) fn install(registry: &mut Registry) {
    registry
        .form("alea(n?)")
        .summary(
            "Entry n of a fixed, circular table of numbers between 0 and 1. With no argument, the \
             next number of a stream. Both are the same on every run and machine.",
        )
        .example(
            "$alea(7)==alea(7), alea<1, dim(alea[0,100]); alea(3)=.25; $alea(3);",
            "1 1 101 0.25",
        )
        .maths()
        .run(|world, [indices]| match indices.optional(Arg::list)? {
            Some(indices) => {
                Ok(Value::from(indices).map(|index| *world.part::<Table>().entry(index)))
            }
            None => Ok(world.alea.unit().into()),
        })
        .set(|world, [indices], values| {
            if indices.list()?.is_empty() || values.list()?.is_empty() {
                return Err(indices.error("write `alea(n)=value`"));
            }
            for (&index, &value) in indices.list()?.iter().zip(values.list()?.iter().cycle()) {
                *world.part::<Table>().entry(index) = value;
            }
            Ok(())
        });
    registry
        .form("alea anc(offset?)")
        .summary("The offset that is added to n in `alea(n)`.")
        .example("x=alea(5); alea anc=2; $alea(3)==x, alea anc;", "1 2")
        .run(|world, [offset]| {
            let table = world.part::<Table>();
            table.offset = offset.optional(Arg::integer)?.unwrap_or(table.offset);
            Ok(table.offset)
        })
        .set(|world, [argument], offset| {
            if argument.given().is_some() {
                return Err(argument.error("give the offset in brackets or after `=`, not both"));
            }
            world.part::<Table>().offset = offset.integer()?;
            Ok(())
        });
    registry
        .form("ini alea(size?)")
        .summary(
            "Makes the next table for `alea(n)`, of the same size unless one is given, and a new \
             stream.",
        )
        .example("x=alea(1); ini alea(10); $dim alea, alea(1)!=x, alea(1)==alea(11);", "10 1 1")
        .run(|world, [size]| {
            let table = world.part::<Table>();
            let size = size
                .optional(|size| size.count("entries", MAX_TABLE_SIZE))?
                .unwrap_or(table.entries.len());
            *table = Table::new(size.max(1), table.generation.wrapping_add(1));
            world.alea = Generator::new(world.part::<Table>().generation);
            Ok(())
        });
    registry
        .form("dim alea")
        .summary("The size of the table that `alea(n)` reads.")
        .example("$dim alea;", "65536")
        .run(|world, []| Ok(world.part::<Table>().entries.len()));
    registry
        .form("rand(scale?)")
        .summary(
            "A random number from 0 up to 1, or up to each cell of `scale`. It differs between \
             runs unless `--seed` fixes it.",
        )
        .example("$rand<1, dim(rand(5,5,5));", "1 3")
        .maths()
        .run(|world, [scale]| match scale.optional(Arg::list)? {
            Some(scales) => Ok(Value::from(scales).map(|scale| scale * world.rand.unit())),
            None => Ok(world.rand.unit().into()),
        });
    registry
        .form("rand2(a,b)|alea2(a,b)")
        .summary(
            "A number between a and b, from the stream of `rand` or of `alea`. When a and b are \
             points, a point in their box.",
        )
        .example("x=rand2(5,6); $x>=5 && x<=6, dim(alea2(0,0,0, 9,9,9));", "1 3")
        .maths()
        .run(|world, [bounds]| {
            between(
                if bounds.choice() == Some(0) { &mut world.rand } else { &mut world.alea },
                bounds,
            )
        });
    registry.section::<SavedTable>();
    registry.hook(Phase::Reset, |world| {
        world.parts.reset::<Table>();
        Ok(())
    });
}

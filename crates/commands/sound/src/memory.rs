//! Memories: circular buffers of samples.

use std::collections::BTreeMap;

use pappus_objects::{Budget, Measure};
use pappus_sound::{Memory, analysis};
use pappus_world::Section;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use crate::arguments::{Blame, all_finite, ensure_valid, some_numbers};
use crate::listen::width;

/// What a memory counts for at least, among the numbers of all memories.
const SMALLEST_CHARGE: usize = 64;

/// A memory goes by a number, or by a name as `interaction period` gives it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Key {
    Number(Id),
    Name(String),
}

impl Key {
    fn of(id: Arg) -> Result<Self> {
        Ok(if id.value().has_text() { Self::Name(id.text()?) } else { Self::Number(id.integer()?) })
    }
}

#[derive(Clone, Default)]
struct Memories {
    all: BTreeMap<Key, Memory>,
    numbers: Budget<Self>,
}

impl Measure for Memories {
    const THINGS: &'static str = "numbers in memories";
    const MOST: u64 = 1 << 25;
}

fn charge(memory: &Memory) -> usize {
    (memory.length() * memory.width()).max(SMALLEST_CHARGE)
}

impl Memories {
    fn insert(&mut self, key: Key, memory: Memory) -> Result<()> {
        self.numbers.exchange(self.all.get(&key).map_or(0, charge), charge(&memory))?;
        self.all.insert(key, memory);
        Ok(())
    }

    fn remove(&mut self, key: &Key) {
        self.numbers.record(self.all.remove(key).as_ref().map_or(0, charge), 0);
    }
}

#[derive(Serialize, Deserialize)]
struct SavedMemory {
    length: usize,
    width: usize,
    /// The samples that have been given a value.
    given: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
struct SavedMemories {
    memories: BTreeMap<Key, SavedMemory>,
}

impl Section for SavedMemories {
    const NAME: &'static str = "memories";

    fn capture(world: &mut World) -> Result<Self> {
        let memories = world.part::<Memories>().all.iter().map(|(key, memory)| {
            let (length, width) = (memory.length(), memory.width());
            (key.clone(), SavedMemory { length, width, given: memory.latest(length) })
        });
        Ok(Self { memories: memories.collect() })
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        let mut memories =
            if keeps_others { world.part::<Memories>().clone() } else { Memories::default() };
        for (key, SavedMemory { length, width, given }) in self.memories {
            ensure_valid(all_finite(&given), "a memory")?;
            let mut memory = Memory::new(length, width)?;
            memory.push(&given);
            memories.insert(key, memory)?;
        }
        *world.part() = memories;
        Ok(())
    }
}

fn store(world: &mut World, id: Arg, memory: Memory) -> Result<()> {
    world.part::<Memories>().insert(Key::of(id)?, memory)
}

/// An empty memory of the size that `dim(length,width)` gives.
fn sized(dim: Arg) -> Result<Memory> {
    let [length, width] =
        dim.numbers_or([0.0, 1.0])?.map(|n| dim.bounded(n, "numbers", Memory::MAX_NUMBERS));
    Memory::new(length?, width?).blame(dim)
}

fn find<'w>(world: &'w mut World, id: Arg) -> Result<Option<&'w mut Memory>> {
    Ok(world.part::<Memories>().all.get_mut(&Key::of(id)?))
}

/// The memory that `id` names, which must exist.
pub(crate) fn memory<'w>(world: &'w mut World, id: Arg) -> Result<&'w mut Memory> {
    let missing = || id.error(format!("there is no memory {}", id.value().to_source()));
    find(world, id)?.ok_or_else(|| missing().hint("`memory(id)dim(n)` makes one"))
}

fn push(world: &mut World, id: Arg, values: Arg) -> Result<()> {
    memory(world, id)?.push(some_numbers(values)?);
    Ok(())
}

pub(crate) fn install(registry: &mut Registry) {
    registry.hook(Phase::Reset, |world| {
        world.parts.reset::<Memories>();
        Ok(())
    });
    registry.section::<SavedMemories>();
    registry
        .form("memory(id) dim(n,size=1)")
        .summary(
            "Makes a circular buffer of `n` samples of `size` numbers, all 0. Its id may be a \
             name.",
        )
        .example("memory(1)dim(3); $memory(1);", "0 0 0")
        .run(|world, [id, dim]| store(world, id, sized(dim)?));
    registry
        .form("memory(id)")
        .also("var memory(id)")
        .also("poi memory(id)")
        .summary(
            "Every number of a memory, oldest first. Assigning adds samples in place of the \
             oldest.",
        )
        .example("memory(1)dim(3); memory(1)=1,2; memory(1)=3,4; $memory(1);", "2 3 4")
        .run(|world, [id]| Ok(find(world, id)?.map(|memory| memory.numbers().collect::<Vec<_>>())))
        .set(|world, [id], values| push(world, id, values));
    registry
        .form("memory(id) poi(values)|var(values)")
        .summary(
            "Adds samples to a memory. One that does not exist is made just large enough for them.",
        )
        .example("memory(1)var(1,2,3); memory(1)poi(4); $memory(1);", "2 3 4")
        .run(|world, [id, values]| {
            if find(world, id)?.is_none() {
                store(world, id, Memory::new(some_numbers(values)?.len(), 1).blame(values)?)?;
            }
            push(world, id, values)
        });
    registry
        .form("dim memory(id)")
        .summary("How many samples a memory has room for, and how many numbers each has.")
        .example("memory(1)dim(10,3); $dim memory(1);", "10 3")
        .run(|world, [id]| Ok(find(world, id)?.map(|m| [m.length() as f64, m.width() as f64])));
    registry
        .form("NP memory(id)")
        .summary("How many of a memory's samples have been given a value.")
        .example("memory(1)dim(10); memory(1)=5,6; $NP memory(1);", "2")
        .run(|world, [id]| Ok(find(world, id)?.map(|memory| memory.filled())));
    registry
        .form("period memory(id)")
        .summary("After how many samples a memory's contents repeat; 0 when they do not.")
        .example("memory(1)dim(50); for(i=1,50) memory(1)=i%5; $period memory(1);", "5")
        .run(|world, [id]| Ok(find(world, id)?.map(|memory| memory.period().unwrap_or(0.0))));
    registry
        .form("envelope(p=6?) memory(id)")
        .summary(
            "A memory's numbers, with each coordinate replaced by its envelope, as `envelope var` \
             gives it.",
        )
        .example("memory(1)var(0,0,0,3,0,0,0); $envelope(3)memory(1);", "0 1 2 3 2 1 0")
        .run(|world, [p, id]| {
            let width = width(p)?;
            Ok(find(world, id)?.map(|memory| {
                let envelope = |coordinate| analysis::envelope(&memory.column(coordinate), width);
                let columns: Vec<_> = (0..memory.width()).map(envelope).collect();
                let samples =
                    (0..memory.length()).flat_map(|i| columns.iter().map(move |column| column[i]));
                samples.collect::<Vec<_>>()
            }))
        });
    registry
        .form("rem memory(id?)")
        .summary("Removes a memory, or all of them.")
        .example("memory(1)dim(3); rem memory(1); $memory(1)==NIL;", "1")
        .run(|world, [id]| {
            match id.optional(Key::of)? {
                Some(key) => world.part::<Memories>().remove(&key),
                None => world.parts.reset::<Memories>(),
            }
            Ok(())
        });
    install_named(registry);
}

fn install_named(registry: &mut Registry) {
    let summary = "Makes the memory `name`, of `n` zeros. It does not launch the loop.";
    registry
        .form("interaction period(n) name(name)")
        .summary(summary)
        .example("interaction period(3)name(\"A\"); $memory(\"A\");", "0 0 0")
        .run(|world, [length, name]| store(world, name, sized(length)?));
    registry
        .form("interaction name(name) period(n)")
        .summary(summary)
        .example("interaction name(\"A\")period(2); $memory(\"A\");", "0 0")
        .run(|world, [name, length]| store(world, name, sized(length)?));
    registry
        .form("interaction period name(name) poi(x)")
        .summary("Adds `x` to the memory `name`, and gives its period as `period memory` does.")
        .example(
            "interaction period(40)name(\"A\"); for(i=1,40) p=interaction period \
             name(\"A\")poi(i%8); $p;",
            "8",
        )
        .run(|world, [name, x]| {
            push(world, name, x)?;
            Ok(memory(world, name)?.period().unwrap_or(0.0))
        });
}

//! The world's genetic populations.

mod evolve;
mod individuals;
mod saved;

use std::collections::BTreeMap;
use std::fmt;

use pappus_learn::{Population, Symbol};
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use crate::MAX_OBJECTS;

/// Symbols in all populations together, so that they cannot fill the memory.
const MAX_TOTAL_SYMBOLS: usize = 100_000_000;

/// Starts the reference's examples: a population that is scored by its share of ones.
macro_rules! ones {
    ($code:literal) => {
        concat!(
            "ones(g,n,p){return sum(p-\"0\")/dim(p);} genetic(1); func genetic(1)=\"ones\"; \
             particle(0)genetic(1)=\"0011\"; particle(0)genetic(1)=\"1000\"; ",
            $code
        )
    };
}
use ones;

pub fn install(registry: &mut Registry) {
    individuals::install(registry);
    evolve::install(registry);
    registry.section::<saved::SavedPopulations>();
    registry.hook(Phase::Reset, |world| {
        world.parts.reset::<Genetics>();
        Ok(())
    });
}

/// What a program calls a population.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Name {
    Number(Id),
    Text(String),
}

impl Name {
    fn list(id: Arg) -> Result<Vec<Self>> {
        if id.value().has_text() {
            return Ok(vec![Self::Text(id.text()?)]);
        }
        Ok(id.integers()?.into_iter().map(Self::Number).collect())
    }

    fn value(&self) -> Value {
        match self {
            Self::Number(id) => (*id).into(),
            Self::Text(name) => name.as_str().into(),
        }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.value().to_source())
    }
}

#[derive(Default)]
pub struct Genetics {
    pub all: BTreeMap<Name, Genetic>,
    /// The sum of their sizes.
    total_symbols: usize,
}

#[derive(Clone)]
pub struct Genetic {
    pub population: Population,
    alphabet: Value,
    fitness: Fitness,
    is_off: bool,
}

/// Where scores come from.
#[derive(Clone, Copy, PartialEq)]
enum Fitness {
    /// The program sets them.
    Given,
    Function(Callable),
    /// Likeness to the pixels of an image whose luminance is in a band.
    Image {
        id: Id,
        band: [f64; 2],
    },
}

impl Default for Genetic {
    fn default() -> Self {
        let population = Population::default();
        Self { population, alphabet: "01".into(), fitness: Fitness::Given, is_off: false }
    }
}

impl Genetic {
    /// An individual as the program sees it.
    fn spelled(&self, index: usize) -> Value {
        let letters = self.alphabet.cells();
        let symbols = self.population.individual(index).unwrap_or_default().iter();
        let symbols = symbols.map(|&symbol| usize::from(symbol));
        if self.alphabet.has_text() {
            Value::from_marked(symbols.map(|at| (letters[at], self.alphabet.is_character(at))))
        } else {
            symbols.map(|at| letters[at]).collect::<Vec<f64>>().into()
        }
    }

    fn symbols(&self, individual: Arg) -> Result<Vec<Symbol>> {
        // Adding 0 turns -0 into 0.
        let key = |cell: &f64| (cell + 0.0).to_bits();
        let places: BTreeMap<_, _> =
            self.alphabet.cells().iter().map(key).zip(0..=Symbol::MAX).collect();
        let symbol = |(cell, is_character)| {
            places.get(&key(&cell)).copied().ok_or_else(|| {
                let letter = Value::from_marked([(cell, is_character)]).to_source();
                individual.error(format!("{letter} is not in this population's alphabet"))
            })
        };
        individual.value().marked().map(symbol).collect()
    }

    fn size(&self) -> usize {
        size(self.population.count(), self.population.length())
    }

    fn set_fitness(&mut self, fitness: Fitness) {
        if std::mem::replace(&mut self.fitness, fitness) != fitness {
            self.population.forget_scores();
        }
    }
}

impl Genetics {
    /// The names that `id` gives, or all when it has no argument.
    pub fn select(&self, id: Arg) -> Result<Vec<Name>> {
        Ok(id.optional(Name::list)?.unwrap_or_else(|| self.all.keys().cloned().collect()))
    }

    fn entry(&mut self, name: &Name) -> Result<&mut Genetic> {
        self.all.get_mut(name).ok_or_else(|| {
            Error::new(format!("there is no genetic {name}"))
                .hint(format!("make it first, with `genetic({name});`"))
        })
    }

    /// Adds a population, in place of any other of this name.
    fn insert(&mut self, name: Name, genetic: Genetic) -> Result<()> {
        check_room(&self.all, &name, MAX_OBJECTS, "populations")?;
        self.total_symbols = self.total_with(&name, genetic.size())?;
        self.all.insert(name, genetic);
        Ok(())
    }

    fn remove(&mut self, name: &Name) {
        self.total_symbols -= self.all.remove(name).map_or(0, |old| old.size());
    }

    /// The symbols in all populations, if one of them may take this size.
    fn total_with(&self, name: &Name, size: usize) -> Result<usize> {
        let others = self.total_symbols - self.all.get(name).map_or(0, Genetic::size);
        Some(others.saturating_add(size))
            .filter(|&total| total <= MAX_TOTAL_SYMBOLS)
            .ok_or_else(|| Error::limit("symbols in all populations", MAX_TOTAL_SYMBOLS))
    }

    /// Lets `work` change a population so that it has this many individuals of this length.
    fn resize(
        &mut self,
        name: &Name,
        [count, length]: [usize; 2],
        work: impl FnOnce(&mut Population) -> Result<()>,
    ) -> Result<()> {
        let total = self.total_with(name, size(count, length))?;
        work(&mut self.entry(name)?.population)?;
        self.total_symbols = total;
        Ok(())
    }
}

/// The room that a population takes, in symbols. A score takes that of eight.
fn size(count: usize, length: usize) -> usize {
    count.saturating_mul(length.saturating_add(8))
}

/// Joins what `read` gives for each of the populations named that exists.
fn read<T: Into<Value>>(
    world: &mut World,
    id: Arg,
    read: impl Fn(&Genetic) -> Result<T>,
) -> Result<Value> {
    let genetics = world.part::<Genetics>();
    joined(genetics.select(id)?.iter().filter_map(|name| genetics.all.get(name)).map(read))
}

/// Changes each of the populations named, which must exist.
fn change(
    world: &mut World,
    id: Arg,
    mut change: impl FnMut(&mut Genetic) -> Result<()>,
) -> Result<()> {
    let genetics = world.part::<Genetics>();
    genetics.select(id)?.iter().try_for_each(|name| change(genetics.entry(name)?))
}

#[cfg(test)]
mod tests {
    use pappus_learn::Generator;

    use super::*;

    #[test]
    fn each_side_of_the_total() {
        let mut genetics =
            Genetics { total_symbols: MAX_TOTAL_SYMBOLS - 10, ..Genetics::default() };
        let name = Name::Number(1);
        genetics.insert(name.clone(), Genetic::default()).unwrap();
        let mut scatter = |length| {
            genetics
                .resize(&name, [1, length], |all| Ok(all.scatter(1, length, Generator::new(0))?))
        };
        scatter(2).unwrap();
        assert!(scatter(3).unwrap_err().message().contains("the limit is 100000000"));
        scatter(1).unwrap();
        genetics.remove(&name);
        assert_eq!(genetics.total_symbols, MAX_TOTAL_SYMBOLS - 10);
    }
}

//! Making populations, and reading and setting their individuals.

use pappus_learn::{Generator, Population};
use pappus_world::prelude::*;

use super::{Genetic, Genetics, Name, change, ones, read};
use crate::{blame, index_to_set, indices};

pub fn install(registry: &mut Registry) {
    populations(registry);
    individuals(registry);
}

fn populations(registry: &mut Registry) {
    registry
        .form("genetic(id)")
        .summary("Makes an empty population, called by a number or by a name.")
        .example("genetic(\"fish\"); $NP particle genetic(\"fish\");", "0")
        .run(|world, [id]| {
            Name::list(id)?
                .into_iter()
                .try_for_each(|name| world.part::<Genetics>().insert(name, Genetic::default()))
        });
    registry
        .form("alphabet genetic(id?)")
        .summary("The letters of which individuals are made, \"01\" at first. They may be numbers.")
        .example("genetic(1); alphabet genetic(1)=\"ACGT\"; $alphabet genetic(1);", "ACGT")
        .run(|world, [id]| read(world, id, |genetic| Ok(genetic.alphabet.clone())))
        .set(|world, [id], letters| {
            change(world, id, |genetic| {
                genetic.population.set_letters(letters.value().len()).map_err(blame(letters))?;
                genetic.alphabet = letters.value().clone();
                Ok(())
            })
        });
    registry
        .form("validate validate genetic(id?)")
        .summary("1 if the population is on. One that is off is neither scored nor bred.")
        .example("genetic(1); validate validate genetic(1)=0; $validate validate genetic(1);", "0")
        .run(|world, [id]| read(world, id, |genetic| Ok(!genetic.is_off)))
        .set(|world, [id], flag| {
            change(world, id, |genetic| {
                genetic.is_off = flag.number()? <= 0.0;
                Ok(())
            })
        });
    registry
        .form("rem genetic(id?)")
        .summary("Removes populations.")
        .example("genetic(1); rem genetic(1); $dim(NP particle genetic(1));", "0")
        .run(|world, [id]| {
            let genetics = world.part::<Genetics>();
            genetics.select(id)?.iter().for_each(|name| genetics.remove(name));
            Ok(())
        });
    registry
        .form("number genetic")
        .summary("The ids of all populations: the numbers, then the names.")
        .example("genetic(2,5); $number genetic;", "2 5")
        .run(|world, []| joined(world.part::<Genetics>().all.keys().map(|name| Ok(name.value()))));
}

fn individuals(registry: &mut Registry) {
    registry
        .form("generate alea|rand particle(count,length?) genetic(id?)")
        .summary(
            "Fills a population with `count` random individuals of `length` letters, or draws \
             the present ones again. Under `alea` they, and all their evolution, are the same on \
             every run.",
        )
        .example(
            "genetic(1); generate alea particle(20,8)genetic(1); $NP particle genetic(1);",
            "20",
        )
        .run(|world, [source, size, id]| {
            let generator =
                if source.choice() == Some(0) { &mut world.alea } else { &mut world.rand };
            let first = generator.bits();
            let genetics = world.part::<Genetics>();
            for (offset, name) in (0..).zip(genetics.select(id)?) {
                let population = &genetics.entry(&name)?.population;
                let present = [population.count() as f64, population.length() as f64];
                let whole = |number| size.bounded(number, "individuals or letters", usize::MAX);
                let [count, length] = size.numbers_or(present)?.map(whole);
                let (count, length) = (count?, length?);
                Population::check_size(count, length).map_err(blame(size))?;
                let chance = Generator::new(first.wrapping_add(offset));
                genetics.resize(&name, [count, length], |all| {
                    all.scatter(count, length, chance).map_err(blame(size))
                })?;
            }
            Ok(())
        });
    registry
        .form("particle(n?) genetic(id?)")
        .summary(
            "Individual `n`, or all of them end to end. Number 0 appends. All have one length.",
        )
        .example("genetic(1); particle(0)genetic(1)=\"00011\"; $particle(1)genetic(1);", "00011")
        .run(|world, [numbers, id]| {
            read(world, id, |genetic| {
                let chosen = indices(numbers, genetic.population.count())?;
                joined(chosen.into_iter().map(|index| Ok(genetic.spelled(index))))
            })
        })
        .set(|world, [numbers, id], individual| {
            let genetics = world.part::<Genetics>();
            for name in genetics.select(id)? {
                let genetic = genetics.entry(&name)?;
                let (symbols, count) = (genetic.symbols(individual)?, genetic.population.count());
                let places = match numbers.value().len() {
                    1 => vec![index_to_set(numbers, count)?],
                    _ => existing(numbers, count)?,
                };
                for index in places {
                    let shape = [count + usize::from(index == count), symbols.len()];
                    genetics.resize(&name, shape, |all| {
                        all.set_individual(index, &symbols).map_err(blame(individual))
                    })?;
                }
            }
            Ok(())
        });
    registry
        .form("NP particle genetic(id?)")
        .summary("How many individuals there are; `NIL` if there is no such population.")
        .example(ones!("$NP particle genetic(1);"), "2")
        .run(|world, [id]| read(world, id, |genetic| Ok(genetic.population.count())));
    registry
        .form("scale particle(n?) genetic(id?)")
        .summary(
            "The scores of individuals, 0 until they have one. A program that judges them itself, \
             say after a race, sets the scores here and needs no fitness function.",
        )
        .example(ones!("validate genetic(1); $scale particle genetic(1);"), "0.5 0.25")
        .run(|world, [numbers, id]| {
            read(world, id, |Genetic { population, .. }| {
                let chosen = indices(numbers, population.count())?.into_iter();
                Ok(chosen.map(|at| population.scores()[at].unwrap_or(0.0)).collect::<Vec<_>>())
            })
        })
        .set(|world, [numbers, id], scores| {
            change(world, id, |Genetic { population, .. }| {
                let (places, values) = (existing(numbers, population.count())?, scores.list()?);
                if values.len() != 1 && values.len() != places.len() {
                    return Err(scores.expected("one score, or one for each individual"));
                }
                let mut pairs = places.into_iter().zip(values.iter().cycle());
                Ok(pairs.try_for_each(|(index, &score)| population.set_score(index, score))?)
            })
        });
    registry
        .form("max particle genetic(id?)")
        .summary("The number of the individual with the best score; `NIL` until one has a score.")
        .example(ones!("validate genetic(1); $max particle genetic(1);"), "1")
        .run(|world, [id]| {
            read(world, id, |genetic| Ok(genetic.population.best().map(|at| at + 1)))
        });
}

/// The indices of the individuals named, which must all exist.
pub fn existing(numbers: Arg, count: usize) -> Result<Vec<usize>> {
    let found = indices(numbers, count)?;
    if numbers.given().is_some() && found.len() != numbers.value().len() {
        return Err(numbers.expected(format!("numbers of individuals, from 1 to {count}")));
    }
    Ok(found)
}

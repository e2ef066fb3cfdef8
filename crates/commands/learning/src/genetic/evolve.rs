//! Scoring and breeding.

use pappus_learn::{Adaptation, MAX_GENERATIONS, Population, likeness};
use pappus_picture::{luminance, to_colour};
use pappus_world::prelude::*;

use super::individuals::existing;
use super::{Fitness, Genetic, Genetics, Name, change, ones, read};
use crate::blame;

const EVERY_LUMINANCE: [f64; 2] = [0.0, 1.0];

pub fn install(registry: &mut Registry) {
    fitness(registry);
    registry
        .form("validate genetic(id?) [particle(n?)] [var]")
        .summary(
            "Scores all individuals, or those numbered `n`, and gives their scores. With `var` \
             it gives their mean.",
        )
        .example(ones!("$validate genetic(1)var;"), "0.375")
        .run(|world, [id, numbers, mean]| {
            let names = world.part::<Genetics>().select(id)?;
            joined(names.iter().map(|name| {
                let Some(genetic) = world.part::<Genetics>().all.get(name).filter(|g| !g.is_off)
                else {
                    return Ok(Vec::new());
                };
                let chosen = existing(numbers, genetic.population.count())?;
                let scores = score(world, name, &chosen)?;
                if mean.is_present() && !scores.is_empty() {
                    return Ok(vec![scores.iter().sum::<f64>() / scores.len() as f64]);
                }
                Ok(scores)
            }))
        });
    registry
        .form(
            "generate(generations=1?) genetic(id?) [error(tolerance)] \
             [adjust(least=0.0001,most=0.001,rate,k=0.5?)] [luminance(low=0,high=1)]",
        )
        .summary(
            "Breeds `generations` generations, scores the last, and gives how many were bred. \
             Each parent is the best of three drawn at random; a child is the head of one and \
             the tail of another, mutated. The best individual lives on as number 1.\n\n\
             - `error` stops once every score is within `tolerance` of 1. From when the best \
             is, generations only select, so that the others soon follow.\n\
             - `adjust` starts from the mutation rate `rate`, lowers it while the best score \
             rises and raises it otherwise, between `least` and `most`. On reaching `most` it \
             falls to `k` times `most`. The command then gives the new rate.\n\
             - `luminance` counts only those pixels of the population's image.",
        )
        .example(ones!("generate(500)genetic(1)error(.01); $particle(2)genetic(1);"), "1111")
        .run(|world, [generations, id, error, adjust, band]| {
            let plan = Plan {
                generations: generations.count("generations", MAX_GENERATIONS)?,
                tolerance: error.optional(Arg::number)?,
                adaptation: adjust.is_present().then(|| adaptation(adjust)).transpose()?,
            };
            let names = world.part::<Genetics>().select(id)?;
            joined(names.iter().map(|name| {
                let genetic = world.part::<Genetics>().entry(name)?;
                if genetic.is_off {
                    return Ok(None);
                }
                prepare(genetic, adjust, band)?;
                let bred = evolve(world, name, &plan)?;
                let rate = population(world, name)?.mutation();
                Ok(Some(if adjust.is_present() { rate } else { bred as f64 }))
            }))
        });
    registry
        .form("coe genetic(id?)")
        .summary(
            "The mutation rate: the chance that each letter of a child changes. At first it is \
             1 over the length of an individual, and at most 0.05.",
        )
        .example("genetic(1); coe genetic(1)=.002; $coe genetic(1);", "0.002")
        .run(|world, [id]| read(world, id, |genetic| Ok(genetic.population.mutation())))
        .set(|world, [id], rate| {
            change(world, id, |g| g.population.set_mutation(rate.number()?).map_err(blame(rate)))
        });
    registry
        .form("meta genetic(id?)")
        .summary("The mean score of each generation bred, oldest first, for the last 4,096.")
        .example(ones!("generate(3)genetic(1); $dim(meta genetic(1));"), "3")
        .run(|world, [id]| {
            read(world, id, |Genetic { population, .. }| {
                let means: Vec<f64> =
                    population.mean_scores().values().chain(population.mean_score()).collect();
                // The first of them is that of the founders, who were not bred.
                Ok(means.get(1..).unwrap_or_default().to_vec())
            })
        });
}

fn fitness(registry: &mut Registry) {
    registry
        .form("func genetic(id?)")
        .summary(
            "The fitness function. It is given the population's id, an individual's number and \
             the individual, and returns a score from 0 to 1; higher is fitter. `NIL` removes it.",
        )
        .example(ones!("$func genetic(1);"), "ones")
        .run(|world, [id]| {
            let names = world.part::<Genetics>().select(id)?;
            let function =
                |name: &Name| match world.parts.peek::<Genetics>()?.all.get(name)?.fitness {
                    Fitness::Function(function) => Some(world.callable_name(function)),
                    _ => None,
                };
            Ok(names.iter().map(function).collect::<Value>())
        })
        .set(|world, [id], name| {
            let function = (!name.value().is_empty()).then(|| world.callable(name)).transpose()?;
            set_fitness(world, id, function.map_or(Fitness::Given, Fitness::Function))
        });
    registry
        .form("image genetic(id?)")
        .summary(
            "An image that takes the fitness function's place. An individual is read as grey \
             levels, from its alphabet's first letter (black) to its last (white), row by row \
             from the top left. Its score is 1 less its mean difference from the image's \
             luminance. An individual of another length is spread evenly over the pixels.",
        )
        .example("genetic(1); image genetic(1)=3; $image genetic(1);", "3")
        .run(|world, [id]| {
            read(world, id, |genetic| match genetic.fitness {
                Fitness::Image { id, .. } => Ok(Some(id)),
                _ => Ok(None),
            })
        })
        .set(|world, [id], image| {
            let image = (!image.value().is_empty()).then(|| image.integer()).transpose()?;
            let fitness = image.map(|id| Fitness::Image { id, band: EVERY_LUMINANCE });
            set_fitness(world, id, fitness.unwrap_or(Fitness::Given))
        });
}

fn set_fitness(world: &mut World, id: Arg, fitness: Fitness) -> Result<()> {
    change(world, id, |genetic| {
        genetic.set_fitness(fitness);
        Ok(())
    })
}

struct Plan {
    generations: usize,
    tolerance: Option<f64>,
    adaptation: Option<Adaptation>,
}

fn adaptation(adjust: Arg) -> Result<Adaptation> {
    let [least, most, _, fallback] = adjust.numbers()?;
    if ![0.0, least, most, 1.0].is_sorted() || !(0.0..=1.0).contains(&fallback) {
        return Err(adjust.expected("a least and a most rate, a rate and a share, all in 0..1"));
    }
    Ok(Adaptation { least, most, fallback })
}

/// Takes in the starting rate of `adjust` and the band of `luminance`.
fn prepare(genetic: &mut Genetic, adjust: Arg, band: Arg) -> Result<()> {
    if adjust.is_present() {
        let Adaptation { least, most, .. } = adaptation(adjust)?;
        let rate = adjust.value().cells().get(2).copied().unwrap_or(genetic.population.mutation());
        genetic.population.set_mutation(rate.clamp(least, most))?;
    }
    match genetic.fitness {
        Fitness::Image { id, .. } => {
            genetic.set_fitness(Fitness::Image { id, band: band.numbers()? })
        }
        _ if band.is_present() => {
            let hint = "give it one with `image genetic(id)=image;`";
            return Err(band.error("this population is not scored by an image").hint(hint));
        }
        _ => {}
    }
    Ok(())
}

/// A fitness function may remove the population, so it is looked up again after each call.
fn population<'a>(world: &'a mut World, name: &Name) -> Result<&'a mut Population> {
    Ok(&mut world.part::<Genetics>().entry(name)?.population)
}

/// Returns how many generations were bred.
fn evolve(world: &mut World, name: &Name, plan: &Plan) -> Result<usize> {
    let is_good =
        |score: &Option<f64>| plan.tolerance.zip(*score).is_some_and(|(e, s)| 1.0 - s < e);
    let Genetic { population: founders, fitness, .. } = world.part::<Genetics>().entry(name)?;
    if founders.count() == 0 {
        let hint = "fill it with `generate alea particle(count,length)genetic(id);`";
        return Err(Error::new(format!("genetic {name} has no individuals")).hint(hint));
    }
    if *fitness == Fitness::Given && (founders.best().is_none() || plan.generations > 1) {
        let hint = "set `func genetic`, or set `scale particle genetic` before each generation";
        return Err(Error::new(format!("genetic {name} has no scores to select by")).hint(hint));
    }
    let unscored: Vec<_> =
        (0..founders.count()).filter(|&at| founders.scores()[at].is_none()).collect();
    score(world, name, &unscored)?;
    for bred in 0..plan.generations {
        world.check_stop()?;
        let parents = population(world, name)?;
        if parents.scores().iter().all(is_good) {
            return Ok(bred);
        }
        if parents.scores().iter().any(is_good) {
            parents.spread_best()?
        } else {
            parents.breed()?
        }
        let everyone: Vec<_> = (0..parents.count()).collect();
        score(world, name, &everyone)?;
        if let Some(bounds) = plan.adaptation {
            population(world, name)?.adapt_mutation(bounds);
        }
    }
    Ok(plan.generations)
}

/// Scores these individuals, and gives their scores.
fn score(world: &mut World, name: &Name, chosen: &[usize]) -> Result<Vec<f64>> {
    let genetic = world.part::<Genetics>().entry(name)?;
    let (fitness, length) = (genetic.fitness, genetic.population.length());
    let target = match fitness {
        Fitness::Image { id, band } => grey_levels(world, id, band, length)?,
        _ => Vec::new(),
    };
    let score_one = |&index: &usize| {
        let genetic = world.part::<Genetics>().entry(name)?;
        let score = match fitness {
            Fitness::Given => return Ok(genetic.population.scores()[index].unwrap_or(0.0)),
            Fitness::Image { .. } => {
                let individual = genetic.population.individual(index).unwrap_or_default();
                likeness(individual, genetic.alphabet.len(), &target)
            }
            Fitness::Function(function) => {
                let arguments = [name.value(), (index + 1).into(), genetic.spelled(index)];
                world.invoke(function, &arguments)?.as_number().ok_or_else(|| {
                    let function = world.callable_name(function);
                    Error::new(format!("the fitness function `{function}` must return one number"))
                })?
            }
        };
        population(world, name)?.set_score(index, score)?;
        Ok(score)
    };
    chosen.iter().map(score_one).collect()
}

/// The luminance at `length` places spread over an image, where it lies within `band`.
fn grey_levels(
    world: &mut World,
    id: Id,
    band: [f64; 2],
    length: usize,
) -> Result<Vec<Option<f64>>> {
    // Luminance is worked out in `f32`, so white may come out just above 1.
    const SLACK: f64 = 1e-6;
    let image = world.images.picture(id)?;
    let (width, height) = image.size();
    let level = |place: usize| {
        let pixel = (2 * place + 1) * width * height / (2 * length);
        let colour = to_colour(image.at((pixel % width) as isize, (pixel / width) as isize));
        Some(f64::from(luminance(colour)))
            .filter(|l| (band[0] - SLACK..=band[1] + SLACK).contains(l))
    };
    Ok((0..length).map(level).collect())
}

//! Strings of symbols that evolve by selection, crossover and mutation.

use serde::{Deserialize, Serialize};

use crate::error::{finite, invalid, same_length, within};
use crate::{Generator, History, Result};

/// A letter of an individual: its place in the alphabet.
pub type Symbol = u16;

/// The most generations that one command runs.
pub const MAX_GENERATIONS: usize = 1_000_000;
const MAX_LETTERS: usize = 1 << Symbol::BITS;
const MAX_INDIVIDUALS: usize = 100_000;
const MAX_SYMBOLS: usize = 1 << 24;
/// Each parent is the best of this many. Unlike a roulette, this presses just as hard when
/// all scores are close, and takes scores on any scale.
const TOURNAMENT: usize = 3;

/// Individuals of one length over one alphabet, with their scores.
///
/// Files store it by the names of its fields, so none is ever renamed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Population {
    letters: usize,
    length: usize,
    symbols: Vec<Symbol>,
    scores: Vec<Option<f64>>,
    mutation: Option<f64>,
    generation: u64,
    best_scores: History,
    mean_scores: History,
    chance: Generator,
}

/// Bounds for a mutation rate that rises while the best score stands still.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Adaptation {
    /// The lowest rate.
    pub least: f64,
    /// The highest rate.
    pub most: f64,
    /// The share of the highest rate to go on from, once it is reached.
    pub fallback: f64,
}

impl Default for Population {
    /// No individual, over two letters.
    fn default() -> Self {
        Self {
            letters: 2,
            length: 0,
            symbols: Vec::new(),
            scores: Vec::new(),
            mutation: None,
            generation: 0,
            best_scores: History::default(),
            mean_scores: History::default(),
            chance: Generator::default(),
        }
    }
}

impl Population {
    /// Checks a population that comes from a file.
    pub fn check(&self) -> Result<()> {
        check_letters(self.letters)?;
        Self::check_size(self.count(), self.length)?;
        same_length("the list of symbols", self.count() * self.length, self.symbols.len())?;
        if (self.count() == 0) != (self.length == 0) || !self.spells(&self.symbols) {
            return invalid("an individual needs one or more letters of the alphabet");
        }
        self.scores.iter().flatten().try_for_each(|&score| finite("a score", &[score]))?;
        self.mutation.into_iter().try_for_each(check_rate)?;
        self.best_scores.check().and(self.mean_scores.check())
    }

    /// Refuses a size that passes the limits of one population.
    pub fn check_size(count: usize, length: usize) -> Result<()> {
        within(count, MAX_INDIVIDUALS, "individuals")?;
        within(count.saturating_mul(length), MAX_SYMBOLS, "symbols in a population")
    }

    fn spells(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| usize::from(symbol) < self.letters)
    }

    /// Changes the size of the alphabet. Symbols past its end wrap around.
    pub fn set_letters(&mut self, letters: usize) -> Result<()> {
        check_letters(letters)?;
        self.letters = letters;
        for symbol in &mut self.symbols {
            *symbol = (usize::from(*symbol) % letters) as Symbol;
        }
        self.forget_scores();
        Ok(())
    }

    /// Starts again from `count` random individuals. `chance` also drives their evolution.
    pub fn scatter(&mut self, count: usize, length: usize, mut chance: Generator) -> Result<()> {
        if count == 0 || length == 0 {
            return invalid("a population needs at least one individual of at least one symbol");
        }
        Self::check_size(count, length)?;
        let Self { letters, mutation, .. } = *self;
        let symbols = (0..count * length).map(|_| chance.index_below(letters) as Symbol).collect();
        let scores = vec![None; count];
        *self = Self { letters, length, symbols, scores, mutation, chance, ..Self::default() };
        Ok(())
    }

    /// The size of the alphabet.
    pub fn letters(&self) -> usize {
        self.letters
    }

    /// How many individuals there are.
    pub fn count(&self) -> usize {
        self.scores.len()
    }

    /// How many symbols each individual has.
    pub fn length(&self) -> usize {
        self.length
    }

    /// One individual, counted from 0.
    pub fn individual(&self, index: usize) -> Option<&[Symbol]> {
        self.symbols.chunks_exact(self.length.max(1)).nth(index)
    }

    /// Replaces an individual, or appends one when `index` is their count.
    pub fn set_individual(&mut self, index: usize, symbols: &[Symbol]) -> Result<()> {
        if symbols.is_empty() || !self.spells(symbols) {
            return invalid("an individual needs one or more letters of the alphabet");
        }
        if index > self.count() {
            let count = self.count();
            return invalid(format!("there are only {count} individuals: number 0 adds one"));
        }
        if self.count() > 0 {
            same_length("an individual", self.length, symbols.len())?;
        }
        if index == self.count() {
            Self::check_size(index + 1, symbols.len())?;
            self.length = symbols.len();
            self.symbols.extend(symbols);
            self.scores.push(None);
        } else {
            self.symbols[index * self.length..][..self.length].copy_from_slice(symbols);
            self.scores[index] = None;
        }
        Ok(())
    }

    /// Each individual's score, if it has one yet.
    pub fn scores(&self) -> &[Option<f64>] {
        &self.scores
    }

    /// Gives an individual its score. Higher is fitter.
    pub fn set_score(&mut self, index: usize, score: f64) -> Result<()> {
        finite("a score", &[score])?;
        match self.scores.get_mut(index) {
            Some(slot) => *slot = Some(score),
            None => return invalid(format!("there is no individual {}", index.saturating_add(1))),
        }
        Ok(())
    }

    /// Drops all scores, when what they measure has changed.
    pub fn forget_scores(&mut self) {
        self.scores.fill(None);
    }

    /// The first of the fittest individuals that have a score.
    pub fn best(&self) -> Option<usize> {
        let scored = (0..self.count()).filter(|&index| self.scores[index].is_some());
        scored.reduce(|best, index| self.fitter(best, index))
    }

    /// The mean of the scores given so far.
    pub fn mean_score(&self) -> Option<f64> {
        let count = self.scores.iter().flatten().count();
        (count > 0).then(|| self.scores.iter().flatten().sum::<f64>() / count as f64)
    }

    /// The chance that a child's symbol changes. By default, about one does in each child.
    pub fn mutation(&self) -> f64 {
        self.mutation.unwrap_or((1.0 / self.length.max(1) as f64).min(0.05))
    }

    /// Sets the mutation rate, from 0 to 1.
    pub fn set_mutation(&mut self, rate: f64) -> Result<()> {
        check_rate(rate)?;
        self.mutation = Some(rate);
        Ok(())
    }

    /// Lowers the mutation rate if the best score has risen since the last generation, and
    /// raises it if not.
    pub fn adapt_mutation(&mut self, bounds: Adaptation) {
        const STEP: f64 = 1.25;
        let best = self.best().and_then(|index| self.scores[index]);
        let factor = if best > self.best_scores.latest() { 1.0 / STEP } else { STEP };
        // A rate of 0 could never rise by a factor.
        let mut rate = self.mutation().max(bounds.most / 1000.0) * factor;
        if rate >= bounds.most {
            rate = bounds.fallback * bounds.most;
        }
        self.mutation = Some(rate.min(bounds.most).max(bounds.least));
    }

    /// How many generations have been bred.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// The best score of each recent generation that has had children.
    pub fn best_scores(&self) -> &History {
        &self.best_scores
    }

    /// The mean score of each recent generation that has had children.
    pub fn mean_scores(&self) -> &History {
        &self.mean_scores
    }

    /// Replaces the population by its children. The best individual lives on as the first.
    pub fn breed(&mut self) -> Result<()> {
        self.next_generation(|population, children| {
            let (head, tail) = (population.select(), population.select());
            let cut = 1 + population.chance.index_below(population.length - 1);
            let start = children.len();
            children.extend(&population.genes(head)[..cut]);
            children.extend(&population.genes(tail)[cut..]);
            population.mutate(&mut children[start..]);
        })
    }

    /// A generation of selection alone, which spreads a solution through the population.
    pub fn spread_best(&mut self) -> Result<()> {
        self.next_generation(|population, children| {
            let parent = population.select();
            children.extend(population.genes(parent));
        })
    }

    fn next_generation(&mut self, add_child: fn(&mut Self, &mut Vec<Symbol>)) -> Result<()> {
        let (Some(best), Some(mean)) = (self.best(), self.mean_score()) else {
            return invalid("no individual has a score to be selected by");
        };
        self.best_scores.push(self.scores[best].unwrap_or_default());
        self.mean_scores.push(mean);
        let mut children = Vec::with_capacity(self.symbols.len());
        children.extend(self.genes(best));
        for _ in 1..self.count() {
            add_child(self, &mut children);
        }
        self.symbols = children;
        self.scores[0] = self.scores[best];
        self.scores[1..].fill(None);
        self.generation = self.generation.saturating_add(1);
        Ok(())
    }

    fn genes(&self, index: usize) -> &[Symbol] {
        &self.symbols[index * self.length..][..self.length]
    }

    fn fitter(&self, first: usize, second: usize) -> usize {
        if self.scores[second] > self.scores[first] { second } else { first }
    }

    fn select(&mut self) -> usize {
        let entrants = [(); TOURNAMENT].map(|()| self.chance.index_below(self.scores.len()));
        entrants.into_iter().fold(entrants[0], |best, index| self.fitter(best, index))
    }

    fn mutate(&mut self, child: &mut [Symbol]) {
        let rate = self.mutation();
        for symbol in child {
            if self.chance.unit() < rate {
                let other = usize::from(*symbol) + 1 + self.chance.index_below(self.letters - 1);
                *symbol = (other % self.letters) as Symbol;
            }
        }
    }
}

fn check_letters(letters: usize) -> Result<()> {
    if letters == 0 {
        return invalid("an alphabet needs at least one letter");
    }
    within(letters, MAX_LETTERS, "letters in an alphabet")
}

fn check_rate(rate: f64) -> Result<()> {
    if !(0.0..=1.0).contains(&rate) {
        return invalid(format!("a mutation rate lies between 0 and 1, not at {rate}"));
    }
    Ok(())
}

/// How closely an individual, read as grey levels from its first letter (0) to its last (1),
/// matches `target`. Places where the target is `None` do not count.
pub fn likeness(individual: &[Symbol], letters: usize, target: &[Option<f64>]) -> f64 {
    let brightest = letters.saturating_sub(1).max(1) as f64;
    let (mut total, mut count) = (0.0, 0.0);
    for (&symbol, wanted) in individual.iter().zip(target) {
        if let Some(wanted) = wanted {
            total += (f64::from(symbol) / brightest - wanted).abs();
            count += 1.0;
        }
    }
    if count > 0.0 { 1.0 - total / count } else { 0.0 }
}

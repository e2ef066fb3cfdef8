//! Populations, and the scores that drive them.

use pappus_learn::{Adaptation, Generator, Population, blend_weights, likeness, power_law_score};

fn population(letters: usize, count: usize, length: usize, seed: u64) -> Population {
    let mut population = Population::default();
    population.set_letters(letters).unwrap();
    population.scatter(count, length, Generator::new(seed)).unwrap();
    population
}

/// Scores each individual by the share of its symbols that count up, and returns the best score.
fn score(population: &mut Population, letters: u16) -> f64 {
    for index in 0..population.count() {
        let symbols = population.individual(index).unwrap();
        let right = symbols.iter().zip(0..).filter(|&(&symbol, at)| symbol == at % letters).count();
        population.set_score(index, right as f64 / symbols.len() as f64).unwrap();
    }
    population.scores()[population.best().unwrap()].unwrap()
}

#[test]
fn a_64_symbol_target_is_solved_and_the_best_never_lost() {
    for (letters, generations) in [(2, 80), (4, 150), (27, 700)] {
        for seed in 0..5 {
            let mut population = population(letters.into(), 100, 64, seed);
            let mut best = score(&mut population, letters);
            while best < 1.0 {
                population.breed().unwrap();
                let next = score(&mut population, letters);
                assert!(next >= best);
                assert!(population.generation() < generations, "{letters} letters, seed {seed}");
                best = next;
            }
        }
    }
}

#[test]
fn a_child_is_one_parents_head_and_anothers_tail() {
    let mut population = Population::default();
    for index in 0..40 {
        population.set_individual(index, &[index as u16 % 2; 10]).unwrap();
        population.set_score(index, 0.5).unwrap();
    }
    population.set_mutation(0.0).unwrap();
    population.breed().unwrap();
    let cuts = |index| population.individual(index).unwrap().chunk_by(|a, b| a == b).count() - 1;
    assert_eq!((0..40).map(cuts).max(), Some(1));
}

#[test]
fn the_mutation_rate_climbs_while_stuck_then_falls_back() {
    let bounds = Adaptation { least: 0.0001, most: 0.001, fallback: 0.5 };
    let mut population = population(2, 4, 8, 0);
    population.set_mutation(0.0006).unwrap();
    let rates = [0.5, 0.5, 0.5, 0.9].map(|score| {
        population.set_score(0, 0.5).unwrap();
        population.breed().unwrap();
        population.set_score(0, score).unwrap();
        population.adapt_mutation(bounds);
        population.mutation()
    });
    assert!(0.0006 < rates[0] && rates[0] < rates[1] && rates[1] < 0.001);
    assert_eq!(rates[2], 0.0005);
    assert!(rates[3] < rates[2]);
}

#[test]
fn each_side_of_the_limits() {
    let scatter = |count, length| Population::default().scatter(count, length, Generator::new(0));
    assert!(scatter(100_000, 1).is_ok() && scatter(1, 1 << 24).is_ok());
    assert!(scatter(100_001, 1).unwrap_err().to_string().contains("limit of 100000"));
    assert!(scatter(1, (1 << 24) + 1).unwrap_err().to_string().contains("limit of 16777216"));
    assert!(Population::default().set_letters(65_536).is_ok());
    let refusal = Population::default().set_letters(65_537).unwrap_err();
    assert!(refusal.to_string().contains("limit of 65536"));
}

#[test]
fn a_curve_keeps_its_last_4096_values() {
    let mut population = Population::default();
    population.scatter(1, 1, Generator::new(0)).unwrap();
    for generation in 0..4097 {
        population.set_score(0, generation.into()).unwrap();
        population.breed().unwrap();
        let oldest = population.best_scores().values().next();
        assert_eq!(oldest, Some(if generation < 4096 { 0.0 } else { 1.0 }));
    }
}

#[test]
fn a_damaged_population_is_refused_or_can_be_bred() {
    let mut population = Population::default();
    population.scatter(3, 4, Generator::new(2)).unwrap();
    population.set_mutation(0.5).unwrap();
    (0..3).for_each(|index| population.set_score(index, 0.25).unwrap());
    population.breed().unwrap();
    let bytes = postcard::to_allocvec(&population).unwrap();
    assert_eq!(postcard::from_bytes(&bytes), Ok(population));
    for (place, byte) in
        (0..bytes.len()).flat_map(|place| [0, 1, 2, 5, 127, 255].map(|byte| (place, byte)))
    {
        let mut bytes = bytes.clone();
        bytes[place] = byte;
        let loaded = postcard::from_bytes::<Population>(&bytes).ok();
        let Some(mut loaded) = loaded.filter(|loaded| loaded.check().is_ok()) else { continue };
        _ = loaded.breed();
        let symbols = (0..loaded.count()).flat_map(|index| loaded.individual(index).unwrap());
        assert!(symbols.into_iter().all(|&symbol| usize::from(symbol) < loaded.letters()));
    }
}

#[test]
fn harmonic_motion_on_an_ellipse_obeys_the_power_law() {
    let path = |angle: fn(f64) -> f64| -> Vec<[f64; 3]> {
        (0..100).map(|i| angle(f64::from(i) / 10.0)).map(|a| [3. * a.cos(), a.sin(), 0.]).collect()
    };
    assert!((power_law_score(&path(|time| time)) - 1.0).abs() < 1e-9);
    // The ratio is proportional to the angular speed, 1 + 0.6 cos 2t, which varies by 0.6/√2.
    let jerky = power_law_score(&path(|time| time + 0.3 * (2.0 * time).sin()));
    assert!((jerky - (1.0 - 0.6 / 2_f64.sqrt())).abs() < 0.03);
    assert_eq!(power_law_score(&[[1.0; 3]; 10]), 0.0);
    assert_eq!(power_law_score(&[]), 0.0);
}

#[test]
fn likeness_skips_the_places_that_do_not_count() {
    assert_eq!(likeness(&[0, 2, 1], 3, &[Some(0.0), None, Some(1.0)]), 0.75);
}

#[test]
fn blending_favours_the_nearest() {
    assert_eq!(blend_weights(&[1.0, 3.0]), [0.75, 0.25]);
    assert_eq!(blend_weights(&[0.0, 3.0]), [1.0, 0.0]);
}

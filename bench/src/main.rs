//! Times Pappus beside its peers, and prints a table. `bench/run` builds and starts it.

mod drawing;
mod dynamics;
mod examples;
mod geometry;
mod growth;
mod harness;
mod images;
mod language;
mod learning;
mod soak;
mod vector;

use std::process::ExitCode;

use harness::{Bench, Result};

type Subject = fn(&mut Bench) -> Result<()>;

const SUBJECTS: [(&str, Subject); 10] = [
    ("language", language::run),
    ("drawing", drawing::run),
    ("dynamics", dynamics::run),
    ("geometry", geometry::run),
    ("growth", growth::run),
    ("images", images::run),
    ("learning", learning::run),
    ("vector", vector::run),
    ("examples", examples::run),
    ("soak", soak::run),
];

fn main() -> Result<ExitCode> {
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    if let Some(unknown) =
        wanted.iter().find(|name| SUBJECTS.iter().all(|(known, _)| known != name))
    {
        return Err(format!("{unknown} is not one of {:?}", SUBJECTS.map(|(name, _)| name)).into());
    }
    let mut bench = Bench::new()?;
    println!("| workload | Pappus | against | | ratio | at most |\n|---|--:|---|--:|--:|--:|");
    for (name, run) in SUBJECTS
        .iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|own| own == name))
    {
        if let Err(error) = run(&mut bench) {
            eprintln!("{name}: {error}");
            bench.all_met = false;
        }
    }
    Ok(if bench.all_met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

//! Commands for neural networks and genetic populations.

mod display;
mod genetic;
mod network;
mod trail;

use pappus_world::prelude::*;

/// The most populations.
const MAX_OBJECTS: usize = 10_000;

/// Declares this subject's forms and hooks.
pub fn install(registry: &mut Registry) {
    network::install(registry);
    genetic::install(registry);
    trail::install(registry);
    display::install(registry);
}

/// Turns a failure of the subject into an error that underlines `argument`.
fn blame(argument: Arg<'_>) -> impl Fn(pappus_learn::Error) -> Error {
    move |error| argument.error(error)
}

/// The indices of the items that `numbers` names from 1, or of all `count` when it names none.
/// Numbers past either end are left out, as when a list is read.
fn indices(numbers: Arg, count: usize) -> Result<Vec<usize>> {
    if numbers.given().is_none() {
        return Ok((0..count).collect());
    }
    let indices = numbers.integers()?.into_iter().filter_map(|n| usize::try_from(n - 1).ok());
    Ok(indices.filter(|&index| index < count).collect())
}

/// The index that `number` names on the left of `=`, where 0 appends.
fn index_to_set(number: Arg, count: usize) -> Result<usize> {
    match usize::try_from(number.integer()?) {
        Ok(0) => Ok(count),
        Ok(number) => Ok(number - 1),
        Err(_) => Err(number.expected("a number from 1, or 0 to append")),
    }
}

//! Weights, transfer functions and the state of neurons.

use pappus_learn::{Curve, Generator, Network, Neuron, Transfer};
use pappus_world::prelude::*;

use super::{LinkedNetwork, change, neuron_numbers, one_neuron, read, update};
use crate::blame;

/// The transfer functions, whose numbers count from 1.
const CURVES: [(&str, Curve); 7] = [
    ("sigmoid", Curve::Sigmoid),
    ("tanh", Curve::Tanh),
    ("linear", Curve::Linear),
    ("step", Curve::Step),
    ("relu", Curve::Relu),
    ("gauss", Curve::Gauss),
    ("sin", Curve::Sine),
];

pub fn install(registry: &mut Registry) {
    weights(registry);
    transfers(registry);
    registry
        .form("neuron(n?) [input|error] network(id?)")
        .also("neural(n?) [input|error] network(id?)")
        .summary(
            "What neurons gave out for the latest motif. `input` is the weighted sum they \
             received, and `error` how much more they should have given in the latest training \
             step. An output that is set lasts until the next motif.",
        )
        .example(one_neuron!("validate motif(.2,.8)network(1); $neuron(1,2)network(1);"), "0.2 0.8")
        .run(|world, [numbers, state, id]| {
            let field =
                |neuron: Neuron| state.pick(&[neuron.input, neuron.error]).unwrap_or(neuron.output);
            read(world, id, |entry| each_neuron(&entry.network, numbers, field))
        })
        .set(|world, [numbers, state, id], outputs| {
            if state.is_present() {
                return Err(state.error("only a neuron's output can be set"));
            }
            change(world, id, |LinkedNetwork { network, .. }| {
                let (numbers, values) = (named_neurons(network, numbers)?, outputs.list()?);
                if values.len() != 1 && values.len() != numbers.len() {
                    return Err(outputs.expected("one number, or one for each neuron"));
                }
                let mut pairs = numbers.into_iter().zip(values.iter().cycle());
                Ok(pairs
                    .try_for_each(|(number, &value)| network.set_neuron_output(number, value))?)
            })
        });
}

fn weights(registry: &mut Registry) {
    registry
        .form("mass(from,to) network(id?)")
        .summary(
            "The weight of the link from one neuron to another; `NIL` if there is none. A \
             neuron's bias is its weight from neuron 0.",
        )
        .example(one_neuron!("mass(1,3)network(1)=.7; $mass(1,3)network(1);"), "0.7")
        .run(|world, [link, id]| {
            let [from, to] = link_ends(link)?;
            read(world, id, |entry| Ok(entry.network.weight(from, to)))
        })
        .set(|world, [link, id], weight| {
            let ([from, to], weight) = (link_ends(link)?, weight.number()?);
            update(world, id, link, |network| network.set_weight(from, to, weight))
        });
    registry
        .form("matrix network(id?)")
        .summary(
            "The square table of weights: row i, column j is the weight from neuron i to neuron \
             j, or 0 where there is no link. Biases are not in it.",
        )
        .example(
            one_neuron!("generate mass(2)network(1); $matrix network(1);"),
            "0 0 2 0 0 2 0 0 0",
        )
        .run(|world, [id]| read(world, id, |entry| entry.network.matrix().map_err(blame(id))))
        .set(|world, [id], table| {
            let weights = table.list()?;
            update(world, id, table, |network| network.set_matrix(weights))
        });
    registry
        .form("generate mass(weight=0?) network(id?)")
        .summary("Gives every link the same weight, and sets the biases to 0.")
        .example(one_neuron!("generate mass(.5)network(1); $mass(2,3)network(1);"), "0.5")
        .run(|world, [weight, id]| {
            let weight = weight.number()?;
            update(world, id, id, |network| network.fill_weights(weight))
        });
    registry
        .form("generate(seed=0?) mass(low=0.1,high=1?) alea|rand network(id?)")
        .summary(
            "Draws every weight and bias between `low` and `high`. With `alea` the same `seed` \
             always gives the same weights; with `rand` they differ each time.",
        )
        .example(one_neuron!("generate(7)mass(2,3)alea network(1); $mass(1,3)network(1)>2;"), "1")
        .run(|world, [seed, bounds, source, id]| {
            let [low, high] = bounds.numbers()?;
            let is_repeatable = source.choice() == Some(0);
            if !is_repeatable && seed.given().is_some() {
                return Err(seed.error("a seed goes with `alea`, not with `rand`"));
            }
            let first = if is_repeatable { seed.integer()? as u64 } else { world.rand.bits() };
            // Each network of a list gets weights of its own.
            let mut seeds = (0..).map(|offset| Generator::new(first.wrapping_add(offset)));
            update(world, id, id, |network| {
                network.scatter_weights(low, high, seeds.next().unwrap_or_default())
            })
        });
}

fn transfers(registry: &mut Registry) {
    registry
        .form("func [neuron(n)] network(id?)")
        .summary(
            "The transfer function f,k of all neurons, or of neurons `n`: the output is f of k \
             times the weighted sum. f is 1 or \"sigmoid\" (the default), 2 \"tanh\", 3 \
             \"linear\", 4 \"step\", 5 \"relu\", 6 \"gauss\" or 7 \"sin\". k defaults to 1.",
        )
        .example(one_neuron!("func network(1)=\"tanh\",.5; $func neuron(3)network(1);"), "2 0.5")
        .run(|world, [numbers, id]| {
            read(world, id, |LinkedNetwork { network, .. }| match numbers.given() {
                Some(numbers) => each_neuron(network, numbers, |neuron| describe(neuron.transfer)),
                None => Ok(describe(network.transfer()).into()),
            })
        })
        .set(|world, [numbers, id], function| {
            let (transfer, neurons) = (transfer(function)?, numbers.optional(neuron_numbers)?);
            update(world, id, numbers, |network| match &neurons {
                Some(all) => all.iter().try_for_each(|&n| network.set_neuron_transfer(n, transfer)),
                None => network.set_transfer(transfer),
            })
        });
}

fn link_ends(link: Arg) -> Result<[u32; 2]> {
    neuron_numbers(link)?.try_into().map_err(|_| link.expected("two neuron numbers"))
}

fn named_neurons(network: &Network, numbers: Arg) -> Result<Vec<u32>> {
    let all = || network.layers().flatten().copied().collect();
    Ok(numbers.optional(neuron_numbers)?.unwrap_or_else(all))
}

fn each_neuron<T: Into<Value>>(
    network: &Network,
    numbers: Arg,
    read: impl Fn(Neuron) -> T,
) -> Result<Value> {
    let numbers = named_neurons(network, numbers)?;
    Ok(numbers.into_iter().filter_map(|number| network.neuron(number)).map(read).collect())
}

fn describe(transfer: Transfer) -> [f64; 2] {
    let index = CURVES.iter().position(|&(_, curve)| curve == transfer.curve).unwrap_or(0);
    [(index + 1) as f64, transfer.slope]
}

fn transfer(function: Arg) -> Result<Transfer> {
    let by_name = |name: &str| CURVES.iter().find(|(own, _)| own.eq_ignore_ascii_case(name));
    let by_number = |number: f64| (1..).zip(&CURVES).find(|(n, _)| f64::from(*n) == number);
    let (found, slope) = match &function.value().parts().take(3).collect::<Vec<_>>()[..] {
        [Part::Text(name)] => (by_name(name), 1.0),
        [Part::Text(name), Part::Numbers([slope])] => (by_name(name), *slope),
        [Part::Numbers([number])] => (by_number(*number).map(|found| found.1), 1.0),
        [Part::Numbers([number, slope])] => (by_number(*number).map(|found| found.1), *slope),
        _ => (None, 1.0),
    };
    found.map(|&(_, curve)| Transfer { curve, slope }).ok_or_else(|| {
        let names = CURVES.map(|(name, _)| name).join(", ");
        function.expected("a transfer function and a slope").hint(format!("1 to 7 are {names}"))
    })
}

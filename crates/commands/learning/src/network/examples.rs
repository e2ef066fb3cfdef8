//! The examples that a network learns from: its motifs and their laws.

use pappus_learn::{Network, Patterns, Range};
use pappus_world::prelude::*;

use super::{LinkedNetwork, change, negation, read};
use crate::{blame, index_to_set, indices};

/// One half of each example.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Motif,
    Law,
}

impl Side {
    /// The side that `motif|law` was written for.
    pub fn written(word: Arg) -> Self {
        word.pick(&[Self::Motif, Self::Law]).unwrap_or(Self::Motif)
    }

    pub fn of(self, network: &Network) -> &Patterns {
        if self == Self::Motif { &network.inputs } else { &network.targets }
    }

    fn of_mut(self, network: &mut Network) -> &mut Patterns {
        if self == Self::Motif { &mut network.inputs } else { &mut network.targets }
    }

    /// The length of a pattern, when the layers or the patterns present fix it.
    fn width(self, network: &Network) -> Option<usize> {
        let mut layers = network.layers();
        let layer = if self == Self::Motif { layers.next() } else { layers.skip(1).last() };
        layer.map(<[u32]>::len).or(Some(self.of(network).width()).filter(|&width| width > 0))
    }
}

pub fn install(registry: &mut Registry) {
    registry
        .form("motif(n?)|law(n?) network(id?)")
        .summary(
            "Example `n`: its motif is an input, and its law the output wanted for it. Number 0 \
             appends. Several numbers share the value equally. With no number the value replaces \
             them all, cut to the size of the layer; `NIL` removes them.",
        )
        .example("network(1); motif(0)network(1)=.2,.8; $motif(1)network(1);", "0.2 0.8")
        .run(|world, [which, id]| {
            read(world, id, |entry| patterns(Side::written(which).of(&entry.network), which))
        })
        .set(|world, [which, id], value| {
            change(world, id, |entry| {
                let width = Side::written(which).width(&entry.network);
                set_patterns(&mut entry.network, which, value, width)
            })
        });
    registry
        .form("NP motif|law|neuron network(id?)")
        .summary(
            "How many motifs, laws or neurons a network has; `NIL` if there is no such network.",
        )
        .example(negation!("$NP motif network(1);"), "2")
        .run(|world, [what, id]| {
            read(world, id, |LinkedNetwork { network, .. }| {
                let neurons = network.layers().map(<[u32]>::len).sum();
                Ok(what.pick(&[network.inputs.len(), network.targets.len(), neurons]))
            })
        });
    registry
        .form("format network(id?)")
        .summary(
            "The ranges m1,m2,l1,l2 of the motifs and the laws, 0,1,0,1 at first. The network \
             maps them to 0..1 inside, so it is asked and answers in the program's own units.",
        )
        .example("network(1); format network(1)=-1,1,0,10; $format network(1);", "-1 1 0 10")
        .run(|world, [id]| {
            read(world, id, |LinkedNetwork { network, .. }| {
                Ok([network.input_range.ends(), network.output_range.ends()].concat())
            })
        })
        .set(|world, [id], ends| change(world, id, |entry| set_ranges(&mut entry.network, ends)));
}

pub fn set_ranges(network: &mut Network, ends: Arg) -> Result<()> {
    let [m1, m2, l1, l2] = ends.numbers_or([0.0, 1.0, 0.0, 1.0])?;
    let range = |low, high| Range::new(low, high).map_err(blame(ends));
    (network.input_range, network.output_range) = (range(m1, m2)?, range(l1, l2)?);
    Ok(())
}

/// The patterns that `which` numbers, end to end.
pub fn patterns(patterns: &Patterns, which: Arg) -> Result<Value> {
    joined(indices(which, patterns.len())?.into_iter().map(|index| Ok(patterns.get(index))))
}

/// Sets the motifs or laws that `which` numbers. With no number, `value` is cut by `width`.
pub fn set_patterns(
    network: &mut Network,
    which: Arg,
    value: Arg,
    width: Option<usize>,
) -> Result<()> {
    let patterns = Side::written(which).of_mut(network);
    let numbers = value.list()?;
    let Some(places) = which.optional(Arg::integers)? else {
        let width = width.unwrap_or(numbers.len());
        *patterns = Patterns::new(width, numbers.to_vec()).map_err(blame(value))?;
        return Ok(());
    };
    if let [_] = places[..] {
        return patterns.set(index_to_set(which, patterns.len())?, numbers).map_err(blame(value));
    }
    if numbers.is_empty() || !numbers.len().is_multiple_of(places.len()) {
        return Err(
            value.expected(format!("as many numbers for each of {} patterns", places.len()))
        );
    }
    for (&place, pattern) in places.iter().zip(numbers.chunks(numbers.len() / places.len())) {
        let index = usize::try_from(place - 1).map_err(|_| which.expected("numbers from 1"))?;
        patterns.set(index, pattern).map_err(blame(value))?;
    }
    Ok(())
}

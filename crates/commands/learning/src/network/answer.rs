//! Asking one network, or the best placed of several.

use pappus_learn::blend_weights;
use pappus_world::prelude::*;

use super::examples::Side;
use super::{LinkedNetwork, Networks, change, negation, one_neuron, read};
use crate::blame;

/// The stored example of a network that is closest to what was asked.
#[derive(Clone, Copy)]
struct Match {
    network: Id,
    example: usize,
    distance: f64,
}

/// Those of the networks named that exist and are on.
fn available(networks: &Networks, id: Arg) -> Result<Ids> {
    let mut ids = networks.all.selected(id)?;
    ids.retain(|id| networks.all.get(id).is_some_and(|entry| !entry.is_off));
    Ok(ids)
}

/// The closest example of each network that has any.
fn matches(networks: &Networks, ids: &[Id], side: Side, wanted: Arg) -> Result<Vec<Match>> {
    let stores = ids.iter().map(|id| (*id, side.of(&networks.all[id].network)));
    let closest = |(network, patterns): (Id, &pappus_learn::Patterns)| {
        let (example, distance) = patterns.nearest(wanted.list()?).map_err(blame(wanted))?;
        Ok(Match { network, example, distance })
    };
    let matches = stores.filter(|(_, patterns)| !patterns.is_empty()).map(closest);
    match matches.collect::<Result<Vec<_>>>()? {
        none if none.is_empty() && !ids.is_empty() => {
            bail!("these networks have no examples to be chosen by")
        }
        matches => Ok(matches),
    }
}

fn choose(networks: &mut Networks, matches: &[Match]) -> Option<Match> {
    let best = matches.iter().copied().min_by(|a, b| a.distance.total_cmp(&b.distance));
    networks.chosen = best.map(|best| best.network);
    best
}

/// The network that answers `motif`: the only one named, or the one with the closest motif.
fn answerer(networks: &mut Networks, id: Arg, motif: Arg) -> Result<Option<Id>> {
    match available(networks, id)?[..] {
        [only] => networks.chosen = Some(only),
        ref several => _ = choose(networks, &matches(networks, several, Side::Motif, motif)?),
    }
    Ok(networks.chosen)
}

pub fn install(registry: &mut Registry) {
    registry
        .form("validate motif(input) network(id?) [speed] [roll]")
        .summary(
            "The network's output for `input`. Of several networks, the one that has learnt the \
             closest motif answers. A Kohonen map answers with its winner's weights. `speed` \
             gives the change since the last answer instead. `roll` then appends `input` to the \
             motifs and drops the oldest, which is how a `near` network follows a sequence.",
        )
        .example(one_neuron!("generate mass network(1); $validate motif(.2,.8)network(1);"), "0.5")
        .run(|world, [motif, id, speed, roll]| {
            let networks = &mut world.networks;
            let Some(id) = answerer(networks, id, motif)? else { return Ok(Vec::new()) };
            let mut answer = networks.answer(id, motif.list()?)?;
            networks.with(id, |entry| {
                if roll.is_present() {
                    entry.network.inputs.roll(motif.list()?).map_err(blame(motif))?;
                }
                let last = std::mem::replace(&mut entry.last_answer, answer.clone());
                if speed.is_present() {
                    for (place, value) in answer.iter_mut().enumerate() {
                        *value -= last.get(place).copied().unwrap_or(*value);
                    }
                }
                Ok(answer)
            })
        });
    registry
        .form("validate motif(input) network(id?) neuron|neuronne")
        .summary(
            "The number of a Kohonen map's winning neuron, and its activation: 1/(1+distance).",
        )
        .example(
            "network(1)texture fac(3)fac(1,2); mass(3,1)network(1)=0; mass(3,2)network(1)=1; \
             $validate motif(.75)network(1)neuron;",
            "2 0.8",
        )
        .run(|world, [motif, id, word]| {
            let networks = &mut world.networks;
            let Some(id) = answerer(networks, id, motif)? else { return Ok(None) };
            networks.with(id, |LinkedNetwork { network, .. }| {
                let (number, activation) = network.winner(motif.list()?).map_err(blame(word))?;
                Ok(Some([number.into(), activation]))
            })
        });
    several(registry);
    filters(registry);
}

fn several(registry: &mut Registry) {
    registry
        .form("validate motif(input) average network(id?)")
        .summary(
            "Blends the outputs of several networks. Each counts in inverse proportion to the \
             distance from `input` to its closest motif.",
        )
        .example(
            negation!("generate mass network(1); $validate motif(.3)average network(1);"),
            "0.5",
        )
        .run(|world, [motif, id]| {
            let networks = &mut world.networks;
            let matches = matches(networks, &available(networks, id)?, Side::Motif, motif)?;
            choose(networks, &matches);
            let distances: Vec<f64> = matches.iter().map(|found| found.distance).collect();
            let mut blend: Option<Vec<f64>> = None;
            for (found, share) in matches.iter().zip(blend_weights(&distances)) {
                let answer = networks.answer(found.network, motif.list()?)?;
                let sum = blend.get_or_insert_with(|| vec![0.0; answer.len()]);
                if sum.len() != answer.len() {
                    return Err(id.error("these networks have different numbers of outputs"));
                }
                sum.iter_mut().zip(answer).for_each(|(sum, value)| *sum += share * value);
            }
            Ok(blend)
        });
    registry
        .form("validate inv law(output) network(id?)")
        .summary(
            "The motif whose law, among those of all the networks named, is closest to `output`.",
        )
        .example(negation!("$validate inv law(.2)network(1);"), "1")
        .run(|world, [law, id]| {
            let networks = &mut world.networks;
            let best =
                choose(networks, &matches(networks, &available(networks, id)?, Side::Law, law)?);
            let motif = |best: Match| networks.all[&best.network].network.inputs.get(best.example);
            Ok(Value::from(best.and_then(motif)))
        });
    registry
        .form("validate network number")
        .summary(
            "The id of the network that the latest `validate motif` or `validate inv law` chose.",
        )
        .example(negation!("validate motif(0)network; $validate network number;"), "1")
        .run(|world, []| Ok(world.networks.chosen));
}

fn filters(registry: &mut Registry) {
    registry
        .form("limit law network(id?)")
        .summary(
            "The lowest and the highest answer: one pair for all outputs, or a pair for each. \
             `NIL` removes the limits.",
        )
        .example(one_neuron!("limit law network(1)=2,3; $validate motif(0,0)network(1);"), "2")
        .run(|world, [id]| read(world, id, |entry| Ok(entry.network.output_limits.concat())))
        .set(|world, [id], limits| {
            let (pairs, rest) = limits.list()?.as_chunks::<2>();
            if !rest.is_empty() || pairs.iter().any(|[low, high]| low > high) {
                return Err(limits.expected("pairs of a low and a high value"));
            }
            change(world, id, |entry| {
                entry.network.output_limits = pairs.to_vec();
                Ok(())
            })
        });
    registry
        .form("lead network(leader) follow network(follower?)")
        .summary(
            "Chains two networks: the leader's output is the follower's input, and asking the \
             leader gives the follower's answer. With no follower, the chain is cut.",
        )
        .example(
            one_neuron!(
                "network(2)fac(1)fac(2,3,4); lead network(1)follow network(2); \
                 $dim(validate motif(0,0)network(1));"
            ),
            "3",
        )
        .run(|world, [leader, follower]| {
            let networks = &mut world.networks;
            let (id, next) = (leader.integer()?, follower.optional(Arg::integer)?);
            next.map(|next| networks.entry(next)).transpose()?;
            let chain = std::iter::successors(next, |id| networks.all.get(id)?.follower);
            if chain.take(networks.all.len() + 1).any(|member| member == id) {
                return Err(follower.error("a network cannot follow itself"));
            }
            networks.entry(id)?.follower = next;
            Ok(())
        });
}

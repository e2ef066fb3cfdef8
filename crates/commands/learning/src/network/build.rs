//! Making networks and laying out their layers.

use pappus_learn::{Kind, Network, Recurrence};
use pappus_world::prelude::*;

use super::{LinkedNetwork, change, negation, neuron_numbers, one_neuron, read, update};
use crate::{blame, index_to_set, indices};

pub fn install(registry: &mut Registry) {
    constructors(registry);
    layers(registry);
    housekeeping(registry);
}

fn constructors(registry: &mut Registry) {
    registry
        .form("network(id) [near] [fac(neurons)]...")
        .summary(
            "Makes a perceptron. Each `fac` lists the neuron numbers of one layer, inputs first; \
             with none, the layers are fitted to the examples when first needed. With `near` the \
             network is recurrent: its second layer also hears its own past, and its motifs are \
             a sequence in time.",
        )
        .example("network(1)fac(1,2)fac(3,4,5)fac(6); $NF network(1);", "3")
        .run(|world, [id, near, layers]| {
            let recurrent = Kind::Recurrent(Recurrence::default());
            make(world, id, if near.is_present() { recurrent } else { Kind::Perceptron }, layers)
        });
    registry
        .form("network(id) texture(columns=8,rows=1?) [fac(neurons)]...")
        .summary(
            "Makes a Kohonen map: a grid of neurons, numbered from 1 row by row, that spread \
             themselves over the motifs so that neighbours answer to similar inputs. Two `fac` \
             words number the inputs and the grid by hand.",
        )
        .example(
            "network(1)texture(4,3); motif(0)network(1)=0,1; generate network(1); \
             $dim(fac(2)network(1));",
            "12",
        )
        .run(|world, [id, grid, layers]| {
            let [columns, rows] = grid.numbers()?.map(|n| grid.bounded(n, "neurons", usize::MAX));
            let (columns, rows) = (columns?, rows?);
            if let (Some(_), Some(cells)) = (grid.given(), layers.each().nth(1))
                && cells.value().len() != columns.saturating_mul(rows)
            {
                return Err(cells.expected(format!("{columns} times {rows} neurons")));
            }
            make(world, id, Kind::Map { columns, rows }, layers)
        });
    registry
        .form("generate inv network(source) network(id)")
        .summary(
            "Makes network `id` the inverse of `source`: motifs and laws are exchanged and the \
             layers reversed. Its weights are fresh, so train it next.",
        )
        .example(negation!("generate inv network(1)network(2); $motif network(2);"), "1 0")
        .run(|world, [source, id]| {
            let networks = &mut world.networks;
            let original = &networks.entry(source.integer()?)?.network;
            let network = original.inverse().map_err(blame(source))?;
            networks.insert(id.integer()?, LinkedNetwork::from(network))
        });
}

fn make(world: &mut World, id: Arg, kind: Kind, layers: Arg) -> Result<()> {
    let mut network = Network::default();
    network.set_kind(kind)?;
    let numbers = layers.each().map(neuron_numbers).collect::<Result<_>>()?;
    network.set_layers(numbers).map_err(blame(layers))?;
    let entry = LinkedNetwork::from(network);
    id.integers()?.into_iter().try_for_each(|id| world.networks.insert(id, entry.clone()))
}

fn layers(registry: &mut Registry) {
    registry
        .form("generate network(id?) [fac(hidden=1)]")
        .summary(
            "Lays out an input layer, `hidden` hidden layers and an output layer to fit the \
             motifs and laws, with fresh weights that are the same on every run. A hidden layer \
             has twice as many neurons as there are inputs and outputs, from 16 to 64. Without \
             `fac`, layers that are already there and fit are kept.",
        )
        .example(negation!("generate network(1)fac(2); $NF network(1);"), "4")
        .run(|world, [id, hidden]| {
            let count = hidden.count("layers", usize::MAX)?;
            update(world, id, if hidden.is_present() { hidden } else { id }, |network| {
                if hidden.is_present() || !network.fits_examples() {
                    return network.fit_layers(count);
                }
                network.set_layers(network.layers().map(<[u32]>::to_vec).collect())
            })
        });
    registry
        .form("fac(layer?) network(id?)")
        .summary(
            "The neuron numbers of a layer; layer 1 is the input. Setting a layer, or adding one \
             as layer 0, draws fresh weights.",
        )
        .example(one_neuron!("fac(0)network(1)=4,5; $fac(3)network(1);"), "4 5")
        .run(|world, [layer, id]| {
            read(world, id, |LinkedNetwork { network, .. }| {
                let layers: Vec<_> = network.layers().collect();
                let numbers = |index: usize| Ok(layers[index].iter().copied().collect::<Value>());
                joined(indices(layer, layers.len())?.into_iter().map(numbers))
            })
        })
        .set(|world, [layer, id], numbers| {
            change(world, id, |LinkedNetwork { network, .. }| {
                let mut layers: Vec<_> = network.layers().map(<[u32]>::to_vec).collect();
                let (index, count) = (index_to_set(layer, layers.len())?, layers.len());
                if index > count {
                    return Err(layer.error(format!("there are only {count} layers: 0 adds one")));
                }
                layers.resize(count.max(index + 1), Vec::new());
                layers[index] = neuron_numbers(numbers)?;
                network.set_layers(layers).map_err(blame(numbers))
            })
        });
    registry
        .form("NF network(id?)")
        .summary("The number of layers.")
        .example(one_neuron!("$NF network(1);"), "2")
        .run(|world, [id]| read(world, id, |entry| Ok(entry.network.layers().len())));
}

fn housekeeping(registry: &mut Registry) {
    registry
        .form("validate validate network(id?)")
        .summary(
            "1 if the network is on. One that is off neither learns nor answers, and is left out \
             of a choice among several.",
        )
        .example("network(1); validate validate network(1)=0; $validate validate network(1);", "0")
        .run(|world, [id]| read(world, id, |entry| Ok(!entry.is_off)))
        .set(|world, [id], flag| {
            let is_off = flag.number()? <= 0.0;
            change(world, id, |entry| {
                entry.is_off = is_off;
                Ok(())
            })
        });
    registry
        .form("number network")
        .summary("The ids of all networks.")
        .example("network(2,5); $number network;", "2 5")
        .run(|world, []| Ok(world.networks.all.keys().copied().collect::<Value>()));
    registry
        .form("rem network(id?)")
        .summary("Removes networks.")
        .example("network(2,5); rem network(2); $number network;", "5")
        .run(|world, [id]| {
            let networks = &mut world.networks;
            networks.all.selected(id)?.into_iter().for_each(|id| networks.remove(id));
            Ok(())
        });
}

//! Training.

use std::path::Path;

use pappus_files::table::Table;
use pappus_files::with_extension;
use pappus_learn::{
    Curve, Generator, Kind, MAX_PASSES, Network, Rates, Remedies, Training, pairs_from_table,
};
use pappus_world::prelude::*;

use super::examples::set_ranges;
use super::{LinkedNetwork, Networks, change, negation};
use crate::blame;

const TOLERANCE: f64 = 0.1;
/// The bounds of a joint are of little use at a tenth of their range.
const BOUNDS_TOLERANCE: f64 = 0.01;
/// Passes without progress before a remedy that was given no number is tried.
const PATIENCE: usize = 200;

pub fn install(registry: &mut Registry) {
    registry
        .form(
            "validate(passes=100,step=0,depth?) network(id?) [error(tolerance=0.1)] \
             [coe(first=1,last=0.01)] [law(rates)] [time(steps)] [edit] [read(file)] \
             [format(m1,m2,l1,l2)] [mass(low=-1,high=1)] [alea(seed?)|rand] [write(file)]",
        )
        .summary(
            "Trains a network for at most `passes` passes over its examples, and gives the \
             passes made, the largest error left, and 1 once training has ended. It stops early \
             when every error is below `tolerance`, on the scale of 0..1.\n\n\
             - With `step` above 0, it only goes as far as that pass, so that a piece can learn \
             a little each frame: give a larger `step` each time.\n\
             - The learning rate slides from `first` to `last`, or follows the polyline \
             x,rate,0,... of `law`, where x runs from 0 to 1.\n\
             - A `near` network looks back over `depth` motifs (3 at first), through a memory \
             whose time constant is `steps` (1 at first).\n\
             - `edit` prints each wanted and computed output.\n\
             - `read` makes the network from a text file whose lines are a motif, then its law, \
             in turn. `format` gives their ranges. The weights are drawn between `low` and \
             `high`, by `rand` unless `alea` is written.\n\
             - `write` saves the trained network as `file.res`.",
        )
        .example(negation!("r=validate(1000)network(1)error(.05); $r[1]<.05,r[2];"), "1 1")
        .run(
            |world, [plan, id, error, coe, law, time, edit, read, format, mass, source, write]| {
                let options = Options { plan, error, coe, law, time, edit };
                let start = Start { read, format, mass, source };
                let name = write.optional(Arg::text)?;
                name.iter().try_for_each(|name| world.check_format(name, "networks", &["res"]))?;
                let name = name.map(|name| with_extension(&name, "res"));
                let path = name.map(|name| world.settings.gate.writable(&name)).transpose()?;
                let ids = world.networks.all.selected(id)?;
                let result = joined(ids.iter().map(|&id| {
                    start.apply(world, id, &options)?;
                    train(world, id, &options)
                }))?;
                if let Some(path) = path {
                    let networks = world.networks.capture(Some(&ids))?;
                    pappus_files::write_atomic(path, pappus_archive::encode_networks(&networks)?)?;
                }
                Ok(result)
            },
        );
    registry
        .form("meta alea|coe network(id?)")
        .summary(
            "Switches on a remedy for stalled training, and gives the number of passes without \
             progress after which it acts: 200 unless set, and 0 switches it off. `alea` starts \
             again from fresh weights, and keeps the best attempt. `coe` lowers the rates while \
             the error is between 0.1 and 0.5.",
        )
        .example("network(1); meta alea network(1)=50; $meta alea network(1);", "50")
        .run(|world, [remedy, id]| {
            let mut all = Vec::new();
            change(world, id, |entry| {
                let passes = patience(&mut entry.network.remedies, remedy);
                *passes = if *passes == 0 { PATIENCE } else { *passes };
                all.push(*passes);
                Ok(())
            })?;
            Ok(all.into_iter().collect::<Value>())
        })
        .set(|world, [remedy, id], passes| {
            let passes = passes.count("passes", MAX_PASSES)?;
            change(world, id, |entry| {
                *patience(&mut entry.network.remedies, remedy) = passes;
                Ok(())
            })
        });
}

fn patience<'a>(remedies: &'a mut Remedies, word: Arg) -> &'a mut usize {
    match word.choice() {
        Some(0) => &mut remedies.restart_after,
        _ => &mut remedies.slow_down_after,
    }
}

/// The words of a training command that say how to train.
pub struct Options<'a> {
    pub plan: Arg<'a>,
    pub error: Arg<'a>,
    pub coe: Arg<'a>,
    pub law: Arg<'a>,
    pub time: Arg<'a>,
    pub edit: Arg<'a>,
}

impl Options<'_> {
    /// The number at `place` among passes, step and depth.
    fn planned(&self, place: usize, things: &str, limit: usize) -> Result<usize> {
        self.plan.bounded(self.plan.numbers::<3>()?[place], things, limit)
    }

    /// The pass to go as far as, when training is spread over several calls.
    pub fn step(&self) -> Result<Option<usize>> {
        Ok(Some(self.planned(1, "passes", usize::MAX)?).filter(|&step| step > 0))
    }

    fn rates(&self) -> Result<Rates> {
        let Some(law) = self.law.given() else {
            let [first, last] = self.coe.numbers()?;
            return Rates::new(vec![[0.0, first], [1.0, last]]).map_err(blame(self.coe));
        };
        if self.coe.is_present() {
            return Err(law.error("the rates come from `coe` or from `law`, not from both"));
        }
        let (points, []) = law.list()?.as_chunks::<3>() else {
            return Err(law.expected("points x,rate,0"));
        };
        Rates::new(points.iter().map(|&[x, rate, _]| [x, rate]).collect()).map_err(blame(law))
    }

    /// The kind of network with the recurrence that was asked for.
    fn kind(&self, world: &mut World, kind: Kind) -> Result<Kind> {
        let (depth, time) =
            (self.planned(2, "steps", usize::MAX)?, self.time.optional(Arg::number)?);
        let Kind::Recurrent(mut recurrence) = kind else {
            if depth > 1 || time.is_some() {
                world.warn("a depth and a time only affect a `near` network, which remembers");
            }
            return Ok(kind);
        };
        recurrence.depth = if depth > 0 { depth } else { recurrence.depth };
        recurrence.time = time.unwrap_or(recurrence.time);
        Ok(Kind::Recurrent(recurrence))
    }
}

/// Trains one network, and gives its passes, its error and whether it has finished.
pub fn train(world: &mut World, id: Id, options: &Options) -> Result<Option<[f64; 3]>> {
    let entry = world.networks.entry(id)?;
    if entry.is_off {
        return Ok(None);
    }
    let (kind, is_saturated) = (entry.network.kind(), wants_too_much(&entry.network));
    let tolerance = if entry.binding.is_some() { BOUNDS_TOLERANCE } else { TOLERANCE };
    let training = Training {
        passes: options.planned(0, "passes", MAX_PASSES)?,
        tolerance: options.error.optional(Arg::number)?.unwrap_or(tolerance),
        rates: options.rates()?,
        stop: world.settings.stop.flag(),
    };
    if is_saturated {
        world.warn(format!(
            "network {id} cannot reach laws outside its range: declare it with `format`"
        ));
    }
    let kind = options.kind(world, kind)?;
    let progress = world.networks.with(id, |LinkedNetwork { network, .. }| {
        network.set_kind(kind)?;
        Ok(match options.step()? {
            Some(pass) => network.train_until(&training, pass)?,
            None => network.train(&training)?,
        })
    })?;
    world.check_stop()?;
    if options.edit.is_present() {
        report(world, id, training.tolerance, progress.error)?;
    }
    Ok(Some([progress.passes as f64, progress.error, progress.finished.into()]))
}

/// Whether some law lies where a sigmoid's output never goes.
fn wants_too_much(network: &Network) -> bool {
    let [low, high] = network.output_range.ends();
    let last = network.layers().last().and_then(|layer| network.neuron(layer[0]));
    last.map_or(network.transfer(), |neuron| neuron.transfer).curve == Curve::Sigmoid
        && network.targets.numbers().iter().any(|law| (law - low) * (law - high) > 0.0)
}

fn report(world: &mut World, id: Id, tolerance: f64, largest: f64) -> Result<()> {
    let network = &mut world.networks.entry(id)?.network;
    let mut wrong = 0;
    for (number, result) in (1..).zip(network.results()?) {
        let is_wrong = result.error >= tolerance;
        wrong += usize::from(is_wrong);
        let [wanted, computed] = [result.wanted, result.computed].map(Value::from);
        let mark = if is_wrong { " ********" } else { "" };
        world.say_line(format!("{number}: wanted {wanted}, computed {computed}{mark}"))?;
    }
    world.say_line(format!("errors: {wrong}, largest: {}", Value::from(largest)))
}

/// The words of a training command that say what to start from.
struct Start<'a> {
    read: Arg<'a>,
    format: Arg<'a>,
    mass: Arg<'a>,
    source: Arg<'a>,
}

impl Start<'_> {
    fn apply(&self, world: &mut World, id: Id, options: &Options) -> Result<()> {
        let exists = world.networks.all.contains_key(&id);
        // The later steps of a spread training may repeat the words of its first.
        if exists && options.step()?.is_some_and(|step| step > 1) {
            return Ok(());
        }
        if let Some(name) = self.read.optional(Arg::text)? {
            let path = world.settings.gate.find(&name)?;
            load_examples(&mut world.networks, id, &path)?;
        }
        let draws = [self.read, self.mass, self.source].iter().any(|word| word.is_present());
        let seed = match self.source.choice() {
            Some(0) => self.source.integer()? as u64,
            _ if draws => world.rand.bits(),
            _ => 0,
        };
        world.networks.with(id, |LinkedNetwork { network, .. }| {
            self.format.optional(|ends| set_ranges(network, ends))?;
            if draws {
                let [low, high] = self.mass.numbers()?;
                network.scatter_weights(low, high, Generator::new(seed))?;
            }
            Ok(())
        })
    }
}

/// Gives a network, new or not, the examples in a file. It keeps layers that fit them.
fn load_examples(networks: &mut Networks, id: Id, path: &Path) -> Result<()> {
    let table = Table::read(path)?;
    let mut entry = networks.all.get(&id).cloned().unwrap_or_default();
    let network = &mut entry.network;
    if let Kind::Map { .. } = network.kind() {
        let width = table.width().map_err(|error| error.in_file(path))?;
        network.inputs = pappus_learn::Patterns::new(width, table.numbers().to_vec())?;
    } else {
        (network.inputs, network.targets) =
            pairs_from_table(&table).map_err(|error| error.in_file(path))?;
    }
    if !network.fits_examples() {
        network.fit_layers(1)?;
    }
    networks.insert(id, entry)
}

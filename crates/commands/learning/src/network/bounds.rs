//! Networks that keep one property of a volume within bounds that depend on another.

use pappus_learn::{Network, Range};
use pappus_scene::Parameter;
use pappus_world::Binding;
use pappus_world::prelude::*;

use super::LinkedNetwork;
use super::examples::{Side, patterns, set_patterns};
use super::train::{Options, train};

const WORDS: &str = "axis|rota|rotx|roty|rotz|tran|dila|col";

/// The parameter that one of [`WORDS`] stands for.
fn parameter(word: Arg) -> Parameter {
    use Parameter::*;
    word.pick(&[Axis, Angle, AngleX, AngleY, AngleZ, Translation, Scale, Colour]).unwrap_or(Axis)
}

fn written([input, bounded, volume]: [Arg; 3]) -> Result<Binding> {
    let (input, bounded) = (parameter(input), parameter(bounded));
    Ok(Binding { volume: volume.integer()?, input, bounded })
}

fn of_joint(volume: Id) -> Binding {
    Binding { volume, input: Parameter::Axis, bounded: Parameter::Angle }
}

/// Forces the property within the network's answer, and gives that answer.
fn apply(world: &mut World, binding: Binding) -> Result<Vec<f64>> {
    let networks = &mut world.networks;
    let volume = world.scene.volume_mut(binding.volume)?;
    let id = networks.find(binding).ok_or_else(|| {
        Error::new(format!("volume {} has no network for these properties", binding.volume))
            .hint("give it examples with `motif` and `law`, then train it")
    })?;
    if networks.entry(id)?.network.inputs.is_empty() {
        return Ok(Vec::new());
    }
    let bounds = networks.answer(id, &binding.input.get(volume))?;
    let mut values = binding.bounded.get(volume);
    if bounds.len() == 2 * values.len() {
        let (lows, highs) = bounds.split_at(values.len());
        for ((value, &low), &high) in values.iter_mut().zip(lows).zip(highs) {
            *value = value.max(low.min(high)).min(low.max(high));
        }
        binding.bounded.set(volume, &values);
    } else if !bounds.is_empty() {
        bail!("network {id} needs {} outputs to bound this property", 2 * values.len());
    }
    Ok(bounds)
}

/// Fits the ranges to the examples, with a margin on the laws, which a sigmoid only nears.
fn fit_ranges(network: &mut Network) -> Result<()> {
    let spanning = |numbers: &[f64], margin: f64| {
        let ends = |pick: fn(f64, f64) -> f64| numbers.iter().copied().reduce(pick).unwrap_or(0.0);
        let (low, high) = (ends(f64::min), ends(f64::max));
        let margin = if high > low { margin * (high - low) } else { 1.0 + low.abs() };
        Range::new(low - margin, high + margin)
    };
    network.input_range = spanning(network.inputs.numbers(), 0.0)?;
    network.output_range = spanning(network.targets.numbers(), 0.25)?;
    Ok(())
}

macro_rules! elbow {
    ($code:literal) => {
        concat!(
            "cube(1); motif axis rota vol(1)=1,0,0, 0,1,0; law axis rota vol(1)=-.5,.5, -1,1; ",
            $code
        )
    };
}

pub fn install(registry: &mut Registry) {
    registry
        .form(format!("network {WORDS} {WORDS} vol(id)"))
        .summary(
            "The id of the network that bounds a volume's second property according to its \
             first. It is made if need be. The properties are those of the matrix, and `col`.",
        )
        .example("cube(1); r=network axis rota vol(1); $NP motif network(r);", "0")
        .run(|world, words| world.networks.find_or_make(written(words)?, &world.scene));
    registry
        .form(format!("motif(n?)|law(n?) {WORDS} {WORDS} vol(id)"))
        .summary(
            "That network's examples, in the properties' own units. A motif is a value of the \
             first property. Its law is the lowest value of the second, then the highest.",
        )
        .example(elbow!("$law(2)axis rota vol(1);"), "-1 1")
        .run(|world, [which, input, bounded, volume]| {
            let networks = &mut world.networks;
            let id = networks.find(written([input, bounded, volume])?);
            id.map(|id| patterns(Side::written(which).of(&networks.all[&id].network), which))
                .transpose()
        })
        .set(|world, [which, input, bounded, volume], value| {
            let binding = written([input, bounded, volume])?;
            let width = match Side::written(which) {
                Side::Motif => binding.input.width(),
                Side::Law => 2 * binding.bounded.width(),
            };
            let id = world.networks.find_or_make(binding, &world.scene)?;
            world.networks.with(id, |LinkedNetwork { network, .. }| {
                set_patterns(network, which, value, Some(width))?;
                fit_ranges(network)
            })
        });
    registry
        .form(format!("validate {WORDS} {WORDS} vol(id)"))
        .summary(
            "Shows the first property to that network, forces the second within the bounds that \
             it answers, and gives those bounds. Train the network first.",
        )
        .example(
            elbow!(
                "validate(2000)network(network axis rota vol(1)); $dim(validate axis rota vol(1));"
            ),
            "2",
        )
        .run(|world, words| apply(world, written(words)?));
    registry
        .form(
            "validate(passes,step=0,depth?) network vol(id) [error(tolerance=0.01)] \
             [coe(first=1,last=0.01)] [law(rates)] [time(steps)] [edit]",
        )
        .summary(
            "With `passes`, gives the volume's `axis rota` network three inputs, two hidden \
             neurons and two outputs, and trains it. Without, it acts as `validate axis rota vol`: \
             call it each frame to keep a joint within its bounds.",
        )
        .example(
            elbow!("validate(2000)network vol(1); b=validate network vol(1); $abs(b[1]-1)<.05;"),
            "1",
        )
        .run(|world, [plan, volumes, error, coe, law, time, edit]| {
            let options = Options { plan, error, coe, law, time, edit };
            let stray = [error, coe, law, time, edit].into_iter().find(|word| word.is_present());
            joined(volumes.integers()?.into_iter().map(|volume| match (plan.given(), stray) {
                (Some(_), _) => train_joint(world, volume, &options),
                (None, Some(word)) => Err(word.error("this option needs a number of passes")),
                (None, None) => apply(world, of_joint(volume)).map(Value::from),
            }))
        });
}

fn train_joint(world: &mut World, volume: Id, options: &Options) -> Result<Value> {
    const SIZES: [usize; 3] = [3, 2, 2];
    let id = world.networks.find_or_make(of_joint(volume), &world.scene)?;
    let has_examples = world.networks.with(id, |LinkedNetwork { network, .. }| {
        if network.layers().map(<[u32]>::len).ne(SIZES) {
            network.set_sizes(&SIZES)?;
        }
        Ok(!network.inputs.is_empty())
    })?;
    if has_examples {
        return train(world, id, options).map(Value::from);
    }
    world.warn(format!(
        "volume {volume} has no `motif axis rota` to learn, so its joint stays free"
    ));
    Ok([0.0, 0.0, 1.0].into())
}

//! Brushes that paint what a network makes of the picture under them.

use std::rc::Rc;

use glam::{Vec3, Vec4};
use pappus_picture::{Image, luminance, to_colour, to_pixel};
use pappus_world::Section;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

/// The networks of a brush: one for luminance, or one each for red, green and blue.
#[derive(Default)]
struct BrushNetworks(Vec<Id>);

#[derive(Serialize, Deserialize)]
struct SavedBrushNetworks(Vec<(Id, Vec<Id>)>);

impl Section for SavedBrushNetworks {
    const NAME: &'static str = "networks of brushes";

    fn capture(world: &mut World) -> Result<Self> {
        let brushes = world.brushes.iter();
        let saved = brushes
            .filter_map(|(id, brush)| Some((id, brush.parts.peek::<BrushNetworks>()?.0.clone())));
        Ok(Self(saved.collect()))
    }

    fn restore(self, world: &mut World, _: bool) -> Result<()> {
        self.0.into_iter().try_for_each(|(brush, networks)| give(world, brush, networks))
    }
}

fn give(world: &mut World, brush: Id, networks: Vec<Id>) -> Result<()> {
    if ![0, 1, 3].contains(&networks.len()) {
        bail!("a brush takes one network or three, not {}", networks.len());
    }
    let brush = world.brushes.get_mut(brush)?;
    *brush.parts.get() = BrushNetworks(networks.clone());
    brush.filter = match networks.is_empty() {
        true => None,
        false => Some(Rc::new(move |world, under| repaint(world, &networks, under))),
    };
    Ok(())
}

pub fn install(registry: &mut Registry) {
    registry.section::<SavedBrushNetworks>();
    registry
        .form("network brush(id)")
        .summary(
            "The network that a brush paints with, or three for red, green and blue; `NIL` for \
             none. The picture under the brush is scaled to a square with one pixel for each \
             input, and its luminance is the motif. The outputs, a square too, are painted back.",
        )
        .example("network(4); brush(1); network brush(1)=4; $network brush(1);", "4")
        .run(|world, [id]| {
            let brush = world.brushes.get(id.integer()?);
            let networks = brush.and_then(|brush| brush.parts.peek::<BrushNetworks>());
            Ok(networks.into_iter().flat_map(|ids| ids.0.iter().copied()).collect::<Value>())
        })
        .set(|world, [id], networks| give(world, id.integer()?, networks.integers()?));
}

fn repaint(world: &mut World, networks: &[Id], under: &Image) -> Result<Image> {
    let mut channels = Vec::new();
    for (channel, &id) in networks.iter().enumerate() {
        let level =
            |colour: Vec4| if networks.len() == 1 { luminance(colour) } else { colour[channel] };
        let side = square_side(id, world.networks.inputs(id)?, "inputs")?;
        let seen = under.resized(side, side)?;
        let motif: Vec<f64> =
            seen.pixels().iter().map(|&pixel| level(to_colour(pixel)).into()).collect();
        channels.push(world.networks.answer(id, &motif)?);
    }
    // A network that is switched off gives nothing, and changes nothing.
    if channels.iter().any(Vec::is_empty) {
        return Ok(under.clone());
    }
    let count = channels[0].len();
    if channels.iter().any(|channel| channel.len() != count) {
        bail!("the three networks of a brush have different numbers of outputs");
    }
    let side = square_side(networks[0], count, "outputs")?;
    let colour = |at: usize| Vec3::from([0, 1, 2].map(|c| channels[c % channels.len()][at] as f32));
    Ok(Image::from_pixels(
        side,
        side,
        (0..count).map(|at| to_pixel(colour(at).extend(1.0))).collect(),
    )?)
}

fn square_side(id: Id, count: usize, what: &str) -> Result<usize> {
    match count.isqrt() {
        side if side > 0 && side * side == count => Ok(side),
        _ => bail!("a brush needs a square number of {what}, and network {id} has {count}"),
    }
}

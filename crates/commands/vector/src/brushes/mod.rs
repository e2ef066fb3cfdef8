//! What a `brush(id)` needs to paint paths, on top of what it has for painting images.

mod saving;
mod textures;

use std::sync::Arc;

use pappus_world::images::BrushObject;
use pappus_world::prelude::*;
use rt2d::{Brush, Colour, Pixmap};
pub use textures::Textures;

use crate::budget::{Budget, Share};
use crate::{Studio, exactly};

const WHOLE_TEXTURE: [[f32; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];

/// Kept among a brush's parts.
struct Nib {
    width: f64,
    /// With none, all four are the brush's own colour.
    corners: Option<[Colour; 4]>,
    uvs: [[f32; 2]; 4],
    /// A texture that came from a file, which `texture brush` overrides.
    stored: Option<(Arc<Pixmap>, Share)>,
}

impl Default for Nib {
    fn default() -> Self {
        Self { width: 1.0, corners: None, uvs: WHOLE_TEXTURE, stored: None }
    }
}

fn corners(object: &BrushObject) -> [Colour; 4] {
    let own = || {
        [Colour(object.brush.colours[0].extend(1.0 - object.brush.transparency[0]).to_array()); 4]
    };
    object.parts.peek::<Nib>().and_then(|nib| nib.corners).unwrap_or_else(own)
}

/// A brush as it paints paths now.
pub fn resolve(world: &mut World, id: Id, argument: Arg) -> Result<Brush> {
    let (studio, brushes, images) =
        (world.parts.get::<Studio>(), &mut world.brushes, &mut world.images);
    let missing = || {
        argument
            .error(format!("there is no brush {id}"))
            .hint(format!("make it with `brush({id})`"))
    };
    let (object, plain) = (brushes.get(id).ok_or_else(missing)?, Nib::default());
    let mut brush = object.parts.peek::<Nib>().unwrap_or(&plain).brush(corners(object))?;
    if let Some(image) = object.texture {
        brush.set_texture(Some(studio.textures.of(&images.picture(image)?)?));
    }
    Ok(brush)
}

impl Nib {
    fn of(brush: &Brush, budget: &Budget) -> Result<Self> {
        let keep = |texture: &Arc<Pixmap>| {
            budget.take(size_of_val(texture.pixels())).map(|share| (texture.clone(), share))
        };
        let stored = brush.texture().map(keep).transpose()?;
        Ok(Self { width: brush.width(), corners: Some(brush.colours()), uvs: brush.uvs(), stored })
    }

    fn brush(&self, corners: [Colour; 4]) -> Result<Brush> {
        let mut brush = Brush::new();
        brush.set_width(self.width)?.set_colours(corners).set_uvs(self.uvs);
        brush.set_texture(self.stored.as_ref().map(|(texture, _)| texture.clone()));
        Ok(brush)
    }
}

/// Makes brush `id` paint paths as `brush` does.
pub fn create(world: &mut World, id: Id, brush: &Brush) -> Result<()> {
    let (studio, brushes) = (world.parts.get::<Studio>(), &mut world.brushes);
    let nib = Nib::of(brush, &studio.budget)?;
    *brushes.create(id)?.parts.get() = nib;
    Ok(())
}

fn read<V: Into<Value>>(
    world: &mut World,
    ids: Arg,
    read: impl Fn(&BrushObject, &Nib) -> V,
) -> Result<Value> {
    let (brushes, plain, mut all) = (&mut world.brushes, Nib::default(), Value::NIL);
    for object in brushes.selected(ids)?.into_iter().filter_map(|id| brushes.get(id)) {
        all.append(&read(object, object.parts.peek().unwrap_or(&plain)).into())?;
    }
    Ok(all)
}

fn change(world: &mut World, ids: Arg, change: impl Fn(&mut BrushObject)) -> Result<()> {
    let brushes = &mut world.brushes;
    brushes.selected(ids)?.into_iter().try_for_each(|id| brushes.get_mut(id).map(&change))
}

/// The corners that `vertex` lists, from 0.
fn chosen_corners(argument: Arg) -> Result<Vec<usize>> {
    let numbers = argument.optional(Arg::integers)?.unwrap_or_else(|| vec![1, 2, 3, 4]);
    if numbers.is_empty()
        || numbers.len() > 4
        || numbers.iter().any(|number| !(1..=4).contains(number))
    {
        return Err(argument.expected("up to four corners, from 1 to 4"));
    }
    Ok(numbers.into_iter().map(|number| number as usize - 1).collect())
}

/// One colour for all of `count` corners or one for each, with or without opacity.
fn colours(value: Arg, count: usize) -> Result<Vec<Colour>> {
    let cells = value.singles()?;
    let size = [4, 3].into_iter().find(|&size| cells.len() == size || cells.len() == size * count);
    let size = size.ok_or_else(|| value.expected("r,g,b or r,g,b,a, once or for each corner"))?;
    let colour =
        |cells: &[f32]| Colour([cells[0], cells[1], cells[2], *cells.get(3).unwrap_or(&1.0)]);
    Ok(cells.chunks(size).map(colour).cycle().take(count).collect())
}

pub fn install(registry: &mut Registry) {
    registry.section::<saving::SavedNibs>();
    registry
        .form("width brush(id?)")
        .summary("The width of a brush's strokes, in the units of the path. It starts at 1.")
        .example("brush(1); width brush(1)=6; $width brush(1);", "6")
        .run(|world, [ids]| read(world, ids, |_, nib| nib.width))
        .set(|world, [ids], value| {
            let width = Brush::new()
                .set_width(value.number()?)
                .map_err(|error| value.error(error))?
                .width();
            change(world, ids, |object| object.parts.get::<Nib>().width = width)
        });
    registry
        .form("col vertex(corners?) brush(id?)")
        .summary(
            "The r,g,b,a of a brush's four corners; a may be left out. For a fill they go \
             anticlockwise from the lower left of the path's box. For a stroke, 1 and 4 are its \
             start and 2 and 3 its end; 1 and 2 are on its right. Until they are set, and after \
             `NIL`, all four follow `col brush` and the transparency of `illum brush`.",
        )
        .example(
            "brush(1); col vertex(2,3)brush(1)=1,0,0,.5; $col vertex(1,2)brush(1);",
            "1 1 1 1 1 0 0 0.5",
        )
        .run(|world, [chosen, ids]| {
            let chosen = chosen_corners(chosen)?;
            read(world, ids, |object, _| {
                chosen.iter().map(|&index| corners(object)[index].0).collect::<Value>()
            })
        })
        .set(|world, [chosen, ids], value| {
            if value.value().is_empty() && chosen.given().is_none() {
                return change(world, ids, |object| object.parts.get::<Nib>().corners = None);
            }
            let chosen = chosen_corners(chosen)?;
            let colours = colours(value, chosen.len())?;
            change(world, ids, |object| {
                let mut all = corners(object);
                chosen.iter().zip(&colours).for_each(|(&index, &colour)| all[index] = colour);
                object.parts.get::<Nib>().corners = Some(all);
            })
        });
    registry
        .form("poi texture brush(id?)")
        .summary(
            "The u,v at a brush's four corners, in the image that `texture brush` names. 0,0 is \
             its lower left and 1,1 its upper right; beyond those it repeats. They start as the \
             whole image.",
        )
        .example("brush(1); poi texture brush(1)*=3,1; $poi texture brush(1);", "0 0 3 0 3 1 0 1")
        .run(|world, [ids]| read(world, ids, |_, nib| nib.uvs.into_iter().collect::<Value>()))
        .set(|world, [ids], value| {
            exactly::<8>(value, "u and v for each of four corners")?;
            let cells = value.floats::<8>()?;
            let uvs = std::array::from_fn(|corner| [cells[2 * corner], cells[2 * corner + 1]]);
            change(world, ids, |object| object.parts.get::<Nib>().uvs = uvs)
        });
}

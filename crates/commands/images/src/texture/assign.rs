//! The forms that give volumes, facets and images their textures.

use std::sync::Arc;

use pappus_picture::Image;
use pappus_scene::Level;
use pappus_world::images::{Content, Images};
use pappus_world::prelude::*;

use super::reaction::Culture;
use super::solid::Solid;
use super::{Layer, MAX_LAYERS, Skin, grid_volumes, read_skins, texture_index};
use crate::animation::Crossfade;
use crate::objects::checked_bitmap;
use crate::store::{change_each, read_each};

pub(super) fn install(registry: &mut Registry) {
    on_volumes(registry);
    bitmaps(registry);
    on_facets(registry);
    of_images(registry);
}

fn on_volumes(registry: &mut Registry) {
    registry
        .form("texture(n?) vol(id?)")
        .summary(
            "The textures of a volume, shown under `yes illum texture`. `texture(n)` is the n-th \
             alone, and `texture(0)` appends. The value is one of:\n- ids of images, each a layer \
             over the one before, on a grid-like volume;\n- `1`, then 15 numbers for each colour \
             pole: amplitude, frequency and centre for red, green and blue;\n- `2,r,g,b`: \
             turbulence, with a frequency for each channel;\n- `3,n1,z1,n2,z2`: two images over \
             the screen, mixed by the depth from the eye;\n- `4,dx,dy,dz`: smooth bumps; \
             `5,dx,dy,dz`: random grain;\n- `20,x1,y1,z1,x2,y2,z2,i1,i2`: a box filled with files \
             numbered `i1` to `i2`, whose prefix is appended next;\n- a function's name: it runs \
             for each pixel, and may read `poi` and set `col` and `normal`;\n- a negative code \
             and numbers: a texture that the embedding program registered;\n- `NIL`: none.",
        )
        .example("grid(1); texture vol(1)=7; texture(0)vol(1)=8; $texture vol(1);", "7 8")
        .example(
            "f(){col(1,0,1);} grid(1)dim(900,900); texture vol(1)=\"f\"; yes illum texture;\n\
             displ vol; $(pixel(32,17))[1];",
            "0",
        )
        .run(|world, [number, ids]| {
            let number = number.optional(Arg::integer)?;
            read_skins(world, ids, |skin| {
                let layers = skin.layers.iter().map(|layer| Value::from(layer.number));
                let all =
                    layers.chain(skin.solids.iter().map(|solid| solid.written.clone())).zip(1..);
                Ok(all
                    .filter(|&(_, own)| number.is_none_or(|n| n == own))
                    .map(|(value, _)| value)
                    .collect::<Value>())
            })
        })
        .set(|world, [number, ids], value| {
            let is_image = |cell: &f64| cell.fract() == 0.0;
            let takes_any = value.value().is_empty()
                || Solid::is_meant(world, value.value())
                || !value.list()?.iter().all(is_image);
            for id in if takes_any {
                world.scene.volumes.selected(ids)?
            } else {
                grid_volumes(world, ids)?
            } {
                set_texture(world, id, number, value)?;
            }
            Ok(())
        });
    registry
        .form("transp texture(n?) vol(id?)")
        .summary(
            "The transparency of each layer, or of layer `n`: 0, the default, hides what is under \
             it. The volume itself is see-through only under `yes transp`.",
        )
        .example(
            "grid(1); texture vol(1)=7,8; transp texture(2)vol(1)=.5; $transp texture vol(1);",
            "0 0.5",
        )
        .run(|world, [number, ids]| {
            let number = number.optional(Arg::integer)?;
            read_skins(world, ids, |skin| {
                let chosen =
                    skin.layers.iter().zip(1..).filter(|&(_, own)| number.is_none_or(|n| n == own));
                Ok(chosen.map(|(layer, _)| layer.transparency).collect::<Value>())
            })
        })
        .set(|world, [number, ids], values| {
            let transparencies = values.singles()?;
            for id in grid_volumes(world, ids)? {
                let layers = &mut world.scene.volume_mut(id)?.attach::<Skin>().layers;
                let first =
                    number.optional(|number| texture_index(number, layers.len()))?.unwrap_or(0);
                if transparencies.is_empty() || first + transparencies.len() > layers.len() {
                    let count = layers.len();
                    return Err(values.expected(format!(
                        "a number for each of the {count} layers of volume {id}"
                    )));
                }
                let one_for_all = transparencies.len() == 1 && number.given().is_none();
                let count = if one_for_all { layers.len() } else { transparencies.len() };
                for (layer, transparency) in
                    layers[first..first + count].iter_mut().zip(transparencies.iter().cycle())
                {
                    layer.transparency = transparency.clamp(0.0, 1.0);
                }
            }
            Ok(())
        });
    registry
        .form("rem texture vol(id?)")
        .summary(
            "Removes every texture of a volume, and its reagents. Its vertices keep the colours \
             that those gave them.",
        )
        .example("grid(1); texture vol(1)=7; rem texture vol(1); $dim(texture vol(1));", "0")
        .run(|world, [ids]| {
            for id in world.scene.volumes.selected(ids)? {
                let volume = world.scene.volume_mut(id)?;
                volume.detach::<Skin>();
                volume.detach::<Culture>();
            }
            Ok(())
        });
}

fn bitmaps(registry: &mut Registry) {
    registry
        .form("bitmap vol(id?)")
        .summary(
            "The bitmap of its 3D image, from 0, that each layer of a volume shows while it is not \
             animated. One number serves all layers; with `NIL` they follow `bitmap image` again.",
        )
        .example(
            "image(7)dim(2,2,3); grid(1); texture vol(1)=7; bitmap vol(1)=2; $bitmap \
             vol(1),bitmap image(7);",
            "2 0",
        )
        .run(|world, [ids]| {
            let images = &world.images;
            let current = |number| {
                images.objects.get(&images.of_texture(number)).map_or(0, |own| own.current)
            };
            read_skins(world, ids, |skin| {
                Ok(skin
                    .layers
                    .iter()
                    .map(|layer| layer.bitmap.unwrap_or(current(layer.number)))
                    .collect::<Value>())
            })
        })
        .set(|world, [ids], value| {
            let indices = value.integers()?;
            for id in grid_volumes(world, ids)? {
                let layers = &mut world.scene.volume_mut(id)?.attach::<Skin>().layers;
                if indices.len() > 1 && indices.len() != layers.len()
                    || layers.is_empty() && ids.given().is_some()
                {
                    return Err(value.expected(format!(
                        "a bitmap for each of the {} layers of volume {id}",
                        layers.len()
                    )));
                }
                let (images, mut indices) = (&mut world.images, indices.iter().cycle());
                for layer in layers {
                    let checked = |&index| {
                        checked_bitmap(
                            value,
                            index,
                            images.bitmaps(images.of_texture(layer.number))?.len(),
                        )
                    };
                    layer.bitmap = indices.next().map(checked).transpose()?;
                }
            }
            Ok(())
        });
}

fn set_texture(world: &mut World, id: Id, number: Arg, value: Arg) -> Result<()> {
    let is_whole = number.given().is_none();
    if value.value().is_empty() {
        let skin = world.scene.volume_mut(id)?.attach::<Skin>();
        match number.optional(|number| texture_index(number, 0))? {
            None => *skin = Skin::default(),
            Some(_) if number.integer()? == 0 => {}
            Some(index) if index < skin.layers.len() => drop(skin.layers.remove(index)),
            Some(index) => {
                let mut places = skin.layers.len()..;
                skin.solids.retain(|_| places.next() != Some(index));
            }
        }
        return Ok(());
    }
    let before = world.scene.volume(id)?.attached::<Skin>().and_then(|skin| skin.solids.last());
    if let Some(completed) =
        before.map(|last| last.with_prefix(world, value)).transpose()?.flatten()
    {
        let solids = &mut world.scene.volume_mut(id)?.attach::<Skin>().solids;
        solids.pop();
        solids.push(completed);
    } else if let Some(solid) = Solid::parse(world, value)? {
        let skin = world.scene.volume_mut(id)?.attach::<Skin>();
        if is_whole {
            *skin = Skin::default();
        }
        let index = texture_index(number, skin.layers.len() + skin.solids.len())?;
        match index.checked_sub(skin.layers.len()) {
            Some(place) if place < skin.solids.len() => skin.solids[place] = solid,
            Some(_) => skin.solids.push(solid),
            None => {
                check_limit(skin.solids.len() + 1, MAX_LAYERS, "textures on a volume")?;
                skin.layers.remove(index);
                skin.solids.insert(0, solid);
            }
        }
    } else {
        let (numbers, skin) =
            (value.integers()?, Skin::for_layers(world.scene.volume_mut(id)?, id)?);
        if is_whole {
            skin.solids.clear();
            skin.crossfade.iter_mut().for_each(Crossfade::forget_images);
            skin.layers.truncate(numbers.len());
        }
        let first = if is_whole { 0 } else { texture_index(number, skin.layers.len())? };
        for (index, number) in (first..).zip(numbers) {
            let layer = skin.layer(index)?;
            *layer = Layer { number, transparency: layer.transparency, ..Layer::default() };
        }
    }
    Ok(())
}

fn on_facets(registry: &mut Registry) {
    registry
        .form("texture fac(f?) vol(id?)")
        .summary(
            "The image on some facets of any volume, or on all of them; one id serves many \
             facets, and `NIL` removes it. The first corner takes the image's lower left. It \
             replaces `texture vol`.",
        )
        .example("cube(1); texture fac(2,3)vol(1)=7,8; $texture fac(3)vol(1);", "8")
        .run(|world, [facets, ids]| {
            let wanted = facets.optional(Arg::integers)?;
            read_skins(world, ids, |skin| {
                let all = skin.facets.as_deref().map_or(&[][..], Vec::as_slice);
                let at = |facet: &i64| *all.get(usize::try_from(facet - 1).ok()?)?;
                Ok(match &wanted {
                    Some(wanted) => wanted.iter().map(at).collect::<Value>(),
                    None => all.iter().copied().collect(),
                })
            })
        })
        .set(|world, [facets, ids], value| {
            let numbers = value.integers()?;
            for id in world.scene.volumes.selected(ids)? {
                let volume = world.scene.volume_mut(id)?;
                let count = volume.count(Level::Facet);
                let chosen =
                    facets.optional(Arg::integers)?.unwrap_or_else(|| (1..=count as i64).collect());
                if chosen.iter().any(|facet| !(1..=count as i64).contains(facet)) {
                    return Err(facets.expected(format!("facets from 1 to {count}")));
                }
                if numbers.len() > 1 && numbers.len() != chosen.len() {
                    return Err(value.expected("one image, or one for each facet"));
                }
                let skin = volume.attach::<Skin>();
                skin.remove_layers();
                let all = Arc::make_mut(skin.facets.get_or_insert_default());
                all.resize(count, None);
                let mut numbers = numbers.iter().copied().cycle();
                chosen.iter().for_each(|&facet| all[facet as usize - 1] = numbers.next());
            }
            Ok(())
        });
}

impl Layer {
    /// The picture that it shows, if there is one.
    pub(crate) fn shown(&self, images: &Images) -> Result<Option<Image>> {
        let id = images.of_texture(self.number);
        match (&self.picture, self.bitmap) {
            (Some(picture), _) => Ok(Some(picture.clone())),
            (None, Some(index)) if images.contains(id) => {
                let bitmaps = images.bitmaps(id)?;
                Ok(Some(bitmaps[index % bitmaps.len()].clone()))
            }
            _ => images.find(id),
        }
    }
}

fn of_images(registry: &mut Registry) {
    registry
        .form("texture image(id?)")
        .summary(
            "The number by which volumes name an image's texture: its id, unless set otherwise.",
        )
        .example("image(1)dim(2); $texture image(1); texture image(1)=9; $texture image(1);", "1 9")
        .run(|world, [ids]| {
            read_each(world, ids, |images, id| Ok(images.object(id)?.texture_number.unwrap_or(id)))
        })
        .set(|world, [ids], number| {
            change_each(world, ids, |images, id| {
                images.set_texture_number(id, Some(number.integer()?))
            })
        });
    registry
        .form("generate(g?) texture image(id?)")
        .summary(
            "Builds an image's texture now, rather than in the first frame that shows it. A \
             texture follows its image by itself. `generate(1)` also reads a streamed file again, \
             and `generate(2)` gives the texture its image's id as its number again.",
        )
        .example(
            "image(1)dim(2); texture image(1)=9; generate(2)texture image(1); $texture image(1);",
            "1",
        )
        .run(|world, [level, ids]| {
            let level = level.integer()?;
            change_each(world, ids, |images, id| {
                if let (1.., Content::Streamed(source)) = (level, &images.object(id)?.content) {
                    images.streamer.forget(source);
                }
                if level >= 2 {
                    images.set_texture_number(id, None)?;
                }
                images.pixmaps.convert(&images.picture(id)?);
                Ok(())
            })
        });
}

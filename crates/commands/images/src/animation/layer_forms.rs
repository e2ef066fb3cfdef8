//! The forms of `texture validate`.

use pappus_picture::Source;
use pappus_world::prelude::*;

use super::layers::{Defaults, LayerAnimation, Take, refresh, takes};
use super::library::{FILES, Folder, first_id, number_files};
use super::{Law, MAX_IN_BETWEENS, Period, with_skin};
use crate::files;
use crate::texture::{Skin, grid_volumes, read_skins, texture_index};

/// Changes the animation of layer `number`, or of every layer, on each selected volume.
fn change(
    world: &mut World,
    number: Arg,
    ids: Arg,
    mut edit: impl FnMut(&mut World, &mut LayerAnimation, Id) -> Result<()>,
) -> Result<()> {
    let in_betweens = world.part::<Defaults>().in_betweens;
    let mut chosen = grid_volumes(world, ids)?;
    let is_textured = |id: &Id| {
        world.scene.volumes[id].attached::<Skin>().is_some_and(|skin| !skin.layers.is_empty())
    };
    chosen.retain(|id| ids.given().is_some() || is_textured(id));
    chosen.into_iter().try_for_each(|id| {
        with_skin(world, id, |world, skin| {
            let one = number.optional(|number| texture_index(number, skin.layers.len()))?;
            one.map_or(0..skin.layers.len().max(1), |index| index..index + 1).try_for_each(
                |index| {
                    let layer = skin.layer(index)?;
                    edit(
                        world,
                        layer.animation.get_or_insert_with(|| LayerAnimation::new(in_betweens)),
                        layer.number,
                    )?;
                    refresh(world, layer)
                },
            )
        })
    })
}

fn choose_start(world: &mut World, animation: &mut LayerAnimation, start: Arg) -> Result<()> {
    let count = animation.list.len();
    let index = if start.value().has_text() {
        let (images, name) = (&world.images, start.text()?);
        let listed = animation.list.iter().position(|take| match take {
            Take::File(file) => file.path.ends_with(&name),
            take => take.is_file(images, name.as_ref()),
        });
        if listed.is_none() {
            let path = files::find(world, &name).map_err(|error| start.error(error.message()))?;
            animation.list = animation
                .list
                .iter()
                .cloned()
                .chain([Take::File(Source { path, size: None })])
                .collect();
        }
        listed.unwrap_or(count)
    } else if count == 0 {
        let hint =
            "make it first, with `texture directory(\"folder\")` or `texture name(\"files\")`";
        return Err(start.error("there is no list of images").hint(hint));
    } else {
        let index = usize::try_from(start.integer()?).ok().filter(|&index| index < count);
        index.ok_or_else(|| {
            start.expected(format!("a place in the list, from 0 to {}", count - 1))
        })?
    };
    animation.start_at(index);
    Ok(())
}

fn choose_order(animation: &mut LayerAnimation, order: Arg) -> Result<()> {
    let (period, is_random) = match order.text()?.trim().to_lowercase().as_str() {
        "period" => (Period::Round, false),
        "puls" => (Period::ToAndFro, false),
        "rand" => (Period::Round, true),
        _ => return Err(order.expected("\"period\", \"puls\" or \"rand\"")),
    };
    animation.is_random = is_random;
    animation.period = animation.period.filter(|&own| own == Period::Still).or(Some(period));
    Ok(())
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form(
            "texture(n?) validate(start?) [vol(id?)] [image(id)] [period(p)] [type(order)] \
             [speed(s)] [interpol(count)] [law(points)] [exec(on)]",
        )
        .summary(
            "Animates layer `n` of a volume, or all its layers, through a list of images: its \
             own, that of `texture directory`, or the run of ids from its image. `texture(0)` \
             adds a layer.\n- `start` is a place in the list, from 0, or a file's name.\n- \
             `image` names the image to start from; if negative or new, it receives each \
             picture.\n- `period` is 1 (round), -1 (to and fro) or 0 (still, the default).\n- \
             `type` is \"period\", \"puls\" (to and fro) or \"rand\", and starts the animation \
             too.\n- `speed` is in images a frame. A 3D image plays its bitmaps at that speed.\n- \
             `interpol` cross-fades from each image to the next through `count` in-betweens.\n- \
             `law` gives the layer's transparency, as points x,y,0 with x from 0 to 1 along the \
             list.\n- `exec(0)` freezes the layer, and `exec(1)` lets it go on.\n\nWith no option \
             it gives, for each layer: active, number, receiving image, period, in-betweens, \
             place in the list, bitmap, speed, and number of bitmaps.",
        )
        .example(
            format!(
                "{FILES}grid(1); texture directory(\".\")read(101); \
                 texture(0)validate(0)period(-1)vol(1);\nf(){{$texture vol(1);}} interaction \
                 func(5,\"f\")time(5);"
            ),
            "101 102 103 102 101",
        )
        .run(|world, [number, start, ids, image, period, order, speed, interpol, law, exec]| {
            let options = [start, image, period, order, speed, interpol, law, exec];
            if options.iter().all(|option| option.given().is_none()) {
                let wanted = number.optional(Arg::integer)?;
                return read_skins(world, ids, |skin| {
                    let chosen = skin
                        .layers
                        .iter()
                        .zip(1..)
                        .filter(|&(_, own)| wanted.is_none_or(|n| n == own as i64));
                    let still = LayerAnimation::inactive();
                    Ok(chosen
                        .map(|(layer, own)| layer.animation.as_ref().unwrap_or(&still).numbers(own))
                        .collect::<Value>())
                });
            }
            let in_betweens =
                interpol.optional(|count| count.count("interpolated images", MAX_IN_BETWEENS))?;
            if let (Some(in_betweens), None) = (in_betweens, ids.given()) {
                *world.part() = Defaults { in_betweens };
            }
            change(world, number, ids, |world, animation, own| {
                match image.optional(Arg::integer)? {
                    Some(id)
                        if id >= 0 && animation.output != Some(id) && world.images.contains(id) =>
                    {
                        animation.output = None;
                        animation.start_from(world, id);
                    }
                    Some(id) => {
                        animation.find_list(world, own);
                        animation.output = Some(id);
                    }
                    None => {}
                }
                animation.find_list(world, own);
                start.optional(|start| choose_start(world, animation, start))?;
                animation.period = period.optional(Period::read)?.or(animation.period);
                order.optional(|order| choose_order(animation, order))?;
                animation.speed = speed.optional(super::speed)?.unwrap_or(animation.speed);
                animation.in_betweens = in_betweens.unwrap_or(animation.in_betweens);
                animation.is_active =
                    exec.optional(Arg::number)?.map_or(animation.is_active, |on| on != 0.0);
                if law.is_present() {
                    animation.law = Law::read(law)?;
                }
                Ok(())
            })?;
            Ok(Value::NIL)
        });
    registry
        .form("texture(n?) directory(folder)|name(files) vol(id?) [read(first?)]")
        .summary(
            "Gives layer `n` a list of its own: the files of a folder, or names separated by \
             spaces. `read` makes them images from `first` on, unless that is 0.",
        )
        .example(
            format!(
                "{FILES}grid(1); texture(1)name(\"n2 n3\")vol(1)read(20); $texture vol(1),pixel \
                 image(21);"
            ),
            "20 0.6 0 0 1",
        )
        .run(|world, [number, names, ids, read]| {
            let folders = match names.choice() {
                Some(0) => Folder::find_all(world, names, None)?,
                _ => vec![Folder::of_names(world, names, None)?],
            };
            let (files, first) =
                (|| folders.iter().flat_map(|folder| &folder.files), first_id(read)?);
            let images = &mut world.images;
            files().for_each(|file| images.streamer.forget(file));
            first.map_or(Ok(()), |first| number_files(images, files(), first))?;
            let list = takes(files(), first);
            change(world, number, ids, |_, animation, _| {
                animation.list = list.clone();
                animation.start_at(0);
                Ok(())
            })
        });
    copies(registry);
}

fn copies(registry: &mut Registry) {
    registry
        .form("generate interaction meta(ids) image(first,step=1)")
        .summary(
            "Gives the later volumes the textures and texture animations of the first; one that \
             does not exist becomes a copy of it. The first layer of the k-th volume, from 0, \
             starts from image `first+k*step`.",
        )
        .example(
            "grid(1); generate interaction meta(1,2,3)image(10,5); $texture vol(1,2,3);",
            "10 15 20",
        )
        .run(|world, [ids, images]| {
            let (all, [first, step]) = (ids.integers()?, images.numbers()?);
            let model = world
                .scene
                .volume(*all.first().ok_or_else(|| ids.expected("the ids of volumes"))?)?
                .clone();
            for (index, &id) in all.iter().enumerate() {
                if !world.scene.volumes.contains_key(&id) {
                    world.scene.insert(id, model.clone())?;
                }
                let number = images.whole(first + step * index as f64)?;
                with_skin(world, id, |world, skin| {
                    *skin = model.attached::<Skin>().cloned().unwrap_or_default();
                    skin.crossfade.iter_mut().for_each(|fade| fade.start_from(world, number));
                    let layer = skin.layer(0)?;
                    (layer.number, layer.picture) = (number, None);
                    match &mut layer.animation {
                        Some(animation) if animation.output.is_some() => {
                            animation.output = Some(number)
                        }
                        Some(animation) => animation.start_from(world, number),
                        None => {}
                    }
                    refresh(world, layer)
                })?;
            }
            Ok(())
        });
}

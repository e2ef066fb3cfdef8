//! The forms of `texture interpol`.

use pappus_picture::Image;
use pappus_scene::Volume;
use pappus_world::images::Images;
use pappus_world::prelude::*;

use super::crossfade::{Crossfade, OnImages, Order};
use super::library::{FILES, Library};
use super::{Law, MAX_IN_BETWEENS, with_skin};
use crate::texture::{Skin, grid_volumes};

const TARGET: &str = "vol(id?)|image(id?)";

fn is_on_volumes(target: Arg) -> bool {
    target.choice() == Some(0)
}

/// Joins what `get` says of the chain of each selected volume or image that has one.
fn read(
    world: &mut World,
    target: Arg,
    get: impl Fn(&mut World, &Crossfade) -> Result<Value>,
) -> Result<Value> {
    let chains: Vec<Crossfade> =
        if is_on_volumes(target) {
            let skins =
                world.scene.volumes.selected(target)?.into_iter().filter_map(|id| {
                    world.scene.volumes.get(&id).and_then(Volume::attached::<Skin>)
                });
            skins.filter_map(|skin| skin.crossfade.clone()).collect()
        } else {
            let (images, chains) = (&mut world.images, world.parts.get::<OnImages>());
            images.selected(target)?.iter().filter_map(|id| chains.0.get(id).cloned()).collect()
        };
    chains.iter().map(|chain| get(world, chain)).collect()
}

/// Changes the chain of each selected volume or image, which gets one if it has none.
fn change(
    world: &mut World,
    target: Arg,
    edit: impl Fn(&mut World, &mut Crossfade) -> Result<()>,
) -> Result<()> {
    if is_on_volumes(target) {
        return grid_volumes(world, target)?.into_iter().try_for_each(|id| {
            with_skin(world, id, |world, skin| {
                let own: Vec<_> = skin.layers.iter().map(|layer| layer.number).collect();
                let chain = skin.crossfade.get_or_insert_with(|| Crossfade::new(world, &own));
                edit(world, chain)?;
                if let (number, picture @ Some(_)) = chain.picture(&world.images)? {
                    skin.show(number, picture);
                }
                Ok(())
            })
        });
    }
    for id in world.images.selected(target)? {
        let is_stack = world.images.bitmaps(id).is_ok_and(|bitmaps| bitmaps.len() > 1);
        let own = if is_stack { &[id][..] } else { &[] };
        let mut chain = world
            .part::<OnImages>()
            .0
            .get(&id)
            .cloned()
            .unwrap_or_else(|| Crossfade::new(world, own));
        edit(world, &mut chain)?;
        let images = &mut world.images;
        show_in_image(images, id, chain.picture(images)?.1)?;
        world.part::<OnImages>().0.insert(id, chain);
    }
    Ok(())
}

/// The image's own bitmaps stay, since the chain may be playing them.
fn show_in_image(images: &mut Images, id: Id, picture: Option<Image>) -> Result<()> {
    if !images.contains(id) {
        images.set_picture(id, picture.clone().unwrap_or(Image::new(1, 1)?))?;
    }
    images.object_mut(id)?.animated = picture;
    Ok(())
}

fn step_images(world: &mut World) -> Result<()> {
    let mut chains = world.parts.existing::<OnImages>().map(std::mem::take).unwrap_or_default();
    if chains.0.is_empty() {
        return Ok(());
    }
    chains.0.retain(|&id, _| world.images.contains(id));
    let result = chains.0.iter_mut().try_for_each(|(&id, chain)| {
        let (_, picture) = chain.step(world, &[])?;
        show_in_image(&mut world.images, id, picture)
    });
    *world.part() = chains;
    result
}

/// A folder's index, from its number.
fn folder(world: &mut World, argument: Arg, number: i64) -> Result<usize> {
    let count = world.part::<Library>().folders.len();
    let index = usize::try_from(number - 1).ok().filter(|&index| index < count);
    index.ok_or_else(|| {
        argument
            .error(format!("there is no folder {number}: `texture directory` has found {count}"))
    })
}

/// Each is read by `texture interpol word obj`, and set by `=` or by an argument of the word.
struct Setting {
    word: &'static str,
    summary: &'static str,
    /// A value to set, and how it then prints.
    example: (&'static str, &'static str),
    get: fn(&Crossfade) -> Value,
    set: fn(&mut World, &mut Crossfade, Arg) -> Result<()>,
}

const SETTINGS: [Setting; 8] = [
    Setting {
        word: "type",
        summary: "What follows a fade: -1 the folder's next image, 0 any of its images, 1 the next \
             image and then any folder, -2 the same two images in turn.",
        example: ("0", "0"),
        get: |chain| chain.order().code().into(),
        set: |_, chain, code| Order::read(code).map(|order| chain.order = Some(order)),
    },
    Setting {
        word: "var",
        summary: "1 keeps to the current folder, and 0 goes on to the next when its images are \
                  used up.",
        example: ("1", "1"),
        get: |chain| chain.keeps_folder.into(),
        set: |_, chain, flag| flag.number().map(|flag| chain.keeps_folder = flag != 0.0),
    },
    Setting {
        word: "limit",
        summary: "The only folders to use, from 1; `NIL` for all.",
        example: ("1", "1"),
        get: |chain| chain.allowed.iter().map(|folder| folder + 1).collect(),
        set: |world, chain, numbers| {
            chain.allowed = numbers
                .integers()?
                .into_iter()
                .map(|n| folder(world, numbers, n))
                .collect::<Result<_>>()?;
            if let Some(&first) =
                chain.allowed.first().filter(|_| !chain.allowed.contains(&chain.folder))
            {
                chain.enter_folder(world, first);
            }
            Ok(())
        },
    },
    Setting {
        word: "directory",
        summary: "The current folder, from 1. Setting it starts from that folder's first image, \
                  and keeps to it.",
        example: ("1", "1"),
        get: |chain| (chain.folder + 1).into(),
        set: |world, chain, number| {
            let folder = folder(world, number, number.integer()?)?;
            (chain.keeps_folder, chain.is_paired) = (true, false);
            chain.enter_folder(world, folder);
            Ok(())
        },
    },
    Setting {
        word: "number",
        summary: "The image being left and the one being approached. Setting them starts a fade, \
                  and the two then alternate unless `type` was set. One number changes only the \
                  second.",
        example: ("103,101", "103 101"),
        get: |chain| chain.numbers.into_iter().flatten().collect(),
        set: |_, chain, numbers| {
            let pair = match *numbers.integers()? {
                [to] => [chain.numbers.map_or(to, |pair| pair[0]), to],
                [from, to] => [from, to],
                _ => return Err(numbers.expected("one or two images")),
            };
            (chain.is_paired, chain.travels[1]) = (true, 0.0);
            chain.restart(pair);
            Ok(())
        },
    },
    Setting {
        word: "law",
        summary: "The share of the second image along a fade, as points x,y,0 from 0 to 1; a \
                  straight line by default.",
        example: ("0,0,0, 1,.5,0", "0 0 0 1 0.5 0"),
        get: |chain| chain.law.0.as_flattened().into(),
        set: |_, chain, points| Law::read(points).map(|law| chain.law = law),
    },
    Setting {
        word: "speed",
        summary: "How many bitmaps of a 3D image are played each frame.",
        example: (".5", "0.5"),
        get: |chain| chain.speed.into(),
        set: |_, chain, speed| super::speed(speed).map(|speed| chain.speed = speed),
    },
    Setting {
        word: "debug",
        summary: "1 prints the state of the fade each frame.",
        example: ("1", "1"),
        get: |chain| chain.reports.into(),
        set: |_, chain, flag| flag.number().map(|flag| chain.reports = flag != 0.0),
    },
];

fn example(code: &str) -> String {
    format!("{FILES}texture directory(\".\")read(101); grid(1); texture interpol vol(1)=1;\n{code}")
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form(format!("texture interpol {TARGET}"))
        .summary(
            "Setting a number `n` starts a chain of cross-fades, with `n` in-betweens each, as a \
             volume's texture or in an image. It starts from the volume's own layers, or from the \
             images of `texture directory`; 3D images play their bitmaps meanwhile. Reading gives \
             the step, `n`, the debug flag, and for each of the two images its bitmap, id and \
             number of bitmaps.",
        )
        .example(
            example("f(){$texture interpol number vol(1);} interaction func(5,\"f\")time(5);"),
            "101 102 101 102 102 103 102 103 103 101",
        )
        .run(|world, [target]| {
            read(world, target, |world, chain| {
                let sides = chain
                    .bitmaps(&world.images)?
                    .into_iter()
                    .zip(chain.numbers.unwrap_or_default());
                let sides = sides.flat_map(|((bitmap, count), id)| [bitmap as Id, id, count as Id]);
                Ok([chain.count, chain.in_betweens, chain.reports.into()]
                    .map(|n| n as Id)
                    .into_iter()
                    .chain(sides)
                    .collect())
            })
        })
        .set(|world, [target], count| {
            let count = count.count("interpolated images", MAX_IN_BETWEENS)?;
            change(world, target, |_, chain| {
                (chain.in_betweens, chain.count) = (count, chain.count.min(count));
                Ok(())
            })
        });
    for Setting { word, summary, example: (value, printed), get, set } in SETTINGS {
        registry
            .form(format!("texture interpol {word} {TARGET}"))
            .also(format!("interpol texture {word} {TARGET}"))
            .summary(summary)
            .example(
                example(&format!(
                    "texture interpol {word} vol(1)={value}; $texture interpol {word} vol(1);"
                )),
                printed,
            )
            .run(move |world, [target]| read(world, target, |_, chain| Ok(get(chain))))
            .set(move |world, [target], value| {
                change(world, target, |world, chain| set(world, chain, value))
            });
    }
    let options = SETTINGS.map(|setting| format!("[{}(value)]", setting.word)).join(" ");
    registry
        .form(format!("texture interpol {TARGET} {options}"))
        .summary(
            "Sets any of those at once. With `type`, `directory` names the one folder that the \
             type is for.",
        )
        .example(
            example("texture interpol number(103)vol(1)speed(2); $texture interpol number vol(1);"),
            "101 103",
        )
        .run_list(|world, arguments| {
            let (order, directory) = (arguments[1], arguments[4]);
            let is_for_one_folder = order.is_present() && directory.is_present();
            change(world, arguments[0], |world, chain| {
                if is_for_one_folder {
                    chain.folder_orders.insert(
                        folder(world, directory, directory.integer()?)?,
                        Order::read(order)?,
                    );
                }
                let given =
                    SETTINGS.iter().zip(&arguments[1..]).filter(|(_, value)| value.is_present());
                given
                    .filter(|(setting, _)| {
                        !(is_for_one_folder && matches!(setting.word, "type" | "directory"))
                    })
                    .try_for_each(|(setting, &value)| (setting.set)(world, chain, value))
            })
        });
    readers(registry);
    registry.hook(Phase::Images, step_images);
}

fn readers(registry: &mut Registry) {
    registry
        .form(format!("texture interpol bitmap|secz {TARGET}"))
        .summary("The bitmap that each of the two images is at, from 0, or how many each has.")
        .example(
            example("$texture interpol bitmap vol(1),texture interpol secz vol(1);"),
            "0 0 1 1",
        )
        .run(|world, [what, target]| {
            read(world, target, |world, chain| {
                Ok(chain
                    .bitmaps(&world.images)?
                    .into_iter()
                    .map(|(bitmap, count)| what.pick(&[bitmap, count]))
                    .collect())
            })
        });
    registry
        .form(format!("texture interpol name {TARGET} [image(n)]"))
        .summary("The name of the current folder, or of its `n`-th file, from 1.")
        .example(example("$texture interpol name vol(1)image(2);"), "n2.ima")
        .run(|world, [target, number]| {
            let number = number.optional(Arg::integer)?;
            read(world, target, |world, chain| {
                let name =
                    world.part::<Library>().folders.get(chain.folder).and_then(
                        |folder| match number {
                            Some(number) => {
                                let file = folder.files.get(usize::try_from(number - 1).ok()?)?;
                                Some(file.path.file_name()?.to_string_lossy().into_owned())
                            }
                            None => Some(folder.name.clone()),
                        },
                    );
                Ok(name.into())
            })
        });
    registry
        .form(format!("edit texture interpol {TARGET}"))
        .summary("Prints the state of a chain of cross-fades.")
        .example(
            example("edit texture interpol vol(1);"),
            "images 101 to 102, step 0 of 1, speed 1, type -1, directory 1",
        )
        .run(|world, [target]| {
            read(world, target, |world, chain| world.say_line(chain.description()).map(Value::from))
        });
}

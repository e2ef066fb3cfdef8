//! The forms of `interaction image`.

use pappus_world::images::MAX_IMAGES;
use pappus_world::prelude::*;

use super::{Choice, Row, Sequences};
use crate::animation::library::{FILES, Folder, number_files};
use crate::animation::with_skin;
use crate::arguments;
use crate::texture::{Skin, grid_volumes};

const USUAL_IN_BETWEENS: usize = 25;

fn in_betweens(animate: Arg) -> Result<Option<usize>> {
    animate.optional(|count| count.count("interpolated images", MAX_IMAGES))
}

/// Starts the table from runs of key images.
fn begin(
    world: &mut World,
    sizes: impl Iterator<Item = usize>,
    numbers: Arg,
    animate: Arg,
) -> Result<()> {
    let [mut next, first_generated] = two_ids(numbers)?;
    let row = |size: usize| {
        next += size as Id;
        Row { count: size as Id, images: [0, 0], keys: [next - size as Id, next - 1] }
    };
    let rows: Vec<_> = sizes.map(row).collect();
    let in_betweens = in_betweens(animate)?.unwrap_or(USUAL_IN_BETWEENS);
    *world.part() = Sequences { folders: rows.len(), rows, first_generated, in_betweens };
    Ok(())
}

fn two_ids(numbers: Arg) -> Result<[Id; 2]> {
    numbers.integers()?.try_into().map_err(|_| numbers.expected("two ids"))
}

fn example(code: &str) -> String {
    format!("{FILES}interaction image read directory(\".\")number(1,100)animate(1);\n{code}")
}

pub(in crate::animation) fn install(registry: &mut Registry) {
    registry
        .form(
            "interaction image read directory(folders) number(first,generated) [animate(n)] \
             [dim(w,h)]",
        )
        .summary(
            "Makes the files of some folders key images from `first` on, as one sequence for each \
             folder. In-betweens, `n` or 25 to a gap, will be numbered from `generated`.",
        )
        .example(example("$interaction image var;"), "3 0 0 1 3")
        .run(|world, [names, numbers, animate, dim]| {
            let folders = Folder::find_all(world, names, dim.optional(arguments::size)?)?;
            number_files(
                &mut world.images,
                folders.iter().flat_map(|folder| &folder.files),
                two_ids(numbers)?[0],
            )?;
            begin(world, folders.iter().map(|folder| folder.files.len()), numbers, animate)
        });
    registry
        .form("interaction image(from,to) read number(first,generated) [animate(n)]")
        .summary("Does the same with copies of the images `from` to `to`, as a single sequence.")
        .example(
            "image(1)dim(1); image(2)dim(1); interaction image(1,2)read number(10,100); \
             $interaction image var;",
            "2 0 0 10 11",
        )
        .run(|world, [range, numbers, animate]| {
            let ([from, to], images) = (two_ids(range)?, &mut world.images);
            let keys = (from..=to)
                .map(|id| Ok(images.object(id)?.content.clone()))
                .collect::<Result<Vec<_>>>()?;
            if keys.is_empty() {
                return Err(range.expected("a first and a last image"));
            }
            (two_ids(numbers)?[0]..)
                .zip(&keys)
                .try_for_each(|(id, key)| images.set_content(id, key.clone()))?;
            begin(world, [keys.len()].into_iter(), numbers, animate)
        });
    registry
        .form("interaction image generate [animate(n)]")
        .summary(
            "Makes the in-betweens along each sequence, and then from the end of each to the \
             start of each.",
        )
        .example(
            example("interaction image generate; $interaction image var;"),
            "5 100 104 1 3 1 105 105 3 1",
        )
        .run(|world, [animate]| {
            let (images, sequences) = (&mut world.images, world.parts.get::<Sequences>());
            sequences.in_betweens = in_betweens(animate)?.unwrap_or(sequences.in_betweens);
            sequences.generate(images, sequences.in_betweens)
        });
    table(registry);
    players(registry);
}

fn table(registry: &mut Registry) {
    registry
        .form("interaction image var")
        .summary(
            "The table of sequences. Each row is a number of images, the first and last of them, \
             and two key images.",
        )
        .example("interaction image var=25,100,124,1,2; $interaction image var;", "25 100 124 1 2")
        .run(|world, []| {
            let rows = world.part::<Sequences>().rows.iter();
            Ok(rows
                .flat_map(|row| [row.count, row.images[0], row.images[1], row.keys[0], row.keys[1]])
                .collect::<Value>())
        })
        .set(|world, [], value| {
            let cells = value.integers()?;
            let (rows, []) = cells.as_chunks::<5>() else {
                return Err(value.expected("rows of five numbers"));
            };
            let sequences = world.part::<Sequences>();
            sequences.rows = rows
                .iter()
                .map(|&[count, a, b, c, d]| Row { count, images: [a, b], keys: [c, d] })
                .collect();
            if sequences.folders == 0 || sequences.folders > rows.len() {
                sequences.folders = rows.len();
            }
            Ok(())
        });
    registry
        .form("interaction image directory|NP")
        .summary("The number of folders, or of rows in the table.")
        .example(
            example(
                "interaction image generate; $interaction image directory,interaction image NP;",
            ),
            "1 2",
        )
        .run(|world, [what]| {
            let sequences = world.part::<Sequences>();
            Ok(what.pick(&[sequences.folders, sequences.rows.len()]))
        });
}

fn players(registry: &mut Registry) {
    const WATCH: &str = "f(){$texture vol(1);} interaction func(5,\"f\")time(7);";
    registry
        .form("interaction image(first,last?) vol(id?) [image(first,last)] [alea|law(sequence)]")
        .summary(
            "Makes volumes play the sequences as their texture, one image a frame. After each \
             comes the next among `first` to `last`, counted from 1; with `alea` any of them; \
             with `law` that one. Said again, it changes only that choice.",
        )
        .example(
            example(&format!(
                "interaction image generate; grid(1); interaction image vol;\n{WATCH}"
            )),
            "100 101 102 103 104 105 100",
        )
        .run(|world, [leading, ids, trailing, choice]| {
            if leading.given().is_some() && trailing.is_present() {
                return Err(
                    trailing.error("the sequences are already named after the first `image`")
                );
            }
            let range = if trailing.is_present() { trailing } else { leading };
            let sequences = world.part::<Sequences>();
            sequences.index(ids, 1)?;
            let range = match range.optional(two_ids)? {
                Some([a, b]) => {
                    sequences.index(range, a.min(b))?..=sequences.index(range, a.max(b))?
                }
                None => sequences.every(),
            };
            let choice = match choice.choice() {
                None => Choice::Next,
                Some(0) => Choice::Random,
                Some(_) => Choice::Always(sequences.index(choice, choice.integer()?)?),
            };
            let fresh = sequences.player(range.clone(), choice, *range.start());
            for id in grid_volumes(world, ids)? {
                let player = Skin::for_layers(world.scene.volume_mut(id)?, id)?
                    .player
                    .get_or_insert_with(|| fresh.clone());
                (player.range, player.choice) = (range.clone(), choice);
            }
            Ok(())
        });
    registry
        .form("interaction image vol(id?) number(sequence) [animate(frames=25)]")
        .summary(
            "Fades volumes from the texture that they show into the start of a sequence, and \
             plays on from there.",
        )
        .example(
            example(&format!(
                "grid(1); texture vol(1)=3; interaction image vol number(1)animate(2);\n{WATCH}"
            )),
            "1 1 1 2 3 1 2",
        )
        .run(|world, [ids, number, animate]| {
            let (sequences, frames) =
                (world.part::<Sequences>(), animate.count("frames", MAX_IMAGES)?);
            let fresh = sequences.player(
                sequences.every(),
                Choice::Next,
                sequences.index(number, number.integer()?)?,
            );
            grid_volumes(world, ids)?.into_iter().try_for_each(|id| {
                with_skin(world, id, |world, skin| {
                    let shown = skin
                        .layers
                        .last()
                        .map(|layer| layer.shown(&world.images))
                        .transpose()?
                        .flatten();
                    let player = skin.player.get_or_insert_with(|| fresh.clone());
                    (player.sequence, player.runs) = (fresh.sequence, fresh.runs.clone());
                    player.lead_in = shown.map(|picture| (picture, 0, frames));
                    Ok(())
                })
            })
        });
}

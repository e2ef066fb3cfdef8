//! Reading and writing image files.

use std::path::{Path, PathBuf};

use pappus_picture::{Format, Source, save_bitmaps};
use pappus_world::prelude::*;

use crate::arguments;
use crate::objects::{bitmap_index, chosen_bitmap};

const EXTENSIONS: [&str; 9] = ["ima", "png", "jpg", "jpeg", "bmp", "tga", "gif", "raw", "rgb"];

/// The image file that a name means. Its extension may be left out.
pub(crate) fn find(world: &World, name: &str) -> Result<PathBuf> {
    let gate = &world.settings.gate;
    let path =
        gate.locate(name, &[]).or_else(|error| gate.locate(name, &EXTENSIONS).or(Err(error)));
    Ok(gate.input(path?)?)
}

/// Where to write an image: a name with no extension gets `.ima`.
pub(crate) fn writable(world: &World, name: &str) -> Result<PathBuf> {
    let path = match Path::new(name).extension() {
        Some(_) => world.settings.gate.writable(name)?,
        None => world.settings.gate.writable(&format!("{name}.ima"))?,
    };
    Format::of_path(&path)?;
    Ok(path)
}

/// A name split before its extension's dot.
pub(crate) fn stem_and_extension(name: &str) -> (&str, &str) {
    let length = Path::new(name).extension().map_or(0, |extension| extension.len() + 1);
    name.split_at_checked(name.len() - length).unwrap_or((name, ""))
}

/// `A.png` and 7 give `A7.png`, or `A0007.png` with four digits.
pub(crate) fn numbered(name: &str, number: i64, digits: usize) -> String {
    let (stem, extension) = stem_and_extension(name);
    format!("{stem}{number:0digits$}{extension}")
}

/// The file of a numbered sequence, however its number is padded with zeros.
pub(crate) fn find_numbered(world: &World, name: &str, number: i64) -> Result<PathBuf> {
    find(world, &numbered(name, number, 0)).or_else(|error| {
        (2..=6).find_map(|digits| find(world, &numbered(name, number, digits)).ok()).ok_or(error)
    })
}

pub(crate) fn install(registry: &mut Registry) {
    registry
        .form("read image(id?) name(file) [dim(w,h)] [bitmap(n)]")
        .summary(
            "Reads a PNG, JPEG, BMP, TGA, GIF, PPM, SGI or `.ima` file, recognised by its \
             content, into an image (0 by default). `dim` resizes it. An animated GIF or a \
             stacked `.ima` gives a 3D image, of which `bitmap` keeps one, from 0.",
        )
        .example(
            "image(1)dim(6,4); write image(1)name(\"a.png\"); read \
             image(2)name(\"a.png\")dim(3,2);\n$dim image(2);",
            "3 2",
        )
        .run(|world, [id, name, dim, bitmap]| {
            let id = id.optional(Arg::integer)?.unwrap_or(0);
            let path = find(world, &name.text()?).map_err(|error| name.error(error.message()))?;
            let source = Source { path, size: dim.optional(arguments::size)? };
            let mut bitmaps = source.load().map_err(|error| name.error(error))?;
            if bitmap.is_present() {
                bitmaps = vec![bitmaps.swap_remove(bitmap_index(bitmap, bitmaps.len())?)];
            }
            let images = &mut world.images;
            images.set_bitmaps(id, &bitmaps)?;
            let object = images.object_mut(id)?;
            (object.name, object.original) = (name.text()?, Some(object.content.clone()));
            Ok(())
        });
    registry
        .form("write image(id?) name(file) [dim(w,h)] [bitmap(n)]")
        .summary(
            "Writes an image, or with no id the screen, in the format of the name's extension: \
             `png`, `jpg`, `bmp`, `tga`, `raw`, `rgb`, or `ima` (the default), which alone keeps \
             every bitmap of a 3D image. `dim` resizes what is written.",
        )
        .example(
            "image(1)dim(2,2,5); write image(1)name(\"stack\"); read image(2)name(\"stack.ima\");\n\
             $secz image(2);",
            "5",
        )
        .run(|world, [id, name, dim, bitmap]| {
            let path = writable(world, &name.text()?)?;
            let keeps_stack = Format::of_path(&path)? == Format::Ima && !bitmap.is_present();
            let mut bitmaps = match id.optional(Arg::integer)? {
                Some(id) if keeps_stack => world.images.bitmaps(id)?.to_vec(),
                Some(id) => vec![chosen_bitmap(&world.images, id, bitmap)?],
                None if bitmap.is_present() => {
                    return Err(id.expected("an id when `bitmap` is given"));
                }
                None => vec![world.screen_picture()?],
            };
            if let Some((width, height)) = dim.optional(arguments::size)? {
                world.images.check_room(bitmaps.len(), (width, height))?;
                for bitmap in &mut bitmaps {
                    *bitmap = bitmap.resized(width, height)?;
                }
            }
            Ok(save_bitmaps(&path, &bitmaps)?)
        });
}

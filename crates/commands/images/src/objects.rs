//! Making, sizing, keeping and removing images.

use pappus_picture::{Image, MAX_BITMAPS, to_pixel};
use pappus_world::images::{Content, Images, Validation};
use pappus_world::prelude::*;

use crate::arguments::{self, Coordinates, Size, checked_size, from_and_to};
use crate::pixels::Paint;
use crate::store::{change_each, read_each};

pub(crate) fn install(registry: &mut Registry) {
    constructors(registry);
    sizes(registry);
    bitmaps(registry);
    validation(registry);
    registry
        .form("rem image(id?)")
        .also("ini image(id?)")
        .summary("Removes images; all of them when no id is given.")
        .example("image(1)dim(2); image(2)dim(2); rem image(1); $number image;", "2")
        .run(|world, [ids]| {
            change_each(world, ids, |images, id| {
                images.remove(id);
                Ok(())
            })
        });
    registry
        .form("number image")
        .summary("The ids of all images.")
        .example("image(7)dim(2); image(3)dim(2); $number image;", "3 7")
        .run(|world, []| Ok(world.images.ids().collect::<Value>()));
    registry
        .form("name image(id?)")
        .summary("The name of an image: at first, that of the file it was read from.")
        .example("image(1)dim(2); name image(1)=\"sky\"; $name image(1);", "sky")
        .run(|world, [ids]| read_each(world, ids, |images, id| Ok(images.object(id)?.name.clone())))
        .set(|world, [ids], name| {
            change_each(world, ids, |images, id| {
                images.object_mut(id)?.name = name.text()?;
                Ok(())
            })
        });
    registry
        .form("edit image(id?)")
        .summary("Prints the size and name of images.")
        .example("image(1)dim(4,2); edit image;", "image 1: 4x2, 1 bitmap")
        .run(|world, [ids]| {
            for id in world.images.selected(ids)? {
                let images = &mut world.images;
                let bitmaps = images.bitmaps(id)?;
                let ((width, height), count) = (bitmaps[0].size(), bitmaps.len());
                let (plural, name) = (if count == 1 { "" } else { "s" }, &images.object(id)?.name);
                let line = format!("image {id}: {width}x{height}, {count} bitmap{plural} {name}");
                world.say_line(line.trim_end())?;
            }
            Ok(())
        });
}

/// `width`, `width,height` or `width,height,bitmaps`.
fn size_and_depth(dim: Arg) -> Result<(Size, usize)> {
    match *dim.list()? {
        [width, height, depth] => Ok((
            checked_size(dim, width, height)?,
            dim.bounded(depth, "bitmaps", MAX_BITMAPS)?.max(1),
        )),
        _ => Ok((arguments::size(dim)?, 1)),
    }
}

fn constructors(registry: &mut Registry) {
    registry
        .form("image(id) dim(w,h,bitmaps) [col(r,g,b,a)] [alea|rand]")
        .summary(
            "Makes an image of `w` by `h` pixels, opaque black unless `col` says otherwise. A \
             third number makes a 3D image. With `alea` or `rand`, each pixel is drawn between \
             two colours. With two ids, the second image becomes a copy of the first at this size.",
        )
        .example("image(1)dim(2,1)col(1,0,.2); $pixel image(1);", "1 0 0.200000 1 1 0 0.200000 1")
        .example("image(1)dim(8,8); image(1,2)dim(4,2); $dim image(2);", "4 2")
        .run(|world, [ids, dim, col, random]| {
            let ((from, to), (size, depth)) = (from_and_to(ids)?, size_and_depth(dim)?);
            if from == to {
                return fill(world, to, size, depth, col, random);
            }
            if col.is_present() || random.is_present() {
                return Err(ids.expected("one id when a colour is given"));
            }
            let images = &mut world.images;
            resize(images, from, to, size)
        });
    registry
        .form("image(id) col(r,g,b,a) [alea|rand]")
        .summary(
            "Fills every bitmap of an image with a colour. A new image takes the size of the \
             screen.",
        )
        .example("image(1)dim(1); image(1)col(0,1,0); $pixel image(1);", "0 1 0 1")
        .run(|world, [id, col, random]| {
            let id = id.integer()?;
            let images = &mut world.images;
            let own = images.contains(id).then(|| images.bitmaps(id)).transpose()?;
            let shape = own.map(|bitmaps| (bitmaps[0].size(), bitmaps.len()));
            let (size, depth) = shape.unwrap_or((arguments::screen_size(world), 1));
            fill(world, id, size, depth, col, random)
        });
    registry
        .form("image(from,to) win(x1,y1,x2,y2) [normal]")
        .summary("Copies a window of an image, in image coordinates or from 0 to 1, into another.")
        .example("image(1)dim(8,8); image(1,2)win(0,0,3,1); $dim image(2);", "4 2")
        .run(|world, [ids, window, normal]| {
            let ((from, to), images) = (from_and_to(ids)?, &mut world.images);
            let source = images.picture(from)?;
            let units = if normal.is_present() { Coordinates::Normal } else { Coordinates::Image };
            images.set_picture(to, source.cropped(units.window(window, source.size())?)?)
        });
    registry
        .form("screen image(id?)")
        .summary("Clears images to the background colour.")
        .example("image(1)dim(1)col(1,1,1); screen image(1); $pixel image(1);", "0 0 0 1")
        .run(|world, [ids]| {
            let pixel = to_pixel(world.screen.background.extend(1.0));
            let clear = |image: Image| Ok(Image::filled(image.width(), image.height(), pixel)?);
            world.images.transform(ids, clear)
        });
}

fn fill(world: &mut World, id: Id, size: Size, depth: usize, col: Arg, random: Arg) -> Result<()> {
    let mut paint = Paint::new(world, col, random)?;
    let images = &mut world.images;
    images.check_room(depth - 1, size)?;
    let mut bitmaps = vec![Image::new(size.0, size.1)?; depth];
    if col.is_present() || random.is_present() {
        bitmaps.iter_mut().for_each(|bitmap| paint.apply(bitmap, bitmap.bounds()));
    }
    images.set_bitmaps(id, &bitmaps)
}

fn resize(images: &mut Images, from: Id, to: Id, size: Size) -> Result<()> {
    let bitmaps = images.bitmaps(from)?;
    images.check_room(bitmaps.len() - 1, size)?;
    let resized = bitmaps.iter().map(|bitmap| bitmap.resized(size.0, size.1));
    images.set_content(to, Content::Held(resized.collect::<Result<_, _>>()?))
}

fn sizes(registry: &mut Registry) {
    registry
        .form("dim image(id?)")
        .summary("The width and height of an image, in pixels. Setting them resizes the picture.")
        .example("image(1)dim(8,8); dim image(1)=3,5; $dim image(1);", "3 5")
        .run(|world, [ids]| {
            read_each(world, ids, |images, id| {
                let (width, height) = images.picture(id)?.size();
                Ok([width as f64, height as f64])
            })
        })
        .set(|world, [ids], size| {
            let size = arguments::size(size)?;
            change_each(world, ids, |images, id| resize(images, id, id, size))
        });
    registry
        .form("secx|secy|secz|NP image(id?)")
        .summary("The number of columns, rows, bitmaps or pixels of an image.")
        .example(
            "image(1)dim(4,3,2); $secx image(1),secy image(1),secz image(1),NP image(1);",
            "4 3 2 12",
        )
        .run(|world, [measure, ids]| {
            read_each(world, ids, |images, id| {
                let bitmaps = images.bitmaps(id)?;
                let (width, height) = bitmaps[0].size();
                Ok(measure.pick(&[width, height, bitmaps.len(), width * height]))
            })
        });
}

/// Bitmap `index` of an image, where -1 is the original; the current one when it is left out.
pub(crate) fn chosen_bitmap(images: &Images, id: Id, index: Arg) -> Result<Image> {
    match index.optional(Arg::integer)? {
        None => images.picture(id),
        Some(-1) => {
            let original = images.object(id)?.original.as_ref().ok_or_else(|| {
                index
                    .error(format!("image {id} has no original"))
                    .hint(format!("`generate bitmap image({id})` keeps one"))
            })?;
            Ok(original.bitmaps(&images.streamer)?[0].clone())
        }
        Some(_) => {
            let bitmaps = images.bitmaps(id)?;
            Ok(bitmaps[bitmap_index(index, bitmaps.len())?].clone())
        }
    }
}

pub(crate) fn bitmap_index(index: Arg, count: usize) -> Result<usize> {
    checked_bitmap(index, index.integer()?, count)
}

pub(crate) fn checked_bitmap(argument: Arg, index: i64, count: usize) -> Result<usize> {
    let valid = usize::try_from(index).ok().filter(|&index| index < count);
    valid.ok_or_else(|| argument.expected(format!("a bitmap from 0 to {}", count - 1)))
}

fn bitmaps(registry: &mut Registry) {
    registry
        .form("image(ids) image(id) bitmap")
        .summary("Stacks the bitmaps of several images into a 3D image, at the size of the first.")
        .example("image(1)dim(2); image(2)dim(4); image(1,2,1)image(9)bitmap; $secz image(9);", "3")
        .run(|world, [sources, id]| {
            let images = &mut world.images;
            let mut stack = Vec::new();
            for source in sources.integers()? {
                stack.extend_from_slice(&images.bitmaps(source)?);
                if stack.len() > MAX_BITMAPS {
                    break;
                }
            }
            images.set_bitmaps(id.integer()?, &stack)
        });
    registry
        .form("bitmap image(id?)")
        .summary(
            "The bitmap, from 0, that a 3D image shows and that other commands read and paint.",
        )
        .example("image(1)dim(2,2,3); bitmap image(1)=2; $bitmap image(1);", "2")
        .run(|world, [ids]| read_each(world, ids, |images, id| Ok(images.object(id)?.current)))
        .set(|world, [ids], index| {
            change_each(world, ids, |images, id| {
                images.object_mut(id)?.current = bitmap_index(index, images.bitmaps(id)?.len())?;
                Ok(())
            })
        });
    registry
        .form("generate bitmap image(id?)")
        .summary(
            "Keeps a copy of the picture as bitmap -1, the original. `read image` does so too.",
        )
        .example(
            "image(1)dim(1)col(1,0,0); generate bitmap image(1); screen image(1);\n\
             $pixel image(1)bitmap(-1);",
            "1 0 0 1",
        )
        .run(|world, [ids]| {
            change_each(world, ids, |images, id| {
                images.object_mut(id)?.original = Some(images.picture(id)?.into());
                Ok(())
            })
        });
}

fn validation(registry: &mut Registry) {
    registry
        .form("validate image(id?)")
        .summary(
            "What the frame loop does with an image: 0 nothing (the default), 1 shows it behind \
             the volumes, -1 animates it unseen.",
        )
        .example(
            "image(1)dim(2); $validate image(1); validate image(1)=-1; $validate image(1);",
            "0 -1",
        )
        .run(|world, [ids]| {
            read_each(world, ids, |images, id| {
                Ok(match images.object(id)?.validation {
                    Validation::Unset | Validation::Off => 0,
                    Validation::Shown => 1,
                    Validation::Hidden => -1,
                })
            })
        })
        .set(|world, [ids], flag| {
            let validation = Validation::from_code(flag.integer()?);
            change_each(world, ids, |images, id| {
                images.object_mut(id)?.validation = validation;
                Ok(())
            })
        });
    for (place, word) in ["", "image ", "pixel "].into_iter().enumerate() {
        registry
            .form(format!("validate(v) {word}image(id?)"))
            .summary(
                "Saves the picture when `v` is positive, and restores it when `v` is negative. \
                 Each of the three forms has a copy of its own.",
            )
            .example(
                format!(
                    "image(1)dim(1)col(1,0,0); validate(1){word}image(1); screen image(1);\n\
                     validate(-1){word}image(1); $pixel image(1);"
                ),
                "1 0 0 1",
            )
            .run(move |world, [direction, ids]| {
                let saves = match direction.number()? {
                    0.0 => return Err(direction.expected("1 to save or -1 to restore")),
                    direction => direction > 0.0,
                };
                change_each(world, ids, |images, id| {
                    let object = images.object_mut(id)?;
                    if saves {
                        object.saved[place] = Some(object.content.clone());
                    } else if let Some(saved) = object.saved[place].clone() {
                        // Moved pixels would paint over the restored picture at the next step.
                        object.dynamics.iter_mut().for_each(|dynamics| dynamics.return_pixels());
                        images.set_content(id, saved)?;
                    }
                    Ok(())
                })
            });
    }
}

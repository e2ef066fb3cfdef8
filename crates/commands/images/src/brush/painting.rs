//! When and where brushes paint.

use glam::Vec2;
use pappus_picture::{Brush, Image, Kernel, Rect, Tip};
use pappus_render::Blend;
use pappus_world::images::{Validation, to_pixmap};
use pappus_world::prelude::*;
use pappus_world::{Button, Generator};

use crate::arguments::{self, Size, screen_size};
use crate::pixels::on_screen_part;

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("displ brush(id?) [poi(x,y)]")
        .summary("Paints with brushes now, at `poi` or else at their own positions.")
        .example(
            "image(1)dim(5,1); brush(1)radius(1)image(1); displ brush(1)poi(1,0);\n\
             $pixel image(1)format(\"L\");",
            "0 0 1 1 1",
        )
        .run(|world, [ids, place]| {
            let place = place.optional(arguments::position)?;
            for id in world.brushes.selected(ids)? {
                let own = &world.brushes.get_mut(id)?.positions;
                let places = place.map_or_else(|| or_centre(own), |place| vec![place]);
                paint(world, id, &places)?;
            }
            Ok(())
        });
    registry
        .form("validate palette")
        .summary(
            "Gets ready to paint: says `yes brush image`, and shows each image that has a brush.",
        )
        .example("image(1)dim(2); brush(1)image(1); validate palette; $validate image(1);", "1")
        .run(|world, []| {
            world.flags.set(Flag::Brush, true);
            world.flags.set(Flag::Image, true);
            let (brushes, images) = (&mut world.brushes, &mut world.images);
            for canvas in brushes.objects.values().filter_map(|object| object.canvas) {
                images.object_mut(canvas)?.validation = Validation::Shown;
            }
            Ok(())
        });
    registry.hook(Phase::Images, |world| paint_frame(world, true));
    registry.hook(Phase::AfterVolumes, |world| paint_frame(world, false));
}

fn or_centre(positions: &[Vec2]) -> Vec<Vec2> {
    if positions.is_empty() { vec![Vec2::ZERO] } else { positions.to_vec() }
}

/// Images are painted before they are shown, and the screen after the volumes.
fn paint_frame(world: &mut World, on_images: bool) -> Result<()> {
    if !world.flags.has(Flag::Brush) {
        return Ok(());
    }
    let pressed = world.input.pointer.filter(|_| world.input.buttons.contains(&Button::Left));
    let mouse = pressed.map(|(x, y)| world.screen.to_centre(x.into(), y.into()));
    let mut strokes = Vec::new();
    for (&id, object) in &mut world.brushes.objects {
        if object.is_off || object.canvas.is_some() != on_images {
            continue;
        }
        let mut places = match object.is_free {
            true => or_centre(&object.positions),
            false => Vec::from_iter(mouse.map(|(x, y)| Vec2::new(x as f32, y as f32))),
        };
        object.last_dabs.resize(places.len(), None);
        let mut last_dabs = object.last_dabs.iter_mut();
        places.retain(|&place| {
            let due = last_dabs
                .next()
                .filter(|last| last.is_none_or(|last| last.distance(place) >= object.spacing));
            due.map(|last| *last = Some(place)).is_some()
        });
        strokes.extend((!places.is_empty()).then_some((id, places)));
    }
    strokes.into_iter().try_for_each(|(id, places)| paint(world, id, &places))
}

/// What a brush paints on. An image is painted in place, and only the part of the screen that is
/// reached is copied, so that a dab costs its own area.
enum Surface {
    Image(Id),
    /// Pixels of the screen, and the column and row of their top left corner.
    Patch(Image, (i32, i32)),
}

impl Surface {
    /// The part of the screen that dabs at these centres read or change, if there is any.
    fn under(world: &mut World, brush: &Brush, centres: &[Vec2]) -> Result<Option<Self>> {
        let (width, height) = screen_size(world);
        let (reach, screen) = (brush.radius + Kernel::MAX_REACH as f32, extent((width, height)));
        let corner = |point: Vec2| point.max(-Vec2::ONE).min(screen).floor().as_ivec2().into();
        let least = centres.iter().fold(Vec2::MAX, |least, &centre| least.min(centre));
        let most = centres.iter().fold(Vec2::MIN, |most, &centre| most.max(centre));
        let window = Rect::spanning(corner(least - reach), corner(most + reach));
        let Some(part) = on_screen_part(world, window) else { return Ok(None) };
        let rows = world.pixels()?.pixels().chunks(width).skip(part.y as usize);
        let rows = rows
            .take(part.height as usize)
            .map(|row| &row[part.x as usize..][..part.width as usize]);
        let pixels = rows.collect::<Vec<_>>().concat();
        let patch = Image::from_pixels(part.width as usize, part.height as usize, pixels)?;
        Ok(Some(Self::Patch(patch, (part.x, part.y))))
    }

    fn picture<'a>(&'a mut self, world: &'a mut World) -> Result<&'a mut Image> {
        match self {
            Self::Image(id) => world.images.picture_mut(*id),
            Self::Patch(patch, _) => Ok(patch),
        }
    }
}

fn extent((width, height): Size) -> Vec2 {
    Vec2::new(width as f32, height as f32)
}

fn paint(world: &mut World, id: Id, places: &[Vec2]) -> Result<()> {
    let object = world.brushes.get_mut(id)?;
    let (mut brush, filter) = (object.brush.clone(), object.filter.clone());
    let (canvas, spray, texture) = (object.canvas, object.spray, object.texture);
    let texture = texture.filter(|_| brush.tip == Tip::Texture);
    let texture = texture.map(|id| world.images.picture(id)).transpose()?;
    let mut spray = spray.map(|spray| {
        let stream = if spray.is_repeatable { &mut world.alea } else { &mut world.rand };
        (spray.density, Generator::new(stream.bits()))
    });
    let ((width, height), shown_at) = match canvas {
        Some(id) => {
            let images = &mut world.images;
            (images.picture(id)?.size(), images.object(id)?.position)
        }
        None => (screen_size(world), Vec2::ZERO),
    };
    let middle = extent((width / 2, height / 2)) + 0.5;
    let centres: Vec<_> = places.iter().map(|&place| place - shown_at + middle).collect();
    let surface = match canvas {
        Some(id) => Some(Surface::Image(id)),
        None => Surface::under(world, &brush, &centres)?,
    };
    let Some(mut surface) = surface else { return Ok(()) };
    let (left, top, below) = match &surface {
        Surface::Image(_) => (0, 0, 0),
        &Surface::Patch(ref patch, (left, top)) => {
            (left as usize, top as usize, height - top as usize - patch.height())
        }
    };
    for centre in centres.into_iter().map(|centre| centre - extent((left, top))) {
        world.check_stop()?;
        let lands = || spray.as_mut().is_none_or(|(density, chance)| chance.unit() < *density);
        if let Some(filter) = &filter {
            let under = surface.picture(world)?.cropped(brush.footprint(centre))?;
            let size = extent(under.size());
            // Laid exactly on the pixels that it was made from.
            let corner = (centre - brush.radius).floor();
            let radius = std::mem::replace(&mut brush.radius, size / 2.0);
            (brush.tip, brush.picture) = (Tip::Image, Some(filter(world, &under)?));
            brush.dab(surface.picture(world)?, corner + size / 2.0, None, lands);
            brush.radius = radius;
        } else {
            let texture = texture.as_ref().map(|texture| (texture, (left, below)));
            brush.dab(surface.picture(world)?, centre, texture, lands);
        }
    }
    if let Surface::Patch(patch, (left, top)) = surface {
        world.screen.list.blit(to_pixmap(&patch), left, top, Blend::Replace);
        world.renderer()?;
    }
    Ok(())
}

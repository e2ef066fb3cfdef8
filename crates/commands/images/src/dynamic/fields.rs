//! Fields whose value is read from an image.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::{Arc, Weak};

use glam::{BVec3, DVec3, Vec2, Vec3, Vec4};
use pappus_dynamics::{Field, Source};
use pappus_picture::{Image, luminance, to_colour};
use pappus_world::Section;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::{change, read};
use crate::arguments::{id_or_none, screen_size};
use crate::saved::Checked;

/// What the value at a place does.
#[derive(Clone, Copy, Serialize, Deserialize)]
enum Effect {
    /// Red, green and blue push along x, y and z.
    Push,
    /// The luminance pushes along this vector.
    PushAlong(Vec3),
    /// The luminance sets a volume's scale on these axes.
    Scale(BVec3),
    /// The luminance sets a volume's turn about these axes.
    Turn(BVec3),
}

/// A picture stretched over a window of the xy plane.
struct Map {
    picture: Image,
    corners: [Vec2; 2],
}

impl Map {
    /// 2k-1 for each channel k of the pixel at a point, unless that is outside.
    fn at(&self, point: Vec3) -> Option<Vec4> {
        let share = (point.truncate() - self.corners[0]) / (self.corners[1] - self.corners[0]);
        let place = share * Vec2::new(self.picture.width() as f32, self.picture.height() as f32);
        let is_inside = share.cmpge(Vec2::ZERO).all() && share.cmple(Vec2::ONE).all();
        is_inside
            .then(|| to_colour(self.picture.at(place.x as isize, place.y as isize)) * 2.0 - 1.0)
    }
}

#[derive(Clone, Serialize, Deserialize)]
struct ImageField {
    image: Id,
    corners: [Vec2; 2],
    effect: Effect,
    /// The volumes that it scales or turns; all of them when absent.
    volumes: Option<Vec<Id>>,
    /// The field holds the map, so this dies when the field is removed or replaced.
    #[serde(skip)]
    map: Weak<Map>,
}

#[derive(Default)]
struct ImageFields(BTreeMap<Id, ImageField>);

/// Each image field, with its picture as it was when the field was last generated. The fields
/// themselves are restored before, with the others.
#[derive(Serialize, Deserialize)]
struct SavedFields(BTreeMap<Id, (ImageField, Image)>);

impl Section for Checked<SavedFields> {
    const NAME: &'static str = "image fields";

    fn capture(world: &mut World) -> Result<Self> {
        let fields = world.part::<ImageFields>().0.iter();
        let alive = fields
            .filter_map(|(&id, own)| Some((id, (own.clone(), own.map.upgrade()?.picture.clone()))));
        Ok(Self(SavedFields(alive.collect())))
    }

    fn restore(self, world: &mut World, _keeps_others: bool) -> Result<()> {
        for (id, (own, picture)) in self.0.0 {
            let Some(settings) = world.fields.all.get_mut(&id).cloned() else { continue };
            world.fields.insert(id, settings, Some(Rc::new(refresh)))?;
            world.part::<ImageFields>().0.insert(id, own);
            give_picture(world, id, picture);
        }
        Ok(())
    }
}

/// Gives a field its image as it now is.
fn refresh(world: &mut World, id: Id) -> Result<()> {
    let (images, fields) = (&mut world.images, world.parts.get::<ImageFields>());
    if let Some(picture) = fields.0.get(&id).map(|own| images.picture(own.image)).transpose()? {
        give_picture(world, id, picture);
    }
    Ok(())
}

fn give_picture(world: &mut World, id: Id, picture: Image) {
    let Some(own) = world.part::<ImageFields>().0.get_mut(&id) else { return };
    let (map, effect) = (Arc::new(Map { picture, corners: own.corners }), own.effect);
    own.map = Arc::downgrade(&map);
    let force = move |point| match (effect, map.at(point)) {
        (Effect::Push, Some(value)) => value.truncate(),
        (Effect::PushAlong(axis), Some(value)) => axis * luminance(value),
        _ => Vec3::ZERO,
    };
    if let Some(field) = world.fields.all.get_mut(&id) {
        field.source = Source::Sampled(Arc::new(force));
    }
}

fn alive(world: &mut World) -> Vec<Id> {
    let Some(ImageFields(fields)) = world.parts.existing() else { return Vec::new() };
    fields.retain(|_, own| own.map.strong_count() > 0);
    fields.keys().copied().collect()
}

fn shape_volumes(world: &mut World) -> Result<()> {
    if !(world.flags.has(Flag::Field) && (world.clock.is_running() || world.is_stepping_by_hand)) {
        return Ok(());
    }
    for id in alive(world) {
        let Some(gain) =
            world.fields.all.get_mut(&id).filter(|field| field.active).map(|field| field.gain)
        else {
            continue;
        };
        let own = &world.parts.get::<ImageFields>().0[&id];
        let (Some(map), Effect::Scale(axes) | Effect::Turn(axes)) = (own.map.upgrade(), own.effect)
        else {
            continue;
        };
        let chosen = world
            .scene
            .volumes
            .iter_mut()
            .filter(|(id, _)| own.volumes.as_ref().is_none_or(|ids| ids.contains(id)));
        for (_, volume) in chosen {
            let Some(value) = map.at(volume.world_centre().as_vec3()) else { continue };
            let (amount, pose) =
                (DVec3::splat(gain * f64::from(luminance(value))), &mut volume.pose);
            match own.effect {
                Effect::Scale(_) => pose.scale = DVec3::select(axes, amount + 1.0, pose.scale),
                _ => pose.angles = DVec3::select(axes, amount, pose.angles),
            }
        }
    }
    Ok(())
}

fn effect(word: Arg) -> Result<Effect> {
    let [x, y, z] = [0, 1, 2].map(|axis| BVec3::new(axis == 0, axis == 1, axis == 2));
    let (scales, turns) = ([BVec3::TRUE, x, y, z].map(Effect::Scale), [x, y, z].map(Effect::Turn));
    let effects = [&[Effect::PushAlong(word.vector()?)][..], &scales, &turns].concat();
    Ok(word.pick(&effects).unwrap_or(Effect::Push))
}

pub(super) fn install(registry: &mut Registry) {
    const BODY: &str = "cube(1); mass vol(1)=1; yes dynamic field;";
    registry
        .form(
            "field(id) image(id) [axis(x,y,z)|dila|dilx|dily|dilz|rotx|roty|rotz] [vol(ids)] \
             [coe(c=1,viscosity=0)] [limit(x1,y1,x2,y2)]",
        )
        .summary(
            "Makes a field from an image stretched over a window of the xy plane, the screen's by \
             default. Its value is `c*(2*k-1)` for a pixel's level `k`. Red, green and blue push \
             along x, y and z; with `axis`, the luminance pushes along that vector. With `dila` \
             and its kin, the value under each volume, or each of `vol`, is added to a scale of 1 \
             or taken as a turn in radians.",
        )
        .example(
            format!(
                "image(1)dim(1)col(1,.6,0); field(1)image(1); {BODY}\nexec dynamic; $speed vol(1);"
            ),
            "1 0.2 -1",
        )
        .run(|world, [id, image, word, volumes, coe, limit]| {
            let (id, image, effect, [gain, viscosity]) =
                (id.integer()?, image.integer()?, effect(word)?, coe.numbers()?);
            if volumes.is_present() && matches!(effect, Effect::Push | Effect::PushAlong(_)) {
                return Err(volumes.error(
                    "`vol` goes with `dila`, `rotx` and their kin: a force acts on every volume",
                ));
            }
            let (width, height) = screen_size(world);
            let half = Vec2::new(width as f32, height as f32) / 2.0;
            let corners = limit.optional(Arg::floats)?.map_or([-half, half], |[x1, y1, x2, y2]| {
                [Vec2::new(x1.min(x2), y1.min(y2)), Vec2::new(x1.max(x2), y1.max(y2))]
            });
            let own = ImageField {
                image,
                corners,
                effect,
                volumes: volumes.optional(Arg::integers)?,
                map: Weak::new(),
            };
            world.images.object(image)?;
            let region = Some([
                corners[0].as_dvec2().extend(f64::MIN),
                corners[1].as_dvec2().extend(f64::MAX),
            ]);
            world.fields.insert(
                id,
                Field { gain, viscosity, region, ..Field::default() },
                Some(Rc::new(refresh)),
            )?;
            world.part::<ImageFields>().0.insert(id, own);
            refresh(world, id)
        });
    registry
        .form("generate image field(id?)")
        .summary("Brings image fields up to date, after their images have changed.")
        .example(
            format!(
                "image(1)dim(1); field(1)image(1); image(1)col(1,1,1); generate image field(1);\n\
                 {BODY} exec dynamic; $speed vol(1);"
            ),
            "1 1 1",
        )
        .run(|world, [ids]| {
            let all = alive(world);
            ids.optional(Arg::integers)?.unwrap_or(all.clone()).into_iter().try_for_each(|id| {
                match all.contains(&id) {
                    true => refresh(world, id),
                    false => Err(ids.error(format!("field {id} is not made from an image"))),
                }
            })
        });
    registry
        .form("field image(id?)")
        .summary("The only field that moves the freed pixels of an image; `NIL` for all of them.")
        .example("image(1)dim(1); field image(1)=2; $field image(1);", "2")
        .run(|world, [ids]| read(world, ids, |dynamics| Ok(dynamics.field)))
        .set(|world, [ids], value| {
            let only = id_or_none(value)?;
            change(world, ids, |dynamics| dynamics.field = only)
        });
    registry.section::<Checked<SavedFields>>();
    registry.hook(Phase::Dynamics, shape_volumes);
}

//! Shadows as volumes of their own. The rest of their settings are plain properties.

use pappus_scene::{Level, Property, Volume};
use pappus_world::prelude::*;

use crate::select;

/// The id that the shadow of volume `id` takes.
fn number(id: Id, volume: &Volume) -> Id {
    volume.given(Property::ShadowNumber).map_or(id.saturating_neg(), |row| row[0] as Id)
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("generate shadow vol(id) [number(copy)]")
        .summary(
            "Makes a volume of a volume's shadow as it now falls, numbered `copy` or else `shadow \
             number`.",
        )
        .example(
            "cube(1); eye light(1)=0,-300,0; shadow poi vol(1)=0,100,0,0,-1,0,0; generate shadow \
             vol(1); $box vol(-1);",
            "-200 100 -200 200 100 200",
        )
        .run(|world, [caster, copy]| {
            let id = select::volume_id(world, caster)?;
            let shadow = world.scene.shadow(id, world.style().detail)?;
            let shadow = shadow.ok_or_else(|| {
                caster.error("the volume needs an active light, and `shadow poi` or `shadow vol`")
            })?;
            let copy = copy.optional(Arg::integer)?.unwrap_or(number(id, world.scene.volume(id)?));
            Ok(world.scene.insert(copy, shadow)?)
        });
    registry
        .form("shadow number vol(id?)")
        .summary("The id of the volume that `generate shadow` makes: -`id` at first.")
        .example("cube(1,2); shadow number vol(2)=9; $shadow number vol;", "-1 9")
        .run(|world, [id]| {
            let all = &world.scene.volumes;
            select::join(select::ids(all, id)?.iter().map(|&id| Some(number(id, all.get(&id)?))))
        })
        .set(|world, [id], value| {
            select::assign(world, id, (value, 1), |volume, row| {
                volume.set(Property::ShadowNumber, &[value.whole(row[0])? as f64]);
                Ok(())
            })
        });
    registry
        .form("ini shadow")
        .summary("Leaves no volume with a plane or a volume to cast its shadow on.")
        .example("cube(1); shadow vol vol(1)=2; ini shadow; $shadow vol vol(1);", "0")
        .run(|world, []| {
            for volume in world.scene.volumes.values_mut() {
                volume.take(Level::Volume, Property::ShadowPlane);
                volume.take(Level::Volume, Property::ShadowReceiver);
            }
            Ok(())
        });
}

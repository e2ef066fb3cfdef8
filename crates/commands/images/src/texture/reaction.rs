//! Spots and stripes that grow on a volume.

use glam::Vec3;
use pappus_picture::{Border, Chemistry, Reaction};
use pappus_scene::{Level, Property, Volume};
use pappus_world::prelude::*;
use pappus_world::{Renumbering, VolumeSection};
use serde::{Deserialize, Serialize};

use super::grid_volumes;
use crate::saved::Checked;

/// The reagents on a volume, which keeps them as an attachment.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Culture {
    reaction: Option<Reaction>,
    colours: Option<[Vec3; 2]>,
}

impl VolumeSection for Checked<Culture> {
    const NAME: &'static str = "reagents";

    fn capture(world: &mut World, id: Id) -> Result<Option<Self>> {
        Ok(world.scene.volume(id)?.attached().cloned().map(Self))
    }

    fn restore(self, world: &mut World, id: Id, _: &Renumbering) -> Result<()> {
        *world.scene.volume_mut(id)?.attach() = self.0;
        Ok(())
    }
}

pub(super) fn install(registry: &mut Registry) {
    registry.volume_section::<Checked<Culture>>();
    registry
        .form(
            "generate(n?) texture(v=4,s=.075,Dx=.25,Dy=.0625,db=.05,v_min=0,v_max=8) vol(id?) \
             [ini(a,vertex?)] [col(rx,gx,bx,ry,gy,by)]",
        )
        .summary(
            "Runs `n` generations (1 by default) of reaction-diffusion on a grid-like volume, and \
             colours its vertices. Two reagents start at `v`, react at speed `s` (less gives \
             larger spots), spread at `Dx` and `Dy`, and stay between `v_min` and `v_max`; `db` \
             is the irregularity of the ground. Each call goes on from the last, unless `ini` \
             starts afresh and adds `a` at a vertex, picked by `alea` if not given. A vertex \
             takes the two colours of `col`, at first white and black, in proportion to the \
             reagents.",
        )
        .example(
            "grid(1)secx(2)secy(2); generate(1)texture(2,.1,.25,.0625,0,0,8)vol(1)col(1,0,0, \
             0,0,1);\n$col vertex(1)vol(1);",
            "0.758580 0 0.241420",
        )
        .run(|world, [generations, constants, ids, ini, col]| {
            let generations =
                generations.optional(|n| n.count("generations", u32::MAX as usize))?.unwrap_or(1);
            let [start, rate, x_spread, y_spread, irregularity, least, most] =
                constants.floats()?;
            if least > most {
                return Err(constants.error("v_min is above v_max"));
            }
            let chemistry = Chemistry {
                rate,
                diffusion: [x_spread, y_spread],
                irregularity,
                range: [least, most],
            };
            let colours = col
                .optional(Arg::floats::<6>)?
                .map(|both| [Vec3::from_slice(&both), Vec3::from_slice(&both[3..])]);
            for id in grid_volumes(world, ids)? {
                let volume = world.scene.volume_mut(id)?;
                let grid = volume
                    .grid()
                    .ok_or_else(|| ids.error(format!("volume {id} is not grid-like")))?;
                let (size, culture) = ((grid.columns, grid.rows), volume.attach::<Culture>());
                culture.reaction.take_if(|reaction| ini.is_present() || reaction.size() != size);
                let borders = [grid.closed, grid.looped]
                    .map(|joined| if joined { Border::Joined } else { Border::Closed });
                let stray = || world.alea.between(-1.0, 1.0) as f32;
                let reaction = culture
                    .reaction
                    .get_or_insert_with(|| Reaction::new(size, borders, start, stray));
                match *ini.list()? {
                    [] => {}
                    [amount] => reaction.disturb(world.alea.below(size.0 * size.1), amount as f32),
                    [amount, vertex] if (1.0..=(size.0 * size.1) as f64).contains(&vertex) => {
                        reaction.disturb(vertex as usize - 1, amount as f32);
                    }
                    _ => {
                        return Err(ini.expected(format!(
                            "an amount, and a vertex from 1 to {}",
                            size.0 * size.1
                        )));
                    }
                }
                reaction.run(generations, &chemistry)?;
                culture.colours = colours.or(culture.colours);
                colour_vertices(volume);
            }
            Ok(())
        });
    registry
        .form("texture generate vol(id?)")
        .summary(
            "The two concentrations at each vertex of a volume's generated texture; `NIL` if it \
             has none.",
        )
        .example(
            "grid(1)secx(2)secy(2); generate(0)texture(3)vol(1)ini(.5,2); $(texture generate \
             vol(1))[0,3];",
            "3 3 3.5 3.5",
        )
        .run(|world, [ids]| {
            let cultures = world
                .scene
                .volumes
                .selected(ids)?
                .into_iter()
                .filter_map(|id| world.scene.volumes.get(&id)?.attached::<Culture>());
            let reactions = cultures.filter_map(|culture| culture.reaction.as_ref());
            Ok(reactions.flat_map(Reaction::concentrations).flatten().collect::<Vec<f32>>())
        });
}

fn colour_vertices(volume: &mut Volume) {
    let culture = std::mem::take(volume.attach::<Culture>());
    let [of_x, of_y] = culture.colours.unwrap_or([Vec3::ONE, Vec3::ZERO]);
    let rows = volume.column_mut(Level::Vertex, Property::Colour).chunks_exact_mut(3);
    for (row, [x, y]) in rows.zip(culture.reaction.iter().flat_map(Reaction::concentrations)) {
        let share = y / (x + y);
        of_x.lerp(of_y, if share.is_finite() { share } else { 0.5 }).write_to_slice(row);
    }
    *volume.attach() = culture;
}

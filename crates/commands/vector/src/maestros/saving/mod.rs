//! Maestros in a saved world: what each is made of, how it is shown, and how far it has got.

mod plan;

use pappus_world::prelude::*;
use pappus_world::{SavedCallable, Section};
use plan::SavedPlan;
use rt2d::Colour;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::{Display, Player, Show};
use crate::stored::{self, TextureReader, TextureWriter, ensure, pack, unpack};
use crate::{Studio, studio};

#[derive(Serialize, Deserialize)]
pub struct SavedMaestros {
    maestros: Vec<SavedMaestro>,
    textures: Vec<ByteBuf>,
}

#[derive(Serialize, Deserialize)]
struct SavedMaestro {
    id: Id,
    source: Source,
    stage: Option<[f64; 4]>,
    background: [f32; 4],
    rate: Option<f64>,
    is_smooth: bool,
    handler: Option<SavedCallable>,
    display: Option<SavedDisplay>,
    /// None until it has been started.
    progress: Option<Progress>,
}

#[derive(Serialize, Deserialize)]
enum Source {
    Plan(SavedPlan),
    /// One that was read from a file.
    Movie(ByteBuf),
}

#[derive(Serialize, Deserialize)]
struct SavedDisplay {
    window: Option<[f64; 4]>,
    image: Option<Id>,
    turns_since_drawn: Option<u64>,
}

#[derive(Serialize, Deserialize)]
struct Progress {
    playback: ByteBuf,
    has_begun: bool,
    clock: f64,
    pointer: Option<(f32, f32)>,
}

impl Section for SavedMaestros {
    const NAME: &str = "maestros";

    fn capture(world: &mut World) -> Result<Self> {
        let (mut maestros, mut textures) = (Vec::new(), TextureWriter::default());
        for (&id, show) in
            world.parts.peek::<Studio>().into_iter().flat_map(|studio| &studio.maestros)
        {
            maestros.push(SavedMaestro::of(world, id, show, &mut textures)?);
        }
        Ok(Self { maestros, textures: textures.chunks })
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        let (textures, mut started) = (TextureReader::new(self.textures)?, Vec::new());
        if !keeps_others {
            studio(world).maestros.clear();
        }
        for mut saved in self.maestros {
            started.extend(saved.progress.take().map(|progress| (saved.id, progress)));
            let (id, show) = (saved.id, saved.restored(world, &textures)?);
            studio(world).put_show(id, show)?;
        }
        // Only now are the plans of all the maestros inside others there.
        for (id, progress) in started {
            studio(world).started(id)?.map_or(Ok(()), |player| progress.restore(player))?;
        }
        Ok(())
    }
}

impl SavedMaestro {
    fn of(world: &World, id: Id, show: &Show, textures: &mut TextureWriter) -> Result<Self> {
        let source = match (&show.plan, &show.player) {
            (Some(plan), _) => Source::Plan(SavedPlan::of(plan, textures)?),
            (None, Some(player)) => Source::Movie(pack(player.maestro.movie())?),
            (None, None) => bail!("maestro {id} has neither a plan nor a movie"),
        };
        Ok(Self {
            id,
            source,
            stage: show.stage.map(stored::corners),
            background: show.background.0,
            rate: show.rate,
            is_smooth: show.is_smooth,
            handler: show.handler.map(|handler| world.save_callable(handler)),
            display: show.display.map(|display| SavedDisplay {
                window: display.window.map(stored::corners),
                image: display.image,
                turns_since_drawn: display
                    .drawn_on
                    .map(|turn| world.clock.turn.saturating_sub(turn)),
            }),
            progress: show.player.as_ref().map(Progress::of).transpose()?,
        })
    }

    fn restored(self, world: &mut World, textures: &TextureReader) -> Result<Show> {
        ensure(self.rate.is_none_or(|rate| rate > 0.0 && rate.is_finite()), "a maestro's rate")?;
        ensure(
            self.background.iter().all(|channel| channel.is_finite()),
            "a maestro's background",
        )?;
        let budget = &studio(world).budget;
        let show = match self.source {
            Source::Plan(plan) => Show::planned(plan.restored(budget, textures)?),
            Source::Movie(chunk) => Show::of(unpack(&chunk)?, budget)?,
        };
        let turn = world.clock.turn;
        let display = self.display.map(|SavedDisplay { window, image, turns_since_drawn }| {
            let window = window.map(stored::rectangle).transpose()?.map(|window| window.abs());
            Ok(Display {
                window,
                image,
                drawn_on: turns_since_drawn.and_then(|since| turn.checked_sub(since)),
            })
        });
        let display: Result<_> = display.transpose();
        Ok(Show {
            stage: self.stage.map(stored::rectangle).transpose()?,
            background: Colour(self.background),
            rate: self.rate,
            is_smooth: self.is_smooth,
            handler: self.handler.map(|handler| world.restore_callable(handler)),
            display: display?,
            ..show
        })
    }
}

impl Progress {
    fn of(player: &Player) -> Result<Self> {
        let Player { has_begun, clock, pointer, .. } = *player;
        Ok(Self { playback: pack(&player.maestro.playback())?, has_begun, clock, pointer })
    }

    fn restore(self, player: &mut Player) -> Result<()> {
        ensure(self.clock.abs() <= 1.0, "a maestro's clock")?;
        // The labels of its waiting messages may be new to the movie.
        player.share.grow(2 * self.playback.len())?;
        player.maestro.resume(unpack(&self.playback)?)?;
        (player.has_begun, player.clock) = (self.has_begun, self.clock);
        player.pointer = self.pointer.filter(|(x, y)| x.is_finite() && y.is_finite());
        Ok(())
    }
}

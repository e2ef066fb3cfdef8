//! The `maestro(id)` object: a timeline that a program builds or reads, and its player.

mod building;
mod compile;
mod display;
mod keys;
mod messages;
mod order;
mod plan;
mod playing;
mod saving;
mod state;

use std::collections::BTreeSet;

pub use display::Display;
use pappus_world::prelude::*;
use plan::Plan;
use rt2d::{Colour, Maestro, Movie, Rect};

use crate::Studio;
use crate::budget::{Budget, Share};

/// What a placed animation costs its player.
const BYTES_PER_ANIMATION: usize = 128;

/// A maestro, with how the language shows it.
pub struct Show {
    /// How a program has built it. One that was read from a file has none.
    plan: Option<Plan>,
    /// Made from the plan when it is needed, and dropped when the plan changes.
    player: Option<Player>,
    /// The rectangle that is fitted to the screen; with none, a unit is a pixel.
    stage: Option<Rect>,
    background: Colour,
    /// Frames a second; with none, one for each frame of the loop.
    rate: Option<f64>,
    /// Whether it is drawn between its frames.
    is_smooth: bool,
    handler: Option<Callable>,
    pub display: Option<Display>,
}

struct Player {
    maestro: Maestro,
    /// The maestros whose plans went into it.
    sources: BTreeSet<Id>,
    /// Its messages are being handed out.
    is_busy: bool,
    /// Whether the loop has shown its first frame.
    has_begun: bool,
    /// The part of one of its frames that has passed.
    clock: f64,
    /// The pointer as it last heard of it, in pixels from the top left.
    pointer: Option<(f32, f32)>,
    share: Share,
}

impl Object for Show {
    const NOUN: &'static str = "maestro";
    const PLURAL: &'static str = "maestros";
    const LIMIT: usize = 10_000;

    fn hint(id: Id) -> Option<String> {
        Some(format!("make it with `maestro({id})`"))
    }
}

impl Player {
    fn new(movie: Movie, sources: BTreeSet<Id>, mut share: Share) -> Result<Self> {
        let maestro = Maestro::new(movie)?;
        share.grow(maestro.animation_count() * BYTES_PER_ANIMATION)?;
        Ok(Self {
            maestro,
            sources,
            is_busy: false,
            has_begun: false,
            clock: 0.0,
            pointer: None,
            share,
        })
    }
}

impl Show {
    fn planned(plan: Plan) -> Self {
        let (player, stage, rate, handler, display) = Default::default();
        Self {
            plan: Some(plan),
            player,
            stage,
            background: Colour::TRANSPARENT,
            rate,
            is_smooth: false,
            handler,
            display,
        }
    }

    /// A maestro that plays a movie from a file.
    pub fn of(movie: Movie, budget: &Budget) -> Result<Self> {
        // In memory, a movie's paths take about twice what they do in a stream.
        let share = budget.take(rt2d::Chunk::stream_size(&movie).saturating_mul(2))?;
        Ok(Self {
            plan: None,
            stage: Some(movie.stage()).filter(|stage| stage.area().is_normal()),
            background: movie.background().unwrap_or(Colour::TRANSPARENT),
            rate: Some(movie.frame_rate()),
            player: Some(Player::new(movie, BTreeSet::new(), share)?),
            is_smooth: false,
            handler: None,
            display: None,
        })
    }
}

impl Studio {
    /// Adds or replaces a maestro.
    pub fn put_show(&mut self, id: Id, show: Show) -> Result<()> {
        self.restart_users_of(id);
        self.maestros.put(id, show)?;
        Ok(())
    }

    /// The content of a maestro as it is now set up, to store. `rate` is the loop's.
    pub fn movie(&mut self, id: Id, argument: Arg, rate: f64) -> Result<Movie> {
        let mut movie = self.player(id, argument)?.maestro.movie().clone();
        let show = self.maestros.named(id, argument)?;
        movie.set_stage(show.stage.unwrap_or_default())?;
        movie.set_frame_rate(show.rate.unwrap_or(rate))?;
        movie.set_background(Some(show.background));
        Ok(movie)
    }

    fn player(&mut self, id: Id, argument: Arg) -> Result<&mut Player> {
        self.maestros.named(id, argument)?;
        self.started(id)?.ok_or_else(|| argument.error("this maestro cannot play"))
    }

    /// The player of a maestro, if that exists.
    fn started(&mut self, id: Id) -> Result<Option<&mut Player>> {
        let is_due = self.maestros.get(&id).is_some_and(|show| show.player.is_none());
        let new = is_due.then(|| compile::player(self, id)).transpose()?;
        self.compiled.extend(is_due.then_some(id));
        Ok(self.maestros.get_mut(&id).and_then(|show| {
            show.player = new.or(show.player.take());
            show.player.as_mut()
        }))
    }

    /// The plan of a maestro, to change. Whatever plays it starts again.
    fn plan(&mut self, id: Id, argument: Arg) -> Result<&mut Plan> {
        self.restart_users_of(id);
        let plan = self.maestros.named_mut(id, argument)?.plan.as_mut();
        plan.ok_or_else(|| argument.error("a maestro that was read from a file cannot be edited"))
    }

    fn restart_users_of(&mut self, id: Id) {
        self.compiled.retain(|user| {
            self.maestros.get_mut(user).is_some_and(|show| {
                show.player.take_if(|player| player.sources.contains(&id));
                show.player.is_some()
            })
        });
    }
}

pub fn install(registry: &mut Registry) {
    building::install(registry);
    keys::install(registry);
    messages::install(registry);
    state::install(registry);
    playing::install(registry);
    display::install(registry);
    registry.section::<saving::SavedMaestros>();
}

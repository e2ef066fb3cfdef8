//! When the screen is cleared, and whether it is shown.

use pappus_world::prelude::*;
use pappus_world::{SavedCallable, Section};
use serde::{Deserialize, Serialize};

/// The function to call after each clearing.
#[derive(Default)]
struct AfterClearing(Option<Callable>);

#[derive(Serialize, Deserialize)]
struct Saved {
    period: u64,
    after_clearing: Option<SavedCallable>,
    is_frozen: bool,
}

impl Section for Saved {
    const NAME: &'static str = "trails";

    fn capture(world: &mut World) -> Result<Self> {
        let (period, after_clearing) =
            (world.screen.clearing_period, world.part::<AfterClearing>().0);
        let after_clearing = after_clearing.map(|function| world.save_callable(function));
        Ok(Self { period, after_clearing, is_frozen: world.screen.is_frozen })
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        if !keeps_others {
            let after_clearing = self.after_clearing.map(|saved| world.restore_callable(saved));
            *world.part() = AfterClearing(after_clearing);
            world.screen.clearing_period = self.period;
            world.screen.is_frozen = self.is_frozen;
        }
        Ok(())
    }
}

pub(crate) fn install(registry: &mut Registry) {
    registry
        .form("interaction screen(frames?) [func(name?)]")
        .summary(
            "Clears the screen only once in so many `frames`, so that what moves leaves a trail; 0 \
             never clears it. Captures then keep only the picture before each clearing. `func` \
             names a function to call after each clearing, or with `NIL` none. Without arguments, \
             reads the setting.",
        )
        .example("interaction screen(10); $interaction screen;", "10")
        .run(|world, [frames, name]| {
            let period = frames.optional(Arg::integer)?.map(u64::try_from).transpose();
            let period = period.map_err(|_| frames.expected("a number of frames from 0 up"))?;
            let read =
                |name: Arg| (!name.value().is_empty()).then(|| world.callable(name)).transpose();
            let function = name.optional(read)?;
            world.screen.clearing_period = period.unwrap_or(world.screen.clearing_period);
            let AfterClearing(after) = world.part();
            *after = function.unwrap_or(*after);
            Ok(match (name.is_present(), function, period) {
                (true, None, _) => (*after).map(|f| world.callable_name(f)).into(),
                (false, _, None) => world.screen.clearing_period.into(),
                _ => Value::NIL,
            })
        });
    registry
        .form("interaction swap|noswap")
        .summary("`noswap` freezes what is shown while the piece goes on. `swap` shows it again.")
        .example("interaction noswap; interaction swap;", "")
        .run(|world, [word]| {
            world.screen.is_frozen = word.choice() == Some(1);
            Ok(())
        });
    registry.section::<Saved>();
    registry.hook(Phase::Cleared, |world| match world.part::<AfterClearing>().0 {
        Some(function) => world.invoke(function, &[]).map(drop),
        None => Ok(()),
    });
    registry.hook(Phase::Reset, |world| {
        world.parts.reset::<AfterClearing>();
        world.screen.clearing_period = 1;
        Ok(())
    });
}

pub(crate) fn begin_turn(world: &mut World) {
    // The frame counter still holds the number of the frame before.
    let period = world.screen.clearing_period;
    world.clock.keeps_screen |= !world.clock.frame.is_multiple_of(period);
}

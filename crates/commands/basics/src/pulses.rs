//! `puls`: a periodic function, and timers that count frames.

use std::f64::consts::TAU;

use pappus_world::Section;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
enum Beat {
    /// 0 for `low` counts, then 1 for `high`.
    Square { low: u32, high: u32 },
    /// The sine of the count times this angle.
    Sine(f64),
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
struct Timer {
    beat: Beat,
    count: u64,
    /// Whether it has been read, and so has moved on, since timers were last advanced.
    was_read: bool,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Timers(Store<Timer>);

impl Object for Timer {
    const NOUN: &'static str = "timer";
    const PLURAL: &'static str = "timers";
    const LIMIT: usize = 250_000;
}

impl Section for Timers {
    const NAME: &'static str = "timers";

    fn capture(world: &mut World) -> Result<Self> {
        Ok(world.part::<Self>().clone())
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        if !keeps_others {
            world.parts.reset::<Self>();
        }
        self.0.into_iter().try_for_each(|(id, timer)| match timer.beat {
            Beat::Sine(angle) if !angle.is_finite() => bail!("timer {id} has no finite angle"),
            _ => Ok(world.part::<Self>().0.put(id, timer).map(drop)?),
        })
    }
}

impl Timer {
    fn read(&mut self) -> f64 {
        let count = self.count;
        (self.count, self.was_read) = (count.wrapping_add(1), true);
        match self.beat {
            Beat::Square { low, high } => {
                f64::from(count % (u64::from(low) + u64::from(high)).max(1) >= low.into())
            }
            Beat::Sine(angle) => libm::sin(count as f64 * angle),
        }
    }
}

pub(crate) fn install(registry: &mut Registry) {
    registry
        .form("puls(x,y1,y2,period,phase,exponent)")
        .summary(
            "y1+(y2-y1)*(1+sin(2*PI*x/period+phase)^exponent)/2. The phase defaults to 0 and the \
             exponent to 1; further groups of five after x are averaged. With one number, reads \
             and advances that timer.",
        )
        .example("$puls(1, 0,10, 4), puls(1, 0,10,4,0,1, 0,2,2,0,1);", "10 5.5")
        .maths()
        .run(|world, [all]| match all.list()? {
            [_] => Ok(world.part::<Timers>().0.get_mut(&all.integer()?).map(Timer::read)),
            [x, groups @ ..] => wave(all, *x, groups).map(Some),
            [] => Err(all.expected("numbers")),
        });
    registry
        .form("puls(id) dim(frames) [sin]")
        .summary(
            "Makes a timer, which `puls(id)` reads. `dim(n)` gives 1 once in n readings. \
             `dim(n1,n2)` gives 0 n1 times, then 1 n2 times. With `sin`, reading k gives \
             sin(k*dim), from k=0.",
        )
        .example("puls(1) dim(3); for (i=1,6) $puls(1);", "0 0 1 0 0 1")
        .example(
            "puls(1) dim(1,2); puls(2) dim(PI/2) sin; for (i=1,3) $puls(1), puls(2);",
            "0 0 1 1 1 0",
        )
        .run(|world, [id, size, sine]| {
            let frames =
                |cell| size.bounded(cell, "frames", u32::MAX as usize).map(|frames| frames as u32);
            let beat = match *size.list()? {
                _ if sine.is_present() => Beat::Sine(size.number()?),
                [period] => Beat::Square { low: frames(period)?.saturating_sub(1), high: 1 },
                [low, high] => Beat::Square { low: frames(low)?, high: frames(high)? },
                _ => return Err(size.expected("one or two numbers of frames")),
            };
            world
                .part::<Timers>()
                .0
                .put(id.integer()?, Timer { beat, count: 0, was_read: false })?;
            Ok(())
        });
    registry
        .form("exec puls")
        .summary(
            "Advances every timer. The frame loop does so for those that the frame did not read.",
        )
        .example("puls(1) dim(2); exec puls; $puls(1);", "1")
        .run(|world, []| {
            world
                .part::<Timers>()
                .0
                .values_mut()
                .for_each(|timer| timer.count = timer.count.wrapping_add(1));
            Ok(())
        });
    registry
        .form("rem puls(id?)")
        .summary("Removes timers.")
        .example("puls(1) dim(2); rem puls(1); $puls(1)==NIL;", "1")
        .run(|world, [ids]| {
            let timers = &mut world.part::<Timers>().0;
            match ids.optional(Arg::integers)? {
                Some(ids) => ids.iter().for_each(|id| _ = timers.remove(id)),
                None => timers.clear(),
            }
            Ok(())
        });
    registry.hook(Phase::Presented, |world| {
        for timer in
            world.parts.existing::<Timers>().into_iter().flat_map(|timers| timers.0.values_mut())
        {
            let was_read = std::mem::take(&mut timer.was_read);
            timer.count = timer.count.wrapping_add(u64::from(!was_read));
        }
        Ok(())
    });
    registry.section::<Timers>();
    registry.hook(Phase::Reset, |world| {
        world.parts.reset::<Timers>();
        Ok(())
    });
}

fn wave(argument: Arg, x: f64, groups: &[f64]) -> Result<f64> {
    let width = if groups.len() > 5 && !groups.len().is_multiple_of(5) { 4 } else { 5 };
    if groups.len() < 3 || (groups.len() > 5 && !groups.len().is_multiple_of(width)) {
        return Err(argument.expected("x, then groups of y1,y2,period,phase,exponent"));
    }
    let mut sum = 0.0;
    for group in groups.chunks(width) {
        let mut full = [0.0, 0.0, 0.0, 0.0, 1.0];
        full[..group.len()].copy_from_slice(group);
        let [y1, y2, period, phase, exponent] = full;
        if period == 0.0 {
            return Err(argument.error("the period of `puls` cannot be zero"));
        }
        let sine = libm::sin(TAU * x / period + phase);
        // A fractional power of a negative sine keeps its sign.
        let power = if exponent.fract() == 0.0 {
            libm::pow(sine, exponent)
        } else {
            libm::pow(sine.abs(), exponent).copysign(sine)
        };
        sum += y1 + (y2 - y1) * (1.0 + power) / 2.0;
    }
    Ok(sum / groups.len().div_ceil(width) as f64)
}

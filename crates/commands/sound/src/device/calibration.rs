//! The size, scale, timeout and history of a device's readings.

use pappus_devices::MAX_VALUES;
use pappus_sound::Memory;
use pappus_world::prelude::*;

use super::forms::{MOUSE, device, find};
use super::{Device, Kind};
use crate::arguments::{Blame, some_numbers};

/// Readings that `period` keeps.
const MAX_HISTORY: usize = 16_384;

/// The two numbers of `dim(count,size)`.
pub(super) fn shape(dim: Arg) -> Result<[usize; 2]> {
    let [count, size] = dim.numbers_or([1.0, 1.0])?;
    if count < 1.0 || size < 1.0 {
        return Err(dim.expected("counts of 1 or more"));
    }
    dim.bounded(count * size, "numbers in a reading", MAX_VALUES)?;
    Ok([count as usize, size as usize])
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("dim device(id)")
        .also("device(id) dim")
        .summary(
            "The number of sensors, and of numbers from each; 1,3 at start. Once it is set, \
             readings are cut or padded to fit.",
        )
        .example(format!("{MOUSE} dim device(1)=1,2; $device(1)var;"), "0 0")
        .run(|world, [id]| {
            let usual = |device: &Device| match device.kind {
                Kind::Samples(count) => [1, count],
                Kind::Spectrum(count) => [1, count.next_power_of_two()],
                _ => [1, 3],
            };
            Ok(find(world, id)?
                .map(|device| device.shape.unwrap_or_else(|| usual(device)).map(|n| n as f64)))
        })
        .set(|world, [id], dim| {
            device(world, id)?.shape = Some(shape(dim)?);
            Ok(())
        });
    registry
        .form("device(id) coe|tran")
        .summary(
            "What a reading is multiplied by (`coe`), and what is then added (`tran`). A short \
             list repeats.",
        )
        .example(format!("{MOUSE} device(1)tran=1,2; $device(1)var;"), "1 2 1")
        .run(|world, [id, which]| {
            Ok(find(world, id)?
                .and_then(|device| which.pick(&[&device.gains, &device.offsets]).cloned()))
        })
        .set(|world, [id, which], values| {
            let device = device(world, id)?;
            let list =
                if which.choice() == Some(0) { &mut device.gains } else { &mut device.offsets };
            *list = some_numbers(values)?.to_vec();
            Ok(())
        });
    registry
        .form("device(id) time")
        .summary(
            "After how many frames without a message a device counts as gone; 0, as at start, for \
             never.",
        )
        .example(format!("{MOUSE} device(1)time=50; $device(1)time;"), "50")
        .run(|world, [id]| Ok(find(world, id)?.map(|device| device.timeout)))
        .set(|world, [id], frames| {
            device(world, id)?.timeout = frames.count("frames", u32::MAX as usize)?;
            Ok(())
        });
    registry
        .form("device(id) period")
        .summary(
            "Assigning `n` keeps the readings of the last `n` frames. Reading gives their period \
             in frames; 0 when they do not repeat.",
        )
        .example(format!("{MOUSE} device(1)period=50; $device(1)period;"), "0")
        .run(|world, [id]| {
            Ok(find(world, id)?
                .and_then(|device| device.history.as_ref())
                .map(|kept| kept.period().unwrap_or(0.0)))
        })
        .set(|world, [id], frames| {
            let length = frames.count("frames", MAX_HISTORY)?;
            device(world, id)?.history =
                (length > 0).then(|| Memory::new(length, 1)).transpose().blame(frames)?;
            Ok(())
        });
    registry
        .form("device(id) period(n)")
        .summary(
            "The last `n` of the readings that `period` keeps, oldest first; all of them for 0.",
        )
        .example(
            format!("{MOUSE} device(1)period=50; x=device(1)var; $device(1)period(0);"),
            "0 0 0",
        )
        .run(|world, [id, n]| {
            let count = n.count("frames", MAX_HISTORY)?;
            Ok(find(world, id)?
                .and_then(|device| device.history.as_ref())
                .map(|kept| kept.latest(if count == 0 { kept.length() } else { count })))
        });
}

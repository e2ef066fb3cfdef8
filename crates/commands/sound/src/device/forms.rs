//! Reading and writing an open device.

use pappus_devices::Message;
use pappus_sound::Memory;
use pappus_world::prelude::*;

use super::{Device, Devices, all_ids, close, send, update};

pub(super) fn find<'w>(world: &'w mut World, id: Arg) -> Result<Option<&'w mut Device>> {
    Ok(world.part::<Devices>().0.get_mut(&id.integer()?))
}

pub(super) fn device<'w>(world: &'w mut World, id: Arg) -> Result<&'w mut Device> {
    let missing = || {
        id.error(format!("there is no device {}", id.value()))
            .hint("`device(id)type(code)` opens one")
    };
    find(world, id)?.ok_or_else(missing)
}

/// A device with its latest reading. Outside the loop, no frame has fetched one.
fn current(world: &mut World, id: Id) -> Result<Option<&mut Device>> {
    if !world.clock.is_running()
        && world.part::<Devices>().0.get(&id).is_some_and(|device| !device.is_fresh)
    {
        update(world, id, true)?;
    }
    Ok(world.part::<Devices>().0.get_mut(&id))
}

/// As [`current`], for a command that uses the reading up.
fn read(world: &mut World, id: Id) -> Result<Option<&mut Device>> {
    let Some(device) = current(world, id)? else { return Ok(None) };
    device.is_fresh = false;
    Ok(Some(device))
}

/// What `displ device` draws: the first number of each kept reading, or else the latest reading.
pub(crate) fn curve(world: &mut World, id: Arg) -> Result<Vec<f64>> {
    current(world, id.integer()?)?;
    let device = device(world, id)?;
    Ok(device.history.as_ref().map_or_else(|| device.values(), |kept| kept.column(0)))
}

pub(super) const MOUSE: &str = "device(1)type(\"MOU\");";

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("device(id) var [name(address)]")
        .also("var device(id) [name(address)]")
        .summary(
            "The latest reading, or the latest at an OSC address; `NIL` before the first, after a \
             timeout and on a device that only writes. Assigning sends numbers, and never waits. A \
             device that listens answers whoever has written to it.",
        )
        .example(format!("{MOUSE} $device(1)var;"), "0 0 0")
        .run(|world, [id, address]| {
            let address = address.optional(Arg::text)?;
            let Some(device) = read(world, id.integer()?)? else { return Ok(None) };
            let Some(address) = address else { return Ok(Some(device.values())) };
            let values = device.by_address.ask(&address).map(|raw| device.calibrated(&raw));
            if device.by_address.are_many() {
                world.warn_of_correction("OSC addresses past the first 1,024 are now answered");
            }
            Ok(values)
        })
        .set(send::numbers);
    registry
        .form("device(id) message(n?) [name]")
        .summary(
            "How many messages arrived in this frame, or the numbers of the `n`th, from 1, as they \
             came; with `name`, its OSC address. A MIDI message is its status byte and its data.",
        )
        .example(format!("{MOUSE} $device(1)message, device(1)message(1);"), "1 0 0 0")
        .run(|world, [id, n, name]| {
            let Some(place) = n.optional(Arg::integer)? else {
                if name.is_present() {
                    return Err(name.error("`name` needs the number of a message"));
                }
                return Ok(read(world, id.integer()?)?.map(|device| device.messages.len()).into());
            };
            let message = find(world, id)?
                .and_then(|device| device.messages.get(usize::try_from(place - 1).ok()?));
            let shown = |m: &Message| {
                if name.is_present() {
                    m.address.as_str().into()
                } else {
                    m.values.as_slice().into()
                }
            };
            Ok(message.map_or(Value::NIL, shown))
        });
    registry
        .form("device(id) status")
        .also("status device(id)")
        .summary("1 while a device is there, and 0 while it is absent or has timed out.")
        .example(format!("{MOUSE} $device(1)status;"), "1")
        .run(|world, [id]| Ok(current(world, id.integer()?)?.map(|device| device.is_present())));
    registry
        .form("device(id) type")
        .also("type device(id)")
        .summary("The code of a device's type.")
        .example(format!("{MOUSE} $device(1)type;"), "MOU")
        .run(|world, [id]| Ok(find(world, id)?.map(|device| device.code)));
    registry
        .form("device(id?) module")
        .also("module device(id?)")
        .summary("The length of a device's reading, or its mean over all devices that have one.")
        .example(format!("{MOUSE} device(1)tran=3,4,0; $device module;"), "5")
        .run(|world, [id]| {
            if let Some(id) = id.optional(Arg::integer)? {
                return Ok(read(world, id)?.as_deref().map(Device::module));
            }
            let mut modules = Vec::new();
            for id in all_ids(world) {
                modules.extend(
                    read(world, id)?
                        .as_deref()
                        .filter(|device| !device.values().is_empty())
                        .map(Device::module),
                );
            }
            Ok(Some(pappus_sound::analysis::mean_amplitude(&modules).abs()))
        });
    registry
        .form("device(id) clean")
        .also("clean device(id)")
        .summary("Forgets what a device has received.")
        .example(
            format!(
                "{MOUSE} device(1)period=4; x=device(1)var; device(1)clean; \
                          $device(1)period(0)==NIL;"
            ),
            "1",
        )
        .run(|world, [id]| {
            let device = device(world, id)?;
            (device.latest, device.by_address, device.messages, device.is_fresh) =
                Default::default();
            device.history =
                device.history.as_ref().map(|old| Memory::new(old.length(), 1)).transpose()?;
            Ok(())
        });
    registry
        .form("rem device(ids?)")
        .summary("Closes devices, or all of them.")
        .example(format!("{MOUSE} rem device(1); $device(1)status==NIL;"), "1")
        .run(|world, [ids]| {
            let chosen = world.part::<Devices>().0.selected(ids)?;
            chosen.into_iter().for_each(|id| close(world, id));
            Ok(())
        });
}

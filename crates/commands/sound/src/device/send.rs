//! Sending to a device.

use pappus_devices::{MAX_VALUES, Message, Order, OscArgument};
use pappus_world::prelude::*;

use super::Kind;
use super::forms::device;

/// The OSC address of what is sent without one.
const USUAL_ADDRESS: &str = "/pappus";
const MAX_ADDRESS_BYTES: usize = 1024;
/// What one UDP packet holds.
const MAX_PACKET_BYTES: usize = 65_507;

pub(super) fn numbers(world: &mut World, [id, address]: [Arg; 2], values: Arg) -> Result<()> {
    let numbers = values.list()?;
    values.bounded(numbers.len() as f64, "numbers in a message", MAX_VALUES)?;
    let message = Message { address: osc_address(address)?, values: numbers.to_vec() };
    let device = device(world, id)?;
    let (is_osc, is_serial) = (device.sends_osc, device.code == "COM");
    deliver(world, id, address, message.into())?;
    if is_osc {
        warn_of_floats(world, id, numbers);
    } else if is_serial && numbers.iter().any(|number| number.round().abs() > i32::MAX.into()) {
        world.warn(format!(
            "device {} was sent a number too large for 32 bits, which overflows an Arduino's \
             `parseInt` and `parseFloat`",
            id.value()
        ));
    }
    Ok(())
}

fn typed(world: &mut World, [id, address, format]: [Arg; 3], values: Arg) -> Result<()> {
    values.bounded(values.value().cells().len() as f64, "cells in a message", MAX_VALUES)?;
    let (mut tags, mut parts) = (format.text()?, Vec::new());
    for part in values.value().parts() {
        match part {
            Part::Numbers(numbers) => parts.extend(numbers.chunks(1).map(Part::Numbers)),
            text => parts.push(text),
        }
    }
    if tags.len() == 1 && !parts.is_empty() {
        tags = tags.repeat(parts.len());
    }
    let takes_value = |tag: &char| !matches!(tag, 'N' | 'I');
    let count = tags.chars().filter(takes_value).count();
    if count != parts.len() {
        let sent = parts.len();
        return Err(format.error(format!("this format is for {count} values, but {sent} are sent")));
    }
    let (mut parts, mut arguments, mut floats) = (parts.into_iter(), Vec::new(), Vec::new());
    for tag in tags.chars() {
        let part = takes_value(&tag).then(|| parts.next()).flatten();
        if let ('f', Some(Part::Numbers(number))) = (tag, &part) {
            floats.extend_from_slice(number);
        }
        arguments.push(argument(tag, part, format, values)?);
    }
    let order = Order::osc(osc_address(address)?, arguments);
    if let Order::Packet(packet) = &order {
        values.bounded(packet.len() as f64, "bytes in a packet", MAX_PACKET_BYTES)?;
    }
    deliver(world, id, format, order)?;
    warn_of_floats(world, id, &floats);
    Ok(())
}

fn argument(tag: char, part: Option<Part>, format: Arg, values: Arg) -> Result<OscArgument> {
    let number = || match part {
        Some(Part::Numbers(&[number])) if number.is_finite() => Ok(number),
        _ => Err(values.expected(format!("a finite number for the type `{tag}`"))),
    };
    let integer = |bits: i32| {
        let (whole, limit) = (number()?.round(), 2f64.powi(bits - 1));
        let refusal = || values.error(format!("{whole} does not fit the {bits} bits of `{tag}`"));
        (-limit..limit).contains(&whole).then_some(whole).ok_or_else(refusal)
    };
    Ok(match (tag, &part) {
        ('i', _) => OscArgument::Int(integer(32)? as i32),
        ('h', _) => OscArgument::Long(integer(64)? as i64),
        ('f', _) => OscArgument::Float(number()? as f32),
        ('d', _) => OscArgument::Double(number()?),
        ('T' | 'F', _) => OscArgument::Bool(number()? != 0.0),
        ('s', Some(Part::Text(text))) if !text.contains('\0') => OscArgument::String(text.clone()),
        ('s', _) => return Err(values.expected("text for the type `s`")),
        ('N', _) => OscArgument::Nil,
        ('I', _) => OscArgument::Inf,
        _ => return Err(format.expected("letters among i, h, f, d, s, T, F, N and I")),
    })
}

fn osc_address(address: Arg) -> Result<String> {
    let name = address.optional(Arg::text)?.unwrap_or_else(|| USUAL_ADDRESS.into());
    address.bounded(name.len() as f64, "bytes in an address", MAX_ADDRESS_BYTES)?;
    if !name.starts_with('/') || name.contains(|c: char| c.is_whitespace() || c.is_control()) {
        return Err(address.expected("an OSC address such as \"/light/1\""));
    }
    Ok(name)
}

/// If `osc_option` is present, the device must send OSC.
fn deliver(world: &mut World, id: Arg, osc_option: Arg, order: Order) -> Result<()> {
    let device = device(world, id)?;
    if device.kind != Kind::Feed || device.code == "FIC" && !device.is_write_only {
        return Err(id.error(format!("this {} device can only be read", device.code)));
    }
    if osc_option.is_present() && !device.sends_osc {
        return Err(osc_option
            .error("only OSC has addresses and types")
            .hint("open the device with type(\"OSC\") or format(\"OSC\")"));
    }
    if let Some(output) = &device.output {
        output.borrow_mut().send(order);
    }
    Ok(())
}

/// The type stays as it is, since a receiver may take no other.
fn warn_of_floats(world: &mut World, id: Arg, numbers: &[f64]) {
    if numbers.iter().any(|&number| number.fract() == 0.0 && f64::from(number as f32) != number) {
        world.warn(format!(
            "device {} was sent a whole number that OSC's 32-bit float rounds; `format(\"i\")`, \
             \"h\" or \"d\" sends it exactly",
            id.value()
        ));
    }
}

pub(super) fn install(registry: &mut Registry) {
    // `var device` is no spelling of this: `format` is not a word after `var`, where it would hide
    // a program's own variable.
    registry
        .form("device(id) var [name(address)] format(types)")
        .summary(
            "Sends OSC with a type for each value, or one type for all: `i` and `h` are integers \
             of 32 and 64 bits, to which numbers are rounded; `f` and `d` are floats of 32 and 64 \
             bits; `s` is text; `T` or `F` is true unless its number is 0. `N` (nil) and `I` \
             (impulse) take no value.",
        )
        .example(
            "device(1)type(\"OSC\")name(0); device(1)var name(\"/cue\")format(\"if\") = 3,.5;",
            "",
        )
        .set(typed);
}

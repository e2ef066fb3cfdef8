//! From a type and a name to an open device.

use std::cell::RefCell;
use std::net::Ipv4Addr;
use std::path::Path;
use std::rc::Rc;

use pappus_devices::{Address, Encoding, Endpoint, Link, NumberFile, NumberLog};
use pappus_files::Gate;
use pappus_world::prelude::*;

use super::feed::{DeviceFeed, Source};
use super::{Device, Devices, Kind, calibration, close, feed_name};
use crate::arguments::{Blame, at_least_one};
use crate::listen;

const MAX_SOUND_SAMPLES: usize = 1 << 16;
const MAX_BAUD: usize = 100_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Type {
    Mouse,
    Samples,
    Spectrum,
    Camera,
    File,
    Udp,
    Osc,
    Tcp,
    Serial,
    Midi,
}

const TYPES: [(&str, Type); 10] = [
    ("MOU", Type::Mouse),
    ("AUD", Type::Samples),
    ("SOR", Type::Spectrum),
    ("IMA", Type::Camera),
    ("FIC", Type::File),
    ("UDP", Type::Udp),
    ("OSC", Type::Osc),
    ("TCP", Type::Tcp),
    ("COM", Type::Serial),
    ("MID", Type::Midi),
];

/// The options of `device type`.
#[derive(Clone, Copy)]
struct Options<'a> {
    name: Arg<'a>,
    dim: Arg<'a>,
    write: Arg<'a>,
    speed: Arg<'a>,
    format: Arg<'a>,
    image: Arg<'a>,
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form(
            "device(id) type(code) [name(place)] [dim(count,size)] [write] [speed(baud=9600)] \
             [format(wire)] [image(i)]",
        )
        .summary(
            "Opens a device, in place of any other with this id. One that is absent or lost gives \
             a warning, and is tried again while the piece goes on. `write` makes one that only \
             sends.\n- `MOU`: the pointer's x and y, and its button (0 to 3).\n- `AUD`, `SOR`: \
             the microphone's latest `dim` samples (1024), or their spectrum.\n- `FIC`: the file \
             `name`, one line of numbers a frame. It may grow or be rewritten, or be a pipe. With \
             `write`, lines are added to it.\n- `UDP`, `OSC`: listens on the port `name`, or with \
             `write` sends to `\"host:port\"`. Both read lines of numbers and OSC; they differ in \
             what they send.\n- `TCP`: serves the port `name`, or connects to `\"host:port\"`. \
             `format(\"OSC\")` sends OSC, and `format(\"SLIP\")` sends it in SLIP frames.\n- \
             `COM`: lines of numbers on the serial port `name`, at `speed` baud, or with `format` \
             OSC in SLIP frames.\n- `MID`: the raw MIDI port `name`; the first one by default.\n- \
             `IMA`: a camera or the video `name`, which fills `image` at the size `dim`. Its \
             reading is that image's id.",
        )
        .example("device(1)type(\"MOU\"); $device(1)var;", "0 0 0")
        .run(|world, [id, code, name, dim, write, speed, format, image]| {
            open(world, id.integer()?, code, Options { name, dim, write, speed, format, image })
        });
}

fn open(world: &mut World, id: Id, code: Arg, options: Options) -> Result<()> {
    let text = code.text()?;
    let Some(&(label, sort)) = TYPES.iter().find(|(own, _)| own.eq_ignore_ascii_case(text.trim()))
    else {
        let known = TYPES.map(|(code, _)| code).join(", ");
        let hint = format!(
            "the types are {known}; let other hardware's driver send numbers to one of these"
        );
        return Err(code.error(format!("there is no device type `{text}`")).hint(hint));
    };
    check_options(sort, label, options)?;
    close(world, id);
    world.part::<Devices>().0.check_room(id)?;
    let Options { name, dim, write, image, .. } = options;
    let device = match sort {
        Type::Mouse => {
            Device { shape: dim.optional(calibration::shape)?, ..Device::new(Kind::Mouse, label) }
        }
        Type::Samples | Type::Spectrum => {
            let count = dim
                .optional(|dim| at_least_one(dim, "samples", MAX_SOUND_SAMPLES))?
                .unwrap_or(1024);
            listen::ensure_open(world)?;
            Device::new(
                if sort == Type::Samples { Kind::Samples(count) } else { Kind::Spectrum(count) },
                label,
            )
        }
        Type::Camera => {
            let size = dim
                .optional(Arg::numbers)?
                .map(|[width, height]| (width as usize, height as usize));
            let (source, image) =
                (name.optional(Arg::text)?, image.optional(Arg::integer)?.unwrap_or(id));
            world.open_camera(id, source.as_deref(), size, image)?;
            Device::new(Kind::Camera, label)
        }
        _ => {
            let (shape, mut output) = (dim.optional(calibration::shape)?, None);
            world.open_feed(&feed_name(id), |world| {
                let source =
                    Rc::new(RefCell::new(connect(&world.settings.gate, sort, code, options)?));
                output = Some(source.clone());
                Ok(Box::new(DeviceFeed {
                    source,
                    label: format!("device {id} ({label} {})", name.value()),
                }))
            })?;
            let sends_osc = sort == Type::Osc || options.format.is_present();
            Device {
                shape,
                output,
                sends_osc,
                is_write_only: write.is_present(),
                ..Device::new(Kind::Feed, label)
            }
        }
    };
    world.part::<Devices>().0.insert(id, device);
    Ok(())
}

fn check_options(sort: Type, label: &str, options: Options) -> Result<()> {
    let is_local = matches!(sort, Type::Mouse | Type::Samples | Type::Spectrum);
    let allowed = [
        (options.name, !is_local),
        (options.write, !is_local && sort != Type::Camera),
        (options.speed, sort == Type::Serial),
        (options.format, matches!(sort, Type::Udp | Type::Tcp | Type::Serial)),
        (options.image, sort == Type::Camera),
    ];
    match allowed.into_iter().find(|(option, is_allowed)| option.is_present() && !is_allowed) {
        Some((option, _)) => {
            Err(option.error(format!("a device of type {label} does not take this option")))
        }
        None => Ok(()),
    }
}

fn connect(
    gate: &Gate,
    sort: Type,
    code: Arg,
    Options { name, write, speed, format, .. }: Options,
) -> Result<Source> {
    let place = name.value().to_string();
    if place.is_empty() && sort != Type::Midi {
        return Err(code
            .error("this device needs a `name`")
            .hint("give a file, a port number or \"host:port\""));
    }
    let encoding = match format.optional(Arg::text)? {
        Some(wire) if wire.eq_ignore_ascii_case("OSC") => Encoding::Osc,
        Some(wire) if wire.eq_ignore_ascii_case("SLIP") => Encoding::OscSlip,
        Some(_) => return Err(format.expected("\"OSC\" or \"SLIP\"")),
        None if sort == Type::Osc => Encoding::Osc,
        None if sort == Type::Midi => Encoding::Midi,
        None => Encoding::Lines,
    };
    let names_host = place.rsplit_once(':').is_some_and(|(host, _)| !host.trim().is_empty());
    let path = || gate.find(&place).unwrap_or_else(|_| gate.current_folder().join(&place));
    let is_special = |path: &Path| path.metadata().is_ok_and(|about| !about.is_file());
    let endpoint = match sort {
        Type::Serial => {
            Endpoint::Serial { name: place, baud: at_least_one(speed, "baud", MAX_BAUD)? as u32 }
        }
        Type::Midi if place.is_empty() => {
            Endpoint::FirstSpecial { folder: "/dev/snd".into(), prefix: "midi" }
        }
        Type::Midi => Endpoint::Special(path()),
        Type::File if write.is_present() => match gate.writable(&place).blame(name)? {
            path if is_special(&path) => Endpoint::Append(path),
            path => return Ok(Source::Log(NumberLog::new(path))),
        },
        Type::File if is_special(&path()) => Endpoint::Special(path()),
        Type::File => return Ok(Source::File(NumberFile::new(path()))),
        Type::Tcp if names_host || write.is_present() => {
            Endpoint::TcpConnect(address(gate, name, false)?)
        }
        Type::Tcp => Endpoint::TcpListen(address(gate, name, true)?),
        _ if write.is_present() => Endpoint::UdpSend(address(gate, name, false)?),
        _ => Endpoint::UdpListen(address(gate, name, true)?),
    };
    Ok(Source::Link(Link::open(endpoint, encoding)))
}

fn address(gate: &Gate, name: Arg, listens: bool) -> Result<Address> {
    let everywhere = listens && gate.allows_network();
    let host = if everywhere { Ipv4Addr::UNSPECIFIED } else { Ipv4Addr::LOCALHOST };
    let address = Address::parse(&name.value().to_string(), host.into());
    match address.ok_or_else(|| name.expected("a port up to 65535, or \"host:port\""))? {
        Address::Numeric(socket) => {
            gate.network(socket.ip()).blame(name).map(|()| Address::Numeric(socket))
        }
        named if gate.allows_network() => Ok(named),
        Address::Named(host, _) => Err(name.error(format!("reaching `{host}` needs --allow-net"))),
    }
}

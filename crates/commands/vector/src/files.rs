//! Paths, brushes and maestros in files.

use std::path::Path;

use pappus_world::prelude::*;
use rt2d::Chunk;
use rt2d::limits::MAX_FILE_BYTES;

use crate::maestros::Show;
use crate::paths::Figure;
use crate::{brushes, movie, studio};

pub fn read(path: &Path) -> Result<Vec<u8>> {
    Ok(pappus_files::read_bytes(path, MAX_FILE_BYTES as _)?)
}

/// The first `count` chunks of one kind in a file.
fn read_chunks<T: Chunk>(world: &World, name: Arg, count: usize) -> Result<Vec<T>> {
    let path = world.settings.gate.find_with_extensions(&name.text()?, &["rws"])?;
    let bytes = read(&path)?;
    let mut stream = &bytes[..];
    let blame = |number, error| match number {
        0 => name.error(format!("{}: {error}", path.display())),
        _ => name.error(format!("{}: after the first {number}, {error}", path.display())),
    };
    (0..count)
        .map(|number| T::read_from(&mut stream).map_err(|error| blame(number, error)))
        .collect()
}

/// Writes a chunk for each id. With `add`, they go after those that the file holds.
fn write_chunks<T: Chunk>(
    world: &mut World,
    [ids, name, appends]: [Arg; 3],
    (what, extension): (&str, &str),
    chunk: impl Fn(&mut World, Id) -> Result<T>,
) -> Result<()> {
    let name = name.text()?;
    world.check_format(&name, what, &[extension])?;
    let has_extension = Path::new(&name).extension().is_some();
    let name = if has_extension { name } else { format!("{name}.{extension}") };
    let path = world.destination(&name, appends)?;
    let in_file = |error: rt2d::Error| Error::new(format!("{}: {error}", path.display()));
    let mut bytes = if appends.is_present() && path.exists() { read(&path)? } else { Vec::new() };
    // Walking to the end makes sure that the file is a whole stream before anything is added to it.
    rt2d::find_chunk(&mut &bytes[..], u32::MAX).map_err(in_file)?;
    for id in ids.integers()? {
        chunk(world, id)?.write_to(&mut bytes).map_err(in_file)?;
        check_size(bytes.len())?;
    }
    Ok(pappus_files::write_atomic(&path, bytes)?)
}

fn check_size(bytes: usize) -> Result<()> {
    check_limit(bytes, MAX_FILE_BYTES, "bytes in a stream")?;
    Ok(())
}

pub fn install(registry: &mut Registry) {
    registry
        .form("write path(id) name(file) [add]")
        .summary(
            "Stores paths, with their insets applied, in a stream file, `.rws` by default. `add` \
             keeps what it holds.",
        )
        .example(
            "path(1)poi(1,2,3,4); write path(1)name(\"p\"); read path(2)name(\"p\"); $poi path(2);",
            "1 2 3 4",
        )
        .run(|world, arguments| {
            let outline = |world: &mut World, id| {
                Ok(studio(world).paths.named(id, arguments[0])?.outline()?.into_owned())
            };
            write_chunks(world, arguments, ("paths", "rws"), outline)
        });
    registry
        .form("read path(id) name(file)")
        .summary("Makes paths from those in a stream file, in order. Other chunks are skipped.")
        .example(
            "path(1,2)poi(1,2); write path(1,2)name(\"p\"); read path(7,8)name(\"p\"); $number \
             path;",
            "1 2 7 8",
        )
        .run(|world, [ids, name]| {
            let ids = ids.integers()?;
            let paths = read_chunks(world, name, ids.len())?;
            let studio = studio(world);
            for (id, path) in ids.into_iter().zip(paths) {
                studio.paths.put(id, Figure::new(path, &studio.budget)?)?;
            }
            Ok(())
        });
    registry
        .form("write brush(id) name(file) [add]")
        .summary(
            "Stores the width, corner colours, texture coordinates and texture of brushes in a \
             stream file, `.rws` by default. `add` keeps what it holds.",
        )
        .example(
            "brush(1); width brush(1)=7; write brush(1)name(\"b\"); read brush(2)name(\"b\"); \
             $width brush(2);",
            "7",
        )
        .run(|world, arguments| {
            write_chunks(world, arguments, ("brushes", "rws"), |world, id| {
                brushes::resolve(world, id, arguments[0])
            })
        });
    registry
        .form("read brush(id) name(file)")
        .summary("Makes brushes from those in a stream file, in order. Other chunks are skipped.")
        .example(
            "brush(1); write brush(1)name(\"b\"); read brush(5)name(\"b\"); $number brush;",
            "1 5",
        )
        .run(|world, [ids, name]| {
            let ids = ids.integers()?;
            let stored = read_chunks(world, name, ids.len())?;
            ids.into_iter()
                .zip(stored)
                .try_for_each(|(id, brush)| brushes::create(world, id, &brush))
        });
    registry
        .form("write maestro(id) name(file) [add]")
        .summary(
            "Stores a maestro, with all that is inside it, in a stream file, `.anm` by default. \
             Its handler and current frames are not stored. `add` keeps what the file holds.",
        )
        .example(
            "maestro(1)dim(8); write maestro(1)name(\"m\"); read maestro(2)name(\"m\"); $dim \
             maestro(2);",
            "8",
        )
        .run(|world, arguments| {
            arguments[0].integer()?;
            let rate = world.clock.rate;
            write_chunks(world, arguments, ("maestros", "anm"), |world, id| {
                studio(world).movie(id, arguments[0], rate)
            })
        });
    registry
        .form("read maestro(id) name(file)")
        .summary(
            "Makes a maestro from a Flash movie (`.swf`), or from the first one in a stream file.",
        )
        .example(
            "maestro(1); period maestro(1)=12; write maestro(1)name(\"m\"); read \
             maestro(2)name(\"m\"); $period maestro(2);",
            "12",
        )
        .run(|world, [id, name]| {
            let path = world.settings.gate.find_with_extensions(&name.text()?, &["anm", "swf"])?;
            let (id, (movie, warnings)) = (id.integer()?, movie::load(&path)?);
            warnings.iter().for_each(|warning| world.warn(warning));
            let studio = studio(world);
            studio.put_show(id, Show::of(movie, &studio.budget)?)
        });
}

#[test]
fn a_stream_reaches_its_limit_and_no_further() {
    assert!(check_size(512 << 20).is_ok());
    assert!(check_size((512 << 20) + 1).unwrap_err().message().contains("limit is 536870912"));
}

//! Packing, splitting and encrypting.

use pappus_files::folder::split_name;
use pappus_files::pack::{self, MAX_KEYWORD_BYTES};
use pappus_files::{Batch, Gate, cipher, split};
use pappus_world::arguments::existing_file;
use pappus_world::prelude::*;

use super::{Sources, list_if_asked};

const KEYWORD: &str = "-- next file --";

pub fn install(registry: &mut Registry) {
    registry
        .form("read(source) write(target) add(keyword?) [dim(length)] [edit]")
        .summary(
            "Packs the files that match `source` into the one file `target`, with a keyword \
             between them: your own, or a random one of `length` letters. When `source` is one \
             pack, it is unpacked into the folder `target`, and never outside it. `edit` prints \
             the names.",
        )
        .example(
            concat!(
                r#"write("hi")name("a.txt"); read("*.txt")write("f.add")add; "#,
                r#"read("f.add")write("out")add edit;"#
            ),
            "a.txt",
        )
        .run(|world, [source, target, keyword, length, edit]| {
            let gate = world.settings.gate.clone();
            let Sources { mut files, are_many } = Sources::named(&gate, &source.text()?)?;
            let (first, target) = (&files[0].path, gate.writable(&target.text()?)?);
            if !are_many && (pack::is_pack(first)? || crate::extension(first) == "add") {
                if length.is_present() {
                    return Err(length.error("`dim` is for packing: a pack knows its own keyword"));
                }
                return list_if_asked(world, edit, pack::unpack(&gate, first, &target)?);
            }
            let length = length.optional(|n| n.count("letters in a keyword", MAX_KEYWORD_BYTES))?;
            let keyword = match (keyword.given(), length) {
                (Some(keyword), Some(_)) => {
                    return Err(keyword.error("give a keyword or `dim`, not both"));
                }
                (Some(keyword), None) => keyword.text()?,
                (None, Some(n)) => {
                    (0..n).map(|_| char::from(b'A' + world.rand.below(26) as u8)).collect()
                }
                (None, None) => KEYWORD.into(),
            };
            files.retain(|file| file.path != target);
            pack::pack(&gate, &files, &target, &keyword)?;
            list_if_asked(world, edit, files.iter().map(|file| &file.name))
        });
    registry
        .form("read(file) write dim(bytes=100000000?) [edit]")
        .summary("Cuts a file into `file_1`, `file_2`... of `bytes` each. `edit` prints the names.")
        .example(r#"write("abcde")name("a"); read("a")write dim(2); $read("a_3");"#, "e")
        .run(|world, [file, size, edit]| {
            let size = size.count("bytes", usize::MAX)? as u64;
            let parts = split::split(&world.settings.gate, &existing_file(world, file)?, size)?;
            list_if_asked(world, edit, parts)
        });
    registry
        .form("read(file) write inv [edit]")
        .summary("Joins `file_1`, `file_2`... into `file`. A gap among them is an error.")
        .example(
            r#"write("ab")name("a_1"); write("c")name("a_2"); read("a")write inv; $read("a");"#,
            "abc",
        )
        .run(|world, [file, edit]| {
            let gate = &world.settings.gate;
            let first = gate.find(&format!("{}_1", file.text()?))?.display().to_string();
            let parts = split::gather(gate, first.strip_suffix("_1").unwrap_or(&first).as_ref())?;
            list_if_asked(world, edit, parts)
        });
    registry
        .form("read(source) write(target) inclu(passphrase)")
        .summary(
            "Encrypts files in the format of the `age` tool. The target is a folder and an \
             extension to add: \"safe/ext\" makes `safe/NAME.ext`. Files that are already \
             encrypted are decrypted into the folder `target`, and lose that extension. A wrong \
             passphrase is an error, and leaves nothing behind.",
        )
        .example(
            concat!(
                r#"write("hi")name("a"); read("a")write(".ext")inclu("key"); "#,
                r#"read("a.ext")write("out")inclu("key"); $read("out/a");"#
            ),
            "hi",
        )
        .run(|world, [source, target, passphrase]| {
            let (gate, target, passphrase) =
                (&world.settings.gate, target.text()?, passphrase.text()?);
            let sources = Sources::named(gate, &source.text()?)?;
            let decrypts = cipher::is_encrypted(&sources.files[0].path)?;
            let mut batch = Batch::new(gate);
            for file in &sources.files {
                world.check_stop()?;
                if cipher::is_encrypted(&file.path)? != decrypts {
                    return Err(source.error("some of these files are encrypted and some are not"));
                }
                let name = match !sources.are_many && names_a_file(gate, &target) {
                    true => target.clone(),
                    false if decrypts => decrypted_name(&file.name, &target),
                    false => encrypted_name(&file.name, &target),
                };
                let convert = if decrypts { cipher::decrypt } else { cipher::encrypt };
                convert(&mut batch, &file.path, &gate.writable(&name)?, &passphrase)?;
            }
            Ok(batch.commit()?)
        });
}

/// Whether a target such as `b.txt` is a whole name, rather than a folder or an extension.
fn names_a_file(gate: &Gate, target: &str) -> bool {
    split_name(target).1.trim_start_matches(['.', '*']).contains('.')
        && !gate.current_folder().join(target).is_dir()
}

fn encrypted_name(name: &str, target: &str) -> String {
    let (folder, extension) = split_name(target);
    match extension.trim_start_matches(['.', '*']) {
        "" => format!("{folder}{name}.ext"),
        extension => format!("{folder}{name}.{extension}"),
    }
}

fn decrypted_name(name: &str, folder: &str) -> String {
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    format!("{}/{stem}", if folder.is_empty() { "." } else { folder })
}

//! Rewriting text files: translating, replacing, changing case and coding HTML.

use std::fmt::Write;
use std::path::Path;

use pappus_files::text::{MAX_TEXT_BYTES, decode_with_layout};
use pappus_files::vocabulary::{Scope, Vocabulary};
use pappus_files::{Batch, Gate, html, read_bytes};
use pappus_world::prelude::*;

use super::Sources;

const HTML_REPORT: &str = "env/COMPTE_RENDU";

pub fn install(registry: &mut Registry) {
    registry
        .form("read(source) write(target?) format(code) [directory(folder)] [debug(report?)]")
        .summary(
            "Rewrites text files in upper case (\"upp\"), in lower case (\"low\"), or with HTML \
             entities for their accents (\"htm\"). Tags and entities are kept; one left open is \
             closed, with a warning. `debug` writes those warnings to `report`, by default \
             `env/COMPTE_RENDU`. `directory` is the folder of both source and target.\n\n\
             In this form and the next three, a missing target means in place, and each file \
             keeps its encoding and line ends.",
        )
        .example(
            r#"write("<i>été</i>")name("a"); read("a")write format("htm"); $read("a");"#,
            "<i>&eacute;t&eacute;</i>",
        )
        .run(|world, [source, target, code, folder, debug]| {
            let folder = folder.optional(Arg::text)?.map(|name| name + "/").unwrap_or_default();
            let target = target.optional(Arg::text)?.map(|name| format!("{folder}{name}"));
            let job = Job { source: folder + &source.text()?, target };
            let change = match code.text()?.to_lowercase().as_str() {
                "htm" | "html" => return code_html(world, &job, debug),
                "upp" => str::to_uppercase,
                "low" => str::to_lowercase,
                _ => return Err(code.expected(r#""upp", "low" or "htm", or a second vocabulary"#)),
            };
            if debug.is_present() {
                return Err(debug.error("`debug` goes with the format \"htm\""));
            }
            job.run(world, |_, _, text| Ok(change(text)))
        });
    registry
        .form("read(source) write(target?) format(from) format(to)... [string] [name]")
        .summary(
            "Translates text files word by word. The first half of the `format` words name files \
             that list the old words, and the second half files that list the new ones in the \
             same order; \"a,b\" names two. With `string`, words are found inside others too. \
             With `name`, the files are renamed instead.",
        )
        .example(
            concat!(
                r#"write("si sinon")name("fr"); write("if else")name("en"); "#,
                r#"write("si(x) ainsi")name("a"); read("a")write format("fr")format("en"); "#,
                r#"$read("a");"#
            ),
            "if(x) ainsi",
        )
        .run(|world, [source, target, first, others, inside, rename]| {
            let gate = &world.settings.gate;
            let lists =
                first.each().chain(others.each()).map(Arg::text).collect::<Result<Vec<_>>>()?;
            let files =
                lists.iter().flat_map(|list| list.split(',')).map(|name| gate.find(name.trim()));
            let files = files.collect::<Result<Vec<_>, _>>()?;
            if !files.len().is_multiple_of(2) {
                return Err(first.error("each old vocabulary needs a new one"));
            }
            let (old, new) = files.split_at(files.len() / 2);
            let mut vocabulary = Vocabulary::default();
            old.iter().zip(new).try_for_each(|(old, new)| vocabulary.add_files(old, new))?;
            match (rename.is_present(), target.given()) {
                (false, _) => Job::written(source, target)?.translate(world, &vocabulary, inside),
                (true, None) => rename_files(gate, &source.text()?, &vocabulary),
                (true, Some(target)) => {
                    Err(target.error("`name` renames in place: give no target"))
                }
            }
        });
    registry
        .form("read(source) write(target?) var(old) var(new) [string]")
        .summary("Replaces one word by another in text files; with `string`, inside words too.")
        .example(
            r#"write("x+xx")name("a"); read("a")write("b")var("x")var("y"); $read("b");"#,
            "y+xx",
        )
        .run(|world, [source, target, old, new, inside]| {
            let mut vocabulary = Vocabulary::default();
            vocabulary.add(&old.text()?, &new.text()?)?;
            Job::written(source, target)?.translate(world, &vocabulary, inside)
        });
    registry
        .form("read(source) write(target?) string(text)... [debug] [dim(lines=12)]")
        .summary(
            "Replaces the first text by the second, the third by the fourth and so on, all in \
             one pass; a last one on its own is removed. Numbers are character codes. `debug` \
             prints the numbers of the first `lines` lines changed, and the file written.",
        )
        .example(
            concat!(
                r#"write("ab")name("a"); "#,
                r#"read("a")write string("a")string("b")string("b")string("a"); $read("a");"#
            ),
            "ba",
        )
        .run(|world, [source, target, texts, debug, shown]| {
            if shown.is_present() && !debug.is_present() {
                return Err(shown.error("`dim` goes with `debug`"));
            }
            let shown = shown.count("lines", usize::MAX)?;
            let mut vocabulary = Vocabulary::default();
            for pair in texts.each().map(characters).collect::<Result<Vec<_>>>()?.chunks(2) {
                vocabulary.add(&pair[0], pair.get(1).map_or("", String::as_str))?;
            }
            let mut report = String::new();
            Job::written(source, target)?.run(world, |_, to, text| {
                let result = vocabulary.translate(text, Scope::Anywhere)?;
                let lines = result.changed_lines.iter().take(shown);
                lines.into_iter().try_for_each(|line| writeln!(report, "line {line}"))?;
                writeln!(report, "WRITE {}", short(to))?;
                Ok(result.text)
            })?;
            if debug.is_present() { world.say_line(report.trim_end()) } else { Ok(()) }
        });
}

/// The files to rewrite, and where to.
struct Job {
    source: String,
    target: Option<String>,
}

impl Job {
    fn written(source: Arg, target: Arg) -> Result<Self> {
        Ok(Self { source: source.text()?, target: target.optional(Arg::text)? })
    }

    /// Writes what `change` makes of each text, given where it comes from and goes to.
    fn run(
        &self,
        world: &World,
        mut change: impl FnMut(&Path, &Path, &str) -> Result<String>,
    ) -> Result<()> {
        let gate = &world.settings.gate;
        let mut batch = Batch::new(gate);
        for (from, to) in
            Sources::named(gate, &self.source)?.routes(gate, self.target.as_deref())?
        {
            world.check_stop()?;
            let bytes = read_bytes(from, MAX_TEXT_BYTES)?;
            let (text, layout) = decode_with_layout(&bytes).map_err(|error| error.in_file(from))?;
            let changed = change(from, &to, &text)?;
            batch.write(&to, &if changed == text { bytes } else { layout.encode(&changed) })?;
        }
        Ok(batch.commit()?)
    }

    fn translate(&self, world: &World, vocabulary: &Vocabulary, inside: Arg) -> Result<()> {
        let scope = if inside.is_present() { Scope::Anywhere } else { Scope::Words };
        self.run(world, |_, _, text| Ok(vocabulary.translate(text, scope)?.text))
    }
}

fn short(path: &Path) -> String {
    path.file_name().unwrap_or_default().display().to_string()
}

/// Text in which numbers stand for the characters of those codes.
fn characters(text: Arg) -> Result<String> {
    let character = |&cell: &f64| {
        let code = u32::try_from(text.whole(cell)?).ok();
        code.and_then(char::from_u32).ok_or_else(|| text.expected("text or character codes"))
    };
    text.value().cells().iter().map(character).collect()
}

fn code_html(world: &mut World, job: &Job, debug: Arg) -> Result<()> {
    let gate = world.settings.gate.clone();
    let name = debug.optional(Arg::text)?.unwrap_or_else(|| HTML_REPORT.into());
    let report_path = debug.is_present().then(|| gate.writable(&name)).transpose()?;
    let (mut report, mut warnings) = (String::new(), Vec::new());
    job.run(world, |from, to, text| {
        let (coded, faults) = html::encode(text);
        let lines: Vec<_> = text.lines().collect();
        writeln!(report, "{} -> {}", short(from), short(to))?;
        for html::Warning { line, cause } in faults {
            let shown: String = lines.get(line - 1).unwrap_or(&"").chars().take(200).collect();
            writeln!(report, "{line}: {cause}\n{shown}")?;
            warnings.push(format!("{}: line {line}: {cause}", short(from)));
        }
        Ok(coded)
    })?;
    warnings.into_iter().for_each(|warning| world.warn(warning));
    let mut batch = Batch::new(&gate);
    report_path.map(|path| batch.write(&path, report.as_bytes())).transpose()?;
    Ok(batch.commit()?)
}

fn rename_files(gate: &Gate, source: &str, vocabulary: &Vocabulary) -> Result<()> {
    for file in Sources::named(gate, source)?.files {
        let (stem, extension) = file.name.split_at(file.name.rfind('.').unwrap_or(file.name.len()));
        let name = vocabulary.translate(stem, Scope::Anywhere)?.text + extension;
        if name == file.name {
            continue;
        }
        gate.writable_path(file.path.parent().unwrap_or(&file.path))?;
        gate.check_output(|reserved| reserved == file.path)?;
        let target = gate.writable_path(&file.path.with_file_name(&name))?;
        if target.exists() {
            bail!("{} cannot be renamed: {name} exists already", file.name);
        }
        // A replay leaves the files that exist as they are.
        let result = match gate.is_replay() {
            true => std::fs::copy(&file.path, target).map(drop),
            false => std::fs::rename(&file.path, target),
        };
        result.map_err(|error| pappus_files::Error::io("rename", &file.path, &error))?;
    }
    Ok(())
}

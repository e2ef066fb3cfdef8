//! Loading and saving by kind: `read func var name("a")`, `write vol light("a")`.

use std::path::PathBuf;

use pappus_archive::{encode_variables, read_variables};
use pappus_files::{Batch, text, with_extension};
use pappus_world::prelude::*;

use crate::objects::{self, Loading, Objects};
use crate::{extension, program, variables, words};

const KINDS: &str = "func(file?)|compile(file?)|var(file?)|alias(file?)|type(file?)|history(file?)|\
                     vol(id?)|light(id?)|view(id?)|fog(id?)|network(id?)|world(file?)";

/// What a file holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    Functions,
    Variables,
    Aliases,
    Types,
    History,
    Objects(Objects),
}

impl Kind {
    /// The meaning of each word of [`KINDS`].
    const WRITTEN: [Self; 12] = [
        Self::Functions,
        Self::Functions,
        Self::Variables,
        Self::Aliases,
        Self::Types,
        Self::History,
        Self::Objects(Objects::Volumes),
        Self::Objects(Objects::Lights),
        Self::Objects(Objects::Views),
        Self::Objects(Objects::Fogs),
        Self::Objects(Objects::Networks),
        Self::Objects(Objects::World),
    ];

    /// The extensions of its files. The first is added to a name that has none of them.
    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Functions => &["func"],
            Self::Variables => &["var"],
            Self::Aliases => &["ali"],
            Self::Types => &["type"],
            Self::History => &["his", "history"],
            Self::Objects(Objects::Volumes) => &["vol", "obj", "stl"],
            Self::Objects(Objects::Lights) => &["light"],
            Self::Objects(Objects::Views) => &["view"],
            Self::Objects(Objects::Fogs) => &["fog"],
            Self::Objects(Objects::Networks) => &["res"],
            Self::Objects(Objects::World) => &["world"],
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Self::Functions => "functions",
            Self::Variables => "variables",
            Self::Aliases => "aliases",
            Self::Types => "types",
            Self::History => "typed lines",
            Self::Objects(Objects::Volumes) => "volumes",
            Self::Objects(Objects::Lights) => "lights",
            Self::Objects(Objects::Views) => "views",
            Self::Objects(Objects::Fogs) => "fogs",
            Self::Objects(Objects::Networks) => "networks",
            Self::Objects(Objects::World) => "a world",
        }
    }

    /// Refuses a name that promises a format which this kind is not written in.
    pub fn check_name(self, world: &mut World, name: &str) -> Result<()> {
        world.check_format(name, self.noun(), self.extensions())
    }

    pub fn file_name(self, name: &str) -> String {
        let extensions = self.extensions();
        let is_complete = extensions.contains(&extension(name).as_str());
        if is_complete { name.into() } else { with_extension(name, extensions[0]) }
    }

    fn find(self, world: &World, name: &str) -> Result<PathBuf> {
        let gate = &world.settings.gate;
        let is_complete = self.extensions().contains(&extension(name).as_str());
        Ok(if is_complete {
            gate.find(name)
        } else {
            gate.find_with_extensions(name, self.extensions())
        }?)
    }
}

/// One word of a phrase, with what it is to act on.
struct Request {
    kind: Kind,
    ids: Option<Vec<Id>>,
    name: String,
}

/// A word's own text names its file. Otherwise `name` does, or the last text in the phrase.
fn requests(words: Arg, name: Arg) -> Result<Vec<Request>> {
    let named = name.given().or(words.each().filter(|word| word.value().has_text()).last());
    let request = |word: Arg| {
        let kind = word.pick(&Kind::WRITTEN).unwrap_or(Kind::Functions);
        if word.value().has_text() {
            if name.is_present() {
                return Err(word.error("the file is named twice"));
            }
            return Ok(Request { kind, ids: None, name: word.text()? });
        }
        let has_ids = matches!(kind, Kind::Objects(objects) if objects != Objects::World);
        if word.given().is_some() && !has_ids {
            return Err(word.expected("the name of a file"));
        }
        let named =
            named.ok_or_else(|| word.error("no file is named").hint("add `name(\"file\")`"))?;
        Ok(Request { kind, ids: word.optional(Arg::integers)?, name: named.text()? })
    };
    words.each().map(request).collect()
}

pub fn install(registry: &mut Registry) {
    registry
        .form(format!("read|add {KINDS}... [name(file)] [inclu(passphrase)]"))
        .summary(
            "Loads one file for each kind named, adding its extension: functions (`.func`), \
             variables (`.var`), aliases (`.ali`), types (`.type`), history (`.his`), volumes \
             (`.vol`, `.obj`, `.stl`), `.light`, `.view`, `.fog`, networks (`.res`) or a `.world`. \
             \"a,b\" reads a, then adds b.\n\n\
             - Functions, variables, aliases and types replace those of the same name. The top \
             level of a `.func` file is run. `inclu` opens one that is encrypted.\n\
             - `read` replaces the history, or all objects of the kind; `add` keeps the others.\n\
             - With ids, as in `read vol(7)name(\"a\")`, the file's objects take those ids, or \
             run on from a single one, and the others stay. An OBJ model takes a free id.\n\n\
             It gives the ids of the objects loaded.",
        )
        .example(r#"write("twice(x){return 2*x;}")name("a.func"); read func("a"); $twice(4);"#, "8")
        .example(r#"cube(1); write vol("a"); $read vol(7)name("a"); $NP vol(7);"#, "7 8")
        .run(|world, [verb, words, name, passphrase]| {
            let mut requests = requests(words, name)?;
            if passphrase.is_present() && requests.iter().any(|r| r.kind != Kind::Functions) {
                return Err(passphrase.error("only functions can be read from an encrypted file"));
            }
            // Functions come last, as they may use all the rest.
            requests.sort_by_key(|request| request.kind == Kind::Functions);
            let passphrase = passphrase.optional(Arg::text)?;
            let mut loaded = Vec::new();
            for Request { kind, ids, name } in &requests {
                let is_one_name = kind.find(world, name).is_ok();
                for (index, name) in name.split(|c| c == ',' && !is_one_name).enumerate() {
                    let keeps_others = verb.choice() == Some(1) || index > 0;
                    let loading = Loading { keeps_others, ids: ids.as_deref() };
                    match &passphrase {
                        Some(passphrase) => {
                            program::read_encrypted(world, name.trim(), passphrase)?
                        }
                        None => loaded.extend(load(world, *kind, name.trim(), loading)?),
                    }
                }
            }
            Ok(loaded.into_iter().collect::<Value>())
        });
    registry
        .form(format!("write {KINDS}... [name(file)]"))
        .summary(
            "Saves one file for each kind named, for `read` to load; either all are written or \
             none. Ids choose among the objects. `write func(\"f,a\")` saves only function f, in \
             `a.func`. Volumes go to OBJ or STL when the name ends so. A `world` holds every \
             object and setting, with the variables and functions.",
        )
        .example(
            concat!(
                r#"x=5; cube(1); write world("a"); rem var; ini; read world("a"); "#,
                r#"$var("x"),NP vol(1);"#
            ),
            "5 8",
        )
        .run(|world, [words, name]| {
            let gate = world.settings.gate.clone();
            let mut batch = Batch::new(&gate);
            for request in requests(words, name)? {
                save(world, &mut batch, request.kind, request.ids.as_deref(), &request.name)?;
            }
            Ok(batch.commit()?)
        });
}

fn load(world: &mut World, kind: Kind, name: &str, loading: Loading) -> Result<Vec<Id>> {
    let path = kind.find(world, name)?;
    match kind {
        Kind::Objects(objects) => return objects::load(world, objects, &path, loading),
        Kind::Functions => program::read_functions(world, &path)?,
        Kind::Variables => variables::restore(world, read_variables(&path)?)?,
        Kind::Aliases => words::take_aliases(world, &text::read(&path)?, &path)?,
        Kind::Types => words::take_types(world, &text::read(&path)?, &path)?,
        Kind::History => program::read_history(world, &path, loading.keeps_others)?,
    }
    Ok(Vec::new())
}

/// Adds the file of one kind to `batch`.
pub fn save(
    world: &mut World,
    batch: &mut Batch,
    kind: Kind,
    ids: Option<&[Id]>,
    name: &str,
) -> Result<()> {
    let (functions, name) = match name.rsplit_once(',') {
        Some((functions, name)) if kind == Kind::Functions => (Some(functions), name.trim()),
        _ => (None, name),
    };
    if name.is_empty() {
        bail!("the file name is empty");
    }
    kind.check_name(world, name)?;
    let path = world.settings.gate.writable(&kind.file_name(name))?;
    let bytes = match kind {
        Kind::Objects(objects) => return objects::save(world, batch, objects, ids, &path),
        Kind::Functions => program::function_texts(world, functions)?.into_bytes(),
        Kind::Variables => encode_variables(&variables::capture(world))?,
        Kind::Aliases => words::alias_text(world).into_bytes(),
        Kind::Types => words::type_text(world).into_bytes(),
        Kind::History => {
            world.history.iter().flat_map(|line| [line, "\n"]).collect::<String>().into()
        }
    };
    Ok(batch.write(&path, &bytes)?)
}

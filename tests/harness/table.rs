//! Every form is well declared, and its examples do what they say.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use libtest_mimic::{Failed, Trial};
use pappus_lang::{Example, FormId, Grammar, Interpreter, Source};

use crate::compare::{compare, words};
use crate::sandbox::Sandbox;

pub static GRAMMAR: LazyLock<Arc<Grammar>> =
    LazyLock::new(|| Sandbox::new(Path::new(""), false).world.machine.grammar().clone());

pub fn trials() -> Vec<Trial> {
    let mut trials = vec![Trial::test("table/declarations", || match GRAMMAR.faults() {
        faults if faults.is_empty() => Ok(()),
        faults => Err(faults.join("\n").into()),
    })];
    for (id, form) in GRAMMAR.forms() {
        let name =
            format!("examples/{}/{}", form.subject(), form.patterns().next().unwrap_or_default());
        trials.push(Trial::test(name, move || {
            form.examples().iter().try_for_each(|example| {
                run(id, example).map_err(|fault| {
                    format!("{}\n{}", example.code, fault.message().unwrap_or_default()).into()
                })
            })
        }));
    }
    trials
}

fn run(form: FormId, example: &Example) -> Result<(), Failed> {
    let folder = tempfile::tempdir()?;
    let mut sandbox = Sandbox::new(folder.path(), true);
    let world = &mut sandbox.world;
    let source = Source::new("example", &*example.code);
    if !world.check_source(source.clone())?.forms.contains(&form) {
        return Err("the example does not use its own form".into());
    }
    match world.run_source(source) {
        Err(error) if !error.is_stop() => return Err(error.into()),
        _ => world.finish()?,
    }
    Ok(compare(&words(&example.output, false).collect::<Vec<_>>(), &sandbox.printed())?)
}

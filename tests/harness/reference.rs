//! The files that are generated from the command table are up to date.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;

use libtest_mimic::{Failed, Trial};

use crate::table::GRAMMAR;

pub fn trials() -> Vec<Trial> {
    let subjects: BTreeSet<&str> = GRAMMAR.forms().map(|(_, form)| form.subject()).collect();
    let trial = |subject| {
        Trial::test(format!("reference/{subject}"), move || {
            check_generated(&format!("docs/reference/{subject}.md"), &page(subject)?, "reference/")
        })
    };
    let grammar = Trial::test("reference/editor grammar", || {
        check_generated("editors/anyflo.tmLanguage.json", &editor_grammar(), "reference/")
    });
    subjects.into_iter().map(trial).chain([grammar]).collect()
}

/// `filter` picks the tests that write the file again.
pub fn check_generated(file: &str, generated: &str, filter: &str) -> Result<(), Failed> {
    let path = crate::root().join(file);
    if std::env::var_os("PAPPUS_BLESS").is_some() {
        fs::create_dir_all(path.parent().unwrap())?;
        fs::write(&path, generated)?;
    }
    let stored = fs::read_to_string(path).unwrap_or_default().replace("\r\n", "\n");
    if stored == generated {
        return Ok(());
    }
    let known: BTreeSet<_> = stored.lines().collect();
    let new: Vec<_> = generated.lines().filter(|line| !known.contains(line)).take(20).collect();
    Err(format!(
        "{file} would change:\n{}\nIf that is meant, run `PAPPUS_BLESS=1 cargo test --test scripts \
         {filter}`",
        new.join("\n")
    )
    .into())
}

/// A TextMate grammar, which VS Code, Sublime Text and others read.
fn editor_grammar() -> String {
    let any_of = |words: Vec<&str>| format!(r"\\b({})\\b", words.join("|"));
    let first_words: BTreeSet<&str> = GRAMMAR.first_words().collect();
    let rules = [
        ("comment.line.double-slash", "//.*".into()),
        (
            "keyword.control.directive",
            r"#\\s*(define|undef|include|ifdef|ifndef|else|endif)\\b".into(),
        ),
        (
            "keyword.control",
            any_of(
                "if else while do for switch case default break continue return"
                    .split(' ')
                    .collect(),
            ),
        ),
        ("storage.modifier", any_of(vec!["static", "extern", "global", "auto"])),
        ("constant.language", any_of(vec!["PI", "NIL"])),
        ("support.function", any_of(first_words.iter().copied().collect())),
        ("support.type", any_of(GRAMMAR.words().difference(&first_words).copied().collect())),
        ("entity.name.function", r"\\b[[:alpha:]_]\\w*(?=\\s*\\()".into()),
        ("constant.numeric", r"(\\b\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?".into()),
        ("keyword.operator", "[-+*/%^=<>!&|?:$]".into()),
    ];
    let rules = rules.map(|(scope, pattern)| {
        format!(r#"    {{ "name": "{scope}.anyflo", "match": "{pattern}" }}"#)
    });
    format!(
        r#"{{
  "name": "anyflo",
  "scopeName": "source.anyflo",
  "fileTypes": ["func"],
  "patterns": [
    {{ "name": "comment.block.anyflo", "begin": "/\\*", "end": "\\*/" }},
    {{ "name": "string.quoted.double.anyflo", "begin": "\"", "end": "\"", "patterns": [{{ "name": "constant.character.escape.anyflo", "match": "\\\\." }}] }},
{}
  ]
}}
"#,
        rules.join(",\n")
    )
}

fn page(subject: &str) -> Result<String, std::fmt::Error> {
    let mut text = format!(
        "# Reference: {subject}\n\nGenerated from the command table. [How to read it](README.md).\n"
    );
    for (_, form) in GRAMMAR.forms().filter(|(_, form)| form.subject() == subject) {
        let mut usages = form.usages();
        writeln!(text, "\n### `{}`\n", usages.next().unwrap_or_default())?;
        usages.try_for_each(|usage| writeln!(text, "Also `{usage}`.\n"))?;
        writeln!(text, "{}\n\n```c", form.summary())?;
        for example in form.examples() {
            writeln!(text, "{}", example.code)?;
            example.output.lines().try_for_each(|line| writeln!(text, "// {line}"))?;
        }
        writeln!(text, "```")?;
    }
    Ok(text)
}

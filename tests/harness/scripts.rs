//! The programs under `tests/scripts/`, whose comments say what they must do.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use libtest_mimic::{Failed, Trial};
use tempfile::TempDir;

use crate::compare::{compare, words};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

const DEFAULT_FLAGS: [(&str, &str); 2] = [("--size", "64x36"), ("--seed", "1")];

pub fn sorted_entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

fn is_script(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "func")
}

/// One program of a script.
pub struct Case {
    /// As `scripts/subject/file: case`.
    pub name: String,
    pub program: String,
    path: PathBuf,
}

/// The folders in which a case runs.
pub struct Stage {
    pub folder: TempDir,
    /// The program, with its data files beside it.
    pub script: PathBuf,
    /// The current folder, which is empty.
    pub work: PathBuf,
    pub events: Option<PathBuf>,
}

pub fn cases() -> Vec<Case> {
    let tests = crate::root().join("tests");
    let scripts = sorted_entries(&tests.join("scripts"))
        .into_iter()
        .flat_map(|subject| sorted_entries(&subject));
    let mut cases = Vec::new();
    for path in scripts.filter(|path| is_script(path)) {
        let file = path.strip_prefix(&tests).unwrap().with_extension("").display().to_string();
        for (case, program) in split(&fs::read_to_string(&path).unwrap()) {
            let name = format!("{}{case}", file.replace('\\', "/"));
            cases.push(Case { name, program, path: path.clone() });
        }
    }
    cases
}

pub fn trials() -> Vec<Trial> {
    cases().into_iter().map(|case| Trial::test(case.name.clone(), move || run(&case))).collect()
}

/// Each case's name and program. Other cases' lines are left blank, so that line numbers hold.
fn split(text: &str) -> Vec<(String, String)> {
    let lines: Vec<&str> = text.lines().collect();
    let starts: Vec<usize> =
        (0..lines.len()).filter(|&index| lines[index].starts_with("// case:")).collect();
    let Some(&shared) = starts.first() else { return vec![(String::new(), text.into())] };
    let ends = starts.iter().skip(1).copied().chain([lines.len()]);
    let case = |(&start, end): (&usize, usize)| {
        let kept =
            (0..end).map(|index| if index < shared || index >= start { lines[index] } else { "" });
        (format!(":{}", &lines[start]["// case:".len()..]), kept.collect::<Vec<_>>().join("\n"))
    };
    starts.iter().zip(ends).map(case).collect()
}

/// The text after each `// marker:`, with its line number.
fn comments<'a>(program: &'a str, marker: &str) -> Vec<(usize, &'a str)> {
    let marker = format!("// {marker}:");
    let lines = program.lines().zip(1..);
    lines.filter_map(|(line, number)| Some((number, line.split_once(&marker)?.1.trim()))).collect()
}

fn copy(from: &Path, to: &Path) -> std::io::Result<()> {
    if from.is_file() {
        return fs::copy(from, to).map(drop);
    }
    fs::create_dir(to)?;
    sorted_entries(from)
        .iter()
        .try_for_each(|entry| copy(entry, &to.join(entry.file_name().unwrap())))
}

impl Case {
    pub fn flags(&self) -> Vec<&str> {
        let given = comments(&self.program, "flags").into_iter();
        let mut flags: Vec<_> = given.flat_map(|(_, flags)| flags.split_whitespace()).collect();
        for (flag, value) in DEFAULT_FLAGS {
            if !flags.contains(&flag) {
                flags.extend([flag, value]);
            }
        }
        flags
    }

    pub fn stage(&self) -> std::io::Result<Stage> {
        let folder = tempfile::tempdir()?;
        let [home, work, events] =
            ["program", "work", "events"].map(|name| folder.path().join(name));
        fs::create_dir(&home)?;
        fs::create_dir(&work)?;
        let beside = sorted_entries(self.path.parent().unwrap());
        for data in beside.iter().filter(|path| !is_script(path)) {
            copy(data, &home.join(data.file_name().unwrap()))?;
        }
        let script = home.join(self.path.file_name().unwrap());
        fs::write(&script, &self.program)?;
        let lines: Vec<_> = comments(&self.program, "event").into_iter().map(|(_, e)| e).collect();
        fs::write(&events, lines.join("\n"))?;
        Ok(Stage { folder, script, work, events: (!lines.is_empty()).then_some(events) })
    }
}

fn run(case: &Case) -> Result<(), Failed> {
    let stage = case.stage()?;
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_pappus"));
    command.current_dir(&stage.work).timeout(PATIENCE).arg("run").arg(&stage.script);
    if let Some(events) = &stage.events {
        command.arg("--events").arg(events);
    }
    let output = command.arg("--headless").args(case.flags()).output()?;
    judge(
        &case.program,
        output.status.code(),
        &String::from_utf8_lossy(&output.stdout),
        &String::from_utf8_lossy(&output.stderr),
    )
}

fn judge(program: &str, status: Option<i32>, printed: &str, reported: &str) -> Result<(), Failed> {
    let errors = comments(program, "error");
    if status != Some(i32::from(!errors.is_empty())) {
        return Err(format!("the exit status is {status:?}\n{printed}\n{reported}").into());
    }
    // The excerpt of the source holds the comment itself, so it proves nothing.
    let messages =
        reported.lines().filter(|line| !line.contains('│')).collect::<Vec<_>>().join("\n");
    let warnings = comments(program, "warning");
    let mut wanted: Vec<String> = errors.iter().map(|(line, _)| format!(".func:{line}:")).collect();
    wanted.extend(errors.iter().chain(&warnings).map(|(_, text)| text.to_string()));
    if let Some(missing) = wanted.iter().find(|text| !messages.contains(*text)) {
        return Err(format!("`{missing}` is not in the message:\n{reported}").into());
    }
    let mut expected = Vec::new();
    for (marker, is_exact) in [("expect", false), ("exactly", true)] {
        expected.extend(
            comments(program, marker).into_iter().map(|(line, text)| (line, text, is_exact)),
        );
    }
    if expected.is_empty() && wanted.is_empty() {
        return Err("the script expects nothing".into());
    }
    expected.sort();
    let expected: Vec<_> =
        expected.into_iter().flat_map(|(_, text, is_exact)| words(text, is_exact)).collect();
    compare(&expected, printed).map_err(|difference| format!("{difference}\n{reported}").into())
}

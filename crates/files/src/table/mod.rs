//! Tables of numbers, as editors and spreadsheets save them.

mod cell;
mod separator;

use std::ops::Range;
use std::path::Path;

use cell::DecimalMarks;
use separator::Separator;

use crate::{Error, Result, text};

/// The most numbers in one table.
pub const MAX_TABLE_NUMBERS: usize = 1 << 24;

/// Lines of numbers. Lines may differ in length: [`Table::width`] checks that they do not.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Table {
    numbers: Vec<f64>,
    lines: Vec<Line>,
}

#[derive(Debug, Clone, PartialEq)]
struct Line {
    number: usize,
    after_blank: bool,
    cells: Range<usize>,
}

/// One line of a [`Table`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Row<'a> {
    /// Its number in the file, from 1.
    pub line: usize,
    /// Whether a blank line parts it from the row before.
    pub after_blank: bool,
    /// Its numbers: finite, and at least one.
    pub numbers: &'a [f64],
}

impl Table {
    /// Reads a text file and parses it.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(&text::read(&path)?).map_err(|error| error.in_file(path))
    }

    /// Parses numbers parted by spaces, tabs, commas, or semicolons with decimal commas.
    /// Titles and headers above the numbers are skipped, as are `#` and `//` comments.
    pub fn parse(text: &str) -> Result<Self> {
        let lines = || {
            (1..)
                .zip(text.lines())
                .filter_map(|(number, line)| Some((number, without_comment(line)?)))
                .skip_while(|(_, line)| is_heading(line))
        };
        let separator = Separator::detect(lines().map(|(_, line)| line));
        let mut marks = DecimalMarks::new(separator == Separator::Semicolon);
        let mut table = Self::default();
        let mut after_blank = false;
        for (number, line) in lines() {
            if is_blank(line) {
                after_blank = true;
                continue;
            }
            let start = table.numbers.len();
            for cell in separator.cells(line) {
                if table.numbers.len() == MAX_TABLE_NUMBERS {
                    let cause =
                        format!("the table passes the limit of {MAX_TABLE_NUMBERS} numbers");
                    return Err(Error::new(cause).on_line(number));
                }
                let value = cell.and_then(|cell| marks.parse(cell, number));
                table.numbers.push(value.map_err(|error| error.on_line(number))?);
            }
            table.lines.push(Line { number, after_blank, cells: start..table.numbers.len() });
            after_blank = false;
        }
        marks.check()?;
        if table.lines.is_empty() {
            return Err(Error::new("there is no line of numbers"));
        }
        Ok(table)
    }

    /// The lines of numbers, in order. There is at least one.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        self.lines.iter().map(|line| Row {
            line: line.number,
            after_blank: line.after_blank,
            numbers: &self.numbers[line.cells.clone()],
        })
    }

    /// Every number, row after row.
    pub fn numbers(&self) -> &[f64] {
        &self.numbers
    }

    /// The length that all rows share, or an error naming the first ragged line.
    pub fn width(&self) -> Result<usize> {
        common_width(self.rows())
    }
}

/// The length that `rows` share (0 for no rows), or an error naming the first ragged line.
pub fn common_width<'a>(mut rows: impl Iterator<Item = Row<'a>>) -> Result<usize> {
    let Some(first) = rows.next() else { return Ok(0) };
    let width = first.numbers.len();
    match rows.find(|row| row.numbers.len() != width) {
        None => Ok(width),
        Some(ragged) => {
            let count = ragged.numbers.len();
            let noun = if count == 1 { "number" } else { "numbers" };
            let cause = format!("{count} {noun}, where line {} has {width}", first.line);
            Err(Error::new(cause).on_line(ragged.line))
        }
    }
}

/// The line up to its comment, or nothing if it is only a comment.
fn without_comment(line: &str) -> Option<&str> {
    // A `#` with a letter after it is a spreadsheet's error value, such as `#DIV/0!`.
    let is_error_value = |at: usize| {
        ["#N/A", "#DIV", "#REF", "#NUM", "#VAL", "#NAME"].iter().any(|v| line[at..].starts_with(v))
    };
    let hash = line.find('#').filter(|&at| !is_error_value(at));
    match hash.into_iter().chain(line.find("//")).min() {
        Some(at) if is_blank(&line[..at]) => None,
        Some(at) => Some(&line[..at]),
        None => Some(line),
    }
}

fn is_filler(character: char) -> bool {
    character.is_whitespace() || matches!(character, ',' | ';' | '"')
}

/// Spreadsheets save an empty row as its separators alone.
fn is_blank(line: &str) -> bool {
    line.chars().all(is_filler)
}

/// A heading is mostly words. A line of numbers with one slip in it is not, and is reported.
fn is_heading(line: &str) -> bool {
    const MISSING_VALUES: [&str; 7] = ["nan", "na", "n/a", "#n/a", "null", "inf", "-inf"];
    let (mut words, mut others) = (0, 0);
    for token in line.split(is_filler).filter(|token| !token.is_empty()) {
        let is_missing = MISSING_VALUES.iter().any(|value| token.eq_ignore_ascii_case(value));
        let starts_as_word = token.trim_start_matches(['(', '[']).starts_with(char::is_alphabetic);
        if starts_as_word && !is_missing {
            words += 1;
        } else if is_missing || cell::looks_numeric(token) {
            others += 1;
        }
    }
    let has_letters = words > 0 || !line.contains(|c: char| c.is_ascii_digit());
    has_letters && words >= others
}

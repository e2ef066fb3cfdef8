//! The numbered names of a run of files.

use crate::prelude::*;

/// More than the digits of any number that a program can count to.
const MAX_DIGITS: usize = 20;
/// The name of files that were given none.
const DEFAULT_STEM: &str = "A";

/// File names such as `dawn0001.png`, `dawn0002.png`...
#[derive(Clone, Debug)]
pub struct Sequence {
    /// The name as the program gave it.
    given: String,
    pub stem: String,
    pub extension: String,
    /// Numbers are padded with zeros to this width.
    pub digits: usize,
    first: i64,
    step: i64,
    count: Option<i64>,
    done: i64,
}

impl Sequence {
    /// Reads the options `name("stem.ext")` and `number(["4D",]first,count,step)`, either of which
    /// may be absent. `default_count` serves when there is no count; `None` goes on for ever.
    pub fn read(
        name: Arg,
        number: Arg,
        default_count: impl Into<Option<i64>>,
        default_extension: &str,
    ) -> Result<Self> {
        let name = name.optional(crate::arguments::read_name)?;
        let mut sequence = Self::named(name.as_deref().unwrap_or(DEFAULT_STEM), default_extension);
        sequence.count = default_count.into();
        sequence.renumber(number)?;
        Ok(sequence)
    }

    /// Names that count from 1 without end.
    pub fn named(name: &str, default_extension: &str) -> Self {
        let split = name.rsplit_once('.').filter(|(_, end)| !end.contains(['/', '\\']));
        let (stem, extension) = split.unwrap_or((name, default_extension));
        let (stem, extension) = (stem.into(), extension.into());
        Self {
            given: name.into(),
            stem,
            extension,
            digits: 0,
            first: 1,
            step: 1,
            count: None,
            done: 0,
        }
    }

    pub fn limited_to(self, count: i64) -> Self {
        Self { count: Some(count), ..self }
    }

    pub fn renumber(&mut self, number: Arg) -> Result<()> {
        let wrong = || number.expected("a first number, a count and a step, perhaps after \"4D\"");
        let mut parts = number.value().parts().peekable();
        if let Some(Part::Text(format)) = parts.next_if(|part| matches!(part, Part::Text(_))) {
            self.digits = digits(number, &format)?.ok_or_else(wrong)?;
        }
        let cells = match (parts.next(), parts.next()) {
            (None, _) => &[],
            (Some(Part::Numbers(cells)), None) if cells.len() <= 3 => cells,
            _ => return Err(wrong()),
        };
        let whole = |index: usize| cells.get(index).map(|&cell| number.whole(cell)).transpose();
        self.first = whole(0)?.unwrap_or(self.first);
        self.count = whole(1)?.or(self.count);
        self.step = whole(2)?.unwrap_or(self.step);
        if self.first < 0 || self.step < 1 || self.count.is_some_and(|count| count < 0) {
            return Err(number.expected("numbers that are not negative, and a step of at least 1"));
        }
        Ok(())
    }

    /// The next file's name, until all have been given.
    pub fn next_name(&mut self) -> Option<String> {
        let name = (!self.is_over()).then(|| self.name_at(self.done))?;
        self.done += 1;
        Some(name)
    }

    /// The number of the next file and of the last one, which is 0 when there is no end.
    pub fn progress(&self) -> Option<[i64; 2]> {
        let last = self.count.map_or(0, |count| self.number_at(count - 1));
        (!self.is_over()).then_some([self.number_at(self.done), last])
    }

    /// Whether `name` is this sequence's, with or without its extension.
    pub fn is_named(&self, name: &str) -> bool {
        name == self.stem || name == format!("{}.{}", self.stem, self.extension)
    }

    pub fn given_name(&self) -> &str {
        &self.given
    }

    pub fn is_over(&self) -> bool {
        self.count.is_some_and(|count| self.done >= count)
    }

    /// How many names have been given.
    pub fn done(&self) -> i64 {
        self.done
    }

    pub fn name_at(&self, index: i64) -> String {
        let Self { stem, extension, digits, .. } = self;
        format!("{stem}{:0digits$}.{extension}", self.number_at(index))
    }

    fn number_at(&self, index: i64) -> i64 {
        self.first.saturating_add(index.saturating_mul(self.step))
    }

    /// The sequence that starts at `name`, which ends in a number: `A1.bmp`, `A2.bmp`...
    pub fn starting_at(name: &str) -> Option<Self> {
        let mut sequence = Self::named(name, "bmp");
        let stem = sequence.stem.trim_end_matches(|letter: char| letter.is_ascii_digit()).len();
        let number = sequence.stem.split_off(stem);
        (sequence.first, sequence.digits) = (number.parse().ok()?, number.len().min(MAX_DIGITS));
        Some(sequence)
    }
}

/// The width that a format such as `4D` asks for.
pub fn digits(argument: Arg, format: &str) -> Result<Option<usize>> {
    let width = format.strip_suffix(['D', 'd']).and_then(|width| width.parse::<u32>().ok());
    width.map(|width| argument.bounded(width.into(), "digits in a name", MAX_DIGITS)).transpose()
}

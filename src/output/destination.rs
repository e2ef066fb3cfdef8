//! The `-o` of `render`.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use pappus_files::Gate;

/// The widest `%0Nd`. A frame number has at most 20 digits.
const MAX_DIGITS: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Container {
    Mp4,
    WebM,
}

/// A file name with a place for the frame number.
#[derive(Debug, Clone)]
pub struct Numbered {
    before: String,
    digits: usize,
    after: String,
}

enum Name {
    Plain(PathBuf),
    Numbered(Numbered),
}

#[derive(Debug, Clone)]
pub enum Destination {
    Picture(PathBuf),
    Sequence(Numbered),
    Gif(PathBuf),
    Sound(PathBuf),
    Video(PathBuf, Container),
}

impl Numbered {
    /// Finds the last `%d` or `%04d` in the file's own name. `%%d` is those two characters.
    fn parse(text: &str) -> Result<Name, String> {
        let name_start = text.rfind(std::path::is_separator).map_or(0, |slash| slash + 1);
        let places = text.rmatch_indices('%').filter(|&(at, _)| at >= name_start);
        let (mut plain, mut doubtful, mut numbered) = (text.to_owned(), None, None);
        for (at, _) in places {
            let Some((width, after)) = plain[at + 1..].split_once('d') else { continue };
            if text[at + 1..].starts_with('%') || !width.bytes().all(|byte| byte.is_ascii_digit()) {
                continue;
            }
            let starts_a_word = !width.starts_with('0')
                && after.chars().take(2).filter(|c| c.is_alphabetic()).count() == 2;
            if text[..at].ends_with('%') {
                plain.remove(at);
            } else if !starts_a_word {
                // Counted from the end, since the name may yet lose signs before it.
                let digits = if width.is_empty() { 0 } else { width.parse().unwrap_or(usize::MAX) };
                numbered.get_or_insert((plain.len() - at, digits, after.to_owned()));
            } else if !(width.is_empty() && text[..at].ends_with(|c: char| c.is_ascii_digit())) {
                // Only after a number, as in `50%dark`, is it surely a percent sign.
                doubtful = Some(width.to_owned());
            }
        }
        match (numbered, doubtful) {
            (Some((_, digits, _)), _) if digits > MAX_DIGITS => {
                Err(format!("the frame number passes the limit of {MAX_DIGITS} digits"))
            }
            (Some((from_end, digits, after)), _) => {
                let before = plain[..plain.len() - from_end].into();
                Ok(Name::Numbered(Self { before, digits, after }))
            }
            (None, Some(width)) => Err(format!(
                "`%{width}d` may be the frame number, or the start of a word: write `%0{}d` for \
                 the number, or `%%{width}d` for these characters",
                if width.is_empty() { "1" } else { &width }
            )),
            (None, None) => Ok(Name::Plain(plain.into())),
        }
    }

    fn includes(&self, name: &OsStr) -> bool {
        let own = |number| self.path(number).file_name().map(OsStr::to_owned);
        let start = self.before.rfind(std::path::is_separator).map_or(0, |slash| slash + 1);
        let number = || {
            let rest = name.to_str()?.strip_prefix(&self.before[start..])?;
            rest.strip_suffix(&self.after)?.parse().ok()
        };
        number().is_some_and(|number| number > 0 && own(number).as_deref() == Some(name))
    }

    /// A number that needs more digits gets them, so no name is used twice.
    pub fn path(&self, number: u64) -> PathBuf {
        format!("{}{number:0digits$}{}", self.before, self.after, digits = self.digits).into()
    }
}

impl Destination {
    pub fn parse(text: &str) -> Result<Self, String> {
        let path = Path::new(text).to_owned();
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        Ok(match extension.as_str() {
            "png" => match Numbered::parse(text)? {
                Name::Plain(path) => Self::Picture(path),
                Name::Numbered(pattern) => Self::Sequence(pattern),
            },
            "gif" => Self::Gif(path),
            "wav" => Self::Sound(path),
            "mp4" => Self::Video(path, Container::Mp4),
            "webm" => Self::Video(path, Container::WebM),
            _ => return Err("the name must end in .png, .gif, .wav, .mp4 or .webm".into()),
        })
    }

    /// Tells whether a real path is among those that are written.
    pub fn test_of_paths(
        &self,
        gate: &Gate,
    ) -> pappus_files::Result<impl Fn(&Path) -> bool + Send + use<>> {
        let (first, pattern) = match self {
            Self::Sequence(pattern) => (pattern.path(1), Some(pattern.clone())),
            Self::Picture(path) | Self::Gif(path) | Self::Sound(path) | Self::Video(path, _) => {
                (path.clone(), None)
            }
        };
        let first = gate.real_path(&first)?;
        Ok(move |path: &Path| {
            let is_numbered = |(pattern, name): (&Numbered, _)| pattern.includes(name);
            path == first
                || path.parent() == first.parent()
                    && pattern.as_ref().zip(path.file_name()).is_some_and(is_numbered)
        })
    }

    pub fn has_sound(&self) -> bool {
        matches!(self, Self::Sound(_) | Self::Video(..))
    }
}

#[test]
fn a_percent_sign_is_the_frame_number_only_where_it_surely_is() {
    let seventh = |text| match Destination::parse(text)? {
        Destination::Sequence(pattern) => Ok::<_, String>(pattern.path(7)),
        Destination::Picture(path) => Ok(path),
        other => panic!("{other:?}"),
    };
    let cases = [
        ("f%d.png", "f7.png"),
        ("take2%d.png", "take27.png"),
        ("f%dL.png", "f7L.png"),
        ("f%03dleft.png", "f007left.png"),
        ("50%dark.png", "50%dark.png"),
        ("50%dark-%02d.png", "50%dark-07.png"),
        ("%d-50%dark.png", "7-50%dark.png"),
        ("100%.png", "100%.png"),
        ("a%+4d.png", "a%+4d.png"),
        ("my%%20dog.png", "my%20dog.png"),
        ("a%%d%d%%d.png", "a%d7%d.png"),
        ("%d/a.png", "%d/a.png"),
    ];
    for (text, name) in cases {
        assert_eq!(seventh(text), Ok(name.into()), "{text}");
    }
    for doubtful in ["my%20dog.png", "my%design.png"] {
        assert!(seventh(doubtful).unwrap_err().contains("%%"));
    }
}

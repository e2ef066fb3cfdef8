//! Meshes from and to other tools. Coordinates are taken and written as they are.

mod materials;
mod obj;
mod stl;
mod write;

pub use obj::{Obj, parse_obj, read_obj};
pub use stl::{parse_stl, read_stl};
pub use write::{write_obj, write_stl};

/// The statements of an OBJ, MTL or STL file: line number, keyword and the rest, without comments.
fn statements(text: &str) -> impl Iterator<Item = (usize, String, std::borrow::Cow<'_, str>)> {
    let mut lines = text.lines().map(|line| line.split('#').next().unwrap_or("").trim()).zip(1..);
    std::iter::from_fn(move || {
        let (first, number) = lines.find(|(line, _)| !line.is_empty())?;
        let (keyword, rest) = first.split_once(char::is_whitespace).unwrap_or((first, ""));
        let mut rest = std::borrow::Cow::Borrowed(rest.trim_start());
        while rest.ends_with('\\') {
            let joined = rest.to_mut();
            joined.pop();
            joined.push(' ');
            joined.push_str(lines.next().map_or("", |(line, _)| line));
        }
        Some((number, keyword.to_ascii_lowercase(), rest))
    })
}

/// The finite numbers of a statement. Some exporters write a decimal comma.
fn numbers(text: &str) -> Result<smallvec::SmallVec<[f32; 8]>, String> {
    let number = |word: &str| {
        let parsed = word.parse::<f32>().or_else(|_| word.replace(',', ".").parse());
        parsed
            .ok()
            .filter(|n| n.is_finite())
            .ok_or_else(|| format!("`{}` is not a number", excerpt(word)))
    };
    text.split_whitespace().map(number).collect()
}

fn excerpt(word: &str) -> String {
    word.chars().take(40).collect()
}

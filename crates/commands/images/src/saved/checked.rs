//! The checks that every number and picture of a section must pass, wherever it stands.

use ciborium::Value as Tree;
use pappus_picture::Image;
use pappus_world::images::MAX_IMAGE_BYTES;
use pappus_world::prelude::*;
use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer, Serialize};

use super::ensure;

/// Room above the largest id for the runs that are numbered from it, and far from any overflow.
const LARGEST_WHOLE: u128 = 1 << 55;

/// A section whose numbers all fit an `f32`, whose whole numbers can be added without overflow,
/// and whose pictures fit in memory.
#[derive(Serialize)]
#[serde(transparent)]
pub(crate) struct Checked<T>(pub T);

impl<'de, T: DeserializeOwned> Deserialize<'de> for Checked<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let tree = Tree::deserialize(deserializer)?;
        check(&tree, &mut 0).map_err(|error| de::Error::custom(error.message()))?;
        tree.deserialized()
            .map(Self)
            .map_err(|ciborium::value::Error::Custom(cause)| de::Error::custom(cause))
    }
}

fn check(tree: &Tree, picture_bytes: &mut u64) -> Result<()> {
    match tree {
        Tree::Integer(whole) => {
            ensure(i128::from(*whole).unsigned_abs() <= LARGEST_WHOLE, "a whole number")
        }
        Tree::Float(number) => ensure((*number as f32).is_finite(), "a number"),
        Tree::Bytes(bytes) => {
            *picture_bytes = picture_bytes.saturating_add(Image::unpacked_size(bytes));
            match *picture_bytes > MAX_IMAGE_BYTES {
                true => Err(Error::limit("bytes in all images", MAX_IMAGE_BYTES)),
                false => Ok(()),
            }
        }
        Tree::Array(items) => items.iter().try_for_each(|item| check(item, picture_bytes)),
        Tree::Map(pairs) => pairs
            .iter()
            .flat_map(|(key, item)| [key, item])
            .try_for_each(|item| check(item, picture_bytes)),
        Tree::Text(_) | Tree::Bool(_) | Tree::Null => Ok(()),
        _ => ensure(false, "an entry"),
    }
}

#[cfg(test)]
mod tests {
    use pappus_picture::Format;

    use super::*;
    use crate::assert_past_limit;

    #[test]
    fn wild_numbers_are_refused_at_any_depth() {
        let nested = |leaf| Tree::Array(vec![Tree::Map(vec![("speed".into(), leaf)])]);
        assert!(check(&nested(Tree::Float(3e38)), &mut 0).is_ok());
        for leaf in [f64::NAN.into(), 4e38.into(), i64::MIN.into(), u64::MAX.into()] {
            assert!(check(&nested(leaf), &mut 0).is_err());
        }
    }

    #[test]
    fn pictures_are_counted_before_they_are_unpacked() {
        let mebibyte = Tree::Bytes(Image::new(512, 512).unwrap().encode(Format::Ima).unwrap());
        let pictures = |count| Tree::Array(vec![mebibyte.clone(); count]);
        assert!(check(&pictures(4096), &mut 0).is_ok());
        assert_past_limit(check(&pictures(4097), &mut 0), 4 << 30);
    }
}

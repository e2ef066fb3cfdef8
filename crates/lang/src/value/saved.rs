//! Values as files hold them.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::Value;
use crate::{Error, Result};

/// A value that has been read from a file and not yet checked.
#[derive(Clone, Serialize, Deserialize)]
pub struct SavedValue {
    cells: Vec<f64>,
    /// Whether each cell is a character. It is empty when none is.
    characters: Vec<bool>,
}

impl From<&Value> for SavedValue {
    fn from(value: &Value) -> Self {
        let marks = value.has_text().then(|| value.marked().map(|(_, mark)| mark).collect());
        Self { cells: value.cells().to_vec(), characters: marks.unwrap_or_default() }
    }
}

impl SavedValue {
    /// The value, if a program could have made it.
    pub fn into_value(self) -> Result<Value> {
        let numbers = Value::from_file(self.cells)?;
        if self.characters.is_empty() {
            return Ok(numbers);
        }
        let marks = self.characters.into_iter().chain(std::iter::repeat(false));
        Ok(Value::from_marked(numbers.cells().iter().copied().zip(marks)))
    }
}

impl Value {
    /// Numbers that come from a file, which may hold too many, or a NaN.
    pub fn from_file(numbers: Vec<f64>) -> Result<Self> {
        Self::check_length(numbers.len())?;
        match numbers.iter().position(|number| number.is_nan()) {
            Some(index) => {
                Err(Error::new(format!("value {} of the file is not a number (NaN)", index + 1)))
            }
            None => Ok(numbers.into()),
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        SavedValue::from(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let saved = SavedValue::deserialize(deserializer)?;
        saved.into_value().map_err(|error| de::Error::custom(error.message()))
    }
}

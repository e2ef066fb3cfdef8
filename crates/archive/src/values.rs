//! `.anyflo` and `.stock` files, which hold one value, and `.var` files.

use std::path::Path;

use pappus_files::stored::Format;
use pappus_lang::{Result, SavedValue, Value};

const VALUE: Format = Format { magic: *b"PAPPUSDT", version: 1, name: "data" };
const VARIABLES: Format = Format { magic: *b"PAPPUSVR", version: 1, name: "variables" };

/// Whether these are the bytes of a file of one value.
pub fn is_value(bytes: &[u8]) -> bool {
    VALUE.recognises(bytes)
}

/// The bytes of a file that holds `value`.
pub fn encode_value(value: &Value) -> Result<Vec<u8>> {
    Ok(VALUE.encode(&SavedValue::from(value))?)
}

/// The value that the bytes of a file hold.
pub fn decode_value(bytes: &[u8]) -> Result<Value> {
    VALUE.decode::<SavedValue>(bytes)?.into_value()
}

/// Global variables, by name.
pub type Variables = Vec<(String, SavedValue)>;

/// The bytes of a `.var` file.
pub fn encode_variables(variables: &Variables) -> Result<Vec<u8>> {
    Ok(VARIABLES.encode(variables)?)
}

/// Reads a `.var` file. Errors name it.
pub fn read_variables(path: &Path) -> Result<Variables> {
    Ok(VARIABLES.read(path)?)
}

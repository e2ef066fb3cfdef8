//! What can go wrong with a scene.

use pappus_objects::Exceeded;

/// The result of an operation on a scene.
pub type Result<T> = std::result::Result<T, Error>;

/// Why an operation on a scene was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Something would grow too large.
    #[error(transparent)]
    Limit(#[from] Exceeded),
    /// An object does not exist.
    #[error("there is no {kind} {id}")]
    Missing {
        /// The kind of object.
        kind: &'static str,
        /// Its id.
        id: crate::Id,
    },
    /// A vertex or a facet does not exist.
    #[error("there is no {kind} {number}: the volume has {count}")]
    OutOfRange {
        /// "vertex" or "facet".
        kind: &'static str,
        /// Its number, from 1.
        number: i64,
        /// How many there are.
        count: usize,
    },
    /// The operation needs rings of vertices.
    #[error("the volume must be grid-like: a grid, ball, geod, rev, pipe or prism")]
    NotGridLike,
    /// The input describes no shape.
    #[error("{0}")]
    Invalid(String),
}

impl Error {
    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid(message.into())
    }
}

/// Asserts that `check` accepts `limit`, and refuses one more by naming it.
#[cfg(test)]
pub(crate) fn assert_limit(limit: usize, check: impl Fn(usize) -> Result<()>) {
    assert_eq!(check(limit), Ok(()));
    let message = check(limit + 1).unwrap_err().to_string();
    assert!(message.ends_with(&format!("the limit is {limit}")), "{message}");
}

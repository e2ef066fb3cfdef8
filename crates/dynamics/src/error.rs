//! What dynamics can refuse.

use pappus_scene::Id;

/// The result of an operation that dynamics can refuse.
pub type Result<T> = std::result::Result<T, Error>;

/// Why an operation was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The scene lacks an object.
    #[error(transparent)]
    Scene(#[from] pappus_scene::Error),
    /// Particles would take the place of the volume that they are made from.
    #[error("the particles need an id other than that of volume {0}, which they are tied to")]
    OwnSource(Id),
    /// A link would close a loop.
    #[error("volume {follower} cannot follow volume {leader}: links must form a tree, not a loop")]
    Loop {
        /// The volume that was to lead.
        leader: Id,
        /// The volume that was to follow.
        follower: Id,
    },
    /// The anchor points describe no joint.
    #[error(
        "a joint needs as many points on each side: one (ball joint), two apart (hinge) \
         or three not in line (rigid)"
    )]
    Joint,
    /// There are too many of something.
    #[error(transparent)]
    Limit(#[from] pappus_objects::Exceeded),
    /// A file holds a setting that no program can have made.
    #[error("the file is damaged: it holds impossible numbers for {0}")]
    Damaged(&'static str),
}

pub(crate) fn sound(is_sound: bool, setting: &'static str) -> Result<()> {
    if is_sound { Ok(()) } else { Err(Error::Damaged(setting)) }
}

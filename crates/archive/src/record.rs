//! Converting between records and live objects.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use glam::{DMat3, DMat4, DQuat, DVec3, Vec3};
use pappus_files::{Error, Result};
use pappus_lang::SavedValue;

/// The stored form of a live type.
pub trait Record: Sized {
    /// What it stands for.
    type Live;

    /// What a file holds for `live`.
    fn of(live: &Self::Live) -> Self;

    /// The live object, unless the record is one that no program could have made.
    fn revive(self) -> Result<Self::Live>;
}

pub(crate) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the file is damaged: {cause}"))
}

/// Declares records whose fields have the names of the live struct's. After `= Live::default()`,
/// the fields that the record lacks keep their defaults.
macro_rules! records {
    () => {};
    ($(#[$doc:meta])* $vis:vis struct $name:ident = $live:ident::default()
        { $($field:ident: $kind:ty),* $(,)? } $($rest:tt)*) => {
        records!(@declare $(#[$doc])* $vis $name $live { $($field: $kind),* } |record| {
            let mut live = $live::default();
            $(live.$field = record.$field.revive()?;)*
            live
        });
        records!($($rest)*);
    };
    ($(#[$doc:meta])* $vis:vis struct $name:ident = $live:ident
        { $($field:ident: $kind:ty),* $(,)? } $($rest:tt)*) => {
        records!(@declare $(#[$doc])* $vis $name $live { $($field: $kind),* } |record| {
            $live { $($field: record.$field.revive()?),* }
        });
        records!($($rest)*);
    };
    ($(#[$doc:meta])* $vis:vis enum $name:ident = $live:ident
        { $($variant:ident $(($held:ident: $kind:ty))?),* $(,)? } $($rest:tt)*) => {
        $(#[$doc])*
        #[derive(serde::Serialize, serde::Deserialize)]
        $vis enum $name { $($variant $(($kind))?),* }

        impl $crate::Record for $name {
            type Live = $live;

            fn of(live: &$live) -> Self {
                match live {
                    $($live::$variant $(($held))? => Self::$variant $((<$kind>::of($held)))?),*
                }
            }

            fn revive(self) -> pappus_files::Result<$live> {
                Ok(match self {
                    $(Self::$variant $(($held))? => $live::$variant $(($held.revive()?))?),*
                })
            }
        }
        records!($($rest)*);
    };
    (@declare $(#[$doc:meta])* $vis:vis $name:ident $live:ident { $($field:ident: $kind:ty),* }
        |$record:ident| $revived:block) => {
        $(#[$doc])*
        #[derive(serde::Serialize, serde::Deserialize)]
        $vis struct $name { $($field: $kind),* }

        impl $crate::Record for $name {
            type Live = $live;

            fn of(live: &$live) -> Self {
                Self { $($field: <$kind>::of(&live.$field)),* }
            }

            fn revive(self) -> pappus_files::Result<$live> {
                let $record = self;
                Ok($revived)
            }
        }
    };
}
pub(crate) use records;

/// Types that are stored as they are.
macro_rules! plain {
    ($($kind:ty),*) => {$(
        impl Record for $kind {
            type Live = Self;

            fn of(live: &Self) -> Self {
                Clone::clone(live)
            }

            fn revive(self) -> Result<Self> {
                Ok(self)
            }
        }
    )*};
}

plain!(bool, u32, usize, i64, f64, String, Vec3, DVec3, DQuat, DMat3, DMat4, SavedValue, Vec<u8>);
plain!(
    [u32; 2],
    [usize; 2],
    [f64; 2],
    [f64; 4],
    [DVec3; 2],
    [(i64, u32); 2],
    [Option<[f64; 2]>; 3]
);
plain!(Box<[f64]>, Arc<Vec<f32>>, Arc<Vec<Vec3>>, BTreeSet<u32>);
plain!(BTreeMap<u32, (i64, u32)>, BTreeMap<i64, Vec<f64>>);

impl<R: Record> Record for Option<R> {
    type Live = Option<R::Live>;

    fn of(live: &Self::Live) -> Self {
        live.as_ref().map(R::of)
    }

    fn revive(self) -> Result<Self::Live> {
        self.map(R::revive).transpose()
    }
}

impl<R: Record> Record for Box<R> {
    type Live = Box<R::Live>;

    fn of(live: &Self::Live) -> Self {
        Box::new(R::of(live))
    }

    fn revive(self) -> Result<Self::Live> {
        R::revive(*self).map(Box::new)
    }
}

impl<R: Record> Record for Vec<R> {
    type Live = Vec<R::Live>;

    fn of(live: &Self::Live) -> Self {
        live.iter().map(R::of).collect()
    }

    fn revive(self) -> Result<Self::Live> {
        self.into_iter().map(R::revive).collect()
    }
}

impl<A: Record, B: Record> Record for (A, B) {
    type Live = (A::Live, B::Live);

    fn of((a, b): &Self::Live) -> Self {
        (A::of(a), B::of(b))
    }

    fn revive(self) -> Result<Self::Live> {
        Ok((self.0.revive()?, self.1.revive()?))
    }
}

impl<A: Record, B: Record, C: Record> Record for (A, B, C) {
    type Live = (A::Live, B::Live, C::Live);

    fn of((a, b, c): &Self::Live) -> Self {
        (A::of(a), B::of(b), C::of(c))
    }

    fn revive(self) -> Result<Self::Live> {
        Ok((self.0.revive()?, self.1.revive()?, self.2.revive()?))
    }
}

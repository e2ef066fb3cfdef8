//! Saving and loading volumes. A loaded volume is checked before anything trusts its indices.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Volume, check_facets, check_vertices};
use crate::{Column, Level, Values};

impl Serialize for Volume {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.gaps.is_none() {
            return Self::serialize(self, serializer);
        }
        let mut closed = self.clone();
        closed.close_gaps();
        Self::serialize(&closed, serializer)
    }
}

impl<'de> Deserialize<'de> for Volume {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let volume = Self::deserialize(deserializer)?;
        if volume.is_sound() {
            Ok(volume)
        } else {
            Err(serde::de::Error::custom("the parts of a volume do not agree"))
        }
    }
}

impl Volume {
    fn is_sound(&self) -> bool {
        let facets = self.facets();
        check_vertices(self.points.len()).is_ok()
            && check_facets(facets.len(), facets.indices().len()).is_ok()
            && facets.is_sound(self.points.len())
            && super::check_corners(self.strokes.as_flattened(), self.points.len()).is_ok()
            && self.grid().is_none_or(|grid| {
                grid.check() == Ok(self.points.len()) && grid.facets() == *facets
            })
            && self.skin.as_ref().is_none_or(|skin| skin.is_sound())
            && self.properties.is_sorted_by(|a, b| (a.0, a.1) < (b.0, b.1))
            && self.properties.iter().all(|(level, property, values)| match values {
                Values::Uniform(row) => row.len() == property.width(),
                Values::Each(column) => {
                    *level != Level::Volume
                        && column.numbers().len() == self.count(*level) * property.width()
                        && matches!(column, Column::Vectors(_)) == (property.width() == 3)
                }
            })
    }
}

//! Keeping a volume's references right when the volumes that it names take other ids.

use super::{Looks, Volume};
use crate::{Id, Property, Values};

/// The properties whose first number is the id of a volume, or 0 for none.
const NAMING: [Property; 8] = [
    Property::Motif,
    Property::Lattice,
    Property::Outline,
    Property::ContourLattice,
    Property::Instance,
    Property::Source,
    Property::LitLike,
    Property::ShadowReceiver,
];

impl Volume {
    /// Replaces the id of each volume that its properties and its skin name.
    pub fn renumber(&mut self, new_id: impl Fn(Id) -> Id) {
        self.close_gaps();
        // Nothing is named by 0, or by the fraction that `generate ... alea` can leave.
        let renamed =
            |id: f64| if id == 0.0 || id.fract() != 0.0 { id } else { new_id(id as Id) as f64 };
        for (_, property, values) in self.properties.iter_mut().filter(|p| NAMING.contains(&p.1)) {
            match values {
                Values::Uniform(row) => row[0] = renamed(row[0]),
                Values::Each(column) => {
                    let ids = column.numbers_mut().iter_mut().step_by(property.width());
                    ids.for_each(|id| *id = renamed((*id).into()) as f32);
                }
            }
        }
        self.looks = Looks::default();
        if let Some(skin) = &mut self.skin {
            skin.renumber(new_id);
        }
    }
}

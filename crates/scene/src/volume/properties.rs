//! Reading and writing a volume's properties.

use smallvec::SmallVec;

use super::{Looks, Volume, note_growth};
use crate::property::Role;
use crate::{Column, Level, Property, Values};

/// One element's value.
pub type Row = SmallVec<[f64; 9]>;

impl Volume {
    fn slot(&self, level: Level, property: Property) -> Option<usize> {
        self.properties.iter().position(|held| held.0 == level && held.1 == property)
    }

    /// Every property that was given.
    pub fn properties(&self) -> impl Iterator<Item = (Level, Property, &Values)> {
        self.properties.iter().map(|held| (held.0, held.1, self.without_gaps(held)))
    }

    /// A property's values, if it was given at this level.
    pub fn values(&self, level: Level, property: Property) -> Option<&Values> {
        self.slot(level, property).map(|slot| self.without_gaps(&self.properties[slot]))
    }

    /// A property as it is stored, by slot.
    pub(super) fn stored(&self, level: Level, property: Property) -> Option<&Values> {
        self.slot(level, property).map(|slot| &self.properties[slot].2)
    }

    /// What gives each element's row of a property, if each has its own.
    pub fn own_rows<'a>(
        &'a self,
        level: Level,
        property: Property,
    ) -> Option<impl Fn(usize) -> &'a [f32]> {
        let Values::Each(column) = self.stored(level, property)? else { return None };
        let (numbers, width) = (column.numbers(), property.width());
        Some(move |index| &numbers[self.slot_of(level, index) * width..][..width])
    }

    /// Whether a property was given at this level.
    pub fn has(&self, level: Level, property: Property) -> bool {
        self.slot(level, property).is_some()
    }

    /// A property of the whole volume, if it was given.
    pub fn given(&self, property: Property) -> Option<&[f64]> {
        match self.stored(Level::Volume, property)? {
            Values::Uniform(row) => Some(row),
            Values::Each(_) => None,
        }
    }

    /// A property of the whole volume, or its default.
    pub fn get(&self, property: Property) -> &[f64] {
        self.given(property).unwrap_or(property.default_value())
    }

    /// Sets a property of the whole volume. A short row is padded with the defaults.
    pub fn set(&mut self, property: Property, row: &[f64]) {
        self.set_uniform(Level::Volume, property, row);
    }

    /// One element's value: its own, or else the volume's, or else the default.
    ///
    /// # Panics
    /// May panic if there is no such element.
    pub fn row(&self, level: Level, property: Property, index: usize) -> Row {
        match self.stored(level, property) {
            Some(Values::Each(column)) => {
                let first = self.slot_of(level, index) * property.width();
                let row = &column.numbers()[first..][..property.width()];
                row.iter().map(|&number| f64::from(number)).collect()
            }
            Some(Values::Uniform(row)) => Row::from_slice(row),
            None => Row::from_slice(self.get(property)),
        }
    }

    /// Sets one element's value. A short row is padded with the defaults.
    ///
    /// # Panics
    /// If there is no such element.
    pub fn set_row(&mut self, level: Level, property: Property, index: usize, row: &[f64]) {
        if level == Level::Volume {
            return self.set(property, row);
        }
        self.adopt_closed_copy();
        self.make_column(level, property);
        let first = self.slot_of(level, index) * property.width();
        let numbers = &mut self.stored_column_mut(level, property)[first..];
        for (cell, (number, default)) in
            numbers.iter_mut().zip(property.default_value()).enumerate()
        {
            *number = *row.get(cell).unwrap_or(default) as f32;
        }
    }

    /// Gives every element one value, at no cost per element.
    pub fn set_uniform(&mut self, level: Level, property: Property, row: &[f64]) {
        let values = Values::Uniform(property.padded(row));
        if self.stored(level, property) != Some(&values) {
            self.put(level, property, values);
        }
    }

    /// The rows of all vertices or facets, end to end, made from their common value if need be.
    ///
    /// # Panics
    /// At [`Level::Volume`], which has one row and no column.
    pub fn column_mut(&mut self, level: Level, property: Property) -> &mut [f32] {
        self.close_gaps_at(level);
        self.make_column(level, property);
        self.stored_column_mut(level, property)
    }

    fn close_gaps_at(&mut self, level: Level) {
        if level == Level::Facet {
            self.close_gaps();
        }
    }

    fn make_column(&mut self, level: Level, property: Property) {
        if !matches!(self.stored(level, property), Some(Values::Each(_))) {
            let column = Column::repeated(&self.row(level, property, 0), self.count(level));
            self.put(level, property, Values::Each(column));
        }
    }

    fn stored_column_mut(&mut self, level: Level, property: Property) -> &mut [f32] {
        self.property_changed(level, property);
        match self.slot(level, property).map(|slot| &mut self.properties[slot].2) {
            Some(Values::Each(column)) => column.numbers_mut(),
            _ => unreachable!("the column was just made"),
        }
    }

    /// Removes a property. [`Volume::put`] gives it back, so several can be changed at once.
    pub fn take(&mut self, level: Level, property: Property) -> Option<Values> {
        let slot = self.slot(level, property)?;
        self.close_gaps_at(level);
        self.property_changed(level, property);
        Some(self.properties.remove(slot).2)
    }

    /// Stores a property. A column is cut or padded to the number of elements.
    ///
    /// # Panics
    /// If a column is given at [`Level::Volume`].
    pub fn put(&mut self, level: Level, property: Property, mut values: Values) {
        self.close_gaps_at(level);
        match &mut values {
            Values::Uniform(row) if row.len() != property.width() => *row = property.padded(row),
            Values::Uniform(_) => {}
            Values::Each(column) => {
                assert_ne!(level, Level::Volume, "a volume has one row");
                if column.numbers().len() != self.count(level) * property.width() {
                    column.resize(self.count(level), self.get(property));
                }
            }
        }
        let held = self.values(level, property).map_or(0, Values::bytes);
        if values.bytes() > held {
            note_growth(values.bytes() - held);
        }
        match self.slot(level, property) {
            Some(slot) => self.properties[slot].2 = values,
            None => {
                let slot = self.properties.partition_point(|p| (p.0, p.1) < (level, property));
                self.properties.insert(slot, (level, property, values));
            }
        }
        self.property_changed(level, property);
    }

    pub(super) fn resize_columns(&mut self, level: Level, count: usize) {
        for slot in 0..self.properties.len() {
            let row = Row::from_slice(self.get(self.properties[slot].1));
            if let (held, _, Values::Each(column)) = &mut self.properties[slot]
                && *held == level
                && column.numbers().len() != count * row.len()
            {
                let added = (count * row.len()).saturating_sub(column.numbers().len());
                note_growth(added * size_of::<f32>());
                column.resize(count, &row);
            }
        }
    }

    fn property_changed(&mut self, level: Level, property: Property) {
        if (level, property) == (Level::Facet, Property::Normal) {
            self.measures.vertex_normals.take();
        }
        match (property.role(), level) {
            (Role::Plain, _) | (Role::Look, Level::Volume) => {}
            (Role::Shape | Role::Look, _) => self.looks = Looks::default(),
        }
    }
}

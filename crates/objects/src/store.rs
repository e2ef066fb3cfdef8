//! The objects of one kind, and which of them a phrase means.

use std::collections::{BTreeMap, btree_map};
use std::ops::{Deref, DerefMut};

use pappus_lang::{Arg, Error, Result, Value};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::{Exceeded, check_room};

/// The number by which a program names an object.
pub type Id = i64;

/// The ids of one phrase. Most have one, and then take no allocation.
pub type Ids = SmallVec<[Id; 4]>;

/// A kind of object that programs number.
pub trait Object {
    /// What messages call one, such as "field".
    const NOUN: &'static str;
    /// What they call several.
    const PLURAL: &'static str;
    /// The most that there may be.
    const LIMIT: usize;

    /// How to make the one that a program has asked for in vain.
    fn hint(_id: Id) -> Option<String> {
        None
    }

    /// The cause of the error for one that does not exist.
    fn missing(id: Id) -> String {
        format!("there is no {} {id}", Self::NOUN)
    }
}

/// The objects of one kind, in the order of their ids. It is a map that knows its limit, and the
/// language's rules: a missing id means all, reading a missing object gives nothing, and changing
/// one is an error.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Store<T>(BTreeMap<Id, T>);

impl<T: Object> Store<T> {
    /// Refuses a new id when the store is full.
    pub fn check_room(&self, id: Id) -> Result<(), Exceeded> {
        check_room(&self.0, &id, T::LIMIT, T::PLURAL)
    }

    /// Adds an object, in place of any other with this id.
    pub fn put(&mut self, id: Id, object: T) -> Result<&mut T, Exceeded> {
        self.check_room(id)?;
        Ok(self.0.entry(id).insert_entry(object).into_mut())
    }

    /// An object that must exist.
    pub fn need(&self, id: Id) -> Result<&T> {
        self.0.get(&id).ok_or_else(|| Self::absent(id, None))
    }

    /// An object that must exist, to change.
    pub fn need_mut(&mut self, id: Id) -> Result<&mut T> {
        self.0.get_mut(&id).ok_or_else(|| Self::absent(id, None))
    }

    /// As [`need`](Self::need), with an error that points at the argument which named it.
    pub fn named(&self, id: Id, argument: Arg) -> Result<&T> {
        self.0.get(&id).ok_or_else(|| Self::absent(id, Some(argument)))
    }

    /// As [`named`](Self::named), to change.
    pub fn named_mut(&mut self, id: Id, argument: Arg) -> Result<&mut T> {
        self.0.get_mut(&id).ok_or_else(|| Self::absent(id, Some(argument)))
    }

    /// The ids that `argument` lists, or all of them when it has no value.
    pub fn selected(&self, argument: Arg) -> Result<Ids> {
        match argument.given() {
            Some(ids) => ids.list()?.iter().map(|&cell| ids.whole(cell)).collect(),
            None => Ok(self.0.keys().copied().collect()),
        }
    }

    /// As [`selected`](Self::selected), for a command that needs them all to exist.
    pub fn existing(&self, argument: Arg) -> Result<Ids> {
        let ids = self.selected(argument)?;
        ids.iter().try_for_each(|&id| self.named(id, argument).map(drop))?;
        Ok(ids)
    }

    /// What `read` gives for each selected object, joined.
    pub fn read<V: Into<Value>>(
        &self,
        argument: Arg,
        read: impl FnMut(&T) -> Result<V>,
    ) -> Result<Value> {
        joined(self.selected(argument)?.iter().filter_map(|id| self.0.get(id)).map(read))
    }

    /// Changes each selected object, once all are known to exist.
    pub fn change(
        &mut self,
        argument: Arg,
        mut change: impl FnMut(&mut T) -> Result<()>,
    ) -> Result<()> {
        self.existing(argument)?.into_iter().try_for_each(|id| change(self.need_mut(id)?))
    }

    /// Removes those of the selected objects that exist.
    pub fn remove_selected(&mut self, argument: Arg) -> Result<()> {
        self.selected(argument)?.iter().for_each(|id| drop(self.0.remove(id)));
        Ok(())
    }

    #[cold]
    fn absent(id: Id, argument: Option<Arg>) -> Error {
        let error = match argument {
            Some(argument) => argument.error(T::missing(id)),
            None => Error::new(T::missing(id)),
        };
        T::hint(id).into_iter().fold(error, Error::hint)
    }
}

/// Several answers as one list.
pub fn joined<V: Into<Value>>(parts: impl IntoIterator<Item = Result<V>>) -> Result<Value> {
    let mut all = Value::NIL;
    for part in parts {
        let part = part?.into();
        if all.is_empty() { all = part } else { all.append(&part)? }
    }
    Ok(all)
}

impl<T> Default for Store<T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<T> Deref for Store<T> {
    type Target = BTreeMap<Id, T>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

/// The map's own `insert` checks no limit: [`Store::put`] does.
impl<T> DerefMut for Store<T> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<T> FromIterator<(Id, T)> for Store<T> {
    fn from_iter<I: IntoIterator<Item = (Id, T)>>(objects: I) -> Self {
        Self(objects.into_iter().collect())
    }
}

impl<T> IntoIterator for Store<T> {
    type Item = (Id, T);
    type IntoIter = btree_map::IntoIter<Id, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, T> IntoIterator for &'a Store<T> {
    type Item = (&'a Id, &'a T);
    type IntoIter = btree_map::Iter<'a, Id, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<'a, T> IntoIterator for &'a mut Store<T> {
    type Item = (&'a Id, &'a mut T);
    type IntoIter = btree_map::IterMut<'a, Id, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter_mut()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug)]
    struct Bell;

    impl Object for Bell {
        const NOUN: &'static str = "bell";
        const PLURAL: &'static str = "bells";
        const LIMIT: usize = 2;
    }

    #[test]
    fn a_full_store_takes_a_replacement_but_no_new_id() {
        let mut bells: Store<_> = [(1, Bell), (-7, Bell)].into_iter().collect();
        assert!(bells.put(-7, Bell).is_ok());
        assert_eq!(bells.put(3, Bell).unwrap_err().to_string(), "too many bells: the limit is 2");
        assert_eq!(bells.need(3).unwrap_err().message(), "there is no bell 3");
    }
}

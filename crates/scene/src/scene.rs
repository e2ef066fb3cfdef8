//! Everything that is in space.

use std::collections::{BTreeMap, BTreeSet};

use pappus_objects::{Id, Object, Store};

use crate::volume::{Size, growth, note_growth};
use crate::{Error, Fog, Light, Perspective, Result, View, Volume};

/// The most objects of one kind.
pub const MAX_OBJECTS: usize = 250_000;
/// The most lights, views or fogs. They cost time at every pixel.
pub const MAX_LIGHTS_OR_VIEWS: usize = 1000;

impl Object for Volume {
    const NOUN: &'static str = "volume";
    const PLURAL: &'static str = "volumes";
    const LIMIT: usize = MAX_OBJECTS;
}

impl Object for Light {
    const NOUN: &'static str = "light";
    const PLURAL: &'static str = "lights";
    const LIMIT: usize = MAX_LIGHTS_OR_VIEWS;
}

impl Object for View {
    const NOUN: &'static str = "view";
    const PLURAL: &'static str = "views";
    const LIMIT: usize = MAX_LIGHTS_OR_VIEWS;
}

impl Object for Fog {
    const NOUN: &'static str = "fog";
    const PLURAL: &'static str = "fogs";
    const LIMIT: usize = MAX_LIGHTS_OR_VIEWS;
}

/// Volumes, lights, views and fogs, each in the order of their ids.
#[derive(Clone, Debug)]
pub struct Scene {
    /// The volumes. Add to them with [`Scene::insert`], which checks the limits.
    pub volumes: Store<Volume>,
    /// The lights.
    pub lights: Store<Light>,
    /// The views.
    pub views: Store<View>,
    /// The fogs. The first active one is drawn.
    pub fogs: Store<Fog>,
    /// Stored laws: polylines x,y,0 that pace trajectories and shape other changes. Add to them
    /// with [`Scene::set_law`].
    pub laws: BTreeMap<Id, Vec<f64>>,
    /// The view that is drawn, unless several are.
    pub current_view: Id,
    /// The field of view of views that were given none.
    pub default_field: f64,
    /// How every view flattens space.
    pub perspective: Perspective,
    /// Every volume that has a skin, and perhaps some that had one.
    pub(crate) skinned: BTreeSet<Id>,
    /// The volumes are within the limits for as long as [`growth`] has not passed this.
    safe_growth: u64,
    last_edited: Option<Id>,
    /// The size past the limits that edits have left, and the volumes that they were made to.
    excess: Size,
    overgrown: BTreeSet<Id>,
}

impl Default for Scene {
    /// No volumes, light 1 and view 1.
    fn default() -> Self {
        Self {
            volumes: Store::default(),
            lights: Store::from_iter([(1, Light::default())]),
            views: Store::from_iter([(1, View::default())]),
            fogs: Store::default(),
            laws: BTreeMap::new(),
            current_view: 1,
            default_field: 1.0,
            perspective: Perspective::Conic,
            skinned: BTreeSet::new(),
            safe_growth: 0,
            last_edited: None,
            excess: Size::default(),
            overgrown: BTreeSet::new(),
        }
    }
}

impl Scene {
    /// Adds a volume, in place of any other with this id.
    pub fn insert(&mut self, id: Id, volume: Volume) -> Result<()> {
        self.volumes.check_room(id)?;
        let size = volume.size();
        note_growth(size.bytes);
        if growth() > self.safe_growth {
            let others = self.volumes.iter().filter(|(other, _)| **other != id);
            let total = others.map(|(_, volume)| volume.size()).chain([size]).sum();
            self.admit(total)?;
        }
        self.overgrown.remove(&id);
        if volume.skin.is_some() {
            self.note_skin(id);
        }
        self.volumes.insert(id, volume);
        Ok(())
    }

    /// Fails if edits have taken the volumes past the limits, or further past them. It is quick.
    pub fn check_size(&mut self) -> Result<()> {
        let edited = self.last_edited.take();
        if growth() <= self.safe_growth {
            return Ok(());
        }
        let total: Size = self.volumes.values().map(Volume::size).sum();
        self.admit(total).inspect_err(|_| {
            // An edit cannot be taken back. The other volumes go on, unless they all keep growing.
            if total.is_bearable() {
                (self.excess, self.safe_growth) = (total, growth());
                self.overgrown.extend(edited);
            }
        })
    }

    /// Accepts a total that is within the limits, or no further past them than it already was.
    fn admit(&mut self, total: Size) -> Result<()> {
        let room = match total.room() {
            Ok(room) => {
                self.excess = Size::default();
                self.overgrown.clear();
                room
            }
            Err(_) if total.is_within(self.excess) => 0,
            Err(error) => return Err(error),
        };
        self.safe_growth = growth() + room;
        Ok(())
    }

    /// A volume that must exist.
    pub fn volume(&self, id: Id) -> Result<&Volume> {
        self.volumes.get(&id).ok_or(Error::Missing { kind: "volume", id })
    }

    /// A volume that must exist, to change. One that has taken the scene past its limits is refused
    /// until room is made, so each passes them by one edit at most.
    pub fn volume_mut(&mut self, id: Id) -> Result<&mut Volume> {
        self.check_size()?;
        if self.overgrown.contains(&id) {
            let total: Size = self.volumes.values().map(Volume::size).sum();
            total.room()?;
            self.admit(total)?;
        }
        self.last_edited = Some(id);
        self.volumes.get_mut(&id).ok_or(Error::Missing { kind: "volume", id })
    }

    /// The id after the highest in use, and at least 1.
    pub fn next_volume_id(&self) -> Id {
        self.volumes.last_key_value().map_or(1, |(&id, _)| id.max(0).saturating_add(1))
    }

    /// The current view, made anew if it was removed.
    pub fn view_mut(&mut self) -> &mut View {
        self.views.entry(self.current_view).or_default()
    }

    /// The current view, or the default one if it was removed.
    pub fn view(&self) -> std::borrow::Cow<'_, View> {
        let view = self.views.get(&self.current_view);
        view.map_or_else(|| std::borrow::Cow::Owned(View::default()), std::borrow::Cow::Borrowed)
    }
}

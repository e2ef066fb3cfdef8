//! Key frames, and the poses between them.

use std::collections::BTreeMap;

use pappus_world::prelude::*;
use rt2d::{ColourTransform, Pose};
use serde::{Deserialize, Serialize};

use super::building::depth_of;
use super::plan::Object;
use crate::drawing::Move;
use crate::stored::{are_finite, ensure};
use crate::studio;

/// With its place in the map.
const BYTES_PER_KEY: usize = 64;

#[derive(Clone, Copy)]
struct Key<const N: usize> {
    value: [f64; N],
    /// Whether the way to it starts and ends gently.
    is_eased: bool,
}

/// One property. It goes from key to key, and holds still before the first and after the last.
#[derive(Default)]
struct Channel<const N: usize>(BTreeMap<usize, Key<N>>);

impl<const N: usize> Channel<N> {
    fn set(&mut self, frame: usize, value: Option<[f64; N]>, is_eased: bool) {
        self.0.extend(value.map(|value| (frame, Key { value, is_eased })));
    }

    fn at(&self, frame: usize) -> Option<[f64; N]> {
        match (self.0.range(..=frame).next_back(), self.0.range(frame + 1..).next()) {
            (Some((start, from)), Some((end, to))) => {
                let t = (frame - start) as f64 / (end - start) as f64;
                let t = if to.is_eased { t * t * (3.0 - 2.0 * t) } else { t };
                Some(std::array::from_fn(|i| from.value[i] + (to.value[i] - from.value[i]) * t))
            }
            (before, after) => before.or(after).map(|(_, key)| key.value),
        }
    }

    fn saved(&self, property: Property) -> impl Iterator<Item = SavedKey> {
        self.0.iter().map(move |(&frame, key)| SavedKey {
            property,
            frame,
            value: key.value.to_vec(),
            is_eased: key.is_eased,
        })
    }

    fn restore(&mut self, key: &SavedKey) -> Result<()> {
        ensure(key.value.len() == N && are_finite(&key.value), "a key")?;
        self.set(key.frame, key.value.first_chunk().copied(), key.is_eased);
        Ok(())
    }

    /// The frames over which it changes, and how many keys it has.
    fn extent(&self) -> (Option<(usize, usize)>, usize) {
        (self.0.keys().next().copied().zip(self.0.keys().next_back().copied()), self.0.len())
    }
}

#[derive(Default)]
pub struct Keys {
    translation: Channel<2>,
    rotation: Channel<1>,
    scaling: Channel<2>,
    multiply: Channel<4>,
    add: Channel<4>,
    morph: Channel<1>,
}

impl Keys {
    pub fn pose(&self, frame: usize) -> Pose {
        let moves = [
            self.translation.at(frame).map(Move::Translation),
            self.rotation.at(frame).map(|[angle]| Move::Rotation(angle)),
            self.scaling.at(frame).map(Move::Scaling),
        ];
        let matrix = moves
            .into_iter()
            .flatten()
            .fold(rt2d::Affine::IDENTITY, |all, next| all * next.matrix());
        let singles =
            |value: Option<[f64; 4]>, default| value.map_or([default; 4], |v| v.map(|c| c as f32));
        let (multiply, add) =
            (singles(self.multiply.at(frame), 1.0), singles(self.add.at(frame), 0.0));
        Pose::at(matrix).tinted(ColourTransform { multiply, add })
    }

    pub fn coefficient(&self, frame: usize) -> Option<f64> {
        self.morph.at(frame).map(|[coefficient]| coefficient)
    }

    /// The frames from the first key to the last, outside which nothing changes.
    pub fn span(&self) -> (usize, usize) {
        let spans = self.extents().into_iter().filter_map(|(span, _)| span);
        spans.reduce(|all, next| (all.0.min(next.0), all.1.max(next.1))).unwrap_or_default()
    }

    fn count(&self) -> usize {
        self.extents().iter().map(|(_, count)| count).sum()
    }

    fn extents(&self) -> [(Option<(usize, usize)>, usize); 6] {
        let Self { translation, rotation, scaling, multiply, add, morph } = self;
        [
            translation.extent(),
            rotation.extent(),
            scaling.extent(),
            multiply.extent(),
            add.extent(),
            morph.extent(),
        ]
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
enum Property {
    Translation,
    Rotation,
    Scaling,
    Multiply,
    Add,
    Morph,
}

#[derive(Serialize, Deserialize)]
pub struct SavedKey {
    property: Property,
    frame: usize,
    value: Vec<f64>,
    is_eased: bool,
}

impl Object {
    pub fn saved_keys(&self) -> Vec<SavedKey> {
        let Keys { translation, rotation, scaling, multiply, add, morph } = &self.keys;
        (translation.saved(Property::Translation))
            .chain(rotation.saved(Property::Rotation))
            .chain(scaling.saved(Property::Scaling))
            .chain(multiply.saved(Property::Multiply))
            .chain(add.saved(Property::Add))
            .chain(morph.saved(Property::Morph))
            .collect()
    }

    /// `frames` is the length of its timeline.
    pub fn restore_key(&mut self, key: &SavedKey, frames: usize) -> Result<()> {
        ensure(key.frame < frames, "a key")?;
        self.share.grow(BYTES_PER_KEY)?;
        match key.property {
            Property::Translation => self.keys.translation.restore(key),
            Property::Rotation => self.keys.rotation.restore(key),
            Property::Scaling => self.keys.scaling.restore(key),
            Property::Multiply => self.keys.multiply.restore(key),
            Property::Add => self.keys.add.restore(key),
            Property::Morph => self.keys.morph.restore(key),
        }
    }
}

pub fn install(registry: &mut Registry) {
    registry
        .form(
            "key(frame) obj(depth) maestro(id) [tran(x,y)] [rota(angle)] [dila(x,y)] \
             [col(r=1,g=1,b=1,a=1)] [add(r,g,b,a)] [coe(k)] [smooth]",
        )
        .summary(
            "Sets how an object stands on a frame: scaled, turned (in radians), then moved; its \
             colours multiplied by `col` and raised by `add`; and a morph at `coe`. Each property \
             goes evenly from one of its keys to the next, or with `smooth` eases into this one.",
        )
        .example(
            "path(1); oval(-4,-4,8,8)path(1); brush(1); maestro(1)dim(11); \
             obj(1)maestro(1)path(1)fill(1);\nkey(0)obj(1)maestro(1)tran(0,0); \
             key(10)obj(1)maestro(1)tran(20,0);\nexec maestro(1)time(5); displ maestro(1); \
             $pixel(42,18);",
            "1 1 1 1",
        )
        .run(|world, [frame, depth, id, options @ ..]: [Arg; 10]| {
            let [translation, rotation, scaling, multiply, add, morph, smooth] = options;
            let pairs = [translation.optional(Arg::numbers)?, scaling.optional(Move::factors)?];
            let singles = [rotation.optional(Arg::numbers)?, morph.optional(Arg::numbers)?];
            let colours = [multiply.optional(Arg::numbers)?, add.optional(Arg::numbers)?];
            let plan = studio(world).plan(id.integer()?, id)?;
            let (frame, is_eased) = (plan.frame(frame, frame.number()?)?, smooth.is_present());
            let object = plan.objects.get_mut(&depth_of(depth)?);
            let object =
                object.ok_or_else(|| depth.error("the maestro has no object at this depth"))?;
            if morph.is_present() && !object.content.is_morph() {
                return Err(morph.error("this object is not a morph"));
            }
            let keys = &mut object.keys;
            let before = keys.count();
            keys.translation.set(frame, pairs[0], is_eased);
            keys.scaling.set(frame, pairs[1], is_eased);
            keys.rotation.set(frame, singles[0], is_eased);
            keys.morph.set(frame, singles[1], is_eased);
            keys.multiply.set(frame, colours[0], is_eased);
            keys.add.set(frame, colours[1], is_eased);
            Ok(object.share.grow((keys.count() - before) * BYTES_PER_KEY)?)
        });
}

//! The numeric fields of lights, views and fogs.

use pappus_scene::draw::MAX_LIGHT_SOURCES;
use pappus_scene::{Aiming, Fog, Light, View};
use pappus_world::prelude::*;

use super::SceneObject;
use crate::select::padded;

/// Numbers of an object that can be given at creation, read, assigned and animated.
pub(crate) struct Field<T> {
    pub word: &'static str,
    /// The names of its numbers, between commas.
    pub parameters: &'static str,
    pub summary: &'static str,
    /// It is also given the field of view of views that have none.
    pub get: fn(&T, f64) -> Value,
    /// It is given a whole row.
    set: fn(&mut T, &[f64]),
}

impl<T> Field<T> {
    pub fn width(&self) -> usize {
        self.parameters.split(',').count()
    }

    /// Sets it from a row that may be short.
    pub fn assign(&self, object: &mut T, row: &[f64]) -> Result<()> {
        let mut whole = [0.0; 4];
        whole.iter_mut().zip(row).for_each(|(cell, number)| *cell = *number);
        if self.word == "ext" && whole[1] > MAX_LIGHT_SOURCES.into() {
            return Err(Error::limit("sources of one light", MAX_LIGHT_SOURCES));
        }
        (self.set)(object, &whole);
        Ok(())
    }
}

pub(crate) trait Fields: SceneObject {
    const FIELDS: &'static [Field<Self>];
}

macro_rules! field {
    ($word:literal, $name:ident: vector $parameters:literal, $summary:literal) => {
        Field {
            word: $word,
            parameters: $parameters,
            summary: $summary,
            get: |object, _| object.$name.into(),
            set: |object, row| object.$name = padded(row),
        }
    };
    ($word:literal, $name:ident: $parameter:literal, $summary:literal) => {
        Field {
            word: $word,
            parameters: $parameter,
            summary: $summary,
            get: |object, _| object.$name.into(),
            set: |object, row| object.$name = row[0],
        }
    };
}

/// A point light that is given a spot's setting becomes a spot.
fn narrow(light: &mut Light, aiming: Aiming) {
    if light.aiming == Aiming::None {
        light.aiming = aiming;
    }
}

impl Fields for Light {
    const FIELDS: &'static [Field<Self>] = &[
        field!("eye", eye: vector "x,y,z", "Where a light is."),
        field!("col", colour: vector "r,g,b", "The colour of a light, which may exceed 1."),
        field!("ambiance", ambient: vector "r,g,b", "Light that reaches every surface, whichever \
            way it faces. None at first."),
        field!("coe", falloff: "c", "Fall-off: at distance d, the light is divided by 1+c*d. 0 at \
            first."),
        Field {
            word: "axis",
            parameters: "x,y,z",
            summary: "The direction of a spot. Setting it makes a point light a spot.",
            get: |light, _| light.axis.into(),
            set: |light, row| {
                light.axis = padded(row);
                narrow(light, Aiming::Direction);
            },
        },
        Field {
            word: "aim",
            parameters: "x,y,z",
            summary: "The point that a spot faces. Setting it makes a point light a spot.",
            get: |light, _| light.aim.into(),
            set: |light, row| {
                light.aim = padded(row);
                narrow(light, Aiming::Point);
            },
        },
        Field {
            word: "foc",
            parameters: "angle",
            summary: "The full angle of a spot's cone, 1 at first. Setting it makes a point light \
                      a spot.",
            get: |light, _| light.opening.into(),
            set: |light, row| {
                light.opening = row[0];
                narrow(light, Aiming::Point);
            },
        },
        field!("roll", exponent: "c", "A spot is scaled by the cosine of the angle from its axis, \
            to this power. 0 at first."),
        field!("law", softness: "share", "The share of a spot's cone over which its edge fades. 0 \
            at first."),
        Field {
            word: "ext",
            parameters: "radius,n",
            summary: "Replaces the light with `n` weaker ones on a sphere, which softens its \
                      shading.",
            get: |light, _| [light.spread, light.sources.into()].into(),
            set: |light, row| (light.spread, light.sources) = (row[0], row[1] as u32),
        },
    ];
}

impl Fields for View {
    const FIELDS: &'static [Field<Self>] = &[
        field!("eye", eye: vector "x,y,z", "Where a view is seen from: 0,0,-896 at first."),
        field!("aim", aim: vector "x,y,z", "The point that a view faces: the origin at first."),
        field!("axis", axis: vector "x,y,z", "The direction that points down the screen, 0,1,0 at \
            first; or, for the type \"axis\", the one that the view faces."),
        Field {
            word: "foc",
            parameters: "angle",
            summary: "The vertical field of view. Until it is set, it is 1, and 0.8 once the frame \
                 loop has started.",
            get: |view, default| view.field.unwrap_or(default).into(),
            set: |view, row| view.field = Some(row[0]),
        },
        field!("roll", roll: "angle", "The turn of a view about its line of sight."),
        Field {
            word: "win",
            parameters: "x1,y1,x2,y2",
            summary: "The part of the screen that a view draws on, from 0,0 at the lower left to \
                      1,1.",
            get: |view, _| view.window.unwrap_or([0.0, 0.0, 1.0, 1.0]).into(),
            set: |view, row| view.window = row.try_into().ok(),
        },
    ];
}

impl Fields for Fog {
    const FIELDS: &'static [Field<Self>] = &[
        field!("col", colour: vector "r,g,b", "The colour that things fade to, white at first. \
            Give `back` the same."),
        Field {
            word: "dist",
            parameters: "near,far",
            summary: "The distances in front of the eye at which a fog begins and is full: 0,2000 \
                      at first.",
            get: |fog, _| [fog.near, fog.far].into(),
            set: |fog, row| (fog.near, fog.far) = (row[0], row[1]),
        },
        field!("coe", density: "density", "The fog's share of the colour where it is full: 1 at first."),
    ];
}

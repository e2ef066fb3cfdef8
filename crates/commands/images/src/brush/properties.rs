//! Making brushes, and their properties.

use glam::{Vec2, Vec3};
use pappus_picture::{Kernel, Tip};
use pappus_world::images::{BrushObject, Spray};
use pappus_world::prelude::*;

use crate::arguments::id_or_none;

const TIPS: [(Tip, &str); 6] = [
    (Tip::Disk, "disk"),
    (Tip::Rectangle, "rectangle"),
    (Tip::Image, "image"),
    (Tip::Smooth, "smooth"),
    (Tip::Average, "average"),
    (Tip::Texture, "texture"),
];

/// Each is both `word brush(id)` and an option of `brush(id)`.
struct Property {
    word: &'static str,
    summary: &'static str,
    /// A value to set, and how it then prints.
    example: (&'static str, &'static str),
    get: fn(&BrushObject) -> Value,
    set: fn(&mut BrushObject, Arg) -> Result<()>,
}

const PROPERTIES: [Property; 12] = [
    Property {
        word: "col",
        summary: "The colour of a brush. Six numbers run from its centre to its edge.",
        example: ("1,0,0, 0,0,1", "1 0 0 0 0 1"),
        get: |object| match object.brush.colours {
            [centre, edge] if centre == edge => centre.into(),
            both => both.into_iter().collect(),
        },
        set: |object, value| {
            let cells: [f32; 6] = value.floats()?;
            let edge = if value.list()?.len() > 4 { &cells[3..] } else { &cells[..] };
            object.brush.colours = [Vec3::from_slice(&cells), Vec3::from_slice(edge)];
            Ok(())
        },
    },
    Property {
        word: "radius",
        summary: "Half the width and height of a brush, in pixels.",
        example: ("5", "5 5"),
        get: |object| object.brush.radius.into(),
        set: |object, value| {
            object.brush.radius = radius(value)?;
            Ok(())
        },
    },
    Property {
        word: "illum",
        summary: "Whether a brush is solid (1) or an outline (0), then its transparency at the \
                  centre and at the edge, where 0 is opaque.",
        example: ("1,0,1", "1 0 1"),
        get: |object| {
            let [centre, edge] = object.brush.transparency;
            [f32::from(u8::from(object.brush.filled)), centre, edge].into()
        },
        set: |object, value| {
            let [filled, centre, edge] = value.floats()?;
            let edge = if value.list()?.len() > 2 { edge } else { centre };
            (object.brush.filled, object.brush.transparency) = (filled != 0.0, [centre, edge]);
            Ok(())
        },
    },
    Property {
        word: "transp",
        summary: "The transparency of a brush at its centre and at its edge, where 0 is opaque.",
        example: (".5", "0.500000 0.500000"),
        get: |object| object.brush.transparency.into(),
        set: |object, value| {
            let [centre, edge] = value.floats()?;
            object.brush.transparency =
                [centre, if value.list()?.len() > 1 { edge } else { centre }];
            Ok(())
        },
    },
    Property {
        word: "matrix",
        summary: "A convolution kernel of odd side, top row first, which makes the brush a \
                  `smooth` one. Results are divided by its sum, unless that is 0.",
        example: ("0,1,0, 1,0,1, 0,1,0", "0 1 0 1 0 1 0 1 0"),
        get: |object| object.brush.kernel.weights().into(),
        set: |object, value| {
            object.brush.kernel =
                Kernel::new(value.singles()?).map_err(|error| value.error(error))?;
            object.brush.tip = Tip::Smooth;
            Ok(())
        },
    },
    Property {
        word: "dist",
        summary: "How many pixels a brush must move in the frame loop before it paints again.",
        example: ("8", "8"),
        get: |object| object.spacing.into(),
        set: |object, value| value.float().map(|spacing| object.spacing = spacing),
    },
    Property {
        word: "poi",
        summary: "Where a freed brush paints, as pairs of screen coordinates. On an image they \
                  count from where that image is shown.",
        example: ("10,20, -5,0", "10 20 -5 0"),
        get: |object| object.positions.iter().copied().collect(),
        set: |object, value| {
            let cells = value.singles()?;
            let (pairs, rest) = cells.as_chunks::<2>();
            // A lone 3D point is allowed, and its depth dropped.
            if !rest.is_empty() && cells.len() != 3 {
                return Err(value.expected("pairs x,y"));
            }
            object.positions = pairs.iter().copied().map(Vec2::from_array).collect();
            Ok(())
        },
    },
    Property {
        word: "close",
        summary: "0 ties a brush to the mouse's left button; 1 frees it to paint at `poi brush`.",
        example: ("1", "1"),
        get: |object| object.is_free.into(),
        set: |object, value| value.number().map(|flag| object.is_free = flag != 0.0),
    },
    Property {
        word: "validate",
        summary: "Whether a brush paints in the frame loop; 1 at first.",
        example: ("0", "0"),
        get: |object| (!object.is_off).into(),
        set: |object, value| value.number().map(|flag| object.is_off = flag <= 0.0),
    },
    Property {
        word: "image",
        summary: "The image that a brush paints on; `NIL` for the screen.",
        example: ("3", "3"),
        get: |object| object.canvas.into(),
        set: |object, value| id_or_none(value).map(|id| object.canvas = id),
    },
    Property {
        word: "texture",
        summary: "Makes a brush copy from this image, at the place where it paints.",
        example: ("2", "2"),
        get: |object| object.texture.into(),
        set: |object, value| {
            object.texture = id_or_none(value)?;
            object.brush.tip = if object.texture.is_some() { Tip::Texture } else { Tip::Disk };
            Ok(())
        },
    },
    Property {
        word: "type",
        summary: "What a brush leaves: \"disk\", \"rectangle\", \"image\" (its own pixels), \
                  \"smooth\" (a blur), \"average\" (the mean colour under it) or \"texture\".",
        example: ("\"smooth\"", "smooth"),
        get: |object| name_of(object.brush.tip).into(),
        set: |object, value| {
            let name = value.text()?;
            let found = TIPS.iter().find(|(_, own)| own.eq_ignore_ascii_case(name.trim()));
            let wanted = || value.expected(format!("one of {}", TIPS.map(|tip| tip.1).join(", ")));
            object.brush.tip = found.ok_or_else(wanted)?.0;
            Ok(())
        },
    },
];

fn name_of(tip: Tip) -> &'static str {
    TIPS.iter().find(|(own, _)| *own == tip).map_or("", |(_, name)| name)
}

pub(super) fn radius(value: Arg) -> Result<Vec2> {
    let [across, down] = value.floats()?;
    let radius = Vec2::new(across, if value.list()?.len() > 1 { down } else { across });
    if radius.min_element() < 0.0 {
        return Err(value.expected("a radius that is not negative"));
    }
    Ok(radius)
}

pub(super) fn read(
    world: &mut World,
    ids: Arg,
    get: impl Fn(&BrushObject) -> Result<Value>,
) -> Result<Value> {
    let brushes = &mut world.brushes;
    let mut all = Value::NIL;
    for object in brushes.selected(ids)?.into_iter().filter_map(|id| brushes.get(id)) {
        all.append(&get(object)?)?;
    }
    Ok(all)
}

fn change(
    world: &mut World,
    ids: Arg,
    value: Arg,
    set: impl Fn(&mut BrushObject) -> Result<()>,
) -> Result<()> {
    let brushes = &mut world.brushes;
    brushes.selected(ids)?.into_iter().try_for_each(|id| {
        brushes.reserve((value.value().len() * size_of::<f32>()) as u64)?;
        set(brushes.get_mut(id)?)
    })
}

pub(super) fn install(registry: &mut Registry) {
    let options = PROPERTIES.map(|property| format!("[{}(value)]", property.word)).join(" ");
    registry
        .form(format!("brush(id) [{}] {options}", TIPS.map(|tip| tip.1).join("|")))
        .summary(
            "Makes a brush: an opaque white disk of radius 12, tied to the mouse. A type, and any \
             of the properties below, may follow. It paints in the frame loop under `yes brush`.",
        )
        .example("brush(1)rectangle col(1,0,0); $radius brush(1),col brush(1);", "12 12 1 0 0")
        .run_list(|world, arguments| {
            for id in arguments[0].integers()? {
                let mut made = BrushObject::default();
                for (property, &value) in PROPERTIES.iter().zip(&arguments[2..]) {
                    value.optional(|value| (property.set)(&mut made, value))?;
                }
                made.brush.tip = arguments[1].pick(&TIPS).map_or(made.brush.tip, |tip| tip.0);
                world.brushes.reserve(made.list_bytes())?;
                *world.brushes.create(id)? = made;
            }
            Ok(())
        });
    for Property { word, summary, example: (value, printed), get, set } in PROPERTIES {
        registry
            .form(format!("{word} brush(id?)"))
            .summary(summary)
            .example(format!("brush(1); {word} brush(1)={value}; ${word} brush(1);"), printed)
            .run(move |world, [ids]| read(world, ids, |object| Ok(get(object))))
            .set(move |world, [ids], value| change(world, ids, value, |object| set(object, value)));
    }
    registry
        .form("particle alea|rand brush(id?)")
        .summary(
            "The share of its pixels, from 0 to 1, that a brush paints, picked at random: a spray.",
        )
        .example("brush(1); particle alea brush(1)=.25; $particle alea brush(1);", "0.250000")
        .run(|world, [_, ids]| {
            read(world, ids, |object| Ok(object.spray.map_or(1.0, |spray| spray.density).into()))
        })
        .set(|world, [random, ids], density| {
            let spray = Spray {
                density: density.number()?.clamp(0.0, 1.0),
                is_repeatable: random.choice() == Some(0),
            };
            change(world, ids, density, |object| {
                object.spray = Some(spray);
                Ok(())
            })
        });
    registry
        .form("edit brush(id?)")
        .summary("Prints the type and radius of brushes, and what they paint on.")
        .example(
            "brush(1)radius(3,2)image(4); edit brush;",
            "brush 1: disk of radius 3,2 on image 4",
        )
        .run(|world, [ids]| {
            for id in world.brushes.selected(ids)? {
                let BrushObject { brush, canvas, .. } = world.brushes.get_mut(id)?;
                let canvas = canvas.map_or("the screen".into(), |id| format!("image {id}"));
                let (tip, [across, down]) = (name_of(brush.tip), brush.radius.to_array());
                world
                    .say_line(format!("brush {id}: {tip} of radius {across},{down} on {canvas}"))?;
            }
            Ok(())
        });
}

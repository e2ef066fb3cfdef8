//! Making, reading and changing fields.

use glam::DVec3;
use pappus_dynamics::{Falloff, Field, Source};
use pappus_world::prelude::*;

use crate::targets::{flatten, numbers, padded, points, quantities};

fn centre_source(argument: Arg) -> Result<Source> {
    match points(argument)?[..] {
        [point] => Ok(Source::Point(point)),
        [a, b] if a != b => Ok(Source::Line([a, b])),
        [a, b, c] if (b - a).cross(c - a) != DVec3::ZERO => Ok(Source::Plane([a, b, c])),
        _ => Err(argument.expected("one point, two that differ, or three not in line")),
    }
}

fn falloff(law: Arg) -> Result<Falloff> {
    if let &[power] = quantities(law)? {
        return Ok(Falloff::Power(power));
    }
    let profile: Vec<[f64; 2]> = points(law)?.iter().map(|point| [point.x, point.y]).collect();
    if profile.len() < 2 || !profile.is_sorted_by(|a, b| a[0] <= b[0]) {
        return Err(
            law.expected("a power, or a polyline distance,gain,0,... in rising order of distance")
        );
    }
    let falloff = Falloff::Profile(profile.into());
    falloff.check_size().map_err(|error| law.error(error))?;
    Ok(falloff)
}

fn region(limit: Arg) -> Result<[DVec3; 2]> {
    let (a, b) = match *quantities(limit)? {
        [x1, y1, x2, y2] => (DVec3::new(x1, y1, f64::MIN), DVec3::new(x2, y2, f64::MAX)),
        [x1, y1, z1, x2, y2, z2] => (DVec3::new(x1, y1, z1), DVec3::new(x2, y2, z2)),
        _ => return Err(limit.expected("x1,y1,x2,y2 or x1,y1,z1,x2,y2,z2")),
    };
    Ok([a.min(b), a.max(b)])
}

fn is_flat(dimensions: Arg) -> Result<bool> {
    match dimensions.integer()? {
        count @ (2 | 3) => Ok(count == 2),
        _ => Err(dimensions.expected("2 or 3")),
    }
}

fn create(
    world: &mut World,
    [id, source, radius, coe, dimensions, law, limit]: [Arg; 7],
) -> Result<()> {
    let function = source.given().filter(|_| source.choice() == Some(3));
    let function = function.map(|name| world.callable(name)).transpose()?;
    let [gain, viscosity] = numbers(coe)?;
    let attracts = matches!(source.choice(), Some(1 | 2) | None);
    if let Some(option) = radius.given().or(law.given()).filter(|_| !attracts) {
        return Err(option.error("only a field made with `poi` or `CG` has a radius and a law"));
    }
    let field = Field {
        source: match source.choice() {
            Some(0) => Source::Uniform(numbers(source)?),
            Some(1) => centre_source(source)?,
            Some(2) => {
                Some(source.integer()?).filter(|&id| id != 0).map_or(Source::Origin, Source::Volume)
            }
            _ => Source::Empty,
        },
        gain,
        viscosity,
        radius: numbers::<1>(radius)?[0],
        falloff: law.optional(falloff)?.unwrap_or(Falloff::Power(0.0)),
        flat: dimensions.optional(is_flat)?.unwrap_or(false),
        region: limit.optional(region)?,
        active: true,
    };
    for id in id.integers()? {
        world.fields.insert(id, field.clone(), None)?;
        world.fields.functions.extend(function.map(|function| (id, function)));
    }
    Ok(())
}

/// Declares `<words> field(id?)`, which reads and sets something of fields.
fn property<R: Into<Value> + 'static>(
    registry: &mut Registry,
    (words, summary): (&'static str, &'static str),
    [example, output]: [&'static str; 2],
    get: fn(&Field) -> R,
    set: fn(&mut Field, Arg) -> Result<()>,
) {
    registry
        .form(format!("{words} field(id?)"))
        .summary(summary)
        .example(example, output)
        .run(move |world, [field]| {
            let mut joined = Value::NIL;
            for id in world.fields.all.selected(field)? {
                joined.append(&world.fields.all.get(&id).map(get).into())?;
            }
            Ok(joined)
        })
        .set(move |world, [field], value| {
            for id in world.fields.all.existing(field)? {
                let fields = &mut world.fields;
                let Some(field) = fields.all.get_mut(&id) else { continue };
                set(field, value)?;
                if !matches!(field.source, Source::Empty) {
                    fields.functions.remove(&id);
                }
            }
            Ok(())
        });
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form(
            "field(id) [force(x,y,z,v)|poi(points)|CG(id2)|func(f)] [radius(r)] [coe(gain=1,v=0)] \
             [dim(n)|secz(n)] [law(n)] [limit(x1,y1,x2,y2)]",
        )
        .summary(
            "Makes a field, which acts on every mass under `yes dynamic field`.\n\n- `force`: the \
             same force and viscosity everywhere.\n- `poi`: a force of `gain` towards a point, \
             the line through two, or the plane through three.\n- `CG`: towards the centre of \
             volume `id2`; with 0, of the volume that each particle comes from.\n- `func`: `f(p)` \
             returns the force at the point `p`.\n- `radius`: attracts to the surface at that \
             distance instead.\n- `coe`: multiplies the force, and adds a viscosity. A negative \
             gain repels.\n- `dim(2)`: leaves depth out.\n- `law`: divides by the distance to the \
             power `n`, or follows a polyline `distance,gain,0,...`. If its distances end at 1 or \
             less, they are shares of 1,000 units.\n- `limit`: acts only in a rectangle, or in a \
             box of six numbers.",
        )
        .example(
            "cube(1); mass vol(1)=1; field(1)force(0,2,0); yes dynamic field; exec(3) dynamic; \
             $tran matrix vol(1);",
            "0 12 0",
        )
        .run(create);
    registry
        .form("force field(id?) poi(points)")
        .summary("The force of a field at each point, or the sum of all the active fields.")
        .example("field(1)poi(0,0,0)coe(800)law(2); $force field(1)poi(20,0,0);", "-2 0 0")
        .run(|world, [field, at]| {
            let forces = world.field_forces(field.optional(Arg::integer)?, &at.points()?)?;
            Ok(forces.into_iter().collect::<Value>())
        });
    registry
        .form("generate field(id?)")
        .summary(
            "Reads again the image that a field was made from. Other fields are always up to date.",
        )
        .example("field(1)force(0,1,0); generate field(1); $force field(1)poi(0,0,0);", "0 1 0")
        .run(|world, [field]| {
            world.fields.all.existing(field)?.into_iter().try_for_each(|id| {
                let refresh = world.fields.refreshes.get(&id).cloned();
                refresh.map_or(Ok(()), |refresh| refresh(world, id))
            })
        });
    registry
        .form("rem field(id?)")
        .also("ini field(id?)")
        .summary("Removes fields, all by default.")
        .example("field(1); field(2); rem field(1); $validate field;", "1")
        .run(|world, [field]| {
            for id in world.fields.all.existing(field)? {
                world.fields.remove(id);
            }
            Ok(())
        });
    registry
        .form("number field")
        .summary("The ids of all fields.")
        .example("field(2,5); $number field;", "2 5")
        .run(|world, []| Ok(world.fields.all.keys().copied().collect::<Value>()));
    properties(registry);
}

fn properties(registry: &mut Registry) {
    property(
        registry,
        ("validate", "1 if a field acts, as it does at first, or 0."),
        ["field(1); validate field(1)=0; $validate field(1);", "0"],
        |field| field.active,
        |field, value| value.number().map(|flag| field.active = flag != 0.0),
    );
    property(
        registry,
        ("force", "`x,y,z,viscosity` of a uniform field. Setting it makes a field uniform."),
        ["field(1); force field(1)=0,1; $force field(1);", "0 1 0 0"],
        |field| if let Source::Uniform(row) = field.source { Some(row) } else { None },
        |field, value| {
            let viscosity = if let Source::Uniform(row) = field.source { row[3] } else { 0.0 };
            quantities(value)?;
            value
                .numbers_or([0.0, 0.0, 0.0, viscosity])
                .map(|row| field.source = Source::Uniform(row))
        },
    );
    property(
        registry,
        ("poi", "The point, line or plane that a field attracts to."),
        ["field(1)poi(0,0,0); poi field(1)=5,6,7; $poi field(1);", "5 6 7"],
        |field| match &field.source {
            Source::Point(point) => flatten(&[*point]),
            Source::Line(points) => flatten(points),
            Source::Plane(points) => flatten(points),
            _ => Vec::new(),
        },
        |field, value| centre_source(value).map(|source| field.source = source),
    );
    property(
        registry,
        ("coe", "The gain and the viscosity of a field."),
        ["field(1); coe field(1)=3,-1; $coe field(1);", "3 -1"],
        |field| [field.gain, field.viscosity],
        |field, value| {
            quantities(value)?;
            value.numbers_or([1.0, field.viscosity]).map(|row| [field.gain, field.viscosity] = row)
        },
    );
    property(
        registry,
        ("radius", "How far from its point, line or plane a field attracts to."),
        ["field(1)poi(0,0,0); radius field(1)=50; $force field(1)poi(10,0,0);", "1 0 0"],
        |field| field.radius,
        |field, value| numbers(value).map(|[radius]| field.radius = radius),
    );
    property(
        registry,
        ("law", "How a field's attraction varies with distance: a power or a polyline."),
        ["field(1)poi(0,0,0); law field(1)=0,4,0, 100,0,0; $force field(1)poi(25,0,0);", "-3 0 0"],
        |field| match &field.falloff {
            Falloff::Power(power) => vec![*power],
            Falloff::Profile(points) => {
                points.iter().flat_map(|point| padded::<3>(point)).collect()
            }
        },
        |field, value| falloff(value).map(|falloff| field.falloff = falloff),
    );
    property(
        registry,
        ("limit", "The rectangle or box in which a field acts, or `NIL` for everywhere."),
        ["field(1); limit field(1)=0,0,40,30; $limit field(1);", "0 0 40 30"],
        |field| match field.region {
            Some([a, b]) if a.z == f64::MIN => vec![a.x, a.y, b.x, b.y],
            region => region.map_or(Vec::new(), |corners| flatten(&corners)),
        },
        |field, value| {
            field.region =
                Some(value).filter(|value| !value.value().is_empty()).map(region).transpose()?;
            Ok(())
        },
    );
}

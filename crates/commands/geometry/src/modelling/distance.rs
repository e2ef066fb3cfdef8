//! Distances between points, lines, vertices, facets and volumes.

use glam::DVec3;
use pappus_scene::Level;
use pappus_scene::polygon::foot_on_segment;
use pappus_world::prelude::*;

use crate::select;
use crate::volume::set_transparency;

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("dist poi(p)|line(points)|vertex(s)|fac(f)|vol(ids)... [matrix]")
        .summary(
            "The distance between two things, each one of: `poi(p)`; `line` (2 points a segment, \
             3 a plane, more a polyline); `vertex(s)vol(id)`; or the centre of gravity of \
             `fac(f)vol(id)` or `vol(id)`. `matrix` measures in world space.",
        )
        .example(
            "cube(1)poi(3,4,0); $dist poi(0,0,0)vol(1),dist poi(0,7,0)line(-1,0,0, 1,0,0),dist \
             vertex(1,2)vol(1);",
            "5 7 200",
        )
        .run(|world, [words, in_world]| {
            let mut things = Vec::new();
            let mut parts: Vec<Arg> = Vec::new();
            for word in words.each() {
                match word.choice() {
                    Some(0) if word.value().len() == 6 && words.each().count() == 1 => {
                        things.extend(select::points(word)?.into_iter().map(|point| vec![point]));
                    }
                    Some(0 | 1) => things.push(select::points(word)?),
                    Some(2 | 3) => parts.push(word),
                    _ => match places(
                        world,
                        word,
                        &std::mem::take(&mut parts),
                        in_world.is_present(),
                    )? {
                        Some(places) => things.extend(places.into_iter().map(|place| vec![place])),
                        None => return Ok(None),
                    },
                }
            }
            match &things[..] {
                [a, b] if parts.is_empty() && !a.is_empty() && !b.is_empty() => {
                    between(a, b).map(Some)
                }
                _ => Err(Error::new("`dist` measures between two things")
                    .hint("for example, `dist vertex(1)vol(1)poi(0,0,0)`")),
            }
        });
    registry
        .form("transp dist(near,far) vol(first,count=1) poi(x,y,z)|eye")
        .summary(
            "Makes `count` volumes, from id `first` on, more transparent the farther they are \
             from a point or the eye: opaque at `near` times the first one's distance, and clear \
             at `far` times it.",
        )
        .example(
            "cube(1)poi(10,0,0); cube(2)poi(20,0,0); transp dist(1,5)vol(1,2)poi(0,0,0); $transp \
             vol(1,2);",
            "0 .25",
        )
        .run(|world, [range, ids, from]| {
            let ([near, far], [first, count]) = (range.numbers()?, ids.numbers()?);
            let (first, count) =
                (ids.whole(first)?, ids.bounded(count, "volumes", pappus_scene::MAX_OBJECTS)?);
            let from = if from.choice() == Some(0) {
                select::vector(from)?
            } else {
                world.scene.view().eye
            };
            let unit = world.scene.volume(first)?.world_centre().distance(from);
            if unit * (far - near) == 0.0 {
                bail!("the two distances are the same");
            }
            for id in first..first + count as Id {
                let volume = world.scene.volume_mut(id)?;
                let share = (volume.world_centre().distance(from) / unit - near) / (far - near);
                set_transparency(volume, share.clamp(0.0, 1.0));
            }
            Ok(())
        });
}

/// The places of some parts of volumes, or their centres; `None` if one does not exist.
fn places(
    world: &mut World,
    ids: Arg,
    parts: &[Arg],
    in_world: bool,
) -> Result<Option<Vec<DVec3>>> {
    let mut places = Vec::new();
    for id in select::listed(ids)?.into_iter().take(3) {
        world.scene.fit_skin(id, false)?;
        let Some(volume) = world.scene.volumes.get(&id) else { return Ok(None) };
        let mut own = Vec::from_iter(parts.is_empty().then(|| volume.centre()));
        for &part in parts {
            for &number in part.list()?.iter().take(3) {
                let index = usize::try_from(part.whole(number)? - 1).ok();
                let place = match part.choice() {
                    Some(2) => {
                        index.and_then(|n| volume.points().get(n)).map(|point| point.as_dvec3())
                    }
                    _ => index
                        .filter(|&n| n < volume.count(Level::Facet))
                        .map(|n| volume.facet_centre(n)),
                };
                let Some(place) = place else { return Ok(None) };
                own.push(place);
            }
        }
        let matrix = if in_world { volume.world_matrix() } else { glam::DAffine3::IDENTITY };
        places.extend(own.into_iter().map(|place| matrix.transform_point3(place)));
    }
    Ok(Some(places))
}

fn between(a: &[DVec3], b: &[DVec3]) -> Result<f64> {
    let (small, large) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let to_sides = |point: DVec3, line: &[DVec3]| {
        let gaps =
            line.windows(2).map(|side| foot_on_segment(point, side[0], side[1]).distance(point));
        gaps.fold(point.distance(line[0]), f64::min)
    };
    match (small, large) {
        (&[point], &[a, b, c]) => {
            let normal = (b - a).cross(c - a).try_normalize();
            Ok(normal
                .map_or_else(|| to_sides(point, large), |normal| (point - a).dot(normal).abs()))
        }
        (&[point], line) => Ok(to_sides(point, line)),
        (&[a, b], &[c, d]) => {
            let normal = (b - a).cross(d - c);
            let along =
                (c - a).cross(d - c).dot(normal) / normal.length_squared().max(f64::MIN_POSITIVE);
            let candidates =
                [a, b, a.lerp(b, along.clamp(0.0, 1.0))].map(|point| to_sides(point, large));
            Ok(candidates
                .into_iter()
                .chain([c, d].map(|point| to_sides(point, small)))
                .fold(f64::INFINITY, f64::min))
        }
        _ => bail!("`dist` measures from a line only to a point, or between two segments"),
    }
}

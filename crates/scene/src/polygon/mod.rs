//! Single polygons in space.

mod sweep;

use glam::{DVec2, DVec3, Vec3};

/// Clipping ears gives better shapes, but its time grows with the square of the corners.
const MOST_CORNERS_FOR_EARS: usize = 1000;

/// The mean normal of a polygon, as long as twice its area.
pub fn area_normal(mut corners: impl Iterator<Item = DVec3>) -> DVec3 {
    let (Some(first), Some(second)) = (corners.next(), corners.next()) else {
        return DVec3::ZERO;
    };
    let start = (DVec3::ZERO, second - first);
    corners.fold(start, |(sum, last), p| (sum + last.cross(p - first), p - first)).0
}

/// The point of a segment that is nearest to `point`.
pub fn foot_on_segment(point: DVec3, a: DVec3, b: DVec3) -> DVec3 {
    let along = (point - a).dot(b - a) / a.distance_squared(b).max(f64::MIN_POSITIVE);
    a.lerp(b, along.clamp(0.0, 1.0))
}

/// The points of a facet.
pub(crate) fn corners<'a>(
    points: &'a [Vec3],
    facet: &'a [u32],
) -> impl ExactSizeIterator<Item = Vec3> + Clone + 'a {
    facet.iter().map(|&vertex| points[vertex as usize])
}

/// The unit normal of a facet, or zero if it has no area.
pub(crate) fn normal(points: &[Vec3], facet: &[u32]) -> Vec3 {
    area_normal(corners(points, facet).map(|point| point.as_dvec3())).normalize_or_zero().as_vec3()
}

/// The sides of a facet. One of two vertices is a single line.
pub(crate) fn sides(facet: &[u32]) -> impl Iterator<Item = [u32; 2]> + Clone + '_ {
    let closing = (facet.len() > 2).then(|| [facet[facet.len() - 1], facet[0]]);
    facet.windows(2).map(|pair| [pair[0], pair[1]]).chain(closing)
}

/// The triangles that share a facet's first corner.
pub(crate) fn fan(facet: &[u32]) -> impl Iterator<Item = [u32; 3]> + '_ {
    facet.windows(2).skip(1).map(|pair| [facet[0], pair[0], pair[1]])
}

/// Whether the fan covers the facet, with no triangle folded back over another.
pub(crate) fn fan_fits(points: &[Vec3], facet: &[u32]) -> bool {
    let cross = |triangle: [u32; 3]| {
        let [a, b, c] = triangle.map(|vertex| points[vertex as usize]);
        (b - a).cross(c - a)
    };
    let folded = match *facet {
        [] | [_] | [_, _] | [_, _, _] => false,
        [a, b, c, d] => cross([a, b, c]).dot(cross([a, c, d])) < 0.0,
        _ => {
            let normal = normal(points, facet);
            fan(facet).any(|triangle| cross(triangle).dot(normal) < 0.0)
        }
    };
    !folded
}

/// Appends triangles that cover a facet, concave or not, and face the same way.
pub(crate) fn triangulate(points: &[Vec3], facet: &[u32], triangles: &mut Vec<[u32; 3]>) {
    if fan_fits(points, facet) {
        return triangles.extend(fan(facet));
    }
    if let [a, b, c, d] = *facet {
        return triangles.extend([[b, c, d], [b, d, a]]);
    }
    let normal = normal(points, facet).as_dvec3();
    if !normal.is_normalized() {
        return triangles.extend(fan(facet));
    }
    let (across, up) = normal.any_orthonormal_pair();
    let flat = corners(points, facet).map(|p| [p.as_dvec3().dot(across), p.as_dvec3().dot(up)]);
    if facet.len() > MOST_CORNERS_FOR_EARS
        && let Some(cut) = sweep::triangles(&Vec::from_iter(flat.clone().map(DVec2::from)))
    {
        return triangles.extend(cut.iter().map(|triangle| triangle.map(|n| facet[n as usize])));
    }
    let mut cut: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(flat, &[], &mut cut);
    triangles.extend(cut.as_chunks::<3>().0.iter().map(|triangle| {
        let [a, b, c] = triangle.map(|corner| facet[corner as usize]);
        let facing = self::normal(points, &[a, b, c]).as_dvec3().dot(normal);
        if facing < 0.0 { [a, c, b] } else { [a, b, c] }
    }));
}

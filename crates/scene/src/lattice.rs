//! Lattices: a volume, the bar, repeated along another's edges.

use std::collections::BTreeMap;

use glam::{DAffine3, DQuat, DVec3};

use crate::curve::{Smoothing, Spline};
use crate::draw::check_copies;
use crate::ornament::Carrier;
use crate::{Id, Level, Property, Result, Volume, polygon, shapes};

/// The side of the cube that a bar is modelled in.
const BAR_SIZE: f64 = 256.0;
/// The thickness of a bar that was given 0.
const BAR_THICKNESS: f64 = 5.0;

/// How bars follow the outline of a facet, or a line.
#[derive(Clone, Copy)]
struct Course {
    smoothing: Smoothing,
    /// What multiplies the thickness from one side to the next.
    taper: f64,
}

impl Course {
    /// From the numbers of a smoothing, followed by the taper.
    fn from_row(row: &[f64]) -> Self {
        let (smoothing, taper) = (&row[..row.len() - 1], row[row.len() - 1].abs());
        let taper = if taper == 0.0 { 1.0 } else { taper };
        Self { smoothing: Smoothing::from_row(smoothing), taper }
    }

    fn is_plain(self) -> bool {
        self.smoothing.added == 0 && self.taper == 1.0
    }
}

/// The move that lays a bar's z axis between two points, unless they are the same.
fn bar([a, b]: [DVec3; 2], row: &[f64], thinning: f64) -> Option<DAffine3> {
    let thickness = thinning * if row[1] == 0.0 { BAR_THICKNESS } else { row[1] };
    let length = a.distance(b) * if row[2] == 0.0 { 1.0 } else { row[2] };
    let turn = DQuat::from_rotation_arc(DVec3::Z, (b - a).try_normalize()?);
    let scale = DVec3::new(thickness, thickness, length) / BAR_SIZE;
    Some(DAffine3::from_scale_rotation_translation(scale, turn, a.midpoint(b)))
}

impl Carrier<'_> {
    /// Where bars go along the facets and lines that have a lattice, by the bar's id.
    pub fn lattice(self) -> Result<BTreeMap<Id, Vec<DAffine3>>> {
        let mut bars = BTreeMap::<Id, Vec<_>>::new();
        if !self.has(Property::Lattice) {
            return Ok(bars);
        }
        let overall = Course::from_row(self.volume.get(Property::LatticeCurve));
        let setting = |facet: usize| {
            let row = self.row(Level::Facet, Property::Lattice, facet);
            let course = match self.mesh.has(Level::Facet, Property::FacetLatticeCurve) {
                true => {
                    Course::from_row(&self.row(Level::Facet, Property::FacetLatticeCurve, facet))
                }
                false => overall,
            };
            (row[0] != 0.0 && self.shows(facet)).then_some((row, course))
        };
        // Plain facets share their bars with their neighbours.
        for (ends, facets) in self.mesh.edges_with_facets() {
            let mut settings = facets.iter().filter_map(|&facet| setting(facet as usize));
            if let Some((row, _)) = settings.find(|(_, course)| course.is_plain()) {
                bars.entry(row[0] as Id).or_default().extend(self.bar(ends, &row));
            }
        }
        let mut count = 0_usize;
        let mut follow = |line: &[u32], closed: bool, row: &[f64], course: Course| -> Result<()> {
            let steps = course.smoothing.steps();
            let sides = line.len().saturating_sub(usize::from(!closed));
            count = count.saturating_add(sides.saturating_mul(steps));
            check_copies(count)?;
            let points = self.curve(line, closed, course.smoothing)?;
            let moves = points.windows(2).enumerate().filter_map(|(n, ends)| {
                bar([ends[0], ends[1]], row, libm::pow(course.taper, n as f64 / steps as f64))
            });
            bars.entry(row[0] as Id).or_default().extend(moves);
            Ok(())
        };
        for (index, facet) in self.mesh.facets().iter().enumerate() {
            if let Some((row, course)) = setting(index).filter(|(_, course)| !course.is_plain()) {
                follow(facet, facet.len() > 2, &row, course)?;
            }
        }
        if let Some(row) = self.volume.given(Property::Lattice).filter(|row| row[0] != 0.0) {
            self.mesh.stroke_lines().try_for_each(|line| follow(&line, false, row, overall))?;
        }
        Ok(bars)
    }

    /// A smooth line through vertices. A closed one ends where it began.
    pub fn curve(self, line: &[u32], closed: bool, smoothing: Smoothing) -> Result<Vec<DVec3>> {
        let controls: Vec<DVec3> =
            polygon::corners(self.mesh.points(), line).map(|point| point.as_dvec3()).collect();
        let mut points = Spline::new(&controls, closed).points(smoothing)?;
        points.extend(controls.first().filter(|_| closed));
        Ok(points)
    }

    /// The move that lays a bar along an edge, unless the edge has no length.
    pub fn bar(self, ends: [u32; 2], row: &[f64]) -> Option<DAffine3> {
        bar(ends.map(|vertex| self.mesh.points()[vertex as usize].as_dvec3()), row, 1.0)
    }

    /// The bar for an id that names no volume: a box in the carrier's own colour.
    pub fn plain_bar(self) -> Volume {
        let mut bar = shapes::cube(DVec3::splat(BAR_SIZE / 2.0));
        for property in [Property::Colour, Property::Illumination] {
            bar.set(property, self.volume.get(property));
        }
        bar
    }
}

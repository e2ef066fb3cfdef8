//! Collisions between volumes.

pub(crate) mod broad;
mod fine;
mod loose;
mod narrow;
mod party;
mod report;
pub(crate) mod shapes;
mod solid;
mod tree;

use std::f64::consts::PI;

use glam::DVec3;
use pappus_scene::{Id, Scene, Volume};

pub(crate) use report::{Contacts, Partner, forget_old, record};
pub use report::{Report, report};

use crate::tasks::map_tasks;
use crate::{Result, Switches, state, vertices};
use broad::Side;
use narrow::Meeting;
use party::Party;

/// Pushing one pair apart can press another together, so the pairs are gone over this many times.
const PASSES: usize = 4;

/// What stands for a volume in a collision.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    /// Its bounding ball.
    Ball,
    /// Its bounding box, turned with it.
    Box,
    /// Its edges.
    Segments,
    /// Its facets.
    #[default]
    Facets,
}

/// How two volumes answer a shock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Response {
    /// The stiffness of the contact. With 0 they do not bounce.
    pub stiffness: f64,
    /// Its viscosity, which takes from the rebound and from sliding.
    pub viscosity: f64,
    /// The spin that a shock gives for each unit of speed.
    pub torque: f64,
    /// The viscosity of spin during a contact.
    pub torque_viscosity: f64,
    /// Multiplies the radius under [`Precision::Ball`].
    pub swell: f64,
}

impl Default for Response {
    fn default() -> Self {
        Self { stiffness: 0.0, viscosity: 0.0, torque: 0.0, torque_viscosity: 0.0, swell: 1.0 }
    }
}

impl Response {
    /// The share of its speed that a unit mass keeps over half a swing of this damped spring.
    fn rebound(&self) -> Option<f64> {
        let (stiffness, damping) = (self.stiffness.abs(), self.viscosity.abs());
        let beat = (4.0 * stiffness - damping * damping).max(0.0).sqrt();
        (stiffness > 0.0).then(|| libm::exp(-PI * damping / beat))
    }
}

/// How a collision is tested and answered.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Encounter {
    /// What stands for the volumes, and for the obstacles.
    pub precisions: [Precision; 2],
    /// They meet when they are this far apart.
    pub margin: f64,
    /// What the shock does.
    pub response: Response,
    /// Whether masses move, and whether followers are held.
    pub switches: Switches,
}

/// What a test has found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    /// How many pairs touch.
    pub contacts: usize,
    /// The roots of the volumes that have just begun to touch another.
    pub shocked: Vec<Id>,
}

fn parties(scene: &Scene, ids: &[Id], precision: Precision, how: &Encounter) -> Result<Vec<Party>> {
    let mut ids = ids.to_vec();
    ids.sort_unstable();
    ids.dedup();
    let tasks = map_tasks(&ids, |ids| {
        let mut parties = Vec::with_capacity(ids.len());
        for &id in ids {
            let volume = scene.volume(id)?;
            if volume.validation.is_active() && !volume.points().is_empty() {
                parties.push(Party::new(scene, id, volume, precision, how));
            }
        }
        Ok(parties)
    });
    Ok(tasks.into_iter().collect::<Result<Vec<_>>>()?.concat())
}

/// Treats the collisions of each of `volumes` with each of `obstacles`. One volume whose vertices
/// move on their own, alone on both sides, meets itself.
pub fn collide(
    scene: &mut Scene,
    volumes: &[Id],
    obstacles: &[Id],
    how: &Encounter,
) -> Result<Outcome> {
    if let &[id] = volumes
        && volumes == obstacles
    {
        return Ok(collide_with_itself(id, scene.volume_mut(id)?, how));
    }
    let mut all = parties(scene, volumes, how.precisions[0], how)?;
    let count = all.len();
    // A volume on both sides is one party, which meets every other.
    let mut sides = vec![Side::Volumes; count];
    for party in parties(scene, obstacles, how.precisions[1], how)? {
        match all[..count].binary_search_by_key(&party.id, |known| known.id) {
            Ok(index) => sides[index] = Side::Both,
            Err(_) => all.push(party),
        }
    }
    sides.resize(all.len(), Side::Obstacles);
    let boxes: Vec<_> = all.iter().map(|party| party.swept(how.margin)).collect();
    let pairs = broad::overlapping(&boxes, |index| sides[index]);
    let ids: Vec<Id> = all.iter().map(|party| party.id).collect();
    let index_of = |id: Id| {
        let later = || ids[count..].binary_search(&id).ok().map(|index| index + count);
        ids[..count].binary_search(&id).ok().or_else(later)
    };
    Ok(resolve(scene, all, &pairs, how, |own, id| {
        index_of(id).is_some_and(|other| sides[own].meets(sides[other]))
    }))
}

fn collide_with_itself(id: Id, volume: &mut Volume, how: &Encounter) -> Outcome {
    if !(how.switches.dynamics && state::is_loose(volume)) {
        return Outcome::default();
    }
    let touch = vertices::jostle(volume, how.margin, how.response.rebound().unwrap_or(0.0));
    let own = Partner::Volume(id);
    let is_new = record(volume, |partner| partner == own, touch.map(|point| (own, point)));
    Outcome { contacts: touch.iter().len(), shocked: Vec::from_iter(is_new.then_some(id)) }
}

/// Treats the collisions of a group of volumes with one another.
pub fn collide_group(scene: &mut Scene, volumes: &[Id], how: &Encounter) -> Result<Outcome> {
    let all = parties(scene, volumes, how.precisions[0], how)?;
    let boxes: Vec<_> = all.iter().map(|party| party.swept(how.margin)).collect();
    let mut pairs = broad::overlapping(&boxes, |_| Side::Both);
    // Neighbours in a figure overlap at their joint by design.
    pairs.retain(|&[a, b]| {
        let (a, b) = (&all[a as usize], &all[b as usize]);
        a.leader != Some(b.id) && b.leader != Some(a.id) && a.mover != b.mover
    });
    let ids: Vec<Id> = all.iter().map(|party| party.id).collect();
    Ok(resolve(scene, all, &pairs, how, |_, id| ids.binary_search(&id).is_ok()))
}

/// `tested` says whether a party has been tested against a volume.
fn resolve(
    scene: &mut Scene,
    mut parties: Vec<Party>,
    pairs: &[[u32; 2]],
    how: &Encounter,
    tested: impl Fn(usize, Id) -> bool,
) -> Outcome {
    let rebound = how.response.rebound();
    let mut points: Vec<Option<DVec3>> = vec![None; pairs.len()];
    // The last pass in which each party was moved, plus one: only then need its pairs be retested.
    let mut moved = vec![0; parties.len()];
    for pass in 0..PASSES {
        for (pair, point) in pairs.iter().zip(&mut points) {
            let indices = pair.map(|index| index as usize);
            if indices.iter().all(|&index| moved[index] < pass) {
                continue;
            }
            let Ok([a, b]) = parties.get_disjoint_mut(indices) else { continue };
            if a.is_loose || b.is_loose {
                let (cloth, other) = if a.is_loose { (a, b) } else { (b, a) };
                *point = point
                    .or_else(|| (pass == 0).then(|| loose::collide(scene, cloth, other, how))?);
            } else if let Some(meeting) = meet(scene, a, b, how.margin) {
                let first = point.is_none();
                if respond(a, b, &meeting, rebound, first.then_some(&how.response)) {
                    indices.into_iter().for_each(|index| moved[index] = pass + 1);
                }
                point.get_or_insert(b.centre + meeting.arm);
            }
        }
    }
    let found = pairs.iter().zip(&points).filter_map(|(&[a, b], point)| Some((a, b, (*point)?)));
    let mut touches: Vec<(u32, u32, DVec3)> =
        found.flat_map(|(a, b, at)| [(a, b, at), (b, a, at)]).collect();
    touches.sort_by_key(|&(own, _, _)| own);
    let mut outcome = Outcome { contacts: touches.len() / 2, shocked: Vec::new() };
    let mut rest = &touches[..];
    for (index, party) in parties.iter().enumerate() {
        let own;
        (own, rest) =
            rest.split_at(rest.iter().take_while(|touch| touch.0 as usize == index).count());
        if !own.is_empty() {
            party.settle(scene);
        } else if party.was_clear {
            continue;
        }
        let Some(volume) = scene.volumes.get_mut(&party.id) else { continue };
        let own =
            own.iter().map(|&(_, other, at)| (Partner::Volume(parties[other as usize].id), at));
        if record(
            volume,
            |partner| matches!(partner, Partner::Volume(id) if tested(index, id)),
            own,
        ) {
            outcome.shocked.push(party.root);
        }
    }
    if parties.iter().any(|party| party.shift != DVec3::ZERO) && how.switches.links {
        crate::place_links(scene);
    }
    outcome.shocked.sort_unstable();
    outcome.shocked.dedup();
    outcome
}

fn meet(scene: &mut Scene, a: &Party, b: &Party, margin: f64) -> Option<Meeting> {
    let (offset, travel) = (a.centre - b.centre, a.travel - b.travel);
    let rough = narrow::balls(offset, travel, [a.radius, b.radius], margin);
    if a.precision == Precision::Ball && b.precision == Precision::Ball {
        return rough;
    }
    // The corners of a box reach beyond the ball round the points.
    let boxed = a.precision == Precision::Box || b.precision == Precision::Box;
    let is_computable = offset.length() + travel.length() <= 1e9;
    if rough.is_none() && !boxed || !is_computable {
        return None;
    }
    let (a_holds, b_holds) = (a.holds(scene, b), b.holds(scene, a));
    let (first, second) = (a.shape(scene, a_holds)?, b.shape(scene, b_holds)?);
    narrow::shapes(offset, travel, [(&first.0, &first.1), (&second.0, &second.1)], margin)
}

/// Parts two volumes and trades momentum between them. Returns whether either changed.
///
/// `first` is given at their first meeting of the test, when sliding and spin are treated too.
fn respond(
    a: &mut Party,
    b: &mut Party,
    meeting: &Meeting,
    rebound: Option<f64>,
    first: Option<&Response>,
) -> bool {
    let Meeting { normal, depth, arm } = *meeting;
    let mobility = a.inverse_mass + b.inverse_mass;
    if mobility == 0.0 {
        return false;
    }
    if a.root != b.root && a.lightness + b.lightness > 0.0 {
        let push = normal * (depth / (a.lightness + b.lightness));
        a.displace(push * a.lightness);
        b.displace(push * -b.lightness);
    }
    let relative = a.speed - b.speed;
    let approach = (-relative.dot(normal)).max(0.0);
    // A body that only leans on another would otherwise hop for ever.
    let leaning = approach <= 2.0 * a.gained.dot(normal).abs().max(b.gained.dot(normal).abs());
    let rebound = rebound.or(a.rebound).or(b.rebound).filter(|_| !leaning).unwrap_or(0.0);
    let mut change = normal * (approach * (1.0 + rebound));
    if let Some(response) = first {
        let slide = relative.reject_from_normalized(normal);
        let arms = [arm + b.centre - a.centre, arm];
        for ((party, arm), side) in [&mut *a, &mut *b].into_iter().zip(arms).zip([1.0, -1.0]) {
            let share = side * party.inverse_mass / mobility;
            party.spin += arm.normalize_or_zero().cross(change - slide) * (response.torque * share);
            party.spin_viscosity = response.torque_viscosity;
        }
        change -= slide * response.viscosity.abs().min(1.0);
    }
    a.push(change / mobility);
    b.push(-change / mobility);
    depth > 1e-9 || approach > 1e-9
}

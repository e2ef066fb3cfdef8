//! Trees of volumes joined by ball joints, hinges and rigid links.

use std::collections::{BTreeMap, BTreeSet};

use glam::{DAffine3, DVec3};
use pappus_scene::{Frame, Id, Pose, Scene, Volume};

use crate::rotation::{arc, frame_of};
use crate::{Error, Result};

/// What pins a follower to its leader: one point (a ball joint), two (a hinge) or three (rigid).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Link {
    /// The volume that leads.
    pub leader: Id,
    /// The anchor points on the leader, before its matrix.
    pub lead: Vec<DVec3>,
    /// The anchor points on the follower, before its matrix.
    pub follow: Vec<DVec3>,
}

impl Link {
    fn is_sound(&self) -> bool {
        let spans = |points: &[DVec3]| match *points {
            [a] => a.is_finite(),
            [a, b] => (b - a).try_normalize().is_some(),
            [a, b, c] => frame_of(b - a, c - a).is_some(),
            _ => false,
        };
        self.lead.len() == self.follow.len() && spans(&self.lead) && spans(&self.follow)
    }

    /// What follows a follower's own matrix to bring its anchor points onto the leader's.
    fn alignment(&self, own: DAffine3) -> DAffine3 {
        let moved = |vector| own.transform_vector3(vector);
        let rotation = match (&self.lead[..], &self.follow[..]) {
            (&[p, q], &[a, b]) => {
                let at_rest = arc(b - a, q - p);
                arc(at_rest * moved(b - a), q - p) * at_rest
            }
            (&[p, q, r], &[a, b, c]) => frame_of(q - p, r - p)
                .zip(frame_of(moved(b - a), moved(c - a)))
                .map_or_else(Default::default, |(to, from)| to * from.inverse()),
            _ => Default::default(),
        };
        let anchor = rotation * own.transform_point3(self.follow[0]);
        DAffine3::from_rotation_translation(rotation, self.lead[0] - anchor)
    }
}

/// Makes `follower` follow a leader, in place of any other.
pub fn link(scene: &mut Scene, follower: Id, link: Link) -> Result<()> {
    scene.volume(link.leader)?;
    if !link.is_sound() {
        return Err(Error::Joint);
    }
    // A volume that has never led cannot be an ancestor, which keeps building a chain linear.
    let has_led = scene.volume(follower)?.attached::<Followers>().is_some();
    if link.leader == follower || has_led && lineage(scene, link.leader).any(|id| id == follower) {
        return Err(Error::Loop { leader: link.leader, follower });
    }
    let leader = link.leader;
    let volume = scene.volume_mut(follower)?;
    if let [a, b] = link.follow[..]
        && volume.pose.angle == 0.0
    {
        volume.pose.axis = (b - a).normalize();
    }
    *volume.attach() = link;
    enlist(scene, leader, follower);
    Ok(())
}

/// The volumes that have followed this one. Some may have left it since.
#[derive(Clone, Default)]
struct Followers {
    ids: BTreeSet<Id>,
    /// How many were left when they were last sifted.
    sifted: usize,
}

fn enlist(scene: &mut Scene, leader: Id, follower: Id) {
    let Some(all) = scene.volumes.get_mut(&leader).map(Volume::attach::<Followers>) else { return };
    // Followers that come and go for days must not pile up.
    if all.ids.insert(follower) && all.ids.len() > 2 * all.sifted {
        let ids: BTreeSet<Id> = followers_of(scene, leader).collect();
        scene
            .volumes
            .entry(leader)
            .and_modify(|volume| *volume.attach() = Followers { sifted: ids.len(), ids });
    }
}

fn followers_of(scene: &Scene, leader: Id) -> impl Iterator<Item = Id> + '_ {
    let listed = scene.volumes.get(&leader).and_then(Volume::attached::<Followers>);
    let follows = move |id: &Id| {
        let link = scene.volumes.get(id).and_then(Volume::attached::<Link>);
        link.is_some_and(|link| link.leader == leader)
    };
    listed.into_iter().flat_map(|all| &all.ids).copied().filter(follows)
}

pub(crate) fn leader_of(scene: &Scene, volume: &Volume) -> Option<Id> {
    volume.attached::<Link>().map(|link| link.leader).filter(|id| scene.volumes.contains_key(id))
}

/// A volume, its leader, and so on to the root.
pub(crate) fn lineage(scene: &Scene, id: Id) -> impl Iterator<Item = Id> + '_ {
    // Copying or re-creating a volume can close a loop, so the walk is bounded.
    std::iter::successors(Some(id), |id| leader_of(scene, scene.volumes.get(id)?))
        .take(scene.volumes.len().max(1))
}

/// The root of the tree that a volume belongs to.
pub(crate) fn root_of(scene: &Scene, id: Id) -> Id {
    lineage(scene, id).last().unwrap_or(id)
}

/// One volume of a tree.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub id: Id,
    /// The leader's place in the tree's list, which is earlier.
    pub leader: Option<usize>,
}

fn followers(scene: &Scene) -> BTreeMap<Id, Vec<Id>> {
    let mut followers = BTreeMap::<Id, Vec<Id>>::new();
    for (&id, volume) in &scene.volumes {
        if let Some(leader) = leader_of(scene, volume) {
            followers.entry(leader).or_default().push(id);
        }
    }
    followers
}

fn grow(root: Id, followers: &mut BTreeMap<Id, Vec<Id>>) -> Vec<Member> {
    let mut members = vec![Member { id: root, leader: None }];
    let mut next = 0;
    while let Some(member) = members.get(next) {
        let ids = followers.remove(&member.id).unwrap_or_default();
        members.extend(ids.into_iter().map(|id| Member { id, leader: Some(next) }));
        next += 1;
    }
    members
}

/// Every tree of two volumes or more, root first.
pub(crate) fn forest(scene: &Scene) -> Vec<Vec<Member>> {
    let mut followers = followers(scene);
    let is_root = |id: &Id| leader_of(scene, &scene.volumes[id]).is_none();
    let roots: Vec<Id> = followers.keys().copied().filter(is_root).collect();
    roots.into_iter().map(|root| grow(root, &mut followers)).collect()
}

/// A volume and all that follow it, leaders first.
pub fn family(scene: &Scene, id: Id) -> Vec<Id> {
    let (mut members, mut next) = (vec![id], 0);
    while let Some(&leader) = members.get(next) {
        members.extend(followers_of(scene, leader).filter(|&follower| follower != id));
        next += 1;
    }
    members
}

/// Works out the frames of one tree from its matrices.
pub(crate) fn place_tree(scene: &mut Scene, members: &[Member]) {
    let mut placed: Vec<(DAffine3, bool)> = Vec::with_capacity(members.len());
    for member in members {
        let Some(volume) = scene.volumes.get_mut(&member.id) else { return };
        if let Some(leader) = member.leader {
            volume.hidden_by_leader = placed[leader].1;
        }
        if let Some((leader, link)) = member.leader.zip(volume.attached::<Link>()) {
            volume.frame = Frame::Parent(placed[leader].0 * link.alignment(volume.local_matrix()));
        }
        let hides = volume.hidden_by_leader || volume.validation.hides_followers();
        placed.push((volume.world_matrix(), hides));
    }
}

/// Puts one follower where its leader, as last placed, holds it.
pub fn place_follower(scene: &mut Scene, id: Id) {
    if let Some(leader) = scene.volumes.get(&id).and_then(|volume| leader_of(scene, volume)) {
        place_tree(scene, &[Member { id: leader, leader: None }, Member { id, leader: Some(0) }]);
    }
}

/// Puts a volume and its leaders where their matrices now say.
pub fn place_lineage(scene: &mut Scene, id: Id) {
    let path: Vec<Id> = lineage(scene, id).collect();
    path.into_iter().rev().for_each(|id| place_follower(scene, id));
}

/// Makes a volume the root of its tree, and moves nothing.
pub fn reroot(scene: &mut Scene, id: Id) -> Result<()> {
    scene.volume(id)?;
    let mut above = DAffine3::IDENTITY;
    let mut path: Vec<(Id, DAffine3, Option<Link>)> = Vec::new();
    for id in lineage(scene, id).collect::<Vec<_>>().into_iter().rev() {
        let volume = scene.volume_mut(id)?;
        let (own, link) = (volume.local_matrix(), volume.detach::<Link>().map(|link| *link));
        let link = link.filter(|_| !path.is_empty());
        above = above * link.as_ref().map_or(DAffine3::IDENTITY, |link| link.alignment(own)) * own;
        path.push((id, above, link));
    }
    let mut leader: Option<(Id, DAffine3, Option<Link>)> = None;
    for (id, world, old) in path.into_iter().rev() {
        let own = leader.as_ref().map_or(world, |(_, matrix, _)| matrix.inverse() * world);
        let volume = scene.volume_mut(id)?;
        if own.is_finite() {
            (volume.pose, volume.base_pose) = (Pose::from_matrix(own), None);
        }
        volume.frame = Frame::Free;
        if let Some((leader, _, Some(Link { lead, follow, .. }))) = leader {
            link(scene, id, Link { leader, lead: follow, follow: lead })?;
        }
        leader = Some((id, world, old));
    }
    Ok(())
}

/// Puts every follower where its leader holds it.
pub fn place_links(scene: &mut Scene) {
    unplace_links(scene);
    for tree in forest(scene) {
        place_tree(scene, &tree);
        // Copying a follower or remaking a leader makes a link that `link` has not seen.
        for Member { id, leader } in &tree {
            leader.iter().for_each(|&leader| enlist(scene, tree[leader].id, *id));
        }
    }
}

/// Puts every follower back where its own matrix says.
pub fn unplace_links(scene: &mut Scene) {
    for volume in scene.volumes.values_mut().filter(|volume| volume.attached::<Link>().is_some()) {
        volume.frame = Frame::Free;
        volume.hidden_by_leader = false;
    }
}

/// The world matrix that a volume's leaders give it as their matrices now stand.
pub fn anchored_matrix(scene: &Scene, id: Id) -> DAffine3 {
    let volumes = lineage(scene, id).filter_map(|id| scene.volumes.get(&id));
    volumes.fold(DAffine3::IDENTITY, |below, volume| match volume.attached::<Link>() {
        Some(link) if scene.volumes.contains_key(&link.leader) => {
            let own = volume.local_matrix();
            link.alignment(own) * own * below
        }
        _ => volume.world_matrix() * below,
    })
}

//! Leaders and followers.

use glam::DVec3;
use pappus_dynamics::{self as dynamics, Features, Link};
use pappus_scene::{Frame, Scene};
use pappus_world::prelude::*;

use crate::targets::*;

const ARM: &str = "cube(1); cube(2); yes anc; lead(1)poi(100,0,0)follow(2)poi(-100,0,0);";

fn anchors(scene: &Scene, id: Id, argument: Arg) -> Result<Vec<DVec3>> {
    let all = scene.volume(id)?.points();
    match argument.choice() {
        Some(0) => points(argument),
        _ => argument
            .integers()?
            .into_iter()
            .map(|number| Ok(all[vertex_index(argument, number, all.len())?].as_dvec3()))
            .collect(),
    }
}

fn join(world: &mut World, follower: Id, link: Link) -> Result<()> {
    dynamics::link(&mut world.scene, follower, link)?;
    world.part::<Features>().links = true;
    if world.flags.has(Flag::Anchors) {
        dynamics::place_follower(&mut world.scene, follower);
    }
    Ok(())
}

/// Recomputes every follower's place, as asked in so many words, unless the program has said
/// `no anc`.
fn place(world: &mut World) {
    match world.flags.is_refused(Flag::Anchors) {
        true => dynamics::unplace_links(&mut world.scene),
        false => dynamics::place_links(&mut world.scene),
    }
}

/// Each follower that has a leader, with that leader.
fn pairs(scene: &Scene) -> impl Iterator<Item = (Id, Id)> + '_ {
    let links = scene
        .volumes
        .iter()
        .filter_map(|(&id, volume)| Some((volume.attached::<Link>()?.leader, id)));
    links.filter(|(leader, _)| scene.volumes.contains_key(leader))
}

pub(crate) fn install(registry: &mut Registry) {
    joining(registry);
    reading(registry);
    placing(registry);
}

fn joining(registry: &mut Registry) {
    registry
        .form("lead(id) poi(p)|vertex(s) follow(id2) poi(q)|vertex(t)")
        .summary(
            "Under `yes anc`, holds points of `id2` on points of `id`, each given before its \
             volume's matrix. One point makes a ball joint, two a hinge and three a rigid link. \
             The follower inherits its leader's matrix, and its own rotation turns the joint. A \
             follower with a mass swings; one without rides on its leader.",
        )
        .example(format!("{ARM} $CG matrix vol(2);"), "200 0 0")
        .run(|world, [leader, lead, follower, follow]| {
            let (leader, follower) = (leader.integer()?, follower.integer()?);
            let (lead, follow) =
                (anchors(&world.scene, leader, lead)?, anchors(&world.scene, follower, follow)?);
            join(world, follower, Link { leader, lead, follow })
        });
    registry
        .form("lead(id) follow(id2)")
        .summary("Links `id2` rigidly to `id`, where it now stands.")
        .example(
            "cube(1); cube(2)poi(0,50,0); yes anc; lead(1)follow(2); tran(7,0,0)matrix vol(1); \
             $(poi anc vol(2))[0]-(poi vol(2))[0];",
            "7",
        )
        .run(|world, [leader, followers]| {
            let leader = leader.integer()?;
            for follower in followers.integers()? {
                let into_leader = world.scene.volume(leader)?.world_matrix().inverse()
                    * world.scene.volume(follower)?.world_matrix();
                let follow = vec![DVec3::ZERO, DVec3::X, DVec3::Y];
                let lead =
                    follow.iter().map(|&point| into_leader.transform_point3(point)).collect();
                join(world, follower, Link { leader, lead, follow })?;
            }
            Ok(())
        });
    registry
        .form("rem anc [vol(id?)]")
        .summary(
            "Frees volumes from their leaders, all by default. Each goes back to where its own \
             matrix puts it.",
        )
        .example(format!("{ARM} rem anc vol(2); $CG matrix vol(2);"), "0 0 0")
        .run(|world, [vol]| {
            change(world, vol, |volume| {
                if volume.detach::<Link>().is_some() {
                    (volume.frame, volume.hidden_by_leader) = (Frame::Free, false);
                }
                Ok(())
            })
        });
    registry
        .form("reanc(id)")
        .summary(
            "Makes a volume the root of its tree, and moves nothing: a walker's standing foot, \
             say.",
        )
        .example(format!("{ARM} reanc(2); $lead vol(1), CG matrix vol(2);"), "2 200 0 0")
        .run(|world, [id]| {
            dynamics::reroot(&mut world.scene, id.integer()?)?;
            place(world);
            Ok(())
        });
}

fn reading(registry: &mut Registry) {
    registry
        .form("lead vol(id?)")
        .summary("The leader of a volume, or `NIL`.")
        .example(format!("{ARM} $lead vol(2);"), "1")
        .run(|world, [vol]| {
            let leader =
                |id| world.scene.volumes.get(&id)?.attached::<Link>().map(|link| link.leader);
            let leaders = world.scene.volumes.selected(vol)?.into_iter().filter_map(leader);
            Ok(leaders.filter(|leader| world.scene.volumes.contains_key(leader)).collect::<Value>())
        });
    registry
        .form("follow vol(id)")
        .summary("The volumes that follow this one directly.")
        .example(format!("{ARM} $follow vol(1);"), "2")
        .run(|world, [vol]| {
            let id = vol.integer()?;
            Ok(pairs(&world.scene)
                .filter(|&(leader, _)| leader == id)
                .map(|(_, follower)| follower)
                .collect::<Value>())
        });
    registry
        .form("poi lead|follow vol(id?)")
        .summary("The anchor points of a follower's joint: those on its leader, or its own.")
        .example(format!("{ARM} $poi lead vol(2), poi follow vol(2);"), "100 0 0 -100 0 0")
        .run(|world, [side, vol]| {
            let points = |link: &Link| {
                flatten(if side.choice() == Some(0) { &link.lead } else { &link.follow })
            };
            read(world, vol, |volume| volume.attached().map(points))
        });
    registry
        .form("edit anc")
        .summary("Prints each root as `* id` and each link as `leader -> follower`.")
        .example(format!("{ARM} edit anc;"), "* 1\n1 -> 2")
        .run(|world, []| {
            let mut links: Vec<(Id, Id)> = pairs(&world.scene).collect();
            let followers: std::collections::BTreeSet<Id> =
                links.iter().map(|&(_, follower)| follower).collect();
            links.sort_unstable();
            let leaders = links.chunk_by(|a, b| a.0 == b.0).map(|same| same[0].0);
            for root in leaders.filter(|leader| !followers.contains(leader)) {
                world.say_line(format!("* {root}"))?;
            }
            links.iter().try_for_each(|(leader, follower)| {
                world.say_line(format!("{leader} -> {follower}"))
            })
        });
    registry
        .form("poi(s?) anc vol(id?)")
        .summary(
            "Vertices in world space, where their volume's matrix and its leaders' now put them.",
        )
        .example(
            "cube(1); vol(2)poi(0,0,0, 0,9,0); yes anc; lead(1)poi(5,0,0)follow(2)vertex(1); \
             $poi(2)anc vol(2);",
            "5 9 0",
        )
        .run(|world, [vertex, vol]| {
            let mut joined = Value::NIL;
            for id in world.scene.volumes.selected(vol)? {
                let Some(volume) = world.scene.volumes.get(&id) else { continue };
                let matrix = match world.flags.is_refused(Flag::Anchors)
                    && volume.attached::<Link>().is_some()
                {
                    true => volume.local_matrix(),
                    false => dynamics::anchored_matrix(&world.scene, id),
                };
                let vertices = Vertices::found(vertex, volume)?;
                Value::check_length(3 * vertices.len())?;
                let moved = |index: usize| {
                    matrix.transform_point3(volume.points()[index].as_dvec3()).as_vec3()
                };
                joined.append(&vertices.iter().map(moved).collect())?;
            }
            Ok(joined)
        });
}

fn placing(registry: &mut Registry) {
    registry
        .form("validate anc")
        .summary(
            "Puts every follower where its leader now holds it. Each frame does this before \
             dynamics and before drawing; call it to read a follower's `matrix` values straight \
             after moving a leader.",
        )
        .example(
            format!("{ARM} tran(0,5,0)matrix vol(1); validate anc; $CG matrix vol(2);"),
            "200 5 0",
        )
        .run(|world, []| {
            place(world);
            Ok(())
        });
    let place_families = |world: &mut World, vol: Arg, with_followers: bool| {
        let ids = world.scene.volumes.existing(vol)?;
        if vol.given().is_none() || world.flags.is_refused(Flag::Anchors) {
            place(world);
            return Ok(());
        }
        for id in ids {
            dynamics::place_lineage(&mut world.scene, id);
            let family =
                if with_followers { dynamics::family(&world.scene, id) } else { Vec::new() };
            family.into_iter().for_each(|id| dynamics::place_follower(&mut world.scene, id));
        }
        Ok(())
    };
    registry
        .form("generate matrix vol(id?)")
        .summary("As `validate anc`, for one volume and its followers.")
        .example(
            format!("{ARM} tran(0,5,0)matrix vol(1); generate matrix vol(1); $CG matrix vol(2);"),
            "200 5 0",
        )
        .run(move |world, [vol]| place_families(world, vol, true));
    registry
        .form("generate(followers?) poi anc vol(id?)")
        .summary(
            "Brings the world positions of a volume's points up to date with its leaders. \
             `generate(1)` does so for its followers too.",
        )
        .example(
            format!(
                "{ARM} tran(0,5,0)matrix vol(1); generate(1)poi anc vol(1); $CG matrix vol(2);"
            ),
            "200 5 0",
        )
        .run(move |world, [followers, vol]| place_families(world, vol, followers.number()? != 0.0));
}

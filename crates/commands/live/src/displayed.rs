//! Which volumes the loop draws, and getting them ready ahead of it.

use std::collections::BTreeSet;

use pappus_scene::{Level, MAX_OBJECTS};
use pappus_world::Section;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

/// The volumes of `generate interaction time`.
#[derive(Default)]
struct Prepared(BTreeSet<Id>);

#[derive(Serialize, Deserialize)]
struct Saved {
    chosen: Option<Vec<Id>>,
    prepared: BTreeSet<Id>,
}

impl Section for Saved {
    const NAME: &'static str = "displayed volumes";

    fn capture(world: &mut World) -> Result<Self> {
        let prepared = world.part::<Prepared>().0.clone();
        Ok(Self { chosen: world.display.chosen.clone(), prepared })
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        check_limit(self.prepared.len(), MAX_OBJECTS, "volumes")?;
        let chosen = self.chosen.map(each_once).transpose()?;
        if !keeps_others {
            world.display.chosen = chosen;
            world.part::<Prepared>().0 = self.prepared;
        }
        Ok(())
    }
}

fn each_once(mut ids: Vec<Id>) -> Result<Vec<Id>> {
    check_limit(ids.len(), MAX_OBJECTS, "volumes")?;
    let mut seen = BTreeSet::new();
    ids.retain(|&id| seen.insert(id));
    Ok(ids)
}

pub(crate) fn install(registry: &mut Registry) {
    registry
        .form("interaction displ(ids?)")
        .also("interaction displ vol(ids?)")
        .summary(
            "Has the loop draw only these volumes, in this order; 0 stands for all. Without `ids`, \
             gives the volumes that it draws.",
        )
        .example("cube(1); cube(2); cube(3); interaction displ(3,1); $interaction displ;", "3 1")
        .run(|world, [ids]| {
            let Some(chosen) = ids.optional(Arg::integers)? else { return Ok(drawn(world)) };
            let chosen = each_once(chosen).map_err(|error| ids.error(error.message()))?;
            world.display.chosen = (chosen != [0]).then_some(chosen);
            Ok(Value::NIL)
        });
    registry
        .form("generate interaction time [vol(ids?)]")
        .summary(
            "Works out the triangles and edges of volumes now, so that their first frame is as \
             quick as the others. It changes no result.",
        )
        .example("cube(1); generate interaction time; edit interaction time;", CUBE_LISTING)
        .run(|world, [ids]| {
            let all = || world.scene.volumes.keys().copied().collect();
            for id in ids.optional(Arg::integers)?.unwrap_or_else(all) {
                let volume = world.scene.volume(id).map_err(|error| ids.error(error))?;
                volume.triangles();
                volume.edges();
                world.part::<Prepared>().0.insert(id);
            }
            let volumes = &world.scene.volumes;
            world.parts.get::<Prepared>().0.retain(|id| volumes.contains_key(id));
            Ok(())
        });
    registry
        .form("edit interaction time")
        .summary("Prints the size of each volume that `generate interaction time` has prepared.")
        .example("cube(1); generate interaction time vol(1); edit interaction time;", CUBE_LISTING)
        .run(|world, []| {
            for id in world.part::<Prepared>().0.clone() {
                let Some(volume) = world.scene.volumes.get(&id) else { continue };
                let [vertices, facets] = [Level::Vertex, Level::Facet].map(|at| volume.count(at));
                world.say_line(format_args!("vol {id}: {vertices} vertices, {facets} facets"))?;
            }
            Ok(())
        });
    registry
        .form("rem interaction time")
        .summary("Forgets which volumes `generate interaction time` has prepared.")
        .example(
            "cube(1); generate interaction time; rem interaction time; edit interaction time;",
            "",
        )
        .run(|world, []| {
            world.parts.reset::<Prepared>();
            Ok(())
        });
    registry.section::<Saved>();
    registry.hook(Phase::Reset, |world| {
        world.parts.reset::<Prepared>();
        Ok(())
    });
}

const CUBE_LISTING: &str = "vol 1: 8 vertices, 6 facets";

/// The volumes that the loop draws, in order.
pub(crate) fn drawn_volumes(world: &World) -> Vec<Id> {
    let volumes = &world.scene.volumes;
    let chosen = world.display.chosen.clone();
    let mut ids = chosen.unwrap_or_else(|| volumes.range(0..).map(|(&id, _)| id).collect());
    ids.retain(|id| {
        volumes
            .get(id)
            .is_some_and(|volume| volume.validation.is_drawn() && !volume.hidden_by_leader)
    });
    ids
}

fn drawn(world: &World) -> Value {
    drawn_volumes(world).into_iter().collect()
}

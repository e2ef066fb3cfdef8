//! The part that dynamics play in a frame.

use pappus_dynamics::{Features, Switches};
use pappus_world::prelude::*;

use crate::{attach, collisions, fields, local, view_springs};

/// The most steps that one `exec dynamic` makes.
const MAX_STEPS: usize = 1_000_000;

/// Says that a force has been written, which the next step must clear even if nothing moves.
pub(crate) fn note_force(world: &mut World) {
    world.part::<Features>().forces = true;
}

pub(crate) fn switches(world: &World) -> Switches {
    Switches {
        dynamics: world.flags.has(Flag::Dynamic),
        fields: world.flags.has(Flag::Field),
        collisions: world.flags.has(Flag::Collision),
        spheres: world.flags.has(Flag::Particle),
        links: world.flags.has(Flag::Anchors),
    }
}

pub(crate) fn install(registry: &mut Registry) {
    registry.hook(Phase::Dynamics, step);
    registry.hook(Phase::Limits, apply_limits);
    registry.hook(Phase::BeforeVolumes, before_drawing);

    registry
        .form("exec(n=1?) dynamic")
        .summary(
            "Makes `n` steps of dynamics, collisions and limits, as a frame does. It needs `yes \
             dynamic`.",
        )
        .example(
            "cube(1); mass vol(1)=2; force vol(1)=0,1,0; yes dynamic; exec(3) dynamic; $tran \
             matrix vol(1);",
            "0 1.500000 0",
        )
        .run(|world, [steps]| {
            let steps = steps.count("steps", MAX_STEPS)?;
            if !world.flags.has(Flag::Dynamic) {
                world.warn("`exec dynamic` moves nothing without `yes dynamic`");
            }
            let outer = std::mem::replace(&mut world.is_stepping_by_hand, true);
            let result = (0..steps).try_for_each(|_| {
                world.check_stop()?;
                world.run_phase(Phase::Dynamics)?;
                apply_limits(world)?;
                place(world);
                Ok(())
            });
            world.is_stepping_by_hand = outer;
            result
        });
}

fn step(world: &mut World) -> Result<()> {
    let switches = switches(world);
    if switches.dynamics && switches.fields {
        fields::apply_functions(world)?;
    }
    let features = world.parts.get::<Features>();
    features.forces |= world.flags.has(Flag::Trajectory);
    let shocked = pappus_dynamics::step(&mut world.scene, &world.fields.all, switches, features);
    collisions::call_back(world, &shocked)
}

fn apply_limits(world: &mut World) -> Result<()> {
    if world.part::<Features>().limits {
        pappus_dynamics::apply_limits(&mut world.scene);
    }
    view_springs::follow(world);
    Ok(())
}

/// Puts followers and carried parts where they are held.
fn place(world: &mut World) {
    if world.flags.has(Flag::Anchors) {
        pappus_dynamics::place_links(&mut world.scene);
    } else if world.part::<Features>().links {
        pappus_dynamics::unplace_links(&mut world.scene);
    }
    if world.part::<Features>().cargo {
        pappus_dynamics::place_cargo(&mut world.scene, None);
    }
}

fn before_drawing(world: &mut World) -> Result<()> {
    // `displ vol` outside the loop stands for a frame's drawing, behaviours included.
    let shown = world.display.preparing.clone();
    if !world.clock.is_running() {
        local::run_all(world, shown.as_deref())?;
        apply_limits(world)?;
    }
    attach::run(world, attach::Moment::Front, shown.as_deref())?;
    place(world);
    if attach::run(world, attach::Moment::Back, shown.as_deref())? {
        place(world);
    }
    Ok(())
}

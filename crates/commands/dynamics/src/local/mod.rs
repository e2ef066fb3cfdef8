//! Functions that belong to a volume, a view or a light, and make up its behaviour.

mod forms;
mod perspective;
mod saved;

use std::collections::BTreeMap;

use pappus_lang::Actor;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

/// The most functions of one object. It stops a `local(0)` that runs every frame from filling
/// memory.
const MAX_FUNCTIONS: usize = 1000;

fn check_count(functions: usize) -> Result<()> {
    check_limit(functions, MAX_FUNCTIONS, "local functions of one object")?;
    Ok(())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Kind {
    Volume,
    Light,
    View,
}

impl Kind {
    fn noun(self) -> &'static str {
        match self {
            Self::Volume => "volume",
            Self::Light => "light",
            Self::View => "view",
        }
    }
}

/// The functions of one object. Their code is shared; their statics and `local` variables are its
/// own.
#[derive(Default)]
struct Behaviour {
    functions: Vec<Callable>,
    actor: Actor,
    enabled: bool,
}

impl Behaviour {
    /// Tells the actor which functions keep their statics in it.
    fn register(&self) {
        self.actor.set_functions(self.functions.iter().filter_map(|function| match function {
            Callable::Script(function) => Some(*function),
            Callable::Native(_) => None,
        }));
    }

    /// The function that runs each frame.
    fn first(&self) -> Option<(Callable, Actor)> {
        self.functions
            .first()
            .filter(|_| self.enabled)
            .map(|&function| (function, self.actor.clone()))
    }
}

/// A copy of an object has the same functions, and a memory of its own.
impl Clone for Behaviour {
    fn clone(&self) -> Self {
        let copy = Self {
            functions: self.functions.clone(),
            actor: Actor::default(),
            enabled: self.enabled,
        };
        copy.register();
        copy
    }
}

#[derive(Default)]
struct Behaviours {
    /// Those of lights and views, each with the serial number of its object. A volume holds its
    /// own.
    others: BTreeMap<(Kind, Id), (u64, Behaviour)>,
    /// The object whose function is running.
    running: Option<Id>,
}

fn serial(world: &World, kind: Kind, id: Id) -> Option<u64> {
    match kind {
        Kind::Volume => None,
        Kind::Light => world.scene.lights.get(&id).map(|light| light.serial.get()),
        Kind::View => world.scene.views.get(&id).map(|view| view.serial.get()),
    }
}

fn behaviour(world: &World, kind: Kind, id: Id) -> Option<&Behaviour> {
    if kind == Kind::Volume {
        return world.scene.volumes.get(&id)?.attached();
    }
    let (owner, behaviour) = world.parts.peek::<Behaviours>()?.others.get(&(kind, id))?;
    (serial(world, kind, id) == Some(*owner)).then_some(behaviour)
}

/// The behaviour of an object, made if need be. Nothing if there is no such object.
fn behaviour_mut(world: &mut World, kind: Kind, id: Id) -> Option<&mut Behaviour> {
    let serial = serial(world, kind, id);
    let all = world.parts.get::<Behaviours>();
    if kind == Kind::Volume {
        return Some(world.scene.volumes.get_mut(&id)?.attach());
    }
    let (serial, entry) = (serial?, all.others.entry((kind, id)).or_default());
    if entry.0 != serial {
        *entry = (serial, Behaviour::default());
    }
    Some(&mut entry.1)
}

/// Calls a function for an object. The actor outlives the object, should the function remove it.
fn call(
    world: &mut World,
    id: Id,
    (function, actor): &(Callable, Actor),
    arguments: &[Value],
) -> Result<Value> {
    let outer = world.part::<Behaviours>().running.replace(id);
    let result = match *function {
        Callable::Script(function) => world.call_as(actor, function, arguments),
        native => world.invoke(native, &[&[id.into()], arguments].concat()),
    };
    world.part::<Behaviours>().running = outer;
    result
}

/// Runs the first function of each active volume among those shown, then of each light and view.
pub(crate) fn run_all(world: &mut World, shown: Option<&[Id]>) -> Result<()> {
    // A function that draws its own volume must not start itself again.
    if !world.flags.has(Flag::Local)
        || world.parts.peek::<Behaviours>().is_none_or(|all| all.running.is_some())
    {
        return Ok(());
    }
    let ids = shown.map_or_else(|| world.scene.volumes.keys().copied().collect(), <[Id]>::to_vec);
    for id in ids {
        let volume = world
            .scene
            .volumes
            .get(&id)
            .filter(|volume| volume.validation.is_active() && !volume.hidden_by_leader);
        if let Some(first) = volume.and_then(|volume| volume.attached::<Behaviour>()?.first()) {
            let result = call(world, id, &first, &[]);
            world.attempt(result)?;
        }
    }
    for (kind, id) in world.part::<Behaviours>().others.keys().copied().collect::<Vec<_>>() {
        let Some(found) = behaviour(world, kind, id) else {
            world.part::<Behaviours>().others.remove(&(kind, id));
            continue;
        };
        let is_used = match kind {
            Kind::View if perspective::is_procedural(world, found) => false,
            Kind::View => perspective::drawn_views(world).contains(&id),
            _ => world.scene.lights.get(&id).is_some_and(|light| light.active),
        };
        if let Some(first) = found.first().filter(|_| is_used) {
            let result = call(world, id, &first, &[]);
            world.attempt(result)?;
        }
    }
    Ok(())
}

pub(crate) fn install(registry: &mut Registry) {
    registry.hook(Phase::LocalFunctions, |world| run_all(world, None));
    registry.hook(Phase::Volumes, perspective::after_volumes);
    registry.hook(Phase::Dress, perspective::before_showing);
    forms::install(registry);
    saved::install(registry);
}

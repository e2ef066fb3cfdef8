//! Commands that are stored with a volume and run again before each drawing.

use std::collections::BTreeSet;

use pappus_lang::{SavedCommand, StoredCommand};
use pappus_world::prelude::*;
use pappus_world::{Renumbering, Section, VolumeSection};
use serde::{Deserialize, Serialize};

use crate::targets::{change, read};

/// The most commands of one volume. It stops an `attach` that runs every frame from filling memory.
const MAX_COMMANDS: usize = 1000;

/// When a command runs, against the placing of followers and parts.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Moment {
    Front,
    Back,
}

#[derive(Default)]
struct Attached(Vec<(Moment, StoredCommand)>);

/// The commands name their volume, so a copy of the volume starts with none.
impl Clone for Attached {
    fn clone(&self) -> Self {
        Self::default()
    }
}

#[derive(Default)]
struct Schedule {
    /// The commands that name no volume.
    loose: Attached,
    /// An attached `displ` draws, and must not run the commands again.
    is_running: bool,
}

/// Runs the commands of the volumes that are shown, all by default. Returns whether there were any.
pub(crate) fn run(world: &mut World, moment: Moment, shown: Option<&[Id]>) -> Result<bool> {
    let Some(schedule) = world.parts.peek::<Schedule>().filter(|schedule| !schedule.is_running)
    else {
        return Ok(false);
    };
    if !world.flags.has(Flag::Attach) {
        return Ok(false);
    }
    let shown = shown.map(BTreeSet::from_iter);
    let active = world.scene.volumes.iter().filter(|(id, volume)| {
        volume.validation.is_active() && shown.as_ref().is_none_or(|ids| ids.contains(id))
    });
    let lists = active
        .filter_map(|(&id, volume)| Some((Some(id), volume.attached::<Attached>()?)))
        .chain([(None, &schedule.loose)]);
    let due = lists.flat_map(|(id, list)| {
        list.0.iter().filter(|entry| entry.0 == moment).map(move |entry| (id, entry.1.clone()))
    });
    let due: Vec<(Option<Id>, StoredCommand)> = due.collect();
    world.part::<Schedule>().is_running = true;
    let result = due.iter().try_for_each(|(owner, command)| {
        if owner.is_some_and(|id| !world.scene.volumes.contains_key(&id)) {
            return Ok(());
        }
        let result = world.run_stored(command);
        world.attempt(result)
    });
    world.part::<Schedule>().is_running = false;
    result.map(|()| !due.is_empty())
}

fn check_count(commands: usize) -> Result<()> {
    check_limit(commands, MAX_COMMANDS, "commands attached to one volume")?;
    Ok(())
}

fn store(world: &mut World, [number, moment, command]: [Arg; 3]) -> Result<()> {
    let Some(stored) = command.command() else {
        return Err(command.error("`attach` needs a command"));
    };
    let named = stored
        .words()
        .find_map(|(word, value)| value.filter(|_| word == "vol")?.cells().first().copied());
    let schedule = world.parts.get::<Schedule>();
    let list = match named {
        Some(id) => &mut world.scene.volume_mut(command.whole(id)?)?.attach::<Attached>().0,
        None => &mut schedule.loose.0,
    };
    let entry = (moment.pick(&[Moment::Front, Moment::Back]).unwrap_or(Moment::Back), stored);
    match usize::try_from(number.integer()?) {
        Ok(0) => check_count(list.len() + 1).map(|()| list.push(entry))?,
        Ok(place) if place <= list.len() => list[place - 1] = entry,
        _ => {
            return Err(number.expected(format!(
                "0, or the number of one of the {} attached commands",
                list.len()
            )));
        }
    }
    Ok(())
}

/// The commands of a volume or, as a section of a world, those that name none.
#[derive(Serialize, Deserialize)]
struct SavedCommands(Vec<(Moment, SavedCommand)>);

impl SavedCommands {
    fn of(list: &Attached) -> Self {
        // A file holds only a command's own words, and an `attach` is nothing without the command
        // after them.
        let is_plain = |command: &StoredCommand| {
            command.words().next().is_some_and(|(word, _)| word != "attach")
        };
        let plain = list.0.iter().filter(|(_, command)| is_plain(command));
        Self(plain.map(|(moment, command)| (*moment, command.into())).collect())
    }

    fn resolve(self, world: &World, renumbering: &Renumbering) -> Result<Attached> {
        check_count(self.0.len())?;
        let resolve = |(moment, mut command): (Moment, SavedCommand)| {
            let volumes = command.0.iter_mut().filter(|(word, _)| word == "vol");
            for ids in volumes.filter_map(|(_, ids)| ids.as_mut()).filter(|ids| !ids.has_text()) {
                let renumber = |&id: &f64| {
                    if id.fract() == 0.0 { renumbering.id(id as Id) as f64 } else { id }
                };
                *ids = ids.cells().iter().map(renumber).collect::<Vec<_>>().into();
            }
            Ok((moment, world.machine.restore_command(command)?))
        };
        self.0.into_iter().map(resolve).collect::<Result<_>>().map(Attached)
    }
}

impl VolumeSection for SavedCommands {
    const NAME: &'static str = "attached commands";

    fn capture(world: &mut World, id: Id) -> Result<Option<Self>> {
        Ok(world.scene.volume(id)?.attached().map(Self::of))
    }

    fn restore(self, world: &mut World, id: Id, renumbering: &Renumbering) -> Result<()> {
        let commands = self.resolve(world, renumbering)?;
        *world.scene.volume_mut(id)?.attach() = commands;
        Ok(())
    }
}

impl Section for SavedCommands {
    const NAME: &'static str = "attached commands";

    fn capture(world: &mut World) -> Result<Self> {
        Ok(world.parts.peek::<Schedule>().map_or(Self(Vec::new()), |all| Self::of(&all.loose)))
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        let commands = self.resolve(world, &Renumbering::default())?;
        if !keeps_others {
            world.part::<Schedule>().loose = commands;
        }
        Ok(())
    }
}

pub(crate) fn install(registry: &mut Registry) {
    registry.section::<SavedCommands>();
    registry.volume_section::<SavedCommands>();
    const DRIFTING: &str = "cube(1); attach(0)tran(1,0,0)vol(1); yes attach;";
    registry.hook(Phase::Reset, |world| {
        world.part::<Schedule>().loose.0.clear();
        Ok(())
    });
    registry
        .form("attach(n?) [front|back] <command>")
        .summary(
            "Stores a command, with the values that its arguments now have, on the first volume \
             that it names. Under `yes attach` it runs before every drawing: before followers are \
             placed with `front`, otherwise after. `n` replaces that command of the volume; 0 or \
             nothing adds one.",
        )
        .example(format!("{DRIFTING} interaction time(3); $CG vol(1);"), "3 0 0")
        .run(store);
    registry
        .form("attach vol(id?)")
        .summary("The commands that are attached to a volume, as text.")
        .example(format!("{DRIFTING} $attach vol(1);"), "tran(1,0,0) vol(1);")
        .run(|world, [vol]| {
            read(world, vol, |volume| {
                let commands = volume.attached::<Attached>().into_iter().flat_map(|list| &list.0);
                Value::from(
                    commands.map(|(_, command)| format!("{command};")).collect::<String>().as_str(),
                )
            })
        });
    registry
        .form("rem attach [vol(id?)]")
        .summary(
            "Removes the commands that are attached to volumes. Without `vol`, removes every \
             attached command.",
        )
        .example(format!("{DRIFTING} rem attach vol(1); interaction time(3); $CG vol(1);"), "0 0 0")
        .run(|world, [vol]| {
            if !vol.is_present() {
                world.part::<Schedule>().loose.0.clear();
            }
            change(world, vol, |volume| {
                volume.detach::<Attached>();
                Ok(())
            })
        });
}

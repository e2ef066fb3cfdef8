//! Holding the loop still: step mode, its two buttons, and the `[` key.

use pappus_widgets::{Label, Point, Vec2, theme};
use pappus_world::Section;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use crate::placing::{self, LABEL_OPTIONS, MARGIN};
use crate::saved;
use crate::widgets::{self, Action, Declaration, Name};

const CONTINUE: &str = "CONTINUE";
const BUTTON_GAP: f64 = 6.0;

#[derive(Clone, Default, Serialize, Deserialize)]
struct Pause {
    #[serde(skip)]
    is_asleep: bool,
    is_stepping: bool,
    /// Frames that were asked for and have not run yet.
    steps: u32,
}

impl Section for Pause {
    const NAME: &'static str = "step mode";

    fn capture(world: &mut World) -> Result<Self> {
        Ok(world.part::<Self>().clone())
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        if !keeps_others {
            *world.part() = self;
        }
        Ok(())
    }
}

/// CONTINUE and X.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Buttons {
    place: Option<[f64; 2]>,
    labels: [Label; 2],
}

pub(crate) fn install(registry: &mut Registry) {
    registry
        .form("interaction cut(mode?)")
        .summary(
            "Step mode. `cut(1)` holds the loop, `cut(0)` holds it after one more frame, and \
             `cut(-1)` lets it run. Without `mode`: 1 while stepping, and otherwise -1.",
        )
        .example("$interaction cut; interaction cut(1); $interaction cut;", "-1 1")
        .run(|world, [mode]| {
            let pause = world.part::<Pause>();
            match mode.optional(Arg::integer)? {
                None => return Ok(Some(if pause.is_stepping { 1 } else { -1 })),
                Some(1) => (pause.is_stepping, pause.steps) = (true, 0),
                Some(-1) => (pause.is_stepping, pause.steps) = (false, 0),
                Some(0) => {
                    pause.is_stepping = true;
                    step(world);
                }
                Some(_) => return Err(mode.expected("1, 0 or -1")),
            }
            Ok(None)
        });
    registry
        .form(format!("interaction mouse [poi(x,y)] {LABEL_OPTIONS}"))
        .summary(
            "Holds the loop behind two buttons, at the top left or at x,y: CONTINUE runs one \
             frame, and X lets it run again. `col` colours their text, `rectangle` their boxes and \
             `frame` their outlines.",
        )
        .example("interaction mouse; $interaction mouse validate;", "1")
        .run(|world, [poi, look @ ..]: [Arg; 6]| {
            let place = poi.optional(Arg::numbers)?;
            let panel = Label::panel(1.0);
            let mut filled =
                |fill| placing::read_label(world, Label { fill: Some(fill), ..panel }, look);
            let labels = [filled(theme::GO)?, filled(theme::STOP)?];
            widgets::keep(world, Declaration::StepButtons(Buttons { place, labels }))
        });
    registry
        .form("interaction mouse validate")
        .summary("1 while `interaction mouse` holds the loop, and otherwise 0.")
        .example("$interaction mouse validate;", "0")
        .run(|world, []| Ok(widgets::is_kept(world, &Name::Continue)));
    registry
        .form("interaction end mouse")
        .summary("Leaves the mode of `interaction mouse`, as its X does.")
        .example("interaction mouse; interaction end mouse; $interaction mouse validate;", "0")
        .run(|world, []| {
            remove_buttons(world);
            Ok(())
        });
    registry.section::<Pause>();
    for phase in [Phase::End, Phase::Reset] {
        registry.hook(phase, |world| {
            remove_buttons(world);
            world.parts.reset::<Pause>();
            Ok(())
        });
    }
}

impl Buttons {
    pub fn declare(&self, world: &mut World) -> Result<()> {
        let unit = placing::display_scale(world);
        let [go, stop] = self.labels.map(|label| label.scaled(unit));
        let usual = Point::new(MARGIN * unit, MARGIN * unit);
        let corner = self.place.map_or(usual, |at| placing::point(&world.screen, at));
        widgets::label(world, Name::Continue, go, CONTINUE, corner, Some(Action::Step))?;
        let beside = corner + Vec2::new(go.size(CONTINUE).width + BUTTON_GAP, 0.0);
        widgets::label(world, Name::Resume, stop, "X", beside, Some(Action::Resume))
    }

    pub fn check(&self) -> Result<()> {
        self.labels.iter().try_for_each(|label| saved::check_label(label, "", self.place))
    }
}

pub(crate) fn remove_buttons(world: &mut World) {
    widgets::dismiss(world, |name| matches!(name, Name::Continue | Name::Resume));
}

pub(crate) fn step(world: &mut World) {
    let pause = world.part::<Pause>();
    pause.steps = pause.steps.saturating_add(1);
}

pub(crate) fn sleep(world: &mut World, is_asleep: bool) {
    world.part::<Pause>().is_asleep = is_asleep;
}

/// Whether this turn is held. A loop that nothing could ever wake is ended instead.
pub(crate) fn holds(world: &mut World) -> bool {
    let has_buttons = widgets::is_kept(world, &Name::Continue);
    let pause = world.part::<Pause>();
    if !pause.is_asleep {
        let was_asked = pause.steps > 0;
        pause.steps = pause.steps.saturating_sub(1);
        if was_asked || !(pause.is_stepping || has_buttons) {
            return false;
        }
    }
    if world.settings.frames.is_none() && !input_may_come(world) {
        world.warn("the loop is held and no input can wake it, so it ends here");
        world.clock.end_loop();
    }
    true
}

/// Whether it is worth waiting for a key or a click.
pub(crate) fn input_may_come(world: &World) -> bool {
    world.is_replaying() || world.host.expects_events(world.clock.turn)
}

//! Text that stays over the picture: the title, and `message` objects.

use pappus_widgets::{Canvas, Label, Point, TextStyle, theme, wrap};
use pappus_world::Section;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use crate::placing::{self, LABEL_OPTIONS, MARGIN};
use crate::saved;

/// The frames that a title lasts, for each unit of its `t`.
const TITLE_FRAMES: f64 = 50.0;
/// The title's letters, as a share of the screen's height.
const TITLE_SIZE: f64 = 0.055;
/// More than any screen can show.
const MAX_MESSAGES: usize = 1000;

#[derive(Clone, Default, Serialize, Deserialize)]
struct Messages {
    title: String,
    /// The turns for which the title is still to be shown.
    title_turns: u64,
    objects: Store<Message>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Message {
    text: String,
    place: Option<[f64; 2]>,
    label: Label,
    is_shown: bool,
}

impl Object for Message {
    const NOUN: &'static str = "message";
    const PLURAL: &'static str = "messages";
    const LIMIT: usize = MAX_MESSAGES;
}

impl Section for Messages {
    const NAME: &'static str = "screen messages";

    fn capture(world: &mut World) -> Result<Self> {
        Ok(world.part::<Self>().clone())
    }

    fn restore(mut self, world: &mut World, keeps_others: bool) -> Result<()> {
        placing::check_text(&self.title)?;
        for Message { text, place, label, .. } in self.objects.values() {
            saved::check_label(label, text, *place)?;
        }
        let own = world.part::<Self>();
        saved::merge(
            &mut own.objects,
            &mut self.objects,
            keeps_others,
            ("messages", MAX_MESSAGES),
        )?;
        if !keeps_others {
            (own.title, own.title_turns) = (self.title, self.title_turns);
        }
        Ok(())
    }
}

pub(crate) fn install(registry: &mut Registry) {
    registry.launch_option(
        "[name(title,t)]",
        "`name(\"title\",t)` shows a title during the next t*50 frames; t is 1 by default.",
        ("interaction name(\"Dawn\",2) time(3); $time;", "3"),
        set_title,
    );
    registry.launch_option(
        "[format(text?)]",
        "`format(\"text\")` has no effect: it hid the original's banner, and there is none.",
        ("interaction format(\"none\") time(2); $time;", "2"),
        |_, text| text.text().map(drop),
    );
    registry
        .form(format!("message(id) name(text) [poi(x,y)] {LABEL_OPTIONS}"))
        .summary(
            "Makes a message, which stays over the picture with its top left at x,y. Messages with \
             no place are stacked at the bottom of the screen.",
        )
        .example("message(1) name(\"Blow gently\"); $name message(1);", "Blow gently")
        .run(|world, [id, text, poi, look @ ..]: [Arg; 8]| {
            let label = placing::read_label(world, Label::panel(1.0), look)?;
            let (text, place) = (placing::read_shown(text)?, poi.optional(Arg::numbers)?);
            insert(world, id.integer()?, Message { text, place, label, is_shown: true })
        });
    registry
        .form("name message(id)")
        .summary("A message's text.")
        .example("message(1) name(\"a\"); name message(1)=\"b\"; $name message(1);", "b")
        .run(|world, [id]| {
            let message = world.part::<Messages>().objects.get(&id.integer()?);
            Ok(message.map(|message| message.text.clone()))
        })
        .set(|world, [id], text| {
            let text = placing::read_shown(text)?;
            world.part::<Messages>().objects.change(id, |message| {
                message.text.clone_from(&text);
                Ok(())
            })
        });
    registry
        .form("validate message(ids?)")
        .summary("1 while a message is shown, as it is at first, and 0 while it is hidden.")
        .example("message(1) name(\"a\"); validate message(1)=0; $validate message(1);", "0")
        .run(|world, [ids]| world.part::<Messages>().objects.read(ids, |own| Ok(own.is_shown)))
        .set(|world, [ids], state| {
            let is_shown = state.number()? != 0.0;
            world.part::<Messages>().objects.change(ids, |message| {
                message.is_shown = is_shown;
                Ok(())
            })
        });
    registry
        .form("rem message(ids?)")
        .summary("Removes messages from the screen for good.")
        .example("message(1) name(\"a\"); rem message(1); $dim(validate message(1));", "0")
        .run(|world, [ids]| world.part::<Messages>().objects.remove_selected(ids));
    registry.section::<Messages>();
    registry.hook(Phase::End, |world| {
        world.part::<Messages>().title_turns = 0;
        Ok(())
    });
    registry.hook(Phase::Reset, |world| {
        world.part::<Messages>().objects.clear();
        Ok(())
    });
}

/// Makes message `id`, with no text yet.
pub(crate) fn create_message(world: &mut World, id: Id) -> Result<()> {
    let label = Label::panel(1.0);
    insert(world, id, Message { text: String::new(), place: None, label, is_shown: true })
}

fn insert(world: &mut World, id: Id, message: Message) -> Result<()> {
    world.part::<Messages>().objects.put(id, message)?;
    Ok(())
}

fn set_title(world: &mut World, argument: Arg) -> Result<()> {
    placing::read_name(argument)?;
    let (title, length) = match &argument.value().parts().collect::<Vec<_>>()[..] {
        [Part::Text(title)] => (title.clone(), 1.0),
        [Part::Text(title), Part::Numbers([length])] if *length >= 0.0 => (title.clone(), *length),
        _ => return Err(argument.expected("a title, then how many times 50 frames it lasts")),
    };
    let messages = world.part::<Messages>();
    (messages.title, messages.title_turns) = (title, (length * TITLE_FRAMES).round() as u64);
    Ok(())
}

/// Whether the piece waits for its title to go.
pub(crate) fn title_holds(world: &mut World) -> bool {
    world.clock.waits_for_title && world.part::<Messages>().title_turns > 0
}

pub(crate) fn draw(world: &mut World) {
    let screen = placing::bounds(&world.screen);
    let messages = world.parts.get::<Messages>();
    let mut canvases = Vec::new();
    let mut floor = screen.y1 - MARGIN;
    let shown = messages.objects.values().rev();
    for Message { text, place, label, .. } in shown.filter(|m| m.is_shown && !m.text.is_empty()) {
        let corner = place.map(|place| placing::point(&world.screen, place)).unwrap_or_else(|| {
            let size = label.size(text);
            floor -= size.height + MARGIN / 2.0;
            Point::new(screen.center().x - size.width / 2.0, floor)
        });
        let mut canvas = Canvas::new();
        label.draw(&mut canvas, text, corner);
        canvases.push(canvas);
    }
    if messages.title_turns > 0 {
        messages.title_turns -= 1;
        let size = (screen.height() * TITLE_SIZE).max(theme::TEXT_SIZE).round();
        let label = Label { text: TextStyle::new(size, theme::TEXT), ..Label::panel(1.0) };
        let title = wrap(&messages.title, label.text, screen.width() * 0.8).join("\n");
        let mut canvas = Canvas::new();
        label.draw(&mut canvas, &title, screen.center() - label.size(&title).to_vec2() / 2.0);
        canvases.push(canvas);
    }
    canvases.iter().for_each(|canvas| placing::overlay(world, canvas));
}

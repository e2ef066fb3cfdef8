//! `menu`: a menu whose rows stay on the screen as boxes.

use pappus_widgets::{Label, theme};
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Declared, Menus, State, forms};
use crate::placing::{self, LABEL_OPTIONS};
use crate::widgets::{self, Action, Declaration, Grid, Name};
use crate::{keys, saved, window};

/// How a menu lies on the screen.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Boxes {
    grid: Grid,
    label: Label,
    /// The corners of the heading and of each row, in screen coordinates.
    places: Vec<[f64; 4]>,
    /// Whether the program has set `places`, which then no longer follow the grid.
    is_arranged: bool,
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("menu")
        .summary("Empties the keyboard's buffer, and makes the window fill the display.")
        .example("interaction ascii=\"c\"; menu; $dim(interaction ascii);", "0")
        .run(|world, []| {
            keys::empty_buffer(world);
            window::fill_display(world)
        });
    registry
        .form(format!("menu(words) {} {LABEL_OPTIONS}", Grid::OPTIONS))
        .summary(
            "Shows a box for each word. The first is the menu's name and heading. A click on a box \
             calls the function of that name, or shows or hides the menu of that name, if there is \
             one. In the frame of a click it gives the box's number, 0 for the heading, and \
             otherwise `NIL`. The boxes share the rectangle of `poi`, in rows of `columns`. \
             `validate menu` hides the menu, and lights or greys its rows.",
        )
        .example("calm(){} wild(){} menu(\"Wind calm wild\"); $validate menu(\"Wind\");", "1")
        .run(|world, [words, line, poi, look @ ..]: [Arg; 8]| {
            let text = placing::read_name(words)?;
            let mut items = text.split_whitespace().map(String::from);
            let name =
                items.next().ok_or_else(|| words.expected("a menu's name, then its rows"))?;
            let items: Vec<_> = items.collect();
            let grid = Grid::read([line, poi], items.len() + 1)?;
            let label = placing::read_label(world, Label::panel(1.0), look)?;
            let menus = world.part::<Menus>();
            // A menu that is declared on every frame keeps its state.
            let is_known = |menu: &Declared| menu.items.iter().map(|item| &item.0).eq(&items);
            if !menus.declared.get(&name).is_some_and(is_known) {
                forms::define(menus, words, &name, &items)?;
            }
            if let Some(Declared { boxes, .. }) = menus.declared.get_mut(&name) {
                let (places, is_arranged) =
                    boxes.take().map(|old| (old.places, old.is_arranged)).unwrap_or_default();
                *boxes = Some(Boxes { grid, label, places, is_arranged });
            }
            let clicked = menus.clicked.as_ref().filter(|(menu, _)| *menu == name);
            let clicked = clicked.map(|&(_, index)| index);
            widgets::show(world, Declaration::Menu(name))?;
            Ok(clicked)
        });
    registry
        .form("poi menu(name)")
        .summary("The corners x1,y1,x2,y2 of each box of a menu on the screen, from its heading.")
        .example("menu(\"M a\") poi(0,0,50,46); $poi menu(\"M\");", "0 0 50 20 0 26 50 46")
        .run(|world, [name]| {
            let menu = world.part::<Menus>().declared.get(&name.text()?);
            Ok(menu.and_then(|menu| Some(menu.boxes.as_ref()?.places.concat())))
        })
        .set(|world, [name], corners| {
            let Some(boxes) = &mut forms::find(world, name)?.boxes else {
                return Err(name
                    .error("this menu has no boxes")
                    .hint("`menu` puts one on the screen"));
            };
            match corners.list()?.as_chunks() {
                (places, []) if places.len() == boxes.places.len() => {
                    (boxes.places, boxes.is_arranged) = (places.into(), true);
                    Ok(())
                }
                _ => Err(corners.expected(format!("x1,y1,x2,y2 for {} boxes", boxes.places.len()))),
            }
        });
    registry
        .form("rem menu(name?)")
        .summary(
            "Removes one of the program's menus, or all, from the screen and the right button.",
        )
        .example("menu(\"M a\"); rem menu(\"M\"); $dim(validate menu(\"M\"));", "0")
        .run(|world, [name]| {
            let name = name.optional(Arg::text)?;
            let is_meant = |menu: &String| name.as_ref().is_none_or(|name| name == menu);
            world.part::<Menus>().declared.retain(|menu, _| !is_meant(menu));
            widgets::dismiss(
                world,
                |name| matches!(name, Name::MenuBox(menu, _) if is_meant(menu)),
            );
            Ok(())
        });
}

impl Boxes {
    pub fn check(&self, rows: usize) -> Result<()> {
        let fits = self.places.len() == rows + 1 || self.places.len() <= rows && !self.is_arranged;
        saved::require(fits, "a menu has not one box for each row")?;
        saved::finite(self.places.as_flattened())?;
        saved::check_label(&self.label, "", None)?;
        self.grid.check()
    }
}

pub(crate) fn declare(world: &mut World, name: &str) -> Result<()> {
    let Some(Declared { items, is_visible, boxes: Some(mut boxes) }) =
        world.part::<Menus>().declared.get(name).cloned()
    else {
        return Ok(());
    };
    let is_shown = is_visible && world.flags.has(Flag::Menu);
    let label = boxes.label.scaled(if boxes.is_arranged { 1.0 } else { boxes.grid.unit(world) });
    let (count, name_of) = (items.len() + 1, |index| Name::MenuBox(name.into(), index));
    boxes.places.resize(count, [0.0; 4]);
    let rows = items.into_iter().map(|(text, state)| (text, Some(state)));
    for (index, (text, state)) in [(name.to_owned(), None)].into_iter().chain(rows).enumerate() {
        if !boxes.is_arranged {
            let cell = boxes.grid.cell(world, (index, count), name_of);
            boxes.places[index] = placing::corners(&world.screen, cell);
        }
        let mut label = label;
        match state {
            None => label.frame = Some(label.text.colour),
            Some(State::Active) => label.fill = Some(theme::ACCENT),
            Some(State::Passive) => label.text.colour = theme::DISABLED,
            Some(State::Neutral) => {}
        }
        let action = (state != Some(State::Passive)).then(|| Action::Choose(name.into(), index));
        let rect = placing::rect(&world.screen, boxes.places[index]);
        widgets::boxed(world, name_of(index), (label, text), rect, action, is_shown)?;
    }
    if let Some(menu) = world.part::<Menus>().declared.get_mut(name) {
        menu.boxes = Some(boxes);
    }
    Ok(())
}

/// Acts on a click on box `index` of the menu `name`.
pub(crate) fn choose(world: &mut World, name: String, index: usize) -> Result<()> {
    let menus = world.part::<Menus>();
    let word = match index.checked_sub(1) {
        Some(row) => {
            menus.declared.get(&name).and_then(|menu| Some(menu.items.get(row)?.0.clone()))
        }
        None => Some(name.clone()),
    };
    let Some(word) = word else { return Ok(()) };
    if let Some(other) = menus.declared.get_mut(&word).filter(|_| word != name) {
        other.is_visible = !other.is_visible;
    }
    menus.clicked = Some((name, index));
    match world.machine.function(&word) {
        Ok(function) => world.call(function, &[]).map(drop),
        Err(_) => Ok(()),
    }
}

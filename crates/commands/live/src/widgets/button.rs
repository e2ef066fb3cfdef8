//! `displ exec`: a button that runs code.

use pappus_widgets::Label;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Action, Declaration, Name, board, layout};
use crate::placing::{self, LABEL_OPTIONS};
use crate::saved;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Button {
    code: String,
    text: String,
    place: Option<[f64; 2]>,
    label: Label,
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form(format!("displ exec(code) [name(text)] [poi(x,y)] {LABEL_OPTIONS}"))
        .summary(
            "Shows a button that runs `code` when it is clicked. It reads `text`, or else the \
             code, and has its top left at x,y, or else in the next row at the top left.",
        )
        .example("f(){$1;} displ exec(\"f()\") name(\"Again\");", "")
        .run(|world, [code, text, poi, look @ ..]: [Arg; 8]| {
            let (code, place) = (placing::read_name(code)?, poi.optional(Arg::numbers)?);
            let text = text.optional(placing::read_shown)?.unwrap_or_else(|| code.clone());
            let label = placing::read_label(world, Label::panel(1.0), look)?;
            board::show(world, Declaration::Button(Button { code, text, place, label }))
        });
}

impl Button {
    pub(super) fn name(&self) -> Name {
        let place = self.place.map(|corner| corner.map(f64::to_bits));
        Name::Button { code: self.code.clone(), place }
    }

    pub(super) fn declare(&self, world: &mut World) -> Result<()> {
        let (name, action) = (self.name(), Action::Run(self.code.clone()));
        let corner = layout::corner_or_row(world, self.place, &name);
        let unit = if self.place.is_some() { 1.0 } else { placing::display_scale(world) };
        board::label(world, name, self.label.scaled(unit), &self.text, corner, Some(action))
    }

    pub(super) fn check(&self) -> Result<()> {
        placing::check_text(&self.code)?;
        saved::check_label(&self.label, &self.text, self.place)
    }
}

//! `interaction scale`: sliders tied to variables.

use pappus_widgets::{Gauge, Slider};
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use super::look::{self, Look, STEP_OPTION};
use super::{Declaration, Grid, MAX_WIDGETS, Name, board};
use crate::{placing, saved};

/// The cell of a variable that its slider sets.
const VALUE_CELL: usize = 2;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Panel {
    /// Each variable, with its slider's step. There is at least one.
    variables: Vec<(String, Option<f64>)>,
    grid: Grid,
    look: Look,
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form(format!(
            "interaction scale(kinds?) var(names)... {STEP_OPTION} {} {}",
            Grid::OPTIONS,
            Look::OPTIONS
        ))
        .summary(
            "Shows a slider for each named variable, which holds min,max,value and perhaps a reset \
             value. The slider sets cell 2. `kinds` has a word for each: `float`, `int` or `ent`, \
             or `ent(step)`; the option `int` serves those that have no word. The sliders share \
             the rectangle of `poi`, in rows of `columns`. The other options are those of `scale`.",
        )
        .example("A=0,5,3,3; interaction scale(\"int\") var(\"A\") displ; $A[2];", "3")
        .run(|world, [kinds, names, whole, line, poi, look @ ..]: [Arg; 12]| {
            let (mut steps, usual_step) = (read_steps(kinds)?.into_iter(), look::read_step(whole)?);
            let mut variables = Vec::new();
            for list in names.each() {
                for name in placing::read_name(list)?.split_whitespace() {
                    gauge_of(world, name, None).map_err(|error| list.error(error.message()))?;
                    variables.push((name.to_owned(), steps.next().unwrap_or(usual_step)));
                }
            }
            if variables.is_empty() || steps.next().is_some() {
                return Err(names.error("each slider needs the name of a variable"));
            }
            names.bounded(variables.len() as f64, "widgets", MAX_WIDGETS)?;
            let (grid, look) = (Grid::read([line, poi], variables.len())?, Look::read(look)?);
            board::show(world, Declaration::Variables(Panel { variables, grid, look }))
        });
}

fn read_steps(kinds: Arg) -> Result<Vec<Option<f64>>> {
    let step = |kind: &str| match kind {
        "float" => Some(None),
        "int" | "ent" => Some(Some(1.0)),
        _ => {
            let step =
                kind.strip_prefix("ent(").or(kind.strip_prefix("int("))?.strip_suffix(')')?;
            step.parse().ok().filter(|step: &f64| step.is_finite() && *step > 0.0).map(Some)
        }
    };
    let steps: Option<_> = kinds.text()?.split_whitespace().map(step).collect();
    steps.ok_or_else(|| kinds.expected("the words float, int, ent or ent(step)"))
}

/// A variable's cells, and the gauge that they describe.
fn gauge_of(world: &mut World, name: &str, step: Option<f64>) -> Result<(Vec<f64>, Gauge)> {
    let value = world.machine.variable(name)?;
    let has_value = value.len() > VALUE_CELL && !value.has_text();
    match look::read_gauge(value.cells(), step).filter(|_| has_value) {
        Some(gauge) => Ok((value.cells().to_vec(), gauge)),
        None => bail!("`{name}` must hold min,max,value and perhaps a reset value, for its slider"),
    }
}

impl Panel {
    pub(super) fn name(&self, index: usize) -> Name {
        Name::Variable(self.variables[index].0.clone())
    }

    pub(super) fn declare(&self, world: &mut World) -> Result<()> {
        let (is_shown, style) = (self.look.is_shown(world), self.look.style);
        for (index, (variable, step)) in self.variables.iter().enumerate() {
            let (mut cells, gauge) = gauge_of(world, variable, *step)?;
            let rect = self.grid.cell(world, (index, self.variables.len()), |at| self.name(at));
            let bar = Slider { rect, label: variable.clone(), gauges: vec![gauge], style };
            if let Some(value) = board::tied_bar(world, self.name(index), bar, is_shown)? {
                cells[VALUE_CELL] = value;
                world.machine.set_variable(variable, cells.into());
            }
        }
        Ok(())
    }

    pub(super) fn check(&self) -> Result<()> {
        saved::require(!self.variables.is_empty(), "a slider has no variable")?;
        check_limit(self.variables.len(), MAX_WIDGETS, "widgets")?;
        for (name, step) in &self.variables {
            placing::check_text(name)?;
            saved::check_step(*step)?;
        }
        self.grid.check()
    }
}

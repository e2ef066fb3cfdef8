//! Panels that show a network or a population as it learns.

mod panels;

use std::collections::BTreeMap;

use pappus_widgets::{Canvas, Rect};
use pappus_world::Section;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use crate::genetic::{Genetics, Name};

/// The most panels drawn at once. More would be too small to read.
const MAX_PANELS: usize = 16;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Subject {
    Network(Id),
    Genetic(Name),
}

#[derive(Clone, Copy)]
struct Request {
    /// In pixels from the top left, if the program chose a place.
    place: Option<Rect>,
    /// The frame it was asked for in, or none if it is to stay.
    frame: Option<u64>,
}

#[derive(Default)]
struct Panels(BTreeMap<Subject, Request>);

impl Panels {
    fn show(&mut self, subject: Subject, request: Request) -> Result<()> {
        check_room(&self.0, &subject, MAX_PANELS, "panels")?;
        self.0.insert(subject, request);
        Ok(())
    }
}

/// The panels that are to stay, each with the corners of its place.
#[derive(Serialize, Deserialize)]
struct SavedPanels(Vec<(Subject, Option<[f64; 4]>)>);

impl Section for SavedPanels {
    const NAME: &'static str = "learning panels";

    fn capture(world: &mut World) -> Result<Self> {
        let all = world.parts.peek::<Panels>().into_iter().flat_map(|panels| &panels.0);
        let lasting = all.filter(|(_, request)| request.frame.is_none());
        let corners = |Rect { x0, y0, x1, y1 }| [x0, y0, x1, y1];
        Ok(Self(
            lasting
                .map(|(subject, request)| (subject.clone(), request.place.map(corners)))
                .collect(),
        ))
    }

    fn restore(self, world: &mut World, keeps_others: bool) -> Result<()> {
        if !self.0.iter().flat_map(|(_, corners)| corners).flatten().all(|side| side.is_finite()) {
            bail!("a panel has an impossible place");
        }
        if !keeps_others {
            world.parts.reset::<Panels>();
        }
        self.0.into_iter().try_for_each(|(subject, corners)| {
            let place = corners.map(|[x0, y0, x1, y1]| Rect::from_points((x0, y0), (x1, y1)));
            world.part::<Panels>().show(subject, Request { place, frame: None })
        })
    }
}

pub fn install(registry: &mut Registry) {
    registry.section::<SavedPanels>();
    registry
        .form("displ(shown=1?) network(id?)|genetic(id?) [win(x1,y1,x2,y2)]")
        .summary(
            "Draws a network's neurons and weights above its error curve, or a population's \
             individuals above its best and mean scores. `win` places the panel, in screen \
             coordinates. Called in a frame, it draws for that frame. Called before the loop, it \
             draws at once and then in every frame, until `displ(0)`.",
        )
        .example("network(1)fac(1,2)fac(3); displ network(1);", "")
        .run(|world, [shown, id, window]| {
            let subjects: Vec<_> = if id.choice() == Some(0) {
                world.networks.all.selected(id)?.into_iter().map(Subject::Network).collect()
            } else {
                world.part::<Genetics>().select(id)?.into_iter().map(Subject::Genetic).collect()
            };
            let place = window.optional(Arg::numbers)?.map(|[x1, y1, x2, y2]| {
                Rect::from_points(
                    world.screen.from_centre(x1, y1),
                    world.screen.from_centre(x2, y2),
                )
            });
            let frame = Some(world.clock.frame).filter(|&n| n > 0 && world.clock.is_running());
            let is_shown = shown.number()? > 0.0;
            let panels = world.part::<Panels>();
            for subject in subjects {
                if is_shown {
                    panels.show(subject, Request { place, frame })?;
                } else {
                    panels.0.remove(&subject);
                }
            }
            if is_shown && !world.clock.is_running() {
                let size = world.screen.size();
                paint(world).draw(&mut world.screen.list, size);
                world.drew()?;
            }
            Ok(())
        });
    registry.hook(Phase::Widgets, |world| {
        if world.clock.is_running() && world.parts.peek::<Panels>().is_some() {
            let size = world.screen.size();
            paint(world).draw(&mut world.screen.overlay, size);
        }
        Ok(())
    });
    registry.hook(Phase::Reset, |world| {
        world.parts.reset::<Panels>();
        Ok(())
    });
}

/// Draws the panels that are due, and forgets the others.
fn paint(world: &mut World) -> Canvas {
    let (screen, frame) = (world.screen.size(), world.clock.frame);
    let networks = &world.networks;
    let (Panels(panels), genetics) = world.parts.pair::<Panels, Genetics>();
    panels.retain(|subject, request| {
        request.frame.is_none_or(|asked| asked == frame)
            && match subject {
                Subject::Network(id) => networks.all.contains_key(id),
                Subject::Genetic(name) => genetics.all.contains_key(name),
            }
    });
    let mut canvas = Canvas::new();
    for (index, (subject, request)) in panels.iter().enumerate() {
        let place = request.place.unwrap_or_else(|| default_place(index, screen));
        match subject {
            Subject::Network(id) => {
                panels::network(&mut canvas, place, *id, &networks.all[id].network)
            }
            Subject::Genetic(name) => {
                panels::population(&mut canvas, place, name, &genetics.all[name].population);
            }
        }
    }
    canvas
}

/// Panels fill the screen two to a column, from the top left.
fn default_place(index: usize, (width, height): (u32, u32)) -> Rect {
    let unit = f64::from(height).min(f64::from(width) * 0.75);
    let (margin, width, height) = (0.025 * unit, 0.44 * unit, 0.38 * unit);
    let (column, row) = ((index / 2) as f64, (index % 2) as f64);
    let corner = (margin + column * (width + margin), margin + row * (height + margin));
    Rect::from_origin_size(corner, (width, height))
}

//! Making maestros and putting things on their timelines.

use std::ops::Range;

use pappus_world::prelude::*;
use rt2d::limits::MAX_FRAMES;

use super::Show;
use super::plan::{Content, Drawing, Plan, Role};
use crate::{brushes, studio};

pub fn install(registry: &mut Registry) {
    registry
        .form("maestro(id) [dim(frames=1)] [button|menu]")
        .summary(
            "Makes an empty timeline, whose frames count from 0 and loop. With `button`, frames \
             0, 1 and 2 are its idle, hovered and pressed looks, and frame 3, if it has one, is \
             the region that the mouse finds; it has 3 frames by default. `menu` makes a button \
             that a press can be dragged onto.",
        )
        .example("maestro(1)dim(50); $dim maestro(1);", "50")
        .run(|world, [ids, length, role]| {
            let studio = studio(world);
            let is_default_button = role.is_present() && !length.is_present();
            let frames = if is_default_button { 3 } else { length.count("frames", MAX_FRAMES)? };
            if frames == 0 {
                return Err(length.expected("at least one frame"));
            }
            let role = role.pick(&[Role::Button, Role::MenuItem]).unwrap_or(Role::Animation);
            for id in ids.integers()? {
                studio.put_show(id, Show::planned(Plan::new(frames, role, &studio.budget)?))?;
            }
            Ok(())
        });
    registry
        .form("rem maestro(id?)")
        .summary("Removes maestros.")
        .example("maestro(1,2); rem maestro(2); $number maestro;", "1")
        .run(|world, [ids]| {
            let studio = studio(world);
            for id in studio.maestros.selected(ids)? {
                if studio.maestros.remove(&id).is_some() {
                    studio.restart_users_of(id);
                }
            }
            Ok(())
        });
    registry
        .form("label(name) maestro(id)")
        .summary("The frame that a `goto` message with this label leads to.")
        .example("maestro(1)dim(9); label(\"open\")maestro(1)=4; $label(\"open\")maestro(1);", "4")
        .run(|world, [name, id]| {
            let (name, player) = (name.text()?, studio(world).started(id.integer()?)?);
            Ok(player.and_then(|player| player.maestro.movie().labelled_frame(&name)))
        })
        .set(|world, [name, id], frame| {
            let plan = studio(world).plan(id.integer()?, id)?;
            plan.set_label(&name.text()?, plan.frame(frame, frame.number()?)?)
        });
    registry
        .form("number maestro")
        .summary("The ids of all maestros.")
        .example("maestro(4,2); $number maestro;", "2 4")
        .run(|world, []| Ok(studio(world).maestros.keys().copied().collect::<Value>()));
    install_objects(registry);
}

fn install_objects(registry: &mut Registry) {
    registry
        .form(
            "obj(depth) maestro(id) path(id) [fill(brush)] [stroke(brush)] [time(first,last)] \
             [mask(depth)]",
        )
        .summary(
            "Puts a copy of a path, painted with copies of the brushes, on a timeline. Greater \
             depths are in front. `time` keeps it to those frames. With `mask` it is not drawn, \
             and is a window on the objects in front of it, up to that depth.",
        )
        .example(
            "path(1); oval(-9,-9,18,18)path(1); brush(1);\n\
             maestro(1); obj(1)maestro(1)path(1)fill(1); displ maestro(1); $pixel(32,18);",
            "1 1 1 1",
        )
        .run(|world, [depth, id, path, fill, stroke, time, mask]| {
            let mut brush =
                |argument: Arg| argument.optional(|id| brushes::resolve(world, id.integer()?, id));
            let (fill, stroke) = (brush(fill)?, brush(stroke)?);
            if fill.is_none() && stroke.is_none() && !mask.is_present() {
                bail!("an object needs `fill(brush)`, `stroke(brush)` or `mask(depth)`");
            }
            let figure = studio(world).paths.named(path.integer()?, path)?;
            let (paths, coefficient) = (figure.keys()?, figure.coefficient().unwrap_or(0.0));
            let fill = fill.or_else(|| mask.is_present().then(rt2d::Brush::new));
            let drawing = Box::new(Drawing { paths, coefficient, fill, stroke });
            add_object(world, [depth, id, time, mask], Content::Drawing(drawing))
        });
    registry
        .form("obj(depth) maestro(id) maestro(inner) [name(text)] [time(first,last)] [mask(depth)]")
        .summary(
            "Puts an animation or a button inside another maestro. Each placement plays on its \
             own, from frame 0 whenever it appears. Messages find it by `name`.",
        )
        .example(
            "maestro(1,2); obj(1)maestro(1)maestro(2)name(\"fan\"); $name maestro(1)number(1);",
            "/fan/",
        )
        .run(|world, [depth, id, inner, name, time, mask]| {
            let inner_id = inner.integer()?;
            if studio(world).maestros.named(inner_id, inner)?.plan.is_none() {
                return Err(
                    inner.error("a maestro that was read from a file cannot go inside another")
                );
            }
            let name = name.optional(Arg::text)?;
            add_object(world, [depth, id, time, mask], Content::Maestro { id: inner_id, name })
        });
    registry
        .form("rem obj(depth) maestro(id)")
        .summary("Takes an object off a timeline.")
        .example(
            "maestro(1,2); obj(5)maestro(1)maestro(2); rem obj(5)maestro(1); $NP maestro(1);",
            "1",
        )
        .run(|world, [depth, id]| {
            let depth = depth_of(depth)?;
            studio(world).plan(id.integer()?, id)?.objects.remove(&depth);
            Ok(())
        });
}

fn add_object(
    world: &mut World,
    [depth, id, time, mask]: [Arg; 4],
    content: Content,
) -> Result<()> {
    let (depth, masks_up_to) = (depth_of(depth)?, mask.optional(depth_of)?);
    let plan = studio(world).plan(id.integer()?, id)?;
    let frames = time.optional(|time| plan.span(time))?.unwrap_or(0..plan.frames);
    plan.place(depth, content, frames, masks_up_to).map(drop)
}

pub fn depth_of(argument: Arg) -> Result<i32> {
    argument
        .integer()?
        .try_into()
        .map_err(|_| argument.expected("a depth within two thousand million"))
}

impl Plan {
    /// A cell of `argument` as one of this timeline's frames.
    pub fn frame(&self, argument: Arg, cell: f64) -> Result<usize> {
        let frame =
            usize::try_from(argument.whole(cell)?).ok().filter(|&frame| frame < self.frames);
        frame.ok_or_else(|| argument.expected(format!("frames from 0 to {}", self.frames - 1)))
    }

    /// One frame, or a first and a last.
    fn span(&self, argument: Arg) -> Result<Range<usize>> {
        let [first, _] = argument.numbers()?;
        let [first, last] = argument.numbers_or([first; 2])?;
        let span = self.frame(argument, first)?..self.frame(argument, last)? + 1;
        if span.is_empty() { Err(argument.expected("the earlier frame first")) } else { Ok(span) }
    }
}

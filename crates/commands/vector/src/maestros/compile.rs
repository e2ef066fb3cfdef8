//! From the plans of a maestro and those inside it to one movie.

use std::collections::BTreeMap;

use pappus_world::prelude::*;
use rt2d::limits::MAX_NESTING;
use rt2d::{
    Button, LabelKind, ListId, Message, Movie, Pose, Rect, Shape, SymbolId, Timeline, Track,
};

use super::Player;
use super::order::{MAX_LISTS, Order};
use super::plan::{Content, Cue, Drawing, Object, Plan, Role};
use crate::Studio;
use crate::budget::{Share, bytes_of};
use crate::paths::locate;

/// The stage and the rate are the show's, so the movie's own are never used.
const UNUSED_RATE: f64 = 25.0;

struct Compiler<'a> {
    studio: &'a Studio,
    movie: Movie,
    /// `None` while it is being compiled.
    symbols: BTreeMap<Id, Option<SymbolId>>,
    depth: usize,
    share: Share,
}

pub(super) fn player(studio: &Studio, id: Id) -> Result<Player> {
    let (movie, share) = (Movie::new(Rect::ZERO, UNUSED_RATE)?, studio.budget.take(0)?);
    let mut compiler = Compiler { studio, movie, symbols: BTreeMap::new(), depth: 0, share };
    let plan = compiler.plan(id)?;
    compiler.store_requests(plan)?;
    let mut root = compiler.symbol(id)?;
    if plan.role != Role::Animation {
        let mut holder = Timeline::new(1)?;
        holder.add(Track::new(root, 0));
        root = compiler.movie.add_animation(holder)?;
    }
    compiler.movie.set_root(root)?;
    Player::new(compiler.movie, compiler.symbols.into_keys().collect(), compiler.share)
}

impl<'a> Compiler<'a> {
    fn plan(&self, id: Id) -> Result<&'a Plan> {
        let plan = self.studio.maestros.get(&id).and_then(|show| show.plan.as_ref());
        plan.ok_or_else(|| {
            Error::new(format!(
                "maestro {id} is inside another, but was removed or read from a file"
            ))
        })
    }

    /// The root's numbered lists come first, so that their numbers are the movie's.
    fn store_requests(&mut self, plan: &Plan) -> Result<()> {
        let mut lists: Vec<Vec<Message>> = Vec::new();
        for (cue, order) in &plan.cues {
            if let Cue::Request(number) = *cue {
                lists.resize(lists.len().max(number + 1), Vec::new());
                lists[number].extend(self.messages(order)?);
            }
        }
        // A `do` with a number that has no list must not reach one of the frames' lists.
        lists.resize(MAX_LISTS, Vec::new());
        self.share.grow(size_of_val(&lists[..]))?;
        lists.iter().try_for_each(|list| self.movie.add_message_list(list).map(drop))?;
        Ok(())
    }

    fn messages(&mut self, order: &Order) -> Result<Vec<Message>> {
        self.share.grow(order.bytes())?;
        order.messages(|kind, name| self.movie.add_label(kind, name))
    }

    fn symbol(&mut self, id: Id) -> Result<SymbolId> {
        if let Some(&known) = self.symbols.get(&id) {
            return known.ok_or_else(|| Error::new(format!("maestro {id} is inside itself")));
        }
        self.depth += 1;
        check_limit(self.depth, MAX_NESTING, "maestros inside one another")?;
        self.symbols.insert(id, None);
        let plan = self.plan(id)?;
        let mut timeline = Timeline::new(plan.frames)?;
        for (&depth, object) in &plan.objects {
            self.add_tracks(&mut timeline, depth, object)?;
        }
        for (name, &frame) in &plan.labels {
            timeline.set_label(self.movie.add_label(LabelKind::Frame, name)?, frame);
        }
        let mut button =
            if plan.role == Role::MenuItem { Button::new().menu_item() } else { Button::new() };
        for run in plan.cues.chunk_by(|a, b| a.0 == b.0) {
            match run[0].0 {
                Cue::Frame(frame) => _ = timeline.on_frame(frame, self.list(run)?),
                Cue::Transition(transition) => button = button.on(transition, self.list(run)?),
                Cue::Request(_) => {}
            }
        }
        let symbol = match plan.role {
            Role::Animation => self.movie.add_animation(timeline)?,
            Role::Button | Role::MenuItem => self.movie.add_button(timeline, button)?,
        };
        self.symbols.insert(id, Some(symbol));
        self.depth -= 1;
        Ok(symbol)
    }

    fn list(&mut self, cues: &[(Cue, Order)]) -> Result<ListId> {
        let messages =
            cues.iter().map(|(_, order)| self.messages(order)).collect::<Result<Vec<_>>>()?;
        Ok(self.movie.add_message_list(&messages.concat())?)
    }

    /// A morph through several paths takes a track for each pair that it passes between.
    fn add_tracks(&mut self, timeline: &mut Timeline, depth: i32, object: &Object) -> Result<()> {
        let (symbols, name, rest) = match &object.content {
            Content::Maestro { id, name } => (vec![self.symbol(*id)?], name.as_deref(), 0.0),
            Content::Drawing(drawing) => (self.shapes(drawing)?, None, drawing.coefficient),
        };
        let (frames, (first_key, last_key)) = (&object.frames, object.keys.span());
        let moving = first_key.max(frames.start + 1)..(last_key + 1).min(frames.end);
        self.share.grow((1 + moving.len()) * size_of::<(usize, Pose)>())?;
        let keyed = std::iter::once(frames.start).chain(moving).map(|frame| {
            let (step, alpha) =
                locate(object.keys.coefficient(frame).unwrap_or(rest), symbols.len());
            (step, frame, alpha)
        });
        let keyed: Vec<_> = keyed.collect();
        let mut runs = keyed.chunk_by(|a, b| a.0 == b.0).peekable();
        while let Some(run) = runs.next() {
            let (step, start, _) = run[0];
            let end = runs.peek().map_or(frames.end, |next| next[0].1);
            self.share.grow(size_of::<Track>() + name.map_or(0, str::len))?;
            let mut track = Track::new(symbols[step], depth).during(start..end);
            for &(_, frame, alpha) in run {
                let pose = object.keys.pose(frame).morphed(alpha);
                track =
                    track.key(frame, object.masks_up_to.map_or(pose, |depth| pose.masking(depth)));
            }
            timeline.add(name.into_iter().fold(track, Track::named));
        }
        Ok(())
    }

    fn shapes(&mut self, drawing: &Drawing) -> Result<Vec<SymbolId>> {
        // Filled and stroked, and for a morph at both ends of two steps.
        let copies = if drawing.paths.len() > 1 { 8 } else { 2 };
        self.share.grow(copies * drawing.paths.iter().map(bytes_of).sum::<usize>())?;
        let shape = |path: &rt2d::Path| {
            let mut shape = Shape::new();
            if let Some(brush) = &drawing.fill {
                shape.fill(path.clone(), brush.clone());
            }
            if let Some(brush) = &drawing.stroke {
                shape.stroke(path.clone(), brush.clone());
            }
            shape
        };
        if let [only] = &drawing.paths[..] {
            return Ok(vec![self.movie.add_shape(shape(only))]);
        }
        let steps =
            drawing.paths.windows(2).map(|pair| Shape::morph(&shape(&pair[0]), &shape(&pair[1])));
        steps.map(|step| Ok(self.movie.add_shape(step?))).collect()
    }
}

//! Showing maestros, and giving them the loop's time and mouse.

use pappus_world::prelude::*;
use pappus_world::{Button, Event};
use rt2d::{Action, Affine, Canvas, Message, Point, Rect};

use super::playing::play;
use super::{Player, Show};
use crate::drawing::sheets::{self, Patch, Sheets};
use crate::{Studio, rectangle, studio};

/// Where a maestro is shown.
#[derive(Clone, Copy, Default)]
pub struct Display {
    /// In the coordinates of the screen or image; with none, all of it.
    pub(super) window: Option<Rect>,
    pub(super) image: Option<Id>,
    /// The turn on which the program last drew it itself, inside the loop.
    pub(super) drawn_on: Option<u64>,
}

/// Where a maestro's coordinates fall on a picture.
struct Fit {
    /// To pixels from the top left.
    to_pixels: Affine,
    /// The whole pixels that it may paint.
    area: Rect,
}

impl Fit {
    /// `window` and `size` are in pixels from the top left.
    fn new(stage: Option<Rect>, window: Option<Rect>, (width, height): (usize, usize)) -> Self {
        let whole = Rect::new(0.0, 0.0, width as f64, height as f64);
        let frame = window.unwrap_or(whole);
        let Some(stage) = stage else {
            let to_pixels = Affine::translate(frame.center().floor().to_vec2());
            return Self { to_pixels, area: frame.round().intersect(whole) };
        };
        let scale = (frame.width() / stage.width()).min(frame.height() / stage.height());
        // A stage that is a fraction of a pixel off its window must not come out blurred.
        let is_near = |a: f64, b: f64| (a - b).abs() < 1.0;
        let fits = is_near(frame.width(), stage.width()) && is_near(frame.height(), stage.height());
        let (scale, corner) = match fits {
            true => (1.0, frame.origin()),
            false => (scale, frame.center() - stage.size().to_vec2() * (scale / 2.0)),
        };
        let to_pixels = Affine::new([scale, 0.0, 0.0, scale, corner.x, corner.y])
            * Affine::translate(-stage.origin().to_vec2());
        Self { to_pixels, area: to_pixels.transform_rect_bbox(stage).round().intersect(whole) }
    }

    fn on_screen(world: &World, stage: Option<Rect>, display: &Display) -> Self {
        let (centre, (width, height)) = (world.screen.from_centre(0.0, 0.0), world.screen.size());
        let window = display.window.map(|window| window + rt2d::Vec2::from(centre));
        Self::new(stage, window, (width as usize, height as usize))
    }

    fn corner(&self) -> (usize, usize) {
        (self.area.x0 as usize, self.area.y0 as usize)
    }

    fn paint(&self, show: &Show, flatness: f64, sheets: &mut Sheets) -> Result<Option<Patch>> {
        let Rect { x0, y0, x1, y1 } = self.area;
        let Some(player) =
            show.player.as_ref().filter(|_| x1 > x0 && y1 > y0 && self.to_pixels.is_finite())
        else {
            return Ok(None);
        };
        sheets.patch(((x1 - x0) as usize, (y1 - y0) as usize), |canvas: &mut Canvas| {
            canvas.set_metric(Rect::new(x0, y1, x1, y0))?;
            canvas.set_matrix(self.to_pixels);
            canvas.set_flatness(flatness)?;
            if show.background.0[3] > 0.0 {
                canvas.clear(show.background);
            }
            let share = if show.is_smooth { player.clock.clamp(0.0, 1.0) } else { 0.0 };
            Ok(player.maestro.draw_between(canvas, share)?)
        })
    }
}

pub fn install(registry: &mut Registry) {
    registry
        .form("displ maestro(id) [win(x,y,w,h)] [image(id)]")
        .summary(
            "Handles a maestro's messages and draws it, on the screen or in place of what an \
             image holds. `win` keeps it to a rectangle. From then on the frame loop plays it and \
             draws it there, over the volumes, and on the screen it gets the mouse. `=1` starts \
             that without drawing now, and `=0` ends it.",
        )
        .example("maestro(1)dim(9); displ maestro(1); interaction time(5); $time maestro(1);", "4")
        .run(|world, [ids, window, image]| {
            let turn = world.clock.is_running().then_some(world.clock.turn);
            for id in ids.integers()? {
                start(world, id, [ids, window, image])?.drawn_on = turn;
                play(world, id, 0)?;
                draw(world, id)?;
            }
            world.drew()
        })
        .set(|world, [ids, window, image], shown| {
            if shown.number()? == 0.0 {
                return studio(world).maestros.change(ids, |show| {
                    show.display = None;
                    Ok(())
                });
            }
            ids.integers()?
                .into_iter()
                .try_for_each(|id| start(world, id, [ids, window, image]).map(drop))
        });
    registry.hook(Phase::Trajectories, |world| for_displayed(world, |_| true, advance));
    registry.hook(Phase::Images, |world| {
        for_displayed(world, |display| display.image.is_some(), redraw)
    });
    registry.hook(Phase::AfterVolumes, |world| {
        for_displayed(world, |display| display.image.is_none(), redraw)
    });
}

fn start<'a>(
    world: &'a mut World,
    id: Id,
    [ids, window, image]: [Arg; 3],
) -> Result<&'a mut Display> {
    let (window, image_id) = (window.optional(rectangle)?, image.optional(Arg::integer)?);
    if let Some(id) = image_id {
        world.images.picture(id)?;
    }
    let display = studio(world).maestros.named_mut(id, ids)?.display.get_or_insert_default();
    (display.window, display.image) = (window.map(|window| window.abs()), image_id);
    Ok(display)
}

fn for_displayed(
    world: &mut World,
    is_due: fn(&Display) -> bool,
    work: fn(&mut World, Id) -> Result<()>,
) -> Result<()> {
    let Some(studio) = world.parts.peek::<Studio>() else { return Ok(()) };
    let due = studio.maestros.iter().filter(|(_, show)| show.display.as_ref().is_some_and(is_due));
    for id in due.map(|(&id, _)| id).collect::<Vec<_>>() {
        let outcome = work(world, id);
        world.attempt(outcome)?;
    }
    Ok(())
}

fn player(world: &mut World, id: Id) -> Option<&mut Player> {
    studio(world).maestros.get_mut(&id)?.player.as_mut()
}

fn placement(world: &mut World, id: Id) -> Option<(Option<Rect>, Display)> {
    let show = studio(world).maestros.get(&id)?;
    Some((show.stage, show.display?))
}

/// One frame of the loop: the mouse, then time. A maestro's first frame is shown before it moves.
fn advance(world: &mut World, id: Id) -> Result<()> {
    play(world, id, 0)?;
    for action in mouse_actions(world, id) {
        if let Some(player) = studio(world).started(id)? {
            player.maestro.post(&[Message::new(action)])?;
        }
        // One at a time, since what a press sets off decides what the release finds.
        play(world, id, 0)?;
    }
    let loop_rate = world.clock.rate;
    let Some(Show { player: Some(player), rate, .. }) = studio(world).maestros.get_mut(&id) else {
        return Ok(());
    };
    if std::mem::replace(&mut player.has_begun, true) {
        player.clock += rate.map_or(1.0, |rate| rate / loop_rate);
    }
    // Sums such as 1/3 + 1/3 + 1/3 must not fall just short of their frame.
    let frames = (player.clock + 1e-9).floor();
    player.clock -= frames;
    play(world, id, (frames as usize).min(rt2d::limits::MAX_FRAMES))
}

fn mouse_actions(world: &mut World, id: Id) -> Vec<Action> {
    let Some((stage, display)) =
        placement(world, id).filter(|(_, display)| display.image.is_none())
    else {
        return Vec::new();
    };
    let fit = Fit::on_screen(world, stage, &display);
    let before = player(world, id).and_then(|player| player.pointer);
    let (mut actions, mut heard) = (Vec::new(), before);
    let mut reach = |pointer: Option<(f32, f32)>, actions: &mut Vec<Action>| {
        if let Some((x, y)) = pointer.filter(|_| std::mem::replace(&mut heard, pointer) != pointer)
        {
            let pixel = Point::new(f64::from(x), f64::from(y));
            let on_stage = fit.to_pixels.inverse() * pixel;
            // What the window cuts off must not be found by the mouse.
            let far = Point::new(f64::from(f32::MIN), f64::from(f32::MIN));
            actions.push(Action::MouseMoveTo(if fit.area.contains(pixel) {
                on_stage
            } else {
                far
            }));
        }
    };
    let moves = world.input.events.iter().any(|event| matches!(event, Event::Move(..)));
    let mut pointer = if moves { before } else { world.input.pointer };
    for event in &world.input.events {
        match *event {
            Event::Move(x, y) => pointer = Some((x, y)),
            Event::Press(Button::Left) | Event::Release(Button::Left) => {
                reach(pointer, &mut actions);
                actions.push(Action::MouseButtonState(matches!(event, Event::Press(_))));
            }
            _ => {}
        }
    }
    reach(pointer, &mut actions);
    if let Some(player) = player(world, id) {
        player.pointer = pointer;
    }
    actions
}

/// A program that draws a maestro from a callback chooses its place among the rest, so the loop
/// does not.
fn redraw(world: &mut World, id: Id) -> Result<()> {
    let turn = world.clock.turn;
    match placement(world, id) {
        Some((_, display)) if display.drawn_on.is_none_or(|drawn| drawn + 1 < turn) => {
            draw(world, id)
        }
        _ => Ok(()),
    }
}

fn draw(world: &mut World, id: Id) -> Result<()> {
    studio(world).started(id)?;
    let Some((stage, display)) = placement(world, id) else { return Ok(()) };
    let on_screen = Fit::on_screen(world, stage, &display);
    let (studio, sheets) = world.parts.pair::<Studio, Sheets>();
    let images = &mut world.images;
    let Some(show) = studio.maestros.get(&id) else { return Ok(()) };
    let Some(image) = display.image else {
        let patch = on_screen.paint(show, studio.device.flatness, sheets)?;
        let blank = (0, 0, rt2d::Pixmap::new(1, 1)?);
        world.screen.list.push(sheets::blit(patch.unwrap_or(blank), on_screen.corner()));
        return Ok(());
    };
    let image = images.picture_mut(image)?;
    let height = image.height() as f64;
    let window =
        display.window.map(|Rect { x0, y0, x1, y1 }| Rect::new(x0, height - y1, x1, height - y0));
    let fit = Fit::new(stage, window, image.size());
    let patch = fit.paint(show, studio.device.flatness, sheets)?;
    let ((left, top), width) = (fit.corner(), image.width());
    for row in image.pixels_mut().chunks_exact_mut(width).take(fit.area.y1 as usize).skip(top) {
        row.iter_mut().take(fit.area.x1 as usize).skip(left).for_each(|pixel| *pixel = [0; 4]);
    }
    if let Some(patch) = patch {
        sheets::lay_over(image, patch, (left, top));
    }
    Ok(())
}

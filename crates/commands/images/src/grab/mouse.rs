//! Taking the window of the screen that lies between two clicks.

use pappus_picture::Rect;
use pappus_world::prelude::*;
use pappus_world::{Button, Event, Key};

use super::{keep, powers_of_two};
use crate::arguments::{Coordinates, Size, screen_size};

/// The tallest window, in widths.
const MAX_ASPECT: f64 = 100.0;

const OUTLINE: [u8; 4] = [255; 4];
const LIMIT_OUTLINE: [u8; 4] = [0, 255, 0, 255];

/// A window that the visitor is asked for.
#[derive(Clone, Copy)]
struct Request {
    id: Id,
    aspect: Option<f64>,
    limit: Option<Rect>,
    is_rounded: bool,
    corners: [Option<(i32, i32)>; 2],
}

#[derive(Default)]
struct Pending {
    request: Option<Request>,
    /// Where the pointer was at the end of the last turn.
    pointer: (f32, f32),
}

impl Request {
    fn confine(&self, (x, y): (f32, f32), screen: Size) -> (i32, i32) {
        let limit =
            self.limit.unwrap_or(Rect { left: 0, top: 0, width: screen.0, height: screen.1 });
        let within = |at: f32, first: i32, length: usize| {
            (at as i32).clamp(first, first.saturating_add_unsigned(length as u32 - 1))
        };
        (within(x, limit.left, limit.width), within(y, limit.top, limit.height))
    }

    fn window(&self, first: (i32, i32), second: (i32, i32)) -> Rect {
        let mut window = Rect::spanning(first, second);
        if let Some(aspect) = self.aspect {
            window.height = (window.width as f64 * aspect).round().max(1.0) as usize;
        }
        window
    }
}

pub(super) fn install(registry: &mut Registry) {
    registry
        .form("generate image(id?) mouse [coe(c)] [limit(x1,y1,x2,y2)] [exp]")
        .summary(
            "Copies the window between the next two clicks, unless Esc comes first. Outside the \
             frame loop it waits for them; inside, the piece goes on. `coe` makes the height `c` \
             times the width, `limit` confines the clicks to a window in screen coordinates, and \
             `exp` rounds the sides down to powers of two.",
        )
        .example(
            "f(){if(time==1) generate image(1)mouse;} interaction func(4,\"f\"); $dim(dim \
             image(1));",
            "0",
        )
        .run(|world, [id, coe, limit, exp]| {
            let request = Request {
                id: id.integer()?,
                aspect: coe.optional(Arg::number)?,
                limit: limit
                    .optional(|limit| Coordinates::Screen.window(limit, screen_size(world)))?,
                is_rounded: exp.is_present(),
                corners: [None; 2],
            };
            match request.aspect {
                Some(..=0.0) => return Err(coe.expected("a ratio above 0")),
                Some(aspect) if aspect > MAX_ASPECT => {
                    return Err(
                        coe.error(format!("a ratio of {aspect} is past the limit of {MAX_ASPECT}"))
                    );
                }
                _ => {}
            }
            let pointer = world.input.pointer.unwrap_or_default();
            *world.part() = Pending { request: Some(request), pointer };
            while !world.clock.is_running() && world.part::<Pending>().request.is_some() {
                let may_click = world.is_replaying() || world.host.expects_events(world.clock.turn);
                if !(may_click && world.idle()?) {
                    world.parts.reset::<Pending>();
                    let hint = "run it in a window, or give the clicks with `--events`";
                    return Err(
                        Error::new("two clicks are needed, and no more can come").hint(hint)
                    );
                }
            }
            Ok(())
        });
    registry.hook(Phase::Input, take_clicks);
    registry.hook(Phase::Widgets, show_progress);
}

fn take_clicks(world: &mut World) -> Result<()> {
    let screen = screen_size(world);
    let Some(Pending { request: Some(request), pointer }) = world.parts.existing() else {
        return Ok(());
    };
    for event in &world.input.events {
        match (event, request.corners.iter().position(Option::is_none)) {
            (Event::Key(Key::Escape), _) => {
                world.parts.reset::<Pending>();
                return Ok(());
            }
            (&Event::Move(x, y), _) => *pointer = (x, y),
            (Event::Press(Button::Left), Some(next)) => {
                request.corners[next] = Some(request.confine(*pointer, screen));
            }
            _ => {}
        }
    }
    let request = *request;
    let [Some(first), Some(second)] = request.corners else { return Ok(()) };
    world.parts.reset::<Pending>();
    let picture = world.screen_picture()?.cropped(request.window(first, second))?;
    let (width, height) =
        if request.is_rounded { powers_of_two(picture.size()) } else { picture.size() };
    keep(world, request.id, picture.resized(width, height)?, false)
}

fn show_progress(world: &mut World) -> Result<()> {
    let Some(&Pending { request: Some(request), pointer }) = world.parts.peek() else {
        return Ok(());
    };
    let reach = request.confine(pointer, screen_size(world));
    let chosen = request.corners[0].map(|first| (request.window(first, reach), OUTLINE));
    for (window, colour) in
        request.limit.map(|limit| (limit, LIMIT_OUTLINE)).into_iter().chain(chosen)
    {
        let (left, top, width, height) =
            (window.left, window.top, window.width as u32, window.height as u32);
        let right = left.saturating_add_unsigned(width - 1);
        let bottom = top.saturating_add_unsigned(height.max(1) - 1);
        for (x, y, width, height) in [
            (left, top, width, 1),
            (left, bottom, width, 1),
            (left, top, 1, height),
            (right, top, 1, height),
        ] {
            world.screen.overlay.fill(pappus_render::Rect::new(x, y, width, height), colour);
        }
    }
    Ok(())
}

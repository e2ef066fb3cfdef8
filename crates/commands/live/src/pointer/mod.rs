//! The mouse as programs see it: what widgets and menus have not taken.

mod forms;
mod section;
mod stock;

use std::collections::VecDeque;

pub(crate) use forms::install;
use pappus_widgets::{Canvas, Point, Vec2, theme};
use pappus_world::Button;
use pappus_world::prelude::*;
use serde::{Deserialize, Serialize};

use crate::placing;
use crate::turn::Gesture;

/// The longest path: over an hour of dragging. Past it, the oldest points are dropped.
const MAX_PATH_POINTS: usize = 100_000;

/// A point of a path: screen coordinates, and the seconds at which it was entered.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Sample {
    place: [f64; 2],
    seconds: f64,
}

#[derive(Default)]
struct Pointer {
    /// In pixels from the top left; none until it first moves.
    place: Option<Point>,
    /// Where it was on the two turns before, the latest first.
    earlier: [Option<Point>; 2],
    down: Vec<Button>,
    /// Buttons that went down in this turn, even if they are up again.
    pressed: Vec<Button>,
    path: VecDeque<Sample>,
    /// The part of the screen in which paths are entered.
    limit: Option<[f64; 4]>,
    /// Whether `mouse` is waiting for points.
    is_collecting: bool,
}

impl Pointer {
    fn extend_path(&mut self, sample: Sample) {
        if self.path.len() == MAX_PATH_POINTS {
            self.path.pop_front();
        }
        self.path.push_back(sample);
    }

    /// The moves of this turn and of the one before.
    fn steps(&self) -> [Vec2; 2] {
        let [last, before] = self.earlier;
        [(self.place, last), (last, before)]
            .map(|(to, from)| to.zip(from).map_or(Vec2::ZERO, |(to, from)| to - from))
    }
}

/// Where the pointer is. Until it has moved, that is the centre of the screen.
pub(crate) fn place(world: &mut World) -> Point {
    world.part::<Pointer>().place.unwrap_or(placing::point(&world.screen, [0.0; 2]))
}

pub(crate) fn move_to(world: &mut World, place: Point) {
    world.part::<Pointer>().place = Some(place);
}

pub(crate) fn is_collecting(world: &mut World) -> bool {
    world.part::<Pointer>().is_collecting
}

pub(crate) fn begin_turn(world: &mut World) {
    let pointer = world.part::<Pointer>();
    pointer.earlier = [pointer.place, pointer.earlier[0]];
    pointer.pressed.clear();
}

pub(crate) fn follow(world: &mut World, gesture: Gesture) {
    let pointer = world.part::<Pointer>();
    match gesture {
        Gesture::Press(button, place) => {
            pointer.down.retain(|&down| down != button);
            pointer.down.push(button);
            pointer.pressed.push(button);
            match button {
                Button::Left => extend_paths(world, place),
                Button::Middle if pointer.is_collecting => _ = pointer.path.pop_back(),
                _ => {}
            }
        }
        Gesture::Move(place) if pointer.down.contains(&Button::Left) => extend_paths(world, place),
        Gesture::Move(_) => {}
        Gesture::Release(button, _) => pointer.down.retain(|&down| down != button),
    }
}

fn extend_paths(world: &mut World, pixel: Point) {
    let limit = world.part::<Pointer>().limit;
    if limit.is_some_and(|corners| !placing::rect(&world.screen, corners).contains(pixel)) {
        return;
    }
    let place = placing::coordinates(&world.screen, pixel);
    if world.clock.elapsed.has_changed_rate() {
        world.warn_of_correction("the times of the mouse's path now follow a change of period");
    }
    let sample = Sample { place, seconds: world.clock.elapsed.seconds() };
    world.part::<Pointer>().extend_path(sample);
    world.part::<stock::Stocks>().record(sample);
}

/// Shows the points that `mouse` has collected so far.
pub(crate) fn draw(world: &mut World) {
    let Some(Pointer { is_collecting: true, path, .. }) = world.parts.peek() else { return };
    let pixels = path.iter().map(|sample| placing::point(&world.screen, sample.place));
    let mut canvas = Canvas::new();
    canvas.polyline(pixels.clone(), 1.5, theme::TEXT);
    for end in pixels.clone().next().into_iter().chain(pixels.clone().next_back()) {
        canvas.disc(end, 3.5, theme::ACCENT);
    }
    placing::overlay(world, &canvas);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_path_drops_its_oldest_point() {
        for (count, oldest) in [(100_000, 0.0), (100_001, 1.0)] {
            let mut pointer = Pointer::default();
            (0..count)
                .for_each(|at| pointer.extend_path(Sample { place: [0.0; 2], seconds: at.into() }));
            assert_eq!((pointer.path.len(), pointer.path[0].seconds), (100_000, oldest));
        }
    }
}

//! Making paths and adding to them.

use pappus_world::prelude::*;
use rt2d::{Path, PathEditor, Point};

use super::Figure;
use crate::{exactly, groups, studio};

const PAIRS: &str = "pairs of x and y";
/// A move, four sides, four corners and a close.
const FIGURE_SEGMENTS: usize = 10;

pub fn install(registry: &mut Registry) {
    registry
        .form("path(id) [poi(x,y)] [ext] [close]")
        .summary(
            "Makes an empty path, or one that joins the x,y pairs of `poi`: by straight lines, or \
             with `ext` by a smooth curve. `close` joins its end to its start.",
        )
        .example("path(1)poi(0,0, 30,0, 30,40)close; $box path(1);", "0 0 30 40")
        .run(|world, [ids, points, smooth, close]| {
            let studio = studio(world);
            let mut path = Path::new();
            if points.is_present() || smooth.is_present() || close.is_present() {
                let points: Vec<Point> =
                    groups(points, PAIRS)?.iter().map(|&[x, y]| (x, y).into()).collect();
                through(&mut path.lock(), &points, smooth.is_present(), close.is_present())?;
            }
            for id in ids.integers()? {
                studio.paths.put(id, Figure::new(path.clone(), &studio.budget)?)?;
            }
            Ok(())
        });
    registry
        .form("path(id) path(sources)")
        .summary("Makes a path that is a copy of one path, or that holds the outlines of several.")
        .example("path(1)poi(0,0,5,5); path(2)path(1); ini path(1); $poi path(2);", "0 0 5 5")
        .run(|world, [ids, sources]| {
            let studio = studio(world);
            let mut path = Path::new();
            for source in sources.integers()? {
                let outline = studio.paths.named(source, sources)?.outline()?;
                path.set_fill_rule(outline.fill_rule());
                path.lock().append(&outline)?;
            }
            for id in ids.integers()? {
                studio.paths.put(id, Figure::new(path.clone(), &studio.budget)?)?;
            }
            Ok(())
        });
    registry
        .form("ini path(id?)")
        .summary("Empties paths.")
        .example("path(1)poi(0,0,5,5); ini path(1); $NP path(1);", "0")
        .run(|world, [ids]| {
            studio(world).paths.change(ids, |figure| {
                let mut empty = Path::new();
                empty.set_fill_rule(figure.path.fill_rule());
                figure.replace(empty)
            })
        });
    registry
        .form("rem path(id?)")
        .summary("Removes paths.")
        .example("path(1,2); rem path(1); $number path;", "2")
        .run(|world, [ids]| studio(world).paths.remove_selected(ids));
    registry
        .form("number path")
        .summary("The ids of all paths.")
        .example("path(4,2); $number path;", "2 4")
        .run(|world, []| Ok(studio(world).paths.keys().copied().collect::<Value>()));
    install_segments(registry);
    install_figures(registry);
}

fn install_segments(registry: &mut Registry) {
    registry
        .form("move(x,y) [add] path(id)")
        .summary("Starts a new outline at x,y. With `add`, they count from the current point.")
        .example("path(1); move(1,2)path(1); move(1,1)add path(1); $poi path(1);", "1 2 2 3")
        .run(|world, [point, relative, ids]| {
            let [x, y] = exactly(point, "x and y")?;
            edit(world, ids, 1, |path| {
                if relative.is_present() { path.move_by((x, y)) } else { path.move_to((x, y)) }
                    .map(drop)
            })
        });
    registry
        .form("line(x,y) [add] path(id)")
        .summary(
            "Adds a straight line to each x,y. With `add`, each counts from the point before it.",
        )
        .example("path(1)poi(1,1); line(4,0, 0,2)add path(1); $poi path(1);", "1 1 5 1 5 3")
        .run(|world, [ends, relative, ids]| {
            let ends = groups(ends, PAIRS)?;
            edit(world, ids, ends.len() + 1, |path| {
                ends.iter().try_for_each(|&[x, y]| {
                    if relative.is_present() { path.line_by((x, y)) } else { path.line_to((x, y)) }
                        .map(drop)
                })
            })
        });
    registry
        .form("curve(x1,y1,x2,y2,x3,y3) [add] path(id)")
        .summary(
            "Adds a cubic Bézier curve for each six numbers: two control points, then the end. \
             With `add`, all three count from the curve's start.",
        )
        .example("path(1)poi(0,0); curve(0,4, 8,4, 8,0)path(1); $box path(1);", "0 0 8 3")
        .run(|world, [curves, relative, ids]| {
            let curves = groups(curves, "six numbers for each curve")?;
            edit(world, ids, curves.len() + 1, |path| {
                curves.iter().try_for_each(|&[x1, y1, x2, y2, x3, y3]| {
                    let (a, b, c) = ((x1, y1), (x2, y2), (x3, y3));
                    if relative.is_present() {
                        path.curve_by(a, b, c)
                    } else {
                        path.curve_to(a, b, c)
                    }
                    .map(drop)
                })
            })
        });
    registry
        .form("close path(id)")
        .summary("Joins the current point to the start of its outline.")
        .example("path(1)poi(0,0,9,0,9,9); close path(1); $NP path(1);", "3")
        .run(|world, [ids]| edit(world, ids, 1, |path| path.close().map(drop)));
}

fn install_figures(registry: &mut Registry) {
    const BOXES: &str = "x, y, a width and a height";
    registry
        .form("rectangle(x,y,w,h) [radius(r)] path(id)")
        .summary(
            "Adds a rectangle from the corner x,y, for each four numbers. `radius` rounds its \
             corners.",
        )
        .example("path(1); rectangle(0,0,40,20)radius(5)path(1); $inside(1,1, 5,5)path(1);", "0 1")
        .run(|world, [boxes, radius, ids]| {
            let (boxes, radius) = (groups(boxes, BOXES)?, radius.optional(Arg::number)?);
            edit(world, ids, boxes.len() * FIGURE_SEGMENTS, |path| {
                boxes.iter().try_for_each(|&[x, y, width, height]| match radius {
                    Some(radius) => path.round_rect(x, y, width, height, radius).map(drop),
                    None => path.rect(x, y, width, height).map(drop),
                })
            })
        });
    registry
        .form("oval(x,y,w,h) path(id)")
        .summary(
            "Adds the ellipse that fits the rectangle from the corner x,y, for each four numbers.",
        )
        .example("path(1); oval(-20,-10,40,20)path(1); $box path(1);", "-20 -10 40 20")
        .run(|world, [boxes, ids]| {
            let boxes = groups(boxes, BOXES)?;
            edit(world, ids, boxes.len() * FIGURE_SEGMENTS, |path| {
                boxes
                    .iter()
                    .try_for_each(|&[x, y, width, height]| path.oval(x, y, width, height).map(drop))
            })
        });
}

pub(super) fn edit(
    world: &mut World,
    ids: Arg,
    segments: usize,
    edit: impl Fn(&mut PathEditor) -> rt2d::Result<()>,
) -> Result<()> {
    studio(world).paths.change(ids, |figure| figure.edit(segments, &edit))
}

/// A smooth outline is a Catmull-Rom spline.
fn through(
    path: &mut PathEditor,
    points: &[Point],
    smooth: bool,
    closed: bool,
) -> rt2d::Result<()> {
    let count = points.len() as isize;
    let at = |i: isize| {
        points[if closed { i.rem_euclid(count) } else { i.clamp(0, count - 1) } as usize]
    };
    let handle = |index: isize| (at(index + 1) - at(index - 1)) / 6.0;
    path.move_to(at(0))?;
    for end in 1..count + isize::from(closed && smooth) {
        if smooth {
            path.curve_to(at(end - 1) + handle(end - 1), at(end) - handle(end), at(end))?;
        } else {
            path.line_to(at(end))?;
        }
    }
    if closed { path.close().map(drop) } else { Ok(()) }
}

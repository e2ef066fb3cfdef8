//! Sounds, memories and readings drawn as curves.

use pappus_sound::analysis;
use pappus_widgets::{Canvas, Plot, Rect, colour, theme};
use pappus_world::prelude::*;

use crate::listen::Choice;
use crate::{device, memory, objects};

/// Spans of a long sound that are drawn, each by its two extremes. More than a screen is wide.
const COLUMNS: usize = 4096;
const LOOKS: &str = "[poi(x1,y1,x2,y2)] [coe(c=1)|dila(c=1)] [col(r,g,b)]";

#[derive(Clone, Copy)]
enum Style {
    Curve,
    Bars,
}

fn draw(
    world: &mut World,
    values: &[f64],
    (low, high): (f64, f64),
    style: Style,
    [poi, zoom, col]: [Arg; 3],
) -> Result<()> {
    let (width, height) = world.screen.size();
    let (right, bottom) = (0.45 * f64::from(width), 0.45 * f64::from(height));
    let [x1, y1, x2, y2] = poi.numbers_or([-right, bottom / 2.0, right, bottom])?;
    let rect =
        Rect::from_points(world.screen.from_centre(x1, y1), world.screen.from_centre(x2, y2));
    let [red, green, blue] = col.numbers_or(world.screen.colour.as_dvec3().to_array())?;
    let (ink, zoom) = (colour(red, green, blue), zoom.number()?);
    let values: Vec<f64> = values.iter().map(|value| value * zoom).collect();

    let (plot, mut canvas) = (Plot { rect, low, high }, Canvas::new());
    canvas.line((rect.x0, plot.y(0.0)), (rect.x1, plot.y(0.0)), 1.0, theme::TRACK);
    match style {
        Style::Curve => plot.curve(&mut canvas, &values, ink),
        Style::Bars => plot.bars(&mut canvas, &values, ink),
    }
    canvas.draw(&mut world.screen.list, (width, height));
    world.drew()
}

pub(crate) fn install(registry: &mut Registry) {
    registry
        .form(format!("displ audio [sort(part?)] [envelope(p?)] [speed] {LOOKS}"))
        .summary(
            "Draws the live signal, or with `sort` its spectrum up to 22,050 Hz, between the \
             screen corners `poi`; by default along the bottom. `coe` magnifies it.",
        )
        .example("audio ini; displ audio sort;", "")
        .run(|world, [sort, envelope, speed, poi, zoom, col]| {
            let choice = Choice { of_speed: speed.is_present(), ..Choice::of(sort, envelope)? };
            let mut values = choice.unscaled(world)?;
            if choice.spectrum.is_some() {
                values.truncate(values.len() / 2 + 1);
            }
            let is_magnitude = choice.spectrum == Some(pappus_sound::SpectrumPart::Magnitude);
            let (low, style) = if is_magnitude { (0.0, Style::Bars) } else { (-1.0, Style::Curve) };
            draw(world, &values, (low, 1.0), style, [poi, zoom, col])
        });
    registry
        .form(format!("displ audio(id) {LOOKS}"))
        .summary("Draws the whole of a sound object, as `displ audio` does.")
        .example("audio(1)time(1)sin(5,0,1); displ audio(1)poi(-400,0,400,100);", "")
        .run(|world, [id, poi, zoom, col]| {
            let sound = objects::sound(world, id)?;
            let samples = sound.mono();
            let extremes = |span: &[f32]| {
                let pick = |better: fn(f32, f32) -> f32| {
                    f64::from(span.iter().copied().fold(span[0], better))
                };
                [pick(f32::min), pick(f32::max)]
            };
            let spans = samples.chunks(samples.len().div_ceil(COLUMNS).max(1));
            let values: Vec<f64> = spans.flat_map(extremes).collect();
            draw(world, &values, (-1.0, 1.0), Style::Curve, [poi, zoom, col])
        });
    registry
        .form(format!("displ memory(id) {LOOKS}"))
        .summary(
            "Draws the first coordinate of a memory, scaled to fill the frame, as `displ audio` \
             does.",
        )
        .example("memory(1)var(0,3,1,2); displ memory(1);", "")
        .run(|world, [id, poi, zoom, col]| {
            let values = memory::memory(world, id)?.column(0);
            draw(world, &values, analysis::range(&values), Style::Curve, [poi, zoom, col])
        });
}

pub(crate) fn install_device(registry: &mut Registry) {
    registry
        .form(format!("displ device(id) {LOOKS}"))
        .summary(
            "Draws the first number of each reading that `period` keeps, or else the numbers of \
             the latest reading, as `displ memory` does.",
        )
        .example("device(1)type(\"MOU\"); device(1)period=50; displ device(1);", "")
        .run(|world, [id, poi, zoom, col]| {
            let values = device::curve(world, id)?;
            draw(world, &values, analysis::range(&values), Style::Curve, [poi, zoom, col])
        });
}

//! Plots. An SVG has its own white ground, so it reads the same on a light and a dark page.

mod axis;
mod chart;
mod days;
mod drawing;
mod font;
mod pdf;
mod routes;
mod svg;

use triplab_core::{Instance, Schedule};

pub(crate) use axis::Axis;
pub(crate) use chart::{Chart, Curve, MOST_PANELS, MOST_SERIES, Panel, Series};
pub(crate) use drawing::Drawing;
use drawing::{Align, Colour};

use crate::text::{count, shortened};

/// Of a solution's picture.
const WIDTH: u32 = 820;
const TITLE_HEIGHT: u32 = 40;
const INK: Colour = Colour([0x22; 3]);
const GRID: Colour = Colour([0xE4; 3]);

/// Okabe and Ito's colours, which colour-blind readers can tell apart, without the yellow that fades on white.
const COLOURS: [[u8; 3]; 7] = [
    [0x00, 0x72, 0xB2],
    [0xD5, 0x5E, 0x00],
    [0x00, 0x9E, 0x73],
    [0xCC, 0x79, 0xA7],
    [0xE6, 0x9F, 0x00],
    [0x44, 0x44, 0x44],
    [0x56, 0xB4, 0xE9],
];

/// As many kinds of line as the eye tells apart.
const DASHES: [&[f64]; 6] =
    [&[], &[7.0, 3.0], &[1.6, 2.4], &[8.0, 2.5, 1.6, 2.5], &[14.0, 4.0], &[7.0, 2.0, 1.6, 2.0, 1.6, 2.0]];

fn colour(index: usize) -> Colour {
    Colour(COLOURS[index % COLOURS.len()])
}

/// A picture of a checked solution: a map of its routes, above each vehicle's day.
///
/// An instance with no positions gets the days alone. `schedule` is what [`check`](triplab_core::check)
/// returned for this instance.
pub fn solution_svg(instance: &Instance, schedule: &Schedule) -> String {
    titled_solution_svg(&instance.name, instance, schedule)
}

pub(crate) fn titled_solution_svg(name: &str, instance: &Instance, schedule: &Schedule) -> String {
    let unserved = match schedule.unserved.len() {
        0 => String::new(),
        count => format!(", {count} unserved"),
    };
    let title = format!(
        "{}{}cost {}, distance {}, {}, {}{unserved}",
        shortened(name, 36),
        if name.is_empty() { "" } else { ": " },
        instance.cost_scale.show(schedule.objective),
        instance.cost_scale.show(schedule.distance),
        count(schedule.days.len(), "vehicle"),
        count(schedule.days.iter().flatten().count(), "trip"),
    );
    let map = routes::Map::fit(instance);
    let map_height = map.as_ref().map_or(0, routes::Map::height);
    let mut drawing = Drawing::new(WIDTH.into(), (TITLE_HEIGHT + map_height + days::height(schedule)).into());
    drawing.text(&title, (16, 22), 15.0, Align::Left);
    drawing.origin.1 = TITLE_HEIGHT.into();
    if let Some(map) = map {
        map.draw(&mut drawing, instance, schedule);
    }
    drawing.origin.1 += f64::from(map_height);
    days::draw(&mut drawing, instance, schedule);
    drawing.svg()
}

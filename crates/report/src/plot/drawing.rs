//! A picture as a list of marks, from which both SVG and PDF are written. Lengths are pixels of 1/96 inch, and y
//! grows downwards.

use crate::text::one_line;

pub(super) type Point = (f64, f64);

#[derive(Clone, Copy)]
pub(super) struct Colour(pub [u8; 3]);

impl Colour {
    /// About half as strong.
    pub fn pale(self) -> Self {
        Self(self.0.map(|channel| channel / 2 + 128))
    }

    pub fn stroke(self, width: f64) -> Stroke {
        Stroke { colour: self, width, dashes: &[] }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Stroke {
    pub colour: Colour,
    pub width: f64,
    /// The lengths of dashes and gaps in turn. Empty for a solid line.
    pub dashes: &'static [f64],
}

/// How a line of text stands to its point, which is at the height of its middle.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Align {
    Left,
    Centre,
    Right,
    /// Centred, and read from the bottom up.
    Upwards,
}

pub(super) enum Mark {
    Line { points: Vec<Point>, stroke: Stroke },
    Polygon { points: Vec<Point>, colour: Colour },
    Circle { centre: Point, radius: f64, colour: Colour },
    Text { text: String, at: Point, size: f64, align: Align },
}

/// The baseline lies this share of the font's size below the middle of a digit.
pub(super) const BASELINE: f64 = 0.35;

pub(crate) struct Drawing {
    pub(super) width: f64,
    pub(super) height: f64,
    pub(super) marks: Vec<Mark>,
    /// What is drawn next is measured from here.
    pub(super) origin: Point,
}

impl Drawing {
    pub(super) fn new(width: f64, height: f64) -> Self {
        Self { width, height, marks: Vec::new(), origin: (0.0, 0.0) }
    }

    /// A tenth of a pixel is finer than print shows, and keeps the files short.
    fn place<T: Into<f64>>(&self, (x, y): (T, T)) -> Point {
        let rounded = |length: f64| (10.0 * length).round() / 10.0;
        (rounded(self.origin.0 + x.into()), rounded(self.origin.1 + y.into()))
    }

    pub(super) fn line<T: Into<f64> + Copy>(&mut self, points: &[(T, T)], stroke: Stroke) {
        let points: Vec<Point> = points.iter().map(|point| self.place(*point)).collect();
        if points.len() > 1 {
            self.marks.push(Mark::Line { points, stroke });
        }
    }

    pub(super) fn polygon<T: Into<f64> + Copy>(&mut self, points: &[(T, T)], colour: Colour) {
        let points = points.iter().map(|point| self.place(*point)).collect();
        self.marks.push(Mark::Polygon { points, colour });
    }

    pub(super) fn rectangle<T: Into<f64> + Copy>(&mut self, from: (T, T), to: (T, T), colour: Colour) {
        self.polygon(&[from, (to.0, from.1), to, (from.0, to.1)], colour);
    }

    pub(super) fn circle<T: Into<f64>>(&mut self, centre: (T, T), radius: f64, colour: Colour) {
        self.marks.push(Mark::Circle { centre: self.place(centre), radius, colour });
    }

    pub(super) fn text<T: Into<f64>>(&mut self, text: &str, at: (T, T), size: f64, align: Align) {
        self.marks.push(Mark::Text { text: one_line(text), at: self.place(at), size, align });
    }
}

//! A drawing as SVG.

use super::drawing::{Align, BASELINE, Colour, Drawing, Mark, Point};

/// These have the widths of the font that the layout measures with.
const FONTS: &str = "Arial, Helvetica, 'Liberation Sans', sans-serif";

impl Drawing {
    pub fn svg(&self) -> String {
        let size = format!("width=\"{:.0}\" height=\"{:.0}\"", self.width, self.height);
        let marks: String = self.marks.iter().map(|mark| element(mark) + "\n").collect();
        format!(
            "<svg {size} viewBox=\"0 0 {:.0} {:.0}\" font-family=\"{FONTS}\" stroke-linejoin=\"round\" \
             xmlns=\"http://www.w3.org/2000/svg\">\n<rect {size} fill=\"#FFFFFF\"/>\n{marks}</svg>\n",
            self.width, self.height
        )
    }
}

fn element(mark: &Mark) -> String {
    match mark {
        Mark::Line { points, stroke } => {
            let dashes: Vec<String> = stroke.dashes.iter().map(f64::to_string).collect();
            let dashes = if dashes.is_empty() {
                String::new()
            } else {
                format!(" stroke-dasharray=\"{}\"", dashes.join(" "))
            };
            format!(
                "<polyline fill=\"none\" stroke=\"{}\" stroke-width=\"{}\"{dashes} points=\"{}\"/>",
                hex(stroke.colour),
                stroke.width,
                pairs(points)
            )
        }
        Mark::Polygon { points, colour } => {
            format!("<polygon fill=\"{}\" points=\"{}\"/>", hex(*colour), pairs(points))
        }
        Mark::Circle { centre: (x, y), radius, colour } => {
            format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\" fill=\"{}\"/>", hex(*colour))
        }
        Mark::Text { text, at: (x, y), size, align } => {
            let stance = match align {
                Align::Left => String::new(),
                Align::Centre => " text-anchor=\"middle\"".into(),
                Align::Right => " text-anchor=\"end\"".into(),
                Align::Upwards => format!(" text-anchor=\"middle\" transform=\"rotate(-90 {x} {y})\""),
            };
            let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            format!(
                "<text x=\"{x}\" y=\"{:.1}\" font-size=\"{size}\"{stance}>{text}</text>",
                y + BASELINE * size
            )
        }
    }
}

fn hex(Colour([red, green, blue]): Colour) -> String {
    format!("#{red:02X}{green:02X}{blue:02X}")
}

fn pairs(points: &[Point]) -> String {
    points.iter().map(|(x, y)| format!("{x},{y}")).collect::<Vec<_>>().join(" ")
}

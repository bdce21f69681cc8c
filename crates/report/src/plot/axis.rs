//! An axis of a chart: where a value lies on it, and its ticks.

use std::ops::Range;

pub(crate) struct Axis {
    pub title: String,
    pub range: Range<f64>,
    pub logarithmic: bool,
}

impl Axis {
    /// From 0 at its start to 1 at its end.
    pub(super) fn share(&self, value: f64) -> f64 {
        let scaled = |value: f64| if self.logarithmic { value.ln() } else { value };
        let [start, end, value] = [self.range.start, self.range.end, value.max(self.range.start)].map(scaled);
        ((value - start) / (end - start)).min(1.0)
    }

    /// The densest round values of which there are at most `most`.
    pub(super) fn ticks(&self, most: usize) -> Vec<f64> {
        let Range { start, end } = self.range;
        let round = |digits: &'static [f64]| {
            (-6..19).flat_map(move |power| digits.iter().map(move |digit| digit * 10_f64.powi(power)))
        };
        if self.logarithmic {
            let within =
                |digits| round(digits).filter(|tick| (start..=end).contains(tick)).collect::<Vec<_>>();
            let dense = within(&[1.0, 2.0, 5.0]);
            let decades = within(&[1.0]);
            let stride = decades.len().div_ceil(most).max(1);
            return if dense.len() <= most || decades.len() < 2 {
                dense
            } else {
                decades.into_iter().step_by(stride).collect()
            };
        }
        let Some(step) = round(&[1.0, 2.0, 5.0]).find(|step| (end - start) / step < most as f64) else {
            return Vec::new();
        };
        ((start / step).ceil() as i64..=(end / step).floor() as i64)
            .map(|count| count as f64 * step)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_thin_out_where_room_is_short() {
        let axis = |range, logarithmic| Axis { title: String::new(), range, logarithmic };
        assert_eq!(axis(0.0..100.0, false).ticks(6), [0.0, 20.0, 40.0, 60.0, 80.0, 100.0]);
        assert_eq!(axis(0.9..20.0, true).ticks(6), [1.0, 2.0, 5.0, 10.0, 20.0]);
        assert_eq!(axis(0.9..20.0, true).ticks(4), [1.0, 10.0]);
        assert_eq!(axis(1.0..100.0, true).share(10.0), 0.5);
    }
}

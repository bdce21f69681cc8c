//! Which methods share a panel of a figure.

use crate::measure::Measure;
use crate::plot::{Curve, MOST_PANELS, MOST_SERIES, Panel, Series};
use crate::study::{Study, grouped};

/// A figure shows no more methods unless it names them: this many fill three pages.
pub(super) const MOST_METHODS: usize = 3 * MOST_PANELS * (MOST_SERIES - 1);

/// Each panel's title and methods. A method keeps its place, and so its style, in every plot.
pub(super) struct Panels(Vec<(String, Vec<usize>)>);

impl Panels {
    /// Of the methods that `take` part: all, or the baseline and those with the lowest gaps.
    pub fn of_study(study: &Study, take: impl Fn(usize) -> bool) -> Self {
        let runs = study.by_method(&study.runs);
        let score = |method: usize| {
            let over = |measure: Measure| measure.over(study, &runs[method]).unwrap_or(f64::INFINITY);
            (method != study.baseline, over(Measure::Gap), over(Measure::GapToBest), method)
        };
        let mut scores: Vec<_> =
            (0..runs.len()).filter(|m| !runs[*m].is_empty() && take(*m)).map(score).collect();
        scores.sort_by(|a, b| a.partial_cmp(b).unwrap_or(a.3.cmp(&b.3)));
        let mut methods: Vec<usize> = scores.into_iter().take(MOST_METHODS).map(|score| score.3).collect();
        methods.sort_by_key(|method| (*method != study.baseline, *method));
        Self::new(study, &methods)
    }

    /// Too many methods for one panel are split by backend, and then evenly, each part with the first for comparison.
    pub fn new(study: &Study, methods: &[usize]) -> Self {
        if methods.len() <= MOST_SERIES {
            return Self(vec![(String::new(), methods.to_vec())]);
        }
        let backend = |method: usize| study.factors[method].get("backend");
        let (models, others): (Vec<usize>, Vec<usize>) =
            methods.iter().partition(|method| backend(**method).is_some());
        let mut groups = grouped(models, |method| backend(*method).unwrap_or(""));
        if groups.len() < 2 {
            groups = vec![("", methods.to_vec())];
        } else {
            // What needs no backend stands beside each.
            groups.iter_mut().for_each(|(_, group)| group.extend(&others));
        }
        let mut panels = Vec::new();
        for (title, group) in groups {
            let (first, rest) = group.split_at(1);
            let count = rest.len().div_ceil(MOST_SERIES - 1).max(1);
            let part = |index: usize| &rest[index * rest.len() / count..(index + 1) * rest.len() / count];
            panels.extend((0..count).map(|index| (title.to_string(), [first, part(index)].concat())));
        }
        Self(panels)
    }

    pub fn methods(&self) -> impl Iterator<Item = usize> {
        self.0.iter().flat_map(|(_, methods)| methods.iter().copied())
    }

    /// The panels that have something to show, from each method's curves.
    pub fn fill(&self, study: &Study, curves: impl Fn(usize) -> Option<Vec<Curve>>) -> Vec<Panel> {
        let series = |(style, &method): (usize, &usize)| {
            Some(Series { name: study.shown(method), style, curves: curves(method)? })
        };
        let panel = |(title, methods): &(String, Vec<usize>)| Panel {
            title: title.clone(),
            series: methods.iter().enumerate().filter_map(series).collect(),
        };
        self.0.iter().map(panel).filter(|panel| !panel.series.is_empty()).collect()
    }
}

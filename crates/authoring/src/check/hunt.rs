//! The search for a counter-example over small instances, and what every search counts.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use triplab_core::{Error, ErrorKind, Instance, Solution};
use triplab_method::Method;

use super::scope::{Scope, is_newer};
use super::{instances, show, shrink};

pub(super) const ERROR: &str = "It gives an error.";
/// An error that took this long is most likely a hang, which each step of shrinking would wait for again.
pub(super) const HANG: Duration = Duration::from_secs(1);

/// What is wrong on one instance.
pub(super) struct Flaw {
    /// The same for all flaws of a sort. Shrinking keeps to it.
    pub headline: &'static str,
    pub detail: String,
    /// The feasible solution that shows it, if one does.
    pub solution: Option<Solution>,
}

impl Flaw {
    pub fn new(headline: &'static str, detail: String) -> Self {
        Self { headline, detail, solution: None }
    }

    pub fn shown_by(self, solution: &Solution) -> Self {
        Self { solution: Some(solution.clone()), ..self }
    }

    pub fn is_hang(&self, began: Instant) -> bool {
        self.headline == ERROR && began.elapsed() >= HANG
    }

    /// The counter-example in full.
    pub fn on(&self, instance: &Instance) -> String {
        format!("{}\n\n{}\n\n{}", self.headline, show::instance(instance), self.detail)
    }
}

impl From<Error> for Flaw {
    fn from(error: Error) -> Self {
        Self::new(ERROR, format!("Error: {error}"))
    }
}

pub(super) type Outcome<T = ()> = Result<T, Flaw>;

/// What was tried. Each check counts what applies to it.
#[derive(Default)]
pub(super) struct Tally {
    pub refused: usize,
    /// Why the last of them was.
    pub refusal: Option<String>,
    pub in_plugin: Duration,
    /// The largest instances were left out.
    pub too_slow: bool,
    pub instances: usize,
    /// Those of them that use an option which came after triplab 0.1, and these options.
    pub newer: usize,
    pub newer_options: BTreeSet<&'static str>,
    pub sizes: Option<RangeInclusive<usize>>,
    pub feasible: usize,
    pub solutions: usize,
    pub rows: usize,
    pub points: usize,
    pub cuts: usize,
    pub priorities: usize,
    pub replacements: usize,
    pub sought: usize,
    pub completions: usize,
    pub optima_kept: usize,
    pub solves: usize,
    pub found: usize,
    pub optimal: usize,
    pub proved: usize,
}

impl Tally {
    /// Counts an instance, and says whether the method takes it.
    pub fn admit(&mut self, method: &Method, instance: &Instance) -> Outcome<bool> {
        match method.admit(instance) {
            Err(error) if error.kind == ErrorKind::Failed => return Err(error.into()),
            Err(error) => {
                self.refused += 1;
                self.refusal = Some(error.to_string());
                return Ok(false);
            }
            Ok(()) => self.instances += 1,
        }
        let mut newer = instance.features();
        newer.retain(|feature| is_newer(feature));
        self.newer += usize::from(!newer.is_empty());
        self.newer_options.extend(newer);
        let size = instance.customer_count();
        let (least, most) = self.sizes.take().map_or((size, size), RangeInclusive::into_inner);
        self.sizes = Some(least.min(size)..=most.max(size));
        Ok(true)
    }

    pub fn instances_tried(&self) -> String {
        let (least, most) = self.sizes.clone().map_or((0, 0), RangeInclusive::into_inner);
        let refused =
            if self.refused > 0 { format!(" ({} more were refused)", self.refused) } else { String::new() };
        let slow = if self.too_slow { " (it is too slow for larger ones)" } else { "" };
        let options = Vec::from_iter(self.newer_options.iter().copied()).join(" or ");
        let newer =
            if self.newer > 0 { format!(", {} of them with {options}", self.newer) } else { String::new() };
        match self.instances {
            0 => format!("{} instances", self.refused),
            count => format!("{count} instances of {least} to {most} customers{newer}{refused}{slow}"),
        }
    }

    /// Why nothing was tested, if nothing was.
    pub fn untested(&self) -> Option<String> {
        let why = self.refusal.as_deref().unwrap_or("no solution is known");
        (self.instances == 0).then(|| format!("Not tested: {why}."))
    }
}

/// Tests the [`instances::all`] of a method, and gives what was tried, or else the first flaw on its shrunken instance.
pub(super) fn hunt(
    count: usize,
    method: &Method,
    test: &dyn Fn(&Instance, &mut Tally) -> Outcome,
) -> Result<Tally, String> {
    let mut tally = Tally::default();
    for instance in instances::all(count, &Scope::of(method)) {
        let began = Instant::now();
        if let Err(flaw) = test(&instance, &mut tally) {
            if flaw.is_hang(began) {
                return Err(flaw.on(&instance));
            }
            let same_flaw = |simpler: &Instance, _, flaw: &Flaw| {
                test(simpler, &mut Tally::default()).err().filter(|again| again.headline == flaw.headline)
            };
            let (instance, flaw) = shrink::shrink(instance, flaw, same_flaw);
            return Err(flaw.on(&instance));
        }
    }
    Ok(tally)
}

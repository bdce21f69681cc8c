//! The second stage: instances of 8 to 30 customers and the user's own, each with some of its feasible solutions.

use std::time::{Duration, Instant};

use fastrand::Rng;
use triplab_core::{Instance, Solution, check};
use triplab_method::Method;
use triplab_testkit::generate::{self, Kind};

use super::hunt::{Flaw, Outcome, Tally};
use super::scope::Scope;
use super::{Bench, planted, shrink};

const FEWEST: f64 = 8.0;
const MOST: f64 = 30.0;
/// The first stage has so many instances for each of the second's.
const RATIO: usize = 6;
/// The time in the plugin, for up to 40 instances, after which no larger one is tried. A separator that tries every
/// set would never come back from 30 customers, and three formulations should take well under a minute.
const PATIENCE: Duration = Duration::from_secs(8);

/// An instance with feasible solutions, at least one.
pub(super) struct Case {
    pub instance: Instance,
    pub solutions: Vec<Solution>,
}

pub(super) type Test<'a> = &'a dyn Fn(&Case, &mut Tally) -> Outcome;
/// The instance of a kind, a size and a seed.
type Draw<'a> = &'a dyn Fn(Kind, usize, u64) -> Option<Instance>;

/// Tests the generated instances that go with a first stage of `first_stage`, smallest first. Each formulation
/// gets others. After every second comes one with the newer options, if the `method` declares any.
pub(super) fn hunt(
    bench: &Bench<'_>,
    first_stage: usize,
    method: &Method,
    test: Test<'_>,
) -> Result<Tally, String> {
    let count = first_stage.div_ceil(RATIO);
    let scope = Scope::of(method);
    let formulation = &method.parts()[0].description.name;
    let seed = formulation.bytes().map(u64::from).sum::<u64>() << 32 | first_stage as u64;
    // With a stream each, declaring a newer option changes none of the other instances.
    let mut older_rng = Rng::with_seed(seed);
    let mut newer_rng = Rng::with_seed(!seed);
    let older = |kind, customers, seed| Some(generate::instance(kind, customers, seed));
    let newer = |kind, customers, seed| scope.draw(kind, customers, seed);
    let mut tally = Tally::default();
    for left in (0..count).rev() {
        if tally.in_plugin > PATIENCE * count.div_ceil(40) as u32 {
            tally.too_slow = true;
            break;
        }
        // Sizes grow by a constant factor, so most instances are quick to test and to shrink.
        let customers = MOST * (FEWEST / MOST).powf(left as f64 / (count - 1).max(1) as f64);
        let customers = customers.round() as usize;
        if let Some(case) = generated(bench, &older, customers, left, &mut older_rng) {
            case.undergo(test, &mut tally)?;
        }
        if scope.has_newer_options()
            && left.is_multiple_of(2)
            && let Some(case) = generated(bench, &newer, customers, left / 2, &mut newer_rng)
        {
            case.undergo(test, &mut tally)?;
        }
    }
    Ok(tally)
}

/// Tests one of the user's instances. If that cannot be done, the tally says why.
pub(super) fn hunt_on(bench: &Bench<'_>, instance: &Instance, test: Test<'_>) -> Result<Tally, String> {
    let mut tally = Tally::default();
    match Case::new(bench, instance.clone(), None, &mut Rng::with_seed(1)) {
        Some(case) => case.undergo(test, &mut tally)?,
        None => tally.refusal = Some("the heuristic found no solution of it".into()),
    }
    Ok(tally)
}

/// A third have long trips and use no older problem option, so that every plugin takes them. A third have trips of
/// any length, and the rest are the test kit's own, whose trips are short.
fn generated(
    bench: &Bench<'_>,
    draw: Draw<'_>,
    customers: usize,
    turn: usize,
    rng: &mut Rng,
) -> Option<Case> {
    let plain = turn.is_multiple_of(3);
    let kind = if plain { Kind::WideWindows } else { Kind::ALL[rng.usize(..Kind::ALL.len())] };
    let instance = draw(kind, customers, rng.u32(..).into())?;
    let (instance, solution) = match turn % 6 {
        0 => planted::without_windows(instance, customers, rng),
        3 => planted::without_windows(instance, customers / 2 + 1, rng),
        1 | 4 => planted::with_windows(instance, rng.usize(2..=customers), rng),
        _ => return Case::new(bench, instance, None, rng),
    };
    Case::new(bench, instance, Some(solution), rng)
}

impl Case {
    fn new(bench: &Bench<'_>, instance: Instance, planted: Option<Solution>, rng: &mut Rng) -> Option<Self> {
        let found = bench.seeker.iter().flat_map(|seeker| seeker.varied(&instance, planted.as_ref(), rng));
        let mut solutions = Vec::from_iter(planted.clone());
        for solution in found {
            if !solutions.contains(&solution) {
                solutions.push(solution);
            }
        }
        solutions.iter_mut().for_each(|solution| rng.shuffle(&mut solution.days));
        (!solutions.is_empty()).then_some(Self { instance, solutions })
    }

    fn undergo(self, test: Test<'_>, tally: &mut Tally) -> Result<(), String> {
        let began = Instant::now();
        test(&self, tally).map_err(|flaw| match flaw.is_hang(began) {
            true => flaw.on(&self.instance),
            false => counter_example(self, flaw, test),
        })
    }

    /// What is left of the solutions on a simpler instance, which may lack a customer.
    fn carried(solutions: &[Solution], instance: &Instance, removed: Option<usize>) -> Option<Self> {
        let carry = |solution: &Solution| {
            let mut days = solution.days.clone();
            for (trip, removed) in days.iter_mut().flatten().filter_map(|trip| Some((trip, removed?))) {
                trip.retain(|customer| *customer != removed);
                trip.iter_mut().filter(|customer| **customer > removed).for_each(|customer| *customer -= 1);
            }
            Solution::new(days)
        };
        let solutions: Vec<_> =
            solutions.iter().map(carry).filter(|it| check(instance, it).is_ok()).collect();
        (!solutions.is_empty()).then(|| Self { instance: instance.clone(), solutions })
    }
}

/// Shrinks the instance together with the solution that shows the flaw, which a new search might not find again.
fn counter_example(case: Case, flaw: Flaw, test: Test<'_>) -> String {
    let same_flaw = |simpler: &Instance, removed, (flaw, solutions): &(Flaw, Vec<Solution>)| {
        let shown_by = flaw.solution.as_ref().map_or(solutions.as_slice(), std::slice::from_ref);
        let case = Case::carried(shown_by, simpler, removed)?;
        let again = test(&case, &mut Tally::default()).err()?;
        (again.headline == flaw.headline).then_some((again, case.solutions))
    };
    let (instance, (flaw, _)) = shrink::shrink(case.instance, (flaw, case.solutions), same_flaw);
    flaw.on(&instance)
}

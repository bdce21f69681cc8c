//! `exact` with the rows of a host that knows every solution, against exhaustive search.

use std::sync::Mutex;

use fastrand::Rng;
use triplab_core::{
    Algorithm, Budget, DEPOT, Ending, Instance, Monitor, Options, Outcome, Point, Request, Result, Row,
    Solution, Stage, Sum, Term, Tick, check,
};
use triplab_exact::Exact;
use triplab_testkit::{exhaustive, generate, samples};

/// Gives those of its rows that a point violates, and notes where it was asked.
#[derive(Default)]
struct Host {
    rows: Vec<Row>,
    asked: Mutex<Vec<(Point, Stage)>>,
}

impl Monitor for Host {
    fn separate(&self, point: &Point, stage: Stage) -> Vec<Row> {
        self.asked.lock().unwrap().push((point.clone(), stage));
        self.rows.iter().filter(|row| row.violation(point) > 0.0).cloned().collect()
    }
}

const TERMS: [&str; 4] = ["arc", "reload", "trips", "vehicles"];
const WITHOUT_RELOAD: [&str; 3] = ["arc", "trips", "vehicles"];

fn solve(
    instance: &Instance,
    options: &Options,
    terms: &[&str],
    root_only: bool,
    host: &Host,
) -> Result<Outcome> {
    let terms: Vec<String> = terms.iter().map(|name| name.to_string()).collect();
    let mut request = Request::new(instance, options, Budget::seconds(3600.0));
    request.terms = &terms;
    request.root_only = root_only;
    Exact.solve(&request, host)
}

fn weak() -> Options {
    Options::default()
        .with("enumeration", false)
        .with("cuts", false)
        .with("subset-rows", false)
        .with("neighbours", 0)
}

fn point_of(solution: &Solution) -> Point {
    let mut point = Point::default();
    point.set(Term::vehicles(), solution.days.len() as f64);
    point.set(Term::trips(), solution.trips().count() as f64);
    for trip in solution.trips() {
        let stops = [&[DEPOT], &trip[..], &[DEPOT]].concat();
        stops.windows(2).for_each(|arc| point.set(Term::arc(arc[0], arc[1]), 1.0));
    }
    for trips in solution.days.iter().flat_map(|day| day.windows(2)) {
        point.set(Term::reload(trips[0][trips[0].len() - 1], trips[1][0]), 1.0);
    }
    point
}

/// Random rows of all magnitudes, and the objective, each with the tightest sides that the points allow. Then each
/// side is moved in a little, as rounding may do.
fn tight_rows(instance: &Instance, points: &[Point], names: &[&str], rng: &mut Rng) -> Vec<Row> {
    let size = instance.nodes.len();
    let pairs = || (0..size).flat_map(|i| (0..size).map(move |j| (i, j))).filter(|(i, j)| i != j);
    let reloads = pairs().filter(|(i, j)| i * j > 0).map(|(i, j)| Term::reload(i, j));
    let mut terms: Vec<Term> = pairs().map(|(i, j)| Term::arc(i, j)).chain(reloads).collect();
    terms.extend([Term::trips(), Term::vehicles()]);
    terms.retain(|term| names.contains(&term.name()));
    let objective: Sum =
        pairs().map(|(i, j)| (Term::arc(i, j), instance.distance[(i, j)] as f64 / 7.0)).collect();
    let mut sums = vec![
        objective.plus(instance.vehicle_cost as f64 / 7.0, Term::vehicles()),
        Sum::of([Term::vehicles()]),
        Sum::of([Term::trips()]),
    ];
    sums.remove(rng.usize(..2));
    for _ in 0..12 {
        let magnitude = 10_f64.powi(rng.i32(-4..8));
        rng.shuffle(&mut terms);
        let chosen = &terms[..rng.usize(1..terms.len())];
        sums.push(chosen.iter().map(|term| (*term, magnitude * (rng.f64() - 0.3))).collect());
    }
    let tighten = |sum: Sum| {
        let mut row = sum.at_least(0.0, Term::new("tight", []));
        let activities: Vec<f64> = points.iter().map(|point| row.activity(point)).collect();
        row.lower = activities.iter().copied().fold(f64::INFINITY, f64::min);
        row.upper = activities.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        row.lower += 1e-8 * row.lower.abs();
        row.upper -= 1e-8 * row.upper.abs();
        row
    };
    sums.into_iter().map(tighten).collect()
}

#[test]
fn rows_as_tight_as_can_be_keep_the_optimum() {
    let mut rng = Rng::with_seed(1);
    let mut rows_added = 0.0;
    let mut asked_in_tree = 0;
    for instance in generate::instances(4..=5).take(102).chain(generate::extended_instances(4..=4).take(51)) {
        let mut points = Vec::new();
        let mut optimum: Option<Tick> = None;
        exhaustive::for_each_solution(&instance, |cost, solution| {
            optimum = Some(optimum.map_or(cost, |known| known.min(cost)));
            points.push(point_of(solution));
        });
        let listed = weak().with("enumeration", true).with("depth-first", false);
        let trips = |options: Options| (options.with("columns", "trips"), &WITHOUT_RELOAD[..]);
        let days = |options: Options| (options, &TERMS[..]);
        for (options, terms) in
            [days(weak()), days(listed.clone()), days(Options::default()), trips(weak()), trips(listed)]
        {
            let host = Host { rows: tight_rows(&instance, &points, terms, &mut rng), ..Host::default() };
            let outcome = solve(&instance, &options, terms, false, &host).unwrap();
            let cost = outcome.solution.map(|solution| check(&instance, &solution).unwrap().objective);
            assert_eq!((cost, outcome.bound), (optimum, optimum), "{} with {options:?}", instance.name);
            assert_eq!(outcome.infeasible, optimum.is_none(), "{}", instance.name);
            rows_added += outcome.statistics.get("extension-rows").unwrap_or(&0.0);
            asked_in_tree += host.asked.into_inner().unwrap().iter().filter(|(_, at)| at.depth > 0).count();
        }
    }
    assert!(rows_added > 100.0 && asked_in_tree > 10, "{rows_added}, {asked_in_tree}");
}

#[test]
fn root_only_stops_at_the_root_bound_which_rows_raise() {
    let mut raised = 0;
    for instance in generate::instances(6..=6).take(102) {
        let Some((optimum, _)) = exhaustive::optimum(&instance) else { continue };
        let root = solve(&instance, &weak(), &TERMS, true, &Host::default()).unwrap();
        assert_eq!((root.ending, root.bound), (Ending::Finished, root.root_bound), "{}", instance.name);
        assert!(
            root.bound <= Some(optimum) && !root.statistics.contains_key("branches"),
            "{}",
            instance.name
        );

        let size = instance.nodes.len();
        let arcs = (0..size).flat_map(|i| (0..size).map(move |j| (i, j)));
        let cost: Sum = arcs.map(|(i, j)| (Term::arc(i, j), instance.distance[(i, j)] as f64)).collect();
        let cost = cost.plus(instance.vehicle_cost as f64, Term::vehicles());
        let host =
            Host { rows: vec![cost.at_least(optimum as f64, Term::new("cost", []))], ..Host::default() };
        let with_row = solve(&instance, &weak(), &TERMS, true, &host).unwrap();
        assert!(with_row.bound <= Some(optimum), "{}", instance.name);
        raised += usize::from(with_row.bound > root.bound);
    }
    assert!(raised >= 10, "{raised}");
}

#[test]
fn the_point_is_over_the_terms_asked_for_and_serves_each_customer_once() {
    let instance = samples::solomon("R201", 12, "1xMIS");
    for terms in [&TERMS[..], &WITHOUT_RELOAD, &[]] {
        let host = Host::default();
        solve(&instance, &weak(), terms, true, &host).unwrap();
        let asked = host.asked.into_inner().unwrap();
        assert_eq!(asked.is_empty(), terms.is_empty());
        for (point, stage) in asked {
            assert!(stage.depth == 0 && !stage.whole);
            assert!(point.iter().all(|(term, _)| terms.contains(&term.name())));
            assert_eq!(point.iter().any(|(term, _)| term.name() == "reload"), terms.contains(&"reload"));
            let entering = |j| (0..=12).map(|i| point.get(Term::arc(i, j))).sum::<f64>();
            assert!(instance.customers().all(|j| (entering(j) - 1.0).abs() < 1e-5));
            assert!((entering(DEPOT) - point.get(Term::trips())).abs() < 1e-5);
        }
    }
}

#[test]
fn a_row_that_exact_cannot_hold_is_an_error_that_names_it() {
    let instance = samples::solomon("R201", 12, "1xMIS");
    for term in [Term::start(1), Term::arc(1, 13)] {
        let host =
            Host { rows: vec![Sum::of([term]).at_least(1.0, Term::new("odd", []))], ..Host::default() };
        let error = solve(&instance, &weak(), &TERMS, false, &host).unwrap_err().to_string();
        assert!(error.contains("row odd") && error.contains(&term.to_string()), "{error}");
    }
}

//! Runs `exact` on a benchmark set, from the heuristic's start, and holds the results against known costs.
//!
//! ```text
//! cargo run --release -p triplab-exact --example prove -- paper|published|plain|loading|releases DATA [KEY=VALUE]...
//! ```
//! `DATA` holds `solomon/`, and `reference_costs.csv`, `published_optima.csv` or `mtvrptwr/`. The keys are `seconds` (60),
//! `customers` (25), `only` (parts of run names, with commas between), `starts` (a folder to keep them in, or
//! `none`), `log=true`, the plugin's options, and the start's as `heuristic.OPTION`.
//! Times are CPU seconds, and the limit leaves out the start's. The heuristic gets no turns, as they go by the clock.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use triplab_core::{
    Algorithm, Budget, Instance, LogLevel, Monitor, Options, Outcome, Plugin, ProblemOptions, Request,
    Silent, Solution, Value, check,
};
use triplab_exact::Exact;
use triplab_heuristic::Heuristic;
use triplab_solomon::Solomon;
use triplab_vrplib::Vrplib;

type Result<T> = std::result::Result<T, Box<dyn Error>>;
type Line = BTreeMap<String, String>;

struct Case {
    name: String,
    instance: Instance,
    /// The cost of a known solution, and whether it is optimal.
    known: Option<(f64, bool)>,
}

/// Shows the log if asked, and stops a run by CPU time, which other processes do not use up.
struct Watch {
    verbose: bool,
    began: Instant,
    deadline: f64,
}

impl Monitor for Watch {
    fn should_stop(&self) -> bool {
        cpu_seconds(self.began) > self.deadline
    }

    fn log(&self, _level: LogLevel, message: &str) {
        if self.verbose {
            println!("  {:6.2} {message}", cpu_seconds(self.began));
        }
    }
}

fn read(data: &Path, name: &str, options: &ProblemOptions) -> Result<Instance> {
    let path = data.join(format!("solomon/{name}.txt"));
    let data = triplab_input::read_data(&path, &[Arc::new(Solomon)], &BTreeMap::new())?;
    Ok(triplab_input::resolve(&path, &data, options)?)
}

fn table(path: &Path) -> Result<Vec<Line>> {
    let mut reader = csv::Reader::from_path(path).map_err(|error| format!("{}: {error}", path.display()))?;
    Ok(reader.deserialize().collect::<std::result::Result<_, _>>()?)
}

fn paper(data: &Path, customers: usize) -> Result<Vec<Case>> {
    let references = if customers == 25 { table(&data.join("reference_costs.csv"))? } else { Vec::new() };
    let classes = [("C1", 9), ("C2", 8), ("R1", 12), ("R2", 11), ("RC1", 8), ("RC2", 8)];
    let names = classes.iter().flat_map(|(class, count)| (1..=*count).map(move |k| format!("{class}{k:02}")));
    let mut cases = Vec::new();
    for (name, limit) in names.flat_map(|name| ["1xMIS", "2xMIS", "3xMIS", "none"].map(|l| (name.clone(), l)))
    {
        let mut options = ProblemOptions::default();
        (options.customers, options.trip_limit) = (Some(customers), limit.parse()?);
        let line = references.iter().find(|line| line["instance"] == name && line["trip-limit"] == limit);
        let known =
            line.map(|line| line["cost"].parse().map(|cost| (cost, line["proven"] == "yes"))).transpose()?;
        cases.push(Case { name: format!("{name}/{limit}"), instance: read(data, &name, &options)?, known });
    }
    Ok(cases)
}

fn published(data: &Path) -> Result<Vec<Case>> {
    let case = |line: &Line| {
        let mut options = ProblemOptions::default();
        options.vehicle_cost = Some(0.0);
        options.customers = Some(line["customers"].parse()?);
        options.capacity = Some(line["capacity"].parse()?);
        options.max_vehicles = Some(line["max-vehicles"].parse()?);
        options.loading_factor = line["loading-factor"].parse()?;
        options.trip_limit = line["trip-limit"].parse()?;
        options.trip_limit_ends = line["trip-limit-ends"].parse()?;
        options.rounding = Some(line["rounding"].parse()?);
        let name = format!("{}/{}", line["instance"], line["trip-limit"]);
        let known = Some((line["optimum"].parse()?, true));
        Ok(Case { name, instance: read(data, &line["instance"], &options)?, known })
    };
    table(&data.join("published_optima.csv"))?.iter().map(case).collect()
}

fn type_two() -> impl Iterator<Item = String> {
    let classes = [("C2", 8), ("R2", 11), ("RC2", 8)];
    classes.into_iter().flat_map(|(class, count)| (1..=count).map(move |k| format!("{class}{k:02}")))
}

/// The set of Paradiso, Roberti, Laganà and Dullaert (2020) and Yang (2023).
fn field(data: &Path, customers: usize, loading_factor: f64) -> Result<Vec<Case>> {
    let mut options = ProblemOptions::default();
    options.customers = Some(customers);
    options.vehicle_cost = Some(0.0);
    options.capacity = Some(100.0);
    options.loading_factor = loading_factor;
    options.max_vehicles = Some(match customers {
        ..=25 => 2,
        26..=50 => 4,
        51..=70 => 6,
        71..=80 => 7,
        _ => 8,
    });
    type_two().map(|name| Ok(Case { instance: read(data, &name, &options)?, name, known: None })).collect()
}

/// Yang's files `*R0.5` of 100 customers. A solution's file has its cost in tenths, and says whether it is optimal.
fn releases(data: &Path) -> Result<Vec<Case>> {
    let mut options = ProblemOptions::default();
    options.vehicle_cost = Some(0.0);
    options.rounding = Some("trunc1".parse()?);
    let case = |name: String| {
        let path = data.join(format!("mtvrptwr/{name}R0.5.vrp"));
        let file = triplab_input::read_data(&path, &[Arc::new(Vrplib)], &BTreeMap::new())?;
        let solution = std::fs::read_to_string(path.with_extension("sol"))?;
        let cost =
            solution.lines().find_map(|line| line.strip_prefix("Cost:")).ok_or("a solution has no cost")?;
        let known = Some((cost.trim().parse::<f64>()? / 10.0, solution.contains("Optimal: True")));
        Ok(Case {
            name: format!("{name}R0.5"),
            instance: triplab_input::resolve(&path, &file, &options)?,
            known,
        })
    };
    type_two().map(case).collect()
}

/// This process's CPU seconds where Linux tells them, and else the time since `began`.
fn cpu_seconds(began: Instant) -> f64 {
    let text = std::fs::read_to_string("/proc/self/schedstat").unwrap_or_default();
    let nanoseconds = text.split(' ').next().and_then(|word| word.parse::<f64>().ok());
    nanoseconds.map_or(began.elapsed().as_secs_f64(), |nanoseconds| nanoseconds / 1e9)
}

/// The gap in percent of the cost, a remark, and whether the outcome contradicts the known cost.
fn judge(case: &Case, outcome: &Outcome) -> Result<(f64, String, bool)> {
    let scale = case.instance.cost_scale;
    let schedule = outcome.solution.as_ref().map(|solution| check(&case.instance, solution)).transpose()?;
    let cost = schedule.map_or(f64::INFINITY, |schedule| scale.units(schedule.objective));
    let bound = outcome.bound.map_or(f64::INFINITY, |bound| scale.units(bound));
    let wrong =
        case.known.is_some_and(|(known, optimal)| bound > known + 1e-6 || optimal && cost < known - 1e-6);
    let gap = if bound == cost { 0.0 } else { 100.0 * (1.0 - bound / cost) };
    let status = if gap == 0.0 { "proven" } else { "OPEN" };
    let known =
        case.known.filter(|_| wrong).map(|(known, _)| format!(" CONTRADICTS {known}")).unwrap_or_default();
    Ok((gap, format!("{status} cost {cost} bound {bound}{known}"), wrong))
}

/// The heuristic's start, by way of a `folder` that keeps it for the next time, if one is given.
fn start(case: &Case, options: &Options, budget: Budget, folder: &str) -> Result<Option<Solution>> {
    let instance = &case.instance;
    let file = format!(
        "{}-{}-{}-{}.sol",
        case.name.replace('/', "-"),
        instance.customer_count(),
        instance.capacity,
        instance.nodes[1].loading
    );
    let file = (!folder.is_empty()).then(|| Path::new(folder).join(file));
    if let Some(file) = file.as_ref().filter(|file| file.exists()) {
        return Ok(Some(triplab_input::read_solution(file, instance)?.solution));
    }
    let mut request = Request::new(instance, options, budget);
    request.as_start = true;
    let solution = Heuristic.solve(&request, &Silent)?.solution;
    if let Some((file, solution)) = file.zip(solution.as_ref()) {
        std::fs::write(
            file,
            triplab_input::write_vrplib(instance, solution, check(instance, solution)?.objective),
        )?;
    }
    Ok(solution)
}

fn summarise(runs: &[(f64, f64)]) {
    let (count, proven) = (runs.len() as f64, runs.iter().filter(|run| run.1 == 0.0).count());
    let (seconds, gap) =
        runs.iter().fold((0.0, 0.0), |sum, run| (sum.0 + run.0 / count, sum.1 + run.1 / count));
    let slowest = runs.iter().map(|run| run.0).fold(0.0, f64::max);
    println!(
        "{proven} of {count} proven, mean gap {gap:.2}%, CPU seconds: mean {seconds:.2}, most {slowest:.2}"
    );
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [set, data, pairs @ ..] = &arguments[..] else {
        return Err("usage: paper|published|plain|loading|releases DATA [KEY=VALUE]...".into());
    };
    let pairs = pairs.iter().map(|pair| pair.split_once('=').ok_or(format!("`{pair}` is no KEY=VALUE")));
    let mut keys = pairs.collect::<std::result::Result<BTreeMap<_, _>, _>>()?;
    let mut take = |key, default| keys.remove(key).unwrap_or(default);
    let (limit, customers): (f64, _) = (take("seconds", "60").parse()?, take("customers", "25").parse()?);
    let (only, starts, verbose) = (take("only", ""), take("starts", ""), take("log", "false").parse()?);
    let (mut options, mut start_options) = (Options::default().with("improve", false), Options::default());
    for (key, value) in keys {
        match key.strip_prefix("heuristic.") {
            Some(key) => start_options.set(key, Value::guess(value)),
            None => options.set(key, Value::guess(value)),
        }
    }
    let (options, start_options) =
        (Exact.describe().resolve(&options)?, Heuristic.describe().resolve(&start_options)?);
    let cases = match set.as_str() {
        "paper" => paper(data.as_ref(), customers)?,
        "plain" => field(data.as_ref(), customers, 0.0)?,
        "loading" => field(data.as_ref(), customers, 0.2)?,
        "releases" => releases(data.as_ref())?,
        "published" => published(data.as_ref())?,
        _ => return Err(format!("there is no set `{set}`").into()),
    };

    let (began, budget, mut runs, mut contradictions) =
        (Instant::now(), Budget::seconds(20.0 * limit), Vec::new(), 0);
    for case in
        cases.iter().filter(|case| only.split(',').any(|part| format!("/{}", case.name).contains(part)))
    {
        let before = cpu_seconds(began);
        let start = if starts == "none" { None } else { start(case, &start_options, budget, starts)? };
        let started = cpu_seconds(began);
        let (mut request, watch) = (
            Request::new(&case.instance, &options, budget),
            Watch { verbose, began, deadline: started + limit },
        );
        request.start = start.as_ref();
        let outcome = Exact.solve(&request, &watch)?;
        let (seconds, (gap, remark, wrong)) = (cpu_seconds(began) - started, judge(case, &outcome)?);
        let improved = if outcome.solution == start { "" } else { ", improved" };
        let (name, nodes, start) = (&case.name, outcome.nodes.unwrap_or(0), started - before);
        println!("{name:12} {seconds:6.2} s {remark} ({nodes} nodes, start {start:.2} s{improved})");
        watch.log(LogLevel::Debug, &format!("{:?}", outcome.statistics));
        runs.push((seconds, gap));
        contradictions += usize::from(wrong);
    }
    summarise(&runs);
    if contradictions > 0 {
        Err(format!("{contradictions} results contradict a known cost").into())
    } else {
        Ok(())
    }
}

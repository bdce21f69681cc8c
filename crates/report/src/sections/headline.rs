//! The answer that a report opens with: which method won, by how much, and how surely.

use triplab_record::Status;

use crate::compare::{Comparison, Test, by_case, files_needed};
use crate::measure::{Measure, TIME_SHIFT, gives_bounds, tally};
use crate::stats::shifted_geometric_mean;
use crate::study::{Run, Study};
use crate::text::{count, fixed, listed, p_value, quoted};

/// The answer in one sentence, and its evidence.
pub(super) fn answer(study: &Study, tests: &[Test]) -> (String, String) {
    let all = study.by_method(&study.runs);
    let active = (0..all.len()).filter(|method| !all[*method].is_empty());
    let (at_root, searching): (Vec<usize>, Vec<usize>) =
        active.partition(|method| study.factors[*method].is_root_only());
    let (answer, evidence) = among(study, tests, if searching.is_empty() { &at_root } else { &searching });
    let mut evidence = vec![evidence];
    if !searching.is_empty() && at_root.len() > 1 {
        evidence.push(format!("At the root: {}", among(study, tests, &at_root).0));
    }
    if !study.unusable_references.is_empty() {
        evidence.push(format!(
            "No best known values could be taken from {}.",
            listed(&study.unusable_references, 3)
        ));
    }
    evidence.retain(|sentence| !sentence.is_empty());
    (answer, evidence.join(" "))
}

fn among(study: &Study, tests: &[Test], methods: &[usize]) -> (String, String) {
    let common = study.common_runs();
    match *methods {
        [] => ("No run has ended yet.".into(), String::new()),
        [only] => alone(study, &study.methods[only], &study.by_method(&study.runs)[only]),
        [first, ..] if common[first].is_empty() => {
            ("No instance has been run by every method, so there is no ranking.".into(), String::new())
        }
        _ => match Ranking::first(study, methods, &common) {
            Some(ranking) => ranking.answer(study, tests, &common),
            None => ("The methods cannot be told apart.".into(), proofs(study, methods, &common)),
        },
    }
}

fn alone(study: &Study, method: &str, runs: &[&Run]) -> (String, String) {
    let (optimal, infeasible) = (with_status(runs, Status::Optimal), with_status(runs, Status::Infeasible));
    let solved = tally(runs, |run| run.result.objective.is_some());
    let (name, all) = (quoted(method), count(runs.len(), "run"));
    let mut evidence = Vec::new();
    let answer = if study.factors[runs[0].cell.method].is_root_only() {
        let gap = Measure::RootGap.over(study, runs).map(|gap| Measure::RootGap.show(gap));
        let gap = gap.map(|gap| format!(", with a mean root gap of {gap}")).unwrap_or_default();
        format!(
            "{name} has a root bound in {} of {all}{gap}.",
            tally(runs, |run| run.result.root_bound.is_some())
        )
    } else if gives_bounds(runs) {
        let gap = Measure::Gap.over(study, runs).map_or_else(String::new, |gap| Measure::Gap.show(gap));
        let unbounded = tally(runs, |run| run.result.objective.is_some() && run.result.bound.is_none());
        let unsolved = runs.len() - solved - infeasible;
        if unsolved + unbounded > 0 {
            evidence.push(format!(
                "That mean counts as 100% the {} with no solution and the {unbounded} with a solution but no bound.",
                count(unsolved, "run")
            ));
        }
        format!("{name} proves optimality in {optimal} of {all}, with a mean gap (UB − LB)/UB of {gap}.")
    } else {
        format!("{name} finds a solution in {solved} of {all}, and gives no bounds.")
    };
    if infeasible > 0 {
        evidence.push(format!("It proves infeasibility in {}.", count(infeasible, "run")));
    }
    evidence.extend(gap_to_best(study, runs));
    let time = shifted_geometric_mean(runs.iter().filter_map(|run| study.counted_seconds(run)), TIME_SHIFT);
    let limit = runs.iter().map(|run| study.setup(run).time_limit).fold(0.0, f64::max);
    evidence
        .push(format!("A run takes {} s (shifted geometric mean) of the {limit} s allowed.", fixed(time, 2)));
    (answer, evidence.join(" "))
}

/// Where `best-known` names files, only the instances with a value from outside count: on the others a method
/// would be measured against itself.
fn gap_to_best(study: &Study, runs: &[&Run]) -> Option<String> {
    let counts = |run: &&Run| match study.settings.best_known.is_empty() {
        true => study.has_rival(run),
        false => study.case(run).known.is_referenced && study.unusable_references.is_empty(),
    };
    let counted: Vec<&Run> = runs.iter().copied().filter(counts).collect();
    let gap = Measure::GapToBest.over(study, &counted).filter(|_| Measure::GapToBest.suits(study, runs))?;
    let scope = match counted.len() {
        all if all == runs.len() => String::new(),
        some => format!(", in the {} whose instance has one", count(some, "run")),
    };
    Some(format!("Its mean gap to the best known is {}{scope}.", Measure::GapToBest.show(gap)))
}

fn with_status(runs: &[&Run], status: Status) -> usize {
    tally(runs, |run| run.result.status == status)
}

fn proofs(study: &Study, methods: &[usize], runs: &[Vec<&Run>]) -> String {
    let share = |method: &usize| {
        let runs = &runs[*method];
        format!("{} of {} for {}", tally(runs, Run::is_proven), runs.len(), quoted(&study.methods[*method]))
    };
    let shares: Vec<String> =
        methods.iter().filter(|method| gives_bounds(&runs[**method])).map(share).collect();
    if shares.is_empty() { String::new() } else { format!("Runs proven: {}.", listed(&shares, 4)) }
}

/// The methods from best to worst, on a measure that suits them all and on which they are not all level.
struct Ranking {
    measure: Measure,
    places: Vec<(usize, f64)>,
}

impl Ranking {
    fn first(study: &Study, methods: &[usize], runs: &[Vec<&Run>]) -> Option<Self> {
        let is_root_only = study.factors[*methods.first()?].is_root_only();
        let measures: &[Measure] = if is_root_only { &[Measure::RootGap] } else { &Measure::RANKING };
        measures.iter().find_map(|measure| Self::new(study, *measure, methods, runs))
    }

    fn new(study: &Study, measure: Measure, methods: &[usize], runs: &[Vec<&Run>]) -> Option<Self> {
        let value = |&method: &usize| {
            let runs = Some(&runs[method]).filter(|runs| measure.suits(study, runs))?;
            Some((method, measure.pool(by_case(study, measure, runs).into_values())?))
        };
        let mut places: Vec<_> = methods.iter().map(value).collect::<Option<_>>()?;
        places.sort_by(|a, b| a.1.total_cmp(&b.1));
        (measure.difference(places.first()?.1, places.last()?.1) != 0.0).then_some(Self { measure, places })
    }

    fn answer(&self, study: &Study, all_tests: &[Test], runs: &[Vec<&Run>]) -> (String, String) {
        let (measure, name) = (self.measure, |method: usize| quoted(&study.methods[method]));
        let level = self
            .places
            .iter()
            .take_while(|place| measure.difference(self.places[0].1, place.1) == 0.0)
            .count();
        let (leaders, others) = self.places.split_at(level);
        let tie_break = Self::first(study, &leaders.iter().map(|place| place.0).collect::<Vec<_>>(), runs);
        let (leader, value) = (tie_break.as_ref().unwrap_or(self).places[0].0, leaders[0].1);
        let direct = |other: usize| Comparison::new(study, measure, &runs[leader], &runs[other]);
        // The rival is the method that the leader was tested against, or else the best that was tested against it.
        let tests = || all_tests.iter().filter(|test| test.measure == measure);
        let place = |method: usize| others.iter().copied().find(|place| place.0 == method);
        let tested_against = tests()
            .filter(|test| test.pair.method == leader)
            .find_map(|test| Some((place(test.pair.against)?, Some(test.comparison))));
        let challenger = others.iter().find_map(|place| {
            let test = tests().find(|test| test.pair.against == leader && test.pair.method == place.0)?;
            Some((*place, Some(test.comparison.reversed())))
        });
        let ((rival, rival_value), corrected) = tested_against.or(challenger).unwrap_or((others[0], None));
        let comparison = corrected.or_else(|| direct(rival));
        let is_sure = comparison.is_some_and(|comparison| comparison.verdict() == Some(true));

        let names: Vec<String> = leaders.iter().map(|place| name(place.0)).collect();
        let answer = format!(
            "{} the lowest mean {}: {} against {} for {}{}.",
            if level == 1 { format!("{} has", names[0]) } else { format!("{} share", listed(&names, 3)) },
            match measure {
                Measure::GapToBest if !study.unusable_references.is_empty() =>
                    "gap to the best of these runs",
                _ => measure.name(),
            },
            measure.show(value),
            measure.show(rival_value),
            name(rival),
            if is_sure { ", a significant lead" } else { ", but the lead is not significant" },
        );
        let mut evidence = Vec::new();
        evidence.extend(
            tie_break.map(|ranking| format!("Among them, {}", ranking.answer(study, all_tests, runs).0)),
        );
        for method in [leader, rival].into_iter().filter(|_| measure == Measure::Gap) {
            let lacking = tally(&runs[method], |run| run.known_gap().is_none());
            evidence.extend((lacking > 0).then(|| {
                let runs = count(lacking, "run");
                format!("For {}, that counts as 100% the {runs} with no solution or no bound.", name(method))
            }));
        }
        let correction = if corrected.is_some_and(|comparison| comparison.family > 1) {
            " after Holm's correction"
        } else {
            ""
        };
        evidence.extend(
            comparison.map(|comparison| format!("{} is {}.", name(leader), record(&comparison, correction))),
        );
        let (second, second_value) = others[0];
        if let Some(comparison) = direct(second).filter(|_| second != rival) {
            let (value, record) = (measure.show(second_value), record(&comparison, ", uncorrected"));
            evidence.push(format!("Next comes {} at {value}, against which it is {record}.", name(second)));
        }
        evidence.extend((measure != Measure::RootGap).then(|| proofs(study, &[leader, rival], runs)));
        (answer, evidence.join(" "))
    }
}

fn record(comparison: &Comparison, correction: &str) -> String {
    let Comparison { wins, losses, corrected_p, .. } = *comparison;
    let test = match comparison.has_too_few_files() {
        true => format!("a test needs {} files that differ{correction}", files_needed(comparison.family)),
        false => format!("Wilcoxon p = {}{correction}", p_value(corrected_p)),
    };
    format!("better on {wins} and worse on {losses} of {} ({test})", count(comparison.files(), "file"))
}

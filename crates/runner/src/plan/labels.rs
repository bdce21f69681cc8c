//! Names for problems: the paper's `C101_25_1`, and whatever else tells them apart.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::Path;

use triplab_core::{PROBLEM_OPTIONS, TripLimit};
use triplab_record::InstanceFacts;

use super::Problem;

const UNSET: &str = "default";

/// Each problem's label, and its value for each option that varies in the study.
pub(super) fn label(
    problems: &[Problem],
    facts: &[InstanceFacts],
) -> Vec<(String, BTreeMap<String, String>)> {
    let values: Vec<BTreeMap<String, String>> = problems.iter().map(values).collect();
    let keys: BTreeSet<&String> = values.iter().flat_map(BTreeMap::keys).collect();
    let varies = |key: &&String| values.iter().any(|own| own.get(*key) != values[0].get(*key));
    let varying: Vec<&String> = keys.into_iter().filter(varies).collect();
    let names = file_names(problems.iter().map(|problem| problem.source.path.as_path()).collect());
    let mut taken = HashSet::new();
    let label = |((problem, facts), values): ((&Problem, &InstanceFacts), &BTreeMap<String, String>)| {
        let limit = match problem.options.trip_limit {
            TripLimit::None => "UnLimited".into(),
            TripLimit::Mis(factor) => factor.to_string(),
            fixed => format!("T{fixed}"),
        };
        let mut label = format!("{}_{}_{limit}", names[problem.source.path.as_path()], facts.customers);
        let mut axes = BTreeMap::new();
        for key in &varying {
            let value = values.get(*key).map_or(UNSET, String::as_str);
            match key.as_str() {
                "customers" | "trip-limit" => {}
                _ if value == UNSET => {}
                _ => label += &format!("_{key}={value}"),
            }
            let value = if *key == "customers" { facts.customers.to_string() } else { value.into() };
            axes.insert(key.to_string(), value);
        }
        let mut candidates =
            std::iter::once(label.clone()).chain((2..).map(|count| format!("{label}~{count}")));
        (candidates.find(|label| taken.insert(label.clone())).unwrap_or_default(), axes)
    };
    problems.iter().zip(facts).zip(&values).map(label).collect()
}

/// The options that have a value, under the config's keys.
fn values(problem: &Problem) -> BTreeMap<String, String> {
    let mut values: BTreeMap<_, _> = problem.source.settings.iter().cloned().collect();
    for option in PROBLEM_OPTIONS {
        values.extend(option.get(&problem.options).map(|value| (option.name.into(), value)));
    }
    values
}

/// Each file's stem. Files that share one get their extensions, or as many of their folders as it takes.
fn file_names(paths: BTreeSet<&Path>) -> HashMap<&Path, String> {
    let mut by_stem: HashMap<_, Vec<&Path>> = HashMap::new();
    paths.into_iter().for_each(|path| by_stem.entry(path.file_stem()).or_default().push(path));
    let mut names = HashMap::new();
    for group in by_stem.into_values() {
        let deepest = group.iter().map(|path| path.iter().count()).max().unwrap_or(1);
        let all =
            |(depth, extension)| group.iter().map(|path| name(path, depth, extension)).collect::<Vec<_>>();
        let mut tries = (1..=deepest).flat_map(|depth| [(depth, false), (depth, true)]).map(all);
        let distinct = tries.find(|names| names.iter().collect::<HashSet<_>>().len() == group.len());
        names.extend(group.iter().copied().zip(distinct.unwrap_or_else(|| all((1, false)))));
    }
    names
}

fn name(path: &Path, depth: usize, extension: bool) -> String {
    let path = if extension { path.into() } else { path.with_extension("") };
    let parts: Vec<_> = path.iter().filter(|part| *part != "/").map(|part| part.to_string_lossy()).collect();
    parts[parts.len().saturating_sub(depth)..].join("-")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_are_named_as_shortly_as_tells_them_apart() {
        let expected = [
            ("x/R101.txt", "R101"),
            ("x/old/C101.txt", "old-C101"),
            ("x/new/C101.txt", "new-C101"),
            ("x/day.csv", "day.csv"),
            ("x/day.vrp", "day.vrp"),
        ];
        let names = file_names(expected.iter().map(|(path, _)| Path::new(path)).collect());
        for (path, name) in expected {
            assert_eq!(names[Path::new(path)], name);
        }
    }
}

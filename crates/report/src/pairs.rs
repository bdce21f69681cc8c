//! Which methods are tested against which: those that differ in one thing, each against the one nearer the baseline.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use triplab_record::{Manifest, PlannedRun};

use crate::compare::files_needed;
use crate::study::grouped;
use crate::text::{count, without_folders};

/// The algorithm or the formulation, with its extensions.
pub(crate) const METHOD: &str = "method";

/// What was chosen for a method, under the config's keys.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Factors(pub BTreeMap<String, String>);

/// A method, and the one that it is tested against.
#[derive(Clone)]
pub(crate) struct Pair {
    pub method: usize,
    pub against: usize,
    /// The thing that differs. The pairs that share it are a family under Holm's correction.
    pub question: String,
    /// What else differs, where the study has no fairer pair.
    pub also: Vec<String>,
}

impl Factors {
    /// Those that a manifest states, or else what the label and the axes of a run show.
    pub fn of_planned(stated: Option<&BTreeMap<String, String>>, run: &PlannedRun) -> Self {
        if let Some(stated) = stated {
            return Self(stated.clone());
        }
        let mut factors = BTreeMap::new();
        let mut suffix = 0;
        for (key, value) in &run.axes {
            let word = if key == "backend" { value.clone() } else { format!("{key}={value}") };
            if run.method.ends_with(')') && run.method.contains(&word) {
                suffix += word.len() + ", ".len();
                factors.insert(key.clone(), value.clone());
            }
        }
        let name = run.method.len().checked_sub(suffix + 1).and_then(|end| run.method.get(..end));
        factors.insert("use".into(), name.filter(|_| suffix > 0).unwrap_or(&run.method).into());
        Self(factors)
    }

    pub fn of_import(label: &str) -> Self {
        Self([("use".into(), label.into()), ("imported".into(), "true".into())].into())
    }

    /// As `results.csv` holds them.
    pub fn text(&self) -> String {
        let words: Vec<_> = self.0.iter().map(|(key, value)| format!("{key}={value}")).collect();
        without_folders(&words.join("; "))
    }

    pub fn from_text(text: &str) -> Self {
        let pairs = text.split("; ").filter_map(|word| word.split_once('='));
        Self(pairs.map(|(key, value)| (key.into(), value.into())).collect())
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.get(key).map(String::as_str)
    }

    pub fn is_root_only(&self) -> bool {
        self.get("root-only") == Some("true")
    }

    fn plugins(&self) -> impl Iterator<Item = &str> {
        self.get("use").into_iter().chain(self.get("with").into_iter().flat_map(|with| with.split(" + ")))
    }

    /// How many plugins of the method itself one has and the other lacks.
    fn plugins_apart(&self, other: &Self) -> usize {
        let lacking =
            |a: &Self, b: &Self| a.plugins().filter(|own| b.plugins().all(|its| its != *own)).count();
        lacking(self, other) + lacking(other, self)
    }

    /// Whether it is open to this method to choose `key`. An option of HiGHS is no choice on CBC.
    fn can_choose(&self, key: &str) -> bool {
        let Some((plugin, _)) = key.split_once('.') else { return true };
        let helpers = ["backend", "start"].into_iter().filter_map(|role| self.get(role));
        self.0.contains_key(key) || self.plugins().chain(helpers).any(|own| own == plugin)
    }

    /// Whether both are models, both algorithms or both imports.
    fn is_of_a_kind_with(&self, other: &Self) -> bool {
        ["backend", "imported"].iter().all(|key| self.get(key).is_some() == other.get(key).is_some())
    }

    fn differences<'a>(&'a self, other: &'a Self) -> Vec<&'a str> {
        let mut keys: Vec<&str> = (self.plugins_apart(other) > 0).then_some(METHOD).into_iter().collect();
        // An algorithm or an import shares no setting with a model.
        if self.is_of_a_kind_with(other) {
            let all = self.0.keys().chain(other.0.keys().filter(|key| !self.0.contains_key(*key)));
            let differs = |key: &&str| self.get(key) != other.get(key) && !["use", "with"].contains(key);
            let is_shared = |key: &&str| self.can_choose(key) && other.can_choose(key);
            keys.extend(all.map(String::as_str).filter(differs).filter(is_shared));
        }
        // A setting of the tree comes with the tree.
        if keys.contains(&"cuts") {
            keys.retain(|key| !key.starts_with("cut-"));
        }
        keys
    }
}

/// The pairs to test, those about the method first.
pub(crate) fn pairs(factors: &[Factors], baseline: usize) -> Vec<Pair> {
    let Some(base) = factors.get(baseline) else { return Vec::new() };
    let mut order: Vec<usize> = (0..factors.len()).collect();
    order.sort_by_cached_key(|method| {
        let own = &factors[*method];
        let is_imported = own.get("imported").is_some();
        (*method != baseline, is_imported, own.plugins_apart(base), own.differences(base).len())
    });
    let partners = |place: usize| partners(factors, order[place], &order[..place]);
    let mut pairs: Vec<Pair> = (0..order.len()).into_par_iter().flat_map_iter(partners).collect();
    pairs.sort_by_key(|pair| (pair.question != METHOD, pair.method));
    pairs
}

/// The pairs of a method with those that are `nearer` the baseline, the nearest first.
fn partners(factors: &[Factors], method: usize, nearer: &[usize]) -> Vec<Pair> {
    let own = &factors[method];
    // A run that stops at the root does not compete with one that goes on.
    let rivals = nearer.iter().filter(|other| factors[**other].is_root_only() == own.is_root_only());
    // Of another kind, only the baseline is a rival.
    let rivals =
        rivals.enumerate().filter(|(place, other)| *place == 0 || own.is_of_a_kind_with(&factors[**other]));
    let rivals: Vec<(usize, Vec<&str>)> =
        rivals.map(|(_, other)| (*other, own.differences(&factors[*other]))).collect();
    let pair = |(against, keys): &(usize, Vec<&str>)| Pair {
        method,
        against: *against,
        question: keys.first().copied().unwrap_or(METHOD).into(),
        also: keys.iter().skip(1).map(|key| key.to_string()).collect(),
    };
    let mut asked = BTreeSet::new();
    let is_taken = |(other, keys): &&(usize, Vec<&str>)| match keys[..] {
        // One extension more or less is what an ablation asks about.
        [key] => asked.insert(key.to_string()) || own.plugins_apart(&factors[*other]) == 1,
        _ => false,
    };
    let fair: Vec<Pair> = rivals.iter().filter(is_taken).map(pair).collect();
    match fair.is_empty() {
        true => rivals.iter().min_by_key(|(_, keys)| keys.len()).map(pair).into_iter().collect(),
        false => fair,
    }
}

/// Whether a planned study has enough files for its tests to be significant, in a sentence. `None` if it compares
/// nothing.
pub fn outlook(manifest: &Manifest) -> Option<String> {
    let methods = grouped(&manifest.runs, |run| &run.method);
    let imports = &manifest.report.imports;
    let own = methods.iter().map(|(label, runs)| Factors::of_planned(manifest.factors.get(*label), runs[0]));
    let factors: Vec<Factors> =
        own.chain(imports.iter().map(|import| Factors::of_import(&import.name))).collect();
    let mut labels = methods.iter().map(|(label, _)| *label).chain(imports.iter().map(|import| &import.name));
    let baseline = labels.position(|label| Some(label) == manifest.report.baseline.as_ref()).unwrap_or(0);
    let pairs = pairs(&factors, baseline);
    let comparisons = grouped(&pairs, |pair| &pair.question).iter().map(|(_, family)| family.len()).max()?;
    let needed = files_needed(comparisons);
    let files = manifest.runs.iter().map(|run| &run.file).collect::<BTreeSet<_>>().len();
    Some(format!(
        "With {} under Holm's correction, significance needs {needed} files on which two methods differ. The study has \
         {}{files}.",
        count(comparisons, "comparison"),
        if files < needed { "only " } else { "" }
    ))
}

//! From the `[[method]]` tables to one variant for each point on their axes.

use std::collections::HashSet;

use triplab_core::Budget;
use triplab_method::MethodSpec;
use triplab_record::SearchSettings;

use super::settings::{self, Places};
use super::{MAX_RUNS, too_large};
use crate::Result;
use crate::config::{At, Config, ConfigFile, List, Method, Seconds, Span};
use crate::plugins::{Plugins, Prepared};

const DEFAULT_TIME_LIMIT: f64 = 60.0;

/// A method with one backend, one start and one value for each option.
pub(crate) struct Variant {
    /// What its table is called.
    pub name: String,
    /// The name, and what sets this variant apart.
    pub label: String,
    pub axes: Vec<(String, String)>,
    pub prepared: Prepared,
    /// One for each seed.
    pub budgets: Vec<Budget>,
    pub places: Places,
}

pub(super) fn variants(
    file: &ConfigFile,
    config: &Config,
    time_limit: Option<Seconds>,
    plugins: &mut Plugins,
) -> Result<Vec<Variant>> {
    let methods = config.method.as_ref().ok_or_else(|| file.error(0, "the config has no [[method]]"))?;
    let (mut variants, mut labels, mut runs) = (Vec::new(), HashSet::new(), 0);
    for method in methods.iter() {
        let (name, places, budgets) = (name(method), places(method), budgets(config, method, time_limit));
        let at_name = method.name.as_ref().unwrap_or(&method.uses).span();
        for (word, span) in plugin_words(method).into_iter().filter(|(word, _)| word != "none") {
            plugins.registry.get(&word).map_err(|error| file.error(span, error))?;
        }
        let specs = specs(file, method, plugins)?;
        runs += specs.len() * budgets.len();
        if runs > MAX_RUNS {
            return Err(file.error(at_name, too_large()));
        }
        for (spec, axes) in specs {
            let label = label(&name, &axes);
            if !labels.insert(label.clone()) {
                return Err(
                    file.error(at_name, format!("two methods are called `{label}`; give each a `name`"))
                );
            }
            let prepared = plugins
                .prepare(spec, &SearchSettings::default())
                .map_err(|error| places.blame(file, error))?;
            let (name, budgets, places) = (name.clone(), budgets.clone(), places.clone());
            variants.push(Variant { name, label, axes, prepared, budgets, places });
        }
    }
    Ok(variants)
}

type Axes = Vec<(String, String)>;

fn specs(file: &ConfigFile, method: &Method, plugins: &Plugins) -> Result<Vec<(MethodSpec, Axes)>> {
    let (backends, starts) = (axis(&method.backend), axis(&method.start));
    let mut specs = Vec::new();
    for (backend, start) in
        backends.iter().flat_map(|backend| starts.iter().map(move |start| (backend, start)))
    {
        // With `backend = ["highs", "cbc"]`, what is set for one does not concern the other.
        let absent = |plugin: &str| {
            let named = |choice: &Option<String>| choice.as_deref() == Some(plugin);
            backends.iter().chain(&starts).any(named)
                && !named(backend)
                && !named(start)
                && plugin != *method.uses
        };
        for choice in settings::sweep(file, method.set.as_ref(), &plugins.registry, &absent)? {
            let mut axes = Axes::new();
            axes.extend(backend.clone().filter(|_| backends.len() > 1).map(|name| ("backend".into(), name)));
            axes.extend(start.clone().filter(|_| starts.len() > 1).map(|name| ("start".into(), name)));
            axes.extend(choice.swept);
            let (uses, with) = (method.uses.to_string(), extensions(method).to_vec());
            specs.push((
                MethodSpec { uses, with, backend: backend.clone(), start: start.clone(), set: choice.set },
                axes,
            ));
        }
    }
    Ok(specs)
}

fn axis(list: &Option<At<List<String>>>) -> Vec<Option<String>> {
    list.as_ref().map_or(vec![None], |list| list.distinct().into_iter().cloned().map(Some).collect())
}

fn extensions(method: &Method) -> &[String] {
    method.with.as_ref().map_or(&[], |list| list)
}

fn name(method: &Method) -> String {
    let given = method.name.as_ref().map(|name| name.trim().to_string()).filter(|name| !name.is_empty());
    given.unwrap_or_else(|| {
        extensions(method).iter().fold(method.uses.to_string(), |name, next| name + " + " + next)
    })
}

/// Such as `paper (cbc)` or `paper (highs, highs.presolve=off)`.
fn label(name: &str, axes: &Axes) -> String {
    let word = |(key, value): &(String, String)| {
        if key == "backend" { value.clone() } else { format!("{key}={value}") }
    };
    match axes.is_empty() {
        true => name.into(),
        false => format!("{name} ({})", axes.iter().map(word).collect::<Vec<_>>().join(", ")),
    }
}

fn budgets(config: &Config, method: &Method, time_limit: Option<Seconds>) -> Vec<Budget> {
    let seconds = time_limit.or(method.time_limit).or(config.time_limit);
    let mut budget = Budget::seconds(seconds.map_or(DEFAULT_TIME_LIMIT, |seconds| seconds.0));
    budget.threads = config.threads.map_or(1, usize::from);
    budget.memory = config.memory_limit.map(|bytes| bytes.0);
    let Some(seeds) = method.seed.as_ref().or(config.seed.as_ref()) else { return vec![budget] };
    let mut seen = HashSet::new();
    let with_seed = |seed: &u64| {
        budget.seed = *seed;
        budget
    };
    seeds.iter().filter(|seed| seen.insert(**seed)).map(with_seed).collect()
}

fn plugin_words(method: &Method) -> Vec<(String, Span)> {
    let mut words = vec![(method.uses.to_string(), method.uses.span())];
    let with = method.with.iter().map(|list| (&list[..], list.span()));
    let axes = method.backend.iter().chain(&method.start).map(|list| (&list[..], list.span()));
    for (names, span) in with.chain(axes) {
        words.extend(names.iter().map(|name| (name.clone(), span)));
    }
    words
}

fn places(method: &Method) -> Places {
    // Nearly every error names the plugin in `use`, and that is where the rest land anyway.
    Places::new(method.uses.span(), method.set.as_ref(), plugin_words(method).split_off(1))
}

//! `triplab plugins check`: one test for each kind of plugin.

mod algorithm;
mod bench;
mod extension;
mod formulation;
mod generator;
mod hunt;
mod instances;
mod larger;
mod meaning;
mod planted;
mod probe;
mod scope;
mod seeker;
mod show;
mod shrink;
mod solver;
mod source;
mod timetable;

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use triplab_core::{Backend, Error, Implementation, Instance, Kind, Options, Result};
use triplab_plugin::{Loaded, Registry};
use triplab_testkit::conformance;

use bench::Bench;

/// How to check.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// How many small instances to generate, with a sixth as many larger ones. The default depends on the kind of plugin.
    /// One that declares `shift-limit`, `max-trips` or `prize` gets half as many again that use them.
    pub instances: Option<usize>,
    /// Options by plugin: the checked one's, and those of the formulations and the backend that it is tried with.
    pub set: BTreeMap<String, Options>,
    /// Sound files in a source's format, each with its text.
    pub samples: Vec<(PathBuf, String)>,
    /// The user's own instances, on which an extension, a formulation or an algorithm is tried too.
    pub on: Vec<Instance>,
}

impl Settings {
    fn given(&self, plugin: &str) -> Options {
        self.set.get(plugin).cloned().unwrap_or_default()
    }
}

/// The verdict on one plugin. It displays as what was tried, or as what went wrong.
#[derive(Clone, Debug)]
pub struct Report {
    subject: String,
    finding: Finding,
}

#[derive(Clone, Debug)]
enum Finding {
    /// What was tried, a line each.
    Passed(Vec<String>),
    Failed(String),
}

impl Report {
    /// Whether nothing was found wrong.
    pub fn passed(&self) -> bool {
        matches!(self.finding, Finding::Passed(_))
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (verdict, body) = match &self.finding {
            Finding::Passed(tried) => ("passed", tried.join("\n") + "\nThis is a test, and no proof."),
            Finding::Failed(why) => ("FAILED", why.clone()),
        };
        writeln!(f, "{}: {verdict}", self.subject)?;
        body.lines().try_for_each(|line| writeln!(f, "{}", format!("  {line}").trim_end()))
    }
}

/// Tests a plugin, with the formulations, the backend `highs` and `heuristic` from `registry` as its company.
///
/// An error means that the check could not start, as with an unknown option.
pub fn check(plugin: &Loaded, registry: &Registry, settings: &Settings) -> Result<Report> {
    let (name, kind) = (&plugin.description.name, plugin.implementation.kind());
    let bench = Bench::new(plugin, registry, settings)?;
    if matches!(kind, Kind::Formulation | Kind::Extension) {
        bench.backend()?;
    }
    let mut finding = match &plugin.implementation {
        Implementation::Source(reader) => source::check(&bench, reader.as_ref()),
        Implementation::Formulation(formulation) => formulation::check(&bench, formulation.as_ref())?,
        Implementation::Extension(extension) => extension::check(&bench, extension.as_ref()),
        Implementation::Backend(backend) => check_backend(backend.as_ref(), &settings.given(name)),
        Implementation::Algorithm(_) => algorithm::check(&bench)?,
        _ => return Err(Error::unsupported(format!("there is no check for the kind {kind}"))),
    };
    if let Finding::Passed(tried) = &mut finding {
        tried.extend(match (kind, &bench.seeker) {
            (Kind::Source | Kind::Backend, _) if !settings.on.is_empty() => {
                Some(format!("A {kind} is not tried on the instances that were given."))
            }
            (Kind::Formulation | Kind::Extension, Err(error)) => {
                Some(format!("The larger instances had one solution each, as {error}."))
            }
            _ => None,
        });
    }
    Ok(Report { subject: format!("{name} ({kind}, {})", plugin.origin), finding })
}

fn check_backend(backend: &dyn Backend, options: &Options) -> Finding {
    let checks = conformance::run(backend, options);
    let failure = |check: &conformance::Check| {
        Some(format!("{} ({}): {}", check.name, check.claim, check.failure.as_ref()?))
    };
    let failures: Vec<_> = checks.iter().filter_map(failure).collect();
    if !failures.is_empty() {
        return Finding::Failed(failures.join("\n"));
    }
    let heading = format!("It passed the {} checks of the conformance suite:", checks.len());
    Finding::Passed(
        [heading].into_iter().chain(checks.iter().map(|check| format!("  {}", check.claim))).collect(),
    )
}

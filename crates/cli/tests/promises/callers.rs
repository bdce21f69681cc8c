//! The released structs that callers write out field by field, and the calls that take them. A new field in one, a
//! new variant or a changed signature stops this file from compiling.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use triplab_core::{Budget, Instance, Kind, Options, ProblemOptions};
use triplab_method::{Method, MethodSpec};
use triplab_plugin::{Carried, Registry};
use triplab_record::{PluginUse, Progress, Status};
use triplab_runner::{Notice, Overrides, Selection, SingleRun, Study};

use crate::released;

const CARRIED: &[Carried] = triplab::CARRIED;

fn spec(uses: &str) -> MethodSpec {
    MethodSpec { uses: uses.into(), with: Vec::new(), backend: None, start: None, set: BTreeMap::new() }
}

fn instance(registry: &Registry) -> Instance {
    let file = released("instances/reload.vrp");
    let data = triplab_input::read_data(&file, &registry.sources().unwrap(), &BTreeMap::new()).unwrap();
    triplab_input::resolve(&file, &data, &ProblemOptions::default()).unwrap()
}

#[test]
fn a_method_is_resolved_and_solved() {
    let registry = Registry::new(&[], CARRIED);
    let method = Method::resolve(&spec("exact"), &|name| Ok(registry.get(name)?.implementation)).unwrap();
    let verdict = method.solve(&instance(&registry), Budget::seconds(600.0));
    assert_eq!((verdict.status, verdict.objective), (Status::Optimal, Some(250.9)));
}

/// A test's executable serves no worker, so this goes only as far as the method's name.
#[test]
fn a_single_run_is_asked_for() {
    let run = SingleRun {
        instance: &instance(&Registry::new(&[], CARRIED)),
        options: &ProblemOptions::default(),
        method: &spec("exatc"),
        budget: Budget::seconds(1.0),
        plugin_path: &[],
        show_log: false,
    };
    let refusal =
        run.solve(CARRIED, &AtomicBool::new(false), &|Progress { seconds: _, objective: _, bound: _ }| {});
    assert!(refusal.unwrap_err().to_string().contains("the nearest is `exact`"));
}

#[test]
fn a_study_is_planned_resumed_and_reported() {
    let scratch = crate::copy();
    let folders: [PathBuf; 1] = [scratch.path("study")];
    let overrides = Overrides { out: Some(folders[0].clone()), jobs: None, time_limit: None };
    let study = Study::plan(&scratch.path("study.toml"), overrides, CARRIED).unwrap();
    let notify = |notice: Notice<'_>| match notice {
        Notice::Began(backlog) => assert_eq!(backlog.kept.len() + backlog.runs.len(), 12),
        Notice::Recorded { run, record: _, seconds_left: _ } => panic!("{} was run again", run.instance),
    };
    let selection = Selection { keep_results: true, shard: None };
    // It is stopped at once, for want of workers, and so has only the records that it keeps.
    let left = study.execute(selection, &AtomicBool::new(true), &notify).unwrap().left;

    let record = study.folder().record(&study.manifest().runs[1].id).unwrap();
    let PluginUse { name, kind, version: _, code: _, options } = &record.plugins[0];
    let _: &Options = options;
    assert_eq!((name.as_str(), *kind), ("two-index", Kind::Formulation));

    let reloader = triplab_runner::Reloader::new(&folders, study.registry());
    let load = |file: &Path, options: &ProblemOptions, hash: &str| reloader.load(file, options, hash);
    assert_eq!(triplab_report::write(&folders, &folders[0], &load).unwrap().recorded, 12 - left);
}

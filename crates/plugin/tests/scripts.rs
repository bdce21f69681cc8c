//! Plugins that are programs, here in the shell's language: how they are found, and how they may go wrong.

mod common;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use common::{assert_error, example};
use tempfile::tempdir;
use triplab_core::{
    Budget, Context, Implementation, Options, Outcome, Point, Request, Result, Shape, Silent, Stage,
};
use triplab_plugin::{Loaded, Registry};
use triplab_testkit::samples::tiny;

const HELLO: &str = r#"{"call": "hello", "protocol": 1, "kind": "algorithm", "callbacks": ["solve"], "description": {"name": "shell", "version": "1"}}"#;

/// Writes a program that says `hello`, and runs `body` for each call, which is in `$call`.
fn program(file: PathBuf, hello: &str, body: &str) -> PathBuf {
    let draft = file.with_file_name("draft");
    let text = format!(
        "#!/bin/sh\necho >>\"$0.starts\"\necho '{hello}' >&4\nwhile read -r call <&3; do\n{body}\ndone\n"
    );
    fs::write(&draft, text).unwrap();
    // A file that this process had open for writing could be busy, through another test's fork.
    assert!(Command::new("install").args([&draft, &file]).status().unwrap().success());
    file
}

fn starts(program: &Path) -> usize {
    fs::read(format!("{}.starts", program.display())).unwrap_or_default().len()
}

fn registry(path: &Path) -> Registry {
    Registry::isolated(&[path.into()], &[]).contained_within(&example("server"), Duration::from_secs(2))
}

fn solve(plugin: &Loaded) -> Result<Outcome> {
    let Implementation::Algorithm(algorithm) = &plugin.implementation else { panic!("it is an algorithm") };
    algorithm.solve(&Request::new(&tiny(|_, _| {}), &Options::default(), Budget::seconds(0.0)), &Silent)
}

#[test]
fn one_process_serves_all_calls_whatever_it_prints() {
    let body = r#"
        echo '{"call": "return", "reply": {"bound": 9}}'
        echo '{"call": "should_stop"}' >&4; read -r answer <&3
        case "$call$answer" in *'"cells":[0,'*'"reply":false'*) echo '{"call": "return", "reply": {"bound": 7}}' >&4; esac"#;
    let folder = tempdir().unwrap();
    let file = program(folder.path().join("any name"), HELLO, body);
    let plugin = registry(&file).get("shell").unwrap();
    assert_eq!(plugin.implementation.plugin().validate(&Options::default()), Ok(()));
    assert_eq!([solve(&plugin).unwrap().bound, solve(&plugin).unwrap().bound], [Some(7); 2]);
    assert_eq!(starts(&file), 1);
}

#[test]
fn a_fault_in_a_call_names_the_file_and_the_cause() {
    let say = |message: &str| format!("echo '{message}' >&4");
    let faults = [
        ("echo no licence; exit 3".into(), "it ended in `solve` with exit status: 3, after `no licence`"),
        ("sleep 5 & exit 0".into(), "it ended in `solve` with exit status: 0"),
        ("exec 4>&-; exec sleep 60".into(), "it closed its pipe in `solve`"),
        ("exec sleep 60".into(), "it hangs in `solve`"),
        ("exec yes >&4".into(), "its message `y` cannot be read"),
        (say("{}"), "missing field `call`"),
        (say(r#"{"call": "dance"}"#), "it called `dance`"),
        (say(r#"{"call": "bound"}"#), "without `ticks`"),
        (say(r#"{"call": "return"}"#), "its outcome is missing"),
        (say(r#"{"call": "return", "reply": {"solution": 3}}"#), "its outcome cannot be read"),
        (say(r#"{"call": "return", "point": [[["x", 1, 2, 3, 4], 1]]}"#), "more than three indices"),
        (say(r#"{"call": "return", "rows": [{"name": ["a b"], "terms": []}]}"#), "the name `a b`"),
        (say(r#"{"call": "return", "attached": [["values", 99999999999]]}"#), "do not belong to it"),
        (say(r#"{"call": "error", "message": "no luck"}"#), "no luck"),
    ];
    for (body, cause) in faults {
        let folder = tempdir().unwrap();
        let file = program(folder.path().join("triplab-shell"), HELLO, &body);
        assert_error(solve(&registry(&file).get("shell").unwrap()), &["triplab-shell: ", cause]);
    }
}

#[test]
fn a_wrong_hello_is_refused() {
    let faults = [
        ("\"protocol\": 1", "\"protocol\": 2", "it speaks protocol 2, and this triplab speaks 1"),
        ("\"callbacks\"", "\"calls\"", "its hello has no `callbacks`"),
        ("algorithm", "oracle", "unknown variant `oracle`"),
        ("hello", "log", "it began with `log`"),
    ];
    for (old, new, cause) in faults {
        let folder = tempdir().unwrap();
        program(folder.path().join("triplab-shell"), &HELLO.replace(old, new), ":");
        assert_error(registry(folder.path()).get("shell"), &["triplab-shell: ", cause]);
    }
}

#[test]
fn a_separator_without_sessions_gets_the_instance_and_the_stage_with_each_point() {
    let hello = HELLO.replace("algorithm", "extension").replace("solve", "separate");
    let body = r#"case "$call" in *'"instance":'*'"depth":3'*)
        echo '{"call": "return", "rows": [{"name": ["cut"], "terms": [[["arc", 1, 2], 2]], "upper": 1}]}' >&4; esac"#;
    let folder = tempdir().unwrap();
    let plugin = registry(&program(folder.path().join("cut"), &hello, body)).get("shell").unwrap();
    let Implementation::Extension(extension) = plugin.implementation else { panic!("it is an extension") };
    let instance = tiny(|_, _| {});
    let options = Options::default();
    let shape = Shape::default();
    let mut session = extension.separator(Context::new(&instance, &options, &shape)).unwrap();
    let rows = session.separate(&Point::default(), Stage::fractional(3, 1)).unwrap();
    assert_eq!(rows[0].to_string(), "cut: 2 arc(1,2) <= 1");
}

#[test]
fn only_the_program_that_is_asked_for_is_started() {
    let folder = tempdir().unwrap();
    let unmarked = program(folder.path().join("clean.sh"), HELLO, ":");
    let other = program(folder.path().join("triplab-another"), &HELLO.replace("shell", "hidden"), ":");
    program(folder.path().join("triplab-shell.sh"), HELLO, ":");
    fs::write(folder.path().join("plot.py"), "import triplab\nraise SystemExit\n").unwrap();
    let registry = registry(folder.path());
    registry.get("shell").unwrap();
    assert_eq!(starts(&other), 0);
    registry.get("hidden").unwrap();
    assert_eq!(registry.list().into_iter().map(Result::unwrap).count(), 2);
    assert_eq!(starts(&unmarked), 0);

    // This one could not even be loaded, and a search for sources does not try.
    let broken = folder.path().join("cut.py");
    fs::write(&broken, "import triplab\nclass Cut(triplab.Extension): ?\n").unwrap();
    assert!(self::registry(&broken).sources().unwrap().is_empty());
}

#[test]
fn a_programs_code_is_its_files_and_its_version() {
    let hash = |model: &str, version: &str| {
        let folder = tempdir().unwrap();
        fs::write(folder.path().join("model.jl"), model).unwrap();
        let hello = HELLO.replace("\"1\"}", &format!("\"{version}\"}}, \"files\": [\"model.jl\"]"));
        let plugin = registry(&program(folder.path().join("start"), &hello, ":")).get("shell").unwrap();
        assert_eq!(plugin.files(), [folder.path().join("model.jl")]);
        plugin.code_hash().unwrap()
    };
    assert_eq!(hash("a", "1"), hash("a", "1"));
    assert_ne!(hash("a", "1"), hash("b", "1"));
    assert_ne!(hash("a", "1"), hash("a", "2"));
}

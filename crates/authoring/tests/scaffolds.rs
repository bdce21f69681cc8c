//! The crates of `plugins new`. The command's own tests build one and run its study.

mod common;

use std::fs;
use std::process::Command;

use triplab_authoring::{new, new_python};
use triplab_core::Kind;

const KINDS: [Kind; 5] = [Kind::Source, Kind::Formulation, Kind::Extension, Kind::Backend, Kind::Algorithm];

#[test]
fn every_template_passes_its_check() {
    // `cargo test` builds the templates as examples, beside the tests' folder.
    let examples = std::env::current_exe().unwrap().parent().unwrap().join("../examples");
    for kind in KINDS {
        let mut settings = common::brief();
        settings.samples.push(("sample.stops".into(), include_str!("../templates/sample.stops").into()));
        let file = examples.join(format!("libmy_{kind}.{}", std::env::consts::DLL_EXTENSION));
        let report = common::check_library(file, &format!("my-{kind}"), &settings);
        assert!(report.passed(), "{report}");
    }
}

#[test]
fn every_crate_resolves_outside_the_checkout_without_a_solver_or_the_loader() {
    for kind in KINDS {
        let folder = tempfile::tempdir().unwrap();
        new(kind, "fresh-idea", folder.path()).unwrap();
        let tree =
            Command::new(env!("CARGO")).args(["tree", "--offline"]).current_dir(&folder).output().unwrap();
        assert!(tree.status.success(), "{}", String::from_utf8_lossy(&tree.stderr));
        let tree = String::from_utf8_lossy(&tree.stdout);
        assert!(tree.starts_with("triplab-fresh-idea ") && tree.contains("triplab-plugin "), "{tree}");
        assert!(
            !["highs v", "highs-sys v", "cbc", "libloading"].iter().any(|heavy| tree.contains(heavy)),
            "{tree}"
        );
        for file in ["src/lib.rs", "study.toml"] {
            let text = fs::read_to_string(folder.path().join(file)).unwrap();
            assert!(text.contains("fresh-idea") && !text.contains("my-"), "{text}");
        }
    }
}

#[test]
fn a_python_plugin_is_one_file_that_its_study_finds() {
    for kind in KINDS {
        let folder = tempfile::tempdir().unwrap();
        assert_eq!(new_python(kind, "fresh-idea", folder.path()).unwrap(), "fresh_idea.py");
        let read = |file: &str| fs::read_to_string(folder.path().join(file)).unwrap();
        assert!(read("fresh_idea.py").contains("triplab plugins check fresh_idea.py"));
        let study = read("study.toml");
        assert!(study.contains("plugin-path = [\".\"]") && !study.contains("my-"), "{study}");
        assert_eq!(folder.path().read_dir().unwrap().count(), 3);
    }
}

#[test]
fn a_bad_name_or_a_used_folder_is_refused_and_nothing_is_written() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["", "My Cuts", "../up", "2opt", "a--b", "core"] {
        assert!(
            new(Kind::Extension, name, folder.path()).unwrap_err().message.contains(&format!("`{name}`"))
        );
    }
    fs::write(folder.path().join("Cargo.toml"), "mine").unwrap();
    assert!(new(Kind::Extension, "cuts", folder.path()).unwrap_err().message.contains("exists already"));
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    assert_eq!(fs::read_to_string(folder.path().join("Cargo.toml")).unwrap(), "mine");
}

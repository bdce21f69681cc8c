//! Plugins whose source was written for the release. `scripts/released.sh` also builds them with its crates.

use std::path::Path;
use std::process::Command;

use crate::common::{BINARY, Ran};
use crate::copy;

#[test]
fn a_plugin_built_with_the_released_header_adds_rows_and_separates() {
    let scratch = copy();
    let line = "-shared -fPIC -I c c/two_cycles.c -o libtwo_cycles.so";
    Ran::of(Command::new("cc").args(line.split(' ')).current_dir(scratch.path(""))).exits(0);
    let solve =
        "solve instances/reload.vrp --method two-index --with two-cycles --plugin-path libtwo_cycles.so";
    for (flags, separates) in [("", false), ("--set two-cycles.as-cuts=true", true)] {
        let answer = scratch.run(&format!("{solve} {flags} --json")).exits(0).json();
        assert_eq!((answer["status"].as_str(), answer["objective"].as_f64()), (Some("optimal"), Some(250.9)));
        assert_eq!(answer["cuts"]["two-cycles"]["root"].as_u64() > Some(0), separates);
    }
}

#[test]
fn the_released_templates_compile_and_pass_their_checks() {
    let scratch = copy();
    for kind in ["source", "formulation", "extension", "backend", "algorithm"] {
        // `cargo test` builds them as examples.
        let library = Path::new(BINARY).with_file_name(format!("examples/libreleased_{kind}.so"));
        let sample = if kind == "source" { "--sample templates/sample.stops" } else { "" };
        let mut check = scratch.command(&format!("plugins check --instances 8 {sample}"));
        Ran::of(check.arg(library)).exits(0).prints(&format!("my-{kind} (")).prints("passed");
    }
}

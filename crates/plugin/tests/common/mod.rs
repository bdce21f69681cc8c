//! Builds libraries for the loader to find.
#![allow(dead_code, reason = "each test file uses its own part")]

use std::path::{Path, PathBuf};
use std::process::Command;

use triplab_core::Result;

/// The example inequality in C.
pub const TWO_CYCLES: &str = include_str!("../../examples/two_cycles.c");

/// `cargo test` builds the examples beside the tests' folder.
pub fn example(file: &str) -> PathBuf {
    std::env::current_exe().unwrap().with_file_name("../examples").join(file)
}

/// Compiles C source to the library `file`, with every warning an error.
pub fn compile(source: &str, file: PathBuf) -> PathBuf {
    std::fs::create_dir_all(file.parent().unwrap()).unwrap();
    std::fs::write(file.with_extension("c"), source).unwrap();
    let output = Command::new("cc")
        .args(["-std=c11", "-Wall", "-Wextra", "-pedantic", "-Werror", "-shared", "-fPIC", "-I"])
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("include"))
        .args([&file.with_extension("c"), Path::new("-o"), &file])
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    file
}

/// The example in C with one piece of its text replaced.
#[track_caller]
pub fn two_cycles_with(old: &str, new: &str) -> String {
    assert!(TWO_CYCLES.contains(old), "the example has no `{old}`");
    TWO_CYCLES.replace(old, new)
}

/// The result is an error whose message has all these pieces.
#[track_caller]
pub fn assert_error<T>(result: Result<T>, pieces: &[&str]) {
    let message = result.err().expect("an error").to_string();
    assert!(pieces.iter().all(|piece| message.contains(piece)), "not all of {pieces:?} in: {message}");
}

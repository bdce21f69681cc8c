//! Finding libraries, and refusing broken ones with the file and the cause.

mod common;

use std::fs;
use std::path::{Path, PathBuf};

use common::{TWO_CYCLES, assert_error, compile, example, two_cycles_with};
use tempfile::tempdir;
use triplab_core::{Description, Extension, Options, Plugin};
use triplab_plugin::{Carried, Origin, Registry, carried};

struct Named(&'static str);

impl Plugin for Named {
    fn describe(&self) -> Description {
        Description::new(self.0, "carried", "")
    }
}

impl Extension for Named {}

const CARRIED: &[Carried] =
    &[carried!(Extension, Named("two-cycles")), carried!(Extension, Named("other")).with_code_hash("abc")];

fn registry(paths: &[&Path]) -> Registry {
    Registry::isolated(&paths.iter().map(PathBuf::from).collect::<Vec<_>>(), CARRIED)
}

#[test]
fn the_first_place_wins_and_the_carried_plugin_comes_last() {
    let folder = tempdir().unwrap();
    let (first, second) = (folder.path().join("first"), folder.path().join("second"));
    let renamed = compile(&two_cycles_with("1.0", "2.0"), first.join("mine.so"));
    let named = compile(TWO_CYCLES, second.join("libtriplab_two_cycles.so"));
    let origin = |paths: &[&Path]| registry(paths).get("two-cycles").unwrap().origin;
    assert_eq!(origin(&[&first, &second]), Origin::File(renamed.clone()));
    assert_eq!(origin(&[&second, &first]), Origin::File(named.clone()));
    assert_eq!(origin(&[]), Origin::Carried("two-cycles".into()));

    let both = registry(&[&first, &second]);
    let listed: Vec<_> = both.list().into_iter().map(|plugin| plugin.unwrap().origin).collect();
    assert_eq!(listed, [Origin::Carried("other".into()), Origin::File(renamed.clone())]);
    let hash = |file: PathBuf| both.open(&Origin::File(file)).unwrap().code_hash().unwrap();
    assert_ne!(hash(renamed), hash(named.clone()));
    fs::copy(&named, first.join("copy.so")).unwrap();
    assert_eq!(hash(first.join("copy.so")), hash(named));
    assert_eq!(both.get("other").unwrap().code_hash().unwrap(), "abc");
}

#[test]
fn a_broken_library_is_an_error_and_hides_the_carried_plugin() {
    let unresolved = "int nowhere(void); int triplab_entry(void) { return nowhere(); }";
    let sources = [
        ("int unrelated;".to_string(), "is no triplab plugin"),
        (unresolved.into(), "nowhere"),
        (two_cycles_with("= TRIPLAB_ABI_VERSION", "= 99"), "ABI version 99, and this triplab has 1"),
        (two_cycles_with("return &plugin", "return plugin.size ? NULL : &plugin"), "gave no table"),
        (two_cycles_with("= TRIPLAB_EXTENSION", "= 9"), "kind 9"),
        (
            two_cycles_with("= sizeof plugin", "= offsetof(triplab_plugin, describe)"),
            "no callback `describe`",
        ),
        (two_cycles_with("\"{\\\"name", "\"\\\"name"), "its description cannot be read"),
        (two_cycles_with("(host, TRIPLAB_OK,", "(host, TRIPLAB_PANIC,"), "it panicked"),
    ];
    for (source, cause) in sources {
        let folder = tempdir().unwrap();
        let file = compile(&source, folder.path().join("libtriplab_two_cycles.so"));
        let contained = registry(&[folder.path()]).contained(&example("server"));
        assert_error(contained.get("two-cycles"), &[file.to_str().unwrap(), cause]);
        let registry = registry(&[folder.path()]);
        assert_error(registry.get("two-cycles"), &[file.to_str().unwrap(), cause]);
        assert!(registry.get("other").is_ok());
        let [other, broken] = registry.list().try_into().unwrap();
        assert_eq!(other.unwrap().description.name, "other");
        assert_error(broken, &[cause]);
    }
}

#[test]
fn a_contained_library_that_crashes_while_it_loads_is_an_error() {
    let crash = "#include <stdlib.h>\n__attribute__((constructor)) static void crash(void) { abort(); }";
    let folder = tempdir().unwrap();
    let file = compile(crash, folder.path().join("libtwo_cycles.so"));
    let registry = registry(&[folder.path()]).contained(&example("server"));
    assert_error(registry.get("two-cycles"), &[file.to_str().unwrap(), "SIGABRT"]);
}

#[test]
fn a_missing_path_and_a_file_that_is_no_library_are_errors() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("text.so"), "no library").unwrap();
    let cases =
        [("gone", "cannot search"), ("gone.so", "No such file"), ("text.so", "cannot load the plugin: ")];
    for (name, cause) in cases {
        assert_error(registry(&[&folder.path().join(name)]).get("two-cycles"), &[name, cause]);
    }
    assert_error(registry(&[folder.path()]).get("othr"), &["the nearest is `other`", "text.so"]);
}

#[test]
fn a_rust_library_loads_under_any_name_and_its_panic_is_an_error() {
    let folder = tempdir().unwrap();
    let renamed = folder.path().join("renamed.so");
    fs::copy(example("libpanicking.so"), &renamed).unwrap();
    let versioned = folder.path().join("libpanicking.so.1");
    fs::copy(&renamed, &versioned).unwrap();
    for file in [example("libpanicking.so"), renamed, versioned] {
        let plugin = registry(&[&file]).get("panicking").unwrap();
        let result = plugin.implementation.plugin().validate(&Options::default());
        assert_error(result, &[file.to_str().unwrap(), "it panicked: it cannot cope with 0 options"]);
    }
}

#[test]
fn a_library_that_is_not_needed_is_not_opened() {
    let folder = tempdir().unwrap();
    let mark = folder.path().join("opened");
    let telltale = format!(
        "#include <stdio.h>\n\
         __attribute__((constructor)) static void tell(void) {{ fclose(fopen({mark:?}, \"w\")); }}"
    );
    compile(&telltale, folder.path().join("libtriplab_another.so"));
    let file = compile(TWO_CYCLES, folder.path().join("libtriplab_two_cycles.so"));
    let registry = registry(&[folder.path()]);
    assert_eq!(registry.get("two-cycles").unwrap().origin, Origin::File(file));
    registry.open(&Origin::Carried("other".into())).unwrap();
    assert!(!mark.exists());
    registry.list();
    assert!(mark.exists());
}

#[test]
fn beside_the_program_only_triplabs_libraries_are_opened() {
    // The tests' own folder holds the compiler's macro libraries, which are no plugins.
    let program = std::env::current_exe().unwrap();
    let unrelated = |name: &str| name.contains("libserde_derive");
    let mut neighbours = program.parent().unwrap().read_dir().unwrap().flatten();
    let errors = Registry::new(&[], &[]).list().into_iter().filter_map(Result::err);
    assert_eq!(errors.filter(|error| unrelated(&error.message)).count(), 0);
    assert!(neighbours.any(|file| unrelated(&file.file_name().to_string_lossy())));
}

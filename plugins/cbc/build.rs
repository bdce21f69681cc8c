//! Compiles the C++ side of the backend against CBC's headers, with the flags that CBC itself was compiled with.

use coin_build_tools::coinbuilder;

fn main() {
    println!("cargo::rerun-if-changed=src/shim.cpp");
    let (includes, parts) = coinbuilder::get_metadata_from("Cbc");
    let mut build = coinbuilder::init_builder();
    for part in parts {
        build.define(&format!("COIN_HAS_{part}"), None);
    }
    build.includes(includes).file("src/shim.cpp").compile("triplab_cbc_shim");
}

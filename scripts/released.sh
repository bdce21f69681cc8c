#!/usr/bin/env bash
# Holds the build in the folder $1 to the last release, which it takes from git. It compiles no solver.
#   - Plugins that were built with the released crates load, and pass their checks.
#   - The released command and plugins, as programs that use the crates, compile against today's.
set -euo pipefail

release=53c249e
triplab=$(realpath "${1:?usage: released.sh BUILD-FOLDER}")/triplab
checkout=$(realpath "$(dirname "$0")/..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export CARGO_TARGET_DIR=$scratch/target

try_released_plugins() {
    mkdir then && git -C "$checkout" archive "$release" | tar -x -C then
    local kind packages=()
    for kind in source formulation extension backend algorithm; do
        mkdir -p "then/plugins/my-$kind/src"
        cp "then/crates/authoring/templates/$kind.rs" "then/plugins/my-$kind/src/lib.rs"
        cat >"then/plugins/my-$kind/Cargo.toml" <<TOML
package = { name = "triplab-my-$kind", edition = "2024" }
lib.crate-type = ["cdylib"]

[dependencies]
microlp.workspace = true
triplab-core.workspace = true
triplab-modelling.workspace = true
triplab-plugin.workspace = true
TOML
        packages+=(--package "triplab-my-$kind")
    done
    CARGO_PROFILE_DEV_DEBUG=false cargo build --quiet --manifest-path then/Cargo.toml "${packages[@]}"
    "$triplab" plugins check target/debug/libtriplab_my_source.so --sample then/crates/authoring/templates/sample.stops
    "$triplab" plugins check target/debug/libtriplab_my_{formulation,extension,backend,algorithm}.so --instances 17
}

compile_released_callers() {
    mkdir now && git -C "$checkout" archive "$release" | tar -x -C now
    cd now
    # Of the crates only the command stays, and of the plugins those that need no solver.
    find crates -mindepth 1 -maxdepth 1 ! -name cli -exec rm -r {} +
    rm -r plugins/{cbc,exact,fleet-bound,highs} crates/cli/build.rs
    sed -i -E "s#path = \"(crates|plugins)/#path = \"$checkout/\\1/#" Cargo.toml
    sed -i -E 's/^name = "triplab/name = "released/; /^\[dev-dependencies\]/,$d' {crates,plugins}/*/Cargo.toml
    sed -i '/^# The carried plugins/,$d' crates/cli/Cargo.toml
    echo 'pub(crate) const ALL: &[triplab_plugin::Carried] = &[];' >crates/cli/src/carried.rs
    cp "$checkout/Cargo.lock" .
    cargo check --quiet --workspace
}

try_released_plugins
compile_released_callers
echo "What was written for $release still works."

#!/usr/bin/env bash
# Packs the Python package with the binary of the release archive in dist/, as dist/triplab-*.whl.
set -euo pipefail

cd "$(dirname "$0")/.."
version=$(sed -n 's/^version = "\(.*\)"$/\1/p' python/pyproject.toml)
archives=(dist/triplab-"$version"-*.tar.gz)
[[ -f ${archives[0]} ]] || { echo "dist/ has no archive of version $version; run make dist" >&2; exit 1; }
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The binary carries the shipped plugins, so their libraries stay out of the environment's folder of programs.
tar -xzf "${archives[0]}" -C "$scratch" --strip-components=1 --exclude='libtriplab_*'
python3 -m venv "$scratch/tools"
rm -f dist/triplab-*.whl
TRIPLAB_RELEASE=$scratch "$scratch/tools/bin/pip" wheel --quiet --disable-pip-version-check --no-deps --wheel-dir dist ./python
echo "Wrote" dist/triplab-*.whl

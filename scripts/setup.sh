# shellcheck shell=bash
# Sourced by the other scripts: installs what is missing, says so, and puts it on the PATH.
# Tools go in a cache outside the checkout, so that a second checkout does not build them again.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# shellcheck source=scripts/tools.sh
source scripts/tools.sh

export PATH="$cache/tools/bin:$PWD/node_modules/.bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"

need cc build-essential
need curl "curl ca-certificates" curl
set_up_node
set_up_rust

# What every build of the site needs.
set_up_bundler() {
  # Trunk 0.22 needs a newer compiler than Debian packages.
  set_up_trunk 0.21.14
  # The program and the library must be the same version.
  local version
  version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)
  cargo_tool "a minute" wasm-bindgen wasm-bindgen-cli "$version" --bin wasm-bindgen --no-default-features
  rm -rf "$cache/tools/build"
}

set_up_npm_tools() {
  [[ node_modules/.package-lock.json -nt package-lock.json ]] && return
  say "installing wasm-opt, esbuild, marked and the test tools from npm"
  npm ci --no-audit --no-fund >&2
}

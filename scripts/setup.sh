# shellcheck shell=bash
# Sourced by the other scripts: installs what is missing, says so, and puts it on the PATH.
# Tools go in a cache outside the checkout, so that a second checkout does not build them again.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# shellcheck source=scripts/tools.sh
source scripts/tools.sh

# Trunk 0.22 needs a newer compiler than Debian packages.
trunk_version=0.21.14
export PATH="$cache/tools/bin:$PWD/node_modules/.bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"

need cc build-essential
need curl "curl ca-certificates" curl
set_up_node
set_up_rust
cargo_tool trunk trunk $trunk_version --locked --no-default-features
cargo_tool wasm-split-cli wasm_split_cli_support 0.2.4 --features build-binary
# The program and the library must be the same version.
bindgen_version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)
cargo_tool wasm-bindgen wasm-bindgen-cli "$bindgen_version" --bin wasm-bindgen
rm -rf "$cache/tools/build"
if [[ ! node_modules/.package-lock.json -nt package-lock.json ]]; then
  say "installing wasm-opt and the test tools from npm"
  npm ci --no-audit --no-fund >&2
fi

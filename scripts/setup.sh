# shellcheck shell=bash
# Sourced by the other scripts: installs what is missing, says so, and puts it on the PATH.
# Tools go in a cache outside the checkout, so that a second checkout does not build them again.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# Trunk 0.22 needs a newer compiler than Debian packages.
trunk_version=0.21.14
wasm=wasm32-unknown-unknown
cache=${XDG_CACHE_HOME:-$HOME/.cache}/twinplot
export PATH="$cache/tools/bin:$PWD/node_modules/.bin:$PATH:$HOME/.cargo/bin"

say() { echo "twinplot: $*" >&2; }
has() { command -v "$1" >/dev/null; }
as_root() { if [[ $(id -u) == 0 ]]; then "$@"; else sudo "$@"; fi; }

# need COMMAND DEBIAN_PACKAGES [HOMEBREW_FORMULA]
need() {
  has "$1" && return
  say "installing $1"
  if has apt-get; then
    as_root apt-get update -qq
    # shellcheck disable=SC2086 # It may be several packages.
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $2 >&2
  elif has brew && [[ -n ${3:-} ]]; then
    brew install "$3"
  else
    say "please install $1, then run this again"
    return 1
  fi
}

# Whether the compiler is recent enough for Cargo.toml, and has the wasm target.
rust_is_ready() {
  local wanted found
  wanted=$(sed -n 's/^rust-version = "1\.\([0-9]*\)"/\1/p' Cargo.toml)
  found=$(rustc --version 2>/dev/null | cut -d. -f2) || return 1
  ((found >= wanted)) && [[ -d $(rustc --print target-libdir --target $wasm) ]]
}

use_debian_rust() {
  if has rustup; then export RUSTUP_TOOLCHAIN=/usr; fi
}

set_up_rust() {
  rust_is_ready && return
  if [[ -f /usr/lib/rustlib/$wasm/built-by ]] && (use_debian_rust && rust_is_ready); then
    use_debian_rust
    return
  fi
  if ! has rustup; then
    say "installing rustup"
    curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path || true
  fi
  say "installing Rust's $wasm target"
  rustup target add $wasm && rust_is_ready && return
  rustup toolchain install stable --no-self-update --target $wasm && export RUSTUP_TOOLCHAIN=stable && return
  say "rustup could not download it, so installing Debian's Rust and building the target for that"
  as_root scripts/debian-wasm-toolchain.sh >&2
  use_debian_rust
  rust_is_ready
}

# cargo_tool CRATE VERSION [ARGUMENTS OF cargo install]
cargo_tool() {
  grep -qs "^\"$1 $2 " "$cache/tools/.crates.toml" && return
  say "installing $1 $2, which takes some minutes"
  CARGO_PROFILE_RELEASE_LTO=false CARGO_PROFILE_RELEASE_OPT_LEVEL=1 \
    cargo install --force --root "$cache/tools" --version "$2" "$1" "${@:3}"
}

need cc build-essential
need curl "curl ca-certificates" curl
need npm "nodejs npm" node
if (($(node -p "parseInt(process.versions.node)") < 20)); then
  say "please install Node 20 or later, then run this again"
  exit 1
fi
set_up_rust
cargo_tool trunk $trunk_version --locked --no-default-features
cargo_tool wasm_split_cli_support 0.2.4 --features build-binary
# The program and the library must be the same version.
bindgen_version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)
cargo_tool wasm-bindgen-cli "$bindgen_version" --bin wasm-bindgen
if [[ ! node_modules/.package-lock.json -nt package-lock.json ]]; then
  say "installing wasm-opt and the test tools from npm"
  npm ci --no-audit --no-fund >&2
fi

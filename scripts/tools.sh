# shellcheck shell=bash
# The functions with which setup.sh finds and installs tools. Sourcing this file does nothing else.

wasm=wasm32-unknown-unknown
cache=${XDG_CACHE_HOME:-$HOME/.cache}/twinplot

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

# Puts rustup's compiler first, ahead of one from Homebrew or apt that has no wasm target.
use_rustup() {
  local compiler
  compiler=$(rustup which rustc 2>/dev/null) && PATH=$(dirname "$compiler"):$PATH
}

use_debian_rust() {
  if has rustup; then export RUSTUP_TOOLCHAIN=/usr; fi
}

# attempt COMMAND…: keeps what the command does to the environment only if Rust is then ready.
attempt() { ("$@" && rust_is_ready) && "$@"; }

use_stable() { export RUSTUP_TOOLCHAIN=stable && use_rustup; }

set_up_rust() {
  rust_is_ready && return
  attempt use_rustup && return
  [[ -f /usr/lib/rustlib/$wasm/built-by ]] && attempt use_debian_rust && return
  if ! has rustup; then
    say "installing rustup"
    curl --proto '=https' -sSf https://sh.rustup.rs | RUSTUP_INIT_SKIP_PATH_CHECK=yes sh -s -- -y --no-modify-path || true
  fi
  rustup toolchain list 2>/dev/null | grep -q ^stable && attempt use_stable && return
  say "installing Rust's $wasm target"
  rustup target add $wasm && attempt use_rustup && return
  rustup toolchain install stable --no-self-update --target $wasm && attempt use_stable && return
  say "rustup could not download it, so installing Debian's Rust and building the target for that"
  as_root scripts/debian-wasm-toolchain.sh >&2
  use_debian_rust
  rust_is_ready
}

node_is_ready() { has node && (($(node -p "parseInt(process.versions.node)") >= 20)); }

# Debian 12 and Ubuntu 24.04 package Node 18. That is enough to fetch a later one from npm, with an npm of its own.
set_up_node() {
  need npm "nodejs npm" node
  node_is_ready && return
  local own=$cache/node/node_modules/.bin
  if [[ ! -x $own/node || ! -x $own/npm ]]; then
    say "installing Node 22 beside the older one"
    npm install --prefix "$cache/node" --no-audit --no-fund node@22 npm@10 >&2
  fi
  PATH=$own:$PATH
  node_is_ready && return
  say "please install Node 20 or later, then run this again"
  return 1
}

has_version() { [[ $("$1" --version 2>/dev/null) == *" $2" ]]; }

# cargo_tool TIME PROGRAM CRATE VERSION [ARGUMENTS OF cargo install]: builds it, unless that version is on the PATH.
cargo_tool() {
  has_version "$2" "$4" && return
  grep -qs "^\"$3 $4 " "$cache/tools/.crates.toml" && return
  say "compiling $2 $4, once: about $1"
  # Optimising them takes far longer than it saves. In one folder, they compile what they share once.
  CARGO_TARGET_DIR=$cache/tools/build CARGO_BUILD_BUILD_DIR=$cache/tools/build \
    CARGO_PROFILE_DEV_DEBUG=false CARGO_PROFILE_DEV_DEBUG_ASSERTIONS=false CARGO_INCREMENTAL=0 \
    cargo install --quiet --debug --force --root "$cache/tools" --version "$4" "$3" "${@:5}"
}

trunk_from_homebrew() {
  has brew && [[ $(brew info trunk 2>/dev/null) == *"stable $1 "* ]] || return
  say "installing Trunk $1 with Homebrew"
  brew install trunk >&2
}

trunk_from_conda() {
  local conda
  conda=$(command -v micromamba || command -v mamba || command -v conda) || return
  say "installing Trunk $1 from conda-forge"
  "$conda" create --yes --quiet --prefix "$cache/conda" --override-channels --channel conda-forge "trunk=$1" >&2 &&
    mkdir -p "$cache/tools/bin" && ln -sf "$cache/conda/bin/trunk" "$cache/tools/bin"
}

# set_up_trunk VERSION: takes a packaged one if there is one, and compiles it only otherwise.
set_up_trunk() {
  local source
  for source in trunk_from_homebrew trunk_from_conda; do
    has_version trunk "$1" || "$source" "$1" || true
    hash -r
  done
  cargo_tool "3 minutes more" trunk trunk "$1" --locked --no-default-features
}

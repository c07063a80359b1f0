# shellcheck shell=bash
# Sourced by the scripts. Each need_* function installs one tool if it is missing. Tools go
# to a cache outside the checkout, so that every clone shares them.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cache=${ELUGRAM_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/elugram}
wasm_target=wasm32-unknown-unknown
trunk_version=0.21.14
bindgen_version=0.2.130 # must equal the wasm-bindgen crate's version in Cargo.toml
export PATH=$cache/bin:$root/node_modules/.bin:$PATH
cd "$root" || exit

fail() {
  echo "error: $*" >&2
  exit 1
}

has() { command -v "$1" >/dev/null; }

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# need_package COMMAND DEBIAN_PACKAGE...
need_package() {
  has "$1" && return
  has apt-get || fail "$1 is missing. Install it with your package manager, then run this again."
  as_root apt-get update
  as_root apt-get install -y --no-install-recommends "${@:2}"
}

has_wasm_target() {
  has rustc && compgen -G "$(rustc --print target-libdir --target $wasm_target)/libstd-*" >/dev/null
}

need_rust() {
  has_wasm_target && return
  has rustup && timeout 300 rustup target add $wasm_target && has_wasm_target && return
  has apt-get || fail "Rust with the $wasm_target target is missing. Install rustup, then run this again."
  echo "rustup cannot provide $wasm_target; using Debian's Rust instead." >&2
  mkdir -p "$cache/bin"
  as_root "$root/scripts/lib/debian-wasm.sh" "$cache/bin"
  hash -r
}

# need_crate COMMAND VERSION CARGO_INSTALL_ARGUMENT...
need_crate() {
  has "$1" && [[ $("$1" --version) == "$1 $2"* ]] && return
  # Unoptimised, these tools compile in a third of the time and are still fast enough.
  CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off \
    cargo install --force --root "$cache" "${@:3}"
  hash -r
}

need_node_packages() {
  need_package npm nodejs npm
  [[ node_modules/.package-lock.json -nt package-lock.json ]] || npm ci --no-audit --no-fund
}

need_page_tools() {
  need_rust
  need_crate wasm-bindgen $bindgen_version "wasm-bindgen-cli@$bindgen_version" --bin wasm-bindgen
  need_crate trunk $trunk_version "trunk@$trunk_version" --locked --no-default-features --features rustls
  need_node_packages
  need_package xz xz-utils
  cargo fetch --locked
}

# Puts first on the path a Python that has the packages of validation/requirements.txt.
need_python() {
  local venv=$cache/python
  export PATH=$venv/bin:$PATH
  cmp -s validation/requirements.txt "$venv/requirements.txt" && python -c '' && return
  rm -rf "$venv"
  hash -r
  need_package python3 python3 python3-venv
  python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))' || fail "The benchmarks need Python 3.11 or later."
  # Debian ships the venv module apart from Python.
  python3 -c 'import ensurepip' 2>/dev/null || need_package "Python's venv module" python3-venv
  python3 -m venv "$venv"
  "$venv/bin/python" -m pip install --quiet --requirement validation/requirements.txt
  cp validation/requirements.txt "$venv/requirements.txt"
  hash -r
}

need_browser() {
  [[ -n ${CHROMIUM:-} ]] || has chromium-browser || has google-chrome || need_package chromium chromium fonts-dejavu-core
}

need_firefox() {
  [[ -n ${FIREFOX:-} ]] || has firefox || need_package firefox-esr firefox-esr
}

# build_page FOLDER TRUNK_ARGUMENT... leaves the hosted site, with the single file in it.
build_page() {
  trunk build --locked --dist "$@"
  node scripts/lib/pack.js "$1"
}

#!/usr/bin/env bash
# Installs Debian's Rust and builds its wasm32 standard library, for machines where rustup
# cannot add that target. Needs root. Usage: debian-wasm.sh BIN_FOLDER
set -euo pipefail
bin=${1:?usage: $0 BIN_FOLDER}
target=wasm32-unknown-unknown
packages=(rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web lld-22)

if ! dpkg -s "${packages[@]}" >/dev/null 2>&1; then
  apt-get update
  apt-get install -y --no-install-recommends "${packages[@]}"
fi

mkdir -p "$bin"
for tool in cargo rustc rustdoc cargo-clippy clippy-driver cargo-fmt rustfmt; do
  ln -sf "/usr/bin/$tool" "$bin/$tool"
done
export PATH=$bin:$PATH

# The compiler expects a bundled linker, which Debian packages separately.
rustlib=$(rustc --print sysroot)/lib/rustlib
linker_folder=$rustlib/$(rustc --print host-tuple)/bin
mkdir -p "$linker_folder"
ln -sf /usr/bin/lld-22 "$linker_folder/rust-lld"

# With the library in the sysroot, the project needs no unstable cargo flags.
stamp=$rustlib/$target/built-by
if [[ $(cat "$stamp" 2>/dev/null) != "$(rustc -V)" ]]; then
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  cd "$scratch"
  cargo init --quiet --lib --vcs none --name empty
  RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Zforce-unstable-if-unmarked -Cembed-bitcode=yes" \
    cargo build --release --target $target --target-dir out -Zbuild-std=std,panic_abort
  rm -rf out/$target/release/deps/libempty-* "${rustlib:?}/$target"
  mkdir -p "$rustlib/$target/lib"
  cp out/$target/release/deps/lib*.{rlib,rmeta} "$rustlib/$target/lib"
  rustc -V >"$stamp"
fi

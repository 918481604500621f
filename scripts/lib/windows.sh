# shellcheck shell=bash
# Building for Windows on Debian, and running the result under Wine. Source setup.sh first.

windows_target=x86_64-pc-windows-gnu
# Another compiler may build here, so it keeps out of the folders of this system's builds.
windows_dir="$target_dir/windows"

has_debians_rust() { test -x /usr/bin/cargo && test -d "$(/usr/bin/rustc --print sysroot)/lib/rustlib/src/rust"; }
has_rustups_target() { rustup target list --installed | grep -qx "$windows_target"; }

# Prefers rustup's target. Without it, Debian's Rust builds the standard library from its source.
want_windows_toolchain() {
  on_linux || fail "--windows builds for Windows on Linux. On Windows itself, leave it out"
  want gcc-mingw-w64-x86-64 has x86_64-w64-mingw32-gcc
  windows_rust=debian
  if { has_rustups_target || { ! has_debians_rust && rustup target add "$windows_target"; }; } >/dev/null 2>&1; then
    windows_rust=rustup
    return
  fi
  for package in rustc-web cargo-web rust-web-src; do want "$package" has_debians_rust; done
}

want_windows_clippy() {
  if [[ $windows_rust == debian ]]; then
    want rust-web-clippy test -x /usr/bin/cargo-clippy
  elif ! cargo clippy --version >/dev/null 2>&1; then
    rustup component add clippy
  fi
}

# windows_cargo COMMAND [ARGUMENT...]
windows_cargo() {
  local command=("$1" --locked --target "$windows_target" --target-dir "$windows_dir")
  if [[ $windows_rust == rustup ]]; then
    cargo "${command[@]}" "${@:2}"
  else
    # Cargo would find rustup's clippy first, which belongs to another compiler.
    local program=/usr/bin/cargo
    [[ $1 != clippy ]] || program=/usr/bin/cargo-clippy
    CARGO=/usr/bin/cargo RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 "$program" "${command[@]}" -Zbuild-std "${@:2}"
  fi
}

want_wine() {
  want wine has wine
  want wine64 test -d /usr/lib/x86_64-linux-gnu/wine/x86_64-windows
}

# use_wine FOLDER: makes a Wine prefix there if there is none, and has `wine` use it.
use_wine() {
  export WINEPREFIX="$1" WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml="
  local library="$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll"
  [[ -e $library ]] && return
  say "Making a Wine prefix in $WINEPREFIX"
  mkdir -p "$WINEPREFIX"
  wine wineboot --init >/dev/null 2>&1
  [[ -e $library ]] || x86_64-w64-mingw32-gcc -shared -o "$library" tests/windows/bcryptprimitives.c
}

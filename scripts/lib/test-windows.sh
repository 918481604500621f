# shellcheck shell=bash
# The steps of `scripts/test --windows`. Source setup.sh first.

# shellcheck source=scripts/lib/windows.sh
source scripts/lib/windows.sh

# The window's own crate needs WebView2, which Wine lacks.
crates_without_window=(--workspace --exclude tgm-tokens)

# Linux may place the heap of Debian's Wine on a page that Windows programs need, and one start in
# several thousand then fails. Some containers do not allow fixed addresses.
fixed_addresses=(setarch --addr-no-randomize)
"${fixed_addresses[@]}" true 2>/dev/null || fixed_addresses=(env)

# test_windows [ARGUMENT OF cargo test...]
test_windows() {
  want_build_packages
  want_windows_toolchain
  want_wine
  want_network_packages
  (($#)) || want_windows_clippy
  install_wanted_packages

  say "Building for Windows"
  windows_cargo test --no-run "${crates_without_window[@]}" "$@"

  say "Rust tests under Wine"
  rust_tests_under_wine "$@"
  (($# == 0)) || return 0

  say "clippy for Windows"
  windows_cargo clippy --workspace --all-targets -- -D warnings

  say "The installer under Wine"
  scripts/package --windows
  "${fixed_addresses[@]}" node --test --test-reporter=spec tests/windows/*.test.js
}

rust_tests_under_wine() (
  # Without a display, Wine's clipboard is not the user's.
  unset DISPLAY WAYLAND_DISPLAY
  # Outside the repository, because a prefix has a link to / that some tools would follow.
  prefix=$(mktemp -d)
  trap 'WINEPREFIX=$prefix wineserver --kill; rm -rf "$prefix"' EXIT
  # Wine would otherwise start afresh for each test binary.
  WINEPREFIX=$prefix wineserver --persistent
  use_wine "$prefix"
  CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER="${fixed_addresses[*]} wine" \
    windows_cargo test --no-fail-fast "${crates_without_window[@]}" "$@"
)

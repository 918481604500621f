# shellcheck shell=bash
# Set-up shared by the scripts. Sourcing it moves to the top of the repository.
# Each step looks first and does nothing when all is in place.

cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit
PATH="$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"
target_dir="${CARGO_TARGET_DIR:-$PWD/target}"

say() { printf '==> %s\n' "$*" >&2; }
fail() {
  printf 'error: %s\n' "$*" >&2
  exit 1
}
has() { command -v "$1" >/dev/null; }
on_linux() { [[ $(uname) == Linux ]]; }

missing_packages=()

# want PACKAGE PROBE...: notes the Debian package if the probe fails.
want() {
  "${@:2}" >/dev/null 2>&1 || missing_packages+=("$1")
}

want_build_packages() {
  has cargo || fail "Rust is not installed. Get it from https://rustup.rs"
  has npm || fail "Node.js is not installed. Get 20.19 or newer from https://nodejs.org"
  on_linux || return 0
  want build-essential has cc
  want pkg-config has pkg-config
  want libwebkit2gtk-4.1-dev pkg-config --exists webkit2gtk-4.1
  want libdbus-1-dev pkg-config --exists dbus-1
  want ca-certificates test -d /etc/ssl/certs
  want fonts-dejavu-core fc-list --quiet :
  want curl has curl
}

want_network_packages() {
  want openssl has openssl
  want nginx test -x /usr/sbin/nginx
  want tinyproxy-bin has tinyproxy
  want microsocks has microsocks
}

want_test_packages() {
  want_build_packages
  want python3-venv python3 -c 'import ensurepip'
  want jq has jq
  on_linux || return 0
  want webkit2gtk-driver has WebKitWebDriver
  want xvfb has Xvfb
  want openbox has openbox
  want xsettingsd has xsettingsd
  want xdotool has xdotool
  want wmctrl has wmctrl
  want xclip has xclip
  want maim has maim
  want x11-xkb-utils has setxkbmap
  want chromium has chromium
  want chromium-driver has chromedriver
  want sway has sway
  want wtype has wtype
  want grim has grim
  want wl-clipboard has wl-paste
  want dbus has dbus-daemon
  want gnome-keyring has gnome-keyring-daemon
  want dunst has dunst
  want bsdutils has script
  want_network_packages
  want groff-base has groff
}

install_wanted_packages() {
  ((${#missing_packages[@]})) || return 0
  local names="${missing_packages[*]}" as_root=(env)
  has apt-get || fail "install your system's equivalent of these Debian packages: $names"
  if ((EUID != 0)); then
    has sudo || fail "sudo is not available. As root, run: apt-get install $names"
    as_root=(sudo env)
  fi
  say "Installing system packages: $names"
  # One unreachable third-party source fails the update, yet the install may still work.
  "${as_root[@]}" apt-get update -qq || say "Some package lists could not be updated"
  "${as_root[@]}" DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing_packages[@]}"
  missing_packages=()
}

# install_node_packages FOLDER. npm writes .package-lock.json last, so it dates a whole install.
install_node_packages() {
  local installed="$1/node_modules/.package-lock.json"
  [[ -e $installed && ! $1/package-lock.json -nt $installed ]] && return
  say "Installing the Node.js packages of $1/"
  npm --prefix "$1" ci --include=dev --no-audit --no-fund
}

# Puts the Python tools of tests/requirements.txt first on PATH.
use_python_tools() {
  local venv="$target_dir/venv"
  if ! cmp -s tests/requirements.txt "$venv/requirements.txt"; then
    say "Installing the Python tools of tests/requirements.txt"
    python3 -m venv --clear "$venv"
    "$venv/bin/pip" install --quiet --disable-pip-version-check -r tests/requirements.txt
    cp tests/requirements.txt "$venv/"
  fi
  PATH="$venv/bin:$PATH"
}

# Puts PowerShell on PATH for the manual's examples. Debian has none, so that takes micromamba.
use_powershell() {
  if has pwsh || ! has micromamba; then return; fi
  local folder="$target_dir/powershell"
  if [[ ! -e $folder/bin/pwsh ]]; then
    say "Installing PowerShell in $folder"
    micromamba create --yes --quiet --prefix "$folder" --channel conda-forge powershell
  fi
  PATH="$PATH:$folder/bin"
}

# Builds tgm-tokens and tgmctl. With --examples Cargo gives dependencies the features that they
# have under `cargo test`, so the app and its tests share one build of each.
build_binaries() {
  cargo build --locked --workspace --bins --examples
}

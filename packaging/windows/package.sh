# shellcheck shell=bash disable=SC2154
# The Windows half of scripts/package, whose variables and functions it uses.

package_for_windows_on_linux() {
  has cargo || fail "Rust is not installed. Get it from https://rustup.rs"
  has npm || fail "Node.js is not installed. Get 20.19 or newer from https://nodejs.org"
  want_windows_toolchain
  want build-essential has cc
  want nsis has makensis
  local rustc=rustc built="$windows_dir/$windows_target/release"
  if [[ $windows_rust == debian ]]; then rustc=/usr/bin/rustc; fi
  prepare "$windows_target" "$rustc"
  stage_given_webview2

  say "Building"
  windows_cargo build --release -p tgm-tokens -p tgmctl
  cp "$built/WebView2Loader.dll" "$staging"
  make_installer "$built"
}

package_on_windows() {
  PATH="$PATH:/c/Program Files (x86)/NSIS"
  has makensis || fail "NSIS is not installed. Get it with: winget install NSIS.NSIS"
  [[ $(rustc --print host-tuple) == x86_64-pc-windows-msvc ]] ||
    fail "the installer needs Rust for x86_64-pc-windows-msvc"
  build_for_this_system
  stage_given_webview2
  [[ -e $staging/WebView2Setup.exe ]] || download_webview2
  make_installer "$release"
}

stage_given_webview2() {
  [[ -n ${TGM_WEBVIEW2_INSTALLER:-} ]] || return 0
  [[ -f $TGM_WEBVIEW2_INSTALLER ]] || fail "TGM_WEBVIEW2_INSTALLER is not a file: $TGM_WEBVIEW2_INSTALLER"
  cp "$TGM_WEBVIEW2_INSTALLER" "$staging/WebView2Setup.exe"
}

# The file changes with each release of Edge, so its signature is checked in place of a checksum.
download_webview2() {
  local file="$staging/WebView2Setup.exe"
  say "Downloading Microsoft's offline installer of WebView2"
  curl --fail --location --proto '=https' --retry 3 --output "$file" 'https://go.microsoft.com/fwlink/?linkid=2124701'
  # PowerShell 7 leaves a PSModulePath behind with which Windows PowerShell cannot load its own modules.
  # shellcheck disable=SC2016
  env -u PSModulePath -u PSMODULEPATH FILE="$(cygpath -aw "$file")" powershell -NoProfile -Command '
    $ErrorActionPreference = [System.Management.Automation.ActionPreference]::Stop
    $signature = Get-AuthenticodeSignature -LiteralPath $env:FILE
    $signer = $signature.SignerCertificate.GetNameInfo(0, $false)
    if ($signature.Status -ne 0 -or $signer -cne '"'Microsoft Corporation'"') { exit 1 }
  ' || fail "$file is not signed by Microsoft"
}

# make_installer FOLDER_OF_THE_BUILD
make_installer() {
  local version package
  version=$(cargo pkgid -p tgm-tokens | sed 's/.*[#@]//')
  package="$packages/tgm-tokens_${version}_x64-setup.exe"
  cp "$1/tgm-tokens.exe" "$1/tgmctl.exe" "$staging"
  say "Packaging"
  packaging/windows/make-installer "$staging" "$version" "$package"
  echo "$package"
}

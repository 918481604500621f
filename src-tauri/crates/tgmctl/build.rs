//! Gives tgmctl.exe its icon, version and manifest, and frees it of the Visual C++ runtime's DLL.

const ICON: &str = "../../../icons/icon.ico";
const MANIFEST: &str = "tgmctl.manifest";

fn main() -> std::io::Result<()> {
    println!("cargo:rerun-if-changed={ICON}");
    println!("cargo:rerun-if-changed={MANIFEST}");
    if std::env::var_os("CARGO_CFG_WINDOWS").is_none() {
        return Ok(());
    }
    // Tauri does the same for the app. Unlike .cargo/config.toml, it holds for `cargo install --git`.
    static_vcruntime::metabuild();
    tauri_winres::WindowsResource::new()
        .set("ProductName", "TGM Tokens")
        .set("FileDescription", "TGM Tokens command line")
        .set("CompanyName", "TGM Tokens maintainers")
        .set("OriginalFilename", "tgmctl.exe")
        .set_icon(ICON)
        .set_manifest(&std::fs::read_to_string(MANIFEST)?)
        .compile()
}

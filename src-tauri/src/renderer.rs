//! WebKitGTK's DMA-BUF renderer draws a blank window with NVIDIA's driver. With no GPU at all, as
//! in most virtual machines, it emulates one, which doubles the time to show a keystroke.

use std::path::Path;

const SWITCH: &str = "WEBKIT_DISABLE_DMABUF_RENDERER";

/// Must be the first thing that `main` does.
#[expect(
    unsafe_code,
    reason = "WebKit reads the switch from the environment alone"
)]
pub fn choose() {
    if needs_switch(Path::new("/"), std::env::var_os(SWITCH).is_some()) {
        // SAFETY: no other thread exists yet.
        unsafe { std::env::set_var(SWITCH, "1") };
    }
}

fn needs_switch(root: &Path, is_set: bool) -> bool {
    let has_nvidia = ["sys/module/nvidia", "proc/driver/nvidia"]
        .iter()
        .any(|path| root.join(path).exists());
    let mut devices = root
        .join("dev/dri")
        .read_dir()
        .into_iter()
        .flatten()
        .flatten();
    let has_gpu = devices.any(|device| device.file_name().to_string_lossy().starts_with("renderD"));
    !is_set && (has_nvidia || !has_gpu)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_switch_is_set_with_nvidia_or_no_gpu_and_never_over_the_users_choice() {
        for (paths, is_needed) in [
            (&["dev/dri/renderD128"][..], false),
            (&["dev/dri/renderD128", "sys/module/nvidia"], true),
            (&["dev/dri/card0"], true),
            (&[], true),
        ] {
            let root = tempfile::tempdir().unwrap();
            for path in paths {
                std::fs::create_dir_all(root.path().join(path)).unwrap();
            }
            assert_eq!(needs_switch(root.path(), false), is_needed, "{paths:?}");
            assert!(!needs_switch(root.path(), true));
        }
    }
}

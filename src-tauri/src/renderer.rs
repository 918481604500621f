//! WebKitGTK's DMA-BUF renderer draws a blank window with NVIDIA's driver.

use std::path::Path;

const SWITCH: &str = "WEBKIT_DISABLE_DMABUF_RENDERER";

/// Must be the first thing that `main` does.
#[expect(
    unsafe_code,
    reason = "WebKit reads the switch from the environment alone"
)]
pub fn avoid_blank_window() {
    if needs_switch(Path::new("/"), std::env::var_os(SWITCH).is_some()) {
        // SAFETY: no other thread exists yet.
        unsafe { std::env::set_var(SWITCH, "1") };
    }
}

fn needs_switch(root: &Path, is_set: bool) -> bool {
    !is_set
        && ["sys/module/nvidia", "proc/driver/nvidia"]
            .iter()
            .any(|path| root.join(path).exists())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_switch_is_set_only_with_the_nvidia_driver_and_never_over_the_users_choice() {
        let root = tempfile::tempdir().unwrap();
        assert!(!needs_switch(root.path(), false));
        std::fs::create_dir_all(root.path().join("sys/module/nvidia")).unwrap();
        assert!(needs_switch(root.path(), false));
        assert!(!needs_switch(root.path(), true));
    }
}

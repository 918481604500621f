//! Asks Windows for its proxy settings. The registry alone would miss a VPN's own, and a policy's
//! for the whole computer.
#![expect(unsafe_code, reason = "no crate that we use wraps this call")]

use std::ffi::c_void;
use std::ptr::null_mut;

use super::windows::Settings;

/// `WINHTTP_CURRENT_USER_IE_PROXY_CONFIG`
#[repr(C)]
struct Config {
    auto_detect: i32,
    auto_config_url: *mut u16,
    proxy: *mut u16,
    proxy_bypass: *mut u16,
}

#[link(name = "winhttp")]
unsafe extern "system" {
    fn WinHttpGetIEProxyConfigForCurrentUser(config: *mut Config) -> i32;
}

#[link(name = "kernel32")]
unsafe extern "system" {
    fn lstrlenW(text: *const u16) -> i32;
    fn GlobalFree(memory: *mut c_void) -> *mut c_void;
}

/// `None` for an account that has none, such as a service's.
pub(super) fn settings() -> Option<Settings> {
    let mut config = Config {
        auto_detect: 0,
        auto_config_url: null_mut(),
        proxy: null_mut(),
        proxy_bypass: null_mut(),
    };
    // SAFETY: on success each text is null, or ends in a zero and is ours to free once.
    unsafe {
        (WinHttpGetIEProxyConfigForCurrentUser(&raw mut config) != 0).then(|| Settings {
            proxies: take(config.proxy),
            exceptions: take(config.proxy_bypass),
            pac_file: take(config.auto_config_url),
            detects_automatically: config.auto_detect != 0,
        })
    }
}

/// # Safety
/// `text` is null, or a zero-ended text from `GlobalAlloc` that is not used again.
unsafe fn take(text: *mut u16) -> String {
    if text.is_null() {
        return String::new();
    }
    // SAFETY: the caller's promise.
    unsafe {
        let length = usize::try_from(lstrlenW(text)).unwrap_or(0);
        let copy = String::from_utf16_lossy(std::slice::from_raw_parts(text, length));
        GlobalFree(text.cast());
        copy
    }
}

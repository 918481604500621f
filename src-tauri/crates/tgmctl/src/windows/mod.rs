//! Windows' ways with programs, files and pipes. The rules are tested on every system.

pub mod cmd_line;
#[cfg(windows)]
pub mod job;
#[cfg(windows)]
pub mod pipe;
#[cfg(windows)]
pub mod private_file;
pub mod program_search;

/// For a call that returns 0 when it fails.
#[cfg(windows)]
fn succeeded(result: windows_sys::Win32::Foundation::BOOL) -> std::io::Result<()> {
    match result {
        0 => Err(std::io::Error::last_os_error()),
        _ => Ok(()),
    }
}

/// # Safety
/// `handle` is what a call has just returned, and has no other owner.
#[cfg(windows)]
#[expect(unsafe_code, reason = "only the caller knows whose the handle is")]
unsafe fn owned(
    handle: windows_sys::Win32::Foundation::HANDLE,
) -> std::io::Result<std::os::windows::io::OwnedHandle> {
    match handle {
        0 | windows_sys::Win32::Foundation::INVALID_HANDLE_VALUE => {
            Err(std::io::Error::last_os_error())
        }
        // SAFETY: it is open, and nothing else will close it.
        _ => Ok(unsafe { std::os::windows::io::FromRawHandle::from_raw_handle(handle as _) }),
    }
}

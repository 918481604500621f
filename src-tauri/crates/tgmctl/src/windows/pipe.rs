//! What is at the other end of a handle, found without writing to it: many readers take an empty
//! write for the end of their input.
#![expect(unsafe_code, reason = "these questions have no safe wrapper")]

use std::io::IsTerminal;
use std::os::windows::io::{AsRawHandle, BorrowedHandle};

use windows_sys::Wdk::Storage::FileSystem::{
    FILE_PIPE_CLOSING_STATE, FILE_PIPE_LOCAL_INFORMATION, NtQueryInformationFile,
};
use windows_sys::Win32::Storage::FileSystem::{
    FILE_TYPE_CHAR, FILE_TYPE_PIPE, FILE_TYPE_UNKNOWN, GetFileType,
};

/// `FilePipeLocalInformation`, which this release of windows-sys lacks.
const PIPE_LOCAL_CLASS: i32 = 24;

fn kind(handle: BorrowedHandle<'_>) -> u32 {
    // SAFETY: any handle may be asked.
    unsafe { GetFileType(handle.as_raw_handle() as _) }
}

/// `NUL`, or no handle at all, as a scheduled task may have. Writing to either seems to succeed.
pub fn leads_nowhere(handle: BorrowedHandle<'_>) -> bool {
    matches!(kind(handle), FILE_TYPE_CHAR | FILE_TYPE_UNKNOWN) && !handle.is_terminal()
}

pub fn is_closed(handle: BorrowedHandle<'_>) -> bool {
    // SAFETY: all zeros are valid for both structures, and the size is that of the one to fill.
    kind(handle) == FILE_TYPE_PIPE
        && unsafe {
            let mut pipe: FILE_PIPE_LOCAL_INFORMATION = std::mem::zeroed();
            let status = NtQueryInformationFile(
                handle.as_raw_handle() as _,
                &mut std::mem::zeroed(),
                (&raw mut pipe).cast(),
                size_of_val(&pipe) as u32,
                PIPE_LOCAL_CLASS,
            );
            status == 0 && pipe.NamedPipeState == FILE_PIPE_CLOSING_STATE
        }
}

//! A file that only this user can read. Otherwise it would get its folder's permissions, and most
//! folders outside a profile let every user read.
#![expect(unsafe_code, reason = "security descriptors have no safe wrapper")]

use std::fs::File;
use std::io;
use std::os::windows::ffi::OsStrExt;
use std::os::windows::io::AsRawHandle;
use std::path::Path;
use std::ptr::null_mut;

use tempfile::NamedTempFile;
use windows_sys::Win32::Foundation::{GENERIC_WRITE, LocalFree};
use windows_sys::Win32::Security::Authorization::{
    ConvertSidToStringSidW, ConvertStringSecurityDescriptorToSecurityDescriptorW, SDDL_REVISION_1,
};
use windows_sys::Win32::Security::{
    GetTokenInformation, SECURITY_ATTRIBUTES, TOKEN_QUERY, TOKEN_USER, TokenUser,
};
use windows_sys::Win32::Storage::FileSystem::{
    CREATE_NEW, CreateFileW, FILE_ATTRIBUTE_NORMAL, FILE_SHARE_DELETE,
};
use windows_sys::Win32::System::Threading::{GetCurrentProcess, OpenProcessToken};

use super::{owned, succeeded};

pub fn draft_in(folder: &Path) -> io::Result<NamedTempFile> {
    // Nothing inherited, and all access for the user and for the system itself.
    let permissions = format!("D:P(A;;FA;;;{})(A;;FA;;;SY)\0", user()?);
    let permissions: Vec<u16> = permissions.encode_utf16().collect();
    tempfile::Builder::new().make_in(folder, |path| create(path, &permissions))
}

fn create(path: &Path, permissions: &[u16]) -> io::Result<File> {
    let path: Vec<u16> = path.as_os_str().encode_wide().chain([0]).collect();
    let mut attributes = SECURITY_ATTRIBUTES {
        nLength: size_of::<SECURITY_ATTRIBUTES>() as u32,
        lpSecurityDescriptor: null_mut(),
        bInheritHandle: 0,
    };
    // SAFETY: both texts end with a zero, and the descriptor is freed after its only use.
    unsafe {
        succeeded(ConvertStringSecurityDescriptorToSecurityDescriptorW(
            permissions.as_ptr(),
            SDDL_REVISION_1,
            &mut attributes.lpSecurityDescriptor,
            null_mut(),
        ))?;
        let file = owned(CreateFileW(
            path.as_ptr(),
            GENERIC_WRITE,
            // A draft that is given up is removed while it is still open.
            FILE_SHARE_DELETE,
            &attributes,
            CREATE_NEW,
            FILE_ATTRIBUTE_NORMAL,
            0,
        ));
        LocalFree(attributes.lpSecurityDescriptor);
        file.map(File::from)
    }
}

/// The user's security identifier, "S-1-5-21-…".
fn user() -> io::Result<String> {
    // Aligned for a `TOKEN_USER`, with room for the longest identifier after it.
    let mut buffer = [0_u64; 32];
    let (mut token, mut text) = (0, null_mut());
    // SAFETY: the size is the buffer's, the identifier lies within it, and its text ends with a zero.
    unsafe {
        succeeded(OpenProcessToken(
            GetCurrentProcess(),
            TOKEN_QUERY,
            &mut token,
        ))?;
        let token = owned(token)?;
        succeeded(GetTokenInformation(
            token.as_raw_handle() as _,
            TokenUser,
            buffer.as_mut_ptr().cast(),
            size_of_val(&buffer) as u32,
            &mut 0,
        ))?;
        let identifier = (*buffer.as_ptr().cast::<TOKEN_USER>()).User.Sid;
        succeeded(ConvertSidToStringSidW(identifier, &mut text))?;
        let length = (0..).take_while(|at| *text.add(*at) != 0).count();
        let user = String::from_utf16_lossy(std::slice::from_raw_parts(text, length));
        LocalFree(text.cast());
        Ok(user)
    }
}

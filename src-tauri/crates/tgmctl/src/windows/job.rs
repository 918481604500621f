//! A job object: a process and all that it starts, which Windows ends when the job's handle closes.
#![expect(
    unsafe_code,
    reason = "job objects have no safe wrapper that can let go"
)]

use std::io;
use std::os::windows::io::{AsRawHandle, OwnedHandle};
use std::ptr::null;

use tokio::process::{Child, Command};
use windows_sys::Win32::System::Diagnostics::ToolHelp::{
    CreateToolhelp32Snapshot, TH32CS_SNAPTHREAD, THREADENTRY32, Thread32First, Thread32Next,
};
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectExtendedLimitInformation,
    SetInformationJobObject, TerminateJobObject,
};
use windows_sys::Win32::System::Threading::{
    CREATE_SUSPENDED, OpenThread, ResumeThread, THREAD_SUSPEND_RESUME,
};

use super::{owned, succeeded};

/// Its processes end when it is dropped or this process dies, unless it has been let go.
pub struct Job {
    handle: OwnedHandle,
    is_let_go: bool,
}

impl Job {
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Self)> {
        // SAFETY: both arguments may be null, and the handle is new.
        let handle = unsafe { owned(CreateJobObjectW(null(), null())) }?;
        let job = Self {
            handle,
            is_let_go: false,
        };
        job.set_limits(JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE)?;
        // Suspended, so that it starts nothing before it is in the job.
        let mut child = command.creation_flags(CREATE_SUSPENDED).spawn()?;
        if let Err(error) = job.take_in(&child) {
            let _ = child.start_kill();
            return Err(error);
        }
        Ok((child, job))
    }

    /// What the command has left running, such as an agent, may stay.
    pub fn let_go(mut self) {
        self.is_let_go = self.set_limits(0).is_ok();
    }

    fn take_in(&self, child: &Child) -> io::Result<()> {
        let (process, id) = (child.raw_handle().zip(child.id())).ok_or(io::ErrorKind::NotFound)?;
        // SAFETY: both handles are open.
        succeeded(unsafe { AssignProcessToJobObject(self.raw(), process as _) })?;
        resume(id)
    }

    fn set_limits(&self, flags: u32) -> io::Result<()> {
        // SAFETY: all zeros mean no limits, and the size is that of the structure that is passed.
        succeeded(unsafe {
            let mut limits: JOBOBJECT_EXTENDED_LIMIT_INFORMATION = std::mem::zeroed();
            limits.BasicLimitInformation.LimitFlags = flags;
            SetInformationJobObject(
                self.raw(),
                JobObjectExtendedLimitInformation,
                (&raw const limits).cast(),
                size_of_val(&limits) as u32,
            )
        })
    }

    fn raw(&self) -> isize {
        self.handle.as_raw_handle() as _
    }
}

impl Drop for Job {
    /// Closing the handle would end them with the exit code 0, which means a delivered value.
    fn drop(&mut self) {
        if !self.is_let_go {
            // SAFETY: the handle is open.
            unsafe { TerminateJobObject(self.raw(), 1) };
        }
    }
}

/// The standard library keeps a new process's thread to itself, so it has to be looked up.
fn resume(process: u32) -> io::Result<()> {
    let mut outcome = Err(io::Error::other("its thread was not found"));
    // SAFETY: each handle is new, and the entry states its own size.
    unsafe {
        let snapshot = owned(CreateToolhelp32Snapshot(TH32CS_SNAPTHREAD, 0))?;
        let mut entry: THREADENTRY32 = std::mem::zeroed();
        entry.dwSize = size_of_val(&entry) as u32;
        let mut has_entry = Thread32First(snapshot.as_raw_handle() as _, &mut entry);
        while has_entry != 0 {
            // A virus scanner may have added a thread of its own, so one success is enough.
            if entry.th32OwnerProcessID == process {
                let thread = owned(OpenThread(THREAD_SUSPEND_RESUME, 0, entry.th32ThreadID));
                outcome = outcome.or(thread.and_then(|thread| {
                    succeeded((ResumeThread(thread.as_raw_handle() as _) != u32::MAX).into())
                }));
            }
            has_entry = Thread32Next(snapshot.as_raw_handle() as _, &mut entry);
        }
    }
    outcome
}

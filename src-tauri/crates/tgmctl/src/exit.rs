use tgm_model::{Failure, FailureKind};

/// An exit code. Clap gives 2 for a wrong command line.
#[derive(Clone, Copy, PartialEq)]
pub struct Exit(pub i32);

impl Exit {
    pub const DONE: Self = Self(0);
    pub const FAILED: Self = Self(1);

    /// 3 if the command worked, and found something that needs a look.
    pub fn noting(has_found_something: bool) -> Self {
        Self(if has_found_something { 3 } else { 0 })
    }

    pub fn of(failure: &Failure) -> Self {
        match failure.kind {
            FailureKind::SignInRequired => Self(4),
            _ => Self::FAILED,
        }
    }
}

//! The one error type: a sentence for the person who has to act on it.

use std::fmt;
use std::path::Path;

/// What went wrong, as a plain sentence that names the file or panel and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(message: impl fmt::Display) -> Self {
        Self(message.to_string())
    }

    /// Says which thing the error is about.
    pub(crate) fn about(self, subject: impl fmt::Display) -> Self {
        Self(format!("{subject}: {}", self.0))
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        self.about(path.display())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// Turns a panic in `work` into an error. `activity` names the work, as in "laying out the trims".
pub(crate) fn catch_panic<T>(activity: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
    // Unwind safety holds because the work has its own copy of the scene, so a panic cannot leave the document half
    // changed.
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
        let cause = cause.unwrap_or("no cause was given");
        Err(Error::new(format!("{activity} failed through a fault in Toile ({cause}). Your work is as it was.")))
    })
}

/// Returns an [`Error`] with a formatted message.
macro_rules! bail {
    ($($message:tt)*) => { return Err($crate::error::Error::new(format!($($message)*))) };
}

/// Returns an [`Error`] unless the condition holds. A comparison with NaN does not hold.
macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {
        match $condition {
            true => {}
            false => $crate::error::bail!($($message)*),
        }
    };
}

pub(crate) use {bail, ensure};

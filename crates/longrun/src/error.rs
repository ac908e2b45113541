//! Why a stored search cannot go on.

use fractions::Stopped;
use std::fmt::Display;
use std::path::Path;

/// What went wrong, and with which file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The cause of an [`Error`], for a caller to match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The budget ran out before there was anything to store.
    Stopped,
    /// A file could not be read or written.
    Io,
    /// A file is missing, altered, cut short, or not one of ours.
    Damaged,
    /// A later release wrote the file.
    UnknownVersion,
    /// The file belongs to another matrix, property or part.
    OtherSearch,
    /// A certificate is wanted, but no proof was kept.
    NoProof,
    /// Another process has claimed the search.
    Claimed,
    /// The number of parts, the part, or the launcher's variables name no share of a split.
    NoSuchPart,
    /// No search for that property can be stored.
    Unsupported,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: message.to_string() }
    }

    /// The cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn within(self, place: impl Display) -> Self {
        Self::new(self.kind, format_args!("{place}: {self}"))
    }
}

impl From<Stopped> for Error {
    fn from(stopped: Stopped) -> Self {
        Self::new(ErrorKind::Stopped, stopped)
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, error)
    }
}

pub(crate) fn cannot_write(path: &Path) -> impl Fn(std::io::Error) -> Error {
    move |error| Error::from(error).within(format_args!("cannot write {}", path.display()))
}

/// Returns an [`Error`] of the named kind unless the condition holds.
macro_rules! require {
    ($condition:expr, $kind:ident, $($message:tt)*) => {
        if !$condition {
            return Err($crate::error::Error::new($crate::error::ErrorKind::$kind, format_args!($($message)*)));
        }
    };
}
pub(crate) use require;

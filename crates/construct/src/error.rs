//! Why a matrix cannot be built.

use fractions::Stopped;
use std::fmt::Display;

/// A precondition that fails, or a recipe that cannot be followed. Indices in it count from 1.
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
    /// The arguments of a rule, a seed or a family do not meet its conditions.
    Precondition,
    /// A seed is not sufficient, or its certificate does not show that it is.
    NotSufficient,
    /// A recipe cannot be read, or refers to what it does not define.
    Recipe,
    /// A recipe is past one of the [`RecipeLimits`](crate::RecipeLimits).
    Limit,
    /// The budget ran out, or the decider left a matrix undecided.
    Stopped,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: message.to_string() }
    }

    pub(crate) fn in_recipe(message: impl Display) -> Self {
        Self::new(ErrorKind::Recipe, message)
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

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Returns an error unless the condition holds. Its kind is `Precondition`, unless one is named first.
macro_rules! require {
    ($kind:ident: $condition:expr, $($otherwise:tt)*) => {
        match $condition {
            true => {}
            false => return Err($crate::Error::new($crate::ErrorKind::$kind, format_args!($($otherwise)*))),
        }
    };
    ($($arguments:tt)*) => {
        $crate::require!(Precondition: $($arguments)*)
    };
}
pub(crate) use require;

//! The two ways in which work ends without a result.

use crate::budget::{Budget, Stopped};

/// Why a step has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unfinished {
    /// The budget ended.
    #[error("stopped before an answer was found")]
    Stopped,
    /// The step would not fit in memory, or in the time that is left. Other work can go on.
    #[error("a step is too large for the limits")]
    TooLarge,
}

impl From<Stopped> for Unfinished {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

impl Unfinished {
    /// Why a search has given up that only its budget or a limit could end.
    pub fn unless_stopped(budget: &Budget) -> Self {
        if budget.check().is_err() { Self::Stopped } else { Self::TooLarge }
    }

    /// For a released function, whose signature has one error for both.
    pub fn as_released(self) -> Stopped {
        Stopped
    }
}

/// For a caller that has other ways to go on.
pub trait IfItFits<T> {
    /// `None` in the place of [`Unfinished::TooLarge`].
    fn if_it_fits(self) -> Result<Option<T>, Stopped>;
}

impl<T> IfItFits<T> for Result<T, Unfinished> {
    fn if_it_fits(self) -> Result<Option<T>, Stopped> {
        match self {
            Ok(value) => Ok(Some(value)),
            Err(Unfinished::TooLarge) => Ok(None),
            Err(Unfinished::Stopped) => Err(Stopped),
        }
    }
}

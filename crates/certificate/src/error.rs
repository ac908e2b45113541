//! Why a certificate is not accepted.

use budget::{Stopped, Unfinished};
use rules::{Failure, Fault};
use std::io;

/// Why a certificate was not accepted.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// It is damaged, is for another matrix, or does not prove its claim.
    #[error("line {line}: {cause}")]
    Rejected {
        /// The line at which that became clear, counted from 1.
        line: u64,
        /// What is wrong.
        cause: String,
    },
    /// The budget ran out first, or a step needs a matrix dense that is past its order limit.
    #[error(transparent)]
    Stopped(#[from] Stopped),
    /// It could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl VerifyError {
    /// Places a rejection that has no line yet.
    pub(crate) fn at_line(self, number: u64) -> Self {
        match self {
            Self::Rejected { line: 0, cause } => Self::Rejected { line: number, cause },
            other => other,
        }
    }
}

/// A rejection at the line being read, whose number `verify` fills in.
impl From<Fault> for VerifyError {
    fn from(fault: Fault) -> Self {
        Self::Rejected { line: 0, cause: fault.text().into() }
    }
}

impl From<Failure> for VerifyError {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Fault(fault) => fault.into(),
            Failure::Unfinished(unfinished) => unfinished.into(),
        }
    }
}

#[doc(hidden)]
impl From<Unfinished> for VerifyError {
    fn from(unfinished: Unfinished) -> Self {
        Self::Stopped(unfinished.as_released())
    }
}

//! Why there is no such problem.

use fractions::Stopped;

/// Why a request is refused.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The options do not fit the family.
    #[error("{0}")]
    Options(String),
    /// The handicap needs more digits than doubles have in M or in q, which this names.
    #[error(
        "doubles cannot hold {0} exactly for this kappa; they can whenever 1 + 4·kappa is a ratio of two whole numbers \
         up to 2^29 and kappa is at least 0.001, as for 0.1, 1/3 or 1e8, and often beyond"
    )]
    LongKappa(&'static str),
    /// A generated matrix has such entries.
    #[error("doubles cannot hold {0} exactly for this matrix; try another seed, or a smaller order")]
    LongEntries(&'static str),
    /// Rounding would move the start too far.
    #[error("doubles cannot hold a start near enough to the central path for so large a handicap; they can up to 1e8")]
    TooSteep,
    /// The generator has refused.
    #[error(transparent)]
    Matrix(#[from] construct::Error),
    /// The matrix has no such right-hand side.
    #[error(transparent)]
    Instance(#[from] lcp::Error),
    /// The budget ran out.
    #[error(transparent)]
    Stopped(#[from] Stopped),
}

/// Refuses the options unless the condition holds.
pub(crate) fn require(condition: bool, message: impl std::fmt::Display) -> Result<(), Error> {
    if condition { Ok(()) } else { Err(Error::Options(message.to_string())) }
}

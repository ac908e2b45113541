//! What is asked for.

use construct::Family;
use fractions::Rational;

/// What the right-hand side is to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// As for [`lcp::instance`].
    Plain(lcp::Kind),
    /// A point on the central path, whose direction meets the handicap.
    Steep,
}

impl Kind {
    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Plain(kind) => kind.name(),
            Self::Steep => "steep",
        }
    }

    /// The name of the vector that comes with q.
    pub fn answer_name(self) -> &'static str {
        match self {
            Self::Plain(lcp::Kind::Interior) | Self::Steep => "start",
            Self::Plain(lcp::Kind::Infeasible) => "y",
            Self::Plain(_) => "solution",
        }
    }
}

/// All that determines a problem.
#[derive(Clone, Debug)]
pub struct Request {
    /// The family of the matrix.
    pub family: Family,
    /// Its order.
    pub order: usize,
    /// The handicap, for a planted family.
    pub kappa: Option<Rational>,
    /// A few entries a row, for a planted family.
    pub is_sparse: bool,
    /// The rank, for `Singular` and `Unscalable`.
    pub rank: Option<usize>,
    /// The right-hand side.
    pub kind: Kind,
    /// The seed.
    pub seed: u64,
}

impl Request {
    /// The request with every option at its default.
    pub fn new(family: Family, order: usize) -> Self {
        Self {
            family,
            order,
            kappa: None,
            is_sparse: false,
            rank: None,
            kind: Kind::Plain(lcp::Kind::Planted),
            seed: 0,
        }
    }

    /// Whether the handicap is planted, and the work follows the nonzeros.
    pub fn is_planted(&self) -> bool {
        matches!(self.family, Family::Handicap | Family::Singular | Family::Unscalable)
    }
}

//! κ_M(x), the lower bound on the handicap that one vector gives.

use crate::witness::products;
use fractions::number::sum;
use fractions::{Budget, Matrix, Rational, Signed, Stopped};
use std::fmt;

/// A handicap, or a bound on one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kappa {
    /// A number that is not negative.
    Finite(Rational),
    /// The handicap of a matrix that is not sufficient; as an upper bound, no knowledge.
    Infinite,
}

impl Kappa {
    /// The value `(θ - 1) / 4`, or 0 for θ below 1.
    pub fn from_theta(theta: &Rational) -> Self {
        Self::Finite(((theta - Rational::ONE) / Rational::from(4)).max(Rational::ZERO))
    }

    /// `θ = 1 + 4κ`, when finite.
    pub fn theta(&self) -> Option<Rational> {
        self.finite().map(theta_of)
    }

    /// The value, when finite.
    pub fn finite(&self) -> Option<&Rational> {
        match self {
            Self::Finite(value) => Some(value),
            Self::Infinite => None,
        }
    }
}

/// `θ = 1 + 4κ` for a finite κ.
pub fn theta_of(kappa: &Rational) -> Rational {
    Rational::ONE + kappa * Rational::from(4)
}

/// An integer, `p/q` or `inf`.
impl fmt::Display for Kappa {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Finite(value) => value.fmt(out),
            Self::Infinite => out.write_str("inf"),
        }
    }
}

/// κ_M(x): the least κ for which `x` satisfies the inequality that defines P*(κ).
///
/// A vector of the wrong length shows nothing, and gives 0.
pub fn kappa(matrix: &Matrix, x: &[Rational], budget: &Budget) -> Result<Kappa, Stopped> {
    let (positive, negative): (Vec<_>, Vec<_>) =
        products(matrix, x, budget)?.into_iter().partition(|product| product.sgn() > 0);
    let (positive, negative) = (sum(positive), -sum(negative));
    Ok(match (positive.is_zero(), negative.is_zero()) {
        (_, true) => Kappa::Finite(Rational::ZERO),
        (true, false) => Kappa::Infinite,
        (false, false) => Kappa::from_theta(&(negative / positive)),
    })
}

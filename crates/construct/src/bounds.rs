//! Bounds on the handicap, and how they combine.

use fractions::{Rational, Signed};
use verdict::Kappa;

/// An interval that holds the handicap.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Handicap {
    /// The lower end.
    pub lower: Rational,
    /// The upper end; infinite when none is known.
    pub upper: Kappa,
}

impl Handicap {
    pub(crate) const UNKNOWN: Self = Self { lower: Rational::ZERO, upper: Kappa::Infinite };

    pub(crate) fn exactly(value: Rational) -> Self {
        Self { lower: value.clone(), upper: Kappa::Finite(value) }
    }

    pub(crate) fn of_theta(theta: &Rational) -> Self {
        Self::exactly(Kappa::from_theta(theta).finite().cloned().unwrap_or_default())
    }

    /// The handicap itself, when the ends meet.
    pub fn exact(&self) -> Option<&Rational> {
        self.upper.finite().filter(|&upper| *upper == self.lower)
    }

    /// The bounds for two independent blocks.
    pub(crate) fn max(self, other: Self) -> Self {
        Self { lower: self.lower.max(other.lower), upper: self.upper.max(other.upper) }
    }

    /// The bounds when `1 + 4κ` may have grown by this factor.
    pub(crate) fn raised(self, factor: &Rational) -> Self {
        Self { upper: self.upper.theta().map_or(Kappa::Infinite, |theta| Kappa::from_theta(&(theta * factor))), ..self }
    }

    /// The bounds when `1 + 4κ` may have shrunk by this factor.
    pub(crate) fn lowered(self, factor: &Rational) -> Self {
        Self { lower: Self::of_theta(&((Rational::ONE + self.lower * Rational::from(4)) / factor)).lower, ..self }
    }
}

/// The largest absolute value over the least. None of them is zero.
pub(crate) fn spread(values: &[Rational]) -> Rational {
    let sizes = || values.iter().map(Signed::magnitude);
    sizes().max().zip(sizes().min()).map_or(Rational::ONE, |(largest, least)| largest / least)
}

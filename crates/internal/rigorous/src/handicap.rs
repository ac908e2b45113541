//! Upper bounds in doubles on the formulas by which a rule of structure bounds the handicap.
//!
//! The numbers have an exponent of their own, so nothing overflows. `docs/error-analysis.md` derives the bounds.

use fractions::{Rational, Wide};

/// Far above all that underflow can lose in a sum of numbers near 1.
const UNDERFLOW: f64 = 1e-290;

/// The diagonal entry of a row, and the sum of the sizes of the others, as multiples of a unit.
#[derive(Clone, Copy, Debug)]
pub struct RowSizes {
    /// It is right to a relative 2^-49.
    pub unit: Wide,
    /// The diagonal entry.
    pub own: f64,
    /// The sum.
    pub beside: f64,
    /// The most by which the two together can be wrong. It is at least `2^-50 · own`.
    pub error: f64,
}

impl RowSizes {
    /// For a row with this positive diagonal entry. Each number is right to a relative 2^-49.
    pub fn of(own: Wide, others: impl Iterator<Item = Wide>) -> Self {
        let (mut beside, mut count) = (0.0, 0);
        for entry in others {
            beside += (entry / own).to_f64().abs();
            count += 1;
        }
        Self { unit: own, own: 1.0, beside, error: (count + 40) as f64 * f64::EPSILON * (1.0 + beside) + UNDERFLOW }
    }

    /// A lower bound on the slack, an upper one on the diagonal entry, and one on the sum over that entry.
    fn bounds(&self) -> Option<(Wide, Wide, f64)> {
        // One error covers the data, and the other the two subtractions.
        let slack = self.own - self.beside - 2.0 * self.error;
        let share = (self.beside + self.error) / (self.own - self.error);
        let in_units = |value: f64| Wide::new(value, 0) * self.unit;
        (slack.is_normal() && slack > 0.0 && (2.0 * self.own).is_finite())
            .then(|| (in_units(slack), in_units(self.own + self.error), share))
    }
}

/// The sum of `ab·(s/a + t/b)²/4` over the least `(a - s)(b - t)`, from above, for the rows of X and of `MX`.
///
/// `None` unless every slack is clearly positive.
pub fn theta_of_stack(x: &[RowSizes], image: &[RowSizes]) -> Option<Rational> {
    let (mut gains, mut losses) = (Vec::new(), Vec::new());
    for (x, image) in x.iter().zip(image) {
        let (first, second) = (x.bounds()?, image.bounds()?);
        gains.push(first.0 * second.0);
        let half = Wide::new((first.2 + second.2) / 2.0 + UNDERFLOW, 0);
        losses.push(first.1 * second.1 * half * half);
    }
    let least = gains.into_iter().min_by(Wide::compare_sizes)?;
    let largest = losses.iter().copied().max_by(Wide::compare_sizes)?;
    let total: f64 = losses.iter().map(|&loss| (loss / largest).to_f64()).sum();
    Some(raised(Wide::new(total, 0) * largest / least, x.len()))
}

/// The largest of some weights over the least, from above. Each is 1 times and over fewer than `weights.len()` converted entries.
pub fn spread(weights: &[Wide]) -> Option<Rational> {
    let largest = weights.iter().copied().max_by(Wide::compare_sizes)?;
    let least = weights.iter().copied().min_by(Wide::compare_sizes)?;
    Some(raised((largest / least).abs(), weights.len()))
}

/// The value plus all that its computation can have lost.
fn raised(value: Wide, order: usize) -> Rational {
    (value * Wide::new(1.0 + 32.0 * (order + 8) as f64 * f64::EPSILON, 0)).round(f64::MANTISSA_DIGITS)
}

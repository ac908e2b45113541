//! Guesses exact weights from approximate ones, for when `DM + M'D` has to be singular.
//!
//! Two kinds of quantity are unchanged by scaling the input, and so tend to be small fractions:
//! `d_i m_ij / d_j m_ji`, and `d_i / d_j` once every row and column holds coprime integers. The
//! simplest fractions found among them are fixed first, until they span all indices (Kruskal).
//!
//! For example, `[1 2; 8 16]` needs `d_1 = 4·d_2` exactly. Weights near that give `d_1 m_12 / d_2 m_21 ≈ 1`,
//! and the fraction 1 fixes the ratio.

use crate::ratios::Ratios;
use fractions::number::{primitive, ratio, rationals};
use fractions::{Budget, IntegerMatrix, Rational, Stopped, Wide};

pub(crate) struct Recovery<'a> {
    matrix: &'a IntegerMatrix,
    /// The greatest common divisor of each column.
    contents: Vec<Rational>,
}

struct Edge {
    ends: (usize, usize),
    fraction: (i64, i64),
    of_entries: bool,
}

impl<'a> Recovery<'a> {
    pub(crate) fn new(matrix: &'a IntegerMatrix, budget: &Budget) -> Result<Self, Stopped> {
        let all = || 0..matrix.order();
        let content =
            |j| budget.check().map(|()| Rational::ONE / primitive(&rationals(all().map(|i| matrix[(i, j)].clone()))).0);
        Ok(Self { matrix, contents: all().map(content).collect::<Result<_, _>>()? })
    }

    /// Exact weights that respect `forced`, from `weights` with about this relative error.
    pub(crate) fn guess(
        &self,
        forced: &Ratios,
        weights: &[Wide],
        error: f64,
        budget: &Budget,
    ) -> Result<Vec<Rational>, Stopped> {
        let m = self.matrix;
        let reduced: Vec<Wide> =
            weights.iter().zip(&self.contents).map(|(&weight, content)| weight / Wide::from(content)).collect();
        let mut edges = Vec::new();
        for i in 0..m.order() {
            budget.check()?;
            for j in 0..i {
                let of_entries = weights[i] * Wide::from(&m[(i, j)]) / (weights[j] * Wide::from(&m[(j, i)]));
                for (value, of_entries) in [(of_entries, true), (reduced[i] / reduced[j], false)] {
                    edges.extend(small_fraction(value.to_f64(), error).map(|fraction| Edge {
                        ends: (i, j),
                        fraction,
                        of_entries,
                    }));
                }
            }
        }
        edges.sort_by_key(|edge| edge.fraction.0.abs() * edge.fraction.1);
        let mut ratios = forced.clone();
        for Edge { ends: (i, j), fraction, of_entries } in edges {
            if ratios.leader[i] != ratios.leader[j] {
                budget.check()?;
                let unit = if of_entries {
                    ratio(m[(j, i)].clone(), m[(i, j)].clone())
                } else {
                    &self.contents[i] / &self.contents[j]
                };
                ratios.tie(i, j, &(unit * ratio(fraction.0, fraction.1)));
            }
        }
        Ok(ratios.weights(|leader| weights[leader].round(40)))
    }
}

/// The first convergent within the relative `error`, unless it is too complex to be more than chance.
fn small_fraction(value: f64, error: f64) -> Option<(i64, i64)> {
    let size = value.abs();
    let (mut last, mut before, mut rest) = ((1.0, 0.0), (0.0, 1.0), size);
    while size > error && rest < 1.0 / error {
        let term = rest.floor();
        (before, last) = (last, (term * last.0 + before.0, term * last.1 + before.1));
        if last.0 * last.1 * error > 0.25 {
            break;
        }
        if (last.0 / last.1 - size).abs() <= error * size {
            return Some((last.0.copysign(value) as i64, last.1 as i64));
        }
        rest = 1.0 / (rest - term);
    }
    None
}

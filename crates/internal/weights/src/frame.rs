//! The floating-point view of a matrix under weights of any size.
//!
//! Under weights d the entries are `A_ij = m_ij √(d_i / d_j) / √(m_ii m_jj)`. They are of order 1
//! whenever d is nearly right, however widely d itself ranges.

use fractions::{Budget, IntegerMatrix, Signed, Stopped, Wide};
use ndarray::Array2;
use std::collections::VecDeque;

const BALANCING_SWEEPS: usize = 10;

pub(crate) struct Frame {
    /// The indices with a positive diagonal entry. The others drop out of `DM + M'D`.
    pub(crate) indices: Vec<usize>,
    unit_diagonal: Array2<Wide>,
    /// `√m_ii`, by position.
    pub(crate) diagonal_roots: Vec<Wide>,
}

impl Frame {
    pub(crate) fn new(matrix: &IntegerMatrix) -> Self {
        let indices: Vec<usize> = (0..matrix.order()).filter(|&i| matrix[(i, i)].sgn() > 0).collect();
        let roots: Vec<Wide> = indices.iter().map(|&i| Wide::from(&matrix[(i, i)]).sqrt()).collect();
        let entry = |(i, j): (usize, usize)| Wide::from(&matrix[(indices[i], indices[j])]) / roots[i] / roots[j];
        Self {
            unit_diagonal: Array2::from_shape_fn((indices.len(), indices.len()), entry),
            indices,
            diagonal_roots: roots,
        }
    }

    /// A, for the weight of each index.
    pub(crate) fn scaled(&self, weight: impl Fn(usize) -> Wide) -> Array2<f64> {
        let roots: Vec<Wide> = self.indices.iter().map(|&index| weight(index).sqrt()).collect();
        let inverses: Vec<Wide> = roots.iter().map(|&root| Wide::new(1.0, 0) / root).collect();
        Array2::from_shape_fn(self.unit_diagonal.dim(), |(i, j)| {
            (self.unit_diagonal[(i, j)] * roots[i] * inverses[j]).to_f64()
        })
    }

    /// Logarithms of weights, by position, that make A small whatever scaling the input came in.
    pub(crate) fn balance(&self, budget: &Budget) -> Result<Vec<f64>, Stopped> {
        let sizes = self.unit_diagonal.map(|entry| if entry.is_zero() { f64::NEG_INFINITY } else { entry.ln() });
        let mut logs = balance_spanning_tree(&sizes);
        // Osborne's iteration, on logarithms: each row is made as long as its column.
        for _ in 0..BALANCING_SWEEPS {
            let mut largest_change = 0.0f64;
            for i in 0..logs.len() {
                budget.check()?;
                let others = || (0..logs.len()).filter(|&j| j != i);
                let row = ln_sum(others().map(|j| 2.0 * sizes[(i, j)] + logs[i] - logs[j]));
                let column = ln_sum(others().map(|j| 2.0 * sizes[(j, i)] + logs[j] - logs[i]));
                let change = (column - row) / 2.0;
                if change.is_finite() {
                    logs[i] += change;
                    largest_change = largest_change.max(change.abs());
                }
            }
            if largest_change < 0.2 {
                break;
            }
        }
        Ok(logs)
    }
}

/// `ln(Σ e^term + 1/100)`. The constant keeps an empty row from pulling its weight to infinity.
fn ln_sum(terms: impl Iterator<Item = f64> + Clone) -> f64 {
    let terms = terms.filter(|term| term.is_finite()).chain([-4.6]);
    let largest = terms.clone().fold(f64::MIN, f64::max);
    largest + libm::log(terms.map(|term| libm::exp(term - largest)).sum::<f64>())
}

/// Along a spanning forest, makes opposite entries equal in size, and lone ones 1.
fn balance_spanning_tree(sizes: &Array2<f64>) -> Vec<f64> {
    let order = sizes.nrows();
    let mut logs = vec![None; order];
    let mut waiting = VecDeque::new();
    for root in 0..order {
        waiting.push_back((root, 0.0));
        while let Some((i, log)) = waiting.pop_front() {
            if logs[i].is_some() {
                continue;
            }
            logs[i] = Some(log);
            for j in (0..order).filter(|&j| logs[j].is_none()) {
                match (sizes[(i, j)], sizes[(j, i)]) {
                    (out, back) if out.is_finite() && back.is_finite() => waiting.push_front((j, log + out - back)),
                    (out, _) if out.is_finite() => waiting.push_back((j, log + 2.0 * out)),
                    (_, back) if back.is_finite() => waiting.push_back((j, log - 2.0 * back)),
                    _ => {}
                }
            }
        }
    }
    logs.into_iter().flatten().collect()
}

/// The symmetric part of `a`, plus `shift` on the diagonal.
pub(crate) fn shifted_symmetric_part(a: &Array2<f64>, shift: f64) -> Array2<f64> {
    Array2::from_shape_fn(a.dim(), |(i, j)| if i == j { 1.0 + shift } else { 0.5 * (a[(i, j)] + a[(j, i)]) })
}

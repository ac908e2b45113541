//! Whether a Cholesky factorisation runs to its end.

use crate::sparse::{DefinitePlan, LARGEST_FACTOR};
use crate::{Rows, panels};
use budget::{Budget, Stopped, Unfinished};
use faer::MatMut;
use vectors::are_finite;

/// The plan for factoring a symmetric matrix, given as its lower triangle with the whole diagonal.
pub struct CholeskyPlan<'a> {
    lower: &'a Rows,
    /// `None` for a dense matrix.
    sparse: Option<DefinitePlan>,
}

/// Where a factorisation met a pivot that is not positive.
#[derive(Clone, Debug)]
pub struct Breakdown {
    /// All indices, in the order of elimination.
    pub sequence: Vec<usize>,
    /// How many of them were eliminated.
    pub done: usize,
}

impl<'a> CholeskyPlan<'a> {
    /// Orders the indices, and makes sure that the factor fits in memory.
    pub fn new(lower: &'a Rows, budget: &Budget) -> Result<Self, Unfinished> {
        let sparse = if lower.is_dense() { None } else { Some(DefinitePlan::new(lower, budget)?) };
        let plan = Self { lower, sparse };
        if plan.entries() <= LARGEST_FACTOR { Ok(plan) } else { Err(Unfinished::TooLarge) }
    }

    /// At least the number of nonzeros in the factor.
    pub fn entries(&self) -> usize {
        let order = self.lower.order();
        self.sparse.as_ref().map_or(order * (order + 1) / 2, DefinitePlan::entries)
    }

    /// Factors the matrix with `change(i)` added to each diagonal entry. `None` if every pivot is positive and the factor finite.
    pub fn breakdown(&self, change: impl Fn(usize) -> f64, budget: &Budget) -> Result<Option<Breakdown>, Unfinished> {
        if let Some(plan) = &self.sparse {
            let done = plan.factor(&self.lower.shifted(change), budget)?.err();
            return Ok(done.map(|done| Breakdown { sequence: plan.sequence(), done }));
        }
        let order = self.lower.order();
        // The lower triangle by columns.
        let mut factor = vec![0.0; order * order];
        for i in 0..order {
            for (j, entry) in self.lower.row(i) {
                factor[j * order + i] = entry;
            }
            factor[i * order + i] += change(i);
        }
        Ok(dense_breakdown(factor, order, budget)?)
    }
}

/// [`CholeskyPlan::breakdown`] for a dense matrix, of which row i is read from its diagonal on.
pub fn dense_breakdown(mut entries: Vec<f64>, order: usize, budget: &Budget) -> Result<Option<Breakdown>, Stopped> {
    let done = match panels::cholesky(MatMut::from_column_major_slice_mut(&mut entries, order, order), budget)? {
        Some(done) => done,
        None if (0..order).all(|i| are_finite(&entries[i * order..][i..order])) => return Ok(None),
        None => 0,
    };
    Ok(Some(Breakdown { sequence: (0..order).collect(), done }))
}

//! Whether a Cholesky factorisation runs to its end.

use crate::{LARGEST_FACTOR, Rows, threads_for};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{LltError, cholesky_in_place, cholesky_in_place_scratch};
use faer::sparse::linalg::cholesky::{
    SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::{MatMut, Side};

/// The plan for factoring a symmetric matrix, given as its lower triangle with the whole diagonal.
pub struct Cholesky<'a> {
    lower: &'a Rows,
    /// `None` for a dense matrix.
    sparse: Option<SymbolicCholesky<usize>>,
}

/// Where a factorisation met a pivot that is not positive.
#[derive(Clone, Debug)]
pub struct Breakdown {
    /// All indices, in the order of elimination.
    pub sequence: Vec<usize>,
    /// How many of them were eliminated.
    pub done: usize,
}

impl<'a> Cholesky<'a> {
    /// `None` if the factor would be too large.
    pub fn plan(lower: &'a Rows) -> Option<Self> {
        let analyse = || {
            factorize_symbolic_cholesky(
                lower.transposed().symbolic(),
                Side::Upper,
                SymmetricOrdering::Amd,
                Default::default(),
            )
        };
        let sparse = (!lower.is_dense()).then(analyse).transpose().ok()?;
        Some(Self { lower, sparse }).filter(|plan| plan.entries() <= LARGEST_FACTOR)
    }

    /// At least the number of nonzeros in the factor.
    pub fn entries(&self) -> usize {
        self.sparse.as_ref().map_or(self.lower.order() * (self.lower.order() + 1) / 2, SymbolicCholesky::len_val)
    }

    /// Factors the matrix with `change(i)` added to each diagonal entry. `None` if every pivot is positive and the factor finite.
    pub fn breakdown(&self, change: impl Fn(usize) -> f64) -> Option<Breakdown> {
        let order = self.lower.order();
        let threads = threads_for((self.entries() / order).pow(2) * order);
        let (failure, factor) = match &self.sparse {
            None => {
                // The lower triangle by columns.
                let mut factor = vec![0.0; order * order];
                for i in 0..order {
                    self.lower.row(i).for_each(|(j, entry)| factor[j * order + i] = entry);
                    factor[i * order + i] += change(i);
                }
                let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<f64>(order, threads, Default::default()));
                let view = MatMut::from_column_major_slice_mut(&mut factor, order, order);
                let stack = MemStack::new(&mut scratch);
                (cholesky_in_place(view, Default::default(), threads, stack, Default::default()).err(), factor)
            }
            Some(plan) => {
                let (shifted, mut factor) = (self.lower.shifted(change), vec![0.0; plan.len_val()]);
                let mut scratch =
                    MemBuffer::new(plan.factorize_numeric_llt_scratch::<f64>(threads, Default::default()));
                let (matrix, stack) = (shifted.transposed(), MemStack::new(&mut scratch));
                let ending = plan.factorize_numeric_llt(
                    &mut factor,
                    matrix,
                    Side::Upper,
                    Default::default(),
                    threads,
                    stack,
                    Default::default(),
                );
                (ending.err(), factor)
            }
        };
        // The simplicial code counts its pivots from 1.
        let is_simplicial =
            matches!(self.sparse.as_ref().map(SymbolicCholesky::raw), Some(SymbolicCholeskyRaw::Simplicial(_)));
        let done = match failure {
            Some(LltError::NonPositivePivot { index }) => index.saturating_sub(usize::from(is_simplicial)),
            None if factor.iter().all(|entry| entry.is_finite()) => return None,
            None => 0,
        };
        let permutation = self.sparse.as_ref().and_then(SymbolicCholesky::perm);
        Some(Breakdown {
            sequence: permutation.map_or_else(|| (0..order).collect(), |order| order.arrays().0.to_vec()),
            done,
        })
    }
}

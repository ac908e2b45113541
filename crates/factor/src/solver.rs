//! Linear systems, by LU factorisation with row exchanges.

use crate::{Cholesky, LARGEST_FACTOR, Rows};
use faer::linalg::solvers::{PartialPivLu, Solve};
use faer::sparse::linalg::solvers::{Llt, Lu};
use faer::{MatMut, MatRef};

/// Row exchanges can fill the factors this many times more than a symmetric elimination does.
const EXCHANGE_FILL: usize = 6;

/// The factors of a square matrix.
pub struct Solver(pub(crate) Factors);

pub(crate) enum Factors {
    Definite(Box<Llt<usize, f64>>),
    Dense(Box<PartialPivLu<f64>>),
    /// Those of the transpose.
    Sparse(Box<Lu<usize, f64>>),
}

/// Whether the factors of a sparse matrix are likely to fit in memory.
pub(crate) fn fits(matrix: &Rows) -> bool {
    let mut pattern: Vec<Vec<(usize, f64)>> = (0..matrix.order()).map(|i| vec![(i, 0.0)]).collect();
    (0..matrix.order()).for_each(|i| matrix.row(i).for_each(|(j, _)| pattern[i.max(j)].push((i.min(j), 0.0))));
    let pattern = Rows::from_fn(matrix.order(), |i| {
        let mut row = std::mem::take(&mut pattern[i]);
        row.sort_unstable_by_key(|&(j, _)| j);
        row.dedup();
        row
    });
    Cholesky::plan(&pattern).is_some_and(|plan| plan.entries() * EXCHANGE_FILL <= LARGEST_FACTOR)
}

impl Solver {
    /// `None` if the factors would be too large, or the pattern is singular.
    pub fn new(matrix: &Rows) -> Option<Self> {
        if matrix.is_dense() {
            return Some(Self::dense(&matrix.dense(), matrix.order()));
        }
        fits(matrix).then_some(())?;
        let factors = matrix.transposed().sp_lu().ok()?;
        Some(Self(Factors::Sparse(Box::new(factors))))
    }

    /// The factors of a matrix that is stored by rows.
    pub fn dense(entries: &[f64], order: usize) -> Self {
        Self(Factors::Dense(Box::new(MatRef::from_row_major_slice(entries, order, order).partial_piv_lu())))
    }

    /// The solution for `right`, if it is finite.
    pub fn solve(&self, right: &[f64]) -> Option<Vec<f64>> {
        self.solve_many(right, 1)
    }

    /// The same for `count` right-hand sides, which are the columns of a matrix that is stored by rows.
    pub fn solve_many(&self, right: &[f64], count: usize) -> Option<Vec<f64>> {
        let mut x = right.to_vec();
        let view = MatMut::from_row_major_slice_mut(&mut x, right.len() / count, count);
        match &self.0 {
            Factors::Definite(factors) => factors.solve_in_place(view),
            Factors::Dense(factors) => factors.solve_in_place(view),
            Factors::Sparse(factors) => factors.solve_transpose_in_place(view),
        }
        x.iter().all(|entry| entry.is_finite()).then_some(x)
    }
}

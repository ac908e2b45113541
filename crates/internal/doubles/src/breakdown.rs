//! Whether a Cholesky factorisation runs to its end.

use crate::sparse::{DefinitePlan, LARGEST_FACTOR};
use crate::{Rows, panels};
use budget::{Budget, Stopped, Unfinished};
use faer::MatMut;
use vectors::{are_finite, dot};

/// The most systems that are solved for a vector whose signs are reversed.
const ITERATIONS: usize = 16;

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
    /// A vector whose signs the matrix seems to reverse, if the factor shows one.
    pub reversed: Option<Vec<f64>>,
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
            return Ok(done.map(|done| Breakdown { sequence: plan.sequence(), done, reversed: None }));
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
        Ok(FailedFactor::of(factor, order, budget)?.map(|failed| failed.breakdown(None)))
    }
}

/// What a dense Cholesky factorisation has left at a pivot that is not positive.
pub struct FailedFactor {
    entries: Vec<f64>,
    order: usize,
    /// The place of that pivot.
    pub done: usize,
}

impl FailedFactor {
    /// Factors a matrix, of which row i is read from its diagonal on. `None` if every pivot is positive and the factor finite.
    pub fn of(mut entries: Vec<f64>, order: usize, budget: &Budget) -> Result<Option<Self>, Stopped> {
        let done = match panels::cholesky(MatMut::from_column_major_slice_mut(&mut entries, order, order), budget)? {
            Some(done) => done,
            None if (0..order).all(|i| are_finite(&entries[i * order..][i..order])) => return Ok(None),
            None => 0,
        };
        Ok(Some(Self { entries, order, done }))
    }

    /// Where it broke down.
    pub fn breakdown(&self, reversed: Option<Vec<f64>>) -> Breakdown {
        Breakdown { sequence: (0..self.order).collect(), done: self.done, reversed }
    }

    /// An x that ends at the failed pivot, whose signs the matrix reverses even with `room` added to its diagonal.
    ///
    /// `column` is that of the pivot, down to the diagonal. With A the leading block and a the column beside it,
    /// `(A + εI)x = -a` makes each product `-ε·x_i²`. The factor of A solves that by iteration, if ε is small enough.
    pub fn reversed(&self, column: &[f64], room: f64) -> Option<Vec<f64>> {
        let (&own, beside) = column.split_last()?;
        let solved = |x: &[f64], push: f64| {
            let mut next: Vec<f64> = beside.iter().zip(x).map(|(entry, x)| -entry - push * x).collect();
            panels::solve_by_cholesky(&self.entries, self.order, &mut next);
            next
        };
        let start = solved(beside, 0.0);
        let mut push = -(own + dot(beside, &start)) / (2.0 * (1.0 + dot(&start, &start)));
        let mut x = start.clone();
        let mut last_change = f64::INFINITY;
        for _ in 0..ITERATIONS {
            if push.is_nan() || push <= 2.0 * room {
                break;
            }
            let next = solved(&x, push);
            // The image of the next is -push times this x, so the two must agree in every entry.
            let is_settled = next.iter().zip(&x).all(|(next, x)| (next - x).abs() <= 0.5 * x.abs());
            if is_settled && own + dot(beside, &next) + room < 0.0 {
                return Some([&next[..], &[1.0]].concat());
            }
            let change: f64 = next.iter().zip(&x).map(|(next, x)| (next - x).abs()).sum();
            (x, last_change) = if change < 0.3 * last_change {
                (next, change)
            } else {
                push /= 16.0;
                (start.clone(), f64::INFINITY)
            };
        }
        None
    }
}

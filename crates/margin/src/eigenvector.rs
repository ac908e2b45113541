//! Guesses, in doubles, at vectors that lower the upper end.
//!
//! **Idea.** A real eigenvector of a principal submatrix has its eigenvalue as its upper end. Inverse iteration finds one
//! near any witness. The least eigenvalue of a symmetric matrix or a Z-matrix belongs to the whole, and is approached from
//! below: by Cholesky factorisations, or by Noda's iteration, whose shift is the least ratio `(Mx)_i / x_i`.
//!
//! **Departure.** The upper end is the largest of those ratios, so rounding in a tiny entry of x can spoil it. One more
//! solve, just above the eigenvalue, pushes every ratio down. Entries that are still wrong are dropped.

use budget::{Unfinished, work};
use doubles::{CholeskyPlan, Rows, Shifted};
use fractions::{Budget, Nonzeros, Stopped, Wide};

/// The solves with each factorisation, and the most factorisations from a guess and from below.
const SOLVES: usize = 8;
const ROUNDS: usize = 10;
const ROUNDS_FROM_BELOW: usize = 80;
/// How often entries are dropped.
const TRIMMINGS: usize = 6;
/// A residual of this size is rounding.
const NOISE: f64 = 1e-14;
/// The relative accuracy to which Cholesky factorisations locate an eigenvalue, and the most of them.
const BISECTION_ACCURACY: f64 = 1e-4;
const BISECTIONS: usize = 40;

/// A principal submatrix, over a unit that brings all entries within 1. The whole diagonal is stored.
pub(crate) struct Block {
    pub(crate) indices: Vec<usize>,
    rows: Rows,
}

/// Where the iteration starts.
#[derive(Clone, Copy)]
pub(crate) enum Shift {
    Near(f64),
    /// For a Z-matrix and a positive vector, or the same after sign changes.
    Below(f64),
}

impl Block {
    pub(crate) fn whole(matrix: &Nonzeros, unit: Wide) -> Self {
        let rows = Rows::from_fn(matrix.order(), |i| {
            let entries = matrix.row(i).filter(move |&(j, _)| j < i).chain([(i, matrix.get(i, i))]);
            entries
                .chain(matrix.row(i).filter(move |&(j, _)| j > i))
                .map(|(j, entry)| (j, (entry.wide() / unit).to_f64()))
        });
        Self { indices: (0..matrix.order()).collect(), rows }
    }

    /// The part on the ascending `places`.
    pub(crate) fn part(&self, places: &[usize]) -> Self {
        let rows = Rows::from_fn(places.len(), |at| {
            self.rows.row(places[at]).filter_map(|(j, entry)| Some((places.binary_search(&j).ok()?, entry)))
        });
        Self { indices: places.iter().map(|&at| self.indices[at]).collect(), rows }
    }

    pub(crate) fn is_symmetric(&self) -> bool {
        self.rows.is_symmetric()
    }

    /// A number just below the least eigenvalue of the symmetric part, if that is between `low` and `high`.
    pub(crate) fn least_of_form(
        &self,
        mut low: f64,
        mut high: f64,
        budget: &Budget,
    ) -> Result<Option<f64>, Unfinished> {
        let mut lower: Vec<Vec<(usize, f64)>> = vec![Vec::new(); self.rows.order()];
        for i in 0..lower.len() {
            budget.check_at(i, 64)?;
            self.rows
                .row(i)
                .for_each(|(j, entry)| lower[i.max(j)].push((i.min(j), if i == j { entry } else { entry / 2.0 })));
        }
        let lower = Rows::from_fn(lower.len(), |i| {
            lower[i].sort_by_key(|&(j, _)| j);
            let shared = lower[i].chunk_by(|a, b| a.0 == b.0);
            shared.map(|parts| (parts[0].0, parts.iter().map(|part| part.1).sum())).collect::<Vec<_>>()
        });
        let plan = CholeskyPlan::new(&lower, budget)?;
        low -= NOISE.sqrt();
        if plan.breakdown(|_| -low, budget)?.is_some() {
            return Ok(None);
        }
        for _ in 0..BISECTIONS {
            budget.check()?;
            if high - low <= BISECTION_ACCURACY * low.abs().max(high.abs()) {
                break;
            }
            let middle = (low + high) / 2.0;
            *(if plan.breakdown(|_| -middle, budget)?.is_some() { &mut high } else { &mut low }) = middle;
        }
        Ok(Some(low))
    }

    /// Offers vectors near an eigenvector, with their indices and the eigenvalue, until `accept` is content with one.
    ///
    /// `slack` tells how far above an eigenvalue the upper end may lie.
    pub(crate) fn refine(
        mut self,
        mut x: Vec<f64>,
        mut shift: Shift,
        slack: impl Fn(f64) -> f64,
        budget: &Budget,
        mut accept: impl FnMut(&[usize], &[f64], f64) -> Result<bool, Stopped>,
    ) -> Result<(), Unfinished> {
        for _ in 0..TRIMMINGS {
            let mut systems = Shifted::new(&self.rows, budget)?;
            let Some(value) = self.converge(&mut systems, &mut x, shift, &slack, budget)? else { break };
            if accept(&self.indices, &x, value)? {
                return Ok(());
            }
            let against: Vec<f64> = x.iter().map(|entry| -entry.signum()).collect();
            let pushed = systems.factor(&vec![-value - slack(value) / 2.0; x.len()], budget)?.solve(&against);
            if pushed.map(|pushed| accept(&self.indices, &pushed, value)).transpose()? == Some(true) {
                return Ok(());
            }
            let is_right = |&i: &usize| self.rows.row_times(i, &x) / x[i] <= value + slack(value) && x[i] != 0.0;
            let kept: Vec<usize> = (0..x.len()).filter(is_right).collect();
            if kept.is_empty() || kept.len() == x.len() {
                break;
            }
            (x, shift) = (kept.iter().map(|&i| x[i]).collect(), Shift::Near(value));
            self = self.part(&kept);
        }
        Ok(())
    }

    /// Turns x into an eigenvector with a largest entry of size 1, and returns its eigenvalue.
    fn converge(
        &self,
        systems: &mut Shifted<'_>,
        x: &mut Vec<f64>,
        mut shift: Shift,
        slack: impl Fn(f64) -> f64,
        budget: &Budget,
    ) -> Result<Option<f64>, Unfinished> {
        let mut was_small = false;
        for _ in 0..if matches!(shift, Shift::Below(_)) { ROUNDS_FROM_BELOW } else { ROUNDS } {
            budget.check()?;
            let (Shift::Near(at) | Shift::Below(at)) = shift;
            // At an exact eigenvalue there would be nothing to solve.
            let solver = systems.factor(&vec![NOISE - at; x.len()], budget)?;
            for _ in 0..SOLVES {
                work::spend(budget, work::of(self.rows.count(), 4))?;
                let Some(solved) = solver.solve(x) else { return Ok(None) };
                let largest = vectors::largest(&solved).max(f64::MIN_POSITIVE);
                *x = solved.iter().map(|entry| entry / largest).collect();
            }
            let image: Vec<f64> = (0..x.len()).map(|i| self.rows.row_times(i, x)).collect();
            let pairs = || image.iter().zip(x.iter());
            let value = pairs().map(|(y, x)| y * x).sum::<f64>() / x.iter().map(|x| x * x).sum::<f64>();
            let ratios = || pairs().filter(|(_, x)| x.is_normal()).map(|(y, x)| y / x);
            let is_small = pairs().all(|(y, x)| (y - value * x).abs() <= NOISE * (image.len() as f64).sqrt());
            let is_tight = ratios().all(|ratio| (ratio - value).abs() <= slack(value) / 2.0);
            let least = ratios().fold(value, f64::min).max(at);
            // From below, the tiny entries settle long after the residual is small.
            let has_stalled = matches!(shift, Shift::Near(_)) || value - least <= slack(value) / 2.0;
            if is_small && (is_tight || was_small && has_stalled) {
                return Ok(Some(value));
            }
            was_small = is_small;
            shift = match shift {
                Shift::Near(_) => Shift::Near(value),
                Shift::Below(_) => Shift::Below(least.min(value - slack(value) / 4.0)),
            };
        }
        Ok(None)
    }
}

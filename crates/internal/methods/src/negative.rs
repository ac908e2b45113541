//! Turns a negative pivot into a short witness, without an exact determinant.
//!
//! **Idea.** Let the pivot of k after the set P be negative. Then x with `x_k = 1` and `(Mx)_P = 0` is a witness, but
//! rounding would spoil its zeros. So `(Mx)_i` is pushed a little against the sign of each `x_i`. Every product is then
//! negative, which survives rounding. The solves are in doubles and the residuals are exact, so each step gains as
//! many digits as the first. That reaches a pivot that is negative only by rounding.
//!
//! **Example.** For `[1 2; 2 1]` and P = {1}, x = (-2, 1) has the products (0, -3). Pushed, it is (-3, 2) with (-3, -8).

use crate::balance::{Accuracy, Balanced};
use crate::unit_rows::{exact, with_unit_diagonal};
use budget::IfItFits;
use doubles::Solver;
use fractions::number::{placed, power_of_two};
use fractions::{Budget, Matrix, Rational, Stopped, Wide, nonzeros_of};
use vectors::largest;
use verdict::{Side, Witness};

/// Rounding makes about half the pivots negative, so this many candidates hardly ever all fail.
pub(crate) const CANDIDATES: usize = 32;
const REFINEMENTS: usize = 6;
/// How often the pivoted set may change.
const CHANGES: usize = 8;
/// An entry that allows only this share of the push is dropped instead.
const LEAST_PUSH: f64 = 1e-9;
/// A witness of this many bits has 75 digits.
const MOST_BITS: i64 = 248;

/// A witness on the column side from the pivots of `candidates` after `pivoted`, if one is found.
pub(crate) fn witness(
    matrix: &Matrix,
    pivoted: &[usize],
    candidates: &[usize],
    budget: &Budget,
) -> Result<Option<Vec<Rational>>, Stopped> {
    let candidates = &candidates[..candidates.len().min(CANDIDATES + CHANGES)];
    let mut indices = [pivoted, candidates].concat();
    indices.sort_unstable();
    let block = nonzeros_of(matrix).principal(&indices);
    // The pushes are alike in all entries, so their units must be. Powers of two keep the matrix exact.
    let Some(balanced) = Balanced::new(&block, Accuracy::ROUGH, budget)? else { return Ok(None) };
    let of_rows: Vec<Rational> = balanced.row_units.iter().map(|&unit| (Wide::ONE / unit).round(1)).collect();
    let of_columns: Vec<Rational> = balanced.column_units.iter().map(|unit| unit.round(1)).collect();
    drop(balanced);
    let scaled = block.scaled(&of_rows, Some(&of_columns)).into_matrix(0);
    drop(block);
    let places = |some: &[usize]| some.iter().map(|i| indices.partition_point(|other| other < i)).collect();
    let Some(x) = in_balanced(&scaled, places(pivoted), places(candidates), budget)? else { return Ok(None) };
    Ok(Some(placed(matrix.order(), &indices, x.iter().zip(of_columns).map(|(entry, unit)| entry * unit))))
}

fn in_balanced(
    matrix: &Matrix,
    mut pivoted: Vec<usize>,
    mut candidates: Vec<usize>,
    budget: &Budget,
) -> Result<Option<Vec<Rational>>, Stopped> {
    'changes: for _ in 0..CHANGES {
        pivoted.sort_unstable();
        let rows = with_unit_diagonal(nonzeros_of(&matrix.principal(&pivoted))).filter(|_| !pivoted.is_empty());
        let Some(rows) = rows else { return Ok(None) };
        let Some(solver) = Solver::new(&rows, budget).if_it_fits()? else { return Ok(None) };
        let mut best = (0.0, None);
        for (place, &k) in candidates.iter().enumerate().take(CANDIDATES) {
            let system = System::new(matrix, &pivoted, k, &solver, budget);
            let Some((point, pivot)) = system.basic_point()? else { break };
            if pivot > best.0 {
                best = (pivot, Some(place));
            }
            match (pivot < 0.0).then(|| system.push(point, pivot)).transpose()? {
                Some(Pushed::Witness(x)) => return Ok(Some(x)),
                Some(Pushed::Keep(kept)) => {
                    (pivoted, candidates) = (kept, vec![k]);
                    continue 'changes;
                }
                _ => {}
            }
        }
        // The factorisation stopped early, at a pivot that was only small.
        let Some(place) = best.1 else { break };
        pivoted.push(candidates.remove(place));
    }
    Ok(None)
}

enum Pushed {
    Witness(Vec<Rational>),
    /// Only these pivoted indices have entries that are large enough to push.
    Keep(Vec<usize>),
    Failed,
}

/// A vector with its exact image.
struct Point {
    x: Vec<Rational>,
    image: Vec<Rational>,
}

/// The principal submatrix on the pivoted indices and one more.
struct System<'a> {
    block: Matrix,
    indices: Vec<usize>,
    /// The place of the extra index.
    extra: usize,
    order: usize,
    solver: &'a Solver,
    budget: &'a Budget,
}

impl<'a> System<'a> {
    fn new(matrix: &Matrix, pivoted: &[usize], k: usize, solver: &'a Solver, budget: &'a Budget) -> Self {
        let extra = pivoted.partition_point(|&i| i < k);
        let indices = [&pivoted[..extra], &[k], &pivoted[extra..]].concat();
        let block = nonzeros_of(matrix).principal(&indices).into_matrix(0);
        Self { block, indices, extra, order: matrix.order(), solver, budget }
    }

    /// Each entry of an image over the diagonal entry of its row, rounded.
    fn rounded(&self, image: &[Rational]) -> Vec<f64> {
        let rows = nonzeros_of(&self.block);
        image.iter().enumerate().map(|(i, y)| (Wide::from(y) / rows.get(i, i).wide()).to_f64()).collect()
    }

    /// The change of the pivoted entries of x that changes their image by `wanted`.
    fn change_for(&self, mut wanted: Vec<f64>) -> Option<Vec<f64>> {
        wanted.remove(self.extra);
        let mut change = self.solver.solve(&wanted)?;
        change.insert(self.extra, 0.0);
        Some(change)
    }

    /// Moves x toward the image `target`, until `is_done(image before, image after)`.
    fn refine(
        &self,
        point: &mut Point,
        target: &[f64],
        is_done: impl Fn(&[f64], &[f64]) -> bool,
    ) -> Result<Option<f64>, Stopped> {
        let mut image = self.rounded(&point.image);
        for _ in 0..REFINEMENTS {
            let Some(change) = self.change_for(target.iter().zip(&image).map(|(target, y)| target - y).collect())
            else {
                break;
            };
            // Only the change is multiplied, since x grows longer with each.
            let change = exact(&change);
            for (total, term) in point.image.iter_mut().zip(self.block.times(&change, self.budget)?) {
                *total += term;
            }
            for (total, term) in point.x.iter_mut().zip(change) {
                *total += term;
            }
            let before = std::mem::replace(&mut image, self.rounded(&point.image));
            if is_done(&before, &image) {
                return Ok(Some(image[self.extra]));
            }
        }
        Ok(None)
    }

    /// The x whose pivoted image vanishes, and the pivot. `None` if that does not settle, as when it is zero.
    fn basic_point(&self) -> Result<Option<(Point, f64)>, Stopped> {
        let (mut x, k) = (vec![Rational::ZERO; self.indices.len()], self.extra);
        x[k] = Rational::ONE;
        let image = (0..x.len()).map(|i| nonzeros_of(&self.block).get(i, k).exact()).collect();
        let mut point = Point { x, image };
        let has_settled = |before: &[f64], after: &[f64]| (before[k] - after[k]).abs() < 0.01 * after[k].abs();
        Ok(self.refine(&mut point, &vec![0.0; self.indices.len()], has_settled)?.map(|pivot| (point, pivot)))
    }

    fn push(&self, mut point: Point, pivot: f64) -> Result<Pushed, Stopped> {
        let x = &point.x;
        let start: Vec<f64> = x.iter().map(|entry| Wide::from(entry).to_f64()).collect();
        let against: Vec<f64> = start.iter().map(|entry| -entry.signum()).collect();
        let Some(change) = self.change_for(against.clone()) else { return Ok(Pushed::Failed) };
        // The push may use up half of the pivot, and half of each entry.
        let rows = nonzeros_of(&self.block);
        let own = rows.get(self.extra, self.extra).wide();
        let moved: f64 = rows.row(self.extra).map(|(j, entry)| (entry.wide() / own).to_f64() * change[j]).sum();
        let most = 0.5 * -pivot / moved.abs().max(1.0);
        let allowed = |i: usize| if i == self.extra { most } else { most.min(0.5 * (start[i] / change[i]).abs()) };
        let is_kept = |i: &usize| start[*i] != 0.0 && allowed(*i) >= most * LEAST_PUSH;
        if !(0..x.len()).all(|i| is_kept(&i)) {
            return Ok(Pushed::Keep(
                (0..x.len()).filter(|i| *i != self.extra && is_kept(i)).map(|i| self.indices[i]).collect(),
            ));
        }
        let push = (0..x.len()).map(allowed).fold(most, f64::min);
        let target: Vec<f64> = against.iter().map(|sign| sign * push).collect();
        let is_near = |_: &[f64], image: &[f64]| {
            (0..image.len()).all(|i| i == self.extra || (image[i] - target[i]).abs() < push / 4.0)
        };
        if self.refine(&mut point, &target, is_near)?.is_none() {
            return Ok(Pushed::Failed);
        }
        let (top, least_bits) = (Wide::new(largest(&start), 0).exponent(), 2 - Wide::new(push, 0).exponent());
        for bits in (least_bits..MOST_BITS - top).step_by(6).take(12) {
            let unit = power_of_two(bits);
            let rounded: Vec<Rational> = point.x.iter().map(|entry| (entry * &unit).round().into()).collect();
            if Witness::vector(&self.block, Side::Column, &rounded, self.budget)?.is_some() {
                let whole = placed(self.order, &self.indices, rounded);
                return Ok(Pushed::Witness(whole));
            }
        }
        Ok(Pushed::Failed)
    }
}

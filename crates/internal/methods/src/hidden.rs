//! Looks for an X such that X and `MX` are both strictly dominant.
//!
//! **Idea and source.** These are Morris and Namiki's hidden dominant matrices. Column k of X has `x_k = 1`, and
//! elsewhere x and `Mx` are nonpositive and complementary: an LCP, solved by block pivoting. The power method then
//! finds one scaling of the columns that makes both matrices dominant.
//!
//! **Departure.** Neighbouring columns have nearly the same basis. So one transform is carried from column to column,
//! and each LCP is solved on the few indices that flip. The leading columns are tested as they come, which ends a
//! hopeless search early.
//!
//! **Example.** For `[1 2; -1 1]` the columns are (1, 0) and (-2, 1). Then `MX = [1 0; -1 3]`, and u = (5, 2) serves both.

use crate::job::{Ending, Finding, Job};
use crate::power::{Radius, iterate};
use crate::proof::Proof;
use crate::unit_rows::with_unit_diagonal;
use budget::{Budget, Meter, Stopped, work};
use doubles::{DenseLu, Rows, add_product};
use fractions::{Matrix, nonzeros_of};
use rules::structure::dominance::is_clearly_hidden;
use rules::structure::{Rule, Strength};
use vectors::{add_multiple, largest, shortened, transposed};
use verdict::Side;

/// The most steps for one column. A column that is still wrong after them is taken as it is.
const MOST_STEPS: usize = 60;
/// After this many steps the signs that are left are noise, and a growing tolerance hides them.
const EXACT_STEPS: usize = 8;
/// The sweeps of the power method between two looks at its result, and the most looks.
const SWEEPS: usize = 20;
const MOST_LOOKS: usize = 100;
/// The leading columns are tested when there are this many, and whenever there are half as many again.
const FIRST_TEST: usize = 4;
/// Once the first column has stayed wrong, the others tend to, at a great cost. So its work then counts this many times.
const DOUBT: u64 = 32;

/// The method.
pub async fn in_rows(job: Job<'_>, meter: Meter) -> Ending {
    let Some(rows) = job.piece.unit_rows() else { return Ok(Finding::Exhausted) };
    let found = search(job.piece.matrix(), rows, &meter).await?;
    Ok(found.map(|x| Proof::by(Rule::Hidden(Side::Column, x), Strength::P)).into())
}

/// The same for the transpose.
pub async fn in_columns(job: Job<'_>, meter: Meter) -> Ending {
    let transpose = job.piece.matrix().transpose();
    let Some(rows) = with_unit_diagonal(nonzeros_of(&transpose)) else { return Ok(Finding::Exhausted) };
    let found = search(&transpose, &rows, &meter).await?;
    Ok(found.map(|x| Proof::by(Rule::Hidden(Side::Row, x), Strength::P)).into())
}

/// X, by rows.
async fn search(matrix: &Matrix, rows: &Rows, meter: &Meter) -> Result<Option<Vec<f64>>, Stopped> {
    let (order, budget) = (rows.order(), meter.budget());
    let columns = transposed(&rows.dense(), order);
    let mut transform =
        Transform { order, columns: columns.clone(), inside: vec![false; order], is_doubtful: false, meter };
    let (mut x, mut next_test) = (Vec::new(), FIRST_TEST);
    for k in 0..order {
        budget.set_progress(k as f64 / order as f64);
        if k == next_test {
            let Some(pair) = Pair::new(&x, &columns, order, budget)? else { return Ok(None) };
            if let Radius::Above(_) = pair.iterate(&mut vec![1.0; k], SWEEPS, meter).await? {
                return Ok(None);
            }
            next_test += next_test / 2;
        }
        let Some(column) = transform.solve_column(k).await? else { return Ok(None) };
        x.extend(column);
    }
    let Some(pair) = Pair::new(&x, &columns, order, budget)? else { return Ok(None) };
    let (x, mut u, mut failures) = (transposed(&x, order), vec![1.0; order], 0);
    for _ in 0..MOST_LOOKS {
        // Each failed proof buys twice as many sweeps before the next.
        match pair.iterate(&mut u, SWEEPS << failures, meter).await? {
            Radius::Above(_) => break,
            Radius::Open if failures == 0 => continue,
            _ if failures == 5 => break,
            _ => failures += 1,
        }
        for bits in [24, 53] {
            let scaled: Vec<f64> =
                x.iter().zip(u.iter().cycle()).map(|(entry, factor)| shortened(entry * factor, bits)).collect();
            if is_clearly_hidden(matrix, &scaled, budget)? {
                return Ok(Some(scaled));
            }
        }
    }
    Ok(None)
}

/// The absolute values beside the diagonals of the leading blocks of X and `MX`, each row over its diagonal entry.
struct Pair([Vec<f64>; 2]);

impl Pair {
    /// `x` and `columns` are stored by columns. `None` if a diagonal entry is not positive.
    fn new(x: &[f64], columns: &[f64], order: usize, budget: &Budget) -> Result<Option<Self>, Stopped> {
        let (count, mut y) = (x.len() / order, vec![0.0; x.len()]);
        add_product(&mut y, x, columns, order, budget)?;
        let beside = |full: &[f64]| {
            let entry =
                |i: usize, j: usize| if i == j { 0.0 } else { (full[j * order + i] / full[i * order + i]).abs() };
            (0..count * count).map(|at| entry(at % count, at / count)).collect()
        };
        Ok((0..count).all(|i| y[i * order + i] > 0.0).then(|| Self([beside(x), beside(&y)])))
    }

    async fn iterate(&self, u: &mut [f64], sweeps: usize, meter: &Meter) -> Result<Radius, Stopped> {
        iterate(|u| self.beside(u), u, sweeps, work::of(self.0[0].len() + 100, 1), meter).await
    }

    /// The larger of the two products with `u`, entry by entry.
    fn beside(&self, u: &[f64]) -> Vec<f64> {
        let [first, second] = self.0.each_ref().map(|columns| {
            let mut image = vec![0.0; u.len()];
            columns.chunks_exact(u.len()).zip(u).for_each(|(column, &factor)| add_multiple(&mut image, factor, column));
            image
        });
        first.iter().zip(second).map(|(a, b)| a.max(b)).collect()
    }
}

/// The principal pivot transform on the indices that are inside, stored by columns.
struct Transform<'a> {
    order: usize,
    columns: Vec<f64>,
    inside: Vec<bool>,
    /// Whether the first column has stayed wrong.
    is_doubtful: bool,
    meter: &'a Meter,
}

impl Transform<'_> {
    fn column(&self, j: usize) -> &[f64] {
        &self.columns[j * self.order..][..self.order]
    }

    fn block(&self, set: &[usize]) -> Result<DenseLu, Stopped> {
        let entries: Vec<f64> =
            set.iter().flat_map(|&i| set.iter().map(move |&j| self.columns[j * self.order + i])).collect();
        DenseLu::new(&entries, set.len(), self.meter.budget())
    }

    /// Column k of the transform as it would be after a pivot on `flipped`.
    fn column_after(&self, flipped: &[usize], k: usize) -> Result<Option<Vec<f64>>, Stopped> {
        let mut column = if self.inside[k] { vec![0.0; self.order] } else { self.column(k).to_vec() };
        if !flipped.is_empty() {
            let right: Vec<f64> = flipped.iter().map(|&i| if i == k { 1.0 } else { -column[i] }).collect();
            let Some(factors) = self.block(flipped)?.solve(&right) else { return Ok(None) };
            flipped.iter().zip(&factors).for_each(|(&j, &factor)| add_multiple(&mut column, factor, self.column(j)));
            flipped.iter().zip(factors).for_each(|(&j, factor)| column[j] = factor);
        }
        Ok(Some(column))
    }

    /// Column k of X. The transform moves to its basis.
    async fn solve_column(&mut self, k: usize) -> Result<Option<Vec<f64>>, Stopped> {
        let mut is_flipped = vec![false; self.order];
        is_flipped[k] = self.inside[k];
        let (mut fewest, mut patience) = (usize::MAX, 0);
        for step in 0..=MOST_STEPS {
            let flipped: Vec<usize> = (0..self.order).filter(|&i| is_flipped[i]).collect();
            let size = flipped.len();
            let plain_work = work::of(self.order + 4 * size, 4 + size / 2) + 500;
            let doubt = if self.is_doubtful { DOUBT * (plain_work + work::of_product(size, size, size)) } else { 0 };
            self.meter.step(plain_work + doubt).await?;
            let Some(column) = self.column_after(&flipped, k)? else { break };
            let tolerance =
                step.checked_sub(EXACT_STEPS).map_or(0.0, |late| 1e-15 * 1.5f64.powi(late as i32) * largest(&column));
            let wrong: Vec<usize> = (0..self.order).filter(|&i| i != k && column[i] > tolerance).collect();
            if wrong.is_empty() || step == MOST_STEPS {
                self.is_doubtful |= k == 0 && !wrong.is_empty();
                if !self.pivot(&flipped)? {
                    break;
                }
                return Ok(Some(
                    (0..self.order).map(|i| if self.inside[i] { column[i] } else { f64::from(i == k) }).collect(),
                ));
            }
            // Flipping all may cycle. Flipping only the first cannot (Murty), and takes over when progress stalls.
            (fewest, patience) = if wrong.len() < fewest { (wrong.len(), 10) } else { (fewest, patience - 1) };
            wrong.iter().take(if patience > 0 { usize::MAX } else { 1 }).for_each(|&i| is_flipped[i] ^= true);
        }
        Ok(None)
    }

    /// One update of the rank of `set`. False if its block is singular.
    fn pivot(&mut self, set: &[usize]) -> Result<bool, Stopped> {
        let (order, size, budget) = (self.order, set.len(), self.meter.budget());
        if size == 0 {
            return Ok(true);
        }
        work::spend(budget, work::of(order, 8 * size + order / 4))?;
        let mut rows: Vec<f64> =
            set.iter().flat_map(|&i| self.columns[i..].iter().step_by(order).map(|entry| -entry)).collect();
        for (a, b) in (0..size).flat_map(|a| (0..size).map(move |b| (a, b))) {
            rows[a * order + set[b]] = f64::from(a == b);
        }
        let Some(rows) = self.block(set)?.solve_many(&rows, order, budget)? else { return Ok(false) };
        let by_columns = transposed(&rows, order);
        let old: Vec<f64> = set.iter().flat_map(|&j| self.column(j)).copied().collect();
        set.iter().for_each(|&j| self.columns[j * order..][..order].fill(0.0));
        add_product(&mut self.columns, &by_columns, &old, order, budget)?;
        for (column, new) in self.columns.chunks_exact_mut(order).zip(by_columns.chunks_exact(size)) {
            set.iter().zip(new).for_each(|(&i, &entry)| column[i] = entry);
        }
        set.iter().for_each(|&i| self.inside[i] ^= true);
        Ok(true)
    }
}

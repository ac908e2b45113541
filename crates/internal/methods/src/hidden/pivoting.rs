//! Looks for hidden dominance with no positive entry beside the diagonals. It reaches matrices that only just have it,
//! such as Hessenberg's, on which the reflections are too slow.
//!
//! **Idea.** Column k of X has `x_k = 1`, and elsewhere x and `Mx` are nonpositive and complementary: an LCP, solved by
//! block pivoting. The power method then finds one scaling of the columns that makes both matrices dominant. Such matrices
//! are mostly positive, so the signs of the indices are first chosen to make the matrix so.
//!
//! **Departure.** Neighbouring columns have nearly the same basis. So one transform is carried from column to column,
//! and each LCP is solved on the few indices that flip. The leading columns are tested as they come, which ends a
//! hopeless search early.
//!
//! **Example.** For `[1 2; -1 1]` the columns are (1, 0) and (-2, 1). Then `MX = [1 0; -1 3]`, and u = (5, 2) serves both.

use crate::job::{Ending, Finding, Job};
use crate::power::{Radius, iterate};
use budget::{Budget, Meter, Stopped, work};
use doubles::{DenseLu, add_product};
use fractions::Random;
use vectors::{add_multiple, dot, largest, transposed};
use verdict::Side;

/// The most steps for one column. A column that is still wrong after them is taken as it is.
const MOST_STEPS: usize = 60;
/// Signs below this share of a column are noise. The share grows with each step after the first few.
const TOLERANCE: f64 = 1e-10;
const EXACT_STEPS: usize = 32;
/// The sweeps of the power method that finds the signs.
const SIGN_SWEEPS: usize = 30;
/// The sweeps of the power method between two looks at its result, and the most looks.
const SWEEPS: usize = 20;
const MOST_LOOKS: usize = 100;
/// The leading columns are tested when there are this many, and whenever there are half as many again.
const FIRST_TEST: usize = 4;
/// Once the first column has stayed wrong, the others tend to, at a great cost. So its work then counts this many times.
const DOUBT: u64 = 32;

/// The method, for the matrix or on the row side for its transpose.
pub async fn run(job: Job<'_>, meter: Meter, side: Side) -> Ending {
    let budget = meter.budget();
    let Some(balanced) = job.piece.balanced(budget)? else { return Ok(Finding::Exhausted) };
    let (balanced, order) = (balanced.on(side), job.piece.order());
    meter.step(work::of(order * order, SIGN_SWEEPS)).await?;
    let mut columns = transposed(&balanced.rows.dense(), order);
    let signs = positive_signs(&columns, order);
    change_signs(&mut columns, &signs);
    let Some((mut x, pair)) = all_columns(&columns, order, &meter).await? else { return Ok(Finding::Exhausted) };
    change_signs(&mut x, &signs);
    let (mut u, mut failures) = (vec![1.0; order], 0);
    for _ in 0..MOST_LOOKS {
        // Each failed proof buys twice as many sweeps before the next.
        match pair.iterate(&mut u, SWEEPS << failures, &meter).await? {
            Radius::Above(_) => break,
            Radius::Open if failures == 0 => continue,
            _ if failures == 5 => break,
            _ => failures += 1,
        }
        let scaled: Vec<f64> = x.iter().zip(u.iter().cycle()).map(|(entry, factor)| entry * factor).collect();
        for bits in [24, 53] {
            if let Some(proof) = super::proof(&job.piece, (side, &balanced), &scaled, bits, budget)? {
                return Ok(Finding::Proved(proof));
            }
        }
    }
    Ok(Finding::Exhausted)
}

/// The signs of the leading eigenvector of `sign(M) + sign(M)'` without its diagonal.
fn positive_signs(entries: &[f64], order: usize) -> Vec<f64> {
    let sign = |i: usize, j: usize| f64::from(entries[i * order + j] > 0.0) - f64::from(entries[i * order + j] < 0.0);
    let mut signs: Vec<f64> =
        (0..order * order).map(|at| sign(at / order, at % order) + sign(at % order, at / order)).collect();
    // With this on the diagonal, no negative eigenvalue can lead.
    let shift = signs.chunks_exact(order).map(vectors::sum_of_sizes).fold(0.0, f64::max);
    for i in 0..order {
        signs[i * order + i] = shift;
    }
    let random = &mut Random::new(0);
    let mut x: Vec<f64> = (0..order).map(|_| random.unit() - 0.25).collect();
    for _ in 0..SIGN_SWEEPS {
        x = signs.chunks_exact(order).map(|row| dot(row, &x) / shift).collect();
    }
    x.into_iter().map(f64::signum).collect()
}

fn change_signs(entries: &mut [f64], signs: &[f64]) {
    for (line, sign) in entries.chunks_exact_mut(signs.len()).zip(signs) {
        for (entry, other) in line.iter_mut().zip(signs) {
            *entry *= sign * other;
        }
    }
}

/// X by rows, before its columns are scaled, for the matrix with these `columns`.
async fn all_columns(columns: &[f64], order: usize, meter: &Meter) -> Result<Option<(Vec<f64>, Pair)>, Stopped> {
    let budget = meter.budget();
    let mut transform =
        Transform { order, columns: columns.to_vec(), inside: vec![false; order], is_doubtful: false, meter };
    let (mut x, mut next_test) = (Vec::new(), FIRST_TEST);
    for k in 0..order {
        budget.set_progress(k as f64 / order as f64);
        if k == next_test {
            let Some(pair) = Pair::new(&x, columns, order, budget)? else { return Ok(None) };
            if let Radius::Above(_) = pair.iterate(&mut vec![1.0; k], SWEEPS, meter).await? {
                return Ok(None);
            }
            next_test += next_test / 2;
        }
        let Some(column) = transform.solve_column(k).await? else { return Ok(None) };
        x.extend(column);
    }
    Ok(Pair::new(&x, columns, order, budget)?.map(|pair| (transposed(&x, order), pair)))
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
            let tolerance = TOLERANCE * 1.5f64.powi(step.saturating_sub(EXACT_STEPS) as i32) * largest(&column);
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

//! The families that the paper asks for. Each plants a small core in a random PSD matrix.
//!
//! `docs/constructing.md` proves what they claim.

use super::Generated;
use crate::Handicap;
use fractions::number::rationals;
use fractions::{Matrix, Random, Rational};

/// A random PSD matrix. Its symmetric part is zero on the first `core` indices and, when
/// `is_definite`, positive definite on the rest.
fn host(random: &mut Random, order: usize, core: usize, is_sparse: bool, is_definite: bool) -> Vec<Vec<i64>> {
    let mut a = vec![vec![0; order]; order];
    for i in 1..order {
        // Linking each index with the one before keeps the matrix in one piece.
        let earlier = if is_sparse { vec![i - 1, random.below(i)] } else { (0..i).collect() };
        for j in earlier {
            a[i][j] = random.sign() * random.between(1, 5);
            a[j][i] = -a[i][j];
        }
    }
    let rest = order.saturating_sub(core);
    for _ in 0..if is_sparse { rest / 2 } else { 2 } {
        let support = if is_sparse {
            vec![core + random.below(rest), core + random.below(rest)]
        } else {
            (core..order).collect()
        };
        let vector: Vec<(usize, i64)> = support.into_iter().map(|i| (i, random.between(-2, 2))).collect();
        vector.iter().for_each(|&(i, x)| vector.iter().for_each(|&(j, y)| a[i][j] += x * y));
    }
    (core..order).filter(|_| is_definite).for_each(|i| a[i][i] += random.between(1, 3));
    a
}

/// Multiplies row 1 by θ, row 0 by 1 and each other row by either, so `1 + 4κ ≤ θ`. The vector
/// `(1, -1, 0, ...)` has the products 1 and -θ, and so attains it.
fn scaled(random: &mut Random, a: &[Vec<i64>], kappa: &Rational) -> Generated {
    let theta = verdict::theta_of(kappa);
    let is_scaled: Vec<bool> = (0..a.len()).map(|i| i == 1 || i > 1 && random.chance(50)).collect();
    let from = random.permutation(a.len());
    let entry = |i: usize, j: usize| if is_scaled[i] { &theta * Rational::from(a[i][j]) } else { a[i][j].into() };
    let witness = rationals(from.iter().map(|&i| [1, -1, 0][i.min(2)]));
    Generated {
        matrix: Matrix::from_fn(a.len(), |i, j| entry(from[i], from[j])),
        handicap: Some(Handicap::exactly(kappa.clone())),
        witness: Some(witness),
    }
}

pub(super) fn with_handicap(random: &mut Random, order: usize, is_sparse: bool, kappa: &Rational) -> Generated {
    let mut a = host(random, order, 2, is_sparse, true);
    (a[0][0], a[0][1], a[1][0], a[1][1]) = (1, 0, 2, 1);
    scaled(random, &a, kappa)
}

pub(super) fn singular(random: &mut Random, order: usize, is_sparse: bool) -> Generated {
    let mut a = host(random, order, 2, is_sparse, false);
    (a[0][1], a[1][0]) = (-1, 1);
    let kappa = Rational::from(random.between(1, 5));
    scaled(random, &a, &kappa)
}

/// The core is I plus three times a cyclic shift of odd order.
pub(super) fn unscalable(random: &mut Random, order: usize, is_sparse: bool) -> Generated {
    let length = (order / 4).max(2) | 1;
    let core = |i: usize, j: usize| i64::from(i == j) + 3 * i64::from((i + 1) % length == j);
    Generated {
        matrix: joined(random, order, length, core, is_sparse),
        handicap: Some(Handicap::UNKNOWN),
        witness: None,
    }
}

/// The core is `[0 1; 0 1]`.
pub(super) fn column_only(random: &mut Random, order: usize, is_sparse: bool) -> Generated {
    Generated { matrix: joined(random, order, 2, |_, j| j as i64, is_sparse), handicap: None, witness: None }
}

/// Joins the last index of the core to a definite matrix, then hides the join by two pivots.
fn joined(
    random: &mut Random,
    order: usize,
    length: usize,
    core: impl Fn(usize, usize) -> i64,
    is_sparse: bool,
) -> Matrix {
    let mut a = host(random, order, length, is_sparse, true);
    for (i, j) in (0..order).flat_map(|i| (0..length).map(move |j| (i, j))) {
        (a[i][j], a[j][i]) = if i < length { (core(i, j), core(j, i)) } else { (0, 0) };
    }
    if length < order {
        (a[length - 1][length], a[length][length - 1]) = (1, -1);
    }
    for k in length - 1..order.min(length + 1) {
        pivot_to_integers(&mut a, k);
    }
    let from = random.permutation(order);
    Matrix::from_fn(order, |i, j| a[from[i]][from[j]])
}

/// The pivot transform on the positive entry `k`, with each row that changes multiplied by that entry.
fn pivot_to_integers(a: &mut [Vec<i64>], k: usize) {
    let mut pivot_row: Vec<i64> = a[k].iter().map(|entry| -entry).collect();
    let pivot = -std::mem::replace(&mut pivot_row[k], 1);
    for row in a.iter_mut().filter(|row| row[k] != 0) {
        let factor = std::mem::take(&mut row[k]);
        row.iter_mut().zip(&pivot_row).for_each(|(entry, above)| *entry = *entry * pivot + factor * above);
    }
    a[k] = pivot_row;
}

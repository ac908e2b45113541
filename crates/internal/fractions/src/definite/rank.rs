//! Proves a singular form semidefinite: it is definite on a basis, and has no more rank than that.
//!
//! The rank is bounded by residues. Each minor that borders the basis vanishes modulo primes whose
//! product exceeds Hadamard's bound on it, and so is zero.

use super::cholesky::{self, Attempt};
use crate::lu::Field;
use crate::modular::Residues;
use crate::{Budget, IntegerMatrix, Stopped};
use budget::work;

/// Each prime exceeds 2^61.
const BITS_A_PRIME: usize = 61;

/// False means only that this method has not succeeded.
pub(super) fn proves_singular_semidefinite(matrix: &IntegerMatrix, budget: &Budget) -> Result<bool, Stopped> {
    let mut field = Residues::FIRST;
    let Some(basis) = greedy_basis(matrix, field, budget)?.filter(|basis| basis.len() < matrix.order()) else {
        return Ok(false);
    };
    if !matches!(cholesky::attempt(&matrix.principal(&basis), budget)?, Attempt::Definite) {
        return Ok(false);
    }
    let longest_row = (0..matrix.order()).map(|i| matrix.row_norm_bits(i)).max().unwrap_or(0);
    let bound_bits = longest_row + basis.iter().map(|&i| matrix.row_norm_bits(i)).sum::<usize>();
    for _ in 0..bound_bits / BITS_A_PRIME {
        field = field.next();
        if greedy_basis(matrix, field, budget)?.as_ref() != Some(&basis) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The diagonal pivots of symmetric elimination, if they leave nothing but zeros.
fn greedy_basis(matrix: &IntegerMatrix, field: Residues, budget: &Budget) -> Result<Option<Vec<usize>>, Stopped> {
    let mut rows = field.reduce_rows(matrix, budget)?;
    let mut basis = Vec::new();
    for k in 0..rows.len() {
        work::spend(budget, work::of(rows.len(), rows.len() / 2))?;
        let (pivot_row, below) = rows[k..].split_first_mut().expect("k is a row");
        if pivot_row[k] == 0 {
            if pivot_row[k..].iter().any(|&entry| entry != 0) {
                return Ok(None);
            }
            continue;
        }
        let inverse = field.inverse(pivot_row[k]);
        for (row, i) in below.iter_mut().zip(k + 1..).filter(|&(_, i)| pivot_row[i] != 0) {
            field.subtract_multiple(&mut row[i..], field.product(pivot_row[i], inverse), &pivot_row[i..]);
        }
        basis.push(k);
    }
    Ok(Some(basis))
}

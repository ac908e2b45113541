//! The sign of the form `x'DMx` at any order.
//!
//! The symmetric part is taken apart into its independent blocks, which is all that an optimality system needs.
//! Each block is tried for dominance, and then by a proved Cholesky factorisation. Exact elimination is the last resort.

use super::Strength;
use super::dominance::{self, Dominance};
use budget::Unfinished;
use fractions::nonzeros::Builder;
use fractions::{
    Budget, Definiteness, Matrix, Nonzeros, QuadraticForm, Rational, Stopped, Value, largest_dense, nonzeros_of,
};
use rigorous::form::{Outcome, test};
use std::borrow::Cow;

/// From this share of nonzeros on, the factorisation is cheaper than the exact symmetric part.
const DENSE_SHARE: usize = 8;

/// What the quick tests leave.
pub struct Survey {
    /// Whether some block that they settled is singular.
    pub is_singular: bool,
    pub doubts: Vec<Doubt>,
}

/// A block of the symmetric part that the quick tests did not prove.
pub struct Doubt {
    pub indices: Vec<usize>,
    /// `None` for a whole matrix that is clearly indefinite.
    pub block: Option<Matrix>,
    /// `None` if a diagonal entry is not positive, so that the block is not semidefinite.
    pub outcome: Option<Outcome>,
}

impl Doubt {
    /// Whether the block may yet be semidefinite.
    pub fn is_open(&self) -> bool {
        !matches!(self.outcome, None | Some(Outcome::Indefinite(_)))
    }
}

/// `M + M'`, exactly, or half of that for a symmetric matrix.
pub fn symmetric_part<'a>(matrix: &'a Nonzeros, budget: &Budget) -> Result<Cow<'a, Nonzeros>, Stopped> {
    if matrix.mirrors(|forth, back| forth == back) {
        return Ok(Cow::Borrowed(matrix));
    }
    let (transpose, mut builder) = (matrix.transpose(), Builder::new(matrix.order()));
    for i in 0..matrix.order() {
        budget.check_at(i, 64)?;
        for (j, forth, back) in matrix.pairs(&transpose, i) {
            match (forth, back) {
                // A sum is exact if each term can be had back from it.
                (Value::Double(a), Value::Double(b)) if a + b - a == b && a + b - b == a => {
                    builder.add(i, j, Value::Double(a + b))
                }
                _ => builder.add(i, j, Value::Fraction(&(forth.exact() + back.exact()))),
            }
        }
    }
    Ok(Cow::Owned(builder.finish()))
}

/// The factorisation and the searches in doubles need this.
pub fn has_positive_diagonal(matrix: &Nonzeros) -> bool {
    (0..matrix.order()).all(|i| matrix.get(i, i).sgn() > 0)
}

/// Applies the quick tests.
pub fn survey(matrix: &Matrix, budget: &Budget) -> Result<Survey, Stopped> {
    let (rows, mut survey) = (nonzeros_of(matrix), Survey { is_singular: false, doubts: Vec::new() });
    let mut of_whole = None;
    if rows.count() * DENSE_SHARE >= rows.order().saturating_pow(2) && has_positive_diagonal(rows) {
        match test(rows, None, budget)? {
            Outcome::Definite => return Ok(survey),
            outcome @ Outcome::Indefinite(_) => {
                survey.doubts.push(Doubt { indices: (0..rows.order()).collect(), block: None, outcome: Some(outcome) });
                return Ok(survey);
            }
            outcome => of_whole = Some(outcome),
        }
    }
    let symmetric = symmetric_part(rows, budget)?;
    for indices in symmetric.blocks() {
        let block = symmetric.principal(&indices);
        let outcome = match dominance::of_rows(&block, None, budget)? {
            Some(Dominance::Balanced) => {
                survey.is_singular |= signs_for(&block, -1).is_some();
                continue;
            }
            Some(_) => continue,
            None if of_whole.is_some() && block == *rows => of_whole.take(),
            None if has_positive_diagonal(&block) => Some(test(&block, None, budget)?),
            None => None,
        };
        if !matches!(outcome, Some(Outcome::Definite)) {
            survey.doubts.push(Doubt { indices, block: Some(block.into_matrix(largest_dense(matrix))), outcome });
        }
    }
    Ok(survey)
}

/// The same for `DM`.
pub fn weighted_survey(matrix: &Matrix, weights: &[Rational], budget: &Budget) -> Result<Survey, Stopped> {
    let rows = nonzeros_of(matrix);
    if has_positive_diagonal(rows) && matches!(test(rows, Some(weights), budget)?, Outcome::Definite) {
        return Ok(Survey { is_singular: false, doubts: Vec::new() });
    }
    survey(&matrix.scale_rows(weights), budget)
}

/// Signs s with which each `s_i s_j m_ij` off the diagonal has the sign `wanted` or is zero, if there are any.
///
/// A connected matrix with no slack in its dominance is singular just when it has such signs for -1.
pub fn signs_for(matrix: &Nonzeros, wanted: i8) -> Option<Vec<i8>> {
    if matrix.is_full() && matrix.order() > 0 {
        let signs: Vec<i8> = matrix.row(0).map(|(j, entry)| if j == 0 { 1 } else { entry.sgn() * wanted }).collect();
        let fits = |(i, j, entry): (usize, usize, Value<'_>)| i == j || signs[i] * signs[j] * entry.sgn() == wanted;
        return matrix.entries().all(fits).then_some(signs);
    }
    let (transpose, mut signs) = (matrix.transpose(), vec![0; matrix.order()]);
    for root in 0..matrix.order() {
        let mut waiting = Vec::from_iter((signs[root] == 0).then_some(root));
        waiting.iter().for_each(|&root| signs[root] = 1);
        while let Some(i) = waiting.pop() {
            for (j, entry) in matrix.row(i).chain(transpose.row(i)).filter(|&(j, _)| j != i) {
                let sign = signs[i] * entry.sgn() * wanted;
                match std::mem::replace(&mut signs[j], sign) {
                    0 => waiting.push(j),
                    earlier if earlier != sign => return None,
                    _ => {}
                }
            }
        }
    }
    Some(signs)
}

/// Exact elimination.
pub fn exactly(block: &Matrix, budget: &Budget) -> Result<Definiteness, Unfinished> {
    Ok(QuadraticForm::of(block, &vec![Rational::ONE; block.order()], budget)?.definiteness(budget)?)
}

/// P if the form is definite, sufficient if it is semidefinite, and otherwise `None`.
pub fn strength(
    matrix: &Matrix,
    weights: Option<&[Rational]>,
    budget: &Budget,
) -> Result<Option<Strength>, Unfinished> {
    let Survey { mut is_singular, doubts } = match weights {
        Some(weights) => weighted_survey(matrix, weights, budget)?,
        None => survey(matrix, budget)?,
    };
    if !doubts.iter().all(Doubt::is_open) {
        return Ok(None);
    }
    for block in doubts.iter().filter_map(|doubt| doubt.block.as_ref()) {
        match exactly(block, budget)? {
            Definiteness::Negative(_) => return Ok(None),
            found => is_singular |= found == Definiteness::Singular,
        }
    }
    Ok(Some(if is_singular { Strength::Sufficient } else { Strength::P }))
}

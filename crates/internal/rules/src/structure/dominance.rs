//! Diagonal dominance, plain and hidden.

use fractions::{Budget, Integer, Matrix, Nonzeros, Signed, Stopped, Value, nonzeros_of};
use rigorous::slack;

/// In how many rows the diagonal entry exceeds the others, when it falls short in none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dominance {
    /// In all.
    Strict,
    /// In some.
    Weak,
    /// In none.
    Balanced,
}

/// The sign of the term at `diagonal` less the absolute values of the others.
fn slack(terms: impl Iterator<Item = (usize, Integer)>, diagonal: usize) -> i8 {
    let add =
        |total, (j, term): (usize, Integer)| if j == diagonal || term.sgn() < 0 { total + term } else { total - term };
    terms.fold(Integer::ZERO, add).sgn()
}

/// The dominance of `M · diag(factors)`, exactly. `None` if a row falls short.
pub fn of_rows(matrix: &Nonzeros, factors: Option<&[f64]>, budget: &Budget) -> Result<Option<Dominance>, Stopped> {
    let (mut row, mut strict) = (Vec::new(), 0);
    for i in 0..matrix.order() {
        budget.check_at(i, 64)?;
        match clear_slack(matrix, i, factors).unwrap_or_else(|| exact_slack(matrix, i, factors, &mut row)) {
            -1 => return Ok(None),
            sign => strict += sign as usize,
        }
    }
    Ok(Some(match strict {
        0 => Dominance::Balanced,
        _ if strict == matrix.order() => Dominance::Strict,
        _ => Dominance::Weak,
    }))
}

/// The sign of the slack of row `i`, if doubles prove it.
fn clear_slack(matrix: &Nonzeros, i: usize, factors: Option<&[f64]>) -> Option<i8> {
    let (columns, values) = matrix.double_row(i)?;
    let diagonal = columns.binary_search(&(i as u32)).ok()?;
    let term = |at: usize| factors.map_or(values[at], |u| values[at] * u[columns[at] as usize]);
    let others = (0..diagonal).chain(diagonal + 1..values.len()).map(term);
    let unrounded = if factors.is_none() { slack::sign_without_rounding(term(diagonal), others.clone()) } else { None };
    unrounded.or_else(|| slack::sign(term(diagonal), others))
}

/// The same exactly. `row` is scratch space.
fn exact_slack(matrix: &Nonzeros, i: usize, factors: Option<&[f64]>, row: &mut Vec<Integer>) -> i8 {
    let _ = matrix.integer_row(i, row);
    let columns = matrix.row(i).map(|(j, _)| j);
    if let Some(factors) = factors {
        let parts = columns.clone().map(|j| Value::Double(factors[j]).odd_parts());
        let least = parts.clone().map(|(.., exponent)| exponent).min().unwrap_or(0);
        for (entry, (odd, _, exponent)) in row.iter_mut().zip(parts) {
            *entry *= odd << (exponent - least) as usize;
        }
    }
    slack(columns.zip(row.drain(..)), i)
}

fn is_strict(x: &[f64], order: usize, budget: &Budget) -> Result<bool, Stopped> {
    Ok(of_rows(&Nonzeros::from_doubles(order, x.to_vec()), None, budget)? == Some(Dominance::Strict))
}

/// Whether X and `MX` are strictly dominant, as far as doubles can prove it. `x` is finite, and stored by rows.
pub fn is_clearly_hidden(matrix: &Matrix, x: &[f64], budget: &Budget) -> Result<bool, Stopped> {
    Ok(rigorous::product::is_dominant(nonzeros_of(matrix), x, budget)? && is_strict(x, matrix.order(), budget)?)
}

/// The same, exactly.
pub(super) fn is_hidden(matrix: &Matrix, x: &[f64], budget: &Budget) -> Result<bool, Stopped> {
    let (order, rows) = (matrix.order(), nonzeros_of(matrix));
    if !is_strict(x, order, budget)? {
        return Ok(false);
    }
    if rigorous::product::is_dominant(rows, x, budget)? {
        return Ok(true);
    }
    let parts = |&entry: &f64| (entry != 0.0).then(|| Value::Double(entry).odd_parts());
    let least = x.iter().filter_map(parts).map(|(.., exponent)| exponent).min().unwrap_or(0);
    let mut row = Vec::new();
    for i in 0..order {
        let _ = rows.integer_row(i, &mut row);
        let mut product = vec![Integer::ZERO; order];
        for ((k, _), entry) in rows.row(i).zip(&row) {
            budget.check()?;
            for (total, term) in product.iter_mut().zip(x[k * order..][..order].iter().map(parts)) {
                term.into_iter().for_each(|(odd, _, exponent)| *total += (entry * odd) << (exponent - least) as usize);
            }
        }
        if slack(product.into_iter().enumerate(), i) <= 0 {
            return Ok(false);
        }
    }
    Ok(true)
}

//! The lower end that is always there: Gershgorin's, for each strong component by its rows or by its columns.

use budget::{Budget, Stopped};
use fractions::{Matrix, Nonzeros, Rational, Signed, nonzeros_of};
use rules::proof::{Line, text_of};
use rules::structure::{Heading, Rule};
use std::io;
use verdict::Side;

/// The largest shift that leaves every strong component diagonally dominant.
pub(crate) fn lower_end(matrix: &Matrix, budget: &Budget) -> Result<Rational, Stopped> {
    let rows = nonzeros_of(matrix);
    let mut ends = Vec::new();
    for part in rows.strong_components() {
        budget.check()?;
        let block = rows.principal(&part);
        let by_rows = least_slack(&block, budget)?;
        ends.push(by_rows.max(least_slack(&block.transpose(), budget)?));
    }
    Ok(ends.into_iter().min().expect("the matrix is not empty"))
}

fn least_slack(rows: &Nonzeros, budget: &Budget) -> Result<Rational, Stopped> {
    let (mut integers, mut slacks) = (Vec::new(), Vec::new());
    for i in 0..rows.order() {
        budget.check_at(i + 1, 16)?;
        let factor = rows.integer_row(i, &mut integers)();
        let terms =
            rows.row(i).zip(&integers).map(|((j, _), entry)| if i == j { entry.clone() } else { -entry.magnitude() });
        slacks.push(Rational::from(terms.sum::<fractions::Integer>()) / factor);
    }
    Ok(slacks.into_iter().min().expect("the block is not empty"))
}

/// The body of the certificate that the matrix, less such a shift, is a P0-matrix.
pub(crate) fn proof(matrix: &Matrix, shift: &Rational) -> io::Result<String> {
    let shifted = rules::margin::shifted(matrix, shift);
    let mut lines = vec![Line::Structure(Heading::Components)];
    for part in nonzeros_of(&shifted).strong_components() {
        let block = shifted.principal(&part);
        let mut rules = [Side::Column, Side::Row].into_iter().map(|side| Rule::Dominant(side, None));
        let rule = rules.find(|rule| rule.check(&block, &Budget::unlimited()).is_ok());
        let rule = rule.ok_or_else(|| io::Error::other("the interval is for another matrix"))?;
        lines.extend((part.len() > 1).then_some(Line::Structure(Heading::Rule(rule))));
    }
    Ok(text_of(&lines))
}

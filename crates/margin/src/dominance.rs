//! The lower end that is always there: Gershgorin's, for each strong component by its rows or by its columns.

use arithmetic::number::sum;
use arithmetic::{Budget, Matrix, Nonzeros, Rational, Signed, nonzeros_of};
use std::io;
use structure::{Finding, Test};
use verdict::Property;

/// The largest shift that leaves every strong component diagonally dominant.
pub(crate) fn lower_end(matrix: &Matrix) -> Rational {
    let rows = nonzeros_of(matrix);
    let of_component = |part: &Vec<usize>| match part[..] {
        [i] => rows.get(i, i).exact(),
        _ => {
            let block = rows.principal(part);
            least_slack(&block).max(least_slack(&block.transpose()))
        }
    };
    rows.strong_components().iter().map(of_component).min().expect("the matrix is not empty")
}

fn least_slack(rows: &Nonzeros) -> Rational {
    let mut integers = Vec::new();
    let slack = |i: usize| {
        let factor = rows.integer_row(i, &mut integers)();
        let terms =
            rows.row(i).zip(&integers).map(|((j, _), entry)| if i == j { entry.clone() } else { -entry.magnitude() });
        sum(terms.map(Rational::from)) / factor
    };
    (0..rows.order()).map(slack).min().expect("the block is not empty")
}

/// The body of the certificate that the matrix, less that shift, is a P0-matrix.
pub(crate) fn proof(matrix: &Matrix, shift: &Rational) -> io::Result<String> {
    let shifted = rules::margin::shifted(matrix, shift);
    match structure::examine(&shifted, Property::P0, &[Test::PlainDominance], &Budget::unlimited()) {
        Ok(Some(Finding::Proved(proof))) => Ok(proof.to_string()),
        _ => Err(io::Error::other("the interval is for another matrix")),
    }
}

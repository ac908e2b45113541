//! The matrix as a stored search names it, and as a split keeps it.
//!
//! Version 1 of the formats has every entry. Version 2 has only the nonzeros, and serves a matrix past the order limit.

use fractions::nonzeros::Builder;
use fractions::number::parse_fraction;
use fractions::{Matrix, Value, nonzeros_of};
use sha2::{Digest, Sha256};
use std::fmt::Write;

/// It opens both the name and the text in version 2.
const SPARSE: &str = "nonzeros ";

/// The version of the formats that has this name.
pub(crate) fn version_of(name: &str) -> u8 {
    if name.starts_with(SPARSE) { 2 } else { 1 }
}

/// The name that a new search gives the matrix.
pub(crate) fn name(matrix: &Matrix) -> String {
    name_in(if matrix.fits_dense() { 1 } else { 2 }, matrix)
}

pub(crate) fn name_in(version: u8, matrix: &Matrix) -> String {
    if version == 1 {
        certificate::fingerprint(matrix)
    } else {
        format!("{SPARSE}{:x}", Sha256::digest(text_in(version, matrix)))
    }
}

/// In version 2, a line with the order, and then one for each nonzero.
pub(crate) fn text_in(version: u8, matrix: &Matrix) -> String {
    if version == 1 {
        return matrix.to_string();
    }
    let mut text = format!("{SPARSE}{}\n", matrix.order());
    for (i, j, entry) in nonzeros_of(matrix).entries() {
        writeln!(text, "{} {} {}", i + 1, j + 1, entry.exact()).expect("a string takes any text");
    }
    text
}

/// The matrix in `text`, if it has this name. It was accepted once already, so no limit refuses it.
pub(crate) fn parse(text: &str, name: &str) -> Option<Matrix> {
    let mut options = formats::ReadOptions::default();
    if version_of(name) == 1 {
        (options.limits.order, options.limits.digits) = (usize::MAX, usize::MAX);
        options.margins = Some(formats::Margins::None);
        let matrix = formats::read_matrix(text.as_bytes(), &options).ok()?.value;
        return (name_in(1, &matrix) == name).then_some(matrix);
    }
    (name == format!("{SPARSE}{:x}", Sha256::digest(text))).then_some(())?;
    let mut lines = text.strip_prefix(SPARSE)?.lines();
    let order: usize = lines.next()?.parse().ok()?;
    let mut builder = Builder::new(order);
    for line in lines {
        let mut words = line.split(' ');
        let mut index = || words.next()?.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < order);
        let (i, j) = (index()?, index()?);
        builder.add(i, j, Value::Fraction(&parse_fraction(words.next()?)?));
    }
    // Each open block fitted under the limit of the split, which was below the order.
    Some(builder.finish().into_matrix(order.checked_sub(1)?))
}

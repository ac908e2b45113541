//! Passes between exact numbers and doubles, without a silent rounding.

use fractions::nonzeros::odd_part;
use fractions::number::{from_f64, to_f64};
use fractions::{Nonzeros, Rational, Value};

/// The doubles that equal these numbers.
pub(crate) fn doubles(values: &[Rational]) -> Option<Vec<f64>> {
    values.iter().map(|value| Value::Fraction(value).as_double()).collect()
}

/// These must be finite.
pub(crate) fn exact(values: &[f64]) -> Vec<Rational> {
    values.iter().map(|&value| Value::Double(value).exact()).collect()
}

/// The product, if it is a normal double. Neither factor is zero.
pub(crate) fn product(left: f64, right: f64) -> Option<f64> {
    let digits = (i128::from(odd_part(left).0) * i128::from(odd_part(right).0)).unsigned_abs();
    Some(left * right).filter(|product| product.is_normal() && digits < 1 << f64::MANTISSA_DIGITS)
}

/// The largest double that is at most the number, which is not negative.
pub(crate) fn at_most(value: &Rational) -> f64 {
    let near = to_f64(value);
    if from_f64(near).is_some_and(|held| held <= *value) { near } else { near.next_down() }
}

/// The least one that is at least the number, or infinity.
pub(crate) fn at_least(value: &Rational) -> f64 {
    let near = to_f64(value);
    if from_f64(near).is_some_and(|held| held < *value) { near.next_up() } else { near }
}

/// One row of a matrix of doubles.
pub(crate) fn row(rows: &Nonzeros, i: usize) -> impl Iterator<Item = (usize, f64)> {
    rows.row(i).map(|(j, entry)| (j, entry.as_double().expect("the entries are doubles")))
}

/// `Mx`, summed from left to right so that every processor rounds it alike.
pub(crate) fn times(rows: &Nonzeros, x: &[f64]) -> Vec<f64> {
    (0..rows.order()).map(|i| row(rows, i).fold(0.0, |sum, (j, entry)| sum + entry * x[j])).collect()
}

/// The sums of the positive products `x_i y_i`, and of the sizes of the negative ones.
pub(crate) fn product_sums(x: &[f64], y: &[f64]) -> (f64, f64) {
    let (mut positive, mut negative) = (0.0, 0.0);
    for product in x.iter().zip(y).map(|(x, y)| x * y) {
        if product > 0.0 {
            positive += product;
        } else {
            negative -= product;
        }
    }
    (positive, negative)
}

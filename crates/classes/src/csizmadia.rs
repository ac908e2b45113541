//! Csizmadia's matrix, whose handicap is exponential in its order (section 3.2).

use fractions::number::{power_of_two, ratio};
use fractions::{Matrix, Rational};

/// The matrix with 1 on the diagonal and -1 below it.
pub fn csizmadia(order: usize) -> Matrix {
    Matrix::from_fn(order, |i, j| i8::from(i == j) - i8::from(i > j))
}

/// Its handicap: `2^(2n-8) - 1/4`, and 0 up to order 3.
pub fn csizmadia_handicap(order: usize) -> Rational {
    power_of_two(2 * order.max(3) as i64 - 8) - ratio(1, 4)
}

/// The vector that attains its handicap.
pub fn csizmadia_witness(order: usize) -> Vec<Rational> {
    (0..order).map(|i| power_of_two(doublings(i, order))).collect()
}

/// Row weights that make it positive semidefinite. Their ratio is `1 + 4κ`, which proves the handicap.
pub fn csizmadia_weights(order: usize) -> Vec<Rational> {
    (0..order).map(|i| power_of_two(2 * doublings(order - 1 - i, order))).collect()
}

fn doublings(i: usize, order: usize) -> i64 {
    i.saturating_sub(1).min(order.saturating_sub(3)) as i64
}

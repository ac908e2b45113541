//! The witness of a clearly negative pivot, guessed in doubles.
//!
//! Let the last pivot be negative. The x that ends in 1 and has zeros elsewhere in its image is a witness, but rounding
//! would spoil those zeros. So they are pushed against the signs of x, by half of what the signs and the pivot allow.

use fractions::{Matrix, Rational, Wide, nonzeros_of};

/// The significant bits to which the guess is rounded, in turn.
const BITS: [u32; 5] = [6, 10, 16, 26, 40];

/// A vector whose products all seem negative. The caller has to check it.
pub(crate) fn guess(matrix: &Matrix) -> Option<Vec<Rational>> {
    let (order, last) = (matrix.order(), matrix.order() - 1);
    let mut entries = vec![vec![0.0; order]; order];
    nonzeros_of(matrix).entries().for_each(|(i, j, entry)| entries[i][j] = entry.wide().to_f64());
    let transform = pivoted(entries.clone(), last);
    let against: Vec<f64> = (0..last).map(|i| -transform[i][last].signum() * entries[i][i].abs()).collect();
    let change: Vec<f64> = transform.iter().map(|row| row.iter().zip(&against).map(|(b, y)| b * y).sum()).collect();
    let push = 0.5 * (0..order).map(|i| (transform[i][last] / change[i]).abs()).fold(1.0, f64::min);
    let x: Vec<f64> = (0..last).map(|i| transform[i][last] + push * change[i]).chain([1.0]).collect();
    BITS.into_iter().find_map(|bits| {
        let cut: Vec<f64> =
            x.iter().map(|entry| f64::from_bits(entry.to_bits() >> (53 - bits) << (53 - bits))).collect();
        let product = |i: usize| cut[i] * entries[i].iter().zip(&cut).map(|(m, x)| m * x).sum::<f64>();
        (0..order).all(|i| product(i) < 0.0).then(|| cut.iter().map(|&entry| Wide::new(entry, 0).round(53)).collect())
    })
}

/// The principal pivot transform on the first `count` indices.
fn pivoted(mut rows: Vec<Vec<f64>>, count: usize) -> Vec<Vec<f64>> {
    for k in 0..count {
        let pivot = std::mem::replace(&mut rows[k][k], -1.0);
        let line: Vec<f64> = rows[k].iter().map(|entry| -entry / pivot).collect();
        for row in &mut rows {
            let factor = std::mem::take(&mut row[k]);
            row.iter_mut().zip(&line).for_each(|(entry, beside)| *entry += factor * beside);
        }
        rows[k] = line;
    }
    rows
}

//! The witness of a clearly negative pivot, guessed in doubles.
//!
//! Let the last pivot be negative. The x that ends in 1 and has zeros elsewhere in its image is a witness, but rounding
//! would spoil those zeros. So they are pushed against the signs of x, by half of what the signs and the pivot allow.

use fractions::nonzeros::odd_part;
use fractions::{Integer, Rational};
use vectors::{add_multiple, dot, shortened};

/// The significant bits to which the guess is rounded, in turn.
const BITS: [u32; 5] = [6, 10, 16, 26, 40];

/// A vector of integers whose products all seem negative, for the matrix with these entries. The caller has to check it.
pub fn rounded_witness(order: usize, entry: impl Fn(usize, usize) -> f64) -> Option<Vec<Rational>> {
    let last = order - 1;
    let entries: Vec<f64> = (0..order * order).map(|at| entry(at / order, at % order)).collect();
    let transform = pivoted(entries.clone(), order);
    let row = |i: usize| &transform[i * order..][..order];
    let against: Vec<f64> = (0..last).map(|i| -row(i)[last].signum() * entries[i * order + i].abs()).collect();
    let change = |i: usize| dot(&row(i)[..last], &against);
    let push = 0.5 * (0..order).map(|i| (row(i)[last] / change(i)).abs()).fold(1.0, f64::min);
    let x: Vec<f64> = (0..last).map(|i| row(i)[last] + push * change(i)).chain([1.0]).collect();
    for bits in BITS {
        let cut: Vec<f64> = x.iter().map(|&entry| shortened(entry, bits)).collect();
        if entries.chunks_exact(order).zip(&cut).all(|(row, entry)| entry * dot(row, &cut) < 0.0) {
            let least = cut.iter().map(|&entry| odd_part(entry).1).min()?;
            let integer = |(odd, exponent): (i64, i64)| Integer::from(odd) << (exponent - least) as usize;
            return Some(cut.iter().map(|&entry| integer(odd_part(entry)).into()).collect());
        }
    }
    None
}

/// The principal pivot transform on all indices but the last.
fn pivoted(mut entries: Vec<f64>, order: usize) -> Vec<f64> {
    let mut line = Vec::with_capacity(order);
    for k in 0..order - 1 {
        let pivot = std::mem::replace(&mut entries[k * order + k], -1.0);
        line.clear();
        line.extend(entries[k * order..][..order].iter().map(|entry| -entry / pivot));
        for row in entries.chunks_exact_mut(order) {
            let factor = std::mem::take(&mut row[k]);
            add_multiple(row, factor, &line);
        }
        entries[k * order..][..order].copy_from_slice(&line);
    }
    entries
}

//! A start on the central path whose direction meets the handicap. Only signs of M change.
//!
//! **Idea.** At u ∘ v = e, the direction toward μ = 0 has `Δu/u + u·Δv = -e`. So it is x/c for a witness x < 0 with y = Mx,
//! if each `u_i` solves `x_i/u_i + u_i·y_i = -c`. That has a positive root once c² > 4·x_i·y_i. The witness is first nudged until
//! it has no zero, and reversing the signs of indices makes it negative.
//!
//! **Example.** `[1 0; 4 1]` has x = (1, -2), so it becomes `[1 0; -4 1]`. With c = 2.01, u is about (0.9, 0.6).

use crate::error::Error;
use crate::held;
use crate::problem::{Built, Problem};
use fractions::nonzeros::Builder;
use fractions::number::to_f64;
use fractions::{Budget, Nonzeros, Rational, Value, nonzeros_of};

/// The share of its κ that the witness keeps when it is nudged.
const KEPT_SHARE: f64 = 0.999;
/// Each try divides the nudge by four.
const MOST_NUDGES: usize = 100;
/// An error in the products moves the direction by up to √θ times as much, and that must stay below this.
const LARGEST_SHIFT: f64 = 0.01;

pub(crate) fn problem(mut built: Built, budget: &Budget) -> Result<Problem, Error> {
    if built.lower.is_zero() {
        return Err(lcp::Error::NoHandicap.into());
    }
    let theta = 1.0 + 4.0 * to_f64(&built.lower);
    let signs: Vec<f64> = built.witness.iter().map(|&x| if x > 0.0 { -1.0 } else { 1.0 }).collect();
    let mut builder = Builder::new(signs.len());
    for (i, sign) in signs.iter().enumerate() {
        for (j, entry) in held::row(nonzeros_of(&built.matrix), i) {
            builder.add(i, j, Value::Double(sign * entry * signs[j]));
        }
        built.witness[i] *= sign;
    }
    built.matrix = builder.finish().into_matrix(usize::MAX);

    let rows = nonzeros_of(&built.matrix);
    let (x, y) = nudged(rows, &built.witness, theta, budget)?;
    let c = 2.01 * x.iter().zip(&y).map(|(x, y)| x * y).fold(0.0, f64::max).sqrt();
    let start: Vec<f64> = x.iter().zip(&y).map(|(x, y)| -2.0 * x / (c + (c * c - 4.0 * x * y).sqrt())).collect();
    if !start.iter().all(|u| u.is_normal() && (1.0 / u).is_normal()) {
        return Err(Error::TooSteep);
    }
    let image = built.matrix.times(&held::exact(&start), budget)?;
    let q: Vec<f64> = start.iter().zip(&image).map(|(u, image)| 1.0 / u - to_f64(image)).collect();
    if !q.iter().all(|q| q.is_finite()) || distance_from_path(&start, &q, image) * theta.sqrt() > LARGEST_SHIFT {
        return Err(Error::TooSteep);
    }
    Ok(built.into_problem(q, start))
}

/// The witness with its zeros made negative, by as much as keeps its κ; and the image of that.
fn nudged(rows: &Nonzeros, witness: &[f64], theta: f64, budget: &Budget) -> Result<(Vec<f64>, Vec<f64>), Error> {
    let mut nudge = witness.iter().copied().fold(0.0, f64::min);
    for _ in 0..MOST_NUDGES {
        budget.check()?;
        nudge /= 4.0;
        let x: Vec<f64> = witness.iter().map(|&x| if x == 0.0 { nudge } else { x }).collect();
        let y = held::times(rows, &x);
        let (positive, negative) = held::product_sums(&x, &y);
        if negative - positive >= KEPT_SHARE * (theta - 1.0) * positive {
            return Ok((x, y));
        }
    }
    Err(Error::TooSteep)
}

/// `‖u ∘ v - e‖₂`, from the exact products. Below 1 it shows that v > 0.
fn distance_from_path(start: &[f64], q: &[f64], image: Vec<Rational>) -> f64 {
    let mut squares = 0.0;
    for ((u, q), image) in held::exact(start).into_iter().zip(held::exact(q)).zip(image) {
        let deviation = to_f64(&(u * (image + q) - Rational::ONE));
        squares += deviation * deviation;
    }
    squares.sqrt()
}

//! Problems on which the handicap shows in an interior-point method.
//!
//! **Idea.** At u = v = e, the direction toward μ = 0 has `Δu + Δv = -e`. Take a witness x with y = Mx. Scaling index i
//! by `w_i`, in its row and its column, keeps every product and turns the pair into `(x_i / w_i, w_i y_i)`. So w is chosen
//! to make each pair add up to the same -c, and the direction is then a multiple of the witness.
//!
//! The path bends there, and is straight again a few iterations on. So further copies of the problem can be set beside
//! it, each with its bend at a lower μ. Their starting points come from following the path backward.
//!
//! **Example.** `[1 0; 4 1]` has x = (1, -2) and y = (1, 2). With c = 2.01, w is about (-0.9, 0.6).

use crate::Error;
use crate::balance::Balance;
use crate::interior_point::{Point, Systems, centre};
use crate::problem::Problem;
use crate::scaled::Scaled;
use fractions::number::{power_of_two, ratio, square_root_bounds};
use fractions::{Budget, Matrix, Rational, Signed, Stopped, Wide};
use verdict::{Kappa, kappa};

/// The bends lie evenly between μ = 1 and this.
const LAST_BEND: f64 = 1e-6;

/// The least share by which μ grows in a step backward.
const LEAST_STRIDE: f64 = 1e-6;

/// A problem for which `u = v = e` lies on the central path.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Steep {
    /// It has the handicap of the matrix that it was made from.
    pub matrix: Matrix,
    /// `e - Me`.
    pub q: Vec<Rational>,
    /// The starting point e.
    pub start: Vec<Rational>,
    /// Exactly κ_M(Δu), for the direction from there toward μ = 0.
    pub kappa: Rational,
}

pub(crate) fn instance(matrix: &Matrix, witness: &[Rational], bends: usize, budget: &Budget) -> Result<Steep, Error> {
    let Kappa::Finite(wanted) = kappa(matrix, witness, budget)? else { return Err(Error::NotSufficient) };
    if wanted.is_zero() {
        return Err(Error::NoHandicap);
    }
    let mut bits = 16;
    let first = loop {
        let candidate = congruent(matrix, &factors(matrix, witness, bits, budget)?);
        if first_kappa(&candidate, budget)? >= &wanted * ratio(999, 1000) {
            break candidate;
        }
        bits += bits / 2;
    };
    let copies = [vec![first.clone()], delayed(&first, bends, budget)?].concat();
    let order = matrix.order();
    let entry = |i: usize, j: usize| {
        if i / order == j / order { copies[i / order][(i % order, j % order)].clone() } else { Rational::ZERO }
    };
    let whole = Matrix::from_fn(order * copies.len(), entry);
    Ok(Steep {
        q: central_q(&whole, budget)?,
        start: vec![Rational::ONE; whole.order()],
        kappa: first_kappa(&whole, budget)?,
        matrix: whole,
    })
}

fn congruent(matrix: &Matrix, w: &[Rational]) -> Matrix {
    Matrix::from_fn(matrix.order(), |i, j| &w[i] * &matrix[(i, j)] * &w[j])
}

fn central_q(matrix: &Matrix, budget: &Budget) -> Result<Vec<Rational>, Stopped> {
    Ok(matrix.times(&vec![Rational::ONE; matrix.order()], budget)?.into_iter().map(|sum| Rational::ONE - sum).collect())
}

fn first_kappa(matrix: &Matrix, budget: &Budget) -> Result<Rational, Error> {
    let system = Matrix::from_fn(matrix.order(), |i, j| &matrix[(i, j)] + Rational::from(u8::from(i == j)));
    let direction = system.solve(&vec![Rational::NEG_ONE; matrix.order()], budget)?.ok_or(Error::NotSufficient)?;
    kappa(matrix, &direction, budget)?.finite().cloned().ok_or(Error::NotSufficient)
}

/// w, to so many bits.
fn factors(matrix: &Matrix, witness: &[Rational], bits: usize, budget: &Budget) -> Result<Vec<Rational>, Stopped> {
    // A pair of zeros cannot add up to -c, so it is nudged.
    let least = witness.iter().filter(|x| !x.is_zero()).map(|x| Wide::from(x).exponent()).min().unwrap_or(0);
    let nudged = |(x, y): (&Rational, Rational)| {
        if x.is_zero() && y.is_zero() { power_of_two(least - bits as i64 / 2) } else { x.clone() }
    };
    let x: Vec<Rational> = witness.iter().zip(matrix.times(witness, budget)?).map(nudged).collect();
    let y = matrix.times(&x, budget)?;
    let largest = x.iter().zip(&y).map(|(x, y)| x * y).max().unwrap_or_default();
    let c = square_root_bounds(&largest, 16).1 * ratio(201, 100);
    let factor = |(x, y): (&Rational, &Rational)| {
        let exact = match (x.is_zero(), y.is_zero()) {
            (true, true) => Rational::ONE,
            (true, false) => -&c / y,
            _ => x * ratio(-2, 1) / (&c + square_root_bounds(&(c.sqr() - x * y * ratio(4, 1)), bits).0),
        };
        let unit = power_of_two(Wide::from(&exact).exponent() - bits as i64);
        Rational::from((exact / &unit).round()) * unit
    };
    Ok(x.iter().zip(&y).map(factor).collect())
}

/// The problem from further and further back on its central path, each time scaled so that the point there is (e, e).
fn delayed(matrix: &Matrix, bends: usize, budget: &Budget) -> Result<Vec<Matrix>, Error> {
    if bends <= 1 {
        return Ok(Vec::new());
    }
    let q = central_q(matrix, budget)?;
    let scaled = &Scaled::new(&Problem::new(matrix, &q, budget)?, Balance::Congruent, budget)?;
    let mut systems = Systems::new(scaled, budget)?.ok_or(Error::BeyondDoubles)?;
    let mut point = Point::feasible(
        scaled,
        &Vec::from_iter(scaled.columns.iter().map(|&exponent| Wide::new(1.0, -exponent).to_f64())),
    );
    let (first_mu, mut mu, mut stride, mut copies) = (point.gap(), point.gap(), LEAST_STRIDE, Vec::new());
    for bend in 1..bends {
        let growth = Wide::exp(-Wide::new(LAST_BEND, 0).ln() * bend as f64 / bends as f64).to_f64();
        while mu < first_mu * growth {
            // The stride follows the number of correctors that the last one took.
            mu = (mu * (1.0 + stride)).min(first_mu * growth);
            let correctors = centre(scaled, &mut systems, &mut point, mu, 1e-6, budget)?.ok_or(Error::BeyondDoubles)?;
            stride = (stride * if correctors <= 5 { 1.5 } else { 0.5 }).clamp(LEAST_STRIDE, 1.0);
        }
        // The nearer the better, though doubles may not get this near.
        centre(scaled, &mut systems, &mut point, first_mu * growth, 1e-12, budget)?;
        let w: Vec<Rational> = (0..q.len()).map(|i| scaled.original(i, point.u[i] / growth.sqrt(), 50)).collect();
        if w.iter().any(|factor| factor.sgn() == 0) {
            return Err(Error::BeyondDoubles);
        }
        copies.push(congruent(matrix, &w));
    }
    Ok(copies)
}

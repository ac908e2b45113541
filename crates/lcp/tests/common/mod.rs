//! Seeded problems, and the definition of a solution.

use fractions::nonzeros::Builder;
use fractions::number::{rationals, sum};
use fractions::{Random, Signed, Value};
use lcp::{Matrix, Rational};

pub fn product(m: &Matrix, x: &[Rational]) -> Vec<Rational> {
    (0..m.order()).map(|i| sum((0..m.order()).filter(|&j| !m[(i, j)].is_zero()).map(|j| &m[(i, j)] * &x[j]))).collect()
}

pub fn is_solution(m: &Matrix, q: &[Rational], u: &[Rational]) -> bool {
    product(m, u).iter().zip(q).zip(u).all(|((image, q), u)| u.sgn().min((image + q).sgn()) == 0)
}

/// Half of the matrices are sufficient or nearly so, and half have no structure. Ties abound.
pub fn small_problem(seed: u64, largest: usize) -> (Matrix, Vec<Rational>) {
    let random = &mut Random::new(seed);
    let (order, reach) = (largest - random.below(2), random.between(1, 3));
    let m = match random.chance(50) {
        true => oracle::sample(seed, largest),
        false => Matrix::from_fn(order, |_, _| random.between(-reach, reach)),
    };
    let range = [0, 1, 1, 1, 5][random.below(5)];
    let q = rationals((0..m.order()).map(|_| random.between(-range, range)));
    (m, q)
}

/// A sparse matrix with these five diagonals, which may not be made dense past order 1,000.
pub fn banded(order: usize, band: &[i32; 5]) -> Matrix {
    let mut builder = Builder::new(order);
    for (i, k) in
        (0..order).flat_map(|i| (0..5).map(move |k| (i, k))).filter(|(i, k)| (2..order + 2).contains(&(i + k)))
    {
        builder.add(i, i + k - 2, Value::Double(band[k].into()));
    }
    builder.finish().into_matrix(1000)
}

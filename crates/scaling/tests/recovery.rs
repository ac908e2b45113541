//! Scalings are recovered, however singular the matrix and however wide the scaling.

use fractions::number::{ratio, sum};
use fractions::{Budget, Integer, Matrix, QuadraticForm, Random, Rational, Stopped};

/// A PSD matrix with a symmetric part of the given rank, under scalings of up to `digits` digits.
fn disguised(seed: u64, order: usize, rank: usize, digits: usize) -> Matrix {
    let (g, k, random) = (oracle::shifted(seed, order, 0), oracle::shifted(seed + 1, order, 0), &mut Random::new(seed));
    let mut factor =
        |_| ratio(random.between(1, 999), random.between(1, 9)) * Integer::from(10).pow(random.below(digits + 1));
    let (rows, columns): (Vec<Rational>, Vec<Rational>) =
        ((0..order).map(&mut factor).collect(), (0..order).map(&mut factor).collect());
    Matrix::from_fn(order, |i, j| {
        (sum((0..rank).map(|c| &g[(i, c)] * &g[(j, c)])) + &k[(i, j)] - &k[(j, i)]) * &rows[i] / &columns[j]
    })
}

#[test]
fn hidden_scalings_are_found_exactly() {
    let budget = &Budget::unlimited();
    for (seed, (order, rank, digits)) in
        (0..).zip([(12, 12, 0), (12, 6, 0), (20, 10, 300), (16, 1, 50), (14, 0, 200), (25, 22, 5), (30, 5, 0)])
    {
        let m = disguised(seed, order, rank, digits);
        let weights = scaling::find(&m, budget).unwrap().unwrap_or_else(|| panic!("order {order}, rank {rank}"));
        assert!(QuadraticForm::of(&m, &weights, budget).unwrap().definiteness(budget).unwrap().is_semidefinite());
    }
}

#[test]
fn a_scaling_that_spans_a_hundred_orders_of_magnitude_is_found() {
    let csizmadia = Matrix::from_fn(170, |i, j| i8::from(i == j) - i8::from(i > j));
    let weights = scaling::find(&csizmadia, &Budget::unlimited()).unwrap().unwrap();
    assert!(&weights[0] / &weights[169] > Integer::from(10).pow(100).into());
}

#[test]
fn none_is_claimed_where_there_is_none() {
    let budget = &Budget::unlimited();
    assert_eq!(scaling::find(&Matrix::from_rows([[1, 3, 0], [0, 1, 3], [3, 0, 1]]), budget), Ok(None));
    for m in (0..600).map(|seed| oracle::sample(seed, 5)) {
        assert!(scaling::find(&m, budget).unwrap().is_none_or(|weights| oracle::classes(&m.scale_rows(&weights)).psd));
    }
    assert_eq!(scaling::find(&disguised(1, 20, 10, 0), &budget.with_check_limit(100)), Err(Stopped));
}

//! Tests row weights that come from a certificate, in memory that follows the matrix.
//!
//! A few characters can give a weight thousands of digits, and every entry of the form would inherit
//! them. But weights that are too far apart for their entries fail on two indices already, which
//! the exponents alone show. Unconnected parts are tested apart, so the gaps between them cost nothing.

use fractions::number::{height, primitive, rationals};
use fractions::{Budget, Definiteness, IntegerMatrix, Matrix, QuadraticForm, Rational, Signed, Stopped, Wide, graph};

/// Each exponent is within 2 of the true logarithm, and a comparison adds up at most four of them.
const EXPONENT_SLACK: i64 = 16;

/// Weights of more bits come from an exact system, and make an elimination slow.
const LONG_WEIGHT: usize = 256;

/// The largest of some positive weights over the least.
pub fn spread(weights: &[Rational]) -> Rational {
    weights.iter().max().zip(weights.iter().min()).map_or(Rational::ONE, |(largest, least)| largest / least)
}

/// Whether `DM + M'D` is dominant, or `D⁻¹M' + MD⁻¹`, which is congruent to it, or the first after a scaling.
/// Each makes it semidefinite.
///
/// The weights of a Laplacian are long and its form is singular or nearly so, which is the slowest case for an elimination.
pub fn is_dominant_form(matrix: &IntegerMatrix, weights: &[Rational], budget: &Budget) -> Result<bool, Stopped> {
    let inverses: Vec<Rational> = weights.iter().map(|weight| Rational::ONE / weight).collect();
    let is_dominant = |term: &dyn Fn(usize, usize) -> Rational| {
        (0..matrix.order()).all(|i| {
            let beside = (0..matrix.order()).filter(|&j| j != i).map(|j| (term(i, j) + term(j, i)).magnitude());
            budget.check().is_ok() && term(i, i) * Rational::from(2) >= fractions::number::sum(beside)
        })
    };
    let holds =
        is_dominant(&|i, j| &weights[i] * &matrix[(i, j)]) || is_dominant(&|i, j| &inverses[j] * &matrix[(i, j)]);
    budget.check()?;
    Ok(holds
        || weights.iter().any(|weight| height(weight) > LONG_WEIGHT)
            && is_scaled_to_dominance(matrix, weights, budget)?)
}

/// A u > 0 that the matrix takes to a vector ≥ 0 whose entries after the first are zero, if there is one.
pub fn nearly_null_vector(matrix: &Matrix, budget: &Budget) -> Result<Option<Vec<Rational>>, Stopped> {
    let others: Vec<usize> = (1..matrix.order()).collect();
    let right: Vec<Rational> = others.iter().map(|&i| -fractions::nonzeros_of(matrix).get(i, 0).exact()).collect();
    let Some(rest) = matrix.principal(&others).solve(&right, budget)? else { return Ok(None) };
    let u = rationals(primitive(&[vec![Rational::ONE], rest].concat()).1);
    let holds = u.iter().all(|entry| entry.sgn() > 0) && matrix.times(&u, budget)?.iter().all(|entry| entry.sgn() >= 0);
    Ok(holds.then_some(u))
}

/// With `⟨M⟩u ≥ 0` and `⟨M⟩'Du ≥ 0`, the form times `diag(u)` is dominant.
fn is_scaled_to_dominance(matrix: &IntegerMatrix, weights: &[Rational], budget: &Budget) -> Result<bool, Stopped> {
    if matrix.order() < 2 {
        return Ok(false);
    }
    let comparison =
        Matrix::from_fn(
            matrix.order(),
            |i, j| if i == j { matrix[(i, j)].clone() } else { -matrix[(i, j)].magnitude() },
        );
    let Some(u) = nearly_null_vector(&comparison, budget)? else { return Ok(false) };
    let v: Vec<Rational> = weights.iter().zip(u).map(|(weight, entry)| weight * entry).collect();
    Ok(comparison.transpose().times(&v, budget)?.iter().all(|entry| entry.sgn() >= 0))
}

/// 1 if the positive `weights` make `matrix` positive definite, 0 if semidefinite, and otherwise -1.
pub fn weighted_sign(matrix: &IntegerMatrix, weights: &[Rational], budget: &Budget) -> Result<i8, Stopped> {
    let exponents: Vec<i64> = weights.iter().map(|weight| Wide::from(weight).exponent()).collect();
    let size = |i: usize, j: usize| match matrix[(i, j)].is_zero() {
        true => i64::MIN / 4,
        false => exponents[i] + Wide::from(&matrix[(i, j)]).exponent(),
    };
    let outweighs = |i: usize, j: usize| {
        !matrix[(i, j)].is_zero() && size(i, j) - EXPONENT_SLACK > size(j, i).max((size(i, i) + size(j, j)) / 2)
    };
    let mut sign = 1;
    for part in graph::components(matrix.order(), |i, j| !matrix[(i, j)].is_zero()) {
        if part.iter().any(|&i| part.iter().any(|&j| outweighs(i, j))) {
            return Ok(-1);
        }
        let weights: Vec<Rational> = part.iter().map(|&i| weights[i].clone()).collect();
        match QuadraticForm::new(&matrix.principal(&part), &weights, budget)?.definiteness(budget)? {
            Definiteness::Definite => {}
            Definiteness::Singular => sign = 0,
            Definiteness::Negative(_) => return Ok(-1),
        }
    }
    Ok(sign)
}

#[test]
fn it_agrees_with_the_oracle_however_wide_the_weights() {
    let (budget, mut counts) = (&Budget::unlimited(), [0; 3]);
    for seed in 0..3000 {
        let (m, random) = (oracle::sample(seed, 4), &mut fractions::Random::new(seed));
        let weights: Vec<Rational> = (0..m.order())
            .map(|_| fractions::number::power_of_two(random.between(-1, 1) * random.between(0, 30)))
            .collect();
        let inverses: Vec<Rational> = weights.iter().map(|weight| Rational::ONE / weight).collect();
        let m = if seed % 2 == 0 { m.scale_rows(&inverses) } else { m };
        let (integers, factors) = fractions::integer_rows(&m, budget).unwrap();
        let truth = oracle::classes(&m.scale_rows(&weights));
        let weights: Vec<Rational> = weights.iter().zip(factors).map(|(weight, factor)| weight / factor).collect();
        let sign = weighted_sign(&integers, &weights, budget).unwrap();
        assert_eq!((sign > 0, sign >= 0), (truth.pd, truth.psd), "seed {seed}");
        counts[(sign + 1) as usize] += 1;
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn a_form_that_is_scaled_to_dominance_is_semidefinite() {
    let (budget, mut proved) = (&Budget::unlimited(), 0);
    for seed in 0..2000 {
        let (random, order) = (&mut fractions::Random::new(seed), 2 + seed as usize % 3);
        let m = IntegerMatrix::from_fn(order, |i, j| {
            if i == j { random.between(1, 6) } else { random.between(-2, 1) }.into()
        });
        let weights = rationals((0..order).map(|_| random.between(1, 3)));
        if is_scaled_to_dominance(&m, &weights, budget).unwrap() {
            assert!(weighted_sign(&m, &weights, budget).unwrap() >= 0, "seed {seed}");
            proved += 1;
        }
    }
    assert!(proved > 100, "{proved}");
}

//! The bound on `θ = 1 + 4κ` that a rule of structure gives. `docs/handicap.md` proves each formula.
//!
//! Doubles bound a formula from above. Only where that is not enough for a claim is it computed exactly.

use super::dominance::{self, Dominance};
use super::{Rule, acyclic, nonnegative};
use crate::weights::spread;
use crate::{Failure, Fault, require};
use budget::{Unfinished, work};
use fractions::number::{ceiling_exponent, power_of_two};
use fractions::{Budget, Matrix, Nonzeros, Rational, Signed, Stopped, Value, Wide, nonzeros_of};
use rigorous::handicap::{RowSizes, theta_of_stack};

/// A larger power of two is too long to print.
const LARGEST_EXPONENT: i64 = 1 << 22;

/// Requires that the rule holds, and gives a bound of at most `theta`.
pub fn check(rule: &Rule, matrix: &Matrix, theta: &Rational, budget: &Budget) -> Result<(), Failure> {
    let has_formula = matches!(rule, Rule::Dominant(..) | Rule::Hidden(..) | Rule::Nonnegative { .. } | Rule::Acyclic);
    require(has_formula, Fault::NoBound)?;
    rule.check(matrix, budget)?;
    let is_clear = rounded(rule, matrix, budget)?.is_some_and(|bound| bound <= *theta);
    Ok(require(is_clear || exact(rule, matrix, budget)? <= *theta, Fault::BoundTooLarge)?)
}

/// A θ that passes [`check`], for a rule that holds. `None` if the rule has no formula.
pub fn theta(rule: &Rule, matrix: &Matrix, budget: &Budget) -> Result<Option<Rational>, Unfinished> {
    let bound = match (rounded(rule, matrix, budget)?, rule) {
        // Another processor may round the product differently.
        (Some(bound), _) => (Wide::from(&bound) * Wide::new(1.001, 0)).round(16),
        (None, Rule::Weights(_) | Rule::Lowered(..) | Rule::Minors) => return Ok(None),
        (None, _) => exact(rule, matrix, budget)?,
    };
    Ok(Some(bound.max(Rational::ONE)))
}

/// At least the value of the formula, if doubles can tell.
fn rounded(rule: &Rule, matrix: &Matrix, budget: &Budget) -> Result<Option<Rational>, Stopped> {
    let order = matrix.order();
    Ok(match rule {
        Rule::Hidden(side, x) => {
            let of_x = |i: usize| {
                let entry = |j: usize| Value::Double(x[i * order + j]).wide();
                RowSizes::of(entry(i), (0..order).filter(|&j| j != i).map(entry))
            };
            let image = rigorous::product::sizes(nonzeros_of(&side.of(matrix)), x, budget)?;
            theta_of_stack(&Vec::from_iter((0..order).map(of_x)), &image)
        }
        Rule::Dominant(side, factors) => {
            let oriented = side.of(matrix);
            let rows = nonzeros_of(&oriented);
            work::spend(budget, work::of(rows.count(), 8))?;
            let factor = |j: usize| factors.as_ref().map_or(Wide::ONE, |u| Wide::new(u[j], 0));
            let of_image = |i: usize| {
                let others = rows.row(i).filter(|&(j, _)| j != i).map(|(j, entry)| entry.wide() * factor(j));
                RowSizes::of(rows.get(i, i).wide() * factor(i), others)
            };
            let x: Vec<RowSizes> = (0..order).map(|i| RowSizes::of(factor(i), std::iter::empty())).collect();
            let is_zero = order == 1 && rows.count() == 0;
            if is_zero { None } else { theta_of_stack(&x, &Vec::from_iter((0..order).map(of_image))) }
        }
        Rule::Acyclic => {
            let rows = nonzeros_of(matrix);
            let mut weights = vec![Wide::ONE; order];
            for (child, parent) in acyclic::edges(rows).expect("the rule holds") {
                weights[child] = weights[parent] * rows.get(parent, child).wide() / rows.get(child, parent).wide();
            }
            rigorous::handicap::spread(&weights)
        }
        _ => None,
    })
}

fn exact(rule: &Rule, matrix: &Matrix, budget: &Budget) -> Result<Rational, Unfinished> {
    let order = matrix.order();
    match rule {
        Rule::Hidden(side, x) => {
            let oriented = side.of(matrix);
            let column = |j: usize| Vec::from_iter((0..order).map(|i| Value::Double(x[i * order + j]).exact()));
            let mut rows = vec![[Sizes::default(), Sizes::default()]; order];
            for j in 0..order {
                let own = column(j);
                for (i, image) in oriented.times(&own, budget)?.into_iter().enumerate() {
                    rows[i][0].add(i == j, own[i].clone());
                    rows[i][1].add(i == j, image);
                }
            }
            Ok(of_stack(&rows, budget)?)
        }
        Rule::Dominant(side, factors) => of_dominance(nonzeros_of(&side.of(matrix)), factors.as_deref(), budget),
        Rule::Acyclic => {
            let rows = nonzeros_of(matrix);
            let mut weights = vec![Rational::ONE; order];
            for (child, parent) in acyclic::edges(rows).expect("the rule holds") {
                budget.check()?;
                let ratio = rows.get(parent, child).exact() / rows.get(child, parent).exact();
                weights[child] = &weights[parent] * ratio.magnitude();
            }
            Ok(spread(&weights))
        }
        _ => of_nonnegative(matrix, budget),
    }
}

/// The diagonal entry of a row, and the sum of the sizes of the others.
#[derive(Clone, Default)]
struct Sizes {
    own: Rational,
    beside: Rational,
}

impl Sizes {
    fn add(&mut self, is_diagonal: bool, entry: Rational) {
        if is_diagonal {
            self.own = entry;
        } else {
            self.beside += entry.magnitude();
        }
    }
}

/// For the rows of X and of `MX`, whose slacks are positive.
fn of_stack(rows: &[[Sizes; 2]], budget: &Budget) -> Result<Rational, Stopped> {
    let mut losses = Vec::new();
    for [x, image] in rows {
        budget.check()?;
        let crossed = &x.beside * &image.own + &image.beside * &x.own;
        losses.push(crossed.sqr() / (&x.own * &image.own * Rational::from(4)));
    }
    let gains = rows.iter().map(|[x, image]| (&x.own - &x.beside) * (&image.own - &image.beside));
    let least = gains.min().expect("the matrix is not empty");
    let total = losses.into_iter().try_fold(Rational::ZERO, |total, loss| budget.check().map(|()| total + loss))?;
    Ok(total / least)
}

fn of_dominance(rows: &Nonzeros, factors: Option<&[f64]>, budget: &Budget) -> Result<Rational, Unfinished> {
    let order = rows.order();
    let factor = |j: usize| factors.map_or(Rational::ONE, |u| Value::Double(u[j]).exact());
    let scaled = |j: usize, entry: Value<'_>| entry.exact() * factor(j);
    if dominance::of_rows(rows, factors, budget)? == Some(Dominance::Strict) {
        let mut stack = Vec::new();
        for i in 0..order {
            budget.check()?;
            let mut image = Sizes::default();
            rows.row(i).for_each(|(j, entry)| image.add(i == j, scaled(j, entry)));
            stack.push([Sizes { own: factor(i), beside: Rational::ZERO }, image]);
        }
        return Ok(of_stack(&stack, budget)?);
    }
    let (mut step, mut units) = (0, Vec::new());
    for i in 0..order {
        budget.check_at(i, 64)?;
        let others = rows.row(i).filter(|&(j, _)| j != i).map(|(j, entry)| scaled(j, entry).magnitude());
        // Only a matrix of order one has a row without any.
        let Some(least) = others.min() else { return Ok(Rational::ONE) };
        let own = scaled(i, rows.get(i, i));
        step = step.max(ceiling_exponent(&(&own / least)));
        units.push(own * factor(i));
    }
    let length = farthest(rows) + farthest(&rows.transpose());
    Ok(bounded_power(step.saturating_mul(length))? * spread(&units))
}

/// The most entries on a shortest path from the first index to another.
fn farthest(rows: &Nonzeros) -> i64 {
    let mut is_reached = vec![false; rows.order()];
    is_reached[0] = true;
    let (mut level, mut distance) = (vec![0], 0);
    loop {
        let next = level.iter().flat_map(|&i| rows.row(i)).map(|(j, _)| j);
        level = next.filter(|&j| !std::mem::replace(&mut is_reached[j], true)).collect();
        if level.is_empty() {
            return distance;
        }
        distance += 1;
    }
}

fn of_nonnegative(matrix: &Matrix, budget: &Budget) -> Result<Rational, Unfinished> {
    let rows = nonzeros_of(matrix);
    let mut exponent = 0;
    for (i, inverse) in nonnegative::inverse_diagonal(matrix, budget)?.into_iter().enumerate() {
        budget.check()?;
        let widest = rows.row(i).map(|(j, entry)| entry.exact().sqr() / rows.get(j, j).exact()).max();
        exponent +=
            ceiling_exponent(&(inverse.sqr() * rows.get(i, i).exact() * widest.expect("its diagonal is positive")));
    }
    Ok(bounded_power(exponent)? * Rational::from(rows.order().pow(2)))
}

fn bounded_power(exponent: i64) -> Result<Rational, Unfinished> {
    if exponent > LARGEST_EXPONENT { Err(Unfinished::TooLarge) } else { Ok(power_of_two(exponent)) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use fractions::Random;
    use fractions::number::sum;
    use verdict::Side;

    /// The slacks are as small as doubles can still tell, and the units wide.
    #[test]
    fn doubles_never_fall_below_a_formula() {
        let (budget, mut compared) = (&Budget::unlimited(), [0; 3]);
        for seed in 0..1500 {
            let (random, order) = (&mut Random::new(seed), 2 + seed as usize % 6);
            let slack = 1.0 + 0.5f64.powi(random.between(1, 46) as i32);
            let mut dominant = |is_path: bool| {
                let is_kept = |at: usize| !is_path || (at / order).abs_diff(at % order) <= 1;
                let mut entries: Vec<f64> =
                    (0..order * order).map(|at| if is_kept(at) { random.unit() - 0.5 } else { 0.0 }).collect();
                for (i, row) in entries.chunks_exact_mut(order).enumerate() {
                    row[i] = 0.0;
                    row[i] = row.iter().map(|entry| entry.abs()).sum::<f64>() * slack;
                    let unit = 3f64.powi(random.between(-200, 200) as i32);
                    row.iter_mut().for_each(|entry| *entry *= unit);
                }
                entries
            };
            let matrix_of = |entries: Vec<f64>| Nonzeros::from_doubles(order, entries).into_matrix(order);
            let (x, image, path) = (dominant(false), matrix_of(dominant(false)), matrix_of(dominant(true)));
            let inverse = matrix_of(x.clone()).pivot(&Vec::from_iter(0..order), budget).unwrap().unwrap();
            let hidden = Matrix::from_fn(order, |i, j| sum((0..order).map(|k| &image[(i, k)] * &inverse[(k, j)])));
            let cases = [
                (Rule::Hidden(Side::Column, x), hidden),
                (Rule::Dominant(Side::Column, None), image),
                (Rule::Acyclic, path),
            ];
            for (count, (rule, matrix)) in compared.iter_mut().zip(cases) {
                if rule.check(&matrix, budget).is_ok()
                    && let Some(bound) = rounded(&rule, &matrix, budget).unwrap()
                {
                    assert!(bound >= exact(&rule, &matrix, budget).unwrap(), "seed {seed}, {rule:?}");
                    *count += 1;
                }
            }
        }
        assert!(compared.iter().all(|&count| count > 500), "{compared:?}");
    }
}

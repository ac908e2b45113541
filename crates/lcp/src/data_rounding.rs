//! Estimates whether the rounding of the data could change an answer. It is a warning, and proves nothing.
//!
//! **Idea.** Each number that is no integer is moved up or down by its rounding. Equal sizes move alike, as they were rounded alike, so
//! symmetry and repeated rows survive. The basis tells how far the solution follows. A small problem is also solved again.

use crate::balance::Balanced;
use crate::basis::regular_part;
use crate::bounds::{Bounds, Side};
use crate::normal_form::NormalForm;
use crate::outcome::{Method, Outcome, Report};
use crate::problem::Problem;
use crate::substitution;
use budget::{Unfinished, Work, work};
use doubles::{Rows, Solver};
use fractions::nonzeros::odd_part;
use fractions::number::{decimal, from_f64, sum};
use fractions::{Budget, Matrix, Rational, Signed, Value, Wide, largest_dense, nonzeros_of};
use vectors::largest;

/// Decimals with fewer than four digits, and doubles with at most so many bits, are taken to be meant exactly.
const COARSEST: f64 = 5e-4;
const CHOSEN_BITS: u32 = 20;
/// Longer numbers have most likely been doubles.
const FINEST: f64 = 5e-16;
/// So many ways to move the data are tried.
const DIRECTIONS: u64 = 2;
/// A move by this share of an entry can change its leading digit.
const DIGIT_SHARE: f64 = 0.1;
/// Up to these orders, a solved and an infeasible problem are solved again, within so much work and so many steps.
const LARGEST_SOLVED: usize = 30;
const LARGEST_INFEASIBLE: usize = 200;
const MOST_WORK: Work = 100_000_000;
const MOST_STEPS: u64 = 20_000;

/// A problem, with the relative errors of its data.
pub(crate) struct Rounded<'a> {
    pub(crate) matrix: &'a Matrix,
    pub(crate) q: &'a [Rational],
    pub(crate) bounds: &'a Bounds,
    pub(crate) of_matrix: f64,
    pub(crate) of_q: f64,
}

/// What the solution of a basis does when the data move.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    Slight,
    /// Some pair changes sides.
    NewBasis,
    Large,
}

/// -1 or 1, or 0 for an integer.
fn direction(value: Value<'_>, seed: u64) -> f64 {
    let is_integer = match value {
        Value::Double(value) => value.fract() == 0.0,
        Value::Fraction(value) => value.is_int(),
    };
    let size = value.wide().abs().to_f64().to_bits();
    if is_integer {
        0.0
    } else {
        f64::from(((size ^ seed).wrapping_mul(0x9e37_79b9_7f4a_7c15 + 2 * seed) >> 63) as i8 * 2 - 1)
    }
}

/// How far the values may be from what was meant, judged by the longest. It is zero if all of them look chosen.
pub(crate) fn relative_error<'v>(values: impl Iterator<Item = Value<'v>>) -> f64 {
    let mut least = f64::INFINITY;
    for value in values {
        least = least.min(last_place(value));
        if least <= FINEST {
            return FINEST;
        }
    }
    if least <= COARSEST { least } else { 0.0 }
}

/// About the relative size of the last binary or decimal place of a number, or infinity for an integer or another fraction.
fn last_place(value: Value<'_>) -> f64 {
    let fraction = match (value.as_double(), value) {
        (Some(double), _) if double.fract() == 0.0 || odd_part(double).0.abs() < 1 << CHOSEN_BITS => {
            return f64::INFINITY;
        }
        (Some(double), _) => return 2.0 / odd_part(double).0.abs() as f64,
        (None, value) => value.exact(),
    };
    let size = value.wide().abs().to_f64();
    let places = match u64::try_from(fraction.denominator()) {
        Ok(denominator) => (1..=19).find(|&places| 10u64.pow(places) % denominator == 0),
        Err(_) => decimal(&fraction).map(|text| (text.len() - text.find('.').unwrap_or(0) - 1) as u32),
    };
    let digits = places.map(|places| f64::from(places) + size.log10().floor() + 1.0);
    digits.map_or(f64::INFINITY, |digits| 4.999 * 0.1f64.powf(digits))
}

impl Rounded<'_> {
    pub(crate) fn largest_error(&self) -> f64 {
        self.of_matrix.max(self.of_q)
    }

    /// For a solution with this basis. With a P-matrix the ending stays.
    pub(crate) fn may_change_solution(
        &self,
        balanced: &Balanced,
        u: &[Wide],
        sides: &[Side],
        is_p: bool,
        budget: &Budget,
    ) -> Result<bool, Unfinished> {
        let basic: Vec<usize> = (0..u.len()).filter(|&i| sides[i] == Side::Basic).collect();
        let mut effect = self.effect(balanced, u, sides, &basic, budget)?;
        if effect == Effect::Large && !is_p {
            // Where the solution is not unique, some entries are a matter of choice, and stay as they are.
            let (regular, _) = regular_part(&Problem::new(self.matrix, self.q, budget)?, &basic, budget)?;
            if regular.len() < basic.len() {
                effect = self.effect(balanced, u, sides, &regular, budget)?.max(Effect::NewBasis);
            }
        }
        let may_end_otherwise = effect == Effect::NewBasis && !is_p && u.len() <= LARGEST_SOLVED;
        Ok(effect == Effect::Large || may_end_otherwise && self.may_end(budget, |has_solution| !has_solution)?)
    }

    /// For a problem that y proves infeasible.
    pub(crate) fn may_become_feasible(&self, y: &[Rational], budget: &Budget) -> Result<bool, Unfinished> {
        let gap = self.bounds.largest_combination(self.matrix, self.q, y, budget)?.unwrap_or_default();
        let rounded = y.iter().zip(self.q).filter(|(_, q)| !q.is_int());
        // A computed entry may be what is left of terms as large as the largest.
        let noise =
            self.q.iter().map(Signed::magnitude).max().unwrap_or_default() * from_f64(FINEST).unwrap_or_default();
        let error = |q: &Rational| (q.magnitude() * from_f64(self.of_q).unwrap_or_default()).max(noise.clone());
        let reach = sum(rounded.filter(|_| self.of_q > 0.0).map(|(y, q)| y.magnitude() * error(q)));
        Ok(reach > gap.magnitude()
            || y.len() <= LARGEST_INFEASIBLE && self.may_end(budget, |has_solution| has_solution)?)
    }

    fn effect(
        &self,
        Balanced { m, rows, columns }: &Balanced,
        u: &[Wide],
        sides: &[Side],
        basic: &[usize],
        budget: &Budget,
    ) -> Result<Effect, Unfinished> {
        let q: Vec<Wide> = self.q.iter().zip(rows).map(|(q, &row)| Wide::from(q).shifted(row)).collect();
        let u: Vec<Wide> = u.iter().zip(columns).map(|(u, column)| u.shifted(-column)).collect();
        let top = u.iter().chain(&q).filter(|entry| !entry.is_zero()).map(|entry| entry.exponent()).max().unwrap_or(0);
        let [u, q] = [u, q].map(|values| Vec::from_iter(values.iter().map(|value| value.shifted(-top).to_f64())));
        // An entry far below both of these is no leading part of the answer.
        let floor = if largest(&q) > 0.0 { largest(&u).min(largest(&q)) } else { largest(&u) };
        let part: Rows = m.principal(basic);
        let solver = if basic.is_empty() { None } else { Some(Solver::new(&part, budget)?) };
        let mut effect = Effect::Slight;
        for seed in 0..DIRECTIONS {
            let pushes: Vec<f64> = (0..u.len()).map(|i| self.push(i, &u, q[i], rows[i], columns, seed)).collect();
            let right: Vec<f64> = basic.iter().map(|&i| -pushes[i]).collect();
            let Some(solved) = solver.as_ref().map_or(Some(Vec::new()), |solver| solver.solve(&right)) else {
                return Ok(Effect::Large);
            };
            let moves = fractions::number::placed(u.len(), basic, solved);
            for i in 0..u.len() {
                if moves[i] != 0.0 && moves[i].abs() >= DIGIT_SHARE * u[i].abs().max(floor) {
                    return Ok(Effect::Large);
                }
                let (own, change) = match sides[i] {
                    Side::Basic => (u[i], moves[i]),
                    _ => (m.row_times(i, &u) + q[i], pushes[i] + m.row_times(i, &moves)),
                };
                if change != 0.0 && own.abs() <= change.abs() + 8.0 * f64::EPSILON {
                    effect = Effect::NewBasis;
                }
            }
        }
        Ok(effect)
    }

    /// What the move of the data adds to a scaled row.
    fn push(&self, i: usize, u: &[f64], q: f64, row: i64, columns: &[i64], seed: u64) -> f64 {
        let term = |(j, entry): (usize, Value<'_>)| {
            direction(entry, seed) * entry.wide().shifted(row + columns[j]).to_f64() * u[j]
        };
        let from_matrix: f64 = nonzeros_of(self.matrix).row(i).filter(|&(j, _)| u[j] != 0.0).map(term).sum();
        self.of_matrix * from_matrix + self.of_q * direction(Value::Fraction(&self.q[i]), seed) * q
    }

    /// Whether moved data are soon found to end in a way that `is_other`, which is told whether they have a solution.
    fn may_end(&self, budget: &Budget, is_other: impl Fn(bool) -> bool) -> Result<bool, Unfinished> {
        for (seed, sign) in (0..DIRECTIONS).flat_map(|seed| [(seed, 1.0), (seed, -1.0)]) {
            let moved = |value: Value<'_>, error: f64| {
                let share = Wide::new(sign * error * direction(value, seed), 0).round(2);
                value.exact() * (Rational::ONE + share)
            };
            let entries = nonzeros_of(self.matrix).map(|_, _, entry| moved(entry, self.of_matrix));
            let matrix = entries.into_matrix(largest_dense(self.matrix));
            let q: Vec<Rational> = self.q.iter().map(|q| moved(Value::Fraction(q), self.of_q)).collect();
            let form = NormalForm::new(&matrix, self.bounds.clone(), budget)?;
            let turn = &work::allow(&budget.with_check_limit(MOST_STEPS), MOST_WORK);
            let mut report = Report::new(Method::Auto);
            let has_solution =
                match substitution::solve(&form.matrix, &form.q(&q), &form.layout, Method::Auto, &mut report, turn) {
                    Ok(Outcome::Solved { .. }) => Some(true),
                    Ok(Outcome::Infeasible { .. }) => Some(false),
                    _ => report.is_unsolvable.then_some(false),
                };
            if has_solution.is_some_and(&is_other) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

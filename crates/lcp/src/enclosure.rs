//! A proved enclosure of a solution, without its exact value.
//!
//! **Idea.** A point u ≥ 0 solves a problem whose q differs from ours by a residual, which is computed exactly. For two
//! kinds of matrices, [`sensitivity`] bounds how far that moves the solution. Each round of block pivoting in doubles
//! corrects u by the residual, and gains as many digits as the condition of the matrix leaves.
//!
//! **Example.** For M = 3 and q = -1, u = 0.333 leaves the residual 0.001, so the solution is within 0.001 / 3 of it.

mod sensitivity;

use crate::block::{BlockPivoting, solve_with_help};
use crate::outcome::{Method, Outcome, Report};
use crate::problem::Problem;
use crate::scaled::{Balance, Scaled};
use crate::substitution;
use budget::Unfinished;
use fractions::lifting::Fractions;
use fractions::number::{bit_length, power_of_two};
use fractions::{Budget, Integer, Matrix, Rational, Signed, Wide};

/// The most block pivots in one round, and the rounds in a row that may fail to halve the residual.
const MOST_STEPS: usize = 200;
const PATIENCE: usize = 3;
/// The point is kept to so many bits below the residual.
const GUARD_BITS: i64 = 80;
/// In a correction, a value this many times the residual is as good as infinite.
const FAR: f64 = 1e100;

/// How a problem ends when decimals are asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Enclosure {
    /// An exact solution lies within `radius` of `u` in every entry. All numbers here are finite decimals.
    #[non_exhaustive]
    Proved {
        /// Not negative.
        u: Vec<Rational>,
        /// `Mu + q` for u before it was rounded, itself rounded, and zero where u is positive or the value is negative.
        /// The radius does not apply to it.
        v: Vec<Rational>,
        /// A power of ten, or zero for u = 0.
        radius: Rational,
    },
    /// No solution was found, and the problem has ended in this way.
    Missing(Outcome),
}

pub(crate) fn enclose(
    matrix: &Matrix,
    q: &[Rational],
    digits: u32,
    method: Method,
    budget: &Budget,
) -> Report<Enclosure> {
    let mut report = Report::new(method);
    let enclosure = (|| {
        if method == Method::Auto
            && q.iter().any(|entry| entry.sgn() < 0)
            && let Some(enclosure) = by_refinement(&Problem::new(matrix, q, budget)?, digits, &mut report, budget)?
        {
            return Ok(enclosure);
        }
        Ok(match substitution::solve(matrix, q, method, &mut report, budget)? {
            Outcome::Solved { u, v } => rounded(&u, &v, digits),
            other => Enclosure::Missing(other),
        })
    })();
    report.map(|_| enclosure.unwrap_or_else(|_: Unfinished| Enclosure::Missing(Outcome::Undecided)))
}

/// A power of ten that is at most `10^-(digits + 1)` of the largest value, and more than a hundredth of that.
fn last_place(largest: &Rational, digits: u32) -> Rational {
    if largest.is_zero() {
        return Rational::ZERO;
    }
    let estimate = (Wide::from(largest).ln() / std::f64::consts::LN_10).floor() as isize;
    let ten = Rational::from(10);
    ten.pow(estimate - isize::from(ten.pow(estimate) > *largest) - digits as isize - 1)
}

/// The enclosure for a u that is within half of its last place of a solution.
fn rounded(u: &[Rational], v: &[Rational], digits: u32) -> Enclosure {
    let [(u, radius), (v, _)] = [u, v].map(|values| {
        let unit = last_place(values.iter().max().unwrap_or(&Rational::ZERO), digits);
        let nearest = |value: &Rational| {
            let (above, below) = (value.numerator() * unit.denominator(), unit.numerator() * value.denominator());
            if above.is_zero() { Rational::ZERO } else { &unit * ((2 * above + &below) / (2 * below)) }
        };
        (values.iter().map(nearest).collect(), unit)
    });
    Enclosure::Proved { u, v, radius }
}

fn by_refinement(
    problem: &Problem<'_>,
    digits: u32,
    report: &mut Report,
    budget: &Budget,
) -> Result<Option<Enclosure>, Unfinished> {
    let scaled = Scaled::new(problem, Balance::Even, budget)?;
    let Some(exponents) = sensitivity::exponents(problem, &scaled, budget)? else { return Ok(None) };
    let Some(mut pivoting) = BlockPivoting::new(&scaled, budget)? else { return Ok(None) };
    let enclosure = (|| {
        let Some(first) = solve_with_help(problem, &mut pivoting, false, report, budget)? else { return Ok(None) };
        budget.begin("refining");
        let mut point = Point {
            u: Fractions { numerators: vec![Integer::ZERO; first.len()], denominator: Integer::ONE },
            places: 0,
        };
        point.add(&scaled, &first, 0, &pivoting.is_basic);
        refine(problem, &scaled, &mut pivoting, point, &exponents, digits, budget)
    })();
    report.float_pivots += pivoting.steps;
    enclosure
}

/// A vector over the denominator `2^places`.
struct Point {
    u: Fractions,
    places: i64,
}

impl Point {
    /// Adds the scaled `change · 2^zoom` on the support. The rest becomes zero, and so does what is negative.
    fn add(&mut self, scaled: &Scaled, change: &[f64], zoom: i64, is_basic: &[bool]) {
        let finest = zoom + scaled.columns.iter().copied().min().unwrap_or(0);
        let added = (GUARD_BITS - finest - self.places).max(0) as usize;
        self.places += added as i64;
        self.u.denominator <<= added;
        for (i, entry) in self.u.numerators.iter_mut().enumerate() {
            let step = Wide::new(change[i], zoom + scaled.columns[i] + self.places).round(53).trunc();
            *entry = if is_basic[i] { ((&*entry << added) + step).max(Integer::ZERO) } else { Integer::ZERO };
        }
    }
}

fn refine(
    problem: &Problem<'_>,
    scaled: &Scaled,
    pivoting: &mut BlockPivoting<'_>,
    mut point: Point,
    exponents: &[i64],
    digits: u32,
    budget: &Budget,
) -> Result<Option<Enclosure>, Unfinished> {
    let (order, mut least_zoom, mut patience) = (problem.order(), i64::MAX, PATIENCE);
    while patience > 0 {
        let (slack, u) = (problem.slack(&point.u, budget)?, &point.u.numerators);
        let residuals = || (0..order).filter(|&i| slack[i].sgn() < 0 || slack[i].sgn() * u[i].sgn() > 0);
        let bits = |value: &Integer| bit_length(value) as i64;
        let error = |i: usize| bits(&slack[i]) - bits(problem.scaled_q[i].denominator().as_ibig()) + 1 + exponents[i];
        let error = residuals().map(error).max().map_or(Rational::ZERO, |bits| power_of_two(bits - point.places));
        let largest = Rational::from(u.iter().max().cloned().unwrap_or_default()) * power_of_two(-point.places);
        if error * Integer::from(2) <= last_place(&largest, digits) {
            let is_zero = |i: usize| u[i].sgn() > 0 || slack[i].sgn() < 0;
            let value =
                |i| if is_zero(i) { Rational::ZERO } else { problem.slack_value(i, &slack[i], &point.u.denominator) };
            let v: Vec<Rational> = (0..order).map(value).collect();
            return Ok(Some(rounded(&point.u.reduced(budget)?, &v, digits)));
        }
        let scaled_v = |i: usize| {
            let divisor = Wide::from(problem.scaled_q[i].denominator().as_ibig()) * Wide::from(&problem.row_factors[i]);
            (Wide::from(&slack[i]) / divisor).shifted(scaled.rows[i] - point.places)
        };
        let scaled_u = |i: usize| Wide::from(&u[i]).shifted(-scaled.columns[i] - point.places);
        let zoom = residuals().map(|i| scaled_v(i).exponent()).max().expect("without a residual the error is zero");
        tracing::debug!(zoom, "refining");
        (least_zoom, patience) = if zoom < least_zoom { (zoom, PATIENCE) } else { (least_zoom, patience - 1) };
        let zoomed = |value: &dyn Fn(usize) -> Wide| {
            (0..order).map(|i| value(i).shifted(-zoom).to_f64().min(FAR)).collect::<Vec<_>>()
        };
        let Some(change) = pivoting.correct(&zoomed(&scaled_u), &zoomed(&scaled_v), MOST_STEPS, budget)? else { break };
        point.add(scaled, &change, zoom, &pivoting.is_basic);
    }
    Ok(None)
}

//! Exact definiteness of quadratic forms.
//!
//! Three methods are tried, cheapest first: a rounded Cholesky factor that is checked in integers,
//! a rank proof by residues for singular forms, and plain elimination, which settles everything.

mod cholesky;
mod rank;

use crate::number::{bit_length, dot, primitive};
use crate::{Budget, Integer, IntegerMatrix, Matrix, Rational, Signed, Stopped, graph};
use budget::{Unfinished, work};
use cholesky::Attempt;

/// Up to this order elimination beats residues.
const LARGEST_ELIMINATED: usize = 12;

/// The sign behaviour of a quadratic form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Definiteness {
    /// Positive at every nonzero vector.
    Definite,
    /// Never negative, but zero at some nonzero vector.
    Singular,
    /// Negative at this vector.
    Negative(Vec<Integer>),
}

impl Definiteness {
    /// Whether the form is never negative.
    pub fn is_semidefinite(&self) -> bool {
        !matches!(self, Self::Negative(_))
    }
}

/// The form `x'DMx` of a matrix M and a diagonal D, up to a positive factor.
#[derive(Clone, Debug)]
pub struct QuadraticForm(IntegerMatrix);

impl QuadraticForm {
    /// The form of `matrix` with row `i` weighted by `weights[i]`.
    pub fn new(matrix: &IntegerMatrix, weights: &[Rational], budget: &Budget) -> Result<Self, Stopped> {
        let order = matrix.order();
        let (_, weights) = primitive(weights);
        let mut entries = vec![Integer::ZERO; order * order];
        for i in 0..order {
            work::spend(budget, work::of_big_products(2 * i, 0))?;
            for j in (0..=i).filter(|&j| !matrix[(i, j)].is_zero() || !matrix[(j, i)].is_zero()) {
                entries[i * order + j] = &weights[i] * &matrix[(i, j)] + &weights[j] * &matrix[(j, i)];
                entries[j * order + i] = entries[i * order + j].clone();
            }
        }
        Ok(Self(IntegerMatrix::from_entries(order, entries)))
    }

    /// The same for a matrix of fractions.
    pub fn of(matrix: &Matrix, weights: &[Rational], budget: &Budget) -> Result<Self, Unfinished> {
        let (integers, factors) = crate::integer_rows(matrix, budget)?;
        let weights: Vec<Rational> = weights.iter().zip(factors).map(|(weight, factor)| weight / factor).collect();
        Ok(Self::new(&integers, &weights, budget)?)
    }

    /// The sign of the form at `x`.
    pub fn sign_at(&self, x: &[Integer], budget: &Budget) -> Result<i8, Stopped> {
        Ok(dot(x, &self.0.times(x, budget)?).sgn())
    }

    /// Decides whether the form is definite, semidefinite or neither.
    pub fn definiteness(&self, budget: &Budget) -> Result<Definiteness, Stopped> {
        Ok(self.definiteness_within(usize::MAX, budget)?.expect("elimination settles every form"))
    }

    /// The same, but `None` where it would take an elimination with minors of more than `bits` bits.
    pub fn definiteness_within(&self, bits: usize, budget: &Budget) -> Result<Option<Definiteness>, Stopped> {
        let order = self.0.order();
        let mut overall = Definiteness::Definite;
        for block in graph::components(order, |i, j| !self.0[(i, j)].is_zero()) {
            let found = match block.len() == order {
                true => self.connected_definiteness(bits, budget)?,
                false => Self(self.0.principal(&block)).connected_definiteness(bits, budget)?,
            };
            match found {
                None => return Ok(None),
                Some(Definiteness::Definite) => {}
                Some(Definiteness::Singular) => overall = Definiteness::Singular,
                Some(Definiteness::Negative(part)) => {
                    let mut x = vec![Integer::ZERO; order];
                    block.iter().zip(part).for_each(|(&i, value)| x[i] = value);
                    return Ok(Some(Definiteness::Negative(x)));
                }
            }
        }
        Ok(Some(overall))
    }

    fn connected_definiteness(&self, bits: usize, budget: &Budget) -> Result<Option<Definiteness>, Stopped> {
        if self.0.order() > 2 {
            match cholesky::attempt(&self.0, budget)? {
                Attempt::Definite => return Ok(Some(Definiteness::Definite)),
                Attempt::Suspect(x) if self.sign_at(&x, budget)? < 0 => return Ok(Some(Definiteness::Negative(x))),
                _ => {}
            }
        }
        if self.0.order() > LARGEST_ELIMINATED && rank::proves_singular_semidefinite(&self.0, budget)? {
            return Ok(Some(Definiteness::Singular));
        }
        let minor_bits: usize = (0..self.0.order()).map(|i| bit_length(&self.0[(i, i)])).sum();
        (self.0.order() <= LARGEST_ELIMINATED || minor_bits <= bits).then(|| eliminate(&self.0, budget)).transpose()
    }
}

/// Fraction-free symmetric elimination, on the lower triangle.
fn eliminate(matrix: &IntegerMatrix, budget: &Budget) -> Result<Definiteness, Stopped> {
    let order = matrix.order();
    let mut lower: Vec<Vec<Integer>> = (0..order).map(|i| matrix.row(i)[..=i].to_vec()).collect();
    let mut pivoted = Vec::new();
    let mut divisor = Integer::ONE;
    for k in 0..order {
        if let Some(start) = negative_direction(&lower, k) {
            return back_substitute(&lower, &pivoted, start, &divisor, budget).map(Definiteness::Negative);
        }
        if lower[k][k].is_zero() {
            continue;
        }
        for i in k + 1..order {
            for j in k + 1..=i {
                if !lower[i][j].is_zero() || !lower[i][k].is_zero() {
                    work::spend(budget, work::of_big_products(3, bit_length(&divisor)))?;
                    lower[i][j] = (&lower[i][j] * &lower[k][k] - &lower[i][k] * &lower[j][k]) / &divisor;
                }
            }
        }
        divisor = lower[k][k].clone();
        pivoted.push(k);
    }
    Ok(if pivoted.len() == order { Definiteness::Definite } else { Definiteness::Singular })
}

/// A vector on one or two indices from `k` on, at which the remaining form is negative.
fn negative_direction(lower: &[Vec<Integer>], k: usize) -> Option<Vec<(usize, Integer)>> {
    let order = lower.len();
    if let Some(i) = (k..order).find(|&i| lower[i][i].sgn() < 0) {
        return Some(vec![(i, Integer::ONE)]);
    }
    let entry = |i: usize, j: usize| &lower[i.max(j)][i.min(j)];
    let mut beside_zeros = (k..order).filter(|&i| lower[i][i].is_zero()).flat_map(|i| (k..order).map(move |j| (i, j)));
    let (i, j) = beside_zeros.find(|&(i, j)| !entry(i, j).is_zero())?;
    Some(vec![(i, -(&lower[j][j] + Integer::ONE)), (j, entry(i, j).clone())])
}

/// Extends `start` over the pivoted indices so that it minimises the form.
fn back_substitute(
    lower: &[Vec<Integer>],
    pivoted: &[usize],
    start: Vec<(usize, Integer)>,
    minor: &Integer,
    budget: &Budget,
) -> Result<Vec<Integer>, Stopped> {
    let mut x = vec![Integer::ZERO; lower.len()];
    // By Cramer's rule this factor makes every division exact.
    start.into_iter().for_each(|(i, value)| x[i] = value * minor);
    for &k in pivoted.iter().rev() {
        budget.check()?;
        let rest = (k + 1..lower.len()).fold(Integer::ZERO, |total, i| total + &lower[i][k] * &x[i]);
        x[k] = -rest / &lower[k][k];
    }
    Ok(primitive(&crate::number::rationals(x)).1)
}

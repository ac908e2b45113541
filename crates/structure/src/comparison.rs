//! Looks for column factors u > 0 that make every row dominant.
//!
//! **Idea.** They exist when the comparison matrix `I - N`, with the absolute values N beside a unit diagonal, is an
//! M-matrix. A few sweeps of the power method on N settle the clear cases, and inverse iteration the close ones. If
//! the matrix is singular, u must be a null vector exactly, so the simplest fractions near it are tried.
//!
//! **Example.** `[1 -4; -1 5]` is dominant with u = (9, 2). A vector that N enlarges refutes a Z-matrix.

use crate::doubles::{exact, largest, shortened, with_unit_diagonal};
use crate::finding::{Finding, Proof, refutation};
use crate::power::{Radius, iterate};
use arithmetic::number::{bit_length, primitive, ratio, simplest_near, to_f64};
use arithmetic::{Budget, Matrix, Rational, Stopped, Value, nonzeros_of};
use factor::{Rows, Solver};
use rules::structure::Rule;
use rules::structure::form::signs_for;
use verdict::{Property, Side};

const FIRST_SWEEPS: usize = 12;
/// When the matrix is too large to factor, there are this many rounds of as many sweeps.
const ROUNDS: usize = 24;
/// It keeps a singular matrix solvable.
const NUDGE: f64 = 1e-14;
/// How far a computed null vector may be from the exact one.
const NULL_ERROR_DIVISOR: u64 = 1 << 32;

struct Search<'a> {
    matrix: &'a Matrix,
    property: Property,
    budget: &'a Budget,
}

pub(crate) fn search(matrix: &Matrix, property: Property, budget: &Budget) -> Result<Option<Finding>, Stopped> {
    let search = Search { matrix, property, budget };
    match search.on_side(Side::Column)? {
        // The transpose has the same radius, but a null vector may be simple on one side only.
        (None, true) => Ok(search.on_side(Side::Row)?.0),
        (found, _) => Ok(found),
    }
}

/// The same on one side only.
pub(crate) fn search_on(
    side: Side,
    matrix: &Matrix,
    property: Property,
    budget: &Budget,
) -> Result<Option<Finding>, Stopped> {
    match Proof::checked(Rule::Dominant(side, None), matrix, budget)? {
        Some(proof) => Ok(Some(Finding::Proved(proof))),
        None => Ok(Search { matrix, property, budget }.on_side(side)?.0),
    }
}

impl Search<'_> {
    /// The finding, and whether the comparison matrix may be singular.
    fn on_side(&self, side: Side) -> Result<(Option<Finding>, bool), Stopped> {
        let Some(rows) = with_unit_diagonal(nonzeros_of(&side.of(self.matrix))) else { return Ok((None, false)) };
        let order = rows.order();
        let comparison = Rows::from_fn(order, |i| {
            rows.row(i).map(move |(j, entry)| (j, if i == j { 1.0 + NUDGE } else { -entry.abs() }))
        });
        let beside = |u: &[f64]| {
            (0..order)
                .map(|i| rows.row(i).filter(|&(j, _)| j != i).map(|(j, entry)| entry.abs() * u[j]).sum())
                .collect()
        };
        let mut u = vec![1.0; order];
        for round in 0..ROUNDS {
            match iterate(beside, &mut u, if round == 0 { FIRST_SWEEPS } else { ROUNDS }, self.budget)? {
                Radius::Below => {
                    if let Some(found) = self.prove(side, &u)? {
                        return Ok((Some(found), false));
                    }
                }
                Radius::Above(v) => return Ok((self.refute(side, &v)?, false)),
                Radius::Open => {}
            }
            if let Some(solver) = (round == 1).then(|| Solver::new(&comparison)).flatten() {
                return self.by_inverse_iteration(side, &solver, order);
            }
        }
        Ok((self.prove_singular(side, &u)?, true))
    }

    fn by_inverse_iteration(
        &self,
        side: Side,
        solver: &Solver,
        order: usize,
    ) -> Result<(Option<Finding>, bool), Stopped> {
        let mut u = vec![1.0; order];
        for _ in 0..3 {
            self.budget.check()?;
            let Some(solved) = solver.solve(&u) else { return Ok((None, false)) };
            let (top, is_positive) = (largest(&solved), solved.iter().all(|&entry| entry > 0.0));
            u = solved.iter().map(|entry| entry.abs() / top).collect();
            // Where the solution is negative, the comparison matrix takes its absolute value to a negative vector.
            let negative_part = || solved.iter().map(|entry| (-entry / top).max(0.0)).collect::<Vec<_>>();
            if let Some(found) = if is_positive { self.prove(side, &u)? } else { self.refute(side, &negative_part())? }
            {
                return Ok((Some(found), false));
            }
            if !is_positive && top < NULL_ERROR_DIVISOR as f64 {
                return Ok((None, false));
            }
        }
        Ok((self.prove_singular(side, &u)?, true))
    }

    fn prove(&self, side: Side, u: &[f64]) -> Result<Option<Finding>, Stopped> {
        for bits in [20, 53] {
            let rule = Rule::Dominant(side, Some(u.iter().map(|&entry| shortened(entry, bits)).collect()));
            if let Some(proof) = Proof::checked(rule, self.matrix, self.budget)? {
                return Ok(Some(Finding::Proved(proof)));
            }
        }
        Ok(None)
    }

    fn prove_singular(&self, side: Side, u: &[f64]) -> Result<Option<Finding>, Stopped> {
        let (least, distance) = (u.iter().copied().fold(f64::MAX, f64::min), ratio(1, NULL_ERROR_DIVISOR));
        let (mut fractions, mut multiple) = (Vec::new(), Rational::ONE);
        for entry in u.iter().map(|entry| entry / least) {
            self.budget.check()?;
            if !entry.is_finite() || bit_length(multiple.numerator()) > 53 {
                return Ok(None);
            }
            let fraction = simplest_near(&Value::Double(entry).exact(), &distance);
            multiple *= Rational::from((&fraction * &multiple).denominator().clone());
            fractions.push(fraction);
        }
        let integers = primitive(&fractions).1.into_iter().map(|integer| to_f64(&integer.into()));
        Ok(Proof::checked(Rule::Dominant(side, Some(integers.collect())), self.matrix, self.budget)?
            .map(Finding::Proved))
    }

    /// A vector that N enlarges is a witness, if sign changes make the matrix its own comparison matrix.
    fn refute(&self, side: Side, v: &[f64]) -> Result<Option<Finding>, Stopped> {
        let Some(signs) = signs_for(nonzeros_of(self.matrix), -1).filter(|_| side == Side::Column) else {
            return Ok(None);
        };
        for unit in [2f64.powi(20), 2f64.powi(60)] {
            let x: Vec<f64> =
                v.iter().zip(&signs).map(|(entry, &sign)| (entry * unit).round() * f64::from(sign)).collect();
            let reason = |_: &_| "it has the signs of an M-matrix, but no scaling makes it dominant";
            if let Some(found) = refutation(self.matrix, self.property, &exact(&x), reason, self.budget)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}

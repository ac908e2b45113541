//! The least-index criss-cross method, in the EP sense of Fukuda, Namiki and Tamura.
//!
//! On a sufficient matrix it is finite. On any other it may meet a forbidden sign, or return to a
//! basis, which Brent's method detects in constant memory. Either gives a witness. A free index is pivoted at most once, and
//! then has no further say.
//!
//! For example, `[2 1; 1 2]` with q = (-4, 1) has its first negative entry at index 1. A pivot there
//! gives u = (2, 0) and v = (0, 3), which is a solution.

use crate::outcome::Outcome;
use crate::problem::Problem;
use budget::Unfinished;
use fractions::number::{primitive, ratio, sum};
use fractions::{Budget, IntegerMatrix, Matrix, Rational, Tableau};
use verdict::{Property, Side, Witness};

/// The problem with its rows scaled to integers, and q in the last column.
struct Dictionary<'a> {
    problem: &'a Problem<'a>,
    tableau: Tableau,
    /// Where u is basic.
    is_pivoted: Vec<bool>,
    q_factor: Rational,
    budget: &'a Budget,
}

enum Next {
    /// The first infeasible row, and its partner if its diagonal entry is zero.
    Pivot(usize, Option<usize>),
    End(Outcome),
}

/// Starts from a basis within `support`, as large as is readily found.
pub(crate) fn solve(
    problem: &Problem<'_>,
    support: &[usize],
    pivots: &mut u64,
    budget: &Budget,
) -> Result<Outcome, Unfinished> {
    let mut dictionary = Dictionary::new(problem, budget)?;
    for &i in support {
        let is_partner = |&&j: &&usize| {
            !dictionary.is_pivoted[j] && dictionary.tableau.sign(i, j) * dictionary.tableau.sign(j, i) != 0
        };
        match (dictionary.tableau.sign(i, i), support.iter().find(is_partner)) {
            _ if dictionary.is_pivoted[i] => {}
            (0, None) => {}
            (0, Some(&j)) => dictionary.pivot(i, Some(j), pivots)?,
            _ => dictionary.pivot(i, None, pivots)?,
        }
    }
    let mut remembered = dictionary.is_pivoted.clone();
    for steps in 1u64.. {
        match dictionary.next()? {
            Next::End(outcome) => return Ok(outcome),
            Next::Pivot(row, partner) => dictionary.pivot(row, partner, pivots)?,
        }
        if dictionary.is_pivoted == remembered {
            break;
        }
        if steps.is_power_of_two() {
            remembered.clone_from(&dictionary.is_pivoted);
        }
    }
    dictionary.witness_from_cycle(pivots).map(Outcome::NotSufficient)
}

impl<'a> Dictionary<'a> {
    fn new(problem: &'a Problem<'a>, budget: &'a Budget) -> Result<Self, Unfinished> {
        let order = problem.q.len();
        fractions::require_dense(problem.matrix)?;
        let (q_factor, q) = primitive(&problem.scaled_q);
        let entry = |i: usize, j: usize| {
            if i == order {
                0.into()
            } else if j == order {
                q[i].clone()
            } else {
                problem.entry(i, j)
            }
        };
        let tableau = Tableau::new(&IntegerMatrix::from_fn(order + 1, entry));
        Ok(Self { problem, tableau, is_pivoted: vec![false; order], q_factor, budget })
    }

    fn order(&self) -> usize {
        self.is_pivoted.len()
    }

    fn entry(&self, i: usize, j: usize) -> Rational {
        ratio(self.tableau.numerator(i, j), self.tableau.denominator())
    }

    fn pivot(&mut self, row: usize, partner: Option<usize>, pivots: &mut u64) -> Result<(), Unfinished> {
        self.budget.check()?;
        let positions: Vec<usize> = std::iter::once(row).chain(partner).collect();
        self.tableau.pivot(&positions, self.budget)?;
        positions.iter().for_each(|&i| self.is_pivoted[i] ^= true);
        *pivots += 1;
        Ok(())
    }

    fn next(&self) -> Result<Next, Unfinished> {
        let (order, sign) = (self.order(), |i, j| self.tableau.sign(i, j));
        // An entry with this sign is wrong in a row, or helps in a column. For an open equation either sign is.
        let counts = |i: usize, own: i8, wanted: i8| match self.problem.layout.is_free(i) {
            true => own != 0 && !self.is_pivoted[i],
            false => own == wanted,
        };
        let Some(row) = (0..order).find(|&i| counts(i, sign(i, order), -1)) else {
            return Ok(Next::End(self.problem.checked(&self.solution(), self.budget)?));
        };
        Ok(match (sign(row, row), (0..order).find(|&j| counts(j, sign(row, j), -sign(row, order)))) {
            (_, None) => Next::End(
                self.problem
                    .refuted_by(&primitive(&self.multipliers(row)).1, self.budget)?
                    .expect("a row that cannot rise is a proof"),
            ),
            (1, _) => Next::Pivot(row, None),
            (-1, _) if self.problem.layout.is_free(row) => Next::Pivot(row, None),
            (0, Some(j)) if sign(j, row) == -sign(row, j) => Next::Pivot(row, Some(j)),
            (_, Some(j)) => Next::End(Outcome::NotSufficient(self.witness_from_pair([row, j])?)),
        })
    }

    /// The u of the current basis.
    fn solution(&self) -> Vec<Rational> {
        (0..self.order())
            .map(|i| if self.is_pivoted[i] { self.entry(i, self.order()) / &self.q_factor } else { Rational::ZERO })
            .collect()
    }

    /// The multiples of the integer rows that add up to `row`.
    fn multipliers(&self, row: usize) -> Vec<Rational> {
        let multiplier = |j: usize| if self.is_pivoted[j] { -self.entry(row, j) } else { u8::from(j == row).into() };
        (0..self.order()).map(multiplier).collect()
    }

    fn checked(&self, side: Side, x: &[Rational]) -> Result<Witness, Unfinished> {
        Ok(Witness::vector(self.problem.matrix, side, x, self.budget)?.expect("the construction gives a witness"))
    }

    fn witness_from_pair(&self, pair: [usize; 2]) -> Result<Witness, Unfinished> {
        let block = Matrix::from_fn(2, |i, j| self.entry(pair[i], pair[j]));
        let Some(Witness::Vector { side, x: w, .. }) =
            classes::order_two_witness(&block, Property::Sufficient, self.budget)?
        else {
            unreachable!("these signs are impossible in a sufficient matrix")
        };
        let coefficient = |k: usize, j: usize| match (self.is_pivoted[k], side) {
            (false, _) => u8::from(k == j).into(),
            (true, Side::Column) => self.entry(k, j),
            (true, Side::Row) => -self.entry(j, k),
        };
        let scale = |k: usize| if side == Side::Row { self.problem.row_factors[k].clone() } else { Rational::ONE };
        let x: Vec<Rational> = (0..self.order())
            .map(|k| sum(pair.iter().zip(&w).map(|(&j, w)| coefficient(k, j) * w)) * scale(k))
            .collect();
        self.checked(side, &x)
    }

    /// Goes round the cycle once more. Its largest index moves both ways, either both times as the
    /// infeasible row or both times as a partner. The two solutions, or the two rows, give a witness.
    fn witness_from_cycle(&mut self, pivots: &mut u64) -> Result<Witness, Unfinished> {
        let start = self.is_pivoted.clone();
        let (mut largest, mut side, mut vectors) = (0, Side::Column, [Vec::new(), Vec::new()]);
        while let Next::Pivot(row, partner) = self.next()? {
            let moved = partner.unwrap_or(0).max(row);
            if moved >= largest {
                (largest, side) = (moved, if moved == row { Side::Column } else { Side::Row });
                vectors[usize::from(self.is_pivoted[moved])] = if moved == row {
                    self.solution()
                } else {
                    self.multipliers(row)
                        .iter()
                        .zip(self.problem.row_factors.iter())
                        .map(|(y, factor)| y * factor)
                        .collect()
                };
            }
            self.pivot(row, partner, pivots)?;
            if self.is_pivoted == start {
                break;
            }
        }
        let x: Vec<Rational> =
            vectors[0].iter().zip(&vectors[1]).map(|(a, b)| if side == Side::Column { a - b } else { a + b }).collect();
        self.checked(side, &x)
    }
}

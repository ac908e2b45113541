//! Linear feasibility in exact arithmetic.

use crate::number::{dot, primitive, ratio};
use crate::{Budget, Integer, IntegerMatrix, Rational, Signed, Stopped};

/// The system `Gv ≤ h`, `v ≥ 0`.
#[derive(Clone, Debug)]
pub struct Inequalities {
    /// The rows of G, of equal length.
    pub rows: Vec<Vec<Integer>>,
    /// h.
    pub bounds: Vec<Integer>,
}

/// One of the two alternatives of Farkas's lemma.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Feasibility {
    /// A solution v.
    Point(Vec<Rational>),
    /// Multipliers `w ≥ 0` with `G'w ≥ 0` and `h'w < 0`, which show that there is none.
    Multipliers(Vec<Rational>),
}

impl Inequalities {
    /// The system `x ≥ e`, `Ax ≤ 0`, `e'Ax ≤ -1` in `v = x - e`, where `a_ij = s_i s_j m_ij`.
    ///
    /// A solution, times the `signs` s, has `x ∘ Mx` nowhere positive and somewhere negative.
    pub fn of_orthant(matrix: &IntegerMatrix, signs: &[i8]) -> Self {
        let all = || 0..matrix.order();
        let mut rows: Vec<Vec<Integer>> =
            all().map(|i| all().map(|j| &matrix[(i, j)] * (signs[i] * signs[j])).collect()).collect();
        rows.push(all().map(|j| rows.iter().map(|row| &row[j]).sum()).collect());
        let mut bounds: Vec<Integer> = rows.iter().map(|row| -row.iter().sum::<Integer>()).collect();
        bounds[matrix.order()] -= Integer::ONE;
        Self { rows, bounds }
    }

    /// The x that a solution v of [`Inequalities::of_orthant`] stands for.
    pub fn orthant_point(v: &[Rational], signs: &[i8]) -> Vec<Rational> {
        v.iter().zip(signs).map(|(excess, &sign)| (excess + Rational::ONE) * Rational::from(sign)).collect()
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.rows.first().map_or(0, Vec::len)
    }

    /// The system that the multipliers satisfy, scaled so that `h'w ≤ -1`.
    pub fn alternative(&self) -> Self {
        let columns = (0..self.variables()).map(|j| self.rows.iter().map(|row| -&row[j]).collect());
        let bounds = (0..self.variables()).map(|_| Integer::ZERO).chain([Integer::NEG_ONE]).collect();
        Self { rows: columns.chain([self.bounds.clone()]).collect(), bounds }
    }

    /// Whether `answer` is what it claims to be.
    pub fn confirms(&self, answer: &Feasibility) -> bool {
        let (Feasibility::Point(values) | Feasibility::Multipliers(values)) = answer;
        let (factor, integers) = primitive(values);
        integers.iter().all(|value| value.sgn() >= 0)
            && match answer {
                Feasibility::Point(_) => self
                    .rows
                    .iter()
                    .zip(&self.bounds)
                    .all(|(row, bound)| Rational::from(dot(row, &integers)) <= &factor * bound),
                Feasibility::Multipliers(_) => {
                    let (columns, bounds) = (self.alternative().rows, dot(&self.bounds, &integers));
                    bounds.sgn() < 0 && columns.iter().all(|negated| dot(negated, &integers).sgn() <= 0)
                }
            }
    }

    /// Solves the system by the dual simplex method, without fractions. Bland's rule makes it finite.
    pub fn solve(&self, budget: &Budget) -> Result<Feasibility, Stopped> {
        let count = self.variables();
        // Each row gives a basic variable in the nonbasic ones, and ends with its constant term.
        let dictionary_row =
            |(row, bound): (&Vec<Integer>, &Integer)| row.iter().map(|entry| -entry).chain([bound.clone()]).collect();
        let mut rows: Vec<Vec<Integer>> = self.rows.iter().zip(&self.bounds).map(dictionary_row).collect();
        let mut nonbasic: Vec<usize> = (0..count).collect();
        let mut basic: Vec<usize> = (count..count + rows.len()).collect();
        let mut denominator = Integer::ONE;
        let mut values = vec![Rational::ZERO; count + rows.len()];
        while let Some(r) = (0..rows.len()).filter(|&r| rows[r][count].sgn() < 0).min_by_key(|&r| basic[r]) {
            let Some(c) = (0..count).filter(|&c| rows[r][c].sgn() > 0).min_by_key(|&c| nonbasic[c]) else {
                nonbasic.iter().zip(&rows[r]).for_each(|(&variable, entry)| values[variable] = (-entry).into());
                values[basic[r]] = denominator.into();
                return Ok(Feasibility::Multipliers(values.split_off(count)));
            };
            let pivot_row = std::mem::take(&mut rows[r]);
            for row in rows.iter_mut().filter(|row| !row.is_empty()) {
                budget.check()?;
                for j in (0..=count).filter(|&j| j != c) {
                    row[j] = (&row[j] * &pivot_row[c] - &row[c] * &pivot_row[j]) / &denominator;
                }
            }
            rows[r] = pivot_row.iter().map(|entry| -entry).collect();
            rows[r][c] = std::mem::replace(&mut denominator, pivot_row[c].clone());
            std::mem::swap(&mut basic[r], &mut nonbasic[c]);
        }
        basic
            .iter()
            .zip(&rows)
            .for_each(|(&variable, row)| values[variable] = ratio(row[count].clone(), denominator.clone()));
        values.truncate(count);
        Ok(Feasibility::Point(values))
    }
}

//! The form of a matrix that does not depend on its units, on which the searches in doubles work.
//!
//! **Idea and source.** Scale the rows and columns so that the diagonal is 1 and the sum of the squares is least. Then each
//! row is as long as its column, which Osborne's sweeps aim at directly.
//!
//! **Departure.** Along a chain of indices the sweeps move the units too slowly, and leave a matrix that rounding ruins.
//! So Newton's method in the logarithms of the units finishes the work. Its Hessian is the Laplacian of the squares.
//!
//! **Example.** `[1 8; -1 2]` becomes `[1 2; -2 1]`.

use crate::unit_rows::congruent_unit_diagonal;
use budget::{Budget, IfItFits, Stopped, work};
use doubles::{Rows, Solver};
use fractions::{Nonzeros, Wide};
use std::borrow::Cow;
use vectors::largest;
use verdict::Side;

/// There are so many sweeps, and up to the second number while some unit still moves by a factor of e.
const SWEEPS: usize = 12;
const MOST_SWEEPS: usize = 60;
/// All units move at once, so each goes only this share of the way.
const DAMPING: f64 = 0.8;
const NEWTON_STEPS: usize = 50;
/// Newton's method ends with a step that is shorter, or that takes a smaller share off the sum.
const SHORT_STEP: f64 = 0.1;
const SMALL_GAIN: f64 = 1e-4;
/// A larger sparse matrix is spared its factorisations.
const LARGEST_SPARSE: usize = 4096;
/// Keeps the quotient of two units within the range of doubles.
const LARGEST_LOG: f64 = 330.0;
/// Entries are cut off at this size and at its inverse, so that their squares are normal.
const LARGEST_ENTRY: f64 = 1e150;

/// How closely to balance.
#[derive(Clone, Copy)]
pub(crate) struct Accuracy {
    /// The most that the logarithm of a unit may still be off, as a sweep sees it.
    tolerance: f64,
    /// A sum of squares below this pulls no unit any further.
    floor: f64,
    uses_newton: bool,
}

impl Accuracy {
    /// For the searches.
    pub(crate) const CLOSE: Self = Self { tolerance: 0.0003, floor: 1e-6, uses_newton: true };
    /// For a linear system, which may be reducible.
    pub(crate) const ROUGH: Self = Self { tolerance: 0.7, floor: 0.1, uses_newton: false };
}

/// The matrix with the entries `m_ij · column_units[j] / row_units[i]`.
#[derive(Clone)]
pub(crate) struct Balanced {
    pub(crate) rows: Rows,
    pub(crate) row_units: Vec<Wide>,
    pub(crate) column_units: Vec<Wide>,
}

impl Balanced {
    /// `None` unless the diagonal is positive, and the entries are within the range of doubles once it is 1.
    pub(crate) fn new(matrix: &Nonzeros, accuracy: Accuracy, budget: &Budget) -> Result<Option<Self>, Stopped> {
        work::spend(budget, work::of(matrix.count(), 4))?;
        // This start is the answer for a symmetric matrix.
        let Some((mut rows, roots)) = congruent_unit_diagonal(matrix) else { return Ok(None) };
        let inverses: Vec<Wide> = roots.iter().map(|&root| Wide::ONE / root).collect();
        let units = Search { rows: &rows, accuracy, budget }.run()?.units;
        rows.rescale(&units);
        let moved = |starts: Vec<Wide>| starts.iter().zip(&units).map(|(&a, &b)| a * Wide::new(b, 0)).collect();
        Ok(Some(Self { rows, row_units: moved(roots), column_units: moved(inverses) }))
    }

    /// On the row side, that of the transpose.
    pub(crate) fn on(&self, side: Side) -> Cow<'_, Self> {
        let inverses = |units: &[Wide]| units.iter().map(|&unit| Wide::ONE / unit).collect();
        match side {
            Side::Column => Cow::Borrowed(self),
            Side::Row => Cow::Owned(Self {
                rows: self.rows.transpose(),
                row_units: inverses(&self.column_units),
                column_units: inverses(&self.row_units),
            }),
        }
    }

    /// What the entries of a vector for the balanced matrix are multiplied by, to give one for the matrix.
    pub(crate) fn centred_units(&self) -> Vec<f64> {
        centred(&self.column_units).into_iter().map(Wide::to_f64).collect()
    }
}

/// The positive values times the power of two that brings them nearest to 1.
pub(crate) fn centred(values: &[Wide]) -> Vec<Wide> {
    let exponents = values.iter().map(|value| value.exponent());
    let middle = (exponents.clone().min().unwrap_or(0) + exponents.max().unwrap_or(0)) / 2;
    values.iter().map(|value| value.shifted(-middle)).collect()
}

struct Search<'a> {
    rows: &'a Rows,
    accuracy: Accuracy,
    budget: &'a Budget,
}

/// Units, with the sums of the squares beside the diagonal that they give.
struct Point {
    logs: Vec<f64>,
    units: Vec<f64>,
    of_rows: Vec<f64>,
    of_columns: Vec<f64>,
    total: f64,
}

#[inline(always)]
fn square(entry: f64) -> f64 {
    let size = if entry.abs() < LARGEST_ENTRY { entry.abs() } else { LARGEST_ENTRY };
    if size > 1.0 / LARGEST_ENTRY { size * size } else { 0.0 }
}

impl Search<'_> {
    fn run(&self) -> Result<Point, Stopped> {
        let Accuracy { tolerance, floor, uses_newton } = self.accuracy;
        let mut point = self.at(vec![0.0; self.rows.order()])?;
        for sweep in 0..MOST_SWEEPS {
            let sums = point.of_rows.iter().zip(&point.of_columns);
            let step: Vec<f64> = sums.map(|(row, column)| ((row + floor).ln() - (column + floor).ln()) / 4.0).collect();
            if largest(&step) < tolerance {
                return Ok(point);
            }
            if sweep >= SWEEPS && largest(&step) < 1.0 {
                break;
            }
            point = self.moved(&point, &step, DAMPING)?;
        }
        if !uses_newton || !self.rows.is_dense() && self.rows.order() > LARGEST_SPARSE {
            return Ok(point);
        }
        for _ in 0..NEWTON_STEPS {
            let Some(step) = self.newton_step(&point)? else { break };
            let Some((next, length)) = self.best_along(&point, &step)? else { break };
            let is_last = length * largest(&step) < SHORT_STEP || next.total > (1.0 - SMALL_GAIN) * point.total;
            point = next;
            if is_last {
                break;
            }
        }
        Ok(point)
    }

    fn at(&self, logs: Vec<f64>) -> Result<Point, Stopped> {
        work::spend(self.budget, work::of(self.rows.count(), 2) + work::of(logs.len(), 40))?;
        let units: Vec<f64> = logs.iter().map(|log| log.exp()).collect();
        let (of_rows, of_columns) = self.rows.line_sums(&units, square);
        Ok(Point { total: of_rows.iter().sum(), logs, units, of_rows, of_columns })
    }

    fn moved(&self, point: &Point, step: &[f64], length: f64) -> Result<Point, Stopped> {
        let logs = point.logs.iter().zip(step).map(|(log, change)| log + length * change);
        self.at(logs.map(|log| log.clamp(-LARGEST_LOG, LARGEST_LOG)).collect())
    }

    fn newton_step(&self, point: &Point) -> Result<Option<Vec<f64>>, Stopped> {
        let Point { units, of_rows, of_columns, .. } = point;
        work::spend(self.budget, work::of(self.rows.count(), 6))?;
        let laplacian = self.rows.with_transpose(|i, j, forth, back| {
            if i == j {
                // The ridge stands for the one direction that changes nothing.
                return (of_rows[i] + of_columns[i]) * (1.0 + 1e-9) + self.accuracy.floor;
            }
            let quotient = units[j] / units[i];
            let weight = square(forth * quotient) + square(back / quotient);
            if weight > 1e-30 { -weight } else { 0.0 }
        });
        let slope: Vec<f64> = of_rows.iter().zip(of_columns).map(|(row, column)| (row - column) / 2.0).collect();
        let solver = Solver::of_definite(laplacian, self.budget).if_it_fits()?;
        Ok(solver.and_then(|solver| solver.solve(&slope)))
    }

    /// The best point at a power of two times the step, and that power. `None` if none is better than the start.
    fn best_along(&self, start: &Point, step: &[f64]) -> Result<Option<(Point, f64)>, Stopped> {
        let mut length = 1.0;
        let mut best = self.moved(start, step, length)?;
        let growth = if best.total < start.total { 2.0 } else { 0.5 };
        for _ in 0..8 {
            let next = self.moved(start, step, length * growth)?;
            if next.total >= best.total && best.total < start.total {
                break;
            }
            best = next;
            length *= growth;
        }
        Ok((best.total < start.total).then_some((best, length)))
    }
}

#[test]
fn the_balanced_form_does_not_depend_on_the_units() {
    use fractions::number::power_of_two;
    use fractions::{Matrix, Random, nonzeros_of};
    let budget = &Budget::unlimited();
    for seed in 0..30 {
        let (random, order) = (&mut Random::new(seed), 3 + 3 * seed as usize);
        let band = [1, 3, order][seed as usize % 3];
        let m = Matrix::from_fn(order, |i, j| if j + 1 >= i && j <= i + band { random.between(1, 9) } else { 0 });
        let mut units = || Vec::from_iter((0..order).map(|_| power_of_two(random.between(-200, 200))));
        let disguised = nonzeros_of(&m).scaled(&units(), Some(&units()));
        let [plain, other] = [nonzeros_of(&m), &disguised].map(|rows| {
            let balanced = Balanced::new(rows, Accuracy::CLOSE, budget).unwrap().unwrap();
            let expected = rows.get(1, 0).wide() * balanced.column_units[0] / balanced.row_units[1];
            assert!((balanced.rows.dense()[order] / expected.to_f64() - 1.0).abs() < 1e-12);
            balanced.rows.dense().iter().map(|entry| entry * entry).sum::<f64>()
        });
        assert!((plain / other - 1.0).abs() < 0.01, "seed {seed}: {plain} {other}");
    }
}

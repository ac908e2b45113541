//! A face in doubles. It says which faces seem empty, and from which rows and columns the exact proof comes.

use super::face::Meter;
use crate::scaled::Scaled;
use budget::Unfinished;
use vectors::largest;

/// Rates below this share of the largest in their row, and values below it, are taken for zero.
const NOISE: f64 = 1e-10;
/// So many pivots a row for one variable mean that rounding has led astray.
const MOST_PIVOTS: usize = 10;

/// Like [`super::face::Face`], with the same numbers for the variables.
#[derive(Clone)]
pub(super) struct Sketch {
    basic: Vec<usize>,
    free: Vec<usize>,
    rows: Vec<Vec<f64>>,
    pinned: usize,
}

/// Why a face has no sketch.
pub(super) enum Failure {
    /// It seems empty, by a combination of these rows in which these columns cancel.
    Empty(Vec<usize>, Vec<usize>),
    /// Doubles cannot tell.
    Unclear,
}

impl Sketch {
    /// About the memory that it takes.
    pub(super) fn bytes(&self) -> usize {
        self.rows.len() * (self.free.len() + 1) * size_of::<f64>()
    }

    /// The feasible set.
    pub(super) fn feasible(scaled: &Scaled, meter: &mut Meter<'_>) -> Result<Result<Self, Failure>, Unfinished> {
        let order = scaled.order();
        let rows = scaled.dense_rows();
        let mut sketch = Self { basic: (order..2 * order).collect(), free: (0..order).collect(), rows, pinned: 0 };
        for column in scaled.layout.free_indices() {
            let size = |row: usize| sketch.rows[row][column].abs();
            let row =
                (sketch.pinned..order).filter(|&row| size(row) > NOISE).max_by(|&a, &b| size(a).total_cmp(&size(b)));
            let Some(row) = row else { return Ok(Err(Failure::Unclear)) };
            sketch.rows.swap(row, sketch.pinned);
            sketch.basic.swap(row, sketch.pinned);
            sketch.pivot(sketch.pinned, column, meter)?;
            sketch.pinned += 1;
        }
        for variable in order..2 * order {
            if sketch.values()[variable] < 0.0
                && let Some(failure) = sketch.drive_to_zero(variable, meter)?
            {
                return Ok(Err(failure));
            }
        }
        for i in scaled.layout.free_indices() {
            sketch = match sketch.narrowed(order + i, meter)? {
                Ok(narrowed) => narrowed,
                failure => return Ok(failure),
            };
        }
        Ok(Ok(sketch))
    }

    /// Those of all variables at the vertex. A u without bounds counts as 1.
    pub(super) fn values(&self) -> Vec<f64> {
        let mut values = vec![0.0; 2 * self.basic.len()];
        for (row, &variable) in self.basic.iter().enumerate() {
            values[variable] = if row < self.pinned { 1.0 } else { self.value(row) };
        }
        values
    }

    fn value(&self, row: usize) -> f64 {
        Some(self.rows[row][self.free.len()]).filter(|value| value.abs() > NOISE).unwrap_or(0.0)
    }

    /// The face on which `variable` is zero too.
    pub(super) fn narrowed(
        mut self,
        variable: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Result<Self, Failure>, Unfinished> {
        if let Some(failure) = self.drive_to_zero(variable, meter)? {
            return Ok(Err(failure));
        }
        if let Some(row) = self.basic.iter().position(|&basic| basic == variable) {
            let Some(column) = self.steepest(row, |rate| rate.abs()) else { return Ok(Err(Failure::Unclear)) };
            self.pivot(row, column, meter)?;
        }
        if let Some(column) = self.free.iter().position(|&free| free == variable) {
            self.free.remove(column);
            self.rows.iter_mut().for_each(|row| _ = row.remove(column));
        }
        Ok(Ok(self))
    }

    /// The column in which the `gain` of this row's rate is largest, if it is clearly positive.
    fn steepest(&self, row: usize, gain: impl Fn(f64) -> f64) -> Option<usize> {
        let rates = &self.rows[row][..self.free.len()];
        let least = NOISE * largest(rates).max(1e-3);
        (0..rates.len())
            .filter(|&column| gain(rates[column]) > least)
            .max_by(|&a, &b| gain(rates[a]).total_cmp(&gain(rates[b])))
    }

    fn drive_to_zero(&mut self, variable: usize, meter: &mut Meter<'_>) -> Result<Option<Failure>, Unfinished> {
        for _ in 0..MOST_PIVOTS * self.basic.len() {
            let own = self.basic.iter().position(|&basic| basic == variable);
            let Some(own) = own.filter(|&row| self.value(row) != 0.0) else { return Ok(None) };
            let sign = self.value(own).signum();
            let Some(column) = self.steepest(own, |rate| -sign * rate) else {
                return Ok(Some(self.proof_lines(variable)));
            };
            let rate = |row: usize| self.rows[row][column];
            let least = NOISE * (0..self.rows.len()).map(|row| rate(row).abs()).fold(0.0, f64::max);
            let falling = (self.pinned..self.rows.len()).filter(|&row| self.value(row) >= 0.0 && rate(row) < -least);
            // The allowance favours large rates among near ties.
            let time =
                |row: usize| (self.value(row).abs() + if row == own { 0.0 } else { 0.1 * NOISE }) / rate(row).abs();
            let row = falling.fold(own, |first, row| if time(row) < time(first) { row } else { first });
            self.pivot(row, column, meter)?;
        }
        Ok(Some(Failure::Unclear))
    }

    /// The equations that make up the row of `variable`, and the other basic u, which cancel in it.
    fn proof_lines(&self, variable: usize) -> Failure {
        let (order, mut is_other_basic) = (self.basic.len(), vec![false; 2 * self.basic.len()]);
        self.basic.iter().for_each(|&basic| is_other_basic[basic] = basic != variable);
        Failure::Empty(
            (0..order).filter(|i| !is_other_basic[order + i]).collect(),
            (0..order).filter(|&j| is_other_basic[j]).collect(),
        )
    }

    fn pivot(&mut self, row: usize, column: usize, meter: &mut Meter<'_>) -> Result<(), Unfinished> {
        meter.spend(self.rows.len() * (self.free.len() + 50))?;
        meter.float_pivots += 1;
        let mut pivot_row = std::mem::take(&mut self.rows[row]);
        let pivot = std::mem::replace(&mut pivot_row[column], -1.0);
        pivot_row.iter_mut().for_each(|entry| *entry /= -pivot);
        for entries in self.rows.iter_mut().filter(|entries| !entries.is_empty()) {
            let factor = std::mem::take(&mut entries[column]);
            entries.iter_mut().zip(&pivot_row).for_each(|(entry, other)| *entry += factor * other);
        }
        self.rows[row] = pivot_row;
        std::mem::swap(&mut self.basic[row], &mut self.free[column]);
        Ok(())
    }
}

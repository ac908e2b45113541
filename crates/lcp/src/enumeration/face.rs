//! A face of the feasible set `u ≥ 0`, `Mu + q ≥ 0`, as a simplex tableau in integers at one of its vertices.

use crate::problem::Problem;
use budget::Unfinished;
use fractions::number::{bit_length, primitive, ratio};
use fractions::{Budget, Integer, Rational, Signed};

/// Counts the pivots, and stops them.
pub(super) struct Meter<'a> {
    pub(super) pivots: u64,
    pub(super) float_pivots: u64,
    pub(super) budget: &'a Budget,
}

impl Meter<'_> {
    pub(super) fn spend(&mut self, work: usize) -> Result<(), Unfinished> {
        Ok(budget::work::spend(self.budget, work as u64)?)
    }
}

/// A variable that is neither basic nor free is zero on the whole face.
#[derive(Clone)]
pub(super) struct Face {
    basic: Vec<usize>,
    free: Vec<usize>,
    /// Each basic variable in terms of the free ones, and then its value.
    rows: Vec<Vec<Integer>>,
    /// That of all entries. It is positive, and a minor, so the divisions in a pivot are exact.
    denominator: Integer,
    /// So many rows come first, and hold a u without bounds. They never block.
    pinned: usize,
    /// Whether such a u moves no other row, and has been set to zero. Each point of the face then lies on a line within it.
    pub(super) has_line: bool,
}

impl Face {
    /// About the memory that it takes.
    pub(super) fn bytes(&self) -> usize {
        self.rows.len() * (self.free.len() + 1) * (size_of::<Integer>() + bit_length(&self.denominator) / 8)
    }

    /// The feasible set with only the ascending `free` ones among the u, unless it is empty.
    pub(super) fn feasible(
        problem: &Problem<'_>,
        free: Vec<usize>,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Self>, Unfinished> {
        let order = problem.order();
        let row = |(entries, q): (Vec<(u32, Integer)>, Integer)| {
            let mut row = vec![Integer::ZERO; free.len()];
            entries.into_iter().for_each(|(j, entry)| row[j as usize] = entry);
            row.push(q);
            row
        };
        let rows = problem
            .submatrix(&(0..order).collect::<Vec<_>>(), &free)
            .into_iter()
            .zip(primitive(&problem.scaled_q).1)
            .map(row)
            .collect();
        let basic = (order..2 * order).collect();
        let mut face = Self { basic, free, rows, denominator: Integer::ONE, pinned: 0, has_line: false };
        for variable in problem.layout.free_indices() {
            face.pin(variable, meter)?;
        }
        while let Some(row) = (face.pinned..order).find(|&row| face.value(row).sgn() < 0) {
            if !face.drive_to_zero(face.basic[row], meter)? {
                return Ok(None);
            }
        }
        for i in problem.layout.free_indices() {
            if !face.fix_at_zero(order + i, meter)? {
                return Ok(None);
            }
        }
        Ok(Some(face))
    }

    /// Makes a u without bounds basic for good.
    fn pin(&mut self, variable: usize, meter: &mut Meter<'_>) -> Result<(), Unfinished> {
        let column = self.free.iter().position(|&free| free == variable).expect("it has not been basic");
        let Some(row) = (self.pinned..self.rows.len()).find(|&row| !self.rows[row][column].is_zero()) else {
            self.has_line = true;
            return self.fix_at_zero(variable, meter).map(drop);
        };
        self.rows.swap(row, self.pinned);
        self.basic.swap(row, self.pinned);
        self.pinned += 1;
        self.pivot(self.pinned - 1, column, meter)
    }

    fn value(&self, row: usize) -> &Integer {
        &self.rows[row][self.free.len()]
    }

    fn row_of(&self, variable: usize) -> Option<usize> {
        self.basic.iter().position(|&basic| basic == variable)
    }

    /// Which of the first `count` variables are positive at the vertex.
    pub(super) fn positives(&self, count: usize) -> Vec<bool> {
        let mut is_positive = vec![false; count];
        self.basic.iter().enumerate().for_each(|(row, &variable)| is_positive[variable] = self.value(row).sgn() > 0);
        is_positive
    }

    /// The first `count` variables at the vertex.
    pub(super) fn point(&self, count: usize) -> Vec<Rational> {
        let value = |row: usize| ratio(self.value(row).clone(), self.denominator.clone());
        (0..count).map(|variable| self.row_of(variable).map_or(Rational::ZERO, value)).collect()
    }

    /// Narrows the face to where `variable` is zero. False if that is empty.
    pub(super) fn fix_at_zero(&mut self, variable: usize, meter: &mut Meter<'_>) -> Result<bool, Unfinished> {
        if !self.drive_to_zero(variable, meter)? {
            return Ok(false);
        }
        if let Some(row) = self.row_of(variable) {
            match self.rows[row].iter().position(|entry| !entry.is_zero()) {
                Some(column) => self.pivot(row, column, meter)?,
                None => _ = (self.basic.swap_remove(row), self.rows.swap_remove(row)),
            }
        }
        if let Some(column) = self.free.iter().position(|&free| free == variable) {
            self.free.remove(column);
            self.rows.iter_mut().for_each(|row| _ = row.remove(column));
        }
        Ok(true)
    }

    /// Whether `variable` is positive somewhere on the face. The vertex stays.
    pub(super) fn can_be_positive(&mut self, variable: usize, meter: &mut Meter<'_>) -> Result<bool, Unfinished> {
        loop {
            let column = match self.row_of(variable) {
                Some(row) if self.value(row).sgn() > 0 => return Ok(true),
                Some(row) => self.columns_with(row, 1).min_by_key(|&column| self.free[column]),
                None => self.free.iter().position(|&free| free == variable),
            };
            let Some(column) = column else { return Ok(false) };
            match self.blocking(column, None) {
                Some(row) if self.value(row).is_zero() => self.pivot(row, column, meter)?,
                _ => return Ok(true),
            }
        }
    }

    pub(super) fn is_point(&mut self, meter: &mut Meter<'_>) -> Result<bool, Unfinished> {
        for variable in self.free.clone() {
            if self.can_be_positive(variable, meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The simplex method, which keeps every row feasible that is so. False if the variable cannot reach zero.
    fn drive_to_zero(&mut self, variable: usize, meter: &mut Meter<'_>) -> Result<bool, Unfinished> {
        let mut is_stalled = false;
        while let Some(own) = self.row_of(variable).filter(|&row| !self.value(row).is_zero()) {
            let columns = self.columns_with(own, -self.value(own).sgn());
            // The largest rate is quick, and Bland's least index cannot cycle.
            let column = match is_stalled {
                true => columns.min_by_key(|&column| self.free[column]),
                false => columns.max_by_key(|&column| bit_length(&self.rows[own][column])),
            };
            let Some(column) = column else { return Ok(false) };
            let row = self.blocking(column, Some(own)).expect("its own row blocks");
            is_stalled = self.value(row).is_zero();
            self.pivot(row, column, meter)?;
        }
        Ok(true)
    }

    fn columns_with(&self, row: usize, sign: i8) -> impl Iterator<Item = usize> {
        (0..self.free.len()).filter(move |&column| self.rows[row][column].sgn() == sign)
    }

    /// The row that reaches zero first as `column` rises, of `own` and the feasible ones. Ties go to `own`, and then to the least variable.
    fn blocking(&self, column: usize, own: Option<usize>) -> Option<usize> {
        let falls = |&row: &usize| Some(row) == own || self.value(row).sgn() >= 0 && self.rows[row][column].sgn() < 0;
        let time = |a: usize, b: usize| (self.value(a) * &self.rows[b][column]).magnitude();
        let rank = |row: usize| (Some(row) != own, self.basic[row]);
        (self.pinned..self.basic.len())
            .filter(falls)
            .min_by(|&a, &b| time(a, b).cmp(&time(b, a)).then(rank(a).cmp(&rank(b))))
    }

    fn pivot(&mut self, row: usize, column: usize, meter: &mut Meter<'_>) -> Result<(), Unfinished> {
        let mut pivot_row = std::mem::take(&mut self.rows[row]);
        // Solved for the entering variable, the row has the absolute value of the pivot as its denominator.
        let pivot = std::mem::replace(&mut pivot_row[column], -&self.denominator);
        if pivot.sgn() > 0 {
            pivot_row.iter_mut().for_each(|entry| *entry = -&*entry);
        }
        let denominator = pivot.magnitude();
        meter.spend(3 * (bit_length(&denominator) / 64 + 6).pow(2) * pivot_row.len() * self.rows.len())?;
        meter.pivots += 1;
        for entries in self.rows.iter_mut().filter(|entries| !entries.is_empty()) {
            meter.budget.check()?;
            let factor = std::mem::take(&mut entries[column]);
            for (entry, other) in entries.iter_mut().zip(&pivot_row) {
                if !(entry.is_zero() && (factor.is_zero() || other.is_zero())) {
                    *entry = (&*entry * &denominator + &factor * other) / &self.denominator;
                }
            }
        }
        (self.rows[row], self.denominator) = (pivot_row, denominator);
        std::mem::swap(&mut self.basic[row], &mut self.free[column]);
        Ok(())
    }
}

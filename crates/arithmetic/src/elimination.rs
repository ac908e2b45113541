//! The determinant and the rank of an integer matrix, by residues.

use crate::modular::{Factors, Field};
use crate::number::bit_length;
use crate::{Budget, Integer, IntegerMatrix, Stopped, Tableau};

/// Up to this order elimination in integers beats residues.
const LARGEST_ELIMINATED: usize = 20;

impl IntegerMatrix {
    /// The determinant.
    pub fn determinant(&self, budget: &Budget) -> Result<Integer, Stopped> {
        if self.order() <= LARGEST_ELIMINATED {
            let all: Vec<usize> = (0..self.order()).collect();
            let mut tableau = Tableau::new(self);
            return Ok(tableau.pivot(&all, budget)? * tableau.denominator());
        }
        let bits: usize = (0..self.order()).map(|i| self.row_norm_bits(i)).sum();
        let (mut value, mut modulus) = (Integer::ZERO, Integer::ONE);
        let mut field = Field::FIRST;
        while bit_length(&modulus) < bits + 2 {
            let residue = Factors::new(self, field, budget)?.map_or(0, |factors| factors.determinant());
            let gap = field.sub(residue, field.reduce(&value));
            value += &modulus * field.mul(gap, field.inverse(field.reduce(&modulus)));
            modulus *= field.prime();
            field = field.next();
        }
        Ok(if &value * 2 > modulus { value - modulus } else { value })
    }

    /// Rows and columns that meet in a regular submatrix.
    ///
    /// They are found modulo a large prime, so in rare cases there are fewer than the rank.
    pub fn independent_lines(&self, budget: &Budget) -> Result<(Vec<usize>, Vec<usize>), Stopped> {
        let field = Field::FIRST;
        let mut rows = field.reduce_rows(self, budget)?;
        let mut lines = (Vec::new(), Vec::new());
        for i in 0..self.order() {
            budget.check()?;
            let (pivot_row, below) = rows[i..].split_first_mut().expect("i is a row");
            let Some(j) = pivot_row.iter().position(|&entry| entry != 0) else { continue };
            let inverse = field.inverse(pivot_row[j]);
            for row in below {
                let factor = field.mul(row[j], inverse);
                field.subtract_multiple(&mut row[j..], factor, &pivot_row[j..]);
            }
            lines.extend([(i, j)]);
        }
        Ok(lines)
    }
}

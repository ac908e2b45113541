//! The determinant of an integer matrix, by residues.

use crate::lu::Field;
use crate::modular::Residues;
use crate::number::bit_length;
use crate::{Budget, Integer, IntegerMatrix, Stopped, Tableau};
use budget::work;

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
        let mut field = Residues::FIRST;
        while bit_length(&modulus) < bits + 2 {
            let residue = self.determinant_modulo(field, budget)?;
            let gap = field.difference(residue, field.reduce(&value));
            value += &modulus * field.product(gap, field.inverse(field.reduce(&modulus)));
            modulus *= field.prime();
            field = field.next();
        }
        Ok(if &value * 2 > modulus { value - modulus } else { value })
    }

    fn determinant_modulo(&self, field: Residues, budget: &Budget) -> Result<u64, Stopped> {
        let mut rows = field.reduce_rows(self, budget)?;
        let mut determinant = 1;
        for k in 0..rows.len() {
            work::spend(budget, work::of(rows.len() - k, rows.len() - k))?;
            let Some(chosen) = (k..rows.len()).find(|&i| rows[i][k] != 0) else { return Ok(0) };
            if chosen != k {
                rows.swap(k, chosen);
                determinant = field.difference(0, determinant);
            }
            let (pivot_row, below) = rows[k..].split_first_mut().expect("k is a row");
            determinant = field.product(determinant, pivot_row[k]);
            let inverse = field.inverse(pivot_row[k]);
            for row in below.iter_mut().filter(|row| row[k] != 0) {
                let factor = field.product(row[k], inverse);
                field.subtract_multiple(&mut row[k + 1..], factor, &pivot_row[k + 1..]);
            }
        }
        Ok(determinant)
    }
}

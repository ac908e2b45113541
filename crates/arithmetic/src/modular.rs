//! Arithmetic and elimination modulo primes just below 2^62.

use crate::{Budget, Integer, IntegerMatrix, Stopped};

/// The residues modulo one prime.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field(u64);

impl Field {
    /// The field of the largest prime below 2^62.
    pub(crate) const FIRST: Self = Self((1 << 62) - 57);

    /// The field of the next smaller prime.
    pub(crate) fn next(self) -> Self {
        Self((2..self.0).rev().find(|&candidate| primal_check::miller_rabin(candidate)).expect("primes remain"))
    }

    pub(crate) fn prime(self) -> u64 {
        self.0
    }

    pub(crate) fn reduce(self, value: &Integer) -> u64 {
        if value.is_zero() {
            return 0;
        }
        let remainder = value % self.0 as i64;
        (if remainder < 0 { remainder + self.0 as i64 } else { remainder }) as u64
    }

    /// The difference of two residues.
    #[inline]
    pub(crate) fn sub(self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.0))
    }

    /// The product of two residues.
    #[inline]
    pub(crate) fn mul(self, a: u64, b: u64) -> u64 {
        (u128::from(a) * u128::from(b) % u128::from(self.0)) as u64
    }

    /// The inverse of a residue; 0 for 0.
    pub(crate) fn inverse(self, value: u64) -> u64 {
        let (mut previous, mut current) = ((self.0 as i64, 0i64), (value as i64, 1i64));
        while current.0 != 0 {
            let quotient = previous.0 / current.0;
            (previous, current) = (current, (previous.0 - quotient * current.0, previous.1 - quotient * current.1));
        }
        previous.1.rem_euclid(self.0 as i64) as u64
    }

    /// Subtracts `factor · source` from `target`, by Shoup's multiplication without division.
    pub(crate) fn subtract_multiple(self, target: &mut [u64], factor: u64, source: &[u64]) {
        if factor == 0 {
            return;
        }
        let scaled = (u128::from(factor) << 64) / u128::from(self.0);
        for (entry, &value) in target.iter_mut().zip(source) {
            let quotient = ((u128::from(scaled as u64) * u128::from(value)) >> 64) as u64;
            let product = factor.wrapping_mul(value).wrapping_sub(quotient.wrapping_mul(self.0));
            *entry = self.sub(*entry, product.min(product.wrapping_sub(self.0)));
        }
    }

    pub(crate) fn reduce_rows(self, matrix: &IntegerMatrix, budget: &Budget) -> Result<Vec<Vec<u64>>, Stopped> {
        let reduce_row = |i| budget.check().map(|()| matrix.row(i).iter().map(|entry| self.reduce(entry)).collect());
        (0..matrix.order()).map(reduce_row).collect()
    }

    fn dot(self, left: &[u64], right: &[u64]) -> u64 {
        // Fifteen products and a residue fit in 128 bits.
        left.chunks(15).zip(right.chunks(15)).fold(0, |carry, (left, right)| {
            let products = left.iter().zip(right).map(|(&a, &b)| u128::from(a) * u128::from(b));
            ((u128::from(carry) + products.sum::<u128>()) % u128::from(self.0)) as u64
        })
    }
}

/// An LU factorisation with row exchanges.
pub(crate) struct Factors {
    field: Field,
    rows: Vec<Vec<u64>>,
    origins: Vec<usize>,
    inverse_pivots: Vec<u64>,
    determinant: u64,
}

impl Factors {
    /// `None` when the matrix is singular in this field.
    pub(crate) fn new(matrix: &IntegerMatrix, field: Field, budget: &Budget) -> Result<Option<Self>, Stopped> {
        let order = matrix.order();
        let mut rows = field.reduce_rows(matrix, budget)?;
        let mut origins: Vec<usize> = (0..order).collect();
        let mut inverse_pivots = Vec::with_capacity(order);
        let mut determinant = 1;
        for k in 0..order {
            budget.check()?;
            let Some(chosen) = (k..order).find(|&i| rows[i][k] != 0) else { return Ok(None) };
            if chosen != k {
                rows.swap(k, chosen);
                origins.swap(k, chosen);
                determinant = field.sub(0, determinant);
            }
            let (pivot_row, below) = rows[k..].split_first_mut().expect("k is a row");
            determinant = field.mul(determinant, pivot_row[k]);
            inverse_pivots.push(field.inverse(pivot_row[k]));
            for row in below.iter_mut().filter(|row| row[k] != 0) {
                let factor = field.mul(row[k], inverse_pivots[k]);
                row[k] = factor;
                field.subtract_multiple(&mut row[k + 1..], factor, &pivot_row[k + 1..]);
            }
        }
        Ok(Some(Self { field, rows, origins, inverse_pivots, determinant }))
    }

    pub(crate) fn determinant(&self) -> u64 {
        self.determinant
    }

    pub(crate) fn solve(&self, right: &[Integer]) -> Vec<u64> {
        let field = self.field;
        let mut x: Vec<u64> = self.origins.iter().map(|&i| field.reduce(&right[i])).collect();
        for (i, row) in self.rows.iter().enumerate() {
            x[i] = field.sub(x[i], field.dot(&row[..i], &x[..i]));
        }
        for (i, row) in self.rows.iter().enumerate().rev() {
            x[i] = field.mul(field.sub(x[i], field.dot(&row[i + 1..], &x[i + 1..])), self.inverse_pivots[i]);
        }
        x
    }
}

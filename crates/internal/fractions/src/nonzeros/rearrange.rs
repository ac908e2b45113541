//! New matrices from the entries of one: its transpose, a submatrix, and scalings.

use super::{Builder, Nonzeros, Value, Values, builder};
use crate::Rational;

impl Nonzeros {
    /// The transpose.
    pub fn transpose(&self) -> Self {
        let order = self.order();
        if let Some(entries) = self.full_doubles() {
            return Self::full(order, Values::Doubles(vectors::transposed(entries, order)));
        }
        if self.is_full() {
            return Self::full(order, self.values.picked((0..order * order).map(|at| at % order * order + at / order)));
        }
        let starts = builder::starts_of(order, &self.columns);
        let mut next = starts.clone();
        let mut rows = vec![0; self.count()];
        let mut sources = vec![0u32; self.count()];
        for i in 0..order {
            for at in self.places(i) {
                let target = &mut next[self.columns[at] as usize];
                rows[*target] = i as u32;
                sources[*target] = at as u32;
                *target += 1;
            }
        }
        Self::new(starts, rows, self.values.picked(sources.into_iter().map(|at| at as usize)))
    }

    /// The principal submatrix on the ascending `indices`.
    pub fn principal(&self, indices: &[usize]) -> Self {
        if let Some(entries) = self.full_doubles() {
            let mut picked = Vec::with_capacity(indices.len().pow(2));
            for &i in indices {
                let row = &entries[self.places(i)];
                picked.extend(indices.iter().map(|&j| row[j]));
            }
            return Self::full(indices.len(), Values::Doubles(picked));
        }
        // A table of positions pays only when it is not much longer than the rows that it serves.
        let mut table = Vec::new();
        if self.order() <= 16 * indices.len() {
            table.resize(self.order(), None);
            for (at, &i) in indices.iter().enumerate() {
                table[i] = Some(at as u32);
            }
        }
        let position = |j: usize| table.get(j).copied().unwrap_or_else(|| Some(indices.binary_search(&j).ok()? as u32));
        let (mut starts, mut columns, mut places) = (vec![0], Vec::new(), Vec::new());
        for &i in indices {
            for (&j, at) in self.columns_of(i).iter().zip(self.places(i)) {
                if let Some(column) = position(j as usize) {
                    columns.push(column);
                    places.push(at);
                }
            }
            starts.push(columns.len());
        }
        Self::new(starts, columns, self.values.picked(places.into_iter()))
    }

    /// The matrix with `change(i, j, entry)` in place of each nonzero entry.
    pub fn map(&self, mut change: impl FnMut(usize, usize, Value<'_>) -> Rational) -> Self {
        let mut builder = Builder::new(self.order());
        for (i, j, value) in self.entries() {
            builder.add(i, j, Value::Fraction(&change(i, j, value)));
        }
        builder.finish()
    }

    /// The matrix with its rows and its columns multiplied by these factors. Columns have none by default.
    pub fn scaled(&self, of_rows: &[Rational], of_columns: Option<&[Rational]>) -> Self {
        self.scaled_in_doubles(of_rows, of_columns).unwrap_or_else(|| {
            self.map(|i, j, entry| match of_columns {
                Some(of_columns) => entry.exact() * &of_rows[i] * &of_columns[j],
                None => entry.exact() * &of_rows[i],
            })
        })
    }

    /// Powers of two round no double, as long as the products stay normal.
    fn scaled_in_doubles(&self, of_rows: &[Rational], of_columns: Option<&[Rational]>) -> Option<Self> {
        let doubles = self.doubles()?;
        let powers = |factors: &[Rational]| -> Option<Vec<f64>> {
            let is_power = |factor: &f64| factor.to_bits() << 12 == 0 && (1e-150..1e150).contains(&factor.abs());
            factors.iter().map(|factor| Value::Fraction(factor).as_double().filter(is_power)).collect()
        };
        let of_rows = powers(of_rows)?;
        let of_columns = of_columns.map_or_else(|| Some(vec![1.0; self.order()]), powers)?;
        let mut values = Vec::with_capacity(doubles.len());
        for i in 0..self.order() {
            let row = self.columns_of(i).iter().zip(&doubles[self.places(i)]);
            values.extend(row.map(|(&j, entry)| entry * (of_rows[i] * of_columns[j as usize])));
        }
        // A product just below the normal numbers may be rounded up to the least of them.
        let is_exact = |value: f64| (value.abs() > f64::MIN_POSITIVE) & (value.abs() <= f64::MAX);
        let are_exact = values.iter().fold(true, |all, &value| all & is_exact(value));
        are_exact.then(|| Self::new(self.starts.clone(), self.columns.clone(), Values::Doubles(values)))
    }

    /// `M - shift·I`.
    pub fn less_diagonal(&self, shift: &Rational) -> Self {
        self.with_diagonal(|_, entry| entry - shift)
    }

    /// The matrix with `change(i, m_ii)` on its diagonal.
    pub fn with_diagonal(&self, change: impl Fn(usize, Rational) -> Rational) -> Self {
        let mut builder = Builder::new(self.order());
        for i in 0..self.order() {
            self.row(i).filter(|&(j, _)| j < i).for_each(|(j, value)| builder.add(i, j, value));
            builder.add(i, i, Value::Fraction(&change(i, self.get(i, i).exact())));
            self.row(i).filter(|&(j, _)| j > i).for_each(|(j, value)| builder.add(i, j, value));
        }
        builder.finish()
    }
}

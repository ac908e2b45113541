//! A rational matrix that is edited in place and stores only its nonzero entries.

use crate::nonzeros::Builder;
use crate::{Budget, Matrix, Nonzeros, Rational, Stopped, Value};
use budget::work;
use std::collections::{BTreeMap, BTreeSet};

static ZERO: Rational = Rational::ZERO;

/// A square matrix for reductions and constructions, whose steps touch few entries.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SparseMatrix {
    rows: Vec<BTreeMap<usize, Rational>>,
    columns: Vec<BTreeSet<usize>>,
}

impl SparseMatrix {
    /// The zero matrix.
    pub fn zero(order: usize) -> Self {
        let mut matrix = Self::default();
        matrix.grow(order);
        matrix
    }

    /// A copy of `matrix`.
    pub fn of(matrix: &Matrix, budget: &Budget) -> Result<Self, Stopped> {
        let nonzeros = crate::nonzeros_of(matrix);
        let mut columns = vec![Vec::new(); matrix.order()];
        let mut copy = Self::default();
        for i in 0..matrix.order() {
            work::spend(budget, work::of_big_products(4 * nonzeros.row(i).len(), 0))?;
            nonzeros.row(i).for_each(|(j, _)| columns[j].push(i));
            copy.rows.push(nonzeros.row(i).map(|(j, value)| (j, value.exact())).collect());
        }
        for column in columns {
            budget.check()?;
            copy.columns.push(column.into_iter().collect());
        }
        Ok(copy)
    }

    /// Appends `count` zero rows and columns.
    pub fn grow(&mut self, count: usize) {
        let order = self.order() + count;
        self.rows.resize_with(order, BTreeMap::new);
        self.columns.resize_with(order, BTreeSet::new);
    }

    /// The number of rows.
    pub fn order(&self) -> usize {
        self.rows.len()
    }

    /// An entry.
    pub fn get(&self, i: usize, j: usize) -> &Rational {
        self.rows[i].get(&j).unwrap_or(&ZERO)
    }

    /// Replaces an entry.
    pub fn set(&mut self, i: usize, j: usize, value: Rational) {
        if value.is_zero() {
            self.rows[i].remove(&j);
            self.columns[j].remove(&i);
        } else if self.rows[i].insert(j, value).is_none() {
            self.columns[j].insert(i);
        }
    }

    /// The nonzero entries of row `i`, with their columns, in order.
    pub fn row(&self, i: usize) -> impl ExactSizeIterator<Item = (usize, &Rational)> {
        self.rows[i].iter().map(|(&j, value)| (j, value))
    }

    /// The nonzero entries of column `j`, with their rows, in order.
    pub fn column(&self, j: usize) -> impl ExactSizeIterator<Item = (usize, &Rational)> {
        self.columns[j].iter().map(move |&i| (i, self.get(i, j)))
    }

    /// All nonzero entries, with their rows and columns, by rows.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, &Rational)> {
        (0..self.order()).flat_map(|i| self.row(i).map(move |(j, value)| (i, j, value)))
    }

    /// The other indices with a nonzero entry in row or column `i`. One may come twice.
    pub fn neighbours(&self, i: usize) -> impl Iterator<Item = usize> {
        self.rows[i].keys().chain(&self.columns[i]).copied().filter(move |&j| j != i)
    }

    /// Whether nonzero entries connect two distinct indices. Costs about as much as the smaller side.
    pub fn connects(&self, i: usize, j: usize) -> bool {
        let mut sides = [i, j].map(|start| (BTreeSet::from([start]), vec![start]));
        while let Some(next) = sides[0].1.pop() {
            let [(found, waiting), (opposite, _)] = &mut sides;
            if self.neighbours(next).any(|k| opposite.contains(&k)) {
                return true;
            }
            waiting.extend(self.neighbours(next).filter(|&k| found.insert(k)));
            sides.swap(0, 1);
        }
        false
    }

    fn component(&self, start: usize) -> BTreeSet<usize> {
        let mut found = BTreeSet::from([start]);
        let mut waiting = vec![start];
        while let Some(i) = waiting.pop() {
            waiting.extend(self.neighbours(i).filter(|&j| found.insert(j)));
        }
        found
    }

    /// The independent diagonal blocks that meet `indices`, each sorted, in the order met.
    pub fn blocks(&self, indices: impl IntoIterator<Item = usize>) -> Vec<Vec<usize>> {
        let mut seen = BTreeSet::<usize>::new();
        let mut blocks = Vec::new();
        for i in indices {
            if !seen.contains(&i) {
                let block = self.component(i);
                seen.extend(&block);
                blocks.push(block.into_iter().collect());
            }
        }
        blocks
    }

    /// Zeroes row and column `i`.
    pub fn clear(&mut self, i: usize) {
        for j in std::mem::take(&mut self.rows[i]).into_keys() {
            self.columns[j].remove(&i);
        }
        for row in std::mem::take(&mut self.columns[i]) {
            self.rows[row].remove(&i);
        }
    }

    /// The principal submatrix on `indices`, in their order.
    pub fn principal(&self, indices: &[usize]) -> Matrix {
        Matrix::from_fn(indices.len(), |i, j| self.get(indices[i], indices[j]).clone())
    }

    /// The nonzeros of the independent block on the ascending `indices`.
    pub fn block(&self, indices: &[usize]) -> Nonzeros {
        let mut builder = Builder::new(indices.len());
        for (at, &i) in indices.iter().enumerate() {
            self.row(i)
                .for_each(|(j, value)| builder.add(at, indices.partition_point(|&k| k < j), Value::Fraction(value)));
        }
        builder.finish()
    }

    /// Pivots on the distinct `indices`. Returns false when their block is singular.
    ///
    /// After false or a stop the matrix holds nothing meaningful.
    pub fn pivot(&mut self, indices: &[usize], budget: &Budget) -> Result<bool, Stopped> {
        let mut swaps = Vec::new();
        for (done, &k) in indices.iter().enumerate() {
            let Some(&row) = indices[done..].iter().find(|&&row| !self.get(row, k).is_zero()) else {
                return Ok(false);
            };
            if row != k {
                let touched: BTreeSet<usize> = self.rows[row].keys().chain(self.rows[k].keys()).copied().collect();
                touched.into_iter().for_each(|j| self.swap((row, j), (k, j)));
                swaps.push((row, k));
            }
            self.exchange(k, budget)?;
        }
        // Rows swapped before an exchange come out as swapped columns.
        for &(a, b) in swaps.iter().rev() {
            (&self.columns[a] | &self.columns[b]).into_iter().for_each(|i| self.swap((i, a), (i, b)));
        }
        Ok(true)
    }

    fn swap(&mut self, a: (usize, usize), b: (usize, usize)) {
        let (first, second) = (self.get(a.0, a.1).clone(), self.get(b.0, b.1).clone());
        self.set(a.0, a.1, second);
        self.set(b.0, b.1, first);
    }

    fn exchange(&mut self, k: usize, budget: &Budget) -> Result<(), Stopped> {
        let inverse = Rational::ONE / self.get(k, k);
        for (&j, value) in &mut self.rows[k] {
            budget.check()?;
            *value = if j == k { inverse.clone() } else { -(&*value * &inverse) };
        }
        let pivot_row = self.rows[k].clone();
        for i in self.columns[k].clone().into_iter().filter(|&i| i != k) {
            // Each sum of fractions takes a greatest common divisor.
            work::spend(budget, work::of_big_products(10 * pivot_row.len(), crate::number::height(&inverse)))?;
            let factor = self.rows[i].remove(&k).expect("the column lists this row");
            for (&j, value) in &pivot_row {
                self.set(i, j, self.get(i, j) + &factor * value);
            }
        }
        Ok(())
    }
}

impl From<&Matrix> for SparseMatrix {
    fn from(matrix: &Matrix) -> Self {
        Self::of(matrix, &Budget::unlimited()).expect("nothing stops it")
    }
}

impl From<&SparseMatrix> for Matrix {
    fn from(sparse: &SparseMatrix) -> Self {
        let mut matrix = Self::from_fn(sparse.order(), |_, _| 0);
        sparse.entries().for_each(|(i, j, value)| matrix[(i, j)] = value.clone());
        matrix
    }
}

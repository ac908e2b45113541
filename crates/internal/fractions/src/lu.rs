//! Sparse LU factorisation over any field: residues for exact solves, and floating point for pivoting methods.
//!
//! **Idea and source.** Each pivot is chosen to cause little fill, by Markowitz's count, among the entries that are
//! large enough in their row. Rows and columns with a single entry go first, since they need no arithmetic.
//!
//! **Departures.** Once what is left is mostly nonzero, it is finished as a dense block. The matrix may be singular
//! or rectangular: the result then covers a largest regular submatrix.
//!
//! **Example.** In an arrow matrix, whose first row and column are full, the first index comes last and nothing fills.

mod dense;
mod field;
mod sparse;

pub use field::Field;

use crate::{Budget, Stopped};
use dense::Block;
use sparse::Elimination;

/// The entries of a row with their columns, which ascend.
pub type Row<N> = Vec<(u32, N)>;

/// `A = LU` on some rows and columns, where U has a unit diagonal. Both factors are stored by rows, and indexed by step.
pub struct Lu<F: Field> {
    field: F,
    rows: Vec<usize>,
    columns: Vec<usize>,
    /// The inverses of the diagonal of L.
    inverses: Vec<F::Number>,
    /// For each step, where its row of L and its row of U begin in `steps` and `values`; and then the end.
    starts: Vec<usize>,
    steps: Vec<u32>,
    values: Vec<F::Number>,
    /// The last steps among themselves.
    block: Block<F::Number>,
    work: usize,
}

impl<F: Field> Lu<F> {
    /// Factors the matrix with these rows and `width` columns.
    pub fn new(field: F, rows: Vec<Row<F::Number>>, width: usize, budget: &Budget) -> Result<Self, Stopped> {
        let mut elimination = Elimination::new(field, rows, width);
        elimination.run(budget)?;
        let (open_rows, open_columns, entries) = elimination.remainder();
        let (block, block_pivots) = Block::factor(field, entries, open_columns.len(), budget)?;
        let sparse_steps = elimination.pivots.len();
        let all_pivots = elimination.pivots.iter().copied();
        let (rows, columns): (Vec<usize>, Vec<usize>) =
            all_pivots.chain(block_pivots.iter().map(|&(i, j)| (open_rows[i], open_columns[j]))).unzip();
        let mut step_of = vec![usize::MAX; width];
        columns.iter().enumerate().for_each(|(step, &j)| step_of[j] = step);

        let (mut inverses, mut starts, mut entries) = (Vec::new(), Vec::new(), (Vec::new(), Vec::new()));
        for (step, &i) in rows.iter().enumerate() {
            let nonzeros = elimination.rows[i].iter().filter(|&&(_, value)| !field.is_zero(value));
            let row = nonzeros.map(|&(j, value)| (step_of[j as usize], value));
            starts.push(entries.0.len());
            entries.extend(row.clone().filter(|&(at, _)| at < step.min(sparse_steps)).map(|(at, v)| (at as u32, v)));
            starts.push(entries.0.len());
            if step < sparse_steps {
                let inverse = field.inverse(row.clone().find(|&(at, _)| at == step).expect("it is the pivot").1);
                let later = row.filter(|&(at, _)| step < at && at < rows.len());
                entries.extend(later.map(|(at, value)| (at as u32, field.product(value, inverse))));
                inverses.push(inverse);
            }
        }
        starts.push(entries.0.len());
        inverses.extend((0..block.order()).map(|at| field.inverse(block.row(at)[at])));
        let work = elimination.work + block.order().pow(3) / 3;
        Ok(Self { field, rows, columns, inverses, starts, steps: entries.0, values: entries.1, block, work })
    }

    /// The rows of the regular submatrix, in the order of elimination.
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// Its columns, in the same order.
    pub fn columns(&self) -> &[usize] {
        &self.columns
    }

    /// An estimate of the time that the factorisation took, in multiplications within a dense loop.
    pub fn work(&self) -> usize {
        self.work
    }

    /// The sparse part of a row: that of L for `line = 2·step`, and that of U for the next.
    #[inline]
    fn line(&self, line: usize) -> (&[u32], &[F::Number]) {
        let places = self.starts[line]..self.starts[line + 1];
        (&self.steps[places.clone()], &self.values[places])
    }

    /// Solves `Ax = b`. The entries of b follow [`Lu::rows`], and those of x, which replace them, [`Lu::columns`].
    pub fn solve(&self, x: &mut [F::Number]) {
        let (field, first_dense) = (self.field, x.len() - self.block.order());
        for step in 0..x.len() {
            let (steps, values) = self.line(2 * step);
            let mut rest = field.less_sparse_dot(x[step], steps, values, x);
            if let Some(at) = step.checked_sub(first_dense) {
                rest = field.less_dot(rest, &self.block.row(at)[..at], &x[first_dense..step]);
            }
            x[step] = field.product(rest, self.inverses[step]);
        }
        for step in (0..x.len()).rev() {
            let (steps, values) = self.line(2 * step + 1);
            x[step] = match step.checked_sub(first_dense) {
                Some(at) => field.less_dot(x[step], &self.block.row(at)[at + 1..], &x[step + 1..]),
                None => field.less_sparse_dot(x[step], steps, values, x),
            };
        }
    }

    /// Solves `A'x = b`, with b by columns and x by rows. It skips the work that zeros in x save.
    pub fn solve_transposed(&self, x: &mut [F::Number]) {
        let (field, first_dense) = (self.field, x.len() - self.block.order());
        let scatter = |x: &mut [F::Number], factor, (steps, values): (&[u32], &[F::Number])| {
            for (&at, &value) in steps.iter().zip(values) {
                x[at as usize] = field.less_product(x[at as usize], factor, value);
            }
        };
        for step in 0..x.len() {
            let factor = x[step];
            match step.checked_sub(first_dense) {
                _ if field.is_zero(factor) => {}
                Some(at) => field.subtract_multiple(&mut x[step + 1..], factor, &self.block.row(at)[at + 1..]),
                None => scatter(x, factor, self.line(2 * step + 1)),
            }
        }
        for step in (0..x.len()).rev() {
            if field.is_zero(x[step]) {
                continue;
            }
            let factor = field.product(x[step], self.inverses[step]);
            x[step] = factor;
            if let Some(at) = step.checked_sub(first_dense) {
                field.subtract_multiple(&mut x[first_dense..step], factor, &self.block.row(at)[..at]);
            }
            scatter(x, factor, self.line(2 * step));
        }
    }
}

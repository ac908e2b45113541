//! Many systems with one matrix, which differ only in what is added to its diagonal.

use crate::solver::{Factors, fits};
use crate::{Rows, Solver};
use faer::Side;
use faer::sparse::linalg::solvers::{Llt, Lu, SymbolicLlt, SymbolicLu};
use std::cell::OnceCell;

/// A matrix, with the analysis of its pattern.
pub struct Shifted<'a> {
    matrix: &'a Rows,
    /// Present while the matrix is sparse and symmetric, and has not been found indefinite.
    definite: Option<SymbolicLlt<usize>>,
    general: OnceCell<Option<SymbolicLu<usize>>>,
}

/// The factors for one diagonal.
pub struct ShiftedSolver {
    solver: Solver,
    /// The rows that were factored, each with the number that it was multiplied by.
    rows: Vec<(usize, f64)>,
}

impl<'a> Shifted<'a> {
    /// The whole diagonal must be stored. `None` if the factors would be too large.
    pub fn new(matrix: &'a Rows) -> Option<Self> {
        (matrix.is_dense() || fits(matrix)).then_some(())?;
        let analyse = || SymbolicLlt::try_new(matrix.transposed().symbolic(), Side::Upper).ok();
        let definite = (!matrix.is_dense() && matrix.is_symmetric()).then(analyse).flatten();
        Some(Self { matrix, definite, general: OnceCell::new() })
    }

    /// Factors the matrix with the `shifts`, each above -1, added to its diagonal.
    ///
    /// An infinite shift takes its row and its column out of the system.
    pub fn factor(&mut self, shifts: &[f64]) -> Option<ShiftedSolver> {
        let order = self.matrix.order();
        if let Some(plan) = self.definite.clone() {
            let rows: Vec<_> = (0..order).map(|i| (i, f64::from(u8::from(shifts[i].is_finite())))).collect();
            match Llt::try_new_with_symbolic(plan, self.sparse_system(shifts, &rows).transposed(), Side::Upper) {
                Ok(factors) => return Some(ShiftedSolver { solver: Solver(Factors::Definite(factors.into())), rows }),
                Err(_) => self.definite = None,
            }
        }
        // Row exchanges choose well only among rows of like size.
        let mut rows: Vec<_> = (0..order).map(|i| (i, 1.0 / (1.0 + shifts[i]))).collect();
        let solver = if self.matrix.is_dense() {
            rows.retain(|&(i, _)| shifts[i].is_finite());
            Solver::dense(&self.dense_system(shifts, &rows), rows.len())
        } else {
            let plan = self.general.get_or_init(|| SymbolicLu::try_new(self.matrix.transposed().symbolic()).ok());
            let factors = Lu::try_new_with_symbolic(plan.clone()?, self.sparse_system(shifts, &rows).transposed());
            Solver(Factors::Sparse(factors.ok()?.into()))
        };
        Some(ShiftedSolver { solver, rows })
    }

    /// The pattern stays, so a row that is taken out becomes one of the identity.
    fn sparse_system(&self, shifts: &[f64], rows: &[(usize, f64)]) -> Rows {
        Rows::from_fn(rows.len(), |i| {
            self.matrix.row(i).map(move |(j, entry)| match (shifts[j].is_finite(), i == j) {
                (true, true) => (j, (entry + shifts[i]) * rows[i].1),
                (true, false) => (j, entry * rows[i].1),
                (false, is_diagonal) => (j, f64::from(u8::from(is_diagonal))),
            })
        })
    }

    fn dense_system(&self, shifts: &[f64], rows: &[(usize, f64)]) -> Vec<f64> {
        let (mut entries, mut line) = (Vec::with_capacity(rows.len().pow(2)), vec![0.0; shifts.len()]);
        for &(i, factor) in rows {
            line.fill(0.0);
            self.matrix.row(i).for_each(|(j, entry)| line[j] = entry);
            line[i] += shifts[i];
            entries.extend(rows.iter().map(|&(j, _)| line[j] * factor));
        }
        entries
    }
}

impl ShiftedSolver {
    /// The solution for `right`, if it is finite. It is zero where the shift is infinite.
    pub fn solve(&self, right: &[f64]) -> Option<Vec<f64>> {
        let mut x = vec![0.0; right.len()];
        if !self.rows.is_empty() {
            let scaled: Vec<f64> = self.rows.iter().map(|&(i, factor)| right[i] * factor).collect();
            self.rows.iter().zip(self.solver.solve(&scaled)?).for_each(|(&(i, _), value)| x[i] = value);
        }
        Some(x)
    }
}

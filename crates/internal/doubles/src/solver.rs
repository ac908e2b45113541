//! Linear systems, sparse or dense, also many with one matrix that differ only in what is added to its diagonal.
//!
//! One long row or column would fill sparse LU factors completely. So a few such lines form a *border*, which is left
//! out of the factors, and is solved for by its small dense Schur complement.

use crate::sparse::{Definite, DefinitePlan, General, GeneralPlan, Signed};
use crate::{DenseLu, Rows, panels};
use budget::{Budget, Unfinished, Work, work};
use faer::MatMut;
use std::borrow::Cow;
use vectors::add_multiple;

/// Below this order, the general factorisation is quick enough.
const LEAST_WEIGHTED: usize = 1000;

/// Which matrices are factored as symmetric ones, which is several times as fast.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Symmetry {
    /// Those that are.
    Plain,
    /// Also those that positive weights on their rows make so.
    Weighted,
    /// Also with weights of both signs, as the optimality conditions of a program need. The shifts must then keep the diagonal
    /// well above rounding, and the solutions want refinement.
    Signed,
}

/// A matrix, with the analysis of its pattern.
pub struct Shifted<'a> {
    matrix: &'a Rows,
    border: Vec<usize>,
    /// The matrix with only the diagonal left of its border.
    core: Cow<'a, Rows>,
    /// Present while the core is sparse and symmetric, and has not been found indefinite.
    definite: Option<DefinitePlan>,
    /// What its rows are multiplied by to make it symmetric. It is empty if they need nothing.
    weights: Vec<f64>,
    general: Option<GeneralPlan>,
}

/// The factors of a square matrix.
pub struct Solver {
    core: Core,
    border: Option<Border>,
}

struct Core {
    factors: Factors,
    /// The rows that were factored, each with the number that it was multiplied by.
    rows: Vec<(usize, f64)>,
}

enum Factors {
    Dense(DenseLu),
    /// A Cholesky factor, by columns.
    DenseDefinite(Vec<f64>),
    Definite(Definite),
    Signed(Signed),
    General(Box<General>),
    Singular,
}

struct Border {
    lines: Vec<BorderLine>,
    complement: DenseLu,
}

struct BorderLine {
    index: usize,
    row: Vec<(usize, f64)>,
    /// What its row of the complement was multiplied by.
    factor: f64,
    /// The solution of the core for its column.
    solved_column: Vec<f64>,
}

impl<'a> Shifted<'a> {
    /// The whole diagonal must be stored.
    pub fn new(matrix: &'a Rows, budget: &Budget) -> Result<Self, Unfinished> {
        Self::with_symmetry(matrix, Symmetry::Plain, budget)
    }

    /// The same, with more ways to spare a large sparse matrix the general factorisation.
    pub fn with_symmetry(matrix: &'a Rows, symmetry: Symmetry, budget: &Budget) -> Result<Self, Unfinished> {
        let (border, weights) = Default::default();
        let mut shifted = Self { matrix, border, core: Cow::Borrowed(matrix), definite: None, weights, general: None };
        if matrix.is_dense() {
            return Ok(shifted);
        }
        let long_lines = matrix.long_lines();
        if !long_lines.is_empty() {
            let is_long = |i: usize| long_lines.binary_search(&i).is_ok();
            let is_kept = |i: usize, j: usize| i == j || !is_long(i) && !is_long(j);
            let core = Rows::from_fn(matrix.order(), |i| matrix.row(i).filter(move |&(j, _)| is_kept(i, j)));
            (shifted.border, shifted.core) = (long_lines, Cow::Owned(core));
        }
        let is_symmetric = shifted.core.is_symmetric();
        if !is_symmetric && symmetry != Symmetry::Plain && matrix.order() >= LEAST_WEIGHTED {
            let is_allowed =
                |weights: &Vec<f64>| symmetry == Symmetry::Signed || weights.iter().all(|&weight| weight > 0.0);
            shifted.weights = shifted.core.mirroring_weights().filter(is_allowed).unwrap_or_default();
        }
        if is_symmetric || !shifted.weights.is_empty() {
            shifted.definite = Some(DefinitePlan::new(&shifted.core, budget)?);
        } else {
            shifted.general = Some(GeneralPlan::new(&shifted.core, budget)?);
        }
        Ok(shifted)
    }

    /// Whether it is factored as [`Symmetry::Signed`].
    pub fn is_signed(&self) -> bool {
        self.definite.is_some() && self.weights.iter().any(|&weight| weight < 0.0)
    }

    /// From now on it is factored with row exchanges.
    pub fn drop_symmetry(&mut self) {
        self.definite = None;
    }

    /// About what one factorisation takes.
    pub fn work(&self) -> Work {
        let order = self.matrix.order();
        match (&self.definite, &self.general) {
            (Some(plan), _) => plan.work(),
            (None, Some(plan)) => plan.work,
            (None, None) => work::of_product(order, order, order) / 3,
        }
    }

    /// Factors the matrix with the `shifts`, each above -1, added to its diagonal.
    ///
    /// An infinite shift takes its row and its column out of the system.
    pub fn factor(&mut self, shifts: &[f64], budget: &Budget) -> Result<Solver, Unfinished> {
        let mut core_shifts = shifts.to_vec();
        for &i in &self.border {
            core_shifts[i] = f64::INFINITY;
        }
        let mut core = self.factor_core(&core_shifts, budget)?;
        let border: Vec<usize> = self.border.iter().copied().filter(|&i| shifts[i].is_finite()).collect();
        let mut lines = Vec::new();
        for &index in &border {
            budget.check()?;
            let entry = |i: usize| self.matrix.row(i).find(|&(j, _)| j == index).map_or(0.0, |(_, entry)| entry);
            let column: Vec<f64> = (0..shifts.len()).map(entry).collect();
            let Some(solved_column) = core.solve(&column) else {
                core.factors = Factors::Singular;
                return Ok(Solver { core, border: None });
            };
            let row = self.matrix.row(index).collect();
            lines.push(BorderLine { index, row, factor: 1.0 / (1.0 + shifts[index]), solved_column });
        }
        let border = if lines.is_empty() { None } else { Some(Border::new(lines, shifts, budget)?) };
        Ok(Solver { core, border })
    }

    fn factor_core(&mut self, shifts: &[f64], budget: &Budget) -> Result<Core, Unfinished> {
        let order = shifts.len();
        if let Some(plan) = &self.definite {
            let weight = |i: usize| if shifts[i].is_finite() { *self.weights.get(i).unwrap_or(&1.0) } else { 0.0 };
            let rows: Vec<_> = (0..order).map(|i| (i, weight(i))).collect();
            let system = self.sparse_system(shifts, &rows);
            let factors = if self.is_signed() {
                let signs: Vec<i8> = (0..order).map(|i| if weight(i) < 0.0 { -1 } else { 1 }).collect();
                plan.factor_signed(&system, &signs, budget)?.map(Factors::Signed)
            } else {
                plan.factor(&system, budget)?.ok().map(Factors::Definite)
            };
            match factors {
                Some(factors) => return Ok(Core { factors, rows }),
                None => self.definite = None,
            }
        }
        // Row exchanges choose well only among rows of like size.
        let mut rows: Vec<_> = (0..order).map(|i| (i, 1.0 / (1.0 + shifts[i]))).collect();
        if self.matrix.is_dense() {
            rows.retain(|&(i, _)| shifts[i].is_finite());
            let factors = DenseLu::new(&self.dense_system(shifts, &rows), rows.len(), budget)?;
            return Ok(Core { factors: Factors::Dense(factors), rows });
        }
        let system = self.sparse_system(shifts, &rows);
        let plan = match &self.general {
            Some(plan) => plan,
            None => self.general.insert(GeneralPlan::new(&self.core, budget)?),
        };
        let factors = plan.factor(&system, budget)?.map_or(Factors::Singular, |lu| Factors::General(Box::new(lu)));
        Ok(Core { factors, rows })
    }

    /// The pattern stays, so a row that is taken out becomes one of the identity.
    fn sparse_system(&self, shifts: &[f64], rows: &[(usize, f64)]) -> Rows {
        Rows::from_fn(rows.len(), |i| {
            self.core.row(i).map(move |(j, entry)| match (shifts[j].is_finite(), i == j) {
                (true, true) => (j, (entry + shifts[i]) * rows[i].1),
                (true, false) => (j, entry * rows[i].1),
                (false, is_diagonal) => (j, f64::from(is_diagonal)),
            })
        })
    }

    fn dense_system(&self, shifts: &[f64], rows: &[(usize, f64)]) -> Vec<f64> {
        let mut entries = Vec::with_capacity(rows.len().pow(2));
        let mut line = vec![0.0; shifts.len()];
        for &(i, factor) in rows {
            line.fill(0.0);
            for (j, entry) in self.matrix.row(i) {
                line[j] = entry;
            }
            line[i] += shifts[i];
            entries.extend(rows.iter().map(|&(j, _)| line[j] * factor));
        }
        entries
    }
}

impl Core {
    fn solve(&self, right: &[f64]) -> Option<Vec<f64>> {
        let mut solved: Vec<f64> = self.rows.iter().map(|&(i, factor)| right[i] * factor).collect();
        match &self.factors {
            Factors::Dense(factors) => solved = factors.solve(&solved)?,
            Factors::DenseDefinite(factor) => panels::solve_by_cholesky(factor, self.rows.len(), &mut solved),
            Factors::Definite(factor) => factor.solve_in_place(&mut solved),
            Factors::Signed(factors) => factors.solve_in_place(&mut solved),
            Factors::General(factors) => factors.solve_in_place(&mut solved),
            Factors::Singular => return None,
        }
        let mut x = vec![0.0; right.len()];
        for (&(i, _), value) in self.rows.iter().zip(solved) {
            x[i] = value;
        }
        x.iter().all(|entry| entry.is_finite()).then_some(x)
    }
}

impl BorderLine {
    fn times(&self, x: &[f64]) -> f64 {
        self.row.iter().map(|&(j, entry)| entry * x[j]).sum()
    }
}

impl Border {
    fn new(lines: Vec<BorderLine>, shifts: &[f64], budget: &Budget) -> Result<Self, Unfinished> {
        let mut complement = Vec::new();
        for line in &lines {
            for other in &lines {
                let own = line.row.iter().find(|&&(j, _)| j == other.index).map_or(0.0, |&(_, entry)| entry);
                let shift = if line.index == other.index { shifts[line.index] } else { 0.0 };
                complement.push((own + shift - line.times(&other.solved_column)) * line.factor);
            }
        }
        Ok(Self { complement: DenseLu::new(&complement, lines.len(), budget)?, lines })
    }
}

impl Solver {
    /// Factors a matrix whose whole diagonal is stored.
    pub fn new(matrix: &Rows, budget: &Budget) -> Result<Self, Unfinished> {
        Shifted::new(matrix, budget)?.factor(&vec![0.0; matrix.order()], budget)
    }

    /// The same for a matrix that is symmetric and positive definite, which takes half the work if it is dense.
    pub fn of_definite(matrix: Rows, budget: &Budget) -> Result<Self, Unfinished> {
        if !matrix.is_dense() {
            return Self::new(&matrix, budget);
        }
        let order = matrix.order();
        let mut entries = matrix.into_dense();
        let factors = match panels::cholesky(MatMut::from_column_major_slice_mut(&mut entries, order, order), budget)? {
            None => Factors::DenseDefinite(entries),
            Some(_) => Factors::Singular,
        };
        Ok(Self { core: Core { factors, rows: (0..order).map(|i| (i, 1.0)).collect() }, border: None })
    }

    /// Whether these are Cholesky factors.
    pub fn is_definite(&self) -> bool {
        matches!(self.core.factors, Factors::Definite(_) | Factors::DenseDefinite(_))
    }

    /// The solution for `right`, if it is finite. It is zero where the shift is infinite.
    pub fn solve(&self, right: &[f64]) -> Option<Vec<f64>> {
        let mut x = self.core.solve(right)?;
        let Some(Border { lines, complement }) = &self.border else { return Some(x) };
        let rest: Vec<f64> = lines.iter().map(|line| (right[line.index] - line.times(&x)) * line.factor).collect();
        for (line, value) in lines.iter().zip(complement.solve(&rest)?) {
            add_multiple(&mut x, -value, &line.solved_column);
            x[line.index] = value;
        }
        x.iter().all(|entry| entry.is_finite()).then_some(x)
    }
}

//! A basis in exact numbers. No tableau is kept: each pivot solves its two or three systems by lifting.
//!
//! The perturbations of q are made as ties call for them. They are random, so n of them break every tie.

use super::dictionary::{Dictionary, Halt, Variable, complementary, lines};
use crate::basis::transposed;
use crate::problem::Problem;
use crate::scaled::Scaled;
use budget::Unfinished;
use fractions::lifting::System;
use fractions::lu::Row;
use fractions::number::{dot, placed, primitive};
use fractions::{Budget, Integer, Random, Signed, Wide};

pub(crate) struct Exact<'a> {
    problem: &'a Problem<'a>,
    basic: Vec<Variable>,
    first: Vec<Variable>,
    /// The binary logarithm of the natural size of each variable of the first basis.
    sizes: Vec<usize>,
    /// d, in the integer rows.
    covering: Vec<Integer>,
    /// A multiple of q, and then its perturbations.
    right: Vec<Vec<Integer>>,
    random: Random,
    budget: &'a Budget,
}

/// The equations of the tight rows in the basic u and t.
struct Kernel {
    rows: Vec<usize>,
    columns: Vec<usize>,
    has_relaxation: bool,
    equations: Vec<Row<Integer>>,
}

impl<'a> Exact<'a> {
    /// Starts at the complementary basis of `support`, which must be regular.
    pub(crate) fn new(
        problem: &'a Problem<'a>,
        scaled: &Scaled,
        support: &[usize],
        seed: u64,
        budget: &'a Budget,
    ) -> Self {
        let basic = complementary(problem.order(), support);
        let size = |(i, variable): (usize, &Variable)| match variable {
            Variable::U(_) => scaled.columns[i],
            _ => Wide::from(&problem.row_factors[i]).exponent() - scaled.rows[i],
        };
        let least = basic.iter().enumerate().map(size).min().unwrap_or(0);
        let sizes = basic.iter().enumerate().map(|variable| (size(variable) - least) as usize).collect();
        let (first, right) = (basic.clone(), vec![primitive(&problem.scaled_q).1]);
        let mut dictionary =
            Self { problem, basic, first, sizes, covering: Vec::new(), right, random: Random::new(seed), budget };
        dictionary.covering = dictionary.positive_combination();
        dictionary
    }

    /// The first basis times a random positive vector.
    fn positive_combination(&mut self) -> Vec<Integer> {
        let (mut u, mut v) = (vec![Integer::ZERO; self.first.len()], vec![Integer::ZERO; self.first.len()]);
        for (i, variable) in self.first.iter().enumerate() {
            let side = if matches!(variable, Variable::U(_)) { &mut u } else { &mut v };
            side[i] = Integer::from(self.random.between(1 << 16, 1 << 17)) << self.sizes[i];
        }
        v.into_iter().enumerate().map(|(i, v)| v - self.problem.row_times(i, &u)).collect()
    }

    fn kernel(&self) -> Kernel {
        let (rows, columns) = lines(&self.basic);
        let (mut equations, has_relaxation) = (self.problem.submatrix(&rows, &columns), columns.len() < rows.len());
        for (equation, &i) in equations.iter_mut().zip(&rows).filter(|_| has_relaxation) {
            equation.push((columns.len() as u32, self.covering[i].clone()));
        }
        Kernel { rows, columns, has_relaxation, equations }
    }

    /// A positive multiple of `B⁻¹b`, by positions.
    fn solve(&self, kernel: &Kernel, system: &System, b: &[Integer]) -> Result<Vec<Integer>, Unfinished> {
        let mut x = system.solve(&kernel.rows.iter().map(|&i| -&b[i]).collect::<Vec<_>>(), self.budget)?;
        let t = if kernel.has_relaxation { x.numerators.pop().unwrap_or_default() } else { Integer::ZERO };
        let u = placed(b.len(), &kernel.columns, x.numerators);
        let value = |variable: &Variable| match *variable {
            Variable::V(i) => self.problem.row_times(i, &u) + &self.covering[i] * &t + &b[i] * &x.denominator,
            Variable::U(j) => u[j].clone(),
            Variable::Relaxation => t.clone(),
        };
        self.basic
            .iter()
            .enumerate()
            .map(|(at, variable)| Ok(self.budget.check_at(at, 16).map(|()| value(variable))?))
            .collect()
    }

    fn column(&self, variable: Variable) -> Vec<Integer> {
        let entry = |i: usize| match variable {
            Variable::V(row) => u8::from(row == i).into(),
            Variable::U(j) => -self.problem.entry(i, j),
            Variable::Relaxation => -&self.covering[i],
        };
        (0..self.basic.len()).map(entry).collect()
    }

    /// Pivots where the value over the rate is lexicographically least, among the rates with this sign.
    fn pivot(&mut self, entering: Variable, sign: i8, goal: &[Variable]) -> Result<Option<Variable>, Halt> {
        let kernel = self.kernel();
        let system = System::regular(&kernel.equations, self.budget)?;
        let direction = self.solve(&kernel, &system, &self.column(entering))?;
        let mut tied: Vec<usize> = (0..direction.len()).filter(|&at| direction[at].sgn() == sign).collect();
        for level in 0.. {
            if level == self.right.len() {
                let perturbation = self.positive_combination();
                self.right.push(perturbation);
            }
            let values = self.solve(&kernel, &system, &self.right[level])?;
            let order = |a: usize, b: usize| {
                (&values[a] * direction[b].magnitude()).cmp(&(&values[b] * direction[a].magnitude()))
            };
            let Some(least) = tied.iter().copied().min_by(|&a, &b| order(a, b)) else { return Ok(None) };
            if sign < 0 && level == 0 && values[least].sgn() >= 0 {
                return Ok(None);
            }
            tied.retain(|&at| order(at, least).is_eq());
            if let Some(at) = tied.iter().copied().find(|&at| tied.len() == 1 || goal.contains(&self.basic[at])) {
                return Ok(Some(std::mem::replace(&mut self.basic[at], entering)));
            }
        }
        unreachable!("the levels do not end")
    }
}

impl Dictionary for Exact<'_> {
    fn basic(&self) -> &[Variable] {
        &self.basic
    }

    fn lift(&mut self, entering: Variable) -> Result<Option<Variable>, Halt> {
        self.pivot(entering, -1, &[])
    }

    fn advance(&mut self, entering: Variable, goal: &[Variable]) -> Result<Option<Variable>, Halt> {
        self.pivot(entering, 1, goal)
    }

    fn improving(&mut self) -> Result<Option<Variable>, Halt> {
        // The multipliers y of the tight rows with y'd = 1 that cancel the basic u give t = y'v - y'Mu - y'q.
        let Kernel { rows, equations, .. } = self.kernel();
        let last: Vec<Integer> = (1..=rows.len()).map(|at| u8::from(at == rows.len()).into()).collect();
        let y = System::regular(&transposed(equations, rows.len()), self.budget)?.solve(&last, self.budget)?;
        let y = placed(self.basic.len(), &rows, y.numerators);
        debug_assert!(dot(&y, &self.covering).sgn() > 0);
        if let Some(i) = y.iter().position(|entry| entry.sgn() < 0) {
            return Ok(Some(Variable::V(i)));
        }
        Ok(self.problem.combined_rows(&y, self.budget)?.iter().position(|entry| entry.sgn() > 0).map(Variable::U))
    }
}

//! A basis in exact numbers. No tableau is kept: each pivot solves its two or three systems by lifting.
//!
//! The perturbations of q are made as ties call for them. They are random, so n of them break every tie.

use super::dictionary::{Choice, Dictionary, Halt, Variable, complementary, lines};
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
    scaled: &'a Scaled,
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
        scaled: &'a Scaled,
        support: &[usize],
        seed: u64,
        budget: &'a Budget,
    ) -> Self {
        let basic = complementary(problem.order(), support);
        let (covering, right) = (vec![Integer::ZERO; basic.len()], vec![primitive(&problem.scaled_q).1]);
        Self { problem, basic, first: Vec::new(), scaled, covering, right, random: Random::new(seed), budget }
    }

    /// The first basis times a random positive vector, in which each variable has its natural size.
    fn positive_combination(&mut self) -> Vec<Integer> {
        let size = |variable: &Variable| match *variable {
            Variable::U(j) => self.scaled.columns[j],
            Variable::V(i) => Wide::from(&self.problem.row_factors[i]).exponent() - self.scaled.rows[i],
            Variable::Relaxation => 0,
        };
        let least = self.first.iter().map(size).min().unwrap_or(0);
        let (mut u, mut v) = (vec![Integer::ZERO; self.first.len()], vec![Integer::ZERO; self.first.len()]);
        for variable in self.first.iter().filter(|variable| !variable.is_pinned(self.problem.layout)) {
            let value = Integer::from(self.random.between(1 << 16, 1 << 17)) << (size(variable) - least) as usize;
            match *variable {
                Variable::U(j) => u[j] = value,
                Variable::V(i) => v[i] = value,
                Variable::Relaxation => {}
            }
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
        let blocks = |&at: &usize| direction[at].sgn() == sign && !self.basic[at].is_pinned(self.problem.layout);
        let mut tied: Vec<usize> = (0..direction.len()).filter(blocks).collect();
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

    fn force(&mut self, entering: Variable, choose: Choice<'_>) -> Result<Option<Variable>, Halt> {
        let kernel = self.kernel();
        let direction =
            self.solve(&kernel, &System::regular(&kernel.equations, self.budget)?, &self.column(entering))?;
        let rates: Vec<f64> = direction.iter().map(|rate| f64::from(!rate.is_zero())).collect();
        Ok(choose(&self.basic, &rates).map(|at| std::mem::replace(&mut self.basic[at], entering)))
    }

    fn cover(&mut self) {
        self.first = self.basic.clone();
        self.covering = self.positive_combination();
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
        let mut paired = (0..y.len()).filter(|&i| !self.problem.layout.is_free(i));
        if let Some(i) = paired.clone().find(|&i| y[i].sgn() < 0) {
            return Ok(Some(Variable::V(i)));
        }
        let slopes = self.problem.combined_rows(&y, self.budget)?;
        Ok(paired.find(|&j| slopes[j].sgn() > 0).map(Variable::U))
    }
}

//! The loops over submatrices and orthants.

use crate::{Backend, Form, Options};
use budget::Unfinished;
use fractions::{Budget, Feasibility, Inequalities, IntegerMatrix, Matrix, Signed, Stopped};
use itertools::Itertools;
use rayon::prelude::*;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use verdict::{Property, Side, Witness};

type Found = Result<Option<Witness>, Stopped>;

/// Past this many signs the orthants could not all be tried anyway.
const MOST_SIGNS: usize = 63;

pub(crate) struct Search<'a> {
    pub(crate) matrix: &'a Matrix,
    pub(crate) property: Property,
    pub(crate) options: Options,
    pub(crate) budget: &'a Budget,
    pub(crate) programs: AtomicU64,
    pub(crate) by_simplex: AtomicU64,
}

impl Search<'_> {
    pub(crate) fn run(&self) -> Found {
        if classes::definiteness(self.matrix, self.budget)?.is_semidefinite() {
            return Ok(None);
        }
        if let Some(witness) = classes::order_two_witness(self.matrix, self.property, self.budget)? {
            return Ok(Some(witness));
        }
        let (integers, _) = fractions::integer_rows(self.matrix, self.budget).map_err(Unfinished::as_released)?;
        for order in 3..=integers.order() {
            // Cancelling tells the threads inside other submatrices that a witness is known.
            let level = self.budget.child();
            let test = |set: Vec<usize>| {
                let found = self.test_submatrix(&integers, &set, &level).transpose()?;
                level.cancel();
                Some(found)
            };
            let mut endings: Vec<_> = (0..integers.order())
                .combinations(order)
                .take_while(|_| level.check().is_ok())
                .par_bridge()
                .filter_map(test)
                .collect();
            endings.retain(Result::is_ok);
            if let Some(witness) = endings.pop() {
                return witness.map(Some);
            }
            level.check()?;
            self.budget.set_progress(order as f64 / integers.order() as f64);
        }
        Ok(None)
    }

    fn test_submatrix(&self, integers: &IntegerMatrix, set: &[usize], budget: &Budget) -> Found {
        let determinant = integers.principal(set).determinant(budget)?.sgn();
        if determinant > 0 {
            return Ok(None);
        }
        // A negative determinant over a positive one of one order less gives a witness directly.
        for &i in set.iter().filter(|_| determinant < 0) {
            let others: Vec<usize> = set.iter().copied().filter(|&j| j != i).collect();
            if let Some(witness) = verdict::witness_from_pivot(self.matrix, self.property, &others, i, None, budget)? {
                return Ok(Some(witness));
            }
        }
        if set.len() > MOST_SIGNS {
            return Err(Stopped);
        }
        let submatrix = self.matrix.principal(set);
        for &side in self.property.sides() {
            let (oriented, _) =
                fractions::integer_rows(&side.of(&submatrix), budget).map_err(Unfinished::as_released)?;
            let test = |orthant| self.test_orthant(&submatrix, &oriented, side, orthant, budget).transpose();
            if let Some(found) = (0..1u64 << (set.len() - 1)).into_par_iter().find_map_any(test) {
                return Ok(Some(
                    verdict::embed(&found?, self.matrix, set, budget)?
                        .expect("a witness for a submatrix is one for the matrix"),
                ));
            }
        }
        Ok(None)
    }

    /// The bits of `orthant` mark the negative coordinates.
    fn test_orthant(
        &self,
        submatrix: &Matrix,
        oriented: &IntegerMatrix,
        side: Side,
        orthant: u64,
        budget: &Budget,
    ) -> Found {
        budget.check()?;
        let signs: Vec<i8> = (0..oriented.order()).map(|i| 1 - 2 * (orthant >> i & 1) as i8).collect();
        let primal = Inequalities::of_orthant(oriented, &signs);
        let point = match self.options.form {
            Form::Primal => match self.solve(&primal, budget)? {
                Feasibility::Point(point) => point,
                Feasibility::Multipliers(_) => return Ok(None),
            },
            Form::Dual => match self.solve(&primal.alternative(), budget)? {
                Feasibility::Point(_) => return Ok(None),
                Feasibility::Multipliers(multiple) => {
                    multiple.iter().map(|value| value / &multiple[signs.len()]).collect()
                }
            },
        };
        let x = Inequalities::orthant_point(&point, &signs);
        Ok(Some(Witness::vector(submatrix, side, &x, budget)?.expect("a feasible point is a witness")))
    }

    fn solve(&self, system: &Inequalities, budget: &Budget) -> Result<Feasibility, Stopped> {
        let proposal = match self.options.backend {
            Backend::Simplex => None,
            #[cfg(feature = "highs")]
            Backend::Highs => crate::highs_proposal::confirmed(system),
        };
        let answer = match proposal {
            Some(answer) => answer,
            None => system.solve(budget).inspect(|_| _ = self.by_simplex.fetch_add(1, Relaxed))?,
        };
        self.programs.fetch_add(1, Relaxed);
        Ok(answer)
    }
}

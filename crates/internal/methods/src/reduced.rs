//! A matrix after some reductions, and the way back for its witnesses.

use budget::{Budget, Stopped, Unfinished};
use fractions::number::{placed, sum};
use fractions::{Matrix, Rational, SparseMatrix};
use rules::proof::Reduction;
use rules::{Failure, reductions};
use std::collections::BTreeSet;
use verdict::{Side, Witness};

type Line = Vec<(usize, Rational)>;

/// A matrix with the steps that made it from the user's.
pub struct Reduced {
    /// What the steps have made of it.
    pub matrix: SparseMatrix,
    /// The steps, in order.
    pub steps: Vec<Reduction>,
    /// For each step, the rows and columns of its pivot indices just after it.
    pivot_lines: Vec<Vec<(Line, Line)>>,
    /// For each step, the ratio of weights that it fixes.
    pub ratios: Vec<Rational>,
}

impl Reduced {
    pub(crate) fn unreduced(matrix: &Matrix, budget: &Budget) -> Result<Self, Stopped> {
        let matrix = SparseMatrix::of(matrix, budget)?;
        Ok(Self { matrix, steps: Vec::new(), pivot_lines: Vec::new(), ratios: Vec::new() })
    }

    /// Checks and repeats stored steps.
    pub fn replay(matrix: &Matrix, steps: Vec<Reduction>, budget: &Budget) -> Result<Self, Failure> {
        let mut reduced = Self::unreduced(matrix, budget)?;
        steps.into_iter().try_for_each(|step| reduced.apply(step, budget))?;
        Ok(reduced)
    }

    /// The index sets of the pieces, in the order in which certificates number them.
    pub fn pieces(&self) -> Vec<Vec<usize>> {
        self.matrix.blocks(0..self.matrix.order())
    }

    /// Takes back the last step, which is a pivot on `indices`.
    pub(crate) fn take_back_pivot(&mut self, indices: &[usize], budget: &Budget) -> Result<(), Stopped> {
        self.matrix.pivot(indices, budget)?;
        self.steps.pop();
        self.pivot_lines.pop();
        self.ratios.pop();
        Ok(())
    }

    pub(crate) fn apply_found(&mut self, step: Reduction, budget: &Budget) -> Result<(), Stopped> {
        match self.apply(step, budget) {
            Err(Failure::Unfinished(Unfinished::Stopped)) => Err(Stopped),
            Err(error) => unreachable!("the search proposes only valid steps: {error:?}"),
            Ok(()) => Ok(()),
        }
    }

    fn apply(&mut self, step: Reduction, budget: &Budget) -> Result<(), Failure> {
        let ratio = reductions::ratio_for(&self.matrix, &step);
        reductions::apply(&mut self.matrix, &step, budget)?;
        self.ratios.push(ratio);
        let owned = |(at, value): (usize, &Rational)| (at, value.clone());
        let lines_of =
            |&k: &usize| (self.matrix.row(k).map(owned).collect(), self.matrix.column(k).map(owned).collect());
        self.pivot_lines.push(if let Reduction::Pivot(indices) = &step {
            indices.iter().map(lines_of).collect()
        } else {
            Vec::new()
        });
        self.steps.push(step);
        Ok(())
    }

    /// Turns a witness for the piece on `piece` into one for `original`, and checks it there.
    pub fn lift(
        &self,
        witness: &Witness,
        piece: &[usize],
        original: &Matrix,
        budget: &Budget,
    ) -> Result<Witness, Stopped> {
        let lifted = match witness {
            Witness::Vector { side, x: part, .. } => {
                let x = placed(original.order(), piece, part.clone());
                Witness::vector(original, *side, &self.lift_vector(x, *side, budget)?, budget)?
            }
            Witness::Minor { indices, .. } => {
                Witness::minor(original, &self.lift_set(indices.iter().map(|&at| piece[at]).collect()), budget)?
            }
            Witness::Direction { .. } => None,
        };
        Ok(lifted.expect("every reduction maps witnesses back"))
    }

    /// The vector for the user's matrix that has the products of x, which is zero outside one piece.
    pub fn lift_vector(&self, mut x: Vec<Rational>, side: Side, budget: &Budget) -> Result<Vec<Rational>, Stopped> {
        for (step, pivot_lines) in self.steps.iter().zip(&self.pivot_lines).rev() {
            budget.check()?;
            let Reduction::Pivot(indices) = step else { continue };
            let product = |line: &Line| sum(line.iter().map(|(j, entry)| entry * &x[*j]));
            let images: Vec<Rational> = pivot_lines
                .iter()
                .map(|(row, column)| if side == Side::Column { product(row) } else { -product(column) })
                .collect();
            indices.iter().zip(images).for_each(|(&k, image)| x[k] = image);
        }
        Ok(x)
    }

    fn lift_set(&self, mut set: BTreeSet<usize>) -> Vec<usize> {
        for (step, pivot_lines) in self.steps.iter().zip(&self.pivot_lines).rev() {
            let mut reached = pivot_lines.iter().flat_map(|(row, column)| row.iter().chain(column));
            match step {
                // A pivot that does not reach the set may lie beyond a cut, and must stay out of it.
                Reduction::Pivot(indices) if reached.any(|(at, _)| set.contains(at)) => {
                    set = &set ^ &indices.iter().copied().collect()
                }
                Reduction::Duplicate(copy, original) if set.contains(copy) => _ = set.insert(*original),
                _ => {}
            }
        }
        set.into_iter().collect()
    }
}

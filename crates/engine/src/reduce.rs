//! Cuts a matrix into independent pieces by steps that keep every property, and maps witnesses back.
//!
//! **Idea and source.** The paper builds sufficient matrices by duplicating indices, joining blocks and
//! pivoting. These are those rules run backward. Duplicates are deleted and joins are cut for as long as
//! there are any. **Departure.** The pivots that hid them are not known, so those that lower the number of
//! nonzeros are taken, since they tend to expose more of both.
//!
//! **Example.** In `[1 2 0; 3 6 5; 0 -1 1]` the entries 5 and -1 alone join index 3 to the rest, and are
//! cut. Then index 2 duplicates index 1. Three pieces of order one are left.

mod bridges;
mod pivots;
mod scalings;

pub use scalings::semidefinite_scaling;

use arithmetic::number::{placed, sum};
use arithmetic::{Budget, Matrix, Rational, SparseMatrix, Stopped};
use rules::Failure;
use rules::proof::Reduction;
use rules::reductions::{self, is_duplicate};
use std::collections::{BTreeSet, HashMap};
use verdict::{Side, Witness};

type Line = Vec<(usize, Rational)>;

/// A matrix with the steps that made it from the user's.
pub struct Reduced {
    pub matrix: SparseMatrix,
    pub steps: Vec<Reduction>,
    /// For each step, the rows and columns of its pivot indices just after it.
    pivot_lines: Vec<Vec<(Line, Line)>>,
    /// For each step, the ratio of weights that it fixes.
    pub ratios: Vec<Rational>,
}

impl Reduced {
    pub(crate) fn unreduced(matrix: &Matrix) -> Self {
        Self { matrix: matrix.into(), steps: Vec::new(), pivot_lines: Vec::new(), ratios: Vec::new() }
    }

    /// Checks and repeats stored steps.
    pub(crate) fn replay(matrix: &Matrix, steps: Vec<Reduction>, budget: &Budget) -> Result<Self, Failure> {
        let mut reduced = Self::unreduced(matrix);
        steps.into_iter().try_for_each(|step| reduced.apply(step, budget))?;
        Ok(reduced)
    }

    /// Reduces every piece of more than `small_order` indices as far as it goes.
    pub fn search(matrix: &Matrix, small_order: usize, budget: &Budget) -> Result<Self, Stopped> {
        let mut reduced = Self::unreduced(matrix);
        let mut waiting = reduced.pieces();
        while let Some(piece) = waiting.pop() {
            if piece.len() <= small_order {
                continue;
            }
            let mut steps = duplicates(&reduced.matrix, &piece, budget)?;
            if steps.is_empty() {
                steps = bridges::joins(&reduced.matrix, &piece);
            }
            let before = reduced.steps.len();
            steps.into_iter().try_for_each(|step| reduced.apply_found(step, budget))?;
            if reduced.steps.len() == before && piece.len() <= arithmetic::largest_dense(matrix) {
                pivots::sparsify(&mut reduced, &piece, budget)?;
            }
            if reduced.steps.len() > before {
                waiting.extend(reduced.matrix.blocks(piece));
            }
        }
        Ok(reduced)
    }

    /// The index sets of the pieces, in the order in which certificates number them.
    pub fn pieces(&self) -> Vec<Vec<usize>> {
        self.matrix.blocks(0..self.matrix.order())
    }

    fn apply_found(&mut self, step: Reduction, budget: &Budget) -> Result<(), Stopped> {
        match self.apply(step, budget) {
            Err(Failure::Stopped(stopped)) => Err(stopped),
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
    pub(crate) fn lift(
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

fn duplicates(matrix: &SparseMatrix, piece: &[usize], budget: &Budget) -> Result<Vec<Reduction>, Stopped> {
    let mut originals: HashMap<_, Vec<usize>> = HashMap::new();
    let mut steps = Vec::new();
    for &i in piece.iter().filter(|&&i| matrix.row(i).len() > 0) {
        budget.check()?;
        // The pattern and a few ratios tell nearly all other rows apart.
        let (pattern, row): (Vec<usize>, Vec<&Rational>) = matrix.row(i).unzip();
        let ratios: Vec<Rational> =
            row.iter().skip(1).step_by(row.len().div_ceil(6)).map(|&entry| entry / row[0]).collect();
        let alike = originals.entry((pattern, ratios)).or_default();
        match alike.iter().find(|&&original| is_duplicate(matrix, i, original)) {
            Some(&original) => steps.push(Reduction::Duplicate(i, original)),
            None => alike.push(i),
        }
    }
    Ok(steps)
}

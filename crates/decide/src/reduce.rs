//! Cuts a matrix into independent pieces by steps that keep every property, and maps witnesses back.
//!
//! Duplicates are deleted and joins are cut for as long as there are any. Then pivots that lower
//! the number of nonzeros are taken, since they tend to expose more of both.

mod bridges;
mod pivots;
mod weights;

pub use weights::semidefinite_scaling;

use certificate::proof::{Reduction, apply_reduction, is_duplicate};
use certificate::{Side, VerifyError, Witness};
use exact::number::sum;
use exact::{Budget, Matrix, Rational, SparseMatrix, Stopped};
use std::collections::{BTreeSet, HashMap};

type Line = Vec<(usize, Rational)>;

/// A matrix with the steps that made it from the user's.
pub(crate) struct Reduced {
    pub(crate) matrix: SparseMatrix,
    pub(crate) steps: Vec<Reduction>,
    /// For each step, the rows and columns of its pivot indices just after it.
    crosses: Vec<Vec<(Line, Line)>>,
    /// For each step, the ratio of weights that it fixes.
    ratios: Vec<Rational>,
}

impl Reduced {
    pub(crate) fn unreduced(matrix: &Matrix) -> Self {
        Self { matrix: matrix.into(), steps: Vec::new(), crosses: Vec::new(), ratios: Vec::new() }
    }

    /// Checks and repeats stored steps.
    pub(crate) fn replay(matrix: &Matrix, steps: Vec<Reduction>, budget: &Budget) -> Result<Self, VerifyError> {
        let mut reduced = Self::unreduced(matrix);
        steps.into_iter().try_for_each(|step| reduced.apply(step, budget))?;
        Ok(reduced)
    }

    /// Reduces every piece of more than `small_order` indices as far as it goes.
    pub(crate) fn search(matrix: &Matrix, small_order: usize, budget: &Budget) -> Result<Self, Stopped> {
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
            if reduced.steps.len() == before {
                pivots::sparsify(&mut reduced, &piece, budget)?;
            }
            if reduced.steps.len() > before {
                waiting.extend(reduced.matrix.blocks(piece));
            }
        }
        Ok(reduced)
    }

    /// The index sets of the pieces, in the order in which certificates number them.
    pub(crate) fn pieces(&self) -> Vec<Vec<usize>> {
        self.matrix.blocks(0..self.matrix.order())
    }

    fn apply_found(&mut self, step: Reduction, budget: &Budget) -> Result<(), Stopped> {
        match self.apply(step, budget) {
            Err(VerifyError::Stopped(stopped)) => Err(stopped),
            Err(error) => unreachable!("the search proposes only valid steps: {error}"),
            Ok(()) => Ok(()),
        }
    }

    fn apply(&mut self, step: Reduction, budget: &Budget) -> Result<(), VerifyError> {
        let ratio = weights::ratio_for(&self.matrix, &step);
        apply_reduction(&mut self.matrix, &step, budget)?;
        self.ratios.push(ratio);
        let owned = |(at, value): (usize, &Rational)| (at, value.clone());
        let cross = |&k: &usize| (self.matrix.row(k).map(owned).collect(), self.matrix.column(k).map(owned).collect());
        self.crosses.push(if let Reduction::Pivot(indices) = &step {
            indices.iter().map(cross).collect()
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
                let mut x = vec![Rational::ZERO; original.order()];
                piece.iter().zip(part).for_each(|(&i, value)| x[i] = value.clone());
                Witness::vector(original, *side, &self.lift_vector(x, *side, budget)?, budget)?
            }
            Witness::Minor { indices, .. } => {
                Witness::minor(original, &self.lift_set(indices.iter().map(|&at| piece[at]).collect()), budget)?
            }
            Witness::Direction { .. } => None,
        };
        Ok(lifted.expect("every reduction maps witnesses back"))
    }

    fn lift_vector(&self, mut x: Vec<Rational>, side: Side, budget: &Budget) -> Result<Vec<Rational>, Stopped> {
        for (step, crosses) in self.steps.iter().zip(&self.crosses).rev() {
            budget.check()?;
            let Reduction::Pivot(indices) = step else { continue };
            let product = |line: &Line| sum(line.iter().map(|(j, entry)| entry * &x[*j]));
            let images: Vec<Rational> = crosses
                .iter()
                .map(|(row, column)| if side == Side::Column { product(row) } else { -product(column) })
                .collect();
            indices.iter().zip(images).for_each(|(&k, image)| x[k] = image);
        }
        Ok(x)
    }

    fn lift_set(&self, mut set: BTreeSet<usize>) -> Vec<usize> {
        for (step, crosses) in self.steps.iter().zip(&self.crosses).rev() {
            let mut reached = crosses.iter().flat_map(|(row, column)| row.iter().chain(column));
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

//! A local search for a negative principal minor, which runs beside the proof.
//!
//! **Idea.** Pivoting on index i adds it to the set or removes it, and multiplies the minor by `b_ii`. So
//! the diagonal of the current transform shows the minors of all neighbouring sets at once.
//!
//! **Source.** It is a tabu search in Glover's sense: it takes the smallest factor each time, and may not
//! undo a recent step. **Departures.** It restarts often, since that also discards rounding errors, and
//! each round favours small or large sets at random. It runs in plain doubles; a find is checked exactly.
//!
//! **Example.** In `[1 2; 2 1]` a pivot on index 1 leaves `b_22 = -3`, so the minor on {1, 2} is negative.

use crate::search::Search;
use arithmetic::{Budget, Random, Stopped};
use dense::Storage;
use verdict::Witness;

/// The pivots between restarts, as a multiple of the order. Restarts also discard rounding errors.
const ROUND_LENGTH: usize = 4;

/// The state of the hunt in one piece.
pub struct Hunt<'a> {
    search: &'a Search,
    piece: usize,
    /// The matrix with its diagonal scaled to 1.
    start: Vec<f64>,
    random: Random,
}

impl<'a> Hunt<'a> {
    /// `None` for a piece that gives the search nothing to work on.
    pub fn new(search: &'a Search, piece: usize, seed: u64) -> Option<Self> {
        let block = search.pieces[piece].block.as_ref()?;
        let order = block.order;
        let start =
            block.middle.iter().enumerate().map(|(at, entry)| entry / block.middle[at / order * (order + 1)]).collect();
        Some(Self { search, piece, start, random: Random::new(seed) })
    }

    /// One run from a fresh start.
    pub fn round(&mut self, budget: &Budget) -> Result<Option<Witness>, Stopped> {
        let matrix = &self.search.pieces[self.piece].matrix;
        let order = matrix.order();
        let mut b = self.start.clone();
        let mut inside = vec![false; order];
        let mut frozen_until = vec![0; order];
        // The price of an index steers a round toward small sets or large ones.
        let price = 0.6 + 0.8 * self.random.unit();
        let random_steps = self.random.below(order / 2 + 1);
        for step in 0..ROUND_LENGTH * order {
            budget.check()?;
            let factor = |i: usize| b[i * order + i] * if inside[i] { price } else { 1.0 / price };
            let candidates = (0..order).filter(|&i| frozen_until[i] <= step || factor(i) <= 0.0);
            let Some(best) = candidates.min_by(|&i, &j| factor(i).total_cmp(&factor(j))) else { continue };
            if factor(best).is_nan() || factor(best) < 1e-11 {
                return self.confirm(inside, best, budget);
            }
            let chosen = if step < random_steps { self.random.below(order) } else { best };
            dense::pivot(&mut b, Storage::ByRows, chosen);
            inside[chosen] ^= true;
            frozen_until[chosen] = step + 2 + self.random.below(order / 6 + 2);
        }
        Ok(None)
    }

    /// Checks whether changing the membership of `flipped` changes the sign of the minor.
    fn confirm(&self, mut inside: Vec<bool>, flipped: usize, budget: &Budget) -> Result<Option<Witness>, Stopped> {
        inside[flipped] = false;
        let others: Vec<usize> = (0..inside.len()).filter(|&i| inside[i]).collect();
        let matrix = &self.search.pieces[self.piece].matrix;
        let property = self.search.goal.property();
        let found = verdict::witness_from_pivot(matrix, property, &others, flipped, None, budget)?;
        if found.is_some() || !property.sides().is_empty() {
            return Ok(found);
        }
        Ok(Witness::minor(matrix, &others, budget)?.filter(|minor| minor.refutes(property)))
    }
}

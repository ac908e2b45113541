//! A local search for a negative principal minor, which runs beside the proof.
//!
//! Pivoting on index i adds it to the set or removes it, and multiplies the minor by `b_ii`. A tabu
//! search takes the smallest factor each time. It runs in plain doubles; a find is checked exactly.

use crate::search::Search;
use certificate::Witness;
use exact::{Budget, Random, Stopped};
use pulp::{Arch, Simd, WithSimd};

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
            Arch::new().dispatch(Exchange { b: &mut b, order, k: chosen });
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
        let found = Witness::from_pivot(matrix, property, &others, flipped, None, budget)?;
        if found.is_some() || !property.sides().is_empty() {
            return Ok(found);
        }
        Ok(Witness::minor(matrix, &others, budget)?.filter(|minor| minor.refutes(property)))
    }
}

/// The pivot on the diagonal entry `k`.
struct Exchange<'a> {
    b: &'a mut [f64],
    order: usize,
    k: usize,
}

impl WithSimd for Exchange<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self { b, order, k } = self;
        let inverse = 1.0 / b[k * order + k];
        let mut pivot_row: Vec<f64> = b[k * order..][..order].iter().map(|entry| -entry * inverse).collect();
        pivot_row[k] = inverse;
        for row in b.chunks_exact_mut(order) {
            let factor = std::mem::take(&mut row[k]);
            row.iter_mut().zip(&pivot_row).for_each(|(entry, above)| *entry += factor * above);
        }
        b[k * order..][..order].copy_from_slice(&pivot_row);
    }
}

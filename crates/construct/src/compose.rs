//! The rules that take two matrices.

use crate::{Kappa, Result, Sufficient, bounds, require};
use fractions::ndarray::ArrayRef2;
use fractions::{Budget, Rational, Signed};

impl Sufficient {
    /// Rule 6: the block diagonal matrix of `self` and `other`.
    pub fn direct_sum(self, other: &Self) -> Self {
        let least = |weights: &Option<Vec<Rational>>| weights.iter().flatten().min().cloned().unwrap_or(Rational::ONE);
        let factor = least(&self.weights) / least(&other.weights);
        self.append(other, &factor)
    }

    /// The block diagonal matrix, with the weights of `other` multiplied by `factor`.
    fn append(mut self, other: &Self, factor: &Rational) -> Self {
        let (start, handicap) = (self.order(), self.handicap().max(other.handicap()));
        self.entries.grow(other.order());
        other.entries.entries().for_each(|(i, j, value)| self.entries.set(start + i, start + j, value.clone()));
        let weights = self
            .weights
            .zip(other.weights.as_ref())
            .map(|(own, others)| own.into_iter().chain(others.iter().map(|weight| weight * factor)).collect());
        Self { entries: self.entries, handicap, weights }
    }

    /// The block diagonal matrix with one pair of entries of opposite signs between the blocks.
    ///
    /// `above` goes in row `i` of `self` and column `j` of `other`, and `below` opposite it.
    pub fn join(self, other: &Self, (i, j): (usize, usize), above: &Rational, below: &Rational) -> Result<Self> {
        self.check_indices("join", &[i])?;
        other.check_indices("join", &[j])?;
        require!(above.sgn() * below.sgn() < 0, "join: the two entries must have opposite signs");
        let factor = self
            .weights
            .as_ref()
            .zip(other.weights.as_ref())
            .map_or(Rational::ONE, |(own, others)| -(&own[i] * above / below / &others[j]));
        // The join moves product from one block to the other, so their values of 1 + 4κ multiply.
        let (start, lesser) = (self.order(), self.handicap().upper.min(other.handicap().upper));
        let growth = bounds::spread(&[above.clone(), below.clone()]) * lesser.theta().unwrap_or(Rational::ONE);
        let mut joined = self.append(other, &factor);
        joined.entries.set(i, start + j, above.clone());
        joined.entries.set(start + j, i, below.clone());
        joined.handicap = joined.handicap.raised(&growth);
        Ok(joined)
    }

    /// Rule 13: joins the last index of one PSD matrix to the first of another, by 1 and -1.
    pub fn glue_semidefinite(self, other: &Self) -> Result<Self> {
        for (block, name) in [(&self, "first"), (other, "second")] {
            require!(
                classes::definiteness(&block.matrix(), &Budget::unlimited())?.is_semidefinite(),
                "rule 13 (PSD gluing): the {name} matrix is not positive semidefinite"
            );
        }
        let last = self.order() - 1;
        let mut glued = self.join(other, (last, 0), &Rational::ONE, &Rational::NEG_ONE)?;
        glued.handicap.upper = Kappa::Finite(Rational::ZERO);
        Ok(glued)
    }

    /// Rule 14: joins the last index n of `pq'` to the first of `rs'`, by `p_n s_1` and `-q_n r_1`.
    pub fn glue_rank_one(p: &[Rational], q: &[Rational], r: &[Rational], s: &[Rational]) -> Result<Self> {
        let (first, second, last) = (Self::rank_one(p, q)?, Self::rank_one(r, s)?, p.len() - 1);
        match &p[last] * &s[0] {
            above if above.is_zero() => Ok(first.direct_sum(&second)),
            above => first.join(&second, (last, 0), &above, &-(&q[last] * &r[0])),
        }
    }

    /// Rule 15: `[self 0; below other]` for two lower triangular matrices with positive diagonals.
    pub fn stack_triangular(self, other: &Self, below: &ArrayRef2<Rational>) -> Result<Self> {
        for (block, name) in [(&self, "first"), (other, "second")] {
            require!(
                block.entries.entries().all(|(i, j, _)| j <= i),
                "rule 15 (block triangular): the {name} matrix is not lower triangular"
            );
            require!(
                (0..block.order()).all(|i| block.entries.get(i, i).sgn() > 0),
                "rule 15 (block triangular): the {name} matrix has a zero on its diagonal"
            );
        }
        let start = self.order();
        require!(
            below.dim() == (other.order(), start),
            "rule 15 (block triangular): the block below must be {}x{start}",
            other.order()
        );
        let mut stacked = self.direct_sum(other);
        below.indexed_iter().for_each(|((i, j), value)| stacked.entries.set(start + i, j, value.clone()));
        (stacked.handicap.upper, stacked.weights) = (Kappa::Infinite, None);
        Ok(stacked)
    }
}

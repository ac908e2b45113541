//! Weights whose ratios are fixed exactly within groups.

use fractions::{IntegerMatrix, Rational, Signed, number::ratio};

#[derive(Clone, Debug)]
pub(crate) struct Ratios {
    /// For each index, the index that leads its group.
    pub(crate) leader: Vec<usize>,
    /// Each weight over that of its leader.
    pub(crate) relative: Vec<Rational>,
}

impl Ratios {
    /// The ratios that zero diagonal entries force: `m_ii = 0` needs `d_i m_ij + d_j m_ji = 0`.
    ///
    /// `None` when they contradict one another, or a diagonal entry is negative.
    pub(crate) fn forced(matrix: &IntegerMatrix) -> Option<Self> {
        let order = matrix.order();
        let mut ratios = Self { leader: (0..order).collect(), relative: vec![Rational::ONE; order] };
        for i in (0..order).filter(|&i| matrix[(i, i)].sgn() <= 0) {
            for j in (0..order).filter(|&j| !matrix[(i, j)].is_zero() || !matrix[(j, i)].is_zero()) {
                if matrix[(i, j)].sgn() != -matrix[(j, i)].sgn()
                    || !ratios.tie(i, j, &ratio(-&matrix[(j, i)], matrix[(i, j)].clone()))
                {
                    return None;
                }
            }
        }
        Some(ratios)
    }

    /// Fixes `d_i / d_j`. False if it is already fixed at another value.
    pub(crate) fn tie(&mut self, i: usize, j: usize, value: &Rational) -> bool {
        let factor = value * &self.relative[j] / &self.relative[i];
        let (absorbed, kept) = (self.leader[i], self.leader[j]);
        if absorbed == kept {
            return factor.is_one();
        }
        for (leader, relative) in
            self.leader.iter_mut().zip(&mut self.relative).filter(|(leader, _)| **leader == absorbed)
        {
            *leader = kept;
            *relative *= &factor;
        }
        true
    }

    /// All weights, given those of the leaders.
    pub(crate) fn weights(&self, of_leader: impl Fn(usize) -> Rational) -> Vec<Rational> {
        self.leader.iter().zip(&self.relative).map(|(&leader, relative)| of_leader(leader) * relative).collect()
    }
}

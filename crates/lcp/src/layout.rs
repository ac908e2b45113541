//! The kinds of indices in a normal form.

use crate::bounds::Side;

/// Any index that is not named here has `u ≥ 0`. The default names none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    /// Where u has no bound and v is zero. It may end early.
    pub(crate) free: Vec<bool>,
    /// The indices with an upper bound h. Each has a multiplier w, whose row is `h - u ≥ 0`, and which adds to its own row.
    /// The multipliers are the last indices, in this order.
    pub(crate) capped: Vec<usize>,
}

pub(crate) static PLAIN: Layout = Layout { free: Vec::new(), capped: Vec::new() };

impl Layout {
    #[inline]
    pub(crate) fn is_free(&self, i: usize) -> bool {
        self.free.get(i).is_some_and(|&is_free| is_free)
    }

    pub(crate) fn free_indices(&self) -> impl Iterator<Item = usize> {
        (0..self.free.len()).filter(|&i| self.free[i])
    }

    pub(crate) fn is_plain(&self) -> bool {
        self.capped.is_empty() && !self.free.contains(&true)
    }

    /// Each capped index with its multiplier, in a problem of this order.
    pub(crate) fn caps(&self, order: usize) -> impl Iterator<Item = (usize, usize)> {
        self.capped.iter().copied().zip(order - self.capped.len()..)
    }

    /// That of the ascending `block`, which holds each index together with its multiplier.
    pub(crate) fn within(&self, block: &[usize]) -> Self {
        let is_capped = |&at: &usize| self.capped.binary_search(&block[at]).is_ok();
        Self {
            free: block.iter().map(|&i| self.is_free(i)).collect(),
            capped: (0..block.len()).filter(is_capped).collect(),
        }
    }

    /// The side of each index but the multipliers, from where u is basic.
    pub(crate) fn sides(&self, is_basic: &[bool]) -> Vec<Side> {
        let side = |i: usize| if is_basic[i] || self.is_free(i) { Side::Basic } else { Side::Lower };
        let mut sides: Vec<Side> = (0..is_basic.len() - self.capped.len()).map(side).collect();
        for (i, multiplier) in self.caps(is_basic.len()) {
            if is_basic[multiplier] {
                sides[i] = Side::Upper;
            }
        }
        sides
    }

    /// The reverse: the ascending indices at which u is basic.
    pub(crate) fn support(&self, sides: &[Side]) -> Vec<usize> {
        let multipliers = self.caps(sides.len() + self.capped.len()).filter(|&(i, _)| sides[i] == Side::Upper);
        (0..sides.len()).filter(|&i| sides[i] != Side::Lower).chain(multipliers.map(|(_, at)| at)).collect()
    }
}

//! The numbers of the top node: doubles from its parent's, and exact values on demand.

use super::Walker;
use arithmetic::{Stopped, Tableau};
use rigorous::Block;
use std::borrow::Cow;

/// What one thread keeps of its ancestors' numbers. Beyond that they are recomputed from the root.
const CACHE_BYTES: usize = 48 << 20;
/// Paths through blocks up to this order are not worth measuring.
const SMALL_ORDER: usize = 48;

impl Walker<'_> {
    /// The top node's block in doubles, if the parent has one and the way down is safe.
    pub(super) fn inherited_block(&self) -> Option<Block> {
        let [.., parent, level] = &self.path[..] else { unreachable!("a node has a level above it") };
        match &parent.block {
            Some(block) => block.descend(&level.way.pivot, &level.way.keep),
            None if parent.block_was_evicted => {
                self.path[0].block.as_ref()?.descend(&level.node.pivoted, &level.node.free)
            }
            None => None,
        }
    }

    /// The top node's exact tableau, computed down from the nearest ancestor that has one.
    pub(super) fn exact(&mut self) -> Result<&Tableau, Stopped> {
        let known = self.path.iter().rposition(|level| level.exact.is_some()).expect("the root has a tableau");
        for depth in known + 1..self.path.len() {
            let [.., parent, level] = &mut self.path[..=depth] else { unreachable!("a node has a level above it") };
            let above = parent.exact.as_ref().expect("it was just computed");
            let tableau =
                level.way.descend(above, level.goal, self.budget)?.expect("the tree pivots only on positive minors");
            level.exact_bytes = if tableau.size() > SMALL_ORDER { tableau.bytes() } else { 0 };
            level.exact = Some(Cow::Owned(tableau));
            self.evict_above(depth);
        }
        Ok(self.top().exact.as_ref().expect("it was just computed"))
    }

    /// Drops the numbers nearest to the root that do not fit in the cache.
    pub(super) fn evict_above(&mut self, depth: usize) {
        if self.path[depth].node.free.len() + self.path[depth].node.pivoted.len() <= SMALL_ORDER {
            return;
        }
        let mut bytes = 0;
        for level in self.path[1..depth].iter_mut().rev() {
            bytes += level.exact_bytes + level.block.as_ref().map_or(0, |block| 2 * size_of_val(&block.middle[..]));
            if bytes > CACHE_BYTES {
                level.block_was_evicted |= level.block.take().is_some();
                (level.exact, level.exact_bytes) = (None, 0);
            }
        }
    }
}

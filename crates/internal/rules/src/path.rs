//! The numbers along a path down the tree: doubles from each parent's, and exact values on demand.
//!
//! The search and the checker both keep such a path. Its first place is the root of a piece.

use crate::tree::{Child, Goal, Node};
use fractions::{Budget, Stopped, Tableau};
use rigorous::Block;
use std::borrow::{Borrow, BorrowMut, Cow};

/// What one path keeps of its numbers. Beyond that they are recomputed from the root.
const CACHE_BYTES: usize = 48 << 20;
/// Paths through blocks up to this order are not worth measuring.
const SMALL_ORDER: usize = 48;

/// A node on the path.
pub struct Place<'a> {
    pub node: Node,
    /// The way here from the place before.
    pub way: Child,
    pub goal: Goal,
    /// The free block, if its diagonal is positive.
    pub block: Option<Cow<'a, Block>>,
    /// Whether the block was dropped to save memory.
    block_was_evicted: bool,
    pub exact: Option<Cow<'a, Tableau>>,
    exact_bytes: usize,
}

impl<'a> Place<'a> {
    pub fn root(piece: usize, goal: Goal, tableau: &'a Tableau, block: Option<&'a Block>) -> Self {
        let empty = Self::new(Node::root(piece, tableau.size()), Child::default(), goal);
        Self { block: block.map(Cow::Borrowed), exact: Some(Cow::Borrowed(tableau)), ..empty }
    }

    /// The place that `way` leads to, with no numbers yet.
    pub fn below(&self, way: Child, goal: Goal) -> Self {
        Self::new(self.node.child(&way), way, goal)
    }

    fn new(node: Node, way: Child, goal: Goal) -> Self {
        Self { node, way, goal, block: None, block_was_evicted: false, exact: None, exact_bytes: 0 }
    }
}

/// The last place's block in doubles, if its parent has one and the way down is safe.
pub fn inherited_block<'a>(path: &[impl Borrow<Place<'a>>]) -> Option<Block> {
    let [.., parent, last] = path else { unreachable!("a node has a place above it") };
    let (parent, last) = (parent.borrow(), last.borrow());
    match &parent.block {
        Some(block) => block.descend(&last.way.pivot, &last.way.keep),
        None if parent.block_was_evicted => {
            path[0].borrow().block.as_ref()?.descend(&last.node.pivoted, &last.node.free)
        }
        None => None,
    }
}

/// Gives the last place its block.
pub fn keep_block<'a>(path: &mut [impl BorrowMut<Place<'a>>], block: Block) {
    path.last_mut().expect("the path is not empty").borrow_mut().block = Some(Cow::Owned(block));
    evict(path);
}

/// The last place's exact tableau, or `None` if some minor on the way to it is not positive.
pub fn exact<'a: 'p, 'p>(
    path: &'p mut [impl BorrowMut<Place<'a>>],
    budget: &Budget,
) -> Result<Option<&'p Tableau>, Stopped> {
    let known = path.iter().rposition(|place| place.borrow().exact.is_some()).expect("the root has a tableau");
    for depth in known + 1..path.len() {
        let [.., parent, place] = &mut path[..=depth] else { unreachable!("a node has a place above it") };
        let (above, place) = (parent.borrow_mut().exact.as_ref().expect("it was just computed"), place.borrow_mut());
        let Some(tableau) = place.way.descend(above, place.goal, budget)? else { return Ok(None) };
        place.exact_bytes = if tableau.size() > SMALL_ORDER { tableau.bytes() } else { 0 };
        place.exact = Some(Cow::Owned(tableau));
        evict(&mut path[..=depth]);
    }
    Ok(path.last().and_then(|place| place.borrow().exact.as_deref()))
}

/// Drops the numbers nearest to the root that do not fit in the cache.
fn evict<'a>(path: &mut [impl BorrowMut<Place<'a>>]) {
    let [_, between @ .., last] = path else { return };
    let last = &last.borrow_mut().node;
    if last.free.len() + last.pivoted.len() <= SMALL_ORDER {
        return;
    }
    let mut bytes = 0;
    for place in between.iter_mut().rev().map(BorrowMut::borrow_mut) {
        bytes += place.exact_bytes + place.block.as_ref().map_or(0, |block| 2 * size_of_val(&block.middle[..]));
        if bytes > CACHE_BYTES {
            place.block_was_evicted |= place.block.take().is_some();
            (place.exact, place.exact_bytes) = (None, 0);
        }
    }
}

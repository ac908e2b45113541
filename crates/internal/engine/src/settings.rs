//! Which methods a search uses, and from what sizes.

use tree::Strategy;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub(crate) strategy: Strategy,
    /// A bit for each row of the table that is left out. The reductions and the tree never are.
    pub(crate) left_out: u32,
    /// Whether strong components are pieces of their own.
    pub(crate) has_components: bool,
    /// Pieces up to this order are not reduced further.
    pub(crate) reduced_order: usize,
    /// Up to this order the tree is quicker than any search for a proof or a witness.
    pub(crate) tree_order: usize,
    /// The least turn of the tree.
    pub(crate) tree_delay: u64,
}

impl Settings {
    pub const AUTO: Self = Self {
        strategy: Strategy::PRUNED,
        left_out: 0,
        has_components: true,
        reduced_order: 4,
        tree_order: 9,
        tree_delay: 0,
    };
    pub const BARE: Self = Self {
        strategy: Strategy::BARE,
        left_out: u32::MAX,
        has_components: false,
        reduced_order: usize::MAX,
        tree_order: usize::MAX,
        tree_delay: 0,
    };
    /// For tests: the tree is never due.
    pub const WITHOUT_TREE: Self = Self { tree_delay: u64::MAX, ..Self::AUTO };
    /// For tests: each sends tiny matrices down paths of the tree that `AUTO` keeps for large ones.
    pub const EAGER: [Self; 2] = [
        Self { strategy: Strategy::EAGER, reduced_order: 1, ..Self::BARE },
        Self { strategy: Strategy::EAGER, ..Self::BARE },
    ];

    /// For tests: tiny matrices meet the methods that `random` bits pick, and half of the time before the tree.
    pub fn eager_with_methods(random: u64) -> Self {
        let bit = |place: u32| random >> place & 1 == 1;
        let tree_delay = if bit(32) { 200_000 } else { 0 };
        Self {
            left_out: random as u32,
            has_components: bit(34) || bit(35),
            tree_order: 1,
            tree_delay,
            ..Self::EAGER[usize::from(bit(33))]
        }
    }

    pub(crate) fn is_bare(&self) -> bool {
        !self.strategy.prunes
    }
}

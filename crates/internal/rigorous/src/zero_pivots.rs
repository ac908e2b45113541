//! Walks a small subtree with zero pivots in doubles, where the tree would need exact numbers at every node.
//!
//! **Idea.** The rule at a zero pivot compares row i of the transform B with column i. But the transform of
//! `-M'` is `-B'`. So only the free *rows* of both are kept, each side is eliminated on its own, and the rule asks
//! that row i has the same signs in both. A zero that comes from the pattern stays exactly zero on the way.
//!
//! **Departures** from `rules::tree::branch`, whose children these are, in its order. The test is always that for
//! sufficiency, which implies those for column sufficiency and P0. Pivoted columns are only ever compared with
//! each other, so after a pivot on a pair they are not swapped back. A sign that the radii leave open, or a zero
//! that comes from cancellation, ends the attempt.
//!
//! **Example.** For `[0 2; -1 0]`, row 1 is (0, 2) on one side and (0, 1) on the other. The pivot on both
//! indices leaves nothing free, and the child without index 1 is the block `[0]`.

use crate::rows::{Ball, INFLATION, subtract};
use fractions::{Tableau, Wide};
use pulp::{Arch, Simd, WithSimd};

/// The most positions, free and pivoted, which is the number of bits in a set.
const MOST_POSITIONS: usize = 64;
/// Rows are padded to a multiple of this.
const LANES: usize = 8;
/// A larger block with no zero on its diagonal is better left to pruning and to the kernel.
const LARGEST_POSITIVE: u32 = 6;

type Set = u64;

/// Scratch space for one thread.
#[derive(Debug, Default)]
pub struct ZeroPivots {
    /// Rows, each as its middles and then its radii. A node's are stacked on those of its ancestors.
    cells: Vec<f64>,
    width: usize,
    waiting: Vec<Subtree>,
    branches: Vec<usize>,
}

/// A node, or what is left of it once some children are done.
#[derive(Clone, Copy, Debug)]
struct Subtree {
    free: Set,
    pivoted: Set,
    /// Which layer of `cells` holds its rows.
    layer: usize,
    /// The position branched on, and the partners whose children are still to come.
    pivots: Option<(usize, Set)>,
}

impl ZeroPivots {
    /// If the claim of the node is proved, the positions branched on, in preorder. `None` proves nothing.
    pub fn prove(&mut self, tableau: &Tableau) -> Option<&[usize]> {
        if tableau.size() > MOST_POSITIONS {
            return None;
        }
        self.load(tableau);
        let (free, all) = (first(tableau.active()), first(tableau.size()));
        self.branches.clear();
        self.waiting.clear();
        self.waiting.push(Subtree { free, pivoted: all & !free, layer: 0, pivots: None });
        Arch::new().dispatch(Walk(self, tableau.active()))?;
        Some(&self.branches)
    }

    fn load(&mut self, tableau: &Tableau) {
        let (active, size) = (tableau.active(), tableau.size());
        self.width = size.next_multiple_of(LANES);
        // Each pivot takes a layer, and the two steps of a pair take one each.
        self.cells.resize(self.cells.len().max((active + 1) * active * 4 * self.width), 0.0);
        self.cells[..active * 4 * self.width].fill(0.0);
        let shift = -Wide::from(&tableau.denominator()).exponent();
        for (i, j) in (0..active).flat_map(|i| (0..size).map(move |j| (i, j))) {
            for (side, entry, sign) in [(0, tableau.approximate(i, j), 1.0), (1, tableau.approximate(j, i), -1.0)] {
                let ball = Ball::around(sign * entry.shifted(shift).to_f64(), entry.is_zero());
                let at = (2 * i + side) * 2 * self.width + j;
                (self.cells[at], self.cells[at + self.width]) = (ball.middle, ball.radius);
            }
        }
    }
}

/// The walk, with the number of rows on one side of a layer.
struct Walk<'a>(&'a mut ZeroPivots, usize);

impl WithSimd for Walk<'_> {
    type Output = Option<()>;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, _: S) -> Option<()> {
        while let Some(subtree) = self.0.waiting.pop() {
            match subtree.pivots {
                None => self.branch(subtree)?,
                Some((i, partners)) => self.descend(subtree, i, partners)?,
            }
        }
        Some(())
    }
}

impl Walk<'_> {
    #[inline(always)]
    fn start_of(&self, layer: usize, side: usize, i: usize) -> usize {
        ((layer * self.1 + i) * 2 + side) * 2 * self.0.width
    }

    #[inline(always)]
    fn entry(&self, layer: usize, side: usize, i: usize, j: usize) -> Ball {
        let at = self.start_of(layer, side, i) + j;
        Ball { middle: self.0.cells[at], radius: self.0.cells[at + self.0.width] }
    }

    /// Chooses the zero pivot with the fewest partners, or else a positive one, and tests its signs.
    #[inline(always)]
    fn branch(&mut self, node: Subtree) -> Option<()> {
        let Subtree { free, pivoted, layer, .. } = node;
        let mut best: Option<(usize, Set)> = None;
        for i in members(free).filter(|&i| self.entry(layer, 0, i, i).is_zero()) {
            let partners = members(free).fold(0, |set, j| set | Set::from(!self.entry(layer, 0, i, j).is_zero()) << j);
            if best.is_none_or(|(_, fewest)| partners.count_ones() < fewest.count_ones()) {
                best = Some((i, partners));
            }
        }
        let (i, partners) = match best {
            Some((i, partners)) => {
                (self.disagreeing_columns(layer, i) & (free | pivoted) == 0).then_some((i, partners))?
            }
            None => {
                let i = members(free).next()?;
                let pivot = self.entry(layer, 0, i, i);
                (pivot.middle > pivot.radius && free.count_ones() <= LARGEST_POSITIVE).then_some((i, 1 << i))?
            }
        };
        self.0.branches.push(i);
        let others = free & !(1 << i);
        if others != 0 {
            self.0.waiting.push(Subtree { free: others, ..node });
            self.0.waiting.extend((partners != 0).then_some(Subtree {
                free: others,
                pivots: Some((i, partners)),
                ..node
            }));
        }
        Some(())
    }

    /// The columns in which row i is not proved to have the same sign on both sides.
    #[inline(always)]
    fn disagreeing_columns(&self, layer: usize, i: usize) -> Set {
        let width = self.0.width;
        let rows = &self.0.cells[self.start_of(layer, 0, i)..][..4 * width];
        let part = |number: usize| &rows[number * width..][..width];
        let (a, a_radius, b, b_radius) = (part(0), part(1), part(2), part(3));
        let mut set = 0;
        for j in 0..width {
            let are_positive = (a[j] > a_radius[j]) & (b[j] > b_radius[j]);
            let are_negative = (-a[j] > a_radius[j]) & (-b[j] > b_radius[j]);
            let are_zero = a[j].abs() + a_radius[j] + b[j].abs() + b_radius[j] == 0.0;
            set |= Set::from(!(are_positive | are_negative | are_zero)) << j;
        }
        set
    }

    /// Makes the child that pivots on i and its first partner, which is i itself at a positive pivot.
    #[inline(always)]
    fn descend(&mut self, parent: Subtree, i: usize, partners: Set) -> Option<()> {
        let j = members(partners).next()?;
        let (free, later) = (parent.free & !(1 << j), partners & !(1 << j));
        if free == 0 {
            return Some(());
        }
        self.0.waiting.extend((later != 0).then_some(Subtree { free, pivots: Some((i, later)), ..parent }));
        self.eliminate(parent.layer, parent.free, i, j)?;
        if j != i {
            self.eliminate(parent.layer + 1, free, j, i)?;
        }
        let (pivoted, layer) = (parent.pivoted | 1 << i | 1 << j, parent.layer + 1 + usize::from(j != i));
        self.0.waiting.push(Subtree { free, pivoted, layer, pivots: None });
        Some(())
    }

    /// Writes `rows` to the next layer, after a Gauss-Jordan step at (`pivot_row`, `column`) on each side.
    #[inline(always)]
    fn eliminate(&mut self, layer: usize, rows: Set, pivot_row: usize, column: usize) -> Option<()> {
        let (width, next) = (self.0.width, self.start_of(layer + 1, 0, 0));
        for side in 0..2 {
            let pivot = Some(self.entry(layer, side, pivot_row, column)).filter(|pivot| pivot.is_safe_pivot())?;
            for i in members(rows) {
                let left = self.entry(layer, side, i, column);
                let (from, above) = (self.start_of(layer, side, i), self.start_of(layer, side, pivot_row));
                let to = self.start_of(0, side, i);
                let (old, new) = self.0.cells.split_at_mut(next);
                let (row, out) = (&old[from..][..2 * width], &mut new[to..][..2 * width]);
                if left.is_zero() {
                    out.copy_from_slice(row);
                    continue;
                }
                let factor = left.over(pivot);
                subtract(out.split_at_mut(width), row.split_at(width), factor, old[above..].split_at(width));
                (out[column], out[width + column]) = (factor.middle, factor.radius * INFLATION);
            }
        }
        Some(())
    }
}

fn first(count: usize) -> Set {
    Set::MAX.checked_shr((MOST_POSITIONS - count) as u32).unwrap_or(0)
}

#[inline(always)]
fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        member
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use fractions::number::power_of_two;
    use fractions::{Budget, Matrix, Random, Rational};

    fn is_proved(m: &Matrix) -> bool {
        let tableau = Tableau::new(&fractions::integer_rows(m, &Budget::unlimited()).unwrap().0);
        ZeroPivots::default().prove(&tableau).is_some()
    }

    #[test]
    fn what_it_proves_is_sufficient() {
        let proved: Vec<Matrix> = (0..6000).map(|seed| oracle::sample(seed, 6)).filter(is_proved).collect();
        proved.iter().for_each(|m| assert!(oracle::classes(m).sufficient, "{m}"));
        assert!(proved.len() > 1000);
    }

    #[test]
    fn a_deep_minor_that_rounding_could_hide_is_never_passed() {
        for seed in 0..200 {
            let (random, half) = (&mut Random::new(seed), 2 + seed as usize % 4);
            let mut m = oracle::bipartite(seed, half);
            assert!(is_proved(&m), "seed {seed}");
            // One minor of the upper block becomes zero or just negative, while its mirror image stays positive.
            let size = 2 + random.below(half - 1);
            let [mut rows, mut columns] = [0; 2].map(|_| random.permutation(half)[..size].to_vec());
            rows.sort_unstable();
            columns.sort_unstable();
            let minor = |from: usize| {
                oracle::determinant(&Matrix::from_fn(size - from, |i, j| {
                    m[(rows[from + i], half + columns[from + j])].clone()
                }))
            };
            let excess =
                minor(0) / minor(1) + power_of_two(-random.between(20, 80)) * Rational::from(random.between(0, 1));
            m[(rows[0], half + columns[0])] -= excess;
            assert!(!is_proved(&m) && !is_proved(&m.transpose()), "seed {seed}");
        }
    }
}

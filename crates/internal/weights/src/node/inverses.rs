//! The three matrices from which Newton's step and the branch follow, in the terms of `scaled`.
//!
//! **Idea.** Leaving out index k restricts the form to `x_k = 0`, and pivoting on it to `(Ax)_k = 0`. Either changes
//! W by a matrix of rank one. So a child has its inverses without any product of matrices.

use crate::scaled::Scaled;
use pulp::Simd;
use rigorous::lanes::{Real, Square};

/// A pivot that changes some diagonal entry by more than this share also changes what the shift means.
const LARGEST_CHANGE: f64 = 0.4;

#[derive(Debug, Default)]
pub(super) struct Inverses<T> {
    pub(super) shift: f64,
    pub(super) w: Square<T>,
    /// The transpose of AW.
    pub(super) wa: Square<T>,
    /// Only its upper triangle.
    pub(super) awa: Square<T>,
    /// The position that was branched on, if the matrices serve the child that leaves it out.
    pub(super) branch: Option<usize>,
    /// Whether they also serve the child that pivots on it.
    serves_pivot: bool,
}

impl<T: Real> Inverses<T> {
    /// Computes them from the last factor, which had this shift.
    #[inline(always)]
    pub(super) fn compute<S: Simd>(&mut self, simd: S, scaled: &mut Scaled<T>, shift: f64) {
        scaled.invert(simd);
        self.w.multiply_transposed(simd, &scaled.lower, &scaled.lower, true);
        self.wa.multiply_transposed(simd, &scaled.lower, &scaled.product, false);
        self.awa.gram(simd, &scaled.product);
        self.shift = shift;
    }

    /// Takes them from the parent's, if those serve.
    #[inline(always)]
    pub(super) fn inherit<S: Simd>(&mut self, parent: &Self, is_pivoted: bool) -> bool {
        let Some(k) = parent.branch.filter(|_| !is_pivoted || parent.serves_pivot) else { return false };
        let order = parent.w.order;
        // With c'x = 0 as the restriction, x is Wc and y its image.
        let (x, y): (Vec<T>, Vec<T>) = if is_pivoted {
            (0..order).map(|i| (parent.wa.at(i, k), parent.awa.at(i.min(k), i.max(k)))).unzip()
        } else {
            (parent.w.row(k).to_vec(), parent.wa.row(k).to_vec())
        };
        let factor = T::from(1.0) / if is_pivoted { y[k] } else { x[k] };
        restrict::<S, T>(&mut self.w, &parent.w, k, factor, [&x, &x]);
        restrict::<S, T>(&mut self.wa, &parent.wa, k, factor, [&x, &y]);
        restrict::<S, T>(&mut self.awa, &parent.awa, k, factor, [&y, &y]);
        self.shift = parent.shift;
        true
    }

    /// The position to branch on: W is large both along its axis and along the direction of its row.
    #[inline(always)]
    pub(super) fn choose_branch<S: Simd>(&mut self, simd: S, scaled: &Scaled<T>) -> usize {
        let lengths = scaled.squared_row_lengths(simd);
        let score = |i: usize| self.w.at(i, i).into() * self.awa.at(i, i).into() / lengths[i].into();
        let scores: Vec<f64> = (0..self.w.order).map(score).collect();
        let best = (0..scores.len()).max_by(|&i, &j| scores[i].total_cmp(&scores[j])).unwrap_or(0);
        self.branch = Some(best);
        self.serves_pivot = scaled.largest_change_by_pivot(best) < LARGEST_CHANGE;
        best
    }
}

/// `child` becomes `parent - factor · left · right'`, without row and column k.
#[inline(always)]
fn restrict<S: Simd, T: Real>(
    child: &mut Square<T>,
    parent: &Square<T>,
    k: usize,
    factor: T,
    [left, right]: [&[T]; 2],
) {
    let order = parent.order - 1;
    child.reshape::<S>(order);
    for i in 0..order {
        let source = i + usize::from(i >= k);
        let (entries, multiple) = (parent.row(source), factor * left[source]);
        let (before, after) = child.row_mut(i)[..order].split_at_mut(k);
        for (part, first) in [(before, 0), (after, k + 1)] {
            for ((entry, &old), &right) in part.iter_mut().zip(&entries[first..]).zip(&right[first..]) {
                *entry = old - multiple * right;
            }
        }
    }
}

//! The recursion on the pivots, unrolled into a loop, with its running error bound.
//!
//! A counter runs through the subsets of the last indices, one bit an index. From one value to the next,
//! exactly one new pivot is needed: that of the lowest set bit, applied to the block of the next set bit
//! above it. So there is one scratch block a level, and no call stack.
//!
//! For example, `101` is the block of `100` after a pivot at level 0, and `110` is that same block of `100`
//! after a pivot at level 1.

use super::bounds::{BOTTOM, Bounds, GROWTH, MARGIN, ROUNDING, Rows, SINGLE};
use super::leaf;
use super::operations::Arithmetic;

/// Whether all minors of `source`, whose order is `BOTTOM + scratch.len()`, are proved positive.
#[inline(always)]
pub(super) fn prove_below<A: Arithmetic>(
    simd: A,
    source: &Rows<A>,
    known: Bounds<A>,
    scratch: &mut [Rows<A>],
    proved: A::Mask,
) -> bool {
    let mut pivoted = [[known.size; 4]; 4];
    walk::<A, BOTTOM>(
        simd,
        source,
        known,
        scratch,
        proved,
        #[inline(always)]
        |block, bounds, proved| {
            let both = eliminate(simd, BOTTOM, block, bounds, &mut pivoted, None, proved);
            let left_out = leaf::least_minors(simd, block.first_chunk().expect("a block has four rows"));
            *proved = simd.and(*proved, leaf::are_positive(simd, left_out, leaf::least_minors(simd, &pivoted), both));
        },
    )
}

/// Takes every subset of the last `scratch.len()` pivots of `source`, and visits the block that is
/// left. If there are any such pivots, that block has order `BASE`.
///
/// The bits of a counter say which pivots are taken. Leaving one out costs nothing, because the
/// smaller block is the leading part of the larger.
#[inline(always)]
pub(super) fn walk<A: Arithmetic, const BASE: usize>(
    simd: A,
    source: &Rows<A>,
    known: Bounds<A>,
    scratch: &mut [Rows<A>],
    mut proved: A::Mask,
    mut visit: impl FnMut(&Rows<A>, Bounds<A>, &mut A::Mask),
) -> bool {
    let levels = scratch.len();
    let mut bounds = [known; 8];
    for taken in 1usize << levels..2 << levels {
        let level = taken.trailing_zeros() as usize;
        if level < levels {
            let parent = (taken & (taken - 1)).trailing_zeros() as usize;
            let (below, above) = scratch.split_at_mut(parent);
            let (from, to, known) = (above.first().unwrap_or(source), &mut below[level], bounds[parent]);
            // Constant orders let the compiler unroll the levels that run most.
            bounds[level] = match level {
                0 if BASE == BOTTOM => eliminate(simd, BOTTOM + 1, from, known, to, None, &mut proved),
                1 if BASE == BOTTOM => eliminate(simd, BOTTOM + 2, from, known, to, None, &mut proved),
                2 if BASE == BOTTOM => eliminate(simd, BOTTOM + 3, from, known, to, None, &mut proved),
                3 if BASE == BOTTOM => eliminate(simd, BOTTOM + 4, from, known, to, None, &mut proved),
                _ if !simd.all(proved) => return false,
                _ => eliminate(simd, BASE + 1 + level, from, known, to, None, &mut proved),
            };
        }
        visit(scratch.get(level).unwrap_or(source), bounds[level], &mut proved);
    }
    simd.all(proved)
}

/// Writes the Schur complement of the last diagonal entry, and clears `proved` where that entry is
/// not clearly positive. A lane with 0 in `lanes` keeps its leading block instead.
#[inline(always)]
pub(super) fn eliminate<A: Arithmetic, const WIDTH: usize>(
    simd: A,
    order: usize,
    from: &Rows<A>,
    known: Bounds<A>,
    to: &mut [[A::Vector; WIDTH]],
    lanes: Option<A::Vector>,
    proved: &mut A::Mask,
) -> Bounds<A> {
    let last = order - 1;
    let (one, pivot, pivot_row) = (simd.splat(1.0), from[last][last], &from[last][..last]);
    let inverse = simd.div(lanes.unwrap_or(one), pivot);
    let (mut row_peak, mut column_peak) = (simd.abs(pivot_row[0]), simd.abs(from[0][last]));
    for &entry in &pivot_row[1..] {
        row_peak = simd.max(row_peak, simd.abs(entry));
    }
    for i in 0..last {
        if i > 0 {
            column_peak = simd.max(column_peak, simd.abs(from[i][last]));
        }
        let (factor, old, new) = (simd.mul(from[i][last], inverse), &from[i][..last], &mut to[i][..last]);
        for j in 0..last {
            new[j] = simd.negated_mul_add(factor, pivot_row[j], old[j]);
        }
    }
    let largest_factor = simd.mul(column_peak, inverse);
    let mut size = simd.mul_add(largest_factor, row_peak, known.size);
    let error = simd.mul(known.error, simd.splat(GROWTH));
    let error = simd.mul_add(error, largest_factor, error);
    let error = simd.mul_add(error, simd.mul(row_peak, inverse), error);
    let error = simd.mul_add(size, simd.splat(ROUNDING * A::UNIT_ROUNDOFF), error);
    let is_clear = simd.greater(pivot, simd.mul(known.error, simd.splat(MARGIN)));
    *proved = simd.and(*proved, simd.and(is_clear, simd.greater(simd.splat(A::LARGEST_SIZE), size)));
    // High in the recursion it pays to measure the size, which the estimate only ever raises.
    if last >= SINGLE {
        size = one;
        for row in &to[..last] {
            let mut peak = one;
            for &entry in &row[..last] {
                peak = simd.max(peak, simd.abs(entry));
            }
            size = simd.max(size, peak);
        }
    }
    Bounds { size, error }
}

//! Proves every principal minor of a small block positive, in SIMD lanes.
//!
//! This is the recursion of Tsatsomeros and Li, with three departures. The first pivots choose a
//! lane instead of a branch. Each block carries two numbers a lane, one bounding its entries and
//! one their errors. And blocks of order four are expanded without division.
//! `docs/error-analysis.md` derives the constants.

mod leaf;

use crate::block::Block;
use pulp::{Arch, Simd, WithSimd};

/// The largest order that the kernel takes.
pub(crate) const LARGEST: usize = 18;
/// The order at which one pivot leaves two leaves.
const BOTTOM: usize = 5;
/// The length of a stored row. It is odd, so that blocks do not share cache sets.
const STRIDE: usize = LARGEST + 1;
/// From this order up, the bound on the entries is measured instead of estimated.
const MEASURED: usize = 10;
/// A pivot must exceed its error by this factor.
const MARGIN: f64 = 32.0;
/// What one pivot adds to the error beyond first order: second-order terms and rounding.
const GROWTH: f64 = 1.0625;
/// The least ratio of error to size, 2^-44. It lets `GROWTH` cover rounding.
const LEAST_ERROR: f64 = 256.0 * f64::EPSILON;
/// Sizes stay below this, so that no product of four entries overflows.
const LARGEST_SIZE: f64 = 1e60;

type Rows<S> = [[<S as Simd>::f64s; STRIDE]; LARGEST];

/// The name of the instruction set that the kernel uses on this machine.
pub fn instruction_set() -> &'static str {
    match Arch::new() {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Arch::V4(_) => "AVX-512",
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Arch::V3(_) => "AVX2",
        #[cfg(target_arch = "aarch64")]
        Arch::Neon(_) => "NEON",
        _ => "portable",
    }
}

/// Scratch space for one thread.
#[derive(Debug, Default)]
pub(crate) struct Kernel(Vec<f64>);

impl Kernel {
    /// Whether every principal minor is proved positive. False proves nothing.
    pub(crate) fn proves_p(&mut self, block: &Block) -> bool {
        let job = Job { scratch: &mut self.0, block };
        // Below this order the widest vectors could not be filled.
        if block.order < BOTTOM + 3 { pulp::Scalar::new().vectorize(job) } else { Arch::new().dispatch(job) }
    }
}

/// For each lane, a bound on the computed entries and one on their errors.
#[derive(Clone, Copy)]
struct Bounds<S: Simd> {
    size: S::f64s,
    error: S::f64s,
}

struct Job<'a> {
    scratch: &'a mut Vec<f64>,
    block: &'a Block,
}

impl WithSimd for Job<'_> {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> bool {
        let order = self.block.order.max(BOTTOM);
        let length = (order - BOTTOM + 2) * LARGEST * STRIDE * S::F64_LANES + 8;
        if self.scratch.len() < length {
            self.scratch.resize(length, 0.0);
        }
        let aligned = self.scratch.as_ptr().align_offset(64).min(8);
        let blocks = S::as_mut_simd_f64s(&mut self.scratch[aligned..])
            .0
            .as_chunks_mut::<STRIDE>()
            .0
            .as_chunks_mut::<LARGEST>()
            .0;
        let Some(mut bounds) = load(simd, self.block, &mut blocks[order - BOTTOM]) else { return false };
        let mut proved = simd.equal_f64s(bounds.size, bounds.size);
        let top = order - S::F64_LANES.ilog2() as usize;
        for (bit, order) in (top + 1..=order).rev().enumerate() {
            let mut lanes = [0.0; 8];
            lanes.iter_mut().enumerate().for_each(|(lane, on)| *on = (lane >> bit & 1) as f64);
            let (below, above) = blocks.split_at_mut(order - BOTTOM);
            let lanes = Some(S::as_simd_f64s(&lanes).0[0]);
            bounds = eliminate(simd, order, &above[0], bounds, &mut below[order - BOTTOM - 1], lanes, &mut proved);
        }
        descend(simd, &mut blocks[..=top - BOTTOM], bounds, proved)
    }
}

/// Copies the block into every lane with its diagonal scaled to 1, padded by an identity.
#[inline(always)]
fn load<S: Simd>(simd: S, block: &Block, rows: &mut Rows<S>) -> Option<Bounds<S>> {
    let order = block.order;
    let mut scales = [1.0; LARGEST];
    (0..order).for_each(|i| scales[i] = 1.0 / block.middle[i * order + i].sqrt());
    let (mut size, mut error, mut in_range) =
        (1.0, 0.0, scales.iter().all(|&scale| scale > 1.0 / LARGEST_SIZE && scale < LARGEST_SIZE));
    for i in 0..order.max(BOTTOM) {
        for j in 0..order.max(BOTTOM) {
            let scaled = |values: &[f64]| values[i * order + j] * (scales[i] * scales[j]);
            let (middle, radius) = if i.max(j) < order {
                (scaled(&block.middle), scaled(&block.radius))
            } else {
                (f64::from(u8::from(i == j)), 0.0)
            };
            rows[i][j] = simd.splat_f64s(middle);
            in_range &= middle.abs() + radius < LARGEST_SIZE;
            size = if middle.abs() > size { middle.abs() } else { size };
            error = if radius > error { radius } else { error };
        }
    }
    in_range
        .then(|| Bounds { size: simd.splat_f64s(size), error: simd.splat_f64s(GROWTH * error + LEAST_ERROR * size) })
}

/// Visits every subset of the pivots above the bottom. `blocks[k]` holds a block of order `BOTTOM + k`.
///
/// The bits of a counter say which pivots are taken. Leaving one out costs nothing, because the
/// smaller block is the leading part of the larger.
#[inline(always)]
fn descend<S: Simd>(simd: S, blocks: &mut [Rows<S>], top_bounds: Bounds<S>, mut proved: S::m64s) -> bool {
    let levels = blocks.len() - 1;
    let mut bounds = [top_bounds; LARGEST];
    let mut pivoted = [[simd.splat_f64s(0.0); 4]; 4];
    for taken in 1usize << levels..2 << levels {
        let level = taken.trailing_zeros() as usize;
        if level < levels {
            let parent = (taken & (taken - 1)).trailing_zeros() as usize;
            let (below, above) = blocks.split_at_mut(parent);
            let (from, to, known) = (&above[0], &mut below[level], bounds[parent]);
            // Constant orders let the compiler unroll the levels that run most.
            bounds[level] = match level {
                0 => eliminate(simd, BOTTOM + 1, from, known, to, None, &mut proved),
                1 => eliminate(simd, BOTTOM + 2, from, known, to, None, &mut proved),
                2 => eliminate(simd, BOTTOM + 3, from, known, to, None, &mut proved),
                3 => eliminate(simd, BOTTOM + 4, from, known, to, None, &mut proved),
                _ if !all(simd, proved) => return false,
                _ => eliminate(simd, BOTTOM + 1 + level, from, known, to, None, &mut proved),
            };
        }
        let both = eliminate(simd, BOTTOM, &blocks[level], bounds[level], &mut pivoted, None, &mut proved);
        let least = leaf::least_minors(simd, blocks[level].first_chunk().expect("a block has four rows"));
        proved = simd.and_m64s(proved, leaf::are_positive(simd, least, leaf::least_minors(simd, &pivoted), both));
    }
    all(simd, proved)
}

#[inline(always)]
fn all<S: Simd>(simd: S, mask: S::m64s) -> bool {
    simd.reduce_min_f64s(simd.select_f64s(mask, simd.splat_f64s(1.0), simd.splat_f64s(0.0))) > 0.0
}

/// Writes the Schur complement of the last diagonal entry, and clears `proved` where that entry is
/// not clearly positive. A lane with 0 in `lanes` keeps its leading block instead.
#[inline(always)]
fn eliminate<S: Simd, const WIDTH: usize>(
    simd: S,
    order: usize,
    from: &Rows<S>,
    known: Bounds<S>,
    to: &mut [[S::f64s; WIDTH]],
    lanes: Option<S::f64s>,
    proved: &mut S::m64s,
) -> Bounds<S> {
    let last = order - 1;
    let (one, pivot) = (simd.splat_f64s(1.0), from[last][last]);
    let inverse = simd.div_f64s(lanes.unwrap_or(one), pivot);
    let (mut row_peak, mut column_peak) = (simd.abs_f64s(from[last][0]), simd.abs_f64s(from[0][last]));
    for k in 1..last {
        row_peak = simd.max_f64s(row_peak, simd.abs_f64s(from[last][k]));
    }
    for i in 0..last {
        if i > 0 {
            column_peak = simd.max_f64s(column_peak, simd.abs_f64s(from[i][last]));
        }
        let factor = simd.mul_f64s(from[i][last], inverse);
        for j in 0..last {
            to[i][j] = simd.negate_mul_add_e_f64s(factor, from[last][j], from[i][j]);
        }
    }
    let largest_factor = simd.mul_f64s(column_peak, inverse);
    let error = simd.mul_f64s(known.error, simd.splat_f64s(GROWTH));
    let error = simd.mul_add_e_f64s(error, largest_factor, error);
    let error = simd.mul_add_e_f64s(error, simd.mul_f64s(row_peak, inverse), error);
    let mut size = simd.mul_add_e_f64s(largest_factor, row_peak, known.size);
    let is_clear = simd.greater_than_f64s(pivot, simd.mul_f64s(known.error, simd.splat_f64s(MARGIN)));
    *proved = simd.and_m64s(*proved, simd.and_m64s(is_clear, simd.less_than_f64s(size, simd.splat_f64s(LARGEST_SIZE))));
    if last >= MEASURED {
        size = one;
        for row in &to[..last] {
            let mut peak = one;
            for &entry in &row[..last] {
                peak = simd.max_f64s(peak, simd.abs_f64s(entry));
            }
            size = simd.max_f64s(size, peak);
        }
    }
    Bounds { size, error }
}

#[cfg(test)]
mod tests {
    use super::*;
    use exact::number::power_of_two;
    use exact::{Budget, Matrix, Random, Rational, Tableau};

    /// The answers of the dispatched kernel and of the portable one at every lane count.
    fn answers(m: &Matrix) -> Vec<bool> {
        let tableau = Tableau::new(&m.integer_rows(&Budget::unlimited()).unwrap().0);
        let Some(block) = &Block::from_tableau(&tableau) else { return vec![false] };
        let scratch = &mut Vec::new();
        vec![
            Kernel::default().proves_p(block),
            pulp::Scalar::new().vectorize(Job { scratch, block }),
            pulp::Scalar128b.vectorize(Job { scratch, block }),
            pulp::Scalar256b.vectorize(Job { scratch, block }),
            pulp::Scalar512b.vectorize(Job { scratch, block }),
        ]
    }

    #[test]
    fn every_lane_count_agrees_with_the_oracle() {
        let mut positive = 0;
        for seed in 0..60 {
            let m = oracle::shifted(seed, 8 + seed as usize % 3, 21);
            let truth = oracle::classes(&m).p;
            assert!(answers(&m).iter().all(|&answer| answer == truth), "seed {seed}");
            positive += u32::from(truth);
        }
        assert!((10..50).contains(&positive));
    }

    /// A cycle on `set` whose minor is `gap`, while every minor that misses part of `set` is 1.
    fn with_cycle(order: usize, set: &[usize], gap: Rational) -> Matrix {
        let mut m = Matrix::from_fn(order, |i, j| u8::from(i == j));
        set.windows(2).for_each(|arc| m[(arc[0], arc[1])] = Rational::NEG_ONE);
        m[(set[set.len() - 1], set[0])] += gap - Rational::ONE;
        m
    }

    #[test]
    fn no_minor_is_skipped() {
        for set in oracle::subsets(9).filter(|set| set.len() > 1) {
            assert!(answers(&with_cycle(9, &set, power_of_two(-3))).iter().all(|&answer| answer), "{set:?}");
            // The other indices hide the zero minor from every larger set.
            let mut m = with_cycle(9, &set, Rational::ZERO);
            for other in (0..9).filter(|other| !set.contains(other)) {
                m[(other, set[0])] = Rational::ONE;
                m[(set[0], other)] = Rational::NEG_ONE;
            }
            assert!(answers(&m).iter().all(|&answer| !answer), "{set:?}");
        }
    }

    #[test]
    fn a_minor_that_rounding_could_hide_is_never_passed() {
        for seed in 0..150 {
            let random = &mut Random::new(seed);
            let order = 8 + random.below(6);
            let mut m = oracle::shifted(seed, order, 70);
            let set = &random.permutation(order)[..2 + random.below(order - 1)];
            let slope = oracle::determinant(&m.principal(&set[1..]));
            let excess = oracle::determinant(&m.principal(set)) / slope;
            m[(set[0], set[0])] -=
                excess + power_of_two(-random.between(40, 70)) * Rational::from(random.between(0, 1));
            assert!(answers(&m).iter().all(|&answer| !answer), "seed {seed}");
        }
    }
}

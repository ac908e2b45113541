//! Proves every principal minor of a small block positive, in SIMD lanes.
//!
//! **Idea and source.** By the recursion of Tsatsomeros and Li, a block is a P-matrix if its last diagonal
//! entry is positive and both its leading block and the Schur complement of that entry are P-matrices.
//!
//! **Departures.** The first pivots choose a lane instead of a branch. Each block carries two numbers a
//! lane, one bounding its entries and one their errors. The last levels are tried in single precision
//! first, for twice the lanes. And blocks of order four are expanded without division.
//! `docs/error-analysis.md` has the proofs.
//!
//! **Example.** With four lanes and a block of order 8, lane 0 leaves out indices 7 and 8, lanes 1 and 2
//! pivot on one of them, and lane 3 on both. All four then go through the subsets of the other six together.

mod bounds;
mod leaf;
mod operations;
mod recursion;

use crate::block::Block;
use bounds::{BOTTOM, Bounds, GROWTH, ROUNDING, Rows, SINGLE, STRIDE};
use operations::{Arithmetic, Double, Single};
use pulp::{Arch, Simd, WithSimd};
use recursion::{eliminate, prove_below, walk};

pub use bounds::LARGEST;

/// After single precision has failed, this many blocks go straight to doubles.
const BLOCKS_IN_DOUBLES: u32 = 3;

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
pub struct Kernel {
    doubles: Vec<f64>,
    singles: Vec<f32>,
}

impl Kernel {
    /// Whether every principal minor is proved positive. False proves nothing.
    pub fn proves_p(&mut self, block: &Block) -> bool {
        let job = Job { scratch: self, block };
        // Below this order the widest vectors could not be filled.
        if block.order < BOTTOM + 3 { pulp::Scalar::new().vectorize(job) } else { Arch::new().dispatch(job) }
    }
}

struct Job<'a> {
    scratch: &'a mut Kernel,
    block: &'a Block,
}

impl WithSimd for Job<'_> {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> bool {
        let (double, order) = (Double(simd), self.block.order.max(BOTTOM));
        let top = order - S::F64_LANES.ilog2() as usize;
        let low = top.min(SINGLE);
        // The block at index k has order BOTTOM + k.
        let blocks = blocks_in::<Double<S>>(&mut self.scratch.doubles, order - BOTTOM + 1);
        let singles = blocks_in::<Single<S>>(&mut self.scratch.singles, low - BOTTOM + 1);
        let Some(mut bounds) = load(double, self.block, &mut blocks[order - BOTTOM]) else { return false };
        let mut proved = double.all_true();
        for (bit, order) in (top + 1..=order).rev().enumerate() {
            let (below, above) = blocks.split_at_mut(order - BOTTOM);
            bounds = eliminate(
                double,
                order,
                &above[0],
                bounds,
                &mut below[order - BOTTOM - 1],
                Some(double.lanes_with_bit(bit)),
                &mut proved,
            );
        }
        let (lower, upper) = blocks.split_at_mut(low - BOTTOM);
        let (upper, source) = upper.split_at_mut(top - low);
        let mut doubles_left = if S::F32_LANES == 2 * S::F64_LANES && low > BOTTOM + 2 { 0 } else { u32::MAX };
        walk::<_, SINGLE>(
            double,
            &source[0],
            bounds,
            upper,
            proved,
            #[inline(always)]
            |block, bounds, proved| {
                if doubles_left > 0 || !prove_in_single(simd, block, bounds, singles) {
                    doubles_left = doubles_left.checked_sub(1).unwrap_or(BLOCKS_IN_DOUBLES);
                    if !prove_below(double, block, bounds, lower, *proved) {
                        *proved = double.greater(bounds.size, bounds.size);
                    }
                }
            },
        )
    }
}

/// Room for `count` blocks, aligned to a cache line.
#[inline(always)]
fn blocks_in<A: Arithmetic>(scratch: &mut Vec<A::Real>, count: usize) -> &mut [Rows<A>] {
    let length = count * size_of::<Rows<A>>() / size_of::<A::Real>();
    if scratch.len() < length + 16 {
        scratch.resize(length + 16, Default::default());
    }
    let aligned = scratch.as_ptr().align_offset(64).min(16);
    A::vectors(&mut scratch[aligned..][..length]).as_chunks_mut::<STRIDE>().0.as_chunks_mut::<LARGEST>().0
}

/// Copies the block into every lane with its diagonal scaled to 1, padded by an identity.
#[inline(always)]
fn load<S: Simd>(double: Double<S>, block: &Block, rows: &mut Rows<Double<S>>) -> Option<Bounds<Double<S>>> {
    let (order, largest) = (block.order, Double::<S>::LARGEST_SIZE);
    let mut scales = [1.0; LARGEST];
    (0..order).for_each(|i| scales[i] = 1.0 / block.middle[i * order + i].sqrt());
    let (mut size, mut error) = (1.0, 0.0);
    let mut in_range = scales.iter().all(|&scale| scale > 1.0 / largest && scale < largest);
    for i in 0..order.max(BOTTOM) {
        for j in 0..order.max(BOTTOM) {
            let scaled = |values: &[f64]| values[i * order + j] * (scales[i] * scales[j]);
            let (middle, radius) = if i.max(j) < order {
                (scaled(&block.middle), scaled(&block.radius))
            } else {
                (f64::from(u8::from(i == j)), 0.0)
            };
            rows[i][j] = double.splat(middle);
            in_range &= middle.abs() + radius < largest;
            size = if middle.abs() > size { middle.abs() } else { size };
            error = if radius > error { radius } else { error };
        }
    }
    let error = GROWTH * error + ROUNDING * Double::<S>::UNIT_ROUNDOFF * size;
    in_range.then(|| Bounds { size: double.splat(size), error: double.splat(error) })
}

/// Rounds the block into both halves of the lanes, lets one more pivot tell them apart, and goes on.
#[inline(always)]
fn prove_in_single<S: Simd>(
    simd: S,
    block: &Rows<Double<S>>,
    known: Bounds<Double<S>>,
    scratch: &mut [Rows<Single<S>>],
) -> bool {
    let (single, order) = (Single(simd), BOTTOM + scratch.len() - 1);
    let [lower @ .., pivoted, rounded] = scratch else { return false };
    for i in 0..order {
        for j in 0..order {
            rounded[i][j] = single.twice(block[i][j]);
        }
    }
    let size = single.twice(known.size);
    let rounding = single.mul(size, single.splat(2.0 * Single::<S>::UNIT_ROUNDOFF));
    let known = Bounds { size, error: single.mul_add(single.twice(known.error), single.splat(GROWTH), rounding) };
    let (upper_half, mut proved) = (single.lanes_with_bit(S::F64_LANES.ilog2() as usize), single.all_true());
    let bounds = eliminate(single, order, rounded, known, pivoted, Some(upper_half), &mut proved);
    prove_below(single, pivoted, bounds, lower, proved)
}

#[cfg(test)]
mod tests {
    use super::*;
    use fractions::number::power_of_two;
    use fractions::{Budget, Matrix, Random, Rational, Tableau};

    /// The answers of the dispatched kernel and of the portable one at every lane count.
    fn answers(m: &Matrix) -> Vec<bool> {
        let tableau = Tableau::new(&fractions::integer_rows(m, &Budget::unlimited()).unwrap().0);
        let Some(block) = &Block::from_tableau(&tableau) else { return vec![false] };
        let scratch = &mut Kernel::default();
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

    /// The minor on `set` is zero, and the other indices hide that from every larger set.
    fn with_hidden_zero(order: usize, set: &[usize]) -> Matrix {
        let mut m = with_cycle(order, set, Rational::ZERO);
        for other in (0..order).filter(|other| !set.contains(other)) {
            m[(other, set[0])] = Rational::ONE;
            m[(set[0], other)] = Rational::NEG_ONE;
        }
        m
    }

    #[test]
    fn no_minor_is_skipped() {
        for set in oracle::subsets(9).filter(|set| set.len() > 1) {
            assert!(answers(&with_cycle(9, &set, power_of_two(-3))).iter().all(|&answer| answer), "{set:?}");
            assert!(answers(&with_hidden_zero(9, &set)).iter().all(|&answer| !answer), "{set:?}");
        }
    }

    #[test]
    fn no_minor_is_skipped_where_the_precisions_meet() {
        for seed in 0..300 {
            let random = &mut Random::new(seed);
            let order = 10 + random.below(7);
            let set = &random.permutation(order)[..2 + random.below(order - 1)];
            assert!(answers(&with_hidden_zero(order, set)).iter().all(|&answer| !answer), "{set:?}");
            // Single precision cannot see so small a minor, and doubles have to take over.
            assert!(
                seed > 20 || answers(&with_cycle(order, &set[..2], power_of_two(-20))).iter().all(|&answer| answer),
                "{set:?}"
            );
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
                excess + power_of_two(-random.between(15, 70)) * Rational::from(random.between(0, 1));
            assert!(answers(&m).iter().all(|&answer| !answer), "seed {seed}");
        }
    }
}

//! A few cheap scaling steps at a node of the tree, and the choice of the index to branch on.
//!
//! **Idea.** With weights d, the block B is congruent to `A_ij = b_ij √(d_i / d_j) / √(b_ii b_jj)`, whose
//! symmetric part is S. The steps raise `log det(S + σI)` for a shift σ just above `-λ_min(S)`.
//!
//! **Departures** from the barrier method of `barrier`, whose objective this is. Only the diagonal of the
//! Hessian is used, the parent's weights are the start, and all runs in single precision, since only
//! [`definite`] decides anything.
//!
//! **Example.** For `[1 0; 4 1]` and equal weights, S has 2 off its diagonal, so it is 1 short of definite.
//! The steps raise `d_1 / d_2`, and past 4 the block is proved definite.

use pulp::{Arch, Simd, WithSimd};
use rigorous::definite;
use rigorous::lanes::{Real, Square, column_dots, dot};

/// The most steps at a node with inherited weights, and at one without.
const STEPS: usize = 6;
const FIRST_STEPS: usize = 16;
const POWER_STEPS: usize = 4;
/// How far the shift is kept above the estimated deficit. A small gap aims the steps and the
/// branching at the lowest eigenvalues, which cuts the tree several times over.
const GAP: f32 = 0.008;
const SHIFT_GROWTH: f32 = 1.4;
/// The share of the diagonal Newton step that is taken, since the indices all move at once.
const DAMPING: f32 = 0.55;
/// With a larger deficit, further steps are unlikely to close the node, and it is branched on.
const NEAR_DEFINITE: f32 = 0.02;
/// With a larger inherited deficit, the first test for definiteness is not worth its cost.
const FAR_FROM_DEFINITE: f32 = 0.08;

/// The weights that a node hands down to its children.
#[derive(Clone, Debug)]
pub struct Guess {
    pub weights: Vec<f64>,
    /// An estimate of `-λ_min(S)`: how far the block is from definite.
    pub deficit: f32,
}

/// Keeps each weight between its least value and `ratio` times that.
#[derive(Clone, Copy, Debug)]
pub struct Limits<'a> {
    pub least: &'a [f64],
    pub ratio: f64,
    /// Whether to do without SIMD, so that every machine rounds alike.
    pub is_portable: bool,
}

impl Limits<'_> {
    /// Leaves room for the weights to be shortened.
    #[inline(always)]
    fn clamp(&self, weights: &mut [f64]) {
        for (weight, least) in weights.iter_mut().zip(self.least) {
            *weight = weight.max(least * (1.0 + 2e-5)).min(least * self.ratio);
        }
    }
}

/// What became of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refinement {
    /// The guess now holds weights that are proved to make the block positive definite.
    Definite,
    /// No such weights were found. Branching on this position should help most.
    Branch(usize),
}

/// Scratch space for one thread.
#[derive(Debug, Default)]
pub struct Refiner {
    scaled: Square<f32>,
    transposed: Square<f32>,
    factor: Square<f32>,
    lower: Square<f32>,
    product: Square<f32>,
    proof: Square<f64>,
}

impl Refiner {
    /// Improves `guess` for a block with a positive diagonal, given by rows as middles and radii.
    pub fn refine(
        &mut self,
        middle: &[f64],
        radius: &[f64],
        guess: &mut Guess,
        is_fresh: bool,
        limits: Option<Limits<'_>>,
    ) -> Refinement {
        let arch = if limits.is_some_and(|limits| limits.is_portable) { Arch::Scalar } else { Arch::new() };
        arch.dispatch(Task { refiner: self, middle, radius, guess, is_fresh, limits })
    }

    /// Fills in A and its transpose.
    #[inline(always)]
    fn scale<S: Simd>(&mut self, middle: &[f64], weights: &[f64]) {
        let order = weights.len();
        let right: Vec<f64> = (0..order).map(|i| 1.0 / (weights[i] * middle[i * order + i]).sqrt()).collect();
        self.scaled.reset::<S>(order);
        self.transposed.reset::<S>(order);
        for i in 0..order {
            let left = weights[i] * right[i];
            for ((entry, middle), right) in self.scaled.row_mut(i).iter_mut().zip(&middle[i * order..]).zip(&right) {
                *entry = (left * right * middle) as f32;
            }
            for (row, &entry) in self.transposed.cells.chunks_exact_mut(self.scaled.stride).zip(self.scaled.row(i)) {
                row[i] = entry;
            }
        }
    }

    /// Puts the shift on the diagonal, and factors `S + σI`.
    #[inline(always)]
    fn factor_shifted<S: Simd>(&mut self, simd: S, shift: f32) -> bool {
        let (order, stride) = (self.scaled.order, self.scaled.stride);
        for i in 0..order {
            self.scaled.cells[i * stride + i] = 1.0 + shift;
            self.transposed.cells[i * stride + i] = 1.0 + shift;
        }
        self.factor.reset::<S>(order);
        for ((entry, a), b) in self.factor.cells.iter_mut().zip(&self.scaled.cells).zip(&self.transposed.cells) {
            *entry = 0.5 * (a + b);
        }
        self.factor.factor(simd)
    }

    /// Moves each weight by its own Newton step, and returns the best position to branch on.
    ///
    /// With W the inverse, leaving i out multiplies the determinant by `W_ii`, and pivoting on it
    /// by `(AWA')_ii`. The branch with the largest product helps both children most. As `W = L'L`,
    /// all that is needed of these matrices comes from the columns of L and `LA'`.
    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S, weights: &mut [f64], diagonal: &[f32]) -> usize {
        self.product.multiply(simd, &self.lower, &self.transposed);
        let (pivoted, mixed) =
            (column_dots(simd, &self.product, &self.product), column_dots(simd, &self.product, &self.lower));
        let mut best = (0.0, 0);
        for (i, weight) in weights.iter_mut().enumerate() {
            let score = diagonal[i] * pivoted[i];
            let slope = mixed[i] - 1.0;
            let change = DAMPING * slope / (0.5 * (score + slope * slope) - 0.4);
            if change.is_finite() {
                *weight *= f64::from(libm::expf(change.clamp(-1.0, 1.0)));
            }
            best = if score > best.0 { (score, i) } else { best };
        }
        best.1
    }

    /// The largest eigenvalue of W, from below, by the power method.
    #[inline(always)]
    fn inverse_norm<S: Simd>(&self, simd: S, diagonal: &[f32]) -> f32 {
        let lower = &self.lower;
        let heaviest = (0..lower.order).max_by(|&i, &j| diagonal[i].total_cmp(&diagonal[j])).unwrap_or(0);
        let mut half: Vec<f32> = (0..lower.order).map(|i| lower.at(i, heaviest)).collect();
        let (mut x, mut norm) = (vec![0.0; lower.stride], 0.0);
        for round in 0..POWER_STEPS {
            for (i, entry) in half.iter_mut().enumerate().filter(|_| round > 0) {
                let end = (i + 1).next_multiple_of(f32::lanes::<S>());
                *entry = dot(simd, &lower.row(i)[..end], &x) / norm;
            }
            x.fill(0.0);
            lower.add_rows(simd, &half, &mut x);
            norm = dot(simd, &x, &x).sqrt();
        }
        norm
    }
}

struct Task<'a> {
    refiner: &'a mut Refiner,
    middle: &'a [f64],
    radius: &'a [f64],
    guess: &'a mut Guess,
    is_fresh: bool,
    limits: Option<Limits<'a>>,
}

impl WithSimd for Task<'_> {
    type Output = Refinement;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Refinement {
        let Self { refiner, middle, radius, guess, is_fresh, limits } = self;
        let mut best = 0;
        for step in 0..if is_fresh { FIRST_STEPS } else { STEPS } {
            if let Some(limits) = limits {
                limits.clamp(&mut guess.weights);
            }
            // Seventeen significant bits keep certificates short.
            guess.weights.iter_mut().for_each(|weight| *weight = f64::from_bits(weight.to_bits() >> 36 << 36));
            refiner.scale::<S>(middle, &guess.weights);
            if (is_fresh || step > 0 || guess.deficit < FAR_FROM_DEFINITE) && refiner.factor_shifted(simd, 0.0) {
                let is_proved = definite::is_definite(simd, middle, radius, &guess.weights, &mut refiner.proof);
                return if is_proved { Refinement::Definite } else { Refinement::Branch(best) };
            }
            let mut shift = guess.deficit.max(0.0) + GAP;
            while !refiner.factor_shifted(simd, shift) {
                shift = shift * if shift > 1.0 { 4.0 } else { SHIFT_GROWTH } + GAP;
                if shift > 1e30 {
                    return Refinement::Branch(best);
                }
            }
            refiner.lower.invert_factor(simd, &refiner.factor);
            let diagonal = column_dots(simd, &refiner.lower, &refiner.lower);
            guess.deficit = shift - 1.0 / refiner.inverse_norm(simd, &diagonal);
            best = refiner.step(simd, &mut guess.weights, &diagonal);
            if !is_fresh && guess.deficit > NEAR_DEFINITE {
                break;
            }
        }
        Refinement::Branch(best)
    }
}

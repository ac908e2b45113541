//! A few cheap scaling steps at a node of the tree, and the choice of the index to branch on.
//!
//! With weights d, the block B is congruent to `A_ij = b_ij √(d_i / d_j) / √(b_ii b_jj)`, whose
//! symmetric part is S. The steps raise `log det(S + σI)` for a shift σ just above `-λ_min(S)`.
//! They run in single precision, since only [`certain`] decides anything.

use crate::certain;
use crate::lanes::{Square, dot};
use pulp::{Arch, Simd, WithSimd};

pub(crate) fn knob(i: usize) -> f32 {
    static K: std::sync::OnceLock<Vec<f32>> = std::sync::OnceLock::new();
    K.get_or_init(|| {
        let mut k = vec![4.0, 0.3, 0.02, 0.7, 1.0, 1.0, 0.0, 2.0, 0.05, 0.0, 0.0];
        for p in std::env::var("KN").unwrap_or_default().split(',').filter(|p| !p.is_empty()) {
            let (a, b) = p.split_once('=').unwrap();
            k[a.parse::<usize>().unwrap()] = b.parse().unwrap();
        }
        k
    })[i]
}

/// The weights that a node hands down to its children.
#[derive(Clone, Debug)]
pub struct Guess {
    pub weights: Vec<f64>,
    /// An estimate of `-λ_min(S)`: how far the block is from definite.
    pub deficit: f32,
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
    inverse: Square<f32>,
    product: Square<f32>,
    proof: Square<f64>,
}

impl Refiner {
    /// Improves `guess` for a block with a positive diagonal, given by rows as middles and radii.
    pub fn refine(&mut self, middle: &[f64], radius: &[f64], guess: &mut Guess, is_fresh: bool) -> Refinement {
        let steps = if is_fresh { 12 } else { knob(0) as usize };
        Arch::new().dispatch(Task { refiner: self, middle, radius, guess, steps, is_fresh })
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

    /// The largest eigenvalue of the inverse, from below, by the power method.
    #[inline(always)]
    fn inverse_norm<S: Simd>(&self, simd: S) -> f32 {
        let inverse = &self.inverse;
        let mut x = inverse.row(largest(inverse.order, |i| inverse.at(i, i))).to_vec();
        let mut image = vec![0.0; x.len()];
        let mut norm = dot(simd, &x, &x).sqrt();
        for _ in 0..4 {
            x.iter_mut().for_each(|entry| *entry /= norm);
            image.fill(0.0);
            inverse.add_rows(simd, &x, &mut image);
            std::mem::swap(&mut x, &mut image);
            norm = dot(simd, &x, &x).sqrt();
        }
        norm
    }
}

#[inline(always)]
fn largest(count: usize, score: impl Fn(usize) -> f32) -> usize {
    (1..count).fold(0, |best, i| if score(i) > score(best) { i } else { best })
}

struct Task<'a> {
    refiner: &'a mut Refiner,
    middle: &'a [f64],
    radius: &'a [f64],
    guess: &'a mut Guess,
    steps: usize,
    is_fresh: bool,
}

impl WithSimd for Task<'_> {
    type Output = Refinement;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Refinement {
        let Self { refiner, middle, radius, guess, steps, is_fresh } = self;
        let order = guess.weights.len();
        let mut best = 0;
        let mut promising = true;
        for step in 0..=steps {
            if step == steps && !promising {
                break;
            }
            guess.weights.iter_mut().for_each(|weight| *weight = f64::from_bits(weight.to_bits() >> 36 << 36));
            refiner.scale::<S>(middle, &guess.weights);
            let mut shift = 0.0;
            // The first shift is zero, and asks whether the block is definite already.
            while !refiner.factor_shifted(simd, shift) {
                shift = if shift == 0.0 {
                    guess.deficit.max(0.0) * (1.0 + knob(1)) + knob(2)
                } else {
                    shift * knob(7) + knob(2)
                };
                if step == steps || shift > 1e30 || !promising {
                    return Refinement::Branch(best);
                }
            }
            if shift == 0.0 {
                let proved = certain::is_definite(simd, middle, radius, &guess.weights, &mut refiner.proof);
                return if proved { Refinement::Definite } else { Refinement::Branch(best) };
            }
            refiner.inverse.invert(simd, &refiner.factor, &mut refiner.lower);
            guess.deficit = shift - 1.0 / refiner.inverse_norm(simd);
            refiner.product.multiply(simd, &refiner.scaled, &refiner.inverse);
            let mut image = vec![0.0; order];
            for i in 0..order {
                image[i] = dot(simd, refiner.product.row(i), refiner.scaled.row(i));
            }
            // The determinant grows by these factors when an index is left out or pivoted on.
            best = largest(order, |i| {
                (refiner.inverse.at(i, i) - knob(9)).powf(knob(4)) * (image[i] - knob(9)).powf(knob(5))
            });
            let mut gain = 0.0;
            if knob(6) > 0.0 {
                refiner.lower.multiply(simd, &refiner.product, &refiner.transposed);
                refiner.factor.reset::<S>(order);
                for i in 0..order {
                    for j in 0..order {
                        refiner.factor.row_mut(i)[j] = 0.5
                            * (refiner.inverse.at(i, j) * refiner.lower.at(i, j)
                                + refiner.product.at(i, j) * refiner.product.at(j, i));
                    }
                    refiner.factor.row_mut(i)[i] += knob(6) - 1.0;
                }
                if refiner.factor.factor(simd) {
                    let u = &refiner.factor;
                    let mut x: Vec<f32> = (0..order).map(|i| refiner.product.at(i, i) - 1.0).collect();
                    for i in 0..order {
                        x[i] /= u.at(i, i);
                        for j in i + 1..order {
                            x[j] -= u.at(i, j) * x[i];
                        }
                    }
                    gain = x.iter().map(|x| x * x).sum();
                    for i in (0..order).rev() {
                        for j in i + 1..order {
                            x[i] -= u.at(i, j) * x[j];
                        }
                        x[i] /= u.at(i, i);
                    }
                    for i in 0..order {
                        guess.weights[i] *= f64::from((knob(3) * x[i]).clamp(-1.0, 1.0).exp());
                    }
                }
            } else {
                for i in 0..order {
                    let slope = refiner.product.at(i, i) - 1.0;
                    let curvature = 0.5 * (refiner.inverse.at(i, i) * image[i] + slope * slope - 1.0);
                    let change = knob(3) * slope / (curvature + 0.1);
                    if change.is_finite() {
                        gain += slope * change;
                        guess.weights[i] *= f64::from(change.clamp(-1.0, 1.0).exp());
                    }
                }
            }
            promising = is_fresh || guess.deficit < knob(8) + knob(10) * gain * (shift - guess.deficit);
            if !promising {
                break;
            }
        }
        Refinement::Branch(best)
    }
}

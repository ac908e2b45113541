//! The fifteen principal minors of a block of order four, by Laplace expansion.

use super::{Bounds, MARGIN};
use pulp::Simd;
use std::hint::black_box;

/// A minor of order k is off by less than this multiple of `error · size^(k-1)`.
const ERROR_FACTORS: [f64; 4] = [MARGIN, 5.0, 21.0, 112.0];

/// For each order from 1 to 4, the least principal minor of the leading block.
#[inline(always)]
pub(super) fn least_minors<S: Simd, const WIDTH: usize>(simd: S, rows: &[[S::f64s; WIDTH]; 4]) -> [S::f64s; 4] {
    // Each `black_box` makes the compiler load the entries again. Left alone, it holds all sixteen
    // in registers, and spilling them takes longer than the arithmetic.
    let [a, b, c, d] = four(black_box(rows));
    let crossing = least(
        simd,
        [minor(simd, a, c, 0, 2), minor(simd, a, d, 0, 3), minor(simd, b, c, 1, 2), minor(simd, b, d, 1, 3)],
    );
    let first = least(simd, [a[0], b[1], c[2], d[3]]);

    let [a, b, c, d] = four(black_box(rows));
    let [u01, u02, u03, u12, u13, u23] = minors(simd, a, b);
    let upper = simd.min_f64s(
        alternating(simd, [c[0], c[1], c[2]], [u12, u02, u01]),
        alternating(simd, [d[0], d[1], d[3]], [u13, u03, u01]),
    );

    let [_, _, c, d] = four(black_box(rows));
    let [l01, l02, l03, l12, l13, l23] = minors(simd, c, d);
    let fourth = simd.add_f64s(
        alternating(simd, [u01, u02, u03], [l23, l13, l12]),
        alternating(simd, [u12, u13, u23], [l03, l02, l01]),
    );

    let [a, b, _, _] = four(black_box(rows));
    let lower = simd.min_f64s(
        alternating(simd, [a[0], a[2], a[3]], [l23, l03, l02]),
        alternating(simd, [b[1], b[2], b[3]], [l23, l13, l12]),
    );
    [first, simd.min_f64s(simd.min_f64s(u01, l23), crossing), simd.min_f64s(upper, lower), fourth]
}

#[inline(always)]
fn four<T>(rows: &[T; 4]) -> [&T; 4] {
    [&rows[0], &rows[1], &rows[2], &rows[3]]
}

/// The lanes in which the least minors of two leaves with these bounds exceed their errors.
#[inline(always)]
pub(super) fn are_positive<S: Simd>(simd: S, first: [S::f64s; 4], second: [S::f64s; 4], bounds: Bounds<S>) -> S::m64s {
    let mut unit = bounds.error;
    let mut positive = simd.equal_f64s(unit, unit);
    for k in 0..4 {
        let error = simd.mul_f64s(unit, simd.splat_f64s(ERROR_FACTORS[k]));
        positive = simd.and_m64s(positive, simd.greater_than_f64s(simd.min_f64s(first[k], second[k]), error));
        unit = simd.mul_f64s(unit, bounds.size);
    }
    positive
}

#[inline(always)]
fn minor<S: Simd>(simd: S, upper: &[S::f64s], lower: &[S::f64s], i: usize, j: usize) -> S::f64s {
    simd.negate_mul_add_e_f64s(upper[j], lower[i], simd.mul_f64s(upper[i], lower[j]))
}

/// The six minors of two rows, in lexicographic order of their columns.
#[inline(always)]
fn minors<S: Simd>(simd: S, a: &[S::f64s], b: &[S::f64s]) -> [S::f64s; 6] {
    [
        minor(simd, a, b, 0, 1),
        minor(simd, a, b, 0, 2),
        minor(simd, a, b, 0, 3),
        minor(simd, a, b, 1, 2),
        minor(simd, a, b, 1, 3),
        minor(simd, a, b, 2, 3),
    ]
}

/// `x₀y₀ - x₁y₁ + x₂y₂`.
#[inline(always)]
fn alternating<S: Simd>(simd: S, x: [S::f64s; 3], y: [S::f64s; 3]) -> S::f64s {
    simd.mul_add_e_f64s(x[2], y[2], simd.negate_mul_add_e_f64s(x[1], y[1], simd.mul_f64s(x[0], y[0])))
}

#[inline(always)]
fn least<S: Simd>(simd: S, [w, x, y, z]: [S::f64s; 4]) -> S::f64s {
    simd.min_f64s(simd.min_f64s(w, x), simd.min_f64s(y, z))
}

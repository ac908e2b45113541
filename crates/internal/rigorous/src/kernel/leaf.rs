//! The fifteen principal minors of a block of order four, by Laplace expansion.

use super::bounds::{Bounds, MARGIN};
use super::operations::Arithmetic;
use std::hint::black_box;

/// A minor of order k is off by less than this multiple of `error · size^(k-1)`.
const ERROR_FACTORS: [f64; 4] = [MARGIN, 5.5, 26.0, 145.0];

/// For each order from 1 to 4, the least principal minor of the leading block.
#[inline(always)]
pub(super) fn least_minors<A: Arithmetic, const WIDTH: usize>(
    simd: A,
    rows: &[[A::Vector; WIDTH]; 4],
) -> [A::Vector; 4] {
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
    let upper = simd.min(
        alternating(simd, [c[0], c[1], c[2]], [u12, u02, u01]),
        alternating(simd, [d[0], d[1], d[3]], [u13, u03, u01]),
    );

    let [_, _, c, d] = four(black_box(rows));
    let [l01, l02, l03, l12, l13, l23] = minors(simd, c, d);
    let fourth = simd
        .add(alternating(simd, [u01, u02, u03], [l23, l13, l12]), alternating(simd, [u12, u13, u23], [l03, l02, l01]));

    let [a, b, _, _] = four(black_box(rows));
    let lower = simd.min(
        alternating(simd, [a[0], a[2], a[3]], [l23, l03, l02]),
        alternating(simd, [b[1], b[2], b[3]], [l23, l13, l12]),
    );
    [first, simd.min(simd.min(u01, l23), crossing), simd.min(upper, lower), fourth]
}

#[inline(always)]
fn four<T>(rows: &[T; 4]) -> [&T; 4] {
    [&rows[0], &rows[1], &rows[2], &rows[3]]
}

/// The lanes in which the least minors of two leaves with these bounds exceed their errors.
#[inline(always)]
pub(super) fn are_positive<A: Arithmetic>(
    simd: A,
    first: [A::Vector; 4],
    second: [A::Vector; 4],
    bounds: Bounds<A>,
) -> A::Mask {
    let mut unit = bounds.error;
    let mut positive = simd.all_true();
    for k in 0..4 {
        let error = simd.mul(unit, simd.splat(ERROR_FACTORS[k]));
        positive = simd.and(positive, simd.greater(simd.min(first[k], second[k]), error));
        unit = simd.mul(unit, bounds.size);
    }
    positive
}

#[inline(always)]
fn minor<A: Arithmetic>(simd: A, upper: &[A::Vector], lower: &[A::Vector], i: usize, j: usize) -> A::Vector {
    simd.negated_mul_add(upper[j], lower[i], simd.mul(upper[i], lower[j]))
}

/// The six minors of two rows, in lexicographic order of their columns.
#[inline(always)]
fn minors<A: Arithmetic>(simd: A, a: &[A::Vector], b: &[A::Vector]) -> [A::Vector; 6] {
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
fn alternating<A: Arithmetic>(simd: A, x: [A::Vector; 3], y: [A::Vector; 3]) -> A::Vector {
    simd.mul_add(x[2], y[2], simd.negated_mul_add(x[1], y[1], simd.mul(x[0], y[0])))
}

#[inline(always)]
fn least<A: Arithmetic>(simd: A, [w, x, y, z]: [A::Vector; 4]) -> A::Vector {
    simd.min(simd.min(w, x), simd.min(y, z))
}

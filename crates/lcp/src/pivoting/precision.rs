//! The two kinds of floating point in which a path is followed. Their tolerances only guide it.

use fractions::lu::Field;
use fractions::{Value, Wide};
use qd::Quad;

pub(crate) trait Precision: Field + Default {
    /// An entry below this share of the largest in its column is taken for a rounded zero.
    const PIVOT: f64;
    /// A variable this far below zero still counts as feasible.
    const SLACK: f64;

    fn of(value: f64) -> Self::Number;

    fn double(value: Self::Number) -> f64;

    /// `value · 2^shift`.
    fn convert(value: Value<'_>, shift: i64) -> Self::Number;
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Doubles;

/// Sums of two doubles, with about 32 digits.
#[derive(Clone, Copy, Default)]
pub(crate) struct DoubleDoubles;

/// The size of a pivot in a factorisation, where one below `least` makes the basis singular.
fn size_above(value: f64, least: f64) -> f64 {
    if value.abs() > least { value.abs() } else { 0.0 }
}

impl Field for Doubles {
    type Number = f64;
    const ZERO: f64 = 0.0;

    #[inline]
    fn size(self, a: f64) -> f64 {
        size_above(a, 1e-14)
    }

    #[inline]
    fn is_zero(self, a: f64) -> bool {
        a == 0.0
    }

    #[inline]
    fn inverse(self, a: f64) -> f64 {
        1.0 / a
    }

    #[inline]
    fn product(self, a: f64, b: f64) -> f64 {
        a * b
    }

    #[inline]
    fn less_product(self, a: f64, b: f64, c: f64) -> f64 {
        a - b * c
    }
}

impl Precision for Doubles {
    const PIVOT: f64 = 1e-10;
    const SLACK: f64 = 1e-13;

    #[inline]
    fn of(value: f64) -> f64 {
        value
    }

    #[inline]
    fn double(value: f64) -> f64 {
        value
    }

    fn convert(value: Value<'_>, shift: i64) -> f64 {
        value.wide().shifted(shift).to_f64()
    }
}

impl Field for DoubleDoubles {
    type Number = Quad;
    const ZERO: Quad = Quad::ZERO;

    #[inline]
    fn size(self, a: Quad) -> f64 {
        size_above(a.0, 1e-29)
    }

    #[inline]
    fn is_zero(self, a: Quad) -> bool {
        a.0 == 0.0
    }

    #[inline]
    fn inverse(self, a: Quad) -> Quad {
        a.recip()
    }

    #[inline]
    fn product(self, a: Quad, b: Quad) -> Quad {
        a * b
    }

    #[inline]
    fn less_product(self, a: Quad, b: Quad, c: Quad) -> Quad {
        a - b * c
    }
}

impl Precision for DoubleDoubles {
    const PIVOT: f64 = 1e-22;
    const SLACK: f64 = 1e-27;

    #[inline]
    fn of(value: f64) -> Quad {
        Quad::from_f64(value)
    }

    #[inline]
    fn double(value: Quad) -> f64 {
        value.0
    }

    fn convert(value: Value<'_>, shift: i64) -> Quad {
        let high = Self::of(Doubles::convert(value, shift));
        let Value::Fraction(exact) = value else { return high };
        high + Self::of(Wide::from(&(exact - value.wide().round(53))).shifted(shift).to_f64())
    }
}

//! One exact number, in the form in which it is stored.

use crate::number::{bit_length, from_f64};
use crate::{Integer, Rational, Signed, Wide};

/// A finite double, which stands for its exact value, or a fraction.
#[derive(Clone, Copy, Debug)]
pub enum Value<'a> {
    /// It must be finite.
    Double(f64),
    /// Any fraction.
    Fraction(&'a Rational),
}

/// The odd `a` and the `e` with `value = a · 2^e`, for a value that is not zero.
#[inline]
pub fn odd_part(value: f64) -> (i64, i64) {
    let (field, fraction) = ((value.to_bits() >> 52 & 0x7ff) as i64, (value.to_bits() & ((1 << 52) - 1)) as i64);
    let digits = fraction | i64::from(field > 0) << 52;
    let odd = digits >> digits.trailing_zeros();
    (if value < 0.0 { -odd } else { odd }, field.max(1) - 1075 + i64::from(digits.trailing_zeros()))
}

impl Value<'_> {
    /// Zero.
    pub const ZERO: Self = Self::Double(0.0);

    /// -1, 0 or 1.
    #[inline]
    pub fn sgn(self) -> i8 {
        match self {
            Self::Double(value) => i8::from(value > 0.0) - i8::from(value < 0.0),
            Self::Fraction(value) => value.sgn(),
        }
    }

    /// The value as a fraction.
    pub fn exact(self) -> Rational {
        match self {
            Self::Double(value) => from_f64(value).expect("stored doubles are finite"),
            Self::Fraction(value) => value.clone(),
        }
    }

    /// The value with a relative error below 3 · 2^-52.
    #[inline]
    pub fn wide(self) -> Wide {
        match self {
            Self::Double(value) if value.is_subnormal() => Wide::new(value * (1u64 << 60) as f64, -60),
            Self::Double(value) => Wide::new(value, 0),
            Self::Fraction(value) => value.into(),
        }
    }

    /// The odd `a` and `b` and the `e` with `value = a / b · 2^e`, for a value that is not zero.
    pub fn odd_parts(self) -> (Integer, Integer, i64) {
        match self {
            Self::Double(value) => (odd_part(value).0.into(), Integer::ONE, odd_part(value).1),
            Self::Fraction(value) => {
                let (above, below) = (value.numerator(), value.denominator().as_ibig());
                let [up, down] = [above, below].map(|part| part.trailing_zeros().unwrap_or(0));
                (above >> up, below >> down, up as i64 - down as i64)
            }
        }
    }

    /// The double that equals it. A fraction in the subnormal range counts as having none.
    #[inline]
    pub fn as_double(self) -> Option<f64> {
        match self {
            Self::Double(value) => Some(value),
            Self::Fraction(value) if value.is_zero() => Some(0.0),
            Self::Fraction(value) => {
                let (above, below) = (value.numerator(), value.denominator().as_ibig());
                let digits = |part: &Integer| bit_length(part) - part.trailing_zeros().unwrap_or(0);
                (digits(below) == 1 && digits(above) <= 53)
                    .then(|| Wide::from(value).to_f64())
                    .filter(|double| double.is_normal())
            }
        }
    }
}

impl PartialEq for Value<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (*self, *other) {
            (Self::Double(a), Self::Double(b)) => a == b,
            (Self::Fraction(a), Self::Fraction(b)) => a == b,
            (a, b) => a.sgn() == b.sgn() && a.exact() == b.exact(),
        }
    }
}

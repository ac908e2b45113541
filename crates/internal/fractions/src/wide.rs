//! Doubles with an exponent that does not overflow.

use crate::number::{bit_length, power_of_two};
use crate::{Integer, Rational};
use dashu_base::UnsignedAbs;
use std::f64::consts::LN_2;
use std::ops::{Div, Mul};

/// `mantissa · 2^exponent`, with `1 ≤ |mantissa| < 2` unless the value is zero.
///
/// It carries exact numbers of any size into floating point. Converting an integer has a relative
/// error below 2^-52.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Wide {
    mantissa: f64,
    exponent: i64,
}

impl Wide {
    /// One.
    pub const ONE: Self = Self { mantissa: 1.0, exponent: 0 };

    /// `value · 2^exponent`. A value that is subnormal or not finite counts as zero.
    #[inline]
    pub fn new(value: f64, exponent: i64) -> Self {
        if !value.is_normal() {
            return Self::default();
        }
        let bits = value.to_bits();
        let mantissa = f64::from_bits(bits & !(0x7ff << 52) | (1023 << 52));
        Self { mantissa, exponent: exponent + (bits >> 52 & 0x7ff) as i64 - 1023 }
    }

    /// e to the given power.
    pub fn exp(power: f64) -> Self {
        let whole = (power / LN_2).floor();
        Self::new(libm::exp(power - whole * LN_2), whole as i64)
    }

    /// The natural logarithm of the absolute value.
    pub fn ln(self) -> f64 {
        libm::log(self.mantissa.abs()) + self.exponent as f64 * LN_2
    }

    /// The square root of the absolute value.
    pub fn sqrt(self) -> Self {
        let odd = self.exponent.rem_euclid(2);
        Self::new((self.mantissa.abs() * (1 + odd) as f64).sqrt(), (self.exponent - odd) / 2)
    }

    /// The absolute value.
    pub fn abs(self) -> Self {
        Self { mantissa: self.mantissa.abs(), ..self }
    }

    /// The order of two absolute values.
    #[inline]
    pub fn compare_sizes(&self, other: &Self) -> std::cmp::Ordering {
        let key = |value: &Self| (!value.is_zero()).then_some((value.exponent, value.mantissa.abs().to_bits()));
        key(self).cmp(&key(other))
    }

    /// Whether the value is zero.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    /// The floor of the binary logarithm of the absolute value, which must not be zero.
    #[inline]
    pub fn exponent(self) -> i64 {
        self.exponent
    }

    /// The value times `2^shift`, exactly.
    #[inline]
    pub fn shifted(self, shift: i64) -> Self {
        Self { exponent: self.exponent + shift, ..self }
    }

    /// The same value as a double: zero below 2^-1022, and infinite from 2^1024.
    #[inline]
    pub fn to_f64(self) -> f64 {
        match self.exponent {
            _ if self.is_zero() => 0.0,
            ..-1022 => 0.0,
            1024.. => self.mantissa * f64::INFINITY,
            exponent => self.mantissa * f64::from_bits(((exponent + 1023) as u64) << 52),
        }
    }

    /// The value rounded to `bits` significant binary digits (at most 53), as an exact number.
    pub fn round(self, bits: u32) -> Rational {
        let digits = (self.mantissa * (1u64 << (bits - 1)) as f64).round() as i64;
        Rational::from(digits) * power_of_two(self.exponent + 1 - i64::from(bits))
    }
}

impl From<&Integer> for Wide {
    fn from(value: &Integer) -> Self {
        if let Ok(small) = i64::try_from(value) {
            return Self::new(small as f64, 0);
        }
        let shift = bit_length(value) - 64;
        let top = u64::try_from(value.unsigned_abs() >> shift).expect("64 bits remain") as f64;
        Self::new(value.sign() * top, shift as i64)
    }
}

impl From<&Rational> for Wide {
    fn from(value: &Rational) -> Self {
        Self::from(value.numerator()) / Self::from(value.denominator().as_ibig())
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent).shifted(other.exponent)
    }
}

impl Div for Wide {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.exponent).shifted(-other.exponent)
    }
}

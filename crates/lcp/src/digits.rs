//! A solution in decimals, each with its own radius.

use crate::bounds::{Bounds, Side};
use fractions::number::{decimal, to_f64};
use fractions::{Integer, Rational, Signed, Wide};
use std::collections::HashMap;
use std::fmt;

/// Doubles hold the powers of ten up to this one.
const LARGEST_EXACT_POWER: i32 = 22;
const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
    1e21, 1e22,
];

/// A finite decimal, which stands for a number within one unit of its last place, or for itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    digits: Integer,
    /// That of the last place.
    exponent: i32,
    is_exact: bool,
}

/// A solution to so many digits.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Digits {
    /// One exact solution lies within the radius of every entry.
    pub u: Vec<Decimal>,
    /// `Mu + q` for u before it was rounded, and zero where u is strictly within its bounds. These radii prove nothing.
    pub v: Vec<Decimal>,
}

impl Decimal {
    pub(crate) const ZERO: Self = Self { digits: Integer::ZERO, exponent: 0, is_exact: true };

    /// The decimal as a fraction.
    pub fn value(&self) -> Rational {
        if self.digits.is_zero() {
            Rational::ZERO
        } else {
            Rational::from(10).pow(self.exponent as isize) * &self.digits
        }
    }

    /// A power of ten, or zero.
    pub fn radius(&self) -> Self {
        if self.is_exact { Self::ZERO } else { Self { digits: Integer::ONE, exponent: self.exponent, is_exact: true } }
    }

    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        match i64::try_from(&self.digits) {
            Ok(digits) if digits.unsigned_abs() < 1 << 53 && self.exponent.abs() <= LARGEST_EXACT_POWER => {
                times_power_of_ten(digits as f64, self.exponent)
            }
            _ => to_f64(&self.value()),
        }
    }

    /// The number itself if it is a finite decimal, and otherwise so many digits of it.
    pub(crate) fn of_bound(bound: &Rational, digits: u32) -> Self {
        if bound.is_zero() {
            return Self::ZERO;
        }
        let Some(text) = decimal(bound) else { return Rounder::new(digits).exact(bound) };
        let places = text.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        Self { digits: text.replace('.', "").parse().expect("digits"), exponent: -(places as i32), is_exact: true }
    }

    /// So many digits, at most twelve, of a double. `None` if its `radius` or its size does not allow that.
    #[inline]
    pub(crate) fn of_double(value: f64, radius: f64, digits: u32) -> Option<Self> {
        // The binary exponent gives the decimal one, or one less.
        let binary = Wide::new(value, 0).exponent() as i32;
        let mut exponent = ((binary * 1233) >> 12) - digits as i32 - 1;
        (value.is_normal() && exponent.abs() < 3 * LARGEST_EXACT_POWER).then_some(())?;
        // The few roundings move the digits by less than a fifth of a unit.
        let mut size = times_power_of_ten(value.abs(), -exponent);
        if size >= POWERS_OF_TEN[digits as usize + 2] * (1.0 - 2e-9) {
            (size, exponent) = (size / 10.0, exponent + 1);
        }
        let rounded = (size + 0.5) as i64 * if value < 0.0 { -1 } else { 1 };
        (radius == 0.0 || times_power_of_ten(radius, -exponent) <= 0.25).then(|| Self {
            digits: rounded.into(),
            exponent,
            is_exact: false,
        })
    }

    pub(crate) fn wide(&self) -> Wide {
        Wide::from(&self.digits) * Wide::exp(f64::from(self.exponent) * std::f64::consts::LN_10)
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.digits.sgn() < 0
    }

    /// For the same number with the other sign.
    pub(crate) fn negated(&self) -> Self {
        Self { digits: -&self.digits, ..*self }
    }

    /// For the larger of the number and zero.
    pub(crate) fn positive_part(&self) -> Self {
        if self.is_negative() { Self::ZERO } else { self.clone() }
    }
}

/// It rounds once for each 22 places.
fn times_power_of_ten(mut value: f64, mut exponent: i32) -> f64 {
    while exponent != 0 {
        let step = exponent.clamp(-LARGEST_EXACT_POWER, LARGEST_EXACT_POWER);
        let power = POWERS_OF_TEN[step.unsigned_abs() as usize];
        value = if step > 0 { value * power } else { value / power };
        exponent -= step;
    }
    value
}

/// The exponent of a power of ten that is about `10^-(digits + 1)` of a number, and more than a tenth of that.
fn last_place(logarithm: f64, digits: u32) -> i32 {
    // A power of ten keeps its place, whichever way its logarithm is rounded.
    (logarithm + 1e-9).floor() as i32 - digits as i32 - 1
}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.digits.is_zero() {
            return out.write_str("0");
        }
        let (mut buffer, long) =
            ([0; 20], i64::try_from(&self.digits).map_err(|_| self.digits.magnitude().to_string()));
        let all = match &long {
            Ok(short) => digits_of(short.unsigned_abs(), &mut buffer),
            Err(text) => text,
        };
        let (digits, whole) = (all.trim_end_matches('0'), all.len() as i64 + i64::from(self.exponent));
        let (before, after) = digits.split_at(digits.len().min(whole.max(0) as usize));
        out.write_str(if self.is_negative() { "-" } else { "" })?;
        out.write_str(before)?;
        (before.len() as i64..whole.max(1)).try_for_each(|_| out.write_str("0"))?;
        if !after.is_empty() {
            out.write_str(".")?;
            (whole..0).try_for_each(|_| out.write_str("0"))?;
        }
        out.write_str(after)
    }
}

/// Millions of short numbers are printed, so this takes no memory of its own.
fn digits_of(mut number: u64, buffer: &mut [u8; 20]) -> &str {
    let start = buffer.len() - 1 - number.ilog10() as usize;
    for digit in buffer[start..].iter_mut().rev() {
        *digit = b'0' + (number % 10) as u8;
        number /= 10;
    }
    str::from_utf8(&buffer[start..]).expect("they are digits")
}

/// Rounds fractions to so many digits each.
pub(crate) struct Rounder {
    digits: u32,
    powers_of_ten: HashMap<u32, Integer>,
}

impl Rounder {
    pub(crate) fn new(digits: u32) -> Self {
        Self { digits, powers_of_ten: HashMap::new() }
    }

    /// An error must be so many bits below a number, for it to get all its digits.
    pub(crate) fn bits(&self) -> i64 {
        (f64::from(self.digits + 2) * std::f64::consts::LOG2_10) as i64 + 3
    }

    pub(crate) fn exact(&mut self, value: &Rational) -> Decimal {
        self.round(value.numerator(), value.denominator().as_ibig(), None)
    }

    /// For a number within `2^error` of this quotient. The last place is at least three times that.
    pub(crate) fn round(&mut self, numerator: &Integer, denominator: &Integer, error: Option<i64>) -> Decimal {
        let size = Wide::from(numerator) / Wide::from(denominator);
        let wanted = (!size.is_zero()).then(|| last_place(size.ln() / std::f64::consts::LN_10, self.digits));
        let possible = error.map(|error| (error as f64 * std::f64::consts::LOG10_2 + 0.5).ceil() as i32);
        let Some(exponent) = wanted.max(possible) else { return Decimal::ZERO };
        let places = exponent.unsigned_abs();
        let power = &*self.powers_of_ten.entry(places).or_insert_with(|| Integer::from(10).pow(places as usize));
        let (above, below) = if exponent < 0 {
            (numerator * power, denominator.clone())
        } else {
            (numerator.clone(), denominator * power)
        };
        let digits = (2 * above.magnitude() + &below) / (2 * below) * Integer::from(numerator.sgn());
        Decimal { digits, exponent, is_exact: false }
    }
}

impl Digits {
    /// For an exact solution.
    pub(crate) fn of(u: &[Rational], v: &[Rational], bounds: &Bounds, digits: u32) -> Self {
        let mut rounder = Rounder::new(digits);
        let v = v.iter().map(|v| rounder.exact(v)).collect();
        let entry = |(i, u): (usize, &Rational)| match bounds.side_of(i, u) {
            Side::Basic => rounder.exact(u),
            _ => Decimal::of_bound(u, digits),
        };
        Self { u: u.iter().enumerate().map(entry).collect(), v }
    }

    /// Moves an entry that rounding has taken past a bound back by one unit. The solution lies between the two.
    pub(crate) fn keep_within(&mut self, bounds: &Bounds) {
        for (i, entry) in self.u.iter_mut().enumerate().filter(|(_, entry)| !bounds.is_standard() && !entry.is_exact) {
            let value = entry.value();
            entry.digits += (bounds.clamp(i, value.clone()) - value).sgn();
        }
    }

    /// The largest radius in u.
    pub fn radius(&self) -> Decimal {
        let rounded = self.u.iter().filter(|entry| !entry.is_exact);
        rounded.max_by_key(|entry| entry.exponent).map_or(Decimal::ZERO, Decimal::radius)
    }
}

#[test]
fn a_decimal_prints_as_its_value() {
    for (digits, exponent) in [0, 7, -120, 12345, i64::MIN].into_iter().flat_map(|d| (-25..4).map(move |e| (d, e))) {
        let number = Decimal { digits: digits.into(), exponent, is_exact: false };
        assert_eq!(Some(number.to_string()), decimal(&number.value()));
        assert_eq!(number.to_f64(), to_f64(&number.value()));
        assert_eq!(Decimal::of_bound(&number.value(), 1).value(), number.value());
    }
}

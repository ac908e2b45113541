//! Helpers for single numbers and for vectors of them.

use crate::{Integer, Rational};
use dashu_base::{BitTest, Gcd, Sign, SquareRoot, UnsignedAbs};
use dashu_int::UBig;

/// The sign and the absolute value of an exact number.
pub trait Signed {
    /// -1, 0 or 1.
    fn sgn(&self) -> i8;
    /// The absolute value.
    fn magnitude(&self) -> Self;
}

impl Signed for Integer {
    #[inline]
    fn sgn(&self) -> i8 {
        match self.sign() {
            Sign::Negative => -1,
            Sign::Positive => i8::from(!self.is_zero()),
        }
    }

    fn magnitude(&self) -> Self {
        self.unsigned_abs().into()
    }
}

impl Signed for Rational {
    #[inline]
    fn sgn(&self) -> i8 {
        self.numerator().sgn()
    }

    fn magnitude(&self) -> Self {
        if self.sgn() < 0 { -self } else { self.clone() }
    }
}

/// The fraction `numerator / denominator`. Panics when the denominator is zero.
pub fn ratio(numerator: impl Into<Integer>, denominator: impl Into<Integer>) -> Rational {
    Rational::from_parts_signed(numerator.into(), denominator.into())
}

/// Two to the given power.
pub fn power_of_two(exponent: i64) -> Rational {
    let power = Integer::ONE << exponent.unsigned_abs() as usize;
    if exponent >= 0 { power.into() } else { ratio(1, power) }
}

/// The least k with `value ≤ 2^k`, for a positive value.
pub fn ceiling_exponent(value: &Rational) -> i64 {
    let near = bit_length(value.numerator()) as i64 - value.denominator().bit_len() as i64;
    near + i64::from(*value > power_of_two(near))
}

/// The number of binary digits of `|value|`.
pub fn bit_length(value: &Integer) -> usize {
    let (_, words) = value.as_sign_words();
    words.last().map_or(0, |top| (words.len() - 1) * dashu_int::Word::BITS as usize + top.bit_len())
}

/// The binary digits of the numerator and the denominator together.
pub fn height(value: &Rational) -> usize {
    bit_length(value.numerator()) + value.denominator().bit_len()
}

/// The nearest double, which is infinite beyond the range of doubles.
pub fn to_f64(value: &Rational) -> f64 {
    value.to_f64().value()
}

/// The exact value of a finite double.
pub fn from_f64(value: f64) -> Option<Rational> {
    Rational::try_from(value).ok()
}

/// Reads `p` or `p/q` in decimal digits, the form in which exact numbers are printed.
pub fn parse_fraction(text: &str) -> Option<Rational> {
    let natural = |digits: &str| {
        let plain = digits.bytes().all(|byte| byte.is_ascii_digit());
        plain.then(|| digits.parse::<UBig>().ok()).flatten()
    };
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    let numerator = match numerator.strip_prefix('-') {
        Some(digits) => -natural(digits)?,
        None => natural(numerator)?.into(),
    };
    let denominator = natural(denominator).filter(|value| !value.is_zero())?;
    Some(Rational::from_parts(numerator, denominator))
}

/// The decimal expansion, if it ends.
pub fn decimal(value: &Rational) -> Option<String> {
    if value.is_int() {
        return Some(value.to_string());
    }
    let twos = value.denominator().trailing_zeros().unwrap_or(0);
    let mut odd = value.denominator() >> twos;
    let fives = odd.remove(&UBig::from(5u8)).unwrap_or(0);
    odd.is_one().then_some(())?;
    let places = twos.max(fives);
    let scaled =
        ((value.numerator().magnitude() * Integer::from(5).pow(places - fives)) << (places - twos)).to_string();
    let digits = "0".repeat((places + 1).saturating_sub(scaled.len())) + &scaled;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    Some(format!("{}{whole}.{fraction}", if value.sgn() < 0 { "-" } else { "" }))
}

/// The fraction with the least denominator in `[low, high]`; of several, the one nearest to zero.
pub fn simplest_between(low: &Rational, high: &Rational) -> Rational {
    if high.sgn() < 0 {
        return -simplest_between(&-high, &-low);
    }
    if low.sgn() <= 0 {
        return Rational::ZERO;
    }
    // The continued fractions of the two ends agree up to the answer's last term.
    let parts = |value: &Rational| (value.numerator().clone(), Integer::from(value.denominator().clone()));
    let (mut low, mut high) = (parts(low), parts(high));
    let (mut last, mut before) = ((Integer::ONE, Integer::ZERO), (Integer::ZERO, Integer::ONE));
    loop {
        let floor = &low.0 / &low.1;
        let rest = &low.0 - &floor * &low.1;
        let ceiling = if rest.is_zero() { floor.clone() } else { &floor + 1 };
        if &ceiling * &high.1 <= high.0 {
            return ratio(&ceiling * last.0 + before.0, &ceiling * last.1 + before.1);
        }
        let next = (&floor * &last.0 + before.0, &floor * &last.1 + before.1);
        (before, last) = (last, next);
        let high_rest = high.0 - &floor * &high.1;
        (low, high) = ((high.1, high_rest), (low.1, rest));
    }
}

/// The simplest fraction within the relative distance `distance` of `value`.
pub fn simplest_near(value: &Rational, distance: &Rational) -> Rational {
    let slack = (value * distance).magnitude();
    simplest_between(&(value - &slack), &(value + &slack))
}

/// Bounds `low ≤ √value ≤ high` that differ by a factor of at most `1 + 2^-bits`, and are equal
/// when the root is rational. The sign of `value` is ignored.
pub fn square_root_bounds(value: &Rational, bits: usize) -> (Rational, Rational) {
    let square = (value.numerator().unsigned_abs() * value.denominator()) << (2 * bits);
    let floor = square.sqrt();
    let ceiling = if floor.sqr() == square { floor.clone() } else { &floor + 1u8 };
    let denominator = value.denominator() << bits;
    (ratio(floor, denominator.clone()), ratio(ceiling, denominator))
}

/// The positive factor that turns `values` into coprime integers, and those integers.
pub fn primitive<'a>(values: impl IntoIterator<Item = &'a Rational> + Clone) -> (Rational, Vec<Integer>) {
    let (mut multiple, mut divisor) = (UBig::ONE, UBig::ZERO);
    for value in values.clone().into_iter().filter(|value| !value.is_zero()) {
        let denominator = value.denominator();
        if !denominator.is_one() && !(&multiple % denominator).is_zero() {
            multiple *= denominator / (&multiple).gcd(denominator);
        }
        if !divisor.is_one() {
            divisor = divisor.gcd(value.numerator().unsigned_abs());
        }
    }
    divisor = divisor.max(UBig::ONE);
    let unchanged = multiple.is_one() && divisor.is_one();
    let scale = |value: &Rational| match unchanged || value.is_zero() {
        true => value.numerator().clone(),
        false => value.numerator() / &divisor * (&multiple / value.denominator()),
    };
    let integers = values.into_iter().map(scale).collect();
    (ratio(multiple, divisor), integers)
}

/// The integers as fractions, for writing a vector out.
pub fn rationals<T: Into<Integer>>(values: impl IntoIterator<Item = T>) -> Vec<Rational> {
    values.into_iter().map(|value| value.into().into()).collect()
}

/// The vector of this length with the `values` at the `indices`, and zeros elsewhere.
pub fn placed<T: Clone + Default>(length: usize, indices: &[usize], values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut vector = vec![T::default(); length];
    indices.iter().zip(values).for_each(|(&i, value)| vector[i] = value);
    vector
}

/// The indices of the entries that are not zero.
pub fn support(values: &[Rational]) -> Vec<usize> {
    (0..values.len()).filter(|&i| !values[i].is_zero()).collect()
}

/// The sum of the values.
pub fn sum(values: impl IntoIterator<Item = Rational>) -> Rational {
    values.into_iter().fold(Rational::ZERO, |total, value| total + value)
}

/// The inner product of two integer vectors.
pub fn dot(left: &[Integer], right: &[Integer]) -> Integer {
    let pairs = left.iter().zip(right).filter(|(a, b)| !a.is_zero() && !b.is_zero());
    pairs.fold(Integer::ZERO, |total, (a, b)| total + a * b)
}

//! How indices and numbers are spelled in a certificate. Indices count from 0 here and from 1 in the text.

use fractions::nonzeros::odd_part;
use fractions::number::{parse_fraction, power_of_two};
use fractions::{Integer, Rational, Value, Wide};
use std::fmt;

/// The largest power of two that the short form of a number may hold.
const LARGEST_EXPONENT: u64 = 1 << 16;

/// Prints indices from 1, each after a space.
pub struct Indices<'a>(pub &'a [usize]);

impl fmt::Display for Indices<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|i| write!(out, " {}", i + 1))
    }
}

/// Prints numbers, each after a space. `3p-40` is short for 3 · 2^-40.
pub struct Numbers<'a>(pub &'a [Rational]);

impl fmt::Display for Numbers<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for value in self.0 {
            let twos = |part: &Integer| part.trailing_zeros().unwrap_or(0) as i64;
            let exponent = twos(value.numerator()) - twos(value.denominator().as_ibig());
            if (8..=LARGEST_EXPONENT).contains(&exponent.unsigned_abs()) {
                write!(out, " {}p{exponent}", value / power_of_two(exponent))?;
            } else {
                write!(out, " {value}")?;
            }
        }
        Ok(())
    }
}

pub fn parse_index(text: &str) -> Option<usize> {
    text.parse::<usize>().ok()?.checked_sub(1)
}

pub fn parse_indices(text: &str) -> Option<Vec<usize>> {
    text.split_ascii_whitespace().map(parse_index).collect()
}

/// At most `most` numbers. They are counted first, since a few characters can stand for a long one.
pub fn parse_numbers(text: &str, most: usize) -> Option<Vec<Rational>> {
    if text.split_ascii_whitespace().nth(most).is_some() {
        return None;
    }
    let parse = |word: &str| {
        let (fraction, exponent) = word.split_once('p').unwrap_or((word, "0"));
        let exponent = exponent.parse::<i64>().ok().filter(|exponent| exponent.unsigned_abs() <= LARGEST_EXPONENT)?;
        Some(parse_fraction(fraction)? * power_of_two(exponent))
    };
    text.split_ascii_whitespace().map(parse).collect()
}

/// At most `most` numbers, each zero or a normal double.
pub fn parse_doubles(text: &str, most: usize) -> Option<Vec<f64>> {
    let double = |word| short_double(word).or_else(|| Value::Fraction(parse_numbers(word, 1)?.first()?).as_double());
    text.split_ascii_whitespace().nth(most).is_none().then(|| text.split_ascii_whitespace().map(double).collect())?
}

/// A double in the form in which [`Doubles`] prints it, read without big numbers.
fn short_double(word: &str) -> Option<f64> {
    let (digits, exponent) = word.split_once('p').unwrap_or((word, "0"));
    let digits =
        digits.parse::<i64>().ok().filter(|value| value.unsigned_abs() < 1 << 53 && !digits.starts_with('+'))?;
    Some(Wide::new(digits as f64, exponent.parse::<i16>().ok()?.into()).to_f64())
        .filter(|value| value.is_normal() || digits == 0)
}

/// Prints doubles exactly, each after a space.
pub struct Doubles<'a>(pub &'a [f64]);

impl fmt::Display for Doubles<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|&value| match (value != 0.0).then(|| odd_part(value)) {
            Some((odd, exponent)) if !(0..8).contains(&exponent) => write!(out, " {odd}p{exponent}"),
            Some((odd, exponent)) => write!(out, " {}", odd << exponent),
            None => out.write_str(" 0"),
        })
    }
}

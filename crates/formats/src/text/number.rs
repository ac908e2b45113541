//! One number in text: an integer, a decimal with or without an exponent, or a fraction of those.

use super::quoted;
use crate::{Error, Limits, Result, error};
use exact::{Integer, Rational};

pub(crate) fn not_finite(is_nan: bool) -> Error {
    if is_nan { error!("NaN is not a number") } else { error!("an infinite entry is not allowed") }
}

/// The parts of a decimal, all checked to be digits.
struct Decimal<'a> {
    is_negative: bool,
    whole: &'a str,
    fraction: &'a str,
    exponent: &'a str,
}

impl<'a> Decimal<'a> {
    fn split(word: &'a str) -> Option<Self> {
        let unsigned = |word: &'a str| word.strip_prefix(['-', '+']).unwrap_or(word);
        let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        // Fortran writes D for E, and Mathematica writes *^ and marks precision with a backtick.
        let (mantissa, exponent) = unsigned(word)
            .split_once(['e', 'E', 'd', 'D'])
            .or_else(|| unsigned(word).split_once("*^"))
            .unwrap_or((unsigned(word), "0"));
        let mantissa = mantissa
            .split_once('`')
            .filter(|(_, precision)| precision.split('.').all(is_digits))
            .map_or(mantissa, |parts| parts.0);
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let is_valid = whole.len() + fraction.len() > 0
            && !unsigned(exponent).is_empty()
            && [whole, fraction, unsigned(exponent)].into_iter().all(is_digits);
        is_valid.then_some(Self { is_negative: word.starts_with('-'), whole, fraction, exponent })
    }

    /// The value, and its significant digits unless it is a whole number written out.
    fn value(&self, limits: &Limits) -> Result<(Rational, usize)> {
        limits.check("digits", (self.whole.len() + self.fraction.len()) as u64)?;
        let exponent = self.exponent.parse().unwrap_or(i64::MAX);
        limits.check("exponent", exponent.unsigned_abs())?;
        let fraction = self.fraction.trim_end_matches('0');
        let digits = [self.whole, fraction].concat();
        let magnitude = digits.parse::<Integer>().unwrap_or_default();
        let mantissa = Rational::from(if self.is_negative { -magnitude } else { magnitude });
        let shift = exponent.saturating_sub(fraction.len() as i64);
        let power = || Integer::from(10).pow(shift.unsigned_abs() as usize);
        let significant = if fraction.is_empty() && shift >= 0 { 0 } else { digits.trim_start_matches('0').len() };
        Ok((
            if shift == 0 {
                mantissa
            } else if shift > 0 {
                mantissa * power()
            } else {
                mantissa / power()
            },
            significant,
        ))
    }
}

fn halves(word: &str) -> (&str, Option<&str>) {
    // Julia writes a fraction with two slashes.
    word.split_once('/').map_or((word, None), |(top, bottom)| (top, Some(bottom.strip_prefix('/').unwrap_or(bottom))))
}

/// `Some(true)` for a spelling of NaN, `Some(false)` for one of infinity.
fn special(word: &str) -> Option<bool> {
    let is_one_of =
        |names: &[&str]| names.iter().any(|name| word.trim_start_matches(['-', '+']).eq_ignore_ascii_case(name));
    let is_nan = is_one_of(&["nan", "na", "#n/a", "np.nan", "indeterminate"]);
    (is_nan || is_one_of(&["inf", "infinity", "∞", "np.inf"])).then_some(is_nan)
}

/// Whether `word` is meant as a number, be it one that [`parse`] refuses.
pub(crate) fn is_numeric(word: &str) -> bool {
    let (top, bottom) = halves(word);
    Decimal::split(top).is_some() && bottom.is_none_or(|bottom| Decimal::split(bottom).is_some())
        || special(word).is_some()
}

/// The value, and how many significant digits it has if it may have been rounded.
pub(crate) fn parse(word: &str, limits: &Limits) -> Result<(Rational, usize)> {
    if let Ok(small) = word.parse::<i32>() {
        return Ok((small.into(), 0));
    }
    let refusal = || match special(word) {
        Some(is_nan) => not_finite(is_nan),
        None if word.is_empty() => error!("the cell is empty; write 0 if it is zero"),
        None if word
            .strip_suffix(['i', 'j'])
            .is_some_and(|rest| rest.ends_with(|last: char| last.is_ascii_digit())) =>
        {
            error!("{} is complex, not real", quoted(word))
        }
        None => error!("{} is not a number", quoted(word)),
    };
    let value = |part| Decimal::split(part).ok_or_else(refusal)?.value(limits).map_err(|error| error.at(quoted(word)));
    match halves(word) {
        (top, None) => value(top),
        (top, Some(bottom)) => match (value(top)?.0, value(bottom)?.0) {
            (_, bottom) if bottom.is_zero() => Err(error!("{} divides by zero", quoted(word))),
            (top, bottom) => Ok((top / bottom, 0)),
        },
    }
}

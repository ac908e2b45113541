//! One number in text: an integer, a decimal with or without an exponent, or a fraction of those.

use crate::error::{Error, Result, quoted, refusal};
use crate::limits::Limits;
use fractions::number::ratio;
use fractions::{Integer, Rational};

/// No double needs a larger exponent. Only larger ones count toward the limit on expansion.
const ORDINARY_EXPONENT: u64 = 400;
/// So many digits fit in two words.
const SHORT_DIGITS: usize = 38;

/// A number, and what its spelling tells.
pub(crate) struct Parsed {
    pub(crate) value: Rational,
    /// Its significant digits if it may have been rounded, and otherwise 0.
    pub(crate) digits: usize,
    pub(crate) expansion: u64,
}

pub(crate) fn not_finite(is_nan: bool) -> Error {
    if is_nan { refusal!(Entry, "NaN is not a number") } else { refusal!(Entry, "an infinite entry is not allowed") }
}

/// The parts of a decimal, all checked to be digits.
struct Decimal<'a> {
    is_negative: bool,
    whole: &'a str,
    fraction: &'a str,
    exponent: &'a str,
}

fn leading_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().position(|byte| !byte.is_ascii_digit()).unwrap_or(text.len()))
}

fn sign_length(text: &str) -> usize {
    usize::from(matches!(text.as_bytes(), [b'-' | b'+', ..]))
}

impl<'a> Decimal<'a> {
    /// The decimal that starts `text`, and what follows it.
    #[inline]
    fn leading(text: &'a str) -> Option<(Self, &'a str)> {
        let (whole, rest) = leading_digits(&text[sign_length(text)..]);
        let (fraction, mut rest) = rest.strip_prefix('.').map_or(("", rest), leading_digits);
        // Mathematica marks precision with a backtick and writes *^ for E. Fortran writes D.
        if let Some(precision) = rest.strip_prefix('`') {
            rest = precision.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        }
        let signed = match rest.as_bytes() {
            [b'e' | b'E' | b'd' | b'D', ..] => &rest[1..],
            [b'*', b'^', ..] => &rest[2..],
            _ => "",
        };
        let (digits, after) = leading_digits(&signed[sign_length(signed)..]);
        let (exponent, rest) =
            if digits.is_empty() { ("", rest) } else { (&signed[..signed.len() - after.len()], after) };
        let decimal = Self { is_negative: text.starts_with('-'), whole, fraction, exponent };
        (whole.len() + fraction.len() > 0).then_some((decimal, rest))
    }

    fn exponent(&self) -> i64 {
        if self.exponent.is_empty() { 0 } else { self.exponent.parse().unwrap_or(i64::MAX) }
    }

    /// Returns what it counts toward the limit on expansion.
    #[inline]
    fn check(&self, limits: &Limits) -> Result<u64> {
        let size = self.exponent().unsigned_abs();
        limits.check("digits", (self.whole.len() + self.fraction.len()) as u64)?;
        limits.check("exponent", size).map(|()| if size > ORDINARY_EXPONENT { size } else { 0 })
    }

    fn value(&self, limits: &Limits) -> Result<Parsed> {
        let expansion = self.check(limits)?;
        let fraction = self.fraction.trim_end_matches('0');
        let digits = self.whole.bytes().chain(fraction.bytes()).skip_while(|&digit| digit == b'0');
        let count = digits.clone().count();
        let magnitude: Integer = match count <= SHORT_DIGITS {
            true => digits.fold(0, |value: u128, digit| 10 * value + u128::from(digit - b'0')).into(),
            false => [self.whole, fraction].concat().parse().unwrap_or_default(),
        };
        let mantissa = if self.is_negative { -magnitude } else { magnitude };
        let shift = self.exponent().saturating_sub(fraction.len() as i64);
        let places = shift.unsigned_abs() as usize;
        let power =
            if places <= SHORT_DIGITS { 10u128.pow(places as u32).into() } else { Integer::from(10).pow(places) };
        let value = if shift >= 0 { Rational::from(mantissa * power) } else { ratio(mantissa, power) };
        let is_whole = fraction.is_empty() && shift >= 0;
        Ok(Parsed { value, digits: if is_whole { 0 } else { count }, expansion })
    }
}

/// The numerator, and the denominator if there is one. Julia writes a fraction with two slashes.
#[inline]
fn split(word: &str) -> Option<(Decimal<'_>, Option<Decimal<'_>>)> {
    let (top, rest) = Decimal::leading(word)?;
    if rest.is_empty() || is_zero_imaginary_part(rest) {
        return Some((top, None));
    }
    let (bottom, rest) = Decimal::leading(rest.strip_prefix("//").or(rest.strip_prefix('/'))?)?;
    rest.is_empty().then_some((top, Some(bottom)))
}

/// Whether `text` is like `+0j`, `-0.00i` or `+0im`.
fn is_zero_imaginary_part(text: &str) -> bool {
    Decimal::leading(text).is_some_and(|(part, unit)| {
        let is_zero = part.whole.bytes().chain(part.fraction.bytes()).all(|digit| digit == b'0');
        is_zero && sign_length(text) == 1 && ["i", "j", "im"].contains(&unit)
    })
}

/// `Some(true)` for a spelling of NaN, `Some(false)` for one of infinity.
fn special(word: &str) -> Option<bool> {
    let is_one_of =
        |names: &[&str]| names.iter().any(|name| word.trim_start_matches(['-', '+']).eq_ignore_ascii_case(name));
    let is_nan = is_one_of(&["nan", "na", "<na>", "#n/a", "np.nan", "indeterminate"]);
    (is_nan || is_one_of(&["inf", "infinity", "∞", "np.inf"])).then_some(is_nan)
}

pub(crate) fn not_finite_value(word: &str) -> Option<f64> {
    let infinity = if word.matches('-').count() % 2 == 1 { f64::NEG_INFINITY } else { f64::INFINITY };
    special(word).map(|is_nan| if is_nan { f64::NAN } else { infinity })
}

/// Whether `word` is meant as a number, be it one that [`parse`] refuses.
#[inline]
pub(crate) fn is_numeric(word: &str) -> bool {
    split(word).is_some() || special(word).is_some()
}

/// Whether `word` stands where a printout has left entries out.
pub(crate) fn is_ellipsis(word: &str) -> bool {
    matches!(word, ".." | "..." | "…" | "⋮" | "⋱" | "⋯" | "\\dots" | "\\cdots" | "\\ldots" | "\\vdots" | "\\ddots")
}

pub(crate) fn truncated() -> Error {
    refusal!(Entry, "the printout is truncated: it leaves entries out (...); save the matrix instead")
}

/// Why `word` is not a number.
pub(crate) fn not_a_number(word: &str) -> Error {
    let shown = quoted(word);
    let is_complex = ["i", "j", "im"]
        .iter()
        .any(|unit| word.strip_suffix(unit).is_some_and(|rest| rest.ends_with(|last: char| last.is_ascii_digit())));
    match word {
        _ if is_ellipsis(word) => truncated(),
        _ if is_complex => refusal!(Entry, "{shown} is complex, not real"),
        "" => refusal!(Entry, "the cell is empty; write 0 if it is zero"),
        "-" | "--" | "---" | "—" | "." | "⋅" | "·" => {
            refusal!(Entry, "{shown} is not a number; write 0 if it is zero")
        }
        "*" => refusal!(Entry, "\"*\" is not a number; MATLAB's format rat prints it for an entry that does not fit"),
        _ if word.starts_with('#') && special(word).is_none() => {
            refusal!(Entry, "{shown} is a spreadsheet's error or date, not a number")
        }
        _ => special(word).map_or_else(|| refusal!(Entry, "{shown} is not a number"), not_finite),
    }
}

pub(crate) fn parse(word: &str, limits: &Limits) -> Result<Parsed> {
    if let Ok(small) = word.parse::<i32>() {
        return Ok(Parsed { value: small.into(), digits: 0, expansion: 0 });
    }
    let value = |part: Decimal<'_>| part.value(limits).map_err(|error| error.at(quoted(word)));
    let (top, bottom) = split(word).ok_or_else(|| not_a_number(word))?;
    match (value(top)?, bottom.map(value).transpose()?) {
        (top, None) => Ok(top),
        (_, Some(bottom)) if bottom.value.is_zero() => Err(refusal!(Entry, "{} divides by zero", quoted(word))),
        (top, Some(bottom)) => {
            Ok(Parsed { value: top.value / bottom.value, digits: 0, expansion: top.expansion + bottom.expansion })
        }
    }
}

/// False if the text has no long run of digits and no exponent of three, which one quick pass can tell.
fn may_pass_limits(text: &[u8], limits: &Limits) -> bool {
    if limits.digits < 2 || limits.exponent < 99 {
        return true;
    }
    // Any longer run covers one of these chunks.
    let is_run = |chunk: &[u8]| chunk.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.'));
    let is_long_exponent = |bytes: &[u8]| {
        let is_mark = (bytes[0] | 0x21 == b'e') | (bytes[0] == b'^');
        let starts = (bytes[1].is_ascii_digit()) | (bytes[4].is_ascii_digit());
        is_mark & starts & bytes[2].is_ascii_digit() & bytes[3].is_ascii_digit()
    };
    let ending = [&text[text.len().saturating_sub(4)..], b" "].concat();
    text.chunks_exact(limits.digits / 2).any(is_run)
        || text.windows(5).fold(false, |found, bytes| found | is_long_exponent(bytes))
        || ending.windows(5).any(is_long_exponent)
}

/// Holds every number in `text` to the limits, without building any.
pub(crate) fn check_all(text: &str, limits: &Limits) -> Result<()> {
    if !may_pass_limits(text.as_bytes(), limits) {
        return Ok(());
    }
    let mut expansion = 0u64;
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.starts_with(['#', '%'])) {
        let mut rest = line;
        while let Some(start) = rest.bytes().position(|byte| byte.is_ascii_digit()) {
            let is_in_name = start > 0 && rest.as_bytes()[start - 1].is_ascii_alphabetic();
            let (decimal, after) = Decimal::leading(&rest[start..]).expect("a digit starts a decimal");
            if !is_in_name && !after.starts_with(|c: char| c.is_ascii_alphabetic()) {
                let place = || format!("line {number}: {}", quoted(&rest[start..rest.len() - after.len()]));
                expansion = expansion.saturating_add(decimal.check(limits).map_err(|error| error.at(place()))?);
            }
            rest = after;
        }
        limits.check("expansion", expansion).map_err(|error| error.on_line(number))?;
    }
    Ok(())
}

#[test]
fn the_quick_pass_misses_no_long_exponent_or_number() {
    let limits = Limits { digits: 7, ..Limits::default() };
    for word in ["1e999", "1E-999", "1d+500", "1D500", "1*^-999", "12345678", "1234.5678"] {
        for padding in 0..8 {
            for end in ["", " ", "\n2"] {
                assert!(may_pass_limits(format!("{:padding$}{word}{end}", "").as_bytes(), &limits), "{word}");
            }
        }
    }
    assert!(!may_pass_limits(b"1e-12 3.5E+07 123456789", &Limits::default()));
}

//! Parsers for the values of options.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use formats::{Format, Limits};
use fractions::{Rational, Signed};
use std::time::Duration;

pub(super) fn one_of<T: Copy + Send + Sync + 'static>(
    values: &[T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    named(&values.iter().map(|&value| (name(value), value)).collect::<Vec<_>>())
}

pub(super) fn named<T: Copy + Send + Sync + 'static>(
    pairs: &[(&'static str, T)],
) -> impl TypedValueParser<Value = T> + use<T> {
    let pairs = pairs.to_vec();
    let names = PossibleValuesParser::new(pairs.iter().map(|pair| pair.0));
    names.try_map(move |chosen| pairs.iter().find(|pair| pair.0 == chosen).map(|pair| pair.1).ok_or("unknown name"))
}

pub(super) fn format() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["txt", "csv", "mtx", "mat", "npy", "npz", "tex"])
        .try_map(|name| Format::from_extension(&name).ok_or("unknown format"))
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds =
        text.parse::<f64>().ok().filter(|seconds| *seconds >= 0.0).ok_or("it should be a number of seconds")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn number_that(text: &str, holds: impl Fn(&Rational) -> bool, requirement: &str) -> Result<Rational, String> {
    let value = formats::parse_number(text, &Limits::default()).map_err(|error| error.to_string())?;
    holds(&value).then_some(value).ok_or_else(|| format!("it should be {requirement}"))
}

pub(super) fn not_negative(text: &str) -> Result<Rational, String> {
    number_that(text, |value| value.sgn() >= 0, "0 or more")
}

pub(super) fn positive(text: &str) -> Result<Rational, String> {
    number_that(text, |value| value.sgn() > 0, "positive")
}

pub(super) fn below_one(text: &str) -> Result<Rational, String> {
    number_that(text, |value| value.sgn() >= 0 && *value < Rational::ONE, "at least 0 and below 1")
}

pub(super) fn limit(text: &str) -> Result<(String, usize), &'static str> {
    let parsed = text
        .split_once('=')
        .and_then(|(name, value)| Limits::default().named(name).and(Some((name.into(), value.parse().ok()?))));
    parsed
        .ok_or("it should be like order=10000, with order, doubles, nonzeros, digits, exponent, expansion, nesting or unpacked")
}

//! Exact numbers as short decimals for a person. A bound is rounded outward, so that it stays true.

use fractions::{Integer, Rational, Wide};

const DIGITS: isize = 9;
/// The most entries of a vector that the terminal shows.
pub const SHOWN_ENTRIES: usize = 10;

/// The number itself if it is short, and otherwise about nine digits of it.
pub fn readable(value: &Rational) -> String {
    if fractions::number::height(value) <= 40 {
        value.to_string()
    } else {
        format!("about {}", rounded(value, Rational::round))
    }
}

/// The number itself if it is short, and otherwise what `bound` makes of it.
pub fn itself_or(value: &Rational, bound: fn(&Rational) -> String) -> String {
    if fractions::number::height(value) <= 20 { value.to_string() } else { bound(value) }
}

/// At most nine digits of the number, without the zeros at their end.
pub fn short(value: &Rational) -> String {
    // Cutting a long number first spares the divisions by powers of ten their cost.
    let cut = if fractions::number::height(value) > 200 { Wide::from(value).round(53) } else { value.clone() };
    let text = rounded(&cut, Rational::round);
    let (digits, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    format!(
        "{}{exponent}",
        if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { digits }
    )
}

/// The first entries of a vector.
pub fn preview(values: &[Rational]) -> String {
    let shown: Vec<String> = values.iter().take(SHOWN_ENTRIES).map(short).collect();
    format!("({}{})", shown.join(", "), if values.len() > SHOWN_ENTRIES { ", ..." } else { "" })
}

/// A short decimal that is at least the number.
pub fn at_most(value: &Rational) -> String {
    rounded(value, Rational::ceil)
}

/// A short decimal that is at most the number.
pub fn at_least(value: &Rational) -> String {
    rounded(value, Rational::floor)
}

/// Where a number lies, given a lower end and perhaps an upper one.
pub fn interval(lower: &Rational, upper: Option<&Rational>) -> String {
    match upper {
        None => format!("at least {}", at_least(lower)),
        Some(upper) if upper == lower => readable(lower),
        Some(upper) => format!("between {} and {}", at_least(lower), at_most(upper)),
    }
}

fn rounded(value: &Rational, to_integer: fn(&Rational) -> Integer) -> String {
    if value.is_zero() {
        return "0".into();
    }
    // The estimate is low by one or two, and rounding may carry, so the first exponent that fits is sought.
    let estimate = (Wide::from(value).ln() / std::f64::consts::LN_10).floor() as isize - 1;
    let digits_at = |exponent: isize| to_integer(&(value / Rational::from(10).pow(exponent + 1 - DIGITS))).to_string();
    let fitting = (estimate..).map(|exponent| (exponent, digits_at(exponent)));
    let (exponent, text) = fitting
        .into_iter()
        .find(|(_, text)| text.trim_start_matches('-').len() <= DIGITS as usize)
        .expect("the digits get fewer");
    let (sign, digits) = text.split_at(text.len() - DIGITS as usize);
    match exponent {
        -4..0 => format!("{sign}0.{}{digits}", "0".repeat(exponent.unsigned_abs() - 1)),
        0..8 => format!("{sign}{}.{}", &digits[..=exponent as usize], &digits[exponent as usize + 1..]),
        _ => format!("{sign}{}.{}e{exponent}", &digits[..1], &digits[1..]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use fractions::number::ratio;

    #[test]
    fn a_power_of_ten_has_one_digit_before_the_point() {
        for exponent in [-400, -30, 9, 30, 400] {
            assert_eq!(rounded(&Rational::from(10).pow(exponent), Rational::ceil), format!("1.00000000e{exponent}"));
        }
        assert_eq!(
            interval(&ratio(2, 3), Some(&ratio(9_999_999_999u64, 1_000_000_000))),
            "between 0.666666666 and 10.0000000"
        );
    }

    #[test]
    fn printed_ends_hold_the_number_closely() {
        let random = &mut fractions::Random::new(1);
        for _ in 0..5000 {
            let near_one = Rational::ONE + ratio(random.between(-99, 99), Integer::from(7).pow(random.below(30)));
            let value = near_one * Rational::from(10).pow(random.between(-12, 12) as isize * [1, 50][random.below(2)]);
            let [low, high] = [Rational::floor, Rational::ceil]
                .map(|side| formats::parse_number(&rounded(&value, side), &Default::default()).unwrap());
            assert!(
                low <= value && value <= high && ((high - low) * Rational::from(100_000_000)).sqr() <= value.sqr(),
                "{value}"
            );
        }
    }
}

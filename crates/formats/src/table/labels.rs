//! What the names of rows and columns tell.

use crate::error::{Result, quoted, refusal};
use std::collections::HashMap;

/// Headings of a column that numbers the rows.
const INDEX_NAMES: [&str; 11] = ["#", "i", "id", "idx", "index", "row", "no", "no.", "nr", "unnamed: 0", "name"];
const VECTOR_NAMES: [&str; 5] = ["q", "rhs", "const", "constant", "intercept"];
const TOTAL_NAMES: &str = "total totals subtotal sum sums all σ ∑ mean average avg margin summe gesamt somme suma totale \
    totaal rowsum colsum rowsums colsums";

/// The first number, if the labels are whole numbers that rise by one.
pub(crate) fn counts_up_from(labels: &[impl AsRef<str>]) -> Option<u64> {
    let first: u64 = labels.first()?.as_ref().parse().ok()?;
    let is_next = |(label, step): (&str, u64)| label.parse().ok() == first.checked_add(step);
    labels.iter().map(AsRef::as_ref).zip(0..).all(is_next).then_some(first)
}

/// Whether the labels count up from 0 or 1.
pub(crate) fn counts_up(labels: &[impl AsRef<str>]) -> bool {
    counts_up_from(labels).is_some_and(|first| first < 2)
}

/// A label without its number, and the number: `x[2]` gives `x[` and `2`.
fn stem_and_number(label: &str) -> (&str, &str) {
    let label = label.trim_end_matches([']', ')', '}', ',']);
    label.split_at(label.trim_end_matches(|c: char| c.is_ascii_digit()).len())
}

/// Whether the labels go on like `x1 x2 x3` or `a b c`.
pub(crate) fn is_series(labels: &[String]) -> bool {
    let (stems, numbers): (Vec<&str>, Vec<&str>) = labels.iter().map(|label| stem_and_number(label)).unzip();
    let is_next_letter =
        |pair: &[String]| matches!((pair[0].as_bytes(), pair[1].as_bytes()), ([a], [b]) if a + 1 == *b);
    stems.iter().all(|stem| *stem == stems[0]) && counts_up_from(&numbers).is_some()
        || labels.len() > 1 && labels.windows(2).all(is_next_letter)
}

/// Whether the labels are a series in another order, like `x3 x1 x2`.
pub(crate) fn is_shuffled_series(labels: &[String]) -> bool {
    let mut sorted = labels.to_vec();
    sorted.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    sorted != labels && is_series(&sorted)
}

pub(crate) fn is_index_name(corner: &str) -> bool {
    INDEX_NAMES.contains(&corner.to_lowercase().as_str())
}

pub(crate) fn is_vector_name(heading: &str) -> bool {
    VECTOR_NAMES.contains(&heading.to_lowercase().as_str())
}

/// Whether `corner` stands apart from the series of headings after it, as in `eq,x1,x2`.
pub(crate) fn heads_an_index(corner: &str, others: &[String]) -> bool {
    let is_apart = corner.chars().count() > 1 && stem_and_number(corner).1.is_empty() && !is_vector_name(corner);
    is_index_name(corner) || others.len() > 1 && is_series(others) && (is_apart || counts_up(others))
}

pub(crate) fn refuse_total(label: &str, line: usize, what: &str) -> Result<()> {
    let lower = label.to_lowercase();
    let words: Vec<&str> = lower.split([' ', '_', ':', '.', '-']).filter(|word| !word.is_empty()).collect();
    let is_total = |word: &&str| TOTAL_NAMES.split_whitespace().any(|name| name == *word);
    // "Grand total" and "row_sum" are totals, but "total assets" is a name like any other.
    if words.len() < 3 && words.last().is_some_and(is_total) {
        let label = quoted(label);
        return Err(refusal!(
            Ambiguous,
            "line {line}: the {what} {label} looks like a sum, not part of the matrix; delete or rename it"
        ));
    }
    Ok(())
}

/// For each label, the place of the same heading, if they are the same names in some order.
pub(crate) fn places(labels: &[String], headings: &[String]) -> Option<Vec<usize>> {
    let by = |key: fn(&str) -> String| {
        let mut places: HashMap<String, usize> = headings.iter().map(|heading| key(heading)).zip(0..).collect();
        labels.iter().map(|label| places.remove(&key(label))).collect::<Option<Vec<usize>>>()
    };
    by(str::to_owned).or_else(|| by(str::to_lowercase)).filter(|_| labels.len() == headings.len())
}

/// Whether labels like `r2 r1` and headings like `c1 c2` have the same numbers in different orders.
pub(crate) fn are_numbered_differently(labels: &[String], headings: &[String]) -> bool {
    let numbers = |names: &[String]| names.iter().map(|name| stem_and_number(name).1.to_owned()).collect::<Vec<_>>();
    places(&numbers(labels), &numbers(headings)).is_some_and(|order| !order.is_sorted())
}

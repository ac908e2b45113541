//! Names that tell what a row or a column is: an index, the vector q, or a total.

use crate::error::{Result, quoted, refusal};
use crate::labels::{counts_up, is_series, stem_and_number};

/// Headings of a column that numbers the rows.
const INDEX_NAMES: [&str; 11] = ["#", "i", "id", "idx", "index", "row", "no", "no.", "nr", "unnamed: 0", "name"];
const VECTOR_NAMES: [&str; 5] = ["q", "rhs", "const", "constant", "intercept"];
const TOTAL_NAMES: &str = "total totals subtotal sum sums all σ ∑ mean average avg margin summe gesamt somme suma totale \
    totaal rowsum colsum rowsums colsums";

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

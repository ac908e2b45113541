//! The formats that are text.

use super::table::Table;
use crate::error::Result;
use fractions::number::decimal;
use fractions::{Rational, Signed, Value};

fn rows(table: &Table<'_>, between: &str, end: &str, print: impl Fn(&Rational) -> String) -> String {
    let cell = |i, j| if table.is_gap(j) { "NaN".into() } else { print(&table.rows.get(i, j).exact()) };
    let row = |i| (0..table.width).map(|j| cell(i, j)).collect::<Vec<_>>().join(between) + end;
    (0..table.height).map(row).collect()
}

fn decimal_or_fraction(entry: &Rational) -> String {
    decimal(entry).unwrap_or_else(|| entry.to_string())
}

pub(super) fn plain(table: &Table<'_>) -> String {
    rows(table, " ", "\n", if table.is_matrix { Rational::to_string } else { decimal_or_fraction })
}

pub(super) fn csv(table: &Table<'_>) -> String {
    let mut text = rows(table, ",", "\n", decimal_or_fraction);
    // A first row that counts up could pass for a header, and indices with decimals for triplets. A point tells.
    let (n, entry) = (table.width, |i, j| table.rows.get(i, j).exact());
    let counts_up = n > 2 && (2..n).all(|j| entry(0, j) - entry(0, j - 1) == Rational::ONE);
    let may_be_triplets = n == 3 && (0..table.height).all(|i| !entry(i, 2).is_int());
    if (counts_up || may_be_triplets) && entry(0, 1).is_int() && table.gaps.is_empty() {
        let (second_comma, _) = text.match_indices(',').nth(1).expect("the row has three entries");
        text.insert_str(second_comma, ".0");
    }
    text
}

pub(super) fn latex(table: &Table<'_>) -> String {
    let print = |entry: &Rational| match entry.is_int() {
        true => entry.to_string(),
        false => format!(
            "{}\\frac{{{}}}{{{}}}",
            if entry.sgn() < 0 { "-" } else { "" },
            entry.numerator().magnitude(),
            entry.denominator()
        ),
    };
    let widen =
        if table.width > 10 { format!("\\setcounter{{MaxMatrixCols}}{{{}}}\n", table.width) } else { String::new() };
    format!(
        "{widen}\\begin{{pmatrix}}\n{}\n\\end{{pmatrix}}\n",
        rows(table, " & ", " \\\\\n", print).trim_end_matches([' ', '\\', '\n'])
    )
}

pub(super) fn matrix_market(
    table: &Table<'_>,
    mut double: impl FnMut((usize, usize), Value<'_>) -> Result<f64>,
) -> Result<String> {
    let Table { rows, height, width, .. } = *table;
    let (nonzeros, columns) = (rows.count(), rows.transpose());
    let is_sparse = table.is_matrix && 3 * nonzeros < height.saturating_mul(width);
    let is_integer = |entry: Rational| entry.is_int() && i64::try_from(entry.numerator()).is_ok();
    let field = if table.gaps.is_empty() && rows.entries().all(|(.., entry)| is_integer(entry.exact())) {
        "integer"
    } else {
        "real"
    };
    let mut text = match is_sparse {
        true => format!("%%MatrixMarket matrix coordinate {field} general\n{height} {width} {nonzeros}\n"),
        false => format!("%%MatrixMarket matrix array {field} general\n{height} {width}\n"),
    };
    let listed = columns.entries().filter(|_| is_sparse);
    let places = (0..if is_sparse { 0 } else { height * width }).map(|at| (at / height, at % height));
    for (j, i, entry) in listed.chain(places.map(|(j, i)| (j, i, columns.get(j, i)))) {
        let value = decimal(&entry.exact()).filter(|_| !table.is_gap(j));
        let value = value.map_or_else(|| double((i, j), entry).map(|value| format!("{value:e}")), Ok)?;
        text += &if is_sparse { format!("{} {} {value}\n", i + 1, j + 1) } else { value + "\n" };
    }
    Ok(text)
}

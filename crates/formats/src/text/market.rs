//! Matrix Market, in array and coordinate form. Entries given twice are added, as SciPy does.

use crate::error::{Result, quoted, refusal};
use crate::grid::Grid;
use crate::lines::{counts, numbered_lines, words};
use crate::reading::Reading;
use fractions::{Rational, Value};
use std::collections::HashSet;

pub(super) fn recognises(text: &str) -> bool {
    text.trim_start().trim_start_matches('%').get(..12).is_some_and(|start| start.eq_ignore_ascii_case("MatrixMarket"))
}

pub(super) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Grid> {
    let mut lines = numbered_lines(text);
    let banner = lines.next().map_or(String::new(), |(_, line)| line.to_lowercase());
    let (is_sparse, is_pattern, mirror) = match banner.split_whitespace().collect::<Vec<_>>()[..] {
        [_, _, _, "complex", _] => return Err(refusal!(Entry, "line 1: the matrix is complex, not real")),
        [
            _,
            "matrix",
            form @ ("array" | "coordinate"),
            field @ ("real" | "double" | "integer" | "unsigned-integer" | "pattern"),
            symmetry,
        ] => {
            let mirror = [("general", 0), ("symmetric", 1), ("hermitian", 1), ("skew-symmetric", -1)]
                .into_iter()
                .find(|kind| kind.0 == symmetry);
            (
                form == "coordinate",
                field == "pattern",
                mirror.ok_or_else(|| refusal!(Damaged, "line 1: the symmetry {} is unknown", quoted(symmetry)))?.1,
            )
        }
        _ => {
            return Err(refusal!(
                Damaged,
                "line 1: the banner should be like \"%%MatrixMarket matrix coordinate real general\""
            ));
        }
    };
    let mut lines = lines.filter(|(_, line)| !line.starts_with('%'));
    let (size_line, sizes) = lines.next().ok_or_else(|| refusal!(Damaged, "the line with the size is missing"))?;
    let (rows, columns, stated) = match counts(sizes).as_deref() {
        Some(&[rows, columns, entries]) if is_sparse => (rows, columns, entries),
        Some(&[rows, columns]) if !is_sparse && !is_pattern => (rows, columns, 0),
        _ => return Err(refusal!(Damaged, "line {size_line}: {} is not the size of such a matrix", quoted(sizes))),
    };
    let size = [rows, columns];
    if is_sparse { reading.check_sparse_shape(&size) } else { reading.check_shape(&size) }
        .map_err(|error| error.on_line(size_line))?;
    let first_row = |column: u64| [column + 1, 0, column][(mirror + 1) as usize];
    let mut places = (0..columns).flat_map(|column| (first_row(column)..rows).map(move |row| (row, column)));
    let (expected, found) =
        (if is_sparse { stated } else { places.clone().count() as u64 }, lines.clone().count() as u64);
    if found != expected {
        return Err(refusal!(Damaged, "line {size_line} announces {expected} entries, but {found} lines follow"));
    }
    let mut array = reading.list(rows, columns, stated).map_err(|error| error.on_line(size_line))?;
    let (mut given, mut mirrored) = (Vec::new(), HashSet::new());
    for (number, line) in lines {
        let mut words = words(line);
        let mut store = || {
            let mut index = || words.next()?.parse::<u64>().ok().map(|index| index.wrapping_sub(1));
            let (row, column) = if is_sparse { index().zip(index()) } else { places.next() }
                .ok_or_else(|| refusal!(Damaged, "a row and a column should come first"))?;
            let value = if is_pattern {
                Rational::ONE
            } else {
                reading.number(words.next().ok_or_else(|| refusal!(Damaged, "the value is missing"))?)?
            };
            if words.next().is_some() || mirror < 0 && row == column && !value.is_zero() {
                return Err(refusal!(Damaged, "{} is not an entry of such a matrix", quoted(line)));
            }
            array.add(row, column, Value::Fraction(&value))?;
            let place = |row: u64, column: u64| row * columns + column;
            if mirror != 0 && row != column && mirrored.contains(&place(column, row)) {
                return Err(refusal!(
                    Ambiguous,
                    "both triangles are given, but the banner says that one mirrors the other; make it \"general\""
                ));
            }
            given.extend(is_sparse.then_some(place(row, column)));
            if mirror != 0 && row != column {
                mirrored.extend(is_sparse.then_some(place(row, column)));
                array.add(column, row, Value::Fraction(&(value * Rational::from(mirror))))
            } else {
                Ok(())
            }
        };
        store().map_err(|error| error.on_line(number))?;
    }
    given.sort_unstable();
    let repeated = given.windows(2).filter(|pair| pair[0] == pair[1]).count();
    if repeated > 0 {
        reading.note(format!("{repeated} of the entries repeat a place, and are added to it"));
    }
    Ok(array.into())
}

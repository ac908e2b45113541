//! MATLAB version 4: for each variable five counts, a name, and the values by columns.

use super::values::{Kind, Values};
use crate::choose::{Candidate, Content, choose};
use crate::error::{Result, damaged};
use crate::grid::Grid;
use crate::reading::Reading;

struct Header {
    is_big_endian: bool,
    /// The decimal digits of the first count: the number type, and full, text or sparse.
    precision: usize,
    class: u64,
    rows: u64,
    columns: u64,
    is_complex: bool,
    name_length: usize,
}

fn header(bytes: &[u8]) -> Option<Header> {
    [false, true].into_iter().find_map(|is_big_endian| {
        let count = |at| Values::words(bytes, is_big_endian).count(at).ok();
        let code = count(0)?.checked_sub(1000 * u64::from(is_big_endian)).filter(|code| *code < 60 && code % 10 < 3)?;
        let (is_complex, name_length) =
            (count(3).filter(|&flag| flag < 2)? == 1, count(4).filter(|length| (1..=256).contains(length))? as usize);
        Some(Header {
            is_big_endian,
            precision: code as usize / 10,
            class: code % 10,
            rows: count(1)?,
            columns: count(2)?,
            is_complex,
            name_length,
        })
    })
}

pub(super) fn recognises(bytes: &[u8]) -> bool {
    header(bytes).is_some()
}

pub(super) fn read(mut bytes: &[u8], reading: &mut Reading<'_>) -> Result<Grid> {
    let mut candidates = Vec::new();
    while !bytes.is_empty() {
        let Header { is_big_endian, precision, class, rows, columns, is_complex, name_length } =
            header(bytes).ok_or_else(|| damaged("a variable has no valid header"))?;
        let (kind, width) = [
            (Kind::Float, 8),
            (Kind::Float, 4),
            (Kind::Signed, 4),
            (Kind::Signed, 2),
            (Kind::Unsigned, 2),
            (Kind::Unsigned, 1),
        ][precision];
        let length = (rows * columns).saturating_mul(width as u64 * (1 + u64::from(is_complex)));
        let parts = bytes[20..]
            .split_at_checked(name_length)
            .and_then(|(name, rest)| Some((name, rest.split_at_checked(length.try_into().ok()?)?)));
        let (name, (data, rest)) =
            parts.ok_or_else(|| damaged(format!("it ends within a {rows}x{columns} variable")))?;
        let values = Values { bytes: data, kind, width, is_big_endian };
        // A sparse matrix is a table of triplets, whose last row holds the size.
        let dimensions = match class {
            2 if rows == 0 || columns < 3 => return Err(damaged("a sparse variable has no size")),
            2 => vec![values.count(rows as usize - 1)?, values.count(2 * rows as usize - 1)?],
            _ => vec![rows, columns],
        };
        let name = String::from_utf8_lossy(name).trim_end_matches('\0').into();
        candidates.push(match class {
            1 => Candidate { name, dimensions, content: Content::Other("text".into()) },
            _ if is_complex || class == 2 && columns > 3 => Candidate::complex(name, dimensions, reading.shape),
            2 => Candidate { name, dimensions, content: Content::Nonzeros((values, Some(rows as usize))) },
            _ => Candidate { name, dimensions, content: Content::Binary((values, None)) },
        });
        bytes = rest;
    }
    choose(candidates, reading, |(values, triplets), dimensions, reading| {
        let Some(count) = triplets else { return values.dense(dimensions, true, reading) };
        let index = |at: usize| Ok(values.count(at)?.wrapping_sub(1));
        let entries = (0..count - 1).map(|at| Ok(((index(at)?, index(count + at)?), at)));
        let third_column = &values.bytes[2 * count * values.width..];
        Values { bytes: third_column, ..values }.listed(dimensions[0], dimensions[1], entries, reading)
    })
}

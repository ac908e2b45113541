//! The files of Siconos. Each has a few counts, the storage type, the shape twice, M by columns, and q.
//!
//! An LCP starts with n. So does a relay problem, which has its lower and upper bounds after q. A mixed LCP starts with two flags, the
//! numbers of equations and of pairs, the first rows of its blocks, and whether each block holds pairs. What follows is free text, or a copy.

use crate::error::{Result, quoted, refusal};
use crate::grid::{Array, Grid};
use crate::lines::{counts, numbered_lines};
use crate::number::is_numeric;
use crate::reading::Reading;
use crate::shape::Shape;
use crate::special::Extended;
use fractions::Rational;

struct Header {
    /// How many lines it has, up to the repeated shape.
    lines: usize,
    storage: u64,
    shape: [u64; 2],
    /// For a mixed LCP: the first row of each block and then the order, and 1 for each block of pairs.
    blocks: Option<[Vec<u64>; 2]>,
}

/// No table starts with four lone counts and then a longer line.
fn header(text: &str) -> Option<Header> {
    let lines: Vec<&str> = numbered_lines(text).map(|(_, line)| line).take(10).collect();
    let numbers: Vec<Vec<u64>> = lines.iter().map_while(|line| counts(line)).collect();
    match &Vec::from_iter(numbers.iter().map(Vec::as_slice))[..] {
        [[1], [0 | 1], [_], [_], starts @ [0, _, ..], kinds, [storage], [rows], [columns], ..]
            if starts.len() == kinds.len() + 1 =>
        {
            Some(Header {
                lines: 9,
                storage: *storage,
                shape: [*rows, *columns],
                blocks: Some([starts.to_vec(), kinds.to_vec()]),
            })
        }
        [[order], [storage @ ..=2], [rows], [columns], ..] if [rows, columns] == [order; 2] => {
            let has_longer_line = lines[4..].iter().take(4).any(|line| line.split_whitespace().count() > 1);
            has_longer_line.then_some(Header { lines: 4, storage: *storage, shape: [*order; 2], blocks: None })
        }
        _ => None,
    }
}

pub(crate) fn recognises(text: &str) -> bool {
    header(text).is_some()
}

/// The header, the order, and the words from M on with their lines.
fn body<'a>(
    text: &'a str,
    reading: &Reading<'_>,
) -> Result<(Header, u64, impl Iterator<Item = (usize, &'a str)> + use<'a>)> {
    let header = header(text).expect("it has been recognised");
    let [order, columns] = header.shape;
    if header.storage != 0 {
        return Err(refusal!(
            Unsupported,
            "line {}: this Siconos file uses sparse or block storage; only dense storage (type 0) is read",
            header.lines - 2
        ));
    }
    Shape::Square.check(&header.shape)?;
    reading.limits.check("order", order)?;
    let lines = numbered_lines(text).skip(header.lines);
    let mut words = lines.flat_map(|(number, line)| line.split_whitespace().map(move |word| (number, word)));
    if !words.by_ref().take(2).map(|(_, word)| word.parse()).eq([Ok(order), Ok(columns)]) {
        return Err(refusal!(
            Damaged,
            "line {}: the shape should be repeated as \"{order} {order}\"",
            header.lines + 1
        ));
    }
    Ok((header, order, words))
}

pub(super) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Grid> {
    let (_, order, words) = body(text, reading)?;
    let (skipped, columns) = if matches!(reading.shape, Shape::Square) { (0, order) } else { (order * order, 1) };
    let mut words = words.skip(skipped as usize);
    reading.check_shape(&[order, columns])?;
    let mut entry = |_| {
        let (line, word) = words.next().ok_or_else(|| refusal!(Damaged, "the file ends before its last entry"))?;
        reading.number(word).map_err(|error| error.on_line(line))
    };
    let by_columns = (0..order * columns).map(&mut entry).collect::<Result<Vec<_>>>()?;
    if skipped == 0 {
        reading.note("read as a Siconos file, which lists the matrix by columns");
    } else if !reading.options.reads_own_bounds && bounds(text, reading)?.is_some() {
        return Err(refusal!(
            Unsupported,
            "this Siconos file has bounds on u or equations, which only solve reads, from the file of M"
        ));
    }
    Ok(Array::from_shape_vec((columns as usize, order as usize), by_columns)
        .expect("the count is right")
        .reversed_axes()
        .into())
}

/// The lower and the upper bounds, unless it is a plain LCP.
pub(crate) fn bounds(text: &str, reading: &mut Reading<'_>) -> Result<Option<[Vec<Extended>; 2]>> {
    let (header, order, words) = body(text, reading)?;
    let order = order as usize;
    if let Some([starts, kinds]) = header.blocks {
        if !starts.is_sorted() || starts.last() != Some(&(order as u64)) || kinds.iter().any(|&kind| kind > 1) {
            return Err(refusal!(
                Damaged,
                "line 5: the blocks should rise from 0 to {order}, and each be marked 0 or 1"
            ));
        }
        let is_pair = |i: usize| kinds[starts.partition_point(|&start| start <= i as u64) - 1] == 1;
        let lower = |i| if is_pair(i) { Extended::Finite(Rational::ZERO) } else { f64::NEG_INFINITY.into() };
        return Ok(Some([(0..order).map(lower).collect(), vec![f64::INFINITY.into(); order]]));
    }
    let after_q = words.skip(order * (order + 1)).take_while(|(_, word)| is_numeric(word));
    let numbers: Vec<(usize, &str)> = after_q.take(2 * order + 1).collect();
    if numbers.len() < order {
        return Ok(None);
    }
    if numbers.len() != 2 * order {
        let (line, word) = numbers[0];
        return Err(refusal!(
            Unsupported,
            "line {line}: more numbers follow q, from {} on, but not the {} bounds on u of a relay problem; delete them if u ≥ 0 is meant",
            quoted(word),
            2 * order
        ));
    }
    let bound = |(line, word): (usize, &str)| match crate::number::not_finite_value(word) {
        Some(value) => Ok(value.into()),
        None => reading.number(word).map(Extended::Finite).map_err(|error| error.on_line(line)),
    };
    let mut lower = numbers.into_iter().map(bound).collect::<Result<Vec<_>>>()?;
    let upper = lower.split_off(order);
    Ok(Some([lower, upper]))
}

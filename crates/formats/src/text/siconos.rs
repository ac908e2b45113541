//! The LCP files of Siconos: n, the storage type, the shape twice, M by columns, q, and free text.

use crate::error::{Result, quoted, refusal};
use crate::grid::{Array, Grid};
use crate::lines::{counts, numbered_lines};
use crate::number::is_numeric;
use crate::reading::Reading;
use crate::shape::Shape;

/// The order and the storage type. No table starts with four lone counts and then a longer line.
fn header(text: &str) -> Option<(u64, u64)> {
    let mut lines = numbered_lines(text).map(|(_, line)| line);
    let mut lone = || <[u64; 1]>::try_from(counts(lines.next()?)?).ok().map(|[count]| count);
    let (order, storage, rows, columns) = (lone()?, lone()?, lone()?, lone()?);
    (storage <= 2 && rows == order && columns == order && lines.take(4).any(|line| line.split_whitespace().count() > 1))
        .then_some((order, storage))
}

pub(super) fn recognises(text: &str) -> bool {
    header(text).is_some()
}

pub(super) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Grid> {
    let Some((order, 0)) = header(text) else {
        return Err(refusal!(
            Unsupported,
            "line 2: this Siconos file uses sparse or block storage; only dense storage (type 0) is read"
        ));
    };
    reading.limits.check("order", order)?;
    let mut words =
        numbered_lines(text).flat_map(|(number, line)| line.split_whitespace().map(move |word| (number, word))).skip(4);
    if !words.by_ref().take(2).map(|(_, word)| word.parse()).eq([Ok(order), Ok(order)]) {
        return Err(refusal!(Damaged, "line 5: the shape should be repeated as \"{order} {order}\""));
    }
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
    } else if let Some((line, word)) = words.next().filter(|(_, word)| is_numeric(word))
        && words.take_while(|(_, word)| is_numeric(word)).count() as u64 + 1 >= order
    {
        return Err(refusal!(
            Unsupported,
            "line {line}: more numbers follow q, from {} on. In a relay problem they are bounds on u, which are not read; delete them if u ≥ 0 is meant",
            quoted(word)
        ));
    }
    Ok(Array::from_shape_vec((columns as usize, order as usize), by_columns)
        .expect("the count is right")
        .reversed_axes()
        .into())
}

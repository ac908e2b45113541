//! SciPy's sparse `.npz`, in each form that `save_npz` writes. The matrix is the one that `toarray` gives.

use super::header::Npy;
use super::member;
use crate::binary::archive::Archive;
use crate::binary::values::Values;
use crate::error::{Result, damaged, refusal};
use crate::grid::Grid;
use crate::reading::Reading;

pub(super) fn read(archive: &mut Archive<'_>, reading: &mut Reading<'_>) -> Result<Grid> {
    let has_coords = archive.file_names().any(|name| name == "coords.npy");
    let mut part = |name| member(archive, name, usize::MAX);
    let numbers = |bytes| Npy::parse(bytes)?.numbers();
    let format = String::from_utf8_lossy(Npy::parse(&part("format")?)?.data).replace('\0', "");
    let shape = part("shape")?;
    let shape = numbers(&shape)?;
    let mut size = (0..shape.len().min(3)).map(|at| shape.count(at)).collect::<Result<Vec<_>>>()?;
    reading.check_sparse_shape(&size)?;
    let is_flat = size.len() == 1;
    if is_flat {
        size.insert(0, 1);
    }
    let &[rows, columns] = &size[..] else { return Err(damaged("a sparse array needs one or two dimensions")) };
    let data = part("data")?;
    let data = Npy::parse(&data)?;
    let values = data.numbers()?;
    match format.as_str() {
        "csr" | "csc" => {
            let (starts, indices) = (part("indptr")?, part("indices")?);
            let (starts, indices) = (numbers(&starts)?, numbers(&indices)?);
            let lines = if format == "csc" { columns } else { rows };
            if starts.len() as u64 != lines + 1 || indices.len() != values.len() {
                return Err(damaged("the sparse offsets, indices and values differ in number"));
            }
            values.compressed(starts, indices, &size, format == "csc", reading)
        }
        "coo" if has_coords => {
            let coords = part("coords")?;
            let coords = Npy::parse(&coords)?;
            let (indices, count) = (coords.numbers()?, values.len());
            if coords.dimensions != [if is_flat { 1 } else { 2 }, count as u64] {
                return Err(damaged("the sparse indices and values differ in number"));
            }
            let place = |at: usize| match (is_flat, coords.is_by_columns) {
                (true, _) => Ok((0, indices.count(at)?)),
                (false, true) => Ok((indices.count(2 * at)?, indices.count(2 * at + 1)?)),
                (false, false) => Ok((indices.count(at)?, indices.count(count + at)?)),
            };
            values.listed(rows, columns, (0..count).map(|at| Ok((place(at)?, at))), reading)
        }
        "coo" => {
            let (down, across) = (part("row")?, part("col")?);
            let (down, across) = (numbers(&down)?, numbers(&across)?);
            if down.len() != values.len() || across.len() != values.len() {
                return Err(damaged("the sparse indices and values differ in number"));
            }
            let entries = (0..values.len()).map(|at| Ok(((down.count(at)?, across.count(at)?), at)));
            values.listed(rows, columns, entries, reading)
        }
        "dia" => by_diagonals(&data, numbers(&part("offsets")?)?, rows, columns, reading),
        "bsr" => by_blocks(&data, numbers(&part("indptr")?)?, numbers(&part("indices")?)?, rows, columns, reading),
        _ => Err(refusal!(Unsupported, "the sparse format {format:?} is not read; save the matrix as csr, csc or coo")),
    }
}

/// Row k of `data` is a diagonal, with each entry under its own column. What lies outside the matrix is padding.
fn by_diagonals(
    data: &Npy<'_>,
    offsets: Values<'_>,
    rows: u64,
    columns: u64,
    reading: &mut Reading<'_>,
) -> Result<Grid> {
    let values = data.numbers()?;
    let (count, length) = match data.dimensions[..] {
        [count, length] if count == offsets.len() as u64 && count.checked_mul(length) == Some(values.len() as u64) => {
            (count as usize, length as usize)
        }
        _ => return Err(damaged("the diagonals and their offsets differ in number")),
    };
    let offsets = (0..count).map(|at| offsets.offset(at)).collect::<Result<Vec<i64>>>()?;
    let entries = (0..values.len()).filter_map(|at| {
        let (diagonal, column) = if data.is_by_columns { (at % count, at / count) } else { (at / length, at % length) };
        let row = u64::try_from((column as i64).checked_sub(offsets[diagonal])?).ok()?;
        (row < rows && (column as u64) < columns).then_some(Ok(((row, column as u64), at)))
    });
    values.listed(rows, columns, entries, reading)
}

/// Compressed rows whose entries are dense blocks of one size.
fn by_blocks(
    data: &Npy<'_>,
    starts: Values<'_>,
    indices: Values<'_>,
    rows: u64,
    columns: u64,
    reading: &mut Reading<'_>,
) -> Result<Grid> {
    let values = data.numbers()?;
    let &[count, height, width] = &data.dimensions[..] else { return Err(damaged("the blocks need three dimensions")) };
    let size = height.saturating_mul(width);
    let fits = size > 0 && count.checked_mul(size) == Some(values.len() as u64) && !data.is_by_columns;
    if !fits || (starts.len() as u64).saturating_sub(1).checked_mul(height) != Some(rows) {
        return Err(damaged("the blocks do not fit the matrix"));
    }
    let entries = starts.lines(rows / height, count as usize)?.flat_map(|(line, block)| {
        (0..size).map(move |within| {
            let column = indices.count(block)?.saturating_mul(width).saturating_add(within % width);
            Ok(((line * height + within / width, column), block * size as usize + within as usize))
        })
    });
    values.listed(rows, columns, entries, reading)
}

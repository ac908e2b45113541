//! The binary formats that list only the nonzeros.

use super::bytes::{bytes_of, mat_element, npy_header};
use super::table::Table;
use crate::error::{Result, refusal};
use fractions::Nonzeros;
use std::io::{Cursor, Write};
use zip::write::{SimpleFileOptions, ZipWriter};

/// The offsets at which the rows start, and the column of each entry, as 32-bit integers.
fn pattern(matrix: &Nonzeros, height: usize) -> Result<(Vec<u8>, Vec<u8>)> {
    if matrix.count().max(matrix.order()) > i32::MAX as usize / 16 {
        return Err(refusal!(Unsupported, "the matrix is too large for this format; write .mtx"));
    }
    let ends = (0..height).scan(0, |end, i| {
        *end += matrix.row(i).len() as u32;
        Some(*end)
    });
    let starts = std::iter::once(0).chain(ends).flat_map(u32::to_le_bytes).collect();
    Ok((starts, matrix.entries().flat_map(|(_, j, _)| (j as u32).to_le_bytes()).collect()))
}

/// The variable `M` of a MATLAB file, without the file's header. `values` are those of `transpose`.
pub(super) fn mat_variable(transpose: &Nonzeros, values: &[f64]) -> Result<Vec<u8>> {
    let words = |words: [u32; 2]| words.map(u32::to_le_bytes).concat();
    let ((starts, rows), order) = (pattern(transpose, transpose.order())?, transpose.order() as u32);
    let (flags, dimensions) = (words([5, values.len().max(1) as u32]), words([order, order]));
    let parts = [(6, &flags[..]), (5, &dimensions), (1, b"M"), (5, &rows), (5, &starts), (9, &bytes_of(values))];
    Ok(mat_element(14, &parts.map(|(kind, data)| mat_element(kind, data)).concat()))
}

/// SciPy's `save_npz` of compressed rows. `values` are those of `table`.
pub(super) fn npz(table: &Table<'_>, values: &[f64]) -> Result<Vec<u8>> {
    let (starts, columns) = pattern(table.rows, table.height)?;
    let members = [
        ("indices", "<i4", format!("{},", values.len()), columns),
        ("indptr", "<i4", format!("{},", table.height + 1), starts),
        ("format", "|S3", String::new(), b"csr".to_vec()),
        ("shape", "<i8", "2,".into(), [table.height as u64, table.width as u64].map(u64::to_le_bytes).concat()),
        ("data", "<f8", format!("{},", values.len()), bytes_of(values)),
    ];
    let write = || -> zip::result::ZipResult<Vec<u8>> {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, code, shape, data) in members {
            let options = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
            archive.start_file(format!("{name}.npy"), options)?;
            archive.write_all(&npy_header(code, &shape))?;
            archive.write_all(&data)?;
        }
        Ok(archive.finish()?.into_inner())
    };
    write().map_err(|error| refusal!(Unsupported, "{error}"))
}

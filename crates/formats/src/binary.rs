//! Recognises the binary formats by their first bytes.

mod archive;
mod mat4;
mod mat5;
mod numpy;
mod values;
mod xlsx;

pub(crate) use archive::without_gzip;
pub(crate) use numpy::stream_doubles;

use crate::error::Result;
use crate::foreign;
use crate::grid::Grid;
use crate::reading::Reading;

/// `None` if the file is in none of them.
pub(crate) fn read(bytes: &[u8], reading: &mut Reading<'_>) -> Option<Result<Grid>> {
    if let Some(error) = foreign::by_signature(bytes) {
        return Some(Err(error));
    }
    Some(match bytes {
        _ if bytes.starts_with(b"\x93NUMPY") => numpy::read_npy(bytes, reading),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => read_archive(bytes, reading),
        _ if mat5::recognises(bytes) => mat5::read(bytes, reading),
        _ if mat4::recognises(bytes) => mat4::read(bytes, reading),
        _ => return None,
    })
}

fn read_archive(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Grid> {
    let archive = archive::open(bytes, &reading.limits)?;
    if archive.file_names().any(|name| name == "xl/workbook.xml") {
        xlsx::read(bytes, archive, reading)
    } else if archive.file_names().all(|name| name.ends_with(".npy")) {
        numpy::read_npz(archive, reading)
    } else {
        Err(foreign::by_members(archive.file_names()))
    }
}

//! Recognises the binary formats by their first bytes.

mod mat4;
mod mat5;
mod numpy;
mod values;
mod xlsx;

use crate::reading::{Array, Reading};
use crate::{Result, error};
use std::io::{self, Cursor, Read};
use zip::ZipArchive;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// `None` if the file is in none of them.
pub(crate) fn read(bytes: &[u8], reading: &mut Reading<'_>) -> Option<Result<Array>> {
    Some(match bytes {
        _ if bytes.starts_with(b"MATLAB 7.3 MAT")
            || bytes.starts_with(b"\x89HDF")
            || matches!(bytes.get(124..128), Some(b"\0\x02IM" | b"\x02\0MI")) =>
        {
            Err(error!(
                "this is a v7.3 (HDF5) file, which is not read; load it in MATLAB or Octave and save it again with save('file.mat', '-v7')"
            ))
        }
        _ if bytes.starts_with(b"\x93NUMPY") => numpy::read_npy(bytes, reading),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => read_archive(bytes, reading),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            Err(error!("this is an old or encrypted Office file; save it as .xlsx or CSV without a password"))
        }
        [0x1f, 0x8b, ..] => Err(error!("the file is compressed with gzip; unpack it first")),
        _ if mat5::recognises(bytes) => mat5::read(bytes, reading),
        _ if mat4::recognises(bytes) => mat4::read(bytes, reading),
        _ => return None,
    })
}

fn damaged(cause: impl std::fmt::Display) -> crate::Error {
    error!("the file is damaged or cut short: {cause}")
}

fn read_archive(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Array> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut total = 0u64;
    for at in 0..archive.len() {
        total = total.saturating_add(archive.by_index_raw(at).map_err(damaged)?.size());
        reading.limits.check("unpacked", total)?;
    }
    // The sizes above are only claims. Unpacking into nothing checks them, and the checksums too.
    for at in 0..archive.len() {
        let member = archive.by_index(at).map_err(damaged)?;
        let size = member.size();
        if io::copy(&mut member.take(size + 1), &mut io::sink()).map_err(damaged)? != size {
            return Err(damaged("a member does not have its stated size"));
        }
    }
    if archive.file_names().any(|name| name == "xl/workbook.xml") {
        xlsx::read(bytes, reading)
    } else if archive.file_names().all(|name| name.ends_with(".npy")) {
        numpy::read_npz(archive, reading)
    } else {
        Err(error!("this zip archive is neither .xlsx nor .npz"))
    }
}

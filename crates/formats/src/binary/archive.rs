//! Zip archives, whose members are unpacked only as far as their stated sizes, and gzip.

use crate::error::{Result, damaged};
use crate::limits::Limits;
use flate2::read::MultiGzDecoder;
use std::borrow::Cow;
use std::io::{self, Cursor, Read};
use zip::ZipArchive;

pub(super) type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub(super) fn open<'a>(bytes: &'a [u8], limits: &Limits) -> Result<Archive<'a>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut total = 0u64;
    for at in 0..archive.len() {
        total = total.saturating_add(archive.by_index_raw(at).map_err(damaged)?.size());
    }
    limits.check("unpacked", total).map(|()| archive)
}

/// A member and its stated size. Asking for one byte more reaches the checksum, or shows the size to be false.
pub(super) fn member<'a, 'b>(archive: &'a mut Archive<'b>, name: &str) -> Result<(impl Read + use<'a, 'b>, u64)> {
    let member = archive.by_name(name).map_err(damaged)?;
    let size = member.size();
    Ok((member.take(size + 1), size))
}

pub(super) fn check_size(found: u64, stated: u64) -> Result<()> {
    if found == stated { Ok(()) } else { Err(damaged("a member does not have its stated size")) }
}

/// Unpacks every member into nothing, before a reader that trusts the sizes gets the archive.
pub(super) fn check_all(archive: &mut Archive<'_>) -> Result<()> {
    let names: Vec<String> = archive.file_names().map(String::from).collect();
    names.iter().try_for_each(|name| {
        let (mut member, size) = member(archive, name)?;
        check_size(io::copy(&mut member, &mut io::sink()).map_err(damaged)?, size)
    })
}

/// The contents of a file that gzip has compressed. Any other file is its own contents.
pub(crate) fn without_gzip<'a>(bytes: &'a [u8], limits: &Limits) -> Result<Cow<'a, [u8]>> {
    if !bytes.starts_with(b"\x1f\x8b") {
        return Ok(bytes.into());
    }
    // Its stated size cannot be trusted, so it is first unpacked into nothing.
    let stream = || MultiGzDecoder::new(bytes).take((limits.unpacked as u64).saturating_add(1));
    let size = io::copy(&mut stream(), &mut io::sink()).map_err(damaged)?;
    limits.check("unpacked", size)?;
    let mut contents = Vec::with_capacity(size as usize);
    stream().read_to_end(&mut contents).map_err(damaged)?;
    Ok(contents.into())
}

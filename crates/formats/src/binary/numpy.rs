//! NumPy's `.npy` and `.npz`, and SciPy's sparse `.npz`.

mod header;
mod sparse;

use super::archive::{self, Archive};
use super::values;
use crate::choose::{Candidate, Content, choose};
use crate::error::{Error, ErrorKind, Result, damaged};
use crate::grid::Grid;
use crate::reading::Reading;
use crate::shape::Shape;
use fractions::nonzeros::Builder;
use header::{LONGEST_HEADER, Npy};
use std::io::Read;

/// A buffer of this size stays in the cache.
const BUFFER_BYTES: usize = 1 << 17;

fn candidate<T>(npy: &Npy<'_>, name: &str, place: T, shape: Shape) -> Candidate<T> {
    let (name, dimensions) = (name.into(), npy.dimensions.clone());
    match npy.values() {
        Ok(_) => Candidate { name, dimensions, content: Content::Binary(place) },
        Err(kind) if kind == "complex" => Candidate::complex(name, dimensions, shape),
        Err(kind) => Candidate { name, dimensions, content: Content::Other(kind) },
    }
}

fn load(npy: &Npy<'_>, reading: &mut Reading<'_>) -> Result<Grid> {
    npy.numbers()?.dense(&npy.dimensions, npy.is_by_columns, reading)
}

pub(super) fn read_npy(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Grid> {
    let npy = Npy::parse(bytes)?;
    choose(vec![candidate(&npy, "", (), reading.shape)], reading, |(), _, reading| load(&npy, reading))
}

/// The same for a square array of doubles in a `file` of this `size`, which goes straight into their array. `None` for any other file.
pub(crate) fn stream_doubles(mut file: impl Read, size: u64, reading: &mut Reading<'_>) -> Option<Result<Grid>> {
    let mut start = vec![0; LONGEST_HEADER + 12];
    file.read_exact(&mut start).ok()?;
    let npy = Npy::parse(&start).ok()?;
    let &[order, columns] = &npy.dimensions[..] else { return None };
    let data_size = size.checked_sub((start.len() - npy.data.len()) as u64)?;
    let count = order.checked_mul(order).filter(|&count| count <= Builder::CAPACITY as u64)?;
    if !npy.values().ok()?.are_doubles() || order != columns || data_size != 8 * count {
        return None;
    }
    let mut data = npy.data.chain(file);
    Some(choose(vec![candidate(&npy, "", (), reading.shape)], reading, |(), _, reading| {
        reading.check_binary_shape(&npy.dimensions)?;
        let (mut entries, mut buffer) = (Vec::with_capacity(count as usize), vec![0; BUFFER_BYTES]);
        while entries.len() < count as usize {
            let bytes = &mut buffer[..BUFFER_BYTES.min(8 * (count as usize - entries.len()))];
            data.read_exact(bytes).map_err(damaged)?;
            entries.extend(bytes.as_chunks().0.iter().map(|&word| f64::from_le_bytes(word)));
        }
        values::square(entries, order as usize, npy.is_by_columns, reading)
    }))
}

/// Up to `most` bytes of an array's file.
fn member(archive: &mut Archive<'_>, name: &str, most: usize) -> Result<Vec<u8>> {
    let ((member, size), mut bytes) = (archive::member(archive, &format!("{name}.npy"))?, Vec::new());
    member.take(most as u64).read_to_end(&mut bytes).map_err(damaged)?;
    archive::check_size(bytes.len() as u64, size.min(most as u64)).map(|()| bytes)
}

pub(super) fn read_npz(mut archive: Archive<'_>, reading: &mut Reading<'_>) -> Result<Grid> {
    let names: Vec<String> =
        archive.file_names().filter_map(|name| name.strip_suffix(".npy")).map(String::from).collect();
    if ["format", "shape", "data"].iter().all(|part| names.iter().any(|name| name == part)) {
        return sparse::read(&mut archive, reading);
    }
    let mut candidates = Vec::new();
    for name in &names {
        let start = member(&mut archive, name, LONGEST_HEADER + 12)?;
        // A pickled object may be the matrix, unless the matrix is there under its usual name.
        let unreadable = |error: Error| {
            let is_beside = error.kind() == ErrorKind::Unsupported
                && name != "M"
                && names.iter().any(|name| name == "M")
                && reading.options.variable.as_ref() != Some(name);
            let content = if is_beside { Content::Other("not numbers".into()) } else { Content::Unread(error) };
            Candidate { name: name.clone(), dimensions: Vec::new(), content }
        };
        candidates.push(Npy::parse(&start).map_or_else(unreadable, |npy| candidate(&npy, name, name, reading.shape)));
    }
    choose(candidates, reading, |name, _, reading| {
        load(&Npy::parse(&member(&mut archive, name, usize::MAX)?)?, reading)
    })
}

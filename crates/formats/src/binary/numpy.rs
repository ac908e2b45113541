//! NumPy's `.npy` and `.npz`, and SciPy's sparse `.npz`.

mod header;
mod sparse;

use super::archive::{self, Archive};
use crate::choose::{Candidate, Content, choose};
use crate::error::{Error, ErrorKind, Result, damaged};
use crate::grid::Grid;
use crate::reading::Reading;
use crate::shape::Shape;
use header::{LONGEST_HEADER, Npy};
use std::io::Read;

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

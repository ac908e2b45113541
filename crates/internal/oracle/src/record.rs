//! Keeps each certificate that a test has checked, so that the second checker can be held to the same result.

use fractions::{Budget, Matrix};
use std::fs::OpenOptions;
use std::io::Write;
use std::path::Path;

/// Notes that a certificate was accepted, or rejected for a cause that may be left empty.
///
/// It does nothing unless `SUFFMAT_CERTIFICATES` names a folder, as it does under `cargo xtask test`.
pub fn record(matrix: &Matrix, certificate: &[u8], result: Result<(), &str>) {
    let Some(folder) = std::env::var_os("SUFFMAT_CERTIFICATES") else { return };
    let path = Path::new(&folder).join(format!("{}-{:?}", std::process::id(), std::thread::current().id()));
    let (matrix, result) =
        (matrix.to_string(), result.map_or_else(|cause| format!("rejected {cause}"), |()| "verified".into()));
    let head = format!("{} {} {result}\n{matrix}", matrix.len(), certificate.len());
    let file = OpenOptions::new().create(true).append(true).open(path);
    file.and_then(|mut file| file.write_all(&[head.as_bytes(), certificate].concat()))
        .expect("the folder can be written");
}

/// The result of `verify`, after it is noted.
pub fn recorded<'a, T, E>(
    matrix: &Matrix,
    certificate: &'a [u8],
    verify: impl FnOnce(&Matrix, &'a [u8], &Budget) -> Result<T, E>,
) -> Result<T, E> {
    let result = verify(matrix, certificate, &Budget::unlimited());
    record(matrix, certificate, result.as_ref().map(|_| ()).map_err(|_| ""));
    result
}

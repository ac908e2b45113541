//! Replaces a file all at once or not at all.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Fills a temporary file beside `path` by `write`, then renames it. On failure the old file is whole.
///
/// A device or a pipe cannot be replaced, and is written directly.
pub fn write_atomically<T>(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> io::Result<T> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return write(&mut fs::OpenOptions::new().write(true).open(path)?);
    }
    // Replacing a symbolic link would leave its target stale.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = folder_of(&target);
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let temporary = builder.prefix(".suffmat-").tempfile_in(folder).map_err(|error| io::Error::from(error.kind()))?;
    let mut out = BufWriter::new(temporary.as_file());
    let result = write(&mut out)?;
    let file = out.into_inner()?;
    existing.map_or(Ok(()), |metadata| file.set_permissions(metadata.permissions()))?;
    file.sync_all()?;
    // On Windows `fs::rename` replaces a file that we are reading elsewhere, and `persist` does not.
    let (_, written) = temporary.keep()?;
    if let Err(error) = patiently(if cfg!(windows) { 40 } else { 0 }, || fs::rename(&written, &target)) {
        let _ = fs::remove_file(&written);
        return Err(error);
    }
    Ok(result)
}

/// Tries again while access is denied, as it is on Windows while another program has the file open.
fn patiently(retries: usize, mut attempt: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    const SHARING_VIOLATION: i32 = 32;
    for _ in 0..retries {
        match attempt() {
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {}
            Err(error) if error.raw_os_error() == Some(SHARING_VIOLATION) => {}
            outcome => return outcome,
        }
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    attempt()
}

/// The folder that holds `path`, which is `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use super::*;
    use io::ErrorKind::{NotFound, PermissionDenied};

    #[test]
    fn only_a_denial_is_tried_again_and_not_for_ever() {
        let outcome = |retries, mut errors: Vec<io::ErrorKind>| {
            patiently(retries, || errors.pop().map_or(Ok(()), |kind| Err(kind.into()))).map_err(|error| error.kind())
        };
        assert_eq!(outcome(2, vec![PermissionDenied; 2]), Ok(()));
        assert_eq!(outcome(1, vec![PermissionDenied; 2]), Err(PermissionDenied));
        assert_eq!(outcome(2, vec![NotFound]), Err(NotFound));
    }
}

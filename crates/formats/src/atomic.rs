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
    temporary.persist(target)?;
    Ok(result)
}

/// The folder that holds `path`, which is `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

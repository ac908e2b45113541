//! What the name of a file stands for.

use anyhow::{Context, Result, bail};
use formats::Format;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// Extensions that promise a format which is not written.
const FOREIGN_EXTENSIONS: &str =
    "xlsx xls xlsb ods gz bz2 xz zst zip json h5 hdf5 jld2 nc pkl pickle parquet feather rds rdata m py jl r";

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn open(path: &Path) -> Result<Box<dyn Read>> {
    Ok(if is_standard_stream(path) {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path).context("cannot open it")?)
    })
}

pub fn format_of(path: &Path) -> Result<Format> {
    let Some(extension) = path.extension().map(|extension| extension.to_string_lossy()) else {
        return Ok(Format::Text);
    };
    let Some(format) = Format::from_extension(&extension) else {
        bail!(
            "cannot write .{extension}; use .txt, .csv, .mtx, .mat, .npy, .npz or .tex, or name one of them with --format"
        )
    };
    Ok(format)
}

/// The same for an output that has no `--format`. It is text under a name such as `q.dat` or `run.1`.
pub fn vector_format_of(path: &Path) -> Result<Format> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if FOREIGN_EXTENSIONS.split(' ').any(|foreign| foreign == extension) {
        bail!("cannot write {}: use .txt, .csv, .mtx, .mat, .npy, .npz or .tex", path.display());
    }
    Ok(Format::from_extension(&extension).unwrap_or(Format::Text))
}

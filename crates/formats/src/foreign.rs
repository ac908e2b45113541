//! Names the formats that are known but not read, so that such a file is not called damaged.

use crate::error::{Error, refusal};

/// First bytes, and what they announce.
const SIGNATURES: [(&[u8], &str); 25] = [
    (b"\xd0\xcf\x11\xe0", "an old or encrypted Office file (.xls)"),
    (b"\x1f\x8b", "compressed with gzip twice"),
    (b"BZh9", "compressed with bzip2"),
    (b"\xfd7zXZ", "compressed with xz"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd"),
    (b"7z\xbc\xaf", "a 7-Zip archive"),
    (b"Rar!", "a RAR archive"),
    (b"%PDF-", "a PDF document"),
    (b"{\\rtf", "an RTF document"),
    (b"\x89PNG", "a PNG picture"),
    (b"\xff\xd8\xff", "a JPEG picture"),
    (b"PAR1\x15", "a Parquet file"),
    (b"ARROW1", "an Arrow or Feather file"),
    (b"SQLite format", "an SQLite database"),
    (b"CDF\x01", "a NetCDF file"),
    (b"CDF\x02", "a NetCDF file"),
    (b"RDX", "an R data file"),
    (b"X\n\0\0\0", "an R data file"),
    (b"Octave-1-", "in Octave's binary format"),
    (b"\0\x12\x7b\x50", "a PETSc binary matrix"),
    (b"HDF5-based Julia", "a JLD2 (HDF5) file"),
    (b"\x80\x02", "a Python pickle"),
    (b"\x80\x03", "a Python pickle"),
    (b"\x80\x04\x95", "a Python pickle"),
    (b"\x80\x05\x95", "a Python pickle"),
];

fn not_read(what: &str) -> Error {
    refusal!(Unsupported, "the file is {what}, which is not read; save the matrix as text, CSV, .mtx, .mat or .npy")
}

pub(crate) fn by_signature(bytes: &[u8]) -> Option<Error> {
    if bytes.starts_with(b"MATLAB 7.3 MAT")
        || bytes.starts_with(b"\x89HDF")
        || matches!(bytes.get(124..128), Some(b"\0\x02IM" | b"\x02\0MI"))
    {
        return Some(refusal!(
            Unsupported,
            "this is a v7.3 (HDF5) file, which is not read; load it in MATLAB or Octave and save it again with save('file.mat', '-v7')"
        ));
    }
    let is_tar = matches!(bytes.get(257..263), Some(b"ustar\0" | b"ustar "));
    let known = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)).map(|(_, what)| *what);
    known.or(is_tar.then_some("a tar archive")).map(|what| match what.starts_with("compressed") {
        true => refusal!(Unsupported, "the file is {what}; unpack it first"),
        false => not_read(what),
    })
}

/// For a zip archive that is neither `.xlsx` nor `.npz`.
pub(crate) fn by_members<'a>(mut names: impl Iterator<Item = &'a str>) -> Error {
    let known = names.find_map(|name| match name {
        "content.xml" => Some("an OpenDocument file (.ods)"),
        "xl/workbook.bin" => Some("a binary Excel workbook (.xlsb)"),
        "word/document.xml" => Some("a Word document"),
        "matlab/document.xml" => Some("a MATLAB live script"),
        _ if name.ends_with("data.pkl") => Some("a PyTorch file"),
        _ => name.starts_with("Index/Document.iwa").then_some("a Numbers spreadsheet"),
    });
    known.map_or_else(|| refusal!(Unsupported, "this zip archive is neither .xlsx nor .npz; unpack it first"), not_read)
}

pub(crate) fn by_text(text: &str) -> Option<Error> {
    let lines: Vec<&str> = text.lines().map(str::trim).filter(|line| !line.is_empty()).take(30).collect();
    let starts = |line: &str, word: &str| line.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    let any_starts = |word: &str| lines.iter().any(|line| starts(line, word));
    let is_fortran_format = |line: &&str| line.starts_with('(') && line.contains(['I', 'i']) && line.ends_with(')');
    let is_matrix_type = |line: &&str| {
        matches!(line.to_ascii_uppercase().as_bytes(), [b'R' | b'C' | b'P' | b'I', _, b'A' | b'E', b' ', ..])
    };
    let what = match () {
        () if lines.windows(2).take(3).any(|pair| is_matrix_type(&pair[0]) && is_fortran_format(&pair[1])) => {
            "in Harwell-Boeing or Rutherford-Boeing format"
        }
        () if any_starts("param ") && lines.iter().any(|line| line.contains(":=")) => "AMPL data",
        () if any_starts("NAME") && lines.contains(&"ROWS") => "a linear program in MPS format",
        () if ["<?xml", "<!doctype", "<html", "<table"].into_iter().any(any_starts) => "HTML or XML",
        () if any_starts("\"cell_type\"") => "a Jupyter notebook",
        () if any_starts("version https://git-lfs") => "a Git LFS pointer in place of the data",
        () => return None,
    };
    Some(not_read(what))
}

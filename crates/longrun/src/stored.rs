//! The envelope of stored state: a line with the kind and version, a line of JSON, and a checksum.

use crate::error::{Error, ErrorKind, Result, cannot_write, require};
use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};
use std::io;
use std::path::Path;

const VERSIONS: [&str; 2] = ["1", "2"];

pub(crate) fn write(path: &Path, kind: &str, version: u8, value: &impl Serialize) -> Result<()> {
    let content = format!("suffmat-{kind} {version}\n{}\n", serde_json::to_string(value).map_err(io::Error::from)?);
    formats::write_atomically(path, |out| writeln!(out, "{content}end {:x}", Sha256::digest(&content)))
        .map_err(cannot_write(path))
}

/// `None` if there is no such file.
pub(crate) fn read<T: DeserializeOwned>(path: &Path, kind: &str) -> Result<Option<T>> {
    match std::fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        opened => opened.map_err(Error::from).and_then(|bytes| parse(&String::from_utf8_lossy(&bytes), kind)).map(Some),
    }
    .map_err(|error| error.within(format_args!("{kind} {}", path.display())))
}

fn parse<T: DeserializeOwned>(text: &str, kind: &str) -> Result<T> {
    let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
    let version = first.strip_prefix(&format!("suffmat-{kind} "));
    let version =
        version.ok_or_else(|| Error::new(ErrorKind::Damaged, format_args!("this is not a suffmat {kind}")))?;
    require!(
        VERSIONS.contains(&version),
        UnknownVersion,
        "it has format version {version:?}, but this release reads versions 1 and 2"
    );
    let (json, end) = rest.split_once('\n').unwrap_or((rest, ""));
    let checksum = format!("end {:x}\n", Sha256::digest(format!("{first}\n{json}\n")));
    require!(end == checksum, Damaged, "it is damaged: the checksum is wrong or missing");
    serde_json::from_str(json).map_err(|error| Error::new(ErrorKind::Damaged, format_args!("it is damaged: {error}")))
}

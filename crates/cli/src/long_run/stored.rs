//! The envelope of stored state: a line with the kind and version, a line of JSON, and a checksum.

use anyhow::{Context, Result, bail, ensure};
use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};
use std::io::{ErrorKind, Read};
use std::path::Path;

const VERSION: &str = "1";

pub fn write(path: &Path, kind: &str, value: &impl Serialize) -> Result<()> {
    let content = format!("suffmat-{kind} {VERSION}\n{}\n", serde_json::to_string(value)?);
    let written = formats::write_atomically(path, |out| writeln!(out, "{content}end {:x}", Sha256::digest(&content)));
    written.with_context(|| format!("cannot write {}", path.display()))
}

/// `None` if there is no such file.
pub fn read<T: DeserializeOwned>(path: &Path, kind: &str) -> Result<Option<T>> {
    let mut bytes = Vec::new();
    match std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        opened => opened.map_err(Into::into).and_then(|_| parse(&String::from_utf8_lossy(&bytes), kind)).map(Some),
    }
    .with_context(|| format!("{kind} {}", path.display()))
}

fn parse<T: DeserializeOwned>(text: &str, kind: &str) -> Result<T> {
    let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
    let Some(version) = first.strip_prefix(&format!("suffmat-{kind} ")) else { bail!("this is not a suffmat {kind}") };
    ensure!(version == VERSION, "it has format version {version:?}, but this release reads version {VERSION}");
    let (json, end) = rest.split_once('\n').unwrap_or((rest, ""));
    ensure!(
        end == format!("end {:x}\n", Sha256::digest(format!("{first}\n{json}\n"))),
        "it is damaged: the checksum is wrong or missing"
    );
    serde_json::from_str(json).context("it is damaged")
}

//! Writing files, each in the format that its name stands for.

use crate::arguments::Writing;
use crate::files::{format_of, is_standard_stream, vector_format_of};
use crate::job::{Held, Input, Job};
use anyhow::{Context, Result};
use formats::{Encoded, Format};
use fractions::{Matrix, Rational};
use std::io::{self, Write};
use std::path::Path;

impl Job {
    /// Whether a matrix that is written to `path` stays in memory.
    pub(crate) fn keeps(&self, path: &Path) -> bool {
        matches!(self.memory.get(path), Some(Held::Output))
    }

    pub(crate) fn write(&self, path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.must_finish();
        formats::write_atomically(path, write).with_context(|| format!("cannot write {}", path.display()))
    }

    /// Writes the bytes to `path`, or returns them if they are for standard output.
    pub(crate) fn deliver(&self, path: Option<&Path>, bytes: Vec<u8>) -> Result<Option<Vec<u8>>> {
        match path.filter(|path| !is_standard_stream(path)) {
            Some(path) => self.write(path, |out| out.write_all(&bytes)).map(|()| None),
            None => Ok(Some(bytes)),
        }
    }

    /// The same for a matrix, whose rows are scaled already if `writing` asks for that.
    pub(crate) fn deliver_matrix(
        &self,
        matrix: &Matrix,
        path: Option<&Path>,
        writing: Writing,
    ) -> Result<Option<Vec<u8>>> {
        if path.is_some_and(|path| self.keeps(path)) {
            let labels = self.facts.labels.get().filter(|_| self.facts.order.get() == Some(&matrix.order()));
            self.facts
                .kept
                .get_or_init(|| Input { labels: labels.cloned().unwrap_or_default(), ..matrix.clone().into() });
            return Ok(None);
        }
        let format = writing.format.map_or_else(|| path.map_or(Ok(Format::Text), format_of), Ok)?;
        let encoded = formats::encode(matrix, format)?;
        if encoded.rounded > 0 {
            let remedy = if writing.scale_rows {
                "text holds any entry exactly"
            } else {
                "--scale-rows scales each row to integers, which keeps sufficiency and changes the handicap"
            };
            let message = format_args!(
                "this format rounds {} of the entries, which can destroy sufficiency; {remedy}",
                encoded.rounded
            );
            self.note(path.unwrap_or(Path::new("-")), "warning", message);
        }
        self.deliver(path, encoded.bytes)
    }

    /// The vectors as columns. `name` is that of the variable in a `.mat` file.
    pub(crate) fn encode_columns(
        &self,
        name: &str,
        columns: &[impl AsRef<[Rational]>],
        path: &Path,
        format: Format,
    ) -> Result<Vec<u8>> {
        self.noting_rounding(formats::encode_named_columns(name, columns, format), path)
    }

    /// The bytes of vectors for `path`.
    pub(crate) fn noting_rounding(&self, encoded: Result<Encoded, formats::Error>, path: &Path) -> Result<Vec<u8>> {
        let encoded = encoded.with_context(|| format!("cannot write {}", path.display()))?;
        if encoded.rounded > 0 {
            let message = format_args!(
                "this format rounds {} of the entries to doubles; text holds them exactly",
                encoded.rounded
            );
            self.note(path, "note", message);
        }
        Ok(encoded.bytes)
    }

    /// A vector in the format of its path. Text has one integer or fraction a line, like a matrix.
    pub(crate) fn encode_vector(&self, name: &str, values: &[Rational], path: &Path) -> Result<Vec<u8>> {
        match vector_format_of(path)? {
            Format::Text => Ok(values.iter().map(|value| format!("{value}\n")).collect::<String>().into()),
            format => self.encode_columns(name, &[values], path, format),
        }
    }
}

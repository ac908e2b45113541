//! Reading the user's files and writing new ones, with the common options applied.

use crate::arguments::Writing;
use crate::job::{Held, Input, Job};
use anyhow::{Context, Result, bail, ensure};
use arithmetic::{Matrix, Rational, largest_dense, nonzeros_of};
use construct::{Generated, Recipe, RecipeLimits};
use decide::Method;
use formats::{Format, Limits, ReadOptions, folder_of};
use std::cell::Cell;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

/// No double needs a larger exponent.
const ORDINARY_EXPONENT: usize = 400;

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    fs::canonicalize(a).is_ok_and(|a| fs::canonicalize(b).is_ok_and(|b| a == b))
}

pub fn open(path: &Path) -> Result<Box<dyn Read>> {
    Ok(if is_standard_stream(path) {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path).context("cannot open it")?)
    })
}

impl Job {
    pub(crate) fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        self.common
            .limit
            .iter()
            .for_each(|(name, value)| limits.named(name).into_iter().for_each(|limit| *limit = *value));
        limits
    }

    fn read_options(&self, variable: Option<String>) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.variable, options.decimal_mark, options.limits) = (variable, self.common.decimal, self.limits());
        options.margins = self.common.margins;
        options
    }

    pub(crate) fn read_bytes(&self, path: &Path) -> Result<Vec<u8>> {
        if let Some(Held::Bytes(bytes)) = self.memory.get(path) {
            return Ok(bytes.clone());
        }
        let limits = self.limits();
        let size = fs::metadata(path).map_or(0, |metadata| metadata.len());
        limits.check("unpacked", size)?;
        // Growing by doubling would take up to twice the file's size.
        let mut bytes = Vec::with_capacity(size as usize + 1);
        open(path)?
            .take((limits.unpacked as u64).saturating_add(1))
            .read_to_end(&mut bytes)
            .context("cannot read it")?;
        limits.check("unpacked", bytes.len() as u64)?;
        Ok(bytes)
    }

    /// The job's matrix. A `.toml` file is a recipe, and is built.
    pub(crate) fn read_matrix(&self) -> Result<Input> {
        self.read(false)
    }

    /// The same for work that can do with the nonzeros of a matrix past the order limit.
    pub(crate) fn read_sparse_matrix(&self) -> Result<Input> {
        // Whoever lowers the limit wants larger files refused.
        self.read(self.limits().order >= Limits::default().order)
    }

    fn read(&self, large_sparse: bool) -> Result<Input> {
        self.budget.check()?;
        self.budget.begin("reading");
        let mut input = if let Some(Held::Matrix(input)) = self.memory.get(&self.file) {
            let limit = largest_dense(&input.matrix);
            ensure!(
                large_sparse || input.matrix.fits_dense(),
                "this needs the matrix dense, and its order is past {limit}"
            );
            input.clone()
        } else if self.file.extension().is_some_and(|extension| extension == "toml") {
            self.build_recipe()?.matrix.into()
        } else {
            let mut options = self.read_options(self.common.var.clone());
            options.large_sparse = large_sparse;
            let loaded = formats::read_matrix(&self.read_bytes(&self.file)?, &options)?;
            loaded.notes.iter().for_each(|note| self.note(&self.file, "note", note));
            Input { matrix: loaded.value, rounding: loaded.rounding, labels: loaded.labels }
        };
        self.facts.order.get_or_init(|| input.matrix.order());
        tracing::debug!(order = input.matrix.order(), "read the matrix");
        if self.common.snap.is_some() {
            let rows = nonzeros_of(&input.matrix);
            let mut values: Vec<Rational> = rows.entries().map(|(.., entry)| entry.exact()).collect();
            let changed = self.snap(&self.file, &mut values)?.unwrap_or(0);
            let mut values = values.into_iter();
            let snapped = rows.map(|_, _, _| values.next().expect("one value an entry"));
            input = Input { matrix: snapped.into_matrix(largest_dense(&input.matrix)), rounding: None, ..input };
            self.facts.snapped.get_or_init(|| changed);
        }
        self.budget.begin("");
        Ok(input)
    }

    pub(crate) fn read_vector(&self, path: &Path, variable: Option<String>, length: usize) -> Result<Vec<Rational>> {
        let mut vector = if let Some(Held::Vector(vector)) = self.memory.get(path) {
            ensure!(vector.len() == length, "it has {} entries, but the matrix has order {length}", vector.len());
            vector.clone()
        } else {
            let loaded = formats::read_vector(&self.read_bytes(path)?, length, &self.read_options(variable))?;
            loaded.notes.iter().for_each(|note| self.note(path, "note", note));
            loaded.value
        };
        self.snap(path, &mut vector)?;
        Ok(vector)
    }

    fn snap<'a>(&self, path: &Path, values: impl IntoIterator<Item = &'a mut Rational>) -> Result<Option<usize>> {
        let changed =
            self.common.snap.as_ref().map(|distance| formats::snap(values, distance, &self.budget)).transpose()?;
        changed.inspect(|changed| self.note(path, "note", format_args!("--snap changed {changed} of the entries")));
        Ok(changed)
    }

    pub(crate) fn build_recipe(&self) -> Result<Generated> {
        let limits = self.limits();
        let recipe = Recipe::parse(&formats::decode_text(&self.read_bytes(&self.file)?)?)?;
        let expansion = Cell::new(0);
        let parse_number = &|text: &str| {
            let value = formats::parse_number(text, &limits).map_err(|error| error.to_string())?;
            let added_digits = (arithmetic::number::height(&value) * 3 / 10).saturating_sub(text.len());
            expansion.set(expansion.get() + if added_digits > ORDINARY_EXPONENT { added_digits as u64 } else { 0 });
            limits.check("expansion", expansion.get()).map(|()| value).map_err(|error| error.to_string())
        };
        self.constructed(|decider| {
            recipe.build(&RecipeLimits { order: limits.order, digits: limits.digits, parse_number }, decider)
        })
    }

    /// Lends `build` the engine, and tells a stop from a failure.
    pub(crate) fn constructed(
        &self,
        build: impl FnOnce(construct::Decider<'_>) -> Result<Generated, construct::Error>,
    ) -> Result<Generated> {
        let built = build(&|matrix, property| decide::check(matrix, property, Method::Auto, &self.budget).verdict);
        self.budget.check()?;
        self.facts.order.get_or_init(|| built.as_ref().map_or(0, |built| built.matrix.order()));
        Ok(built?)
    }

    /// Whether a matrix that is written to `path` stays in memory.
    pub(crate) fn keeps(&self, path: &Path) -> bool {
        matches!(self.memory.get(path), Some(Held::Output))
    }

    /// Fails now, rather than after a long search, if `path` could not be written.
    pub(crate) fn check_output(&self, path: &Path) -> Result<()> {
        ensure!(!is_standard_stream(path), "this output needs a file name, not -");
        ensure!(!is_same_file(path, &self.file), "writing {} would overwrite the input", path.display());
        ensure!(!path.is_dir(), "cannot write {}: it is a folder", path.display());
        if !path.exists() && !self.keeps(path) {
            tempfile::tempfile_in(folder_of(path))
                .map_err(|error| io::Error::from(error.kind()))
                .with_context(|| format!("cannot write {}", path.display()))?;
        }
        Ok(())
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
            self.facts.kept.get_or_init(|| matrix.clone().into());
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

/// One entry a line.
pub fn vector_text(values: &[Rational]) -> Vec<u8> {
    values.iter().map(|value| format!("{value}\n")).collect::<String>().into()
}

//! Reading the user's files, with the common options applied. Vectors are paired with the matrix by their labels.

use crate::files::{is_standard_stream, open};
use crate::job::{Held, Input, Job};
use anyhow::{Context, Result, ensure};
use construct::{Generated, Recipe, RecipeLimits};
use decide::Method;
use formats::{Labels, Limits, Loaded, ReadOptions};
use fractions::{Matrix, Rational, largest_dense, nonzeros_of};
use std::cell::Cell;
use std::fs;
use std::io::Read;
use std::path::Path;

/// No double needs a larger exponent.
const ORDINARY_EXPONENT: usize = 400;

/// From this many bytes on, a copy of a file costs more than opening it twice.
const LARGE_FILE: u64 = 1 << 16;

/// What `convert` takes.
pub(crate) enum Array {
    Matrix(Input),
    Vector(Vec<Rational>),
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

    pub(crate) fn read_options(&self, variable: Option<String>) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.variable, options.decimal_mark, options.limits) = (variable, self.common.decimal, self.limits());
        options.margins = self.common.margins;
        if let Some(given) = self.facts.bounds_given.get() {
            options.bounds_given = given.clone();
        }
        options
    }

    pub(crate) fn read_bytes(&self, path: &Path) -> Result<Vec<u8>> {
        if let Some(Held::Bytes(bytes)) = self.memory.get(path) {
            return Ok(bytes.clone());
        }
        if let Some(bytes) = self.facts.bytes.get().filter(|_| path == self.file) {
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
        self.read(self.allows_large_sparse())
    }

    /// Whoever lowers the limit wants larger files refused.
    fn allows_large_sparse(&self) -> bool {
        self.limits().order >= Limits::default().order
    }

    fn matrix_options(&self, large_sparse: bool) -> ReadOptions {
        let mut options = self.read_options(self.common.var.clone());
        options.large_sparse = large_sparse;
        options.reads_own_bounds = self.facts.bounds_given.get().is_some();
        options
    }

    /// Whether the job's file holds data, and stands for no recipe and for nothing in memory.
    pub(crate) fn has_data_file(&self) -> Result<bool> {
        if self.decided.is_none() {
            self.budget.check()?;
        }
        self.budget.begin("reading");
        let is_held = matches!(self.memory.get(&self.file), Some(Held::Matrix(_) | Held::Vector(..)));
        let is_recipe = self.file.extension().is_some_and(|extension| extension == "toml");
        Ok(!is_held && !is_recipe)
    }

    /// Its bytes, if it does.
    fn data_file(&self) -> Result<Option<Vec<u8>>> {
        self.has_data_file()?.then(|| self.read_bytes(&self.file)).transpose()
    }

    /// The matrix in the job's data file. A large array of doubles is read without a copy of its bytes.
    fn load_matrix(&self, options: &ReadOptions) -> Result<Loaded<Matrix>> {
        let size = fs::metadata(&self.file).ok().filter(fs::Metadata::is_file).map_or(0, |metadata| metadata.len());
        let is_on_disk = !self.memory.contains_key(&self.file) && !is_standard_stream(&self.file);
        if is_on_disk && size > LARGE_FILE {
            options.limits.check("unpacked", size)?;
            if let Some(loaded) = formats::stream_matrix(open(&self.file)?, size, options) {
                return Ok(loaded?);
            }
        }
        Ok(formats::read_matrix(&self.read_bytes(&self.file)?, options)?)
    }

    /// Passes on the notes.
    pub(crate) fn unwrap_loaded<T>(&self, path: &Path, loaded: Loaded<T>) -> (T, Option<f64>, Labels) {
        for note in &loaded.notes {
            self.note(path, if loaded.warnings.contains(note) { "warning" } else { "note" }, note);
        }
        self.facts.has_notes.get_or_init(|| !loaded.notes.is_empty());
        (loaded.value, loaded.rounding, loaded.all_labels)
    }

    fn read(&self, large_sparse: bool) -> Result<Input> {
        let input = match (self.has_data_file()?, self.memory.get(&self.file)) {
            (true, _) => {
                let loaded = self.load_matrix(&self.matrix_options(large_sparse))?;
                let (matrix, rounding, labels) = self.unwrap_loaded(&self.file, loaded);
                Input { matrix, rounding, labels }
            }
            (false, Some(Held::Matrix(input))) => {
                let limit = largest_dense(&input.matrix);
                ensure!(
                    large_sparse || input.matrix.fits_dense(),
                    "this needs the matrix dense, and its order is past {limit}"
                );
                input.clone()
            }
            (false, _) => self.build_recipe()?.matrix.into(),
        };
        self.take_up(input)
    }

    /// The matrix and the q that the job's file holds.
    pub(crate) fn read_problem(&self, q_variable: Option<&str>) -> Result<(Input, Vec<Rational>)> {
        let bytes = self.data_file()?.context("it holds no q; name a file with q after it")?;
        let loaded = formats::read_problem(&bytes, q_variable, &self.matrix_options(self.allows_large_sparse()))?;
        let ((matrix, mut q), rounding, labels) = self.unwrap_loaded(&self.file, loaded);
        let input = self.take_up(Input { matrix, rounding, labels })?;
        self.snap(&self.file, &mut q)?;
        Ok((input, q))
    }

    /// The job's matrix, or else the vector that its file holds.
    pub(crate) fn read_array(&self) -> Result<Array> {
        let (mut vector, labels) = match (self.data_file()?, self.memory.get(&self.file)) {
            (None, Some(Held::Vector(vector, labels))) => (vector.clone(), labels.clone()),
            (None, _) => return self.read_sparse_matrix().map(Array::Matrix),
            (Some(bytes), _) => {
                let options = self.matrix_options(self.allows_large_sparse());
                let loaded = match formats::read_matrix(&bytes, &options) {
                    Ok(loaded) => {
                        let (matrix, rounding, labels) = self.unwrap_loaded(&self.file, loaded);
                        return self.take_up(Input { matrix, rounding, labels }).map(Array::Matrix);
                    }
                    // One number is a matrix, and a square past the limit is no vector.
                    Err(error) => formats::read_any_vector(&bytes, &options)
                        .ok()
                        .filter(|loaded| loaded.value.len() > 1)
                        .ok_or(error)?,
                };
                let (vector, _, labels) = self.unwrap_loaded(&self.file, loaded);
                (vector, labels)
            }
        };
        self.facts.order.get_or_init(|| vector.len());
        self.facts.labels.get_or_init(|| labels);
        if let Some(changed) = self.snap(&self.file, &mut vector)? {
            self.facts.snapped.get_or_init(|| changed);
        }
        Ok(Array::Vector(vector))
    }

    /// Makes this the matrix that the job reports on, and snaps it if that is asked for.
    fn take_up(&self, mut input: Input) -> Result<Input> {
        self.facts.labels.get_or_init(|| input.labels.clone());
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

    /// A vector for the matrix of `input`, in its order. Among several variables, the one called `name` is taken.
    pub(crate) fn read_vector(
        &self,
        path: &Path,
        name: &str,
        variable: Option<String>,
        input: &Input,
    ) -> Result<Vec<Rational>> {
        let length = input.matrix.order();
        let (vector, labels) = if let Some(Held::Vector(vector, labels)) = self.memory.get(path) {
            ensure!(vector.len() == length, "it has {} entries, but the matrix has order {length}", vector.len());
            (vector.clone(), labels.clone())
        } else {
            let mut options = self.read_options(variable);
            options.vector_name = (name != "q").then(|| name.into());
            let loaded = formats::read_vector(&self.read_bytes(path)?, length, &options)?;
            let (vector, _, labels) = self.unwrap_loaded(path, loaded);
            (vector, labels)
        };
        let pairing = input.labels.pair_vector(&labels)?;
        if let Some(note) = &pairing.note {
            self.note(path, "note", note);
        }
        let mut vector = pairing.apply(vector);
        self.snap(path, &mut vector)?;
        Ok(vector)
    }

    pub(crate) fn snap<'a>(
        &self,
        path: &Path,
        values: impl IntoIterator<Item = &'a mut Rational>,
    ) -> Result<Option<usize>> {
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
            let added_digits = (fractions::number::height(&value) * 3 / 10).saturating_sub(text.len());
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
}

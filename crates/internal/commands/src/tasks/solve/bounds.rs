//! The bounds of `solve`: from the options, or from M's own file.

use crate::arguments::Solve;
use crate::files::{is_standard_stream, open};
use crate::job::{Held, Input, Job};
use anyhow::{Context, Result, bail, ensure};
use formats::Extended;
use fractions::Rational;
use lcp::Bounds;
use std::io::Read;
use std::path::{Path, PathBuf};

const SIDES: [&str; 2] = ["lower", "upper"];
/// The bytes that tell whether a file can have a place for bounds.
const START: u64 = 8;

/// Those that the format of M's file has a place for.
pub(super) type Own = Option<[Vec<Extended>; 2]>;

/// Where the bounds of one side come from.
enum Source {
    Number(Extended),
    File { path: PathBuf, variable: Option<String> },
}

fn sources(job: &Job, arguments: &Solve) -> Result<[Option<Source>; 2]> {
    let source = |side: &str, given: &Option<PathBuf>, variable: &Option<String>| {
        let in_own_file = |variable| Source::File { path: job.file.clone(), variable: Some(variable) };
        let Some(path) = given else { return Ok(variable.clone().map(in_own_file)) };
        let word = path.to_string_lossy();
        if let Some(number) = number(job, &word) {
            ensure!(variable.is_none(), "--{side}-var needs a file, but --{side} is a number");
            return Ok(Some(Source::Number(number)));
        }
        let is_name = word.chars().all(|c| c.is_alphanumeric() || c == '_') && !path.exists() && variable.is_none();
        let in_file = || Source::File { path: path.clone(), variable: variable.clone() };
        Ok(Some(if is_name && !job.memory.contains_key(&job.file) { in_own_file(word.into()) } else { in_file() }))
    };
    Ok([
        source("lower", &arguments.lower, &arguments.lower_var)?,
        source("upper", &arguments.upper, &arguments.upper_var)?,
    ])
}

fn number(job: &Job, word: &str) -> Option<Extended> {
    let not_finite = || word.parse::<f64>().ok().filter(|_| word.ends_with(char::is_alphabetic)).map(Extended::Other);
    formats::parse_number(word, &job.limits()).ok().map(Extended::Finite).or_else(not_finite)
}

/// Tells the readers of M and q which bounds are taken care of, and finds those of the file itself.
pub(super) fn prepare(job: &Job, arguments: &Solve) -> Result<Own> {
    let variable = |source| match source {
        Source::File { variable, .. } => variable.unwrap_or_default(),
        Source::Number(_) => String::new(),
    };
    let given = sources(job, arguments)?.map(|source| source.map(variable));
    job.facts.bounds_given.get_or_init(|| given);
    if !job.has_data_file()? || job.memory.contains_key(&job.file) {
        return Ok(None);
    }
    if is_standard_stream(&job.file) || !job.file.is_file() {
        let bytes = job.read_bytes(&job.file)?;
        job.facts.bytes.get_or_init(|| bytes);
    } else {
        // A large array is not read twice.
        let mut start = Vec::new();
        open(&job.file)?.take(START).read_to_end(&mut start).context("cannot read it")?;
        if [&b"\x93NUMPY"[..], b"MATLAB", b"PK", b"%%"].iter().any(|mark| start.starts_with(mark)) {
            return Ok(None);
        }
    }
    Ok(formats::read_own_bounds(&job.read_bytes(&job.file)?, &job.read_options(None))?)
}

pub(super) fn read(job: &Job, input: &Input, own: Own, arguments: &Solve) -> Result<Bounds> {
    let (order, sources) = (input.matrix.order(), sources(job, arguments)?);
    if own.is_none() && sources.iter().all(Option::is_none) {
        return Ok(Bounds::default());
    }
    if own.is_some() {
        let is_replaced = sources.iter().any(Option::is_some);
        job.note(
            &job.file,
            "note",
            if is_replaced { "the options replace bounds of the file" } else { "it has its own bounds on u" },
        );
    }
    let defaults = own.unwrap_or_else(|| [0.0, f64::INFINITY].map(|bound| vec![bound.into(); order]));
    let mut sides = [Vec::new(), Vec::new()];
    for (at, (source, default)) in sources.into_iter().zip(defaults).enumerate() {
        let (side, is_upper) = (SIDES[at], at == 1);
        sides[at] = match source {
            None => finite_part(job, default, is_upper)?,
            Some(Source::Number(number)) => finite_part(job, vec![number; order], is_upper)?,
            Some(Source::File { path, variable }) => from_file(job, input, &path, variable.clone(), is_upper)
                .with_context(|| {
                    let variable = variable.map_or(String::new(), |name| format!("the variable {name:?} of "));
                    format!("the {side} bounds from {variable}{}", path.display())
                })?,
        };
    }
    let [lower, upper] = sides;
    if let Some(i) =
        (0..order).find(|&i| lower[i].as_ref().zip(upper[i].as_ref()).is_some_and(|(lower, upper)| lower > upper))
    {
        let [lower, upper] =
            [&lower[i], &upper[i]].map(|bound| bound.as_ref().map(crate::decimal::short).unwrap_or_default());
        bail!("at index {}, the lower bound {lower} is above the upper bound {upper}", job.names().of(i));
    }
    Ok(Bounds::new(lower, upper)?)
}

fn from_file(
    job: &Job,
    input: &Input,
    path: &Path,
    variable: Option<String>,
    is_upper: bool,
) -> Result<Vec<Option<Rational>>> {
    let order = input.matrix.order();
    let (entries, labels) = if let Some(Held::Columns(columns, labels)) = job.memory.get(path) {
        ensure!(columns.length() == order, "it has {} entries, but the matrix has order {order}", columns.length());
        (columns.get(0), labels.clone())
    } else {
        let loaded = formats::read_bounds(&job.read_bytes(path)?, order, is_upper, &job.read_options(variable))?;
        let (entries, _, labels) = job.unwrap_loaded(path, loaded);
        (entries, labels)
    };
    let pairing = input.labels.pair_vector(&labels)?;
    if let Some(note) = &pairing.note {
        job.note(path, "note", note);
    }
    let mut bounds = finite_part(job, pairing.apply(entries), is_upper)?;
    job.snap(path, bounds.iter_mut().flatten())?;
    Ok(bounds)
}

/// `None` for the infinity on this side.
fn finite_part(job: &Job, entries: Vec<Extended>, is_upper: bool) -> Result<Vec<Option<Rational>>> {
    let bound = |(i, entry): (usize, Extended)| match entry {
        Extended::Finite(bound) => Ok(Some(bound)),
        Extended::Other(infinity) if infinity.is_infinite() && (infinity > 0.0) == is_upper => Ok(None),
        Extended::Other(other) => {
            bail!("the {} bound at index {} cannot be {other}", SIDES[usize::from(is_upper)], job.names().of(i))
        }
    };
    entries.into_iter().enumerate().map(bound).collect()
}

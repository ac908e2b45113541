//! The files that `solve` writes.

use crate::arguments::Solve;
use crate::files::{format_of, vector_format_of};
use crate::job::Job;
use crate::report::Report;
use anyhow::{Result, ensure};
use formats::Format;
use fractions::Rational;
use fractions::number::from_f64;
use std::path::Path;

/// CSV with a header, or the same six columns in a format that has no place for one.
pub(super) fn encode_trace(job: &Job, trace: &[lcp::Iteration], path: &Path) -> Result<Vec<u8>> {
    let format = vector_format_of(path)?;
    let mut text = String::from("iteration,mu,distance,correctors,step,kappa\n");
    let mut columns: [Vec<Rational>; 6] = Default::default();
    for (&lcp::Iteration { mu, distance, correctors, step, kappa, .. }, number) in trace.iter().zip(1u32..) {
        text += &format!("{number},{mu:e},{distance:e},{correctors},{step:e},{kappa:e}\n");
        // An infinite κ shows as the largest double.
        for (column, value) in columns.iter_mut().zip([number.into(), mu, distance, correctors.into(), step, kappa]) {
            column.push(from_f64(value.min(f64::MAX)).unwrap_or_default());
        }
    }
    if matches!(format, Format::Text | Format::Csv) {
        return Ok(text.into());
    }
    ensure!(
        !trace.is_empty(),
        "cannot write {}: there was no iteration; a .csv file takes an empty trace",
        path.display()
    );
    job.encode_columns("trace", &columns, path, format)
}

/// A column without a solution is written as NaN.
pub(super) fn write(
    job: &Job,
    report: &mut Report,
    solutions: &[Option<Vec<Rational>>],
    arguments: &Solve,
) -> Result<()> {
    let Some(path) = &arguments.output else { return Ok(()) };
    let Some(height) = solutions.iter().flatten().next().map(Vec::len) else {
        job.note(path, "note", "it is not written, since there is no solution to write");
        return Ok(());
    };
    let format = arguments.format.map_or_else(|| format_of(path), Ok)?;
    let encoded =
        formats::encode_solutions("u", height, &Vec::from_iter(solutions.iter().map(Option::as_deref)), format);
    report.payload = job.deliver(Some(path), job.noting_rounding(encoded, path)?)?;
    report.field("output", path.to_string_lossy());
    Ok(())
}

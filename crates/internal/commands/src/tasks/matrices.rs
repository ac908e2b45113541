//! `generate`, `build` and `convert`.

use crate::arguments::{Convert, Generate, Output, Writing};
use crate::decimal::interval;
use crate::files::{format_of, is_standard_stream};
use crate::job::{Job, Plan};
use crate::paths::is_same_file;
use crate::read::Array;
use crate::report::{Report, Status, strings};
use anyhow::{Context, Result, ensure};
use construct::{Generated, Parameters, Recipe};
use formats::Format;
use fractions::{Matrix, Rational, nonzeros_of};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

pub fn generate(arguments: Generate) -> Plan {
    Plan::new(vec![arguments.family.name().into()], json!({}), move |job| {
        job.limits().check("order", arguments.n as u64)?;
        let mut parameters = Parameters::new(arguments.family, arguments.n, arguments.seed);
        (parameters.sparse, parameters.not_sufficient, parameters.kappa) =
            (arguments.sparse, arguments.not_sufficient, arguments.kappa.clone());
        let generated = job.constructed(|decider| construct::generate(&parameters, decider))?;
        let encode_witness = |path| {
            let x = generated.witness.as_ref().context("this family comes with no witness")?;
            if arguments.output.writing.scale_rows {
                job.note(path, "warning", "it attains the handicap of the matrix before --scale-rows changes that");
            }
            job.encode_vector("witness", x, path)
        };
        let witness = arguments.witness.as_deref().map(encode_witness).transpose()?;
        let mut report = describe(job, &generated, &arguments.output)?;
        let recipe = Recipe::text_for(&parameters);
        if let Some(path) = &arguments.recipe {
            job.write(path, |out| out.write_all(recipe.as_bytes()))?;
        }
        if let Some(witness) = witness {
            job.deliver(arguments.witness.as_deref(), witness)?;
        }
        report.field("recipe", recipe);
        Ok(report)
    })
}

pub fn build(recipe: PathBuf, output: Output) -> Plan {
    Plan::new(vec![recipe], json!({}), move |job| describe(job, &job.build_recipe()?, &output))
}

pub fn convert(arguments: Convert) -> Plan {
    Plan::new(vec![arguments.input.clone()], json!({}), move |job| {
        let Convert { ref input, ref target, writing, sparse } = arguments;
        let is_mat = || writing.format.or(format_of(target).ok()) == Some(Format::Mat);
        ensure!(!sparse || is_mat(), "--sparse is for .mat files; .mtx and .npz are sparse without it");
        let array = job.read_array()?;
        let is_whole = job.common.var.is_none() && job.facts.has_notes.get() != Some(&true);
        ensure!(
            is_whole || is_standard_stream(target) || job.keeps(target) || !is_same_file(input, target),
            "writing {} would overwrite the input, and lose what else it holds",
            target.display()
        );
        let mut input = match array {
            Array::Matrix(input) => input,
            Array::Vector(vector) => return convert_vector(job, &vector, &arguments),
        };
        if sparse {
            input.matrix = nonzeros_of(&input.matrix).clone().into_matrix(0);
        }
        if job.keeps(target) && !writing.scale_rows {
            job.facts.kept.get_or_init(|| input.clone());
        }
        deliver(job, &input.matrix, Some(target), writing)
    })
}

fn convert_vector(job: &Job, vector: &[Rational], Convert { target, writing, .. }: &Convert) -> Result<Report> {
    ensure!(!writing.scale_rows, "it is a vector, and --scale-rows is for a matrix");
    let name = target.to_string_lossy();
    let mut report = Report::new(
        Status::Yes,
        format!("wrote a vector of length {} to {name}", vector.len()),
        json!({"output": name}),
    );
    if !job.keeps(target) {
        if job.names().0.is_some() {
            job.note(target, "note", "the labels are not written, and the entries keep their order");
        }
        let format = writing.format.map_or_else(|| format_of(target), Ok)?;
        report.payload = job.deliver(Some(target), job.encode_columns("q", &[vector], target, format)?)?;
    }
    if job.keeps(target) || report.payload.is_some() {
        report.field("vector", strings(vector));
    }
    Ok(report)
}

fn deliver(job: &Job, matrix: &Matrix, path: Option<&Path>, writing: Writing) -> Result<Report> {
    let name = path.unwrap_or(Path::new("-")).to_string_lossy();
    let mut report = Report::new(
        Status::Yes,
        format!("wrote a matrix of order {} to {name}", matrix.order()),
        json!({"output": name}),
    );
    let factor = |i| {
        let row: Vec<_> = nonzeros_of(matrix).row(i).map(|(_, entry)| entry.exact()).collect();
        job.budget.check().map(|()| fractions::number::primitive(&row).0)
    };
    let factors =
        writing.scale_rows.then(|| (0..matrix.order()).map(factor).collect::<Result<Vec<_>, _>>()).transpose()?;
    let scaled = factors.map(|factors| matrix.scale_rows(&factors));
    let matrix = scaled.as_ref().unwrap_or(matrix);
    report.payload = job.deliver_matrix(matrix, path, writing)?;
    if job.common.json && report.payload.is_some() {
        ensure!(
            matrix.fits_dense(),
            "JSON holds every entry, and the matrix is past the order limit; name an output file"
        );
        report.field("matrix", matrix.view().rows().into_iter().map(|row| strings(&row.to_vec())).collect::<Value>());
    }
    Ok(report)
}

fn describe(job: &Job, generated: &Generated, output: &Output) -> Result<Report> {
    let mut report = deliver(job, &generated.matrix, output.output.as_deref(), output.writing)?;
    report.field("sufficient", generated.handicap.is_some());
    // Scaling the rows changes the handicap.
    if let Some(handicap) = generated.handicap.as_ref().filter(|_| !output.writing.scale_rows) {
        report.field("lower", handicap.lower.to_string());
        report.field("upper", handicap.upper.to_string());
        report.fields.extend(generated.witness.as_ref().map(|x| ("witness".into(), json!({"x": strings(x)}))));
        let bounds = handicap.upper.finite().map(|upper| interval(&handicap.lower, Some(upper)));
        report.lines.extend(bounds.map(|bounds| format!("by construction its handicap is {bounds}")));
    }
    Ok(report)
}

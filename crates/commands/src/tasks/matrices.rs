//! `generate`, `build` and `convert`.

use crate::arguments::{Convert, Generate, Output, Writing};
use crate::decimal::interval;
use crate::files::{format_of, vector_text};
use crate::job::{Input, Job, Plan};
use crate::report::{Report, Status, strings};
use anyhow::{Context, Result, ensure};
use arithmetic::{Matrix, nonzeros_of};
use construct::{Generated, Parameters, Recipe};
use formats::Format;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

pub fn generate(arguments: Generate) -> Plan {
    Plan::new(vec![arguments.family.name().into()], json!({}), move |job| {
        job.limits().check("order", arguments.n as u64)?;
        let mut parameters = Parameters::new(arguments.family, arguments.n, arguments.seed);
        (parameters.sparse, parameters.not_sufficient, parameters.kappa) =
            (arguments.sparse, arguments.not_sufficient, arguments.kappa.clone());
        let generated = job.constructed(|decider| construct::generate(&parameters, decider))?;
        let witness = arguments
            .witness
            .as_ref()
            .map(|path| generated.witness.as_ref().map(|x| (path, x)).context("this family comes with no witness"))
            .transpose()?;
        let mut report = describe(job, &generated, &arguments.output)?;
        let recipe = Recipe::text_for(&parameters);
        if let Some(path) = &arguments.recipe {
            job.write(path, |out| out.write_all(recipe.as_bytes()))?;
        }
        if let Some((path, x)) = witness {
            job.write(path, |out| out.write_all(&vector_text(x)))?;
        }
        report.field("recipe", recipe);
        Ok(report)
    })
}

pub fn build(recipe: PathBuf, output: Output) -> Plan {
    Plan::new(vec![recipe], json!({}), move |job| {
        output.output.iter().filter(|path| path.exists()).try_for_each(|path| job.check_output(path))?;
        describe(job, &job.build_recipe()?, &output)
    })
}

pub fn convert(Convert { input, target, writing, sparse }: Convert) -> Plan {
    Plan::new(vec![input], json!({}), move |job| {
        let is_mat = || writing.format.or(format_of(&target).ok()) == Some(Format::Mat);
        ensure!(!sparse || is_mat(), "--sparse is for .mat files; .mtx and .npz are sparse without it");
        let Input { mut matrix, rounding, labels } = job.read_sparse_matrix()?;
        if sparse {
            matrix = nonzeros_of(&matrix).clone().into_matrix(0);
        }
        if job.keeps(&target) && !writing.scale_rows {
            job.facts.kept.get_or_init(|| Input { matrix: matrix.clone(), rounding, labels: labels.clone() });
        }
        let mut report = deliver(job, &matrix, Some(&target), writing)?;
        report.fields.extend(labels.map(|labels| ("labels".into(), labels.into())));
        Ok(report)
    })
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
        job.budget.check().map(|()| arithmetic::number::primitive(&row).0)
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

//! `export` and `import`: the way to a global solver and back.

use super::check::{undecided, verdict_report, write_certificate};
use crate::arguments::Export;
use crate::files::is_standard_stream;
use crate::job::Plan;
use crate::report::{Report, Status};
use anyhow::{Context, ensure};
use certificate::Property;
use nlp::Model;
use serde_json::json;
use std::path::PathBuf;

pub fn export(arguments: Export) -> Plan {
    Plan::new(vec![arguments.file.clone()], json!({}), move |job| {
        let (model, caveat) = match arguments.model {
            5 => (Model::Five(arguments.norm), "solvers return small negative values for sufficient matrices too"),
            6 => (
                Model::Six { bound: arguments.bound.unwrap_or(100.0) },
                "this model can come arbitrarily near 0 for a column sufficient matrix",
            ),
            _ => (
                Model::Seven { lambda: arguments.lambda, bound: arguments.bound.unwrap_or(1.0) },
                "this model's optimum is negative for every matrix",
            ),
        };
        let files = nlp::export(&job.read_matrix()?.matrix, arguments.side, model, arguments.format)?;
        let main = &arguments.output;
        let paths: Vec<PathBuf> = std::iter::once(main.clone())
            .chain(files[1..].iter().map(|file| main.with_extension(file.extension)))
            .collect();
        let names: Vec<_> = paths.iter().map(|path| path.to_string_lossy()).collect();
        let mut report = Report::new(Status::Yes, format!("wrote {}", names.join(", ")), json!({"outputs": names}));
        report.lines.push(format!(
            "draw no verdict from the objective, as {caveat}; give the solver's point to `suffmat import`"
        ));
        if is_standard_stream(main) && files.len() == 1 && !job.common.json {
            report.payload = Some(files[0].text.clone().into());
            return Ok(report);
        }
        ensure!(!is_standard_stream(main), "this output needs a file name, not -");
        paths
            .iter()
            .zip(&files)
            .try_for_each(|(path, file)| job.write(path, |out| out.write_all(file.text.as_bytes())))?;
        Ok(report)
    })
}

pub fn import(file: PathBuf, solution: PathBuf, certificate: Option<PathBuf>) -> Plan {
    let property = Property::Sufficient;
    Plan::new(vec![file], undecided(property, "nlp"), move |job| {
        let matrix = job.read_matrix()?.matrix;
        let read =
            || anyhow::Ok(nlp::read_solution(&formats::decode_text(&job.read_bytes(&solution)?)?, matrix.order())?);
        let verdict = nlp::repair(
            &matrix,
            property,
            &read().with_context(|| format!("solution {}", solution.display()))?,
            &job.budget,
        );
        write_certificate(job, certificate.as_deref(), &matrix, property, &verdict, std::io::empty())?;
        let reason = if verdict.holds().is_some() {
            "the solver's point is near an exact witness"
        } else {
            "no witness was found near the solver's point"
        };
        Ok(verdict_report(job, property, &verdict, "nlp", reason))
    })
}

//! `check`.

use super::explain;
use crate::arguments::{Check, MethodName};
use crate::job::{Input, Job, Plan};
use crate::question::Question;
use crate::report::{Report, class_name};
use anyhow::{Context, Result, ensure};
use certificate::{Claim, Property, Verdict};
use decide::{Decision, Method};
use engine::{Settings, prove};
use fractions::nonzeros::Builder;
use fractions::{Budget, Matrix, largest_dense, nonzeros_of};
use longrun::Checkpoint;
use serde_json::{Value, json};
use std::io::Read;
use std::path::Path;
use std::time::Duration;

const NO_CERTIFICATE: &str = "no certificate is written for an undecided matrix";

pub fn check(arguments: Check) -> Result<Plan> {
    let method = match arguments.method {
        MethodName::Auto => Method::Auto,
        MethodName::Schur => Method::Schur,
        MethodName::Valiaho => Method::Valiaho,
        MethodName::Lp => {
            Method::Lp(lpcheck::Options { form: arguments.lp_form, backend: arguments.lp_backend.unwrap_or_default() })
        }
        MethodName::Nlp => Method::Nlp,
        MethodName::Race => Method::Race,
    };
    let Check { property, certificate, checkpoint, .. } = &arguments;
    ensure!(
        method.supports(*property),
        "--method {} cannot decide --property {}; use auto{}",
        method.name(),
        property.name(),
        if Method::Schur.supports(*property) { " or schur" } else { "" }
    );
    ensure!(
        arguments.files.len() == 1 || certificate.is_none() && checkpoint.is_none(),
        "--certificate and --checkpoint take one matrix at a time"
    );
    ensure!(
        checkpoint.is_none() || matches!(method, Method::Auto | Method::Schur),
        "--checkpoint needs --method auto or schur"
    );
    let only_decides = certificate.is_none() && checkpoint.is_none() && !arguments.explain;
    let question = only_decides.then(|| Question::new(*property, method));
    let (files, undecided) = (arguments.files.clone(), undecided(*property, method.name()));
    Ok(Plan::new(files, undecided, move |job| check_one(job, &arguments, method)).with_question(question))
}

pub fn undecided(property: Property, method: &str) -> Value {
    json!({"property": property.name(), "verdict": "undecided", "method": method})
}

fn check_one(job: &Job, arguments: &Check, method: Method) -> Result<Report> {
    let input = job.read_sparse_matrix()?;
    let (property, certificate) = (arguments.property, arguments.certificate.as_deref());
    let settings = if method == Method::Schur { Settings::BARE } else { Settings::AUTO };
    let matrix = &input.matrix;
    let mut decision = match (&arguments.checkpoint, certificate) {
        (Some(path), _) => job.stored(certificate.is_some(), |mut options| {
            (options.is_bare, options.save_every) = (method == Method::Schur, arguments.saving.save_every);
            let mut checkpoint = Checkpoint::open(path, matrix, property, options, &job.budget)?;
            let decision = checkpoint.search(&job.budget)?;
            write_stored_certificate(job, certificate, || checkpoint.certificate(&Budget::unlimited()))?;
            anyhow::Ok(decision)
        })?,
        (None, None) => match &job.decided {
            Some(decided) => decided.decision.clone(),
            None => decide::check(matrix, property, method, &job.budget),
        },
        (None, Some(path)) if matches!(method, Method::Auto | Method::Schur) => {
            certify(job, path, matrix, property, settings)?
        }
        (None, Some(path)) => {
            let decision = decide::check(matrix, property, method, &job.budget);
            if decision.verdict == Verdict::Yes {
                // The paper's methods leave no proof of "yes", so the tree supplies one.
                Some(certify(job, path, matrix, property, settings)?)
                    .filter(|proved| proved.verdict != Verdict::Yes)
                    .unwrap_or(decision)
            } else {
                write_certificate(job, certificate, matrix, property, &decision.verdict, std::io::empty())?;
                decision
            }
        }
    };
    let failure = match &mut decision.verdict {
        Verdict::No(witness) if arguments.explain => Some(explain::find(job, matrix, property, witness)),
        _ => None,
    };
    let mut report = describe(job, &input, property, &decision, failure.is_some());
    failure.inspect(|failure| explain::describe(failure, property, job.names(), &mut report));
    if property.implies(Property::Psd) && decision.verdict == Verdict::Yes {
        hint_at_mirroring(job, matrix);
    }
    Ok(report)
}

fn certify(job: &Job, path: &Path, matrix: &Matrix, property: Property, settings: Settings) -> Result<Decision> {
    // Beside the certificate there is room for it, which the system's temporary folder may lack.
    let scratch = tempfile::tempfile_in(formats::folder_of(path)).or_else(|_| tempfile::tempfile())?;
    let (decision, body) = prove(matrix, property, settings, scratch, &job.budget)
        .with_context(|| format!("cannot write {}", path.display()))?;
    write_certificate(job, Some(path), matrix, property, &decision.verdict, body)?;
    Ok(decision.into())
}

/// Writes the certificate if one is wanted. `body` is the proof of a "yes".
pub fn write_certificate(
    job: &Job,
    path: Option<&Path>,
    matrix: &Matrix,
    property: Property,
    verdict: &Verdict,
    body: impl Read,
) -> Result<()> {
    let Some(path) = path else { return Ok(()) };
    match verdict {
        Verdict::Yes => job.write(path, |out| certificate::write_proof(out, matrix, &Claim::Holds(property), body)),
        Verdict::No(witness) => job.write(path, |out| certificate::write_refutation(out, matrix, property, witness)),
        Verdict::Undecided => {
            job.note(path, "note", NO_CERTIFICATE);
            Ok(())
        }
    }
}

/// The same for a stored search.
pub fn write_stored_certificate<'a>(
    job: &Job,
    path: Option<&Path>,
    certificate: impl FnOnce() -> Result<Option<longrun::Certificate<'a>>, longrun::Error>,
) -> Result<()> {
    let Some(path) = path else { return Ok(()) };
    match certificate()? {
        Some(certificate) => job.write(path, |out| certificate.write(out))?,
        None => job.note(path, "note", NO_CERTIFICATE),
    }
    Ok(())
}

/// The report that `check`, `merge` and `import` share.
pub fn verdict_report(job: &Job, property: Property, verdict: &Verdict, method: &str, reason: &str) -> Report {
    let class = class_name(property);
    let headline = match verdict {
        Verdict::Yes => format!("yes, it is {class}"),
        Verdict::No(_) => format!("no, it is not {class}"),
        Verdict::Undecided => format!("undecided whether it is {class}"),
    };
    let (order, seconds) = (job.facts.order.get().unwrap_or(&0), job.seconds());
    let fields = json!({"property": property.name(), "verdict": verdict.name(), "method": method, "seconds": seconds, "reason": reason});
    let mut report =
        Report::new(verdict.holds().into(), format!("{headline} (order {order}, {method}, {seconds:.3} s)"), fields);
    report.lines.push(format!("{}: {reason}", if verdict.holds().is_some() { "reason" } else { "so far" }));
    if let Verdict::No(witness) = verdict {
        report.witness(witness, job.names());
    }
    report
}

fn describe(job: &Job, input: &Input, property: Property, decision: &Decision, is_explained: bool) -> Report {
    let explanation = &decision.explanation;
    let mut report = verdict_report(job, property, &decision.verdict, decision.method.name(), &explanation.to_string());
    if is_explained {
        // The explanation says in words what the line of the witness would.
        report.lines.pop();
    }
    report.field("nodes", explanation.nodes());
    if let Some(weights) = explanation.row_scaling() {
        report.vector("scaling", &weights, job.names());
    }
    if let Some((count, backend)) = explanation.linear_programs() {
        report.field("lps", count);
        report.field("backend", backend);
    }
    if let Verdict::No(witness) = &decision.verdict {
        hint_at_rounding(job, input, witness, &mut report);
    }
    report
}

pub fn hint_at_rounding(job: &Job, input: &Input, witness: &certificate::Witness, report: &mut Report) {
    if let Some(error) =
        input.rounding.filter(|&error| engine::may_be_rounding(&input.matrix, witness, error, &job.budget) == Ok(true))
    {
        let distance = (2.0 * error).max(1e-12);
        job.note(&job.file, "warning", format_args!("this \"no\" is as small as the rounding of the entries; if they stand for simple fractions, try --snap {distance:.0e}"));
        report.field("may_be_rounding", true);
    }
}

/// Solvers for quadratic programs store one triangle of a symmetric matrix. That triangle can be PSD when the matrix is not.
pub fn hint_at_mirroring(job: &Job, matrix: &Matrix) {
    let rows = nonzeros_of(matrix);
    let has_upper = rows.entries().any(|(i, j, _)| i < j);
    let has_lower = rows.entries().any(|(i, j, _)| i > j);
    if has_upper == has_lower {
        return;
    }
    let mut mirrored = Builder::new(rows.order());
    for (i, j, entry) in rows.entries() {
        mirrored.add(i, j, entry);
        if i != j {
            mirrored.add(j, i, entry);
        }
    }
    let mirrored = mirrored.finish().into_matrix(largest_dense(matrix));
    // The verdict is known, and must not be lost to this.
    job.must_finish();
    let budget = job.budget.with_time_limit(Duration::from_secs_f64(2.0 * job.seconds() + 1.0));
    if matches!(decide::check(&mirrored, Property::Psd, Method::Auto, &budget).verdict, Verdict::No(_)) {
        let note = "the matrix is triangular; if it stands for a symmetric one, that mirrored form is not positive semidefinite (PSD)";
        job.note(&job.file, "note", note);
    }
}

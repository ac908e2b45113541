//! `instance`.

use crate::arguments::Instance;
use crate::files::{is_standard_stream, vector_text};
use crate::report::{Report, Status, strings};
use crate::session::Session;
use lcp::Kind;
use serde_json::json;

pub fn run(session: &Session, arguments: Instance) -> Status {
    session.run(&arguments.file.clone(), json!({}), move |job| {
        let matrix = job.read_matrix()?.matrix;
        arguments
            .output
            .iter()
            .filter(|path| !is_standard_stream(path))
            .chain(&arguments.answer)
            .try_for_each(|path| job.check_output(path))?;
        let made = lcp::instance(&matrix, arguments.kind, arguments.seed, &job.budget);
        job.budget.check()?;
        let lcp::Instance { q, answer, .. } = made?;
        let mut report = Report::new(
            Status::Yes,
            format!("wrote q ({})", arguments.kind.name()),
            json!({"kind": arguments.kind.name(), "q": strings(&q)}),
        );
        report.vector(if arguments.kind == Kind::Infeasible { "y" } else { "u" }, &answer);
        report.payload = job.deliver(arguments.output.as_deref(), vector_text(&q))?;
        arguments.answer.iter().try_for_each(|path| job.write(path, |out| out.write_all(&vector_text(&answer))))?;
        Ok(report)
    })
}

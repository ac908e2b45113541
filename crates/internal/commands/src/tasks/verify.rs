//! `verify`.

use crate::decimal::interval;
use crate::files;
use crate::job::Plan;
use crate::report::{Report, Status};
use anyhow::Context;
use certificate::{Claim, VerifyError};
use fractions::Stopped;
use serde_json::json;
use std::io::BufReader;
use std::path::PathBuf;

pub fn plan(file: PathBuf, certificate: PathBuf) -> Plan {
    Plan::new(vec![file], json!({"status": "undecided"}), move |job| {
        let matrix = job.read_sparse_matrix()?.matrix;
        let name = || format!("certificate {}", certificate.display());
        let (summary, mut fields) = match certificate::verify(
            &matrix,
            BufReader::new(files::open(&certificate).with_context(name)?),
            &job.budget,
        ) {
            Ok(Claim::Holds(property)) => {
                (format!("{} is yes", property.name()), json!({"property": property.name(), "verdict": "yes"}))
            }
            Ok(Claim::Fails(property)) => {
                (format!("{} is no", property.name()), json!({"property": property.name(), "verdict": "no"}))
            }
            Ok(Claim::Handicap(lower, upper)) => {
                let fields = json!({"lower": lower.to_string(), "upper": upper.as_ref().map_or("inf".into(), ToString::to_string)});
                (format!("the handicap is {}", interval(&lower, upper.as_ref())), fields)
            }
            Ok(Claim::Margin(lower, upper)) => {
                let fields = json!({"lower": lower.to_string(), "upper": upper.to_string()});
                (format!("the margin is {}", interval(&lower, Some(&upper))), fields)
            }
            Ok(other) => (other.to_string(), json!({})),
            Err(VerifyError::Stopped(Stopped)) => return Err(Stopped.into()),
            Err(VerifyError::Io(error)) => return Err(error).with_context(name),
            Err(error) => {
                return Ok(Report::new(
                    Status::No,
                    format!("rejected: {}: {error}", name()),
                    json!({"status": "rejected", "reason": error.to_string()}),
                ));
            }
        };
        (fields["status"], fields["claim"]) = ("verified".into(), summary.as_str().into());
        Ok(Report::new(Status::Yes, format!("verified: {summary}"), fields))
    })
}

//! `horizon`.

use super::check::hint_at_rounding;
use crate::arguments::Horizon;
use crate::job::Plan;
use crate::report::{Report, Status, class_name};
use anyhow::{Result, ensure};
use decide::Property;
use serde_json::json;

pub fn plan(Horizon { files, property, step }: Horizon) -> Result<Plan> {
    ensure!(
        property != Property::S,
        "S does not pass to submatrices, so it has no horizon: a leading submatrix can lack it while a larger one has it"
    );
    Ok(Plan::new(files, json!({"property": property.name(), "holds": 0, "fails": null}), move |job| {
        let input = job.read_sparse_matrix()?;
        let (order, class) = (input.matrix.order(), class_name(property));
        ensure!(order % step == 0, "its {order} rows are no whole number of periods of {step}");
        // There are orders to report at any moment.
        job.must_finish();
        let found = decide::horizon_in_periods(&input.matrix, property, step, &job.budget);
        let unit = if step.get() == 1 { "order" } else { "period" };
        let named = |count: usize| match job.names().0 {
            Some(_) => format!("{unit} {count} ({})", job.names().of(count * step.get() - 1)),
            None => format!("{unit} {count}"),
        };
        let holds = match found.holds {
            0 if found.is_complete => format!("no leading submatrix is {class}"),
            0 => format!("no leading submatrix is known to be {class}"),
            all if all == order / step => format!("every leading submatrix is {class}"),
            holds => format!("the leading submatrix is {class} up to {}", named(holds)),
        };
        let fails = found.fails.filter(|&fails| fails > 1).map(|fails| format!(", and not from {} on", named(fails)));
        let ending = if found.is_complete { "" } else { "; the other orders are undecided" };
        let mut report = Report::new(
            if found.is_complete { Status::Yes } else { Status::Undecided },
            format!("{holds}{}{ending} (order {order}, {:.3} s)", fails.unwrap_or_default(), job.seconds()),
            json!({"property": property.name(), "holds": found.holds, "fails": found.fails}),
        );
        report.field("step", step.get());
        if let Some(witness) = &found.witness {
            report.witness(witness, job.names());
            hint_at_rounding(job, &input, witness, &mut report);
        }
        Ok(report)
    }))
}

//! The bound that follows from a proof of sufficiency alone, for a matrix that has no better one yet.

use crate::proof::{Proof, Recorder};
use crate::upper::Bound;
use arithmetic::{Budget, Matrix, Stopped};
use verdict::{Property, Verdict};

/// The bound, if the matrix has `property`, which is P or sufficiency. Without a proof to keep, `is_known` spares the test.
pub(crate) fn bound(
    matrix: &Matrix,
    property: Property,
    is_known: bool,
    recorder: &Recorder,
    budget: &Budget,
) -> Result<Option<Bound>, Stopped> {
    let prove = || {
        let (conclusion, body) =
            engine::prove(matrix, property, engine::Settings::AUTO, recorder.scratch_file()?, budget)?;
        std::io::Result::Ok((conclusion.verdict, Proof::stored(body)?))
    };
    let plain = || if is_known { Verdict::Yes } else { engine::decide(matrix, property, budget).verdict };
    let (verdict, body) = match recorder.is_on() {
        true => prove().unwrap_or_else(|error| (plain(), Proof::failed(&error))),
        false => (plain(), Proof::default()),
    };
    if verdict != Verdict::Yes {
        return budget.check().map(|()| None);
    }
    let theta = rules::magnitude::theta(matrix, property == Property::P, budget)?;
    Ok(Some(Bound::new(theta, recorder.line(|| format!("magnitude {}", property.name())).then(body))))
}

//! The native half of the Python package. `suffmat/__init__.py` is its public face.
//!
//! Exact numbers cross as hexadecimal `p/q`, because Python limits the length of decimal integers.
//!
//! ```python
//! import suffmat
//! assert suffmat.check([[1, 0], [4, 1]]).verdict == "yes"
//! ```
#![cfg(feature = "extension")]

mod convert;
mod interruptible;

use construct::{Family, Parameters};
use convert::{
    Input, Number, WitnessParts, dense_matrix_from, encode, encode_all, encode_kappa, encode_witness, invalid,
    matrix_from,
};
use decide::{Method, Property, Verdict};
use interruptible::{Limits, run};
use lcp::Outcome;
use pyo3::prelude::*;

type Vector = Vec<String>;

#[pyfunction]
fn check(
    py: Python<'_>,
    rows: Input,
    property: &str,
    method: &str,
    limits: Limits,
) -> PyResult<(&'static str, &'static str, String, Option<WitnessParts>)> {
    let property = Property::from_name(property).ok_or_else(|| invalid(format!("unknown property {property:?}")))?;
    let methods =
        [Method::Auto, Method::Schur, Method::Valiaho, Method::Lp(Default::default()), Method::Nlp, Method::Race];
    let method = methods
        .into_iter()
        .find(|known| known.name() == method)
        .ok_or_else(|| invalid(format!("unknown method {method:?}")))?;
    if !method.supports(property) {
        return Err(invalid(format!("the method {} cannot decide {}", method.name(), property.name())));
    }
    run(py, limits, move |budget| {
        let decision = decide::check(&matrix_from(&rows)?, property, method, budget);
        let witness = if let Verdict::No(witness) = &decision.verdict { Some(encode_witness(witness)) } else { None };
        Ok((decision.verdict.name(), decision.method.name(), decision.explanation.to_string(), witness))
    })
}

#[pyfunction]
fn classify(py: Python<'_>, rows: Input, limits: Limits) -> PyResult<Vec<(&'static str, Option<bool>)>> {
    run(py, limits, move |budget| Ok(decide::classify(&matrix_from(&rows)?, budget).named()))
}

#[pyfunction]
fn enclose(
    py: Python<'_>,
    rows: Input,
    tolerance: Number,
    limits: Limits,
) -> PyResult<(Option<String>, Option<String>, bool, WitnessParts)> {
    let mut options = handicap::Options::default();
    options.tolerance = tolerance
        .exact()
        .filter(|tolerance| *tolerance > 0.into())
        .ok_or_else(|| invalid("the tolerance must be positive"))?;
    run(py, limits, move |budget| {
        let interval = handicap::enclose(&dense_matrix_from(&rows)?, &options, budget);
        let witness =
            interval.refutation.as_ref().map_or_else(|| (None, Some(encode_all(&interval.x)), None), encode_witness);
        Ok((encode_kappa(&interval.lower), encode_kappa(&interval.upper), interval.is_complete, witness))
    })
}

#[pyfunction]
fn generate(
    py: Python<'_>,
    family: &str,
    size: (usize, u64),
    kappa: Option<Number>,
    flags: (bool, bool),
) -> PyResult<Vec<Vector>> {
    let mut parameters = Parameters::new(
        Family::from_name(family).ok_or_else(|| invalid(format!("unknown family {family:?}")))?,
        size.0,
        size.1,
    );
    (parameters.sparse, parameters.not_sufficient) = flags;
    parameters.kappa = kappa.map(|kappa| kappa.exact().ok_or_else(|| invalid("kappa must be finite"))).transpose()?;
    run(py, (None, None), move |budget| {
        let generated = construct::generate(&parameters, &|matrix, property| {
            decide::check(matrix, property, Method::Auto, budget).verdict
        })
        .map_err(invalid)?;
        Ok(generated.matrix.view().rows().into_iter().map(|row| row.iter().map(encode).collect()).collect())
    })
}

/// The status, its vectors (u and v, or y), the witness, and the pivots and iterations.
type Solution = (&'static str, Vec<Vector>, Option<WitnessParts>, (u64, u64));

#[pyfunction]
fn solve(py: Python<'_>, rows: Input, q: Vec<Number>, method: &str, limits: Limits) -> PyResult<Solution> {
    let method = lcp::Method::from_name(method).ok_or_else(|| invalid(format!("unknown method {method:?}")))?;
    let q: Vec<_> = q
        .iter()
        .map(Number::exact)
        .collect::<Option<_>>()
        .ok_or_else(|| invalid("an entry of q is NaN or infinite"))?;
    run(py, limits, move |budget| {
        let report = lcp::solve(&dense_matrix_from(&rows)?, &q, method, budget).map_err(invalid)?;
        let (vectors, witness) = match &report.outcome {
            Outcome::Solved { u, v, .. } => (vec![encode_all(u), encode_all(v)], None),
            Outcome::Infeasible { y, .. } => (vec![encode_all(y)], None),
            Outcome::NotSufficient(witness) => (Vec::new(), Some(encode_witness(witness))),
            Outcome::Undecided => (Vec::new(), None),
        };
        Ok((report.outcome.name(), vectors, witness, (report.pivots, report.iterations)))
    })
}

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::{check, classify, enclose, generate, solve};
}

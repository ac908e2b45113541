//! Names every type in the signatures of `lpcheck`, with no other dependency.

use lpcheck::{Budget, Integer, Matrix, MatrixError, Property, Rational, Side, Stopped, Verdict, Witness, ndarray};
use lpcheck::{Backend, Form, Options, Report, check};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let converted: Result<Matrix, MatrixError> = Matrix::from_array(&ndarray::array![[1, 2], [2, 1]]);
    let (m, budget): (&Matrix, &Budget) = (&converted?, &Budget::unlimited());
    let x: [Rational; 2] = [Integer::from(1).into(), (-1).into()];
    let found: Result<Option<Witness>, Stopped> = Witness::vector(m, Side::Column, &x, budget);
    assert!(found?.is_some_and(|witness| witness.refutes(Property::Sufficient)));

    let report: Report = check(m, Property::Row, Options { form: Form::Dual, backend: Backend::Simplex }, budget);
    assert!(matches!(report.verdict, Verdict::No(_)));
    Ok(())
}

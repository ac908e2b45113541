//! Names every type in the signatures of `classes`, with no other dependency.

use classes::{Budget, Integer, Matrix, MatrixError, Property, Rational, Side, Stopped, Verdict, Witness, ndarray};
use classes::{ClosedForm, Definiteness, Kappa, TwoByTwo};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let converted: Result<Matrix, MatrixError> = Matrix::from_array(&ndarray::array![[1, 2], [2, 1]]);
    let (m, budget): (&Matrix, &Budget) = (&converted?, &Budget::unlimited());
    let x: [Rational; 2] = [Integer::from(1).into(), (-1).into()];
    let found: Result<Option<Witness>, Stopped> = Witness::vector(m, Side::Column, &x, budget);
    assert!(found?.is_some_and(|witness| witness.refutes(Property::Sufficient)));

    let (form, kappa): (Definiteness, Kappa) = (classes::definiteness(m, budget)?, classes::kappa(m, &x, budget)?);
    assert!(matches!((form, kappa), (Definiteness::Negative(_), Kappa::Infinite)));
    let formula: Option<ClosedForm> = TwoByTwo::of(m, 0, 1).handicap();
    assert!(formula.is_none() && matches!(classes::semidefinite(m, budget), Verdict::No(_)));
    Ok(())
}

//! Names every type in the signatures of `valiaho`, with no other dependency.

use valiaho::{Budget, Integer, Matrix, MatrixError, Property, Rational, Side, Stopped, Verdict, Witness, ndarray};
use valiaho::{check, check_given_submatrices};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let converted: Result<Matrix, MatrixError> = Matrix::from_array(&ndarray::array![[1, 2], [2, 1]]);
    let (m, budget): (&Matrix, &Budget) = (&converted?, &Budget::unlimited());
    let x: [Rational; 2] = [Integer::from(1).into(), (-1).into()];
    let found: Result<Option<Witness>, Stopped> = Witness::vector(m, Side::Column, &x, budget);
    assert!(found?.is_some_and(|witness| witness.refutes(Property::Sufficient)));

    for check in [check, check_given_submatrices] {
        assert!(matches!(check(m, Property::Row, budget), Verdict::No(Witness::Vector { side: Side::Row, .. })));
    }
    Ok(())
}

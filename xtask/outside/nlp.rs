//! Names every type in the signatures of `nlp`, with no other dependency.

use nlp::{Budget, Integer, Matrix, MatrixError, Property, Rational, Side, Stopped, Verdict, Witness, ndarray};
use nlp::{Error, File, Format, Model, Norm};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let converted: Result<Matrix, MatrixError> = Matrix::from_array(&ndarray::array![[1, 2], [2, 1]]);
    let (m, budget): (&Matrix, &Budget) = (&converted?, &Budget::unlimited());
    let x: [Rational; 2] = [Integer::from(1).into(), (-1).into()];
    let found: Result<Option<Witness>, Stopped> = Witness::vector(m, Side::Column, &x, budget);
    assert!(found?.is_some_and(|witness| witness.refutes(Property::Sufficient)));

    let files: Result<Vec<File>, Error> = nlp::export(m, Side::Row, Model::Five(Norm::One), Format::Lp);
    assert_eq!(files?[0].extension, "lp");
    assert!(matches!(nlp::repair(m, Property::Row, &nlp::read_solution("1 -1", 2)?, budget), Verdict::No(_)));
    Ok(())
}

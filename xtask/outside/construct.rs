//! Names every type in the signatures of `construct`, with no other dependency.

use construct::{Budget, Integer, Matrix, MatrixError, Property, Rational, Side, Stopped, Verdict, Witness, ndarray};
use construct::{Decider, Error, ErrorKind, Family, Generated, Handicap, Kappa, Parameters, Recipe, RecipeLimits, Sufficient};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let converted: Result<Matrix, MatrixError> = Matrix::from_array(&ndarray::array![[1, 2], [2, 1]]);
    let (m, budget): (&Matrix, &Budget) = (&converted?, &Budget::unlimited());
    let x: [Rational; 2] = [Integer::from(1).into(), (-1).into()];
    let found: Result<Option<Witness>, Stopped> = Witness::vector(m, Side::Column, &x, budget);
    assert!(found?.is_some_and(|witness| witness.refutes(Property::Sufficient)));

    let refused: Result<Sufficient, Error> = Sufficient::new(m);
    assert_eq!(refused.err().map(|error| error.kind()), Some(ErrorKind::NotSufficient));
    let decider: Decider<'_> = &|_: &Matrix, _: Property| Verdict::Undecided;
    let recipe = Recipe::parse(&Recipe::text_for(&Parameters::new(Family::Csizmadia, 3, 0)))?;
    let built: Generated = recipe.build(&RecipeLimits::default(), decider)?;
    assert!(built.handicap.is_some_and(|handicap: Handicap| handicap.upper < Kappa::Infinite));
    let (one, below): (_, &ndarray::ArrayRef2<Rational>) = (Sufficient::csizmadia(1)?, &ndarray::array![[x[0].clone()]]);
    assert_eq!(one.clone().stack_triangular(&one, below)?.order(), 2);
    Ok(())
}

//! The compact form of a matrix against the dense one.

use fractions::nonzeros::Builder;
use fractions::number::{from_f64, ratio};
use fractions::{Budget, Matrix, Random, Rational, Value, graph, nonzeros_of};

#[test]
fn it_behaves_as_the_dense_matrix_does() {
    let budget = &Budget::unlimited();
    let doubles = [1.0, -1.0, 0.1, -3.5e300, 5e-324, 1e-310, 0.0];
    for seed in 0..600 {
        let (random, order) = (&mut Random::new(seed), 1 + seed as usize % 9);
        let (mut builder, mut dense) = (Builder::new(order), Matrix::from_fn(order, |_, _| 0));
        for _ in 0..random.below(3 * order) {
            let (i, j, double) = (random.below(order), random.below(order), doubles[random.below(doubles.len())]);
            let fraction = ratio(random.between(-3, 3), random.between(1, 6));
            let is_double = seed % 2 == 0 || random.below(2) == 0;
            builder.add(i, j, if is_double { Value::Double(double) } else { Value::Fraction(&fraction) });
            dense[(i, j)] += if is_double { from_f64(double).unwrap() } else { fraction };
        }
        let rows = builder.finish();
        let compact = || rows.clone().into_matrix(order);
        let x: Vec<Rational> = (0..order).map(|_| ratio(random.between(-2, 2), 3)).collect();
        let (some, shuffled) = (Vec::from_iter((0..order).filter(|_| random.below(2) == 0)), random.permutation(order));
        assert_eq!(compact().view(), dense.view());
        assert!(rows == *nonzeros_of(&dense));
        assert_eq!(compact().transpose().view(), dense.transpose().view());
        assert_eq!(compact().principal(&some).view(), dense.principal(&some).view());
        assert_eq!(compact().principal(&shuffled).view(), dense.principal(&shuffled).view());
        assert_eq!(compact().scale_rows(&x).view(), dense.scale_rows(&x).view());
        assert_eq!(compact().times(&x, budget), dense.times(&x, budget));
        assert_eq!(compact().determinant(budget), dense.determinant(budget));
        assert_eq!(compact().blocks(), dense.blocks());
        let mut strong = graph::strong_components(order, |i, j| !dense[(i, j)].is_zero());
        strong.sort();
        assert_eq!(rows.strong_components(), strong);
    }
}

#[test]
fn a_change_reaches_both_forms() {
    let mut m = nonzeros_of(&Matrix::from_rows([[1, 0], [0, 1]])).clone().into_matrix(2);
    m[(0, 1)] = 7.into();
    assert_eq!(nonzeros_of(&m).get(0, 1).exact(), 7.into());
}

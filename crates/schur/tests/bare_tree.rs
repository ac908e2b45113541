//! The bare tree against the brute-force oracle.

use certificate::{Property, Verdict};
use fractions::{Budget, Matrix};

#[test]
fn it_agrees_with_the_oracle() {
    for m in (100_000..103_000).map(|seed| oracle::sample(seed, 6)) {
        let truth = oracle::classes(&m);
        for &property in &Property::ALL[..5] {
            assert_eq!(
                schur::check(&m, property, &Budget::unlimited()).holds(),
                Some(truth.named(property.name())),
                "{property:?}\n{m}"
            );
        }
    }
}

#[test]
fn it_stops_at_an_order_whose_numbers_do_not_all_fit_in_its_cache() {
    let m = Matrix::from_fn(300, |i, j| if i == j { 1000 } else { (i * j % 3) as i64 - 1 });
    assert_eq!(schur::check(&m, Property::Sufficient, &Budget::unlimited().with_check_limit(650)), Verdict::Undecided);
}

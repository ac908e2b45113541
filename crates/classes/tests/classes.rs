//! The polynomial tests against the brute-force oracle.

use classes::{Kappa, TwoByTwo};
use fractions::number::{ratio, rationals, to_f64};
use fractions::{Budget, Definiteness, Matrix, QuadraticForm, Random, Rational};
use verdict::{Property, Verdict};

fn all_two_by_two() -> impl Iterator<Item = Matrix> {
    (0..7i64.pow(4)).map(|code| Matrix::from_fn(2, |i, j| code / 7i64.pow((2 * i + j) as u32) % 7 - 3))
}

#[test]
fn every_small_two_by_two_is_classified_rightly() {
    for m in all_two_by_two() {
        let (block, truth) = (TwoByTwo::of(&m, 0, 1), oracle::classes(&m));
        assert_eq!(
            (block.is_p(), block.is_psd(), block.is_sufficient()),
            (truth.p, truth.psd, truth.sufficient),
            "{m}"
        );
        for &property in &Property::ALL[..5] {
            let witness = classes::order_two_witness(&m, property, &Budget::unlimited()).unwrap();
            assert_eq!(witness.is_none(), truth.named(property.name()), "{property:?}\n{m}");
        }
    }
}

#[test]
fn the_two_by_two_handicap_is_the_supremum_over_the_circle() {
    for m in all_two_by_two() {
        let Some(closed_form) = TwoByTwo::of(&m, 0, 1).handicap() else { continue };
        let [a, b, c, d] = [(0, 0), (0, 1), (1, 0), (1, 1)].map(|place| to_f64(&m[place]));
        let kappa = |angle: f64| {
            let (x, y) = angle.sin_cos();
            let (first, second) = (x * (a * x + b * y), y * (c * x + d * y));
            if first.max(second) > 1e-9 { (-first.min(second) / first.max(second) - 1.0) / 4.0 } else { 0.0 }
        };
        let best = (0..20_000).map(|step| kappa(f64::from(step) * 1.5708e-4)).fold(0.0, f64::max);
        let (low, high) = closed_form.bounds(64);
        assert!(low <= high && (to_f64(&high) - best).abs() < 2e-3, "{m}{closed_form} {best}");
    }
}

#[test]
fn the_two_by_two_handicap_prints_exactly() {
    let print = |rows| TwoByTwo::of(&Matrix::from_rows(rows), 0, 1).handicap().unwrap().to_string();
    assert_eq!(print([[1, 0], [4, 1]]), "3/4");
    assert_eq!(print([[1, -1], [5, 1]]), "((25)/(sqrt(1) + sqrt(6))^2 - 1)/4");
}

#[test]
fn the_criteria_agree_with_the_oracle() {
    let budget = &Budget::unlimited();
    let mut triangular = 0;
    for seed in 0..3000 {
        let m = oracle::sample(seed, 5);
        let truth = oracle::classes(&m);
        assert_eq!(classes::semidefinite(&m, budget).holds(), Some(truth.psd));
        assert_eq!(classes::definiteness(&m, budget) == Ok(Definiteness::Definite), truth.pd);
        assert!(!truth.sufficient || classes::zero_diagonal_violation(&m).is_none());
        for &property in Property::ALL {
            if let Some(verdict) = classes::triangular(&m, property, budget) {
                assert_eq!(verdict.holds(), Some(truth.named(property.name())), "{m}");
                triangular += 1;
            }
        }
        let random = &mut Random::new(seed);
        let factors: Vec<_> = (0..4).map(|_| (random.between(-1, 2), random.between(-1, 2))).collect();
        let outer = Matrix::from_fn(4, |i, j| factors[i].0 * factors[j].1);
        assert_eq!(
            classes::rank_one(&outer, budget).and_then(|verdict| verdict.holds()),
            Some(oracle::classes(&outer).sufficient)
        );
    }
    assert!(triangular > 500);
    assert_eq!(classes::rank_one(&classes::csizmadia(2), budget), None::<Verdict>);
    assert_eq!(classes::zero_diagonal_violation(&Matrix::from_rows([[1, 1], [0, 0]])), Some((1, 0)));
    assert!(classes::is_skew(&Matrix::from_rows([[0, 2], [-2, 0]])) && !classes::is_skew(&Matrix::from_rows([[1]])));
}

#[test]
fn kappa_has_its_three_cases() {
    let kappa =
        |rows, x: [i64; 2]| classes::kappa(&Matrix::from_rows(rows), &rationals(x), &Budget::unlimited()).unwrap();
    assert_eq!(kappa([[1, 0], [4, 1]], [1, 1]), Kappa::Finite(Rational::ZERO));
    assert_eq!(kappa([[1, 0], [4, 1]], [1, -2]), Kappa::Finite(ratio(3, 4)));
    assert_eq!(kappa([[1, 2], [2, 1]], [1, -1]), Kappa::Infinite);
}

#[test]
fn csizmadias_handicap_is_met_from_both_sides() {
    let budget = &Budget::unlimited();
    for order in 1..=30 {
        let (m, handicap) = (classes::csizmadia(order), Kappa::Finite(classes::csizmadia_handicap(order)));
        assert_eq!(classes::kappa(&m, &classes::csizmadia_witness(order), budget).unwrap(), handicap);
        let weights = classes::csizmadia_weights(order);
        assert!(QuadraticForm::of(&m, &weights, budget).unwrap().definiteness(budget).unwrap().is_semidefinite());
        assert_eq!(Kappa::from_theta(&(&weights[0] / &weights[order - 1])), handicap);
    }
}

//! Intervals against closed forms and invariants. Every one goes through the checker.

use certificate::Claim;
use classes::TwoByTwo;
use fractions::number::{ratio, to_f64};
use fractions::{Integer, Random};
use handicap::{Budget, Enclosure, Kappa, Matrix, Options, Rational};

fn options(uses_closed_forms: bool) -> Options {
    let mut options = Options::default();
    (options.keeps_proof, options.uses_closed_forms) = (true, uses_closed_forms);
    options
}

fn certificate_of(m: &Matrix, interval: &Enclosure) -> Vec<u8> {
    let mut file = Vec::new();
    interval.write_certificate(&mut file, m).unwrap();
    file
}

/// The ends of a closed and verified interval, found without closed forms.
fn enclose(m: &Matrix) -> (Rational, Rational) {
    let interval = handicap::enclose(m, &options(false), &Budget::unlimited());
    let claim = oracle::recorded(m, &certificate_of(m, &interval), certificate::verify);
    let Ok(Claim::Handicap(lower, Some(upper))) = claim else { panic!("{claim:?} {interval:?}\n{m}") };
    assert!(interval.is_complete && upper <= &lower * ratio(1_000_001, 1_000_000), "{interval:?}\n{m}");
    assert_eq!((interval.lower.finite(), interval.upper.finite()), (Some(&lower), Some(&upper)));
    (lower, upper)
}

fn overlap(a: &(Rational, Rational), b: &(Rational, Rational)) -> bool {
    a.0 <= b.1 && b.0 <= a.1
}

#[test]
fn the_general_method_meets_the_formulas_for_order_two() {
    let random = &mut Random::new(1);
    let mut kinds = [0; 3];
    for _ in 0..600 {
        let m = Matrix::from_fn(2, |i, j| if i == j { random.between(0, 3) } else { random.between(-6, 6) });
        let block = TwoByTwo::of(&m, 0, 1);
        let Some(formula) = block.handicap() else { continue };
        assert!(overlap(&enclose(&m), &formula.bounds(60)), "{m}");
        let with_formula = handicap::enclose(&m, &options(true), &Budget::unlimited());
        assert!(
            with_formula.is_complete
                && oracle::recorded(&m, &certificate_of(&m, &with_formula), certificate::verify).is_ok()
        );
        kinds[if block.is_psd() { 0 } else { 1 + usize::from(block.is_p()) }] += 1;
    }
    assert!(kinds.iter().all(|&count| count > 30), "{kinds:?}");
}

#[test]
fn pivots_and_transposition_keep_the_handicap_and_submatrices_do_not_raise_it() {
    for seed in 0..120 {
        let m = oracle::sufficient_sample(seed, 4);
        let whole = enclose(&m);
        let some: Vec<usize> = (0..m.order().div_ceil(2)).collect();
        assert!(overlap(&whole, &enclose(&m.transpose())), "{m}");
        assert!(oracle::pivot(&m, &some).is_none_or(|pivoted| overlap(&whole, &enclose(&pivoted))), "{m}");
        assert!(enclose(&m.principal(&some)).0 <= whole.1, "{m}");
    }
}

#[test]
fn no_sampled_vector_exceeds_the_upper_end() {
    let random = &mut Random::new(2);
    for m in (0..60).map(|seed| oracle::shifted(seed, 4, 12)).filter(|m| oracle::classes(m).p) {
        let upper = Kappa::Finite(enclose(&m).1);
        for _ in 0..500 {
            let x: Vec<Rational> = (0..4).map(|_| random.between(-9, 9).into()).collect();
            assert!(classes::kappa(&m, &x, &Budget::unlimited()).unwrap() <= upper);
        }
    }
}

#[test]
fn barely_p_matrices_close_with_proofs_that_the_checker_accepts() {
    for seed in 0..6 {
        let m = (10..).map(|shift| oracle::shifted(seed, 8, shift)).find(|m| oracle::classes(m).p).unwrap();
        assert!(overlap(&enclose(&m), &enclose(&m.transpose())), "{m}");
    }
}

#[test]
fn the_local_search_alone_finds_the_best_witness_of_a_random_matrix() {
    let m = (10..).map(|shift| oracle::shifted(7, 8, shift)).find(|m| oracle::classes(m).p).unwrap();
    let mut options = options(false);
    options.work_limit = Some(0);
    let searched = handicap::enclose(&m, &options, &Budget::unlimited());
    assert!(searched.lower.finite().unwrap() * ratio(1001, 1000) >= enclose(&m).1);
}

#[test]
fn a_disguised_csizmadia_matrix_has_its_handicap() {
    for order in [4, 7, 12, 21, 30] {
        let random = &mut Random::new(order as u64);
        let set: Vec<usize> = (0..order).filter(|_| random.chance(50)).collect();
        let m = oracle::pivot(&classes::csizmadia(order), &set).unwrap().principal(&random.permutation(order));
        let truth = classes::csizmadia_handicap(order);
        assert!(overlap(&enclose(&m), &(truth.clone(), truth)));
    }
}

#[test]
fn handicaps_that_are_only_approached_or_beyond_doubles_are_enclosed() {
    assert!(overlap(&enclose(&Matrix::from_rows([[0, 2], [-1, 1]])), &(ratio(1, 4), ratio(1, 4))));
    let mut m = classes::csizmadia(3);
    m[(2, 0)] = Integer::from(10).pow(400).into();
    assert!(enclose(&m).0 > Integer::from(10).pow(798).into());
}

#[test]
fn a_matrix_that_is_not_sufficient_gets_infinity_and_a_witness() {
    for m in [Matrix::from_rows([[1, 2], [2, 1]]), Matrix::from_rows([[0, 1], [0, 1]])] {
        let interval = handicap::enclose(&m, &options(true), &Budget::unlimited());
        assert_eq!((&interval.lower, &interval.upper), (&Kappa::Infinite, &Kappa::Infinite));
        assert!(matches!(
            oracle::recorded(&m, &certificate_of(&m, &interval), certificate::verify),
            Ok(Claim::Fails(_))
        ));
    }
}

#[test]
fn membership_is_decided_on_both_sides_of_the_handicap_and_at_it() {
    let m = classes::csizmadia(5);
    for (kappa, expected) in
        [(ratio(15, 4), true), (ratio(37_499, 10_000), false), (ratio(4, 1), true), (ratio(0, 1), false)]
    {
        let interval = handicap::compare(&m, &kappa, &options(false), &Budget::unlimited());
        assert_eq!(interval.is_at_most(&kappa), Some(expected));
        assert_eq!(classes::kappa(&m, &interval.x, &Budget::unlimited()).unwrap() > Kappa::Finite(kappa), !expected);
    }
}

#[test]
fn a_stop_at_any_point_leaves_a_true_interval() {
    let m = Matrix::from_rows([[2, 1, -3], [10, 7, 7], [9, 6, 7]]);
    let truth = enclose(&m);
    for checks in (0..4000).step_by(37) {
        let interval = handicap::enclose(&m, &options(true), &Budget::unlimited().with_check_limit(checks));
        assert!(interval.lower <= Kappa::Finite(truth.1.clone()) && interval.upper >= Kappa::Finite(truth.0.clone()));
        assert!(oracle::recorded(&m, &certificate_of(&m, &interval), certificate::verify).is_ok());
    }
}

#[test]
fn a_proof_does_not_support_a_lower_claim() {
    for m in
        (0..40).map(|seed| oracle::shifted(seed, 4, 12)).filter(|m| oracle::classes(m).p && !oracle::classes(m).psd)
    {
        let interval = handicap::enclose(&m, &options(false), &Budget::unlimited());
        let text = String::from_utf8(certificate_of(&m, &interval)).unwrap();
        let steps: String =
            text.lines().skip(4).filter(|line| !line.starts_with("end")).map(|line| format!("{line}\n")).collect();
        let claim = Claim::Handicap(Rational::ZERO, Some(interval.lower.finite().unwrap() * ratio(999, 1000)));
        let mut forged = Vec::new();
        certificate::write_proof(&mut forged, &m, &claim, format!("witness 0 0 0 0\n{steps}").as_bytes()).unwrap();
        assert!(oracle::recorded(&m, &forged, certificate::verify).is_err());
    }
}

#[test]
fn the_best_row_scaling_undoes_a_bad_one() {
    let rescaled = |m: &Matrix| enclose(&m.scale_rows(&handicap::best_row_scaling(m, &Budget::unlimited()))).1;
    assert_eq!(rescaled(&classes::csizmadia(8)), Rational::ZERO);
    // By symmetry no scaling improves on the cycle itself.
    let cycle = Matrix::from_rows([[1, 3, 0], [0, 1, 3], [3, 0, 1]]);
    let spoilt = cycle.scale_rows(&[1.into(), 30.into(), 500.into()]);
    assert!(to_f64(&rescaled(&spoilt)) < 1.02 * to_f64(&enclose(&cycle).1));
}

#[test]
fn the_bounds_that_the_rules_carry_hold() {
    let seed_matrix = |seed| construct::Sufficient::new(&oracle::sufficient_sample(seed, 2)).unwrap();
    for seed in 0..300 {
        let (random, m) = (&mut Random::new(seed), seed_matrix(seed));
        let (order, mut some) =
            (m.order(), |count| (0..count).map(|_| Rational::from(random.between(1, 4))).collect::<Vec<_>>());
        let built = match seed % 6 {
            0 => m.blow_up(&some(order)),
            1 => m.border(0, &some(2), &[(-1).into(), (-3).into()]),
            2 => m.scale(&some(order), &some(order)),
            3 => m.double().shift(&some(2 * order)),
            _ => m.join(&seed_matrix(seed + 1000), (order - 1, 0), &some(1)[0], &(-2).into()),
        };
        let (matrix, carried) = built.map(|built| (built.matrix(), built.handicap())).unwrap();
        let (lower, upper) = enclose(&matrix);
        assert!(carried.lower <= upper && Kappa::Finite(lower) <= carried.upper, "seed {seed}");
    }
}

//! Instances on which the handicap shows, and the textbook method on them.

use fractions::number::{ratio, rationals, to_f64};
use lcp::{Budget, Error, Matrix, Method, PathOptions, Rational, Report, Steep};

fn traced(instance: &Steep, kappa: f64) -> Report {
    let mut options = PathOptions::default();
    (options.start, options.kappa, options.keeps_trace) = (Some(instance.start.clone()), kappa, true);
    let report = lcp::follow_path(&instance.matrix, &instance.q, &options, &Budget::unlimited()).unwrap();
    assert!(report.outcome.name() == "solved" && report.trace.len() as u64 == report.iterations);
    report
}

/// The handicap is κ, and the witness has entries that are zero with and without their image.
fn instance(kappa: i64, bends: usize) -> Steep {
    let theta = 1 + 4 * kappa;
    let m = Matrix::from_rows([
        [1, 0, -2, 1, 0],
        [2 * theta, theta, theta, theta, 0],
        [2, -1, 3, 1, 1],
        [-1, -1, -1, 1, 2],
        [0, 0, -1, -2, 1],
    ]);
    lcp::steep_instance(&m, &rationals([1, -1, 0, 0, 0]), bends, &Budget::unlimited()).unwrap()
}

#[test]
fn the_first_direction_attains_the_handicap_in_both_methods() {
    for kappa in [1, 1000, 1_000_000] {
        let (instance, budget) = (instance(kappa, 1), &Budget::unlimited());
        let sums = instance.matrix.times(&instance.start, budget).unwrap();
        assert!(sums.iter().zip(&instance.q).all(|(sum, q)| sum + q == Rational::ONE));
        assert!(instance.kappa <= kappa.into() && instance.kappa >= ratio(999 * kappa, 1000));
        let (first, kappa) = (traced(&instance, 0.0).trace[0], kappa as f64);
        assert!((first.kappa / to_f64(&instance.kappa) - 1.0).abs() < 1e-3 && first.step < 1.0 / kappa.sqrt());
        let practical = lcp::solve(&instance.matrix, &instance.q, Method::InteriorPoint, budget).unwrap();
        assert!((0.99..1.01).contains(&(practical.largest_kappa / kappa)));
    }
}

#[test]
fn with_the_true_kappa_one_corrector_is_enough() {
    for kappa in [1, 30, 1000] {
        let trace = traced(&instance(kappa, 1), kappa as f64).trace;
        assert!(trace.iter().all(|iteration| iteration.correctors <= 1));
        assert!(trace.windows(2).all(|pair| (pair[1].mu / pair[0].mu + pair[0].step - 1.0).abs() < 1e-9));
    }
}

#[test]
fn each_further_bend_brings_the_steps_down_again() {
    let trace = traced(&instance(1_000_000, 6), 0.0).trace;
    for bend in 0..6 {
        let near = trace.iter().filter(|iteration| (iteration.mu * 10f64.powi(bend) - 1.0).abs() < 0.05);
        assert!(near.filter(|iteration| iteration.step < 0.01).count() > 1, "{bend}");
    }
}

#[test]
fn a_witness_or_a_start_that_will_not_do_is_refused() {
    let (m, budget) = (Matrix::from_rows([[1, 3], [3, 1]]), &Budget::unlimited());
    for (x, error) in
        [(vec![1, 1], Error::NoHandicap), (vec![1, -1], Error::NotSufficient), (vec![1], Error::VectorLength(1, 2))]
    {
        assert_eq!(lcp::steep_instance(&m, &rationals(x), 1, budget), Err(error));
    }
    let mut options = PathOptions::default();
    options.start = Some(rationals([1, 1]));
    assert_eq!(lcp::follow_path(&m, &rationals([0, -4]), &options, budget).unwrap_err(), Error::NotInterior(2));
}

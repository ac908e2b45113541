//! LP-B-Alg, in both forms and on each back end, against the brute-force oracle.

use fractions::number::ratio;
use lpcheck::{Backend, Budget, Form, Matrix, Options, Property, Verdict};

fn all_options() -> impl Iterator<Item = Options> {
    Backend::ALL.iter().flat_map(|&backend| [Form::Primal, Form::Dual].map(|form| Options { form, backend }))
}

#[test]
fn it_agrees_with_the_oracle() {
    for options in all_options() {
        let (mut programs, mut by_simplex) = (0, 0);
        for seed in 0..1200 {
            let m = oracle::sample(seed, 5);
            let truth = oracle::classes(&m);
            for &property in &Property::ALL[..3] {
                let report = lpcheck::check(&m, property, options, &Budget::unlimited());
                assert_eq!(report.verdict.holds(), Some(truth.named(property.name())), "{options:?} {property:?}\n{m}");
                (programs, by_simplex) = (programs + report.programs, by_simplex + report.by_simplex);
            }
        }
        assert!(programs > 2000);
        assert_eq!(by_simplex * 2 > programs, options.backend == Backend::Simplex, "{by_simplex} of {programs}");
    }
}

#[test]
fn a_p_matrix_needs_no_program() {
    let report = lpcheck::check(&classes::csizmadia(8), Property::Sufficient, Options::default(), &Budget::unlimited());
    assert_eq!((report.verdict, report.programs), (Verdict::Yes, 0));
}

#[test]
fn a_violation_below_any_solver_tolerance_is_found() {
    // Singular, with a right null vector of full support and a left one that lacks the last index.
    let mut m = Matrix::from_rows([[1, 1, 0], [1, 1, 0], [0, 0, 1]]);
    m[(2, 0)] = ratio(1, 10i64.pow(13));
    for options in all_options() {
        assert_eq!(lpcheck::check(&m, Property::Column, options, &Budget::unlimited()).verdict.holds(), Some(false));
        assert_eq!(lpcheck::check(&m, Property::Row, options, &Budget::unlimited()).verdict.holds(), Some(true));
    }
}

#[test]
fn it_stops_among_the_orthants() {
    let m = Matrix::from_fn(30, |i, _| i + 1);
    let report = lpcheck::check(&m, Property::Column, Options::default(), &Budget::unlimited().with_check_limit(3000));
    assert!(report.verdict == Verdict::Undecided && report.programs > 0);
}

//! Local search, repair, the solution readers, and the models' known defects.

use exact::number::{ratio, rationals, sum};
use exact::{Rational, Signed};
use nlp::{Budget, Error, Format, Matrix, Model, Norm, Property, Side, Verdict};

fn products(m: &Matrix, x: &[Rational]) -> Vec<Rational> {
    m.times(x, &Budget::unlimited()).unwrap().iter().zip(x).map(|(y, x)| x * y).collect()
}

#[test]
fn multistart_refutes_most_that_it_should_and_nothing_else() {
    let (mut refutable, mut refuted) = (0, 0);
    for seed in 0..120 {
        let m = oracle::shifted(seed, 3 + seed as usize % 5, 12);
        let verdict = nlp::multistart(&m, Property::Sufficient, 20, &Budget::unlimited());
        let is_sufficient = oracle::classes(&m).sufficient;
        assert!(verdict == Verdict::Undecided || verdict.holds() == Some(false) && !is_sufficient);
        refutable += u32::from(!is_sufficient);
        refuted += u32::from(verdict != Verdict::Undecided);
    }
    assert!(refutable > 40 && refuted * 10 >= refutable * 9, "{refuted} of {refutable}");
}

#[test]
fn multistart_stops() {
    let budget = Budget::unlimited().with_check_limit(1000);
    assert_eq!(nlp::multistart(&oracle::shifted(1, 20, 99), Property::Row, u64::MAX, &budget), Verdict::Undecided);
}

#[test]
fn repair_finds_a_witness_that_needs_an_exact_equation() {
    // Every column witness has 1009·x1 + 2003·x2 = 0.
    let m = Matrix::from_rows([[1009, 2003, 0], [1009, 2003, 0], [1, 0, 1]]);
    let verdict = |property, x: [f64; 3]| nlp::repair(&m, property, &x, &Budget::unlimited()).holds();
    assert_eq!(verdict(Property::Column, [1.0, -0.51, -0.5]), Some(false));
    assert_eq!(verdict(Property::Row, [1.0, -0.51, -0.5]), None);
    assert_eq!(verdict(Property::Column, [0.0, 0.0, 0.0]), None);
    assert_eq!(verdict(Property::Column, [f64::NAN, f64::INFINITY, 0.0]), None);
}

#[test]
fn each_kind_of_solution_file_is_read() {
    let files = [
        "objective value: -1\nx1   0.5 \t(obj:0)\nx3  -1 \t(obj:0)\nquadobjvar -1 (obj:1)\n",
        "variable xlo xbest xup\nx1 -1.0 0.50000D+00 1.0\nx2 -1 0 1\nx3 -1 -1 1\n",
        "x[1] = 0.5\nx[3] = -1\n",
        "BARON: optimal\nx [*] :=\n1  0.5   3 -1\n2 0\n;\n",
        "SCIP: solved\n\nOptions\n3\n1\n1\n0\n2\n2\n4\n4\n7\n7\n0.5\n0\n-1\n9\nobjno 0 0\n",
        "0.5, 0, -1\n",
    ];
    for text in files {
        assert_eq!(nlp::read_solution(text, 3), Ok(vec![0.5, 0.0, -1.0]), "{text}");
    }
    for (text, cause) in
        [("x4 1", "names x4"), ("x0 1", "names x0"), ("1 2", "has 2 numbers"), ("infeasible", "no values")]
    {
        assert!(nlp::read_solution(text, 3).unwrap_err().to_string().contains(cause));
    }
}

#[test]
fn exports_expand_products_and_bound_every_variable() {
    let m = Matrix::from_rows([[1, -3], [2, 0]]);
    let text = |side, model, format| {
        nlp::export(&m, side, model, format).unwrap().into_iter().map(|file| file.text).collect::<String>()
    };
    let five = Model::Five(Norm::Infinity);
    assert!(text(Side::Column, five, Format::Bar).contains("c1: 1 * x1^2 - 3 * x1 * x2 <= 0;"));
    assert!(text(Side::Row, five, Format::Lp).contains("c1: [ 1 x1^2 + 2 x1 * x2 ] <= 0"));
    assert!(text(Side::Column, Model::Six { bound: 10.0 }, Format::Bar).contains("t: 400;"));
    assert!(text(Side::Row, five, Format::Ampl).contains("param M :=\n 1 1 1\n 1 2 2\n 2 1 -3\n 2 2 0\n;"));
    assert_eq!(
        nlp::export(&m, Side::Row, Model::Seven { lambda: 0.0, bound: 1.0 }, Format::Nl).unwrap_err(),
        Error::BadParameter("lambda")
    );
    let huge = Matrix::from_fn(2, |i, j| exact::Integer::from(10).pow(400 * usize::from(i < j)));
    assert_eq!(nlp::export(&huge, Side::Row, five, Format::Lp).unwrap_err(), Error::OutOfRange(1, 2));
}

#[test]
fn model_seven_is_negative_even_for_a_sufficient_matrix() {
    let (m, lambda) = (Matrix::from_rows([[1, 0], [0, 1]]), Rational::from(5));
    let z = -(Rational::ONE / (&lambda * Rational::from(2)));
    let objective = sum(products(&m, &rationals([0, 0])).iter().map(|product| &z + &lambda * (&z - product).sqr()));
    assert_eq!(objective, ratio(-2, 4 * 5));
}

#[test]
fn model_six_approaches_zero_for_a_column_sufficient_matrix() {
    let m = Matrix::from_rows([[0, 1], [0, 1]]);
    assert!(oracle::classes(&m).column);
    for k in [10, 1000, 100_000i64] {
        let products = products(&m, &[Rational::from(-2 * k), ratio(1, k)]);
        assert!((sum(products.clone()) + Rational::ONE).sgn() <= 0);
        assert_eq!(products.into_iter().max(), Some(ratio(1, k * k)));
    }
}

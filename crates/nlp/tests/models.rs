//! Local search, repair, the solution readers, and the models' known defects.

use fractions::number::{from_f64, ratio, sum};
use nlp::{Budget, Error, Format, Matrix, Model, Norm, Property, Rational, Side, Verdict};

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
    let huge = Matrix::from_fn(2, |i, j| fractions::Integer::from(10).pow(400 * usize::from(i < j)));
    assert_eq!(nlp::export(&huge, Side::Row, five, Format::Lp).unwrap_err(), Error::OutOfRange(1, 2));
}

/// A sum of monomials as the `.bar` format spells it, such as `- 2 * x1 * x2 + 5 * r1^2`.
fn evaluate(sum_of_terms: &str, value: &dyn Fn(&str) -> Rational) -> Rational {
    let factor = |word: &str| match word.strip_suffix("^2") {
        Some(name) => value(name).sqr(),
        None => word.parse().map_or_else(|_| value(word), |number| from_f64(number).unwrap()),
    };
    let text = sum_of_terms.split_whitespace().collect::<Vec<_>>().join(" ").replace("- ", "+ -1 * ");
    let terms = text.split("+ ").map(str::trim).filter(|term| !term.is_empty());
    sum(terms.map(|term| term.split(" * ").map(factor).fold(Rational::ONE, |product, factor| product * factor)))
}

/// The objective of the exported model at `point`, or `None` if that breaks a bound or a constraint.
fn objective(m: &Matrix, model: Model, point: &[(&str, Rational)]) -> Option<Rational> {
    let text = nlp::export(m, Side::Column, model, Format::Bar).unwrap().remove(0).text;
    let at = |text: &str| evaluate(text, &|name| point.iter().find(|pair| pair.0 == name).unwrap().1.clone());
    let section = |name: &str| {
        text.split_once(name).unwrap().1.split('}').next().unwrap().split(';').filter_map(|line| line.split_once(':'))
    };
    let mut is_feasible = section("LOWER_BOUNDS {").all(|(name, bound)| at(name) >= at(bound))
        && section("UPPER_BOUNDS {").all(|(name, bound)| at(name) <= at(bound));
    for (_, body) in section("EQUATIONS") {
        match (body.split_once("<="), body.split_once("==")) {
            (Some((left, right)), _) => is_feasible &= at(left) <= at(right),
            (_, Some((left, right))) => is_feasible &= at(left) == at(right),
            _ => return is_feasible.then(|| at(body.trim().strip_prefix("minimize").unwrap())),
        }
    }
    panic!("the model has no objective")
}

#[test]
fn model_seven_is_negative_even_for_a_sufficient_matrix() {
    let (m, model) = (Matrix::from_rows([[1, 0], [0, 1]]), Model::Seven { lambda: 4.0, bound: 1.0 });
    let point = |r: Rational| {
        [("x1", 0.into()), ("x2", 0.into()), ("z1", ratio(-1, 8)), ("z2", ratio(-1, 8)), ("r1", r.clone()), ("r2", r)]
    };
    assert_eq!(objective(&m, model, &point(ratio(-1, 8))), Some(ratio(-2, 4 * 4)));
    assert_eq!(objective(&m, model, &point(0.into())), None);
}

#[test]
fn model_six_approaches_zero_for_a_column_sufficient_matrix() {
    let m = Matrix::from_rows([[0, 1], [0, 1]]);
    assert!(oracle::classes(&m).column);
    for k in [10, 1000, 100_000i64] {
        let at = |t: Rational| {
            objective(
                &m,
                Model::Six { bound: 2.0 * k as f64 },
                &[("x1", (-2 * k).into()), ("x2", ratio(1, k)), ("t", t)],
            )
        };
        assert_eq!((at(ratio(1, k * k)), at(0.into())), (Some(ratio(1, k * k)), None));
    }
}

//! Every method against an enumeration of all complementary bases.

#[allow(dead_code)]
mod common;

use common::product;
use fractions::number::{rationals, sum};
use fractions::{Random, Signed};
use lcp::{Budget, Error, Kind, Matrix, Method, Outcome, Rational};
use verdict::{Side, Witness};

/// The u of every feasible complementary basis.
fn basic_solutions(m: &Matrix, q: &[Rational]) -> Vec<Vec<Rational>> {
    let n = m.order();
    let bordered = Matrix::from_fn(n + 1, |i, j| {
        if i == n {
            Rational::ZERO
        } else if j == n {
            q[i].clone()
        } else {
            m[(i, j)].clone()
        }
    });
    let feasible = |set: Vec<usize>| {
        let b = oracle::pivot(&bordered, &set).filter(|b| (0..n).all(|i| b[(i, n)].sgn() >= 0))?;
        Some((0..n).map(|i| if set.contains(&i) { b[(i, n)].clone() } else { Rational::ZERO }).collect())
    };
    oracle::subsets(n).filter_map(feasible).collect()
}

fn solve(m: &Matrix, q: &[Rational], method: Method) -> Outcome {
    let outcome = lcp::solve(m, q, method, &Budget::unlimited()).unwrap().outcome;
    match &outcome {
        Outcome::Solved { u, v, .. } => assert!(
            product(m, u)
                .iter()
                .zip(q)
                .zip(u.iter().zip(v))
                .all(|((mu, q), (u, v))| mu + q == *v && u.sgn().min(v.sgn()) == 0)
        ),
        Outcome::Infeasible { y, .. } => {
            assert!(y.iter().all(|y| y.sgn() >= 0) && product(&m.transpose(), y).iter().all(|entry| entry.sgn() <= 0));
            assert!(sum(y.iter().zip(q).map(|(y, q)| y * q)).sgn() < 0);
        }
        Outcome::NotSufficient(_) => assert!(!oracle::classes(m).sufficient),
        Outcome::Undecided => panic!("there is no limit"),
    }
    outcome
}

#[test]
fn every_method_agrees_with_the_bases() {
    let mut endings = std::collections::BTreeMap::new();
    for seed in 0..2500 {
        let (m, random) = (oracle::sample(seed, 1 + seed as usize % 5), &mut Random::new(seed));
        // The range 0 gives q = 0, and the range 1 gives many ties.
        let range = [0, 1, 1, 1, 5][random.below(5)];
        let q = rationals((0..m.order()).map(|_| random.between(-range, range)));
        let (truth, solutions) = (oracle::classes(&m), basic_solutions(&m, &q));
        for &method in Method::ALL {
            let outcome = solve(&m, &q, method);
            match &outcome {
                Outcome::Solved { u, .. } => assert!(!truth.p || solutions.contains(u)),
                Outcome::Infeasible { .. } => assert!(solutions.is_empty()),
                _ => {}
            }
            assert!(!truth.sufficient || (outcome.name() == "solved") != solutions.is_empty(), "{method:?} {q:?}\n{m}");
            *endings.entry(outcome.name()).or_insert(0) += 1;
        }
    }
    assert!(endings.len() == 3 && endings.values().all(|&count| count > 100), "{endings:?}");
}

#[test]
fn a_cycle_ends_in_a_witness() {
    // On these the plain rule cycles: once with its largest index as the row, and once as the partner.
    let as_row = Matrix::from_rows([[0, -1, 3, 2], [-1, 1, -3, -1], [-3, -3, 1, -2], [3, 2, -1, 1]]);
    let as_partner = Matrix::from_rows([
        [0, -2, -2, 0, -1],
        [2, 2, 0, -3, 2],
        [-3, 0, 0, 2, 2],
        [0, -3, -1, 0, -2],
        [2, 1, -3, 2, 0],
    ]);
    for (m, q, expected) in [(as_row, vec![2, 1, 2, -2], Side::Column), (as_partner, vec![0, 3, -2, 1, 0], Side::Row)] {
        let report = lcp::solve(&m, &rationals(q), Method::CrissCross, &Budget::unlimited()).unwrap();
        assert!(matches!(report.outcome, Outcome::NotSufficient(Witness::Vector { side, .. }) if side == expected));
        assert!(report.pivots > 6);
    }
}

#[test]
fn instances_have_the_answers_that_they_state() {
    for (seed, &kind) in (0..400).zip(Kind::ALL.iter().cycle()) {
        let m = oracle::sufficient_sample(seed, 4);
        let instance = match lcp::instance(&m, kind, seed, &Budget::unlimited()) {
            Ok(instance) => instance,
            Err(error) => {
                assert_eq!((kind, error), (Kind::Infeasible, Error::AlwaysFeasible));
                assert_eq!(solve(&m, &rationals(vec![-1; m.order()]), Method::Auto).name(), "solved");
                continue;
            }
        };
        let v = product(&m, &instance.answer).into_iter().zip(&instance.q).map(|(product, q)| product + q);
        let signs: Vec<(i8, i8)> = instance.answer.iter().zip(v).map(|(u, v)| (u.sgn(), v.sgn())).collect();
        assert!(match kind {
            Kind::Interior => signs.iter().all(|&pair| pair == (1, 1)),
            Kind::Planted => signs.iter().all(|&pair| pair == (1, 0) || pair == (0, 1)),
            Kind::Degenerate => signs.contains(&(0, 0)) && signs.iter().all(|&(u, v)| u.min(v) == 0),
            _ => sum(instance.answer.iter().zip(&instance.q).map(|(y, q)| y * q)).sgn() < 0,
        });
        assert_eq!(
            solve(&m, &instance.q, Method::Auto).name(),
            if kind == Kind::Infeasible { "infeasible" } else { "solved" }
        );
    }
}

#[test]
fn the_interior_point_method_finishes_without_pivots_and_reports_its_kappa() {
    let m = classes::csizmadia(12);
    let planted = lcp::instance(&m, Kind::Planted, 1, &Budget::unlimited()).unwrap();
    let report = lcp::solve(&m, &planted.q, Method::InteriorPoint, &Budget::unlimited()).unwrap();
    assert!(matches!(&report.outcome, Outcome::Solved { u, .. } if *u == planted.answer));
    assert!(report.pivots == 0 && report.iterations > 2);
    assert!(
        report.largest_kappa > 0.0
            && report.largest_kappa <= fractions::number::to_f64(&classes::csizmadia_handicap(12))
    );
}

#[test]
fn every_method_stops_and_refuses_a_q_of_the_wrong_length() {
    let (m, q) = (oracle::shifted(1, 40, 60), rationals(vec![-1; 40]));
    for &method in Method::ALL {
        assert_eq!(
            lcp::solve(&m, &q, method, &Budget::unlimited().with_check_limit(5)).unwrap().outcome,
            Outcome::Undecided
        );
        assert_eq!(lcp::solve(&m, &q[1..], method, &Budget::unlimited()).unwrap_err(), Error::Length(39, 40));
    }
}

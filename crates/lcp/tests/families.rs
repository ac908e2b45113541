//! The kinds of problem that each part of the search is there for.

#[allow(dead_code)]
mod common;

use common::{banded, is_solution, product};
use fractions::number::{from_f64, ratio, rationals, sum, to_f64};
use fractions::{Random, Signed};
use lcp::{Budget, Kind, Matrix, Method, Outcome, Rational, Report};

fn ended(m: &Matrix, q: &[Rational], method: Method, ending: &str) -> Report {
    let report = lcp::solve(m, q, method, &Budget::unlimited()).unwrap();
    assert_eq!(report.outcome.name(), ending, "{method:?}\n{m}{q:?}");
    match &report.outcome {
        Outcome::Solved { u, .. } => assert!(is_solution(m, q, u)),
        Outcome::Infeasible { y, .. } => {
            assert!(y.iter().all(|y| y.sgn() >= 0) && product(&m.transpose(), y).iter().all(|entry| entry.sgn() <= 0));
            assert!(sum(y.iter().zip(q).map(|(y, q)| y * q)).sgn() < 0);
        }
        _ => {}
    }
    report
}

/// The optimality conditions of a sparse linear program, with each constraint twice and in units of its own.
fn program(seed: u64, half: usize) -> Matrix {
    let random = &mut Random::new(seed);
    let base = Matrix::from_fn(half, |_, _| if random.chance(15) { random.between(-9, 9) } else { 0 });
    let units: Vec<Rational> = (0..2 * half).map(|_| ratio(10, 1).pow(random.between(-6, 6) as isize)).collect();
    let constraint = |i: usize, j: usize| &base[(i / 2, j)] * ratio(if i % 4 == 1 { -1 } else { 1 }, 1);
    Matrix::from_fn(2 * half, |i, j| match (i.checked_sub(half), j.checked_sub(half)) {
        (Some(row), None) => constraint(row, j) * &units[i] * &units[j],
        (None, Some(row)) => -constraint(row, i) * &units[i] * &units[j],
        _ => Rational::ZERO,
    })
}

#[test]
fn degenerate_and_badly_scaled_programs_end_without_exact_pivots() {
    let mut exact_pivots = 0;
    for seed in 0..12 {
        let m = program(seed, 30);
        for (kind, ending) in [(Kind::Degenerate, "solved"), (Kind::Infeasible, "infeasible")] {
            let q = lcp::instance(&m, kind, seed, &Budget::unlimited()).unwrap().q;
            exact_pivots += ended(&m, &q, Method::Auto, ending).pivots + ended(&m, &q, Method::Lemke, ending).pivots;
        }
    }
    assert!(exact_pivots < 100, "{exact_pivots}");
}

#[test]
fn a_basis_that_is_wrong_beyond_doubles_is_repaired_from_where_it_is() {
    let (order, budget) = (30, &Budget::unlimited());
    let m = oracle::shifted(3, order, 200);
    let degenerate = lcp::instance(&m, Kind::Degenerate, 1, budget).unwrap().q;
    for (digits, needs_exact_pivots) in [(20, false), (60, true)] {
        let random = &mut Random::new(1);
        let q: Vec<Rational> =
            degenerate.iter().map(|q| q + ratio(1, 10).pow(digits) * ratio(random.between(-9, 9), 1)).collect();
        for method in [Method::Auto, Method::Lemke] {
            let report = ended(&m, &q, method, "solved");
            assert!((report.pivots > 0) == needs_exact_pivots && report.pivots < 30, "{digits} {}", report.pivots);
        }
    }
}

#[test]
fn infeasibility_by_a_hair_is_proved_and_feasibility_by_one_is_solved() {
    let m = program(5, 12);
    let lcp::Instance { q, answer: y, .. } = lcp::instance(&m, Kind::Infeasible, 1, &Budget::unlimited()).unwrap();
    let (lever, gap) = (y.iter().position(|y| y.sgn() > 0).unwrap(), sum(y.iter().zip(&q).map(|(y, q)| y * q)));
    for digits in [5, 20, 50] {
        let mut q = q.clone();
        q[lever] -= &gap / &y[lever] + ratio(1, 10).pow(digits);
        ended(&m, &q, Method::Auto, "infeasible");
        let pair = Matrix::from_fn(6, |i, j| {
            [0, 0, 1, -1, 0, 0][i] * i64::from(j == 0) - [0, 0, 1, -1, 0, 0][j] * i64::from(i == 0)
        });
        for (sign, ending) in [(1, "solved"), (-1, "infeasible")] {
            let mut q = rationals([1, 1, -1, 1, 1, 1]);
            q[3] += ratio(sign, 1) * ratio(1, 10).pow(digits);
            ended(&pair, &q, Method::Lemke, ending);
        }
    }
}

#[test]
fn every_game_is_solved_in_any_order_of_its_strategies() {
    for seed in 0..60 {
        let random = &mut Random::new(seed);
        let (order, top) = (16 + random.below(30), [2, 3, 99][random.below(3)]);
        let is_first: Vec<bool> = (0..order).map(|i| i == 0 || i > 1 && random.chance(50)).collect();
        let m = Matrix::from_fn(order, |i, j| random.between(1, top) * i64::from(is_first[i] != is_first[j]));
        let report = ended(&m, &rationals((0..order).map(|_| -random.between(1, top - 1))), Method::Auto, "solved");
        assert_eq!((report.method, report.pivots), (Method::Lemke, 0));
    }
}

#[test]
fn a_triangular_problem_needs_no_pivot() {
    // Murty's problem, on which Lemke's method with the covering vector e takes 2^n pivots.
    let m = Matrix::from_fn(80, |i, j| [0, 1, 2][(i.cmp(&j) as i8 + 1) as usize]);
    let q: Vec<Rational> = (0..80).map(|i| ratio(2, 1).pow(80 - i) - ratio(2, 1).pow(81)).collect();
    for (m, q) in
        [(m.clone(), q.clone()), (m.principal(&(0..80).rev().collect::<Vec<_>>()), q.into_iter().rev().collect())]
    {
        let report = ended(&m, &q, Method::Auto, "solved");
        assert_eq!(report.pivots + report.float_pivots, 0);
    }
}

#[test]
fn a_block_that_fails_for_one_earlier_solution_is_tried_with_the_others() {
    // The first block has three solutions, and the last row admits only one of them.
    for wanted in 0..2 {
        let m = Matrix::from_fn(5, |i, j| match (i, j) {
            (0, 1) | (1, 0) => 3,
            (4, _) => i64::from(j == wanted),
            _ => i64::from(i == j),
        });
        let report = ended(&m, &rationals([-2, -2, 1, -1, -2]), Method::Auto, "solved");
        assert!(matches!(report.outcome, Outcome::Solved { u, .. } if u[wanted] == 2.into()));
    }
}

#[test]
fn a_sparse_problem_past_the_order_limit_is_solved_by_every_method_in_doubles() {
    let (m, budget) = (banded(1200, &[0, -2, 5, -1, 1]), &Budget::unlimited());
    let planted = lcp::instance(&m, Kind::Planted, 1, budget).unwrap();
    for method in [Method::Auto, Method::InteriorPoint, Method::Lemke, Method::BlockPivoting] {
        let report = lcp::solve(&m, &planted.q, method, budget).unwrap();
        assert!(matches!(report.outcome, Outcome::Solved { u, .. } if u == planted.answer), "{method:?}");
    }
    assert_eq!(lcp::solve(&m, &planted.q, Method::CrissCross, budget).unwrap().outcome, Outcome::Undecided);
}

#[test]
fn a_problem_that_rounding_has_left_without_a_solution_has_a_near_one() {
    // The normal equations of a least-squares problem of rank three, rounded to doubles.
    let mut near = 0;
    for seed in 0..200 {
        let random = &mut Random::new(seed);
        let root =
            Matrix::from_fn(7, |_, j| if j < 3 { from_f64(random.unit() - 0.5).unwrap() } else { Rational::ZERO });
        let rounded = |value: &Rational| from_f64(to_f64(value)).unwrap();
        let row = |i: usize| (0..7).map(|k| root[(i, k)].clone()).collect::<Vec<_>>();
        let m = Matrix::from_fn(7, |i, j| rounded(&product(&root, &row(j))[i]));
        let q: Vec<_> = product(&root, &rationals([1, -2, 1, 0, 0, 0, 0])).iter().map(rounded).collect();
        let report = lcp::solve(&m, &q, Method::Auto, &Budget::unlimited()).unwrap();
        assert_eq!(report.approximate.is_some(), report.outcome.name() == "not-sufficient", "{seed}");
        if let Some(lcp::Approximate { u, residual, .. }) = report.approximate {
            let misses =
                product(&m, &u).into_iter().zip(&q).zip(u).map(|((image, q), u)| (image + q).min(u).magnitude());
            assert!(misses.max() == Some(residual.clone()) && to_f64(&residual) < 1e-9);
            near += 1;
        }
    }
    assert!(near > 0);
}

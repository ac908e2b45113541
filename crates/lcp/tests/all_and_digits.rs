//! The list of all solutions and the enclosures, against every basis of `v - Mu = q`.

mod common;

use common::{banded, is_solution, product, small_problem};
use fractions::number::{ratio, rationals};
use fractions::{Random, Signed};
use lcp::{Budget, Enclosure, Matrix, Method, Outcome, Rational};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
struct Truth {
    basic: BTreeSet<Vec<Rational>>,
    vertices: BTreeSet<Vec<Rational>>,
    is_feasible: bool,
    has_continuum: bool,
}

/// Goes through all sets of n among the 2n variables, of which the u come first.
fn brute_force(m: &Matrix, q: &[Rational]) -> Truth {
    let (n, mut truth) = (m.order(), Truth::default());
    let entry = |i: usize, j: usize| if j < n { -&m[(i, j)] } else { u8::from(i + n == j).into() };
    'bases: for set in oracle::subsets(2 * n).filter(|set| set.len() == n) {
        let mut rows: Vec<Vec<Rational>> =
            (0..n).map(|i| (0..2 * n).map(|j| entry(i, j)).chain([q[i].clone()]).collect()).collect();
        for (k, &j) in set.iter().enumerate() {
            let Some(i) = (k..n).find(|&i| !rows[i][j].is_zero()) else { continue 'bases };
            rows.swap(i, k);
            let unit: Vec<Rational> = rows[k].iter().map(|entry| entry / &rows[k][j]).collect();
            for row in &mut rows {
                *row = row.iter().zip(&unit).map(|(entry, other)| entry - &row[j] * other).collect();
            }
            rows[k] = unit;
        }
        if rows.iter().any(|row| row[2 * n].sgn() < 0) {
            continue;
        }
        truth.is_feasible = true;
        let point = |entering: usize, step: &Rational| {
            let value = |j: usize| match set.iter().position(|&basic| basic == j) {
                Some(k) => &rows[k][2 * n] - step * &rows[k][entering],
                None if j == entering => step.clone(),
                None => Rational::ZERO,
            };
            (0..n).map(value).collect::<Vec<_>>()
        };
        let u = point(0, &Rational::ZERO);
        if is_solution(m, q, &u) {
            // The numbers are far too short for an edge to be shorter than this step.
            let step = ratio(1, 10).pow(200);
            truth.has_continuum |= (0..2 * n).any(|j| !set.contains(&j) && is_solution(m, q, &point(j, &step)));
            if set.iter().all(|j| !set.contains(&(j + n))) {
                truth.basic.insert(u.clone());
            }
            truth.vertices.insert(u);
        }
    }
    truth
}

#[test]
fn the_list_and_the_single_solution_agree_with_brute_force() {
    let mut seen = BTreeMap::new();
    for seed in 0..1500 {
        let (m, q) = small_problem(seed, if seed % 5 == 0 { 6 } else { 4 });
        let (truth, found) = (brute_force(&m, &q), lcp::solve_all(&m, &q, &Budget::unlimited()).unwrap().outcome);
        let nonbasic: Vec<_> = truth.vertices.difference(&truth.basic).cloned().collect();
        assert_eq!((&found.basic, &found.nonbasic), (&truth.basic.iter().cloned().collect(), &nonbasic), "{seed}");
        assert!(found.is_complete && found.is_isolated == Some(!truth.has_continuum), "{seed}");
        assert_eq!(found.is_unique(), Some(truth.vertices.len() == 1 && !truth.has_continuum));
        let (name, single) = match (truth.vertices.is_empty(), truth.is_feasible) {
            (false, _) => ("solved", "solved"),
            (true, true) => ("unsolvable", "not-sufficient"),
            (true, false) => ("infeasible", "infeasible"),
        };
        assert_eq!(found.name(), name, "{seed}");
        for method in [Method::Auto, Method::Enumeration] {
            let report = lcp::solve(&m, &q, method, &Budget::unlimited()).unwrap();
            assert_eq!((report.outcome.name(), report.is_unsolvable), (single, name == "unsolvable"), "{seed}");
        }
        let kinds = [
            (name, true),
            ("continuum", truth.has_continuum),
            ("nonbasic", !nonbasic.is_empty()),
            ("several", truth.basic.len() > 2),
        ];
        kinds.iter().for_each(|&(kind, holds)| *seen.entry(kind).or_insert(0) += usize::from(holds));
    }
    assert!(seen.len() == 6 && seen.values().all(|&count| count > 10), "{seen:?}");
}

#[test]
fn many_bases_of_one_solution_are_not_all_visited() {
    // With its corner, the matrix is not sufficient, so the short cut does not apply.
    let m = Matrix::from_fn(40, |i, j| if i + j == 1 { 3 } else { i64::from(i == j) });
    let q = rationals((0..40).map(|i| if i < 2 { -2 } else { 0 }));
    let report = lcp::solve_all(&m, &q, &Budget::unlimited()).unwrap();
    assert!(report.outcome.basic.len() == 3 && report.outcome.is_isolated == Some(true) && report.pivots < 2000);
}

#[test]
fn a_stopped_list_has_only_solutions_and_says_that_it_is_incomplete() {
    let (m, q) = (Matrix::from_fn(12, |i, j| if i == j { 1 } else { 3 }), rationals(vec![-1; 12]));
    let found = lcp::solve_all(&m, &q, &Budget::unlimited().with_check_limit(20_000)).unwrap().outcome;
    assert!(!found.is_complete && found.is_isolated.is_none() && found.is_unique() == Some(false));
    assert!(found.basic.len() > 1 && found.basic.iter().all(|u| is_solution(&m, &q, u)));
}

/// Where solutions are many, both ways find the same one.
fn check_enclosure(m: &Matrix, q: &[Rational], digits: u32) {
    let budget = &Budget::unlimited();
    let exact = lcp::solve(m, q, Method::Auto, budget).unwrap().outcome;
    match (lcp::enclose(m, q, digits, Method::Auto, budget).unwrap().outcome, exact) {
        (Enclosure::Proved { u, v, radius, .. }, Outcome::Solved { u: exact, .. }) => {
            assert!(u.iter().zip(&exact).all(|(u, exact)| (u - exact).magnitude() <= radius));
            assert!(&radius * Rational::from(10).pow(digits as isize) <= *u.iter().max().unwrap());
            assert!(u.iter().chain(&v).all(|entry| entry.sgn() >= 0 && fractions::number::decimal(entry).is_some()));
        }
        (enclosure, exact) => assert!(exact.name() != "solved" && enclosure == Enclosure::Missing(exact)),
    }
}

#[test]
fn each_enclosure_of_a_small_problem_holds_the_exact_solution() {
    for seed in 0..600 {
        let ((m, q), random) = (small_problem(seed, 6), &mut Random::new(seed));
        let n = m.order();
        let units: Vec<Rational> = (0..2 * n).map(|_| ratio(3, 10).pow(random.between(-30, 30) as isize)).collect();
        let dominant = Matrix::from_fn(n, |i, j| match i == j {
            true => fractions::number::sum((0..n).map(|k| m[(i, k)].magnitude())) + ratio(1, 1000),
            false => m[(i, j)].clone(),
        });
        let column = |j: usize| (0..n).map(|i| m[(i, j)].clone()).collect::<Vec<_>>();
        let definite =
            Matrix::from_fn(n, |i, j| &product(&m.transpose(), &column(j))[i] + ratio(u8::from(i == j), 1000));
        let (kinds, digits) = ([&m, &dominant, &definite], [0, 3, 15, 60][random.below(4)]);
        let matrix = kinds[seed as usize % 3];
        check_enclosure(matrix, &q, digits);
        let other = if seed % 2 == 0 { 0 } else { n };
        let scaled = Matrix::from_fn(n, |i, j| &units[i] * &matrix[(i, j)] * &units[other + j]);
        check_enclosure(&scaled, &q.iter().zip(&units).map(|(q, unit)| q * unit).collect::<Vec<_>>(), digits);
    }
}

#[test]
fn enclosures_of_banded_problems_hold_too() {
    for (band, digits) in [(&[0, -7, 15, -8, 0], 40), (&[1, -4, 6, -4, 1], 25), (&[1, -5, 7, -3, 1], 8)] {
        let q: Vec<Rational> = (0..150i64).map(|i| ratio((i - 40) * (i - 110), 7001)).collect();
        check_enclosure(&banded(150, band), &q, digits);
    }
}

#[test]
fn a_long_solution_is_enclosed_without_being_computed() {
    // The planted solution is short, but that for a q which differs in one place by 10^-60 is not.
    let (order, budget) = (6000, &Budget::unlimited());
    let m = banded(order, &[0, -1_000_003, 2_000_011, -1_000_007, 0]);
    let planted: Vec<Rational> = (0..order as i64).map(|i| ratio(((i - 900) * (4000 - i)).max(0), 7)).collect();
    let mut q: Vec<Rational> = m
        .times(&planted, budget)
        .unwrap()
        .iter()
        .zip(&planted)
        .map(|(image, u)| Rational::from(u8::from(u.is_zero())) - image)
        .collect();
    q[2000] += ratio(1, 10).pow(60);
    let report = lcp::enclose(&m, &q, 30, Method::Auto, budget).unwrap();
    let Enclosure::Proved { u, radius, .. } = report.outcome else { panic!() };
    assert!(u.iter().zip(&planted).all(|(u, planted)| (u - planted).magnitude() <= radius));
}

//! Problems with every mixture of bounds, against brute force over all 3^n bases.

#[allow(dead_code)]
mod common;

use common::{banded, product, small_problem};
use fractions::nonzeros::Builder;
use fractions::number::{from_f64, ratio, sum};
use fractions::{Random, Signed, Value, nonzeros_of};
use lcp::{Answer, Bounds, Budget, Digits, Matrix, Method, Options, Outcome, Rational, Report, Solver};
use std::collections::BTreeSet;

struct Case {
    m: Matrix,
    q: Vec<Rational>,
    bounds: Bounds,
}

fn case(seed: u64, largest: usize) -> Case {
    let (m, q) = small_problem(seed, largest);
    let random = &mut Random::new(seed + 1);
    let kinds = [[0, 1, 2, 3, 4], [0, 0, 0, 3, 3], [2, 2, 2, 2, 2], [0, 2, 3, 0, 1]][random.below(4)];
    let range = |_| {
        let end = ratio(random.between(-2, 1), random.between(1, 3));
        match kinds[random.below(5)] {
            0 => (Some(end), None),
            1 => (None, Some(end)),
            2 => (Some(end.clone()), Some(end + ratio(random.between(1, 4), 2))),
            3 => (None, None),
            _ => (Some(end.clone()), Some(end)),
        }
    };
    let (lower, upper) = (0..q.len()).map(range).unzip();
    Case { m, q, bounds: Bounds::new(lower, upper).unwrap() }
}

impl Case {
    fn solver(&self, method: Method, digits: Option<u32>) -> Solver<'_> {
        let mut options = Options::default();
        (options.bounds, options.method, options.digits) = (self.bounds.clone(), method, digits);
        Solver::new(&self.m, options).unwrap()
    }

    fn solve(&self, method: Method, digits: Option<u32>) -> Report<Answer> {
        self.solver(method, digits).solve(&self.q, &Budget::unlimited()).unwrap()
    }

    fn slack(&self, u: &[Rational]) -> Vec<Rational> {
        product(&self.m, u).into_iter().zip(&self.q).map(|(image, q)| image + q).collect()
    }

    fn is_solution(&self, u: &[Rational]) -> bool {
        self.slack(u).iter().zip(u).enumerate().all(|(i, (v, u))| {
            let (lower, upper) = (self.bounds.lower(i), self.bounds.upper(i));
            let is_within = lower.is_none_or(|lower| lower <= u) && upper.is_none_or(|upper| u <= upper);
            is_within && (v.sgn() <= 0 || lower == Some(u)) && (v.sgn() >= 0 || upper == Some(u))
        })
    }

    fn is_refuted_by(&self, y: &[Rational]) -> bool {
        let mut largest = sum(y.iter().zip(&self.q).map(|(y, q)| y * q));
        for (i, slope) in product(&self.m.transpose(), y).into_iter().enumerate() {
            let (lower, upper) = (self.bounds.lower(i), self.bounds.upper(i));
            assert!((y[i].sgn() <= 0 || upper.is_none()) && (y[i].sgn() >= 0 || lower.is_none()));
            if !slope.is_zero() {
                largest += if slope.sgn() > 0 { upper } else { lower }.unwrap() * slope;
            }
        }
        largest.sgn() < 0
    }

    fn basic_solutions(&self) -> BTreeSet<Vec<Rational>> {
        let order = self.q.len();
        let solution = |code: usize| {
            let side = |i: usize| code / 3usize.pow(i as u32) % 3;
            let at_bound = |i| [self.bounds.lower(i), Some(&Rational::ZERO), self.bounds.upper(i)][side(i)].cloned();
            let mut u: Vec<Rational> = (0..order).map(at_bound).collect::<Option<_>>()?;
            let basic: Vec<usize> = (0..order).filter(|&i| side(i) == 1).collect();
            if basic.iter().any(|&i| self.bounds.upper(i).is_some() && self.bounds.lower(i) == self.bounds.upper(i)) {
                return None;
            }
            if !basic.is_empty() {
                let slack = self.slack(&u);
                let right: Vec<Rational> = basic.iter().map(|&i| -&slack[i]).collect();
                let values = self.m.principal(&basic).solve(&right, &Budget::unlimited()).unwrap()?;
                basic.iter().zip(values).for_each(|(&i, value)| u[i] = value);
            }
            self.is_solution(&u).then_some(u)
        };
        (0..3usize.pow(order as u32)).filter_map(solution).collect()
    }
}

fn holds(digits: &Digits, u: &[Rational]) -> bool {
    digits.u.iter().zip(u).all(|(entry, exact)| (entry.value() - exact).magnitude() <= entry.radius().value())
}

fn has_digits(digits: &Digits, count: u32) -> bool {
    digits.u.iter().all(|u| u.radius().value() * Rational::from(10).pow(count as isize) <= u.value().magnitude())
}

#[test]
fn every_method_and_the_list_agree_with_brute_force() {
    for seed in 0..1500 {
        let case = case(seed, 2 + seed as usize % 5);
        let all = case.solver(Method::Auto, None).solve_all(&case.q, &Budget::unlimited()).unwrap().outcome;
        let basic = case.basic_solutions();
        assert!(
            all.is_complete && all.nonbasic.iter().all(|u| case.is_solution(u) && !basic.contains(u)),
            "seed {seed}"
        );
        assert!(all.y.iter().all(|y| case.is_refuted_by(y)), "seed {seed}");
        assert!(all.basic.iter().eq(&basic), "seed {seed}");
        let classes = oracle::classes(&case.m);
        for &method in Method::ALL {
            let report = case.solve(method, None);
            match report.outcome {
                Answer::Exact(Outcome::Solved { u, v, .. }) => {
                    assert!(case.is_solution(&u) && v == case.slack(&u) && all.name() == "solved", "seed {seed}");
                    assert!(report.is_unique.is_none_or(|is_unique| all.is_unique() == Some(is_unique)), "seed {seed}");
                }
                Answer::Exact(Outcome::Infeasible { y, .. }) => {
                    assert!(case.is_refuted_by(&y) && all.y.is_some(), "seed {seed}")
                }
                other => {
                    assert!(matches!(other, Answer::Exact(Outcome::NotSufficient(_))), "seed {seed}, {method:?}");
                    assert!(!(classes.column && classes.row) && report.approximate.is_some(), "seed {seed}");
                    assert!(
                        method != Method::Auto || all.name() == "unsolvable" && report.is_unsolvable,
                        "seed {seed}"
                    );
                }
            }
        }
    }
}

#[test]
fn each_enclosure_holds_an_exact_solution() {
    for seed in 0..1500 {
        let mut case = case(seed, 2 + seed as usize % 5);
        let random = &mut Random::new(seed);
        // Half of them are not degenerate, and have entries of many sizes that doubles do not hold.
        if seed % 2 == 0 {
            case.q
                .iter_mut()
                .for_each(|q| *q += ratio(random.between(-99, 99), 7 * 10i64.pow(random.below(12) as u32)));
        }
        let all = case.solver(Method::Auto, None).solve_all(&case.q, &Budget::unlimited()).unwrap().outcome;
        for count in [0, 12, 40] {
            let report = case.solve(Method::Auto, Some(count));
            let Answer::Enclosed(digits) = report.outcome else {
                assert_ne!(all.name(), "solved", "seed {seed}");
                continue;
            };
            assert!(has_digits(&digits, count), "seed {seed}");
            let is_listed = all.basic.iter().chain(&all.nonbasic).any(|u| holds(&digits, u));
            assert!(is_listed || all.is_isolated == Some(false), "seed {seed}");
            assert!(report.is_unique.is_none_or(|is_unique| all.is_unique() == Some(is_unique)), "seed {seed}");
        }
    }
}

#[test]
fn an_enclosure_holds_near_a_singular_basis() {
    for (seed, bits) in (0..60).zip((20..80).cycle()) {
        let random = &mut Random::new(seed);
        let [left, right] = [(); 2].map(|()| [(); 10].map(|()| ratio(random.between(1, 99), 7)));
        let tiny = from_f64(0.5f64.powi(bits)).unwrap();
        let m = Matrix::from_fn(10, |i, j| &left[i] * &right[j] + &tiny * Rational::from(random.between(-9, 9)));
        let case = Case { m, q: right.to_vec(), bounds: Bounds::new(vec![None; 10], vec![None; 10]).unwrap() };
        let Answer::Enclosed(digits) = case.solve(Method::Auto, Some(6)).outcome else { panic!("seed {seed}") };
        let negated = case.m.solve(&case.q, &Budget::unlimited()).unwrap().unwrap();
        assert!(holds(&digits, &Vec::from_iter(negated.iter().map(|u| -u))), "seed {seed}");
    }
}

/// A band with one long row and column, which is free or is written as two inequalities.
fn with_equation(order: usize, band: &[i32; 5], is_split: bool) -> Case {
    let (random, size) = (&mut Random::new(1), order + 1 + usize::from(is_split));
    let mut builder = Builder::new(size);
    nonzeros_of(&banded(order, band)).entries().for_each(|(i, j, entry)| builder.add(i, j, entry));
    for (line, sign) in (order..size).zip([1.0, -1.0]) {
        for i in 0..order {
            builder.add(line, i, Value::Double(sign));
            builder.add(i, line, Value::Double(-sign));
        }
    }
    let loads: Vec<Rational> = (0..order).map(|_| ratio(random.between(-10_000, 10_000), 997)).collect();
    let q = loads.into_iter().chain([-100, 100].map(Rational::from)).take(size).collect();
    let lower = (0..size).map(|i| (i < order || is_split).then_some(Rational::ZERO)).collect();
    let upper = (0..size).map(|i| (i < order && i % 3 == 0).then_some(ratio(1, 2))).collect();
    Case { m: builder.finish().into_matrix(1000), q, bounds: Bounds::new(lower, upper).unwrap() }
}

#[test]
fn a_sparse_basis_with_a_border_is_enclosed_without_exact_work() {
    // Dominant, definite, and neither.
    for (band, is_split) in
        [([0, -1, 3, -1, 0], true), ([1, -4, 7, -4, 1], false), ([0, 5, 0, -5, 0], false), ([0, 3, 1, 0, -1], true)]
    {
        let case = with_equation(400, &band, is_split);
        let Answer::Exact(Outcome::Solved { u, .. }) = case.solve(Method::Auto, None).outcome else { continue };
        let report = case.solve(Method::Auto, Some(20));
        let Answer::Enclosed(digits) = &report.outcome else { panic!("{band:?}") };
        assert!(case.is_solution(&u) && has_digits(digits, 20), "{band:?}");
        if band[2] > 1 {
            let difference =
                |u: &[Rational]| sum(u[400..].iter().zip([1, -1]).map(|(u, sign)| u * Rational::from(sign)));
            let values: Vec<Rational> = digits.u.iter().map(|u| u.value()).collect();
            assert!(
                holds(digits, &u[..400]) && (difference(&u) - difference(&values)).magnitude() < ratio(1, 1i64 << 60)
            );
            assert_eq!(report.is_unique, Some(!is_split));
        }
    }
}

#[test]
fn a_bound_that_stands_for_none_changes_nothing() {
    let far = Rational::from(10).pow(30);
    let bounds = Bounds::new(vec![Some(-&far); 30], vec![Some(far); 30]).unwrap();
    let case = Case { m: banded(30, &[0, 5, 0, -4, 0]), q: vec![ratio(1, 3); 30], bounds };
    let report = case.solve(Method::Auto, None);
    assert!(matches!(report.outcome, Answer::Exact(Outcome::Solved { u, .. }) if case.is_solution(&u)));
    assert_eq!(report.pivots, 0);
}

#[test]
fn independent_blocks_multiply_their_counts() {
    let blocks = |count: usize| {
        let mut builder = Builder::new(2 * count);
        for i in 0..2 * count {
            builder.add(i, i, Value::Double(1.0));
            builder.add(i, i ^ 1, Value::Double(3.0));
        }
        let m = builder.finish().into_matrix(1000);
        lcp::solve_all(&m, &vec![Rational::from(-2); 2 * count], &Budget::unlimited()).unwrap().outcome
    };
    let (few, many) = (blocks(4), blocks(1500));
    assert!(few.is_complete && few.basic.len() == 81 && few.basic.is_sorted_by(|a, b| a < b));
    assert_eq!((many.count_factors.as_deref(), many.is_unique()), (Some(&[(3, 1500)][..]), Some(false)));
    assert!(!many.is_complete && many.basic.len() > 1 && many.basic.is_sorted_by(|a, b| a < b));
}

#[test]
fn an_answer_that_rests_on_rounding_says_so() {
    let random = &mut Random::new(1);
    for _ in 0..30 {
        // Three contacts whose normals balance, and which all press in: no forces can free them.
        let [a, b] = [(); 2].map(|()| [random.unit(), random.unit() - 0.5]);
        let normals = [a, b, [-a[0] - b[0], -a[1] - b[1]]];
        let entry =
            |i: usize, j: usize| from_f64(normals[i][0] * normals[j][0] + normals[i][1] * normals[j][1]).unwrap();
        let jammed =
            Case { m: Matrix::from_fn(3, entry), q: vec![from_f64(-1e-3).unwrap(); 3], bounds: Bounds::default() };
        let firm = Case {
            m: Matrix::from_fn(3, |i, j| entry(i, j) + ratio(u8::from(i == j), 1)),
            q: jammed.q.clone(),
            bounds: Bounds::default(),
        };
        for digits in [None, Some(6)] {
            let report = jammed.solve(Method::Auto, digits);
            assert!(report.may_be_rounding || matches!(report.outcome, Answer::Exact(Outcome::Infeasible { .. })));
            assert!(!firm.solve(Method::Auto, digits).may_be_rounding);
        }
    }
    let hair = Case {
        m: Matrix::from_rows([[0, 1], [-1, 0]]),
        q: vec![ratio(-1, 1), ratio(-1, 1)],
        bounds: Bounds::default(),
    };
    assert!(!hair.solve(Method::Auto, None).may_be_rounding);
}

//! What a problem claims, against brute force, exact elimination and the trees of `handicap`.

use fractions::number::{from_f64, ratio, sum, to_f64};
use fractions::{Budget, Matrix, Rational, Signed, nonzeros_of};
use lcp::Kind::{Degenerate, Infeasible, Interior, Planted};
use problems::{Error, Family, Kind, Problem, Request};
use verdict::{Kappa, Verdict};

fn make(request: &Request) -> Result<Problem, Error> {
    // Only `shifted` is found by trial here, and it asks for P.
    let decider = |m: &Matrix, _| {
        let witness = |subset: Vec<usize>| verdict::Witness::minor(m, &subset, &Budget::unlimited()).unwrap();
        oracle::subsets(m.order()).skip(1).find_map(witness).map_or(Verdict::Yes, Verdict::No)
    };
    problems::make(request, &decider, &Budget::unlimited())
}

fn exact(values: &[f64]) -> Vec<Rational> {
    values.iter().map(|&value| from_f64(value).unwrap()).collect()
}

fn slack(problem: &Problem) -> Vec<Rational> {
    let image = problem.matrix.times(&exact(&problem.answer), &Budget::unlimited()).unwrap();
    image.into_iter().zip(exact(&problem.q)).map(|(image, q)| image + q).collect()
}

fn kappa_at(m: &Matrix, x: &[Rational]) -> Rational {
    verdict::kappa(m, x, &Budget::unlimited()).unwrap().finite().unwrap().clone()
}

fn rank(m: &Matrix) -> usize {
    let mut rows: Vec<Vec<Rational>> = m.view().rows().into_iter().map(|row| row.to_vec()).collect();
    for j in 0..m.order() {
        let Some(at) = rows.iter().position(|row| !row[j].is_zero()) else { continue };
        let pivot = rows.swap_remove(at);
        for row in &mut rows {
            let factor = &row[j] / &pivot[j];
            row.iter_mut().zip(&pivot).for_each(|(entry, above)| *entry -= &factor * above);
        }
    }
    m.order() - rows.len()
}

/// Each planted family at each rank that it takes, dense and sparse.
fn planted(order: usize) -> Vec<Request> {
    let kappas =
        [ratio(1, 10), ratio(3, 4), ratio(2, 1), ratio(1, 3), ratio(1_000_000, 1), ratio(1, 100_000), ratio(57, 1)];
    let families = [(Family::Handicap, order), (Family::Singular, 2), (Family::Unscalable, order.clamp(3, 5))];
    let mut requests = Vec::new();
    for (family, least) in families {
        for (rank, is_sparse) in (least..=order).flat_map(|rank| [(rank, false), (rank, true)]) {
            let seed = requests.len() + order;
            let kappa = Some(kappas[seed % kappas.len()].clone());
            requests.push(Request {
                kappa,
                is_sparse,
                rank: Some(rank),
                seed: seed as u64,
                ..Request::new(family, order)
            });
        }
    }
    requests
}

#[test]
fn a_planted_matrix_has_its_class_and_its_handicap() {
    for request in (2..=7).flat_map(planted) {
        let Problem { matrix, witness, kappa: [lower, upper], .. } = make(&request).unwrap();
        let (kappa, classes) = (request.kappa.clone().unwrap(), oracle::classes(&matrix));
        let is_p = request.family != Family::Singular && request.rank == Some(request.order);
        assert!(classes.column && classes.row && classes.p == is_p, "{request:?}");
        assert_eq!(kappa_at(&matrix, &exact(&witness)), kappa);
        assert!(from_f64(lower).unwrap() <= kappa && kappa <= from_f64(upper).unwrap() && upper <= lower.next_up());
        let above = &kappa * ratio(1001, 1000);
        let interval = handicap::compare(&matrix, &above, &Default::default(), &Budget::unlimited());
        assert_eq!(interval.is_at_most(&above), Some(true), "{request:?}");
    }
}

#[test]
fn a_planted_matrix_has_its_rank() {
    for request in [3, 5, 6, 9, 17].into_iter().flat_map(planted) {
        let problem = make(&request).unwrap();
        assert_eq!((Some(rank(&problem.matrix)), problem.rank), (request.rank, request.rank), "{request:?}");
    }
}

#[test]
fn no_row_scaling_undoes_an_unscalable_matrix() {
    let request = Request { kappa: Some(1000.into()), ..Request::new(Family::Unscalable, 3) };
    let (m, random) = (make(&request).unwrap().matrix, &mut fractions::Random::new(1));
    for _ in 0..30 {
        let scaled = m.scale_rows(&[0; 3].map(|_| ratio(random.between(1, 60), 20)));
        let interval = handicap::compare(&scaled, &980.into(), &Default::default(), &Budget::unlimited());
        assert!(interval.lower > Kappa::Finite(980.into()), "{scaled}");
    }
}

#[test]
fn each_answer_holds_exactly() {
    for request in [2, 3, 6, 20].into_iter().flat_map(planted) {
        let of_kind = |kind| make(&Request { kind: Kind::Plain(kind), ..request.clone() });
        let interior = of_kind(Interior).unwrap();
        assert!(interior.answer.iter().all(|&u| u == 1.0) && slack(&interior).iter().all(Rational::is_one));
        for kind in [Planted, Degenerate] {
            let problem = of_kind(kind).unwrap();
            let pairs = Vec::from_iter(problem.answer.iter().copied().zip(slack(&problem).iter().map(to_f64)));
            assert!(pairs.iter().all(|&(u, v)| u.min(v) == 0.0), "{request:?}");
            assert_eq!(pairs.contains(&(0.0, 0.0)), kind == Degenerate);
        }
        match of_kind(Infeasible) {
            Ok(Problem { matrix, q, answer, .. }) => {
                let image = matrix.transpose().times(&exact(&answer), &Budget::unlimited()).unwrap();
                assert!(answer.iter().all(|&y| y >= 0.0) && image.iter().all(|entry| entry.sgn() <= 0), "{request:?}");
                assert!(sum(exact(&q).into_iter().zip(exact(&answer)).map(|(q, y)| q * y)).sgn() < 0);
            }
            Err(error) => {
                assert!(request.family != Family::Singular && request.rank == Some(request.order), "{error}")
            }
        }
    }
}

#[test]
fn the_first_direction_of_a_steep_problem_meets_the_handicap() {
    let others = [(Family::Csizmadia, 12), (Family::Im, 8), (Family::Shifted, 5)];
    let others = others.map(|(family, order)| Request { seed: 3, ..Request::new(family, order) });
    for request in [2, 3, 9].into_iter().flat_map(planted).chain(others) {
        let plain = make(&Request { kind: Kind::Plain(Interior), ..request.clone() }).unwrap().matrix;
        let problem = make(&Request { kind: Kind::Steep, ..request.clone() }).unwrap();
        let (m, u, v) = (&problem.matrix, exact(&problem.answer), slack(&problem));
        assert!(m.view().iter().zip(plain.view()).all(|(a, b)| a.magnitude() == b.magnitude()));
        assert!(u.iter().zip(&v).all(|(u, v)| u.sgn() > 0 && (to_f64(&(u * v)) - 1.0).abs() < 1e-8), "{request:?}");
        let system =
            Matrix::from_fn(m.order(), |i, j| &m[(i, j)] + if i == j { &v[i] / &u[i] } else { Rational::ZERO });
        let direction = system.solve(&Vec::from_iter(v.iter().map(|v| -v)), &Budget::unlimited()).unwrap().unwrap();
        assert!(to_f64(&kappa_at(m, &direction)) >= 0.99 * problem.kappa[0], "{request:?}");
        assert!(kappa_at(m, &exact(&problem.witness)) >= from_f64(problem.kappa[0]).unwrap());
    }
}

#[test]
fn a_generated_matrix_keeps_its_handicap_within_the_bounds() {
    for seed in 0..10 {
        let (parameters, budget) = (construct::Parameters::new(Family::Im, 6, seed), &Budget::unlimited());
        let original = construct::generate(&parameters, &|_, _| Verdict::Undecided).unwrap().matrix;
        let truth = handicap::enclose(&original, &Default::default(), budget);
        let problem = make(&Request { seed, ..Request::new(Family::Im, 6) }).unwrap();
        let [lower, upper] = problem.kappa.map(|end| Kappa::Finite(from_f64(end).unwrap()));
        assert!(lower <= truth.upper && truth.lower <= upper, "seed {seed}");
        assert!(nonzeros_of(&problem.matrix).entries().all(|(.., entry)| entry.as_double().is_some()));
    }
}

#[test]
fn a_sparse_matrix_has_few_entries_at_any_rank() {
    for (family, rank) in
        [(Family::Singular, 2), (Family::Singular, 40), (Family::Unscalable, 5), (Family::Handicap, 5000)]
    {
        let request =
            Request { kappa: Some(3.into()), is_sparse: true, rank: Some(rank), ..Request::new(family, 5000) };
        assert!(nonzeros_of(&make(&request).unwrap().matrix).count() < 12 * 5000, "{request:?}");
    }
}

#[test]
fn what_is_impossible_is_refused_with_what_is_possible() {
    let with_kappa = |family, kappa: Rational| Request { kappa: Some(kappa), ..Request::new(family, 8) };
    let with_rank = |family, rank| Request { rank: Some(rank), ..with_kappa(family, Rational::ONE) };
    let cases = [
        (with_kappa(Family::Singular, Rational::from(10).pow(30)), "hold M exactly"),
        (with_kappa(Family::Handicap, Rational::from(2).pow(100) - ratio(1, 4)), "hold q exactly"),
        (with_kappa(Family::Unscalable, ratio(1, 100_000_000)), "from a kappa of"),
        (with_kappa(Family::Unscalable, Rational::ZERO), "a positive kappa"),
        (with_kappa(Family::Csizmadia, Rational::ONE), "take a kappa"),
        (Request { kind: Kind::Steep, ..with_kappa(Family::Singular, Rational::ZERO) }, "no direction can be steep"),
        (Request { kind: Kind::Steep, ..Request::new(Family::Csizmadia, 90) }, "central path"),
        (Request::new(Family::Handicap, 8), "needs a kappa"),
        (Request::new(Family::Singular, 0), "starts at order 2"),
        (with_rank(Family::Handicap, 7), "has full rank"),
        (with_rank(Family::Singular, 1), "a rank from 2"),
        (with_rank(Family::Unscalable, 9), "a rank from 5"),
    ];
    for (request, cause) in cases {
        let message = make(&request).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

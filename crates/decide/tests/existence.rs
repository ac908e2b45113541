//! PD, S and the semimonotone and copositive classes, against brute force and on known families.

use decide::{Budget, Matrix, Method, Property, Rational, Verdict, Witness};
use fractions::number::{from_f64, ratio, sum};
use fractions::{Random, Signed};
use std::num::NonZeroUsize;

/// The verdict, once its certificate is verified.
fn certified(m: &Matrix, property: Property) -> bool {
    let (mut file, budget) = (Vec::new(), &Budget::unlimited());
    let verdict = decide::certify(m, property, &mut file, budget).unwrap().verdict;
    let claim = oracle::recorded(m, &file, certificate::verify).unwrap_or_else(|error| panic!("{error}\n{m}"));
    let holds = verdict.holds().unwrap();
    assert_eq!(claim, if holds { certificate::Claim::Holds(property) } else { certificate::Claim::Fails(property) });
    holds
}

/// Zeros and ties abound, and most are near the edge of some class.
fn sample(seed: u64, order: usize) -> Matrix {
    let random = &mut Random::new(seed);
    let (low, high, diagonal) = [(-1, 1, 0), (-1, 2, 1), (-2, 2, 2), (-1, 1, 1), (-3, 4, 3)][random.below(5)];
    let mut entry =
        |i: usize, j: usize| if i == j { diagonal + random.between(0, 1) } else { random.between(low, high) };
    let m = Matrix::from_fn(order, &mut entry);
    let units: Vec<Rational> = (0..order).map(|_| ratio(3, 10).pow(random.between(-9, 9) as isize)).collect();
    match seed % 5 {
        0 => oracle::sample(seed, order),
        1 => Matrix::from_fn(order, |i, j| m[(i.min(j), i.max(j))].clone()),
        2 => Matrix::from_fn(order, |i, j| &m[(i, j)] * &units[i] * &units[j]),
        _ => m,
    }
}

fn orders() -> impl Iterator<Item = (u64, usize)> {
    (0..).zip(
        [(1, 10), (2, 100), (3, 200), (4, 200), (5, 80), (6, 25), (7, 10)]
            .into_iter()
            .flat_map(|(order, count)| vec![order; count]),
    )
}

#[test]
fn each_class_agrees_with_brute_force() {
    let mut counts = [[0; 2]; 6];
    for (seed, order) in orders() {
        let m = sample(seed, order);
        let classes = decide::classify_all(&m, &Budget::unlimited());
        for (&property, counts) in Property::FURTHER.iter().zip(&mut counts) {
            let truth = oracle::further_class(&m, property.name());
            let verdict = decide::check(&m, property, Method::Auto, &Budget::unlimited()).verdict;
            assert_eq!(
                [verdict.holds(), classes.holds(property), Some(certified(&m, property))],
                [Some(truth); 3],
                "{property:?}\n{m}"
            );
            counts[usize::from(truth)] += 1;
        }
        let every = || Property::ALL.iter().chain(Property::FURTHER);
        for (&narrow, &wide) in every().flat_map(|narrow| every().map(move |wide| (narrow, wide))) {
            assert!(!narrow.implies(wide) || classes.holds(narrow) <= classes.holds(wide), "{narrow:?} {wide:?}\n{m}");
        }
        assert_eq!(classes.named()[..8], decide::classify(&m, &Budget::unlimited()).named());
    }
    assert!(counts.iter().flatten().all(|&count| count > 50), "{counts:?}");
}

#[test]
fn the_horn_matrix_is_copositive_and_not_strictly() {
    let horn = Matrix::from_fn(5, |i, j| if [1, 4].contains(&((i + 5 - j) % 5)) { -1 } else { 1 });
    assert!(certified(&horn, Property::Copositive) && !certified(&horn, Property::StrictlyCopositive));
    for (change, holds) in [(1e-40, true), (-1e-40, false)] {
        let moved = Matrix::from_fn(5, |i, j| &horn[(i, j)] + from_f64(change).unwrap());
        assert_eq!(
            [certified(&moved, Property::Copositive), certified(&moved, Property::StrictlyCopositive)],
            [holds; 2]
        );
    }
}

#[test]
fn a_graph_is_copositive_from_its_clique_number_on() {
    for seed in 0..4 {
        let random = &mut Random::new(seed);
        let edges = Matrix::from_fn(12, |_, _| u8::from(random.chance(50)));
        let is_edge = |i: usize, j: usize| i != j && edges[(i.min(j), i.max(j))].is_one();
        let is_clique = |set: &Vec<usize>| set.iter().all(|&i| set.iter().all(|&j| i == j || is_edge(i, j)));
        let clique = oracle::subsets(12).filter(is_clique).map(|set| set.len() as i64).max().unwrap();
        let m = |k: i64| Matrix::from_fn(12, |i, j| if is_edge(i, j) { -1 } else { k - 1 });
        assert!(certified(&m(clique), Property::Copositive) && !certified(&m(clique - 1), Property::Copositive));
        assert!(
            certified(&m(clique + 1), Property::StrictlyCopositive)
                && !certified(&m(clique), Property::StrictlyCopositive)
        );
    }
}

#[test]
fn a_definite_matrix_plus_a_nonnegative_one_needs_no_tree() {
    let (random, order) = (&mut Random::new(1), 40);
    let factor = Matrix::from_fn(order, |_, _| random.between(-3, 3));
    let gram =
        |i: usize, j: usize| sum((0..8).map(|k| &factor[(i, k)] * &factor[(j, k)])) + Rational::from(u8::from(i == j));
    let m =
        Matrix::from_fn(order, |i, j| gram(i, j) + Rational::from(if i != j && random.chance(20) { 30 } else { 0 }));
    let decision = decide::check(&m, Property::StrictlyCopositive, Method::Auto, &Budget::unlimited());
    assert!(
        decision.explanation.nodes() == 0
            && certified(&m, Property::StrictlyCopositive)
            && !certified(&m, Property::Psd)
    );
}

#[test]
fn horizons_and_explanations_hold() {
    for (seed, order) in orders().filter(|&(seed, order)| order == 4 && seed % 2 == 0 || order == 6) {
        let (m, budget) = (sample(seed, order), &Budget::unlimited());
        for &property in Property::FURTHER.iter().filter(|&&property| property != Property::S && m.order() == order) {
            let holds = |indices: &[usize]| certified(&m.principal(indices), property);
            let rows = (1..=order).take_while(|&count| holds(&Vec::from_iter(0..count))).count();
            assert_eq!(decide::horizon(&m, property, budget).holds, rows, "{property:?}\n{m}");
            let periods = decide::horizon_in_periods(&m, property, NonZeroUsize::new(2).unwrap(), budget);
            assert_eq!((periods.holds, periods.fails), (rows / 2, (rows < order).then_some(rows / 2 + 1)));

            let Verdict::No(witness) = decide::check(&m, property, Method::Auto, budget).verdict else { continue };
            let failure = decide::explain(&m, property, &witness, budget);
            assert!(
                failure.is_minimal && !holds(&failure.indices) && matches!(failure.witness, Witness::Direction { .. })
            );
            assert_eq!(failure.problem.is_none(), property == Property::Pd);
            let Some(problem) = failure.problem else { continue };
            let weight = Rational::from(u8::from(property.implies(Property::Copositive)));
            for u in &problem.solutions {
                let v = |i: usize| sum((0..order).map(|j| (&m[(i, j)] + &weight * &m[(j, i)]) * &u[j])) + &problem.q[i];
                assert!((0..order).all(|i| v(i).sgn().min(u[i].sgn()) == 0), "{property:?}\n{m}");
            }
            let least = i8::from(matches!(property, Property::Semimonotone | Property::Copositive));
            assert!(problem.q.iter().all(|entry| entry.sgn() >= least) && problem.solutions[0] != problem.solutions[1]);
        }
    }
}

//! `horizon` and `explain` against brute force.

use decide::{Method, Property, Verdict, Witness};
use engine::{Search, Settings};
use fractions::number::sum;
use fractions::{Budget, Matrix, Rational, Signed};
use std::borrow::Cow;

fn has(m: &Matrix, indices: &[usize], property: Property) -> bool {
    indices.is_empty() || oracle::classes(&m.principal(indices)).named(property.name())
}

fn first(order: usize) -> Vec<usize> {
    (0..order).collect()
}

fn seeded(seed: u64) -> Matrix {
    if seed.is_multiple_of(3) { oracle::shifted(seed, 7, 13) } else { oracle::sample(seed, 7) }
}

#[test]
fn the_horizon_is_the_last_leading_order_that_has_the_property() {
    for (seed, &property) in (0..900).zip(Property::ALL.iter().flat_map(|property| [property; 3]).cycle()) {
        let m = seeded(seed);
        let found = decide::horizon(&m, property, &Budget::unlimited());
        let fails = (1..=m.order()).find(|&order| !has(&m, &first(order), property));
        assert_eq!(
            (found.holds, found.fails, found.is_complete),
            (fails.map_or(m.order(), |k| k - 1), fails, true),
            "seed {seed}"
        );
        if let Some(witness) = &found.witness {
            let mut file = Vec::new();
            certificate::write_refutation(&mut file, &m, property, witness).unwrap();
            assert!(certificate::verify(&m, &file[..], &Budget::unlimited()).is_ok(), "seed {seed}");
        }
    }
}

#[test]
fn a_far_horizon_agrees_with_check_and_a_stop_claims_no_more() {
    for seed in 0..6 {
        let m = oracle::shifted(seed, 70, 36);
        let found = decide::horizon(&m, Property::P, &Budget::unlimited());
        let holds = |order| {
            decide::check(&m.principal(&first(order)), Property::P, Method::Auto, &Budget::unlimited()).verdict.holds()
        };
        assert!(found.holds > 16 && holds(found.holds) == Some(true) && holds(found.holds + 1) == Some(false));
        let early = decide::horizon(&m, Property::P, &Budget::unlimited().with_check_limit(400 << seed));
        assert!(early.holds <= found.holds && early.fails.is_none_or(|fails| fails > found.holds));
    }
}

#[test]
fn what_a_tree_leaves_open_decides_each_leading_submatrix() {
    let (budget, mut narrowed) = (&Budget::unlimited(), [0; 2]);
    for (seed, &property) in (0..4000).zip(Property::ALL[..5].iter().cycle()) {
        let m = seeded(seed);
        let mut run = Search::new(&m, Settings::EAGER[1], budget);
        run.ask(property, None);
        run.advance_until_storable();
        (0..seed % 7).for_each(|_| _ = run.advance_for(std::time::Duration::ZERO));
        for order in 1..m.order() {
            let Some(snapshot) = run.snapshot_within(order) else { continue };
            let truth = has(&m, &first(order), property);
            let leading = Cow::Owned(m.principal(&first(order)));
            let found = match snapshot.open.is_empty() {
                true => Some(true),
                false => Search::resume(leading, property, snapshot, None, budget).unwrap().decide(property).holds(),
            };
            assert_eq!(found, Some(truth), "seed {seed}");
            narrowed[usize::from(truth)] += 1;
        }
    }
    assert!(narrowed.iter().all(|&count| count > 500), "{narrowed:?}");
}

fn solves(m: &Matrix, q: &[Rational], u: &[Rational]) -> bool {
    (0..m.order()).all(|i| {
        let v = sum((0..m.order()).map(|j| &m[(i, j)] * &u[j])) + &q[i];
        u[i].sgn() >= 0 && v.sgn() >= 0 && (v * &u[i]).is_zero()
    })
}

fn explained(m: &Matrix, property: Property, budget: &Budget) -> Option<decide::Failure> {
    let Verdict::No(witness) = decide::check(m, property, Method::Auto, &Budget::unlimited()).verdict else {
        return None;
    };
    let failure = decide::explain(m, property, &witness, budget);
    assert!(failure.witness.refutes(property));
    if let Some(problem) = &failure.problem {
        let (oriented, [a, b]) = (problem.side.of(m), &problem.solutions);
        let midpoint: Vec<Rational> = a.iter().zip(b).map(|(a, b)| (a + b) / Rational::from(2)).collect();
        assert!(a != b && solves(&oriented, &problem.q, a) && solves(&oriented, &problem.q, b));
        assert!((0..m.order()).all(|i| midpoint[i].is_zero() || failure.indices.contains(&i)));
        assert_eq!(solves(&oriented, &problem.q, &midpoint), problem.midpoint_solves);
        assert!(!problem.midpoint_solves || property == Property::P);
        assert!(!matches!(failure.witness, Witness::Vector { side, .. } if side != problem.side));
    }
    Some(failure)
}

#[test]
fn an_explanation_is_minimal_and_has_two_solutions() {
    let mut sizes = [0; 8];
    for (seed, &property) in (0..3000).zip(Property::ALL.iter().flat_map(|property| [property; 3]).cycle()) {
        let m = seeded(seed);
        let Some(failure) = explained(&m, property, &Budget::unlimited()) else { continue };
        let (block, size) = (m.principal(&failure.indices), failure.indices.len());
        assert!(failure.is_minimal && failure.problem.is_some() == (property != Property::Psd), "seed {seed}");
        assert!(oracle::subsets(size).all(|set| has(&block, &set, property) == (set.len() < size)), "seed {seed}");
        sizes[size] += 1;
    }
    assert!(sizes[1..6].iter().all(|&count| count > 10), "{sizes:?}");
}

#[test]
fn an_explanation_that_is_stopped_still_holds() {
    for seed in 0..200 {
        let (m, property) = (oracle::shifted(seed, 8, 14), Property::ALL[seed as usize % 6]);
        let Some(failure) = explained(&m, property, &Budget::unlimited().with_check_limit(seed % 50)) else { continue };
        let (block, size) = (m.principal(&failure.indices), failure.indices.len());
        assert!(!has(&m, &failure.indices, property), "seed {seed}");
        assert!(
            !failure.is_minimal || oracle::subsets(size).all(|set| set.len() == size || has(&block, &set, property))
        );
    }
}

#[test]
fn a_larger_matrix_is_explained_for_each_property() {
    for &property in Property::ALL {
        let failure = explained(&oracle::shifted(3, 45, 38), property, &Budget::unlimited()).unwrap();
        assert!(
            failure.is_minimal && failure.indices.len() > 8 && failure.problem.is_some() == (property != Property::Psd)
        );
    }
}

//! Whole decisions: large structured matrices, certificates, stops, threads and the race.

use certificate::Claim;
use decide::{Budget, Matrix, Method, Property, Verdict};
use engine::{Search, Settings, Sink};
use fractions::number::power_of_two;
use fractions::{Random, Rational};
use std::borrow::Cow;
use std::sync::{Arc, Mutex};

fn certificate_for(m: &Matrix, property: Property) -> (Verdict, Vec<u8>) {
    let mut file = Vec::new();
    (decide::certify(m, property, &mut file, &Budget::unlimited()).unwrap().verdict, file)
}

/// A sink, and the text that it collects.
fn collector() -> (Sink, Arc<Mutex<String>>) {
    let body = Arc::new(Mutex::new(String::new()));
    let written = Arc::clone(&body);
    (Arc::new(move |lines| written.lock().unwrap().push_str(&rules::proof::text_of(lines))), body)
}

fn is_accepted(m: &Matrix, file: &[u8]) -> bool {
    oracle::recorded(m, file, certificate::verify).is_ok()
}

/// The verdict of `auto`, which its certificate confirms.
fn holds(m: &Matrix, property: Property) -> bool {
    let (verdict, file) = certificate_for(m, property);
    assert!(is_accepted(m, &file));
    assert_eq!(decide::check(m, property, Method::Auto, &Budget::unlimited()).verdict.holds(), verdict.holds());
    verdict == Verdict::Yes
}

fn cycle(order: usize) -> Matrix {
    Matrix::from_fn(order, |i, j| u8::from(i == j) + 2 * u8::from((i + 1) % order == j))
}

/// The least shift of a random matrix that is P, and the one before.
fn barely_p(seed: u64, order: usize) -> (Matrix, Matrix) {
    let is_p = |&shift: &i64| {
        decide::check(&oracle::shifted(seed, order, shift), Property::P, Method::Auto, &Budget::unlimited()).verdict
            == Verdict::Yes
    };
    let least = (0..).find(is_p).unwrap();
    (oracle::shifted(seed, order, least), oracle::shifted(seed, order, least - 1))
}

#[test]
fn a_determinant_far_below_any_tolerance_decides() {
    for order in [8, 40, 70] {
        let mut needle = classes::csizmadia(order);
        needle[(0, order - 1)] = -power_of_two(2 - order as i64);
        assert!(holds(&needle, Property::Sufficient) && !holds(&needle, Property::P));
        needle[(0, order - 1)] *= Rational::ONE + power_of_two(-100);
        assert!(!holds(&needle, Property::Sufficient) && !holds(&needle, Property::P0));
    }
}

#[test]
fn cycles_beyond_order_64_are_split_inside_the_tree() {
    assert!(holds(&cycle(67), Property::Sufficient) && holds(&cycle(67), Property::P0));
    assert!(!holds(&cycle(66), Property::Row));
}

#[test]
fn pruning_agrees_with_the_bare_tree_on_every_thread_count() {
    for seed in 0..6 {
        let (above, below) = barely_p(seed, 17 + seed as usize);
        for (threads, method) in [(1, Method::Schur), (5, Method::Schur), (3, Method::Auto)] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let check = |m| {
                pool.install(|| decide::check(m, Property::Sufficient, method, &Budget::unlimited()).verdict.holds())
            };
            assert_eq!((check(&above), check(&below)), (Some(true), Some(false)));
        }
        assert!(holds(&above, Property::Sufficient) && !holds(&below, Property::Column));
    }
}

#[test]
fn witnesses_come_back_through_long_chains_of_reductions() {
    for seed in 0..60 {
        let random = &mut Random::new(seed);
        let blocks: Vec<Matrix> = (0..8)
            .map(|k| if k == 3 { oracle::sample(seed, 4) } else { oracle::sufficient_sample(8 * seed + k, 3) })
            .collect();
        let places: Vec<(usize, usize)> =
            blocks.iter().enumerate().flat_map(|(k, block)| (0..block.order()).map(move |i| (k, i))).collect();
        let entry = |(k, i): (usize, usize), (l, j): (usize, usize)| match k.abs_diff(l) {
            0 => blocks[k][(i, j)].clone(),
            1 if i + j == 0 => Rational::from(if k < l { 2 } else { -3 }),
            _ => Rational::ZERO,
        };
        let mut m = Matrix::from_fn(places.len(), |a, b| entry(places[a], places[b]));
        for _ in 0..6 {
            let k = random.below(m.order());
            m = oracle::pivot(&m, &[k]).filter(|_| m[(k, k)] > Rational::ZERO).unwrap_or(m);
        }
        let truth = oracle::classes(&blocks[3]);
        for property in [Property::Sufficient, Property::Column, Property::Row, Property::P0] {
            assert_eq!(holds(&m, property), truth.named(property.name()), "seed {seed}, {property:?}");
        }
    }
}

#[test]
fn the_race_and_the_classification_agree_with_the_oracle() {
    for seed in 0..1500 {
        let m = oracle::sample(seed, 6);
        let (truth, found) = (oracle::classes(&m), decide::classify(&m, &Budget::unlimited()));
        assert!(
            found.pd == Some(truth.pd)
                && found.named()[2..].iter().all(|&(name, holds)| holds == Some(truth.named(name))),
            "{m}"
        );
        let property = Property::ALL[seed as usize % 6];
        assert_eq!(
            decide::check(&m, property, Method::Race, &Budget::unlimited()).verdict.holds(),
            Some(truth.named(property.name()))
        );
    }
}

#[test]
fn a_cut_or_altered_certificate_is_never_accepted() {
    let (above, below) = barely_p(3, 14);
    for (m, other) in [(&above, &below), (&below, &above), (&cycle(5), &cycle(7))] {
        let (_, file) = certificate_for(m, Property::Sufficient);
        assert!(is_accepted(m, &file) && !is_accepted(other, &file) && !is_accepted(m, &[&file[..], b"\n"].concat()));
        for at in 0..file.len() {
            let mut altered = file.clone();
            altered[at] ^= 1;
            assert!(!is_accepted(m, &file[..at]) && !is_accepted(m, &altered), "byte {at}");
        }
    }
}

#[test]
fn a_proof_moved_to_a_matrix_without_the_property_is_rejected() {
    let mut forgeries = 0;
    for seed in 0..1500 {
        let (m, random, (sink, body)) = (oracle::sufficient_sample(seed, 5), &mut Random::new(seed), collector());
        let mut search =
            Search::new(&m, Settings::eager_with_methods(random.below(1 << 40) as u64), &Budget::unlimited());
        search.ask(Property::Sufficient, Some(sink));
        search.decide(Property::Sufficient);
        let mut changed = m.clone();
        changed[(random.below(m.order()), random.below(m.order()))] *= Rational::from(random.between(-1, 4));
        if !oracle::classes(&changed).sufficient {
            let mut forged = Vec::new();
            certificate::write_proof(
                &mut forged,
                &changed,
                &Claim::Holds(Property::Sufficient),
                body.lock().unwrap().as_bytes(),
            )
            .unwrap();
            assert!(!is_accepted(&changed, &forged), "{changed}");
            forgeries += 1;
        }
    }
    assert!(forgeries > 200);
}

#[test]
fn a_stop_in_any_phase_gives_undecided_or_the_truth() {
    let (above, below) = barely_p(1, 24);
    for (m, truth) in [(above, true), (below, false), (cycle(15), true)] {
        for method in [Method::Auto, Method::Schur] {
            let answers: Vec<_> = (0..34)
                .map(|step| {
                    decide::check(
                        &m,
                        Property::Sufficient,
                        method,
                        &Budget::unlimited().with_check_limit(1.5f64.powi(step) as u64),
                    )
                    .verdict
                    .holds()
                })
                .collect();
            assert!(answers[0].is_none() && answers[33] == Some(truth) && !answers.contains(&Some(!truth)));
        }
    }
}

#[test]
fn a_search_that_is_stopped_stored_and_resumed_again_and_again_gives_one_valid_proof() {
    let mut resumptions = 0;
    for seed in 0..400 {
        let (m, (sink, body), property) = (oracle::sample(seed, 7), collector(), Property::ALL[seed as usize % 5]);
        let mut run = Search::new(&m, Settings::EAGER[1], &Budget::unlimited());
        run.ask(property, Some(sink.clone()));
        run.advance_until_storable();
        for checks in 2.. {
            if run.verdict() != Verdict::Undecided {
                break;
            }
            let budget = Budget::unlimited().with_check_limit(checks);
            run = Search::resume(Cow::Borrowed(&m), property, run.snapshot().unwrap(), Some(sink.clone()), &budget)
                .unwrap();
            run.decide(property);
            resumptions += 1;
        }
        assert_eq!(run.verdict().holds(), Some(oracle::classes(&m).named(property.name())));
        let mut file = Vec::new();
        certificate::write_proof(&mut file, &m, &Claim::Holds(property), body.lock().unwrap().as_bytes()).unwrap();
        assert_eq!(is_accepted(&m, &file), run.verdict() == Verdict::Yes, "seed {seed}");
    }
    assert!(resumptions > 400);
}

#[test]
fn weights_come_back_through_the_reductions() {
    let mut scaled = 0;
    for m in (0..1500).map(|seed| oracle::sample(seed, 7)) {
        if let Some(weights) = decide::semidefinite_scaling(&m, &Budget::unlimited()).unwrap() {
            assert!(
                weights.iter().all(|weight| *weight > Rational::ZERO) && oracle::classes(&m.scale_rows(&weights)).psd,
                "{m}"
            );
            scaled += 1;
        }
    }
    assert!(scaled > 500);
}

/// A singular chain, and one more index whose row sees it.
fn chain_with_an_onlooker(order: usize) -> Matrix {
    let last = order - 1;
    Matrix::from_fn(order, |i, j| i8::from(i == j) - i8::from(j == if i == last { 0 } else { (i + 1) % last }))
}

#[test]
fn a_component_that_is_joined_one_way_is_sufficient_on_one_side() {
    for (order, version) in [(6, "2"), (60, "3")] {
        let m = chain_with_an_onlooker(order);
        let (verdict, file) = certificate_for(&m, Property::Row);
        assert!(verdict == Verdict::Yes && is_accepted(&m, &file));
        assert!(file.starts_with(format!("suffmat-certificate {version}\n").as_bytes()));
        let found = decide::classify(&m, &Budget::unlimited());
        assert_eq!([found.p0, found.row, found.column, found.p], [true, true, false, false].map(Some));
    }
}

#[test]
fn what_one_question_has_shown_costs_the_next_nothing() {
    let (m, budget) = (barely_p(2, 24).0, &Budget::unlimited());
    let mut search = Search::new(&m, Settings::AUTO, budget);
    assert_eq!(search.decide(Property::Sufficient), Verdict::Yes);
    let work = search.work();
    assert!(Property::ALL[..5].iter().all(|&property| search.decide(property) == Verdict::Yes));
    assert!(work > 0 && search.work() == work);
}

#[test]
fn a_search_in_short_turns_writes_one_valid_proof() {
    for (m, turn) in [(barely_p(1, 22).0, 5_000), (oracle::bipartite(1, 6), 300), (cycle(13), 1)] {
        let (mut search, (sink, body)) = (Search::new(&m, Settings::AUTO, &Budget::unlimited()), collector());
        search.ask(Property::Sufficient, Some(sink));
        let turns = std::iter::repeat(turn).take_while(|&turn| search.advance(turn)).count();
        let mut file = Vec::new();
        certificate::write_proof(&mut file, &m, &Claim::Holds(Property::Sufficient), body.lock().unwrap().as_bytes())
            .unwrap();
        assert!(turns > 1 && is_accepted(&m, &file));
    }
}

#[test]
fn a_search_that_is_stopped_in_any_method_is_stored_only_with_all_that_is_left() {
    let ((above, below), unlimited) = (barely_p(1, 14), &Budget::unlimited());
    let mut stored = 0;
    for (m, truth) in [(above, true), (below, false), (oracle::bipartite(2, 8), true)] {
        for checks in (0..150).map(|step| 1.08f64.powi(step) as u64) {
            let mut search = Search::new(&m, Settings::AUTO, &unlimited.with_check_limit(checks));
            if search.decide(Property::Sufficient) == Verdict::Undecided
                && let Some(snapshot) = search.snapshot()
            {
                let mut resumed =
                    Search::resume(Cow::Borrowed(&m), Property::Sufficient, snapshot, None, unlimited).unwrap();
                assert_eq!(resumed.decide(Property::Sufficient).holds(), Some(truth));
                stored += 1;
            }
        }
    }
    assert!(stored > 0);
}

//! Trees on contact matrices and on zero pivots, and their proofs on several threads.

use certificate::Claim;
use decide::{Budget, Matrix, Method, Property, Verdict};
use fractions::Random;
use fractions::number::ratio;

fn proof_of(m: &Matrix, property: Property) -> Vec<u8> {
    let mut file = Vec::new();
    assert_eq!(decide::certify(m, property, &mut file, &Budget::unlimited()).unwrap().verdict, Verdict::Yes);
    file
}

fn disguised(m: &Matrix, seed: u64) -> Matrix {
    let random = &mut Random::new(seed);
    let [rows, columns] = [0; 2]
        .map(|_| (0..m.order()).map(|_| ratio(random.between(1, 999), random.between(1, 999))).collect::<Vec<_>>());
    let from = random.permutation(m.order());
    Matrix::from_fn(m.order(), |i, j| &rows[i] * &m[(from[i], from[j])] * &columns[j])
}

#[test]
fn contact_matrices_agree_with_the_bare_tree() {
    let mut counts = [0; 2];
    for seed in 0..12 {
        let m = oracle::contact(seed, 2, &ratio(1 + seed % 4 * 3, 4), &ratio(1, 100));
        let [auto, bare] = [Method::Auto, Method::Schur]
            .map(|method| decide::check(&m, Property::P, method, &Budget::unlimited()).verdict.holds());
        assert_eq!(auto, bare, "seed {seed}");
        counts[usize::from(auto.unwrap())] += 1;
    }
    assert!(counts.iter().all(|&count| count > 1), "{counts:?}");
    let m = oracle::contact(1, 2, &ratio(1, 5), &ratio(1, 100));
    assert!(oracle::recorded(&m, &proof_of(&m, Property::Sufficient), certificate::verify).is_ok());
}

#[test]
fn the_tree_of_a_contact_matrix_stays_small_under_a_permutation_and_a_scaling() {
    let m = oracle::contact(1, 4, &ratio(1, 5), &ratio(1, 100));
    for m in [disguised(&m, 1), disguised(&m, 2), m] {
        let decision = decide::check(&m, Property::Sufficient, Method::Auto, &Budget::unlimited());
        assert!(decision.verdict == Verdict::Yes && decision.explanation.nodes() < 8000, "{decision:?}");
    }
}

#[test]
fn zero_pivots_in_doubles_leave_a_proof_that_the_exact_rules_accept() {
    for (seed, &property) in (0..).zip(Property::ALL[..5].iter().filter(|&&property| property != Property::P)) {
        let m = disguised(&oracle::bipartite(seed, 5), seed);
        assert!(oracle::recorded(&m, &proof_of(&m, property), certificate::verify).is_ok());
    }
}

/// The steps that branch on every index of a P-matrix, from `order` down.
fn full_tree(order: usize) -> String {
    (1..=order).fold(String::new(), |below, index| format!("branch {index}\n{below}{below}"))
}

fn verdict_on(threads: usize, order: usize, body: &str) -> Result<(), String> {
    let (m, mut file) = (Matrix::from_fn(order, |i, j| 1 + u8::from(i == j)), Vec::new());
    certificate::write_proof(&mut file, &m, &Claim::Holds(Property::P), body.as_bytes()).unwrap();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    pool.install(|| certificate::verify(&m, &file[..], &Budget::unlimited()))
        .map(|_| ())
        .map_err(|error| error.to_string())
}

fn indices(range: std::ops::RangeInclusive<usize>) -> String {
    range.map(|index| format!(" {index}")).collect()
}

#[test]
fn the_first_fault_among_many_segments_is_named_on_any_number_of_threads() {
    let top = format!(
        "node 1 | |{}\n{}",
        indices(1..=12),
        (10..=12).fold("defer\n".into(), |below: String, index| format!("branch {index}\n{below}{below}"))
    );
    let segment = |set: usize| {
        let pivoted: String = (0..3).filter(|bit| set >> bit & 1 == 1).map(|bit| format!(" {}", 10 + bit)).collect();
        format!("node 1 |{pivoted} |{}\n{}", indices(1..=9), full_tree(9))
    };
    let genuine: Vec<String> = (0..8).map(segment).collect();
    let mut forged = genuine.clone();
    forged[2] = forged[2].strip_suffix("branch 1\n").unwrap().to_owned() + "branch 5\n";
    forged[3] = forged[3].replacen("branch 9", "definite 1", 1);
    for threads in [1, 2, 5] {
        let check = |segments: &[String]| verdict_on(threads, 12, &(top.clone() + &segments.concat()));
        assert_eq!(check(&genuine), Ok(()));
        assert_eq!(check(&forged), Err(format!("line {}: {}", 3 + 16 + 3 * 512, rules::Fault::NotFree.text())));
        for wrong in [genuine[1..].to_vec(), [&genuine[..], &genuine[..1]].concat()] {
            assert!(check(&wrong).unwrap_err().contains(rules::Fault::NotProvedOnce.text()));
        }
    }
}

#[test]
fn a_segment_too_long_to_hold_is_checked_as_it_is_read() {
    let padded = full_tree(11).replace("branch ", &format!("branch {}", "0".repeat(2500)));
    let body = format!("node 1 | |{}\n{padded}", indices(1..=11));
    assert!(body.len() > 1 << 22);
    assert_eq!(verdict_on(2, 11, &body), Ok(()));
    let forged = body.strip_suffix("1\n").unwrap().to_owned() + "2\n";
    assert_eq!(verdict_on(2, 11, &forged), Err(format!("line {}: {}", 3 + 2048, rules::Fault::NotFree.text())));
}

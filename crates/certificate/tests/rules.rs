//! Each rule of the checker, with a proof that it accepts and forgeries that it must not.

use certificate::{Claim, Property, VerifyError};
use exact::{Budget, Matrix, Random};

fn check(m: &Matrix, claim: Claim, body: &str) -> Result<Claim, VerifyError> {
    let mut file = Vec::new();
    certificate::write_proof(&mut file, m, &claim, (body.replace("; ", "\n") + "\n").as_bytes()).unwrap();
    certificate::verify(m, &file[..], &Budget::unlimited())
}

#[test]
fn each_rule_proves_what_it_should() {
    let cases = [
        (Matrix::from_rows([[0, 1], [-1, 0]]), "psd"),
        (Matrix::from_rows([[0, 2], [-1, 0]]), "cut 1 2; node 2 | | 1; branch 1; node 1 | | 1; branch 1"),
        (Matrix::from_rows([[0, 2], [-1, 0]]), "node 1 | | 1 2; semidefinite 1 1"),
        (Matrix::from_rows([[1, 2], [3, 6]]), "duplicate 2 1; node 1 | | 1; enumerate; node 2 | | 1; branch 1"),
        (Matrix::from_rows([[1, 9], [0, 1]]), "pivot 1; node 1 | | 1 2; blocks 1 | 2; enumerate; definite 1"),
        (
            Matrix::from_rows([[1, 9], [0, 1]]),
            "node 1 | 1 | 2; branch 2; node 1 | | 1 2; branch 1; defer; definite 3p-9",
        ),
    ];
    for (m, body) in cases {
        assert_eq!(
            check(&m, Claim::Holds(Property::Sufficient), body).unwrap(),
            Claim::Holds(Property::Sufficient),
            "{body}"
        );
    }
}

#[test]
fn each_forgery_is_caught_by_its_rule() {
    let (negative, lopsided) = (Matrix::from_rows([[1, 2], [2, 1]]), Matrix::from_rows([[1, 1], [0, 0]]));
    let hidden = Matrix::from_rows([[1, 1, 0], [1, 1, 0], [1, 0, 1]]);
    let cases = [
        (&negative, "psd", "not positive semidefinite"),
        (&negative, "node 1 | | 1 2; enumerate", "signs"),
        (&negative, "node 1 | | 1 2; defer", "cannot be deferred"),
        (&negative, "node 1 | | 1 2; branch 1; defer; enumerate", "not proved exactly once"),
        (&negative, "node 1 | | 1 2; branch 1", "ends before"),
        (&negative, "node 1 | | 1; enumerate; node 1 | | 2; enumerate", "not proved exactly once"),
        (&negative, "node 1 | | 1 2; split 1 | 2; enumerate; enumerate", "not zero"),
        (&negative, "node 1 | | 1 2; split 1 | 1; enumerate; enumerate", "partition"),
        (&negative, "node 1 | | 1 2; semidefinite 0 0", "positive weight"),
        (&negative, "node 1 | | 1 2; definite 1", "positive weight"),
        (&negative, "node 1 | | 1 2; definite 1p65536 1p65536 1p65536", "more numbers"),
        (&negative, "cut 1 2", "opposite signs"),
        (&negative, "duplicate 1 2", "not multiples"),
        (&negative, "pivot 1 2", "not positive"),
        (&negative, "node 1 | 1 | 1", "no such node"),
        (&lopsided, "node 1 | | 1 2; blocks 1 | 2; enumerate; branch 2", "signs"),
        (&lopsided, "node 1 | | 1 2; blocks 1 | 2; enumerate; semidefinite 1", "proves nothing"),
        (&lopsided, "node 1 | | 1 2; blocks 1 | 2; enumerate; defer; node 1 | | 2; branch 2", "cannot be deferred"),
        (&hidden, "node 1 | | 1 2 3; branch 3; branch 1; semidefinite 1", "proves nothing"),
        (&Matrix::from_rows([[1, 1, 3], [-1, 1, 0], [0, 3, 1]]), "cut 1 2", "other entries"),
        (&Matrix::from_rows([[1, -1], [1, -1]]), "duplicate 2 1", "equal sign"),
    ];
    for (m, body, cause) in cases {
        let message = check(m, Claim::Holds(Property::Sufficient), body).unwrap_err().to_string();
        assert!(message.contains(cause), "{body}: {message}");
    }
    let singular = Matrix::from_rows([[1, 1], [1, 1]]);
    for body in
        ["psd", "duplicate 2 1; node 1 | | 1; enumerate; node 2 | | 1; branch 1", "node 1 | | 1 2; semidefinite 1 1"]
    {
        assert!(check(&singular, Claim::Holds(Property::P), body).is_err(), "{body}");
    }
    for (property, body) in [
        (Property::P0, "minor 1 2"),
        (Property::P, "minor 1 1"),
        (Property::Sufficient, "column 1 -1"),
        (Property::Sufficient, "minor 1 2"),
    ] {
        assert!(check(&singular, Claim::Fails(property), body).is_err(), "{body}");
    }
    assert!(check(&lopsided, Claim::Fails(Property::Row), "column 1 -2").is_err());
}

#[test]
fn random_proofs_never_establish_a_false_claim() {
    let steps = [
        "branch 1",
        "branch 2",
        "branch 3",
        "enumerate",
        "enumerate",
        "definite 1",
        "semidefinite 1",
        "semidefinite 1 1",
        "split 1 | 2",
        "blocks 1 | 2",
        "blocks 2 | 1",
    ];
    let mut accepted = 0;
    for seed in 0..1500 {
        let (m, random) = (oracle::sample(seed, 3), &mut Random::new(seed));
        let (truth, property) = (oracle::classes(&m), Property::ALL[random.below(5)]);
        // Each line that is not itself rejected is kept, so the proof grows as far as the rules let it.
        let mut body = format!("node 1 | |{}", &" 1 2 3"[..2 * m.order()]);
        for _ in 0..40 {
            let longer = format!("{body}; {}", steps[random.below(steps.len())]);
            match check(&m, Claim::Holds(property), &longer) {
                Ok(_) => {
                    assert!(truth.named(property.name()), "{longer}\n{m}");
                    accepted += 1;
                    break;
                }
                Err(error) if error.to_string().contains("ends before") => body = longer,
                Err(_) => {}
            }
        }
    }
    assert!(accepted > 300);
}

/// In a singular minimal offender, the adjugate is a right null vector times a left one.
#[test]
fn the_lemma_on_minimal_offenders_holds() {
    let holds = |m: &Matrix| {
        let without = |k: usize| (0..m.order()).filter(|&i| i != k).collect::<Vec<_>>();
        let is_minimal =
            !oracle::classes(m).column && (0..m.order()).all(|k| oracle::classes(&m.principal(&without(k))).column);
        let has_cofactor = |row: usize, column: usize| {
            !oracle::determinant(&Matrix::from_fn(m.order() - 1, |i, j| {
                m[(without(row)[i], without(column)[j])].clone()
            }))
            .is_zero()
        };
        let all = || 0..m.order();
        is_minimal.then(|| all().any(|k| all().any(|i| has_cofactor(i, k)) && all().all(|j| !has_cofactor(k, j))))
    };
    // Its witness (1, 1, 2, 2) loses two coordinates at once along the null vector.
    assert_eq!(holds(&Matrix::from_rows([[0, 1, -2, 1], [-1, 2, 0, -1], [1, -1, 0, 0], [-2, 2, 0, 0]])), Some(true));
    let mut minimal = 0;
    for seed in 0..30_000 {
        let random = &mut Random::new(seed);
        let m = Matrix::from_fn(3 + seed as usize % 2, |i, j| random.between(if i == j { 0 } else { -1 }, 1));
        if let Some(is_true) = oracle::determinant(&m).is_zero().then(|| holds(&m)).flatten() {
            assert!(is_true, "{m}");
            minimal += 1;
        }
    }
    assert!(minimal > 50, "{minimal}");
}

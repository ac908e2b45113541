//! Each rule of the checker, with a proof that it accepts and forgeries that it must not.

use certificate::{Claim, Property, VerifyError};
use fractions::{Budget, Matrix, Random};
use sha2::{Digest, Sha256};

fn check(m: &Matrix, claim: Claim, body: &str) -> Result<Claim, VerifyError> {
    let mut file = Vec::new();
    certificate::write_proof(&mut file, m, &claim, (body.replace("; ", "\n") + "\n").as_bytes()).unwrap();
    oracle::recorded(m, &file, certificate::verify)
}

/// The body as it is, with other white space, and with plus signs. The second checker gets each of them too.
fn respellings(body: &str) -> [String; 4] {
    let lines = body.replace("; ", "\n");
    let signed = ["branch ", "pivot ", "node ", "| ", "cut ", "piece "].iter().fold(lines.clone(), |text, word| {
        (1..3).fold(text, |text, index| text.replace(&format!("{word}{index}"), &format!("{word}+0{index}")))
    });
    let padded = format!(" {}\r", lines.replace(' ', "\t \u{c}").replace('\n', " \r\n\t"));
    [lines.clone(), lines.replace(' ', "  "), padded, signed.replace("p0", "p+000000")]
}

#[test]
fn each_rule_proves_what_it_should() {
    let cases = [
        (Matrix::from_rows([[0, 1], [-1, 0]]), "psd"),
        (Matrix::from_rows([[1, -1], [-3, 3]]), "dominant rows"),
        (Matrix::from_rows([[1, -1], [-4, 5]]), "dominant columns 9 2"),
        (Matrix::from_rows([[0, 2], [-1, 0]]), "weights 1p-1 1"),
        (Matrix::from_rows([[1, 9, 0], [-9, 5, 1], [0, 4, 1]]), "acyclic"),
        (Matrix::from_rows([[0, 3], [-1, 0]]), "weights 1/3 1"),
        (Matrix::from_rows([[1, 1, -1], [1, 6, -3], [-1, -3, 2]]), "nonnegative 3 | 1 3 2"),
        (Matrix::from_rows([[1, 1, 1], [1, 6, 3], [1, 3, 2]]), "components; nonnegative |2 3 1"),
        (Matrix::from_rows([[1, 2], [-1, 1]]), "hidden rows; x 5 -4; x 0 2"),
        (Matrix::from_rows([[3, 1], [1, 3]]), "lowered 1 nonnegative"),
        // The slack of MX is one unit in 2^53, which only the exact replay sees.
        (Matrix::from_rows([[1, 0], [0, 1]]), "hidden columns; x 9007199254740991 9007199254740990; x 0 1"),
        (Matrix::from_rows([[1, -1, 1], [-1, 2, -4], [1, -3, 9]]), "nonnegative 2"),
        (Matrix::from_rows([[1, 9, 0, 0], [0, 1, 3, 0], [0, -5, 1, 0], [0, 0, 0, 0]]), "components; minors"),
        (Matrix::from_rows([[1, 2], [3, 6]]), "duplicate 2 1; piece 2; components; piece 1; dominant rows"),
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
        for body in respellings(body) {
            let claim = Claim::Holds(Property::Sufficient);
            assert_eq!(check(&m, claim.clone(), &body).unwrap(), claim, "{body}");
        }
    }
    let (m, kappa) = (Matrix::from_rows([[1, 0], [4, 1]]), fractions::number::ratio(3, 4));
    for steps in ["scaling 4 1", "branch 1; scaling 1; scaling 1; branch 2; scaling 1; scaling 1; signs"] {
        for body in respellings(&format!("witness 1 -2p0; {steps}")) {
            assert!(check(&m, Claim::Handicap(kappa.clone(), Some(kappa.clone())), &body).is_ok(), "{body}");
        }
    }
    // Each upper end is just the value of its formula.
    let bounds = [
        (Matrix::from_rows([[1, 2], [-1, 1]]), "structure; hidden rows; x 5 -4; x 0 2", (49, 96)),
        (Matrix::from_rows([[1, 0], [4, 1]]), "structure; dominant rows 1 8", (3, 4)),
        (Matrix::from_rows([[1, -1], [-9, 9]]), "structure; dominant rows", (2, 1)),
        (Matrix::from_rows([[1, 9], [-1, 1]]), "structure; acyclic", (2, 1)),
        (Matrix::from_rows([[1, 9], [1, 10]]), "structure; nonnegative", (524_287, 4)),
        (Matrix::from_rows([[2, 0], [4, 3]]), "diagonal 1 1; chain 4 1", (3, 4)),
        (Matrix::from_rows([[2, 1, 0], [1, 2, 0], [4, 0, 1]]), "chain 4 1; share 1/2; bound 1; scaling 1 1", (3, 4)),
    ];
    for (m, steps, (above, below)) in bounds {
        let upper = fractions::number::ratio(above, below);
        for body in respellings(&format!("witness{}; {steps}", " 0".repeat(m.order()))) {
            assert!(check(&m, Claim::Handicap(0.into(), Some(upper.clone())), &body).is_ok(), "{body}");
            let lower = &upper * fractions::number::ratio(999_999_999_999_999_999i64, 1_000_000_000_000_000_000i64);
            assert!(check(&m, Claim::Handicap(0.into(), Some(lower)), &body).is_err(), "{body}");
        }
    }
    // Only an index or an exponent may have a plus sign, and only the four kinds of white space separate.
    for body in ["witness +1 -2; scaling 4 1", "witness 1\u{b}-2; scaling 4 1", "witness 1 -2; ; scaling 4 1"] {
        assert!(check(&m, Claim::Handicap(kappa.clone(), Some(kappa.clone())), body).is_err(), "{body}");
    }
}

/// A certificate with a right checksum. `change` is `OLD=>NEW`, in which `$` is the last line end, or `version 1`.
fn forge(m: &Matrix, claim: &str, body: &str, change: &str) -> Vec<u8> {
    let (old, new) = change.split_once("=>").unwrap_or_default();
    let edited = |text: String| {
        if old == "$" && text.starts_with("end") {
            text.trim_end().to_owned() + &new.replace("\\n", "\n")
        } else {
            text.replacen(old, new, 1)
        }
    };
    let mut genuine = Vec::new();
    certificate::write_proof(&mut genuine, m, &Claim::Holds(Property::P), &[][..]).unwrap();
    let start = match change {
        "version 1" => format!("suffmat-certificate 1\nmatrix {} {}\n", m.order(), certificate::fingerprint(m)),
        _ => String::from_utf8(genuine).unwrap().split_inclusive('\n').take(2).collect(),
    };
    let text = format!("{start}claim {claim}\n{}\n", body.replace("; ", "\n"));
    let content = edited(text).split("\\xff").map(str::as_bytes).collect::<Vec<_>>().join(&0xff);
    [&content[..], edited(format!("end {:x}\n", Sha256::digest(&content))).as_bytes()].concat()
}

#[test]
fn there_is_a_forgery_for_each_fault_and_each_is_caught_by_its_rule() {
    let mut causes = Vec::new();
    for row in include_str!("forgeries.tsv").lines().skip(1) {
        let [rows, claim, body, cause, change] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let entries: Vec<i64> = rows.replace(';', "").split(' ').map(|entry| entry.parse().unwrap()).collect();
        let m = Matrix::from_fn(entries.len().isqrt(), |i, j| entries[i * entries.len().isqrt() + j]);
        let file = forge(&m, claim, body, change);
        let message = certificate::verify(&m, &file[..], &Budget::unlimited()).expect_err(row).to_string();
        assert!(message.contains(cause), "{row}: {message}");
        oracle::record(&m, &file, Err(cause));
        causes.push(message);
    }
    for fault in rules::Fault::ALL {
        assert!(causes.iter().any(|cause| cause.contains(fault.text())), "{fault:?} has no forgery");
    }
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

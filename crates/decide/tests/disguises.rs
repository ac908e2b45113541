//! Transposing, renumbering, changing signs and changing units keep the verdict, and need no tree.

use certificate::{Claim, Property, Verdict};
use engine::{Search, Settings};
use fractions::number::{from_f64, power_of_two, ratio, sum};
use fractions::{Budget, Matrix, Random, Rational};
use std::sync::{Arc, Mutex};

/// Far more than any of these takes. The hunt would go on for ever.
const ALLOWANCE: u64 = 3_000_000_000;

type Family = fn(&mut Random) -> Matrix;

fn product(left: &Matrix, right: &Matrix) -> Matrix {
    Matrix::from_fn(left.order(), |i, j| sum((0..left.order()).map(|k| &left[(i, k)] * &right[(k, j)])))
}

fn rounded(matrix: &Matrix) -> Matrix {
    Matrix::from_fn(matrix.order(), |i, j| from_f64(fractions::number::to_f64(&matrix[(i, j)])).unwrap())
}

fn with_diagonal(mut matrix: Matrix, entry: impl Fn(&Matrix, usize) -> Rational) -> Matrix {
    for i in 0..matrix.order() {
        matrix[(i, i)] = Rational::ZERO;
        matrix[(i, i)] = entry(&matrix, i);
    }
    matrix
}

fn gram(order: usize, rank: usize, random: &mut Random) -> Matrix {
    let root = Matrix::from_fn(order, |_, j| if j < rank { random.between(-99, 99) } else { 0 });
    product(&root, &root.transpose())
}

fn markov(random: &mut Random) -> Matrix {
    let rates =
        Matrix::from_fn(20, |i, j| if j == (i + 1) % 20 || random.below(5) == 0 { -random.between(1, 9) } else { 0 });
    with_diagonal(rates, |rates, i| -sum((0..20).map(|j| rates[(i, j)].clone())))
}

fn transient(random: &mut Random) -> Matrix {
    let chain = markov(random);
    Matrix::from_fn(21, |i, j| match (i, j) {
        (20, 20) => Rational::ONE,
        (20, 3) => Rational::NEG_ONE,
        (20, _) | (_, 20) => Rational::ZERO,
        _ => chain[(i, j)].clone(),
    })
}

fn dominant(random: &mut Random) -> Matrix {
    let beside = Matrix::from_fn(24, |_, _| random.between(-9, 9) * i64::from(random.below(4) == 0));
    with_diagonal(beside, |beside, i| sum((0..24).map(|j| fractions::Signed::magnitude(&beside[(i, j)]))) + ratio(1, 8))
}

fn definite(random: &mut Random) -> Matrix {
    let (square, noise) = (gram(36, 36, random), Matrix::from_fn(36, |_, _| random.between(-99_999, 99_999)));
    rounded(&Matrix::from_fn(36, |i, j| {
        (&square[(i, j)] + &noise[(i, j)] - &noise[(j, i)] + Rational::from(4000 * u32::from(i == j)))
            / Rational::from(7)
    }))
}

fn indefinite(random: &mut Random) -> Matrix {
    let square = gram(40, 30, random);
    rounded(&Matrix::from_fn(40, |i, j| (&square[(i, j)] - Rational::from(u8::from(i == j))) / Rational::from(7)))
}

/// Optimality conditions, whose rows are in currencies with long rates.
fn market(random: &mut Random) -> Matrix {
    let (slopes, limits) = (gram(12, 12, random), Matrix::from_fn(12, |_, _| i64::from(random.below(4) == 0)));
    let rates: Vec<Rational> = (0..16).map(|_| from_f64(1.0 + random.unit()).unwrap()).collect();
    let conditions = Matrix::from_fn(16, |i, j| match (i < 12, j < 12) {
        (true, true) => slopes[(i, j)].clone(),
        (true, false) => limits[(j - 12, i)].clone(),
        (false, true) => -&limits[(i - 12, j)],
        (false, false) => Rational::ZERO,
    });
    conditions.scale_rows(&rates)
}

fn tridiagonal(random: &mut Random) -> Matrix {
    let mut m = Matrix::from_fn(30, |i, j| if i.abs_diff(j) == 1 { random.sign() * random.between(1, 30) } else { 0 });
    let mut pivot = Rational::ONE;
    for i in 0..30 {
        let link = if i == 0 { Rational::ZERO } else { (&m[(i, i - 1)] * &m[(i - 1, i)]).max(Rational::ZERO) };
        let next = Rational::from(random.between(3, 15));
        m[(i, i)] = &next + link / pivot;
        pivot = next;
    }
    m
}

fn decision_process(random: &mut Random) -> Matrix {
    let mut policy = || {
        let mut m = Matrix::from_fn(36, |i, j| i64::from(i == j));
        for i in 0..36 {
            let share = ratio(random.between(1, 94), 100);
            m[(i, (i + 1) % 36)] -= &share;
            m[(i, random.below(36))] -= ratio(95, 100) - share;
        }
        m
    };
    let (first, second) = (policy(), policy());
    rounded(&product(&first, &second.pivot(&Vec::from_iter(0..36), &Budget::unlimited()).unwrap().unwrap()))
}

fn hessenberg(random: &mut Random) -> Matrix {
    Matrix::from_fn(30, |i, j| random.between(1, 9) * (i64::from(j >= i) - i64::from(j + 1 == i)))
}

/// Doubles cannot tell the ratios of these nodes apart.
fn cauchy(random: &mut Random) -> Matrix {
    let nodes: Vec<Rational> =
        (0..12).map(|i| Rational::ONE + ratio(9 * i + random.between(0, 8), 1u64 << 40)).collect();
    Matrix::from_fn(12, |i, j| Rational::ONE / (&nodes[i] + &nodes[j] + ratio(j as u64, 1u64 << 40)))
}

fn banded_nonnegative(random: &mut Random) -> Matrix {
    let mut m = Matrix::from_fn(16, |i, j| i64::from(i == j));
    for round in 0..5 {
        let lower = Matrix::from_fn(16, |i, j| if i == j + 1 { random.between(2, 9) } else { i64::from(i == j) });
        m = product(&m, &if round < 3 { lower } else { lower.transpose() });
    }
    m
}

/// A definite block whose entries do not mirror each other, on a long chain.
fn hard_core(random: &mut Random) -> Matrix {
    let core = definite(random);
    Matrix::from_fn(200, |i, j| match i.abs_diff(j) {
        _ if i.max(j) < 36 => &core[(i, j)] / Rational::from(1 << 14),
        0 => Rational::from(3),
        1 if i.min(j) >= 36 => Rational::NEG_ONE,
        100 if i.min(j) < 36 => ratio(-1, 64),
        _ => Rational::ZERO,
    })
}

fn disguised(matrix: &Matrix, random: &mut Random) -> Matrix {
    let order = matrix.order();
    let turned = if random.below(2) == 0 { matrix.transpose() } else { matrix.clone() };
    let moved = turned.principal(&random.permutation(order));
    let signs: Vec<Rational> = (0..order).map(|_| random.sign().into()).collect();
    let widest = [10, 200][random.below(2)];
    let mut units = || Vec::from_iter(signs.iter().map(|sign| sign * power_of_two(random.between(-widest, widest))));
    let (rows, columns) = (units(), units());
    Matrix::from_fn(order, |i, j| &rows[i] * &moved[(i, j)] * &columns[j])
}

/// Whether it is sufficient, if that is found without the tree. The proof of a "yes" is verified.
fn without_tree(matrix: &Matrix) -> Option<bool> {
    let (lines, budget) = (Arc::new(Mutex::new(Vec::new())), &Budget::unlimited());
    let written = Arc::clone(&lines);
    let mut search = Search::new(matrix, Settings::WITHOUT_TREE, budget);
    search.ask(Property::Sufficient, Some(Arc::new(move |new| written.lock().unwrap().extend_from_slice(new))));
    search.advance(ALLOWANCE);
    let conclusion = search.conclusion();
    if conclusion.verdict == Verdict::Yes {
        let (body, mut file) = (rules::proof::text_of(&lines.lock().unwrap()), Vec::new());
        certificate::write_proof(&mut file, matrix, &Claim::Holds(Property::Sufficient), body.as_bytes()).unwrap();
        match matrix.order() {
            ..=20 => oracle::recorded(matrix, &file, certificate::verify).unwrap(),
            _ => certificate::verify(matrix, &file[..], budget).unwrap(),
        };
    }
    conclusion.verdict.holds().filter(|_| conclusion.explanation.nodes() == 0)
}

#[test]
fn each_structure_is_found_in_any_coordinates() {
    let families: [(&str, Family, bool); 12] = [
        ("markov", markov, true),
        ("transient", transient, false),
        ("dominant", dominant, true),
        ("definite", definite, true),
        ("indefinite", indefinite, false),
        ("market", market, true),
        ("tridiagonal", tridiagonal, true),
        ("decision process", decision_process, true),
        ("hessenberg", hessenberg, true),
        ("cauchy", cauchy, true),
        ("banded nonnegative", banded_nonnegative, true),
        ("hard core", hard_core, true),
    ];
    let mut failures = Vec::new();
    for (name, family, is_sufficient) in families {
        for seed in 0..2 {
            let random = &mut Random::new(seed);
            let plain = family(random);
            let forms: Vec<Matrix> = (0..3).map(|_| disguised(&plain, random)).collect();
            for (number, matrix) in [&plain].into_iter().chain(&forms).enumerate() {
                if without_tree(matrix) != Some(is_sufficient) {
                    failures.push(format!("{name}, seed {seed}, form {number}"));
                }
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

//! The bounds from rules of structure, against the value that the full trees give, and through the checker.

use certificate::Claim;
use fractions::number::{power_of_two, ratio, to_f64};
use fractions::{Random, nonzeros_of};
use handicap::{Budget, Matrix, Options, Rational};
use rules::structure::{Rule, bound};
use verdict::Side;

/// The verified ends, and the certificate. The trees get no work.
fn without_trees(m: &Matrix) -> (Rational, Rational, String) {
    let (mut options, mut file) = (Options::default(), Vec::new());
    (options.keeps_proof, options.work_limit) = (true, Some(0));
    handicap::enclose(m, &options, &Budget::unlimited()).write_certificate(&mut file, m).unwrap();
    let claim = match m.order() <= 16 {
        true => oracle::recorded(m, &file, certificate::verify),
        false => certificate::verify(m, &file[..], &Budget::unlimited()),
    };
    let Ok(Claim::Handicap(lower, Some(upper))) = claim else { panic!("{claim:?}") };
    (lower, upper, String::from_utf8(file).unwrap())
}

fn true_theta(m: &Matrix) -> Rational {
    let found = handicap::enclose(m, &Options::default(), &Budget::unlimited());
    assert!(found.is_complete, "{m}");
    found.lower.theta().unwrap()
}

fn in_other_units(m: &Matrix, random: &mut Random) -> Matrix {
    m.scale_rows(&Vec::from_iter((0..m.order()).map(|_| power_of_two(random.between(-3, 3)))))
}

#[test]
fn each_formula_holds_the_handicap() {
    let (budget, mut positive) = (&Budget::unlimited(), [0; 5]);
    for seed in 0..80 {
        let (random, order) = (&mut Random::new(seed), 2 + seed as usize % 4);
        let (hidden, x) = oracle::hidden_dominant(random, order);
        let path = Matrix::from_fn(order, |i, j| match i.abs_diff(j) {
            0 => random.between(4, 9),
            1 => random.sign() * random.between(1, 2),
            _ => 0,
        });
        let cases = [
            (Rule::Hidden(Side::Column, x.view().iter().map(to_f64).collect()), hidden),
            (Rule::Dominant(Side::Column, None), oracle::dominant(random, order, false)),
            (Rule::Dominant(Side::Column, None), oracle::dominant(random, order, true)),
            (Rule::Nonnegative { flipped: vec![], sequence: vec![] }, oracle::totally_nonnegative(random, order)),
            (Rule::Acyclic, path),
        ];
        for ((rule, m), count) in cases.into_iter().zip(&mut positive) {
            let m = in_other_units(&m, random);
            let (truth, theta) = (true_theta(&m), bound::theta(&rule, &m, budget).unwrap().unwrap());
            assert!(truth <= theta && bound::check(&rule, &m, &theta, budget).is_ok(), "{rule:?}\n{m}");
            *count += usize::from(truth > Rational::ONE);
            let on_the_row_side = match rule {
                Rule::Hidden(_, x) => Rule::Hidden(Side::Row, x),
                _ => continue,
            };
            assert!(
                true_theta(&m.transpose()) <= bound::theta(&on_the_row_side, &m.transpose(), budget).unwrap().unwrap()
            );
        }
    }
    assert!(positive.iter().all(|&count| count > 10), "{positive:?}");
}

/// Two parts that no scaling makes definite, joined one way.
fn chained(random: &mut Random, first: &Matrix) -> Matrix {
    let size = first.order();
    Matrix::from_fn(size + 3, |i, j| match (i.checked_sub(size), j.checked_sub(size)) {
        (None, None) => first[(i, j)].clone(),
        (None, Some(_)) => random.between(1, 4).into(),
        (Some(i), Some(j)) => (i64::from(i == j) + 3 * i64::from((i + 1) % 3 == j)).into(),
        (Some(_), None) => Rational::ZERO,
    })
}

#[test]
fn a_chain_of_components_holds_the_handicap() {
    for seed in 0..4 {
        let random = &mut Random::new(seed);
        let first = oracle::dominant(random, 7, false);
        let m = chained(random, &first);
        // Past the order limit no reduction comes first.
        let (_, upper, text) = without_trees(&nonzeros_of(&m).clone().into_matrix(7));
        assert!(text.starts_with("suffmat-certificate 3\n") && text.contains("\nchain "), "{text}");
        assert!(true_theta(&m) <= verdict::theta_of(&upper));
    }
}

#[test]
fn a_matrix_that_a_rule_proves_needs_no_magnitudes() {
    let random = &mut Random::new(1);
    let rounded = |m: Matrix| Matrix::from_fn(m.order(), |i, j| fractions::Wide::from(&m[(i, j)]).round(53));
    let hidden = rounded(oracle::hidden_dominant(random, 40).0);
    for m in [oracle::totally_nonnegative(random, 12), chained(random, &hidden), hidden] {
        let text = without_trees(&m).2;
        assert!(!text.contains("\nmagnitude "), "{}", m.order());
    }
}

#[test]
fn an_m_matrix_past_the_order_limit_is_closed_by_sweeps() {
    let (side, random) = (12, &mut Random::new(2));
    let grid = Matrix::from_fn(side * side, |i, j| match i as i64 - j as i64 {
        0 => 10,
        1 if i % side > 0 => -4,
        -1 if j % side > 0 => -1,
        step if step == side as i64 => -4,
        step if step == -(side as i64) => -1,
        _ => 0,
    });
    let sparse = nonzeros_of(&in_other_units(&grid, random)).clone().into_matrix(30);
    let (lower, upper, _) = without_trees(&sparse);
    assert!(lower > Rational::ONE && upper < &lower * ratio(1001, 1000), "{lower} {upper}");
}

#[test]
fn the_barrier_method_finds_a_planted_spread() {
    let mut parameters = construct::Parameters::new(construct::Family::Handicap, 124, 3);
    parameters.kappa = Some(ratio(25, 1));
    let planted = construct::generate(&parameters, &|_, _| certificate::Verdict::Undecided).unwrap().matrix;
    // The shift makes the form definite, so that the path has an inside.
    let m = rules::margin::shifted(&planted, &-ratio(1, 7_000));
    let mut options = Options::default();
    options.work_limit = Some(30_000_000);
    let found = handicap::enclose(&m, &options, &Budget::unlimited());
    let ends = [found.lower, found.upper].map(|end| to_f64(end.finite().unwrap()));
    assert!(ends[0] > 24.0 && ends[1] <= 25.0, "{ends:?}");
}

#[test]
fn a_small_shift_of_a_singular_matrix_keeps_its_bound() {
    for seed in 0..12 {
        let random = &mut Random::new(seed);
        let [u, v] = [0; 2].map(|_| Vec::from_iter((0..11).map(|_| random.between(1, 5))));
        let skew = oracle::shifted(seed, 11, 0);
        let singular =
            Matrix::from_fn(11, |i, j| (&skew[(i, j)] - &skew[(j, i)] + ratio(u[i] * u[j], 1)) * ratio(v[i], 1));
        let spread = ratio(*v.iter().max().unwrap(), *v.iter().min().unwrap());
        let shifted = rules::margin::shifted(&singular, &-ratio(1, 10i64.pow(7 + seed as u32)));
        assert!(verdict::theta_of(&without_trees(&shifted).1) <= spread * ratio(1001, 1000), "seed {seed}");
    }
}

//! The interval against every principal minor, and its certificate.

use certificate::Claim;
use fractions::nonzeros::Builder;
use fractions::number::{ratio, to_f64};
use fractions::{Budget, Matrix, Random, Rational, Signed, Value};
use margin::{Margin, Options};

fn less(m: &Matrix, t: &Rational) -> Matrix {
    Matrix::from_fn(m.order(), |i, j| if i == j { &m[(i, j)] - t } else { m[(i, j)].clone() })
}

fn least_minor_sign(m: &Matrix) -> i8 {
    oracle::subsets(m.order()).map(|set| oracle::determinant(&m.principal(&set)).sgn()).min().unwrap()
}

/// The interval, once its certificate is verified.
fn certified(m: &Matrix, budget: &Budget) -> Margin {
    let (mut options, mut file) = (Options::default(), Vec::new());
    options.keeps_proof = true;
    let found = margin::enclose(m, &options, budget).unwrap();
    found.write_certificate(&mut file, m).unwrap();
    let claim = match m.order() {
        ..=12 => oracle::recorded(m, &file, certificate::verify),
        _ => certificate::verify(m, &file[..], &Budget::unlimited()),
    };
    assert_eq!(claim.unwrap(), Claim::Margin(found.lower.clone(), found.upper.clone()));
    found
}

/// The margin is the one t at which `M - tI` is P0 and not P.
fn assert_holds_the_margin(m: &Matrix, found: &Margin) {
    assert!(least_minor_sign(&less(m, &found.lower)) >= 0 && least_minor_sign(&less(m, &found.upper)) <= 0, "{m}");
}

fn seeded(seed: u64) -> Matrix {
    let random = &mut Random::new(seed);
    match seed % 4 {
        0 => oracle::shifted(seed, 2 + random.below(7), random.between(0, 25)),
        // Two copies of a block have each eigenvalue twice, and here in a Jordan block.
        1 => {
            let block = oracle::shifted(seed, 2 + random.below(3), random.between(0, 15));
            let (k, order) = (block.order(), random.permutation(2 * block.order()));
            let entry = |i: usize, j: usize| match (i / k, j / k) {
                (a, b) if a == b => block[(i % k, j % k)].clone(),
                (a, _) => Rational::from(a),
            };
            Matrix::from_fn(2 * k, |i, j| entry(order[i], order[j]))
        }
        _ => oracle::sample(seed, 8),
    }
}

#[test]
fn it_closes_on_the_value_that_brute_force_gives() {
    let mut signs = [0; 3];
    for seed in 0..600 {
        let m = seeded(seed);
        let found = certified(&m, &Budget::unlimited());
        assert_holds_the_margin(&m, &found);
        let (width, largest) = (&found.upper - &found.lower, m.view().iter().map(Signed::magnitude).max().unwrap());
        let allowed = (found.lower.magnitude().max(found.upper.magnitude()) * ratio(1, 1_000_000))
            .max(largest * ratio(1, 10_000_000_000u64));
        assert!(found.is_closed && width <= allowed, "seed {seed}");
        signs[(found.upper.sgn() + 1) as usize] += 1;
    }
    assert!(signs.iter().all(|&count| count > 40), "{signs:?}");
}

#[test]
fn a_stop_at_any_moment_leaves_a_proved_interval() {
    let mut open = 0;
    for seed in 0..150 {
        let m = oracle::shifted(seed, 6, 12);
        let found = certified(&m, &Budget::unlimited().with_check_limit(seed * 2));
        assert_holds_the_margin(&m, &found);
        open += usize::from(!found.is_closed);
    }
    assert!(open > 20);
}

#[test]
fn a_simple_margin_is_exact() {
    let cases = [
        (Matrix::from_rows([[0, 1], [0, 0]]), 0),
        (Matrix::from_rows([[2, 3], [1, 4]]), 1),
        (Matrix::from_rows([[1, 2, 3], [2, 4, 6], [3, 6, 9]]), 0),
        (Matrix::from_rows([[1, 3, 0], [0, 1, 3], [3, 0, 1]]), 1),
        (Matrix::from_rows([[1, 4], [4, 1]]), -3),
    ];
    for (m, value) in cases {
        let found = certified(&m, &Budget::unlimited());
        assert_eq!((found.lower, found.upper), (value.into(), value.into()), "{m}");
    }
}

#[test]
fn a_sparse_matrix_past_the_order_limit_gets_its_least_eigenvalue() {
    for (below, above) in [(-1.0, -1.0), (1.0, 1.0), (-1.125, -1.0)] {
        let (order, mut builder) = (400, Builder::new(400));
        for i in 0..order {
            builder.add(i, i, Value::Double(2.0));
            (i > 0).then(|| builder.add(i, i - 1, Value::Double(below)));
            (i > 0).then(|| builder.add(i - 1, i, Value::Double(above)));
        }
        let found = certified(&builder.finish().into_matrix(10), &Budget::unlimited());
        let known = 2.0 - 2.0 * f64::sqrt(below * above) * (std::f64::consts::PI / 401.0).cos();
        assert!(found.is_closed && to_f64(&found.lower) <= known + 1e-14 && known - 1e-14 <= to_f64(&found.upper));
    }
}

#[test]
fn a_proof_that_was_not_kept_gives_no_certificate() {
    let m = oracle::shifted(1, 5, 20);
    let found = margin::enclose(&m, &Options::default(), &Budget::unlimited()).unwrap();
    assert!(found.write_certificate(Vec::new(), &m).is_err());
}

#[test]
fn a_totally_nonnegative_matrix_gets_a_narrow_interval_beside_its_large_entries() {
    for seed in 0..3 {
        let m = oracle::totally_nonnegative(&mut Random::new(seed), 13);
        let found = certified(&m, &Budget::unlimited());
        assert!(found.is_closed && found.lower.sgn() > 0 && found.upper < &found.lower * ratio(11, 10), "seed {seed}");
    }
}

#[test]
fn one_over_the_trace_of_the_inverse_is_below_the_margin() {
    for seed in 0..200 {
        let m = oracle::totally_nonnegative(&mut Random::new(seed), 2 + seed as usize % 5);
        let bound = Rational::ONE / rules::structure::inverse_trace(&m, &Budget::unlimited()).unwrap();
        assert!(least_minor_sign(&less(&m, &bound)) > 0, "{m}");
    }
}

#[test]
fn the_rule_that_proves_a_matrix_gives_a_positive_lower_end() {
    let random = &mut Random::new(1);
    let hidden = oracle::hidden_dominant(random, 40).0;
    let hidden = Matrix::from_fn(40, |i, j| fractions::Wide::from(&hidden[(i, j)]).round(53));
    let units: Vec<Rational> = (0..40).map(|_| fractions::number::power_of_two(random.between(-9, 9))).collect();
    let dominant = fractions::nonzeros_of(&oracle::dominant(random, 40, false)).scaled(&units, Some(&units));
    for m in [hidden, dominant.into_matrix(40)] {
        let found = certified(&m, &budget::work::allow(&Budget::unlimited(), 300_000_000));
        assert!(found.lower.sgn() > 0);
    }
}

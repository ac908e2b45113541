//! The proofs in doubles against exact arithmetic, on matrices that are within a few roundings of failing.

use doubles::Breakdown;
use fractions::number::{power_of_two, ratio};
use fractions::{Budget, Definiteness, Matrix, Nonzeros, Random, Rational, Signed, nonzeros_of};
use methods::{Finding, FormSign, Job, Piece, form};
use rigorous::form::{Outcome, test};
use rules::structure::form::exactly;
use verdict::{Property, Witness};

/// `B'B + shift·I`, where B has a null vector and `band` entries a row. Its rows and columns are scaled alike.
fn shifted_gram(order: usize, band: usize, shift: &Rational, random: &mut Random) -> Matrix {
    let b =
        Matrix::from_fn(
            order,
            |i, j| if i > 0 && j <= i && i - j < band { random.between(1, 9) * random.sign() } else { 0 },
        );
    let scales: Vec<Rational> =
        (0..order).map(|_| power_of_two(random.between(-300, 300)) * ratio(random.between(1, 9), 7)).collect();
    Matrix::from_fn(order, |i, j| {
        let product = fractions::number::sum((i.max(j)..order.min(i.min(j) + band)).map(|k| &b[(k, i)] * &b[(k, j)]));
        (if i == j { product + shift } else { product }) * &scales[i] * &scales[j]
    })
}

#[test]
fn the_factorisation_is_never_wrong_about_a_nearly_singular_form() {
    let (mut proved, mut refuted) = (0, 0);
    for seed in 0..240 {
        let random = &mut Random::new(seed);
        // Dense, and sparse with a narrow and a wide band.
        let (order, band) = [(12, 12), (60, 3), (200, 12)][seed as usize % 16 / 7];
        let sign = random.between(-1, 1);
        let m = shifted_gram(order, band, &(power_of_two(-random.between(10, 60)) * Rational::from(sign)), random);
        if (0..order).all(|i| m[(i, i)].sgn() > 0) {
            // The least eigenvalue before the scaling is the shift itself.
            let outcome = test(nonzeros_of(&m), None, &Budget::unlimited()).unwrap();
            proved += usize::from(matches!(outcome, Outcome::Definite));
            refuted += usize::from(matches!(outcome, Outcome::Indefinite(_)));
            assert!(!matches!(outcome, Outcome::Definite) || sign > 0, "seed {seed}");
            assert!(!matches!(outcome, Outcome::Indefinite(_)) || sign < 0, "seed {seed}");
        }
    }
    assert!(proved > 15 && refuted > 15, "{proved} {refuted}");
}

#[test]
fn the_sign_of_a_form_agrees_with_elimination() {
    let budget = &Budget::unlimited();
    for m in (0..3000).map(|seed| oracle::sample(seed, 6)) {
        let piece = Piece::owning(m.clone());
        Job::new(piece.clone(), Property::Psd, budget).start(form::semidefinite).run(u64::MAX).unwrap().unwrap();
        match (piece.form.get().unwrap().clone(), exactly(&m, budget).unwrap()) {
            (FormSign::Definite, Definiteness::Definite) | (FormSign::Singular, Definiteness::Singular) => {}
            (FormSign::Negative(x), Definiteness::Negative(_)) => {
                assert!(Witness::direction(&m, &x, budget).unwrap().is_some())
            }
            both => panic!("{both:?}\n{m}"),
        }
    }
}

#[test]
fn the_product_is_never_called_dominant_when_it_is_not() {
    let (budget, mut proved) = (&Budget::unlimited(), 0);
    for seed in 0..400 {
        let (random, order) = (&mut Random::new(seed), 2 + seed as usize % 5);
        let scales: Vec<f64> = (0..order).map(|_| 2f64.powi(random.between(-20, 20) as i32)).collect();
        let x: Vec<f64> = (0..order * order).map(|at| (random.unit() - 0.5) * scales[at % order]).collect();
        let exact_x = Matrix::from_fn(order, |i, j| fractions::number::from_f64(x[i * order + j]).unwrap());
        // M = YX⁻¹, for a Y whose slack is known.
        let (sign, all) = (random.between(-1, 1), Vec::from_iter(0..order));
        let slack = power_of_two(-random.between(0, 70)) * Rational::from(sign);
        let y = |i: usize, j: usize| if i == j { Rational::from(order - 1) + &slack } else { Rational::NEG_ONE };
        let inverse = exact_x.pivot(&all, budget).unwrap().unwrap();
        let m = Matrix::from_fn(order, |i, j| fractions::number::sum((0..order).map(|k| y(i, k) * &inverse[(k, j)])));
        let is_proved = rigorous::product::is_dominant(nonzeros_of(&m), &x, budget).unwrap();
        assert!(!is_proved || sign > 0, "seed {seed}");
        proved += usize::from(is_proved);
    }
    assert!(proved > 30, "{proved}");
}

#[test]
fn a_gram_matrix_that_only_rounding_spoils_has_a_short_witness() {
    for seed in 0..10 {
        let random = &mut Random::new(seed);
        let vectors: Vec<Vec<f64>> = (0..60).map(|_| (0..30).map(|_| random.unit() - 0.5).collect()).collect();
        let product = |i: usize, j: usize| vectors[i].iter().zip(&vectors[j]).map(|(a, b)| a * b).sum::<f64>();
        let m = Matrix::from_fn(60, |i, j| fractions::number::from_f64(product(i, j)).unwrap());
        let found =
            Job::new(Piece::owning(m), Property::Sufficient, &Budget::unlimited()).start(form::run).run(u64::MAX);
        let Some(Ok(Finding::Refuted(Witness::Vector { x, .. }, _))) = found else { panic!("seed {seed}") };
        assert!(x.iter().all(|entry| entry.to_string().len() <= 80));
    }
}

/// An array of doubles without zeros, whose form has the least eigenvalue `shift` before its rows and columns are scaled.
/// The weights undo the scaling of the rows.
fn full_array(order: usize, shift: f64, random: &mut Random) -> (Nonzeros, Vec<Rational>) {
    let b: Vec<Vec<f64>> = (0..order).map(|_| (1..order).map(|_| random.between(1, 2) as f64).collect()).collect();
    let units: Vec<f64> = (0..order).map(|_| 2f64.powi(random.between(-100, 100) as i32)).collect();
    let factors: Vec<i64> = (0..order).map(|_| [1, 3][random.below(2)]).collect();
    let entry = |at: usize| {
        let (i, j) = (at / order, at % order);
        let square = vectors::dot(&b[i], &b[j]) + if i == j { shift } else { (i as f64 - j as f64) / 64.0 };
        square * factors[i] as f64 * units[i] * units[j]
    };
    let rows = Nonzeros::from_doubles(order, (0..order * order).map(entry).collect());
    (rows, factors.iter().map(|&factor| ratio(1, factor)).collect())
}

#[test]
fn the_factorisation_of_an_array_is_never_wrong_about_a_nearly_singular_form() {
    let (budget, mut proved, mut refuted) = (&Budget::unlimited(), 0, 0);
    for seed in 0..600 {
        let random = &mut Random::new(seed);
        let shift = random.between(-1, 1) as f64 * 0.5f64.powi(random.between(15, 52) as i32);
        let (rows, weights) = full_array(3 + seed as usize % 18, shift, random);
        assert!(rows.full_doubles().is_some());
        let outcome = test(&rows, Some(&weights), budget).unwrap();
        let truth = exactly(&rows.into_matrix(100).scale_rows(&weights), budget).unwrap();
        assert!(!matches!(outcome, Outcome::Definite) || truth == Definiteness::Definite, "seed {seed}");
        assert!(!matches!(outcome, Outcome::Indefinite(_)) || !truth.is_semidefinite(), "seed {seed}");
        proved += usize::from(matches!(outcome, Outcome::Definite));
        refuted += usize::from(matches!(outcome, Outcome::Indefinite(Breakdown { reversed: Some(_), .. })));
    }
    assert!(proved > 50 && refuted > 30, "{proved} {refuted}");
}

#[test]
fn the_minors_in_doubles_are_never_wrong_about_a_nearly_singular_matrix() {
    let (budget, mut counts) = (&Budget::unlimited(), [0; 3]);
    for seed in 0..1500 {
        let (sample, random) = (oracle::sample(seed, 6), &mut Random::new(seed));
        let order = sample.order();
        let noise = 0.5f64.powi(random.between(20, 54) as i32);
        let units: Vec<f64> = (0..2 * order).map(|_| 2f64.powi(random.between(-200, 200) as i32) / 3.0).collect();
        let entry = |at: usize| {
            let (i, j) = (at / order, at % order);
            let shift = if i == j { noise * (random.unit() - 0.2) } else { 0.0 };
            (fractions::number::to_f64(&sample[(i, j)]) + shift) * units[i] * units[order + j]
        };
        let entries: Vec<f64> = (0..order * order).map(entry).collect();
        if !vectors::are_finite(&entries) {
            continue;
        }
        let m = Nonzeros::from_doubles(order, entries).into_matrix(100);
        let job = Job::new(Piece::owning(m.clone()), Property::Sufficient, budget);
        let truth = oracle::classes(&m);
        let (kind, is_right) = match job.start(methods::small::run).run(u64::MAX).unwrap().unwrap() {
            Finding::Proved(_) => (0, truth.p),
            Finding::Refuted(..) => (1, !truth.sufficient),
            _ => (2, true),
        };
        assert!(is_right, "seed {seed}");
        counts[kind] += 1;
    }
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}

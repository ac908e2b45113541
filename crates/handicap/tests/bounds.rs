//! Each kind of upper bound, on the matrices that it is for. Every one goes through the checker.

use certificate::Claim;
use fractions::number::{ratio, to_f64};
use fractions::{Integer, Random};
use handicap::{Budget, Matrix, Options, Rational};

/// The verified ends, and the certificate.
fn interval(m: &Matrix, work: Option<u64>) -> (Rational, Rational, String) {
    let (mut options, mut file) = (Options::default(), Vec::new());
    (options.keeps_proof, options.work_limit) = (true, work);
    handicap::enclose(m, &options, &Budget::unlimited()).write_certificate(&mut file, m).unwrap();
    let claim = match m.order() <= 16 {
        true => oracle::recorded(m, &file, certificate::verify),
        false => certificate::verify(m, &file[..], &Budget::unlimited()),
    };
    let Ok(Claim::Handicap(lower, Some(upper))) = claim else { panic!("{claim:?}\n{m}") };
    (lower, upper, String::from_utf8(file).unwrap())
}

fn width((lower, upper, _): &(Rational, Rational, String)) -> f64 {
    to_f64(&(upper / lower))
}

fn cycle(order: usize, entry: i64) -> Matrix {
    Matrix::from_fn(order, |i, j| i64::from(i == j) + entry * i64::from((i + 1) % order == j))
}

#[test]
fn a_bidiagonal_matrix_closes_at_the_known_value() {
    let order = 40;
    let places = Random::new(1).permutation(order);
    let m = Matrix::from_fn(order, |i, j| i64::from(i == j) + 5 * i64::from(places[i] + 1 == places[j]));
    let (lower, upper, _) = interval(&m, None);
    let truth = (Rational::from(Integer::from(25).pow(order - 1)) / ratio(4, 1) - Rational::ONE) / ratio(4, 1);
    assert!(lower <= truth && truth <= upper && upper <= lower * ratio(1_000_001, 1_000_000));
}

#[test]
fn a_laplacian_closes_by_its_null_vectors() {
    for (seed, order) in [(1, 6), (2, 14), (3, 30)] {
        let random = &mut Random::new(seed);
        let mut m = Matrix::from_fn(order, |i, j| if i == j { 0 } else { -random.between(1, 9) });
        (0..order).for_each(|i| m[(i, i)] = -fractions::number::sum((0..order).map(|j| m[(i, j)].clone())));
        for m in [m.transpose(), m] {
            assert!(width(&interval(&m, Some(0))) < 1.000_002);
        }
    }
}

#[test]
fn a_long_cycle_is_enclosed_within_the_square_of_its_entry() {
    for (order, entry) in [(15, 2), (33, 2), (33, 3)] {
        let found = interval(&cycle(order, entry), Some(0));
        assert!(found.2.contains("\ncycle ") && width(&found) < 1.001 * (entry * entry) as f64);
    }
}

#[test]
fn bounds_are_carried_through_joins_and_duplicates() {
    let mut carried = 0;
    for seed in 0..12 {
        let random = &mut Random::new(seed);
        let core = construct::Sufficient::new(&cycle(3, random.between(3, 4))).unwrap();
        let other = construct::Sufficient::new(&oracle::sufficient_sample(seed, 2)).unwrap();
        let joined = core.join(&other, (random.below(3), 0), &random.between(1, 3).into(), &(-2).into()).unwrap();
        let m = joined.duplicate_index(random.below(3)).unwrap().pivot(&[1]).unwrap().matrix();
        let (quick, full) = (interval(&m, Some(0)), interval(&m, None));
        carried += usize::from(quick.2.contains("\nreduced\n"));
        assert!(quick.0 <= full.1 && full.0 <= quick.1 && width(&full) < 1.000_002, "{m}");
    }
    assert!(carried > 6, "{carried}");
}

#[test]
fn every_sufficient_matrix_has_a_finite_bound_without_any_search() {
    let mut kinds = [0; 2];
    for seed in 0..400 {
        let barely_p = || (5..).map(|shift| oracle::shifted(seed, 4, shift)).find(|m| oracle::classes(m).p).unwrap();
        let m = if seed % 2 == 0 { barely_p() } else { oracle::sufficient_sample(seed, 4) };
        let (quick, full) = (interval(&m, Some(0)), interval(&m, None));
        assert!(quick.0 <= full.1 && full.0 <= quick.1, "{m}");
        let is_p = oracle::classes(&m).p;
        assert!(verdict::theta_of(&full.0) <= rules::magnitude::theta(&m, is_p, &Budget::unlimited()).unwrap(), "{m}");
        kinds[usize::from(is_p)] += usize::from(!full.0.is_zero());
    }
    assert!(kinds.iter().all(|&count| count > 30), "{kinds:?}");
    // No reduction and no scaling applies to these two.
    let block = |i: usize, j: usize, base: usize| (base + i % 4).pow(j as u32 % 4) as i64;
    let bipartite = Matrix::from_fn(8, |i, j| [[0, block(i, j, 1)], [-block(i, j, 2), 0]][i / 4][j / 4]);
    let unscalable = Matrix::from_fn(5, |i, j| &cycle(5, 3)[(i, j)] + ratio(u8::from(i + 2 == j), 100));
    assert!(interval(&bipartite, Some(0)).2.contains("\nmagnitude sufficient\n"));
    assert!(interval(&unscalable, Some(0)).2.contains("\nmagnitude p\n"));
}

#[test]
fn random_matrices_that_no_scaling_closes_are_closed_by_sectors() {
    let mut by_sectors = 0;
    for seed in 0..24 {
        let order = [9, 12, 20][seed as usize % 3];
        let is_p =
            |m: &Matrix| engine::decide(m, verdict::Property::P, &Budget::unlimited()).verdict == verdict::Verdict::Yes;
        let found = interval(&(15..).map(|shift| oracle::shifted(seed, order, shift)).find(is_p).unwrap(), None);
        assert!(found.1.is_zero() || width(&found) < 1.000_002);
        by_sectors += usize::from(found.2.contains("\nsectors\n"));
    }
    assert!(by_sectors > 8, "{by_sectors}");
}

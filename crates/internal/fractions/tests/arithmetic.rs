//! The fast exact algorithms against plain elimination in fractions.

use fractions::number::{self, power_of_two, ratio, rationals};
use fractions::{
    Budget, Definiteness, Integer, Matrix, MatrixError, QuadraticForm, Random, Rational, Signed, Stopped, Tableau,
    Wide, graph,
};
use ndarray::array;

fn form(m: &Matrix, budget: &Budget) -> Result<QuadraticForm, Stopped> {
    QuadraticForm::of(m, &vec![Rational::ONE; m.order()], budget).map_err(budget::Unfinished::as_released)
}

fn gram(seed: u64, n: usize, rank: usize) -> Matrix {
    let g = oracle::shifted(seed, n, 0);
    Matrix::from_fn(n, |i, j| number::sum((0..rank).map(|k| &g[(i, k)] * &g[(j, k)])))
}

#[test]
fn pivots_and_determinants_match_the_oracle() {
    let budget = &Budget::unlimited();
    for seed in 0..1500 {
        let m = oracle::sample(seed, 6);
        let n = m.order();
        let random = &mut Random::new(seed);
        let set = &random.permutation(n)[..random.below(n + 1)];
        assert_eq!(m.determinant(budget).unwrap(), oracle::determinant(&m));
        assert_eq!(m.pivot(set, budget).unwrap(), oracle::pivot(&m, set));

        let (integers, factors) = fractions::integer_rows(&m, budget).unwrap();
        let mut tableau = Tableau::new(&integers);
        let sign = tableau.pivot(set, budget).unwrap();
        assert_eq!(sign, oracle::determinant(&m.principal(set)).sgn());
        let found =
            (sign != 0).then(|| Matrix::from_fn(n, |i, j| ratio(tableau.numerator(i, j), tableau.denominator())));
        assert_eq!(found, oracle::pivot(&m.scale_rows(&factors), set));
    }
}

#[test]
fn machine_integers_hand_over_to_big_ones_at_every_size() {
    let budget = &Budget::unlimited();
    for seed in 0..2000 {
        let random = &mut Random::new(seed);
        let bits = random.below(70);
        let m = Matrix::from_fn(4, |_, _| {
            ((Integer::from(random.between(-3, 3)) << bits) + random.between(-1, 1)) << random.below(9)
        });
        assert_eq!(m.determinant(budget).unwrap(), oracle::determinant(&m), "{m}");
    }
}

#[test]
fn residues_give_large_determinants_and_solutions() {
    let budget = &Budget::unlimited();
    for (seed, m) in [oracle::shifted(1, 25, 0), oracle::shifted(2, 24, 3), gram(3, 22, 21)].into_iter().enumerate() {
        let determinant = oracle::determinant(&m);
        assert_eq!(m.determinant(budget).unwrap(), determinant);
        let right: Vec<_> = (0..m.order()).map(|i| ratio(i + seed, 7)).collect();
        let solution = m.solve(&right, budget).unwrap();
        assert_eq!(solution.map(|x| m.times(&x, budget).unwrap()), (!determinant.is_zero()).then_some(right));
    }
    // The lifting starts with this prime.
    let prime = (1 << 56) - 5;
    assert_eq!(Matrix::from_rows([[prime]]).solve(&rationals([1]), budget), Ok(Some(vec![ratio(1, prime)])));
}

#[test]
fn definiteness_matches_the_oracle() {
    let budget = &Budget::unlimited();
    for seed in 0..3000 {
        let sample = oracle::sample(seed, 5);
        let square = Matrix::from_fn(sample.order(), |i, j| {
            number::sum((0..sample.order()).map(|k| &sample[(i, k)] * &sample[(j, k)]))
        });
        let m = if seed % 8 == 0 { square } else { sample };
        let (truth, form) = (oracle::classes(&m), form(&m, budget).unwrap());
        match form.definiteness(budget).unwrap() {
            Definiteness::Definite => assert!(truth.pd),
            Definiteness::Singular => assert!(truth.psd && !truth.pd),
            Definiteness::Negative(x) => assert!(!truth.psd && form.sign_at(&x, budget) == Ok(-1)),
        }
    }
}

#[test]
fn a_large_singular_form_is_told_from_its_neighbours() {
    let budget = &Budget::unlimited();
    let nudged = |by: Rational| {
        let mut m = gram(5, 20, 19);
        m[(19, 19)] += by;
        form(&m, budget).unwrap().definiteness(budget).unwrap()
    };
    assert_eq!(nudged(Rational::ZERO), Definiteness::Singular);
    assert_eq!(nudged(power_of_two(-200)), Definiteness::Definite);
    assert!(!nudged(-power_of_two(-200)).is_semidefinite());
    // Singular modulo the first prime only.
    assert_eq!(nudged(Rational::from((1i64 << 62) - 57)), Definiteness::Definite);
    assert!(!nudged(-Rational::from((1i64 << 62) - 57) * power_of_two(-300)).is_semidefinite());
}

#[test]
fn every_long_operation_stops() {
    let (m, singular) = (oracle::shifted(1, 40, 0), gram(1, 40, 20));
    let all: Vec<usize> = (0..40).collect();
    let short = || Budget::unlimited().with_check_limit(100);
    assert_eq!(m.determinant(&short()), Err(Stopped));
    assert_eq!(m.solve(&rationals(0..40), &short().with_check_limit(20)), Err(Stopped));
    assert_eq!(m.pivot(&all, &short()), Err(Stopped));
    assert_eq!(form(&singular, &Budget::unlimited()).unwrap().definiteness(&short()), Err(Stopped));
    let (integers, _) = fractions::integer_rows(&m, &short()).unwrap();
    assert_eq!(Tableau::new(&integers).pivot(&all, &short()), Err(Stopped));
}

#[test]
fn cancelling_reaches_children_but_not_parents() {
    let parent = Budget::unlimited();
    let (first, second) = (parent.child(), parent.child());
    first.cancel();
    assert_eq!((first.check(), second.check(), parent.check()), (Err(Stopped), Ok(()), Ok(())));
    parent.cancel();
    assert_eq!(second.check(), Err(Stopped));
    assert_eq!(Budget::unlimited().with_time_limit(std::time::Duration::ZERO).check(), Err(Stopped));
}

#[test]
fn arrays_convert_exactly_or_say_why_not() {
    assert_eq!(Matrix::from_array(&array![[0.1]]).unwrap()[(0, 0)], ratio(3602879701896397i64, 1i64 << 55));
    assert_eq!(Matrix::from_array(&array![[1, 2], [3, 4]].t()), Ok(Matrix::from_rows([[1, 3], [2, 4]])));
    assert_eq!(Matrix::from_array(&array![[ratio(1, 3)]]).unwrap().to_string(), "1/3\n");
    assert_eq!(Matrix::from_array(&array![[1, 2]]), Err(MatrixError::NotSquare(1, 2)));
    assert_eq!(Matrix::from_array(&array![[1.0, f64::NAN], [0.0, 1.0]]), Err(MatrixError::NotFinite(1, 2)));
    assert_eq!(Matrix::from_array(&ndarray::Array2::<i64>::zeros((0, 0))), Err(MatrixError::Empty));
}

#[test]
fn simplest_fractions_match_a_search() {
    let random = &mut Random::new(1);
    for _ in 0..2000 {
        let low = ratio(random.between(1, 200), random.between(1, 40));
        let high = &low + ratio(random.between(0, 3), random.between(1, 300));
        let expected = (1..).map(|q| ratio((&low * Rational::from(q)).ceil(), q)).find(|value| *value <= high).unwrap();
        assert_eq!(number::simplest_between(&low, &high), expected);
        assert_eq!(number::simplest_between(&-high, &-low), -expected);
    }
}

#[test]
fn wide_numbers_keep_huge_values() {
    for value in [Integer::from(10).pow(5000), -Integer::from(3).pow(41), Integer::from(1u64 << 63), Integer::from(-7)]
    {
        let exact = Rational::from(value.clone());
        assert!(((Wide::from(&value).round(53) - &exact) / exact).magnitude() < power_of_two(-52));
    }
}

#[test]
fn strong_components_are_the_mutually_reachable_sets_in_order() {
    for seed in 0..500 {
        let m = oracle::sample(seed, 7);
        let n = m.order();
        let mut reach: Vec<Vec<bool>> =
            (0..n).map(|i| (0..n).map(|j| i == j || !m[(i, j)].is_zero()).collect()).collect();
        (0..n * n * n)
            .map(|at| (at / n / n, at / n % n, at % n))
            .for_each(|(k, i, j)| reach[i][j] |= reach[i][k] && reach[k][j]);
        let parts = graph::strong_components(n, |i, j| !m[(i, j)].is_zero());
        let part = |i| parts.iter().position(|part| part.contains(&i)).unwrap();
        for (i, j) in (0..n * n).map(|at| (at / n, at % n)) {
            assert_eq!(part(i) == part(j), reach[i][j] && reach[j][i]);
            assert!(!reach[i][j] || part(i) <= part(j));
        }
    }
}

#[test]
fn a_seed_gives_the_same_numbers_in_every_release() {
    let mut random = Random::new(0);
    // The first output of the reference xoshiro256** under SplitMix64(0) is 0x99ec5f36cb75f2b4.
    assert_eq!(random.below(1 << 16), 0x99ec);
}

#[test]
fn the_simplex_method_proves_one_alternative() {
    let mut feasible = 0;
    for seed in 0..2000 {
        let random = &mut Random::new(seed);
        let (rows, columns) = (1 + random.below(5), 1 + random.below(5));
        let mut vector = |length| (0..length).map(|_| Integer::from(random.between(-2, 2))).collect::<Vec<_>>();
        let system =
            fractions::Inequalities { rows: (0..rows).map(|_| vector(columns)).collect(), bounds: vector(rows) };
        let (answer, opposite) =
            (system.solve(&Budget::unlimited()).unwrap(), system.alternative().solve(&Budget::unlimited()).unwrap());
        assert!(system.confirms(&answer) && system.alternative().confirms(&opposite), "{system:?}");
        assert_ne!(std::mem::discriminant(&answer), std::mem::discriminant(&opposite));
        feasible += u32::from(matches!(answer, fractions::Feasibility::Point(_)));
    }
    assert!((500..1500).contains(&feasible));
}

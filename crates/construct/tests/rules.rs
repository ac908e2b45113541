//! The rules, the families and recipes, against the brute-force oracle.

use construct::{
    Budget, Error, Family, Kappa, Matrix, Parameters, Property, Rational, Recipe, RecipeLimits, Sufficient, Verdict,
};
use fractions::Random;
use fractions::ndarray::Array2;
use fractions::number::{ratio, rationals};

fn decider(m: &Matrix, property: Property) -> Verdict {
    let truth = oracle::classes(m);
    let refutation =
        || classes::order_two_witness(&Matrix::from_rows([[-1]]), property, &Budget::unlimited()).unwrap().unwrap();
    if truth.named(property.name()) { Verdict::Yes } else { Verdict::No(refutation()) }
}

fn integers(random: &mut Random, count: usize, low: i64, high: i64) -> Vec<Rational> {
    rationals((0..count).map(|_| random.between(low, high)))
}

/// One rule with random arguments, which need not meet its preconditions.
fn random_rule(random: &mut Random, m: Sufficient, other: &Sufficient) -> (usize, Result<Sufficient, Error>) {
    let (n, rule) = (m.order(), random.below(17));
    let some = &random.permutation(n)[..1 + random.below(n)];
    let result = match rule {
        0 => m.join(other, (some[0], 0), &random.between(-1, 3).into(), &random.between(-3, 1).into()),
        1 => m.submatrix(some),
        2 => m.permute(&random.permutation(n)),
        3 => m.pivot(some),
        4 => Sufficient::rank_one(&integers(random, 3, 0, 3), &integers(random, 3, 0, 2)),
        5 => m.scale(&integers(random, n, 1, 3), &integers(random, n, 0, 9)),
        6 => Ok(m.direct_sum(other)),
        7 => m.blow_up(&integers(random, n, 0, 1)),
        8 => m.shift(&integers(random, n, -1, 5)),
        9 => Ok(m.double()),
        10 => m.duplicate_index(some[0]),
        11 => m.reverse_signs(some),
        12 => m.border(some[0], &integers(random, 2, 0, 3), &integers(random, 2, -3, 0)),
        13 => m.glue_semidefinite(other),
        14 => Sufficient::glue_rank_one(
            &integers(random, 2, 1, 3),
            &integers(random, 2, 1, 3),
            &integers(random, 2, 0, 1),
            &integers(random, 2, 0, 2),
        ),
        15 => m.stack_triangular(other, &Array2::from_shape_fn((other.order(), n), |_| random.between(-5, 5).into())),
        _ => Ok(m.transpose()),
    };
    (rule, result)
}

#[test]
fn random_chains_of_rules_stay_sufficient_and_within_their_bounds() {
    let mut applied = [0; 17];
    for seed in 0..500 {
        let random = &mut Random::new(seed);
        let mut m = Sufficient::new(&oracle::sufficient_sample(seed, 3)).unwrap();
        let other = Sufficient::new(&oracle::sufficient_sample(seed + 1000, 2)).unwrap();
        for _ in 0..6 {
            let (rule, Ok(next)) = random_rule(random, m.clone(), &other) else { continue };
            if next.order() <= 6 {
                let matrix = next.matrix();
                assert!(oracle::classes(&matrix).sufficient, "rule {rule}\n{matrix}");
                let kappa =
                    classes::kappa(&matrix, &integers(random, next.order(), -3, 3), &Budget::unlimited()).unwrap();
                assert!(
                    kappa.max(Kappa::Finite(next.handicap().lower)) <= next.handicap().upper,
                    "rule {rule}\n{matrix}"
                );
                (m, applied[rule]) = (next, applied[rule] + 1);
            }
        }
    }
    assert!(applied.iter().all(|&count| count > 3), "{applied:?}");
}

#[test]
fn only_sufficient_seeds_are_accepted() {
    for m in (0..1500).map(|seed| oracle::sample(seed, 5)) {
        assert_eq!(Sufficient::new(&m).is_ok(), oracle::classes(&m).sufficient, "{m}");
    }
}

#[test]
fn rule_twelve_as_printed_is_false() {
    // M = [1 0; 3 1] with the blocks pe' and eq', for p = (1, 1) and q = (-1, -1).
    let printed = Matrix::from_rows([[1, 0, 1, 1], [3, 1, 1, 1], [-1, -1, 0, 0], [-1, -1, 0, 0]]);
    assert_eq!(oracle::determinant(&printed.principal(&[0, 1, 2])), Rational::NEG_ONE);
    let corrected =
        Sufficient::new(&printed.principal(&[0, 1])).unwrap().border(0, &rationals([1, 1]), &rationals([-1, -1]));
    assert!(oracle::classes(&corrected.unwrap().matrix()).sufficient);
}

#[test]
fn a_failed_precondition_is_named() {
    let m = || Sufficient::new(&Matrix::from_rows([[0, 2], [-1, 1]])).unwrap();
    let (ones, one) = (rationals([1, 1]), Rational::ONE);
    let failures = [
        (m().pivot(&[0]), "rule 3 (pivot): the block on these indices is singular"),
        (m().permute(&[1, 1]), "index 2 is given twice"),
        (m().submatrix(&[2]), "index 3 is beyond the order 2"),
        (m().scale(&ones, &rationals([1, -1])), "index 2 must have a positive product"),
        (m().shift(&rationals([1])), "the diagonal has 1 entries"),
        (m().blow_up(&rationals([1, -1])), "entry 2 of the diagonal is negative"),
        (m().border(0, &ones, &ones), "entry 1 of p and q must have opposite signs"),
        (m().glue_semidefinite(&m()), "the first matrix is not positive semidefinite"),
        (m().join(&m(), (0, 0), &one, &one), "opposite signs"),
        (m().stack_triangular(&m(), &Array2::default((2, 2))), "not lower triangular"),
        (Sufficient::rank_one(&ones, &rationals([1, 0])), "entry 2 of u and v"),
    ];
    for (result, cause) in failures {
        assert!(result.as_ref().unwrap_err().to_string().contains(cause), "{result:?}");
    }
}

fn variants(order: usize, seed: u64) -> Vec<Parameters> {
    let mut all = Vec::new();
    for &family in Family::ALL {
        let mut parameters = Parameters::new(family, order, seed);
        parameters.kappa = (family == Family::Handicap).then(|| ratio(seed * 1000, 7));
        all.push(parameters.clone());
        parameters.not_sufficient = family == Family::Enm;
        parameters.sparse = !matches!(family, Family::Csizmadia | Family::Enm | Family::Shifted | Family::Im);
        all.push(parameters);
    }
    all.dedup();
    all
}

#[test]
fn each_family_has_what_it_promises() {
    for parameters in (0..16).flat_map(|seed| variants(3 + seed as usize % 4, seed)) {
        let generated = construct::generate(&parameters, &decider).unwrap();
        let (m, truth) = (&generated.matrix, oracle::classes(&generated.matrix));
        assert_eq!((m.order(), generated.handicap.is_some()), (parameters.order, truth.sufficient), "{parameters:?}");
        assert!(match parameters.family {
            Family::Enm if parameters.not_sufficient => !truth.column && !truth.row,
            Family::Enm | Family::Im => truth.sufficient,
            Family::Singular => truth.sufficient && !truth.p && !truth.psd,
            Family::ColumnOnly => truth.column && !truth.row,
            _ => truth.p,
        });
        if let Some(x) = &generated.witness {
            assert_eq!(
                classes::kappa(m, x, &Budget::unlimited()).unwrap().finite(),
                generated.handicap.unwrap().exact()
            );
        }
        let rebuilt = Recipe::parse(&Recipe::text_for(&parameters)).unwrap().build(&RecipeLimits::default(), &decider);
        assert_eq!(&rebuilt.unwrap().matrix, m);
    }
}

#[test]
fn a_seed_gives_the_same_bytes_in_every_release() {
    let print = |parameters| construct::generate(&parameters, &decider).unwrap().matrix.to_string();
    let all: String = variants(6, 2026).into_iter().map(print).collect();
    assert_eq!(all, include_str!("families_n6_seed2026.txt"));
}

fn build(text: &str) -> Result<construct::Generated, Error> {
    Recipe::parse(text)?.build(&RecipeLimits::default(), &decider)
}

#[test]
fn a_version_one_recipe_with_every_rule_builds() {
    let built = build(include_str!("every_rule_v1.toml")).unwrap();
    assert_eq!(built.matrix.to_string(), include_str!("every_rule_v1.txt"));
    assert!(oracle::classes(&built.matrix).sufficient);
}

#[test]
fn a_bad_recipe_says_where_and_why() {
    let start = "version = 1\n[seeds]\na = { csizmadia = 2 }\n";
    let doubling = "[[steps]]\nrule = \"double\"\n".repeat(60);
    let cases = [
        (format!("{start}{doubling}"), "step 11: 4096 is past the order limit"),
        (format!("{start}[[steps]]\nrule = \"direct-sum\"\nwith = \"b\""), "step 1: nothing before it is named \"b\""),
        (format!("{start}[[steps]]\nrule = \"double\"\nindex = 1"), "line 4: unknown field `index`"),
        (format!("{start}[[steps]]\nrule = \"pivot\"\nindices = [0]"), "line 4: invalid value"),
        (
            format!("{start}b = {{ matrix = [[-1]] }}\n[[steps]]\nrule = \"double\"\nof = \"a\""),
            "seed \"b\": the matrix is not sufficient",
        ),
        ("version = 2".into(), "version 2"),
        ("[generate]".into(), "missing field `version`"),
    ];
    for (text, cause) in cases {
        let message = build(&text).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn errors_have_kinds() {
    use construct::ErrorKind::{Limit, NotSufficient, Precondition, Recipe, Stopped};
    let build =
        |text: &str| construct::Recipe::parse(text)?.build(&Default::default(), &|_, _| construct::Verdict::Undecided);
    let generate =
        |family: &str, order: usize| build(&format!("version = 1\n[generate]\nfamily = \"{family}\"\nn = {order}"));
    let kinds = [build("version = 9"), generate("im", 9999), generate("handicap", 3), generate("shifted", 3)];
    assert_eq!(kinds.map(|built| built.unwrap_err().kind()), [Recipe, Limit, Precondition, Stopped]);
    assert_eq!(Sufficient::new(&Matrix::from_rows([[-1]])).unwrap_err().kind(), NotSufficient);
}

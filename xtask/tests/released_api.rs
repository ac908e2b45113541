//! Uses every documented public item of the first release, under its path there.
//!
//! This file builds unchanged against that release. Add to it, and never change what it has.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::sync::{Arc, atomic::AtomicBool};
use std::time::Duration;

type Checked = Result<(), Box<dyn Error>>;

fn is_value<T: Clone + Debug + Eq + Send + Sync>() {}
fn is_plain<T: Copy + Debug + PartialEq + Send + Sync>() {}
fn is_report<T: Clone + Debug + Send + Sync>() {}
fn is_error<T: Error + Display + Send + Sync + 'static>() {}

fn numbers<const N: usize>(values: [i64; N]) -> Vec<exact::Rational> {
    values.map(Into::into).into()
}

#[test]
fn exact_items() -> Checked {
    use exact::number::{from_f64, parse_fraction, ratio, rationals, to_f64};
    use exact::{Budget, Definiteness, Entry, Integer, Matrix, MatrixError, Rational, Stopped, ndarray};
    let _ = (
        is_value::<Matrix>,
        is_value::<MatrixError>,
        is_value::<Definiteness>,
        is_plain::<Stopped>,
        is_report::<Budget>,
    );
    let _ = (is_error::<MatrixError>, is_error::<Stopped>);

    let budget: &Budget = &Budget::default().child().with_time_limit(Duration::from_secs(600));
    let cancelled = Budget::cancelled_by(Arc::new(AtomicBool::new(false)));
    cancelled.cancel();
    assert_eq!((cancelled.check(), Budget::unlimited().check(), budget.progress()), (Err(Stopped), Ok(()), 0.0));

    struct Half;
    impl Entry for Half {
        fn to_rational(&self) -> Option<Rational> {
            Some(ratio(1, 2))
        }
    }
    assert_eq!([Half.to_rational(), 0.5f32.to_rational(), from_f64(0.5)], [(); 3].map(|()| parse_fraction("1/2")));
    assert_eq!(
        (to_f64(&ratio(Integer::from(1), 4)), 3u8.to_rational(), rationals([1])),
        (0.25, Some(3.into()), numbers([1]))
    );

    let mut m = Matrix::from_array(&ndarray::array![[2.0, 0.0], [1.0, 1.0]])?;
    assert_eq!(Matrix::try_from(m.view().to_owned())?, Matrix::from_rows([[2, 0], [1, 1]]));
    assert_eq!((m.order(), m.blocks(), m.to_string()), (2, vec![vec![0, 1]], "2 0\n1 1\n".into()));
    assert_eq!(m.transpose().principal(&[1, 0]).scale_rows(&numbers([1, 2])), Matrix::from_rows([[1, 0], [2, 4]]));
    assert_eq!((m.times(&numbers([1, 1]), budget)?, m.determinant(budget)?), (numbers([2, 2]), 2.into()));
    assert_eq!(m.solve(&numbers([2, 2]), budget)?, Some(numbers([1, 1])));
    assert_eq!(m.pivot(&[1], budget)?, Some(Matrix::from_rows([[2, 0], [-1, 1]])));
    m.entries_mut().for_each(|entry| *entry = 0.into());
    m[(0, 0)] = m[(1, 1)].clone();
    assert_eq!(m, Matrix::from_fn(2, |_, _| 0));
    assert_eq!(Matrix::from_array(&ndarray::array![[1, 2]]), Err(MatrixError::NotSquare(1, 2)));
    assert_ne!(MatrixError::Empty, MatrixError::NotFinite(1, 1));
    for found in [Definiteness::Definite, Definiteness::Singular, Definiteness::Negative(vec![Integer::ONE])] {
        let expected = match found {
            Definiteness::Definite | Definiteness::Singular => true,
            Definiteness::Negative(_) => false,
        };
        assert_eq!(found.is_semidefinite(), expected);
    }
    Ok(())
}

#[test]
fn certificate_items() -> Checked {
    use certificate::{
        Claim, Kappa, Property, Side, Verdict, VerifyError, Witness, fingerprint, kappa, verify, write_refutation,
    };
    let _ = (is_value::<Claim>, is_value::<Kappa>, is_value::<Verdict>, is_value::<Witness>, is_error::<VerifyError>);
    let _ = (is_plain::<Property>, is_plain::<Side>);
    let (m, x, budget) = (&exact::Matrix::from_rows([[1, 2], [2, 1]]), &numbers([1, -1]), &exact::Budget::unlimited());

    use Property::{Column, P, P0, Psd, Row, Sufficient};
    assert!(
        Property::ALL.starts_with(&[Sufficient, Column, Row, P, P0, Psd]) && Property::from_name(P0.name()) == Some(P0)
    );
    for &side in Sufficient.sides() {
        let name = match side {
            Side::Column => "column",
            Side::Row => "row",
        };
        assert_eq!((side.name(), side.property().name(), side.of(m).as_ref()), (name, name, m));
    }
    let witnesses = [
        Witness::vector(m, Side::Row, x, budget)?,
        Witness::minor(m, &[0, 1], budget)?,
        Witness::direction(m, x, budget)?,
    ];
    for (witness, property) in witnesses.into_iter().flatten().zip([Row, P0, Psd]) {
        match &witness {
            Witness::Vector { side, x: found, .. } => assert_eq!((*side, found), (Side::Row, x)),
            Witness::Minor { indices, determinant, .. } => {
                assert_eq!((&indices[..], determinant), (&[0, 1][..], &(-3).into()))
            }
            Witness::Direction { x: found, .. } => assert_eq!(found, x),
        }
        let mut file = Vec::new();
        write_refutation(&mut file, m, property, &witness)?;
        assert!(witness.refutes(property) && verify(m, &file[..], budget)? == Claim::Fails(property));
        for verdict in [Verdict::Yes, Verdict::No(witness), Verdict::Undecided] {
            let expected = match verdict {
                Verdict::Yes => ("yes", Some(true)),
                Verdict::No(_) => ("no", Some(false)),
                Verdict::Undecided => ("undecided", None),
            };
            assert_eq!((verdict.name(), verdict.holds()), expected);
        }
    }
    assert_eq!(
        (Claim::Holds(P).to_string(), Claim::Handicap(0.into(), None).to_string()),
        ("p yes".into(), "handicap 0 inf".into())
    );
    assert_eq!(fingerprint(m), "9d8b77efed97802e1792c6bff069ef08365db7b6b315073a964c921571a0e4ad");
    assert!(
        matches!(verify(m, &b"x"[..], budget), Err(VerifyError::Rejected { line: 1, cause }) if cause.contains("not a suffmat"))
    );
    assert!(matches!(
        (exact::Stopped.into(), std::io::Error::other("").into()),
        (VerifyError::Stopped(_), VerifyError::Io(_))
    ));
    let one = Kappa::from_theta(&5.into());
    assert!(one == Kappa::Finite(1.into()) && one < kappa(m, x, budget)? && Kappa::Infinite.to_string() == "inf");
    assert_eq!((one.theta(), one.finite()), (Some(5.into()), Some(&1.into())));
    Ok(())
}

#[test]
fn classes_items() -> Checked {
    use certificate::{Property, Verdict};
    use classes::{ClosedForm, Kappa, TwoByTwo};
    let (m, budget) = (&classes::csizmadia(4), &exact::Budget::unlimited());
    assert_eq!(
        classes::kappa(m, &classes::csizmadia_witness(4), budget)?,
        Kappa::Finite(classes::csizmadia_handicap(4))
    );
    assert!(classes::definiteness(&m.scale_rows(&classes::csizmadia_weights(4)), budget)?.is_semidefinite());
    assert!(
        classes::is_triangular(m) && !classes::is_skew(m) && classes::semidefinite(m, budget).holds() == Some(false)
    );
    assert_eq!((classes::triangular(m, Property::P, budget), classes::rank_one(m, budget)), (Some(Verdict::Yes), None));
    assert_eq!(
        (classes::order_two_witness(m, Property::P, budget)?, classes::zero_diagonal_violation(m)),
        (None, None)
    );
    let block: TwoByTwo<'_> = TwoByTwo::of(m, 0, 1);
    let formula: ClosedForm = [block; 2][1].handicap().ok_or("it is sufficient")?.clone();
    assert!(block.is_p() && block.is_psd() && block.is_sufficient() && format!("{block:?} {formula:?}").len() > 1);
    assert_eq!((formula.bounds(8), formula.to_string()), ((0.into(), 0.into()), "0".into()));
    Ok(())
}

#[test]
fn construct_items() -> Checked {
    use construct::{
        Budget, Decider, Family, Generated, Handicap, Kappa, Matrix, Parameters, Property, Rational, Recipe,
        RecipeLimits, Sufficient, Verdict,
    };
    let _ = (is_value::<Handicap>, is_value::<Parameters>, is_value::<construct::Error>, is_error::<construct::Error>);
    let _ = (is_plain::<Family>, is_report::<Generated>, is_report::<Sufficient>);
    let (budget, one, ones): (_, &Rational, _) = (&Budget::unlimited(), &1.into(), &numbers([1, 1]));
    let decider: Decider<'_> = &|m: &Matrix, property: Property| -> Verdict {
        decide::check(m, property, decide::Method::Auto, budget).verdict
    };

    let two = Sufficient::csizmadia(2)?;
    let mut proof = Vec::new();
    decide::certify(&two.matrix(), Property::P, &mut proof, budget)?;
    let built = [
        Sufficient::new(&two.matrix())?.permute(&[1, 0])?.pivot(&[0])?.scale(ones, ones)?.shift(ones)?.transpose(),
        Sufficient::certified(&two.matrix(), &proof[..], budget)?
            .reverse_signs(&[0])?
            .double()
            .submatrix(&[0, 1, 2])?,
        Sufficient::rank_one(ones, ones)?.blow_up(ones)?.duplicate_index(0)?,
        Sufficient::glue_rank_one(ones, ones, ones, ones)?,
        two.clone().direct_sum(&two),
        two.clone().join(&two, (0, 0), one, &-one)?,
        two.clone().glue_semidefinite(&two)?,
        two.clone().stack_triangular(&two, &two.matrix().view())?,
        two.clone().border(0, ones, &numbers([-1, -1]))?,
    ];
    for matrix in built {
        let Handicap { lower, upper, .. } = matrix.handicap();
        assert!(
            matrix.order() > 1
                && Kappa::Finite(lower) <= upper
                && decider(&matrix.matrix(), Property::Sufficient) == Verdict::Yes
        );
    }

    use Family::{ColumnOnly, Csizmadia, Enm, Im, Shifted, Singular, Unscalable};
    assert!(Family::ALL.starts_with(&[
        Csizmadia,
        Enm,
        Shifted,
        Im,
        Family::Handicap,
        Singular,
        Unscalable,
        ColumnOnly
    ]));
    let mut parameters = Parameters::new(Family::from_name(Family::Handicap.name()).ok_or("it has a name")?, 4, 7);
    (parameters.sparse, parameters.not_sufficient, parameters.kappa) = (false, false, Some(3.into()));
    assert_eq!((parameters.family, parameters.order, parameters.seed), (Family::Handicap, 4, 7));
    let Generated { matrix, handicap, witness, .. } = construct::generate(&parameters, decider)?;
    assert!(handicap.is_some_and(|handicap| handicap.exact() == Some(&3.into())) && witness.is_some());
    let limits = RecipeLimits { order: 9, digits: 99, parse_number: RecipeLimits::default().parse_number };
    assert_eq!(Recipe::parse(&Recipe::text_for(&parameters))?.build(&limits, decider)?.matrix, matrix);
    assert_eq!(
        (Generated::from(two).matrix.order(), construct::Error::from(exact::Stopped).to_string()),
        (2, exact::Stopped.to_string())
    );
    Ok(())
}

#[test]
fn decide_items() -> Checked {
    use decide::{Budget, Classification, Decision, Explanation, Matrix, Method, Property, Side, Verdict, Witness};
    let _ = (is_plain::<Classification>, is_plain::<Method>, is_report::<Decision>, is_report::<Explanation>);
    let (m, budget) = (&Matrix::from_rows([[0, 1], [0, 1]]), &Budget::unlimited());
    for method in [Method::Auto, Method::Schur, Method::Valiaho, Method::Lp(Default::default()), Method::Race] {
        let Decision { verdict, method: winner, explanation, .. } = decide::check(m, Property::Row, method, budget);
        assert!(
            matches!(verdict, Verdict::No(Witness::Vector { side: Side::Row, .. })) && method.supports(Property::Row)
        );
        assert_eq!(explanation.linear_programs().is_some(), winner.name() == "lp");
        assert!(explanation.nodes() < 9 && explanation.scaling().is_none());
        let reason = explanation.to_string();
        assert!(
            ["order one or two", "tree", "principal submatrices"].iter().any(|words| reason.contains(words)),
            "{reason}"
        );
    }
    assert!(
        !Method::Nlp.supports(Property::P)
            && decide::certify(m, Property::Column, std::io::sink(), budget)?.verdict == Verdict::Yes
    );
    let classes @ Classification { skew, pd, psd, p, p0, column, row, sufficient, .. } = decide::classify(m, budget);
    assert_eq!(
        [skew, pd, psd, p, p0, column, row, sufficient],
        [false, false, false, false, true, true, false, false].map(Some)
    );
    assert_eq!((classes.named()[4], Classification::default().p), (("p0", Some(true)), None));
    assert_eq!(Explanation::default().nodes(), 0);
    let scalable = &Matrix::from_rows([[0, 2], [-1, 0]]);
    assert!(
        decide::semidefinite_scaling(scalable, budget)?.is_some()
            && scaling::find(scalable, budget)? == Some(numbers([1, 2]))
    );
    assert_eq!(schur::check(m, Property::Column, budget), Verdict::Yes);
    Ok(())
}

#[test]
fn formats_items() -> Checked {
    use formats::{DecimalMark, Encoded, Format, Limits, Loaded, ReadOptions};
    let _ = (
        is_value::<formats::Error>,
        is_error::<formats::Error>,
        is_plain::<Format>,
        is_plain::<Limits>,
        is_plain::<DecimalMark>,
    );
    let _ = (is_report::<ReadOptions>, is_report::<Encoded>, is_report::<Loaded<u8>>);
    let Limits { order, digits, exponent, nesting, unpacked, .. } = Limits::default();
    assert!(order >= 4000 && digits >= 50_000 && exponent >= 5000 && nesting >= 16 && unpacked >= 512 << 20);
    let mut options = ReadOptions::default();
    (options.variable, options.decimal_mark, options.limits.order) = (None, Some(DecimalMark::Comma), 2);
    assert!(options.decimal_mark.is_some_and(|mark| match mark {
        DecimalMark::Comma => true,
        DecimalMark::Point => false,
    }));
    let Loaded { value: mut m, notes, rounding, .. } = formats::read_matrix(b"0,33333;1\n0;1", &options)?;
    assert!(
        notes.is_empty() && rounding.is_some() && formats::read_vector(b"1 2", 2, &options)?.value == numbers([1, 2])
    );
    assert_eq!(
        formats::snap(m.entries_mut(), &formats::parse_number("1e-3", &options.limits)?, &exact::Budget::unlimited())?,
        1
    );
    let all = [Format::Text, Format::Csv, Format::Latex, Format::MatrixMarket, Format::Mat, Format::Npy];
    for (at, (format, extension)) in all.into_iter().zip(["txt", "csv", "tex", "mtx", "mat", "npy"]).enumerate() {
        let Encoded { bytes, rounded, .. } = formats::encode(&m, format)?;
        assert!(
            !bytes.is_empty() && rounded == usize::from(at > 2) && Format::from_extension(extension) == Some(format)
        );
    }
    Ok(())
}

#[test]
fn handicap_items() -> Checked {
    use handicap::{Budget, Enclosure, Kappa, Matrix, Options, Rational, Witness};
    let _ = (is_report::<Enclosure>, is_report::<Options>);
    let (m, budget, mut options) = (&Matrix::from_rows([[1, 0], [6, 1]]), &Budget::unlimited(), Options::default());
    (options.tolerance, options.keeps_proof, options.uses_closed_forms, options.work_limit) =
        (Rational::ONE, true, true, None);
    let interval = handicap::enclose(m, &options, budget);
    interval.write_certificate(std::io::sink(), m)?;
    let Enclosure { lower, upper, x, refutation, is_complete, .. } = interval;
    assert!(lower <= upper && upper == Kappa::Finite(2.into()) && x.len() == 2 && is_complete);
    assert_eq!(refutation, None::<Witness>);
    assert_eq!(handicap::compare(m, &1.into(), &options, budget).is_at_most(&1.into()), Some(false));
    assert!(classes::definiteness(&m.scale_rows(&handicap::best_row_scaling(m, budget)), budget)?.is_semidefinite());
    Ok(())
}

#[test]
fn lcp_items() -> Checked {
    use lcp::{Budget, Instance, Kind, Matrix, Method, Outcome, Rational, Report, Witness};
    let _ = (
        is_value::<lcp::Error>,
        is_error::<lcp::Error>,
        is_value::<Outcome>,
        is_value::<Instance>,
        is_report::<Report>,
    );
    let _ = (is_plain::<Kind>, is_plain::<Method>);
    let (m, budget) = (&Matrix::from_rows([[0, 1], [-1, 0]]), &Budget::unlimited());
    assert!(Kind::ALL.starts_with(&[Kind::Interior, Kind::Planted, Kind::Degenerate, Kind::Infeasible]));
    for (kind, asked) in
        [(Kind::Planted, Method::Auto), (Kind::Infeasible, Method::CrissCross), (Kind::Planted, Method::InteriorPoint)]
    {
        let Instance { q, answer, .. } = lcp::instance(m, kind, 1, budget)?;
        let Report { outcome, method, pivots, iterations, largest_kappa, .. } = lcp::solve(m, &q, asked, budget)?;
        assert!(Method::from_name(method.name()) == Some(method) && pivots + iterations < 999 && largest_kappa < 1.0);
        assert_eq!(outcome.name() == "infeasible", kind.name() == "infeasible");
        let vector: Result<Vec<Rational>, Option<Witness>> = match outcome {
            Outcome::Solved { u, v, .. } => Ok(u.max(v)),
            Outcome::Infeasible { y, .. } => Ok(y),
            Outcome::NotSufficient(witness) => Err(Some(witness)),
            Outcome::Undecided => Err(None),
        };
        assert_eq!(vector.map(|vector| vector.len()), Ok(answer.len()));
    }
    assert_eq!(lcp::solve(m, &[], Method::Auto, budget).err(), Some(lcp::Error::Length(0, 2)));
    assert!(matches!([exact::Stopped.into(), lcp::Error::AlwaysFeasible], [lcp::Error::Stopped(_), _]));
    Ok(())
}

#[test]
fn valiaho_and_lpcheck_items() {
    use lpcheck::{Backend, Form, Options, Report};
    let _ = (is_plain::<Backend>, is_plain::<Form>, is_plain::<Options>, is_report::<Report>);
    let (m, budget): (&lpcheck::Matrix, &lpcheck::Budget) =
        (&valiaho::Matrix::from_rows([[0, 1], [0, 1]]), &valiaho::Budget::unlimited());
    for check in [valiaho::check, valiaho::check_given_submatrices] {
        assert!(matches!(
            check(m, valiaho::Property::Row, budget),
            valiaho::Verdict::No(valiaho::Witness::Vector { side: valiaho::Side::Row, .. })
        ));
    }
    for form in [Form::default(), Form::Dual] {
        let (Form::Primal | Form::Dual) = form;
        let Report { verdict, programs, by_simplex, .. } =
            lpcheck::check(m, lpcheck::Property::Row, Options { form, backend: Backend::Simplex }, budget);
        assert!(
            matches!(verdict, lpcheck::Verdict::No(lpcheck::Witness::Vector { side: lpcheck::Side::Row, .. }))
                && programs == by_simplex
        );
    }
    assert!(
        Backend::ALL.contains(&Backend::default())
            && Backend::ALL.contains(&Options::default().backend)
            && Backend::ALL[0].name() == "simplex"
    );
}

#[test]
fn nlp_items() -> Checked {
    use nlp::{Budget, File, Format, Matrix, Model, Norm, Property, Side, Verdict};
    let _ = (
        is_value::<nlp::Error>,
        is_error::<nlp::Error>,
        is_plain::<Format>,
        is_plain::<Model>,
        is_plain::<Norm>,
        is_report::<File>,
    );
    let (m, budget) = (&Matrix::from_rows([[1, 2], [2, 1]]), &Budget::unlimited());
    let models = [
        Model::Five(Norm::One),
        Model::Five(Norm::Two),
        Model::Six { bound: 1.0 },
        Model::Seven { lambda: 1.0, bound: 1.0 },
    ];
    for (model, format) in models.into_iter().zip([Format::Ampl, Format::Bar, Format::Nl, Format::Lp]) {
        let (Model::Five(Norm::One | Norm::Two | Norm::Infinity) | Model::Six { .. } | Model::Seven { .. }) = model;
        let File { extension, text, .. } = &nlp::export(m, Side::Column, model, format)?[0];
        assert!(extension.len() > 1 && !text.is_empty());
    }
    assert!(matches!(nlp::repair(m, Property::Column, &nlp::read_solution("1 -1", 2)?, budget), Verdict::No(_)));
    assert!(matches!(nlp::multistart(m, Property::Column, 50, budget), Verdict::No(_)));
    assert!(matches!(nlp::read_solution("", 2), Err(nlp::Error::BadSolution(_))));
    assert_ne!(nlp::Error::OutOfRange(1, 1), nlp::Error::BadParameter("lambda"));
    Ok(())
}

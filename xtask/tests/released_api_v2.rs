//! Uses every documented public item that the second release added, under its path there.
//!
//! This file builds unchanged against that release. Add to it, and never change what it has.

use exact::{Budget, Matrix, Rational};
use std::error::Error;
use std::fmt::Debug;
use std::path::Path;
use std::time::Duration;

type Checked = Result<(), Box<dyn Error>>;

fn is_value<T: Clone + Debug + Eq + Send + Sync>() {}
fn is_plain<T: Copy + Debug + PartialEq + Send + Sync>() {}
fn is_report<T: Clone + Debug + Send + Sync>() {}
fn is_error<T: Error + Send + Sync + 'static>() {}

fn numbers<const N: usize>(values: [i64; N]) -> Vec<Rational> {
    values.map(Into::into).into()
}

#[test]
fn exact_items() {
    let budget = Budget::unlimited().with_own_progress();
    budget.begin("a phase");
    budget.set_progress(0.25);
    budget.add_progress(0.25);
    assert_eq!((budget.phase(), budget.progress(), budget.check_at(1, 2)), ("a phase", 0.5, Ok(())));
    let limited = budget.with_check_limit(1);
    assert!((0..3).any(|_| limited.check().is_err()));
    assert!(Matrix::from_rows([[1]]).fits_dense());
}

#[test]
fn the_crates_that_stand_alone_name_the_shared_types() {
    macro_rules! has_shared_types {
        ($($name:ident),*) => {$(
            let matrix: $name::Matrix = $name::Matrix::from_array(&$name::ndarray::array![[1]]).unwrap();
            let entry: Option<$name::Rational> = $name::Entry::to_rational(&1);
            let _: Option<($name::Budget, $name::Integer, $name::MatrixError, $name::Stopped)> = None;
            let _: Option<($name::Property, $name::Side, $name::Verdict, $name::Witness)> = None;
            assert_eq!(entry.as_ref(), Some(&matrix[(0, 0)]));
        )*};
    }
    has_shared_types!(classes, construct, decide, lpcheck, nlp, valiaho);
    assert!(classes::Definiteness::Definite.is_semidefinite());
}

#[test]
fn certificate_items() -> Checked {
    use certificate::{Claim, Property, verify, write_proof};
    let (m, mut file) = (&Matrix::from_rows([[1, 0], [0, 1]]), Vec::new());
    write_proof(&mut file, m, &Claim::Holds(Property::P), &b"psd\n"[..])?;
    assert_eq!(verify(m, &file[..], &Budget::unlimited())?, Claim::Holds(Property::P));
    assert_eq!(Claim::Margin(0.into(), 1.into()).to_string(), "margin 0 1");
    Ok(())
}

#[test]
fn construct_items() {
    use construct::ErrorKind::{self, Limit, NotSufficient, Precondition, Recipe, Stopped};
    let _ = (is_plain::<ErrorKind>, [Limit, NotSufficient, Precondition]);
    assert_eq!(construct::Recipe::parse("[").err().map(|error| error.kind()), Some(Recipe));
    assert_eq!(construct::Error::from(exact::Stopped).kind(), Stopped);
}

#[test]
fn decide_items() -> Checked {
    use decide::{Failure, Horizon, LpOptions, Method, Property, Side, TwoSolutions};
    let _ = (is_report::<Failure>, is_report::<Horizon>, is_report::<TwoSolutions>, Method::Lp(LpOptions::default()));
    let (m, budget) = (&Matrix::from_rows([[1, 2], [2, 1]]), &Budget::unlimited());
    let Horizon { holds, fails, witness, is_complete, .. } = decide::horizon(m, Property::Column, budget);
    assert_eq!((holds, fails, is_complete), (1, Some(2), true));
    let witness = witness.ok_or("order two fails")?;
    let Failure { indices, is_minimal, witness, problem, .. } = decide::explain(m, Property::Column, &witness, budget);
    assert!(indices == [0, 1] && is_minimal && witness.refutes(Property::Column));
    let TwoSolutions { side, q, solutions: [first, second], midpoint_solves, .. } = problem.ok_or("it has one")?;
    assert!(side == Side::Column && q.len() == 2 && first != second && !midpoint_solves);
    Ok(())
}

#[test]
fn formats_items() -> Checked {
    use formats::ErrorKind::{Ambiguous, Damaged, Empty, Entry, Limit, NoSuchVariable, NotUnderstood, Unsupported};
    use formats::{ErrorKind, Format, Limits, Margins, ReadOptions};
    let _ = (is_plain::<ErrorKind>, is_plain::<Margins>);
    let _ = [Ambiguous, Damaged, Empty, Entry, NoSuchVariable, NotUnderstood, Unsupported];
    let Limits { nonzeros, expansion, .. } = Limits::default();
    assert!(nonzeros >= 50_000_000 && expansion >= 50_000_000);
    let mut options = ReadOptions::default();
    *options.limits.named("order").ok_or("it is a limit")? = 2;
    assert_eq!(options.limits.check("order", 3).map_err(|error| error.kind()), Err(Limit));
    assert_eq!(formats::read_matrix(b"1 2", &options).err().map(|error| error.kind()), Some(ErrorKind::Shape));
    options.large_sparse = true;
    for (margins, order) in [(Margins::None, 2), (Margins::Numbered, 2)] {
        options.margins = Some(margins);
        let loaded = formats::read_matrix(b",a,b\na,5,7\nb,3,9\n", &options)?;
        assert_eq!((loaded.value.order(), loaded.labels), (order, Some(vec!["a".into(), "b".into()])));
    }
    assert_eq!(formats::decode_text(b"a\r\n")?, "a\n");
    assert_eq!(Format::from_extension("npz"), Some(Format::Npz));
    assert_eq!(formats::encode_columns(&[numbers([1, 2]), numbers([3, 4])], Format::Text)?.bytes, b"1 3\n2 4\n");
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("file");
    assert_eq!(formats::write_atomically(&path, |out| out.write(b"abc"))?, 3);
    assert_eq!(formats::folder_of(&path), folder.path());
    Ok(())
}

#[test]
fn handicap_items() -> Checked {
    let (folder, mut options) = (tempfile::tempdir()?, handicap::Options::default());
    (options.keeps_proof, options.scratch_folder) = (true, Some(folder.path().into()));
    assert!(handicap::enclose(&Matrix::from_rows([[1, 0], [4, 1]]), &options, &Budget::unlimited()).is_complete);
    Ok(())
}

#[test]
fn margin_items() -> Checked {
    use margin::{Budget, Margin, Matrix, Options, Rational};
    let _ = is_report::<Options>;
    let (m, budget, mut options) = (&Matrix::from_rows([[2, 1], [1, 2]]), &Budget::unlimited(), Options::default());
    assert_eq!(options.tolerance, exact::number::ratio(1, 1_000_000));
    (options.keeps_proof, options.scratch_folder) = (true, None);
    let (found, mut file): (std::io::Result<Margin>, _) = (margin::enclose(m, &options, budget), Vec::new());
    let found = found?;
    found.write_certificate(&mut file, m)?;
    assert!(!format!("{found:?}").is_empty());
    let Margin { lower, upper, x, is_closed, .. } = found;
    assert!(is_closed && x.len() == 2 && upper == Rational::ONE);
    assert_eq!(certificate::verify(m, &file[..], budget)?, certificate::Claim::Margin(lower, upper));
    Ok(())
}

#[test]
fn lcp_items() -> Checked {
    use lcp::Method::{Auto, BlockPivoting, CrissCross, Enumeration, InteriorPoint, Lemke, PredictorCorrector};
    use lcp::{Approximate, Enclosure, Error, Iteration, Method, Outcome, PathOptions, Report, Solutions, Steep};
    let _ = (is_value::<Approximate>, is_value::<Enclosure>, is_value::<Solutions>, is_plain::<Iteration>);
    let _ = (is_report::<PathOptions>, is_report::<Steep>, is_report::<Report<Solutions>>);
    let _ = |Approximate { u, residual, .. }| -> (Vec<Rational>, Rational) { (u, residual) };
    let all = [Auto, CrissCross, InteriorPoint, Lemke, BlockPivoting, Enumeration, PredictorCorrector];
    assert!(Method::ALL.starts_with(&all));
    let (m, q, budget) = (&Matrix::from_rows([[1, 0], [4, 1]]), &numbers([-1, -2]), &Budget::unlimited());

    let Report { outcome, float_pivots, approximate, is_unsolvable, .. } = lcp::enclose(m, q, 3, Auto, budget)?;
    assert!(float_pivots < 99 && approximate.is_none() && !is_unsolvable);
    let Enclosure::Proved { u, v, radius, .. } = outcome else { panic!("{outcome:?}") };
    assert!(u == numbers([1, 0]) && v.len() == 2 && radius < Rational::ONE);
    assert_ne!(Enclosure::Missing(Outcome::Undecided), Enclosure::Missing(lcp::solve(m, q, Lemke, budget)?.outcome));

    let solutions = lcp::solve_all(m, q, budget)?.outcome;
    assert_eq!((solutions.name(), solutions.is_unique()), ("solved", Some(true)));
    assert_eq!(Solutions::default().name(), "undecided");
    let Solutions { basic, nonbasic, is_complete, is_isolated, y, .. } = solutions;
    assert!(basic == [u] && nonbasic.is_empty() && is_complete && is_isolated == Some(true) && y.is_none());

    let Steep { matrix, q, start, kappa, .. } = lcp::steep_instance(m, &numbers([1, -2]), 1, budget)?;
    let mut options = PathOptions::default();
    (options.start, options.kappa, options.keeps_trace) = (Some(start), exact::number::to_f64(&kappa), true);
    let Iteration { mu, distance, correctors, step, kappa, .. } =
        lcp::follow_path(&matrix, &q, &options, budget)?.trace[0];
    assert!(mu == 1.0 && distance < 1.0 && correctors < 9 && step > 0.0 && kappa > 0.5);

    options.start = Some(numbers([0, 1]));
    assert_eq!(lcp::follow_path(&matrix, &q, &options, budget).err(), Some(Error::NotInterior(1)));
    assert_eq!(lcp::steep_instance(m, &[], 1, budget).err(), Some(Error::VectorLength(0, 2)));
    assert_eq!(lcp::steep_instance(m, &numbers([1, 1]), 1, budget).err(), Some(Error::NoHandicap));
    assert_ne!(Error::NotSufficient, Error::BeyondDoubles);
    Ok(())
}

#[test]
fn longrun_items() -> Checked {
    use longrun::ErrorKind::{Claimed, Damaged, Io, NoProof, NoSuchPart, OtherSearch, UnknownVersion};
    use longrun::{Budget, Decision, Matrix, Property, Stopped, Verdict, Witness};
    use longrun::{Certificate, Checkpoint, ErrorKind, Event, LARGEST_ARRAY, Merged, Options, Share, Split, Worked};
    let _ = (is_value::<longrun::Error>, is_error::<longrun::Error>, is_plain::<ErrorKind>, is_value::<Share>);
    let _ = (is_report::<Merged>, is_report::<Worked>, is_report::<Event<'_>>, is_report::<Options<'_>>);
    let _ = ([Claimed, Io, NoProof, UnknownVersion], None::<Witness>);
    let (folder, budget) = (tempfile::tempdir()?, &Budget::unlimited());
    let m = Matrix::from_rows([[1, 3, 0], [0, 1, 3], [3, 0, 1]]);
    let verified = |certificate: Option<Certificate<'_>>| -> Checked {
        let mut file = Vec::new();
        certificate.ok_or("it is decided")?.write(&mut file)?;
        assert_eq!(certificate::verify(&m, &file[..], budget)?, certificate::Claim::Holds(Property::P));
        Ok(())
    };
    let on_event = |event: Event<'_>| assert!(matches!(event, Event::Storing) && !matches!(event, Event::Waiting(_)));
    let mut options = Options::default();
    (options.keeps_proof, options.is_bare) = (true, false);
    (options.save_every, options.on_event) = (Duration::from_secs(1), &on_event);

    let saved = &folder.path().join("saved");
    let mut checkpoint = Checkpoint::open(saved, &m, Property::P, options, budget)?;
    let Decision { verdict, .. } = checkpoint.search(budget)?;
    assert_eq!(verdict, Verdict::Yes);
    verified(checkpoint.certificate(budget)?)?;
    drop(checkpoint);
    let other = Checkpoint::open(saved, &m, Property::P0, options, budget);
    assert_eq!(other.err().map(|error| error.kind()), Some(OtherSearch));

    let job = &folder.path().join("job");
    assert_eq!(Split::open(job).err().map(|error| error.kind()), Some(Damaged));
    assert_ne!(
        Split::create(job, m.clone(), Property::P, 2, Path::new("suffmat"), options, budget)?.holds(),
        Some(false)
    );
    let split = Split::open(job)?;
    assert!(Split::script(job).exists() && split.parts() == 2 && *split.matrix() == m);
    for part in Share::new(1, Some(1)).parts(2) {
        let Worked { verdict, nodes, .. } = split.work(part, options, budget)?;
        assert!(verdict == Verdict::Yes && nodes < 99 && split.property() == Property::P);
    }
    let merged = split.merge(budget)?;
    verified(split.certificate(&merged)?)?;
    let Merged { verdict, unfinished, .. } = merged;
    assert!(verdict == Verdict::Yes && unfinished.is_empty());

    assert_eq!(Share::from_launcher(|_| None, None).map_err(|error| error.kind()), Err(NoSuchPart));
    assert_eq!((Share::new(1, None).warning, LARGEST_ARRAY), (None, 1000));
    assert_eq!(longrun::Error::from(Stopped).kind(), ErrorKind::Stopped);
    Ok(())
}

//! One matrix with its bounds, and all that its right-hand sides share.

use crate::all::Solutions;
use crate::balance::{Balance, Balanced};
use crate::bounds::{Bounds, Side, slacks};
use crate::data_rounding::{Rounded, relative_error};
use crate::digits::Digits;
use crate::enclosure::{Enclosed, Encloser, Task};
use crate::normal_form::NormalForm;
use crate::outcome::{Method, Outcome, PathOptions, Report};
use crate::small::{self, Found, Small};
use crate::uniqueness::{self, Class};
use crate::{Error, product, search, substitution};
use budget::Unfinished;
use fractions::{Budget, Matrix, Rational, Signed, Stopped, Value, Wide, nonzeros_of};
use std::sync::OnceLock;

/// A bound past two to this power probably stands for none, and would drown q in doubles.
const FAR_EXPONENT: i64 = 33;
/// The steps for each index that a problem gets without those bounds.
const STEPS_WITHOUT_FAR_BOUNDS: u64 = 2000;

/// What a [`Solver`] is to find.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The default is `u ≥ 0`.
    pub bounds: Bounds,
    /// The default is [`Method::Auto`].
    pub method: Method,
    /// For [`Method::PredictorCorrector`]. A start needs the standard bounds.
    pub path: PathOptions,
    /// Proves so many digits of each entry, in place of the exact solution.
    pub digits: Option<u32>,
}

impl Default for Options {
    fn default() -> Self {
        let (bounds, path) = Default::default();
        Self { bounds, method: Method::Auto, path, digits: None }
    }
}

/// How a problem ends.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// A solution, when digits were asked for.
    Enclosed(Digits),
    /// Any other ending.
    Exact(Outcome),
}

/// Solves problems with one matrix. Threads may share it, and then share its factors and bases too.
///
/// ```
/// use lcp::{Answer, Bounds, Budget, Matrix, Options, Solver};
///
/// let (m, budget) = (Matrix::from_rows([[2, 1], [1, 2]]), &Budget::unlimited());
/// let mut options = Options::default();
/// options.bounds = Bounds::new(vec![Some(0.into()), None], vec![Some(1.into()), None])?;
/// options.digits = Some(3);
/// let report = Solver::new(&m, options)?.solve(&[(-9).into(), 0.into()], budget)?;
/// assert!(matches!(report.outcome, Answer::Enclosed(digits) if digits.u[1].to_string() == "-0.5"));
/// assert_eq!(report.is_unique, Some(true));
/// # Ok::<(), lcp::Error>(())
/// ```
pub struct Solver<'a> {
    matrix: &'a Matrix,
    options: Options,
    form: OnceLock<NormalForm<'a>>,
    balanced: OnceLock<Balanced>,
    small: OnceLock<Option<Small>>,
    encloser: OnceLock<Encloser>,
    class: OnceLock<Class>,
    rounding: OnceLock<f64>,
}

/// What the search has shown of the basis of a solution.
struct Shown {
    sides: Vec<Side>,
    is_strict: bool,
    is_regular: bool,
    is_firm: bool,
}

/// A value that a stop leaves to be made by the next caller.
fn shared<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T, Stopped>) -> Result<&T, Stopped> {
    cell.get().map_or_else(|| make().map(|made| cell.get_or_init(|| made)), Ok)
}

impl<'a> Solver<'a> {
    /// It does no work yet.
    pub fn new(matrix: &'a Matrix, options: Options) -> Result<Self, Error> {
        let mut lengths = options.bounds.order().into_iter().chain(options.path.start.as_ref().map(Vec::len));
        if let Some(length) = lengths.find(|&length| length != matrix.order()) {
            return Err(Error::VectorLength(length, matrix.order()));
        }
        if options.path.start.is_some() && !options.bounds.is_standard() {
            return Err(Error::StartWithBounds);
        }
        let (form, balanced, small, encloser, class, rounding) = Default::default();
        Ok(Self { matrix, options, form, balanced, small, encloser, class, rounding })
    }

    /// Solves the problem, and says what the answer is worth.
    pub fn solve(&self, q: &[Rational], budget: &Budget) -> Result<Report<Answer>, Error> {
        let (mut report, shown) = self.search(q, budget)?;
        // The answer stands even if time runs out here.
        _ = self.assess(q, &mut report, shown, budget);
        Ok(report)
    }

    /// The same for doubles, each of which stands for its exact value. A small problem then needs no fraction for its digits.
    pub fn solve_doubles(&self, q: &[f64], budget: &Budget) -> Result<Report<Answer>, Error> {
        if let Some(i) = q.iter().position(|entry| !entry.is_finite()) {
            return Err(Error::NotFinite(i + 1));
        }
        let (values, mut report) = (q.iter().map(|&entry| Value::Double(entry)), Report::new(Method::Auto));
        if q.len() == self.matrix.order()
            && budget.check().is_ok()
            && let Ok(Some(Found { mut digits, is_firm: true, .. })) =
                self.enclose_small(values.clone(), &mut report, budget)
            && let Ok(class) = self.class(budget)
            && (class != Class::Unknown || q.len() > uniqueness::LARGEST_LISTED)
        {
            digits.keep_within(&self.options.bounds);
            report.is_unique = (class != Class::Unknown).then_some(true);
            return Ok(report.map(|_| Answer::Enclosed(digits)));
        }
        self.solve(&Vec::from_iter(values.map(Value::exact)), budget)
    }

    /// Lists every solution that a basis gives, and tells whether there are others. Of the options it takes only the bounds.
    pub fn solve_all(&self, q: &[Rational], budget: &Budget) -> Result<Report<Solutions>, Error> {
        self.check_length(q)?;
        let Ok(form) = self.form(budget) else { return Ok(Report::new(Method::Auto).map(|_| Solutions::default())) };
        let mut report = product::list(&form.matrix, &form.q(q), &form.layout, budget);
        let given = |outcome| form.given_outcome(q, outcome, &Budget::unlimited());
        for list in [&mut report.outcome.basic, &mut report.outcome.nonbasic] {
            for point in list.iter_mut() {
                if let Outcome::Solved { u, .. } = given(Outcome::Solved { u: std::mem::take(point), v: Vec::new() })? {
                    *point = u;
                }
            }
            list.sort();
        }
        if let Some(y) = report.outcome.y.take()
            && let Outcome::Infeasible { y } = given(Outcome::Infeasible { y })?
        {
            report.outcome.y = Some(y);
        }
        if report.outcome.name() == "undecided" {
            report.approximate = form.take_nearest(&mut report).map(|u| form.bounds.approximate(self.matrix, q, u));
        }
        Ok(report)
    }

    /// The answer, without what it is worth.
    pub(crate) fn answer(&self, q: &[Rational], budget: &Budget) -> Result<Report<Answer>, Error> {
        Ok(self.search(q, budget)?.0)
    }

    fn check_length(&self, q: &[Rational]) -> Result<(), Error> {
        if q.len() == self.matrix.order() { Ok(()) } else { Err(Error::Length(q.len(), self.matrix.order())) }
    }

    fn form(&self, budget: &Budget) -> Result<&NormalForm<'a>, Stopped> {
        shared(&self.form, || NormalForm::new(self.matrix, self.options.bounds.clone(), budget))
    }

    fn balanced(&self, budget: &Budget) -> Result<&Balanced, Stopped> {
        shared(&self.balanced, || Balanced::new(nonzeros_of(self.matrix), Balance::Even, budget))
    }

    fn search(&self, q: &[Rational], budget: &Budget) -> Result<(Report<Answer>, Option<Shown>), Error> {
        self.check_length(q)?;
        if let Some(u) = &self.options.path.start {
            let v = slacks(self.matrix, q, u, budget)?;
            if let Some(i) = (0..q.len()).find(|&i| u[i].sgn() <= 0 || v[i].sgn() <= 0) {
                return Err(Error::NotInterior(i + 1));
            }
        }
        let (bounds, mut report) = (&self.options.bounds, Report::new(self.options.method));
        let (mut answer, shown) =
            self.find(q, &mut report, budget).unwrap_or((Answer::Exact(Outcome::Undecided), None));
        match &mut answer {
            Answer::Enclosed(digits) => digits.keep_within(bounds),
            Answer::Exact(Outcome::NotSufficient(_) | Outcome::Undecided) => {
                let nearest = self.form.get().and_then(|form| form.take_nearest(&mut report));
                for u in nearest.into_iter().chain([vec![Rational::ZERO; q.len()]]) {
                    report.offer(bounds.approximate(self.matrix, q, u));
                }
                return Ok((report.map(|_| answer), None));
            }
            Answer::Exact(_) => {}
        }
        (report.approximate, report.nearest) = (None, Vec::new());
        Ok((report.map(|_| answer), shown))
    }

    fn find(
        &self,
        q: &[Rational],
        report: &mut Report,
        budget: &Budget,
    ) -> Result<(Answer, Option<Shown>), Unfinished> {
        budget.check()?;
        let Options { bounds, digits, method, .. } = &self.options;
        // A tiny problem that may have several solutions gets the same one with digits as without.
        if let (Some(digits), Method::Auto) = (digits, method)
            && (q.len() > uniqueness::LARGEST_LISTED || self.class(budget)? != Class::Unknown)
            && let Some((digits, shown)) = self.enclose(q, *digits, report, budget)?
        {
            return Ok((Answer::Enclosed(digits), Some(shown)));
        }
        let outcome = match self.without_far_bounds(q, report, budget)? {
            Some(solution) => solution,
            None => self.exactly(self.form(budget)?, q, report, budget)?,
        };
        let Outcome::Solved { u, v } = &outcome else { return Ok((Answer::Exact(outcome), None)) };
        let sides: Vec<Side> = u.iter().enumerate().map(|(i, u)| bounds.side_of(i, u)).collect();
        let is_strict = (0..u.len()).all(|i| sides[i] == Side::Basic || !v[i].is_zero() || bounds.is_fixed(i));
        let enclosed = digits.map(|digits| Answer::Enclosed(Digits::of(u, v, bounds, digits)));
        Ok((
            enclosed.unwrap_or(Answer::Exact(outcome)),
            Some(Shown { sides, is_strict, is_regular: false, is_firm: false }),
        ))
    }

    fn enclose(
        &self,
        q: &[Rational],
        digits: u32,
        report: &mut Report,
        budget: &Budget,
    ) -> Result<Option<(Digits, Shown)>, Unfinished> {
        let task = Task { matrix: self.matrix, balanced: self.balanced(budget)?, bounds: &self.options.bounds, digits };
        if let Some(found) = self.enclose_small(q.iter().map(Value::Fraction), report, budget)? {
            let shown = Shown { sides: found.sides, is_strict: true, is_regular: true, is_firm: found.is_firm };
            return Ok(Some((found.digits, shown)));
        }
        let encloser = shared(&self.encloser, || Encloser::new(task, budget))?;
        let Some(enclosed) = encloser.enclose(task, q, report, budget)? else { return Ok(None) };
        let Enclosed { digits, sides, is_strict, has_opposites } = enclosed;
        report.is_unique = has_opposites.then_some(false);
        Ok(Some((digits, Shown { sides, is_strict, is_regular: true, is_firm: false })))
    }

    fn enclose_small<'q>(
        &self,
        q: impl Iterator<Item = Value<'q>> + Clone,
        report: &mut Report,
        budget: &Budget,
    ) -> Result<Option<Found>, Stopped> {
        let Options { bounds, method: Method::Auto, digits: Some(digits @ ..=small::MOST_DIGITS), .. } = &self.options
        else {
            return Ok(None);
        };
        if self.matrix.order() > small::LARGEST_ORDER {
            return Ok(None);
        }
        let balanced = self.balanced(budget)?;
        let Some(small) = self.small.get_or_init(|| Small::new(self.matrix, balanced, bounds, *digits)) else {
            return Ok(None);
        };
        small.solve(q.clone(), self.matrix_rounding().max(relative_error(q)), &mut report.float_pivots, budget)
    }

    fn exactly(
        &self,
        form: &NormalForm<'_>,
        q: &[Rational],
        report: &mut Report,
        budget: &Budget,
    ) -> Result<Outcome, Unfinished> {
        let normal_q = &form.q(q);
        let outcome = match self.options.method {
            Method::PredictorCorrector => {
                search::follow_path(&form.problem(normal_q, budget)?, Some(&self.options.path), report, budget)?
            }
            method => substitution::solve(&form.matrix, normal_q, &form.layout, method, report, budget)?,
        };
        Ok(form.given_outcome(q, outcome, budget)?)
    }

    /// A solution that is found without the bounds that are far away, and keeps within them.
    fn without_far_bounds(
        &self,
        q: &[Rational],
        report: &mut Report,
        budget: &Budget,
    ) -> Result<Option<Outcome>, Stopped> {
        let bounds = &self.options.bounds;
        let is_far = |bound: &Rational| !bound.is_zero() && Wide::from(bound).exponent() >= FAR_EXPONENT;
        if !bounds.finite().any(is_far) {
            return Ok(None);
        }
        let near = bounds.changed(q.len(), |_, [lower, upper]| {
            lower.take_if(|lower| lower.sgn() < 0 && is_far(lower));
            upper.take_if(|upper| upper.sgn() > 0 && is_far(upper));
        });
        let turn = &budget.with_check_limit(STEPS_WITHOUT_FAR_BOUNDS * (q.len() as u64 + 10));
        let ending = self.exactly(&NormalForm::new(self.matrix, near, budget)?, q, report, turn);
        (report.nearest, report.is_unsolvable) = (Vec::new(), false);
        let is_solution = |outcome: &Outcome| matches!(outcome, Outcome::Solved { u, v } if (0..u.len()).all(|i| bounds.admits(i, &u[i], &v[i])));
        Ok(ending.ok().filter(is_solution))
    }

    fn matrix_rounding(&self) -> f64 {
        *self.rounding.get_or_init(|| relative_error(nonzeros_of(self.matrix).entries().map(|(.., entry)| entry)))
    }

    fn rounded<'r>(&'r self, q: &'r [Rational]) -> Rounded<'r> {
        let (of_matrix, of_q) = (self.matrix_rounding(), relative_error(q.iter().map(Value::Fraction)));
        Rounded { matrix: self.matrix, q, bounds: &self.options.bounds, of_matrix, of_q }
    }

    fn class(&self, budget: &Budget) -> Result<Class, Stopped> {
        if self.encloser.get().is_some_and(Encloser::knows_p) {
            return Ok(Class::P);
        }
        shared(&self.class, || {
            let class = uniqueness::class_of(self.matrix, budget);
            budget.check().map(|()| class)
        })
        .copied()
    }

    fn assess(
        &self,
        q: &[Rational],
        report: &mut Report<Answer>,
        shown: Option<Shown>,
        budget: &Budget,
    ) -> Result<(), Unfinished> {
        let rounded = self.rounded(q);
        let is_rounded = rounded.largest_error() > 0.0;
        if let Answer::Exact(Outcome::Infeasible { y }) = &report.outcome {
            report.may_be_rounding = is_rounded && rounded.may_become_feasible(y, budget)?;
        }
        let Some(shown) = shown else { return Ok(()) };
        let class = self.class(budget)?;
        if is_rounded && !shown.is_firm {
            let u: Vec<Wide> = match &report.outcome {
                Answer::Enclosed(digits) => digits.u.iter().map(|u| u.wide()).collect(),
                Answer::Exact(Outcome::Solved { u, .. }) => u.iter().map(Wide::from).collect(),
                Answer::Exact(_) => return Ok(()),
            };
            report.may_be_rounding =
                rounded.may_change_solution(self.balanced(budget)?, &u, &shown.sides, class == Class::P, budget)?;
        }
        if report.is_unique.is_none() {
            report.is_unique = self.is_unique(q, class, &shown, budget)?;
        }
        Ok(())
    }

    /// In a column sufficient matrix, any other solution would keep each strict pair on its side.
    fn is_unique(
        &self,
        q: &[Rational],
        class: Class,
        shown: &Shown,
        budget: &Budget,
    ) -> Result<Option<bool>, Unfinished> {
        let is_regular = match (class, shown.is_strict) {
            (Class::P, _) => return Ok(Some(true)),
            (_, false) => None,
            _ if shown.is_regular => Some(true),
            _ => uniqueness::is_basis_regular(self.matrix, q, &shown.sides, budget)?,
        };
        Ok(match (is_regular, class) {
            (Some(false), _) | (Some(true), Class::ColumnSufficient) => is_regular,
            _ => uniqueness::by_listing(self.form(budget)?, q, budget),
        })
    }
}

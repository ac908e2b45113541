//! The tests on the whole matrix, cheapest first.

use super::settings::LARGEST_PROGRAM;
use super::{Run, Sink};
use crate::cycles::by_cycles;
use arithmetic::number::{primitive, rationals};
use arithmetic::{Budget, Definiteness, Matrix, Rational, Stopped, Value, nonzeros_of};
use rules::proof::Line;
use structure::{Finding, FormSign, Proof, Test};
use verdict::{Property, Verdict, Witness};

/// A double with more significant bits than this was computed, and not chosen.
const ROUNDED_BITS: u32 = 40;

/// Whether most entries are rounded doubles. Such a matrix has no duplicates or hidden zeros for the reductions to find.
pub(super) fn looks_rounded(matrix: &Matrix) -> bool {
    let (rows, is_long) = (nonzeros_of(matrix), |value: f64| value.to_bits().trailing_zeros() < 53 - ROUNDED_BITS);
    2 * rows.entries().filter(|(.., entry)| entry.as_double().is_some_and(is_long)).count() > rows.count()
}

impl Run<'_> {
    /// May set the verdict. Returns the tests of structure that it has tried. A "yes" that would leave no proof is
    /// left to later steps.
    pub(super) fn shortcut(&mut self, sink: Option<Sink<'_>>, budget: &Budget) -> Result<Vec<Test>, Stopped> {
        let (matrix, settings) = (self.original, self.settings);
        if self.property == Property::Psd {
            return self.decide_semidefinite(sink, budget).map(|()| Vec::new());
        }
        let is_large = self.is_large();
        let is_generic = is_large && (!matrix.fits_dense() || looks_rounded(matrix));
        let tests = settings.tests_where(|test| match test {
            // Up to this order the tree has a hunt of its own.
            Test::Hunt => is_generic && (matrix.order() > LARGEST_PROGRAM || !settings.takes_shortcuts),
            Test::Scaling | Test::Hidden => is_generic,
            Test::EasyHidden => false,
            _ => is_large,
        });
        let (first, later): (Vec<Test>, Vec<Test>) = tests.iter().partition(|&&test| test == Test::PlainDominance);
        if self.by_structure(&first, sink, budget)? {
            return Ok(tests);
        }
        if settings.takes_shortcuts
            && let Some((verdict, reason)) = by_small_minors(matrix, self.property, sink.is_some(), budget)?
        {
            (self.verdict, self.explanation.reason) = (verdict, Some(reason.into()));
            return Ok(tests);
        }
        if !self.by_structure(&later, sink, budget)? && settings.takes_shortcuts && !is_large {
            let reason = match classes::definiteness(matrix, budget)? {
                Definiteness::Definite => "it is positive definite",
                Definiteness::Singular if self.property != Property::P => "it is positive semidefinite",
                _ => return Ok(tests),
            };
            super::write(sink, [Line::Psd]);
            (self.verdict, self.explanation.reason) = (Verdict::Yes, Some(reason.into()));
        }
        Ok(tests)
    }

    /// Whether the exact methods would be slow on the whole matrix, or could not hold it.
    fn is_large(&self) -> bool {
        self.original.order() > self.settings.small_order || !self.original.fits_dense()
    }

    /// Whether one of the `tests` decides.
    fn by_structure(&mut self, tests: &[Test], sink: Option<Sink<'_>>, budget: &Budget) -> Result<bool, Stopped> {
        if tests.is_empty() {
            return Ok(false);
        }
        match structure::examine(&self.oriented(), self.searched_property(), tests, budget)? {
            Some(Finding::Proved(proof)) => {
                sink.inspect(|sink| sink(&proof.to_string()));
                self.explanation.scaling = coprime_weights(&proof);
                (self.verdict, self.explanation.reason) =
                    (Verdict::Yes, Some(format!("it is {}", proof.description(verdict::searched_side(self.property)))));
            }
            Some(Finding::Refuted(witness, reason)) => {
                let witness =
                    verdict::restore_side(witness, verdict::searched_side(self.property), self.original, budget)?;
                (self.verdict, self.explanation.reason) = (Verdict::No(witness), Some(reason.into()));
            }
            None => return Ok(false),
        }
        Ok(true)
    }

    fn decide_semidefinite(&mut self, sink: Option<Sink<'_>>, budget: &Budget) -> Result<(), Stopped> {
        let matrix = self.original;
        self.verdict = match self.is_large() {
            true => match structure::form_sign(matrix, true, budget)? {
                FormSign::Negative(x) => {
                    Witness::direction(matrix, &x, budget)?.map_or(Verdict::Undecided, Verdict::No)
                }
                FormSign::Unknown => return self.give_up(matrix.order()),
                _ => Verdict::Yes,
            },
            false => classes::semidefinite(matrix, budget),
        };
        super::write(sink, [Line::Psd]);
        self.verdict.holds().ok_or(Stopped)?;
        self.explanation.reason = Some("the exact test of M + M'".into());
        Ok(())
    }
}

/// The row weights of a proof that has one set of them.
pub(super) fn coprime_weights(proof: &Proof) -> Option<Vec<Rational>> {
    let weights: Vec<Rational> = proof.weights()?.iter().map(|&weight| Value::Double(weight).exact()).collect();
    Some(rationals(primitive(&weights).1))
}

/// The tests that need only the minors of order one and two, and those of cycles.
fn by_small_minors(
    matrix: &Matrix,
    property: Property,
    needs_proof: bool,
    budget: &Budget,
) -> Result<Option<(Verdict, &'static str)>, Stopped> {
    if let Some(witness) = classes::order_two_witness(matrix, property, budget)? {
        return Ok(Some((Verdict::No(witness), "a principal submatrix of order one or two fails")));
    }
    if !needs_proof && matrix.order() <= 2 {
        return Ok(Some((Verdict::Yes, "the criterion for order two")));
    }
    let components = nonzeros_of(matrix).strong_components();
    if !needs_proof && verdict::is_decided_when_triangular(property) && components.len() == matrix.order() {
        return Ok(Some((Verdict::Yes, "it is triangular up to a permutation, and its diagonal passes")));
    }
    Ok(match by_cycles(matrix, &components, property, budget)? {
        Some(Verdict::Yes) if !needs_proof => {
            Some((Verdict::Yes, "its strong components are single cycles with positive determinants"))
        }
        Some(no @ Verdict::No(_)) => Some((no, "a cycle has a negative determinant")),
        _ => None,
    })
}

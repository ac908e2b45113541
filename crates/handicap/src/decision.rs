//! What the engine tells of the whole matrix, by one search that is asked about PSD, sufficiency and P in turn.

use crate::proof::{Proof, Recorder};
use crate::upper::Bound;
use budget::{Budget, IfItFits, Stopped, Work};
use engine::{ProofFile, Search, Settings};
use fractions::Matrix;
use rules::interval::IntervalLine;
use rules::structure::Rule;
use verdict::{Property, Verdict};

pub(crate) struct Decision<'a> {
    search: Search<'a>,
    recorder: &'a Recorder,
    /// What is being asked, and where its proof goes if one is kept.
    question: Option<(Property, Option<std::io::Result<ProofFile>>)>,
    budget: &'a Budget,
}

impl<'a> Decision<'a> {
    pub(crate) fn new(matrix: &'a Matrix, recorder: &'a Recorder, budget: &'a Budget) -> Self {
        Self { search: Search::new(matrix, Settings::AUTO, budget), recorder, question: None, budget }
    }

    /// The verdict on `property` after about so much more work.
    pub(crate) fn ask(&mut self, property: Property, allowance: Work) -> Verdict {
        if self.question.as_ref().is_none_or(|question| question.0 != property) {
            let keeps_proof = self.recorder.is_on() && property != Property::Psd;
            // A proof that cannot be written is no reason to stop the search.
            let file = keeps_proof.then(|| Ok(ProofFile::new(self.recorder.scratch_file()?, &Budget::unlimited())));
            self.search.ask(property, file.iter().flatten().map(ProofFile::sink).next());
            self.question = Some((property, file));
        }
        self.search.advance(allowance);
        self.search.verdict()
    }

    /// The rule that has proved the whole matrix, if one has.
    pub(crate) fn rule(&self) -> Option<Rule> {
        self.search.rule()
    }

    /// The work that it has taken.
    pub(crate) fn work(&self) -> Work {
        self.search.work()
    }

    /// Whether the matrix is P. Without a proof to keep, an earlier answer may tell.
    pub(crate) fn is_p(&mut self) -> bool {
        self.search.holds(Property::P) != Some(false) && self.ask(Property::P, Work::MAX) == Verdict::Yes
    }

    /// Lowers `bound` to what follows from the last "yes" alone.
    pub(crate) fn bound_by_magnitude(&self, bound: &mut Option<Bound>) -> Result<(), Stopped> {
        let Some((property, file)) = self.question.as_ref().filter(|_| self.search.verdict() == Verdict::Yes) else {
            return Ok(());
        };
        let body = match file {
            Some(Ok(file)) => file.flush().and_then(Proof::stored).unwrap_or_else(|error| Proof::failed(&error)),
            Some(Err(error)) => Proof::failed(error),
            None => Proof::default(),
        };
        let theta =
            rules::magnitude::theta(self.search.matrix(), *property == Property::P, self.budget).if_it_fits()?;
        if let Some(theta) = theta {
            Bound::new(theta, self.recorder.line(|| IntervalLine::Magnitude(*property)).then(body)).improve(bound);
        }
        Ok(())
    }
}

//! Asks the engine about one shift.

use crate::interval::{Options, Proof};
use budget::{Budget, Work};
use engine::{ProofFile, Search, Settings};
use fractions::{Matrix, Rational};
use std::borrow::Cow;
use std::io;
use verdict::{Property, Verdict, Witness};

pub(crate) enum Outcome {
    Holds(Proof),
    /// For column sufficiency it has a vector, whose upper end is at most the shift.
    Fails(Witness),
    /// More work may decide it.
    Open,
    /// None can: the budget has ended, or the matrix is past the order limit and no sparse rule applies.
    Beyond,
}

/// The search that decides `M - shift·I`.
pub(crate) struct Trial {
    pub(crate) search: Search<'static>,
    property: Property,
    file: Option<ProofFile>,
}

impl Trial {
    pub(crate) fn new(
        matrix: &Matrix,
        shift: &Rational,
        property: Property,
        options: &Options,
        budget: &Budget,
    ) -> io::Result<Self> {
        // A failed write cancels this budget.
        let budget = &budget.child();
        let beside = || options.scratch_folder.as_ref().and_then(|folder| tempfile::tempfile_in(folder).ok());
        let scratch = options.keeps_proof.then(|| beside().map_or_else(tempfile::tempfile, Ok)).transpose()?;
        let file = scratch.map(|scratch| ProofFile::new(scratch, budget));
        let mut search = Search::of(Cow::Owned(rules::margin::shifted(matrix, shift)), Settings::AUTO, budget);
        search.ask(property, file.as_ref().map(ProofFile::sink));
        Ok(Self { search, property, file })
    }

    pub(crate) fn advance(&mut self, allowance: Work) -> io::Result<Outcome> {
        let goes_on = self.search.advance(allowance);
        let body = self.file.as_ref().map(ProofFile::flush).transpose()?;
        Ok(match self.search.verdict() {
            Verdict::Yes => Outcome::Holds(body.map_or(Proof::Forgotten, |body| Proof::Kept(self.property, body))),
            Verdict::No(witness) => Outcome::Fails(witness),
            Verdict::Undecided if goes_on => Outcome::Open,
            Verdict::Undecided => Outcome::Beyond,
        })
    }
}

//! Asks the engine about one shift.

use crate::interval::{Options, Proof};
use arithmetic::{Budget, Matrix, Rational};
use engine::{ProofFile, Run, Settings, Sink};
use std::io;
use std::time::Duration;
use verdict::{Property, Verdict, Witness};

pub(crate) enum Outcome {
    Holds(Proof),
    /// For column sufficiency it has a vector, whose upper end is at most the shift.
    Fails(Witness),
    /// Time ran out, or the caller lost interest.
    Stopped,
    /// The matrix is past the order limit, and no sparse rule applies.
    Beyond,
}

pub(crate) struct Trial<'a> {
    pub(crate) matrix: &'a Matrix,
    pub(crate) options: &'a Options,
    pub(crate) property: Property,
}

impl Trial<'_> {
    /// Decides `M - shift·I` in turns of growing length. After each, `goes_on` is told how long it was.
    pub(crate) fn run(
        &self,
        shift: &Rational,
        mut turn: Duration,
        budget: &Budget,
        mut goes_on: impl FnMut(Duration) -> io::Result<bool>,
    ) -> io::Result<Outcome> {
        let shifted = rules::margin::shifted(self.matrix, shift);
        loop {
            // A failed write cancels this budget.
            let budget = &budget.child();
            let file = self
                .options
                .keeps_proof
                .then(|| self.scratch().map(|file| ProofFile::new(file, budget)))
                .transpose()?;
            let append = file.as_ref().map(|file| |text: &str| file.append(text));
            let sink = append.as_ref().map(|append| append as Sink<'_>);
            let flush = || file.as_ref().map(ProofFile::flush).transpose();

            // The polynomial part cannot be paused, so it starts again with much more time.
            let limit = budget.with_time_limit(turn);
            let Ok(mut run) = Run::start(&shifted, self.property, Settings::AUTO, sink, &limit) else {
                flush()?;
                budget.set_progress(0.0);
                match () {
                    () if limit.check().is_ok() => return Ok(Outcome::Beyond),
                    () if budget.check().is_err() || !goes_on(turn)? => return Ok(Outcome::Stopped),
                    () => turn = turn.saturating_mul(8),
                }
                continue;
            };
            loop {
                run.advance(Some(turn), sink, budget);
                let body = flush()?;
                match run.verdict() {
                    Verdict::Yes => {
                        return Ok(Outcome::Holds(
                            body.map_or(Proof::Forgotten, |body| Proof::Kept(self.property, body)),
                        ));
                    }
                    Verdict::No(witness) => return Ok(Outcome::Fails(witness.clone())),
                    Verdict::Undecided if budget.check().is_err() || !goes_on(turn)? => return Ok(Outcome::Stopped),
                    Verdict::Undecided => turn = turn.saturating_mul(2),
                }
            }
        }
    }

    fn scratch(&self) -> io::Result<std::fs::File> {
        let beside = self.options.scratch_folder.as_ref().and_then(|folder| tempfile::tempfile_in(folder).ok());
        beside.map_or_else(tempfile::tempfile, Ok)
    }
}

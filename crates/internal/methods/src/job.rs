//! What a method is given, and what it can find.

use crate::piece::Piece;
use crate::proof::Proof;
use crate::reduced::Reduced;
use budget::{Budget, Meter, Pausable, Stopped, Unfinished};
use fractions::Rational;
use rules::existence::Step;
use std::sync::Arc;
use verdict::{Property, Side, Witness};

/// One method's task on one piece.
pub struct Job<'a> {
    /// The piece.
    pub piece: Arc<Piece<'a>>,
    /// What is asked. It is never row sufficiency, for which the piece is transposed.
    pub property: Property,
    /// A proof of the piece that is too weak for that.
    pub weak_proof: Option<Proof>,
    /// Where a random search starts.
    pub seed: u64,
    /// Whether a certificate is wanted.
    pub keeps_proof: bool,
    budget: Budget,
}

/// How a method ends.
pub enum Finding {
    /// It has proved the piece to be in some class.
    Proved(Proof),
    /// It has this witness, for this reason. For a strong component, the witness is against the piece around it.
    Refuted(Witness, &'static str),
    /// The piece is to be taken block by block, after these reductions if there are any.
    Reduced(Option<Box<Reduced>>),
    /// It has proved a class that tells of existence.
    Certified(Certified),
    /// It has nothing more to try.
    Exhausted,
}

/// A whole proof of the property that was asked.
pub struct Certified {
    /// The body of its certificate. That of a tree is left out unless a proof is kept.
    pub steps: Vec<Step>,
    /// Why it holds, for a person.
    pub reason: &'static str,
    /// Those of its trees.
    pub nodes: u64,
}

/// A method that is too large for the limits counts as exhausted.
pub type Ending = Result<Finding, Unfinished>;

impl From<Option<Proof>> for Finding {
    fn from(proof: Option<Proof>) -> Self {
        proof.map_or(Self::Exhausted, Self::Proved)
    }
}

impl<'a> Job<'a> {
    /// A job on a piece that has no proof yet.
    pub fn new(piece: Arc<Piece<'a>>, property: Property, budget: &Budget) -> Self {
        Self { piece, property, weak_proof: None, seed: 0, keeps_proof: false, budget: budget.clone() }
    }

    /// Sets `method` to work on it.
    pub fn start<F>(self, method: impl FnOnce(Self, Meter) -> F) -> Pausable<'a, Finding>
    where
        F: Future<Output = Ending> + Send + 'a,
    {
        Pausable::new(&self.budget.clone(), |meter| method(self, meter))
    }

    /// The finding from a witness against the piece.
    pub(crate) fn refuted(&self, witness: Witness, reason: &'static str, budget: &Budget) -> Result<Finding, Stopped> {
        let Some((parent, indices, _)) = self.piece.place() else { return Ok(Finding::Refuted(witness, reason)) };
        let embedded = verdict::embed(&witness, parent.matrix(), indices, budget)?;
        Ok(Finding::Refuted(embedded.expect("a witness against a submatrix is one against the matrix"), reason))
    }

    /// The same from a guess at a witness on the column side, if it is one.
    pub(crate) fn refuted_by(
        &self,
        x: &[Rational],
        reason: &'static str,
        budget: &Budget,
    ) -> Result<Option<Finding>, Stopped> {
        let witness = Witness::vector(self.piece.matrix(), Side::Column, x, budget)?;
        witness.map(|witness| self.refuted(witness, reason, budget)).transpose()
    }
}

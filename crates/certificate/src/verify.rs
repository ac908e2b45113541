//! The checker. [`verify`] returns `Ok` on one path only: after the checksum, with nothing left to prove.

mod handicap;
pub(crate) mod reductions;
mod segments;

use crate::document::Reader;
use crate::proof::{Line, parse_indices, parse_numbers};
use crate::tree::Goal;
use crate::{Claim, Property, Side, Witness};
use exact::{Budget, Definiteness, Matrix, QuadraticForm, Rational, SparseMatrix, Stopped};
use std::io::{self, BufRead};

/// Why a certificate was not accepted.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// It is damaged, is for another matrix, or does not prove its claim.
    #[error("line {line}: {cause}")]
    Rejected {
        /// The line at which that became clear, counted from 1.
        line: u64,
        /// What is wrong.
        cause: String,
    },
    /// The budget ran out first.
    #[error(transparent)]
    Stopped(#[from] Stopped),
    /// It could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl VerifyError {
    /// A rejection at the line being read, whose number [`verify`] fills in.
    pub(crate) fn because(cause: impl Into<String>) -> Self {
        Self::Rejected { line: 0, cause: cause.into() }
    }
}

fn require(condition: bool, otherwise: &str) -> Result<(), VerifyError> {
    if condition { Ok(()) } else { Err(VerifyError::because(otherwise)) }
}

/// Replays a certificate against `matrix` in exact arithmetic, and returns what it has proved.
pub fn verify(matrix: &Matrix, certificate: impl BufRead, budget: &Budget) -> Result<Claim, VerifyError> {
    let mut reader = Reader::new(certificate);
    replay(matrix, &mut reader, budget).map_err(|error| match error {
        VerifyError::Rejected { line: 0, cause } => VerifyError::Rejected { line: reader.line_number, cause },
        other => other,
    })
}

fn replay(matrix: &Matrix, reader: &mut Reader<impl BufRead>, budget: &Budget) -> Result<Claim, VerifyError> {
    let claim = reader.header(matrix)?;
    match &claim {
        Claim::Fails(property) => check_witness(matrix, *property, reader, budget)?,
        Claim::Holds(Property::Row) => check_proof(&matrix.transpose(), Property::Column, reader, budget)?,
        Claim::Holds(property) => check_proof(matrix, *property, reader, budget)?,
        Claim::Handicap(lower, upper) => handicap::check(matrix, lower, upper.as_ref(), reader, budget)?,
    }
    Ok(claim)
}

fn require_end(reader: &mut Reader<impl BufRead>) -> Result<(), VerifyError> {
    require(reader.next_line()?.is_none(), "the proof is complete, but more lines follow")
}

fn unreadable() -> VerifyError {
    VerifyError::because("the line cannot be read, or has more numbers than the matrix has rows")
}

fn check_witness(
    matrix: &Matrix,
    property: Property,
    reader: &mut Reader<impl BufRead>,
    budget: &Budget,
) -> Result<(), VerifyError> {
    let (word, rest) = reader.next_line()?.and_then(|line| line.split_once(' ')).ok_or_else(unreadable)?;
    let numbers = || parse_numbers(rest, matrix.order()).ok_or_else(unreadable);
    let witness = match word {
        "column" => Witness::vector(matrix, Side::Column, &numbers()?, budget)?,
        "row" => Witness::vector(matrix, Side::Row, &numbers()?, budget)?,
        "direction" => Witness::direction(matrix, &numbers()?, budget)?,
        "minor" => Witness::minor(matrix, &parse_indices(rest).ok_or_else(unreadable)?, budget)?,
        _ => None,
    };
    require(witness.is_some_and(|witness| witness.refutes(property)), "the witness does not refute the property")?;
    require_end(reader)
}

fn next_proof_line(reader: &mut Reader<impl BufRead>) -> Result<Option<Line>, VerifyError> {
    let order = reader.order;
    reader.next_line()?.map(|text| Line::parse(text, order).ok_or_else(unreadable)).transpose()
}

fn check_proof(
    matrix: &Matrix,
    property: Property,
    reader: &mut Reader<impl BufRead>,
    budget: &Budget,
) -> Result<(), VerifyError> {
    let mut line = next_proof_line(reader)?;
    if line == Some(Line::Psd) {
        let found = QuadraticForm::of(matrix, &vec![Rational::ONE; matrix.order()], budget)?.definiteness(budget)?;
        require(found.is_semidefinite(), "the matrix is not positive semidefinite")?;
        require(property != Property::P || found == Definiteness::Definite, "the matrix is not positive definite")?;
        return require_end(reader);
    }
    let goal = Goal::of(property).ok_or_else(|| VerifyError::because("a tree cannot prove this property"))?;
    let mut reduced = SparseMatrix::from(matrix);
    while let Some(Line::Reduce(reduction)) = &line {
        reductions::apply(&mut reduced, reduction, budget)?;
        line = next_proof_line(reader)?;
    }
    let mut ledger = segments::Ledger::new(&reduced, goal, budget)?;
    while let Some(opening) = line {
        let Line::Segment(node) = opening else { return Err(VerifyError::because("a segment should start here")) };
        ledger.check_segment(node, reader, budget)?;
        line = next_proof_line(reader)?;
    }
    require(ledger.is_settled(), "some node is not proved exactly once")
}

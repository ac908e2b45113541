//! The checker. [`verify`] returns `Ok` on one path only: after the checksum, with nothing left to prove.

mod handicap;
mod segments;

use crate::document::Reader;
use crate::{Claim, VerifyError};
use arithmetic::{Budget, Definiteness, Matrix, QuadraticForm, Rational, SparseMatrix};
use rules::proof::{Line, parse_indices, parse_numbers};
use rules::tree::Goal;
use rules::{Fault, reductions, require};
use std::io::BufRead;
use verdict::{Property, Side, Witness};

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
    Ok(require(reader.next_line()?.is_none(), Fault::LinesAfterProof)?)
}

fn unreadable() -> VerifyError {
    VerifyError::from(Fault::UnreadableLine)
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
    require(witness.is_some_and(|witness| witness.refutes(property)), Fault::FalseWitness)?;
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
        require(found.is_semidefinite(), Fault::NotSemidefinite)?;
        require(property != Property::P || found == Definiteness::Definite, Fault::NotDefinite)?;
        return require_end(reader);
    }
    let goal = Goal::of(property).ok_or(Fault::NoTree)?;
    let mut reduced = SparseMatrix::from(matrix);
    while let Some(Line::Reduce(reduction)) = &line {
        reductions::apply(&mut reduced, reduction, budget)?;
        line = next_proof_line(reader)?;
    }
    let mut open_nodes = segments::OpenNodes::new(&reduced, goal, budget)?;
    while let Some(opening) = line {
        let Line::Segment(node) = opening else { return Err(Fault::NoSegment.into()) };
        open_nodes.check_segment(node, reader, budget)?;
        line = next_proof_line(reader)?;
    }
    Ok(require(open_nodes.are_all_proved(), Fault::NotProvedOnce)?)
}

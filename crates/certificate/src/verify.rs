//! The checker. [`verify`] returns `Ok` on one path only: after the checksum, with nothing left to prove.

mod existence;
mod handicap;
mod replay;
mod segments;
mod structure;

use crate::document::Reader;
use crate::{Claim, VerifyError};
use fractions::{Budget, Matrix, Rational, SparseMatrix, largest_dense};
use rules::interval::IntervalLine;
use rules::proof::Line;
use rules::structure::{Heading, Strength, form};
use rules::tree::Goal;
use rules::words::{parse_indices, parse_numbers};
use rules::{Fault, reductions, require};
use std::io::BufRead;
use verdict::{Property, Side, Witness};

/// Replays a certificate against `matrix`, exactly or under proved error bounds, and returns what it has proved.
///
/// The segments of a tree are checked on all threads.
pub fn verify(matrix: &Matrix, certificate: impl BufRead, budget: &Budget) -> Result<Claim, VerifyError> {
    let mut reader = Reader::new(certificate);
    replay(matrix, &mut reader, budget).map_err(|error| error.at_line(reader.line_number))
}

fn replay(matrix: &Matrix, reader: &mut Reader<impl BufRead>, budget: &Budget) -> Result<Claim, VerifyError> {
    budget.begin("checking the certificate");
    let claim = reader.header(matrix)?;
    match &claim {
        Claim::Fails(property) => check_witness(matrix, *property, reader, budget)?,
        Claim::Holds(property) => check_holds(matrix, *property, reader, budget)?,
        Claim::Margin(lower, upper) => check_margin(matrix, lower, upper, reader, budget)?,
        Claim::Handicap(lower, upper) => match handicap::check(matrix, lower, upper.as_ref(), reader, budget)? {
            Some(property) => check_proof(matrix, property, reader, budget)?,
            None => require_end(reader)?,
        },
    }
    Ok(claim)
}

fn check_holds(
    matrix: &Matrix,
    property: Property,
    reader: &mut Reader<impl BufRead>,
    budget: &Budget,
) -> Result<(), VerifyError> {
    if property == Property::Row {
        return check_proof(&matrix.transpose(), Property::Column, reader, budget);
    }
    if property == Property::Pd || !Property::FURTHER.contains(&property) {
        return check_proof(matrix, property, reader, budget);
    }
    match existence::check(matrix, property, reader, budget)? {
        Some(narrower) => check_holds(matrix, narrower, reader, budget),
        None => require_end(reader),
    }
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
        "direction" => Witness::against(matrix, property, &numbers()?, budget)?,
        "minor" => Witness::minor(matrix, &parse_indices(rest).ok_or_else(unreadable)?, budget)?,
        _ => None,
    };
    require(witness.is_some_and(|witness| witness.refutes(property)), Fault::FalseWitness)?;
    require_end(reader)
}

fn check_margin(
    matrix: &Matrix,
    lower: &Rational,
    upper: &Rational,
    reader: &mut Reader<impl BufRead>,
    budget: &Budget,
) -> Result<(), VerifyError> {
    let x = reader.witness()?;
    require(rules::margin::upper_end(matrix, &x, budget)?.is_some_and(|end| end <= *upper), Fault::WrongUpperEnd)?;
    let IntervalLine::Shifted(property) = reader.interval_line(IntervalLine::SHIFTED)? else {
        return Err(unreadable());
    };
    check_proof(&rules::margin::shifted(matrix, lower), property, reader, budget)
}

fn next_proof_line(reader: &mut Reader<impl BufRead>) -> Result<Option<Line>, VerifyError> {
    let (order, knows_structure) = (reader.order, reader.knows_structure());
    reader.next_line()?.map(|text| proof_line(text, order, knows_structure)).transpose()
}

fn proof_line(text: &str, order: usize, knows_structure: bool) -> Result<Line, VerifyError> {
    Line::parse(text, order).filter(|line| knows_structure || !matches!(line, Line::Piece(_))).ok_or_else(unreadable)
}

fn check_proof(
    matrix: &Matrix,
    property: Property,
    reader: &mut Reader<impl BufRead>,
    budget: &Budget,
) -> Result<(), VerifyError> {
    let (order, knows_structure) = (reader.order, reader.knows_structure());
    let first = reader.next_line()?;
    if let Some(heading) = first.filter(|_| knows_structure).and_then(|text| Heading::parse(text, order)) {
        require(!property.implies(Property::Psd), Fault::RuleTooWeak)?;
        structure::check(matrix, heading, property, reader, budget)?;
        return require_end(reader);
    }
    let mut line = first.map(|text| proof_line(text, order, knows_structure)).transpose()?;
    if line == Some(Line::Psd) {
        let found = form::strength(matrix, None, budget)?.ok_or(Fault::NotSemidefinite)?;
        require(!property.implies(Property::P) || found == Strength::P, Fault::NotDefinite)?;
        return require_end(reader);
    }
    let goal = Goal::of(property).ok_or(Fault::NoTree)?;
    let mut reduced = SparseMatrix::of(matrix, budget)?;
    while let Some(Line::Reduce(reduction)) = &line {
        reductions::apply(&mut reduced, reduction, budget)?;
        line = next_proof_line(reader)?;
    }
    segments::check(&reduced, largest_dense(matrix), (property, goal), line, reader, budget)
}

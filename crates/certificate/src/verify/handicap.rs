//! Checks a handicap interval: the witness of the lower end, and one tree of faces a diagonal block.

use super::{require_end, unreadable};
use crate::VerifyError;
use crate::document::Reader;
use arithmetic::{Budget, Matrix, Rational};
use rules::faces::{Face, FaceStep};
use rules::proof::parse_numbers;
use rules::{Fault, require};
use std::io::BufRead;
use verdict::kappa;

pub(super) fn check(
    matrix: &Matrix,
    lower: &Rational,
    upper: Option<&Rational>,
    reader: &mut Reader<impl BufRead>,
    budget: &Budget,
) -> Result<(), VerifyError> {
    let x = parse_numbers(&reader.field("witness")?, matrix.order()).ok_or_else(unreadable)?;
    require(x.len() == matrix.order() && kappa(matrix, &x, budget)?.finite() == Some(lower), Fault::WrongLowerEnd)?;
    if let Some(upper) = upper {
        require(lower <= upper, Fault::EndsReversed)?;
        let theta = verdict::theta_of(upper);
        for block in matrix.blocks() {
            check_tree(Face::root(&matrix.principal(&block), budget)?, &theta, reader, budget)?;
        }
    }
    require_end(reader)
}

fn check_tree(
    root: Face,
    theta: &Rational,
    reader: &mut Reader<impl BufRead>,
    budget: &Budget,
) -> Result<(), VerifyError> {
    let mut pending = vec![root];
    while let Some(face) = pending.pop() {
        budget.check()?;
        match reader.next_line()?.and_then(|text| FaceStep::parse(text, face.tableau.size())).ok_or_else(unreadable)? {
            FaceStep::Scaling(weights) => require(face.is_closed_by(&weights, theta, budget)?, Fault::FaceNotClosed)?,
            FaceStep::Branch(index) => {
                let at = face.members.iter().position(|member| member.index == index && member.open);
                let children = face.branch(at.ok_or(Fault::NotOpen)?, budget)?;
                pending.extend(children.ok_or(Fault::NotSufficient)?.into_iter().rev());
            }
            FaceStep::Signs => {
                require(face.members.iter().all(|member| !member.open), Fault::StillOpen)?;
                require(face.search_signs(theta, budget)?.is_none(), Fault::UpperEndExceeded)?;
            }
        }
    }
    Ok(())
}

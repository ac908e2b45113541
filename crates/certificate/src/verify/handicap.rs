//! Checks a handicap interval: the witness of the lower end, and one tree of faces a diagonal block.

use super::{VerifyError, require, require_end, unreadable};
use crate::document::Reader;
use crate::faces::{Face, FaceStep};
use crate::proof::parse_numbers;
use crate::{Kappa, kappa};
use exact::{Budget, Matrix, Rational};
use std::io::BufRead;

pub(super) fn check(
    matrix: &Matrix,
    lower: &Rational,
    upper: Option<&Rational>,
    reader: &mut Reader<impl BufRead>,
    budget: &Budget,
) -> Result<(), VerifyError> {
    let x = parse_numbers(&reader.field("witness")?, matrix.order()).ok_or_else(unreadable)?;
    require(kappa(matrix, &x, budget)?.finite() == Some(lower), "the witness does not give the lower end")?;
    if let Some(upper) = upper {
        require(lower <= upper, "the ends are in the wrong order")?;
        let theta = Kappa::theta_of(upper);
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
            FaceStep::Scaling(weights) => {
                require(face.is_closed_by(&weights, theta, budget)?, "the weights do not close the face")?
            }
            FaceStep::Branch(index) => {
                let at = face.members.iter().position(|member| member.index == index && member.open);
                let children = face.branch(at.ok_or_else(|| VerifyError::because("the index is not open"))?, budget)?;
                pending.extend(
                    children.ok_or_else(|| VerifyError::because("the matrix is not sufficient"))?.into_iter().rev(),
                );
            }
            FaceStep::Signs => {
                require(face.members.iter().all(|member| !member.open), "an index is still open")?;
                require(face.search_signs(theta, budget)?.is_none(), "a vector exceeds the upper end")?;
            }
        }
    }
    Ok(())
}

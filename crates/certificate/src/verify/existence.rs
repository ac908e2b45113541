//! Checks a proof of S, or of a semimonotone or copositive class.

use crate::VerifyError;
use crate::document::Reader;
use fractions::{Budget, Matrix, largest_dense, nonzeros_of};
use rules::existence::{self, Node, Step};
use rules::{Fault, require};
use std::io::BufRead;
use verdict::Property;

/// Returns the narrower property, if the proof of one is to follow.
pub(super) fn check(
    matrix: &Matrix,
    property: Property,
    reader: &mut Reader<impl BufRead>,
    budget: &Budget,
) -> Result<Option<Property>, VerifyError> {
    match (next_step(matrix.order(), reader)?, existence::strictness(property)) {
        (Step::Implied(narrower), _) => {
            require(narrower != property && narrower.implies(property), Fault::NotImplied)?;
            return Ok(Some(narrower));
        }
        (Step::Positive(x), None) => {
            require(existence::has_positive_image(matrix, &x, budget)?, Fault::ImageNotPositive)?
        }
        (Step::Parts, Some(is_strict)) => {
            let rows = existence::tested(matrix, property, budget)?;
            require(existence::failing_index(&rows, is_strict).is_none(), Fault::DiagonalFails)?;
            for part in existence::parts(&rows).into_iter().filter(|part| part.len() > 1) {
                check_part(&rows.principal(&part).into_matrix(largest_dense(matrix)), is_strict, reader, budget)?;
            }
        }
        _ => return Err(Fault::UnreadableLine.into()),
    }
    Ok(None)
}

fn next_step(order: usize, reader: &mut Reader<impl BufRead>) -> Result<Step, VerifyError> {
    Ok(Step::parse(reader.next_line()?.ok_or(Fault::SupportsEnd)?, order).ok_or(Fault::UnreadableLine)?)
}

fn check_part(
    part: &Matrix,
    is_strict: bool,
    reader: &mut Reader<impl BufRead>,
    budget: &Budget,
) -> Result<(), VerifyError> {
    let order = part.order();
    match next_step(order, reader)? {
        Step::Form => Ok(existence::check_form(part, false, is_strict, budget)?),
        Step::NegativeForm => Ok(existence::check_form(part, true, is_strict, budget)?),
        Step::Factor => {
            let mut factor = Vec::new();
            for _ in 0..order {
                let Step::Row(row) = next_step(order, reader)? else { return Err(Fault::UnreadableLine.into()) };
                factor.extend(row);
            }
            Ok(existence::check_factor(nonzeros_of(part), factor, is_strict, budget)?)
        }
        first => check_tree(part, first, is_strict, reader, budget),
    }
}

fn check_tree(
    part: &Matrix,
    mut step: Step,
    is_strict: bool,
    reader: &mut Reader<impl BufRead>,
    budget: &Budget,
) -> Result<(), VerifyError> {
    let (mut node, transpose) = (Node::root(part.order()), nonzeros_of(part).transpose());
    loop {
        budget.check()?;
        match step {
            Step::Branch(i) => node.branch(i)?,
            Step::Close(y) => {
                require(node.is_closed_by(&transpose, &y, is_strict, budget)?, Fault::SupportsNotClosed)?;
                if !node.advance() {
                    return Ok(());
                }
            }
            _ => return Err(Fault::UnreadableLine.into()),
        }
        step = next_step(part.order(), reader)?;
    }
}

//! Checks a proof by structure: one rule, or one for each strong component.

use super::unreadable;
use crate::VerifyError;
use crate::document::Reader;
use arithmetic::{Budget, Matrix, nonzeros_of};
use rules::proof::parse_doubles;
use rules::structure::{Heading, Rule, Strength, components, of_diagonal_entry};
use rules::{Fault, require};
use std::io::BufRead;
use verdict::Property;

/// Checks the proof that opens with `heading`, and that it is enough for `property`.
pub(super) fn check(
    matrix: &Matrix,
    heading: Heading,
    property: Property,
    reader: &mut Reader<impl BufRead>,
    budget: &Budget,
) -> Result<(), VerifyError> {
    let strength = match heading {
        Heading::Rule(rule) => check_rule(matrix, rule, reader, budget)?,
        Heading::Components => check_components(matrix, reader, budget)?,
    };
    Ok(require(strength >= Strength::needed_for(property), Fault::RuleTooWeak)?)
}

pub(super) fn next_heading(order: usize, reader: &mut Reader<impl BufRead>) -> Result<Heading, VerifyError> {
    Heading::parse(reader.next_line()?.ok_or(Fault::RuleEnds)?, order).ok_or_else(unreadable)
}

fn check_components(
    matrix: &Matrix,
    reader: &mut Reader<impl BufRead>,
    budget: &Budget,
) -> Result<Strength, VerifyError> {
    let mut weakest = Strength::P;
    for (part, is_isolated) in components(nonzeros_of(matrix)) {
        let strength = match part[..] {
            [i] => of_diagonal_entry(nonzeros_of(matrix), i)?,
            _ => match next_heading(part.len(), reader)? {
                Heading::Rule(rule) => check_rule(&matrix.principal(&part), rule, reader, budget)?,
                Heading::Components => return Err(unreadable()),
            },
        };
        weakest = weakest.min(strength.as_component(is_isolated));
    }
    Ok(weakest)
}

fn check_rule(
    matrix: &Matrix,
    mut rule: Rule,
    reader: &mut Reader<impl BufRead>,
    budget: &Budget,
) -> Result<Strength, VerifyError> {
    if let Rule::Hidden(_, x) = &mut rule {
        for _ in 0..matrix.order() {
            budget.check()?;
            let row = reader.next_line()?.ok_or(Fault::RuleEnds)?.strip_prefix("x ");
            let row = row.and_then(|row| parse_doubles(row, matrix.order())).filter(|row| row.len() == matrix.order());
            x.extend(row.ok_or_else(unreadable)?);
        }
    }
    Ok(rule.check(matrix, budget)?)
}

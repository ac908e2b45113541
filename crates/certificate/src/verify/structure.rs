//! Checks a proof by structure: one rule, or one for each strong component.

use super::unreadable;
use crate::VerifyError;
use crate::document::Reader;
use fractions::{Budget, Matrix, nonzeros_of};
use rules::structure::{Heading, Rule, Strength, components, of_diagonal_entry, parse_hidden_row};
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
    require(heading.version() <= reader.version, Fault::UnreadableLine)?;
    let strength = match heading {
        Heading::Rule(rule) => check_rule(matrix, rule, reader, budget)?,
        Heading::Components => match check_components(matrix, reader, budget)? {
            Strength::Column => Strength::P0,
            strength => strength,
        },
        Heading::OneWay => check_components(matrix, reader, budget)?,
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
    for (part, links) in components(nonzeros_of(matrix)) {
        let strength = match part[..] {
            [i] => of_diagonal_entry(nonzeros_of(matrix), i)?,
            _ => match next_heading(part.len(), reader)? {
                Heading::Rule(rule) if rule.version() <= reader.version => {
                    check_rule(&matrix.principal(&part), rule, reader, budget)?
                }
                _ => return Err(unreadable()),
            },
        };
        weakest = weakest.min(strength.as_component(links));
    }
    Ok(weakest)
}

fn check_rule(
    matrix: &Matrix,
    rule: Rule,
    reader: &mut Reader<impl BufRead>,
    budget: &Budget,
) -> Result<Strength, VerifyError> {
    Ok(completed(rule, matrix.order(), reader, budget)?.check(matrix, budget)?)
}

/// The rule with the lines that follow its heading.
pub(super) fn completed(
    mut rule: Rule,
    order: usize,
    reader: &mut Reader<impl BufRead>,
    budget: &Budget,
) -> Result<Rule, VerifyError> {
    if let Rule::Hidden(_, x) = &mut rule {
        for _ in 0..order {
            budget.check()?;
            let line = reader.next_line()?.ok_or(Fault::RuleEnds)?;
            x.extend(parse_hidden_row(line, order).ok_or_else(unreadable)?);
        }
    }
    Ok(rule)
}

//! Checks a handicap interval: the witness of the lower end, and a bound for each diagonal block.

mod faces;

use super::structure::{completed, next_heading};
use super::unreadable;
use crate::VerifyError;
use crate::document::Reader;
use fractions::{Budget, Matrix, Rational, SparseMatrix, largest_dense, nonzeros_of, require_dense};
use rigorous::bonus::Rounded;
use rules::carry::{self, Weights};
use rules::chain::{self, Member};
use rules::faces::{Face, FaceStep};
use rules::interval::IntervalLine;
use rules::proof::Line;
use rules::sectors::{Division, Multipliers, Sector};
use rules::structure::{Heading, bound, form, is_weight};
use rules::weights::spread;
use rules::{Fault, cycle, magnitude, reductions, require};
use std::io::BufRead;
use verdict::{Property, kappa};

/// Returns the property whose proof must follow, if the upper end rests on one.
pub(super) fn check(
    matrix: &Matrix,
    lower: &Rational,
    upper: Option<&Rational>,
    reader: &mut Reader<impl BufRead>,
    budget: &Budget,
) -> Result<Option<Property>, VerifyError> {
    let x = reader.witness()?;
    require(x.len() == matrix.order() && kappa(matrix, &x, budget)?.finite() == Some(lower), Fault::WrongLowerEnd)?;
    let Some(upper) = upper else { return Ok(None) };
    require(lower <= upper, Fault::EndsReversed)?;
    let (theta, mut checker) = (verdict::theta_of(upper), Checker { reader, budget });
    let mut first = Some(checker.line()?);
    if let Some(IntervalLine::Magnitude(property)) = first.as_deref().and_then(|line| checker.parse(line)) {
        require(magnitude::theta(matrix, property == Property::P, budget)? <= theta, Fault::BoundTooLarge)?;
        return Ok(Some(property));
    }
    for block in matrix.blocks() {
        let line = first.take().map_or_else(|| checker.line(), Ok)?;
        checker.block(matrix.principal(&block), &theta, line)?;
    }
    Ok(None)
}

/// Whether `line` has weights that the tests for large matrices prove. If not, the exact ones decide.
fn is_scaled_in_doubles(block: &Matrix, theta: &Rational, line: &str, budget: &Budget) -> Result<bool, VerifyError> {
    let Some(FaceStep::Scaling(weights)) = FaceStep::parse(line, block.order()) else { return Ok(false) };
    if weights.len() != block.order() || !weights.iter().all(is_weight) || spread(&weights) > *theta {
        return Ok(false);
    }
    let survey = match weights.iter().all(|weight| *weight == weights[0]) {
        true => form::survey(block, budget)?,
        false => form::weighted_survey(block, &weights, budget)?,
    };
    Ok(survey.doubts.is_empty())
}

struct Checker<'a, R> {
    reader: &'a mut Reader<R>,
    budget: &'a Budget,
}

impl<R: BufRead> Checker<'_, R> {
    fn line(&mut self) -> Result<String, VerifyError> {
        self.budget.check()?;
        Ok(self.reader.next_line()?.ok_or_else(unreadable)?.into())
    }

    /// Version 1 has no such line after the witness.
    fn parse(&self, line: &str) -> Option<IntervalLine> {
        IntervalLine::parse(line, self.reader.order).filter(|line| line.version() <= self.reader.version)
    }

    /// The proof for one independent block, which starts with `line`.
    fn block(&mut self, mut matrix: Matrix, theta: &Rational, mut line: String) -> Result<(), VerifyError> {
        if let Some(IntervalLine::Diagonal(entries)) = self.parse(&line) {
            let rows = nonzeros_of(&matrix);
            let is_lower = |(i, entry): (usize, &Rational)| *entry <= rows.get(i, i).exact();
            require(entries.len() == rows.order() && entries.iter().enumerate().all(is_lower), Fault::DiagonalRaised)?;
            matrix = rows.with_diagonal(|i, _| entries[i].clone()).into_matrix(largest_dense(&matrix));
            line = self.line()?;
        }
        match self.parse(&line) {
            Some(IntervalLine::Reduced) => self.reduced(&matrix, theta),
            Some(IntervalLine::Chain(factors)) => self.chain(&matrix, theta, &factors),
            _ => self.bound(&matrix, theta, line),
        }
    }

    fn chain(&mut self, matrix: &Matrix, theta: &Rational, factors: &[Rational]) -> Result<(), VerifyError> {
        let (parts, mut members) = (nonzeros_of(matrix).strong_components(), Vec::new());
        for part in &parts {
            if part.len() == 1 {
                members.push(Member::SINGLE);
                continue;
            }
            let (first, second) = (self.line()?, self.line()?);
            let (Some(IntervalLine::Share(share)), Some(IntervalLine::Bound(stated))) =
                (self.parse(&first), self.parse(&second))
            else {
                return Err(unreadable());
            };
            self.bound(&chain::remainder(&matrix.principal(part), &share), &stated, second)?;
            members.push(Member { share, theta: stated });
        }
        let found = chain::theta(nonzeros_of(matrix), &parts, &members, factors, self.budget)?;
        Ok(require(found <= *theta, Fault::BoundTooLarge)?)
    }

    fn structure(&mut self, matrix: &Matrix, theta: &Rational) -> Result<(), VerifyError> {
        let Heading::Rule(rule) = next_heading(matrix.order(), self.reader)? else { return Err(Fault::NoBound.into()) };
        let rule = completed(rule, matrix.order(), self.reader, self.budget)?;
        Ok(bound::check(&rule, matrix, theta, self.budget)?)
    }

    /// A proof that does not take the matrix apart, which starts with `line`.
    fn bound(&mut self, matrix: &Matrix, theta: &Rational, mut line: String) -> Result<(), VerifyError> {
        let mut theta = theta.clone();
        while let Some(IntervalLine::Bound(stated)) = self.parse(&line) {
            require(stated <= theta, Fault::BoundTooLarge)?;
            (theta, line) = (stated, self.line()?);
        }
        if self.parse(&line) == Some(IntervalLine::Structure) {
            return self.structure(matrix, &theta);
        }
        if is_scaled_in_doubles(matrix, &theta, &line, self.budget)? {
            return Ok(());
        }
        require_dense(matrix)?;
        let indices = match self.parse(&line) {
            Some(IntervalLine::Sectors) => return self.sectors(matrix, &theta),
            Some(IntervalLine::Cycle(indices)) => indices,
            _ => return faces::check(Face::root(matrix, self.budget)?, &theta, &line, self.reader, self.budget),
        };
        for child in cycle::opened(matrix, &indices)? {
            let line = self.line()?;
            require(spread(&self.scaling(&child, &line)?) <= theta, Fault::BoundTooLarge)?;
        }
        Ok(())
    }

    /// The weights on `line`, which make the matrix semidefinite.
    fn scaling(&self, matrix: &Matrix, line: &str) -> Result<Vec<Rational>, VerifyError> {
        let Some(FaceStep::Scaling(weights)) = FaceStep::parse(line, matrix.order()) else { return Err(unreadable()) };
        require(weights.iter().all(|weight| *weight > Rational::ZERO), Fault::FaceNotClosed)?;
        let holds = is_scaled_in_doubles(matrix, &spread(&weights), line, self.budget)?
            || Face::root(matrix, self.budget)?.is_closed_by(&weights, &spread(&weights), self.budget)?;
        require(holds, Fault::FaceNotClosed)?;
        Ok(weights)
    }

    fn sectors(&mut self, matrix: &Matrix, theta: &Rational) -> Result<(), VerifyError> {
        let (order, rounded) = (matrix.order(), Rounded::new(nonzeros_of(matrix)));
        // One list of sectors serves the whole tree. Each waiting child has the index and the sector that it changes.
        let (mut sectors, mut path, mut waiting) = (vec![Sector::WHOLE; order], Vec::new(), Vec::new());
        loop {
            let line = self.line()?;
            if let Some(division) = Division::parse(&line) {
                let (i, [first, second]) = division.halves(&sectors)?;
                waiting.push((path.len(), i, second));
                path.push((i, std::mem::replace(&mut sectors[i], first)));
                continue;
            }
            let multipliers = Multipliers::parse(&line, &self.line()?, order).ok_or_else(unreadable)?;
            multipliers.check(matrix, &rounded, &sectors, theta, self.budget)?;
            let Some((depth, i, sector)) = waiting.pop() else { return Ok(()) };
            path.drain(depth + 1..).rev().for_each(|(i, earlier)| sectors[i] = earlier);
            sectors[i] = sector;
        }
    }

    fn reduced(&mut self, matrix: &Matrix, theta: &Rational) -> Result<(), VerifyError> {
        require_dense(matrix)?;
        let (mut reduced, mut steps, mut line) = (SparseMatrix::from(matrix), Vec::new(), self.line()?);
        while let Some(Line::Reduce(step)) = Line::parse(&line, matrix.order()) {
            let ratio = reductions::ratio_for(&reduced, &step);
            reductions::apply(&mut reduced, &step, self.budget)?;
            steps.push((step, ratio));
            line = self.line()?;
        }
        let (mut first, mut pieces) = (Some(line), Vec::new());
        for indices in reduced.blocks(0..matrix.order()) {
            let (piece, line) = (reduced.principal(&indices), first.take().map_or_else(|| self.line(), Ok)?);
            let weights = match self.parse(&line) {
                Some(IntervalLine::Bound(stated)) => {
                    self.bound(&piece, &stated, line).map(|()| Weights::Within(stated))?
                }
                _ => Weights::Fixed(self.scaling(&piece, &line)?),
            };
            pieces.push((indices, weights));
        }
        Ok(require(carry::theta(&steps, &pieces) <= *theta, Fault::BoundTooLarge)?)
    }
}

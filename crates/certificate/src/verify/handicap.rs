//! Checks a handicap interval: the witness of the lower end, and a bound for each diagonal block.

mod faces;

use super::unreadable;
use crate::VerifyError;
use crate::document::Reader;
use fractions::{Budget, Matrix, Rational, SparseMatrix, nonzeros_of, require_dense};
use rigorous::bonus::Rounded;
use rules::carry::{self, Weights};
use rules::faces::{Face, FaceStep};
use rules::interval::IntervalLine;
use rules::proof::Line;
use rules::sectors::{Division, Multipliers, Sector};
use rules::structure::{form, is_weight};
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
        let (block, line) = (matrix.principal(&block), first.take().map_or_else(|| checker.line(), Ok)?);
        if is_scaled_in_doubles(&block, &theta, &line, budget)? {
            continue;
        }
        require_dense(&block)?;
        match checker.parse(&line) {
            Some(IntervalLine::Reduced) => checker.reduced(&block, &theta)?,
            _ => checker.bound(&block, &theta, line)?,
        }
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
        IntervalLine::parse(line, self.reader.order).filter(|_| self.reader.knows_structure())
    }

    /// Any proof but by reductions, which starts with `line`.
    fn bound(&mut self, matrix: &Matrix, theta: &Rational, mut line: String) -> Result<(), VerifyError> {
        let mut theta = theta.clone();
        while let Some(IntervalLine::Bound(stated)) = self.parse(&line) {
            require(stated <= theta, Fault::BoundTooLarge)?;
            (theta, line) = (stated, self.line()?);
        }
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
        let is_positive = weights.iter().all(|weight| *weight > Rational::ZERO);
        require(
            is_positive && Face::root(matrix, self.budget)?.is_closed_by(&weights, &spread(&weights), self.budget)?,
            Fault::FaceNotClosed,
        )?;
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

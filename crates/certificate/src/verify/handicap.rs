//! Checks a handicap interval: the witness of the lower end, and a bound for each diagonal block.

mod faces;

use super::unreadable;
use crate::VerifyError;
use crate::document::Reader;
use arithmetic::{Budget, Matrix, Rational, SparseMatrix, nonzeros_of};
use rigorous::bonus::Rounded;
use rules::carry::{self, Weights};
use rules::faces::{Face, FaceStep};
use rules::proof::{Line, parse_doubles, parse_indices, parse_numbers};
use rules::sectors::{Division, Multipliers, Sector};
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
    let x = parse_numbers(&reader.field("witness")?, matrix.order()).ok_or_else(unreadable)?;
    require(x.len() == matrix.order() && kappa(matrix, &x, budget)?.finite() == Some(lower), Fault::WrongLowerEnd)?;
    let Some(upper) = upper else { return Ok(None) };
    require(lower <= upper, Fault::EndsReversed)?;
    let (theta, mut checker) = (verdict::theta_of(upper), Checker { reader, budget });
    let mut first = Some(checker.line()?);
    if let Some(name) = first.as_deref().and_then(|line| checker.after("magnitude ", line)) {
        let property =
            Property::from_name(name).filter(|property| matches!(property, Property::P | Property::Sufficient));
        let is_p = property.ok_or_else(unreadable)? == Property::P;
        require(magnitude::theta(matrix, is_p, budget)? <= theta, Fault::BoundTooLarge)?;
        return Ok(property);
    }
    for block in matrix.blocks() {
        let (block, line) = (matrix.principal(&block), first.take().map_or_else(|| checker.line(), Ok)?);
        match checker.after("reduced", &line) {
            Some("") => checker.reduced(&block, &theta)?,
            _ => checker.bound(&block, &theta, line)?,
        }
    }
    Ok(None)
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

    /// The rest of a line that starts with a `word` which version 1 does not have.
    fn after<'t>(&self, word: &str, line: &'t str) -> Option<&'t str> {
        line.strip_prefix(word).filter(|_| self.reader.knows_structure)
    }

    fn stated_theta(&self, line: &str) -> Result<Option<Rational>, VerifyError> {
        let number = |text| parse_numbers(text, 1)?.pop().filter(|theta| *theta >= Rational::ONE);
        self.after("bound ", line).map(|text| number(text).ok_or_else(unreadable)).transpose()
    }

    /// Any proof but by reductions, which starts with `line`.
    fn bound(&mut self, matrix: &Matrix, theta: &Rational, mut line: String) -> Result<(), VerifyError> {
        let mut theta = theta.clone();
        while let Some(stated) = self.stated_theta(&line)? {
            require(stated <= theta, Fault::BoundTooLarge)?;
            (theta, line) = (stated, self.line()?);
        }
        if self.after("sectors", &line) == Some("") {
            return self.sectors(matrix, &theta);
        }
        let Some(indices) = self.after("cycle ", &line) else {
            return faces::check(Face::root(matrix, self.budget)?, &theta, &line, self.reader, self.budget);
        };
        for child in cycle::opened(matrix, &parse_indices(indices).ok_or_else(unreadable)?)? {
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
            let numbers = |line: &str, word: &str| parse_doubles(line.strip_prefix(word)?, order);
            let (weights, bonuses) =
                numbers(&line, "weights ").zip(numbers(&self.line()?, "bonuses ")).ok_or_else(unreadable)?;
            Multipliers { weights, bonuses }.check(matrix, &rounded, &sectors, theta, self.budget)?;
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
            let weights = match self.stated_theta(&line)? {
                Some(stated) => self.bound(&piece, &stated, line).map(|()| Weights::Within(stated))?,
                None => Weights::Fixed(self.scaling(&piece, &line)?),
            };
            pieces.push((indices, weights));
        }
        Ok(require(carry::theta(&steps, &pieces) <= *theta, Fault::BoundTooLarge)?)
    }
}

//! The rules of the tree of sectors, which bounds the handicap of a matrix that no scaling makes semidefinite.
//!
//! **Idea.** Write y = Mx, and weight a positive product `x_i y_i` by θ and a negative one by 1. If `|y_i / x_i|` lies
//! between s and t, then `|x_i y_i| ≥ (y_i² + st·x_i²) / (s + t)`. So a weight d that keeps a distance λ from 1 and from θ
//! earns λ times that square as a bonus. The tree cuts the ratios until the bonuses make the weighted form definite.
//! `docs/handicap.md` has the proof.
//!
//! **Example.** After a cut of index i at 1, one child has the bonus `λ·y_i²`, and the other `λ·x_i²`.

use crate::words::{Doubles, parse_doubles, parse_index};
use crate::{Failure, Fault, require};
use fractions::number::{from_f64, sum};
use fractions::{Budget, Matrix, Rational, Signed, Value};
use rigorous::bonus::Rounded;
use std::fmt;

/// What is known of the pair `(x_i, y_i)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sector {
    /// The least value of `|y_i / x_i|`.
    pub low: f64,
    /// The largest, which may be infinite.
    pub high: f64,
    /// The sign that the product has unless it is zero, or 0 if that is not known.
    pub sign: i8,
}

impl Sector {
    pub const WHOLE: Self = Self { low: 0.0, high: f64::INFINITY, sign: 0 };
}

/// How the sectors of a node are divided.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Division {
    /// Into the ratios below and above this one.
    Cut(usize, f64),
    /// Into the positive and the negative products.
    Sign(usize),
}

impl Division {
    pub fn parse(text: &str) -> Option<Self> {
        match text.split(' ').collect::<Vec<_>>()[..] {
            ["cut", index, ratio] => Some(Self::Cut(parse_index(index)?, parse_doubles(ratio, 1)?.pop()?)),
            ["sign", index] => parse_index(index).map(Self::Sign),
            _ => None,
        }
    }

    /// The index, and its sector in each of the two children.
    pub fn halves(self, sectors: &[Sector]) -> Result<(usize, [Sector; 2]), Fault> {
        let (Self::Cut(i, _) | Self::Sign(i)) = self;
        let own = *sectors.get(i).ok_or(Fault::BadDivision)?;
        let halves = match self {
            Self::Cut(_, ratio) if own.low < ratio && ratio < own.high => {
                [Sector { high: ratio, ..own }, Sector { low: ratio, ..own }]
            }
            Self::Sign(_) if own.sign == 0 => [1, -1].map(|sign| Sector { sign, ..own }),
            _ => return Err(Fault::BadDivision),
        };
        Ok((i, halves))
    }
}

impl fmt::Display for Division {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Cut(i, ratio) => write!(out, "cut {}{}", i + 1, Doubles(&[ratio])),
            Self::Sign(i) => write!(out, "sign {}", i + 1),
        }
    }
}

/// What closes a node: a weight d and a bonus λ for each index.
#[derive(Clone, Debug)]
pub struct Multipliers {
    pub weights: Vec<f64>,
    pub bonuses: Vec<f64>,
}

impl fmt::Display for Multipliers {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "weights{}\nbonuses{}", Doubles(&self.weights), Doubles(&self.bonuses))
    }
}

impl Multipliers {
    /// From their two lines.
    pub fn parse(first: &str, second: &str, order: usize) -> Option<Self> {
        let weights = parse_doubles(first.strip_prefix("weights ")?, order)?;
        Some(Self { weights, bonuses: parse_doubles(second.strip_prefix("bonuses ")?, order)? })
    }

    /// The least θ that they fit, if they fit any.
    pub fn theta(&self, sectors: &[Sector]) -> Option<Rational> {
        (self.weights.len() == sectors.len() && self.bonuses.len() == sectors.len()).then_some(())?;
        let mut theta = Rational::ONE;
        for ((&weight, &bonus), sector) in self.weights.iter().zip(&self.bonuses).zip(sectors) {
            let (weight, bonus) = (from_f64(weight)?, from_f64(bonus).filter(|bonus| bonus.sgn() >= 0)?);
            (sector.sign > 0 || &weight - &bonus >= Rational::ONE).then_some(())?;
            if sector.sign >= 0 {
                theta = theta.max(weight + bonus);
            }
        }
        Some(theta)
    }

    /// Whether doubles prove the form with its bonuses definite.
    pub fn are_proved(&self, rounded: &Rounded, sectors: &[Sector]) -> bool {
        let ranges: Vec<(f64, f64)> = sectors.iter().map(|sector| (sector.low, sector.high)).collect();
        rounded.is_definite(&self.weights, &self.bonuses, &ranges)
    }

    /// The whole condition of a leaf. `rounded` belongs to `matrix`.
    pub fn check(
        &self,
        matrix: &Matrix,
        rounded: &Rounded,
        sectors: &[Sector],
        theta: &Rational,
        budget: &Budget,
    ) -> Result<(), Failure> {
        require(self.theta(sectors).is_some_and(|least| least <= *theta), Fault::MultipliersOutOfRange)?;
        Ok(require(
            self.are_proved(rounded, sectors) || self.are_semidefinite(matrix, sectors, budget)?,
            Fault::SectorNotClosed,
        )?)
    }

    fn are_semidefinite(&self, matrix: &Matrix, sectors: &[Sector], budget: &Budget) -> Result<bool, Failure> {
        let exact = |value: f64| Value::Double(value).exact();
        let squares = |(sector, &bonus): (&Sector, &f64)| match from_f64(sector.high) {
            Some(high) => {
                let on_y = exact(bonus) / (exact(sector.low) + &high);
                (&on_y * exact(sector.low) * high, on_y)
            }
            None => (exact(bonus) * exact(sector.low), Rational::ZERO),
        };
        let (on_x, on_y): (Vec<Rational>, Vec<Rational>) = sectors.iter().zip(&self.bonuses).map(squares).unzip();
        let form = Matrix::from_fn(matrix.order(), |i, j| {
            let rows = (0..matrix.order()).filter(|&k| !on_y[k].is_zero() && budget.check().is_ok());
            let own = if i == j { on_x[i].clone() } else { Rational::ZERO };
            exact(self.weights[i]) * &matrix[(i, j)]
                + own
                + sum(rows.map(|k| &on_y[k] * &matrix[(k, i)] * &matrix[(k, j)]))
        });
        let (integers, factors) = fractions::integer_rows(&form, budget)?;
        let undone: Vec<Rational> = factors.iter().map(|factor| Rational::ONE / factor).collect();
        Ok(crate::weights::weighted_sign(&integers, &undone, budget)? >= 0)
    }
}

//! Answers, and the witnesses without which there is no "no".

use crate::clear_signs;
use crate::property::{Property, Side};
use budget::Unfinished;
use fractions::number::{primitive, rationals, sum};
use fractions::{Budget, Matrix, Rational, Signed, Stopped};

/// The answer to "does the matrix have this property?".
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It has.
    Yes,
    /// It has not.
    No(Witness),
    /// The budget ran out, or the method cannot tell.
    Undecided,
}

impl Verdict {
    /// `"yes"`, `"no"` or `"undecided"`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Yes => "yes",
            Self::No(_) => "no",
            Self::Undecided => "undecided",
        }
    }

    /// The answer, if there is one.
    pub fn holds(&self) -> Option<bool> {
        (*self != Self::Undecided).then_some(*self == Self::Yes)
    }
}

/// The reason for a "no". Only the constructors can make one, and they check it exactly.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Witness {
    /// `x ∘ Mx` (`x ∘ M'x` on the row side) is nowhere positive and somewhere negative.
    #[non_exhaustive]
    Vector {
        /// The side that is not sufficient.
        side: Side,
        /// Coprime integers.
        x: Vec<Rational>,
    },
    /// A principal minor that is not positive.
    #[non_exhaustive]
    Minor {
        /// Its indices, ascending and counted from 0.
        indices: Vec<usize>,
        /// Its value.
        determinant: Rational,
    },
    /// A vector that fails the definition of a property. Against [`Property::Psd`], `x'Mx < 0`.
    #[non_exhaustive]
    Direction {
        /// Coprime integers. Against [`Property::S`] they are not negative, and have `M'x ≤ 0`.
        x: Vec<Rational>,
        /// That, or one of [`Property::FURTHER`].
        against: Property,
    },
}

impl Witness {
    /// The witness `x` against sufficiency on one side, if it is one.
    pub fn vector(matrix: &Matrix, side: Side, x: &[Rational], budget: &Budget) -> Result<Option<Self>, Stopped> {
        let oriented = side.of(matrix);
        let in_doubles = match fractions::doubles_of(&oriented) {
            Some(doubles) if x.len() == matrix.order() => clear_signs::reverses(doubles, x, budget)?,
            _ => None,
        };
        let refutes = match in_doubles {
            Some(refutes) => refutes,
            None => {
                let signs: Vec<i8> = products(&oriented, x, budget)?.iter().map(Signed::sgn).collect();
                !signs.contains(&1) && signs.contains(&-1)
            }
        };
        Ok(refutes.then(|| Self::Vector { side, x: rationals(primitive(x).1) }))
    }

    /// The principal minor on `indices`, if it is not positive.
    pub fn minor(matrix: &Matrix, indices: &[usize], budget: &Budget) -> Result<Option<Self>, Stopped> {
        minor_if_it_fits(matrix, indices, budget).map_err(Unfinished::as_released)
    }

    /// The witness `x` against positive semidefiniteness, if it is one.
    pub fn direction(matrix: &Matrix, x: &[Rational], budget: &Budget) -> Result<Option<Self>, Stopped> {
        Self::against(matrix, Property::Psd, x, budget)
    }

    /// The same against any property that a [`Witness::Direction`] can refute.
    pub fn against(
        matrix: &Matrix,
        property: Property,
        x: &[Rational],
        budget: &Budget,
    ) -> Result<Option<Self>, Stopped> {
        let may_be_negative = matches!(property, Property::Psd | Property::Pd);
        if x.len() != matrix.order()
            || x.iter().all(Rational::is_zero)
            || !may_be_negative && x.iter().any(|x| x.sgn() < 0)
        {
            return Ok(None);
        }
        let side = if property == Property::S { Side::Row } else { Side::Column };
        let image = side.of(matrix).times(x, budget)?;
        let form = || sum(image.iter().zip(x).map(|(y, x)| y * x)).sgn();
        let worst_on_support = || image.iter().zip(x).filter(|(_, x)| !x.is_zero()).map(|(y, _)| y.sgn()).max();
        let refutes = match property {
            Property::Psd | Property::Copositive => form() < 0,
            Property::Pd | Property::StrictlyCopositive => form() <= 0,
            Property::Semimonotone => worst_on_support() < Some(0),
            Property::StrictlySemimonotone => worst_on_support() <= Some(0),
            Property::S => image.iter().all(|y| y.sgn() <= 0),
            _ => false,
        };
        Ok(refutes.then(|| Self::Direction { x: rationals(primitive(x).1), against: property }))
    }

    /// Whether this is the kind of witness that refutes `property`.
    pub fn refutes(&self, property: Property) -> bool {
        match self {
            Self::Vector { side, .. } => property.sides().contains(side),
            Self::Minor { determinant, .. } => {
                property == Property::P || property == Property::P0 && determinant.sgn() < 0
            }
            Self::Direction { against, .. } => property == *against,
        }
    }
}

/// [`Witness::minor`], for a caller that can go on if the submatrix is too large.
pub fn minor_if_it_fits(matrix: &Matrix, indices: &[usize], budget: &Budget) -> Result<Option<Witness>, Unfinished> {
    let mut indices = indices.to_vec();
    indices.sort_unstable();
    if indices.windows(2).any(|pair| pair[0] == pair[1]) || indices.last() >= Some(&matrix.order()) {
        return Ok(None);
    }
    let determinant = fractions::determinant(&matrix.principal(&indices), budget)?;
    Ok((determinant.sgn() <= 0).then_some(Witness::Minor { indices, determinant }))
}

/// `x ∘ Mx`, or nothing for a vector of the wrong length.
pub(crate) fn products(matrix: &Matrix, x: &[Rational], budget: &Budget) -> Result<Vec<Rational>, Stopped> {
    if x.len() != matrix.order() {
        return Ok(Vec::new());
    }
    Ok(matrix.times(x, budget)?.into_iter().zip(x).map(|(y, x)| y * x).collect())
}

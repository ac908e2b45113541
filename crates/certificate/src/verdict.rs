//! Questions, answers, and the witnesses without which there is no "no".

use exact::number::{primitive, rationals, sum};
use exact::{Budget, Matrix, Rational, Signed, Stopped};
use std::borrow::Cow;

/// A class of matrices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Property {
    /// Column and row sufficient.
    Sufficient,
    /// `x ∘ Mx ≤ 0` implies `x ∘ Mx = 0`.
    Column,
    /// The transpose is column sufficient.
    Row,
    /// Every principal minor is positive.
    P,
    /// No principal minor is negative.
    P0,
    /// `x'Mx ≥ 0` for every x. The matrix need not be symmetric.
    Psd,
}

impl Property {
    /// Every property.
    pub const ALL: &[Self] = &[Self::Sufficient, Self::Column, Self::Row, Self::P, Self::P0, Self::Psd];

    /// The name on the command line, in JSON and in certificates.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sufficient => "sufficient",
            Self::Column => "column",
            Self::Row => "row",
            Self::P => "p",
            Self::P0 => "p0",
            Self::Psd => "psd",
        }
    }

    /// The property with this [`Property::name`].
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|property| property.name() == name)
    }

    /// The sides on which a [`Witness::Vector`] refutes this property.
    pub fn sides(self) -> &'static [Side] {
        match self {
            Self::Sufficient => &[Side::Column, Side::Row],
            Self::Column => &[Side::Column],
            Self::Row => &[Side::Row],
            Self::P | Self::P0 | Self::Psd => &[],
        }
    }

    /// The side whose matrix the tree searches.
    #[doc(hidden)]
    pub fn searched_side(self) -> Side {
        if self == Self::Row { Side::Row } else { Side::Column }
    }
}

/// Whether a statement is about a matrix or its transpose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The matrix.
    Column,
    /// Its transpose.
    Row,
}

impl Side {
    /// `"column"` or `"row"`.
    pub fn name(self) -> &'static str {
        self.property().name()
    }

    /// Sufficiency on this side.
    pub fn property(self) -> Property {
        match self {
            Self::Column => Property::Column,
            Self::Row => Property::Row,
        }
    }

    /// The matrix whose column sufficiency is this side's sufficiency of `matrix`.
    pub fn of(self, matrix: &Matrix) -> Cow<'_, Matrix> {
        match self {
            Self::Column => Cow::Borrowed(matrix),
            Self::Row => Cow::Owned(matrix.transpose()),
        }
    }

    /// The witness against `matrix` that comes from one against `self.of(matrix)`.
    #[doc(hidden)]
    pub fn restore(self, witness: Witness, matrix: &Matrix, budget: &Budget) -> Result<Witness, Stopped> {
        Ok(match witness {
            Witness::Vector { x, .. } if self == Self::Row => {
                Witness::vector(matrix, self, &x, budget)?.expect("it refutes the transpose")
            }
            other => other,
        })
    }
}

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

    /// The verdict of an exhaustive search for a witness.
    #[doc(hidden)]
    pub fn of_search(found: Result<Option<Witness>, Stopped>) -> Self {
        found.map_or(Self::Undecided, |witness| witness.map_or(Self::Yes, Self::No))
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
    /// `x'Mx < 0`.
    #[non_exhaustive]
    Direction {
        /// Coprime integers.
        x: Vec<Rational>,
    },
}

impl Witness {
    /// The witness `x` against sufficiency on one side, if it is one.
    pub fn vector(matrix: &Matrix, side: Side, x: &[Rational], budget: &Budget) -> Result<Option<Self>, Stopped> {
        let products = products(&side.of(matrix), x, budget)?;
        let refutes =
            products.iter().all(|product| product.sgn() <= 0) && products.iter().any(|product| !product.is_zero());
        Ok(refutes.then(|| Self::Vector { side, x: rationals(primitive(x).1) }))
    }

    /// The principal minor on `indices`, if it is not positive.
    pub fn minor(matrix: &Matrix, indices: &[usize], budget: &Budget) -> Result<Option<Self>, Stopped> {
        let mut indices = indices.to_vec();
        indices.sort_unstable();
        if indices.windows(2).any(|pair| pair[0] == pair[1]) || indices.last() >= Some(&matrix.order()) {
            return Ok(None);
        }
        let determinant = matrix.principal(&indices).determinant(budget)?;
        Ok((determinant.sgn() <= 0).then_some(Self::Minor { indices, determinant }))
    }

    /// The witness `x` against positive semidefiniteness, if it is one.
    pub fn direction(matrix: &Matrix, x: &[Rational], budget: &Budget) -> Result<Option<Self>, Stopped> {
        Ok((sum(products(matrix, x, budget)?).sgn() < 0).then(|| Self::Direction { x: rationals(primitive(x).1) }))
    }

    /// Turns a witness for the principal submatrix on `indices` into one for `matrix`, if it is one.
    #[doc(hidden)]
    pub fn embed(&self, matrix: &Matrix, indices: &[usize], budget: &Budget) -> Result<Option<Self>, Stopped> {
        let spread = |part: &[Rational]| {
            let mut x = vec![Rational::ZERO; matrix.order()];
            indices.iter().zip(part).for_each(|(&i, value)| x[i] = value.clone());
            x
        };
        match self {
            Self::Vector { side, x } => Self::vector(matrix, *side, &spread(x), budget),
            Self::Direction { x } => Self::direction(matrix, &spread(x), budget),
            Self::Minor { indices: local, .. } => {
                Self::minor(matrix, &local.iter().map(|&i| indices[i]).collect::<Vec<_>>(), budget)
            }
        }
    }

    /// Whether this is the kind of witness that refutes `property`.
    pub fn refutes(&self, property: Property) -> bool {
        match self {
            Self::Vector { side, .. } => property.sides().contains(side),
            Self::Minor { determinant, .. } => {
                property == Property::P || property == Property::P0 && determinant.sgn() < 0
            }
            Self::Direction { .. } => property == Property::Psd,
        }
    }
}

/// `x ∘ Mx`, or nothing for a vector of the wrong length.
pub(crate) fn products(matrix: &Matrix, x: &[Rational], budget: &Budget) -> Result<Vec<Rational>, Stopped> {
    if x.len() != matrix.order() {
        return Ok(Vec::new());
    }
    Ok(matrix.times(x, budget)?.into_iter().zip(x).map(|(y, x)| y * x).collect())
}

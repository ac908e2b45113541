//! The questions that can be asked of a matrix.

use fractions::Matrix;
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
}

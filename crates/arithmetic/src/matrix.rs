//! The square rational matrix that every crate takes as input.

use crate::number::{from_f64, primitive};
use crate::{Budget, Integer, Rational, Stopped, graph};
use ndarray::{Array2, ArrayRef2, ArrayView2};
use std::fmt;
use std::ops::{Index, IndexMut};

/// A number type that converts to a fraction without loss.
pub trait Entry {
    /// The exact value, or `None` for NaN and the infinities.
    fn to_rational(&self) -> Option<Rational>;
}

macro_rules! exact_entries {
    ($($number:ty),*) => {$(
        impl Entry for $number {
            fn to_rational(&self) -> Option<Rational> {
                Some(self.to_owned().into())
            }
        }
    )*};
}
exact_entries!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, Integer, Rational);

impl Entry for f64 {
    fn to_rational(&self) -> Option<Rational> {
        from_f64(*self)
    }
}

impl Entry for f32 {
    fn to_rational(&self) -> Option<Rational> {
        from_f64(f64::from(*self))
    }
}

/// Why an array is not a [`Matrix`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MatrixError {
    /// There are no entries.
    #[error("the matrix is empty")]
    Empty,
    /// The numbers of rows and of columns, which differ.
    #[error("the matrix is {0}x{1}, not square")]
    NotSquare(usize, usize),
    /// The row and the column, counted from 1, of a NaN or an infinity.
    #[error("the entry in row {0}, column {1} is NaN or infinite")]
    NotFinite(usize, usize),
}

/// A square matrix of fractions, indexed by `(row, column)` from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix(Array2<Rational>);

impl Matrix {
    /// Converts an array of integers, doubles or fractions. A double is its exact binary value.
    pub fn from_array<T: Entry>(array: &ArrayRef2<T>) -> Result<Self, MatrixError> {
        let convert =
            |((i, j), entry): ((usize, usize), &T)| entry.to_rational().ok_or(MatrixError::NotFinite(i + 1, j + 1));
        let entries = array.indexed_iter().map(convert).collect::<Result<_, _>>()?;
        Self::try_from(Array2::from_shape_vec(array.dim(), entries).expect("one entry a place"))
    }

    /// The matrix with `entry(i, j)` in row `i` and column `j`, asked for row by row.
    pub fn from_fn<T: Into<Rational>>(order: usize, mut entry: impl FnMut(usize, usize) -> T) -> Self {
        Self(Array2::from_shape_fn((order, order), |(i, j)| entry(i, j).into()))
    }

    /// A small matrix written out by rows.
    pub fn from_rows<const N: usize>(rows: [[i64; N]; N]) -> Self {
        Self::from_fn(N, |i, j| rows[i][j])
    }

    /// The number of rows.
    pub fn order(&self) -> usize {
        self.0.nrows()
    }

    /// The entries.
    pub fn view(&self) -> ArrayView2<'_, Rational> {
        self.0.view()
    }

    /// The entries, to change in place.
    pub fn entries_mut(&mut self) -> impl Iterator<Item = &mut Rational> {
        self.0.iter_mut()
    }

    /// The transpose.
    pub fn transpose(&self) -> Self {
        Self::from_fn(self.order(), |i, j| self[(j, i)].clone())
    }

    /// The principal submatrix on `indices`, in their order.
    pub fn principal(&self, indices: &[usize]) -> Self {
        Self::from_fn(indices.len(), |i, j| self[(indices[i], indices[j])].clone())
    }

    /// The matrix with row `i` multiplied by `factors[i]`.
    pub fn scale_rows(&self, factors: &[Rational]) -> Self {
        Self::from_fn(self.order(), |i, j| &factors[i] * &self[(i, j)])
    }

    /// The index sets of the independent diagonal blocks.
    pub fn blocks(&self) -> Vec<Vec<usize>> {
        graph::components(self.order(), |i, j| !self[(i, j)].is_zero())
    }

    /// The product `Mx`.
    pub fn times(&self, x: &[Rational], budget: &Budget) -> Result<Vec<Rational>, Stopped> {
        // Integer sums need no greatest common divisor for each term.
        let support: Vec<usize> = (0..x.len()).filter(|&j| !x[j].is_zero()).collect();
        let (x_factor, x) = primitive(support.iter().map(|&j| &x[j]));
        let row_product = |i| {
            budget.check()?;
            let (factor, row) = primitive(support.iter().map(|&j| &self[(i, j)]));
            Ok(Rational::from(crate::number::dot(&row, &x)) / (factor * &x_factor))
        };
        (0..self.order()).map(row_product).collect()
    }
}

impl TryFrom<Array2<Rational>> for Matrix {
    type Error = MatrixError;

    fn try_from(array: Array2<Rational>) -> Result<Self, MatrixError> {
        match array.dim() {
            (0, _) | (_, 0) => Err(MatrixError::Empty),
            (rows, columns) if rows != columns => Err(MatrixError::NotSquare(rows, columns)),
            _ => Ok(Self(array)),
        }
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = Rational;

    #[inline]
    fn index(&self, place: (usize, usize)) -> &Rational {
        &self.0[place]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    #[inline]
    fn index_mut(&mut self, place: (usize, usize)) -> &mut Rational {
        &mut self.0[place]
    }
}

/// One row a line, with entries as integers or `p/q`.
impl fmt::Display for Matrix {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for ((_, j), entry) in self.0.indexed_iter() {
            write!(out, "{entry}{}", if j + 1 == self.order() { '\n' } else { ' ' })?;
        }
        Ok(())
    }
}

//! The square rational matrix that every crate takes as input.

use crate::nonzeros::Builder;
use crate::number::{from_f64, primitive};
use crate::{Budget, Integer, Nonzeros, Rational, Stopped, Value};
use budget::Unfinished;
use ndarray::{Array2, ArrayRef2, ArrayView2};
use std::fmt;
use std::ops::{Index, IndexMut};
use std::sync::{Arc, OnceLock};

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
///
/// One that was read from a sparse or a binary file holds only its nonzeros, and doubles as doubles. Reading an
/// entry leaves it so. Changing one, [`Matrix::view`] and [`Matrix::entries_mut`] make it dense, so ask
/// [`Matrix::fits_dense`] first.
#[derive(Clone, Debug)]
pub struct Matrix {
    order: usize,
    /// At least one of the two forms is there, and the other is made when it is asked for.
    dense: OnceLock<Array2<Rational>>,
    nonzeros: OnceLock<Arc<Nonzeros>>,
    largest_dense: usize,
}

impl PartialEq for Matrix {
    fn eq(&self, other: &Self) -> bool {
        match (self.dense.get(), other.dense.get()) {
            (Some(own), Some(others)) => own == others,
            _ => self.nonzeros() == other.nonzeros(),
        }
    }
}

impl Eq for Matrix {}

/// The nonzeros of a matrix.
pub fn nonzeros_of(matrix: &Matrix) -> &Nonzeros {
    matrix.nonzeros()
}

/// The same, if they are at hand and all doubles.
pub fn doubles_of(matrix: &Matrix) -> Option<&Nonzeros> {
    matrix.nonzeros.get().map(Arc::as_ref).filter(|nonzeros| nonzeros.doubles().is_some())
}

/// The largest order of a part of `matrix` that may be made dense.
pub fn largest_dense(matrix: &Matrix) -> usize {
    matrix.largest_dense
}

/// Fails for a matrix whose entries may not all be held.
pub fn require_dense(matrix: &Matrix) -> Result<(), Unfinished> {
    if matrix.fits_dense() { Ok(()) } else { Err(Unfinished::TooLarge) }
}

/// Whether an array of doubles may hold all its entries: it is within the order limit, or takes little more than that now.
pub fn fits_in_doubles(matrix: &Matrix) -> bool {
    matrix.fits_dense() || matrix.nonzeros().count() >= matrix.order.saturating_mul(matrix.order) / 2
}

impl Nonzeros {
    /// The same as a [`Matrix`], of which parts up to the order `largest_dense` may be made dense.
    pub fn into_matrix(self, largest_dense: usize) -> Matrix {
        Matrix { order: self.order(), dense: OnceLock::new(), nonzeros: Arc::new(self).into(), largest_dense }
    }
}

impl Matrix {
    fn from_dense(array: Array2<Rational>) -> Self {
        Self { order: array.nrows(), dense: array.into(), nonzeros: OnceLock::new(), largest_dense: usize::MAX }
    }

    #[inline]
    fn dense(&self) -> &Array2<Rational> {
        self.dense.get_or_init(|| {
            let mut array = Array2::default((self.order, self.order));
            self.nonzeros().entries().for_each(|(i, j, value)| array[(i, j)] = value.exact());
            array
        })
    }

    #[inline]
    fn dense_mut(&mut self) -> &mut Array2<Rational> {
        self.dense();
        self.nonzeros.take();
        self.dense.get_mut().expect("it was just made")
    }

    fn nonzeros(&self) -> &Nonzeros {
        self.nonzeros.get_or_init(|| {
            let mut builder = Builder::new(self.order);
            let dense = self.dense.get().expect("one form is there");
            dense.indexed_iter().for_each(|((i, j), entry)| builder.add(i, j, Value::Fraction(entry)));
            Arc::new(builder.finish())
        })
    }

    /// The nonzeros, if they are the only form so far.
    pub(crate) fn compact(&self) -> Option<&Nonzeros> {
        self.dense.get().is_none().then(|| self.nonzeros())
    }

    /// Whether the order is within the limit that it was read with. Methods that need every entry refuse a larger one.
    pub fn fits_dense(&self) -> bool {
        self.order <= self.largest_dense
    }

    /// Converts an array of integers, doubles or fractions. A double is its exact binary value.
    pub fn from_array<T: Entry>(array: &ArrayRef2<T>) -> Result<Self, MatrixError> {
        let convert =
            |((i, j), entry): ((usize, usize), &T)| entry.to_rational().ok_or(MatrixError::NotFinite(i + 1, j + 1));
        let entries = array.indexed_iter().map(convert).collect::<Result<_, _>>()?;
        Self::try_from(Array2::from_shape_vec(array.dim(), entries).expect("one entry a place"))
    }

    /// The matrix with `entry(i, j)` in row `i` and column `j`, asked for row by row.
    pub fn from_fn<T: Into<Rational>>(order: usize, mut entry: impl FnMut(usize, usize) -> T) -> Self {
        Self::from_dense(Array2::from_shape_fn((order, order), |(i, j)| entry(i, j).into()))
    }

    /// A small matrix written out by rows.
    pub fn from_rows<const N: usize>(rows: [[i64; N]; N]) -> Self {
        Self::from_fn(N, |i, j| rows[i][j])
    }

    /// The number of rows.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The entries.
    pub fn view(&self) -> ArrayView2<'_, Rational> {
        self.dense().view()
    }

    /// The entries, to change in place.
    pub fn entries_mut(&mut self) -> impl Iterator<Item = &mut Rational> {
        self.dense_mut().iter_mut()
    }

    /// The transpose.
    pub fn transpose(&self) -> Self {
        // With both forms at hand, moving the nonzeros is quicker unless nearly every entry is one.
        let few =
            self.nonzeros.get().filter(|nonzeros| nonzeros.count() / 3 < self.order.saturating_mul(self.order) / 4);
        match self.compact().or(few.map(Arc::as_ref)) {
            Some(nonzeros) => nonzeros.transpose().into_matrix(self.largest_dense),
            None => Self::from_fn(self.order, |i, j| self[(j, i)].clone()),
        }
    }

    /// The principal submatrix on `indices`, in their order.
    pub fn principal(&self, indices: &[usize]) -> Self {
        match self.compact() {
            Some(nonzeros) if indices.is_sorted_by(|a, b| a < b) => {
                nonzeros.principal(indices).into_matrix(self.largest_dense)
            }
            Some(nonzeros) => Self::from_fn(indices.len(), |i, j| nonzeros.get(indices[i], indices[j]).exact()),
            None => Self::from_fn(indices.len(), |i, j| self[(indices[i], indices[j])].clone()),
        }
    }

    /// The matrix with row `i` multiplied by `factors[i]`.
    pub fn scale_rows(&self, factors: &[Rational]) -> Self {
        match self.compact() {
            Some(nonzeros) => nonzeros.scaled(factors, None).into_matrix(self.largest_dense),
            None => Self::from_fn(self.order, |i, j| &factors[i] * &self[(i, j)]),
        }
    }

    /// The index sets of the independent diagonal blocks.
    pub fn blocks(&self) -> Vec<Vec<usize>> {
        self.compact()
            .map_or_else(|| crate::graph::components(self.order, |i, j| !self[(i, j)].is_zero()), Nonzeros::blocks)
    }

    /// The product `Mx`.
    pub fn times(&self, x: &[Rational], budget: &Budget) -> Result<Vec<Rational>, Stopped> {
        if let Some(nonzeros) = self.compact().filter(|_| x.len() == self.order) {
            return nonzeros.times(x, budget);
        }
        // Integer sums need no greatest common divisor for each term.
        let support = crate::number::support(x);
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
            _ => Ok(Self::from_dense(array)),
        }
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = Rational;

    #[inline]
    fn index(&self, place: (usize, usize)) -> &Rational {
        match self.dense.get() {
            Some(dense) => &dense[place],
            None => self.nonzeros().fraction(place.0, place.1),
        }
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    #[inline]
    fn index_mut(&mut self, place: (usize, usize)) -> &mut Rational {
        &mut self.dense_mut()[place]
    }
}

/// One row a line, with entries as integers or `p/q`.
impl fmt::Display for Matrix {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for i in 0..self.order {
            for j in 0..self.order {
                let end = if j + 1 == self.order { '\n' } else { ' ' };
                match self.compact() {
                    Some(nonzeros) => write!(out, "{}{end}", nonzeros.get(i, j).exact())?,
                    None => write!(out, "{}{end}", self[(i, j)])?,
                }
            }
        }
        Ok(())
    }
}

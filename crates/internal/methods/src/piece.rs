//! A matrix that the methods work on, with the facts that they share. Each fact is computed once, when first needed.

use crate::balance::{Accuracy, Balanced};
use budget::{Budget, Stopped, Unfinished};
use fractions::number::{bit_length, decimal};
use fractions::{IntegerMatrix, Matrix, Nonzeros, Rational, Value, largest_dense, nonzeros_of};
use rules::structure::form::{Survey, has_positive_diagonal, survey};
use rules::structure::{Links, components};
use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

/// A number with more significant bits than this was computed, and not chosen.
const ROUNDED_BITS: u32 = 40;
/// So many entries of so many rows tell what a matrix looks like.
const SAMPLED: usize = 8;

/// The whole matrix, an independent block of what the reductions made of it, or a strong component of either.
pub struct Piece<'a> {
    matrix: Cow<'a, Matrix>,
    /// For a strong component, the piece that it lies in, and its number there.
    parent: Option<(Arc<Piece<'a>>, usize)>,
    components: OnceLock<Vec<(Vec<usize>, Links)>>,
    has_positive_diagonal: OnceLock<bool>,
    looks_rounded: OnceLock<bool>,
    balanced: OnceLock<Option<Balanced>>,
    integer_rows: OnceLock<(IntegerMatrix, Vec<Rational>)>,
    survey: OnceLock<Survey>,
    /// The sign of its form, once a method has settled it.
    pub form: OnceLock<FormSign>,
    /// A vector whose signs it reverses, once a method has found one.
    pub reversed: OnceLock<Vec<Rational>>,
}

/// The sign of `x'Mx`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FormSign {
    /// It is positive definite.
    Definite,
    /// It is semidefinite and singular.
    Singular,
    /// It is negative at this vector.
    Negative(Vec<Rational>),
}

/// The fact in `cell`, computed now if need be.
fn known<T, E>(cell: &OnceLock<T>, compute: impl FnOnce() -> Result<T, E>) -> Result<&T, E> {
    if let Some(fact) = cell.get() {
        return Ok(fact);
    }
    let fact = compute()?;
    Ok(cell.get_or_init(|| fact))
}

impl<'a> Piece<'a> {
    /// A piece of which nothing is known yet.
    pub fn new(matrix: Cow<'a, Matrix>) -> Arc<Self> {
        Self::within(matrix, None)
    }

    /// The same for a matrix of its own.
    pub fn owning(matrix: Matrix) -> Arc<Self> {
        Self::new(Cow::Owned(matrix))
    }

    fn within(matrix: Cow<'a, Matrix>, parent: Option<(Arc<Self>, usize)>) -> Arc<Self> {
        Arc::new(Self {
            matrix,
            parent,
            components: OnceLock::new(),
            has_positive_diagonal: OnceLock::new(),
            looks_rounded: OnceLock::new(),
            balanced: OnceLock::new(),
            integer_rows: OnceLock::new(),
            survey: OnceLock::new(),
            form: OnceLock::new(),
            reversed: OnceLock::new(),
        })
    }

    /// The strong component with this number, as a piece.
    pub fn component(self: &Arc<Self>, number: usize) -> Arc<Self> {
        let matrix = self.nonzeros().principal(&self.components()[number].0).into_matrix(largest_dense(&self.matrix));
        Self::within(Cow::Owned(matrix), Some((Arc::clone(self), number)))
    }

    /// For a strong component, the piece that it lies in, with its indices and its links there.
    pub fn place(&self) -> Option<(&Self, &[usize], Links)> {
        let (parent, number) = self.parent.as_ref()?;
        let (indices, links) = &parent.components()[*number];
        Some((parent, indices, *links))
    }

    /// Its matrix.
    pub fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    /// The nonzeros of that.
    pub fn nonzeros(&self) -> &Nonzeros {
        nonzeros_of(&self.matrix)
    }

    /// The number of its rows.
    pub fn order(&self) -> usize {
        self.matrix.order()
    }

    /// The number of its nonzeros, or its order if that is more. One pass over it takes about this much work.
    pub fn size(&self) -> usize {
        self.nonzeros().count().max(self.order())
    }

    /// Its strong components, each with its links.
    pub fn components(&self) -> &[(Vec<usize>, Links)] {
        self.components.get_or_init(|| components(self.nonzeros()))
    }

    /// Whether it is one strong component.
    pub fn is_connected(&self) -> bool {
        self.parent.is_some() || self.components().len() == 1
    }

    /// Whether its diagonal is positive, which every search in doubles needs.
    pub fn has_positive_diagonal(&self) -> bool {
        *self.has_positive_diagonal.get_or_init(|| has_positive_diagonal(self.nonzeros()))
    }

    /// Whether three quarters of its entries are zero.
    pub fn is_sparse(&self) -> bool {
        self.nonzeros().count() <= self.order().saturating_pow(2) / 4
    }

    /// Whether most entries are long doubles or decimals. Such a matrix was computed, and has no exact coincidences.
    pub fn looks_rounded(&self) -> bool {
        let is_long = |entry: Value<'_>| match (entry.as_double(), entry) {
            (Some(double), _) => double.to_bits().trailing_zeros() < 53 - ROUNDED_BITS,
            (None, Value::Fraction(value)) => {
                !value.is_int() && bit_length(value.numerator()) > ROUNDED_BITS as usize && decimal(value).is_some()
            }
            (None, Value::Double(_)) => false,
        };
        *self.looks_rounded.get_or_init(|| {
            let rows = (0..self.order()).step_by(self.order().div_ceil(SAMPLED));
            let sample = rows.flat_map(|i| self.nonzeros().row(i).step_by(self.nonzeros().row(i).len() / SAMPLED + 1));
            sample.map(|(_, entry)| if is_long(entry) { 1 } else { -1 }).sum::<i32>() > 0
        })
    }

    /// Its balanced form in doubles, if it has one.
    pub(crate) fn balanced(&self, budget: &Budget) -> Result<Option<&Balanced>, Stopped> {
        Ok(known(&self.balanced, || Balanced::new(self.nonzeros(), Accuracy::CLOSE, budget))?.as_ref())
    }

    /// Its rows as coprime integers, and the factors that made them so.
    pub fn integer_rows(&self, budget: &Budget) -> Result<&(IntegerMatrix, Vec<Rational>), Unfinished> {
        known(&self.integer_rows, || fractions::integer_rows(&self.matrix, budget))
    }

    /// Those factors, or none if no method has needed the integers.
    pub fn row_factors(&self) -> &[Rational] {
        self.integer_rows.get().map_or(&[], |(_, factors)| factors)
    }

    /// What dominance and a Cholesky factorisation tell of its form, and where that broke down.
    pub(crate) fn survey(&self, budget: &Budget) -> Result<&Survey, Stopped> {
        known(&self.survey, || survey(&self.matrix, budget))
    }
}

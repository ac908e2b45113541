//! A square matrix as its nonzero entries, row by row. Doubles stay doubles.

mod builder;
mod components;
mod value;

pub use builder::Builder;
pub use value::{Value, odd_part};

use crate::number::{dot, power_of_two, primitive};
use crate::{Budget, Integer, Rational, Stopped};
use budget::work;
use std::ops::Range;
use std::sync::OnceLock;

#[derive(Clone, Debug)]
enum Values {
    Doubles(Vec<f64>),
    Fractions(Vec<Rational>),
}

impl Values {
    #[inline]
    fn get(&self, at: usize) -> Value<'_> {
        match self {
            Self::Doubles(values) => Value::Double(values[at]),
            Self::Fractions(values) => Value::Fraction(&values[at]),
        }
    }

    /// The first value that is no double turns all into fractions.
    #[inline]
    fn push(&mut self, value: Value<'_>) {
        match (&mut *self, value.as_double()) {
            (Self::Doubles(values), Some(double)) => values.push(double),
            (Self::Doubles(values), None) => {
                let earlier = values.iter().map(|&double| Value::Double(double).exact());
                *self = Self::Fractions(earlier.chain([value.exact()]).collect());
            }
            (Self::Fractions(values), _) => values.push(value.exact()),
        }
    }

    fn picked(&self, places: impl Iterator<Item = usize>) -> Self {
        match self {
            Self::Doubles(values) => Self::Doubles(places.map(|at| values[at]).collect()),
            Self::Fractions(values) => Self::Fractions(places.map(|at| values[at].clone()).collect()),
        }
    }
}

/// Compressed rows, each by ascending columns and without zeros. A [`Builder`] makes one.
#[derive(Clone, Debug)]
pub struct Nonzeros {
    starts: Vec<usize>,
    columns: Vec<u32>,
    values: Values,
    /// The doubles that have been asked for as fractions, in runs of [`RUN`].
    converted: OnceLock<Vec<OnceLock<Vec<Rational>>>>,
}

/// How many rows pass between two looks at the budget.
const ROWS_A_CHECK: usize = 64;
const RUN: usize = 64;
const BAND: usize = 16;

static ZERO: Rational = Rational::ZERO;

impl Nonzeros {
    fn new(starts: Vec<usize>, columns: Vec<u32>, values: Values) -> Self {
        Self { starts, columns, values, converted: OnceLock::new() }
    }

    /// The number of rows.
    pub fn order(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of nonzero entries.
    pub fn count(&self) -> usize {
        self.columns.len()
    }

    /// The entries, if all are doubles.
    pub fn doubles(&self) -> Option<&[f64]> {
        if let Values::Doubles(values) = &self.values { Some(values) } else { None }
    }

    #[inline]
    fn places(&self, i: usize) -> Range<usize> {
        self.starts[i]..self.starts[i + 1]
    }

    /// The entries of row `i`, with their columns.
    #[inline]
    pub fn row(&self, i: usize) -> impl ExactSizeIterator<Item = (usize, Value<'_>)> + Clone {
        self.places(i).map(|at| (self.columns[at] as usize, self.values.get(at)))
    }

    /// All entries, with their rows and columns.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, Value<'_>)> {
        (0..self.order()).flat_map(|i| self.row(i).map(move |(j, value)| (i, j, value)))
    }

    /// An entry, which may be zero.
    #[inline]
    pub fn get(&self, i: usize, j: usize) -> Value<'_> {
        self.place(i, j).map_or(Value::ZERO, |at| self.values.get(at))
    }

    #[inline]
    fn place(&self, i: usize, j: usize) -> Option<usize> {
        if self.places(i).len() == self.order() {
            return Some(self.starts[i] + j);
        }
        Some(self.starts[i] + self.columns[self.places(i)].binary_search(&(j as u32)).ok()?)
    }

    /// An entry as a fraction that lasts. A double is converted with only a few of its neighbours.
    pub(crate) fn fraction(&self, i: usize, j: usize) -> &Rational {
        assert!(i.max(j) < self.order(), "the place ({i}, {j}) is outside the matrix");
        let Some(at) = self.place(i, j) else { return &ZERO };
        let doubles = match &self.values {
            Values::Fractions(values) => return &values[at],
            Values::Doubles(doubles) => doubles,
        };
        let runs = self.converted.get_or_init(|| vec![OnceLock::new(); doubles.len().div_ceil(RUN)]);
        let convert = || doubles[at - at % RUN..].iter().take(RUN).map(|&value| Value::Double(value).exact()).collect();
        &runs[at / RUN].get_or_init(convert)[at % RUN]
    }

    /// Each `j` with `m_ij` and `m_ji`, where one of the two is not zero.
    pub fn pairs<'a>(&'a self, transpose: &'a Self, i: usize) -> impl Iterator<Item = (usize, Value<'a>, Value<'a>)> {
        let (mut row, mut column) = (self.places(i), transpose.places(i));
        std::iter::from_fn(move || {
            let next = |matrix: &Self, left: &Range<usize>| {
                if left.is_empty() { u32::MAX } else { matrix.columns[left.start] }
            };
            let (in_row, in_column) = (next(self, &row), next(transpose, &column));
            let j = Some(in_row.min(in_column)).filter(|&j| j != u32::MAX)?;
            let forth = if in_row == j { self.values.get(row.next()?) } else { Value::ZERO };
            let back = if in_column == j { transpose.values.get(column.next()?) } else { Value::ZERO };
            Some((j as usize, forth, back))
        })
    }

    /// The transpose.
    pub fn transpose(&self) -> Self {
        let order = self.order();
        let starts = builder::starts_of(order, &self.columns);
        let (mut next, mut rows) = (starts.clone(), vec![0; self.count()]);
        let mut places = vec![0u32; if self.doubles().is_some() { 0 } else { self.count() }];
        let mut doubles = vec![0.0; self.count() - places.len()];
        let mut carry = |i: usize, at: usize| {
            let target = &mut next[self.columns[at] as usize];
            rows[*target] = i as u32;
            match &self.values {
                Values::Doubles(values) => doubles[*target] = values[at],
                Values::Fractions(_) => places[*target] = at as u32,
            }
            *target += 1;
        };
        // Full rows go side by side, so that each column gets a whole line of the cache at a time.
        for first in (0..order).step_by(BAND) {
            let band = first..order.min(first + BAND);
            if self.starts[band.end] - self.starts[first] == band.len() * order {
                (0..order).for_each(|j| band.clone().for_each(|i| carry(i, self.starts[i] + j)));
            } else {
                band.for_each(|i| self.places(i).for_each(|at| carry(i, at)));
            }
        }
        let values = if places.is_empty() {
            Values::Doubles(doubles)
        } else {
            self.values.picked(places.iter().map(|&at| at as usize))
        };
        Self::new(starts, rows, values)
    }

    /// The principal submatrix on the ascending `indices`.
    pub fn principal(&self, indices: &[usize]) -> Self {
        // A table of positions pays only when it is not much longer than the rows that it serves.
        let mut table = Vec::new();
        if self.order() <= 16 * indices.len() {
            table.resize(self.order(), None);
            indices.iter().enumerate().for_each(|(at, &i)| table[i] = Some(at as u32));
        }
        let position = |j: usize| table.get(j).copied().unwrap_or_else(|| Some(indices.binary_search(&j).ok()? as u32));
        let (mut starts, mut columns, mut places) = (vec![0], Vec::new(), Vec::new());
        for &i in indices {
            for at in self.places(i) {
                if let Some(column) = position(self.columns[at] as usize) {
                    columns.push(column);
                    places.push(at);
                }
            }
            starts.push(columns.len());
        }
        Self::new(starts, columns, self.values.picked(places.into_iter()))
    }

    /// The matrix with `change(i, j, entry)` in place of each nonzero entry.
    pub fn map(&self, mut change: impl FnMut(usize, usize, Value<'_>) -> Rational) -> Self {
        let mut builder = Builder::new(self.order());
        self.entries().for_each(|(i, j, value)| builder.add(i, j, Value::Fraction(&change(i, j, value))));
        builder.finish()
    }

    /// `M - shift·I`.
    pub fn less_diagonal(&self, shift: &Rational) -> Self {
        let mut builder = Builder::new(self.order());
        for i in 0..self.order() {
            self.row(i).filter(|&(j, _)| j < i).for_each(|(j, value)| builder.add(i, j, value));
            builder.add(i, i, Value::Fraction(&(self.get(i, i).exact() - shift)));
            self.row(i).filter(|&(j, _)| j > i).for_each(|(j, value)| builder.add(i, j, value));
        }
        builder.finish()
    }

    /// Puts a positive multiple of the entries of row `i` into `integers`, and returns how to compute its factor.
    pub fn integer_row(&self, i: usize, integers: &mut Vec<Integer>) -> impl FnOnce() -> Rational + use<> {
        integers.clear();
        let (exponent, factor) = match &self.values {
            Values::Doubles(values) => {
                let parts = values[self.places(i)].iter().map(|&value| value::odd_part(value));
                let least = parts.clone().map(|(_, exponent)| exponent).min().unwrap_or(0);
                integers.extend(parts.map(|(odd, exponent)| Integer::from(odd) << (exponent - least) as usize));
                (-least, None)
            }
            Values::Fractions(values) => {
                let (factor, row) = primitive(&values[self.places(i)]);
                *integers = row;
                (0, Some(factor))
            }
        };
        move || factor.unwrap_or_else(|| power_of_two(exponent))
    }

    /// The product `Mx`.
    pub fn times(&self, x: &[Rational], budget: &Budget) -> Result<Vec<Rational>, Stopped> {
        let (x_factor, x) = primitive(x);
        work::spend(budget, work::of_big_products(self.count(), 0))?;
        let mut row = Vec::new();
        let row_product = |i| {
            budget.check_at(i, ROWS_A_CHECK)?;
            if self.row(i).all(|(j, _)| x[j].is_zero()) {
                return Ok(Rational::ZERO);
            }
            let factor = self.integer_row(i, &mut row);
            let terms = row.iter().zip(self.columns[self.places(i)].iter().map(|&j| &x[j as usize]));
            let total = terms.filter(|(_, x)| !x.is_zero()).fold(Integer::ZERO, |total, (entry, x)| total + entry * x);
            Ok(if total.is_zero() { Rational::ZERO } else { Rational::from(total) / (factor() * &x_factor) })
        };
        (0..self.order()).map(row_product).collect()
    }

    /// Whether each row adds up to zero.
    pub fn has_zero_row_sums(&self) -> bool {
        let mut row = Vec::new();
        (0..self.order()).all(|i| {
            let _ = self.integer_row(i, &mut row);
            dot(&row, &vec![Integer::ONE; row.len()]).is_zero()
        })
    }
}

impl PartialEq for Nonzeros {
    fn eq(&self, other: &Self) -> bool {
        self.order() == other.order() && self.entries().eq(other.entries())
    }
}

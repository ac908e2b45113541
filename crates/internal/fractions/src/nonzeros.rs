//! A square matrix as its nonzero entries, row by row. Doubles stay doubles.

mod builder;
mod components;
mod product;
mod rearrange;
mod value;

pub use builder::Builder;
pub use value::{Value, odd_part};

use crate::number::{dot, power_of_two, primitive};
use crate::{Budget, Integer, Rational, Stopped};
use budget::work;
use product::{Accumulator, LONGEST_ROW};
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
    /// A matrix without zeros has one list that serves every row, so its doubles take 8 bytes each.
    columns: Vec<u32>,
    values: Values,
    /// The doubles that have been asked for as fractions, in runs of [`RUN`].
    converted: OnceLock<Vec<OnceLock<Vec<Rational>>>>,
}

/// How many rows pass between two looks at the budget.
const ROWS_A_CHECK: usize = 64;
const RUN: usize = 64;
/// From this length on, a row of doubles is multiplied without big numbers.
const LONG_ROW: usize = 24;

static ZERO: Rational = Rational::ZERO;

impl Nonzeros {
    fn new(starts: Vec<usize>, mut columns: Vec<u32>, values: Values) -> Self {
        let order = starts.len() - 1;
        if starts[order] == order * order {
            columns.truncate(order);
            columns.shrink_to_fit();
        }
        Self { starts, columns, values, converted: OnceLock::new() }
    }

    /// None of the values may be zero.
    fn full(order: usize, values: Values) -> Self {
        Self::new((0..=order).map(|i| i * order).collect(), (0..order as u32).collect(), values)
    }

    /// The matrix with these finite entries, by rows.
    pub fn from_doubles(order: usize, mut entries: Vec<f64>) -> Self {
        assert!(entries.len() == order * order && entries.len() <= Builder::CAPACITY);
        if entries.iter().fold(true, |all, &entry| all & (entry != 0.0)) {
            return Self::full(order, Values::Doubles(entries));
        }
        let (mut starts, mut columns) = (vec![0], Vec::new());
        for row in entries.chunks_exact(order) {
            columns.extend((0..order as u32).filter(|&j| row[j as usize] != 0.0));
            starts.push(columns.len());
        }
        entries.retain(|&entry| entry != 0.0);
        entries.shrink_to_fit();
        Self::new(starts, columns, Values::Doubles(entries))
    }

    /// The number of rows.
    pub fn order(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of nonzero entries.
    pub fn count(&self) -> usize {
        self.starts[self.order()]
    }

    /// Whether no entry is zero.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.count() == self.order() * self.order()
    }

    /// The entries, if all are doubles.
    pub fn doubles(&self) -> Option<&[f64]> {
        if let Values::Doubles(values) = &self.values { Some(values) } else { None }
    }

    /// All entries by rows, if they are doubles and none is zero.
    pub fn full_doubles(&self) -> Option<&[f64]> {
        self.doubles().filter(|_| self.is_full())
    }

    /// The columns and the entries of row `i`, if all entries are doubles.
    #[inline]
    pub fn double_row(&self, i: usize) -> Option<(&[u32], &[f64])> {
        Some((self.columns_of(i), &self.doubles()?[self.places(i)]))
    }

    #[inline]
    fn columns_of(&self, i: usize) -> &[u32] {
        if self.is_full() { &self.columns } else { &self.columns[self.places(i)] }
    }

    #[inline]
    fn places(&self, i: usize) -> Range<usize> {
        self.starts[i]..self.starts[i + 1]
    }

    /// The entries of row `i`, with their columns.
    #[inline]
    pub fn row(&self, i: usize) -> impl ExactSizeIterator<Item = (usize, Value<'_>)> + Clone {
        self.columns_of(i).iter().zip(self.places(i)).map(|(&j, at)| (j as usize, self.values.get(at)))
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
        let mut row = self.row(i).peekable();
        let mut column = transpose.row(i).peekable();
        std::iter::from_fn(move || {
            let in_row = row.peek().map_or(usize::MAX, |entry| entry.0);
            let in_column = column.peek().map_or(usize::MAX, |entry| entry.0);
            let j = in_row.min(in_column);
            let forth = if in_row == j { row.next()?.1 } else { Value::ZERO };
            let back = if in_column == j { column.next()?.1 } else { Value::ZERO };
            Some((j, forth, back))
        })
    }

    /// Whether `are_alike(m_ij, m_ji)` for each entry that is not zero. It must not depend on their order.
    pub fn mirrors(&self, are_alike: impl Fn(Value<'_>, Value<'_>) -> bool) -> bool {
        let Some(entries) = self.full_doubles() else {
            return self.entries().all(|(i, j, entry)| are_alike(entry, self.get(j, i)));
        };
        vectors::all_mirrored(entries, self.order(), |_, row, column| {
            row.iter().zip(column).all(|(&forth, &back)| are_alike(Value::Double(forth), Value::Double(back)))
        })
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
        let has_long_rows = self.doubles().is_some() && self.count() >= LONG_ROW * self.order();
        let mut accumulator = if has_long_rows { Accumulator::new(&x) } else { None };
        let work = match accumulator {
            Some(_) => work::of(self.count(), 4),
            None => work::of_big_products(self.count(), 0),
        };
        work::spend(budget, work)?;
        let mut row = Vec::new();
        let row_product = |i| {
            budget.check_at(i, ROWS_A_CHECK)?;
            let columns = self.columns_of(i);
            if columns.iter().all(|&j| x[j as usize].is_zero()) {
                return Ok(Rational::ZERO);
            }
            if let (Some(accumulator), Some((_, values))) = (&mut accumulator, self.double_row(i))
                && columns.len() <= LONGEST_ROW
            {
                return Ok(accumulator.times(columns, values) / &x_factor);
            }
            let factor = self.integer_row(i, &mut row);
            let terms = row.iter().zip(columns.iter().map(|&j| &x[j as usize]));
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

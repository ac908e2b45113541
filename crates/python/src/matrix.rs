//! An exact matrix that Python holds by its nonzeros.

use crate::values::{Number, Values, hexadecimal, invalid, words};
use commands::Input;
use formats::Labels;
use fractions::nonzeros::Builder;
use fractions::{MatrixError, Nonzeros, Value, nonzeros_of, number::to_f64};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

/// A sparse matrix is made dense up to this order, at which it takes some 10 GB.
const LARGEST_DENSE: usize = 15_000;
/// A double with more significant bits than this, and a fractional part, was probably rounded.
const CHOSEN_BITS: u32 = 20;

#[pyclass(frozen, module = "suffmat._native")]
pub struct Matrix {
    pub input: Input,
    /// What a person should know about how its labels were paired.
    #[pyo3(get)]
    note: Option<String>,
}

/// The row, the column and the place among the values, for each entry.
pub fn assemble(
    order: usize,
    values: &Values,
    entries: impl Iterator<Item = (usize, usize, usize)>,
) -> PyResult<Input> {
    let (mut builder, mut bits) = (Builder::new(order), 0);
    for (i, j, at) in entries {
        if i.max(j) >= order || at >= values.count() {
            return Err(invalid("an entry lies outside the matrix"));
        }
        let add = |value: Value<'_>| {
            if let Value::Double(double) = value {
                bits = most_bits(bits, double);
            }
            builder.add(i, j, value);
        };
        values.with(at, add).ok_or_else(|| invalid(MatrixError::NotFinite(i + 1, j + 1)))?;
    }
    Ok(input(builder.finish(), bits))
}

/// The same for all entries by rows, from the place `first` on. An array of doubles is taken as it is.
pub fn assemble_dense(order: usize, values: &Values, first: usize) -> PyResult<Input> {
    let size = order * order;
    if let Values::Packed('f', bytes) = values
        && let Some(words) = words(bytes).get(first..first + size)
    {
        let doubles: Vec<f64> = words.iter().map(|&word| f64::from_le_bytes(word)).collect();
        if vectors::are_finite(&doubles) {
            let bits = doubles.iter().copied().fold(0, most_bits);
            return Ok(input(Nonzeros::from_doubles(order, doubles), bits));
        }
    }
    assemble(order, values, (0..size).map(|at| (at / order, at % order, first + at)))
}

/// The larger of `bits` and the significant bits of a double that is no integer.
fn most_bits(bits: u32, double: f64) -> u32 {
    let own = 53 - (double.to_bits() | 1 << 52).trailing_zeros();
    if own > bits && double.fract() != 0.0 { own } else { bits }
}

fn input(nonzeros: Nonzeros, bits: u32) -> Input {
    let rounding = (bits > CHOSEN_BITS).then(|| 0.5f64.powi(bits as i32 - 2));
    Input { matrix: nonzeros.into_matrix(LARGEST_DENSE), rounding, labels: Labels::default() }
}

pub fn check_shape(height: usize, width: usize, count: usize) -> PyResult<()> {
    match () {
        () if height.min(width) == 0 => Err(invalid(MatrixError::Empty)),
        () if height != width => Err(invalid(MatrixError::NotSquare(height, width))),
        () if height.max(count) > Builder::CAPACITY => Err(invalid("the matrix is too large to be indexed in 32 bits")),
        () => Ok(()),
    }
}

impl From<&Input> for Matrix {
    fn from(input: &Input) -> Self {
        // Copies share the nonzeros, where a dense form would be copied for each call.
        let matrix = nonzeros_of(&input.matrix).clone().into_matrix(LARGEST_DENSE);
        Self { input: Input { matrix, rounding: input.rounding, labels: input.labels.clone() }, note: None }
    }
}

#[pymethods]
impl Matrix {
    /// The values are all the entries by rows, or those at `places`: the start of each row, and the columns.
    ///
    /// `labels` name the rows. The columns are put in their order by `headings`.
    #[new]
    #[pyo3(signature = (shape, values, places, labels, headings=None))]
    fn new(
        py: Python<'_>,
        shape: (usize, usize),
        values: Values,
        places: Option<(PyBackedBytes, PyBackedBytes)>,
        labels: Option<Vec<String>>,
        headings: Option<Vec<String>>,
    ) -> PyResult<Self> {
        let (height, width) = shape;
        check_shape(height, width, values.count())?;
        let index = |bytes: &[u8], at: usize| {
            words(bytes).get(at).map_or(usize::MAX, |word| u64::from_le_bytes(*word) as usize)
        };
        let mut labels = Labels::new(height, labels);
        let pairing = labels.add_columns(Labels::new(width, headings)).map_err(invalid)?;
        let column_of = pairing.apply((0..width).collect());
        let input = py.detach(|| match &places {
            None if column_of.is_sorted() => assemble_dense(height, &values, 0),
            None => {
                let row = |i: usize| column_of.iter().enumerate().map(move |(j, column)| (i, j, i * width + column));
                assemble(height, &values, (0..height).flat_map(row))
            }
            Some((starts, columns)) => {
                let row = |i| (index(starts, i)..index(starts, i + 1)).map(move |at| (i, index(columns, at), at));
                assemble(height, &values, (0..height).flat_map(row))
            }
        })?;
        Ok(Self { input: Input { labels, ..input }, note: pairing.note })
    }

    #[getter]
    fn order(&self) -> usize {
        self.input.matrix.order()
    }

    #[getter]
    fn labels(&self) -> Option<Vec<String>> {
        self.input.labels.names().map(<[String]>::to_vec)
    }

    #[getter]
    fn count(&self) -> usize {
        nonzeros_of(&self.input.matrix).count()
    }

    /// Those of the nonzeros, as the constructor takes them.
    fn places(&self) -> (Vec<u8>, Vec<u8>) {
        let rows = nonzeros_of(&self.input.matrix);
        let ends = (0..rows.order()).scan(0, |end, i| {
            *end += rows.row(i).len() as u64;
            Some(*end)
        });
        let columns = rows.entries().flat_map(|(_, j, _)| (j as u64).to_le_bytes());
        ([0].into_iter().chain(ends).flat_map(u64::to_le_bytes).collect(), columns.collect())
    }

    /// The nonzeros as the nearest doubles, and whether that is what they are.
    fn doubles(&self) -> (Vec<u8>, bool) {
        let rows = nonzeros_of(&self.input.matrix);
        let rounded = rows.entries().map(|(.., value)| value.as_double().unwrap_or_else(|| to_f64(&value.exact())));
        (rounded.flat_map(f64::to_le_bytes).collect(), rows.doubles().is_some())
    }

    fn fractions(&self) -> Vec<Number> {
        nonzeros_of(&self.input.matrix)
            .entries()
            .map(|(.., value)| Number::Fraction(hexadecimal(&value.exact())))
            .collect()
    }
}

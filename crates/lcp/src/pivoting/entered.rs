//! A column that has entered a basis in floating point, in terms of the basis before it.

use super::precision::Precision;

/// It is held by its nonzeros if at most one entry in so many is one.
const SPARSE_SHARE: usize = 4;

pub(super) struct Entered<P: Precision> {
    /// That of the pivot.
    pub(super) inverse: P::Number,
    /// The positions of the values. Without them, every position has one.
    places: Option<Vec<u32>>,
    values: Vec<P::Number>,
}

impl<P: Precision> Entered<P> {
    pub(super) fn new(column: Vec<P::Number>, position: usize) -> Self {
        let (field, is_held) = (P::default(), |entry: &P::Number| !P::default().is_zero(*entry));
        let inverse = field.inverse(column[position]);
        if SPARSE_SHARE * column.iter().filter(|entry| is_held(entry)).count() > column.len() {
            return Self { inverse, places: None, values: column };
        }
        let (places, values) = (0..).zip(column).filter(|(_, entry)| is_held(entry)).unzip();
        Self { inverse, places: Some(places), values }
    }

    /// About what one use of it takes, in multiplications within a dense loop.
    pub(super) fn work(&self) -> usize {
        self.values.len() * if self.places.is_some() { SPARSE_SHARE } else { 1 }
    }

    /// Expresses x in the basis that has this column at `position`.
    #[inline]
    pub(super) fn exchange(&self, x: &mut [P::Number], position: usize) {
        let field = P::default();
        if field.is_zero(x[position]) {
            return;
        }
        let step = field.product(x[position], self.inverse);
        match &self.places {
            None => field.subtract_multiple(x, step, &self.values),
            Some(places) => {
                for (&at, &value) in places.iter().zip(&self.values) {
                    x[at as usize] = field.less_product(x[at as usize], step, value);
                }
            }
        }
        x[position] = step;
    }

    /// `start` less its product with y.
    pub(super) fn less_dot(&self, start: P::Number, y: &[P::Number]) -> P::Number {
        match &self.places {
            None => P::default().less_dot(start, y, &self.values),
            Some(places) => P::default().less_sparse_dot(start, places, &self.values, y),
        }
    }
}

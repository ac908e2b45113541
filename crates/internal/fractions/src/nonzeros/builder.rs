//! Collects entries in any order, and compresses them.

use super::{Nonzeros, Value, Values};
use crate::number::sum;

/// A list of entries. Those that share a place are added, exactly.
#[derive(Clone, Debug)]
pub struct Builder {
    order: usize,
    rows: Vec<u32>,
    columns: Vec<u32>,
    values: Values,
}

impl Builder {
    /// The most rows, and the most entries.
    pub const CAPACITY: usize = u32::MAX as usize - 1;

    /// An empty list for a matrix of this order.
    pub fn new(order: usize) -> Self {
        assert!(order <= Self::CAPACITY);
        Self { order, rows: Vec::new(), columns: Vec::new(), values: Values::Doubles(Vec::new()) }
    }

    /// Adds `value` to the entry in row `i` and column `j`.
    #[inline]
    pub fn add(&mut self, i: usize, j: usize, value: Value<'_>) {
        assert!(i.max(j) < self.order && self.rows.len() < Self::CAPACITY);
        if value.sgn() != 0 {
            self.rows.push(i as u32);
            self.columns.push(j as u32);
            self.values.push(value);
        }
    }

    /// The matrix.
    pub fn finish(self) -> Nonzeros {
        let Self { order, rows, columns, values } = self;
        if rows.iter().zip(&columns).is_sorted_by(|a, b| a < b) {
            return Nonzeros::new(starts_of(order, &rows), columns, values);
        }
        let (starts, mut places) = group_by(order, &rows);
        let (mut new_starts, mut new_columns, mut sums) = (vec![0], Vec::new(), Values::Doubles(Vec::new()));
        for i in 0..order {
            let row = &mut places[starts[i]..starts[i + 1]];
            row.sort_unstable_by_key(|&at| columns[at as usize]);
            for shared in row.chunk_by(|&a, &b| columns[a as usize] == columns[b as usize]) {
                let total = (shared.len() > 1).then(|| sum(shared.iter().map(|&at| values.get(at as usize).exact())));
                let value = total.as_ref().map_or(values.get(shared[0] as usize), Value::Fraction);
                if value.sgn() != 0 {
                    new_columns.push(columns[shared[0] as usize]);
                    sums.push(value);
                }
            }
            new_starts.push(new_columns.len());
        }
        Nonzeros::new(new_starts, new_columns, sums)
    }
}

/// For each key up to `order`, how many keys are smaller.
pub(super) fn starts_of(order: usize, keys: &[u32]) -> Vec<usize> {
    let mut starts = vec![0; order + 1];
    keys.iter().for_each(|&key| starts[key as usize + 1] += 1);
    (0..order).for_each(|key| starts[key + 1] += starts[key]);
    starts
}

/// A stable counting sort: where each key starts, and the places of the keys in that order.
fn group_by(order: usize, keys: &[u32]) -> (Vec<usize>, Vec<u32>) {
    let starts = starts_of(order, keys);
    let (mut next, mut places) = (starts.clone(), vec![0; keys.len()]);
    for (at, &key) in keys.iter().enumerate() {
        places[next[key as usize]] = at as u32;
        next[key as usize] += 1;
    }
    (starts, places)
}

//! The sparse beginning of a factorisation.
//!
//! A row or a column is open until it has a pivot, or is found to have none. Entries stay in their rows: one in a
//! column that closed before its row belongs to L, and any other to U.

use super::field::Field;
use crate::{Budget, Stopped};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A pivot must have this share of the largest size in its row.
const THRESHOLD: f64 = 0.1;
/// The rest is treated as dense once one entry in so many is stored.
const DENSE_SHARE: usize = 3;
/// A sparse update takes about as long as this many multiplications in a dense loop.
const UPDATE_COST: usize = 30;
/// The count of a line that is no longer open.
const CLOSED: u32 = u32::MAX;

/// The rows, or the columns.
struct Lines {
    /// The entries of each within the open part.
    counts: Vec<u32>,
    open: usize,
    /// Counts with their lines. Those that are out of date are dropped when they come up.
    queue: BinaryHeap<Reverse<(u32, u32)>>,
}

impl Lines {
    fn new(counts: Vec<u32>) -> Self {
        Self { open: counts.len(), counts, queue: BinaryHeap::new() }
    }

    fn is_open(&self, line: usize) -> bool {
        self.counts[line] != CLOSED
    }

    fn all_open(&self) -> impl Iterator<Item = usize> {
        (0..self.counts.len()).filter(|&line| self.is_open(line))
    }

    fn enqueue(&mut self, line: usize) {
        self.queue.push(Reverse((self.counts[line], line as u32)));
    }

    fn shortest(&mut self) -> Option<usize> {
        loop {
            let Reverse((count, line)) = *self.queue.peek()?;
            if self.counts[line as usize] == count {
                return Some(line as usize);
            }
            self.queue.pop();
        }
    }
}

pub(super) struct Elimination<F: Field> {
    field: F,
    pub(super) rows: Vec<Vec<(u32, F::Number)>>,
    /// Rows and columns, in order.
    pub(super) pivots: Vec<(usize, usize)>,
    pub(super) work: usize,
    /// The rows that have an entry in each column, closed ones included.
    members: Vec<Vec<u32>>,
    row_lines: Lines,
    column_lines: Lines,
    open_entries: usize,
}

impl<F: Field> Elimination<F> {
    pub(super) fn new(field: F, rows: Vec<Vec<(u32, F::Number)>>, width: usize) -> Self {
        let mut counts = vec![0; width];
        rows.iter().flatten().for_each(|&(j, _)| counts[j as usize] += 1);
        let mut members: Vec<Vec<u32>> = counts.iter().map(|&count| Vec::with_capacity(count as usize)).collect();
        for (i, row) in rows.iter().enumerate() {
            row.iter().for_each(|&(j, _)| members[j as usize].push(i as u32));
        }
        let open_entries = rows.iter().map(Vec::len).sum();
        let (row_lines, column_lines) =
            (Lines::new(rows.iter().map(|row| row.len() as u32).collect()), Lines::new(counts));
        let work = UPDATE_COST * (open_entries + 4 * width);
        Self { field, rows, pivots: Vec::new(), work, members, row_lines, column_lines, open_entries }
    }

    /// Eliminates until the open part is dense.
    pub(super) fn run(&mut self, budget: &Budget) -> Result<(), Stopped> {
        self.take_singletons();
        for lines in [&mut self.row_lines, &mut self.column_lines] {
            lines.queue = lines.all_open().map(|line| Reverse((lines.counts[line], line as u32))).collect();
        }
        while DENSE_SHARE * self.open_entries < self.row_lines.open * self.column_lines.open {
            budget.check_at(self.pivots.len(), 32)?;
            if let Some((i, j)) = self.choose() {
                self.eliminate(i, j);
            }
        }
        Ok(())
    }

    /// The open rows, the open columns, and their entries by rows.
    pub(super) fn remainder(&self) -> (Vec<usize>, Vec<usize>, Vec<F::Number>) {
        let (rows, columns): (Vec<usize>, Vec<usize>) =
            (self.row_lines.all_open().collect(), self.column_lines.all_open().collect());
        let mut place = vec![0; self.members.len()];
        columns.iter().enumerate().for_each(|(at, &j)| place[j] = at);
        let mut entries = vec![F::ZERO; rows.len() * columns.len()];
        for (at, &i) in rows.iter().enumerate() {
            self.open_row(i).for_each(|(j, value)| entries[at * columns.len() + place[j]] = value);
        }
        (rows, columns, entries)
    }

    fn open_row(&self, i: usize) -> impl Iterator<Item = (usize, F::Number)> {
        self.rows[i].iter().map(|&(j, value)| (j as usize, value)).filter(|&(j, _)| self.column_lines.is_open(j))
    }

    fn open_column(&self, j: usize) -> impl Iterator<Item = usize> {
        self.members[j].iter().map(|&i| i as usize).filter(|&i| self.row_lines.is_open(i))
    }

    fn entry(&self, i: usize, j: usize) -> F::Number {
        self.rows[i][self.rows[i].partition_point(|&(at, _)| (at as usize) < j)].1
    }

    /// Closes a row, and reports each open column that is shorter for it.
    fn close_row(&mut self, i: usize, mut shortened: impl FnMut(usize, u32)) {
        self.open_entries -= std::mem::replace(&mut self.row_lines.counts[i], CLOSED) as usize;
        self.row_lines.open -= 1;
        for &(j, _) in &self.rows[i] {
            if self.column_lines.is_open(j as usize) {
                self.column_lines.counts[j as usize] -= 1;
                shortened(j as usize, self.column_lines.counts[j as usize]);
            }
        }
    }

    fn close_column(&mut self, j: usize, mut shortened: impl FnMut(usize, u32)) {
        self.open_entries -= std::mem::replace(&mut self.column_lines.counts[j], CLOSED) as usize;
        self.column_lines.open -= 1;
        for &i in &self.members[j] {
            if self.row_lines.is_open(i as usize) {
                self.row_lines.counts[i as usize] -= 1;
                shortened(i as usize, self.row_lines.counts[i as usize]);
            }
        }
    }

    /// Pivots on the lines with one entry, which changes no value.
    fn take_singletons(&mut self) {
        let singles = |lines: &Lines| lines.all_open().filter(|&line| lines.counts[line] == 1).collect::<Vec<_>>();
        let (mut rows, mut columns) = (singles(&self.row_lines), singles(&self.column_lines));
        while !(rows.is_empty() && columns.is_empty()) {
            let pivot = match rows.pop() {
                Some(i) => self.open_row(i).next().map(|(j, _)| (i, j)),
                None => columns.pop().and_then(|j| Some((self.open_column(j).next()?, j))),
            };
            let is_fit = |&(i, j): &(usize, usize)| {
                self.row_lines.is_open(i) && self.column_lines.is_open(j) && self.field.size(self.entry(i, j)) > 0.0
            };
            if let Some((i, j)) = pivot.filter(is_fit) {
                self.close_row(i, |j, count| columns.extend((count == 1).then_some(j)));
                self.close_column(j, |i, count| rows.extend((count == 1).then_some(i)));
                self.pivots.push((i, j));
            }
        }
    }

    /// The best pivot in the shortest row and the shortest column. If that row has none, it is closed instead.
    fn choose(&mut self) -> Option<(usize, usize)> {
        let (row, column) = self.row_lines.shortest().zip(self.column_lines.shortest()).expect("both kinds are open");
        let least_size =
            |i: usize| THRESHOLD * self.open_row(i).map(|(_, value)| self.field.size(value)).fold(0.0, f64::max);
        let fill =
            |i: usize, j: usize| u64::from(self.row_lines.counts[i] - 1) * u64::from(self.column_lines.counts[j] - 1);
        let least = least_size(row);
        let mut changed = Vec::new();
        if least == 0.0 {
            self.close_row(row, |j, _| changed.push(j));
            changed.into_iter().for_each(|j| self.column_lines.enqueue(j));
            return None;
        }
        if self.open_column(column).all(|i| self.field.size(self.entry(i, column)) == 0.0) {
            self.close_column(column, |i, _| changed.push(i));
            changed.into_iter().for_each(|i| self.row_lines.enqueue(i));
            return None;
        }
        let fit = self.open_row(row).filter(|&(_, value)| self.field.size(value) >= least);
        let mut best = fit.map(|(j, _)| (row, j)).min_by_key(|&(i, j)| fill(i, j)).expect("the largest is fit");
        for i in self.open_column(column) {
            let size = self.field.size(self.entry(i, column));
            if fill(i, column) < fill(best.0, best.1) && size > 0.0 && size >= least_size(i) {
                best = (i, column);
            }
        }
        Some(best)
    }

    fn eliminate(&mut self, row: usize, column: usize) {
        let field = self.field;
        let inverse = field.inverse(self.entry(row, column));
        let (mut rows, mut columns) = (Vec::new(), Vec::new());
        self.close_column(column, |i, _| rows.extend((i != row).then_some(i)));
        self.close_row(row, |j, _| columns.push(j));
        self.pivots.push((row, column));
        let nonzeros = self.open_row(row).filter(|&(_, value)| !field.is_zero(value));
        let pivot_row: Vec<_> = nonzeros.map(|(j, value)| (j as u32, field.product(value, inverse))).collect();
        let mut added = Vec::new();
        for &i in &rows {
            let factor = self.entry(i, column);
            if !field.is_zero(factor) {
                subtract_row(field, &mut self.rows[i], factor, &pivot_row, &mut added);
                self.row_lines.counts[i] += added.len() as u32;
                self.open_entries += added.len();
                for (j, _) in added.drain(..) {
                    self.members[j as usize].push(i as u32);
                    self.column_lines.counts[j as usize] += 1;
                }
            }
            self.row_lines.enqueue(i);
        }
        columns.into_iter().for_each(|j| self.column_lines.enqueue(j));
        self.work += UPDATE_COST * (rows.len() + 4) * (pivot_row.len() + 4);
    }
}

/// Subtracts `factor · source` from `target`, and lists in `added` the entries that are new there.
fn subtract_row<F: Field>(
    field: F,
    target: &mut Vec<(u32, F::Number)>,
    factor: F::Number,
    source: &[(u32, F::Number)],
    added: &mut Vec<(u32, F::Number)>,
) {
    // A search pays in a row that is much longer than the source, such as a full one.
    let (is_long, mut at) = (target.len() > 8 * source.len(), 0);
    for &(j, value) in source {
        let rest = &target[at..];
        at += if is_long {
            rest.partition_point(|entry| entry.0 < j)
        } else {
            rest.iter().take_while(|entry| entry.0 < j).count()
        };
        match target.get_mut(at).filter(|entry| entry.0 == j) {
            Some(entry) => entry.1 = field.less_product(entry.1, factor, value),
            None => added.push((j, field.less_product(F::ZERO, factor, value))),
        }
    }
    // The two sorted lists are merged from their ends.
    let mut unmoved = target.len();
    target.extend_from_slice(added);
    for (before, &entry) in added.iter().enumerate().rev() {
        while unmoved > 0 && target[unmoved - 1].0 > entry.0 {
            target[unmoved + before] = target[unmoved - 1];
            unmoved -= 1;
        }
        target[unmoved + before] = entry;
    }
}

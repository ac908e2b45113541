//! The dense end of a factorisation: row after row, each pivoting on its largest entry.

use super::field::Field;
use crate::{Budget, Stopped};

/// So many rows are reduced together, which reads each earlier row from memory once for all of them.
const BATCH: usize = 16;

/// L, with its diagonal, and U, without, in one square that is stored by rows.
pub(super) struct Block<N> {
    order: usize,
    entries: Vec<N>,
}

/// A row and a column.
type Pivot = (usize, usize);

impl<N: Copy> Block<N> {
    /// Factors the rows of this width. A row that depends on earlier ones gets no pivot.
    pub(super) fn factor<F: Field<Number = N>>(
        field: F,
        mut entries: Vec<N>,
        width: usize,
        budget: &Budget,
    ) -> Result<(Self, Vec<Pivot>), Stopped> {
        let height = entries.len().checked_div(width).unwrap_or(0);
        let (mut rows, mut columns): (Vec<usize>, Vec<usize>) = (Vec::new(), (0..width).collect());
        let reduce = |entries: &mut [N], i: usize, step: usize, pivot_row: usize| {
            let (above, below) = entries.split_at_mut(i * width);
            let factor = below[step];
            if !field.is_zero(factor) {
                field.subtract_multiple(
                    &mut below[step + 1..width],
                    factor,
                    &above[pivot_row * width..][step + 1..width],
                );
            }
        };
        for first in (0..height).step_by(BATCH) {
            budget.check()?;
            let end = height.min(first + BATCH);
            for (step, &pivot_row) in rows.iter().enumerate() {
                (first..end).for_each(|i| reduce(&mut entries, i, step, pivot_row));
            }
            for i in first..end {
                let step = rows.len();
                let sizes = (step..width).map(|j| (field.size(entries[i * width + j]), j));
                let (size, chosen) = sizes.fold((0.0, step), |best, next| if next.0 > best.0 { next } else { best });
                if size == 0.0 {
                    continue;
                }
                if chosen != step {
                    columns.swap(step, chosen);
                    entries.chunks_exact_mut(width).for_each(|row| row.swap(step, chosen));
                }
                let inverse = field.inverse(entries[i * width + step]);
                entries[i * width..][step + 1..width]
                    .iter_mut()
                    .for_each(|entry| *entry = field.product(*entry, inverse));
                rows.push(i);
                (i + 1..end).for_each(|later| reduce(&mut entries, later, step, i));
            }
        }
        let order = rows.len();
        for (step, &i) in rows.iter().enumerate() {
            entries.copy_within(i * width..i * width + order, step * order);
        }
        entries.truncate(order * order);
        Ok((Self { order, entries }, rows.into_iter().zip(columns).collect()))
    }

    pub(super) fn order(&self) -> usize {
        self.order
    }

    #[inline]
    pub(super) fn row(&self, step: usize) -> &[N] {
        &self.entries[step * self.order..][..self.order]
    }
}

//! Principal pivots without fractions.
//!
//! **Idea and source.** A transform is kept as integers over one denominator. Each is a minor of the first
//! matrix, so every division is exact (Edmonds, Bareiss).
//!
//! **Departures.** The integers live in `i128` until one might not fit, and there the division is a product
//! with an inverse modulo 2^128. Positions that will not be pivoted on keep no entries against one another.
//!
//! **Example.** A pivot on the first index of `[2 1; 1 3]` gives `[1 -1; 1 5]` over the denominator 2.

use crate::number::bit_length;
use crate::{Budget, Integer, IntegerMatrix, Signed, Stopped, Wide};
use budget::work;

/// A principal pivot transform of an integer matrix.
///
/// Positions below [`Tableau::active`] can be pivoted on. The later ones are passive: they keep
/// their entries against active positions, but not against one another.
#[derive(Clone, Debug)]
pub struct Tableau {
    size: usize,
    active: usize,
    cells: Cells,
}

/// The entries by rows, and then the denominator.
#[derive(Clone, Debug)]
enum Cells {
    Small(Vec<i128>),
    Big(Vec<Integer>),
}

macro_rules! with_cells {
    ($cells:expr, $name:ident => $body:expr) => {
        match $cells {
            Cells::Small($name) => $body,
            Cells::Big($name) => $body,
        }
    };
}

impl Tableau {
    /// The matrix itself, with every position active.
    pub fn new(matrix: &IntegerMatrix) -> Self {
        let size = matrix.order();
        let one = Integer::ONE;
        let entries = || (0..size).flat_map(|i| matrix.row(i)).chain([&one]);
        let small = |entry| i128::try_from(entry).ok().filter(|&value| value != i128::MIN);
        let cells = match entries().map(small).collect() {
            Some(cells) => Cells::Small(cells),
            None => Cells::Big(entries().cloned().collect()),
        };
        Self { size, active: size, cells }
    }

    /// The number of positions.
    #[inline]
    pub fn size(&self) -> usize {
        self.size
    }

    /// The number of active positions.
    #[inline]
    pub fn active(&self) -> usize {
        self.active
    }

    /// The sign of an entry: -1, 0 or 1.
    #[inline]
    pub fn sign(&self, row: usize, column: usize) -> i8 {
        debug_assert!(row.min(column) < self.active);
        match &self.cells {
            Cells::Small(cells) => cells[row * self.size + column].signum() as i8,
            Cells::Big(cells) => cells[row * self.size + column].sgn(),
        }
    }

    /// An entry times the denominator.
    pub fn numerator(&self, row: usize, column: usize) -> Integer {
        self.cell(row * self.size + column)
    }

    /// [`Tableau::numerator`] in floating point.
    pub fn approximate(&self, row: usize, column: usize) -> Wide {
        match &self.cells {
            Cells::Small(cells) => Wide::new(cells[row * self.size + column] as f64, 0),
            Cells::Big(cells) => Wide::from(&cells[row * self.size + column]),
        }
    }

    /// The common denominator: the absolute value of the minor on all that has been pivoted on.
    pub fn denominator(&self) -> Integer {
        self.cell(self.size * self.size)
    }

    fn cell(&self, at: usize) -> Integer {
        match &self.cells {
            Cells::Small(cells) => cells[at].into(),
            Cells::Big(cells) => cells[at].clone(),
        }
    }

    /// The numerators on the active positions.
    pub fn active_block(&self) -> IntegerMatrix {
        IntegerMatrix::from_fn(self.active, |i, j| self.numerator(i, j))
    }

    /// An estimate of the memory held.
    pub fn bytes(&self) -> usize {
        match &self.cells {
            Cells::Small(cells) => size_of_val(&cells[..]),
            Cells::Big(cells) => cells.iter().map(|cell| size_of::<Integer>() + bit_length(cell) / 8).sum(),
        }
    }

    /// The transform on `positions`, of which the first `active` must be active and stay so.
    pub fn select(&self, positions: &[usize], active: usize) -> Self {
        let cells = match &self.cells {
            Cells::Small(cells) => Cells::Small(gather(cells, self.size, positions, active)),
            Cells::Big(cells) => Cells::Big(gather(cells, self.size, positions, active)),
        };
        Self { size: positions.len(), active, cells }
    }

    /// Makes the positions from `active` on passive.
    pub fn deactivate_from(&mut self, active: usize) {
        self.active = self.active.min(active);
    }

    /// Pivots on distinct active `positions`, and returns the sign of their block's determinant.
    ///
    /// After a zero or a stop the tableau holds nothing meaningful.
    pub fn pivot(&mut self, positions: &[usize], budget: &Budget) -> Result<i8, Stopped> {
        let size = self.size;
        let mut swaps = Vec::new();
        for (done, &k) in positions.iter().enumerate() {
            let Some(&row) = positions[done..].iter().find(|&&row| self.sign(row, k) != 0) else {
                return Ok(0);
            };
            if row != k {
                with_cells!(&mut self.cells, cells => (0..size).for_each(|j| cells.swap(row * size + j, k * size + j)));
                swaps.push((row, k));
            }
            self.exchange(k, budget)?;
        }
        // Rows swapped before an exchange come out as swapped columns.
        for &(a, b) in swaps.iter().rev() {
            with_cells!(&mut self.cells, cells => (0..size).for_each(|i| cells.swap(i * size + a, i * size + b)));
        }
        let negative = self.denominator().sgn() < 0;
        if negative {
            with_cells!(&mut self.cells, cells => cells.iter_mut().for_each(negate));
        }
        Ok(if negative == (swaps.len() % 2 == 1) { 1 } else { -1 })
    }

    /// One Gauss-Jordan step on the nonzero diagonal entry `k`.
    fn exchange(&mut self, k: usize, budget: &Budget) -> Result<(), Stopped> {
        let (size, active) = (self.size, self.active);
        let bits = if let Cells::Big(cells) = &self.cells { bit_length(&cells[k * size + k]) } else { 0 };
        work::spend(budget, work::of_big_products(size * active, bits) / if bits == 0 { 4 } else { 1 })?;
        let mut resume = 0;
        if let Cells::Small(cells) = &mut self.cells
            && let Some(at) = eliminate_small(cells, size, active, k, budget)?
        {
            resume = at;
            self.cells = Cells::Big(cells.iter().map(|&cell| cell.into()).collect());
        }
        if let Cells::Big(cells) = &mut self.cells {
            eliminate_big(cells, size, active, k, resume, budget)?;
        }
        with_cells!(&mut self.cells, cells => {
            cells[k * size..][..size].iter_mut().for_each(negate);
            negate(&mut cells[k * size + k]);
            cells.swap(k * size + k, size * size);
        });
        Ok(())
    }
}

fn negate<T: Default + std::ops::Neg<Output = T>>(cell: &mut T) {
    *cell = -std::mem::take(cell);
}

fn gather<T: Clone + Default>(cells: &[T], size: usize, positions: &[usize], active: usize) -> Vec<T> {
    let mut gathered = Vec::with_capacity(positions.len().pow(2) + 1);
    for (i, &from) in positions.iter().enumerate() {
        let row = &cells[from * size..][..size];
        let kept = if i < active { positions } else { &positions[..active] };
        gathered.extend(kept.iter().map(|&j| row[j].clone()));
        gathered.resize((i + 1) * positions.len(), T::default());
    }
    gathered.push(cells[size * size].clone());
    gathered
}

/// Updates the entries outside row and column `k`, up to the first that might not fit.
fn eliminate_small(
    cells: &mut [i128],
    size: usize,
    active: usize,
    k: usize,
    budget: &Budget,
) -> Result<Option<usize>, Stopped> {
    let bits = |value: i128| 128 - value.unsigned_abs().leading_zeros();
    let (pivot, divisor) = (cells[k * size + k], cells[size * size]);
    // An exact quotient is a shift and a product with the inverse of the odd part, modulo 2^128.
    let twos = divisor.trailing_zeros();
    let odd = divisor >> twos;
    let inverse = (0..5).fold(odd.wrapping_mul(3) ^ 2, |x, _| x.wrapping_mul(2i128.wrapping_sub(odd.wrapping_mul(x))));
    // Products of at most this many bits give a quotient that, times 2^twos, is below 2^127.
    let room = 125 + bits(odd);
    for i in (0..size).filter(|&i| i != k) {
        if i % 64 == 63 {
            budget.check()?;
        }
        let factor = cells[i * size + k];
        let (room_for_entry, room_for_pivot_row) =
            (room.saturating_sub(bits(pivot)), room.saturating_sub(bits(factor)));
        for j in 0..if i < active { size } else { active } {
            let (entry, above) = (cells[i * size + j], cells[k * size + j]);
            if j == k || entry == 0 && (factor == 0 || above == 0) {
                continue;
            }
            if bits(entry) > room_for_entry || bits(above) > room_for_pivot_row {
                return Ok(Some(i * size + j));
            }
            let difference = entry.wrapping_mul(pivot).wrapping_sub(factor.wrapping_mul(above));
            cells[i * size + j] = difference.wrapping_mul(inverse) >> twos;
        }
    }
    Ok(None)
}

/// Updates the entries outside row and column `k`, from the cell `resume` on.
fn eliminate_big(
    cells: &mut [Integer],
    size: usize,
    active: usize,
    k: usize,
    resume: usize,
    budget: &Budget,
) -> Result<(), Stopped> {
    let (pivot, divisor) = (cells[k * size + k].clone(), cells[size * size].clone());
    let mut bits_since_check = 0;
    for i in (resume / size..size).filter(|&i| i != k) {
        for j in resume.saturating_sub(i * size)..if i < active { size } else { active } {
            let (entry, factor, above) = (&cells[i * size + j], &cells[i * size + k], &cells[k * size + j]);
            if j == k || entry.is_zero() && (factor.is_zero() || above.is_zero()) {
                continue;
            }
            let difference = entry * &pivot - factor * above;
            bits_since_check += 64 + bit_length(&difference);
            if bits_since_check > 1 << 16 {
                bits_since_check = 0;
                budget.check()?;
            }
            cells[i * size + j] = difference / &divisor;
        }
    }
    Ok(())
}

//! Dense linear systems, by LU factorisation with row exchanges.

use crate::panels::{PANEL, accumulate, threads_for};
use budget::{Budget, Stopped, work};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::factor::{lu_in_place, lu_in_place_scratch};
use faer::linalg::triangular_solve::{solve_unit_lower_triangular_in_place, solve_upper_triangular_in_place};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Mat, MatMut, MatRef};

/// The factors of a dense square matrix.
pub struct DenseLu {
    factors: Mat<f64>,
    /// For each row of the factors, the row of the matrix that it came from.
    sources: Vec<usize>,
}

impl DenseLu {
    /// Factors a matrix that is stored by rows.
    pub fn new(entries: &[f64], order: usize, budget: &Budget) -> Result<Self, Stopped> {
        let factors = MatRef::from_row_major_slice(entries, order, order).to_owned();
        let mut lu = Self { factors, sources: (0..order).collect() };
        for first in (0..order).step_by(PANEL) {
            lu.eliminate_panel(first, budget)?;
        }
        Ok(lu)
    }

    fn eliminate_panel(&mut self, first: usize, budget: &Budget) -> Result<(), Stopped> {
        let order = self.sources.len();
        let height = order - first;
        let width = PANEL.min(height);
        work::spend(budget, work::of_product(height, width, width) + work::of(height, width))?;
        let threads = threads_for(height * width * width);
        let (mut moves, mut inverse_moves) = (vec![0usize; height], vec![0usize; height]);
        let mut scratch = MemBuffer::new(lu_in_place_scratch::<usize, f64>(height, width, threads, Default::default()));
        let panel = self.factors.submatrix_mut(first, first, height, width);
        lu_in_place(panel, &mut moves, &mut inverse_moves, threads, MemStack::new(&mut scratch), Default::default());

        permute(&mut self.sources[first..], &moves);
        for j in (0..first).chain(first + width..order) {
            permute(&mut self.factors.col_as_slice_mut(j)[first..], &moves);
        }
        if width == height {
            return Ok(());
        }
        let rest = self.factors.submatrix_mut(first, first, height, height);
        let (corner, mut beside, below, trailing) = rest.split_at_mut(width, width);
        solve_unit_lower_triangular_in_place(corner.rb(), beside.rb_mut(), threads);
        accumulate(trailing, -1.0, below.rb(), beside.rb(), budget)
    }

    /// The solution for `right`, if it is finite.
    pub fn solve(&self, right: &[f64]) -> Option<Vec<f64>> {
        let mut x: Vec<f64> = self.sources.iter().map(|&i| right[i]).collect();
        self.substitute(MatMut::from_row_major_slice_mut(&mut x, right.len(), 1));
        x.iter().all(|entry| entry.is_finite()).then_some(x)
    }

    /// The same for `count` right-hand sides, which are the columns of a matrix that is stored by rows.
    pub fn solve_many(&self, right: &[f64], count: usize, budget: &Budget) -> Result<Option<Vec<f64>>, Stopped> {
        let order = self.sources.len();
        let mut x: Vec<f64> = self.sources.iter().flat_map(|&i| &right[i * count..][..count]).copied().collect();
        let mut view = MatMut::from_row_major_slice_mut(&mut x, order, count);
        for first in (0..count).step_by(PANEL) {
            let width = PANEL.min(count - first);
            work::spend(budget, work::of_product(order, order, width))?;
            self.substitute(view.rb_mut().subcols_mut(first, width));
        }
        Ok(x.iter().all(|entry| entry.is_finite()).then_some(x))
    }

    /// The inverse, by rows, if it is finite.
    pub fn inverse(&self, budget: &Budget) -> Result<Option<Vec<f64>>, Stopped> {
        let order = self.sources.len();
        let identity: Vec<f64> = (0..order * order).map(|at| f64::from(at % (order + 1) == 0)).collect();
        self.solve_many(&identity, order, budget)
    }

    fn substitute(&self, mut x: MatMut<'_, f64>) {
        let threads = threads_for(x.nrows() * x.nrows() * x.ncols());
        solve_unit_lower_triangular_in_place(self.factors.rb(), x.rb_mut(), threads);
        solve_upper_triangular_in_place(self.factors.rb(), x, threads);
    }
}

/// Brings item `sources[i]` to place i.
fn permute<T: Copy>(items: &mut [T], sources: &[usize]) {
    let moved: Vec<T> = sources.iter().map(|&source| items[source]).collect();
    items.copy_from_slice(&moved);
}

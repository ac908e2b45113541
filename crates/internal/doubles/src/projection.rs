//! The projection of a stack of two square matrices on the stacks `[X; BX]`, in single precision.

use crate::Cholesky;
use crate::panels::{Spread, accumulate, spread_out, threads_for};
use budget::{Budget, Stopped, work};
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef};
use ndarray::ArrayView2;

/// The product of two numbers above this is far from the subnormal ones, on which processors are slow.
const NEGLIGIBLE: f32 = 1e-12;
/// The multiplications between two looks at the budget.
const PRODUCTS_A_CHECK: usize = 1 << 33;

/// The value, or zero if it is negligible beside 1.
#[inline(always)]
pub fn flushed(value: f32) -> f32 {
    if value.abs() < NEGLIGIBLE { 0.0 } else { value }
}

/// All matrices are stored by rows.
pub struct Projection {
    matrix: Vec<f32>,
    /// `(I + B'B)⁻¹ [I B']`, which takes a stack to its X.
    nearest: Vec<f32>,
    order: usize,
}

impl Projection {
    /// `None` if B is too large for `I + B'B` to be factored.
    pub fn new(matrix: &[f64], order: usize, budget: &Budget) -> Result<Option<Self>, Stopped> {
        let single = |&entry: &f64| flushed(entry as f32);
        let matrix: Vec<f32> = matrix.iter().map(single).collect();
        let rounded: Vec<f64> = matrix.iter().map(|&entry| entry.into()).collect();
        let b = MatRef::from_row_major_slice(&rounded, order, order);
        let mut square = vec![0.0; order * order];
        for i in 0..order {
            square[i * order + i] = 1.0;
        }
        accumulate(MatMut::from_row_major_slice_mut(&mut square, order, order), 1.0, b.transpose(), b, budget)?;
        let gram = ArrayView2::from_shape((order, order), &square).expect("it is square");
        let Some(factor) = Cholesky::new(&gram, budget)? else { return Ok(None) };
        let inverse = factor.inverse(budget)?;
        let inverse = inverse.as_slice_memory_order().expect("it lies in one piece");
        square.fill(0.0);
        let left = MatRef::from_row_major_slice(inverse, order, order);
        accumulate(MatMut::from_row_major_slice_mut(&mut square, order, order), 1.0, left, b.transpose(), budget)?;
        let mut nearest = Vec::with_capacity(2 * order * order);
        for (left, right) in inverse.chunks_exact(order).zip(square.chunks_exact(order)) {
            nearest.extend(left.iter().map(single));
            nearest.extend(right.iter().map(single));
        }
        Ok(Some(Self { matrix, nearest, order }))
    }

    /// Writes the projection of `stack` to `pair`.
    pub fn apply(&self, stack: &[f32], pair: &mut [f32], budget: &Budget) -> Result<(), Stopped> {
        let (x, image) = pair.split_at_mut(self.order * self.order);
        self.multiply(x, &self.nearest, stack, budget)?;
        for entry in x.iter_mut() {
            *entry = flushed(*entry);
        }
        self.multiply(image, &self.matrix, x, budget)
    }

    fn multiply(&self, product: &mut [f32], left: &[f32], right: &[f32], budget: &Budget) -> Result<(), Stopped> {
        let (width, inner) = (self.order, right.len() / self.order);
        let right = MatRef::from_row_major_slice(right, inner, width);
        let copy = spread_out(right);
        let right = copy.as_ref().map_or(right, Spread::view);
        let band = (PRODUCTS_A_CHECK / (inner * width)).max(1);
        for (product, left) in product.chunks_mut(band * width).zip(left.chunks(band * inner)) {
            let height = left.len() / inner;
            work::spend(budget, work::of_product(height, inner, width) / 2)?;
            let product = MatMut::from_row_major_slice_mut(product, height, width);
            let left = MatRef::from_row_major_slice(left, height, inner);
            matmul(product, Accum::Replace, left, right, 1.0, threads_for(height * inner * width));
        }
        Ok(())
    }
}

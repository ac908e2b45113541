//! The sizes of the kernel's blocks, and the bounds that travel with them.

use super::operations::Arithmetic;

/// The largest order that the kernel takes.
pub const LARGEST: usize = 18;
/// The order from which single precision is tried. Higher up, its errors would grow too large.
pub(super) const SINGLE: usize = 11;
/// The order at which one pivot leaves two leaves.
pub(super) const BOTTOM: usize = 5;
/// The length of a stored row. It is odd, so that blocks do not share cache sets.
pub(super) const STRIDE: usize = LARGEST + 1;
/// A pivot must exceed its error by this factor.
pub(super) const MARGIN: f64 = 32.0;
/// What one pivot multiplies the error by, beyond first order.
pub(super) const GROWTH: f64 = 1.04;
/// What its rounding adds, in unit roundoffs of the size.
pub(super) const ROUNDING: f64 = 6.0;

pub(super) type Rows<A> = [[<A as Arithmetic>::Vector; STRIDE]; LARGEST];

/// For each lane, a bound on the computed entries and one on their errors.
#[derive(Clone, Copy)]
pub(super) struct Bounds<A: Arithmetic> {
    pub(super) size: A::Vector,
    pub(super) error: A::Vector,
}

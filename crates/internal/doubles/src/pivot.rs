//! One principal pivot, in place.

use pulp::{Arch, Simd, WithSimd};

/// The order in which the entries of a square matrix lie in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// Row after row.
    ByRows,
    /// Column after column.
    ByColumns,
}

/// Exchanges variable `k` with entry `k` of the image.
pub fn pivot(entries: &mut [f64], storage: Storage, k: usize) {
    // The pivot's row changes sign and its column does not, which is all that tells the two apart.
    let sign = if storage == Storage::ByRows { 1.0 } else { -1.0 };
    Arch::new().dispatch(Pivot { entries, sign, k });
}

struct Pivot<'a> {
    entries: &'a mut [f64],
    sign: f64,
    k: usize,
}

impl WithSimd for Pivot<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self { entries, sign, k } = self;
        let order = entries.len().isqrt();
        let inverse = 1.0 / entries[k * order + k];
        let mut pivot_line: Vec<f64> =
            entries[k * order..][..order].iter().map(|entry| -sign * entry * inverse).collect();
        pivot_line[k] = inverse;
        for line in entries.chunks_exact_mut(order) {
            let factor = sign * line[k];
            vectors::add_multiple(line, factor, &pivot_line);
            line[k] = factor * inverse;
        }
        entries[k * order..][..order].copy_from_slice(&pivot_line);
    }
}

#[test]
fn both_storages_give_the_same_transform() {
    let (mut rows, mut columns) = ([2.0, 4.0, 6.0, 1.0], [2.0, 6.0, 4.0, 1.0]);
    pivot(&mut rows, Storage::ByRows, 0);
    pivot(&mut columns, Storage::ByColumns, 0);
    assert_eq!((rows, columns), ([0.5, -2.0, 3.0, -11.0], [0.5, 3.0, -2.0, -11.0]));
}

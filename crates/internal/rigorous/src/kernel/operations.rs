//! The vector operations of the kernel, in either precision.

use pulp::Simd;

pub(super) trait Arithmetic: Copy {
    type Real: Copy + Default;
    type Vector: Copy;
    type Mask: Copy;
    const UNIT_ROUNDOFF: f64;
    /// Entries stay below this, so that no product of four overflows.
    const LARGEST_SIZE: f64;

    fn vectors(values: &mut [Self::Real]) -> &mut [Self::Vector];
    fn splat(self, value: f64) -> Self::Vector;
    /// 1 in the lanes whose number has this bit, and 0 in the others.
    fn lanes_with_bit(self, bit: usize) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn div(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn max(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn abs(self, a: Self::Vector) -> Self::Vector;
    /// `c + ab`.
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// `c - ab`.
    fn negated_mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// False where either is NaN.
    fn greater(self, a: Self::Vector, b: Self::Vector) -> Self::Mask;
    fn and(self, a: Self::Mask, b: Self::Mask) -> Self::Mask;
    fn all(self, mask: Self::Mask) -> bool;

    #[inline(always)]
    fn all_true(self) -> Self::Mask {
        self.greater(self.splat(1.0), self.splat(0.0))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Double<S>(pub(super) S);

#[derive(Clone, Copy)]
pub(super) struct Single<S>(pub(super) S);

/// Each method calls the one of `pulp` that is named beside it.
macro_rules! forward {
    ($($name:ident($($argument:ident),*): $from:ident -> $to:ident = $inner:ident;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: Self::$from),*) -> Self::$to {
            self.0.$inner($($argument),*)
        }
    )*};
}

macro_rules! arithmetic {
    ($name:ident, $real:ty, $largest:literal, $vector:ident, $mask:ident, $view:ident, $splat:ident, $select:ident, $least:ident, { $($forwarded:tt)* }) => {
        impl<S: Simd> Arithmetic for $name<S> {
            type Real = $real;
            type Vector = S::$vector;
            type Mask = S::$mask;
            const UNIT_ROUNDOFF: f64 = <$real>::EPSILON as f64 / 2.0;
            const LARGEST_SIZE: f64 = $largest;

            #[inline(always)]
            fn vectors(values: &mut [$real]) -> &mut [S::$vector] {
                S::$view(values).0
            }

            #[inline(always)]
            fn splat(self, value: f64) -> S::$vector {
                self.0.$splat(value as $real)
            }

            #[inline(always)]
            fn lanes_with_bit(self, bit: usize) -> S::$vector {
                Self::vectors(&mut std::array::from_fn::<$real, 16, _>(|lane| (lane >> bit & 1) as $real))[0]
            }

            #[inline(always)]
            fn all(self, mask: S::$mask) -> bool {
                self.0.$least(self.0.$select(mask, self.splat(1.0), self.splat(0.0))) > 0.0
            }

            forward! { $($forwarded)* }
        }
    };
}

arithmetic!(Double, f64, 1e60, f64s, m64s, as_mut_simd_f64s, splat_f64s, select_f64s, reduce_min_f64s, {
    add(a, b): Vector -> Vector = add_f64s;
    mul(a, b): Vector -> Vector = mul_f64s;
    div(a, b): Vector -> Vector = div_f64s;
    min(a, b): Vector -> Vector = min_f64s;
    max(a, b): Vector -> Vector = max_f64s;
    abs(a): Vector -> Vector = abs_f64s;
    mul_add(a, b, c): Vector -> Vector = mul_add_e_f64s;
    negated_mul_add(a, b, c): Vector -> Vector = negate_mul_add_e_f64s;
    greater(a, b): Vector -> Mask = greater_than_f64s;
    and(a, b): Mask -> Mask = and_m64s;
});

arithmetic!(Single, f32, 1e8, f32s, m32s, as_mut_simd_f32s, splat_f32s, select_f32s, reduce_min_f32s, {
    add(a, b): Vector -> Vector = add_f32s;
    mul(a, b): Vector -> Vector = mul_f32s;
    div(a, b): Vector -> Vector = div_f32s;
    min(a, b): Vector -> Vector = min_f32s;
    max(a, b): Vector -> Vector = max_f32s;
    abs(a): Vector -> Vector = abs_f32s;
    mul_add(a, b, c): Vector -> Vector = mul_add_e_f32s;
    negated_mul_add(a, b, c): Vector -> Vector = negate_mul_add_e_f32s;
    greater(a, b): Vector -> Mask = greater_than_f32s;
    and(a, b): Mask -> Mask = and_m32s;
});

impl<S: Simd> Single<S> {
    /// The lanes of `doubles`, rounded, and then the same again.
    #[inline(always)]
    pub(super) fn twice(self, doubles: S::f64s) -> S::f32s {
        let wide: &[f64] = pulp::bytemuck::cast_slice(std::slice::from_ref(&doubles));
        let mut narrow = [0.0; 16];
        for lane in 0..S::F32_LANES {
            narrow[lane] = wide[lane % S::F64_LANES] as f32;
        }
        Self::vectors(&mut narrow)[0]
    }
}

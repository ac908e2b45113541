//! The peer to beat: the P-matrix test of Tsatsomeros and Li in plain doubles, with no error control.
//!
//! It allocates nothing, copies only Schur complements, has its orders up to six unrolled, and is
//! compiled for the machine's instruction set.

const WIDTH: usize = 33;
type Rows = [[f64; WIDTH]; WIDTH];

/// Takes a matrix of order 6 to 33, by rows.
pub fn is_p(matrix: &[Vec<f64>]) -> bool {
    let mut blocks = vec![[[0.0; WIDTH]; WIDTH]; matrix.len() + 1];
    blocks[matrix.len()].iter_mut().zip(matrix).for_each(|(row, values)| row[..values.len()].copy_from_slice(values));
    let (scratch, top) = blocks.split_at_mut(matrix.len());
    visit(pulp::Arch::new(), &top[0], scratch)
}

/// The order of `a` is the length of `scratch`.
fn visit(arch: pulp::Arch, a: &Rows, scratch: &mut [Rows]) -> bool {
    let (complement, rest) = scratch.split_last_mut().expect("the order is at least six");
    let last = rest.len();
    if last == 5 {
        return arch.dispatch(
            #[inline(always)]
            || six(a),
        );
    }
    arch.dispatch(
        #[inline(always)]
        || eliminate(a, last, complement),
    ) && visit(arch, complement, rest)
        && visit(arch, a, rest)
}

#[inline(always)]
fn eliminate<const FROM: usize, const TO: usize>(
    a: &[[f64; FROM]; FROM],
    last: usize,
    complement: &mut [[f64; TO]; TO],
) -> bool {
    let inverse = 1.0 / a[last][last];
    for i in 0..last {
        let factor = a[i][last] * inverse;
        for j in 0..last {
            complement[i][j] = a[i][j] - factor * a[last][j];
        }
    }
    a[last][last] > 0.0
}

#[inline(always)]
fn two<const N: usize>(a: &[[f64; N]; N]) -> bool {
    (a[0][0] > 0.0) & (a[1][1] > 0.0) & (a[0][0] * a[1][1] > a[0][1] * a[1][0])
}

macro_rules! unrolled {
    ($($name:ident $last:literal $smaller:ident),*) => {$(
        #[inline(always)]
        fn $name<const N: usize>(a: &[[f64; N]; N]) -> bool {
            let mut complement = [[0.0; $last]; $last];
            eliminate(a, $last, &mut complement) & $smaller(&complement) & $smaller(a)
        }
    )*};
}
unrolled!(three 2 two, four 3 three, five 4 four, six 5 five);

#[test]
fn the_baseline_agrees_with_the_oracle() {
    for seed in 0..40 {
        let m = oracle::shifted(seed, 8, 20);
        let rows: Vec<Vec<f64>> =
            m.view().rows().into_iter().map(|row| row.iter().map(fractions::number::to_f64).collect()).collect();
        assert_eq!(is_p(&rows), oracle::classes(&m).p);
    }
}

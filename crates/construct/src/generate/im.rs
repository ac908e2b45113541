//! Small seeds combined by the rules, after the recipe for the IM set in section 5.4 of the paper.

use crate::{Result, Sufficient};
use fractions::number::rationals;
use fractions::{Matrix, Random, Rational};

/// The largest block that is built before it is joined to the rest.
const LARGEST_BLOCK: usize = 12;

fn integers(random: &mut Random, count: usize, low: i64, high: i64) -> Vec<Rational> {
    rationals((0..count).map(|_| random.between(low, high)))
}

pub(super) fn build(random: &mut Random, order: usize) -> Result<Sufficient> {
    let mut whole = block(random, order)?;
    while whole.order() < order {
        let next = block(random, order - whole.order())?;
        let (ends, size) =
            ((random.below(whole.order()), random.below(next.order())), random.sign() * random.between(1, 4));
        whole = if random.chance(90) {
            whole.join(&next, ends, &size.into(), &(-size).into())?
        } else {
            whole.direct_sum(&next)
        };
    }
    for _ in 0..order.div_ceil(5) {
        whole = pivot_somewhere(random, whole)?;
    }
    let (rows, columns) = (integers(random, order, 1, 3), integers(random, order, 1, 2));
    let flipped: Vec<usize> = (0..order).filter(|_| random.chance(50)).collect();
    whole.scale(&rows, &columns)?.reverse_signs(&flipped)?.permute(&random.permutation(order))
}

fn pivot_somewhere(random: &mut Random, matrix: Sufficient) -> Result<Sufficient> {
    let i = random.below(matrix.order());
    let partner = matrix.entries.row(i).next().map(|(j, _)| j);
    match partner {
        _ if !matrix.entries.get(i, i).is_zero() => matrix.pivot(&[i]),
        Some(j) => matrix.pivot(&[i, j]),
        None => Ok(matrix),
    }
}

fn block(random: &mut Random, room: usize) -> Result<Sufficient> {
    let room = room.min(LARGEST_BLOCK);
    let mut block = seed(random)?;
    for _ in 0..random.between(1, 4) {
        let order = block.order();
        block = match random.below(7) {
            0 if 2 * order <= room => block.blow_up(&integers(random, order, 0, 2))?,
            1 if 2 * order <= room => block.double(),
            2 => block.shift(&integers(random, order, 0, 1))?,
            3 => block.duplicate_index(random.below(order))?,
            4 => block.border(random.below(order), &integers(random, 2, 1, 3), &integers(random, 2, -2, -1))?,
            _ => pivot_somewhere(random, block)?,
        };
    }
    let kept: Vec<usize> = (0..block.order().min(room)).collect();
    block.submatrix(&kept)
}

fn seed(random: &mut Random) -> Result<Sufficient> {
    let order = 2 + random.below(3);
    match random.below(5) {
        0 => Sufficient::rank_one(&integers(random, order, 1, 4), &integers(random, order, 1, 3)),
        1 => Sufficient::glue_rank_one(
            &integers(random, 2, 1, 3),
            &integers(random, 2, 1, 2),
            &integers(random, order, 1, 2),
            &integers(random, order, 1, 3),
        ),
        2 => Sufficient::csizmadia(order + 1),
        3 => semidefinite(random, order)?.glue_semidefinite(&semidefinite(random, 2)?),
        _ => semidefinite(random, order),
    }
}

/// A Gram matrix of rank at most two, plus a skew one.
fn semidefinite(random: &mut Random, order: usize) -> Result<Sufficient> {
    let (g, h) = (integers(random, order, -2, 2), integers(random, order, -2, 2));
    let k = Matrix::from_fn(order, |_, _| random.between(-1, 1));
    Sufficient::new(&Matrix::from_fn(order, |i, j| &g[i] * &g[j] + &h[i] * &h[j] + &k[(i, j)] - &k[(j, i)]))
}

//! Finds the places of a large block where the handicap is likely to be large.
//!
//! A vector of a principal submatrix is one of the whole. So the searches for small blocks serve on a few indices around
//! each of the worst pairs.

use fractions::{Nonzeros, Wide};

const SIZE: usize = 24;
const COUNT: usize = 4;

/// Ascending sets of linked indices, none of them the whole. `seeds` are further indices to start from.
pub(crate) fn candidates(rows: &Nonzeros, seeds: &[usize]) -> Vec<Vec<usize>> {
    if rows.order() <= SIZE {
        return Vec::new();
    }
    let transpose = rows.transpose();
    let worst_of_row = |i: usize| {
        let pairs = rows.pairs(&transpose, i).filter(|&(j, ..)| j != i);
        let theta = |(j, forth, back): (usize, fractions::Value<'_>, fractions::Value<'_>)| {
            let main = rows.get(i, i).wide() * rows.get(j, j).wide();
            let floor = std::cmp::max_by(main, forth.wide() * back.wide(), Wide::compare_sizes);
            forth.wide() * forth.wide() / floor
        };
        (pairs.map(theta).max_by(Wide::compare_sizes).unwrap_or_default(), i)
    };
    let mut worst: Vec<(Wide, usize)> = (0..rows.order()).map(worst_of_row).collect();
    worst.sort_by(|a, b| b.0.compare_sizes(&a.0));
    let mut sets: Vec<Vec<usize>> = Vec::new();
    for seed in seeds.iter().copied().chain(worst.into_iter().map(|(_, i)| i)) {
        if sets.len() == COUNT + seeds.len() {
            break;
        }
        if !sets.iter().any(|set| set.contains(&seed)) {
            sets.push(around(rows, &transpose, seed));
        }
    }
    sets
}

/// Breadth first, and among the links of one index the most lopsided first.
fn around(rows: &Nonzeros, transpose: &Nonzeros, seed: usize) -> Vec<usize> {
    let mut set = vec![seed];
    for at in 0..SIZE {
        let Some(&i) = set.get(at) else { break };
        let size = |(j, forth, back): (usize, fractions::Value<'_>, fractions::Value<'_>)| {
            let unit = (rows.get(i, i).wide() * rows.get(j, j).wide()).sqrt();
            let gap = Wide::from(&(forth.exact() - back.exact()));
            (if unit.is_zero() { gap } else { gap / unit }, j)
        };
        let mut links: Vec<(Wide, usize)> =
            rows.pairs(transpose, i).filter(|(j, ..)| !set.contains(j)).map(size).collect();
        links.sort_by(|a, b| b.0.compare_sizes(&a.0));
        set.extend(links.into_iter().map(|(_, j)| j).take(SIZE - set.len()));
    }
    set.sort_unstable();
    set
}

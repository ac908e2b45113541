//! Raises the order and keeps the rank: each new index is a combination of two old ones, in its row and in its column.
//!
//! That is `B'AB` with `B = [I C]`, so a semidefinite A stays semidefinite.

use super::base::{Base, Row, signed};
use fractions::{Budget, Random, Stopped};

/// The rows of this order, and a y ≥ 0 with y'M ≤ 0 if there is one. Its entries are 0 or powers of two.
pub(super) fn extend(
    base: Base,
    order: usize,
    is_sparse: bool,
    random: &mut Random,
    budget: &Budget,
) -> Result<(Vec<Row>, Option<Vec<f64>>), Stopped> {
    let Base { mut rows, sources, has_negative_row } = base;
    let rank = rows.len();
    let mut combinations: Vec<Row> = (rank..order).map(|_| combination(&sources, is_sparse, random)).collect();
    let mut y = vec![0.0; order];
    if let Some(first) = combinations.first_mut() {
        // With negative factors, the first new row cancels its sources, as the two halves of an equation do.
        y[rank] = 1.0;
        for (source, factor) in first {
            y[*source] = factor.abs();
            *factor = -factor.abs();
        }
    } else if has_negative_row {
        y[0] = 1.0;
    }

    let mut users = vec![Row::new(); rank];
    for (new, combination) in (rank..).zip(&combinations) {
        for &(source, factor) in combination {
            users[source].push((new, factor));
        }
    }
    for (i, row) in rows.iter_mut().enumerate() {
        budget.check_at(i, 64)?;
        let own = added_up(std::mem::take(row));
        let copied = own.iter().flat_map(|&(j, entry)| multiple(&users[j], entry));
        *row = added_up(own.iter().copied().chain(copied).collect());
    }
    for (at, combination) in combinations.iter().enumerate() {
        budget.check_at(at, 64)?;
        let terms = combination.iter().flat_map(|&(source, factor)| multiple(&rows[source], factor));
        rows.push(added_up(terms.collect()));
    }
    Ok((rows, y.contains(&1.0).then_some(y)))
}

/// Two different sources with their factors, or one if there is no other.
fn combination(sources: &[usize], is_sparse: bool, random: &mut Random) -> Row {
    let first = random.below(sources.len());
    let mut places = vec![first];
    if sources.len() > 1 {
        // Neighbours keep the band.
        let step = if is_sparse { 1 } else { 1 + random.below(sources.len() - 1) };
        places.push((first + step) % sources.len());
    }
    places.into_iter().map(|place| (sources[place], signed(random, 2) as f64)).collect()
}

fn multiple(row: &Row, factor: f64) -> impl Iterator<Item = (usize, f64)> {
    row.iter().map(move |&(j, entry)| (j, entry * factor))
}

/// One entry for each column, and no zeros. Only small integers share a place, so the sums are exact.
fn added_up(mut row: Row) -> Row {
    row.sort_by_key(|&(j, _)| j);
    let sums = row.chunk_by(|a, b| a.0 == b.0).map(|terms| (terms[0].0, terms.iter().map(|term| term.1).sum()));
    sums.filter(|&(_, sum)| sum != 0.0).collect()
}

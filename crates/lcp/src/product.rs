//! Every solution of a problem with independent blocks. Any choice of one from each block is one of the whole.

use crate::all::{self, Solutions};
use crate::enumeration::MOST_ENTRIES;
use crate::layout::Layout;
use crate::outcome::{Method, Outcome, Report};
use crate::problem::Problem;
use crate::substitution;
use fractions::lifting::map_long;
use fractions::number::placed;
use fractions::{Budget, Matrix, Rational, largest_dense, nonzeros_of};
use std::collections::BTreeMap;

/// Of a list that would be too long, so many entries are given.
const SAMPLE_ENTRIES: usize = 1_000_000;
/// About the least work of a block.
const BLOCK_WORK: usize = 10_000;

pub(crate) fn list(matrix: &Matrix, q: &[Rational], layout: &Layout, budget: &Budget) -> Report<Solutions> {
    let blocks = nonzeros_of(matrix).blocks();
    if blocks.len() == 1 {
        return of_block(matrix, q, layout, budget);
    }
    // A block without a feasible point makes the others needless.
    let shared = &budget.child();
    let part = |_, block: &Vec<usize>| {
        let matrix = nonzeros_of(matrix).principal(block).into_matrix(largest_dense(matrix));
        let q: Vec<Rational> = block.iter().map(|&i| q[i].clone()).collect();
        let part = of_block(&matrix, &q, &layout.within(block), &shared.with_own_progress());
        if part.outcome.y.is_some() {
            shared.cancel();
        }
        Ok(part)
    };
    let parts = map_long(&blocks, BLOCK_WORK, part).expect("a stop leaves a report");
    let mut report = Report::new(Method::Auto);
    parts.iter().for_each(|part| report.add_work(part));
    let telling = parts.iter().find(|part| part.outcome.y.is_some() || part.method == Method::Enumeration);
    report.method = telling.unwrap_or(&parts[0]).method;
    let solutions = combined(q.len(), &blocks, &Vec::from_iter(parts.into_iter().map(|part| part.outcome)));
    report.is_unsolvable = solutions.name() == "unsolvable";
    report.map(|_| solutions)
}

fn of_block(matrix: &Matrix, q: &[Rational], layout: &Layout, budget: &Budget) -> Report<Solutions> {
    let mut first = Report::new(Method::Auto);
    let Ok(problem) = budget.check().and_then(|()| Problem::new(matrix, q, budget)) else {
        return first.map(|_| Solutions::default());
    };
    first.outcome =
        substitution::solve(matrix, q, layout, Method::Auto, &mut first, budget).unwrap_or(Outcome::Undecided);
    all::list(&problem.with_layout(layout), first, budget)
}

fn combined(order: usize, blocks: &[Vec<usize>], parts: &[Solutions]) -> Solutions {
    let none = Solutions {
        is_complete: true,
        is_isolated: Some(true),
        count_factors: Some(vec![(0, 1)]),
        ..Solutions::default()
    };
    if let Some((block, y)) = blocks.iter().zip(parts).find_map(|(block, part)| Some((block, part.y.clone()?))) {
        return Solutions { y: Some(placed(order, block, y)), ..none };
    }
    if parts.iter().any(|part| part.name() == "undecided") {
        return Solutions::default();
    }
    if parts.iter().any(|part| part.name() == "unsolvable") {
        return none;
    }
    let counts: Vec<usize> = parts.iter().map(|part| part.basic.len() + part.nonbasic.len()).collect();
    let total = counts.iter().fold(1, |total: usize, &count| total.saturating_mul(count));
    let listed =
        if total.saturating_mul(order) <= MOST_ENTRIES { total } else { (SAMPLE_ENTRIES / order).clamp(1, total) };
    let mut solutions = Solutions::default();
    for mut number in 0..listed {
        let (mut u, mut is_basic) = (vec![Rational::ZERO; order], true);
        for ((block, part), count) in blocks.iter().zip(parts).zip(&counts) {
            let choice = number % count;
            number /= count;
            is_basic &= choice < part.basic.len();
            let chosen = part.basic.get(choice).unwrap_or_else(|| &part.nonbasic[choice - part.basic.len()]);
            block.iter().zip(chosen).for_each(|(&i, entry)| u[i] = entry.clone());
        }
        if is_basic { &mut solutions.basic } else { &mut solutions.nonbasic }.push(u);
    }
    let has_ended = parts.iter().all(|part| part.is_complete);
    let mut factors = BTreeMap::new();
    counts.iter().filter(|&&count| count > 1).for_each(|&count| *factors.entry(count).or_insert(0) += 1);
    solutions.count_factors = has_ended.then(|| factors.into_iter().collect());
    solutions.is_complete = has_ended && listed == total;
    let has_continuum = parts.iter().any(|part| part.is_isolated == Some(false));
    solutions.is_isolated = if has_continuum { Some(false) } else { has_ended.then_some(true) };
    solutions
}

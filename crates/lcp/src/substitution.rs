//! Substitution through the block triangular form: each strong component is a problem of its own, once those that it
//! depends on are solved.
//!
//! A block can have several solutions, of which only some suit a later block. So where a block fails, and its proof of
//! infeasibility does not hold for the whole, the whole is solved in one piece.

use crate::bounds::slack;
use crate::layout::Layout;
use crate::outcome::{Method, Outcome, Report};
use crate::problem::Problem;
use crate::search;
use budget::Unfinished;
use fractions::number::{height, placed, primitive};
use fractions::{Budget, Matrix, Rational, Signed, Wide, nonzeros_of};

/// The most bits of all entries of a solution together: 2 GB.
const MOST_BITS: usize = 1 << 34;

pub(crate) fn solve(
    matrix: &Matrix,
    q: &[Rational],
    layout: &Layout,
    method: Method,
    report: &mut Report,
    budget: &Budget,
) -> Result<Outcome, Unfinished> {
    let blocks = if method == Method::Auto && q.len() > search::TINY {
        nonzeros_of(matrix).ordered_components()
    } else {
        Vec::new()
    };
    if blocks.len() > 1 {
        let ending = by_blocks(matrix, q, layout, &blocks, report, budget);
        // What a block has left here is not about the whole.
        report.is_unsolvable = false;
        if let Some(outcome) = ending? {
            return Ok(outcome);
        }
    }
    search::solve(&Problem::new(matrix, q, budget)?.with_layout(layout), method, report, budget)
}

fn by_blocks(
    matrix: &Matrix,
    q: &[Rational],
    layout: &Layout,
    blocks: &[Vec<usize>],
    report: &mut Report,
    budget: &Budget,
) -> Result<Option<Outcome>, Unfinished> {
    let rows = nonzeros_of(matrix);
    let (mut u, mut v, mut bits) = (vec![Rational::ZERO; q.len()], vec![Rational::ZERO; q.len()], 0);
    for block in blocks {
        let q_here: Vec<Rational> = block.iter().map(|&i| slack(rows, q, &u, i, budget)).collect::<Result<_, _>>()?;
        let holds_at_zero = |(&i, q): (&usize, &Rational)| q.is_zero() || q.sgn() > 0 && !layout.is_free(i);
        let outcome = match block[..] {
            _ if block.iter().zip(&q_here).all(holds_at_zero) => {
                Outcome::Solved { u: vec![Rational::ZERO; block.len()], v: q_here }
            }
            [i] if rows.get(i, i).sgn() > 0 => {
                Outcome::Solved { u: vec![-&q_here[0] / rows.get(i, i).exact()], v: vec![Rational::ZERO] }
            }
            _ => {
                let part = rows.principal(block).into_matrix(fractions::largest_dense(matrix));
                let layout = layout.within(block);
                let problem = Problem::new(&part, &q_here, budget)?.with_layout(&layout);
                let ending = search::solve(&problem, Method::Auto, report, budget);
                let nearest_here = std::mem::take(&mut report.nearest);
                if !nearest_here.is_empty() {
                    report.nearest = u.iter().map(Wide::from).collect();
                    block.iter().zip(nearest_here).for_each(|(&i, entry)| report.nearest[i] = entry);
                }
                ending?
            }
        };
        match outcome {
            Outcome::Solved { u: u_here, v: v_here } => {
                bits += u_here.iter().chain(&v_here).map(height).sum::<usize>();
                block.iter().zip(u_here.into_iter().zip(v_here)).for_each(|(&i, pair)| (u[i], v[i]) = pair);
            }
            Outcome::Infeasible { y } => {
                let whole = Problem::new(matrix, q, budget)?.with_layout(layout);
                let y: Vec<Rational> = block.iter().zip(y).map(|(&i, y)| y / &whole.row_factors[i]).collect();
                return Ok(whole.refuted_by(&placed(q.len(), block, primitive(&y).1), budget)?);
            }
            Outcome::NotSufficient(_) | Outcome::Undecided => return Ok(None),
        }
        if bits > MOST_BITS {
            return Err(Unfinished::TooLarge);
        }
    }
    // Row by row, since the blocks' denominators together can be far longer than any row needs.
    for i in 0..q.len() {
        let is_complementary = if layout.is_free(i) { v[i].is_zero() } else { u[i].sgn().min(v[i].sgn()) == 0 };
        assert!(is_complementary && slack(rows, q, &u, i, budget)? == v[i], "the blocks' solutions solve the whole");
    }
    Ok(Some(Outcome::Solved { u, v }))
}

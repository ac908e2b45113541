//! Substitution through the block triangular form: each strong component is a problem of its own, once those that it
//! depends on are solved.
//!
//! A block can have several solutions, of which only some suit a later block. So where a block fails, and its proof of
//! infeasibility does not hold for the whole, the whole is solved in one piece.

use crate::outcome::{Method, Outcome, Report};
use crate::problem::Problem;
use crate::search;
use budget::Unfinished;
use fractions::number::{dot, height, placed, primitive};
use fractions::{Budget, Matrix, Nonzeros, Rational, Signed, nonzeros_of};

/// The most bits of all entries of a solution together: 2 GB.
const MOST_BITS: usize = 1 << 34;

pub(crate) fn solve(
    matrix: &Matrix,
    q: &[Rational],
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
        let ending = by_blocks(matrix, q, &blocks, report, budget);
        // What a block has left here is not about the whole.
        (report.approximate, report.is_unsolvable) = (None, false);
        if let Some(outcome) = ending? {
            return Ok(outcome);
        }
    }
    search::solve(&Problem::new(matrix, q, budget)?, method, report, budget)
}

fn by_blocks(
    matrix: &Matrix,
    q: &[Rational],
    blocks: &[Vec<usize>],
    report: &mut Report,
    budget: &Budget,
) -> Result<Option<Outcome>, Unfinished> {
    let rows = nonzeros_of(matrix);
    let (mut u, mut v, mut bits) = (vec![Rational::ZERO; q.len()], vec![Rational::ZERO; q.len()], 0);
    for block in blocks {
        let q_here: Vec<Rational> = block.iter().map(|&i| slack(rows, q, &u, i, budget)).collect::<Result<_, _>>()?;
        let outcome = match block[..] {
            _ if q_here.iter().all(|entry| entry.sgn() >= 0) => {
                Outcome::Solved { u: vec![Rational::ZERO; block.len()], v: q_here }
            }
            [i] if rows.get(i, i).sgn() > 0 => {
                Outcome::Solved { u: vec![-&q_here[0] / rows.get(i, i).exact()], v: vec![Rational::ZERO] }
            }
            _ => {
                let part = rows.principal(block).into_matrix(fractions::largest_dense(matrix));
                search::solve(&Problem::new(&part, &q_here, budget)?, Method::Auto, report, budget)?
            }
        };
        match outcome {
            Outcome::Solved { u: u_here, v: v_here } => {
                bits += u_here.iter().chain(&v_here).map(height).sum::<usize>();
                block.iter().zip(u_here.into_iter().zip(v_here)).for_each(|(&i, pair)| (u[i], v[i]) = pair);
            }
            Outcome::Infeasible { y } => {
                let whole = Problem::new(matrix, q, budget)?;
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
        let is_complementary = u[i].sgn().min(v[i].sgn()) == 0;
        assert!(is_complementary && slack(rows, q, &u, i, budget)? == v[i], "the blocks' solutions solve the whole");
    }
    Ok(Some(Outcome::Solved { u, v }))
}

/// `(Mu + q)_i`.
fn slack(rows: &Nonzeros, q: &[Rational], u: &[Rational], i: usize, budget: &Budget) -> Result<Rational, Unfinished> {
    budget.check()?;
    let terms: Vec<_> =
        rows.row(i).filter(|&(j, _)| !u[j].is_zero()).map(|(j, entry)| (entry.exact(), &u[j])).collect();
    let (row_factor, entries) = primitive(terms.iter().map(|term| &term.0));
    let (factor, values) = primitive(terms.iter().map(|term| term.1));
    Ok(Rational::from(dot(&entries, &values)) / (row_factor * factor) + &q[i])
}

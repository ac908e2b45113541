//! The class S: an x ≥ 0 with `Mx > 0`, or else a y ≥ 0, y ≠ 0, with `M'y ≤ 0`. They are the two mixtures of the game on `M'`.

use super::game::{Board, NOISE, Player, integer_rows};
use crate::job::{Certified, Ending, Finding, Job};
use budget::{Meter, Unfinished, work};
use fractions::{Budget, Feasibility, Inequalities, Integer, Matrix, Nonzeros, Rational, require_dense};
use rules::existence::{Step, has_positive_image};
use verdict::{Property, Witness};

/// It tries all ones first, which needs no dense matrix.
pub async fn run(job: Job<'_>, meter: Meter) -> Ending {
    let (matrix, budget) = (job.piece.matrix(), meter.budget());
    let (order, transpose) = (matrix.order(), job.piece.nonzeros().transpose());
    let mut guesses = vec![vec![Rational::ONE; order]];
    // A row with no positive entry is a witness by itself.
    let has_no_gain = |&i: &usize| job.piece.nonzeros().row(i).all(|(_, entry)| entry.sgn() < 0);
    guesses.extend((0..order).find(has_no_gain).map(|i| fractions::number::placed(order, &[i], [Rational::ONE])));
    for guess in guesses {
        if let Some(finding) = finding(matrix, &guess, budget)? {
            return Ok(finding);
        }
    }
    let (board, all) = (Board::new(&transpose), Vec::from_iter(0..order));
    let solution = board.play(&all, &all, &meter).await?;
    let players =
        if solution.value > NOISE { [Player::Rows, Player::Columns] } else { [Player::Columns, Player::Rows] };
    for player in players {
        if let Some(finding) = solution.exact(player, budget, |vector| finding(matrix, vector, budget))? {
            return Ok(finding);
        }
    }
    require_dense(matrix)?;
    let vector = meter.with_restarts(work::of(order * order, 1000), |budget| exactly(&transpose, budget)).await?;
    Ok(finding(matrix, &vector, budget)?.expect("Farkas's lemma"))
}

/// What the vector shows, as x or as y.
fn finding(matrix: &Matrix, vector: &[Rational], budget: &Budget) -> Result<Option<Finding>, Unfinished> {
    if has_positive_image(matrix, vector, budget)? {
        let proof =
            Certified { steps: vec![Step::Positive(vector.into())], reason: "some x ≥ 0 has Mx > 0", nodes: 0 };
        return Ok(Some(Finding::Certified(proof)));
    }
    let witness = Witness::against(matrix, Property::S, vector, budget)?;
    Ok(witness.map(|witness| Finding::Refuted(witness, "a mixture of its rows has no positive entry")))
}

fn exactly(transpose: &Nonzeros, budget: &Budget) -> Result<Vec<Rational>, Unfinished> {
    let all = Vec::from_iter(0..transpose.order());
    let (factors, mut rows) = integer_rows(transpose, &all, &all);
    let mut bounds = vec![Integer::ZERO; all.len()];
    rows.push(vec![Integer::NEG_ONE; all.len()]);
    bounds.push(Integer::NEG_ONE);
    Ok(match (Inequalities { rows, bounds }).solve(budget)? {
        Feasibility::Point(y) => y,
        Feasibility::Multipliers(x) => x.into_iter().zip(factors).map(|(x, factor)| x * factor).collect(),
    })
}

//! Recognises the problem of a bimatrix game, in any order of its indices.

use crate::problem::Problem;
use fractions::Signed;

/// Whether q < 0, and M is `[0 A; B 0]` with A, B ≥ 0. Lemke's own method ends on a ray at once there.
pub(super) fn is_game(problem: &Problem<'_>) -> bool {
    let matrix = problem.nonzeros();
    if !problem.layout.is_plain()
        || problem.q.iter().any(|entry| entry.sgn() >= 0)
        || matrix.entries().any(|(.., entry)| entry.sgn() < 0)
    {
        return false;
    }
    let (mut player, mut waiting) = (vec![None; problem.order()], vec![(0, false)]);
    while let Some((i, own)) = waiting.pop() {
        match player[i].replace(own) {
            None => waiting.extend(matrix.row(i).map(|(j, _)| (j, !own))),
            Some(earlier) if earlier != own => return false,
            Some(_) => {}
        }
    }
    player.iter().all(Option::is_some)
}

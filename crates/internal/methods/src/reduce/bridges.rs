//! Finds the joins of a piece: bridges of its graph whose two entries have opposite signs.

use fractions::{Budget, Signed, SparseMatrix, Stopped};
use rules::proof::Reduction;
use std::collections::HashMap;

/// Tarjan's search for bridges, without recursion. `piece` is connected.
pub(super) fn joins(matrix: &SparseMatrix, piece: &[usize], budget: &Budget) -> Result<Vec<Reduction>, Stopped> {
    let mut cuts = Vec::new();
    let mut visit_number = HashMap::from([(piece[0], 0)]);
    // Each index on the path, with the earliest visit that its subtree links to and its unseen neighbours.
    let mut path = vec![(piece[0], 0, matrix.neighbours(piece[0]))];
    while let Some((i, earliest, mut neighbours)) = path.pop() {
        let parent = path.last().map(|step| step.0);
        match neighbours.find(|&j| Some(j) != parent).map(|j| (j, visit_number.get(&j).copied())) {
            Some((_, Some(number))) => path.push((i, earliest.min(number), neighbours)),
            Some((j, None)) => {
                path.extend([(i, earliest, neighbours), (j, visit_number.len(), matrix.neighbours(j))]);
                visit_number.insert(j, visit_number.len());
            }
            None => {
                budget.check()?;
                let Some((parent, parents_earliest, _)) = path.last_mut() else { break };
                *parents_earliest = earliest.min(*parents_earliest);
                if earliest == visit_number[&i] && matrix.get(i, *parent).sgn() * matrix.get(*parent, i).sgn() < 0 {
                    cuts.push(Reduction::Cut(*parent, i));
                }
            }
        }
    }
    Ok(cuts)
}

//! The directed graph of a matrix, which has an arc from `i` to `j` where entry `(i, j)` is not zero.

/// The parts of `0..order` that no arc joins, each sorted, in the order of their least indices.
pub fn components(order: usize, arc: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    let roots: Vec<usize> = (0..order).collect();
    reachable_parts(&roots, |i, j| arc(i, j) || arc(j, i))
}

/// The strong components, each sorted. Every arc between two of them leads to a later one.
pub fn strong_components(order: usize, arc: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    // Kosaraju's two passes, without recursion.
    let mut seen = vec![false; order];
    let mut finished = Vec::with_capacity(order);
    let mut path = Vec::new();
    for root in 0..order {
        if !std::mem::replace(&mut seen[root], true) {
            path.push((root, 0));
        }
        while let Some((i, from)) = path.pop() {
            match (from..order).find(|&j| !seen[j] && arc(i, j)) {
                Some(j) => {
                    seen[j] = true;
                    path.extend([(i, j + 1), (j, 0)]);
                }
                None => finished.push(i),
            }
        }
    }
    finished.reverse();
    reachable_parts(&finished, |i, j| arc(j, i))
}

/// Takes each unclaimed root in turn, with all the unclaimed indices that it reaches.
fn reachable_parts(roots: &[usize], arc: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    let mut unclaimed: Vec<usize> = roots.iter().rev().copied().collect();
    let mut parts = Vec::new();
    while let Some(root) = unclaimed.pop() {
        let mut part = vec![root];
        let mut next = 0;
        while let Some(&i) = part.get(next) {
            part.extend(unclaimed.extract_if(.., |&mut j| arc(i, j)));
            next += 1;
        }
        part.sort_unstable();
        parts.push(part);
    }
    parts
}

/// A shortest cycle through `start` within `allowed`, beginning with `start`. Loops do not count.
pub fn shortest_cycle(start: usize, allowed: &[usize], arc: impl Fn(usize, usize) -> bool) -> Option<Vec<usize>> {
    let mut unreached: Vec<usize> = allowed.iter().copied().filter(|&j| j != start).collect();
    // Each reached index, with the place of its predecessor.
    let mut reached = vec![(start, 0)];
    let mut place = 0;
    while let Some(&(i, _)) = reached.get(place) {
        if i != start && arc(i, start) {
            let back = std::iter::successors(Some(place), |&at| (at > 0).then(|| reached[at].1));
            let mut cycle: Vec<usize> = back.map(|at| reached[at].0).collect();
            cycle.reverse();
            return Some(cycle);
        }
        reached.extend(unreached.extract_if(.., |&mut j| arc(i, j)).map(|j| (j, place)));
        place += 1;
    }
    None
}

/// [`components`] for a list of arcs.
pub fn joined_parts(order: usize, arcs: impl IntoIterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut parent: Vec<usize> = (0..order).collect();
    let root = |parent: &mut [usize], mut i: usize| {
        while parent[i] != i {
            parent[i] = parent[parent[i]];
            i = parent[i];
        }
        i
    };
    for (i, j) in arcs {
        let (a, b) = (root(&mut parent, i), root(&mut parent, j));
        parent[a.max(b)] = a.min(b);
    }
    by_leader(order, |i| root(&mut parent, i))
}

/// The sets of indices that share a leader, each sorted, in the order of their least indices.
pub(crate) fn by_leader(order: usize, mut leader: impl FnMut(usize) -> usize) -> Vec<Vec<usize>> {
    let (mut numbers, mut parts) = (vec![usize::MAX; order], Vec::<Vec<usize>>::new());
    for i in 0..order {
        let number = &mut numbers[leader(i)];
        if *number == usize::MAX {
            *number = parts.len();
            parts.push(Vec::new());
        }
        parts[*number].push(i);
    }
    parts
}

/// For each index, the place of the part that holds it.
pub fn part_numbers(order: usize, parts: &[Vec<usize>]) -> Vec<usize> {
    let mut numbers = vec![0; order];
    for (number, part) in parts.iter().enumerate() {
        for &i in part {
            numbers[i] = number;
        }
    }
    numbers
}

//! The nonsingular matrix from which the rest is copied: a core, and a host like the optimality conditions of a quadratic program.
//!
//! The host has *variables*, on which it is definite, and perhaps *multipliers*, whose only entries are skew pairs with variables.

use fractions::Random;
use std::ops::Range;

/// In a sparse host no entry lies further from the diagonal, so its factors are sparse too.
const BAND: usize = 16;

/// The first indices.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Core {
    /// `[1 0; 2 1]`.
    Triangular,
    /// `[0 -1; 1 0]`.
    Skew,
    /// `[1 0 2s; 2 1 0; 0 2s² 1]` for the root s.
    Cyclic { root: f64 },
}

/// The columns and entries of a row.
pub(super) type Row = Vec<(usize, f64)>;

pub(super) struct Base {
    /// Entries that share a place are still to be added up.
    pub(super) rows: Vec<Row>,
    /// The indices that may be copied.
    pub(super) sources: Vec<usize>,
    /// Whether the first row has no positive entry.
    pub(super) has_negative_row: bool,
}

impl Base {
    pub(super) fn new(core: Core, order: usize, is_copied: bool, is_sparse: bool, random: &mut Random) -> Self {
        let entries = match core {
            Core::Triangular => vec![vec![(0, 1.0)], vec![(0, 2.0), (1, 1.0)]],
            Core::Skew => vec![vec![(1, -1.0)], vec![(0, 1.0)]],
            Core::Cyclic { root } => {
                vec![vec![(0, 1.0), (2, 2.0 * root)], vec![(0, 2.0), (1, 1.0)], vec![(1, 2.0 * root * root), (2, 1.0)]]
            }
        };
        let first = entries.len();
        let multiplier_count = match core {
            Core::Skew => (order - first) / 3,
            _ if is_copied => ((order - first) / 3).max(1),
            _ => 0,
        };
        let variables = first..order - multiplier_count;
        let mut base = Self { rows: entries, sources: Vec::new(), has_negative_row: core == Core::Skew };
        base.rows.resize(order, Vec::new());
        base.link_core(core, variables.clone(), is_sparse, random);
        if is_sparse {
            base.add_sparse_variables(variables.clone(), random);
        } else {
            base.add_dense_variables(variables.clone(), random);
        }
        base.add_multipliers(variables.clone(), is_sparse, random);
        base.sources = match (core, is_sparse) {
            // Copies of indices that are linked to each other would multiply the entries.
            (Core::Skew, true) => std::iter::once(0).chain(variables.end..order).collect(),
            (_, true) => (variables.end..order).collect(),
            // A copy of the first variable would be a second link to the core.
            (Core::Cyclic { .. }, false) => (first + 1..order).collect(),
            (_, false) => (0..order).collect(),
        };
        base
    }

    fn add_skew_pair(&mut self, i: usize, j: usize, entry: i64) {
        self.rows[i].push((j, entry as f64));
        self.rows[j].push((i, -entry as f64));
    }

    fn link_core(&mut self, core: Core, variables: Range<usize>, is_sparse: bool, random: &mut Random) {
        let is_cyclic = matches!(core, Core::Cyclic { .. });
        for j in variables.take(if is_sparse || is_cyclic { 1 } else { usize::MAX }) {
            if is_cyclic {
                self.add_skew_pair(2, j, 1);
            } else {
                self.add_skew_pair(0, j, -random.between(1, 5));
                self.add_skew_pair(1, j, signed(random, 5));
            }
        }
    }

    /// A positive diagonal, a skew path, and for each index a square `(a·x_i + b·x_j)²`.
    fn add_sparse_variables(&mut self, variables: Range<usize>, random: &mut Random) {
        for (earlier, i) in variables.enumerate() {
            self.rows[i].push((i, random.between(1, 3) as f64));
            if earlier == 0 {
                continue;
            }
            self.add_skew_pair(i, i - 1, signed(random, 5));
            let j = i - 1 - random.below(earlier.min(BAND));
            let (a, b) = (signed(random, 2) as f64, signed(random, 2) as f64);
            self.rows[i].extend([(i, a * a), (j, a * b)]);
            self.rows[j].extend([(j, b * b), (i, a * b)]);
        }
    }

    /// A positive diagonal, a skew matrix, and a Gram matrix of rank two.
    fn add_dense_variables(&mut self, variables: Range<usize>, random: &mut Random) {
        let vectors: Vec<[i64; 2]> = (0..variables.end).map(|_| [0; 2].map(|_| random.between(-2, 2))).collect();
        let gram = |i: usize, j: usize| vectors[i][0] * vectors[j][0] + vectors[i][1] * vectors[j][1];
        for i in variables.clone() {
            for j in variables.start..i {
                let skew = signed(random, 5);
                self.rows[i].push((j, (gram(i, j) + skew) as f64));
                self.rows[j].push((i, (gram(i, j) - skew) as f64));
            }
            self.rows[i].push((i, (gram(i, i) + random.between(1, 3)) as f64));
        }
    }

    /// Multiplier k is the only one to meet variable 2k, which makes their rows independent.
    fn add_multipliers(&mut self, variables: Range<usize>, is_sparse: bool, random: &mut Random) {
        let count = self.rows.len() - variables.end;
        for k in 0..count {
            let shared = if is_sparse { 2 * k + 1..variables.len().min(2 * k + 4) } else { 0..variables.len() };
            for at in shared.filter(|at| at % 2 == 1 || *at >= 2 * count).chain([2 * k]) {
                self.add_skew_pair(variables.end + k, variables.start + at, signed(random, 5));
            }
        }
    }
}

/// An integer that is not zero, and at most so large in size.
pub(super) fn signed(random: &mut Random, largest: i64) -> i64 {
    random.sign() * random.between(1, largest)
}

//! The matrix game on some rows and columns: a mixture y of the rows whose least entry is largest, and a mixture x of the columns whose
//! largest entry is least. Both entries are its *value*.
//!
//! **Idea.** With every entry raised above zero, the game is the linear program `max Σx`, `Ax ≤ 1`, which starts feasible. The simplex
//! method solves it in doubles. Where the value is zero, no rounded mixture will do, and one exact system gives that of the last basis.
//!
//! **Example.** `[1 -2; -2 1]` has x = y = (1/2, 1/2), and the value -1/2.

use budget::{Meter, Unfinished, work};
use doubles::Rows;
use fractions::number::{placed, power_of_two, primitive, rationals};
use fractions::{Budget, Matrix, Nonzeros, Rational, Value};
use vectors::{add_multiple, shortened};

/// Values within this of zero may have either sign.
pub(super) const NOISE: f64 = 1e-9;
/// No scaled entry is as large.
const LIFT: f64 = 3.0;
const PIVOTS_A_LINE: usize = 20;
/// The most entries of a tableau: 1 GB.
const LARGEST_TABLEAU: usize = 1 << 27;

/// A matrix with its rows and then its columns scaled by powers of two, which changes no sign of any image.
pub(super) struct Board<'a> {
    pub(super) exact: &'a Nonzeros,
    pub(super) scaled: Rows,
    /// The exponents of the rows and of the columns.
    exponents: [Vec<i64>; 2],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Player {
    Rows,
    Columns,
}

/// The end of the simplex method, which may have stopped short.
pub(super) struct Solution<'s> {
    board: &'s Board<'s>,
    pub(super) value: f64,
    /// For each player, the indices in its mixture with their weights. There are equally many.
    mixtures: [Vec<(usize, f64)>; 2],
}

impl<'a> Board<'a> {
    pub(super) fn new(exact: &'a Nonzeros) -> Self {
        let order = exact.order();
        let largest = |i: usize| exact.row(i).map(|(_, entry)| entry.wide().exponent()).max();
        let rows: Vec<i64> = (0..order).map(|i| -largest(i).unwrap_or(0)).collect();
        let mut peaks = vec![None; order];
        for (i, j, entry) in exact.entries() {
            peaks[j] = peaks[j].max(Some(entry.wide().exponent() + rows[i]));
        }
        let columns: Vec<i64> = peaks.into_iter().map(|peak| -peak.unwrap_or(0)).collect();
        let entry = |i: usize, (j, entry): (usize, Value<'_>)| (j, entry.wide().shifted(rows[i] + columns[j]).to_f64());
        let scaled = Rows::from_fn(order, |i| exact.row(i).map(move |own| entry(i, own)));
        Self { exact, scaled, exponents: [rows, columns] }
    }

    pub(super) async fn play(
        &self,
        rows: &[usize],
        columns: &[usize],
        meter: &Meter,
    ) -> Result<Solution<'_>, Unfinished> {
        let (height, width) = (rows.len(), columns.len());
        if height.saturating_mul(width) > LARGEST_TABLEAU {
            return Err(Unfinished::TooLarge);
        }
        // Each row ends with its value. The last holds the losses of the objective, and the objective.
        let mut line = vec![LIFT; self.scaled.order()];
        let mut tableau: Vec<Vec<f64>> = Vec::with_capacity(height + 1);
        for &i in rows {
            line.fill(LIFT);
            self.scaled.row(i).for_each(|(j, entry)| line[j] += entry);
            tableau.push(columns.iter().map(|&j| line[j]).chain([1.0]).collect());
        }
        tableau.push((0..=width).map(|at| if at < width { -1.0 } else { 0.0 }).collect());
        let mut basic: Vec<(Player, usize)> = rows.iter().map(|&i| (Player::Rows, i)).collect();
        let mut others: Vec<(Player, usize)> = columns.iter().map(|&j| (Player::Columns, j)).collect();
        for _ in 0..PIVOTS_A_LINE * (height + 5) {
            meter.step(work::of(height + 4, width + 20)).await?;
            let losses = &tableau[height];
            let column = (0..width).filter(|&at| losses[at] < -1e-12).min_by(|&a, &b| losses[a].total_cmp(&losses[b]));
            let Some(column) = column else { break };
            // The allowance favours large pivots among near ties.
            let ratio = |at: usize| (tableau[at][width].max(0.0) + 1e-13) / tableau[at][column];
            let row =
                (0..height).filter(|&at| tableau[at][column] > NOISE).min_by(|&a, &b| ratio(a).total_cmp(&ratio(b)));
            let Some(row) = row else { break };
            pivot(&mut tableau, row, column);
            std::mem::swap(&mut basic[row], &mut others[column]);
        }
        let total = tableau[height][width];
        let tight = others.iter().zip(&tableau[height]).filter(|((player, _), _)| *player == Player::Rows);
        let used = basic.iter().zip(&tableau).filter(|((player, _), _)| *player == Player::Columns);
        let mixtures = [
            tight.map(|(&(_, i), weight)| (i, weight.max(0.0) / total)).collect(),
            used.map(|(&(_, j), row)| (j, row[width].max(0.0) / total)).collect(),
        ];
        Ok(Solution { board: self, value: 1.0 / total - LIFT, mixtures })
    }
}

fn pivot(tableau: &mut [Vec<f64>], row: usize, column: usize) {
    let mut solved = std::mem::take(&mut tableau[row]);
    let inverse = 1.0 / std::mem::replace(&mut solved[column], 1.0);
    solved.iter_mut().for_each(|entry| *entry *= inverse);
    for other in tableau.iter_mut().filter(|other| !other.is_empty()) {
        let factor = std::mem::take(&mut other[column]);
        add_multiple(other, -factor, &solved);
    }
    tableau[row] = solved;
}

impl Solution<'_> {
    /// The scaled mixture, with an entry for every index.
    pub(super) fn mixture(&self, player: Player) -> Vec<f64> {
        let (indices, weights): (Vec<usize>, Vec<f64>) = self.mixtures[player as usize].iter().copied().unzip();
        placed(self.board.scaled.order(), &indices, weights)
    }

    /// The first exact mixture for the matrix itself that `is_fit`: a short one, a longer one, or that of the basis.
    pub(super) fn exact<T>(
        &self,
        player: Player,
        budget: &Budget,
        is_fit: impl Fn(&[Rational]) -> Result<Option<T>, Unfinished>,
    ) -> Result<Option<T>, Unfinished> {
        let own = &self.mixtures[player as usize];
        let unscaled = |weights: Vec<Rational>| {
            let exponents = &self.board.exponents[player as usize];
            let weights: Vec<_> =
                own.iter().zip(weights).map(|(&(i, _), weight)| weight * power_of_two(exponents[i])).collect();
            let indices: Vec<usize> = own.iter().map(|&(i, _)| i).collect();
            placed(exponents.len(), &indices, rationals(primitive(&weights).1))
        };
        for bits in [12, 44].into_iter().filter(|&bits| self.value.abs() > 0.5f64.powi(bits as i32 + 2).max(NOISE)) {
            let short = |&(_, weight): &(usize, f64)| {
                Value::Double(if weight > NOISE * NOISE { shortened(weight, bits) } else { 0.0 }).exact()
            };
            if let Some(found) = is_fit(&unscaled(own.iter().map(short).collect()))? {
                return Ok(Some(found));
            }
        }
        self.of_basis(player, budget)?.map_or(Ok(None), |weights| is_fit(&unscaled(weights)))
    }

    fn of_basis(&self, player: Player, budget: &Budget) -> Result<Option<Vec<Rational>>, Unfinished> {
        let ([rows, columns], [of_rows, of_columns]) = (&self.mixtures, &self.board.exponents);
        if rows.is_empty() {
            return Ok(None);
        }
        let lifted = Matrix::from_fn(rows.len(), |a, b| {
            let (i, j) = if player == Player::Rows { (rows[b].0, columns[a].0) } else { (rows[a].0, columns[b].0) };
            self.board.exact.get(i, j).exact() * power_of_two(of_rows[i] + of_columns[j]) + Value::Double(LIFT).exact()
        });
        fractions::solve(&lifted, &vec![Rational::ONE; rows.len()], budget)
    }
}

/// Integer rows for an exact linear program, and the positive numbers that they were multiplied by.
pub(super) fn integer_rows(
    matrix: &Nonzeros,
    rows: &[usize],
    columns: &[usize],
) -> (Vec<Rational>, Vec<Vec<fractions::Integer>>) {
    rows.iter().map(|&i| primitive(&Vec::from_iter(columns.iter().map(|&j| matrix.get(i, j).exact())))).unzip()
}

//! The corpus of the benchmarks: seeded families whose answers are known, each made to need one technique.

use crate::datasets::{as_printed, generate};
use anyhow::{Context, Result};
use construct::{Family, Parameters};
use fractions::number::{power_of_two, ratio};
use fractions::{Budget, Matrix, Random, Rational};
use std::fs;
use std::path::Path;

/// What each family is, and what decides it.
pub const FAMILIES: [[&str; 3]; 9] = [
    ["constructed", "`generate im`: the paper's rules, with exact pivots", "Reductions"],
    ["rounded", "The same, printed to 15 digits, which loses sufficiency", "Exactness"],
    [
        "degenerate",
        "Singular blocks that no scaling makes PSD, joined and pivoted; `_flawed` hides `[0 1; 0 1]`",
        "Reductions and zero pivots",
    ],
    ["scaled", "A dense, singular PSD matrix with its rows and columns scaled", "Recovering the scaling"],
    [
        "needle",
        "Csizmadia's matrix with a corner entry that makes its determinant zero, or for `_over` negative",
        "Wide scalings",
    ],
    ["csizmadia", "Csizmadia's matrix", "Its triangle"],
    ["cycle", "I plus twice a cyclic shift, which is sufficient at odd orders", "Splitting in the tree"],
    ["shifted", "`generate shifted`; `_below` has a shift of one less", "Pruning"],
    ["bipartite", "`[0 A; -B 0]` with A and B totally positive", "Enumeration at zero pivots"],
];

pub fn generated(family: Family, order: usize, seed: u64) -> Result<Matrix> {
    Ok(generate(&Parameters::new(family, order, seed))?.matrix)
}

fn with_entry(mut matrix: Matrix, place: (usize, usize), entry: Rational) -> Matrix {
    matrix[place] = entry;
    matrix
}

fn scaled(order: usize) -> Matrix {
    let random = &mut Random::new(order as u64);
    let [factor, skew] = [0; 2].map(|_| (0..order * order).map(|_| random.between(-3, 3)).collect::<Vec<_>>());
    let [rows, columns] = [0; 2].map(|_| (0..order).map(|_| random.between(1, 99)).collect::<Vec<_>>());
    Matrix::from_fn(order, |i, j| {
        let gram: i64 = (0..order / 2).map(|k| factor[i * order + k] * factor[j * order + k]).sum();
        rows[i] * (gram + skew[i * order + j] - skew[j * order + i]) * columns[j]
    })
}

/// Each block of four is I plus three times a cycle of three, with one index duplicated.
fn degenerate(order: usize, is_flawed: bool) -> Matrix {
    let random = &mut Random::new(order as u64);
    let mut matrix = Matrix::from_fn(order, |i, j| match (i / 4 == j / 4, i % 4 % 3, j % 4 % 3) {
        (false, ..) => 0,
        _ if is_flawed && i < 4 => u8::from(i == j && i > 0 || j == i + 1),
        (true, row, column) => u8::from(row == column) + 3 * u8::from((row + 1) % 3 == column),
    });
    for first in (4..order).step_by(4) {
        let (i, j) = (random.below(first), first + random.below(4));
        (matrix[(i, j)], matrix[(j, i)]) = (random.between(1, 3).into(), random.between(-3, -1).into());
    }
    for _ in 0..order / 4 {
        matrix = oracle::pivot(&matrix, &[random.below(order)]).unwrap_or(matrix);
    }
    matrix.principal(&random.permutation(order))
}

/// The first print of this order that is not sufficient.
fn rounded(order: usize) -> Result<Matrix> {
    for seed in 1.. {
        let print = as_printed(&generated(Family::Im, order, seed)?)?;
        if valiaho::check(&print, certificate::Property::Sufficient, &Budget::unlimited()).holds() == Some(false) {
            return Ok(print);
        }
    }
    unreachable!("the seeds do not end")
}

/// Each matrix, with its family, the end of its name, and whether it is sufficient.
fn members() -> Result<Vec<(&'static str, &'static str, Matrix, bool)>> {
    let mut members = Vec::new();
    for order in [10, 20, 50, 100, 200, 500] {
        members.push(("constructed", "", generated(Family::Im, order, 1)?, true));
    }
    for order in [8, 10] {
        members.push(("rounded", "", rounded(order)?, false));
    }
    for order in [12, 20, 28, 40] {
        members.push(("degenerate", "", degenerate(order, false), true));
        members.push(("degenerate", "_flawed", degenerate(order, true), false));
    }
    members.extend([20, 50, 200].map(|order| ("scaled", "", scaled(order), true)));
    for order in [8, 20, 40, 60] {
        let (corner, singular) = ((0, order - 1), -power_of_two(2 - order as i64));
        let over = &singular * ratio(1_000_001, 1_000_000);
        members.push(("needle", "", with_entry(classes::csizmadia(order), corner, singular), true));
        members.push(("needle", "_over", with_entry(classes::csizmadia(order), corner, over), false));
    }
    members.extend([30, 200].map(|order| ("csizmadia", "", classes::csizmadia(order), true)));
    for order in [21, 100, 101] {
        let cycle = Matrix::from_fn(order, |i, j| u8::from(i == j) + 2 * u8::from((i + 1) % order == j));
        members.push(("cycle", "", cycle, order % 2 == 1));
    }
    for order in [10, 20, 30, 50, 70] {
        let above = generated(Family::Shifted, order, 1)?;
        let below = Matrix::from_fn(order, |i, j| &above[(i, j)] - Rational::from(u8::from(i == j)));
        members.extend([("shifted", "", above, true), ("shifted", "_below", below, false)]);
    }
    members.extend([4, 8, 10, 12].map(|half| ("bipartite", "", oracle::bipartite(1, half), true)));
    Ok(members)
}

/// Writes the matrices, and an `index.tsv` with their answers.
pub fn write(folder: &Path) -> Result<()> {
    let mut index = String::from("file\tn\tsufficient\n");
    for (family, ending, matrix, is_sufficient) in members()? {
        let name = format!("{family}/n{:03}{ending}.txt", matrix.order());
        fs::create_dir_all(folder.join(family)).with_context(|| format!("cannot write to {}", folder.display()))?;
        fs::write(folder.join(&name), matrix.to_string())?;
        index += &format!("{name}\t{}\t{}\n", matrix.order(), if is_sufficient { "yes" } else { "no" });
    }
    Ok(fs::write(folder.join("index.tsv"), index)?)
}

//! A known matrix under random decorations is read as the matrix that the file means, or is refused.
//!
//! The decorations are written here with their meaning, by plain arithmetic that shares nothing with the readers.

use formats::ReadOptions;
use fractions::number::ratio;
use fractions::{Matrix, Random, Rational};

/// A text, and the matrix that it means. That is `None` where no square matrix of numbers is meant.
type Case = (String, Option<Matrix>);
type Cells = Vec<Vec<String>>;

#[derive(Clone, Copy)]
enum Change {
    Nothing,
    Negate,
    Double,
    AddIdentity,
    Transpose,
    Invert,
    ZeroCorner,
}
use Change::*;

fn changed(m: &Matrix, change: Change) -> Option<Matrix> {
    let each = |entry: &dyn Fn(usize, usize) -> Rational| Some(Matrix::from_fn(m.order(), entry));
    match change {
        Nothing => Some(m.clone()),
        Negate => each(&|i, j| -&m[(i, j)]),
        Double => each(&|i, j| &m[(i, j)] * Rational::from(2)),
        AddIdentity => each(&|i, j| &m[(i, j)] + Rational::from(u8::from(i == j))),
        Transpose => Some(m.transpose()),
        Invert => oracle::pivot(m, &(0..m.order()).collect::<Vec<_>>()),
        ZeroCorner => each(&|i, j| if i + j == 0 { Rational::ZERO } else { m[(i, j)].clone() }),
    }
}

fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    choices[random.below(choices.len())]
}

fn cells(m: &Matrix) -> Cells {
    m.to_string().lines().map(|row| row.split(' ').map(String::from).collect()).collect()
}

fn joined(cells: &Cells, [open, between, close, next]: [&str; 4]) -> String {
    cells.iter().map(|row| format!("{open}{}{close}", row.join(between))).collect::<Vec<_>>().join(next)
}

/// A language. `_` stands for a matrix in each template.
struct Language {
    literal: (&'static str, [&'static str; 4]),
    statement: &'static str,
    around: &'static [(&'static str, Change)],
    later: &'static [(&'static str, Change)],
    /// Ways to hold another matrix that does not count.
    hidden: &'static [&'static str],
}

#[rustfmt::skip]
const LANGUAGES: [Language; 6] = [
    Language {
        literal: ("[_]", ["", " ", "", "; "]),
        statement: "M = _;",
        around: &[("-_", Negate), ("2*_", Double), ("_ / 0.5", Double), ("_ + eye(n)", AddIdentity), ("_'", Transpose), ("_.'", Transpose), ("inv(_)", Invert), ("_^-1", Invert), ("sym(_)", Nothing), ("double(-_)", Negate)],
        later: &[("M = -M;", Negate), ("M *= 2;", Double), ("M = M';", Transpose), ("M(1,1) = 0;", ZeroCorner), ("M += eye(n)", AddIdentity), ("disp(M)", Nothing), ("q = -M(:, 1);", Nothing)],
        hidden: &["% M = _;", "%{\nM = _;\n%}", "#{\nM = _\n#}", "old.M = _;", "s = 'M = _';"],
    },
    Language {
        literal: ("np.array([_])", ["[", ", ", "]", ",\n  "]),
        statement: "M = _",
        around: &[("-_", Negate), ("2 * _", Double), ("_ + np.eye(n)", AddIdentity), ("_.T", Transpose), ("_.transpose()", Transpose), ("np.transpose(_)", Transpose), ("np.linalg.inv(_)", Invert), ("np.asarray(_)", Nothing)],
        later: &[("M = -M", Negate), ("M *= 2", Double), ("M = M.T", Transpose), ("M[0, 0] = 0", ZeroCorner), ("M[0][0] *= 0", ZeroCorner), ("B = M\nB[0, 0] = 0", ZeroCorner), ("M.itemset(0, 0)", ZeroCorner), ("print(M)", Nothing)],
        hidden: &["\"\"\"\nM = _\n\"\"\"", "'''M = _'''", "old.M = _"],
    },
    Language {
        literal: ("[_]", ["", " ", "", "\n"]),
        statement: "M = _",
        around: &[("-_", Negate), ("2_", Double), ("_ + I", AddIdentity), ("_'", Transpose), ("permutedims(_)", Transpose), ("Rational{Int}.(_)", Nothing)],
        later: &[("M .*= 2", Double), ("lmul!(2, M)", Double), ("M[1] = 0", ZeroCorner), ("x = lmul!(2, M)", Double), ("M", Nothing)],
        hidden: &["#=\nM = _\n=#", "#= #= =# M = _ =#"],
    },
    Language {
        literal: ("{_}", ["{", ", ", "}", ", "]),
        statement: "m = _;",
        around: &[("-_", Negate), ("2 _", Double), ("_ // Transpose", Transpose), ("Transpose[_]", Transpose), ("Transpose@_", Transpose), ("_ // Inverse", Invert), ("MatrixForm[_]", Nothing)],
        later: &[("m = -m;", Negate), ("m[[1, 1]] = 0", ZeroCorner), ("m *= 2", Double)],
        hidden: &["(* m = _; *)", "(* (* old *)\nm = _\n*)"],
    },
    Language {
        literal: ("rbind(_)", ["c(", ", ", ")", ", "]),
        statement: "M <- _",
        around: &[("-_", Negate), ("_ * 2", Double), ("t(_)", Transpose), ("solve(_)", Invert)],
        later: &[("M <- t(M)", Transpose), ("M[1, 1] <- 0", ZeroCorner), ("diag(M) <- diag(M) + 1", AddIdentity), ("-M -> M", Negate)],
        hidden: &["# M <- _"],
    },
    Language {
        literal: ("\\begin{pmatrix}_\\end{pmatrix}", ["", " & ", "", " \\\\ "]),
        statement: "\\[ M = _ \\]",
        around: &[("-_", Negate), ("2_", Double), ("2 \\cdot _", Double), ("I + _", AddIdentity), ("_ + I", AddIdentity), ("_^T", Transpose), ("_^{\\top}", Transpose), ("_'", Transpose), ("_^{-1}", Invert), ("\\left(_\\right)", Nothing)],
        later: &[("\\[ M := -M \\]", Negate), ("where $m_{11}$ is replaced by $0$", ZeroCorner), ("is our example.", Nothing)],
        hidden: &["% M = _", "\\iffalse M = _ \\fi"],
    },
];

fn as_code(m: &Matrix, other: &Matrix, random: &mut Random) -> Case {
    let language = &LANGUAGES[random.below(LANGUAGES.len())];
    let literal = |m: &Matrix| language.literal.0.replace('_', &joined(&cells(m), language.literal.1));
    let (mut value, mut meant) = (literal(m), Some(m.clone()));
    if random.chance(40) {
        let (template, change) = pick(random, language.around);
        (value, meant) = (template.replace('_', &value), changed(m, change));
    }
    let mut lines = vec![language.statement.replace('_', &value)];
    if random.chance(30) {
        let (statement, change) = pick(random, language.later);
        lines.push(statement.into());
        meant = meant.and_then(|meant| changed(&meant, change));
    }
    if random.chance(50) {
        let hidden = pick(random, language.hidden).replace('_', &literal(other));
        lines.insert(random.below(lines.len() + 1), hidden);
    }
    (lines.join("\n"), meant)
}

#[rustfmt::skip]
const CAPTIONS: [(&str, Change); 18] = [
    ("Example 3 of 5\n_", Nothing), ("M =\n_", Nothing), ("_\nSource: our own notes", Nothing), ("# M, transposed\n_", Nothing),
    ("M = -\n_", Negate), ("minus\n_", Negate), ("-\n_", Negate), ("2 *\n_", Double), ("M = 2\n_", Double), ("_\ntimes 2", Double), ("_\n* 2", Double),
    ("I +\n_", AddIdentity), ("_\n+ I", AddIdentity), ("_\nT", Transpose), ("M' =\n_", Transpose), ("stored by columns\n_", Transpose),
    ("_\n-1", Invert), ("_\nM(1,1) = 0", ZeroCorner),
];

fn add_column(cells: &mut Cells, at_start: bool, entry: impl Fn(usize) -> String) {
    cells.iter_mut().enumerate().for_each(|(i, row)| row.insert(if at_start { 0 } else { row.len() }, entry(i)));
}

fn as_table(m: &Matrix, random: &mut Random) -> Case {
    let (order, mut grid, mut meant) = (m.order(), cells(m), Some(m.clone()));
    let style = pick(
        random,
        &[
            ["", ",", "", "\n"],
            ["", ";", "", "\n"],
            ["", "\t", "", "\n"],
            ["| ", " | ", " |", "\n"],
            [" ", "  ", "", "\n"],
        ],
    );
    let is_spaced = style[1] == "  ";
    let mut last_name = None;
    match random.below(8) {
        0 => {
            add_column(&mut grid, false, |i| (i as i64 - 7).to_string());
            (meant, last_name) = (None, Some("q"));
        }
        1 => {
            let sum =
                |values: Vec<&Rational>| values.into_iter().fold(Rational::ZERO, |sum, value| sum + value).to_string();
            grid.push((0..order).map(|j| sum((0..order).map(|i| &m[(i, j)]).collect())).collect());
            add_column(&mut grid, false, |i| {
                sum(m
                    .view()
                    .indexed_iter()
                    .filter(|((row, _), _)| *row == i || i == order)
                    .map(|((row, j), _)| &m[(row, j)])
                    .collect())
            });
            last_name = Some(pick(random, &["Total", "Sum", "All", "together"]));
        }
        2 => {
            // An edge row and column that are zero, or unknown.
            let filler = pick(random, &["-", "–", "#DIV/0!", "#N/A", "n/a", "?", if is_spaced { "." } else { "" }]);
            let at_start = random.chance(50);
            grid.insert(if at_start { 0 } else { order }, vec![filler.into(); order]);
            add_column(&mut grid, at_start, |_| filler.into());
            let inner = |i: usize| i.checked_sub(usize::from(at_start)).filter(|&i| i < order);
            let padded = Matrix::from_fn(order + 1, |i, j| {
                inner(i).zip(inner(j)).map_or(Rational::ZERO, |place| m[place].clone())
            });
            meant = Some(padded).filter(|_| ["-", "–", ".", ""].contains(&filler));
        }
        3 if !is_spaced => {
            let half = |cell: &mut String| *cell = format!("{cell} 1/2");
            grid.iter_mut().for_each(|row| half(&mut row[0]));
            let sign = |i: usize| if m[(i, 0)] < Rational::ZERO { -1 } else { 1 };
            meant = Some(Matrix::from_fn(order, |i, j| &m[(i, j)] + ratio(if j == 0 { sign(i) } else { 0 }, 2)));
        }
        4 => {
            let (first, names) = (random.below(2), pick(random, &[["i", "j", "v"], ["row", "col", "value"]]));
            let triplet = |at: usize| {
                vec![
                    (at / order + first).to_string(),
                    (at % order + first).to_string(),
                    m[(at / order, at % order)].to_string(),
                ]
            };
            let grid = std::iter::once(names.map(String::from).into()).chain((0..order * order).map(triplet)).collect();
            return (joined(&grid, style), meant);
        }
        _ => {}
    }
    let (first, stem, width) = (random.below(2), pick(random, &["", "x"]), grid[0].len());
    let name = |k: usize| {
        last_name
            .filter(|&name| k + 1 == width && (name != "q" || !stem.is_empty()))
            .map_or(format!("{stem}{}", k + first), String::from)
    };
    let (has_header, has_labels) = (random.chance(50) || last_name.is_some_and(|name| name != "q"), random.chance(50));
    // A square of numbers with nothing else to tell it apart is a matrix to anyone, when its first row is this short.
    let is_plain_square = stem.is_empty() && !has_labels && last_name == Some("q") && width < 4;
    if has_header && !is_plain_square {
        if has_labels {
            add_column(&mut grid, true, name);
        }
        let corner = pick(random, &["", "id"]);
        let corner = (has_labels && !(is_spaced && corner.is_empty())).then(|| corner.to_owned());
        grid.insert(0, corner.into_iter().chain((0..width).map(name)).collect());
    }
    // Under its name, q is told from M.
    if last_name == Some("q") && has_header && !stem.is_empty() {
        meant = Some(m.clone());
    }
    let table = joined(&grid, style);
    // Under "M =", aligned numbers are what MATLAB prints for a matrix.
    if random.chance(40) && !(is_spaced && stem.is_empty() && last_name == Some("q")) {
        let (template, change) = pick(random, &CAPTIONS);
        return (template.replace('_', &table), meant.and_then(|meant| changed(&meant, change)));
    }
    (table, meant)
}

#[test]
fn the_result_is_the_matrix_that_is_meant_or_a_refusal() {
    let (mut read, mut refused, mut wrong) = (0, 0, Vec::new());
    for seed in 0..40_000 {
        let random = &mut Random::new(seed);
        let order = 2 + random.below(4);
        let [m, other] = [(); 2].map(|()| Matrix::from_fn(order, |_, _| random.between(-9, 9)));
        let (text, meant) = if seed % 2 == 0 { as_code(&m, &other, random) } else { as_table(&m, random) };
        match formats::read_matrix(text.as_bytes(), &ReadOptions::default()) {
            Ok(loaded) => {
                wrong.extend(
                    (Some(&loaded.value) != meant.as_ref())
                        .then(|| format!("seed {seed}:\n{text}\ngave\n{}", loaded.value)),
                );
                read += 1;
            }
            Err(_) => refused += 1,
        }
    }
    assert!(wrong.is_empty(), "{} are wrong:\n{}", wrong.len(), wrong[..wrong.len().min(12)].join("\n"));
    assert!(read > 15_000 && refused > 10_000, "{read} read, {refused} refused");
}

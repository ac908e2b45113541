//! Reads x from what a solver has written.

use crate::Error;

/// The point x of an order-`n` model, from a solver's output.
///
/// It reads lines of a name and a value (SCIP, Gurobi, the exported AMPL commands), BARON's result
/// listing, AMPL's `display x`, AMPL's `.sol` file, and a plain list of n numbers. Variables that
/// a named list leaves out are zero. The last point in the text counts.
pub fn read_solution(text: &str, n: usize) -> Result<Vec<f64>, Error> {
    let lines: Vec<Vec<&str>> =
        text.lines().map(|line| line.split([' ', '\t', '=', ',']).filter(|word| !word.is_empty()).collect()).collect();
    let pairs = displayed(text).unwrap_or_else(|| lines.iter().filter_map(|words| named(words)).collect());
    if !pairs.is_empty() {
        let mut x = vec![0.0; n];
        for (index, value) in pairs {
            let place = index.checked_sub(1).and_then(|at| x.get_mut(at));
            *place.ok_or_else(|| {
                Error::BadSolution(format!(
                    "it names x{index}, but the matrix has x1 to x{n}; keep the .col file beside an .nl model"
                ))
            })? = value;
        }
        return Ok(x);
    }
    let words: Vec<&str> = lines.concat();
    if let Some(x) = ampl_result(&words, n) {
        return Ok(x);
    }
    match words.iter().map(|word| finite(word)).collect::<Option<Vec<f64>>>() {
        Some(x) if x.len() == n => Ok(x),
        Some(x) => Err(Error::BadSolution(format!("it has {} numbers, but the matrix has order {n}", x.len()))),
        // SCIP lists only the variables that are not zero.
        None if text.contains("objective value") => Ok(vec![0.0; n]),
        None => Err(Error::BadSolution("it holds no values for x1, x2, ...; perhaps the solver found no point".into())),
    }
}

fn finite(word: &str) -> Option<f64> {
    word.replace(['D', 'd'], "e").parse().ok().filter(|value: &f64| value.is_finite())
}

/// `x3 0.5`, `x[3] = 0.5`, or BARON's `x3 lower value upper`.
fn named(words: &[&str]) -> Option<(usize, f64)> {
    let index = words.first()?.strip_prefix('x')?.trim_matches(['[', ']', '(', ')']).parse().ok()?;
    match words[1..].iter().map_while(|word| finite(word)).collect::<Vec<_>>()[..] {
        [value] | [_, value, _] => Some((index, value)),
        _ => None,
    }
}

/// `x [*] := 1 0.5 2 -1 ;`
fn displayed(text: &str) -> Option<Vec<(usize, f64)>> {
    let words: Vec<&str> = text.rsplit_once("x [*] :=")?.1.split(';').next()?.split_whitespace().collect();
    words.chunks(2).map(|pair| Some((pair[0].parse().ok()?, finite(pair.get(1)?)?))).collect()
}

/// After `Options` come a counted list, four sizes, the dual values and then the variables.
fn ampl_result(words: &[&str], n: usize) -> Option<Vec<f64>> {
    let rest = &words[words.iter().rposition(|&word| word == "Options")? + 1..];
    let count = |at: usize| rest.get(at)?.parse::<u32>().ok().map(|count| count as usize);
    let sizes = 1 + count(0)?;
    let values = rest.get(sizes + 4 + count(sizes + 1)?..)?.get(..count(sizes + 3)?)?;
    values.get(..n)?.iter().map(|word| finite(word)).collect()
}

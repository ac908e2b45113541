//! Tells whose `matrix` a Python script calls. That of cvxopt takes a list of columns, and all others one of rows.

use crate::error::{Result, refusal};

/// The names by which a script can reach cvxopt's `matrix`.
#[derive(Default)]
pub(super) struct Imports<'a> {
    is_cvxopt_mentioned: bool,
    /// What stands before `.matrix`.
    cvxopt_prefixes: Vec<&'a str>,
    /// Whether an import may have made the bare name cvxopt's, and whether one may have made it another's.
    bare: (bool, bool),
}

impl<'a> Imports<'a> {
    pub(super) fn of(text: &'a str) -> Self {
        let mut imports = Self { is_cvxopt_mentioned: text.contains("cvxopt"), ..Self::default() };
        if !imports.is_cvxopt_mentioned {
            return imports;
        }
        for statement in text.split(['\n', ';']).map(|line| line.trim_start_matches(['>', ' '])) {
            let words: Vec<&str> =
                statement.split([' ', ',', '(', ')', '\r']).filter(|word| !word.is_empty()).take(99).collect();
            let is_cvxopt = |module: &str| module.starts_with("cvxopt");
            match words[..] {
                ["from", module, "import", ref names @ ..] if names.contains(&"matrix") || names.contains(&"*") => {
                    *(if is_cvxopt(module) { &mut imports.bare.0 } else { &mut imports.bare.1 }) = true;
                }
                ["from", module, "import", ref names @ ..] if is_cvxopt(module) => {
                    imports.cvxopt_prefixes.extend(names)
                }
                ["import", ..] => {
                    let aliases = words.windows(3).filter(|three| is_cvxopt(three[0]) && three[1] == "as");
                    imports.cvxopt_prefixes.extend(aliases.map(|three| three[2]));
                }
                _ => {}
            }
        }
        imports
    }

    /// Whether the function with this full name is cvxopt's `matrix`.
    pub(super) fn takes_columns(&self, function: &str, line: usize) -> Result<bool> {
        match (function.rsplit_once('.'), self.bare) {
            (Some((prefix, "matrix")), _) => Ok(prefix.starts_with("cvxopt") || self.cvxopt_prefixes.contains(&prefix)),
            _ if !self.is_cvxopt_mentioned || !["matrix", "sparse"].contains(&function) => Ok(false),
            (None, (is_cvxopt, is_other)) if is_cvxopt != is_other && function == "matrix" => Ok(is_cvxopt),
            _ => Err(refusal!(
                Ambiguous,
                "line {line}: the inner lists are columns if this {function} is cvxopt's, and otherwise rows; write cvxopt.matrix or numpy.array"
            )),
        }
        .and_then(|is_columns| match function.ends_with(".sparse") && self.is_cvxopt_mentioned {
            true => Err(refusal!(Unsupported, "line {line}: cvxopt's blocks are not read; write cvxopt.matrix")),
            false => Ok(is_columns),
        })
    }
}

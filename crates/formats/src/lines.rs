//! Lines of text, and the comments and prompts on them.

/// Prompts that end in a fixed text. The longer of two comes first.
const PROMPTS: [&str; 7] = [">>>", ">>", "K>>", "julia>", "sage:", "-->", "> "];

/// The lines that are not blank, trimmed, with their numbers.
pub(crate) fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let mut rest = text;
    // On short lines a plain loop is twice as quick as the search of `str::lines`.
    let lines = std::iter::from_fn(move || {
        let end = rest.bytes().position(|byte| byte == b'\n').map_or(rest.len(), |at| at + 1);
        let line;
        (line, rest) = rest.split_at(end);
        (end > 0).then_some(line)
    });
    (1..).zip(lines.map(str::trim)).filter(|(_, line)| !line.is_empty())
}

/// The same words as `str::split_whitespace` gives, without decoding the characters of ASCII.
pub(crate) fn words(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        line = line.trim_start();
        let plain = line.bytes().position(|byte| !byte.is_ascii_graphic()).unwrap_or(line.len());
        let end = line[plain..].find(char::is_whitespace).map_or(line.len(), |at| plain + at);
        let word;
        (word, line) = line.split_at(end);
        (end > 0).then_some(word)
    })
}

/// The counts on a line, if it holds nothing else.
pub(crate) fn counts(line: &str) -> Option<Vec<u64>> {
    // No size has more than a few dimensions.
    line.split_whitespace().take(64).map(|word| word.parse().ok()).collect()
}

/// A comment starts with `#`, `%` or `//`, at the start of the line or after a space.
pub(crate) fn without_comment(line: &str) -> &str {
    if !line.contains('#') && !line.contains('%') && !line.contains("//") {
        return line;
    }
    let indent = line.len() - line.trim_start().len();
    let starts_comment = |&(at, _): &(usize, &str)| {
        let (before, rest) = line.split_at(at);
        // In "5 %" the sign belongs to the number.
        let has_words = || rest.chars().take(200).any(char::is_alphabetic);
        (!rest.starts_with('/') || rest.starts_with("//"))
            && !is_spreadsheet_cell(rest)
            && (at == indent || before.ends_with([' ', '\t', ';']) && has_words())
    };
    line.match_indices(['#', '%', '/']).find(starts_comment).map_or(line, |(at, _)| &line[..at])
}

/// Whether `text` starts with an error value such as `#DIV/0!`, in any language, or with the heading `#`.
fn is_spreadsheet_cell(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('#') else { return false };
    let after = rest.trim_start_matches(|c: char| c.is_uppercase() || "/0_".contains(c));
    ["N/A", "NV", ",", ";"].iter().any(|start| rest.starts_with(start))
        || after.len() + 2 < rest.len() && after.starts_with(['!', '?'])
        || rest.trim_start_matches('#').starts_with([',', ';', '\t'])
}

/// What follows the prompt of MATLAB, Octave, Python, IPython, Julia, Sage, R, Maple or Mathematica.
pub(crate) fn after_prompt(line: &str) -> Option<&str> {
    let numbered = |start: &str, ends: &[&str]| {
        let rest = line.strip_prefix(start)?;
        let after =
            Some(rest.trim_start_matches(|c: char| c.is_ascii_digit())).filter(|after| after.len() < rest.len())?;
        ends.iter().find_map(|end| after.strip_prefix(end))
    };
    (PROMPTS.iter().find_map(|prompt| line.strip_prefix(prompt)))
        .or_else(|| numbered("octave:", &[">"]))
        .or_else(|| numbered("In [", &["]:"]))
        .or_else(|| numbered("In[", &["]:="]))
        .or_else(|| numbered("Out[", &["]:", "]=", "]//MatrixForm="]))
}

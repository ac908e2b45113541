//! Turns a LaTeX entry such as `-\frac{1}{2}` into a plain number. What is not one stays as it is.

use crate::number::is_numeric;
use std::borrow::Cow;

/// Commands that only style their argument.
const STYLES: [&str; 13] = [
    "mathbf",
    "mathrm",
    "mathit",
    "mathsf",
    "mathcal",
    "boldsymbol",
    "bm",
    "bf",
    "text",
    "textbf",
    "num",
    "vec",
    "mbox",
];
const SPACES: [&str; 6] = ["\\,", "\\;", "\\:", "\\!", "\\ ", "~"];
const INVISIBLE: [(&str, usize); 4] = [("phantom", 1), ("hphantom", 1), ("hspace", 1), ("displaystyle", 0)];

/// What is between the brackets that start `text`, and what follows them.
pub(super) fn group(text: &str, opening: char, closing: char) -> Option<(&str, &str)> {
    let inner = text.trim_start().strip_prefix(opening)?;
    let mut depth = 1;
    let end = inner.find(|c: char| {
        depth += i32::from(c == opening) - i32::from(c == closing);
        depth == 0
    })?;
    Some((&inner[..end], &inner[end + 1..]))
}

/// The text without the named commands and the stated number of their arguments.
pub(super) fn without_commands<'a>(text: &'a str, commands: &[(&str, usize)]) -> Cow<'a, str> {
    if !text.contains('\\') {
        return text.into();
    }
    let (mut kept, mut rest) = (String::new(), text);
    while let Some((before, command)) = rest.split_once('\\') {
        rest = command.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        let name = &command[..command.len() - rest.len()];
        match commands.iter().find(|known| known.0 == name) {
            Some(&(_, arguments)) => {
                kept.extend([before, " "]);
                for _ in 0..arguments {
                    let after_option = group(rest, '[', ']').map_or(rest, |(_, rest)| rest);
                    let Some((_, after)) = group(after_option, '{', '}') else { return (kept + "\\" + command).into() };
                    rest = after;
                }
            }
            None => kept.extend([before, "\\", name]),
        }
    }
    (kept + rest).into()
}

pub(super) fn without_style(text: &str) -> String {
    let text = without_commands(text, &INVISIBLE);
    let text = without_commands(&text, &STYLES.map(|style| (style, 0))).into_owned();
    SPACES.iter().fold(text, |text, space| text.replace(space, " "))
}

pub(super) fn plain(cell: &str) -> Cow<'_, str> {
    let cell = cell.trim();
    if is_numeric(cell) {
        return cell.into();
    }
    let text = without_style(&cell.replace('$', "").replace("{,}", ","));
    let text = unbraced(&text);
    let (sign, unsigned) = text.split_at(usize::from(text.starts_with(['-', '+'])));
    let unsigned = unbraced(unsigned);
    let number = fraction(unsigned).or_else(|| scientific(unsigned)).unwrap_or_else(|| unsigned.into());
    match number.strip_prefix('-') {
        Some(magnitude) if sign == "-" => magnitude.to_owned().into(),
        _ => format!("{sign}{number}").into(),
    }
}

fn unbraced(text: &str) -> &str {
    group(text, '{', '}').filter(|(_, rest)| rest.trim().is_empty()).map_or(text, |(inner, _)| inner).trim()
}

/// A group in braces, or else one digit, as TeX takes an argument.
fn argument(text: &str) -> Option<(String, &str)> {
    let digit = || text.trim_start().split_at_checked(1).filter(|(digit, _)| is_numeric(digit));
    group(text, '{', '}').or_else(digit).map(|(inner, rest)| (inner.trim().replace("- ", "-"), rest))
}

fn fraction(text: &str) -> Option<String> {
    let arguments =
        ["\\frac", "\\dfrac", "\\tfrac", "\\nicefrac", "\\sfrac"].iter().find_map(|name| text.strip_prefix(name))?;
    let (top, rest) = argument(arguments)?;
    let (bottom, rest) = argument(rest)?;
    rest.trim().is_empty().then(|| format!("{top}/{bottom}"))
}

/// `1.5 \cdot 10^{-3}` or `10^3`.
fn scientific(text: &str) -> Option<String> {
    let (lead, power) = text.split_once("10^")?;
    let times = || ["\\cdot", "\\times"].iter().find_map(|sign| lead.trim().strip_suffix(sign));
    let mantissa = if lead.is_empty() { "1" } else { times()?.trim() };
    let (exponent, rest) = argument(power)?;
    (rest.trim().is_empty() && !mantissa.contains('/')).then(|| format!("{mantissa}e{exponent}"))
}

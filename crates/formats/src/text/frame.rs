//! A printed frame whose labels have spaces in them. Only the alignment tells where a cell ends.
//!
//! ```text
//!         node 1  node 2
//! node 1     4.0    -1.0
//! node 2     3.0     5.0
//! ```

use crate::number::is_numeric;
use crate::table::cells::BOUND_SPACE;

/// The first header comes within this many lines of the start.
const FIRST_LINES: usize = 10;

/// The lines with the spaces within each label and heading bound, or `None` if there are none.
pub(super) fn bind_labels<'a>(lines: impl Iterator<Item = (usize, &'a str)> + Clone) -> Option<Vec<(usize, String)>> {
    let is_header = |line: &str| line.starts_with(' ');
    let is_labelled = |line: &str| !is_header(line) && line.contains(char::is_alphabetic);
    let mut start = lines.clone().zip(lines.clone().skip(1)).take(FIRST_LINES);
    start.find(|((_, line), (_, below))| {
        is_header(line) && !is_header(below) && (is_labelled(below) || line.contains(char::is_alphabetic))
    })?;
    let mut lines: Vec<(usize, String)> = lines.map(|(number, line)| (number, line.trim_end().into())).collect();
    let mut is_changed = false;
    for group in lines.chunk_by_mut(|_, (_, next)| !is_header(next)) {
        let [(_, header), rows @ ..] = group else { continue };
        let Some((_, first)) = rows.first().filter(|_| is_header(header)) else { continue };
        // A column ends where a heading and a number both do.
        let header_ends: Vec<usize> = words(header).map(|word| word.end).collect();
        let is_entry = |word: &Word<'_>| is_numeric(word.text) && header_ends.binary_search(&word.end).is_ok();
        let mut ends: Vec<usize> =
            words(first).collect::<Vec<_>>().into_iter().rev().take_while(is_entry).map(|word| word.end).collect();
        ends.reverse();
        let is_row = |line: &str| {
            let own: Vec<usize> = words(line).map(|word| word.end).collect();
            own.len() > ends.len() && own.ends_with(&ends)
        };
        let height = rows.iter().take_while(|(_, line)| is_row(line)).count();
        let last_heading = words(header).filter(|word| word.text != "\\").last().map(|word| word.end);
        if height < 2 || ends.last().copied() != last_heading {
            continue;
        }
        is_changed |= bind(header, |end| !ends.contains(&end));
        for (_, row) in &mut rows[..height] {
            let label: Vec<Word<'_>> = words(row).take_while(|word| word.end < ends[0]).collect();
            // Several numbers are no label.
            if label.iter().any(|word| !is_numeric(word.text)) {
                let label_end = label[label.len() - 1].end;
                is_changed |= bind(row, |end| end < label_end);
            }
        }
    }
    is_changed.then_some(lines)
}

struct Word<'a> {
    text: &'a str,
    /// The number of characters up to its end.
    end: usize,
}

fn words(line: &str) -> impl Iterator<Item = Word<'_>> {
    let mut end = 0;
    line.split(' ').filter_map(move |text| {
        end += text.chars().count() + 1;
        (!text.is_empty()).then(|| Word { text, end: end - 1 })
    })
}

/// Binds each word for whose end `goes_on` holds to the next, if one space is between them.
fn bind(line: &mut String, goes_on: impl Fn(usize) -> bool) -> bool {
    let mut characters: Vec<char> = line.chars().collect();
    let is_joint = |at: &usize| characters.get(at + 1).is_some_and(|&next| next != ' ') && goes_on(*at);
    let joints: Vec<usize> = words(line).map(|word| word.end).filter(is_joint).collect();
    joints.iter().for_each(|&at| characters[at] = BOUND_SPACE);
    *line = characters.into_iter().collect();
    !joints.is_empty()
}

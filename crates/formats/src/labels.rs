//! The names of rows, columns and entries, and the one rule by which they are paired.
//!
//! The same names in another order are put in order. Names that share some but not all of theirs are refused. A
//! matrix may name its rows apart from its columns, as in `y1 y2` and `x1 x2`, but a vector must use one of the two.

use crate::error::{Error, Result, quoted, refusal};
use std::collections::{HashMap, HashSet};

/// What the indices of a matrix or a vector are called. There may be several lists, each with a name for every index.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Labels {
    lists: Vec<Vec<String>>,
}

/// How the columns of a matrix, or the entries of a vector, go with the rows of the matrix.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pairing {
    /// For each row, the place of its column or entry. `None` if that is the row's own place.
    pub places: Option<Vec<usize>>,
    /// What a person should know about it.
    pub note: Option<String>,
}

impl Labels {
    /// Keeps the lists that have a name for each of `count` indices.
    pub fn new(count: usize, lists: impl IntoIterator<Item = Vec<String>>) -> Self {
        let is_full = |list: &Vec<String>| list.len() == count && !list.iter().any(String::is_empty);
        Self { lists: lists.into_iter().filter(is_full).collect() }
    }

    /// The first list that does more than count from 0 or 1.
    pub fn names(&self) -> Option<&[String]> {
        self.lists.iter().map(Vec::as_slice).find(|list| !counts_up(list))
    }

    /// Pairs the `columns` of a matrix with these rows, and adds their names in the order of the rows.
    pub fn add_columns(&mut self, columns: Self) -> Result<Pairing> {
        let pairing = match self.common_order(&columns) {
            Some(places) => Pairing::by(places, "the columns are put in the order of the rows, by their labels"),
            None => Pairing { places: None, note: self.doubt_columns(&columns)? },
        };
        self.lists.extend(columns.lists.into_iter().map(|list| pairing.apply(list)));
        Ok(pairing)
    }

    /// Pairs the `entries` of a vector with the matrix that has these labels.
    pub fn pair_vector(&self, entries: &Self) -> Result<Pairing> {
        if let Some(places) = self.common_order(entries) {
            return Ok(Pairing::by(places, "its entries are put in the order of the matrix, by their labels"));
        }
        let Some(own) = entries.telling().find(|list| list.len() > 1) else { return Ok(Pairing::default()) };
        let Some(wanted) = self.telling().next() else {
            let note = "it has labels and the matrix has none, so its entries are taken in the order given";
            return Ok(Pairing { places: None, note: (!is_series(own)).then(|| note.into()) });
        };
        let agree = |(rows, own): (&[String], &[String])| {
            let is_numbered = numbers(rows).iter().all(|number| !number.is_empty());
            rows == own || is_numbered && numbers(rows) == numbers(own)
        };
        if self.telling_pairs(entries).any(agree) {
            return Ok(Pairing::default());
        }
        Err(mismatch("its labels are not those of the matrix", wanted, own))
    }

    /// The places of our names in `other`, if some list of each has the same names.
    fn common_order(&self, other: &Self) -> Option<Vec<usize>> {
        // Several levels, such as a region and a sector, may tell the indices apart only together.
        if self.lists.len() > 1 && self.lists.len() == other.lists.len() {
            let joined = |labels: &Self| -> Vec<String> {
                let name = |at: usize| labels.lists.iter().map(|list| list[at].as_str()).collect::<Vec<_>>().join("\n");
                (0..labels.lists[0].len()).map(name).collect()
            };
            if let Some(order) = places(&joined(self), &joined(other)) {
                return Some(order);
            }
        }
        let loosely = self.telling_pairs(other).find_map(|(own, others)| places_by(loose, own, others));
        let mut pairs = self.lists.iter().flat_map(|own| other.lists.iter().map(move |others| (own, others)));
        // Two lists that only count would match whatever the names beside them say.
        let is_telling = self.telling_pairs(other).next().is_some();
        let exactly = pairs.find_map(|(own, others)| places(own, others).filter(|_| !is_telling || !counts_up(own)));
        exactly.or(loosely)
    }

    /// For columns that no list pairs with the rows. Fails if taking them by position would contradict a label.
    fn doubt_columns(&self, columns: &Self) -> Result<Option<String>> {
        let mut doubt = None;
        for (rows, headings) in self.telling_pairs(columns) {
            if places(&numbers(rows), &numbers(headings)).is_some_and(|order| !order.is_sorted()) {
                return Err(refusal!(
                    Ambiguous,
                    "the columns are numbered in another order than the rows; sort them alike"
                ));
            }
            let known: HashSet<String> = rows.iter().map(|name| loose(name)).collect();
            let shared = headings.iter().filter(|name| known.contains(&loose(name))).count();
            let in_place = rows.iter().zip(headings).filter(|(row, heading)| loose(row) == loose(heading)).count();
            if shared == 0 || in_place == rows.len() {
                continue;
            }
            // Rows in words and columns in codes may still share one "Other" at the end.
            if shared > in_place || 2 * shared >= rows.len() {
                return Err(mismatch("the columns do not have the labels of the rows", rows, headings));
            }
            doubt = Some("the columns have other labels than the rows, and are taken in the order given");
        }
        if self.lists.is_empty() && columns.telling().any(is_shuffled_series) {
            doubt = Some(
                "the headings are out of their natural order, and the rows are taken to be in the same order as they are",
            );
        }
        Ok(doubt.map(String::from))
    }

    /// The lists that a person has chosen, and no program has made up by counting.
    fn telling(&self) -> impl Iterator<Item = &[String]> + Clone {
        let is_made_up = |list: &[String]| {
            let is_from_r = list.iter().all(|name| ["[", "[,", "V"].contains(&stem_and_number(name).0));
            counts_up(list) || is_from_r && counts_up(&numbers(list))
        };
        self.lists.iter().map(Vec::as_slice).filter(move |list| !is_made_up(list))
    }

    fn telling_pairs<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (&'a [String], &'a [String])> {
        self.telling().flat_map(|own| other.telling().map(move |others| (own, others)))
    }
}

impl Pairing {
    fn by(places: Vec<usize>, note: &str) -> Self {
        if places.is_sorted() { Self::default() } else { Self { places: Some(places), note: Some(note.into()) } }
    }

    /// The values, of which there is one for each row, in the order of the rows.
    pub fn apply<T: Clone>(&self, values: Vec<T>) -> Vec<T> {
        match &self.places {
            Some(places) => places.iter().map(|&place| values[place].clone()).collect(),
            None => values,
        }
    }
}

fn mismatch(what: &str, wanted: &[String], found: &[String]) -> Error {
    let lacking = |names: &[String], others: &[String]| {
        let others: HashSet<String> = others.iter().map(|name| loose(name)).collect();
        names.iter().find(|name| !others.contains(&loose(name))).map(|name| quoted(name))
    };
    let cause = match (lacking(wanted, found), lacking(found, wanted)) {
        (Some(missing), Some(extra)) => format!("{missing} is missing, and {extra} is unknown"),
        (Some(missing), None) => format!("{missing} is missing"),
        (None, Some(extra)) => format!("{extra} is unknown"),
        (None, None) => "they are in another order, and some occur twice".into(),
    };
    refusal!(Ambiguous, "{what}: {cause}; make them agree, or remove them to go by position")
}

/// For each label, the place of the same heading, if they are the same names in some order.
pub(crate) fn places(labels: &[String], headings: &[String]) -> Option<Vec<usize>> {
    places_by(str::to_owned, labels, headings).or_else(|| places_by(str::to_lowercase, labels, headings))
}

fn places_by(key: fn(&str) -> String, labels: &[String], headings: &[String]) -> Option<Vec<usize>> {
    if labels.len() != headings.len() {
        return None;
    }
    let mut places: HashMap<String, usize> = headings.iter().map(|heading| key(heading)).zip(0..).collect();
    labels.iter().map(|label| places.remove(&key(label))).collect()
}

/// What is left of a name once R has made a heading of it: `10 years` becomes `X10.years`.
fn loose(name: &str) -> String {
    let name = name.strip_prefix('X').filter(|rest| rest.starts_with(char::is_numeric)).unwrap_or(name);
    name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), ".")
}

fn numbers(names: &[String]) -> Vec<String> {
    names.iter().map(|name| stem_and_number(name).1.to_owned()).collect()
}

/// The first number, if the labels are whole numbers that rise by one.
pub(crate) fn counts_up_from(labels: &[impl AsRef<str>]) -> Option<u64> {
    let first: u64 = labels.first()?.as_ref().parse().ok()?;
    let is_next = |(label, step): (&str, u64)| label.parse().ok() == first.checked_add(step);
    labels.iter().map(AsRef::as_ref).zip(0..).all(is_next).then_some(first)
}

/// Whether the labels count up from 0 or 1.
pub(crate) fn counts_up(labels: &[impl AsRef<str>]) -> bool {
    counts_up_from(labels).is_some_and(|first| first < 2)
}

/// A label without its number, and the number: `x[2]` gives `x[` and `2`.
pub(crate) fn stem_and_number(label: &str) -> (&str, &str) {
    let label = label.trim_end_matches([']', ')', '}', ',']);
    label.split_at(label.trim_end_matches(|c: char| c.is_ascii_digit()).len())
}

/// Whether the labels go on like `x1 x2 x3` or `a b c`.
pub(crate) fn is_series(labels: &[String]) -> bool {
    let (stems, numbers): (Vec<&str>, Vec<&str>) = labels.iter().map(|label| stem_and_number(label)).unzip();
    let is_next_letter =
        |pair: &[String]| matches!((pair[0].as_bytes(), pair[1].as_bytes()), ([a], [b]) if a + 1 == *b);
    stems.iter().all(|stem| *stem == stems[0]) && counts_up_from(&numbers).is_some()
        || labels.len() > 1 && labels.windows(2).all(is_next_letter)
}

/// Whether the labels are a series in another order, like `x3 x1 x2`.
fn is_shuffled_series(labels: &[String]) -> bool {
    let mut sorted = labels.to_vec();
    sorted.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    sorted != labels && is_series(&sorted)
}

//! Numbers as spreadsheets show them: `50%`, `$4.00`, and `(1.00)` for a negative one.

use crate::error::{Result, quoted, refusal};
use crate::labels::counts_up;

const CURRENCIES: [char; 4] = ['$', '€', '£', '¥'];

/// A cell taken apart.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shown<'a> {
    pub(crate) digits: &'a str,
    pub(crate) is_negated: bool,
    pub(crate) is_bracketed: bool,
    pub(crate) is_percent: bool,
    currency: Option<char>,
}

impl<'a> Shown<'a> {
    /// A cell that is not of such a kind is all digits.
    #[inline]
    pub(crate) fn of(cell: &'a str) -> Self {
        let plain = Self { digits: cell, ..Self::default() };
        if let [b'0'..=b'9', .., b'0'..=b'9'] | [b'-', b'0'..=b'9', .., b'0'..=b'9'] | [_] | [b'-', _] = cell.as_bytes()
        {
            return plain;
        }
        let mut shown = plain;
        shown.take_currency();
        if let Some(inner) = shown.digits.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
            (shown.digits, shown.is_negated, shown.is_bracketed) = (inner.trim(), true, true);
        } else if let Some(size) = shown.digits.strip_prefix('-') {
            (shown.digits, shown.is_negated) = (size, true);
        }
        shown.take_currency();
        if let Some(share) = shown.digits.strip_suffix('%').filter(|_| shown.currency.is_none()) {
            (shown.digits, shown.is_percent) = (share.trim_end(), true);
        }
        let is_decimal = shown.digits.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte));
        let is_decorated = shown.is_bracketed || shown.is_percent || shown.currency.is_some();
        if is_decimal && is_decorated && shown.digits.contains(|c: char| c.is_ascii_digit()) { shown } else { plain }
    }

    fn take_currency(&mut self) {
        for sign in CURRENCIES {
            if let Some(rest) = self.digits.strip_prefix(sign).or(self.digits.strip_suffix(sign))
                && self.currency.is_none()
            {
                (self.digits, self.currency) = (rest.trim(), Some(sign));
            }
        }
    }
}

/// What the cells so far have used. A table that mixes notations may mean something else by one of them.
#[derive(Default)]
pub(crate) struct Usage {
    currency: Option<char>,
    has_minus: bool,
    /// The first cell in brackets, with its line.
    bracketed: Option<(usize, String)>,
}

impl Usage {
    #[inline]
    pub(crate) fn add(&mut self, cell: &str, shown: Shown<'_>, line: usize) -> Result<()> {
        self.has_minus |= cell.starts_with('-');
        if shown.is_bracketed && self.bracketed.is_none() {
            self.bracketed = Some((line, cell.into()));
        }
        if shown.currency.is_some_and(|sign| *self.currency.get_or_insert(sign) != sign) {
            return Err(refusal!(
                Entry,
                "line {line}: {} is in another currency than the entries before it",
                quoted(cell)
            ));
        }
        Ok(())
    }

    /// The note on brackets, if there are any. `edges` are the first row and the first column.
    pub(crate) fn finish(self, edges: impl FnOnce() -> [Vec<String>; 2]) -> Result<Option<String>> {
        let Some((line, cell)) = self.bracketed else { return Ok(None) };
        let is_numbering = |edge: &Vec<String>| {
            let shown: Vec<Shown<'_>> = edge.iter().map(|cell| Shown::of(cell)).collect();
            let numbers: Vec<&str> = shown.iter().map(|shown| shown.digits).collect();
            shown.len() > 1 && shown.iter().all(|shown| shown.is_bracketed) && counts_up(&numbers)
        };
        if self.has_minus || edges().iter().any(is_numbering) {
            return Err(refusal!(
                Ambiguous,
                "line {line}: {} may be a negative number or a remark; write a minus sign, or delete it",
                quoted(&cell)
            ));
        }
        Ok(Some("numbers in brackets are taken to be negative".into()))
    }
}

//! The header of a `.npy` file, which is a Python dictionary with three keys.

use crate::binary::values::{Kind, Values};
use crate::error::{Result, damaged, refusal};

/// NumPy itself refuses longer headers.
pub(super) const LONGEST_HEADER: usize = 10_000;

pub(super) struct Npy<'a> {
    /// NumPy's code for the type, such as `<f8`.
    code: String,
    pub(super) is_by_columns: bool,
    pub(super) dimensions: Vec<u64>,
    pub(super) data: &'a [u8],
}

impl<'a> Npy<'a> {
    pub(super) fn parse(bytes: &'a [u8]) -> Result<Self> {
        let (width, start) = match bytes.strip_prefix(b"\x93NUMPY") {
            Some([1, ..]) => (2, 10),
            Some([2 | 3, ..]) => (4, 12),
            _ => return Err(damaged("it does not start as a known version of .npy does")),
        };
        let length = Values { bytes: bytes.get(8..).unwrap_or(&[]), kind: Kind::Unsigned, width, is_big_endian: false };
        let length = length.count(0)? as usize;
        let (text, data) = bytes[start..]
            .split_at_checked(length)
            .filter(|_| length <= LONGEST_HEADER)
            .ok_or_else(|| damaged("the header has an impossible length"))?;
        let text: String = String::from_utf8_lossy(text).replace('"', "'").split_whitespace().collect();
        if text.contains('[') {
            return Err(refusal!(Unsupported, "the array holds records, not real numbers"));
        }
        if text.contains("'|O") {
            return Err(refusal!(
                Unsupported,
                "the array has dtype object, which NumPy pickles and which is not read; save it with astype(float), or a sparse matrix with scipy.sparse.save_npz"
            ));
        }
        Self::from_dictionary(&text, data).ok_or_else(|| damaged("the header is not that of an array"))
    }

    /// `text` has no spaces.
    fn from_dictionary(text: &str, data: &'a [u8]) -> Option<Self> {
        let mut rest = text.strip_prefix('{')?.strip_suffix('}')?;
        let (mut code, mut is_by_columns, mut dimensions) = (None, None, None);
        while !rest.is_empty() {
            let (key, after_key) = rest.split_once(':')?;
            let end =
                if after_key.starts_with('(') { after_key.find(')').map(|at| at + 1) } else { after_key.find(',') };
            let (value, after_value) = after_key.split_at(end.unwrap_or(after_key.len()));
            let is_repeated = match key {
                "'descr'" => code.replace(value.strip_prefix('\'')?.strip_suffix('\'')?.to_owned()).is_some(),
                "'fortran_order'" => is_by_columns.replace(value.to_lowercase().parse().ok()?).is_some(),
                "'shape'" => dimensions.replace(sizes(value)?).is_some(),
                _ => return None,
            };
            if is_repeated {
                return None;
            }
            rest = after_value.strip_prefix(',').unwrap_or(after_value);
        }
        Some(Self { code: code?, is_by_columns: is_by_columns?, dimensions: dimensions?, data })
    }

    /// The numbers, or what the array holds instead.
    pub(super) fn values(&self) -> std::result::Result<Values<'a>, String> {
        let (kind, width) = match self.code.as_bytes() {
            [b'<' | b'>' | b'|', b'b', b'1'] => (Kind::Boolean, b'1'),
            [b'<' | b'>' | b'|', b'i', width @ (b'1' | b'2' | b'4' | b'8')] => (Kind::Signed, *width),
            [b'<' | b'>' | b'|', b'u', width @ (b'1' | b'2' | b'4' | b'8')] => (Kind::Unsigned, *width),
            [b'<' | b'>', b'f', width @ (b'4' | b'8')] => (Kind::Float, *width),
            [_, b'c', ..] => return Err("complex".into()),
            _ => return Err(format!("of dtype {}", self.code.escape_debug())),
        };
        Ok(Values {
            bytes: self.data,
            kind,
            width: usize::from(width - b'0'),
            is_big_endian: self.code.starts_with('>'),
        })
    }

    pub(super) fn numbers(&self) -> Result<Values<'a>> {
        self.values().map_err(|kind| refusal!(Unsupported, "it is {kind}, not a real matrix"))
    }
}

/// A tuple of counts. Python 2 marks them with an L.
fn sizes(tuple: &str) -> Option<Vec<u64>> {
    let inner = tuple.strip_prefix('(')?.strip_suffix(')')?;
    inner.split_terminator(',').map(|size| size.trim_end_matches('L').parse().ok()).collect()
}

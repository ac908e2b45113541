//! Bounds that keep a small file from asking for unbounded time or memory.

use crate::error::{Result, refusal};

/// The largest input accepted. Each default is far above real use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Rows, and columns, of a matrix or a piece that is held dense.
    pub order: usize,
    /// Rows of a dense binary array of doubles, which stay doubles. It counts under [`crate::ReadOptions::large_sparse`].
    pub doubles: usize,
    /// Entries in a sparse file.
    pub nonzeros: usize,
    /// Digits in one number.
    pub digits: usize,
    /// The size of a decimal exponent.
    pub exponent: usize,
    /// The sum, over a file, of the exponents that are beyond the range of doubles.
    pub expansion: usize,
    /// Brackets within brackets.
    pub nesting: usize,
    /// Bytes in a file, once unpacked.
    pub unpacked: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            order: 4000,
            doubles: 8000,
            nonzeros: 50_000_000,
            digits: 50_000,
            exponent: 5000,
            expansion: 50_000_000,
            nesting: 16,
            unpacked: 512 << 20,
        }
    }
}

impl Limits {
    /// The limit with this field name.
    pub fn named(&mut self, name: &str) -> Option<&mut usize> {
        match name {
            "order" => Some(&mut self.order),
            "doubles" => Some(&mut self.doubles),
            "nonzeros" => Some(&mut self.nonzeros),
            "digits" => Some(&mut self.digits),
            "exponent" => Some(&mut self.exponent),
            "expansion" => Some(&mut self.expansion),
            "nesting" => Some(&mut self.nesting),
            "unpacked" => Some(&mut self.unpacked),
            _ => None,
        }
    }

    /// Fails, naming the limit and how to raise it, when `value` is past the limit called `name`.
    #[inline]
    pub fn check(&self, name: &str, value: u64) -> Result<()> {
        match self.to_owned().named(name) {
            Some(&mut limit) if value > limit as u64 => {
                Err(refusal!(Limit, "{value} is past the {name} limit of {limit}; --limit {name}=N raises it"))
            }
            _ => Ok(()),
        }
    }
}

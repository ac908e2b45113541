//! The envelope of a certificate: version, matrix and claim, then the body, then a checksum.

use crate::VerifyError;
use fractions::nonzeros::odd_part;
use fractions::{Matrix, Rational, Value, nonzeros_of, require_dense};
use rules::Fault;
use rules::interval::IntervalLine;
use rules::proof::version_before_trees;
use rules::words::{Indices, Numbers, parse_numbers};
use sha2::{Digest, Sha256};
use std::fmt;
use std::io::{self, BufRead, BufWriter, Read, Write};
use verdict::{Property, Witness};

const FORMAT: &str = "suffmat-certificate";
/// The latest version. All are read, and a body gets the earliest from 2 on that has all its lines.
const VERSION: u8 = 3;
/// From this line on, any white space may separate the words.
const CLAIM_LINE: u64 = 3;

/// What a certificate shows about its matrix.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// The matrix has the property.
    Holds(Property),
    /// The matrix lacks the property.
    Fails(Property),
    /// The handicap is at least the first number, and at most the second if there is one.
    Handicap(Rational, Option<Rational>),
    /// The least real eigenvalue of any principal submatrix lies between these two.
    Margin(Rational, Rational),
}

impl Claim {
    /// The first version of the format that has it.
    fn version(&self) -> u8 {
        match self {
            Self::Holds(property) | Self::Fails(property) if Property::FURTHER.contains(property) => 3,
            Self::Margin(..) => 2,
            _ => 1,
        }
    }

    fn parse(text: &str) -> Option<Self> {
        let number = |text| <[Rational; 1]>::try_from(parse_numbers(text, 1)?).ok().map(|[value]| value);
        match text.splitn(4, ' ').collect::<Vec<_>>()[..] {
            [property, "yes"] => Property::from_name(property).map(Self::Holds),
            [property, "no"] => Property::from_name(property).map(Self::Fails),
            ["handicap", lower, "inf"] => Some(Self::Handicap(number(lower)?, None)),
            ["handicap", lower, upper] => Some(Self::Handicap(number(lower)?, Some(number(upper)?))),
            ["margin", lower, upper] => Some(Self::Margin(number(lower)?, number(upper)?)),
            _ => None,
        }
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Holds(property) => write!(out, "{} yes", property.name()),
            Self::Fails(property) => write!(out, "{} no", property.name()),
            Self::Handicap(lower, None) => write!(out, "handicap {lower} inf"),
            Self::Handicap(lower, Some(upper)) => write!(out, "handicap {lower} {upper}"),
            Self::Margin(lower, upper) => write!(out, "margin {lower} {upper}"),
        }
    }
}

/// The SHA-256, in hexadecimal, of the matrix printed one row a line with entries in lowest terms.
pub fn fingerprint(matrix: &Matrix) -> String {
    let mut hashed = BufWriter::new(Sha256::new());
    write!(hashed, "{matrix}").and_then(|()| hashed.flush()).expect("a hash takes any bytes");
    format!("{:x}", hashed.into_parts().0.finalize())
}

/// The SHA-256 of one line for each nonzero entry, which names the matrix from version 2 on.
fn fingerprint_of_nonzeros(matrix: &Matrix) -> String {
    let (rows, mut hash, mut text) = (nonzeros_of(matrix), Sha256::new(), Vec::new());
    let mut digits = itoa::Buffer::new();
    for i in 0..rows.order() {
        let row = format!("{} ", i + 1);
        for (j, entry) in rows.row(i) {
            let Value::Double(double) = entry else {
                let (above, below, exponent) = entry.odd_parts();
                writeln!(text, "{row}{} {above} {below} {exponent}", j + 1).expect("a vector takes any bytes");
                continue;
            };
            let (odd, exponent) = odd_part(double);
            text.extend_from_slice(row.as_bytes());
            for (number, after) in [(j as i64 + 1, " "), (odd, " 1 "), (exponent, "\n")] {
                text.extend_from_slice(digits.format(number).as_bytes());
                text.extend_from_slice(after.as_bytes());
            }
        }
        hash.update(&text);
        text.clear();
    }
    format!("{:x}", hash.finalize())
}

/// Writes the certificate for `claim` around a `body` that a search has produced. Nothing is checked.
pub fn write_proof(out: impl Write, matrix: &Matrix, claim: &Claim, body: impl Read) -> io::Result<()> {
    write_proof_from_version(out, matrix, claim, body, 2)
}

/// The same for a body that needs at least this version, for lines that may come after a tree.
#[doc(hidden)]
pub fn write_proof_from_version(
    mut out: impl Write,
    matrix: &Matrix,
    claim: &Claim,
    body: impl Read,
    least_version: u8,
) -> io::Result<()> {
    let mut body = io::BufReader::new(body);
    let (version, start) = version_for(&mut body)?;
    let version = version.max(least_version).max(claim.version());
    let header =
        format!("{FORMAT} {version}\nmatrix {} {}\nclaim {claim}\n", matrix.order(), fingerprint_of_nonzeros(matrix));
    let mut content = header.as_bytes().chain(&start[..]).chain(body);
    let mut checksum = Sha256::new();
    while let chunk @ [_, ..] = content.fill_buf()? {
        checksum.update(chunk);
        out.write_all(chunk)?;
        let length = chunk.len();
        content.consume(length);
    }
    writeln!(out, "end {:x}", checksum.finalize())
}

/// The version that a body needs, and the bytes that were read to tell.
fn version_for(body: &mut impl BufRead) -> io::Result<(u8, Vec<u8>)> {
    let (mut version, mut start) = (2, Vec::new());
    loop {
        let length = body.read_until(b'\n', &mut start)?;
        let line = String::from_utf8_lossy(&start[start.len() - length..]);
        let line = line.trim_end_matches('\n');
        let respaced = (!has_single_spaces(line)).then(|| with_single_spaces(line));
        match version_before_trees(respaced.as_deref().unwrap_or(line)) {
            Some(needed) if length > 0 => version = version.max(needed),
            _ => return Ok((version, start)),
        }
    }
}

/// Writes the certificate that `matrix` lacks `property`.
pub fn write_refutation(out: impl Write, matrix: &Matrix, property: Property, witness: &Witness) -> io::Result<()> {
    let body = match witness {
        Witness::Vector { side, x, .. } => format!("{}{}\n", side.name(), Numbers(x)),
        Witness::Minor { indices, .. } => format!("minor{}\n", Indices(indices)),
        Witness::Direction { x, .. } => format!("direction{}\n", Numbers(x)),
    };
    write_proof(out, matrix, &Claim::Fails(property), body.as_bytes())
}

fn has_single_spaces(line: &str) -> bool {
    let bytes = line.as_bytes();
    let pairs = bytes.iter().zip(bytes.iter().skip(1));
    // Without an early exit the loop is vectorised.
    let has_other = pairs.fold(false, |found, (&byte, &next)| found | (byte < b' ') | (byte == b' ') & (next == b' '));
    !has_other && !line.starts_with(' ') && bytes.last().is_none_or(|&last| last > b' ')
}

fn with_single_spaces(line: &str) -> String {
    line.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}

/// Reads a certificate line by line. The body ends only at a right checksum.
pub(crate) struct Reader<R> {
    input: R,
    checksum: Sha256,
    line: Vec<u8>,
    /// The same with single spaces, where it has others.
    respaced: String,
    pub(crate) line_number: u64,
    /// The order of the matrix, once the header is read.
    pub(crate) order: usize,
    pub(crate) version: u8,
}

impl<R: BufRead> Reader<R> {
    pub(crate) fn new(input: R) -> Self {
        Self {
            input,
            checksum: Sha256::new(),
            line: Vec::new(),
            respaced: String::new(),
            line_number: 0,
            order: 0,
            version: 1,
        }
    }

    pub(crate) fn header(&mut self, matrix: &Matrix) -> Result<Claim, VerifyError> {
        self.order = matrix.order();
        let mut start = Vec::new();
        self.input.by_ref().take(FORMAT.len() as u64).read_to_end(&mut start)?;
        self.checksum.update(&start);
        if start != FORMAT.as_bytes() {
            self.line_number = 1;
            return Err(Fault::NotACertificate.into());
        }
        let version = self.field("")?;
        let Some(known) = (1..=VERSION).find(|known| known.to_string() == version) else {
            let cause =
                format!("{}: it is {version:?}, and this release reads 1 to {VERSION}", Fault::UnknownVersion.text());
            return Err(VerifyError::Rejected { line: 1, cause });
        };
        self.version = known;
        let stated = self.field("matrix")?;
        let stated = stated.strip_prefix(&format!("{} ", matrix.order())).ok_or(Fault::OtherMatrix)?;
        let found = if self.knows_structure() {
            fingerprint_of_nonzeros(matrix)
        } else {
            require_dense(matrix)?;
            fingerprint(matrix)
        };
        if stated != found {
            return Err(Fault::OtherMatrix.into());
        }
        let claim = Claim::parse(&self.field("claim")?);
        claim.filter(|claim| claim.version() <= self.version).ok_or_else(|| VerifyError::from(Fault::UnreadableClaim))
    }

    /// Whether the version has the proofs by structure.
    pub(crate) fn knows_structure(&self) -> bool {
        self.version >= 2
    }

    /// The vector on the next line, which opens the proof of an interval.
    pub(crate) fn witness(&mut self) -> Result<Vec<Rational>, VerifyError> {
        match self.interval_line(IntervalLine::WITNESS)? {
            IntervalLine::Witness(x) => Ok(x),
            _ => Err(Fault::UnreadableLine.into()),
        }
    }

    /// The next line, which must start with `word`.
    pub(crate) fn interval_line(&mut self, word: &str) -> Result<IntervalLine, VerifyError> {
        let order = self.order;
        let line = self.next_line()?.filter(|line| line.split(' ').next() == Some(word));
        Ok(IntervalLine::parse(line.ok_or(Fault::MissingLine)?, order).ok_or(Fault::UnreadableLine)?)
    }

    /// What follows `word` on the next line.
    fn field(&mut self, word: &str) -> Result<String, VerifyError> {
        let value = self.next_line()?.and_then(|line| line.strip_prefix(word)?.strip_prefix(' '));
        value.map(str::to_owned).ok_or(Fault::MissingLine.into())
    }

    /// The next line of the body, or `None` at its end.
    pub(crate) fn next_line(&mut self) -> Result<Option<&str>, VerifyError> {
        self.line.clear();
        self.input.read_until(b'\n', &mut self.line)?;
        self.line_number += 1;
        let line = self.line.strip_suffix(b"\n").ok_or(Fault::CutShort)?;
        let line = str::from_utf8(line).map_err(|_| VerifyError::from(Fault::NotText))?;
        let Some(stated) = line.strip_prefix("end ") else {
            self.checksum.update(&self.line);
            if self.line_number < CLAIM_LINE || has_single_spaces(line) {
                return Ok(Some(line));
            }
            self.respaced = with_single_spaces(line);
            return Ok(Some(&self.respaced));
        };
        if stated != format!("{:x}", self.checksum.finalize_reset()) {
            return Err(Fault::WrongChecksum.into());
        }
        match self.input.fill_buf()? {
            [] => Ok(None),
            _ => Err(Fault::TextAfterChecksum.into()),
        }
    }
}

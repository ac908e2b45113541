//! NumPy's `.npy` and `.npz`, and SciPy's sparse `.npz`.

use super::archive::{self, Archive};
use super::values::{Kind, Values};
use crate::choose::{Candidate, Content, choose};
use crate::error::{Error, ErrorKind, Result, damaged, refusal};
use crate::grid::Grid;
use crate::limits::Limits;
use crate::reading::Reading;
use crate::shape::Shape;
use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};
use std::io::Read;

/// NumPy itself refuses longer headers.
const LONGEST_HEADER: usize = 10_000;

struct Npy<'a> {
    header: NpyHeader,
    data: &'a [u8],
}

impl<'a> Npy<'a> {
    fn parse(mut bytes: &'a [u8], limits: &Limits) -> Result<Self> {
        let (width, start) = if bytes.get(6) == Some(&1) { (2, 10) } else { (4, 12) };
        let length = Values { bytes: bytes.get(8..).unwrap_or(&[]), kind: Kind::Unsigned, width, is_big_endian: false }
            .count(0)? as usize;
        let text = bytes[start..]
            .get(..length)
            .filter(|text| text.len() <= LONGEST_HEADER)
            .ok_or_else(|| damaged("the header has an impossible length"))?;
        // The parser of the header recurses, backtracks and multiplies, so its input is bounded first.
        if text.contains(&b'[') {
            return Err(refusal!(Unsupported, "the array holds records, not real numbers"));
        }
        if text.windows(3).any(|code| code == b"'|O") {
            return Err(refusal!(
                Unsupported,
                "the array has dtype object, which NumPy pickles and which is not read; save it with astype(float), or a sparse matrix with scipy.sparse.save_npz"
            ));
        }
        limits.check("nesting", text.iter().filter(|byte| b"({".contains(byte)).count() as u64)?;
        let numbers = text
            .split(|byte| !byte.is_ascii_digit())
            .filter(|digits| !digits.is_empty())
            .map(|digits| String::from_utf8_lossy(digits).parse().unwrap_or(u64::MAX));
        if numbers.clone().try_fold(4u64, |product, number| product.checked_mul(number.max(1))).is_none() {
            return Err(limits
                .check("order", numbers.max().unwrap_or(0))
                .err()
                .unwrap_or_else(|| damaged("the shape is impossible")));
        }
        Ok(Self { header: NpyHeader::from_reader(&mut bytes).map_err(damaged)?, data: bytes })
    }

    /// The numbers, or what the array holds instead.
    fn values(&self) -> std::result::Result<Values<'a>, String> {
        let DType::Plain(code) = self.header.dtype() else { return Err("an array of records".into()) };
        let kind = match (code.type_char(), code.size_field()) {
            (TypeChar::Int, 1 | 2 | 4 | 8) => Kind::Signed,
            (TypeChar::Uint | TypeChar::Bool, 1 | 2 | 4 | 8) => Kind::Unsigned,
            (TypeChar::Float, 4 | 8) => Kind::Float,
            (TypeChar::Complex, _) => return Err("complex".into()),
            _ => return Err(format!("of dtype {code}")),
        };
        Ok(Values {
            bytes: self.data,
            kind,
            width: code.size_field() as usize,
            is_big_endian: code.endianness() == Endianness::Big,
        })
    }

    fn candidate<T>(&self, name: &str, place: T, shape: Shape) -> Candidate<T> {
        let (name, dimensions) = (name.into(), self.header.shape().to_vec());
        match self.values() {
            Ok(_) => Candidate { name, dimensions, content: Content::Numbers(place) },
            Err(kind) if kind == "complex" => Candidate::complex(name, dimensions, shape),
            Err(kind) => Candidate { name, dimensions, content: Content::Other(kind) },
        }
    }

    fn numbers(&self) -> Result<Values<'a>> {
        self.values().map_err(|kind| refusal!(Unsupported, "it is {kind}, not a real matrix"))
    }

    fn load(&self, reading: &mut Reading<'_>) -> Result<Grid> {
        self.numbers()?.dense(self.header.shape(), self.header.order() == Order::Fortran, reading)
    }
}

pub(super) fn read_npy(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Grid> {
    let npy = Npy::parse(bytes, &reading.limits)?;
    choose(vec![npy.candidate("", (), reading.shape)], reading, |(), _, reading| npy.load(reading))
}

/// Up to `most` bytes of an array's file.
fn member(archive: &mut Archive<'_>, name: &str, most: usize) -> Result<Vec<u8>> {
    let ((member, size), mut bytes) = (archive::member(archive, &format!("{name}.npy"))?, Vec::new());
    member.take(most as u64).read_to_end(&mut bytes).map_err(damaged)?;
    archive::check_size(bytes.len() as u64, size.min(most as u64)).map(|()| bytes)
}

pub(super) fn read_npz(mut archive: Archive<'_>, reading: &mut Reading<'_>) -> Result<Grid> {
    let names: Vec<String> =
        archive.file_names().filter_map(|name| name.strip_suffix(".npy")).map(String::from).collect();
    if ["format", "shape", "data"].iter().all(|part| names.iter().any(|name| name == part)) {
        return read_sparse(&mut archive, reading);
    }
    let mut candidates = Vec::new();
    for name in &names {
        let start = member(&mut archive, name, LONGEST_HEADER + 12)?;
        // A pickled object may be the matrix, unless the matrix is there under its usual name.
        let unreadable = |error: Error| {
            let is_beside = error.kind() == ErrorKind::Unsupported
                && name != "M"
                && names.iter().any(|name| name == "M")
                && reading.options.variable.as_ref() != Some(name);
            let content = if is_beside { Content::Other("not numbers".into()) } else { Content::Unread(error) };
            Candidate { name: name.clone(), dimensions: Vec::new(), content }
        };
        candidates.push(
            Npy::parse(&start, &reading.limits).map_or_else(unreadable, |npy| npy.candidate(name, name, reading.shape)),
        );
    }
    choose(candidates, reading, |name, _, reading| {
        Npy::parse(&member(&mut archive, name, usize::MAX)?, &reading.limits)?.load(reading)
    })
}

fn read_sparse(archive: &mut Archive<'_>, reading: &mut Reading<'_>) -> Result<Grid> {
    let limits = reading.limits;
    let mut part = |name| member(archive, name, usize::MAX);
    let numbers = |bytes| Npy::parse(bytes, &limits)?.numbers();
    let format = String::from_utf8_lossy(Npy::parse(&part("format")?, &limits)?.data).replace('\0', "");
    let shape = part("shape")?;
    let dimensions =
        (0..numbers(&shape)?.len().min(3)).map(|at| numbers(&shape)?.count(at)).collect::<Result<Vec<_>>>()?;
    reading.check_sparse_shape(&dimensions)?;
    let (data, first, second) = match (format.as_str(), dimensions.len()) {
        ("csr" | "csc", 2) => (part("data")?, part("indptr")?, part("indices")?),
        ("coo", 2) => (part("data")?, part("row")?, part("col")?),
        _ => {
            return Err(refusal!(
                Unsupported,
                "the sparse format {format:?} is not read; save the matrix as two-dimensional csr, csc or coo"
            ));
        }
    };
    let (data, first, second) = (numbers(&data)?, numbers(&first)?, numbers(&second)?);
    if format != "coo" {
        return data.compressed(first, second, &dimensions, format == "csc", reading);
    }
    let mut array = reading.list(dimensions[0], dimensions[1], data.len() as u64)?;
    (0..data.len()).try_for_each(|at| data.store(at, (first.count(at)?, second.count(at)?), &mut array, reading))?;
    Ok(array.into())
}

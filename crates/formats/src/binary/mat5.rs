//! MATLAB versions 5 to 7: a header, then one tagged element a variable, perhaps compressed.
//!
//! Only structs, whose fields count as variables, and the chosen variable are unpacked beyond their first bytes.

use super::values::{Kind, Values};
use crate::choose::{Candidate, Content, choose};
use crate::error::{Result, damaged};
use crate::grid::Grid;
use crate::reading::Reading;
use flate2::read::ZlibDecoder;
use std::borrow::Cow;
use std::io::{self, Read};

const ARRAY: u64 = 14;
const COMPRESSED: u64 = 15;
const STRUCT_CLASS: u64 = 2;
const SPARSE_CLASS: u64 = 5;
const OPAQUE_CLASS: u64 = 17;
const COMPLEX_FLAG: u64 = 0x800;
const LOGICAL_FLAG: u64 = 0x200;
/// Enough for the flags, the dimensions and the name.
const PREVIEW_BYTES: u64 = 1024;

pub(super) fn recognises(bytes: &[u8]) -> bool {
    matches!(bytes.get(124..128), Some(b"\0\x01IM" | b"\x01\0MI")) || bytes.starts_with(b"MATLAB 5.0 MAT-file")
}

/// A sequence of tagged elements.
#[derive(Clone, Copy)]
struct Elements<'a> {
    bytes: &'a [u8],
    is_big_endian: bool,
}

impl<'a> Elements<'a> {
    /// The next element's type and data.
    fn next(&mut self) -> Result<(u64, &'a [u8])> {
        let words = Values::words(self.bytes, self.is_big_endian);
        let first = words.count(0)?;
        // A small element packs its type and length into one word.
        let (kind, start, length) =
            if first >> 16 != 0 { (first & 0xffff, 4, first >> 16) } else { (first, 8, words.count(1)?) };
        let data = self.bytes[start..].get(..length as usize).ok_or_else(|| damaged("it ends within a variable"))?;
        let end = (start + data.len()).next_multiple_of(if kind == COMPRESSED { 1 } else { 8 });
        self.bytes = self.bytes.get(end..).unwrap_or(&[]);
        Ok((kind, data))
    }

    fn values(&mut self) -> Result<Values<'a>> {
        let (code, bytes) = self.next()?;
        let (kind, width) = match code {
            1 | 3 | 5 | 12 => (Kind::Signed, [1, 2, 4, 8][(code as usize / 2).min(3)]),
            2 | 4 | 6 | 13 => (Kind::Unsigned, [1, 2, 4, 8][(code as usize / 2 - 1).min(3)]),
            7 => (Kind::Float, 4),
            9 => (Kind::Float, 8),
            _ => return Err(damaged(format!("numbers are expected, but the element has type {code}"))),
        };
        Ok(Values { bytes, kind, width, is_big_endian: self.is_big_endian })
    }

    /// An array's flags, dimensions and name.
    fn description(&mut self) -> Result<(u64, Vec<u64>, String)> {
        let flags = self.values()?.count(0)?;
        let sizes = if flags & 0xff == OPAQUE_CLASS { Values::words(&[], false) } else { self.values()? };
        let dimensions = (0..sizes.len()).map(|at| sizes.count(at)).collect::<Result<_>>()?;
        Ok((flags, dimensions, String::from_utf8_lossy(self.next()?.1).into()))
    }
}

/// An element's type and data. A field of a compressed struct owns its data.
type Element<'a> = (u64, Cow<'a, [u8]>);

/// Lists the variables of a file.
struct Survey<'a, 'r> {
    candidates: Vec<Candidate<Element<'a>>>,
    is_big_endian: bool,
    unpacked: u64,
    reading: &'r Reading<'r>,
}

pub(super) fn read(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Grid> {
    let is_big_endian = bytes.get(126) == Some(&b'M');
    let mut file =
        Elements { bytes: bytes.get(128..).ok_or_else(|| damaged("it ends within its header"))?, is_big_endian };
    let mut survey = Survey { candidates: Vec::new(), is_big_endian, unpacked: 0, reading };
    while !file.bytes.is_empty() {
        let (kind, data) = file.next()?;
        survey.add((kind, data.into()), None, 1)?;
    }
    choose(survey.candidates, reading, |(kind, data), dimensions, reading| {
        load((kind, &data), dimensions, is_big_endian, reading)
    })
}

impl<'a> Survey<'a, '_> {
    /// Adds a variable, or with `field` a field under that name.
    fn add(&mut self, element: Element<'a>, field: Option<String>, depth: u64) -> Result<()> {
        let (is_big_endian, borrowed) = (self.is_big_endian, (element.0, &element.1[..]));
        // An empty field has no description.
        if element.1.is_empty() && field.is_some() {
            return Ok(());
        }
        let (flags, dimensions, own_name) =
            Elements { bytes: &unpack(borrowed, PREVIEW_BYTES)?, is_big_endian }.description()?;
        let name = field.unwrap_or(own_name);
        let content = match flags & 0xff {
            // MATLAB keeps data of its own in a variable without a name.
            _ if name.is_empty() => return Ok(()),
            SPARSE_CLASS if flags & COMPLEX_FLAG == 0 => Content::Nonzeros(element),
            // It may turn out to be sparse, and is held to the limit on dense ones only if it does not.
            SPARSE_CLASS..=15 if flags & (COMPLEX_FLAG | LOGICAL_FLAG) == LOGICAL_FLAG => Content::Nonzeros(element),
            SPARSE_CLASS..=15 if flags & COMPLEX_FLAG == 0 => Content::Binary(element),
            SPARSE_CLASS..=15 => {
                self.candidates.push(Candidate::complex(name, dimensions, self.reading.shape));
                return Ok(());
            }
            STRUCT_CLASS if dimensions == [1, 1] && depth < self.reading.limits.nesting as u64 => {
                match self.add_fields(borrowed, &name, depth) {
                    Ok(()) => Content::Other("a struct".into()),
                    Err(error) => Content::Unread(error),
                }
            }
            STRUCT_CLASS => Content::Other("an array of structs".into()),
            1 => Content::Other("a cell array".into()),
            4 => Content::Other("text".into()),
            _ => Content::Other("an object".into()),
        };
        self.candidates.push(Candidate { name, dimensions, content });
        Ok(())
    }

    fn add_fields(&mut self, element: (u64, &[u8]), name: &str, depth: u64) -> Result<()> {
        let stated = stated_size(element, self.is_big_endian)?;
        self.reading.limits.check("unpacked", self.unpacked + stated)?;
        self.unpacked += stated;
        // The fields are unpacked one by one, and only those that may be read are kept.
        let mut stream: Box<dyn Read> = match element {
            (COMPRESSED, data) => Box::new(ZlibDecoder::new(data).take(stated + 16)),
            (_, data) => Box::new([0; 8].chain(data)),
        };
        let (mut start, is_big_endian) = (Vec::new(), self.is_big_endian);
        read_onto(&mut Vec::new(), &mut stream, 8)?;
        // The flags, the dimensions, the name, the length of a field's name, and those names.
        for _ in 0..5 {
            read_onto(&mut start, &mut stream, 8)?;
            let tag = Values::words(&start[start.len() - 8..], is_big_endian);
            let length = if tag.count(0)? >> 16 != 0 { 0 } else { tag.count(1)?.next_multiple_of(8) };
            read_onto(&mut start, &mut stream, length)?;
        }
        let mut elements = Elements { bytes: &start, is_big_endian };
        elements.description()?;
        let name_length = elements.values()?.count(0)?.max(1) as usize;
        for field in elements.next()?.1.chunks(name_length) {
            let field = String::from_utf8_lossy(field.split(|&byte| byte == 0).next().unwrap_or(field));
            let data = self.next_field(&mut stream)?;
            self.add((ARRAY, data.into()), Some(format!("{name}.{field}")), depth + 1)?;
        }
        // The end of a compressed stream has its checksum.
        io::copy(&mut stream, &mut io::sink()).map(|_| ()).map_err(damaged)
    }

    /// The contents of a field, or only their start if its shape rules it out.
    fn next_field(&self, stream: &mut dyn Read) -> Result<Vec<u8>> {
        let (mut tag, mut data) = (Vec::new(), Vec::new());
        read_onto(&mut tag, stream, 8)?;
        let tag = Values::words(&tag, self.is_big_endian);
        let length =
            if tag.count(0)? == ARRAY { tag.count(1)? } else { return Err(damaged("a field is not an array")) };
        read_onto(&mut data, stream, length.min(PREVIEW_BYTES))?;
        let (rest, description) =
            (length - data.len() as u64, Elements { bytes: &data, is_big_endian: self.is_big_endian }.description());
        if description.is_ok_and(|(flags, dimensions, _)| {
            flags & 0xff == STRUCT_CLASS
                || self.reading.check_binary_shape(&dimensions).is_ok()
                || flags & 0xff == SPARSE_CLASS && self.reading.check_sparse_shape(&dimensions).is_ok()
        }) {
            read_onto(&mut data, stream, rest)?;
        } else {
            io::copy(&mut stream.take(rest), &mut io::sink()).map_err(damaged)?;
        }
        Ok(data)
    }
}

fn read_onto(bytes: &mut Vec<u8>, stream: &mut dyn Read, length: u64) -> Result<()> {
    let count = stream.take(length).read_to_end(bytes).map_err(damaged)?;
    if count as u64 == length { Ok(()) } else { Err(damaged("it ends within a struct")) }
}

/// The size that a compressed element claims to have once it is unpacked, and 0 for any other.
fn stated_size((kind, data): (u64, &[u8]), is_big_endian: bool) -> Result<u64> {
    let mut tag = [0; 8];
    if kind == COMPRESSED {
        ZlibDecoder::new(data).read_exact(&mut tag).map_err(damaged)?;
    }
    Values::words(&tag, is_big_endian).count(1)
}

/// Up to `most` bytes of an array element's contents.
fn unpack((kind, data): (u64, &[u8]), most: u64) -> Result<Cow<'_, [u8]>> {
    match kind {
        ARRAY => Ok(data.into()),
        COMPRESSED => {
            let (mut stream, mut contents) = (ZlibDecoder::new(data), Vec::new());
            stream
                .read_exact(&mut [0; 8])
                .and_then(|()| stream.take(most).read_to_end(&mut contents))
                .map_err(damaged)?;
            Ok(contents.into())
        }
        _ => Err(damaged(format!("a variable is expected, but the element has type {kind}"))),
    }
}

fn load(element: (u64, &[u8]), dimensions: &[u64], is_big_endian: bool, reading: &mut Reading<'_>) -> Result<Grid> {
    let stated = stated_size(element, is_big_endian)?;
    reading.limits.check("unpacked", stated)?;
    // Asking for a little more reaches the end of the stream, where its checksum is.
    let contents = unpack(element, stated + 8)?;
    let mut elements = Elements { bytes: &contents, is_big_endian };
    let flags = elements.description()?.0;
    let first = elements.values()?;
    // Octave gives a logical sparse matrix the class of a dense one. Only the elements that follow tell.
    let is_sparse = flags & 0xff == SPARSE_CLASS || flags & LOGICAL_FLAG != 0 && !elements.bytes.is_empty();
    if !is_sparse {
        return first.dense(dimensions, true, reading);
    }
    let (rows, starts, mut values) = (first, elements.values()?, elements.values()?);
    // MATLAB tags a logical sparse matrix as doubles, but writes bytes.
    if flags & LOGICAL_FLAG != 0 && values.bytes.len() <= rows.len() {
        (values.kind, values.width) = (Kind::Unsigned, 1);
    }
    values.compressed(starts, rows, dimensions, true, reading)
}

//! Decodes a text file and recognises which of the text formats it is in.

mod cells;
mod display;
mod literal;
mod market;
pub(crate) mod number;
mod octave;
mod siconos;
pub(crate) mod table;

use crate::reading::{Array, Reading};
use crate::{Result, error};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(crate) fn read(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Array> {
    let text = decode(bytes)?
        .replace(['\u{2212}', '\u{2010}', '\u{2011}', '\u{2012}', '\u{2013}', '\u{ff0d}'], "-")
        .replace(['\u{feff}', '\u{200b}', '\u{200e}', '\u{200f}'], "");
    if text.trim().is_empty() {
        return Err(error!("the file is empty"));
    }
    if market::recognises(&text) {
        market::read(&text, reading)
    } else if octave::recognises(&text) {
        octave::read(&text, reading)
    } else if siconos::recognises(&text) {
        siconos::read(&text, reading)
    } else if display::recognises(&text) {
        display::read(&text, reading)
    } else if literal::recognises(&text) {
        literal::read(&text, reading)
    } else {
        cells::read(&text, reading)
    }
}

pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    let wide = |convert: fn([u8; 4]) -> u32| {
        bytes[4..].as_chunks().0.iter().map(|&unit| char::from_u32(convert(unit)).unwrap_or('\u{fffd}')).collect()
    };
    let text: String = match bytes {
        [0xff, 0xfe, 0, 0, ..] => wide(u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => wide(u32::from_be_bytes),
        _ => guess_encoding(bytes).decode(bytes).0.into_owned(),
    };
    // DOS programs end a file with Ctrl-Z.
    let text = text.trim_end_matches(['\u{1a}', '\0']);
    if text.contains(|character: char| character.is_ascii_control() && !character.is_whitespace()) {
        return Err(error!(
            "the file is neither text nor a binary format that suffmat reads (.mat, .npy, .npz, .xlsx)"
        ));
    }
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace(['\r', '\u{85}', '\u{2028}', '\u{c}'], "\n"))
}

/// For a file without a byte-order mark. Numbers are ASCII, so a wrong code page harms only labels.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let zeros_from = |start: usize| bytes.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    match () {
        () if 4 * zeros_from(1) > bytes.len() => UTF_16LE,
        () if 4 * zeros_from(0) > bytes.len() => UTF_16BE,
        () if str::from_utf8(bytes).is_ok() => UTF_8,
        () => WINDOWS_1252,
    }
}

/// The lines that are not blank, trimmed, with their numbers.
fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty())
}

/// The counts on a line, if it holds nothing else.
fn counts(line: &str) -> Option<Vec<u64>> {
    line.split_whitespace().map(|word| word.parse().ok()).collect()
}

/// The start of `text`, fit for a message.
fn quoted(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    format!("{start:?}{}", if start.len() < text.len() { "..." } else { "" })
}

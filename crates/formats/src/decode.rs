//! Turns the bytes of a text file into text, without a copy where they are plain UTF-8.

use crate::error::{Result, refusal};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// The bytes that are enough to tell UTF-16 by its zeros.
const SAMPLE_BYTES: usize = 1 << 16;

/// The text, with every line end as `\n` or `\r\n`.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let wide = |convert: fn([u8; 4]) -> u32| -> String {
        bytes[4..].as_chunks().0.iter().map(|&unit| char::from_u32(convert(unit)).unwrap_or('\u{fffd}')).collect()
    };
    let mut text = match bytes {
        [0xff, 0xfe, 0, 0, ..] => wide(u32::from_le_bytes).into(),
        [0, 0, 0xfe, 0xff, ..] => wide(u32::from_be_bytes).into(),
        // The decoder first asks the processor what it can do, which takes longer than a small problem.
        _ if bytes.is_ascii() && guess_encoding(bytes) == UTF_8 => str::from_utf8(bytes).expect("it is ASCII").into(),
        _ => guess_encoding(bytes).decode(bytes).0,
    };
    // DOS programs end a file with Ctrl-Z.
    let length = text.trim_end_matches(['\u{1a}', '\0']).len();
    match &mut text {
        Cow::Borrowed(text) => *text = &text[..length],
        Cow::Owned(text) => text.truncate(length),
    }
    let is_binary = |byte: u8| byte < b'\t' || (0x0e..b' ').contains(&byte) || byte == 0x7f;
    if text.as_bytes().chunks(4096).any(|chunk| chunk.iter().fold(false, |found, &byte| found | is_binary(byte))) {
        return Err(refusal!(
            Unsupported,
            "the file is neither text nor a binary format that suffmat reads (.mat, .npy, .npz, .xlsx)"
        ));
    }
    let has_lone_return = text.match_indices('\r').any(|(at, _)| !text[at + 1..].starts_with('\n'));
    if has_lone_return || text.contains('\u{c}') || !text.is_ascii() && text.contains(['\u{85}', '\u{2028}']) {
        let ends = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
        text = ends.replace(['\r', '\u{85}', '\u{2028}', '\u{c}'], "\n").into();
    }
    Ok(text)
}

/// For a file without a byte-order mark. Numbers are ASCII, so a wrong code page harms only labels.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let zeros_from = |start: usize| sample.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    match () {
        () if 4 * zeros_from(1) > sample.len() => UTF_16LE,
        () if 4 * zeros_from(0) > sample.len() => UTF_16BE,
        () if str::from_utf8(bytes).is_ok() => UTF_8,
        () => WINDOWS_1252,
    }
}

/// The text with typographic minus signs as `-`, and without invisible marks.
pub(crate) fn plain(text: Cow<'_, str>) -> Cow<'_, str> {
    const MINUS_SIGNS: [char; 6] = ['\u{2212}', '\u{2010}', '\u{2011}', '\u{2012}', '\u{2013}', '\u{ff0d}'];
    const INVISIBLE: [char; 4] = ['\u{feff}', '\u{200b}', '\u{200e}', '\u{200f}'];
    if text.is_ascii() || !MINUS_SIGNS.iter().chain(&INVISIBLE).any(|&mark| text.contains(mark)) {
        return text;
    }
    let mut plain = String::with_capacity(text.len());
    plain.extend(
        text.chars().filter(|c| !INVISIBLE.contains(c)).map(|c| if MINUS_SIGNS.contains(&c) { '-' } else { c }),
    );
    plain.into()
}

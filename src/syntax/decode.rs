//! From the bytes that people save to plain text. Every kind of file comes through here.

use unicode_normalization::UnicodeNormalization;

pub(crate) const MAX_INPUT: usize = 16 << 20;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum DecodeError {
    #[error("line {line} has the byte 0x{byte:02X}, which is not UTF-8; save the file as UTF-8")]
    NotUtf8 { line: usize, byte: u8 },
    #[error("it looks like {0}, but is damaged or is not text; save the file as UTF-8")]
    Damaged(&'static str),
}

/// Reads UTF-8, UTF-16 or UTF-32, drops a byte-order mark, and ends each line with `\n`.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xfe, 0xff, ..] => utf32(bytes, u32::from_be_bytes)?,
        [0xff, 0xfe, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ if mostly_zero(bytes, 1) => utf16(bytes, u16::from_le_bytes)?,
        _ if mostly_zero(bytes, 0) => utf16(bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes.to_vec()).map_err(|error| {
            let at = error.utf8_error().valid_up_to();
            let line = bytes[..at].iter().filter(|&&b| b == b'\n').count() + 1;
            DecodeError::NotUtf8 { line, byte: bytes[at] }
        })?,
    };
    Ok(unix_lines(text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0'])))
}

/// Undoes what typesetting does to a term: italic letters, ligatures, primes and odd spaces.
pub(crate) fn normalise(text: &str) -> String {
    let text = unix_lines(text);
    if text.is_ascii() {
        return text;
    }
    let mut out = String::with_capacity(text.len());
    for c in text.nfc() {
        match c {
            '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2064}' | '\u{feff}' | '\u{ad}' => {}
            '\n' => out.push('\n'),
            c if c.is_whitespace() => out.push(' '),
            '′' | '’' | 'ʹ' | 'ʼ' => out.push('\''),
            '″' => out.push_str("''"),
            '−' | '‐' | '‑' => out.push('-'),
            '\u{1d400}'..='\u{1d7ff}' | '\u{fb00}'..='\u{fb06}' | '\u{ff01}'..='\u{ff5e}' | 'ℎ' =>
            {
                out.extend(std::iter::once(c).nfkc());
            }
            c => out.push(c),
        }
    }
    out
}

fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n")
}

/// Without a byte-order mark, UTF-16 shows in the zero halves of its ASCII characters.
fn mostly_zero(bytes: &[u8], half: usize) -> bool {
    let units = &bytes.as_chunks::<2>().0[..(bytes.len() / 2).min(256)];
    let zeros = units.iter().filter(|unit| unit[half] == 0 && unit[1 - half] != 0).count();
    zeros * 3 > units.len()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let (units, rest) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(units.iter().copied().map(unit)).collect();
    text.ok().filter(|_| rest.is_empty()).ok_or(DecodeError::Damaged("UTF-16"))
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, DecodeError> {
    let (units, rest) = bytes.as_chunks();
    let text: Option<String> = units.iter().map(|&bytes| char::from_u32(unit(bytes))).collect();
    text.filter(|_| rest.is_empty()).ok_or(DecodeError::Damaged("UTF-32"))
}

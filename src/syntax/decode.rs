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

/// How a file spells its text, so that it can be written back in the same way.
#[derive(Clone, Copy)]
pub(crate) struct Encoding {
    form: UnicodeForm,
    has_mark: bool,
    line_end: &'static str,
}

#[derive(Clone, Copy)]
enum UnicodeForm {
    Utf8,
    Utf16Le,
    Utf16Be,
    Utf32Le,
    Utf32Be,
}

/// Reads UTF-8, UTF-16 or UTF-32, drops a byte-order mark, and ends each line with `\n`.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    let text = UnicodeForm::of(bytes).read(bytes)?;
    Ok(unix_lines(text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0'])))
}

impl Encoding {
    /// Of mixed line ends, the commonest counts. What is not text counts as plain UTF-8.
    pub fn of(bytes: &[u8]) -> Encoding {
        let form = UnicodeForm::of(bytes);
        let (form, text) =
            form.read(bytes).map_or((UnicodeForm::Utf8, String::new()), |text| (form, text));
        let pairs = text.matches("\r\n").count();
        let count = |end: &&str| {
            text.matches(end).count() - if matches!(*end, "\r" | "\n") { pairs } else { 0 }
        };
        let ends = ["\u{2029}", "\u{2028}", "\u{85}", "\r", "\r\n", "\n"];
        let line_end = ends.into_iter().max_by_key(count).unwrap_or("\n");
        Encoding { form, has_mark: text.starts_with('\u{feff}'), line_end }
    }

    /// Adds a byte-order mark only where the text would not read back without one.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let spelled = unix_lines(text).replace('\n', self.line_end);
        let bytes = self.form.write(&spelled);
        if !self.has_mark && UnicodeForm::of(&bytes).read(&bytes).is_ok_and(|read| read == spelled)
        {
            return bytes;
        }
        [self.form.write("\u{feff}"), bytes].concat()
    }
}

impl UnicodeForm {
    fn of(bytes: &[u8]) -> UnicodeForm {
        match bytes {
            [0xff, 0xfe, 0, 0, ..] => UnicodeForm::Utf32Le,
            [0, 0, 0xfe, 0xff, ..] => UnicodeForm::Utf32Be,
            [0xff, 0xfe, ..] => UnicodeForm::Utf16Le,
            [0xfe, 0xff, ..] => UnicodeForm::Utf16Be,
            _ if mostly_zero(bytes, 1) => UnicodeForm::Utf16Le,
            _ if mostly_zero(bytes, 0) => UnicodeForm::Utf16Be,
            _ => UnicodeForm::Utf8,
        }
    }

    fn read(self, bytes: &[u8]) -> Result<String, DecodeError> {
        match self {
            UnicodeForm::Utf32Le => utf32(bytes, u32::from_le_bytes),
            UnicodeForm::Utf32Be => utf32(bytes, u32::from_be_bytes),
            UnicodeForm::Utf16Le => utf16(bytes, u16::from_le_bytes),
            UnicodeForm::Utf16Be => utf16(bytes, u16::from_be_bytes),
            UnicodeForm::Utf8 => String::from_utf8(bytes.to_vec()).map_err(|error| {
                let at = error.utf8_error().valid_up_to();
                let line = bytes[..at].iter().filter(|&&b| b == b'\n').count() + 1;
                DecodeError::NotUtf8 { line, byte: bytes[at] }
            }),
        }
    }

    fn write(self, text: &str) -> Vec<u8> {
        match self {
            UnicodeForm::Utf32Le => {
                text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect()
            }
            UnicodeForm::Utf32Be => {
                text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect()
            }
            UnicodeForm::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            UnicodeForm::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            UnicodeForm::Utf8 => text.into(),
        }
    }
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

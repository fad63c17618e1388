//! The one text loader.

use super::{Error, Result};

/// Turns a file as editors save it (UTF-8 or UTF-16, with or without a byte-order mark, any line ending) into
/// UTF-8 with `\n`. `path` names the file in an error.
pub fn decode_text(path: &str, mut bytes: Vec<u8>) -> Result<String> {
    let text = match bytes[..] {
        [0xFF, 0xFE, ..] => utf16(path, &bytes[2..], u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] => utf16(path, &bytes[2..], u16::from_be_bytes)?,
        [1..=255, 0, ..] => utf16(path, &bytes, u16::from_le_bytes)?,
        [0, 1..=255, ..] => utf16(path, &bytes, u16::from_be_bytes)?,
        _ => {
            if bytes.starts_with(b"\xEF\xBB\xBF") {
                bytes.drain(..3);
            }
            String::from_utf8(bytes).map_err(|error| {
                let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
                let line = 1 + valid.iter().filter(|&&byte| byte == b'\n').count();
                Error::invalid(path, format!("line {line} is not UTF-8; save the file as UTF-8"))
            })?
        }
    };
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

fn utf16(path: &str, bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (units, rest) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(units.iter().copied().map(unit)).collect();
    text.ok()
        .filter(|text| rest.is_empty() && !text.contains('\0'))
        .ok_or_else(|| Error::invalid(path, "the text is neither UTF-8 nor UTF-16; save the file as UTF-8"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_clean_text() {
        let (clean, saved) = ("a = \"é😀\"\nb\n", "a = \"é😀\"\r\nb\r\n");
        for text in [saved.to_owned(), format!("\u{FEFF}{saved}")] {
            let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [little, big, text.into_bytes()] {
                assert_eq!(decode_text("a", bytes).unwrap(), clean);
            }
        }
    }

    #[test]
    fn a_legacy_code_page_is_reported_with_its_line() {
        let error = decode_text("a.lua", b"one\ncaf\xE9".to_vec()).unwrap_err();
        assert!(error.to_string().starts_with("a.lua: line 2 is not UTF-8"), "{error}");
    }
}

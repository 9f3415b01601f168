//! Autodetection of character encodings (appendix F).

use super::charset::{ByteOrder, Charset};
use crate::diagnostic::{Diagnostic, Place, SourceFile, Span, codes};

const SAVE_AS_UTF8: &str = "save the file as UTF-8 and say so in its XML declaration";

/// The mark that `bytes` start with, and the encoding that it stands for.
pub fn byte_order_mark(bytes: &[u8]) -> Option<(&'static [u8], Charset)> {
    let marks: [(&[u8], Charset); 5] = [
        (b"\xEF\xBB\xBF", Charset::Utf8),
        (b"\xFF\xFE\0\0", Charset::Utf32(ByteOrder::Little)),
        (b"\0\0\xFE\xFF", Charset::Utf32(ByteOrder::Big)),
        (b"\xFF\xFE", Charset::Utf16(ByteOrder::Little)),
        (b"\xFE\xFF", Charset::Utf16(ByteOrder::Big)),
    ];
    marks.into_iter().find(|(mark, _)| bytes.starts_with(mark))
}

/// The encoding of a file without a mark, from its first character or else its declaration.
pub fn unmarked_charset(name: &str, bytes: &[u8]) -> Result<Charset, Diagnostic> {
    match bytes {
        [0, 0, 0, 1..=255, ..] => return Ok(Charset::Utf32(ByteOrder::Big)),
        [1..=255, 0, 0, 0, ..] => return Ok(Charset::Utf32(ByteOrder::Little)),
        [0, 1..=255, ..] => return Ok(Charset::Utf16(ByteOrder::Big)),
        [1..=255, 0, ..] => return Ok(Charset::Utf16(ByteOrder::Little)),
        [0x4C, 0x6F, 0xA7, 0x94, ..] => return Err(unsupported(name, "EBCDIC", b"", Span::at(0))),
        _ => {}
    }

    let Some((label, span)) = declared_label(bytes) else {
        return Ok(Charset::Utf8);
    };
    match Charset::for_label(label) {
        // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
        Some(Charset::Utf16(_)) => Ok(Charset::Utf8),
        Some(charset) => Ok(charset),
        None => Err(unsupported(name, label, &bytes[..=span.end()], span)),
    }
}

fn unsupported(name: &str, label: &str, shown: &[u8], span: Span) -> Diagnostic {
    let source = SourceFile::new(name, String::from_utf8_lossy(shown));
    codes::ENCODING_INVALID
        .error(format!("the encoding `{label}` is not supported"))
        .at(Place::new(&source, span))
        .help(SAVE_AS_UTF8)
}

/// The value of `encoding` in the XML declaration. The reader checks the declaration's syntax later.
pub fn declared_label(bytes: &[u8]) -> Option<(&str, Span)> {
    if !bytes.strip_prefix(b"<?xml")?.first()?.is_ascii_whitespace() {
        return None;
    }
    let declaration = std::str::from_utf8(&bytes[..memchr::memchr(b'>', bytes)?]).ok()?;

    let (_, rest) = declaration.split_once("encoding")?;
    let rest = rest.trim_ascii_start().strip_prefix('=')?;
    let rest = rest.trim_ascii_start().strip_prefix(['"', '\''])?;
    let (label, _) = rest.split_once(['"', '\''])?;

    let start = declaration.len() - rest.len();
    Some((label, Span::new(start, start + label.len())))
}

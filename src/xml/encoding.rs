//! The one place where bytes become text, and where edited text becomes bytes again.

use super::Edit;
use crate::diagnostic::{Diagnostic, Place, SourceFile, Span, codes};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Charset {
    Utf8,
    Utf16 {
        big: bool,
    },
    Utf32 {
        big: bool,
    },
    /// ISO-8859-1 proper, which `encoding_rs` would read as windows-1252.
    Latin1,
    Legacy(&'static Encoding),
}

/// A decoded file that remembers how it was saved.
#[derive(Clone, Debug)]
pub struct TextFile {
    pub source: Arc<SourceFile>,
    charset: Charset,
    bom: &'static [u8],
    /// The bytes after the mark, kept only where they are not the text's own.
    encoded: Option<Arc<[u8]>>,
}

const MARKS: [(&[u8], Charset); 5] = [
    (b"\xEF\xBB\xBF", Charset::Utf8),
    (b"\xFF\xFE\0\0", Charset::Utf32 { big: false }),
    (b"\0\0\xFE\xFF", Charset::Utf32 { big: true }),
    (b"\xFF\xFE", Charset::Utf16 { big: false }),
    (b"\xFE\xFF", Charset::Utf16 { big: true }),
];

impl TextFile {
    pub fn from_text(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self {
            source: SourceFile::new(name, text),
            charset: Charset::Utf8,
            bom: b"",
            encoded: None,
        }
    }

    /// Decodes by the byte-order mark, else by the XML declaration, else as UTF-8.
    pub fn decode(name: &str, mut bytes: Vec<u8>) -> Result<Self, Diagnostic> {
        let (bom, charset) = match MARKS.iter().find(|(mark, _)| bytes.starts_with(mark)) {
            Some(&marked) => marked,
            None => (&b""[..], unmarked_charset(name, &bytes)?),
        };
        bytes.drain(..bom.len());
        let (decoded, encoded) = match charset {
            Charset::Utf8 => (
                String::from_utf8(bytes).map_err(|error| error.into_bytes()),
                None,
            ),
            _ => (
                charset.decode(&bytes).ok_or_else(|| bytes.clone()),
                Some(bytes.into()),
            ),
        };
        let text = decoded.map_err(|bytes| undecodable(name, charset, &bytes))?;
        Ok(Self {
            source: SourceFile::new(name, text),
            charset,
            bom,
            encoded,
        })
    }

    /// Decodes prose, which declares no encoding. The warning says when windows-1252 was a guess.
    pub fn decode_prose(name: &str, bytes: Vec<u8>) -> (Self, Option<Diagnostic>) {
        match Self::decode(name, bytes.clone()) {
            Ok(file) => (file, None),
            Err(error) => {
                let text = WINDOWS_1252.decode(&bytes).0;
                let warning = codes::ENCODING_GUESSED
                    .warning(format!(
                        "`{name}` is not UTF-8, so it was read as windows-1252"
                    ))
                    .at(error.place().cloned());
                let charset = Charset::Legacy(WINDOWS_1252);
                let source = SourceFile::new(name, text);
                (
                    Self {
                        source,
                        charset,
                        bom: b"",
                        encoded: Some(bytes.into()),
                    },
                    Some(warning),
                )
            }
        }
    }

    pub fn text(&self) -> &str {
        &self.source.text
    }

    pub fn place(&self, span: impl Into<Span>) -> Place {
        Place::new(&self.source, span)
    }

    /// A warning if the XML declaration names another encoding than the file has.
    pub fn mislabelled(&self) -> Option<Diagnostic> {
        let (label, span) = declared_label(self.text().as_bytes())?;
        let lower = label.to_ascii_lowercase();
        let agrees = match self.charset {
            Charset::Utf8 => Encoding::for_label(label.as_bytes()) == Some(UTF_8),
            Charset::Utf16 { .. } => {
                lower.contains("16") || lower.contains("ucs-2") || lower == "unicode"
            }
            Charset::Utf32 { .. } => lower.contains("32") || lower.contains("ucs-4"),
            Charset::Latin1 | Charset::Legacy(_) => true,
        };
        let actual = self.charset.name();
        (!agrees).then(|| {
            codes::ENCODING_MISLABELLED
                .warning(format!(
                    "the file says it is {label}, but it is saved as {actual}"
                ))
                .at(self.place(span))
                .help(format!(
                    "write `encoding=\"{actual}\"`; other XML tools may refuse the file as it is"
                ))
        })
    }

    /// The file as it was saved.
    pub fn bytes(&self) -> Cow<'_, [u8]> {
        match self.bom {
            [] => Cow::Borrowed(self.body()),
            bom => Cow::Owned([bom, self.body()].concat()),
        }
    }

    fn body(&self) -> &[u8] {
        self.encoded.as_deref().unwrap_or(self.text().as_bytes())
    }

    /// The file with `edits` applied, in its own encoding. Edits must not overlap.
    pub fn edited(&self, edits: &[Edit]) -> Vec<u8> {
        let mut edits: Vec<_> = edits.iter().collect();
        edits.sort_by_key(|edit| edit.span);
        let offsets: Vec<_> = edits
            .iter()
            .flat_map(|edit| [edit.span.start(), edit.span.end()])
            .collect();
        let mut out = self.bom.to_vec();
        let mut copied = 0;
        for (edit, bounds) in edits.iter().zip(self.byte_offsets(&offsets).chunks(2)) {
            out.extend_from_slice(&self.body()[copied..bounds[0].max(copied)]);
            out.extend_from_slice(&self.charset.encode(&edit.text));
            copied = bounds[1].max(copied);
        }
        out.extend_from_slice(&self.body()[copied..]);
        out
    }

    /// Maps ascending text offsets to offsets in the saved bytes.
    fn byte_offsets(&self, offsets: &[usize]) -> Vec<usize> {
        let (mut decoded, mut consumed) = (0, 0);
        let Charset::Legacy(encoding) = self.charset else {
            let advance = |&offset: &usize| {
                consumed += self
                    .charset
                    .encode(&self.text()[decoded..offset.max(decoded)])
                    .len();
                decoded = offset.max(decoded);
                consumed
            };
            return offsets.iter().map(advance).collect();
        };
        // Legacy encodings do not all round-trip, so the bytes are walked rather than made again.
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let advance = |&offset: &usize| {
            while decoded < offset && consumed < self.body().len() {
                decoded += decoder
                    .decode_to_utf8(&self.body()[consumed..=consumed], &mut [0; 32], false)
                    .2;
                consumed += 1;
            }
            consumed
        };
        offsets.iter().map(advance).collect()
    }
}

impl Charset {
    fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16 { .. } => "UTF-16",
            Self::Utf32 { .. } => "UTF-32",
            Self::Latin1 => "ISO-8859-1",
            Self::Legacy(encoding) => encoding.name(),
        }
    }

    fn encoding(self) -> &'static Encoding {
        match self {
            Self::Utf16 { big: true } => UTF_16BE,
            Self::Utf16 { big: false } => UTF_16LE,
            Self::Legacy(encoding) => encoding,
            Self::Utf8 | Self::Utf32 { .. } | Self::Latin1 => UTF_8,
        }
    }

    fn decode(self, bytes: &[u8]) -> Option<String> {
        match self {
            Self::Latin1 => Some(encoding_rs::mem::decode_latin1(bytes).into_owned()),
            Self::Utf32 { big } => {
                let unit = if big {
                    u32::from_be_bytes
                } else {
                    u32::from_le_bytes
                };
                bytes
                    .chunks(4)
                    .map(|four| char::from_u32(unit(four.try_into().ok()?)))
                    .collect()
            }
            _ => self
                .encoding()
                .decode_without_bom_handling_and_without_replacement(bytes)
                .map(Cow::into_owned),
        }
    }

    /// Characters that the encoding lacks become character references.
    fn encode(self, text: &str) -> Cow<'_, [u8]> {
        match self {
            Self::Utf8 => text.as_bytes().into(),
            Self::Utf16 { big } => text
                .encode_utf16()
                .flat_map(if big {
                    u16::to_be_bytes
                } else {
                    u16::to_le_bytes
                })
                .collect(),
            Self::Utf32 { big } => text
                .chars()
                .map(u32::from)
                .flat_map(if big {
                    u32::to_be_bytes
                } else {
                    u32::to_le_bytes
                })
                .collect(),
            Self::Latin1 => {
                let bytes = |c: char| {
                    u8::try_from(c).map_or_else(
                        |_| format!("&#{};", c as u32).into_bytes(),
                        |byte| vec![byte],
                    )
                };
                text.chars().flat_map(bytes).collect()
            }
            Self::Legacy(encoding) => encoding.encode(text).0,
        }
    }
}

fn unmarked_charset(name: &str, bytes: &[u8]) -> Result<Charset, Diagnostic> {
    match bytes {
        [0, 0, 0, 1..=255, ..] => return Ok(Charset::Utf32 { big: true }),
        [1..=255, 0, 0, 0, ..] => return Ok(Charset::Utf32 { big: false }),
        [0, 1..=255, ..] => return Ok(Charset::Utf16 { big: true }),
        [1..=255, 0, ..] => return Ok(Charset::Utf16 { big: false }),
        _ => {}
    }
    let Some((label, span)) = declared_label(bytes) else {
        return Ok(Charset::Utf8);
    };
    let lower = label.to_ascii_lowercase();
    match Encoding::for_label_no_replacement(label.as_bytes()) {
        Some(found)
            if found == WINDOWS_1252 && !lower.contains("1252") && !lower.contains("ascii") =>
        {
            Ok(Charset::Latin1)
        }
        // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
        Some(found) if found.output_encoding() == UTF_8 => Ok(Charset::Utf8),
        Some(found) => Ok(Charset::Legacy(found)),
        None => Err(codes::ENCODING_INVALID
            .error(format!("the encoding `{label}` is not supported"))
            .at(Place::new(
                &SourceFile::new(name, String::from_utf8_lossy(&bytes[..span.end() + 1])),
                span,
            ))
            .help("save the file as UTF-8 and say so in its XML declaration")),
    }
}

/// The value of `encoding` in the XML declaration.
fn declared_label(bytes: &[u8]) -> Option<(&str, Span)> {
    bytes
        .strip_prefix(b"<?xml")?
        .first()
        .filter(|next| next.is_ascii_whitespace())?;
    let declaration = std::str::from_utf8(&bytes[..memchr::memchr(b'>', bytes)?]).ok()?;
    let keyword = declaration.find("encoding")?;
    let start = keyword + declaration[keyword..].find(['"', '\''])? + 1;
    let end = start + declaration[start..].find(['"', '\''])?;
    Some((&declaration[start..end], Span::new(start, end)))
}

fn undecodable(name: &str, charset: Charset, bytes: &[u8]) -> Diagnostic {
    let text = charset.encoding().decode_without_bom_handling(bytes).0;
    let at = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
    codes::ENCODING_INVALID
        .error(format!("`{name}` is not valid {}", charset.name()))
        .label(
            Place::new(&SourceFile::new(name, text), at..at + 3),
            "these bytes are in another encoding",
        )
}

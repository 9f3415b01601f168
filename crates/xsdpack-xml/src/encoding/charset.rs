//! An encoding that can be both read and written.

use super::multi_byte::MultiByte;
use super::single_byte::SingleByte;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::borrow::Cow;
use std::sync::Arc;

#[derive(Clone, Copy, Debug)]
pub enum ByteOrder {
    Big,
    Little,
}

#[derive(Clone, Debug)]
pub enum Charset {
    Utf8,
    Utf16(ByteOrder),
    Utf32(ByteOrder),
    SingleByte(Arc<SingleByte>),
    MultiByte(MultiByte),
}

impl Charset {
    pub fn for_label(label: &str) -> Option<Self> {
        let label = label.trim_ascii().to_ascii_lowercase();
        if let Some(table) = SingleByte::for_label(&label) {
            return Some(Self::SingleByte(Arc::new(table)));
        }
        if let Some(encoding) = MultiByte::for_label(&label) {
            return Some(Self::MultiByte(encoding));
        }

        match Encoding::for_label(label.as_bytes())? {
            found if found == UTF_8 => Some(Self::Utf8),
            found if found == UTF_16BE => Some(Self::Utf16(ByteOrder::Big)),
            found if found == UTF_16LE => Some(Self::Utf16(ByteOrder::Little)),
            _ => None,
        }
    }

    /// For text of an unknown encoding. Every byte has a character in it.
    pub fn guessed() -> Self {
        Self::SingleByte(Arc::new(SingleByte::as_in_browsers(
            encoding_rs::WINDOWS_1252,
        )))
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16(_) => "UTF-16",
            Self::Utf32(_) => "UTF-32",
            Self::SingleByte(table) => table.name,
            Self::MultiByte(encoding) => encoding.name(),
        }
    }

    pub fn is_legacy(&self) -> bool {
        matches!(self, Self::SingleByte(_) | Self::MultiByte(_))
    }

    /// Whether the meaning of a byte depends on an escape sequence before it.
    pub fn has_state(&self) -> bool {
        matches!(self, Self::MultiByte(MultiByte::Iso2022Jp))
    }

    /// Whether a declaration may call this encoding `label`.
    pub fn agrees_with(&self, label: &str) -> bool {
        let label = label.to_ascii_lowercase();
        match self {
            Self::Utf8 => Encoding::for_label(label.as_bytes()) == Some(UTF_8),
            Self::Utf16(_) => label.contains("16") || label.contains("ucs-2") || label == "unicode",
            Self::Utf32(_) => label.contains("32") || label.contains("ucs-4"),
            // Only the declaration can have chosen these.
            Self::SingleByte(_) | Self::MultiByte(_) => true,
        }
    }

    /// A vendor's extension of this encoding, with its name.
    pub fn superset(&self) -> Option<(&'static str, &'static Encoding)> {
        match self {
            Self::MultiByte(encoding) => encoding.superset(),
            _ => None,
        }
    }

    /// How many of the first `bytes` can be decoded without those that follow, and leave nothing
    /// that those depend on.
    pub fn separable_length(&self, bytes: &[u8]) -> usize {
        match self {
            Self::Utf8 => {
                // The last character may be incomplete. Each of its later bytes is 10xxxxxx.
                let mut last_four = bytes.len().saturating_sub(4)..bytes.len();
                let last_start = last_four.rfind(|&at| bytes[at] & 0xC0 != 0x80);
                last_start.unwrap_or(bytes.len())
            }
            Self::Utf16(order) => {
                let whole_units = bytes.len() - bytes.len() % 2;
                match (order, &bytes[..whole_units]) {
                    // A high surrogate needs the unit after it.
                    (ByteOrder::Big, [.., 0xD8..=0xDB, _])
                    | (ByteOrder::Little, [.., 0xD8..=0xDB]) => whole_units - 2,
                    _ => whole_units,
                }
            }
            Self::Utf32(_) => bytes.len() - bytes.len() % 4,
            Self::SingleByte(_) => bytes.len(),
            Self::MultiByte(encoding) => encoding.separable_length(bytes),
        }
    }

    /// `None` if some bytes have no character.
    pub fn decode(&self, bytes: &[u8]) -> Option<String> {
        match self {
            Self::Utf8 => String::from_utf8(bytes.into()).ok(),
            Self::Utf16(order) => order
                .utf16()
                .decode_without_bom_handling_and_without_replacement(bytes)
                .map(Cow::into_owned),
            Self::Utf32(order) => bytes.chunks(4).map(|unit| order.utf32(unit)).collect(),
            Self::SingleByte(table) => bytes.iter().map(|&byte| table.character(byte)).collect(),
            Self::MultiByte(encoding) => encoding.decode(bytes),
        }
    }

    /// With U+FFFD where `decode` fails, to show the place.
    pub fn decode_lossy(&self, bytes: &[u8]) -> String {
        let or_replacement = |found: Option<char>| found.unwrap_or(char::REPLACEMENT_CHARACTER);
        match self {
            Self::Utf8 => String::from_utf8_lossy(bytes).into(),
            Self::Utf16(order) => order.utf16().decode_without_bom_handling(bytes).0.into(),
            Self::Utf32(order) => bytes
                .chunks(4)
                .map(|unit| or_replacement(order.utf32(unit)))
                .collect(),
            Self::SingleByte(table) => bytes
                .iter()
                .map(|&byte| or_replacement(table.character(byte)))
                .collect(),
            Self::MultiByte(encoding) => encoding.decode_lossy(bytes),
        }
    }

    /// Characters that the encoding lacks become character references.
    pub fn encode<'a>(&self, text: &'a str) -> Cow<'a, [u8]> {
        let (utf16, utf32) = (text.encode_utf16(), text.chars().map(u32::from));
        match self {
            Self::Utf8 => text.as_bytes().into(),
            Self::Utf16(ByteOrder::Big) => utf16.flat_map(u16::to_be_bytes).collect(),
            Self::Utf16(ByteOrder::Little) => utf16.flat_map(u16::to_le_bytes).collect(),
            Self::Utf32(ByteOrder::Big) => utf32.flat_map(u32::to_be_bytes).collect(),
            Self::Utf32(ByteOrder::Little) => utf32.flat_map(u32::to_le_bytes).collect(),
            Self::SingleByte(table) => table.encode(text).into(),
            Self::MultiByte(encoding) => encoding.encode(text).into(),
        }
    }

    /// Maps ascending `offsets` in `text` to offsets in the `bytes` that it was decoded from.
    pub fn byte_offsets(
        &self,
        text: &str,
        bytes: &[u8],
        offsets: impl Iterator<Item = usize>,
    ) -> Vec<usize> {
        let mut pieces = Vec::new();
        let mut start = 0;
        for offset in offsets {
            let end = offset.max(start);
            pieces.push(&text[start..end]);
            start = end;
        }

        if let Self::MultiByte(encoding) = self {
            return encoding.ends_of(&pieces, bytes);
        }

        let mut ends = Vec::new();
        let mut end = 0;
        for piece in pieces {
            end += self.encode(piece).len();
            ends.push(end);
        }
        ends
    }
}

impl ByteOrder {
    fn utf16(self) -> &'static Encoding {
        match self {
            Self::Big => UTF_16BE,
            Self::Little => UTF_16LE,
        }
    }

    fn utf32(self, unit: &[u8]) -> Option<char> {
        let unit = unit.try_into().ok()?;
        char::from_u32(match self {
            Self::Big => u32::from_be_bytes(unit),
            Self::Little => u32::from_le_bytes(unit),
        })
    }
}

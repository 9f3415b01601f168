//! Encodings with one byte for each character, and ASCII in their lower half.

use encoding_rs::{Encoding, KOI8_U, WINDOWS_874, WINDOWS_1252, WINDOWS_1254};
use std::ops::RangeInclusive;
use yore::{CodePage, code_pages};

/// The bytes where ISO 8859 has control characters, and Windows has `€`, curly quotes and so on.
const C1_CONTROLS: RangeInclusive<u8> = 0x80..=0x9F;

#[derive(Debug)]
pub struct SingleByte {
    pub name: &'static str,
    /// The characters of the bytes from 0x80 on.
    upper_half: [Option<char>; 128],
}

impl SingleByte {
    /// `label` is in lower case.
    pub fn for_label(label: &str) -> Option<Self> {
        if is_ascii_label(label) {
            return Some(Self::new("US-ASCII", |_| None));
        }
        if let Some(page) = dos_code_page(label) {
            return Some(page);
        }

        let encoding = Encoding::for_label(standard_label(label).as_bytes())?;
        if !encoding.is_single_byte() || encoding == encoding_rs::X_USER_DEFINED {
            return None;
        }
        Some(Self::as_in_browsers(encoding).corrected(encoding, label))
    }

    fn new(name: &'static str, character: impl Fn(u8) -> Option<char>) -> Self {
        Self {
            name,
            upper_half: std::array::from_fn(|index| character(0x80 + index as u8)),
        }
    }

    pub fn as_in_browsers(encoding: &'static Encoding) -> Self {
        Self::new(encoding.name(), |byte| {
            let bytes = [byte];
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes)?;
            text.chars().next()
        })
    }

    fn from_code_page(name: &'static str, page: impl CodePage) -> Self {
        Self::new(name, |byte| page.decode(&[byte]).ok()?.chars().next())
    }

    /// Undoes the ways in which browsers depart from the standard that `label` names.
    fn corrected(mut self, encoding: &'static Encoding, label: &str) -> Self {
        if let Some(standard) = iso_standard_behind(encoding, label) {
            self.name = standard;
            for byte in C1_CONTROLS {
                self.set(byte, Some(char::from(byte)));
            }
        } else if encoding.name().starts_with("windows-") {
            // Browsers fill the gaps of a Windows code page with control characters.
            for byte in C1_CONTROLS {
                if self.character(byte) == Some(char::from(byte)) {
                    self.set(byte, None);
                }
            }
        } else if encoding == KOI8_U && label != "koi8-ru" {
            // RFC 2319 has box drawings where KOI8-RU has two Belarusian letters.
            self.set(0xAE, Some('╝'));
            self.set(0xBE, Some('╬'));
        }
        self
    }

    fn set(&mut self, byte: u8, character: Option<char>) {
        self.upper_half[usize::from(byte - 0x80)] = character;
    }

    pub fn character(&self, byte: u8) -> Option<char> {
        match byte.checked_sub(0x80) {
            Some(index) => self.upper_half[usize::from(index)],
            None => Some(char::from(byte)),
        }
    }

    pub fn encode(&self, text: &str) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(text.len());
        for c in text.chars() {
            if c.is_ascii() {
                bytes.push(c as u8);
            } else if let Some(index) = self.upper_half.iter().position(|&known| known == Some(c)) {
                bytes.push(0x80 + index as u8);
            } else {
                bytes.extend(format!("&#{};", u32::from(c)).bytes());
            }
        }
        bytes
    }
}

fn is_ascii_label(label: &str) -> bool {
    matches!(
        label,
        "us-ascii"
            | "ascii"
            | "us"
            | "ansi_x3.4-1968"
            | "ansi_x3.4-1986"
            | "iso646-us"
            | "iso-ir-6"
            | "ibm367"
            | "cp367"
            | "csascii"
    )
}

/// Names that XML parsers know and browsers do not.
fn standard_label(label: &str) -> &str {
    match label {
        "latin-9" => "iso-8859-15",
        "macroman" => "macintosh",
        "cp874" => "windows-874",
        other => other,
    }
}

/// The ISO standard that `label` names, if browsers read it as the Windows code page `encoding`.
fn iso_standard_behind(encoding: &'static Encoding, label: &str) -> Option<&'static str> {
    if encoding == WINDOWS_1252 && !label.ends_with("1252") {
        Some("ISO-8859-1")
    } else if encoding == WINDOWS_1254 && !label.ends_with("1254") {
        Some("ISO-8859-9")
    } else if encoding == WINDOWS_874 && !label.ends_with("874") {
        Some("ISO-8859-11")
    } else {
        None
    }
}

/// The code pages of DOS, named like `IBM850` or `cp850`.
fn dos_code_page(label: &str) -> Option<SingleByte> {
    let number = label
        .trim_start_matches("cs")
        .trim_start_matches("ibm")
        .trim_start_matches("cp")
        .trim_start_matches(['-', '0']);

    Some(match number {
        "437" => SingleByte::from_code_page("IBM437", code_pages::CP437),
        "737" => SingleByte::from_code_page("IBM737", code_pages::CP737),
        "850" => SingleByte::from_code_page("IBM850", code_pages::CP850),
        "852" => SingleByte::from_code_page("IBM852", code_pages::CP852),
        "855" => SingleByte::from_code_page("IBM855", code_pages::CP855),
        "857" => SingleByte::from_code_page("IBM857", code_pages::CP857),
        "858" => {
            // IBM850 with the euro sign in place of the dotless i.
            let mut page = SingleByte::from_code_page("IBM00858", code_pages::CP850);
            page.set(0xD5, Some('€'));
            page
        }
        "860" => SingleByte::from_code_page("IBM860", code_pages::CP860),
        "861" => SingleByte::from_code_page("IBM861", code_pages::CP861),
        "862" => SingleByte::from_code_page("IBM862", code_pages::CP862),
        "863" => SingleByte::from_code_page("IBM863", code_pages::CP863),
        "865" => SingleByte::from_code_page("IBM865", code_pages::CP865),
        "869" => SingleByte::from_code_page("IBM869", code_pages::CP869),
        _ => return None,
    })
}

//! The one place where bytes become text, and where edited text becomes bytes again.
//!
//! 1. `detect` finds the encoding from the byte-order mark or the XML declaration (appendix F).
//! 2. `charset` decodes and encodes, with `single_byte` and `multi_byte` for legacy encodings.
//! 3. `chunks` decodes a file bit by bit.
//!
//! `encoding_rs` reads as browsers do, which take many names for a larger Microsoft code page.
//! XML parsers go by the standard that the name stands for, so those two files correct it.

mod charset;
mod chunks;
mod detect;
mod multi_byte;
mod single_byte;

pub(super) use chunks::{Chunk, Chunks, SavedAs, Unreadable};

use crate::diagnostic::{Diagnostic, Place, SourceFile, Span, codes};
use charset::Charset;
use encoding_rs::{Encoding, UTF_8};
use std::borrow::Cow;
use std::sync::Arc;

/// Replaces a span of the decoded text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn new(span: impl Into<Span>, text: impl Into<String>) -> Self {
        Self {
            span: span.into(),
            text: text.into(),
        }
    }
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
        let SavedAs { bom, charset } = SavedAs::detect(name, &bytes)?;
        bytes.drain(..bom.len());

        let file = Self::decode_as(name, bytes, charset)?;
        Ok(Self { bom, ..file })
    }

    /// Decodes by a `label` from outside the file, such as HTTP's `charset`.
    /// `None` if the label is unknown or does not fit the bytes.
    pub fn decode_labelled(name: &str, bytes: Vec<u8>, label: &str) -> Option<Self> {
        Self::decode_as(name, bytes, Charset::for_label(label)?).ok()
    }

    fn decode_as(name: &str, bytes: Vec<u8>, charset: Charset) -> Result<Self, Diagnostic> {
        // UTF-8 is by far the most common, and needs no copy.
        if matches!(charset, Charset::Utf8) {
            return match String::from_utf8(bytes) {
                Ok(text) => Ok(Self::from_text(name, text)),
                Err(error) => Err(undecodable(name, &charset, error.as_bytes())),
            };
        }

        let Some(text) = charset.decode(&bytes) else {
            return Err(undecodable(name, &charset, &bytes));
        };
        Ok(Self {
            source: SourceFile::new(name, text),
            charset,
            bom: b"",
            encoded: Some(bytes.into()),
        })
    }

    /// Decodes prose, which declares no encoding. The warning says when windows-1252 was a guess.
    pub fn decode_prose(name: &str, bytes: Vec<u8>) -> (Self, Option<Diagnostic>) {
        let error = match Self::decode(name, bytes.clone()) {
            Ok(file) => return (file, None),
            Err(error) => error,
        };

        let message = format!("`{name}` is not UTF-8, so it was read as windows-1252");
        let warning = codes::ENCODING_GUESSED
            .warning(message)
            .at(error.place().cloned());

        let charset = Charset::guessed();
        let file = Self {
            source: SourceFile::new(name, charset.decode_lossy(&bytes)),
            charset,
            bom: b"",
            encoded: Some(bytes.into()),
        };
        (file, Some(warning))
    }

    pub fn text(&self) -> &str {
        &self.source.text
    }

    pub fn place(&self, span: impl Into<Span>) -> Place {
        Place::new(&self.source, span)
    }

    /// Whether the file is in UTF-8, UTF-16 or UTF-32.
    pub fn is_unicode(&self) -> bool {
        !self.charset.is_legacy()
    }

    /// A warning if the XML declaration names another encoding than the file has.
    pub fn mislabelled(&self) -> Option<Diagnostic> {
        let (label, span) = detect::declared_label(self.text().as_bytes())?;
        if self.charset.agrees_with(label) {
            return None;
        }

        let actual = self.charset.name();
        let message = format!("the file says it is {label}, but it is saved as {actual}");
        let help =
            format!("write `encoding=\"{actual}\"`; other XML tools may refuse the file as it is");
        let warning = codes::ENCODING_MISLABELLED.warning(message);
        Some(warning.at(self.place(span)).help(help))
    }

    /// The file as it was saved.
    pub fn bytes(&self) -> Cow<'_, [u8]> {
        match self.bom {
            [] => Cow::Borrowed(self.body()),
            bom => Cow::Owned([bom, self.body()].concat()),
        }
    }

    /// The text in UTF-8, with its XML declaration corrected to say so.
    pub fn to_utf8(&self) -> Vec<u8> {
        let mut text = self.text().to_owned();
        if let Some((_, span)) = detect::declared_label(self.text().as_bytes()) {
            text.replace_range(span.range(), "UTF-8");
        }
        text.into_bytes()
    }

    fn body(&self) -> &[u8] {
        self.encoded.as_deref().unwrap_or(self.text().as_bytes())
    }

    /// The file with `edits` applied, in its own encoding. Edits must not overlap.
    pub fn edited(&self, edits: &[Edit]) -> Vec<u8> {
        let mut edits = edits.to_vec();
        edits.sort_by_key(|edit| edit.span);

        let mut bytes = edited_body(&self.charset, self.text(), self.body(), &edits);
        bytes.splice(..0, self.bom.iter().copied());
        bytes
    }
}

/// `body`, which is `text` in `charset`, with `sorted_edits` applied.
fn edited_body(charset: &Charset, text: &str, body: &[u8], sorted_edits: &[Edit]) -> Vec<u8> {
    if charset.has_state() && !sorted_edits.is_empty() {
        return encoded_anew(charset, text, sorted_edits);
    }

    let in_text = sorted_edits
        .iter()
        .flat_map(|edit| [edit.span.start(), edit.span.end()]);
    let in_body = charset.byte_offsets(text, body, in_text);

    let mut out = Vec::new();
    let mut copied = 0;
    for (edit, bounds) in sorted_edits.iter().zip(in_body.chunks(2)) {
        out.extend_from_slice(&body[copied..bounds[0]]);
        out.extend_from_slice(&charset.encode(&edit.text));
        copied = bounds[1];
    }
    out.extend_from_slice(&body[copied..]);
    out
}

/// For an encoding in which new bytes could change how their neighbours are read.
fn encoded_anew(charset: &Charset, text: &str, sorted_edits: &[Edit]) -> Vec<u8> {
    let mut text = text.to_owned();
    for edit in sorted_edits.iter().rev() {
        text.replace_range(edit.span.range(), &edit.text);
    }
    charset.encode(&text).into_owned()
}

fn undecodable(name: &str, charset: &Charset, bytes: &[u8]) -> Diagnostic {
    let text = charset.decode_lossy(bytes);
    let span = first_replacement(&text);
    let place = Place::new(&SourceFile::new(name, text), span);

    let fits = |encoding: &'static Encoding| {
        let decoded = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        decoded.is_some()
    };
    wrong_encoding(charset, place, fits)
}

/// Where decoding failed, in the text that [`Charset::decode_lossy`] gave.
fn first_replacement(text: &str) -> Span {
    let at = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
    Span::new(at, at + char::REPLACEMENT_CHARACTER.len_utf8())
}

/// The error for the bytes at `place`. `fits` says whether the whole file is valid in another encoding.
fn wrong_encoding(
    charset: &Charset,
    place: Place,
    fits: impl Fn(&'static Encoding) -> bool,
) -> Diagnostic {
    let message = format!("`{}` is not valid {}", place.file.name, charset.name());
    let error = codes::ENCODING_INVALID
        .error(message)
        .label(place, "these bytes are in another encoding");

    if charset.is_legacy() && fits(UTF_8) {
        return error.help("the file is valid UTF-8; write `encoding=\"UTF-8\"`");
    }
    match charset.superset() {
        Some((superset, encoding)) if fits(encoding) => error.help(format!(
            "the file is valid {superset}; write `encoding=\"{superset}\"`, or save it as UTF-8"
        )),
        _ => error,
    }
}

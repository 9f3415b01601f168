//! The body of a response, which must be a schema, in the encoding that the server names.

use crate::diagnostic::{Diagnostic, codes};
use crate::limits;
use crate::project::credentials;
use crate::resolve::{is_schema, is_service};
use crate::xml::{Document, TextFile};
use std::io::Read;
use ureq::Body;
use url::Url;

pub struct Schema {
    /// As it was served.
    pub bytes: Vec<u8>,
    pub converted: Option<Converted>,
}

/// A copy in UTF-8 of a file whose encoding only the HTTP header gives.
/// On disk there is no header, so every tool would misread the original bytes.
pub struct Converted {
    pub charset: String,
    pub bytes: Vec<u8>,
}

pub fn failed(url: &Url, why: impl std::fmt::Display) -> Diagnostic {
    let url = credentials::removed(url);
    codes::FETCH_FAILED.error(format!("cannot fetch `{url}`: {why}"))
}

pub fn read_schema(url: &Url, body: Body) -> Result<Schema, Diagnostic> {
    let says_html = body.mime_type().is_some_and(|kind| kind.contains("html"));
    let charset = body
        .charset()
        .map(|label| label.trim_matches('"').to_owned());
    let bytes = read_limited(url, body)?;

    let converted = charset.and_then(|charset| convert(url, &bytes, charset));
    let readable = converted
        .as_ref()
        .map_or(&bytes, |converted| &converted.bytes);

    match TextFile::decode(url.as_str(), readable.clone()).and_then(Document::parse) {
        Ok(document) if is_schema(&document) || is_service(&document) => {
            Ok(Schema { bytes, converted })
        }
        _ if says_html || looks_like_html(&bytes) => {
            Err(failed(url, "the server sent an HTML page, not a schema")
                .help("open the address in a browser; it may be an error or sign-in page"))
        }
        Ok(document) => {
            let root = document.root().local();
            Err(failed(
                url,
                format!("it is not a schema: its root is `{root}`"),
            ))
        }
        Err(error) => Err(failed(url, format!("it is not XML: {}", error.message))),
    }
}

pub fn read_limited(url: &Url, body: Body) -> Result<Vec<u8>, Diagnostic> {
    let mut bytes = Vec::new();
    body.into_reader()
        .take(limits::DOWNLOAD_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| failed(url, error))?;

    if bytes.len() as u64 > limits::DOWNLOAD_BYTES {
        let message = format!(
            "`{url}` is larger than {} MiB",
            limits::DOWNLOAD_BYTES >> 20
        );
        return Err(codes::LIMIT_EXCEEDED.error(message));
    }
    Ok(bytes)
}

fn looks_like_html(bytes: &[u8]) -> bool {
    let opening = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]).to_lowercase();
    opening.contains("<html") || opening.contains("<!doctype html")
}

/// Converts `bytes` to UTF-8 if the header's `charset` overrules what the file says of itself.
///
/// By RFC 7303 (3.2) it overrules all but a byte-order mark. But servers add a default to files
/// that they know nothing about, so a file that is readable alone is also trusted if it is in UTF-8,
/// or if the header names the old default of HTTP.
fn convert(url: &Url, bytes: &[u8], charset: String) -> Option<Converted> {
    let labelled = TextFile::decode_labelled(url.as_str(), bytes.into(), &charset)?;

    if let Ok(alone) = TextFile::decode(url.as_str(), bytes.into())
        && (alone.is_unicode()
            || alone.text() == labelled.text()
            || charset.eq_ignore_ascii_case("ISO-8859-1"))
    {
        return None;
    }

    let bytes = labelled.to_utf8();
    Some(Converted { charset, bytes })
}

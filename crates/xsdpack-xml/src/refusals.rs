//! What the reader says of text in which it can find no token, or no place for one.

use super::chars;
use super::entities::lone_ampersand;
use super::fault::Fault;
use crate::diagnostic::Span;
use crate::limits;
use quick_xml::errors::{Error, IllFormedError, SyntaxError};

/// For a tag, text or comment that starts at `offset`, in a document that is read in pieces.
pub fn too_long(offset: usize) -> Fault {
    let message = format!(
        "the text or markup that starts here is longer than {} MiB",
        limits::FILE_BYTES >> 20
    );
    Fault::limit(Span::new(offset, offset + 1), message)
}

/// Says why quick-xml found no token at the start of `rest`.
pub fn unreadable(error: &Error, rest: &str, span: Span) -> Fault {
    let message = match error {
        Error::IllFormed(IllFormedError::UnclosedReference) => return lone_ampersand(span),
        Error::Syntax(SyntaxError::UnclosedComment) => "this comment is never closed with `-->`",
        _ if rest.starts_with("<![CDATA[") => "this CDATA section is never closed with `]]>`",
        _ if rest.starts_with("<!") => "after `<!` only a comment or `[CDATA[` can come here",
        _ if rest.starts_with("<?") => "this processing instruction is never closed with `?>`",
        _ => "this tag is never closed with `>`, or one of its values lacks a straight quote",
    };
    Fault::syntax(span, message)
}

pub fn misplaced_doctype(span: Span) -> Fault {
    let message = "a document may have one `<!DOCTYPE`, in capitals, and only before the root";
    Fault::syntax(span, message)
}

/// `raw` is the text at `span`.
pub fn outside_root(raw: &str, span: Span) -> Fault {
    let span = Span::new(span.start() + chars::leading_space(raw), span.end());
    match chars::trim(raw).chars().next() {
        Some(first) if chars::looks_like_space(first) => {
            let message = format!("{} is outside the root element", chars::describe(first));
            Fault::syntax(span, message).help("remove this invisible character")
        }
        _ => {
            let message = "there is text outside the root element, so this is not an XML document";
            Fault::syntax(span, message)
        }
    }
}

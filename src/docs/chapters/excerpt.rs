//! `{{#example FILE [PATH]}}`.

use super::snippets;
use crate::diagnostic::wording::count;
use crate::diagnostic::{Diagnostic, codes};
use crate::docs::authored::marks::{Include, Quoted};
use crate::docs::html::{Html, dedent, highlight, html};
use crate::load::Loaded;
use crate::project::{Expect, RelPath};
use crate::xml::{Document, Element, split_qname};
use std::ops::Range;

/// The most bytes that a chapter quotes at once.
const LONGEST: usize = 200_000;

/// Nothing if the file was not found, which has been reported.
pub fn include(loaded: &Loaded, include: &Include, page: &RelPath) -> Result<Html, Diagnostic> {
    let Some(quoted) = &include.quoted else {
        return Ok(Html::default());
    };
    let (name, path) = include.file_and_path();

    // The manifest's examples are validated as such.
    let mut examples = loaded.project.examples.iter();
    let example = examples.find(|example| example.path == quoted.source);
    if example.is_none()
        && let Some(error) = snippets::errors(loaded, quoted.file.text()).and_then(first)
    {
        let warning = codes::SNIPPET_INVALID.warning(format!("`{name}` is invalid: {error}"));
        return Err(warning.help("correct the file, or list it under `[examples] invalid`"));
    }

    let span = match path {
        Some(path) => span_of(quoted, name, path)?,
        None => 0..quoted.file.text().len(),
    };
    if span.len() > LONGEST {
        let size = count(span.len(), "byte");
        let warning = codes::INCLUDE_FAILED.warning(format!("{size} are too many to quote"));
        return Err(warning.help(format!(
            "name the path of a part of at most {LONGEST} bytes"
        )));
    }

    let is_invalid = example.is_some_and(|example| example.expect != Expect::Valid);
    Ok(html!(
        r#"<figure class="excerpt">{}<figcaption>{}{}{}</figcaption></figure>"#,
        highlight(&dedent(&quoted.file.text()[span.clone()])),
        origin(quoted, page),
        path.map(|_| lines(quoted, span)),
        is_invalid.then_some(", which is invalid")
    ))
}

fn first(errors: Vec<snippets::Fault>) -> Option<String> {
    errors.into_iter().next().map(|fault| fault.message)
}

fn origin(quoted: &Quoted, page: &RelPath) -> Html {
    let name = quoted.source.file_name();
    match &quoted.published {
        Some(path) => html!(r#"<a href="{}">{}</a>"#, path.uri_from(page), name),
        None => html!("{}", name),
    }
}

fn lines(quoted: &Quoted, span: Range<usize>) -> Html {
    let source = &quoted.file.source;
    match (source.line(span.start), source.line(span.end - 1)) {
        (first, last) if first == last => html!(", line {}", first),
        (first, last) => html!(", lines {} to {}", first, last),
    }
}

/// Of the first element at `path`.
fn span_of(quoted: &Quoted, name: &str, path: &str) -> Result<Range<usize>, Diagnostic> {
    let document = Document::parse(quoted.file.clone()).map_err(|error| {
        codes::INCLUDE_FAILED.warning(format!("`{name}` is not well-formed: {}", error.message))
    })?;

    let mut siblings = vec![vec![document.root()]];
    let mut found = Vec::new();
    for step in path.split('/').skip(1) {
        found = siblings
            .iter()
            .flat_map(|among| selected(among, step))
            .collect();
        if found.is_empty() {
            let warning = codes::INCLUDE_FAILED.warning(format!("`{name}` has no `{path}`"));
            let names = siblings.iter().flatten().map(|element| element.local());
            let help = "a path is a list of elements from the root, such as `/order/line[2]`";
            return Err(warning.help(help).suggest(step, names));
        }
        siblings = found.iter().map(|one| one.children().collect()).collect();
    }
    Ok(found[0].span().range())
}

/// Those of `siblings` that a step such as `line`, `p:line`, `*` or `line[2]` selects.
fn selected<'a>(siblings: &[Element<'a>], step: &str) -> Vec<Element<'a>> {
    let (name, predicate) = step.split_once('[').unwrap_or((step, ""));
    let local = split_qname(name).1;
    let named = siblings.iter().copied();
    let mut named = named.filter(|element| local == "*" || element.local() == local);

    match predicate.trim_end_matches(']').parse::<usize>() {
        _ if predicate.is_empty() => named.collect(),
        Ok(position @ 1..) => Vec::from_iter(named.nth(position - 1)),
        _ => Vec::new(),
    }
}

//! Validating the blocks of XML in a chapter.

use crate::diagnostic::{Diagnostic, Report, codes};
use crate::docs::authored::Text;
use crate::docs::html::Fenced;
use crate::docs::inventory::differ_only_in_version;
use crate::load::Loaded;
use crate::model::{ElementId, Model};
use crate::validate::{Against, Options, Root};
use crate::xml::{Name, TextFile, escape_attribute, split_qname};

/// An error in a snippet.
pub struct Fault {
    pub message: String,
    notes: Vec<String>,
    offset: usize,
}

/// What the root of a snippet is to the schemas.
enum Reading<'a> {
    /// A global element, or a name that ought to be one.
    Document,
    /// A global element of ours, written without the declaration of this namespace.
    Unqualified(&'a str),
    /// One of these local elements.
    Local(Vec<ElementId>),
    Foreign,
}

pub fn check(loaded: &Loaded, text: &Text, report: &mut Report) {
    let line_at = |offset: usize| {
        let source = text.file.text();
        let start = source.floor_char_boundary(offset);
        let line = source[start..].lines().next().unwrap_or_default();
        text.file.place(start..start + line.len())
    };

    for snippet in &text.marks.snippets {
        if snippet.fenced == Fenced::Ignored {
            continue;
        }
        let Some(faults) = errors(loaded, &snippet.text) else {
            if snippet.fenced == Fenced::Invalid || may_be_ours(&loaded.model, &snippet.text) {
                let message = "this snippet was not checked, as no schema declares its root";
                let note = codes::SNIPPET_UNCHECKED.note(message);
                report.push(note.at(line_at(snippet.start)));
            }
            continue;
        };

        if snippet.fenced == Fenced::Valid {
            for fault in faults {
                let warning = codes::SNIPPET_INVALID.warning(fault.message);
                let warning = fault.notes.into_iter().fold(warning, Diagnostic::note);
                report.push(warning.at(line_at(snippet.in_file(fault.offset))));
            }
        } else if faults.is_empty() {
            let message = "this snippet is marked `invalid`, but it is valid";
            let warning = codes::SNIPPET_INVALID.warning(message);
            let help = "give it the fault that the text describes, or take the mark away";
            report.push(warning.help(help).at(line_at(snippet.start)));
        }
    }
}

/// The errors of `xml`. `None` if its root is not ours.
pub fn errors(loaded: &Loaded, xml: &str) -> Option<Vec<Fault>> {
    // In a chapter, a blank line may precede the XML declaration.
    let skipped = xml.len() - xml.trim_start().len();
    let xml = xml.trim_start();
    let root = Root::read(&TextFile::from_text("snippet.xml", xml));
    let name_end = root.as_ref().map_or(0, |root| root.place.span.end());

    let mut added = String::new();
    let errors = match root.map(|root| reading(&loaded.model, &root.name)) {
        Err(syntax) if starts_with_our_name(&loaded.model, xml) => vec![syntax],
        Err(_) | Ok(Reading::Foreign) => return None,
        Ok(Reading::Document) => as_document(loaded, xml),
        Ok(Reading::Local(declarations)) => as_local(loaded, xml, &declarations),
        Ok(Reading::Unqualified(namespace)) => {
            added = format!(r#" xmlns="{}""#, escape_attribute(namespace));
            as_document(
                loaded,
                &[&xml[..name_end], &added, &xml[name_end..]].concat(),
            )
        }
    };

    let fault = |error: Diagnostic| {
        let offset = error.place().map_or(0, |place| place.span.start());
        let shift = offset.saturating_sub(name_end).min(added.len());
        Fault {
            message: error.message.clone(),
            notes: error.notes.clone(),
            offset: skipped + offset - shift,
        }
    };
    Some(errors.into_iter().map(fault).collect())
}

/// A local element may lack its `xmlns`. And without a namespace, a root that was renamed looks like
/// another vocabulary's.
fn may_be_ours(model: &Model, xml: &str) -> bool {
    let mut ours = model.set.docs.iter().filter(|doc| doc.is_ours());
    let lacks_namespace = ours.all(|doc| doc.namespace.is_empty());
    !xml.contains("xmlns") && (lacks_namespace || starts_with_our_name(model, xml))
}

/// Whether the first tag of `xml`, which need not be well-formed, is named as an element of ours.
fn starts_with_our_name(model: &Model, xml: &str) -> bool {
    let mut tags = xml.split('<').skip(1);
    let Some(tag) = tags.find(|tag| !tag.starts_with(['?', '!'])) else {
        return false;
    };
    let qname = tag
        .split(|c: char| c.is_whitespace() || "/>".contains(c))
        .next();
    let local = split_qname(qname.unwrap_or_default()).1;

    let mut elements = model.elements();
    elements.any(|(id, element)| *element.name.local == *local && model.is_ours(id.into()))
}

fn reading<'a>(model: &'a Model, root: &Name) -> Reading<'a> {
    let mut local = Vec::new();
    let mut namesake = None;

    for (id, element) in model.elements() {
        if element.name.local != root.local {
            continue;
        }
        let is_global = model.is_global(id.into());
        let is_ours = model.is_ours(id.into());

        if element.name == *root && is_global {
            return Reading::Document;
        } else if element.name == *root && is_ours {
            local.push(id);
        } else if is_global && is_ours {
            namesake = Some(&*element.name.namespace);
        }
    }

    // A root that was renamed, or whose namespace has a new version, is how snippets go stale.
    let mut ours = model.set.docs.iter().filter(|doc| doc.is_ours());
    let is_stale = !root.namespace.is_empty()
        && ours.any(|doc| differ_only_in_version(&doc.namespace, &root.namespace));
    match namesake {
        _ if !local.is_empty() => Reading::Local(local),
        _ if is_stale => Reading::Document,
        Some(namespace) if root.namespace.is_empty() => Reading::Unqualified(namespace),
        _ => Reading::Foreign,
    }
}

/// The errors by the schemas or, if they find none, by the rules.
fn as_document(loaded: &Loaded, xml: &str) -> Vec<Diagnostic> {
    let file = TextFile::from_text("snippet.xml", xml);
    match loaded.validator.verdict((&file).into(), Options::default()) {
        Ok(verdict) if verdict.outcome.errors.is_empty() => loaded.rules.broken_by(&file),
        Ok(verdict) => verdict.outcome.errors,
        Err(refusal) => vec![refusal],
    }
}

/// The errors by the declaration that fits best.
fn as_local(loaded: &Loaded, xml: &str, declarations: &[ElementId]) -> Vec<Diagnostic> {
    let by_declaration = declarations.iter().filter_map(|&id| {
        let entry = *loaded.model.entries_with(id.into()).first()?;
        let errors = loaded.validator.errors(entry, xml, Against::Element(id));
        Some(errors.unwrap_or_else(|refusal| vec![refusal]))
    });
    by_declaration.min_by_key(Vec::len).unwrap_or_default()
}

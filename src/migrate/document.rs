//! Migrating one document, and saying what is left for a person to do.

use super::Migration;
use super::removed::Lost;
use crate::diagnostic::wording::{count, excerpt};
use crate::diagnostic::{Diagnostic, Place, Span, codes};
use crate::moves::naming::Naming;
use crate::moves::{spelling, values};
use crate::wsdl::soap;
use crate::xml::{Document, Edit, Element, Name, TextFile};

/// A document after its migration.
pub struct Migrated {
    pub bytes: Vec<u8>,
    pub is_changed: bool,
    pub is_valid: bool,
    /// What was dropped, and what a person must still do.
    pub diagnostics: Vec<Diagnostic>,
}

/// An element or an attribute that the new version no longer has.
struct Removal {
    place: Place,
    /// `None` if it comes out of the DTD.
    edit: Option<Edit>,
    /// How it is written.
    markup: String,
}

impl Migration<'_> {
    /// Migrates `file`. Errors in the result point into a file called `new_name`.
    pub fn document(&self, file: TextFile, new_name: &str) -> Result<Migrated, Diagnostic> {
        let document = Document::parse(file)?;
        let mut edits = self.moved.edits(&document)?;
        let mut diagnostics = Vec::new();

        if self.drops {
            diagnostics.extend(drop_content(&self.removals(&document), &mut edits));
        }
        if !edits.is_empty() {
            diagnostics.extend(broken_signature(&document));
        }

        let bytes = document.file.edited(&edits);
        let result = TextFile::decode(new_name, bytes.clone())?;
        diagnostics.extend(self.unmoved_version(&document));

        let errors = soap::explain(&self.new.validator, &result);
        let errors = errors.unwrap_or_else(|error| vec![error]);
        let is_valid = errors.is_empty();
        if !is_valid {
            let summary = self.summary(&document, new_name, errors.len());
            diagnostics.extend(errors);
            diagnostics.push(summary);
        }

        Ok(Migrated {
            bytes,
            is_changed: !edits.is_empty(),
            is_valid,
            diagnostics,
        })
    }

    /// The outermost content of `document` that the new version no longer has.
    fn removals(&self, document: &Document) -> Vec<Removal> {
        let mut found = Vec::new();
        let mut pending = vec![document.root()];
        while let Some(element) = pending.pop() {
            let Some(lost) = self.removed.within(&element.name(), &self.moved) else {
                pending.extend(element.children());
                continue;
            };

            found.extend(self.removed_attributes(element, lost));
            for child in element.children() {
                if lost.children.contains(&child.name()) && !self.is_renamed(child, None) {
                    found.push(Removal::of_element(child));
                } else {
                    pending.push(child);
                }
            }
        }
        found.sort_by_key(|removal| removal.place.span);
        found
    }

    fn removed_attributes(&self, element: Element, lost: &Lost) -> Vec<Removal> {
        let mut found = Vec::new();
        for attribute in element.attributes() {
            let name = Name::new(attribute.namespace(), attribute.local());
            if lost.attributes.contains(&name) && !self.is_renamed(element, Some(&name)) {
                found.push(Removal {
                    place: attribute.place(),
                    edit: Edit::remove_attribute(attribute),
                    markup: format!("{}=\"{}\"", attribute.qname(), attribute.value()),
                });
            }
        }
        found
    }

    /// Whether a declared rename applies to `element`, or to its `attribute`.
    fn is_renamed(&self, element: Element, attribute: Option<&Name>) -> bool {
        let mut path: Vec<_> = element.ancestors().map(Element::local).collect();
        path.reverse();
        let mut renames = self.moved.renames.iter();
        renames.any(|rename| rename.applies(element.namespace(), &path, attribute))
    }

    /// A note on a root attribute that reads as the old version, but that no schema ties to it.
    fn unmoved_version(&self, document: &Document) -> Option<Diagnostic> {
        let (from, to) = (self.old.project.version(), self.new.project.version());
        let root = document.root();

        for attribute in root.attributes() {
            let (name, value) = (attribute.local(), attribute.value());
            if let Some(found) = spelling::whole(value, from)
                && found.spelling.parts() > 1
                && found.replaced(value, to) != value
                && Naming::of(name, |_| true) != Naming::Unrelated
                && self.moved.stamp_edit(root, attribute, value).is_none()
            {
                let note = codes::OLD_VERSION_MENTIONED.note(format!(
                    "`{}` is left at `{value}`, because the schema does not tie it to the version",
                    attribute.qname(),
                ));
                return Some(note.at(attribute.place()).note(format!(
                    "if it follows the version, add \"/{}/@{name}\" to `[versioning] stamps`",
                    root.local()
                )));
            }
        }
        None
    }

    /// The error that follows a document's own, and says where they come from.
    fn summary(&self, document: &Document, new_name: &str, errors: usize) -> Diagnostic {
        let mut summary = codes::MIGRATION_INCOMPLETE.error(format!(
            "`{new_name}` is not valid in the new version yet: {} to fix by hand",
            count(errors, "error")
        ));

        let before = soap::explain(&self.old.validator, &document.file);
        if let Some(first) = before.unwrap_or_else(|error| vec![error]).first() {
            summary = summary.note(format!(
                "it was not valid in the old version either: {}",
                first.message
            ));
        }

        let removals = self.removals(document);
        if self.drops || removals.is_empty() {
            return summary.help("`xsdpack diff` explains what changed between the versions");
        }
        summary.help(format!(
            "the new version no longer has {} of it; `--drop-removed` deletes such content",
            count(removals.len(), "part")
        ))
    }
}

impl Removal {
    /// An element goes together with its line, if nothing else is on that line.
    fn of_element(element: Element) -> Self {
        let (text, span) = (element.document.text(), element.span());
        let markup = &text[span.range()];

        let before = text[..span.start()].trim_end_matches([' ', '\t']);
        let after = text[span.end()..].trim_start_matches([' ', '\t']);
        let mut start = span.start();
        if after.starts_with(['\r', '\n'])
            && let Some(line_before) = before.strip_suffix('\n')
        {
            start = line_before.strip_suffix('\r').unwrap_or(line_before).len();
        }

        let mut edit = None;
        if markup.starts_with('<') {
            edit = Some(Edit::new(Span::new(start, span.end()), ""));
        }
        Self {
            place: element.place(),
            edit,
            markup: markup.into(),
        }
    }
}

/// Adds the edits that delete `removals`, and returns the warning that lists them all.
fn drop_content(removals: &[Removal], edits: &mut Vec<Edit>) -> Option<Diagnostic> {
    let dropped: Vec<_> = removals
        .iter()
        .filter_map(|removal| Some((removal, removal.edit.as_ref()?)))
        .collect();
    let name = &dropped.first()?.0.place.file.name;

    // The deletions are in order and do not overlap, so a binary search finds the one around an edit.
    edits.retain(|edit| {
        let start = edit.span.start();
        let next = dropped.partition_point(|(_, deletion)| deletion.span.start() < start);
        next == 0 || dropped[next - 1].1.span.end() <= start
    });
    edits.extend(dropped.iter().map(|&(_, deletion)| deletion.clone()));

    let mut warning = codes::CONTENT_DROPPED.warning(format!(
        "dropped {} of `{name}` that the new version no longer has",
        count(dropped.len(), "part")
    ));
    for (removal, _) in dropped {
        let markup = excerpt(&removal.markup, 100);
        warning = warning.note(format!("{}: {markup}", removal.place));
    }
    Some(warning)
}

fn broken_signature(document: &Document) -> Option<Diagnostic> {
    let mut elements = document.root().descendants();
    let signature = elements.find(|element| values::is_signature(*element))?;
    let warning = codes::SIGNATURE_BROKEN.warning("the migration makes this signature invalid");
    Some(warning.at(signature.place()))
}

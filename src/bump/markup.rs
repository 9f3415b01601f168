//! Rewriting one file. Every byte that need not change stays.
//!
//! The first pass moves namespaces, stamps and the `version` of a schema. The second, in
//! `locations`, repoints the references in the result.

use super::scope::Role;
use super::{Change, Moves, Overwritten, catalog, locations, stated};
use crate::diagnostic::{Diagnostic, Place};
use crate::moves::values;
use crate::project::RelPath;
use crate::references::{self, Syntax};
use crate::resolve;
use crate::xml::{Attribute, Document, Edit, Element, TextFile};

/// A file as it will be. It may be the same as it is.
pub struct Rewritten {
    pub change: Change,
    pub overwritten: Vec<Overwritten>,
    pub kept: Option<Kept>,
}

/// Why a file that holds the old version is left as it is.
pub enum Kept {
    Signed {
        signature: Place,
        /// Whether one of its elements is in a namespace that moves.
        is_outdated: bool,
    },
    Upgrade,
}

/// `role` is `None` for someone else's file that only moves with its folder.
pub fn rewrite(path: &RelPath, role: Option<Role>, moves: &Moves) -> Result<Rewritten, Diagnostic> {
    let files = &moves.project.files;
    let before = files.read(path)?;
    let mut rewritten = Rewritten {
        change: Change {
            path: path.clone(),
            destination: moves.names.files.get(path).cloned(),
            after: before.clone(),
            before,
        },
        overwritten: Vec::new(),
        kept: None,
    };

    if let Some(role) = role {
        Rewriter { path, role, moves }.rewrite(&mut rewritten)?;
    }
    Ok(rewritten)
}

struct Rewriter<'a> {
    path: &'a RelPath,
    role: Role,
    moves: &'a Moves<'a>,
}

impl Rewriter<'_> {
    fn rewrite(&self, rewritten: &mut Rewritten) -> Result<(), Diagnostic> {
        // A counter-example or a companion may be anything at all.
        let name = self.moves.project.files.name(self.path);
        let decode = |bytes: Vec<u8>| TextFile::decode_prose(&name, bytes).0;
        let file = decode(rewritten.change.before.clone());
        let document = Document::parse(file.clone()).ok();

        let edits = match &document {
            Some(document) => self.edits(document, &mut rewritten.overwritten)?,
            None if Syntax::of(self.path, file.text()) == Syntax::Xml => {
                self.in_broken_markup(file.text())
            }
            None => Vec::new(),
        };
        let halfway = decode(file.edited(&edits));
        let mut after = halfway.edited(&locations::edits(&halfway, self.path, self.moves)?);
        if after == rewritten.change.before {
            return Ok(());
        }

        if let Some(document) = &document {
            rewritten.kept = self.reason_to_keep(document);
            if self.role == Role::Catalog {
                after =
                    catalog::with_earlier_entries(document, decode(after), self.path, self.moves);
            }
        }
        if rewritten.kept.is_none() {
            rewritten.change.after = after;
        }
        Ok(())
    }

    fn reason_to_keep(&self, document: &Document) -> Option<Kept> {
        if self.role == Role::Upgrade {
            return Some(Kept::Upgrade);
        }
        if self.role.is_schema() {
            return None;
        }

        let elements = || document.root().descendants();
        let signature = elements().find(|element| values::is_signature(*element))?;
        let moved = &self.moves.documents;
        let is_outdated = elements().any(|element| self.has_outdated_stamp(element))
            || !moved.text_edits(document).is_empty()
            || elements().any(|element| moved.namespaces.contains_key(element.namespace()));
        Some(Kept::Signed {
            signature: signature.place(),
            is_outdated,
        })
    }

    fn has_outdated_stamp(&self, element: Element) -> bool {
        let moved = &self.moves.documents;
        let mut attributes = element.attributes();
        attributes.any(|found| moved.stamp_edit(element, found, found.value()).is_some())
    }

    fn edits(
        &self,
        document: &Document,
        overwritten: &mut Vec<Overwritten>,
    ) -> Result<Vec<Edit>, Diagnostic> {
        let root = document.root();
        let is_code = references::refers_throughout(root.namespace());
        let mut edits = values::edits(
            document,
            &self.moves.namespaces.moved,
            |element, attribute, value| self.value_edits(element, attribute, value, is_code),
        )?;
        edits.extend(self.moves.documents.text_edits(document));

        let mut versions = Vec::from_iter(self.moves.stamps.edits(self.path).cloned());
        if self.role.is_schema() {
            versions.extend(stated::edit(root, self.path, self.role, self.moves));
        }
        if resolve::is_service(document) {
            let inline = root.descendants().filter(|element| element.is_xs("schema"));
            versions
                .extend(inline.filter_map(|schema| {
                    stated::edit(schema, self.path, Role::Module, self.moves)
                }));
        }
        for (edit, value) in versions {
            edits.push(edit);
            overwritten.push(value);
        }
        overwritten.sort_by_key(|value| value.line);
        Ok(edits)
    }

    /// The edits within `value`. `is_code` says that the file is a schema, a stylesheet or the like,
    /// where a namespace in a value is a name and not data.
    fn value_edits(
        &self,
        element: Element,
        attribute: Attribute,
        value: &str,
        is_code: bool,
    ) -> Vec<Edit> {
        let is_unprefixed =
            attribute.namespace().is_empty() && attribute.declared_prefix().is_none();
        if self.role == Role::Catalog && is_unprefixed {
            return Vec::from_iter(catalog::value_edit(
                element, attribute, value, self.path, self.moves,
            ));
        }

        let keep_location = |_: &str, location: &str| location.to_owned();
        let edits = self
            .moves
            .documents
            .value_edits(element, attribute, value, &keep_location);
        if edits.is_empty() && is_code && may_name_a_namespace(element, attribute) {
            return values::namespace_edits(value, &self.moves.namespaces.moved);
        }
        edits
    }

    /// Moves only declarations and hints, so that a counter-example that is not well-formed stays
    /// wrong in that one way.
    fn in_broken_markup(&self, text: &str) -> Vec<Edit> {
        let is_declared = |edit: &&Edit| {
            let before_quote = text[..edit.span.start()].strip_suffix(['"', '\'']);
            let before_equals = before_quote.and_then(|rest| rest.trim_end().strip_suffix('='));
            let name = before_equals.and_then(|rest| rest.split_whitespace().next_back());
            name.is_some_and(|name| name.starts_with("xmlns") || name.ends_with(":schemaLocation"))
        };

        let edits = values::namespace_edits(text, &self.moves.namespaces.moved);
        let declared = edits.iter().filter(is_declared);
        declared.map(|edit| values::escaped(edit, 0)).collect()
    }
}

/// In XSD, fixed values and facets are data. In WSDL, XSLT, Schematron and RELAX NG, so many
/// attributes can hold a namespace that all are taken to, except for addresses.
fn may_name_a_namespace(element: Element, attribute: Attribute) -> bool {
    const IN_XSD: [&str; 5] = [
        "targetNamespace",
        "namespace",
        "notNamespace",
        "xpathDefaultNamespace",
        "test",
    ];
    const ADDRESSES: [&str; 4] = ["location", "schemaLocation", "href", "source"];

    if element.is_of_xsd() {
        IN_XSD.contains(&attribute.qname())
    } else {
        !ADDRESSES.contains(&attribute.local())
    }
}

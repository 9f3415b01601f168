//! Applying a move to a document. Every byte that need not change stays.

use super::{Move, values};
use crate::diagnostic::{Diagnostic, Span};
use crate::validate::hints;
use crate::xml::{
    Attribute, Document, Edit, Element, Name, TextFile, XSI, chars, escape_attribute, split_qname,
};

/// Gives the new location of a hint, from its old namespace and location.
pub type Relocate<'a> = &'a dyn Fn(&str, &str) -> String;

impl Move {
    /// The edits that move `document`. It is an error if only the DTD holds something that must change.
    pub fn edits(&self, document: &Document) -> Result<Vec<Edit>, Diagnostic> {
        let mut edits = values::edits(document, &self.namespaces, |element, attribute, value| {
            self.value_edits(element, attribute, value, &|namespace, location| {
                self.location(namespace, location)
            })
        })?;
        edits.extend(self.text_edits(document));

        if self.changes_tags() {
            let mut tags = TagEdits {
                moved: self,
                edits: &mut edits,
            };
            tags.visit_all(document)?;
        }
        Ok(edits)
    }

    /// The document `text` after the move. Text that cannot be moved comes back as it is.
    pub fn applied(&self, text: &str) -> String {
        let document = Document::parse(TextFile::from_text("instance.xml", text));
        match document.and_then(|document| self.edits(&document)) {
            Ok(edits) => values::applied(text, &edits),
            Err(_) => text.into(),
        }
    }

    /// What `location` becomes, in a hint for the old `namespace`.
    pub fn location(&self, namespace: &str, location: &str) -> String {
        match self.namespaces.get(location) {
            Some(new) if !new.is_empty() => new.clone(),
            _ => self.locations.moved(namespace, location),
        }
    }

    /// The edits within `value`, the value of `attribute`: a namespace declaration, a hint or a stamp.
    pub fn value_edits(
        &self,
        element: Element,
        attribute: Attribute,
        value: &str,
        relocate: Relocate,
    ) -> Vec<Edit> {
        let whole = chars::trim(value);
        if let Some(prefix) = attribute.declared_prefix() {
            let new = self.namespace(whole);
            // A prefix cannot stand for no namespace, and `TagEdits` settles the default namespace.
            if (prefix.is_empty() && self.changes_tags()) || whole.is_empty() || new.is_empty() {
                return Vec::new();
            }
            return Vec::from_iter(values::replace(value, whole, new));
        }

        if attribute.namespace() == XSI {
            let mut edits = Vec::new();
            for (namespace, location) in hints(attribute.local(), value) {
                let new = self.namespace(namespace);
                if !namespace.is_empty() && !new.is_empty() {
                    edits.extend(values::replace(value, namespace, new));
                }
                let mut moved = relocate(namespace, location);
                if namespace.is_empty() && !new.is_empty() {
                    // `TagEdits` renames the attribute to `schemaLocation`, which takes pairs.
                    moved = format!("{new} {}", moved.replace(' ', "%20"));
                }
                edits.extend(values::replace(value, location, &moved));
            }
            return edits;
        }

        Vec::from_iter(self.stamp_edit(element, attribute, value))
    }

    /// The edit within `value`, if `attribute` is a version stamp that moves.
    pub fn stamp_edit(&self, element: Element, attribute: Attribute, value: &str) -> Option<Edit> {
        let name = Some((attribute.namespace(), attribute.local()));
        let mut stamps = self.stamps.iter();
        let stamp = stamps.find(|stamp| stamp.is_at(element, name) && stamp.moves(value))?;
        values::replace(value, chars::trim(value), &stamp.new)
    }

    /// The edits of the version stamps that are the text of an element.
    pub fn text_edits(&self, document: &Document) -> Vec<Edit> {
        let mut stamps: Vec<_> = self.stamps.iter().collect();
        stamps.retain(|stamp| stamp.attribute.is_none());
        if stamps.is_empty() {
            return Vec::new();
        }

        let edit = |element: Element| {
            let mut stamps = stamps.iter().filter(|stamp| stamp.is_at(element, None));
            let stamp = stamps.find(|stamp| stamp.moves(&element.text()))?;
            values::replace_text(element, &stamp.new)
        };
        document.root().descendants().filter_map(edit).collect()
    }

    /// Whether new values are not enough: names change, or elements enter or leave a namespace.
    fn changes_tags(&self) -> bool {
        let mut namespaces = self.namespaces.iter();
        !self.renames.is_empty() || namespaces.any(|(old, new)| old.is_empty() || new.is_empty())
    }
}

/// Renames elements and attributes, and declares the default namespace that each element needs.
struct TagEdits<'a> {
    moved: &'a Move,
    edits: &'a mut Vec<Edit>,
}

impl TagEdits<'_> {
    fn visit_all(&mut self, document: &Document) -> Result<(), Diagnostic> {
        // For each open element: its id with the new default namespace, and its old local name.
        let mut open: Vec<(_, String)> = Vec::new();
        let mut path = Vec::new();

        for element in document.root().descendants() {
            let parent = element.parent().map(|parent| parent.id);
            while open.last().map(|(id, _)| *id) != parent {
                open.pop();
                path.pop();
            }

            path.push(element.local());
            let inherited = open.last().map_or("", |(_, default)| default);
            let default = self.element(element, &path, inherited)?;
            self.attributes(element, &path)?;
            open.push((element.id, default));
        }
        Ok(())
    }

    /// Gives `element` its new name. Returns the default namespace within it.
    fn element(
        &mut self,
        element: Element,
        path: &[&str],
        inherited: &str,
    ) -> Result<String, Diagnostic> {
        let name = self.moved.element_name(element.namespace(), path);
        let (prefix, _) = split_qname(element.qname());
        let keeps_prefix = !prefix.is_empty() && !name.namespace.is_empty();
        if keeps_prefix {
            self.rename_element(element, &format!("{prefix}:{}", name.local))?;
        } else {
            self.rename_element(element, &name.local)?;
        }

        let declared = element.attribute("xmlns");
        let default = match declared {
            _ if !keeps_prefix => &name.namespace,
            Some(declared) => self.moved.namespace(declared),
            None => inherited,
        };
        if default != declared.unwrap_or(inherited) {
            let edit = Edit::set_attribute(element, "xmlns", default);
            let edit = edit.ok_or_else(|| values::from_dtd(element, "xmlns", default))?;
            self.edits.push(edit);
        }
        Ok(default.into())
    }

    fn rename_element(&mut self, element: Element, new: &str) -> Result<(), Diagnostic> {
        let old = element.qname();
        if old == new {
            return Ok(());
        }

        let span = element.span();
        let written = &element.document.text()[span.range()];
        if !written.starts_with('<') {
            return Err(values::from_dtd(element, old, new));
        }

        let mut starts = vec![span.start() + "<".len()];
        if !written.ends_with("/>") {
            starts.extend(written.rfind("</").map(|at| span.start() + at + "</".len()));
        }
        for start in starts {
            self.edits.push(Edit::new(start..start + old.len(), new));
        }
        Ok(())
    }

    fn attributes(&mut self, element: Element, path: &[&str]) -> Result<(), Diagnostic> {
        for attribute in element.attributes() {
            if attribute.declared_prefix().is_some() {
                continue;
            }

            let old = Name::new(attribute.namespace(), attribute.local());
            if old.is(XSI, "noNamespaceSchemaLocation") && !self.moved.namespace("").is_empty() {
                self.qualify_hint(element, attribute)?;
            } else {
                let new = self.moved.attribute_name(element.namespace(), path, &old);
                self.rename_attribute(element, attribute, &new.local)?;
            }
        }
        Ok(())
    }

    /// Makes `xsi:noNamespaceSchemaLocation` a pair in `xsi:schemaLocation`.
    fn qualify_hint(&mut self, element: Element, hint: Attribute) -> Result<(), Diagnostic> {
        let pairs = element.attribute_node(XSI, "schemaLocation");
        let (Some(pairs), Some(removal)) = (
            pairs.and_then(Attribute::value_span),
            Edit::remove_attribute(hint),
        ) else {
            return self.rename_attribute(element, hint, "schemaLocation");
        };

        let location = self.moved.location("", chars::trim(hint.value()));
        let namespace = self.moved.namespace("");
        let pair = format!(" {namespace} {}", location.replace(' ', "%20"));
        let addition = Edit::new(Span::at(pairs.end()), escape_attribute(&pair));

        let removed = removal.span.range();
        self.edits
            .retain(|edit| !removed.contains(&edit.span.start()));
        self.edits.extend([removal, addition]);
        Ok(())
    }

    fn rename_attribute(
        &mut self,
        element: Element,
        attribute: Attribute,
        new: &str,
    ) -> Result<(), Diagnostic> {
        let old = attribute.local();
        if old == new {
            return Ok(());
        }

        // Only spaces, `=` and a quote stand between a name and its value.
        let text = element.document.text();
        let value = attribute.value_span();
        let Some(start) = value.and_then(|value| text[..value.start()].rfind(old)) else {
            return Err(values::from_dtd(element, attribute.qname(), new));
        };
        self.edits.push(Edit::new(start..start + old.len(), new));
        Ok(())
    }
}

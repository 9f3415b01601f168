//! Pointing an example's `xsi` hints at the bundled schemas.

use crate::load::CheckedExample;
use crate::resolve::{DocId, SchemaSet};
use crate::validate::hints;
use crate::xml::{self, Edit, Handler, SIGNATURE, StartTag, XSI, escape_attribute};

struct Repointer<'a> {
    set: &'a SchemaSet,
    example: &'a CheckedExample,
    closure: Vec<DocId>,
    edits: Vec<Edit>,
    /// Nothing past this offset can be a hint or a signature.
    last_of_interest: usize,
    reached: usize,
    is_signed: bool,
}

/// The example as released. A signed one is left alone, since any change would void the signature.
pub fn repointed(set: &SchemaSet, example: &CheckedExample) -> Vec<u8> {
    let (file, last) = (&example.file, |needle: &str| {
        memchr::memmem::rfind(example.file.text().as_bytes(), needle.as_bytes())
    });
    let Some(last_hint) = last("chemaLocation") else {
        return file.bytes().into();
    };
    let last_of_interest = if last(SIGNATURE).is_some() {
        usize::MAX
    } else {
        last_hint
    };
    let closure = set.closure(example.entry);
    let mut repointer = Repointer {
        set,
        example,
        closure,
        edits: Vec::new(),
        last_of_interest,
        reached: 0,
        is_signed: false,
    };
    match xml::read(file, &mut repointer) {
        Ok(()) if !repointer.is_signed => file.edited(&repointer.edits),
        _ => file.bytes().into(),
    }
}

impl Repointer<'_> {
    /// The URI of the first document that the example's entry loads for `namespace`.
    fn location(&self, namespace: &str) -> Option<String> {
        let imports = self
            .closure
            .iter()
            .flat_map(|&doc| &self.set[doc].links)
            .filter(|link| link.kind == crate::resolve::LinkKind::Import);
        let mut roots = std::iter::once(self.example.entry)
            .chain(imports.filter_map(|link| link.target))
            .map(|id| &self.set[id]);
        roots
            .find(|doc| doc.shipped && *doc.namespace == *namespace)
            .map(|doc| doc.path.uri_from(&self.example.path))
    }
}

impl Handler for Repointer<'_> {
    fn start(&mut self, tag: &StartTag) {
        self.reached = tag.span.end();
        self.is_signed |= tag.local == "Signature" && &**tag.namespace == SIGNATURE;
        for attribute in tag
            .attributes()
            .filter(|attribute| attribute.namespace == XSI)
        {
            let Some(span) = attribute.value_span else {
                continue;
            };
            let (written, meant) = (
                &self.example.file.text()[span.range()],
                hints(attribute.local, attribute.value),
            );
            // The written text is edited, to keep its line breaks, unless references make it read differently.
            let is_plain = hints(attribute.local, written).len() == meant.len();
            let value = if is_plain {
                written.into()
            } else {
                escape_attribute(attribute.value)
            };
            let mut edited = value.to_string();
            for ((_, location), (namespace, _)) in
                hints(attribute.local, &value).into_iter().zip(meant).rev()
            {
                let start = location.as_ptr().addr() - value.as_ptr().addr();
                if let Some(bundled) = self.location(namespace) {
                    edited.replace_range(start..start + location.len(), &bundled);
                }
            }
            self.edits
                .extend((edited != value).then(|| Edit::new(span, edited)));
        }
    }

    fn is_done(&self) -> bool {
        self.is_signed || self.reached > self.last_of_interest
    }
}

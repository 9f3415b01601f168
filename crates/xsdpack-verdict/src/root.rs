//! The first tag of a document.

use xsdpack_xml::diagnostic::{Diagnostic, Place};
use xsdpack_xml::{Handler, Input, Name, StartTag, XSI, chars};

/// What a document's first tag says about its schema.
#[derive(Clone, Debug)]
pub struct Root {
    pub name: Name,
    pub place: Place,
    /// Namespace and location, from the `xsi` attributes.
    pub hints: Vec<(String, String)>,
    pub(crate) xsi_type: Option<Name>,
}

/// The namespaces and locations in one `xsi` attribute, as slices of `value`.
pub fn hints<'a>(local: &str, value: &'a str) -> Vec<(&'a str, &'a str)> {
    match local {
        "noNamespaceSchemaLocation" => vec![("", chars::trim(value))],
        "schemaLocation" => chars::tokens(value)
            .collect::<Vec<_>>()
            .chunks_exact(2)
            .map(|pair| (pair[0], pair[1]))
            .collect(),
        _ => Vec::new(),
    }
}

impl Root {
    pub fn read<'a>(file: impl Into<Input<'a>>) -> Result<Self, Diagnostic> {
        let file = file.into();
        let mut first = FirstTag { file, root: None };
        file.read(&mut first)?;

        let root = first.root;
        Ok(root.expect("a document without a root is a syntax error"))
    }

    fn of(tag: &StartTag, file: Input) -> Self {
        let mut root = Self {
            name: Name::new(tag.namespace.clone(), tag.local),
            place: file.place(tag.name_span()),
            hints: Vec::new(),
            xsi_type: None,
        };

        for attribute in tag.attributes() {
            if attribute.namespace != XSI {
                continue;
            }
            if attribute.local == "type" {
                root.xsi_type = tag.scope.expand(attribute.value);
            }
            for (namespace, location) in hints(attribute.local, attribute.value) {
                root.hints.push((namespace.into(), location.into()));
            }
        }
        root
    }
}

/// Stops the reading after the first tag.
struct FirstTag<'a> {
    file: Input<'a>,
    root: Option<Root>,
}

impl Handler for FirstTag<'_> {
    fn start(&mut self, tag: &StartTag) {
        self.root = Some(Root::of(tag, self.file));
    }

    fn is_done(&self) -> bool {
        self.root.is_some()
    }
}

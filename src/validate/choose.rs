//! Which entry a document belongs to.

use crate::diagnostic::{Diagnostic, Place, codes, wording};
use crate::model::{Component, Model, Space};
use crate::resolve::{DocId, Origin};
use crate::xml::{self, Handler, Name, StartTag, TextFile, XS, XSI, chars};
use std::cmp::Reverse;

/// What a document's first tag says about its schema.
#[derive(Clone, Debug)]
pub struct Root {
    pub name: Name,
    pub place: Place,
    /// Namespace and location, from the `xsi` attributes.
    pub hints: Vec<(String, String)>,
    xsi_type: Option<Name>,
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
    pub fn read(file: &TextFile) -> Result<Self, Diagnostic> {
        struct First<'a>(&'a TextFile, Option<Root>);

        impl Handler for First<'_> {
            fn start(&mut self, tag: &StartTag) {
                let xsi = || {
                    tag.attributes()
                        .filter(|attribute| attribute.namespace == XSI)
                };
                let pairs = xsi().flat_map(|attribute| hints(attribute.local, attribute.value));
                self.1.get_or_insert(Root {
                    name: Name::new(tag.namespace.clone(), tag.local),
                    place: self.0.place(tag.name_span()),
                    hints: pairs
                        .map(|(namespace, location)| (namespace.into(), location.into()))
                        .collect(),
                    xsi_type: xsi()
                        .find(|attribute| attribute.local == "type")
                        .and_then(|found| tag.scope.expand(found.value)),
                });
            }

            fn is_done(&self) -> bool {
                self.1.is_some()
            }
        }

        let mut first = First(file, None);
        xml::read(file, &mut first)?;
        Ok(first
            .1
            .expect("a document without a root is a syntax error"))
    }
}

pub(super) fn entry(model: &Model, root: &Root) -> Result<DocId, Diagnostic> {
    let set = &model.set;
    let rank = |&entry: &DocId| {
        let by_type = || model.lookup_in(entry, Space::Type, root.xsi_type.as_ref()?);
        let declared = model.lookup_in(entry, Space::Element, &root.name);
        let home = model
            .origin(declared.or_else(by_type)?)
            .map_or(entry, |origin| origin.site.doc);
        let authored = if let Origin::Generated { beside } = set[entry].origin {
            beside
        } else {
            entry
        };
        let likeness = |(namespace, location): &(String, String)| {
            let decoded = percent_encoding::percent_decode_str(location).decode_utf8_lossy();
            let path = set[authored].source().unwrap_or(&set[authored].path);
            let shared = path
                .segments()
                .rev()
                .zip(decoded.rsplit(['/', '\\']))
                .take_while(|(a, b)| a.eq_ignore_ascii_case(b))
                .count();
            (shared > 0).then_some((**namespace == *root.name.namespace, shared))
        };
        let hinted = root.hints.iter().filter_map(likeness).max();
        Some((
            declared.is_none(),
            Reverse(hinted),
            home != authored,
            set[entry].namespace != root.name.namespace,
        ))
    };
    let ranked = set
        .entries
        .iter()
        .filter_map(|entry| Some((rank(entry)?, *entry)));
    ranked
        .min_by_key(|(rank, _)| *rank)
        .map(|(_, entry)| entry)
        .ok_or_else(|| unknown_root(model, root))
}

fn unknown_root(model: &Model, root: &Root) -> Diagnostic {
    let Name { namespace, local } = &root.name;
    let error = codes::UNKNOWN_ROOT.error(format!(
        "no schema declares the root `{local}` in {}",
        wording::namespace(namespace)
    ));
    let globals = model.globals();
    let names = || {
        globals
            .iter()
            .copied()
            .filter_map(Component::element)
            .map(|id| &model[id].name)
    };
    match names().find(|name| name.local == *local) {
        _ if root.name.is(XS, "schema") => {
            error.help("this is a schema; to validate against it, name it after `--schema`")
        }
        Some(twin) => error.help(format!(
            "`{local}` is declared in {}",
            wording::namespace(&twin.namespace)
        )),
        None => error.suggest(
            local,
            names()
                .filter(|name| name.namespace == *namespace)
                .map(|name| &*name.local),
        ),
    }
    .at(root.place.clone())
}

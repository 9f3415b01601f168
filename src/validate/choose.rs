//! Which entry a document belongs to.

use crate::diagnostic::{Diagnostic, Place, codes, wording};
use crate::model::{Component, Model, Space};
use crate::project::RelPath;
use crate::resolve::{DocId, Origin};
use crate::xml::{Handler, Input, Name, StartTag, XS, XSI, chars};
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

/// The entry that declares the root, or else its `xsi:type`.
pub(super) fn entry(model: &Model, root: &Root) -> Result<DocId, Diagnostic> {
    let mut candidates = declaring(model, root, Space::Element, &root.name);
    if candidates.is_empty()
        && let Some(type_name) = &root.xsi_type
    {
        candidates = declaring(model, root, Space::Type, type_name);
    }
    candidates
        .first()
        .copied()
        .ok_or_else(|| unknown_root(model, root))
}

/// How well an entry suits a name. The fields count in order, and less is better.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// Whether a hint for the name's namespace names the entry, and with how many path segments.
    hint: Reverse<Option<(bool, usize)>>,
    is_declared_in_another_file: bool,
    has_another_namespace: bool,
}

/// The entries and supplements that load a global component called `name`, the best first.
/// Of equally good ones, the first in the manifest is first.
pub(super) fn declaring(model: &Model, root: &Root, space: Space, name: &Name) -> Vec<DocId> {
    let set = &model.set;
    let mut ranked = Vec::new();
    for entry in set.roots() {
        let Some(component) = model.lookup_in(entry, space, name) else {
            continue;
        };
        let home = model
            .origin(component)
            .map_or(entry, |origin| origin.site.doc);
        let authored = match set[entry].origin {
            Origin::Generated { beside } => beside,
            _ => entry,
        };

        let path = set[authored].source().unwrap_or(&set[authored].path);
        let rank = Rank {
            hint: Reverse(best_hint(root, &name.namespace, path)),
            is_declared_in_another_file: home != authored,
            has_another_namespace: set[entry].namespace != name.namespace,
        };
        ranked.push((rank, entry));
    }

    ranked.sort_by(|(a, _), (b, _)| a.cmp(b));
    ranked.into_iter().map(|(_, entry)| entry).collect()
}

/// Of the hints that end like `path`: whether the best is for `namespace`, and how many segments match.
fn best_hint(root: &Root, namespace: &str, path: &RelPath) -> Option<(bool, usize)> {
    let mut best = None;
    for (hinted_namespace, location) in &root.hints {
        let decoded = percent_encoding::percent_decode_str(location).decode_utf8_lossy();
        // Two examples may each name a `data.xsd` in their own folder.
        let folder = RelPath::new(&root.place.file.name).parent();
        let hinted = folder.join(decoded.replace('\\', "/"));
        let pairs = path.segments().rev().zip(hinted.segments().rev());
        let shared = pairs.take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
        if shared > 0 {
            best = best.max(Some((hinted_namespace == namespace, shared)));
        }
    }
    best
}

fn unknown_root(model: &Model, root: &Root) -> Diagnostic {
    let Name { namespace, local } = &root.name;
    let message = format!(
        "no schema declares the root `{local}` in {}",
        wording::namespace(namespace)
    );
    let error = codes::UNKNOWN_ROOT.error(message).at(root.place.clone());
    if root.name.is(XS, "schema") {
        return error.help("this is a schema; to validate against it, name it after `--schema`");
    }

    let elements = model.globals().into_iter().filter_map(Component::element);
    let names: Vec<_> = elements.map(|id| &model[id].name).collect();
    if let Some(twin) = names.iter().find(|name| name.local == *local) {
        return error.help(format!(
            "`{local}` is declared in {}",
            wording::namespace(&twin.namespace)
        ));
    }

    let neighbours = names.iter().filter(|name| name.namespace == *namespace);
    error.suggest(local, neighbours.map(|name| &*name.local))
}

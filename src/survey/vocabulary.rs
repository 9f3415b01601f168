//! The names that schemas declare, read straight from their XML, as they may not even compile.

use super::graph::{Graph, UnitId, Units};
use crate::resolve::definitions;
use crate::xml::{Document, Element, XS};
use rustc_hash::{FxHashMap, FxHashSet};

/// Enough of a schema, or of a WSDL document, to know another version of it.
#[derive(Default)]
pub struct Vocabulary<'a> {
    /// Each global element and the names of its children; or each interface and its operations.
    roots: FxHashMap<&'a str, FxHashSet<&'a str>>,
    /// Every global name.
    names: FxHashSet<&'a str>,
}

impl<'a> Vocabulary<'a> {
    /// That of `id` and of its parts.
    pub fn of(graph: &'a Graph, id: UnitId) -> Self {
        let parts = graph
            .parts(id)
            .into_iter()
            .filter_map(|part| graph[part].xml.as_deref());
        let globals: Vec<_> = parts
            .flat_map(|xml| xml.root().children())
            .filter_map(|child| Some((child.token("name")?, child)))
            .collect();
        let types: FxHashMap<_, _> = globals
            .iter()
            .copied()
            .filter(|(_, global)| global.is_xs("complexType"))
            .collect();

        let mut vocabulary = Self::default();
        for (name, global) in globals {
            vocabulary.names.insert(name);
            if matches!(global.local(), "element" | "portType" | "interface") {
                let named_type = global
                    .token("type")
                    .and_then(|name| types.get(local_part(name)));
                vocabulary
                    .roots
                    .insert(name, child_names(*named_type.unwrap_or(&global)));
            }
        }
        vocabulary
    }

    /// Whether both could be versions of one schema. They must declare one root with some of the
    /// same children: many sets call every root `Document`. With no roots, half the names will do.
    pub fn resembles(&self, other: &Self) -> bool {
        if self.roots.is_empty() || other.roots.is_empty() {
            let shared = self.names.intersection(&other.names).count();
            return shared * 2 >= self.names.len().min(other.names.len());
        }

        self.roots
            .iter()
            .any(|(root, children)| match other.roots.get(root) {
                Some(others) => {
                    children.is_empty() || others.is_empty() || !children.is_disjoint(others)
                }
                None => false,
            })
    }
}

fn local_part(qname: &str) -> &str {
    qname.rsplit(':').next().unwrap_or(qname)
}

fn child_names(parent: Element<'_>) -> FxHashSet<&str> {
    let children = parent
        .descendants()
        .filter(|child| child.id != parent.id && matches!(child.local(), "element" | "operation"));
    children
        .filter_map(|child| child.token("name").or(child.token("ref")))
        .map(local_part)
        .collect()
}

/// The global elements of one schema document, or of the schemas in a WSDL document, each with the
/// target namespace.
pub fn global_elements(xml: &Document) -> Vec<(&str, Element<'_>)> {
    let root = xml.root();
    let inline = root
        .children()
        .filter(|child| child.local() == "types")
        .flat_map(|types| types.children());

    let mut found = Vec::new();
    for schema in std::iter::once(root)
        .chain(inline)
        .filter(|element| element.is_xs("schema"))
    {
        let namespace = schema.token("targetNamespace").unwrap_or_default();
        found.extend(
            schema
                .children()
                .filter(|child| child.is_xs("element"))
                .map(|element| (namespace, element)),
        );
    }
    found
}

/// The namespace and the local name of each global element that `id` and its parts declare.
pub fn roots_of(graph: &Graph, id: UnitId) -> FxHashSet<(&str, &str)> {
    let mut roots = FxHashSet::default();
    for part in graph.parts(id) {
        let Some(xml) = &graph[part].xml else {
            continue;
        };
        for (namespace, element) in global_elements(xml) {
            // A part without a namespace takes that of the schema that includes it.
            let namespace = if namespace.is_empty() {
                &graph[id].namespace
            } else {
                namespace
            };
            roots.extend(element.token("name").map(|local| (namespace, local)));
        }
    }
    roots
}

/// The local names of all that `units` define.
pub fn defined<'a>(graph: &'a Graph, units: &'a Units) -> FxHashSet<&'a str> {
    let globals = graph
        .documents(units)
        .flat_map(|xml| definitions(xml.root()));
    globals.map(|((_, name), _)| name).collect()
}

/// The local names that the `attributes` of any declaration in `xml` refer to, if the name's
/// namespace passes `is_wanted`.
pub fn referred<'a>(
    xml: &'a Document,
    attributes: &[&str],
    is_wanted: impl Fn(&str) -> bool,
) -> FxHashSet<&'a str> {
    let mut names = FxHashSet::default();
    for element in xml
        .root()
        .descendants()
        .filter(|element| element.namespace() == XS)
    {
        for written in attributes
            .iter()
            .filter_map(|attribute| element.token(attribute))
        {
            if element
                .scope()
                .expand(written)
                .is_some_and(|name| is_wanted(&name.namespace))
            {
                names.insert(local_part(written));
            }
        }
    }
    names
}

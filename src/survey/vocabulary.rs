//! The names that schemas declare, read straight from their XML, as they may not even compile.

use super::graph::{Graph, UnitId, Units};
use super::uses::{local_part, referred};
use crate::resolve::definitions;
use crate::xml::{Document, Element};
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};
use std::hash::{Hash, Hasher};

/// Enough of a schema, or of a WSDL document, to know another version of it.
#[derive(Default)]
pub struct Vocabulary<'a> {
    /// Each global element, or each interface, by its name in lower case.
    globals: FxHashMap<String, Global<'a>>,
    /// Every name that is declared, at any depth, and a part that declares it.
    names: FxHashMap<&'a str, UnitId>,
}

struct Global<'a> {
    part: UnitId,
    /// Whether nothing uses it, so that only a document can start with it.
    is_root: bool,
    /// The names of the elements or operations in it.
    children: FxHashSet<&'a str>,
}

impl<'a> Vocabulary<'a> {
    /// That of `id` and of its parts.
    pub fn of(graph: &'a Graph, id: UnitId) -> Self {
        let (mut vocabulary, mut used) = (Self::default(), FxHashSet::default());
        let (mut globals, mut types) = (Vec::new(), FxHashMap::default());
        for part in graph.parts(id) {
            let Some(xml) = &graph[part].xml else {
                continue;
            };
            used.extend(referred(xml, &["ref", "substitutionGroup"], |_| true));
            let names = xml.root().descendants().filter_map(|it| it.token("name"));
            vocabulary.names.extend(names.map(|name| (name, part)));

            for child in xml.root().children() {
                match (child.local(), child.token("name")) {
                    ("element" | "portType" | "interface", Some(name)) => {
                        globals.push((part, name, child));
                    }
                    ("complexType", Some(name)) => drop(types.insert(name, child)),
                    _ => {}
                }
            }
        }

        for (part, name, element) in globals {
            let named_type = element
                .token("type")
                .and_then(|it| types.get(local_part(it)));
            let global = Global {
                part,
                is_root: !used.contains(name) && element.token("substitutionGroup").is_none(),
                children: child_names(*named_type.unwrap_or(&element)),
            };
            vocabulary.globals.insert(name.to_lowercase(), global);
        }

        // Where every element is used by another, any may be the root.
        if !vocabulary.globals.values().any(|global| global.is_root) {
            for global in vocabulary.globals.values_mut() {
                global.is_root = true;
            }
        }
        vocabulary
    }
}

/// A vocabulary, and the files that it comes from.
type Declared<'a> = (&'a Vocabulary<'a>, &'a Units);

/// How alike two vocabularies are. What both have from one and the same file does not count.
pub struct Likeness {
    pub shares_a_root: bool,
    /// Whether at least half the roots of each are the other's too, with mostly the same children.
    pub shares_most_roots: bool,
    /// Whether either has none, as a library of types.
    pub lacks_roots: bool,
    pub names: (usize, usize),
    pub shared_names: usize,
}

/// How the roots of one vocabulary appear in another.
#[derive(Default)]
struct Roots {
    count: usize,
    /// With some of the same children.
    shared: usize,
    /// With most of the same children.
    alike: usize,
    /// With none of the same children: many sets call every root `Document`.
    namesakes: usize,
}

impl Likeness {
    /// `None` if their roots have a name in common, and nothing else.
    pub fn of(a: Declared, b: Declared) -> Option<Self> {
        let (in_b, in_a) = (Roots::of(a, b), Roots::of(b, a));
        let shares_a_root = in_a.shared + in_b.shared > 0;
        if !shares_a_root && in_a.namesakes + in_b.namesakes > 0 {
            return None;
        }

        let own_names = |(own, _): Declared, (_, others): Declared| {
            let parts = own.names.values();
            parts.filter(|part| !others.contains(part)).count()
        };
        let is_shared = |(name, part): &(&&str, &UnitId)| {
            !b.1.contains(part) && b.0.names.get(*name).is_some_and(|it| !a.1.contains(it))
        };
        let is_mostly_alike = |roots: &Roots| roots.alike > 0 && roots.alike * 2 >= roots.count;
        Some(Self {
            shares_a_root,
            shares_most_roots: is_mostly_alike(&in_a) && is_mostly_alike(&in_b),
            lacks_roots: in_a.count == 0 || in_b.count == 0,
            names: (own_names(a, b), own_names(b, a)),
            shared_names: a.0.names.iter().filter(is_shared).count(),
        })
    }

    /// Whether half the names of the smaller one are in the larger.
    pub fn shares_most_names(&self) -> bool {
        self.shared_names * 2 >= self.names.0.min(self.names.1)
    }

    pub fn shares_nearly_all_names(&self) -> bool {
        self.shared_names * 10 >= self.names.0.max(self.names.1) * 9
    }
}

impl Roots {
    fn of((own, own_parts): Declared, (other, other_parts): Declared) -> Self {
        let mut roots = Self::default();
        for (name, root) in &own.globals {
            if !root.is_root || other_parts.contains(&root.part) {
                continue;
            }
            roots.count += 1;

            let twin = other.globals.get(name);
            let Some(twin) = twin.filter(|twin| !own_parts.contains(&twin.part)) else {
                continue;
            };
            let fewest = root.children.len().min(twin.children.len());
            let shared = root.children.intersection(&twin.children).count();
            roots.shared += usize::from(fewest == 0 || shared > 0);
            roots.alike += usize::from(fewest == 0 || shared * 2 > fewest);
            roots.namesakes += usize::from(fewest > 0 && shared == 0);
        }
        roots
    }
}

/// A hash of what `parts` declare, without their annotations, their locations and their layout.
pub fn fingerprint(graph: &Graph, parts: &Units) -> u64 {
    let of_document = |xml: &Document| {
        let mut hasher = FxHasher::default();
        let mut pending = vec![xml.root()];
        while let Some(element) = pending.pop() {
            let attributes = element.attributes().filter(|attribute| {
                attribute.declared_prefix().is_none() && attribute.local() != "schemaLocation"
            });
            let mut attributes: Vec<_> = attributes.map(|it| (it.local(), it.value())).collect();
            attributes.sort_unstable();

            let before = pending.len();
            pending.extend(element.children().filter(|it| !it.is_xs("annotation")));
            (element.local(), attributes, pending.len() - before).hash(&mut hasher);
        }
        hasher.finish()
    };
    let hashes = graph.documents(parts).map(of_document);
    hashes.fold(0, u64::wrapping_add)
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

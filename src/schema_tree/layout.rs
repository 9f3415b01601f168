//! One file for each namespace of an entry. Entries share a file where it would be the same.

use crate::model::{FamilyId, Model, is_active};
use crate::project::RelPath;
use crate::project::portable::PathClaims;
use crate::resolve::{DocId, LinkKind};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// The documents that make up one namespace for a validator.
#[derive(Clone)]
pub struct Part {
    pub namespace: Arc<str>,
    pub family: FamilyId,
    /// In loading order.
    pub docs: Vec<DocId>,
    pub imports: BTreeSet<Arc<str>>,
}

pub struct FlatFile {
    pub name: RelPath,
    pub part: Part,
    /// False if it belongs to a dependency that is not bundled.
    pub shipped: bool,
    /// The index of the file for each other namespace that is loaded with it.
    pub neighbours: BTreeMap<Arc<str>, usize>,
}

pub struct Layout {
    pub files: Vec<FlatFile>,
    /// The index of each root's file.
    pub roots: Vec<usize>,
}

/// The namespaces that `roots` load, in loading order. The roots must be of one family.
pub fn parts_of(model: &Model, roots: &[DocId]) -> Vec<Part> {
    let set = &model.set;
    let (mut parts, mut seen) = (Vec::<Part>::new(), FxHashSet::default());
    let with_namespace = |&root: &DocId| (root, set[root].namespace.clone());
    let mut pending: Vec<_> = roots.iter().rev().map(with_namespace).collect();

    while let Some((id, namespace)) = pending.pop() {
        if !seen.insert((id, namespace.clone())) {
            continue;
        }
        let known = parts.iter().position(|part| part.namespace == namespace);
        let position = known.unwrap_or(parts.len());
        if known.is_none() {
            parts.push(Part {
                namespace: namespace.clone(),
                family: model.family_of(roots[0]),
                docs: Vec::new(),
                imports: BTreeSet::new(),
            });
        }
        parts[position].docs.push(id);

        for link in set[id].links.iter().rev() {
            let directive = set[id].directive(link);
            if !directive.ancestors().all(|one| is_active(one, set.version)) {
                continue;
            }

            // An included document takes the namespace of its includer, if it has none.
            let mut taken = namespace.clone();
            if link.kind == LinkKind::Import {
                taken = directive.token("namespace").unwrap_or_default().into();
                parts[position].imports.insert(taken.clone());
            }
            pending.extend(link.target.map(|target| (target, taken)));
        }
    }
    parts
}

/// What a file's content depends on: the documents of its own namespace, then of all that it
/// imports, directly or not. The last member keeps two entries from sharing one file.
type Identity = (
    FamilyId,
    Arc<str>,
    BTreeSet<(Arc<str>, DocId)>,
    Option<DocId>,
);

impl Layout {
    pub fn new(model: &Model, roots: &[DocId]) -> Self {
        let closures: Vec<_> = roots.iter().map(|&root| parts_of(model, &[root])).collect();
        let mut known: FxHashMap<Identity, usize> = FxHashMap::default();
        let mut layout = Self {
            files: Vec::new(),
            roots: Vec::new(),
        };
        let mut claims = PathClaims::default();

        // The roots have first call on their file names.
        let mut identities = Vec::new();
        for (&root, parts) in roots.iter().zip(&closures) {
            let mut own = identities_of(parts, None);
            if known.contains_key(&own[0]) {
                own = identities_of(parts, Some(root));
            }
            known.insert(own[0].clone(), layout.files.len());
            layout.roots.push(layout.files.len());
            layout.add(model, &parts[0], &mut claims);
            identities.push(own);
        }

        for (parts, identities) in closures.iter().zip(identities) {
            let mut indices = BTreeMap::new();
            for (part, identity) in parts.iter().zip(identities) {
                let index = *known.entry(identity).or_insert(layout.files.len());
                if index == layout.files.len() {
                    layout.add(model, part, &mut claims);
                }
                indices.insert(part.namespace.clone(), index);
            }

            for &index in indices.values() {
                if layout.files[index].neighbours.is_empty() {
                    layout.files[index].neighbours.clone_from(&indices);
                }
            }
        }
        layout
    }

    fn add(&mut self, model: &Model, part: &Part, claims: &mut PathClaims) {
        let first = &model.set[part.docs[0]];
        self.files.push(FlatFile {
            name: claims.claim(&RelPath::new(first.path.file_name())),
            part: part.clone(),
            shipped: first.shipped,
            neighbours: BTreeMap::new(),
        });
    }

    /// The location by which the file at `index` imports `namespace`, if it is to have one.
    pub fn location(&self, index: usize, namespace: &str) -> Option<String> {
        let file = &self.files[index];
        let target = &self.files[*file.neighbours.get(namespace)?];
        (target.shipped || !file.shipped).then(|| target.name.to_uri())
    }
}

/// The identity of each of a root's `parts`. `mark` goes into those that lead back to the root.
fn identities_of(parts: &[Part], mark: Option<DocId>) -> Vec<Identity> {
    let identity = |start: &Part| {
        let mut reached = vec![start];
        let mut next = 0;
        while let Some(&part) = reached.get(next) {
            for imported in parts
                .iter()
                .filter(|one| part.imports.contains(&one.namespace))
            {
                if reached
                    .iter()
                    .all(|one| one.namespace != imported.namespace)
                {
                    reached.push(imported);
                }
            }
            next += 1;
        }

        let mut docs = BTreeSet::new();
        for part in &reached {
            docs.extend(part.docs.iter().map(|&doc| (part.namespace.clone(), doc)));
        }
        let leads_to_root = reached
            .iter()
            .any(|one| one.namespace == parts[0].namespace);
        let mark = if leads_to_root { mark } else { None };
        (start.family, start.namespace.clone(), docs, mark)
    };
    parts.iter().map(identity).collect()
}

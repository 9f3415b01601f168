//! Taking out the definitions that nothing reaches, and the keys that can select nothing.

use super::places::Places;
use crate::model::{Identity, Model, NameTest, Path, Process, Site, Space, Wildcard};
use crate::schema_tree::content::IDENTITIES;
use crate::schema_tree::{Layout, Node, Schema, Value};
use crate::xml::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::sync::Arc;

type Key = (Space, Name);

pub fn all(model: &Model, places: &Places, layout: &Layout, schemas: &mut [Schema]) {
    let reached = reached(schemas, seeds(model, places));
    for schema in schemas.iter_mut() {
        keep_only(schema, &reached, places.has_lax_wildcard);
    }

    prune_keys(model, places, schemas);
    for index in 0..schemas.len() {
        schemas[index].imports = imports(layout, schemas, index);
    }
}

pub fn has_definitions(schema: &Schema) -> bool {
    schema
        .root
        .children
        .iter()
        .any(|node| space_of(&node.tag).is_some())
}

fn space_of(tag: &str) -> Option<Space> {
    match tag {
        "element" => Some(Space::Element),
        "attribute" => Some(Space::Attribute),
        "complexType" | "simpleType" => Some(Space::Type),
        "group" => Some(Space::Group),
        "attributeGroup" => Some(Space::AttributeGroup),
        "notation" => Some(Space::Notation),
        _ => None,
    }
}

fn key_of(namespace: &Arc<str>, definition: &Node) -> Option<Key> {
    let name = Name::new(namespace.clone(), definition.text("name")?);
    Some((space_of(&definition.tag)?, name))
}

/// What documents can use although no definition may name it.
fn seeds(model: &Model, places: &Places) -> Vec<Key> {
    let placed = places
        .of_element
        .keys()
        .filter(|&&id| model.is_global(id.into()));
    let mut seeds: Vec<_> = placed
        .map(|&id| (Space::Element, model[id].name.clone()))
        .collect();
    let chosen = places
        .chosen_types
        .iter()
        .filter_map(|&id| model[id].name.clone());
    seeds.extend(chosen.map(|name| (Space::Type, name)));
    seeds.extend(
        model
            .notations()
            .map(|(_, one)| (Space::Notation, one.name.clone())),
    );

    // Without its declaration, an attribute under a lax wildcard could have any value.
    let types: BTreeSet<_> = places
        .views
        .iter()
        .flat_map(|view| model.lineage(view.type_id))
        .collect();
    let complex = types
        .into_iter()
        .filter(|&id| model[id].origin.is_some() && model[id].complex().is_some());
    let mut wildcards: Vec<Wildcard> = complex
        .filter_map(|id| model.attributes_of(id.into()).wildcard)
        .collect();
    wildcards.retain(|wildcard| wildcard.process != Process::Skip);
    for (id, attribute) in model.attributes() {
        let is_checked =
            places.has_lax_wildcard || wildcards.iter().any(|one| one.allows(&attribute.name));
        if is_checked && model.is_global(id.into()) {
            seeds.push((Space::Attribute, attribute.name.clone()));
        }
    }
    seeds
}

fn reached(schemas: &[Schema], mut pending: Vec<Key>) -> FxHashSet<Key> {
    let mut definitions: FxHashMap<Key, Vec<&Node>> = FxHashMap::default();
    for schema in schemas {
        for node in &schema.root.children {
            if let Some(key) = key_of(&schema.namespace, node) {
                definitions.entry(key).or_default().push(node);
            }
        }
    }

    let mut reached = FxHashSet::default();
    while let Some(key) = pending.pop() {
        for definition in definitions.remove(&key).into_iter().flatten() {
            definition.visit(&mut |node| pending.extend(references(node)));
        }
        reached.insert(key);
    }
    reached
}

fn references(node: &Node) -> Vec<Key> {
    let mut found = Vec::new();
    for (attribute, value) in &node.attributes {
        let space = match attribute.as_str() {
            "type" | "base" | "itemType" | "memberTypes" => Some(Space::Type),
            "substitutionGroup" => Some(Space::Element),
            "ref" => space_of(&node.tag),
            _ => None,
        };
        if let (Some(space), Value::Names(names)) = (space, value) {
            found.extend(names.iter().map(|name| (space, name.clone())));
        }
    }
    found
}

/// A lax wildcard would accept any content in an element that has lost its declaration. With
/// `has_lax_wildcard`, such an element is therefore declared abstract, which forbids it.
fn keep_only(schema: &mut Schema, reached: &FxHashSet<Key>, has_lax_wildcard: bool) {
    let is_reached =
        |node: &Node| key_of(&schema.namespace, node).is_some_and(|key| reached.contains(&key));
    let definitions = std::mem::take(&mut schema.root.children);

    let used = definitions
        .iter()
        .filter(|node| is_reached(node))
        .chain([&schema.root]);
    let used_docs: FxHashSet<_> = used.filter_map(|node| Some(node.site?.doc)).collect();

    let (mut kept, mut forbidden) = (Vec::new(), Vec::new());
    for node in definitions {
        let is_of_used_doc = node.site.is_some_and(|site| used_docs.contains(&site.doc));
        if is_reached(&node) || (node.tag == "annotation" && is_of_used_doc) {
            kept.push(node);
        } else if let (true, "element", Some(name)) =
            (has_lax_wildcard, &*node.tag, node.text("name"))
        {
            forbidden.push(
                Node::new("element")
                    .with("name", name)
                    .with("abstract", "true"),
            );
        }
    }

    if let Some(first) = forbidden.first_mut() {
        let why =
            " The profile leaves these out. Being abstract, they cannot come in under a wildcard. ";
        first.comments.push(why.into());
    }
    kept.append(&mut forbidden);
    schema.root.children = kept;
}

/// What the file at `index` must import beside the namespaces that it names. An entry imports all,
/// since a substitution, a wildcard or `xsi:type` may need them.
fn imports(layout: &Layout, schemas: &[Schema], index: usize) -> BTreeSet<Arc<str>> {
    if !layout.roots.contains(&index) {
        return BTreeSet::new();
    }
    let neighbours = layout.files[index].neighbours.iter();
    let filled = neighbours.filter(|&(_, &other)| has_definitions(&schemas[other]));
    filled.map(|(namespace, _)| namespace.clone()).collect()
}

fn prune_keys(model: &Model, places: &Places, schemas: &mut [Schema]) {
    let placed: FxHashSet<_> = places
        .of_element
        .keys()
        .map(|&id| &model[id].name)
        .collect();
    let globals: FxHashSet<_> = super::roots::global_elements(model)
        .map(|id| &model[id].name)
        .collect();
    let can_occur = |test: &NameTest| match test {
        NameTest::Name(name) => {
            placed.contains(name) || (places.has_lax_wildcard && !globals.contains(name))
        }
        NameTest::Any | NameTest::InNamespace(_) => true,
    };
    let can_select = |path: &Path| path.steps.iter().all(can_occur);

    let by_site: FxHashMap<Site, &Identity> = model
        .identities()
        .map(|(_, one)| (one.origin.site, one))
        .collect();
    let identity = |node: &Node| by_site.get(&node.site?).copied();
    let is_live =
        |node: &Node| identity(node).is_none_or(|one| one.selector.paths.iter().any(can_select));

    // A reference must go on failing if its key selects nothing, so that key stays.
    let (mut referred, mut present) = (FxHashSet::default(), FxHashSet::default());
    for schema in schemas.iter() {
        schema.root.visit(&mut |node| {
            if node.is(&IDENTITIES) {
                present.extend(identity(node).map(|one| one.name.clone()));
                if is_live(node) {
                    referred.extend(node.names("refer").iter().chain(node.names("ref")).cloned());
                }
            }
        });
    }

    for schema in schemas.iter_mut() {
        let namespace = schema.namespace.clone();
        schema.root.visit_mut(&mut |node| {
            let is_referred =
                |child: &Node| identity(child).is_some_and(|one| referred.contains(&one.name));
            node.children
                .retain(|child| !child.is(&IDENTITIES) || is_live(child) || is_referred(child));
            for child in node
                .children
                .iter_mut()
                .filter(|child| child.is(&IDENTITIES))
            {
                if let Some(identity) = identity(child) {
                    prune_selector(child, identity, can_select);
                }
            }
            add_lost_keys(node, &namespace, &mut present);
        });
    }
}

/// Takes the branches that select nothing out of a selector, unless those are all that it has.
fn prune_selector(node: &mut Node, identity: &Identity, can_select: impl Fn(&Path) -> bool) {
    let (written, paths) = (&identity.selector.written, &identity.selector.paths);
    let branches = written
        .split('|')
        .zip(paths)
        .filter(|(_, path)| can_select(path));
    let branches: Vec<_> = branches.map(|(text, _)| text.trim()).collect();

    if let Some(selector) = node.child_mut(&["selector"])
        && (1..paths.len()).contains(&branches.len())
    {
        selector.set("xpath", branches.join(" | "));
    }
}

/// A key whose element is gone has no values. One that selects nothing takes its place.
fn add_lost_keys(element: &mut Node, namespace: &Arc<str>, present: &mut FxHashSet<Name>) {
    let mut added = Vec::new();
    for reference in &element.children {
        if let [name] = reference.names("refer")
            && name.namespace == *namespace
            && present.insert(name.clone())
        {
            let selector = Node::new("selector").with("xpath", "left-out-of-the-profile");
            let fields = reference
                .children
                .iter()
                .filter(|one| one.tag == "field")
                .cloned();
            let key = Node::new("key").with("name", &*name.local);
            added.push(key.holding([selector]).holding(fields));
        }
    }
    element.children.append(&mut added);
}

//! The constructs of XSD 1.1 that can be replaced or left out where they stand.

use super::ids;
use super::loosenings::Loosenings;
use crate::model::{Derivation, ElementId, Identity, Model, NameTest, Path, Site};
use crate::schema_tree::content::IDENTITIES;
use crate::schema_tree::{Node, Schema, Value};
use crate::xml::{Name, VERSIONING, XS, chars};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

const NEW_TYPES: [(&str, &str); 5] = [
    ("dateTimeStamp", "dateTime"),
    ("dayTimeDuration", "duration"),
    ("yearMonthDuration", "duration"),
    ("anyAtomicType", "anySimpleType"),
    ("error", "anySimpleType"),
];

struct Replacer<'a> {
    model: &'a Model,
    loosenings: &'a mut Loosenings,
    namespace: Arc<str>,
    /// The built-in types that lose their meaning as IDs, each with its replacement.
    lost_ids: &'static [(&'static str, &'static str)],
    elements: FxHashMap<Site, ElementId>,
    identities: FxHashMap<Site, &'a Identity>,
    /// For each head, the members that name it after another. XSD 1.0 gives a member one head.
    lost_members: FxHashMap<&'a Name, Vec<&'a Name>>,
}

pub fn replace(model: &Model, schemas: &mut [Schema], loosenings: &mut Loosenings) {
    let mut replacer = Replacer {
        model,
        loosenings,
        namespace: Arc::default(),
        lost_ids: if ids::need_1_1(model) {
            &ids::WITHOUT_IDENTITY
        } else {
            &[]
        },
        elements: model
            .elements()
            .map(|(id, one)| (one.origin.site, id))
            .collect(),
        identities: model
            .identities()
            .map(|(_, one)| (one.origin.site, one))
            .collect(),
        lost_members: lost_members(model),
    };
    for schema in schemas.iter_mut() {
        replacer.namespace = schema.namespace.clone();
        remove_conditions(&mut schema.root);
        replacer.node(&mut schema.root);
    }
    mend_keys(schemas, replacer.loosenings);
}

fn lost_members(model: &Model) -> FxHashMap<&Name, Vec<&Name>> {
    let first_heads =
        |id| std::iter::successors(Some(id), |&id: &ElementId| model[id].heads.first().copied());

    let mut lost: FxHashMap<&Name, Vec<&Name>> = FxHashMap::default();
    for (head, declaration) in model.elements().filter(|(_, one)| !one.members.is_empty()) {
        let mut members = model.substitutes(head);
        members.retain(|&member| first_heads(member).all(|above| above != head));

        let is_covered = |id: ElementId| {
            first_heads(id)
                .skip(1)
                .any(|above| members.contains(&above))
        };
        let names: Vec<_> = members
            .iter()
            .filter(|&&id| !is_covered(id))
            .map(|&id| &model[id].name)
            .collect();
        if !names.is_empty() {
            lost.insert(&declaration.name, names);
        }
    }
    lost
}

fn remove_conditions(root: &mut Node) {
    for (prefix, _) in root
        .bindings
        .extract_if(.., |(_, namespace)| **namespace == *VERSIONING)
    {
        root.attributes
            .retain(|(name, _)| !name.starts_with(&format!("{prefix}:")));
    }
}

impl Replacer<'_> {
    fn node(&mut self, node: &mut Node) {
        if node.tag == "element" {
            self.alternatives(node);
        }
        self.remove_children(node);
        node.children.iter_mut().for_each(|child| self.node(child));

        self.types(node);
        node.remove("inheritable");
        match node.tag.as_str() {
            "element" => self.substitution(node),
            // It says nothing of documents, and XSD 1.0 lacks its value `extension`.
            "simpleType" => drop(node.remove("final")),
            "any" | "anyAttribute" => self.wildcard(node),
            _ if node.is(&IDENTITIES) => self.selectors(node),
            _ => {}
        }
    }

    fn remove_children(&mut self, node: &mut Node) {
        node.children.retain(|child| {
            let what = match child.tag.as_str() {
                // The rules and the content models tell of these.
                "assert" | "assertion" | "alternative" | "openContent" => return false,
                "explicitTimezone" => "the facet `explicitTimezone` is left out",
                "attribute" if child.get("targetNamespace").is_some() => {
                    "a restriction of another namespace's attribute is left out"
                }
                _ if child.is(&IDENTITIES) && child.get("ref").is_some() => {
                    "a second use of a key is left out"
                }
                _ => return true,
            };
            self.loosenings.add(what, child.site);
            false
        });
    }

    /// The declared type stays if it allows all that its alternatives do.
    fn alternatives(&mut self, node: &mut Node) {
        let model = self.model;
        let Some(&id) = node.site.and_then(|site| self.elements.get(&site)) else {
            return;
        };
        let declared = model[id].type_id;
        let is_narrower = |id| {
            let mut steps = model.lineage(id).take_while(|&step| step != declared);
            model[id].built_in_name() == Some("error")
                || steps.all(|step| model[step].derivation == Derivation::Restriction)
        };

        let mut types = model[id]
            .alternatives
            .iter()
            .map(|one| one.type_id)
            .peekable();
        if types.peek().is_some() && (model[declared].is_abstract() || !types.all(is_narrower)) {
            node.children
                .retain(|child| !child.is(&["complexType", "simpleType"]));
            node.set("type", &Name::new(XS, "anyType"));
            let what = "an element with type alternatives takes any content";
            self.loosenings.add(what, node.site);
        }
    }

    fn types(&mut self, node: &mut Node) {
        for (_, value) in &mut node.attributes {
            let Value::Names(names) = value else { continue };
            for name in names {
                if let Some((_, older)) = NEW_TYPES.iter().find(|(new, _)| name.is(XS, new)) {
                    *name = Name::new(XS, *older);
                    let what = "a built-in type of XSD 1.1 is replaced by its base";
                    self.loosenings.add(what, node.site);
                }
                if let Some((_, plain)) = self.lost_ids.iter().find(|(id, _)| name.is(XS, id)) {
                    *name = Name::new(XS, *plain);
                    let what = "an ID or a reference to one is checked only as a name";
                    self.loosenings.add(what, node.site);
                }
            }
        }
    }

    fn substitution(&mut self, node: &mut Node) {
        if let [first, _, ..] = node.names("substitutionGroup") {
            node.set("substitutionGroup", &first.clone());
        }

        let head = node.names("ref").first();
        if let Some(members) = head.and_then(|head| self.lost_members.get(head)) {
            let choice = Node::new("choice").with_occurs_of(node);
            let members = members
                .iter()
                .map(|&name| Node::new("element").with("ref", name));
            *node = choice.holding([node.clone()]).holding(members);
        }
    }

    fn wildcard(&mut self, node: &mut Node) {
        if node.remove("notQName").is_some() {
            self.loosenings.add("`notQName` is left out", node.site);
        }
        let Some(Value::Text(excluded)) = node.remove("notNamespace") else {
            return;
        };

        let own = &*self.namespace;
        let meant = chars::tokens(&excluded).map(|token| match token {
            "##targetNamespace" => own,
            "##local" => "",
            namespace => namespace,
        });
        let meant: Vec<_> = meant.collect();
        let mut lists = all_but(own, |namespace| meant.contains(&namespace));

        // A type has only one attribute wildcard.
        let needs_two = node.tag == "anyAttribute" && lists.len() > 1;
        if needs_two {
            lists = vec!["##any"];
        }
        if needs_two || meant.iter().any(|one| !["", own].contains(one)) {
            self.loosenings.add(
                "a wildcard allows a namespace that `notNamespace` names",
                node.site,
            );
        }

        if let [only] = lists[..] {
            return node.set("namespace", only);
        }
        let choice = Node::new("choice").with_occurs_of(node);
        *node = choice.holding(
            lists
                .iter()
                .map(|&list| node.clone().with("namespace", list)),
        );
    }

    /// XSD 1.0 has no default namespace for a selector or a field, so their names get a prefix.
    fn selectors(&mut self, node: &mut Node) {
        let Some(identity) = node.site.and_then(|site| self.identities.get(&site)) else {
            return;
        };
        let expressions = [&identity.selector].into_iter().chain(&identity.fields);
        let children = node
            .children
            .iter_mut()
            .filter(|one| one.is(&["selector", "field"]));

        for (child, expression) in children.zip(expressions) {
            if child.remove("xpathDefaultNamespace").is_some() {
                child.bindings.clear();
                let branches = expression.paths.iter().map(|path| spelt(path, child));
                let text = branches.collect::<Vec<_>>().join(" | ");
                child.set("xpath", text);
            }
        }
    }
}

/// The values of `namespace` for the wildcards that together allow all but what `is_excluded`,
/// as nearly as XSD 1.0 can. `own` is the target namespace.
pub fn all_but(own: &str, is_excluded: impl Fn(&str) -> bool) -> Vec<&'static str> {
    match (is_excluded(own), is_excluded("")) {
        (true, true) => vec!["##other"],
        (true, false) => vec!["##other", "##local"],
        (false, true) => vec!["##other", "##targetNamespace"],
        (false, false) => vec!["##any"],
    }
}

/// `path` with prefixes, which are declared on `node`.
fn spelt(path: &Path, node: &mut Node) -> String {
    let mut prefix = |namespace: &Arc<str>| {
        if namespace.is_empty() || **namespace == *crate::xml::XML {
            return if namespace.is_empty() { "" } else { "xml:" }.to_owned();
        }
        if node.bindings.iter().all(|(_, bound)| bound != namespace) {
            let prefix = format!("k{}", node.bindings.len() + 1);
            node.bindings.push((prefix, namespace.clone()));
        }
        let bound = node.bindings.iter().filter(|(_, bound)| bound == namespace);
        bound.map(|(prefix, _)| format!("{prefix}:")).collect()
    };
    let mut test = |test: &NameTest| match test {
        NameTest::Any => "*".into(),
        NameTest::InNamespace(namespace) => format!("{}*", prefix(namespace)),
        NameTest::Name(name) => format!("{}{}", prefix(&name.namespace), name.local),
    };

    let mut steps: Vec<String> = path.steps.iter().map(&mut test).collect();
    steps.extend(
        path.attribute
            .as_ref()
            .map(|attribute| format!("@{}", test(attribute))),
    );
    if steps.is_empty() {
        steps.push(".".into());
    }
    format!(
        "{}{}",
        if path.anywhere { ".//" } else { "" },
        steps.join("/")
    )
}

/// A replaced content model may have copied a key, or lost one that a reference needs.
fn mend_keys(schemas: &mut [Schema], loosenings: &mut Loosenings) {
    let mut present = FxHashSet::default();
    for schema in schemas.iter_mut() {
        let mut in_file = FxHashSet::default();
        retain_keys(&mut schema.root, loosenings, |key| {
            in_file.insert(key.text("name").unwrap_or_default().to_owned())
        });
        present.extend(
            in_file
                .into_iter()
                .map(|local| Name::new(schema.namespace.clone(), local)),
        );
    }
    for schema in schemas {
        retain_keys(&mut schema.root, loosenings, |key| {
            key.names("refer").iter().all(|name| present.contains(name))
        });
    }
}

fn retain_keys(root: &mut Node, loosenings: &mut Loosenings, mut stays: impl FnMut(&Node) -> bool) {
    root.visit_mut(&mut |node| {
        for key in node
            .children
            .extract_if(.., |child| child.is(&IDENTITIES) && !stays(child))
        {
            loosenings.add("a key of a replaced content model is left out", key.site);
        }
    });
}

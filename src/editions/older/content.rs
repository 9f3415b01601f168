//! Replacing a content model that XSD 1.0 does not allow by a repeated choice of its elements.
//!
//! Nothing can be added after such a choice without ambiguity. So it goes into the topmost type
//! that has content, and serves all the types that are derived from that.

use super::constructs::all_but;
use super::loosenings::Loosenings;
use crate::model::{
    Compositor, Derivation, ElementId, Model, Namespaces, Occurs, Particle, Process, Site, Space,
    Term, TypeId, Wildcard,
};
use crate::schema_tree::content::{PARTICLES, leaves_of};
use crate::schema_tree::{Layout, Node, Part, Schema};
use crate::xml::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

const ANY_NUMBER: Occurs = Occurs { min: 0, max: None };

/// The types whose content uses what only XSD 1.1 has.
pub fn plainly_new(model: &Model) -> BTreeSet<TypeId> {
    let is_new = |id: TypeId| {
        let Some(content) = model.element_content(id) else {
            return false;
        };
        let is_foreign = |leaf: &&Particle| {
            leaf.site
                .is_some_and(|site| model.node(site).attribute("targetNamespace").is_some())
        };
        content.open.is_some()
            || has_new_all(model, &content.particle)
            || extends_all(model, id)
            || leaves_of(model, id).iter().any(is_foreign)
    };
    let written = model.types().filter(|(_, one)| one.origin.is_some());
    written.map(|(id, _)| id).filter(|&id| is_new(id)).collect()
}

fn has_new_all(model: &Model, particle: &Particle) -> bool {
    let is_plain = |child: &Particle| match child.term {
        // A member with several heads makes a choice of the reference.
        Term::Element(id) => {
            let mut members = model.substitutes(id).into_iter();
            child.occurs.max == Some(1) && members.all(|member| model[member].heads.len() < 2)
        }
        _ => false,
    };
    match model.compositor(&particle.term) {
        Some((Compositor::All, children)) => !children.iter().all(is_plain),
        _ => false,
    }
}

fn extends_all(model: &Model, id: TypeId) -> bool {
    let own = model[id]
        .complex()
        .and_then(|complex| complex.own_particle.as_ref());
    let is_all =
        own.is_some_and(|own| matches!(model.compositor(&own.term), Some((Compositor::All, _))));
    is_all
        && model[id]
            .extended_base()
            .is_some_and(|base| has_content(model, base))
}

fn has_content(model: &Model, id: TypeId) -> bool {
    model[id].origin.is_some() && model.element_content(id).is_some()
}

/// A type with content whose base has none, and all that have their content from it.
struct Hierarchy {
    top: TypeId,
    members: Vec<TypeId>,
    /// The group that holds the choice.
    group: Name,
}

pub fn replace(
    model: &Model,
    layout: &Layout,
    refused: &BTreeSet<TypeId>,
    schemas: &mut [Schema],
    loosenings: &mut Loosenings,
) {
    let top_of = |&id: &TypeId| {
        model
            .lineage(id)
            .take_while(|&one| has_content(model, one))
            .last()
    };
    let tops: BTreeSet<_> = refused.iter().filter_map(top_of).collect();
    let mut taken = FxHashSet::default();
    let hierarchies: Vec<_> = tops
        .into_iter()
        .filter_map(|top| Hierarchy::of(model, top, &mut taken))
        .collect();

    for (file, schema) in layout.files.iter().zip(schemas) {
        let own = hierarchies.iter().filter(|one| {
            model[one.top]
                .origin
                .is_some_and(|origin| origin.family == file.part.family)
        });
        let own: Vec<_> = own.collect();
        let groups = groups(model, &own, &file.part, schema, loosenings);
        schema.root.children.extend(groups);
        schema
            .root
            .children
            .retain(|node| !is_new_all_group(model, node, &file.part));

        let mut by_site = FxHashMap::default();
        for hierarchy in own {
            for &id in &hierarchy.members {
                by_site.extend(
                    model[id]
                        .origin
                        .map(|origin| (origin.site, (id, hierarchy))),
                );
            }
        }
        schema.root.visit_mut(&mut |node| {
            if let Some(&(id, hierarchy)) = node.site.and_then(|site| by_site.get(&site)) {
                hierarchy.refer_to_group(model, id, node.body_mut());
            }
        });
    }
}

/// The groups for those of `hierarchies` whose top is in `schema`.
fn groups(
    model: &Model,
    hierarchies: &[&Hierarchy],
    part: &Part,
    schema: &Schema,
    loosenings: &mut Loosenings,
) -> Vec<Node> {
    let mut nodes = FxHashMap::default();
    schema
        .root
        .visit(&mut |node| nodes.extend(node.site.map(|site| (site, node))));

    let mut groups = Vec::new();
    for hierarchy in hierarchies {
        let site = model[hierarchy.top].origin.map(|origin| origin.site);
        if hierarchy.group.namespace != part.namespace
            || !site.is_some_and(|site| nodes.contains_key(&site))
        {
            continue;
        }

        let listed = hierarchy.branches(model, part, &nodes);
        let what = match listed {
            Some(_) => "the order and the number of a type's children are not checked",
            None => "a type takes any children",
        };
        for &id in &hierarchy.members {
            loosenings.add(what, model[id].origin.map(|origin| origin.site));
        }

        let branches = listed.unwrap_or_else(|| vec![hierarchy.any_child(model)]);
        let choice = Node::new("choice")
            .with_occurs(ANY_NUMBER)
            .holding(branches);
        let group = Node::new("group").with("name", &*hierarchy.group.local);
        groups.push(group.holding([Node::new("sequence").holding([choice])]));
    }
    groups
}

/// All the types that use such a group have their content replaced.
fn is_new_all_group(model: &Model, node: &Node, part: &Part) -> bool {
    let name = Name::new(
        part.namespace.clone(),
        node.text("name").unwrap_or_default(),
    );
    let group = model
        .lookup(part.family, Space::Group, &name)
        .and_then(|found| found.group());
    node.tag == "group" && group.is_some_and(|id| has_new_all(model, &model[id].particle))
}

impl Hierarchy {
    fn of(
        model: &Model,
        top: TypeId,
        taken: &mut FxHashSet<(crate::model::FamilyId, Name)>,
    ) -> Option<Self> {
        let mut members = vec![top];
        let mut next = 0;
        while let Some(&member) = members.get(next) {
            members.extend(
                model[member]
                    .derived
                    .iter()
                    .filter(|&&id| has_content(model, id)),
            );
            next += 1;
        }

        let origin = model[top].origin?;
        let owner = model.name(origin.owner)?;
        let named = |ending: String| {
            Name::new(
                owner.namespace.clone(),
                format!("{}.content{ending}", owner.local),
            )
        };
        let mut names = [String::new()]
            .into_iter()
            .chain((2..).map(|number| format!("-{number}")))
            .map(named);
        let group = names.find(|name| {
            model.lookup(origin.family, Space::Group, name).is_none()
                && !taken.contains(&(origin.family, name.clone()))
        })?;
        taken.insert((origin.family, group.clone()));
        Some(Self {
            top,
            members,
            group,
        })
    }

    /// An extension has the group from its base. The top and each restriction name it.
    fn refer_to_group(&self, model: &Model, id: TypeId, body: &mut Node) {
        body.children.retain(|child| !child.is(&PARTICLES));
        if id == self.top || model[id].derivation == Derivation::Restriction {
            body.prepend(Node::new("group").with("ref", &self.group));
        }
    }

    fn leaves<'a>(&self, model: &'a Model) -> (Vec<(ElementId, Site)>, Vec<&'a Wildcard>) {
        let (mut elements, mut wildcards) = (Vec::new(), Vec::new());
        for &member in &self.members {
            let open = model
                .element_content(member)
                .and_then(|content| content.open.as_ref());
            wildcards.extend(open.map(|open| &*open.wildcard));

            for leaf in leaves_of(model, member) {
                match (&leaf.term, leaf.site) {
                    (Term::Element(id), Some(site))
                        if elements.iter().all(|(known, _)| known != id) =>
                    {
                        elements.push((*id, site));
                    }
                    (Term::Wildcard(wildcard), _) => wildcards.push(&**wildcard),
                    _ => {}
                }
            }
        }
        (elements, wildcards)
    }

    /// A branch for each element and wildcard. `None` if some would compete, or are in another file.
    fn branches(
        &self,
        model: &Model,
        part: &Part,
        nodes: &FxHashMap<Site, &Node>,
    ) -> Option<Vec<Node>> {
        let (mut elements, wildcards) = self.leaves(model);
        let heads: Vec<_> = elements.iter().map(|&(id, _)| id).collect();
        let is_under = |id, head| head != id && model.substitutes(head).contains(&id);
        elements.retain(|&(id, _)| !heads.iter().any(|&head| is_under(id, head)));

        let (mut branches, mut names) = (Vec::<(ElementId, Node)>::new(), FxHashSet::default());
        for (id, site) in elements {
            let mut node = (*nodes.get(&site)?).clone().with_occurs(Occurs::ONCE);
            if node.get("targetNamespace").is_some() {
                return None;
            }
            let is_local = |id: ElementId| !model.is_global(id.into());
            let mut earlier = branches.iter_mut();
            match earlier.find(|(other, _)| model[*other].name == model[id].name) {
                Some((other, known)) if is_local(id) && is_local(*other) => {
                    merge(known, &mut node, model[*other].type_id == model[id].type_id);
                }
                _ => {
                    let own = model.substitutes(id).into_iter().map(|id| &model[id].name);
                    if !own
                        .collect::<Vec<_>>()
                        .into_iter()
                        .all(|name| names.insert(name))
                    {
                        return None;
                    }
                    branches.push((id, node));
                }
            }
        }

        let mut branches: Vec<_> = branches.into_iter().map(|(_, node)| node).collect();
        for list in namespace_lists(&wildcards, &part.namespace, &names)? {
            let process = process_of(&wildcards, Process::Strict);
            branches.push(
                Node::new("any")
                    .with("namespace", list)
                    .with("processContents", process),
            );
        }
        Some(branches)
    }

    /// A lax wildcard would hold a local element to the global declaration of its name.
    fn any_child(&self, model: &Model) -> Node {
        let (elements, wildcards) = self.leaves(model);
        let has_local = elements.iter().any(|&(id, _)| !model.is_global(id.into()));
        let strictest = if has_local {
            Process::Skip
        } else {
            Process::Lax
        };
        Node::new("any").with("processContents", process_of(&wildcards, strictest))
    }
}

/// Makes the local declaration `known` allow what its namesake `other` does.
fn merge(known: &mut Node, other: &mut Node, have_one_type: bool) {
    if !have_one_type {
        known.remove("type");
        known.children.retain(|child| child.tag == "annotation");
    }
    for attribute in ["fixed", "default", "block"] {
        if known.get(attribute) != other.get(attribute) {
            known.remove(attribute);
        }
    }
    if matches!(other.text("nillable"), Some("true" | "1")) {
        known.set("nillable", "true");
    }
}

/// The loosest `processContents` of `wildcards`, and at least as loose as `strictest`.
fn process_of(wildcards: &[&Wildcard], strictest: Process) -> &'static str {
    let has = |process| strictest == process || wildcards.iter().any(|one| one.process == process);
    if has(Process::Skip) {
        "skip"
    } else if has(Process::Lax) {
        "lax"
    } else {
        "strict"
    }
}

/// The `namespace` of each wildcard that it takes to allow what `wildcards` do. `None` if one of
/// them would take an element of `declared`.
fn namespace_lists(
    wildcards: &[&Wildcard],
    own: &str,
    declared: &FxHashSet<&Name>,
) -> Option<Vec<String>> {
    let allows = |namespace: &str| {
        wildcards
            .iter()
            .any(|one| one.namespaces.contains(namespace))
    };
    let is_open = wildcards
        .iter()
        .any(|one| matches!(one.namespaces, Namespaces::AllBut(_)));
    let will_allow =
        |namespace: &str| allows(namespace) || (is_open && !["", own].contains(&namespace));
    if declared.iter().any(|name| will_allow(&name.namespace)) {
        return None;
    }
    if is_open {
        let lists = all_but(own, |namespace| !allows(namespace));
        return Some(lists.into_iter().map(String::from).collect());
    }

    let mut listed = BTreeSet::new();
    for wildcard in wildcards {
        if let Namespaces::Only(namespaces) = &wildcard.namespaces {
            listed.extend(
                namespaces
                    .iter()
                    .map(|one| if one.is_empty() { "##local" } else { &**one }),
            );
        }
    }
    let list = Vec::from_iter(listed).join(" ");
    Some(Vec::from_iter((!list.is_empty()).then_some(list)))
}

//! Imports that nothing depends on: no name, no wildcard, no substitution, no derived type and no example.

use crate::diagnostic::{Diagnostic, wording};
use crate::lint::Subject;
use crate::lint::rule::Rule;
use crate::model::{Component, Model, Namespaces, Process, QNAME_ATTRIBUTES, Term, Wildcard};
use crate::resolve::{DocId, Link, LinkKind, SchemaDoc, definitions};
use crate::xml::{Element, XML, XS, chars};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub static RULES: &[&Rule] = &[&UNUSED];

static UNUSED: Rule = Rule::new("unused-import", unused)
    .explanation(
        "A schema imports a namespace and names nothing from it. Every consumer has to find and load that schema for \
         nothing. An import counts as used if it is what brings in members of a substitution group, derived types, or \
         declarations for a lax or strict wildcard, or if its schema exists only to gather others.",
    )
    .remedy("remove the import");

fn unused(subject: &Subject) -> Vec<Diagnostic> {
    let (model, set) = (subject.model, &subject.model.set);
    let idle: Vec<Vec<&Link>> = set.docs.par_iter().map(idle_imports).collect();
    let suspects = subject
        .documents()
        .filter(|(_, doc)| definitions(doc.xml.root()).next().is_some());
    let suspects: Vec<_> = suspects
        .flat_map(|(id, _)| idle[id.0].iter().map(move |link| (id, *link)))
        .collect();
    if suspects.is_empty() {
        return Vec::new();
    }
    // Links are told apart by address, since `reach` does not say which document it is in.
    let mut loose: FxHashSet<*const Link> = idle.iter().flatten().map(|&link| link as _).collect();
    let mut wanted = influential(subject);
    for (doc, link) in set
        .docs
        .iter()
        .flat_map(|doc| doc.links.iter().map(move |link| (doc, link)))
    {
        // An import without a location counts on another import to load its namespace.
        if doc.directive(link).attribute("schemaLocation").is_none() && loose.insert(link) {
            wanted.extend(link.target);
        }
    }
    let firm = |&entry: &DocId| {
        set.reach(&[entry], |link| !loose.contains(&(link as _)))
            .into_iter()
            .collect()
    };
    let firm: Vec<FxHashSet<DocId>> = set.entries.iter().map(firm).collect();
    let mut closures = FxHashMap::default();
    let mut is_needed = |importer: DocId, target: DocId| {
        let brought = closures
            .entry(target)
            .or_insert_with(|| set.closure(target));
        let mut entries = set
            .entries
            .iter()
            .zip(&firm)
            .filter(|(entry, _)| model.loads(**entry, importer));
        entries.any(|(_, firm)| {
            brought
                .iter()
                .any(|doc| wanted.contains(doc) && !firm.contains(doc))
        })
    };
    let needless = suspects
        .into_iter()
        .filter(|(id, link)| !link.target.is_some_and(|target| is_needed(*id, target)));
    let finding = |(id, link): (DocId, &Link)| {
        let directive = set[id].directive(link);
        let namespace = wording::namespace(directive.token("namespace").unwrap_or_default());
        UNUSED.found(
            directive.place_of("namespace"),
            format!("this schema imports {namespace}, but uses nothing from it"),
        )
    };
    needless.map(finding).collect()
}

/// The imports of namespaces that `doc` never mentions.
fn idle_imports(doc: &SchemaDoc) -> Vec<&Link> {
    let mut idle: Vec<_> = doc
        .links
        .iter()
        .filter(|link| link.kind == LinkKind::Import)
        .collect();
    // The text is read rather than the model, which leaves out what is switched off by `maxOccurs` or `vc:`.
    for node in doc.xml.root().descendants() {
        if idle.is_empty() {
            break;
        }
        for namespace in mentioned(node) {
            idle.retain(|link| {
                doc.directive(link).token("namespace").unwrap_or_default() != namespace
            });
        }
    }
    idle
}

/// The namespaces of the components that `node` names, and of the markup that annotates a schema.
fn mentioned(node: Element<'_>) -> impl Iterator<Item = &str> {
    let holds_names = |attribute: &str| {
        QNAME_ATTRIBUTES.contains(&attribute)
            || matches!(attribute, "defaultAttributes" | "notQName")
    };
    let naming = node
        .attributes()
        .filter(move |attribute| holds_names(attribute.qname()));
    let names = naming.flat_map(|attribute| chars::tokens(attribute.value()));
    let named = names
        .filter_map(move |name| node.scope().namespace(crate::xml::split_qname(name).0))
        .map(|name| &**name);
    let prefixed = node
        .attributes()
        .filter(|attribute| attribute.qname().contains(':'));
    let markup = prefixed
        .map(|attribute| attribute.namespace())
        .chain([node.namespace()]);
    named.chain(markup.filter(|namespace| ![XS, XML, ""].contains(namespace)))
}

/// The documents that change what is valid just by being loaded.
fn influential(subject: &Subject) -> FxHashSet<DocId> {
    let model = subject.model;
    let home = |component: Component| model.origin(component).map(|origin| origin.site.doc);
    let is_abroad = |a: Component, b: Component| {
        model.origin(b).is_some()
            && model
                .name(a)
                .zip(model.name(b))
                .is_some_and(|(a, b)| a.namespace != b.namespace)
    };
    let (for_elements, for_attributes) = checking_wildcards(model);
    let admits = |wildcards: &FxHashSet<(&str, &Namespaces)>, namespace: &str| {
        wildcards
            .iter()
            .any(|(owner, allowed)| *owner != namespace && allowed.contains(namespace))
    };
    let matters = |&global: &Component| match global {
        Component::Element(id) => {
            model[id]
                .heads
                .iter()
                .any(|&head| is_abroad(global, head.into()))
                || admits(&for_elements, &model[id].name.namespace)
        }
        Component::Attribute(id) => admits(&for_attributes, &model[id].name.namespace),
        Component::Type(id) => model[id]
            .complex()
            .and(model[id].base)
            .is_some_and(|base| is_abroad(global, base.into())),
        _ => false,
    };
    let shown = subject
        .examples
        .iter()
        .flat_map(|example| &example.usage.components)
        .copied();
    model
        .globals()
        .into_iter()
        .filter(matters)
        .chain(shown)
        .filter_map(home)
        .collect()
}

type Wildcards<'a> = FxHashSet<(&'a str, &'a Namespaces)>;

/// What the lax and strict wildcards for elements and for attributes allow, each with its schema's namespace.
fn checking_wildcards<'a>(model: &'a Model) -> (Wildcards<'a>, Wildcards<'a>) {
    let checking = |wildcard: &'a Wildcard| {
        if wildcard.process == Process::Skip {
            return None;
        }
        let site = wildcard.site?;
        Some((&*model.doc(site).namespace, &wildcard.namespaces))
    };
    let complex = || {
        model
            .types()
            .filter_map(|(_, definition)| definition.complex())
    };
    let open = model
        .types()
        .filter_map(|(id, _)| model.element_content(id)?.open.as_ref());
    let mut for_elements: Wildcards = open.filter_map(|open| checking(&open.wildcard)).collect();
    let groups = model.groups().map(|(_, group)| &group.particle);
    let mut pending: Vec<_> = complex()
        .filter_map(|complex| complex.own_particle.as_ref())
        .chain(groups)
        .collect();
    while let Some(particle) = pending.pop() {
        match &particle.term {
            Term::Wildcard(wildcard) => for_elements.extend(checking(wildcard)),
            Term::Compositor(_, parts) => pending.extend(parts.iter()),
            Term::Element(_) | Term::Group(_) => {}
        }
    }
    let holders = complex().map(|complex| &complex.attributes);
    let holders = holders.chain(model.attribute_groups().map(|(_, group)| &group.attributes));
    (
        for_elements,
        holders
            .filter_map(|own| checking(own.wildcard.as_ref()?))
            .collect(),
    )
}

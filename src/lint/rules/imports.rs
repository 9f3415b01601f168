//! Imports that nothing depends on: no name, no wildcard, no substitution, no derived type and no example.

use crate::diagnostic::{Diagnostic, wording};
use crate::lint::Subject;
use crate::lint::rule::Rule;
use crate::model::{Component, Model, Namespaces, Process, QNAME_ATTRIBUTES, Term, Wildcard};
use crate::resolve::{DocId, Link, LinkKind, SchemaDoc, definitions};
use crate::xml::{Element, XML, XS, chars, split_qname};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ptr;

pub static RULES: &[&Rule] = &[&UNUSED];

static UNUSED: Rule = Rule::new("unused-import", unused)
    .explanation(
        "A schema imports a namespace and names nothing from it. Every consumer has to find and load that schema for \
         nothing. An import counts as used if it is what brings in members of a substitution group, derived types, or \
         declarations for a lax or strict wildcard, or if its schema exists only to gather others.",
    )
    .remedy("remove the import");

fn unused(subject: &Subject) -> Vec<Diagnostic> {
    let set = &subject.model.set;
    let idle: Vec<Vec<&Link>> = set.docs.par_iter().map(idle_imports).collect();

    // A schema that defines nothing is there to gather others.
    let suspects: Vec<_> = subject
        .documents()
        .filter(|(_, doc)| definitions(doc.xml.root()).next().is_some())
        .flat_map(|(id, _)| idle[id.0].iter().map(move |&link| (id, link)))
        .collect();
    if suspects.is_empty() {
        return Vec::new();
    }

    let mut effects = SideEffects::new(subject, &idle);
    let mut findings = Vec::new();
    for (id, link) in suspects {
        if link
            .target
            .is_some_and(|target| effects.depend_on(id, target))
        {
            continue;
        }

        let directive = set[id].directive(link);
        let namespace = wording::namespace(directive.token("namespace").unwrap_or_default());
        let message = format!("this schema imports {namespace}, but uses nothing from it");
        findings.push(UNUSED.found(directive.place_of("namespace"), message));
    }
    findings
}

/// What idle imports do besides making names available.
struct SideEffects<'a> {
    model: &'a Model,
    /// The documents that must be loaded, although nothing may name them.
    wanted: FxHashSet<DocId>,
    /// For each entry, what it would load without the idle imports.
    loaded_anyway: Vec<(DocId, FxHashSet<DocId>)>,
    /// For each imported document that has been asked about, the wanted ones that it brings in.
    brought: FxHashMap<DocId, Vec<DocId>>,
}

impl<'a> SideEffects<'a> {
    fn new(subject: &Subject<'a>, idle: &[Vec<&Link>]) -> Self {
        let set = &subject.model.set;
        let mut wanted = influential(subject);

        // Links are told apart by address, since `reach` does not say which document it is in.
        let mut ignored: FxHashSet<_> = idle.iter().flatten().copied().map(ptr::from_ref).collect();
        for doc in &set.docs {
            for link in &doc.links {
                // An import without a location counts on another import to load its namespace.
                let has_location = doc.directive(link).attribute("schemaLocation").is_some();
                if !has_location && !ignored.contains(&ptr::from_ref(link)) {
                    ignored.insert(ptr::from_ref(link));
                    wanted.extend(link.target);
                }
            }
        }

        let loaded_by = |&entry: &DocId| {
            let loaded = set.reach(&[entry], |link| !ignored.contains(&ptr::from_ref(link)));
            (entry, FxHashSet::from_iter(loaded))
        };
        Self {
            model: subject.model,
            wanted,
            loaded_anyway: set.entries.iter().map(loaded_by).collect(),
            brought: FxHashMap::default(),
        }
    }

    /// Whether an entry would lose a wanted document if `importer` did not import `target`.
    fn depend_on(&mut self, importer: DocId, target: DocId) -> bool {
        let brought = self.brought.entry(target).or_insert_with(|| {
            let closure = self.model.set.closure(target).into_iter();
            closure.filter(|doc| self.wanted.contains(doc)).collect()
        });

        self.loaded_anyway.iter().any(|(entry, loaded)| {
            self.model.loads(*entry, importer) && brought.iter().any(|doc| !loaded.contains(doc))
        })
    }
}

/// The imports of namespaces that `doc` never mentions.
fn idle_imports(doc: &SchemaDoc) -> Vec<&Link> {
    let imported = |link| doc.directive(link).token("namespace").unwrap_or_default();
    let imports = || {
        doc.links
            .iter()
            .filter(|link| link.kind == LinkKind::Import)
    };
    let mut unmentioned: FxHashSet<_> = imports().map(imported).collect();

    // The text is read, since the model leaves out what `maxOccurs` or `vc:` switches off.
    for node in doc.xml.root().descendants() {
        if unmentioned.is_empty() {
            break;
        }
        for namespace in named_by(node).chain(annotating(node)) {
            unmentioned.remove(namespace);
        }
    }

    imports()
        .filter(|link| unmentioned.contains(imported(link)))
        .collect()
}

/// The namespaces of the components that `node` names.
fn named_by(node: Element<'_>) -> impl Iterator<Item = &str> {
    let holds_names = |attribute: &str| {
        QNAME_ATTRIBUTES.contains(&attribute)
            || matches!(attribute, "defaultAttributes" | "notQName")
    };
    node.attributes()
        .filter(move |attribute| holds_names(attribute.qname()))
        .flat_map(|attribute| chars::tokens(attribute.value()))
        .filter_map(move |name| node.scope().namespace(split_qname(name).0))
        .map(|namespace| &**namespace)
}

/// The namespaces of `node` and its attributes, where they are markup that annotates a schema.
fn annotating(node: Element<'_>) -> impl Iterator<Item = &str> {
    node.attributes()
        .filter(|attribute| attribute.qname().contains(':'))
        .map(|attribute| attribute.namespace())
        .chain([node.namespace()])
        .filter(|namespace| ![XS, XML, ""].contains(namespace))
}

/// The documents that change what is valid just by being loaded.
fn influential(subject: &Subject) -> FxHashSet<DocId> {
    let model = subject.model;
    let (for_elements, for_attributes) = (element_wildcards(model), attribute_wildcards(model));

    let matters = |&global: &Component| match global {
        Component::Element(id) => {
            let mut heads = model[id].heads.iter();
            heads.any(|&head| crosses_namespaces(model, global, head.into()))
                || for_elements.admit(&model[id].name.namespace)
        }
        Component::Attribute(id) => for_attributes.admit(&model[id].name.namespace),
        Component::Type(id) if model[id].complex().is_some() => {
            let base = model[id].base;
            base.is_some_and(|base| crosses_namespaces(model, global, base.into()))
        }
        _ => false,
    };
    let mut components: Vec<_> = model.globals().into_iter().filter(matters).collect();
    for example in &subject.examples {
        components.extend(&example.usage.components);
    }

    let origins = components
        .into_iter()
        .filter_map(|component| model.origin(component));
    origins.map(|origin| origin.site.doc).collect()
}

/// Whether `base`, the head or the base type of `derived`, is in a schema of another namespace.
fn crosses_namespaces(model: &Model, derived: Component, base: Component) -> bool {
    match (model.name(derived), model.name(base)) {
        (Some(own), Some(other)) => {
            model.origin(base).is_some() && own.namespace != other.namespace
        }
        _ => false,
    }
}

/// What the lax and strict wildcards allow, each with the namespace of its schema.
#[derive(Default)]
struct Wildcards<'a>(FxHashSet<(&'a str, &'a Namespaces)>);

impl<'a> Wildcards<'a> {
    fn add(&mut self, model: &'a Model, wildcard: &'a Wildcard) {
        if wildcard.process != Process::Skip
            && let Some(site) = wildcard.site
        {
            self.0
                .insert((&model.doc(site).namespace, &wildcard.namespaces));
        }
    }

    /// Whether a wildcard of another namespace looks for declarations in `namespace`.
    fn admit(&self, namespace: &str) -> bool {
        let mut all = self.0.iter();
        all.any(|(owner, allowed)| *owner != namespace && allowed.contains(namespace))
    }
}

fn element_wildcards(model: &Model) -> Wildcards<'_> {
    let mut wildcards = Wildcards::default();
    let mut pending: Vec<_> = model.groups().map(|(_, group)| &group.particle).collect();
    for (id, definition) in model.types() {
        pending.extend(
            definition
                .complex()
                .and_then(|complex| complex.own_particle.as_ref()),
        );
        if let Some(open) = model
            .element_content(id)
            .and_then(|content| content.open.as_ref())
        {
            wildcards.add(model, &open.wildcard);
        }
    }

    while let Some(particle) = pending.pop() {
        match &particle.term {
            Term::Wildcard(wildcard) => wildcards.add(model, wildcard),
            Term::Compositor(_, parts) => pending.extend(parts.iter()),
            Term::Element(_) | Term::Group(_) => {}
        }
    }
    wildcards
}

fn attribute_wildcards(model: &Model) -> Wildcards<'_> {
    let complex = model
        .types()
        .filter_map(|(_, definition)| definition.complex());
    let of_types = complex.map(|complex| &complex.attributes);
    let of_groups = model.attribute_groups().map(|(_, group)| &group.attributes);

    let mut wildcards = Wildcards::default();
    for attributes in of_types.chain(of_groups) {
        if let Some(wildcard) = &attributes.wildcard {
            wildcards.add(model, wildcard);
        }
    }
    wildcards
}

//! The state of a model being built.

use super::flaws::Doubts;
use super::markup::parts;
use super::{Blocked, Component, FamilyId, Finals, Model, Origin, Site, ValueConstraint};
use super::{built_in, families, syntax};
use crate::{DocId, DocumentSet, LinkKind, SchemaDocument};
use rustc_hash::FxHashSet;
use std::sync::Arc;
use xsdpack_xml::diagnostic::{Diagnostic, Report};
use xsdpack_xml::{Element, Name, chars, split_qname};

pub(super) struct Builder<'a> {
    pub set: &'a DocumentSet,
    pub model: Model,
    pub report: &'a mut Report,
    /// Identity constraints can be named only once all the elements are read.
    pub waiting: Vec<(Context, Element<'a>, Component)>,
    /// For each document, the namespaces that it imports.
    pub imports: Vec<Vec<&'a str>>,
    /// The names that a malformed definition, such as `<xs:elment name="a">`, was meant to have.
    pub spoilt_names: FxHashSet<&'a str>,
    pub undefined_count: usize,
    pub doubts: Doubts,
}

/// Where the component being read stands.
#[derive(Clone)]
pub(super) struct Context {
    pub family: FamilyId,
    pub doc: DocId,
    pub namespace: Arc<str>,
    pub owner: Component,
}

impl Context {
    pub fn site(&self, node: Element) -> Site {
        Site {
            doc: self.doc,
            node: node.id,
        }
    }

    pub fn origin(&self, node: Element) -> Origin {
        Origin {
            site: self.site(node),
            family: self.family,
            owner: self.owner,
        }
    }

    /// The namespace of the QNames at `node` that have `prefix`. In a chameleon, names without one
    /// take on the including document's.
    pub fn namespace_of<'n>(&'n self, node: Element<'n>, prefix: &str) -> Option<&'n Arc<str>> {
        let declared = node.scope().namespace(prefix)?;
        let is_chameleon =
            declared.is_empty() && node.document.root().attribute("targetNamespace").is_none();
        Some(if is_chameleon {
            &self.namespace
        } else {
            declared
        })
    }

    pub fn expand(&self, node: Element, qname: &str) -> Option<Name> {
        let (prefix, local) = split_qname(qname);
        Some(Name::new(self.namespace_of(node, prefix)?.clone(), local))
    }

    pub fn value_constraint(&self, node: Element) -> Option<ValueConstraint> {
        let read = |name, fixed| {
            node.attribute(name).map(|value| ValueConstraint {
                value: value.into(),
                fixed,
                site: self.site(node),
            })
        };
        read("fixed", true).or_else(|| read("default", false))
    }
}

/// Whether the value of a `block` or `final` lists `word`.
fn lists(written: Option<&str>, word: &str) -> bool {
    written.is_some_and(|list| chars::tokens(list).any(|token| token == word || token == "#all"))
}

pub(super) fn blocked(node: Element, schema: Element) -> Blocked {
    let written = node
        .attribute("block")
        .or_else(|| schema.attribute("blockDefault"));
    Blocked {
        extension: lists(written, "extension"),
        restriction: lists(written, "restriction"),
        substitution: lists(written, "substitution"),
    }
}

pub(super) fn finals(node: Element, schema: Element) -> Finals {
    let written = node
        .attribute("final")
        .or_else(|| schema.attribute("finalDefault"));
    Finals {
        extension: lists(written, "extension"),
        restriction: lists(written, "restriction"),
        list: lists(written, "list"),
        union: lists(written, "union"),
    }
}

/// The components as they are written, and the places where they could not be read in full.
pub(super) fn build(set: &DocumentSet, report: &mut Report) -> (Model, Doubts) {
    let mut model = Model {
        families: families::group(set),
        ..Model::default()
    };
    built_in::add(&mut model, set.version);
    let entries = model
        .families()
        .flat_map(|(id, family)| family.entries.iter().map(move |&entry| (entry, id)));
    model.entries = entries
        .map(|(entry, id)| (entry, (id, set.closure(entry))))
        .collect();

    let mut builder = Builder {
        set,
        model,
        report,
        waiting: Vec::new(),
        imports: set.docs.iter().map(imports).collect(),
        spoilt_names: FxHashSet::default(),
        undefined_count: 0,
        doubts: Doubts::default(),
    };
    builder.check_syntax();
    for family in (0..builder.model.families.len() as u32).map(FamilyId) {
        for definition in builder.declare_globals(family) {
            builder.read_global(&definition.context, definition.node);
        }
        builder.connect_identities();
    }
    builder.check_loaded();
    (builder.model, builder.doubts)
}

fn imports(document: &SchemaDocument) -> Vec<&str> {
    let links = document.links.iter();
    links
        .filter(|link| link.kind == LinkKind::Import)
        .map(|link| {
            document
                .directive(link)
                .token("namespace")
                .unwrap_or_default()
        })
        .collect()
}

impl<'a> Builder<'a> {
    /// The `xs:schema` whose defaults apply to `node`.
    pub(super) fn schema(&self, context: &Context, node: Element) -> Element<'a> {
        self.set[self.model.defaults_for(context.origin(node))]
            .xml
            .root()
    }

    pub fn parts(&self, node: Element<'a>) -> impl Iterator<Item = Element<'a>> + use<'a> {
        parts(node, self.set.version)
    }

    pub fn part(&self, node: Element<'a>, names: &[&str]) -> Option<Element<'a>> {
        self.parts(node)
            .find(|child| names.contains(&child.local()))
    }

    fn check_syntax(&mut self) {
        for doc in self.model.loaded_documents() {
            for (site, fault) in syntax::check(self.set, doc) {
                self.report.push(fault);
                self.doubts.malformed.insert(site);

                let node = self.set[doc].xml.element(site.node);
                if node
                    .parent()
                    .is_some_and(|parent| parent.parent().is_none())
                {
                    let values = node
                        .attributes()
                        .map(|attribute| chars::trim(attribute.value()));
                    self.spoilt_names.extend(values);
                }
            }
        }
    }

    /// Tells of a fault at `node`, unless it is in a definition that is out of effect.
    pub fn fault(&mut self, context: &Context, node: Element, fault: Diagnostic) {
        if !self.model.dead.contains(&context.owner) {
            self.report.push(fault);
            self.doubt(context, node);
        }
    }

    /// Notes that what `node` says cannot be had.
    pub fn doubt(&mut self, context: &Context, node: Element) {
        self.doubts.unresolved.insert(context.site(node));
    }
}

//! Which definitions are in effect, once overrides and redefines are applied.

use super::builder::{Builder, Context};
use super::families::{Instance, follow};
use super::{Component, FamilyId, Space};
use crate::conditions::active_links;
use crate::faults::broken;
use crate::{DocId, Link, LinkKind, codes, limits};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, VecDeque};
use xsdpack_xml::diagnostic::{Diagnostic, wording};
use xsdpack_xml::{Element, Name, NodeId};

/// The overrides that apply to a document: for each name, the outermost.
type Overrides = BTreeMap<(Space, Name), Component>;

/// A named child of an `xs:schema`, an `xs:redefine` or an `xs:override`.
#[derive(Clone)]
pub(super) struct Definition<'a> {
    /// Its `owner` is the component that is defined.
    pub context: Context,
    pub node: Element<'a>,
    pub name: Name,
}

impl Definition<'_> {
    pub fn key(&self) -> (Space, Name) {
        (self.context.owner.space(), self.name.clone())
    }

    pub fn is_redefinition(&self) -> bool {
        self.node
            .parent()
            .is_some_and(|parent| parent.local() == "redefine")
    }
}

/// The definitions that a family's documents write.
#[derive(Default)]
pub(super) struct Written<'a> {
    /// By the `xs:schema`, `xs:redefine` or `xs:override` that holds them.
    pub by_parent: FxHashMap<(Instance, NodeId), Vec<Definition<'a>>>,
    /// Those that have taken a name, or have tried to.
    pub in_use: FxHashSet<Component>,
}

impl<'a> Written<'a> {
    fn within(&self, instance: &Instance, parent: NodeId) -> Vec<Definition<'a>> {
        let found = self.by_parent.get(&(instance.clone(), parent));
        found.cloned().unwrap_or_default()
    }
}

impl<'a> Builder<'a> {
    /// Gives each name of `family` its component.
    pub(super) fn compose(&mut self, family: FamilyId, mut written: Written<'a>) {
        let documents = self.model[family].documents.clone();
        let mut links = documents
            .iter()
            .flat_map(|(doc, _)| active_links(self.set, *doc));

        if links.any(|link| link.kind == LinkKind::Override) {
            self.apply_overrides(family, &mut written);
        } else {
            for instance in &documents {
                for definition in written.within(instance, NodeId::default()) {
                    self.define(&definition);
                }
            }
        }

        let mut visited = FxHashSet::default();
        for instance in &documents {
            self.redefine_below(instance, &written, &mut visited);
        }
    }

    /// Takes the name of `definition`, unless another has it.
    fn define(&mut self, definition: &Definition) {
        let Definition {
            context,
            node,
            name,
        } = definition;
        let symbols = &mut self.model.families[context.family.index()].symbols;
        match symbols.get(context.owner.space(), &name.namespace, &name.local) {
            Some(first) => self.duplicate(context, *node, first),
            None => symbols.insert(name, context.owner),
        }
    }

    /// Structures 1.1 §4.2.5. An override applies to its document and to all that this includes.
    /// A document that is reached with two sets of overrides counts twice, so a name is defined
    /// twice if they differ on it.
    fn apply_overrides(&mut self, family: FamilyId, written: &mut Written<'a>) {
        let set = self.set;
        let all = written.by_parent.values().flatten();
        let by_component: FxHashMap<_, _> =
            all.map(|one| (one.context.owner, one.clone())).collect();

        let mut visited = FxHashSet::default();
        let mut reached = FxHashSet::default();
        let entries = self.model[family].entries.iter();
        let mut imported: VecDeque<_> =
            entries.map(|&id| (id, set[id].namespace.clone())).collect();

        while let Some(start) = imported.pop_front() {
            // To import a document that is loaded already does not undo its overrides.
            if reached.contains(&start) {
                continue;
            }
            let mut pending = vec![(start, Overrides::new())];
            while let Some((instance, overrides)) = pending.pop() {
                if !visited.insert((instance.clone(), overrides.clone())) {
                    continue;
                }
                if visited.len() > limits::DOCUMENTS {
                    return self.report.push(too_many_overrides(set[instance.0].name()));
                }

                for original in written.within(&instance, NodeId::default()) {
                    let chosen = overrides.get(&original.key()).map(|id| &by_component[id]);
                    self.put_in_effect(&original, chosen, written);
                }
                for link in active_links(set, instance.0).rev() {
                    let Some(target) = link.target else { continue };
                    let next = follow(set, &instance.1, link.kind, target);
                    match link.kind {
                        LinkKind::Import => imported.push_back(next),
                        _ => pending.push((next, passed_on(&overrides, &instance, link, written))),
                    }
                }
                reached.insert(instance);
            }
        }

        // An override of nothing is ignored. Redefinitions are yet to come.
        for (&component, definition) in &by_component {
            if !written.in_use.contains(&component) && !definition.is_redefinition() {
                self.model.dead.insert(component);
            }
        }
    }

    /// Defines `original`, or its override. That takes the defaults of the original's document.
    fn put_in_effect(
        &mut self,
        original: &Definition,
        replacement: Option<&Definition>,
        written: &mut Written,
    ) {
        if let Some(replacement) = replacement {
            let new = replacement.context.owner;
            self.model.replaces.insert(new, original.context.owner);
            self.model.moved_into.insert(new, original.context.doc);
        }

        let chosen = replacement.unwrap_or(original);
        if written.in_use.insert(chosen.context.owner) {
            self.define(chosen);
        }
    }

    /// Applies the redefines of `instance`, after those of the documents below it.
    fn redefine_below(
        &mut self,
        instance: &Instance,
        written: &Written<'a>,
        visited: &mut FxHashSet<Instance>,
    ) {
        if !visited.insert(instance.clone()) {
            return;
        }

        let (set, (doc, namespace)) = (self.set, instance);
        for link in active_links(set, *doc).filter(|link| link.kind != LinkKind::Import) {
            let Some(target) = link.target else { continue };
            self.redefine_below(&follow(set, namespace, link.kind, target), written, visited);

            if link.kind == LinkKind::Redefine {
                let below = set.parts(target);
                for definition in written.within(instance, link.node) {
                    self.redefine(&definition, target, &below);
                }
            }
        }
    }

    /// `below` are the documents that `target` is made of.
    fn redefine(&mut self, definition: &Definition, target: DocId, below: &FxHashSet<DocId>) {
        let Definition {
            context,
            node,
            name,
        } = definition;
        let (new, family) = (context.owner, context.family);
        let known = self.model[family]
            .symbols
            .get(new.space(), &name.namespace, &name.local);
        let origin = known.and_then(|known| self.model.origin(known));

        match known.zip(origin) {
            Some((original, origin))
                if below.contains(&origin.site.doc) && !self.stems_from(original, context.doc) =>
            {
                self.model.replaces.insert(new, original);
                self.model.families[family.index()]
                    .symbols
                    .insert(name, new);
                return;
            }
            // An override further out has taken the place of both.
            Some((known, _)) if self.model.moved_into.contains_key(&known) => {}
            Some((known, _)) if self.model.replaces.contains_key(&known) => {
                self.duplicate(context, *node, known)
            }
            _ => {
                let error = nothing_to_redefine(self.set[target].name(), definition);
                self.fault(context, *node, error);
            }
        }
        self.model.dead.insert(new);
    }

    /// Whether `component`, or one that it has replaced, is written in `doc`. Documents that
    /// redefine each other would otherwise let `doc` redefine its own definition.
    fn stems_from(&self, component: Component, doc: DocId) -> bool {
        let model = &self.model;
        let replaced = |component: &Component| model.replaces.get(component).copied();
        std::iter::successors(Some(component), replaced).any(|version| {
            model
                .origin(version)
                .is_some_and(|origin| origin.site.doc == doc)
        })
    }

    /// Each link must lead to a document of the right namespace: `src-include` and `src-import`.
    pub(super) fn check_links(&mut self, (doc, namespace): &Instance) {
        let set = self.set;
        for link in active_links(set, *doc) {
            let directive = set[*doc].directive(link);
            let rule = format!("src-{}", link.kind.name());
            let Some(target) = link.target.map(|target| &set[target]) else {
                if link.kind == LinkKind::Redefine && self.parts(directive).next().is_some() {
                    let error = broken(&rule, "the document to redefine cannot be read");
                    self.report.push(
                        error
                            .at(directive.place())
                            .help("correct the `schemaLocation`"),
                    );
                }
                continue;
            };

            let expected = match link.kind {
                LinkKind::Import => directive.token("namespace").unwrap_or_default(),
                _ if target.namespace.is_empty() => continue,
                _ => namespace,
            };
            if *expected != *target.namespace {
                let message = format!(
                    "this {} expects {}, but `{}` has {}",
                    link.kind.name(),
                    wording::namespace(expected),
                    target.name(),
                    wording::namespace(&target.namespace)
                );
                let error = broken(&rule, message).at(directive.place_of("schemaLocation"));
                self.report
                    .push(error.help("import a document of another namespace, by that namespace"));
            }
        }
    }
}

/// The overrides for the document that `link` leads to.
fn passed_on(outer: &Overrides, from: &Instance, link: &Link, written: &Written) -> Overrides {
    let mut overrides = outer.clone();
    if link.kind == LinkKind::Override {
        for definition in written.within(from, link.node) {
            overrides
                .entry(definition.key())
                .or_insert(definition.context.owner);
        }
    }
    overrides
}

fn too_many_overrides(document: &str) -> Diagnostic {
    let limit = limits::DOCUMENTS;
    let message = format!("overrides make more than {limit} versions of `{document}` and others");
    codes::LIMIT_EXCEEDED.error(message)
}

fn nothing_to_redefine(document: &str, definition: &Definition) -> Diagnostic {
    let (noun, name) = (
        definition.context.owner.space().noun(),
        &definition.name.local,
    );
    codes::UNRESOLVED_NAME
        .error(format!("`{document}` has no {noun} `{name}` to redefine"))
        .at(definition.node.place_of("name"))
        .help("correct the name, or move the definition out of the `xs:redefine`")
}

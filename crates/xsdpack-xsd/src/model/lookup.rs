//! What the names in a schema refer to: QName resolution (Schema Document), Structures §3.15.3.

use super::builder::{Builder, Context};
use super::{Component, FamilyId, Reference, Space};
use crate::conditions::NEW_TYPES;
use crate::{DocId, LinkKind, codes};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::sync::Arc;
use xsdpack_xml::diagnostic::{Diagnostic, wording};
use xsdpack_xml::{Element, Name, XS, chars, split_qname};

/// How many undefined names get a search for the nearest one. Each search reads every name, and
/// one forgotten include can leave thousands undefined.
const SPELLING_SEARCHES: usize = 50;

/// The global names of a family.
#[derive(Debug, Default)]
pub(super) struct Symbols {
    by_local: FxHashMap<Arc<str>, SmallVec<[Symbol; 1]>>,
}

#[derive(Debug)]
struct Symbol {
    namespace: Arc<str>,
    component: Component,
}

impl Symbol {
    fn is(&self, space: Space, namespace: &str) -> bool {
        self.component.space() == space && *self.namespace == *namespace
    }
}

impl Symbols {
    pub fn get(&self, space: Space, namespace: &str, local: &str) -> Option<Component> {
        let mut namesakes = self.by_local.get(local)?.iter();
        let symbol = namesakes.find(|symbol| symbol.is(space, namespace))?;
        Some(symbol.component)
    }

    /// Takes the place of any other component of that name and space.
    pub fn insert(&mut self, name: &Name, component: Component) {
        let namesakes = self.by_local.entry(name.local.clone()).or_default();
        namesakes.retain(|symbol| !symbol.is(component.space(), &name.namespace));
        namesakes.push(Symbol {
            namespace: name.namespace.clone(),
            component,
        });
    }

    /// The namespaces in which `space` has this local name.
    fn namespaces_with(&self, space: Space, local: &str) -> impl Iterator<Item = &str> {
        let namesakes = self.by_local.get(local).into_iter().flatten();
        namesakes
            .filter(move |symbol| symbol.component.space() == space)
            .map(|symbol| &*symbol.namespace)
    }

    fn locals_in(&self, space: Space, namespace: &str) -> impl Iterator<Item = &str> {
        let is_there = move |symbol: &Symbol| symbol.is(space, namespace);
        self.by_local
            .iter()
            .filter(move |(_, namesakes)| namesakes.iter().any(is_there))
            .map(|(local, _)| &**local)
    }
}

/// A name as it is written and as it expands, and the space in which it is looked for.
#[derive(Clone, Copy)]
struct Wanted<'a> {
    space: Space,
    qname: &'a str,
    namespace: &'a str,
    local: &'a str,
}

impl Builder<'_> {
    /// What the QName in `attribute` names.
    pub(super) fn resolve(
        &mut self,
        context: &Context,
        node: Element,
        attribute: &'static str,
        space: Space,
    ) -> Option<Component> {
        self.resolve_name(context, node, attribute, node.token(attribute)?, space)
    }

    pub(super) fn resolve_name(
        &mut self,
        context: &Context,
        node: Element,
        attribute: &'static str,
        qname: &str,
        space: Space,
    ) -> Option<Component> {
        let (prefix, local) = split_qname(qname);
        let Some(namespace) = context.namespace_of(node, prefix) else {
            let fault = undeclared_prefix(node, prefix);
            self.fault(context, node, fault.at(node.place_of(attribute)));
            return None;
        };
        let wanted = Wanted {
            space,
            qname,
            namespace,
            local,
        };

        let Some(found) = self
            .model
            .lookup_parts(context.family, space, namespace, local)
        else {
            self.undefined(context, node, attribute, wanted);
            return None;
        };
        if !self.may_refer_to(context, node, namespace) {
            let fault = not_imported(qname, namespace);
            self.fault(context, node, fault.at(node.place_of(attribute)));
            return None;
        }

        let to = self
            .redefined(context, node, attribute, wanted)
            .unwrap_or(found);
        self.model.references.push(Reference {
            site: context.site(node),
            attribute,
            from: context.owner,
            to,
        });
        Some(to)
    }

    /// Inside a redefinition, its own name means the definition that it replaces (Structures
    /// §4.2.2), but not as the type of a local declaration.
    fn redefined(
        &self,
        context: &Context,
        node: Element,
        attribute: &str,
        wanted: Wanted,
    ) -> Option<Component> {
        let original = *self.model.replaces.get(&context.owner)?;
        let is_own_name = original.space() == wanted.space
            && self
                .model
                .name(original)?
                .is(wanted.namespace, wanted.local);
        let is_in_declaration =
            attribute == "type" || is_within(node, "element") || is_within(node, "attribute");

        (is_own_name && is_within(node, "redefine") && !is_in_declaration).then_some(original)
    }

    /// Whether a QName at `node` may be in `namespace`. An override's content goes by the imports
    /// of the document that it changes.
    pub(super) fn may_refer_to(&self, context: &Context, node: Element, namespace: &str) -> bool {
        namespace == XS
            || namespace == &*context.namespace
            || self.imports[context.doc.0].contains(&namespace)
            || is_within(node, "override")
    }

    fn undefined(&mut self, context: &Context, node: Element, attribute: &str, wanted: Wanted) {
        // The name is malformed, or its definition is. That has been told already.
        if !chars::is_qname(wanted.qname) || self.spoilt_names.contains(wanted.local) {
            return self.doubt(context, node);
        }

        let noun = wanted.space.noun();
        let namespace = wording::namespace(wanted.namespace);
        let mut error = codes::UNRESOLVED_NAME
            .error(format!("cannot find the {noun} `{}`", wanted.qname))
            .at(node.place_of(attribute))
            .note(format!("it was looked for in {namespace}"));
        if let Some(help) = self.advice(context, node, wanted) {
            error = error.help(help);
        }
        self.undefined_count += 1;
        self.fault(context, node, error);
    }

    /// What was probably meant by a name that is not defined.
    fn advice(&self, context: &Context, node: Element, wanted: Wanted) -> Option<String> {
        let (space, local) = (wanted.space, wanted.local);
        if wanted.namespace == XS && NEW_TYPES.contains(&local) {
            return Some("this type came with XSD 1.1; set `xsd-version = \"1.1\"`".into());
        }

        let symbols = &self.model[context.family].symbols;
        let built_in = &self.model.built_in;
        let is_built_in = space == Space::Type && built_in.contains_key(local);
        let elsewhere = symbols.namespaces_with(space, local);
        if let Some(namespace) = elsewhere.chain(is_built_in.then_some(XS)).min() {
            return Some(match as_written_at(node, namespace, local) {
                Some(written) => format!("did you mean `{written}`?"),
                None => format!(
                    "there is one in {}; declare a prefix for that and use it",
                    wording::namespace(namespace)
                ),
            });
        }

        if self.has_unlocated_import(context.doc, wanted.namespace) {
            let help = "no schema was found for this namespace; give its import a \
                        `schemaLocation`, or declare a dependency";
            return Some(help.into());
        }
        if self.undefined_count >= SPELLING_SEARCHES {
            return None;
        }

        let mut neighbours: Vec<_> = symbols.locals_in(space, wanted.namespace).collect();
        if space == Space::Type && wanted.namespace == XS {
            neighbours.extend(built_in.keys());
        }
        let nearest = wording::closest(local, neighbours)?;
        let prefix = wanted.qname.strip_suffix(local).unwrap_or_default();
        Some(format!("did you mean `{prefix}{nearest}`?"))
    }

    fn has_unlocated_import(&self, doc: DocId, namespace: &str) -> bool {
        let doc = &self.set[doc];
        doc.links.iter().any(|link| {
            link.kind == LinkKind::Import
                && link.target.is_none()
                && doc.directive(link).token("namespace") == Some(namespace)
        })
    }

    /// A family shares its names, but each entry must load what its own documents refer to.
    pub(super) fn check_loaded(&mut self) {
        let model = &self.model;
        let mut needs: FxHashMap<(FamilyId, DocId, DocId), Reference> = FxHashMap::default();
        for reference in &model.references {
            if let Some(target) = model.origin(reference.to)
                && model[target.family].entries.len() > 1
                && target.site.doc != reference.site.doc
                && !model.dead.contains(&reference.from)
            {
                let need = (target.family, reference.site.doc, target.site.doc);
                needs.entry(need).or_insert(*reference);
            }
        }

        let mut needs: Vec<_> = needs.into_iter().collect();
        needs.sort_by_key(|(need, _)| *need);
        for ((family, from, to), reference) in needs {
            let lacks = |entry: &&DocId| model.loads(**entry, from) && !model.loads(**entry, to);
            let Some(&entry) = model[family].entries.iter().find(lacks) else {
                continue;
            };

            let node = self.set[from].xml.element(reference.site.node);
            let message = format!(
                "the entry `{}` does not load the {} `{}`",
                self.set[entry].name(),
                reference.to.space().noun(),
                node.token(reference.attribute).unwrap_or_default(),
            );
            let error = codes::UNRESOLVED_NAME
                .error(message)
                .at(node.place_of(reference.attribute))
                .help(format!("include or import `{}`", self.set[to].name()));
            self.report.push(error);
        }
    }
}

fn undeclared_prefix(node: Element, prefix: &str) -> Diagnostic {
    let declared = node
        .scope()
        .bindings()
        .map(|(prefix, _)| prefix)
        .filter(|prefix| !["", "xml"].contains(prefix));
    codes::UNDECLARED_PREFIX
        .error(format!("the prefix `{prefix}` is not declared"))
        .suggest(prefix, declared)
}

fn not_imported(qname: &str, namespace: &str) -> Diagnostic {
    let namespace = wording::namespace(namespace);
    codes::UNRESOLVED_NAME
        .error(format!(
            "`{qname}` is in {namespace}, which this document does not import"
        ))
        .help("add an `xs:import`; another document's does not count")
}

fn is_within(node: Element, local: &str) -> bool {
    node.ancestors().any(|above| above.is_xs(local))
}

/// The name as a QName, if a prefix for its namespace is in scope at `node`.
fn as_written_at(node: Element, namespace: &str, local: &str) -> Option<String> {
    let scope = node.scope();
    let is_bound = |prefix: &&str| {
        scope
            .namespace(prefix)
            .is_some_and(|bound| **bound == *namespace)
    };
    let prefix = scope.bindings().map(|(prefix, _)| prefix).find(is_bound)?;
    if prefix.is_empty() {
        return Some(local.into());
    }
    Some(format!("{prefix}:{local}"))
}

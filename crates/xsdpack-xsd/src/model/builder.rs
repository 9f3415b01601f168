//! The state of a model being built, and the look-up of names.

use super::built_in;
use super::{
    Blocked, Component, FamilyId, Finals, Model, Origin, Preset, Reference, Site, Space, families,
};
use crate::XsdVersion;
use crate::codes;
use crate::conditions::{NEW_TYPES, is_active};
use crate::{DocId, DocumentSet, LinkKind};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;
use xsdpack_xml::diagnostic::{Diagnostic, Report, wording};
use xsdpack_xml::{Element, Name, XS, chars, split_qname};

pub(super) struct Builder<'a> {
    pub set: &'a DocumentSet,
    pub model: Model,
    pub report: &'a mut Report,
    /// Identity constraints can be named only once all the elements are read.
    pub waiting: Vec<(Context, Element<'a>, Component)>,
    /// Components that an override has put out of effect; their faults do not count.
    pub dead: FxHashSet<Component>,
    /// A document is read once for each family and namespace, but a fault is told once.
    reported: FxHashSet<(Site, String)>,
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

    /// In a chameleon, names without a namespace take on the including document's.
    pub fn expand(&self, node: Element, qname: &str) -> Option<Name> {
        let name = node.scope().expand(qname)?;
        let is_chameleon = name.namespace.is_empty()
            && node.document.root().attribute("targetNamespace").is_none();
        Some(if is_chameleon {
            Name::new(self.namespace.clone(), name.local)
        } else {
            name
        })
    }

    pub fn preset(&self, node: Element) -> Option<Preset> {
        let read = |name, fixed| {
            node.attribute(name).map(|value| Preset {
                value: value.into(),
                fixed,
                site: self.site(node),
            })
        };
        read("fixed", true).or_else(|| read("default", false))
    }
}

pub(super) fn flag(node: Element, name: &str) -> Option<bool> {
    node.token(name).map(|value| matches!(value, "true" | "1"))
}

/// Whether `word` is in the `block` or `final` of `node`, or else in the `default` of its `schema`.
fn lists(node: Element, name: &str, schema: Element, default: &str) -> impl Fn(&str) -> bool {
    let written = node.attribute(name).or_else(|| schema.attribute(default));
    let written = written.unwrap_or_default().to_owned();
    move |word| chars::tokens(&written).any(|token| token == word || token == "#all")
}

pub(super) fn blocked(node: Element, schema: Element) -> Blocked {
    let has = lists(node, "block", schema, "blockDefault");
    Blocked {
        extension: has("extension"),
        restriction: has("restriction"),
        substitution: has("substitution"),
    }
}

pub(super) fn finals(node: Element, schema: Element) -> Finals {
    let has = lists(node, "final", schema, "finalDefault");
    Finals {
        extension: has("extension"),
        restriction: has("restriction"),
        list: has("list"),
        union: has("union"),
    }
}

/// The children that count: those of XML Schema, but for annotations and what `vc:` leaves out.
pub(super) fn parts(node: Element<'_>, version: XsdVersion) -> impl Iterator<Item = Element<'_>> {
    let is_present = node.parent().is_some() || is_active(node, version);
    node.children().filter(move |child| {
        is_present
            && child.namespace() == XS
            && child.local() != "annotation"
            && is_active(*child, version)
    })
}

pub(super) fn build(set: &DocumentSet, report: &mut Report) -> Model {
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
    let (waiting, dead, reported) = Default::default();
    let mut builder = Builder {
        set,
        model,
        report,
        waiting,
        dead,
        reported,
    };
    for family in (0..builder.model.families.len() as u32).map(FamilyId) {
        for (context, node) in builder.declare_globals(family) {
            builder.read_global(&context, node);
        }
        builder.connect_identities();
    }
    builder.check_loaded();
    builder.model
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

    pub fn fault(&mut self, context: &Context, node: Element, fault: Diagnostic) {
        if !self.dead.contains(&context.owner)
            && self
                .reported
                .insert((context.site(node), fault.message.clone()))
        {
            self.report.push(fault);
        }
    }

    /// What the QName in `attribute` names.
    pub fn resolve(
        &mut self,
        context: &Context,
        node: Element,
        attribute: &'static str,
        space: Space,
    ) -> Option<Component> {
        self.resolve_name(context, node, attribute, node.token(attribute)?, space)
    }

    pub fn resolve_name(
        &mut self,
        context: &Context,
        node: Element,
        attribute: &'static str,
        qname: &str,
        space: Space,
    ) -> Option<Component> {
        match self.find(context, node, attribute, qname, space) {
            Ok(to) => {
                self.model.references.push(Reference {
                    site: context.site(node),
                    attribute,
                    from: context.owner,
                    to,
                });
                Some(to)
            }
            Err(fault) => {
                self.fault(context, node, fault.at(node.place_of(attribute)));
                None
            }
        }
    }

    fn find(
        &self,
        context: &Context,
        node: Element,
        attribute: &str,
        qname: &str,
        space: Space,
    ) -> Result<Component, Diagnostic> {
        let name = context
            .expand(node, qname)
            .ok_or_else(|| undeclared_prefix(node, qname))?;
        let found = self.model.lookup(context.family, space, &name);
        let found = found.ok_or_else(|| self.unresolved(context, node, qname, &name, space))?;

        if !may_refer_to(context, node, &name.namespace) {
            let namespace = wording::namespace(&name.namespace);
            let error = codes::UNRESOLVED_NAME.error(format!(
                "`{qname}` is in {namespace}, which this document does not import"
            ));
            return Err(error.help("add an `xs:import`; another document's does not count"));
        }

        // Inside a redefinition, its own name means the definition that it replaces (Structures
        // 4.2.2), but not as the type of a local declaration.
        if let Some(&original) = self.model.replaces.get(&context.owner)
            && is_within(node, "redefine")
            && (original.space(), self.model.name(original)) == (space, Some(&name))
            && attribute != "type"
            && !is_within(node, "element")
            && !is_within(node, "attribute")
        {
            return Ok(original);
        }
        Ok(found)
    }

    fn unresolved(
        &self,
        context: &Context,
        node: Element,
        qname: &str,
        name: &Name,
        space: Space,
    ) -> Diagnostic {
        let error =
            codes::UNRESOLVED_NAME.error(format!("cannot find the {} `{qname}`", space.noun()));
        let error = error.note(format!(
            "it was looked for in {}",
            wording::namespace(&name.namespace)
        ));
        if &*name.namespace == XS && NEW_TYPES.contains(&&*name.local) {
            return error.help("this type came with XSD 1.1; set `xsd-version = \"1.1\"`");
        }

        let known = self.names_in(context, space);
        if let Some(namesake) = known.iter().filter(|other| other.local == name.local).min() {
            return error.help(match as_written_at(node, namesake) {
                Some(written) => format!("did you mean `{written}`?"),
                None => format!(
                    "there is one in {}; declare a prefix for that and use it",
                    wording::namespace(&namesake.namespace)
                ),
            });
        }

        let doc = &self.set[context.doc];
        let mut unlocated = doc
            .links
            .iter()
            .filter(|link| link.kind == LinkKind::Import && link.target.is_none());
        if unlocated.any(|link| doc.directive(link).token("namespace") == Some(&name.namespace)) {
            return error.help("no schema was found for this namespace; give its import a `schemaLocation`, or declare a dependency");
        }

        let neighbours = known
            .iter()
            .filter(|other| other.namespace == name.namespace);
        let prefix = qname.strip_suffix(&*name.local).unwrap_or_default();
        match wording::closest(&name.local, neighbours.map(|other| &*other.local)) {
            Some(local) => error.help(format!("did you mean `{prefix}{local}`?")),
            None => error,
        }
    }

    /// Every name in `space` that the family of `context` has, built-in types included.
    fn names_in(&self, context: &Context, space: Space) -> Vec<&Name> {
        let symbols = self.model[context.family].symbols.keys();
        let mut names: Vec<_> = symbols
            .filter(|(found, _)| *found == space)
            .map(|(_, name)| name)
            .collect();
        if space == Space::Type {
            names.extend(
                self.model
                    .built_in
                    .values()
                    .filter_map(|&id| self.model[id].name.as_ref()),
            );
        }
        names
    }

    /// A family shares its names, but each entry must load what its own documents refer to.
    fn check_loaded(&mut self) {
        let mut needs: FxHashMap<(FamilyId, DocId, DocId), Reference> = FxHashMap::default();
        for reference in self
            .model
            .references
            .iter()
            .filter(|reference| !self.dead.contains(&reference.from))
        {
            if let Some(target) = self
                .model
                .origin(reference.to)
                .filter(|to| self.model[to.family].entries.len() > 1)
            {
                needs
                    .entry((target.family, reference.site.doc, target.site.doc))
                    .or_insert(*reference);
            }
        }
        let mut needs: Vec<_> = needs.into_iter().collect();
        needs.sort_by_key(|(key, _)| *key);
        for ((family, from, to), reference) in needs {
            let lacks =
                |entry: &&DocId| self.model.loads(**entry, from) && !self.model.loads(**entry, to);
            if let Some(&entry) = self.model[family].entries.iter().find(lacks) {
                let node = self.set[from].xml.element(reference.site.node);
                let (written, noun) = (
                    node.token(reference.attribute).unwrap_or_default(),
                    reference.to.space().noun(),
                );
                let error = codes::UNRESOLVED_NAME.error(format!(
                    "the entry `{}` does not load the {noun} `{written}`",
                    self.set[entry].name()
                ));
                self.report.push(
                    error
                        .at(node.place_of(reference.attribute))
                        .help(format!("include or import `{}`", self.set[to].name())),
                );
            }
        }
    }
}

fn undeclared_prefix(node: Element, qname: &str) -> Diagnostic {
    let prefix = split_qname(qname).0;
    let declared = node
        .scope()
        .bindings()
        .map(|(prefix, _)| prefix)
        .filter(|prefix| !["", "xml"].contains(prefix));
    codes::UNDECLARED_PREFIX
        .error(format!("the prefix `{prefix}` is not declared"))
        .suggest(prefix, declared)
}

fn is_within(node: Element, local: &str) -> bool {
    node.ancestors().any(|above| above.is_xs(local))
}

/// Whether a QName at `node` may be in `namespace` (Structures 3.15.3, "QName resolution (Schema
/// Document)"). An override's content goes by the imports of the document that it changes.
fn may_refer_to(context: &Context, node: Element, namespace: &str) -> bool {
    let is_its_import = |child: Element| {
        child.is_xs("import") && child.token("namespace").unwrap_or_default() == namespace
    };
    [&*context.namespace, XS].contains(&namespace)
        || node.document.root().children().any(is_its_import)
        || is_within(node, "override")
}

/// `name` as a QName, if a prefix for its namespace is in scope at `node`.
fn as_written_at(node: Element, name: &Name) -> Option<String> {
    let mut prefixes = node.scope().bindings().map(|(prefix, _)| prefix);
    let prefix = prefixes.find(|prefix| node.scope().namespace(prefix) == Some(&name.namespace))?;
    if prefix.is_empty() {
        return Some(name.local.to_string());
    }
    Some(format!("{prefix}:{}", name.local))
}

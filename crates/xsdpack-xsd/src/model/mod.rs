//! The components of a schema set, as authored and in effect. Immutable once built.
//!
//! 1. `families` groups the entries that can be loaded together, and `syntax` checks each
//!    document against the schema for schemas.
//! 2. `symbols` gives each global definition an id, and `composition` applies overrides and redefines.
//! 3. `declarations`, `definitions` and `particles` read the components, with `lookup` for names.
//! 4. `soundness` cuts circles and refuses absurd sizes, so that later stages can recurse freely.
//! 5. `flaws` marks what could not be read in full, so that no mistake is told twice.
//! 6. `effective` and `content` work out what inheritance and groups add up to.

mod annotation;
mod builder;
mod built_in;
mod components;
mod composition;
mod content;
mod declarations;
mod definitions;
mod effective;
mod facets;
mod families;
mod flaws;
mod lookup;
mod markup;
mod occurs;
mod particles;
mod selector;
mod soundness;
mod symbols;
mod syntax;
mod wildcard;
mod written;

pub use crate::conditions::is_active;
pub(crate) use built_in::ANY_TYPE;
pub use components::*;
pub use effective::{Attributes, EffectiveAttribute};
pub use facets::{Facet, Facets};
pub use markup::{DERIVATION_STEPS, QNAME_ATTRIBUTES};
pub(crate) use markup::{flag, parts};
pub use occurs::Occurs;
pub use selector::{NameTest, Path};
pub use wildcard::{Namespaces, Process, Wildcard};
pub use written::Literal;
pub use xsdpack_datatypes::{FacetKind, Primitive, WhiteSpace};

use crate::{DocId, DocumentSet, Documents, faults};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::sync::Arc;
use xsdpack_xml::diagnostic::{Place, Report, Stop};
use xsdpack_xml::{Element, Name, NodeId, XS};

/// An element of a schema document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Site {
    pub doc: DocId,
    pub node: NodeId,
}

/// Declares an id type, and makes it index a field of the model.
macro_rules! ids {
    ($($id:ident $field:ident $item:ty;)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(u32);

        impl $id {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl std::ops::Index<$id> for Model {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.index()]
            }
        }

        impl Model {
            pub fn $field(&self) -> impl Iterator<Item = ($id, &$item)> {
                self.$field.iter().enumerate().map(|(index, item)| ($id(index as u32), item))
            }
        }
    )*};
}

ids! {
    FamilyId families Family;
    ElementId elements ElementDecl;
    AttributeId attributes AttributeDecl;
    TypeId types TypeDef;
    GroupId groups Group;
    AttributeGroupId attribute_groups AttributeGroup;
    NotationId notations Notation;
    IdentityId identities Identity;
}

impl TypeId {
    /// The inverse of [`Self::index`].
    pub fn from_index(index: usize) -> Self {
        Self(index as u32)
    }
}

/// Entries whose names do not clash, and so share one table of names.
/// A document that two families load has its components built twice, with the same sites.
#[derive(Debug, Default)]
pub struct Family {
    pub entries: Vec<DocId>,
    /// The global components in effect, in loading order.
    pub globals: Vec<Component>,
    /// Each document, with the namespace that it takes on; a chameleon may come more than once.
    pub documents: Vec<(DocId, Arc<str>)>,
    symbols: lookup::Symbols,
}

/// A name written in a schema, and what it means.
#[derive(Clone, Copy, Debug)]
pub struct Reference {
    pub site: Site,
    /// The attribute that holds the name, such as `type` or `ref`.
    pub attribute: &'static str,
    /// The global component in which it is written.
    pub from: Component,
    pub to: Component,
}

#[derive(Debug, Default)]
pub struct Model {
    pub set: DocumentSet,
    pub references: Vec<Reference>,
    /// For each component in an `xs:redefine` or `xs:override`, the one it takes the place of.
    pub replaces: FxHashMap<Component, Component>,
    /// For each component in an `xs:override`, the document whose defaults it takes: that of the one it replaces.
    moved_into: FxHashMap<Component, DocId>,
    /// The definitions that an override has put out of effect; their faults do not count.
    dead: FxHashSet<Component>,
    flawed: FxHashSet<Component>,
    families: Vec<Family>,
    elements: Vec<ElementDecl>,
    attributes: Vec<AttributeDecl>,
    types: Vec<TypeDef>,
    groups: Vec<Group>,
    attribute_groups: Vec<AttributeGroup>,
    notations: Vec<Notation>,
    identities: Vec<Identity>,
    built_in: FxHashMap<&'static str, TypeId>,
    entries: FxHashMap<DocId, (FamilyId, FxHashSet<DocId>)>,
}

impl Model {
    /// Reads the components, and reports each mistake that keeps one from being read.
    /// [`crate::constraints::check`] finds the other mistakes.
    ///
    /// Fails only at a limit. A model with mistakes is good for finding more of them, but not for
    /// validation.
    pub fn build(documents: &dyn Documents, report: &mut Report) -> Result<Self, Stop> {
        let mut found = Report::default();
        let built = Self::build_from(DocumentSet::of(documents), &mut found);
        report.extend(faults::without_repeats(found.diagnostics));
        built
    }

    fn build_from(set: DocumentSet, report: &mut Report) -> Result<Self, Stop> {
        let (mut model, doubts) = builder::build(&set, report);
        model.set = set;
        soundness::cut_circles(&mut model, report)?;
        flaws::mark(&mut model, &doubts);
        content::complete(&mut model);
        soundness::check_sizes(&model, report)?;
        Ok(model)
    }

    /// The documents that some entry loads. `vc:` attributes may leave others out.
    fn loaded_documents(&self) -> BTreeSet<DocId> {
        let instances = self.families.iter().flat_map(|family| &family.documents);
        instances.map(|(doc, _)| *doc).collect()
    }

    pub fn node(&self, site: Site) -> Element<'_> {
        self.set[site.doc].xml.element(site.node)
    }

    /// The document whose `xs:schema` gives the defaults for what is written at `origin`.
    fn defaults_for(&self, origin: Origin) -> DocId {
        self.moved_into
            .get(&origin.owner)
            .copied()
            .unwrap_or(origin.site.doc)
    }

    /// The namespace of unprefixed element and type names in the XPath at `site`, which is a part of
    /// the component written at `within` (Structures 1.1 §3.13.2).
    pub fn xpath_default_namespace(&self, within: Origin, site: Site) -> Arc<str> {
        let schema = self.set[self.defaults_for(within)].xml.root();
        let target = self.name(within.owner).map(|name| name.namespace.clone());
        xpath_default_namespace(self.node(site), schema, &target.unwrap_or_default())
    }

    /// The name at `site`, or else its tag.
    pub fn place(&self, site: Site) -> Place {
        let node = self.node(site);
        node.place_of(if node.attribute("ref").is_some() {
            "ref"
        } else {
            "name"
        })
    }

    pub fn family_of(&self, entry: DocId) -> FamilyId {
        self.entries[&entry].0
    }

    /// Whether a validator given `entry` loads `doc`.
    pub fn loads(&self, entry: DocId, doc: DocId) -> bool {
        self.entries[&entry].1.contains(&doc)
    }

    /// The entries that load `component`, those that hold it themselves or by inclusion first.
    pub fn entries_with(&self, component: Component) -> Vec<DocId> {
        let Some(origin) = self.origin(component) else {
            return self.set.entries.clone();
        };
        let (doc, entries) = (origin.site.doc, self[origin.family].entries.iter().copied());
        let mut found: Vec<_> = entries.filter(|&entry| self.loads(entry, doc)).collect();
        found.sort_by_key(|&entry| {
            (
                entry != doc,
                self.set[entry].namespace != self.set[doc].namespace,
            )
        });
        found
    }

    /// Whether one entry of `family` loads all of `docs`. If none does, what they hold cannot clash.
    pub(crate) fn are_loaded_together(&self, family: FamilyId, docs: &[DocId]) -> bool {
        match &self[family].entries[..] {
            [_] => true,
            entries => entries
                .iter()
                .any(|&entry| docs.iter().all(|&doc| self.loads(entry, doc))),
        }
    }

    pub fn lookup(&self, family: FamilyId, space: Space, name: &Name) -> Option<Component> {
        self.lookup_parts(family, space, &name.namespace, &name.local)
    }

    /// As [`Self::lookup`], for a caller that has no [`Name`].
    pub fn lookup_parts(
        &self,
        family: FamilyId,
        space: Space,
        namespace: &str,
        local: &str,
    ) -> Option<Component> {
        if space == Space::Type
            && namespace == XS
            && let Some(&id) = self.built_in.get(local)
        {
            return Some(id.into());
        }
        self[family].symbols.get(space, namespace, local)
    }

    /// The global component of that name, if `entry` loads it.
    pub fn lookup_in(&self, entry: DocId, space: Space, name: &Name) -> Option<Component> {
        let found = self.lookup(self.family_of(entry), space, name)?;
        self.origin(found)
            .is_none_or(|origin| self.loads(entry, origin.site.doc))
            .then_some(found)
    }

    /// The global components of every family, each once.
    pub fn globals(&self) -> Vec<Component> {
        let mut seen = FxHashSet::default();
        let all = self
            .families
            .iter()
            .flat_map(|family| &family.globals)
            .copied();
        all.filter(|&global| {
            seen.insert((
                self.origin(global).map(|origin| origin.site),
                self.name(global),
            ))
        })
        .collect()
    }

    /// A built-in type such as `string`. The name must be one.
    pub fn built_in(&self, local: &str) -> TypeId {
        self.built_in[local]
    }

    /// `None` for an anonymous type.
    pub fn name(&self, component: Component) -> Option<&Name> {
        match component {
            Component::Element(id) => Some(&self[id].name),
            Component::Attribute(id) => Some(&self[id].name),
            Component::Type(id) => self[id].name.as_ref(),
            Component::Group(id) => Some(&self[id].name),
            Component::AttributeGroup(id) => Some(&self[id].name),
            Component::Notation(id) => Some(&self[id].name),
            Component::Identity(id) => Some(&self[id].name),
        }
    }

    /// `None` for a built-in type.
    pub fn origin(&self, component: Component) -> Option<Origin> {
        match component {
            Component::Element(id) => Some(self[id].origin),
            Component::Attribute(id) => Some(self[id].origin),
            Component::Type(id) => self[id].origin,
            Component::Group(id) => Some(self[id].origin),
            Component::AttributeGroup(id) => Some(self[id].origin),
            Component::Notation(id) => Some(self[id].origin),
            Component::Identity(id) => Some(self[id].origin),
        }
    }

    /// Whether `component` stands at the top of a schema document, or is built in.
    pub fn is_global(&self, component: Component) -> bool {
        self.origin(component)
            .is_none_or(|origin| origin.owner == component)
    }

    /// Whether `component` is in an `xs:redefine`, and builds on the one that it [`Self::replaces`].
    pub(crate) fn is_redefinition(&self, component: Component) -> bool {
        self.replaces.contains_key(&component) && !self.moved_into.contains_key(&component)
    }

    /// "element", "complex type" and so on.
    pub fn noun(&self, component: Component) -> &'static str {
        match component {
            Component::Type(id) if self[id].complex().is_some() => "complex type",
            Component::Type(_) => "simple type",
            other => other.space().noun(),
        }
    }
}

/// What the `xpathDefaultNamespace` of `node`, or else of its `schema`, stands for.
pub fn xpath_default_namespace(node: Element, schema: Element, target: &Arc<str>) -> Arc<str> {
    const NAME: &str = "xpathDefaultNamespace";

    match node.token(NAME).or_else(|| schema.token(NAME)) {
        Some("##targetNamespace") => target.clone(),
        Some("##defaultNamespace") => node.scope().namespace("").cloned().unwrap_or_default(),
        Some("##local") | None => Arc::default(),
        Some(namespace) => namespace.into(),
    }
}

#[cfg(test)]
mod tests;
